"""The doubts about a surrogate that follow from its saved data, with no need of the study."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from weldbench.calibration.fitting import PROCESS
from weldbench.calibration.surrogate import Saved
from weldbench.surrogates.box import feature_axes
from weldbench.surrogates.designs import count, designs, moving_together
from weldbench.surrogates.validation import fewest_conformal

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


def of_version_1(saved: Saved) -> list[str]:
    """For a file that records no doubts, and whose limits took every sample for a design."""
    samples, distinct = len(saved.data.values), count(saved.data.grouping(saved.ranges).designs)
    narrow = []
    if distinct <= _MANY_COPIES * samples:
        narrow.append(
            f"the {samples} samples are copies of {distinct} designs, and this file's intervals "
            "took them as distinct, so they may be far too narrow; calibrate again"
        )
    elif distinct < fewest_conformal():
        narrow.append(
            f"with under {fewest_conformal()} samples, this file's intervals may be too narrow; "
            "calibrate again"
        )
    return [*lost(saved, len(saved.gaps) + samples, {}), *narrow, *layout(saved), *fit(saved)]


def lost(saved: Saved, samples: int, examples: Mapping[str, str]) -> Iterator[str]:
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


def evidence(saved: Saved, tested: int) -> Iterator[str]:
    """How little the limits rest on, where `tested` designs were held out."""
    data = saved.data
    distinct = count(data.grouping(saved.ranges).designs)
    if distinct <= _MANY_COPIES * len(data.values):
        yield (
            f"the {len(data.values)} samples are copies or near copies of {distinct} distinct "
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


def layout(saved: Saved) -> Iterator[str]:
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
    labels = saved.data.grouping(saved.ranges).designs
    for axis, places in zip(saved.ranges, np.array(saved.data.points).T, strict=True):
        rare = [
            x for i, x in enumerate(axis.choices) if count(labels[places == i]) < _FEW_FOR_A_CHOICE
        ]
        if rare:
            yield (
                f"{axis.name} has under {_FEW_FOR_A_CHOICE} distinct samples for "
                f"{', '.join(rare)}, so the intervals may not hold there"
            )


def fit(saved: Saved) -> Iterator[str]:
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
