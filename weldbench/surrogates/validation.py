"""Cross-validation, and prediction intervals from its errors."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pydantic import NonNegativeFloat

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.surrogates.box import Record

COVERAGE = 0.9
ONE_SIDED = 0.95
FEWEST_CONFORMAL = 19
"""With fewer errors than this, none of them marks the one-sided level."""
_FOLDS = 10


class Fold(NamedTuple):
    """Rows to fit to, and rows to test that fit on."""

    kept: Indices
    held: Indices


class Margins(Record):
    """In multiples of `yardstick`."""

    interval: NonNegativeFloat
    below: NonNegativeFloat
    above: NonNegativeFloat


def folds(features: Array, typical: Mask, seed: int) -> list[Fold]:
    """Only `typical` samples are held out: those chosen for being hard are no fair test.

    On a grid, a lone point has a neighbour at each of its levels, which says nothing of the gaps
    between them. There, each inner level is held out whole.
    """
    rows = np.flatnonzero(typical)
    levels = [np.unique(column.round(4), return_inverse=True)[1] for column in features[rows].T]
    held = []
    if all(2 * (level.max() + 1) <= len(rows) for level in levels):
        held = [rows[level == i] for level in levels for i in range(1, level.max())]
    if not held:
        held = np.array_split(np.random.default_rng(seed).permutation(rows), min(_FOLDS, len(rows)))
    return [Fold(np.setdiff1d(np.arange(len(features)), part), part) for part in held]


def held_out(plan: list[Fold], predict: Callable[[Fold], Array]) -> Array:
    """Each fold's predictions of the rows that it held out, end to end."""
    return np.concatenate([predict(fold) for fold in plan])


def yardstick(deviation: Array) -> Array:
    """What the width of an interval is proportional to.

    A process knows where it is less sure, and overstates by how much. Intervals in proportion to
    its deviation are too narrow among the samples, and hold as few as 73 % of fresh cases.
    """
    return np.sqrt(deviation)


def margins(scores: Array) -> Margins:
    """Conformal limits from held-out errors, each over its own yardstick.

    The one-sided limits never lie inside the interval.

    >>> margins(np.arange(1.0, 100.0))
    Margins(interval=90.0, below=90.0, above=95.0)
    """
    interval = _limit(np.abs(scores), COVERAGE)
    below, above = (max(_limit(side * scores, ONE_SIDED), interval) for side in (-1, 1))
    return Margins(interval=interval, below=below, above=above)


def _limit(scores: Array, level: float) -> float:
    count = len(scores)
    rank = math.ceil(round((count + 1) * level, 9))
    if count >= FEWEST_CONFORMAL:
        return float(np.sort(scores)[rank - 1])
    from scipy.stats import t  # slow to import

    normal = t.ppf(ONE_SIDED, count - 1) * math.sqrt(np.mean(scores**2) * (1 + 1 / count))
    return float(max(scores.max(), normal))
