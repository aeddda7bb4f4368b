"""Normal errors, of which some are known only as bounds, and some share the offset of a series.

A sample's error is e = u + w, where u is its series' offset and w its own part. With n exact
samples in a series, whose mean error is ē, and r = var(u) / var(w), those samples add

    Σ (e - ē + ē / √(1 + n r))² / var(w) + n ln var(w) + ln(1 + n r)

to the deviance, which is -2 ln(likelihood). The series' bounds add -2 ln of the probability that
they all hold, which is integrated over what the exact samples leave unknown of u.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices, Mask

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(40)
LEAST_SCATTER = 1e-9
"""Errors that spread by no more than this are only round-off."""
_MOST_BETWEEN = 1e3  # times the scatter within a series
_DEPENDENT = 1e-8
_GOLDEN = (math.sqrt(5) - 1) / 2


class Scatter(NamedTuple):
    """Standard deviations of the errors."""

    within: float
    between: float = 0.0

    @property
    def total(self) -> float:
        """That of a sample from a new series."""
        return math.hypot(*self)


@dataclass(frozen=True)
class Evidence:
    """What is known of each sample's error, besides its size."""

    bounds: Array
    """1 where the true error is above the given one, -1 where it is below, and otherwise 0."""
    series: Indices | None = None

    @classmethod
    def plain(cls, count: int) -> Self:
        """For `count` samples with no bound and no series."""
        return cls(np.zeros(count))

    def only(self, rows: Indices) -> Self:
        """For the samples in `rows`."""
        return type(self)(self.bounds[rows], None if self.series is None else self.series[rows])

    @cached_property
    def is_exact(self) -> Mask:
        """Which samples are no bounds."""
        return np.asarray(self.bounds == 0)

    @cached_property
    def labels(self) -> Indices:
        """Each sample's series, from 0 up. Without two series, each sample is one of its own."""
        if self.series is None or np.ptp(self.series) == 0:
            return np.arange(len(self.bounds))
        return np.asarray(np.unique(self.series, return_inverse=True)[1])

    @cached_property
    def has_series(self) -> bool:
        """Whether some samples share an offset that others do not."""
        return bool(self.labels.max() + 1 < len(self.labels))

    @property
    def is_plain(self) -> bool:
        """Whether least squares is the most likely fit."""
        return bool(self.is_exact.all()) and not self.has_series

    @cached_property
    def sizes(self) -> Array:
        """How many exact samples each series has."""
        return np.asarray(np.bincount(self.labels, self.is_exact), float)

    def shortfalls(self, errors: Array) -> Array:
        """The errors, with 0 for each bound that a prediction meets."""
        return np.where(self.bounds * errors < 0, 0.0, errors)

    def deviates(self, errors: Array, scatter: Scatter) -> Array:
        """A number for each sample, whose square is its part of the deviance."""
        shrinkage = 1 / np.sqrt(1 + self.sizes * (scatter.between / scatter.within) ** 2)
        means = np.bincount(self.labels, errors * self.is_exact) / np.maximum(self.sizes, 1)
        found = np.asarray((errors - ((1 - shrinkage) * means)[self.labels]) / scatter.within)
        if not self.is_exact.all():
            nodes = _NODES if self.has_series else np.zeros(1)
            offsets = ((1 - shrinkage**2) * means)[:, None]
            offsets = offsets + np.outer(scatter.between * shrinkage, nodes)
            rows = ~self.is_exact
            room = (offsets[self.labels[rows]] - errors[rows, None]) / scatter.within
            found[rows] = self.bounds[rows] * self._surprise(self.bounds[rows, None] * room)
        return found

    def most_likely(self, errors: Array, slopes: Array) -> tuple[Array, Scatter]:
        """The most likely `shift` and scatter, where the errors' means are `slopes @ shift`."""
        from scipy.linalg import orth  # slow to import
        from scipy.optimize import minimize

        first = np.linalg.pinv(slopes[self.is_exact], rtol=_DEPENDENT) @ errors[self.is_exact]
        left = errors - slopes @ first
        size = max(float(np.sqrt(np.mean(self.shortfalls(left) ** 2))), LEAST_SCATTER)
        if size == LEAST_SCATTER or self.is_plain:
            return first, Scatter(size)
        axes = orth(slopes, _DEPENDENT) * size * math.sqrt(len(errors))

        def scatter_at(x: Array) -> Scatter:
            within = size * math.exp(x[0] - x[1])
            return Scatter(within, within * math.sqrt(math.expm1(2 * max(x[1], 0.0))))

        def deviance(x: Array) -> float:
            return self._deviance(left - axes @ x[2:], scatter_at(x)) / len(errors)

        widest = math.log(_MOST_BETWEEN) * self.has_series
        limits = [(-15, 15), (0, widest), *[(None, None)] * axes.shape[1]]
        start = np.r_[0.0, 0.3 * self.has_series, np.zeros(axes.shape[1])]
        tight = {"ftol": 1e-13, "gtol": 1e-7}
        best = minimize(deviance, start, method="L-BFGS-B", bounds=limits, options=tight).x
        return first + np.linalg.pinv(slopes, rtol=_DEPENDENT) @ axes @ best[2:], scatter_at(best)

    def _deviance(self, errors: Array, scatter: Scatter) -> float:
        deviates, ratio = self.deviates(errors, scatter), (scatter.between / scatter.within) ** 2
        spread = 2 * self.sizes * math.log(scatter.within) + np.log1p(self.sizes * ratio)
        return float(deviates @ deviates + spread.sum())

    def _surprise(self, room: Array) -> Array:
        """√(-2 ln P) of each bound, where P is its chance given those before it in its series.

        `room` is by how many deviations each bound holds, for each node of its series' offset.
        """
        from scipy.special import log_ndtr  # slow to import

        logs = log_ndtr(room)
        if self.has_series:
            series, turn = self._queue
            table = np.zeros((series.max() + 1, turn.max() + 2, len(_NODES)))
            table[series, turn + 1] = logs
            table = table.cumsum(axis=1)
            largest = table.max(axis=2)
            so_far = largest + np.log(np.exp(table - largest[..., None]) @ _WEIGHTS)
            logs = np.diff(so_far)[series, turn]
        return np.asarray(np.sqrt(np.maximum(-2 * logs.ravel(), 0.0)))

    @cached_property
    def _queue(self) -> tuple[Indices, Indices]:
        """For each bound, its series among those that have any, and its turn in that series."""
        series = np.unique(self.labels[~self.is_exact], return_inverse=True)[1]
        return series, np.tril(series[:, None] == series, -1).sum(axis=1)


def filled_in(deviates: Array, bounds: Array) -> Array:
    """Standard normal deviates, with a likely one in place of each bound.

    Their expected values would understate the spread, so they take evenly spread quantiles.

    >>> filled_in(np.array([0.3, 0.0, 0.0]), np.array([0, 1, -1])).round(2).tolist()
    [0.3, 0.67, -1.56]
    """
    from scipy.special import log_ndtr, ndtri_exp  # slow to import

    rows, found = np.flatnonzero(bounds), deviates.copy()
    rows = rows[np.argsort(deviates[rows], kind="stable")]
    shares = (0.5 + _GOLDEN * np.arange(len(rows))) % 1
    beyond = log_ndtr(-bounds[rows] * deviates[rows]) + np.log(shares)
    found[rows] = -bounds[rows] * ndtri_exp(beyond)
    return found
