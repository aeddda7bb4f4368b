"""Cross-validation, the prediction intervals from its errors, and the polynomial to beat."""

import math
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, model_validator

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.surrogates.box import Record
from weldbench.surrogates.designs import Grouping, count, designs
from weldbench.surrogates.gaussian_process import GaussianProcess, Observations, fit
from weldbench.surrogates.scatter import Evidence

COVERAGE = 0.9
_FOLDS = 10
_FEWEST_TUNED = 4  # designs
_MANY_DESIGNS = 64
_SHARED_FOLDS = 5  # of the designs of each series, where other series have them too


class Fold(NamedTuple):
    """Rows to fit to, and rows to test that fit on."""

    kept: Indices
    held: Indices


class Margins(Record):
    """In multiples of `interval_scale`."""

    interval: NonNegativeFloat
    below: NonNegativeFloat
    above: NonNegativeFloat


class HeldOut(Record):
    """The arguments of `margins`, kept so that a prediction can have any confidence."""

    scores: list[float] = Field(min_length=1)
    designs: list[NonNegativeInt]
    series: list[NonNegativeInt] | None

    @model_validator(mode="after")
    def _is_even(self) -> Self:
        if any(len(x) != len(self.scores) for x in (self.designs, self.series) if x is not None):
            raise ValueError("its columns differ in length")
        return self

    def margins(self, confidence: float = COVERAGE) -> Margins:
        """For an interval that holds that share of cases."""
        series = None if self.series is None else np.array(self.series)
        return margins(np.array(self.scores), Grouping(np.array(self.designs), series), confidence)


def one_sided(confidence: float) -> float:
    """The level of each end of an interval, taken alone.

    >>> one_sided(0.9)
    0.95
    """
    return round((1 + confidence) / 2, 12)


def fewest_conformal(confidence: float = COVERAGE) -> int:
    """With fewer designs than this, no held-out error marks the one-sided level.

    >>> fewest_conformal(0.9), fewest_conformal(0.99)
    (19, 199)
    """
    return math.ceil(round((1 + confidence) / (1 - confidence), 9))


def folds(
    features: Array, typical: Mask, seed: int, grouping: Grouping | None = None
) -> list[Fold]:
    """A plan in which a held-out sample is as new to the fit as a fresh case will be.

    Only `typical` samples are held out: those chosen for being hard are no fair test. The fit to
    each fold sees no copy of a sample that is held out, and nothing of its series.
    """
    grouping = grouping or Grouping.distinct(len(features))
    rows = np.flatnonzero(typical)
    if grouping.series is None:
        parts = _whole_designs(features, rows, grouping.designs, seed)
    else:
        parts = _whole_series(rows, grouping.designs, grouping.series, seed)
    plan = (Fold(_unrelated(part, grouping), part) for part in parts)
    return [fold for fold in plan if len(fold.kept)]


def _dealt(rows: Indices, labels: Indices, most: int, seed: int) -> list[Indices]:
    """`rows` in up to `most` random parts, none of which splits a label."""
    shuffled = np.random.default_rng(seed).permutation(np.unique(labels[rows]))
    hands = np.array_split(shuffled, min(most, len(shuffled)))
    return [rows[np.isin(labels[rows], hand)] for hand in hands]


def _whole_designs(features: Array, rows: Indices, labels: Indices, seed: int) -> list[Indices]:
    """Random parts; or, of an input that has a few levels, the rows at each inner level.

    On a grid, a lone point has a neighbour at each of its levels, which says nothing of the gaps
    between them.
    """
    parts, is_grid = [], True
    for column in features[rows].T:
        levels = designs(column[:, None])
        if 2 * count(levels) > count(labels[rows]):
            is_grid = False
        else:
            rising = list(dict.fromkeys(levels[np.argsort(column)].tolist()))
            parts += [rows[levels == level] for level in rising[1:-1]]
    return parts if parts and is_grid else parts + _dealt(rows, labels, _FOLDS, seed)


def _whole_series(rows: Indices, labels: Indices, series: Indices, seed: int) -> list[Indices]:
    """Each series; in parts if others repeat its designs, or those would have nothing left."""
    parts = []
    for part in _dealt(rows, series, _FOLDS, seed):
        is_shared = np.isin(labels[part], np.delete(labels, part)).any()
        parts += _dealt(part, labels, _SHARED_FOLDS, seed) if is_shared else [part]
    return parts


def _unrelated(held: Indices, grouping: Grouping) -> Indices:
    """The rows that share neither a design nor a series with any of `held`."""
    related = [np.isin(labels, labels[held]) for labels in grouping if labels is not None]
    return np.flatnonzero(~np.any(related, axis=0))


def held_out_process(process: GaussianProcess, fold: Fold, labels: Indices) -> Array:
    """The mean and the deviation at each held row, from a process that has not seen them.

    Hyperparameters that had seen those rows would flatter the interval, so they are tuned afresh.
    With few designs (`labels`), even a search that starts from them ends too near them.
    """
    kept, known = process.seen.only(fold.kept), process.hyperparameters
    if count(labels[fold.kept][kept.sides == 0]) < _FEWEST_TUNED or np.ptp(kept.response) == 0:
        # These show no scatter, and a process tuned to them would be sure of everything.
        mean = float(kept.response.mean())
        blind = GaussianProcess(known.model_copy(update={"mean": mean}), kept)
    else:
        blind = fit(kept, known if count(labels) >= _MANY_DESIGNS else None)
    return np.column_stack(blind.predict(process.seen.features[fold.held]))


def interval_scale(deviation: Array) -> Array:
    """What the width of an interval is proportional to.

    A process knows where it is less sure, and overstates by how much. Intervals in proportion to
    its deviation are too narrow among the samples, and hold as few as 73 % of fresh cases.
    """
    return np.sqrt(deviation)


def margins(
    scores: Array, grouping: Grouping | None = None, confidence: float = COVERAGE
) -> Margins:
    """Conformal limits from held-out errors, each over its own `interval_scale`.

    `grouping` has the design and the series of each score. The interval holds the share
    `confidence` of cases. The one-sided limits leave out half as many, and never lie inside it.

    >>> margins(np.arange(1.0, 100.0))
    Margins(interval=90.0, below=90.0, above=95.0)
    """
    labels, series = grouping or Grouping.distinct(len(scores))
    distinct, units = count(labels), labels if series is None else series
    _, unit, sizes = np.unique(units, return_inverse=True, return_counts=True)
    weights = 1 / (sizes[unit] * len(sizes))  # so that each design, or series, counts alike
    interval, level = (
        _conformal(np.abs(scores), weights, distinct, confidence),
        one_sided(confidence),
    )
    if distinct < fewest_conformal(confidence) or series is not None:
        interval = max(interval, _normal(scores, weights, unit, distinct, level))
    below, above = (
        max(_conformal(side * scores, weights, distinct, level), interval) for side in (-1, 1)
    )
    return Margins(interval=interval, below=below, above=above)


def _conformal(scores: Array, weights: Array, distinct: int, level: float) -> float:
    """The score of rank (n + 1) × level among n designs, or the largest if there is none."""
    order = np.argsort(scores)
    ranks = distinct * np.cumsum(weights[order])
    reached = ranks.round(9) >= round((distinct + 1) * level, 9)
    return float(scores[order][reached].min(initial=scores.max()))


def _normal(scores: Array, weights: Array, unit: Indices, distinct: int, level: float) -> float:
    """Student's prediction limit, for errors that the samples of one `unit` partly share.

    The shared part is known only as well as the number of units allows, however many samples each
    has. So each part of the mean square takes its own multiple t, and with n designs

        limit² = (t(units - 1)² × between + t(n - 1)² × within) × (1 + 1/n)
    """
    from scipy.stats import t  # slow to import

    shared = (np.bincount(unit, scores) / np.bincount(unit))[unit]
    freedoms = np.maximum([count(unit) - 1, distinct - 1], 1)
    mean_squares = np.array([shared**2, (scores - shared) ** 2]) @ weights
    return math.sqrt(t.ppf(level, freedoms) ** 2 @ mean_squares * (1 + 1 / distinct))


def polynomial_degree(samples: int, dimensions: int) -> int:
    """Quadratic if there are two samples for each of its terms, and otherwise linear."""
    return 2 if samples >= (dimensions + 1) * (dimensions + 2) else 1


def polynomial(seen: Observations, degree: int, new: Array) -> Array:
    """The values at `new` of the most likely polynomial: the plain fit that a process has to beat.

    >>> x = np.arange(4.0)[:, None]
    >>> seen = Observations(x, x[:, 0] ** 2, np.zeros(4))
    >>> polynomial(seen, 2, np.array([[5.0]])).round(9).tolist()
    [25.0]
    """
    from sklearn.preprocessing import PolynomialFeatures  # slow to import

    terms = PolynomialFeatures(degree).fit_transform
    weights, _ = Evidence(seen.sides).most_likely(seen.response, terms(seen.features - 0.5))
    return np.asarray(terms(new - 0.5) @ weights)
