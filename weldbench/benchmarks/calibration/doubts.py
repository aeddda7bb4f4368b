"""Reasons to trust a calibration less than its figures suggest."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from weldbench.benchmarks.calibration.fitting import PROCESS, Fitting, Score
from weldbench.benchmarks.calibration.study import Sample, Study
from weldbench.core.arrays import Array
from weldbench.core.wording import with_unit
from weldbench.surrogates.validation import COVERAGE, FEWEST_CONFORMAL

_FATES = {
    "failed": "did not solve",
    "gave way": "gave way",
    "impossible": "are impossible",
    "no value": "have no value",
}
_CLEARLY_BETTER = 0.8
_OUTLIER = 5  # times the error that nine in ten samples stay under
_NOTABLE = 0.05
_COLLINEAR = 0.1  # the thinnest spread of the samples, over their widest
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")


def doubts(
    study: Study, samples: list[Sample], fitting: Fitting, scores: dict[str, Score], held: Array
) -> list[str]:
    """The gravest first. `held` has the process's predictions of the held-out samples."""
    return [
        *_lost(samples),
        *_about_design(study, fitting),
        *_about_fit(study, fitting, scores),
        *_outlier(study, fitting, fitting.errors(held)),
        *_about_cases(samples),
    ]


def _lost(samples: list[Sample]) -> Iterator[str]:
    for status, fate in _FATES.items():
        if lost := [sample for sample in samples if sample.status == status]:
            yield (
                f"{len(lost)} of {len(samples)} samples {fate}, and are in no fit; predictions "
                "near "
                f"them are marked. In {lost[0].name}, {lost[0].message}"
            )


def _about_design(study: Study, fitting: Fitting) -> Iterator[str]:
    if study.unmodelled:
        yield (
            f"the rows also differ in {', '.join(study.unmodelled)}, which the fits take as scatter"
        )
    if len(fitting.held) < FEWEST_CONFORMAL:
        yield f"with under {FEWEST_CONFORMAL} samples, the intervals assume normal errors"
    features = fitting.process.seen.features
    for axis, column in zip(study.space.box, features.T, strict=True):
        if len(np.unique(column.round(4))) <= 2:
            yield f"{axis.name} has two values only, so the intervals do not hold between them"
    spreads = np.linalg.svd(features - features.mean(axis=0), compute_uv=False)
    if spreads[-1] < _COLLINEAR * spreads[0]:
        yield (
            "the inputs move together in the samples, so the intervals hold only for cases like "
            "them"
        )


def _about_fit(study: Study, fitting: Fitting, scores: dict[str, Score]) -> Iterator[str]:
    if study.settings.solves and study.settings.accuracy == "quick":
        yield (
            "at quick, the samples have no error estimate, and the intervals leave out the "
            "mesh's error"
        )
    if not fitting.data.formula and any(sample.formula is not None for sample in fitting.used):
        yield (
            "the formula has no positive ratio to some samples, so the process is on the value "
            "itself"
        )
    best = min(scores, key=lambda name: scores[name].rms)
    if PROCESS in scores and scores[best].rms < _CLEARLY_BETTER * scores[PROCESS].rms:
        yield (
            f"the {best} does better than the surrogate on held-out samples; more samples may help"
        )


def _outlier(study: Study, fitting: Fitting, errors: Array) -> Iterator[str]:
    """An interval says how often it is missed, and nothing of by how much."""
    sizes, space = np.abs(errors), study.space
    if sizes.max() > max(_OUTLIER * np.quantile(sizes, COVERAGE), _NOTABLE):
        row = fitting.held[sizes.argmax()]
        place = ", ".join(
            f"{axis.name} {with_unit(value, space.unit(axis))}"
            for axis, value in zip(space.box, fitting.data.points[row], strict=True)
        )
        yield (
            f"held out, {fitting.used[row].name} is missed by {100 * sizes.max():.0f} %, far more "
            f"than the rest; trust the intervals less near {place}, or add samples there"
        )


def _about_cases(samples: list[Sample]) -> Iterator[str]:
    """Each kind of warning that the cases drew, once."""
    counts: Counter[str] = Counter()
    first: dict[str, str] = {}
    for sample in (sample for sample in samples if sample.value is not None):
        for kind, text in {_NUMBER.sub("", text): text for text in sample.warnings}.items():
            counts[kind] += 1
            first.setdefault(kind, f"such as {sample.name}: {text}")
    for kind, count in counts.most_common():
        if not kind.startswith("no published formula"):
            yield f"in {count} of {len(samples)} samples, {first[kind]}"
