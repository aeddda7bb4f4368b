"""New coefficients for a given functional form, by least squares or as an envelope."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices

Envelope: TypeAlias = Literal["lower", "upper"]

CONFIDENCE = 0.95
_NO_EFFECT = 1e-7  # on the misfit, of doubling a coefficient
_DEPENDENT = 1e-5  # the share of a coefficient's effect that the others cannot mimic
_WILD = 1e3  # the misfit of a trial that the form has no value for
_PENALTIES = (3.0, 30.0, 300.0, 3000.0, 30000.0)  # on samples that cross an envelope, in turn
_RESAMPLES = 200
_CROSSING = 1e-6


@dataclass(frozen=True)
class Regression:
    """A form, and the samples that it is fitted to."""

    misfit: Callable[[Array], Array]
    """From all the coefficients to each sample's prediction less its value, on a common scale."""
    start: Array
    free: Indices
    """The coefficients that may move."""
    envelope: Envelope | None = None

    def determined(self) -> Indices:
        """The free coefficients that the samples tell apart. Of two that trade off, the first."""
        slopes = self._slopes(np.zeros(len(self.free)), slice(None))
        kept: list[int] = []
        for i, slope in enumerate(slopes.T):
            size = np.linalg.norm(slope)
            own = slope - slopes[:, kept] @ np.linalg.lstsq(slopes[:, kept], slope)[0]
            if size > _NO_EFFECT and np.linalg.norm(own) > _DEPENDENT * size:
                kept.append(i)
        return self.free[kept]

    def solve(self, rows: Indices) -> Array:
        """All the coefficients, fitted to the samples in `rows`."""
        from scipy.optimize import least_squares  # slow to import

        def misfit(change: Array, penalty: float) -> Array:
            found = self._misfit(change)[rows]
            return np.where(self._side * found < 0, penalty * found, found)

        change = np.zeros(len(self.free))
        for penalty in (_PENALTIES if self.envelope else (1.0,)) if len(change) else ():
            change = least_squares(misfit, change, args=(penalty,), ftol=1e-10).x
        return self._coefficients(change)

    def crossed(self, coefficients: Array) -> int:
        """How many samples lie on the wrong side of an envelope."""
        return int(np.sum(self._side * self.misfit(coefficients) < -_CROSSING))

    def intervals(self, best: Array, rows: Indices, seed: int) -> Array:
        """The (lower, upper) confidence limits of each free coefficient."""
        from scipy.stats import t

        if not len(self.free):
            return np.empty((0, 2))
        tail = (1 - CONFIDENCE) / 2
        if self.envelope:  # it rests on a few samples, so no variance describes it
            draws = np.random.default_rng(seed).choice(rows, (_RESAMPLES, len(rows)))
            fits = [self.solve(draw)[self.free] for draw in draws]
            return np.quantile(fits, [tail, 1 - tail], axis=0).T
        change = (best - self.start)[self.free] / self._sizes
        slopes, misfit = self._slopes(change, rows), self.misfit(best)[rows]
        # The sandwich estimate HC3, since a form's misfit is seldom even over its range.
        influence = np.linalg.pinv(slopes)
        leverage = np.minimum(np.einsum("ij,ji->i", slopes, influence), 0.99)
        deviation = np.linalg.norm(influence * misfit / (1 - leverage), axis=1) * self._sizes
        reach = t.ppf(1 - tail, len(rows) - len(self.free)) * deviation
        return np.column_stack([best[self.free] - reach, best[self.free] + reach])

    @property
    def _side(self) -> int:
        return {"upper": 1, "lower": -1, None: 0}[self.envelope]

    @property
    def _sizes(self) -> Array:
        start = np.abs(self.start[self.free])
        return np.where(start > 0, start, 1.0)

    def _coefficients(self, change: Array) -> Array:
        coefficients = self.start.copy()
        coefficients[self.free] += change * self._sizes
        return coefficients

    def _misfit(self, change: Array) -> Array:
        misfit = np.nan_to_num(self.misfit(self._coefficients(change)), nan=_WILD)
        return np.asarray(np.clip(misfit, -_WILD, _WILD))

    def _slopes(self, change: Array, rows: Indices | slice) -> Array:
        steps = 1e-6 * np.eye(len(change))
        columns = [self._misfit(change + step) - self._misfit(change - step) for step in steps]
        return np.column_stack(columns)[rows] / 2e-6
