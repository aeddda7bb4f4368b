"""How the formula does over the ranges of a study."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.fitting import Fitting
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array, Mask
from weldbench.core.wording import with_unit
from weldbench.modelling.quantity import Role
from weldbench.surrogates import box
from weldbench.surrogates.scatter import Evidence
from weldbench.surrogates.sensitivity import total_effects, worst_side

_OF_WORST = ("name", "purpose", "inputs", "formula", "value", "error", "ratio", "verdict", "bound")
_NO_SCATTER = 1e-6
_NAMED_DRIVER = 0.1
_CLEAR_TREND = 0.2  # correlation


@dataclass(frozen=True)
class Driver:
    """An input's part in the formula's error."""

    input: str
    share: float
    """Sobol's total index. Where inputs act together, the shares add up to over 1."""
    trend: str
    """Whether formula over value "rises" or "falls" with the input, or is "mixed"."""


@dataclass(frozen=True)
class Audit:
    """Ratios are formula over value. The counts are of the design, which favours no region."""

    source: str
    cases: int
    bias: float | None
    """The mean ratio. If some samples are bounds, it is that of the most likely lognormal."""
    scatter: float | None
    """Its coefficient of variation."""
    unconservative: int | None
    """None if the target has no conservative side."""
    unconservative_share: float | None
    drivers: list[Driver]
    worst_case: dict[str, Any] | None
    """The worst of all the samples, those of the search included."""
    findings: list[str]
    """The audit in words, with the gravest first."""


def badness(role: Role | None, log_ratio: Array) -> Array:
    """Larger where the formula is further to the unsafe side, or else further off."""
    return np.abs(log_ratio) if role is None else log_ratio * (1 if role == "capacity" else -1)


def audit(study: Study, samples: list[Sample], fitting: Fitting, source: str) -> Audit | None:
    """None if the formula answers no sample."""
    design = [x for x in samples if x.purpose == "design" and (x.verdict or x.ratio is not None)]
    if not design:
        return None
    bias, scatter = _bias([x for x in design if x.ratio is not None])
    unsafe = sum(x.verdict == "unconservative" for x in design) if study.settings.role else None
    drivers = (
        _drivers(study, fitting) if fitting.data.formula and (scatter or 0) > _NO_SCATTER else []
    )
    worst = worst_sample(study.settings.role, samples)
    findings = [*_where_unsafe(study, design, samples), *_worst_in_words(study, worst)]
    if silent := sum(
        x.purpose == "design" and x.status == "used" and x.formula is None for x in samples
    ):
        findings[0] += f" It has no answer in {silent} more."
    if unsure := sum(x.bound is not None and x.verdict == "undetermined" for x in design):
        findings[0] += f" In {unsure}, the value is only a bound, which cannot show its side."
    if bias and scatter is not None:
        findings.append(
            f"On average it gives {_times(bias)} times the {study.settings.evidence} value, with a "
            f"scatter of {100 * scatter:.1f} %."
        )
    if named := [f"{x.input} ({100 * x.share:.0f} %)" for x in drivers if x.share >= _NAMED_DRIVER]:
        findings.append(f"Its error is driven by {', '.join(named)}.")
    share = None if unsafe is None else unsafe / len(design)
    summary = {key: getattr(worst, key) for key in _OF_WORST} if worst else None
    return Audit(source, len(design), bias, scatter, unsafe, share, drivers, summary, findings)


def _bias(rated: list[Sample]) -> tuple[float | None, float | None]:
    """The mean ratio and its coefficient of variation, if they can be had."""
    ratios, exact = np.array([x.ratio for x in rated], float), sum(not x.bound for x in rated)
    if exact < 2 or (exact < len(rated) and ratios.min() <= 0):
        return None, None
    with np.errstate(all="ignore"):
        bias, scatter = ratios.mean(), ratios.std(ddof=1) / abs(ratios.mean())
        if exact < len(rated):
            evidence = Evidence(np.array([x.ratio_side for x in rated], float))
            (mean,), found = evidence.most_likely(np.log(ratios), np.ones((len(rated), 1)))
            variance = found.total**2 * exact / (exact - 1)
            bias, scatter = np.exp(mean + variance / 2), np.sqrt(np.expm1(variance))
    return (float(bias), float(scatter)) if np.isfinite([bias, scatter]).all() else (None, None)


def _times(ratio: float) -> str:
    return f"{ratio:.3f}" if 0.01 <= abs(ratio) < 1e4 else f"{ratio:.3g}"


def _drivers(study: Study, fitting: Fitting) -> list[Driver]:
    ranges = study.space.box
    if len(ranges) == 1:
        return []

    def log_ratio(shares: Array) -> Array:
        return -fitting.process.predict(box.features(ranges, box.spread(ranges, shares)))[0]

    shares = box.sobol(len(ranges), 1024, seed=0)
    slopes = np.corrcoef(log_ratio(shares), shares.T)[0, 1:]
    effects = np.minimum(total_effects(log_ratio, len(ranges)), 1.0)
    drivers = []
    for axis, effect, slope in zip(ranges, effects.tolist(), slopes.tolist(), strict=True):
        is_clear = slope**2 > _CLEAR_TREND * effect and not axis.choices
        drivers.append(
            Driver(axis.name, effect, ("falls", "rises")[slope > 0] if is_clear else "mixed")
        )
    return sorted(drivers, key=lambda driver: -driver.share)


def worst_sample(role: Role | None, samples: list[Sample]) -> Sample | None:
    """A bound counts only if its true value would be worse still."""

    def how_bad(sample: Sample, shift: float = 0.0) -> Array:
        return badness(role, np.log(max(sample.ratio or 0.0, 1e-300)) + shift)

    rated = (x for x in samples if x.ratio is not None)
    sure = (x for x in rated if how_bad(x, 1e-9 * x.ratio_side) >= how_bad(x))
    return max(sure, key=lambda sample: float(how_bad(sample)), default=None)


def _where_unsafe(study: Study, design: list[Sample], samples: list[Sample]) -> list[str]:
    if study.settings.role is None:
        return [f"{study.settings.target} is neither a demand nor a capacity, so no side is safe."]
    is_bad = np.array([sample.verdict == "unconservative" for sample in design])
    if not is_bad.any():
        if any(sample.verdict == "unconservative" for sample in samples):
            return [
                f"The formula is unconservative in a part of the ranges that the {len(design)} "
                "cases of the design missed."
            ]
        if unsure := sum(x.verdict == "undetermined" and not x.bound for x in design):
            return [
                f"Whether the formula is safe is undetermined in {unsure} of {len(design)} cases; "
                "see the warnings."
            ]
        sure = sum(sample.verdict != "undetermined" for sample in design)
        cases = f"all {sure}" if sure == len(design) else f"{sure} of {len(design)}"
        return [f"The formula is on the safe side, or within the error, in {cases} cases."]
    findings = [
        f"The formula is unconservative in {is_bad.sum()} of {len(design)} cases "
        f"({100 * is_bad.mean():.0f} %)."
    ]
    known = np.array([x.verdict != "undetermined" or not x.bound for x in design])
    findings += _worst_region(study, [*compress(design, known)], is_bad[known])
    if torn := sum(x.status == "gave way" and x.verdict == "unconservative" for x in design):
        findings.append(f"In {torn} of them the structure gives way, which the formula misses.")
    return findings


def _worst_region(study: Study, design: list[Sample], is_bad: Mask) -> list[str]:
    """The one threshold or choice that best parts the unconservative cases from the rest."""
    space = study.space
    tests: list[tuple[box.Axis, str | None, Array]] = []
    for axis, x in zip(space.box, space.points_of([x.inputs for x in design]).T, strict=True):
        tests += [(axis, word, np.asarray(x == i, float)) for i, word in enumerate(axis.choices)]
        if not axis.choices:
            tests.append((axis, None, x))
    tests = [test for test in tests if test[2].any()]
    split = worst_side(np.column_stack([column for _, _, column in tests]), is_bad)
    if split is None:
        return []
    axis, word, _ = tests[split.axis]
    if word is None:
        side = "below" if split.is_below else "above"
        where = f"{side} {with_unit(split.threshold, space.unit(axis))}"
    elif split.is_below:
        where = " or ".join(x for x in axis.choices if x != word)
    else:
        where = word
    return [
        f"It is unconservative above all where {axis.name} is {where}: in {split.bad} of "
        f"{split.cases} cases there, and {is_bad.sum() - split.bad} of {len(design) - split.cases} "
        "elsewhere."
    ]


def _worst_in_words(study: Study, worst: Sample | None) -> list[str]:
    if worst is None or worst.ratio is None:
        return []
    specs, settings = study.space.model.inputs.specs(), study.settings
    place = ", ".join(
        f"{name} {with_unit(worst.inputs[name], specs[name].unit)}" for name in study.space.varied
    )
    confirmed = "; an FE solve confirms it" if settings.solves else ""
    return [
        f"At worst it gives {_times(worst.ratio)} times the {settings.evidence} value, at {place} "
        f"({worst.name}{confirmed})."
    ]
