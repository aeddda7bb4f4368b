"""The nearest least-squares optimum, in coordinates that no unit and no start can distort."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices

Misfit: TypeAlias = Callable[[Array], Array]
"""From all the coefficients to a number for each sample, which is NaN where the form has none."""

_STEP = 1e-6  # in sizes
_RESIZINGS = 12
_SLIGHT = 100  # a coefficient that is so many times less than its size is as good as 0
_WILD = 1e8  # the misfit of a trial that the form has no value for
_SETTLED = 1e-9  # the share of the cost that a last round may still gain
_MOST_DECADES = 280  # beyond this, a coefficient has stopped only because floating point ends
_EXACT = 1e-9  # a misfit that is only round-off


class Optimum(NamedTuple):
    """Where a descent ended."""

    coefficients: Array
    unanswered: int
    cost: float
    """The mean square of the misfits that there are."""
    has_settled: bool = False

    @classmethod
    def at(cls, coefficients: Array, misfit: Array) -> "Optimum":
        """For a point, and its misfits."""
        known = misfit[np.isfinite(misfit)]
        cost = known @ known / max(len(known), 1) + _EXACT**2
        return cls(coefficients, len(misfit) - len(known), float(cost))

    @property
    def rank(self) -> tuple[int, float]:
        """Less is better. To answer one more sample counts before any gain in cost."""
        return self.unanswered, self.cost

    @property
    def is_exact(self) -> bool:
        """Whether it meets every sample."""
        return not self.unanswered and self.cost < 2 * _EXACT**2


def sizes(misfit: Misfit, at: Array, free: Indices) -> Array:
    """For each free coefficient, the change that moves some misfit by about 1, at a steady rate.

    It is 0 if there is none, as for the exponent of a term that has vanished.
    """
    here, found = misfit(at), np.zeros(len(free))
    known = np.isfinite(here)
    for k, i in enumerate(free if known.any() else ()):
        size = abs(at[i]) or 1.0
        for _ in range(_RESIZINGS):
            change = np.abs(misfit(moved(at, i, _STEP * size)) - here)[known].max() / _STEP
            if 0.5 < change < 2:
                found[k] = size
                break
            size = size * _STEP if np.isnan(change) else size / np.clip(change, _STEP, 1 / _STEP)
            size = max(size, _STEP) if change == 0 else size
    return found


def slopes(misfit: Misfit, at: Array, free: Indices, scale: Array) -> Array:
    """The misfits' derivatives, with a column for each free coefficient in units of its `scale`."""
    here, found = misfit(at), []
    for i, size in zip(free, scale, strict=True):
        up, down = (way * (misfit(moved(at, i, way * _STEP * size)) - here) for way in (1, -1))
        found.append(np.where(np.isnan(down), up, (up + down) / 2) / _STEP)
    return np.reshape(found, (len(free), len(here))).T


def moved(at: Array, which: Indices | np.intp, by: Array | float) -> Array:
    """A copy of `at`, with some entries changed."""
    found = at.copy()
    found[which] += by
    return found


def descend(
    misfit: Misfit, start: Array, free: Indices, rounds: int = 6, steps: int = 60
) -> Optimum:
    """Downhill from `start`.

    A factor and its exponent trade off along a valley that is straight in the factor's logarithm,
    but a logarithm cannot change sign. So rounds in logarithms and in plain values take turns.
    """
    best = Optimum.at(start, misfit(start))
    for turn in range(rounds):
        found = _round(misfit, best.coefficients, free, steps, in_logarithms=turn % 2 == 0)
        has_gained = found.rank < (best.unanswered, best.cost * (1 - _SETTLED))
        best = found
        if best.has_settled and turn and not has_gained:
            return best
    return best._replace(has_settled=False)


def _round(misfit: Misfit, start: Array, free: Indices, steps: int, in_logarithms: bool) -> Optimum:
    from scipy.optimize import least_squares  # slow to import

    here, scale = misfit(start), sizes(misfit, start, free)
    rows, free, scale = np.isfinite(here), free[scale > 0], scale[scale > 0]
    if not len(free):
        return Optimum.at(start, here)._replace(has_settled=bool(rows.any()))
    first = start[free]
    is_logarithm = in_logarithms & (scale < _SLIGHT * np.abs(first))
    rate = np.clip(scale / first, -1.0, 1.0)

    def coefficients(x: Array) -> Array:
        found = start.copy()
        found[free] = np.where(is_logarithm, first * np.exp(x * rate), first + x * scale)
        return found

    def bounded(x: Array) -> Array:
        return np.asarray(np.fmin(np.maximum(misfit(coefficients(x))[rows], -_WILD), _WILD))

    tight = {"ftol": 1e-12, "xtol": 1e-12, "gtol": None}
    done = least_squares(bounded, np.zeros(len(free)), max_nfev=steps, **tight)
    end = coefficients(done.x)
    is_in_range = all((end == 0) | (np.abs(np.log10(np.abs(end))) < _MOST_DECADES))
    return Optimum.at(end, misfit(end))._replace(has_settled=done.status > 0 and is_in_range)
