"""Reasons to trust a calibration less than its figures suggest.

`about_surrogate` lists those that every prediction carries, and `about_formula` those of the audit
and the refit. A new doubt is a function that yields its words, and a line in one of the two.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula
from weldbench.calibration.fitting import PROCESS, Data, Fitting
from weldbench.calibration.refitting import Refitting
from weldbench.calibration.study import Study
from weldbench.calibration.surrogate import Saved
from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.surrogates.box import feature_axes
from weldbench.surrogates.designs import count, designs, moving_together
from weldbench.surrogates.validation import COVERAGE, fewest_conformal

_OUTLIER = 5  # times the error that nine in ten samples stay under
_NOTABLE = 0.05
_MOST_NAMED = 12
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(e[-+]?\d+)?")
_FATES = {
    "failed": "did not solve",
    "gave way": "gave way",
    "impossible": "are impossible",
    "no value": "have no value",
}
_CLEARLY_BETTER = 0.8
_MANY_COPIES = 0.8  # designs for each sample
_FEW_SERIES = 5
_FEW_FOR_A_CHOICE = 4  # designs


def about_surrogate(
    study: Study, samples: list[Sample], fitting: Fitting, saved: Saved, held: Array
) -> list[str]:
    """The doubts that bear on the surrogate's predictions, with the gravest first.

    `held` has the process's predictions of the held-out samples.
    """
    examples: dict[str, str] = {x.status: f"In {x.name}, {x.message}" for x in reversed(samples)}
    return [
        *of_gaps(saved, len(samples), examples),
        *_of_evidence(saved, fitting.designs_held),
        *_no_estimate(study),
        *_one_group(fitting),
        *of_layout(saved),
        *of_fit(saved),
        *_no_ratio(fitting),
        *_outlier(study, fitting, fitting.errors(held)),
        *_about_cases(study, samples),
    ]


def about_formula(study: Study, samples: list[Sample], refit: Refitting | None) -> Iterator[str]:
    """The doubts that bear on the audit and the refit."""
    silent = [i for i, x in enumerate(samples) if x.value is not None and x.formula is None]
    if silent and any(sample.formula is not None for sample in samples):
        names = [_located(study, samples, i) for i in silent[:_MOST_NAMED]]
        more = f" and {len(silent) - _MOST_NAMED} more" if len(silent) > _MOST_NAMED else ""
        is_whole = refit and np.isfinite(refit.fit.predictions).all()
        yield (
            f"the formula has no value for {len(silent)} of {len(samples)} samples, which its "
            f"audit {'leaves' if is_whole else 'and its refit leave'} out: {', '.join(names)}{more}"
        )
    if study.settings.data and study.form is None and not registry.is_built_in(study.space.model):
        yield from _outside_its_range(study, samples)
    if study.settings.form and study.settings.values == "fe":
        answered = [sample for sample in samples if sample.formula is not None]
        own = AuditedFormula(study.space, study.settings.target).of([x.inputs for x in answered])
        named = np.array([sample.formula for sample in answered], float)
        if others := int(np.sum(np.isfinite(own) & ~np.isclose(own, named, atol=0.0))):
            yield (
                f"form {study.settings.form!r} is not the formula that {study.space.model.name} "
                f"uses for {others} of {len(samples)} samples; check that it is meant for them"
            )


def _outside_its_range(study: Study, samples: list[Sample]) -> Iterator[str]:
    """The user's own data is not run as cases, which would each warn of this."""
    model, outside = study.space.model, defaultdict[str, list[str]](list)
    for sample in (sample for sample in samples if sample.formula is not None):
        case = study.space.completed(sample.inputs)
        formula = model.formula_for(case)
        for bounds in formula.ranges if formula else ():
            outside[bounds.name] += [f"{sample.name}: {text}" for text in bounds.warnings(case)]
    for found in filter(None, outside.values()):
        yield f"in {len(found)} of {len(samples)} samples, such as {found[0]}"


def _located(study: Study, samples: list[Sample], index: int) -> str:
    """A sample's name, with its row if it is from a table."""
    name = samples[index].name
    if index >= len(study.origins):
        return name
    return f"{name} ({study.origins[index].rpartition(', ')[2]})"


def _no_estimate(study: Study) -> Iterator[str]:
    if study.settings.solves and not study.space.model.has_estimate:
        yield (
            "the solver has no refinement, so the samples have no error estimate, and the "
            "intervals leave out its own error"
        )


def _one_group(fitting: Fitting) -> Iterator[str]:
    if not fitting.data.series and any(sample.group for sample in fitting.used):
        yield (
            "the samples are all of one group, so the intervals and the factors leave out the "
            "scatter between test series, and hold for that series only"
        )


def _no_ratio(fitting: Fitting) -> Iterator[str]:
    if not fitting.data.formula and any(sample.formula is not None for sample in fitting.used):
        yield (
            "the formula has no positive ratio to some samples, so the process is on the value "
            "itself"
        )


def _outlier(study: Study, fitting: Fitting, errors: Array) -> Iterator[str]:
    """An interval says how often it is missed, and nothing of by how much."""
    sizes, space = np.abs(errors), study.space
    if sizes.max() > max(_OUTLIER * np.quantile(sizes, COVERAGE), _NOTABLE):
        row, missed = fitting.held[sizes.argmax()], 100 * fitting.as_share(sizes.max())
        place = ", ".join(
            f"{axis.name} {axis.value_in_words(value, space.unit(axis))}"
            for axis, value in zip(space.box, fitting.data.points[row], strict=True)
        )
        yield (
            f"held out, {fitting.used[row].name} is missed by {missed:.3g} %, far more "
            f"than the rest; trust the intervals less near {place}, or add samples there"
        )


def _about_cases(study: Study, samples: list[Sample]) -> Iterator[str]:
    """Each kind of warning that the cases drew, once, unless it is of another quantity's error."""
    fitted = study.settings.quantity.counterpart
    others = [x.name for x in study.space.model.quantities if x.name != fitted]
    unrelated = (
        "no published formula",
        "the model has no formula",
        *(f"{name} has a large FE error" for name in others),
    )
    counts: Counter[str] = Counter()
    first: dict[str, str] = {}
    for sample in (sample for sample in samples if sample.value is not None):
        for kind, text in {_NUMBER.sub("", text): text for text in sample.warnings}.items():
            if not text.startswith(unrelated):
                counts[kind] += 1
                first.setdefault(kind, f"such as {sample.name}: {text}")
    for kind, times in counts.most_common():
        yield f"in {times} of {len(samples)} samples, {first[kind]}"


def of_gaps(saved: Saved, samples: int, examples: Mapping[str, str]) -> Iterator[str]:
    """The share of `samples` with each status that has no value, and any example of it."""
    counts = Counter(gap.status for gap in saved.gaps)
    for status, fate in _FATES.items():
        if not counts[status]:
            continue
        text = f"{counts[status]} of {samples} samples {fate}, and are in no fit; "
        if status == "gave way":
            text += "the intervals hold only if the case does not give way too, which `run` shows"
        else:
            text += "predictions near them are marked"
        yield f"{text}. {examples[status]}" if status in examples else text


def has_many_copies(data: Data) -> bool:
    """Whether the count of samples clearly overstates that of the designs."""
    return data.distinct <= _MANY_COPIES * len(data.values)


def _of_evidence(saved: Saved, tested: int) -> Iterator[str]:
    """How little the limits rest on, where `tested` designs were held out."""
    data = saved.data
    if has_many_copies(data):
        yield (
            f"the {len(data.values)} samples are copies or near copies of {data.distinct} distinct "
            "designs; each design is held out whole, and counts once"
        )
    if tested < fewest_conformal():
        yield (
            f"with under {fewest_conformal()} distinct samples held out ({tested}), the intervals "
            "assume normal errors, and are widened; add samples to narrow them"
        )
    if data.series and (groups := len(set(data.series))) < _FEW_SERIES:
        yield (
            f"with only {groups} groups, the scatter between test series is poorly known, so the "
            "intervals are widened, and may still miss a new series"
        )


def of_layout(saved: Saved) -> Iterator[str]:
    """Where the samples leave the ranges bare, or differ in ways that no fit sees."""
    if saved.unmodelled:
        yield (
            f"the rows also differ in {', '.join(saved.unmodelled)}, which the fits take as scatter"
        )
    features = saved.data.observations(saved.ranges).features
    axes = feature_axes(saved.ranges)
    for axis, column in zip(axes, features.T, strict=True):
        has_gap = not (axis.choices or axis.numbers or axis.levels == 2)
        if has_gap and count(designs(column[:, None])) <= 2:
            yield f"{axis.name} has two values only, so the intervals do not hold between them"
    yield from _rare_choices(saved)
    tied = {axes[i].name: axes[i] for i in moving_together(features)}
    if len(tied) > 1 or any(not axis.choices for axis in tied.values()):
        yield (
            f"the inputs move together in the samples ({', '.join(tied)}), so the intervals hold "
            "only for cases like them"
        )


def _rare_choices(saved: Saved) -> Iterator[str]:
    labels = saved.data.grouping.designs
    for axis, places in zip(saved.ranges, np.array(saved.data.points).T, strict=True):
        rare = [
            x for i, x in enumerate(axis.choices) if count(labels[places == i]) < _FEW_FOR_A_CHOICE
        ]
        if rare:
            yield (
                f"{axis.name} has under {_FEW_FOR_A_CHOICE} distinct samples for "
                f"{', '.join(rare)}, so the intervals may not hold there"
            )


def of_fit(saved: Saved) -> Iterator[str]:
    """What the intervals leave out, and whether a plainer fit does better."""
    if saved.accuracy == "quick":
        yield (
            "at quick, the samples have no error estimate, and the intervals leave out the "
            "mesh's error"
        )
    errors = {
        name: score["rms"]
        for name, score in saved.cross_validation.items()
        if isinstance(score, dict) and isinstance(score.get("rms"), float)
    }
    best = min(errors, key=errors.__getitem__, default=PROCESS)
    if PROCESS in errors and errors[best] < _CLEARLY_BETTER * errors[PROCESS]:
        yield (
            f"the {best} does better than the surrogate on held-out samples; more samples may help"
        )
