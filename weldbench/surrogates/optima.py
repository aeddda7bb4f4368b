"""The least-squares optima of a form's coefficients: the nearest, and the best from any start.

`descend` finds the nearest, in coordinates that no unit and no start can distort.

`Landscape.optima` searches for the rest, in a way that does not depend on where it starts.
The amplitudes, in which the form is linear, follow from the others by linear least squares.
Descents start from a few plain points. Then, around the best optimum so far, each other
coefficient climbs a ladder of values, over thirty decades and both signs, and descents start from
the dips along it and from mixtures of its rungs. That repeats, around the next best optimum if
there is no better one, until several sweeps in a row are in vain.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from weldbench.core.arrays import Array, Indices

Misfit: TypeAlias = Callable[[Array], Array]
"""From all the coefficients to a number for each sample, which is NaN where the form has none."""

# Of a descent.
_STEP = 1e-6  # in sizes
_JUMP = 100.0  # times the steepest of the samples' slopes
_RESIZINGS = 12
_SLIGHT = 100  # a coefficient that is so many times less than its size is as good as 0
_WILD = 1e8  # the misfit of a trial that the form has no value for
_SETTLED = 1e-9  # the share of the cost that a last round may still gain
_MOST_DECADES = 280  # beyond this, a coefficient has stopped only because floating point ends
_EXACT = 1e-9  # a misfit that is only round-off

# Of the search for other optima.
_DECADES = 10.0 ** np.arange(-15, 16)
_DIPS = 3
_HOPS = (-1.0, -0.3, 0.3, 1.0)  # in sizes, since a knee may have an optimum beside every sample
_BATCHES, _PLAIN_POINTS = 6, 80
_MIXTURES, _EACH_KIND, _MOST_KINDS = 120, 3, 4
_MOST_IN_VAIN = 3
_NEAR = 25.0  # in cost: a rung that is this much worse than the best is of no interest
_IDLE = 1e4  # a coefficient has no part in the fit if it must grow so many times to tell
_MOST_SWEEPS = 8
_BETTER = 1e-4  # the share of the cost that is worth another sweep
_VAST = 1e30  # only a linear coefficient still has a steady effect at this size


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
    """The misfits' derivatives, with a column for each free coefficient in units of its `scale`.

    A sample at a jump in the form has the slope of its own side, or it would seem to fix the
    coefficient exactly.
    """
    here, found = misfit(at), []
    for i, size in zip(free, scale, strict=True):
        up, down = (way * (misfit(moved(at, i, way * _STEP * size)) - here) for way in (1, -1))
        slope = np.where(np.isnan(down), up, (up + down) / 2)
        gentler = np.where(np.abs(down) < np.abs(up), down, up)
        steepest = np.abs(gentler[np.isfinite(gentler)]).max(initial=0.0)
        is_jump = (np.abs(slope) > _JUMP * steepest) & (steepest > 0)
        found.append(np.where(is_jump, gentler, slope) / _STEP)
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


@dataclass(frozen=True)
class Landscape:
    """A form, and how far its values are from the samples'."""

    predict: Callable[[Array], Array]
    """From all the coefficients to a value for each sample, or NaN."""
    misfit_of: Callable[[Array], Array]
    """From those values to their misfits."""
    values: Array
    scale: Array
    """Near a sample's value, its misfit is the difference over this."""

    def misfit(self, coefficients: Array) -> Array:
        """At those coefficients."""
        return self.misfit_of(self.predict(coefficients))

    def optima(self, start: Array, free: Indices) -> list[Optimum]:
        """Those that were found, best first. Of two that are equal, that from `start` leads."""
        found = [descend(self.misfit, start, free)]
        if found[0].is_exact or not len(free):
            return found
        random = np.random.default_rng(0)
        ones = _with(start, free, 1.0)
        seeds = [found[0].coefficients, ones, *(_with(ones, i, -1.0) for i in free)]
        seeds += self._plain(start, free, random)
        # Not at the seeds themselves: under an exponent of ±1, any coefficient may be linear.
        linear = max((self._linear(_with(x, free, 0.9 * x[free]), free) for x in seeds), key=len)
        found += [self._explore(self._balanced(x, linear).coefficients, free) for x in seeds]
        others, swept = np.setdiff1d(free, linear), list[Optimum]()
        vain = 0
        while vain < min(len(others), _MOST_IN_VAIN) and len(swept) < _MOST_SWEEPS:
            best, *_ = found = _in_order(found)
            centre = next((x for x in found if not any(_is_like(x, y) for y in swept)), None)
            if centre is None or best.is_exact:
                break
            swept.append(centre)
            starts = self._starts(centre.coefficients, others, linear, random)
            found += [self._explore(x.coefficients, free) for x in starts]
            has_gained = _in_order(found)[0].rank < (best.unanswered, best.cost * (1 - _BETTER))
            vain = 0 if has_gained else vain + 1
        return _in_order(found)

    def _plain(self, start: Array, free: Indices, random: np.random.Generator) -> list[Array]:
        """The best of some points at which each coefficient is ±1, or of one common size."""
        common = random.choice(_DECADES, (_BATCHES, _PLAIN_POINTS, 1))
        points = common ** random.integers(2, size=(_BATCHES, _PLAIN_POINTS, len(free)))
        points *= random.choice([1, 1, -1], points.shape)
        batches = ([_with(start, free, x) for x in batch] for batch in points)
        return [min(x, key=lambda x: Optimum.at(x, self.misfit(x)).rank) for x in batches]

    def _explore(self, start: Array, free: Indices) -> Optimum:
        return descend(self.misfit, start, free, rounds=2, steps=30)

    def _starts(
        self, best: Array, others: Indices, linear: Indices, random: np.random.Generator
    ) -> Iterator[Optimum]:
        """Short hops, the dips of each ladder, and the best mixtures of the rungs that tell."""
        scale = sizes(self.misfit, best, others)
        idle = others[(scale == 0) | (scale > _IDLE * np.abs(best[others]))]
        for i, size in zip(others, scale, strict=True):
            yield from (self._balanced(moved(best, i, x * size), linear) for x in _HOPS if size)
        around, telling = _with(best, idle, 1.0), []
        for i in others:
            ladder = self._ladder(around, i, linear)
            yield from _dips(ladder)
            telling.append([x.coefficients[i] for pair in _steps(ladder) for x in pair] or [1.0])
        if len(others) > 1:
            drawn = np.column_stack([random.choice(x, _MIXTURES) for x in telling])
            mixtures = [self._balanced(_with(best, others, x), linear) for x in drawn]
            yield from _of_each_kind(mixtures, others)

    def _ladder(self, around: Array, which: np.intp, linear: Indices) -> list[Optimum]:
        """A rung at each decade, and more between those at which the cost differs."""

        def rung(value: float) -> Optimum:
            return self._balanced(_with(around, which, value), linear)

        coarse = [rung(x) for x in np.r_[-_DECADES[::-1], _DECADES]]
        ends = ([x.coefficients[which] for x in pair] for pair in _steps(coarse))
        fine = [rung(x) for a, b in ends if a * b > 0 for x in np.geomspace(a, b, 4)[1:-1]]
        return sorted(coarse + fine, key=lambda x: x.coefficients[which])

    def _linear(self, at: Array, free: Indices) -> Indices:
        """Free coefficients in which the form is linear, all together."""

        def is_steady(which: list[int]) -> bool:
            none, once, twice = (self.predict(_with(at, which, x * _VAST)) for x in (0, 1, 2))
            first, second = (x[np.isfinite(once)] for x in (once - none, twice - once))
            return bool(first.any()) and np.allclose(second, first, atol=1e-250)

        found: list[int] = []
        for i in free.tolist():
            if is_steady([i]) and is_steady([*found, i]):
                found.append(i)
        return np.array(found, int)

    def _balanced(self, at: Array, linear: Indices) -> Optimum:
        """With the best values of the `linear` coefficients."""
        bare = _with(at, linear, 0.0)
        rest = self.predict(bare)
        terms = [(self.predict(_with(bare, i, _VAST)) - rest) / _VAST for i in linear]
        columns = np.reshape(terms, (len(linear), len(rest))).T
        rows = np.isfinite(rest + columns.sum(axis=1))
        weighted = (columns / self.scale[:, None])[rows]
        norms = np.abs(weighted).max(axis=0, initial=1e-300)
        wanted = ((self.values - rest) / self.scale)[rows]
        amplitudes = np.linalg.lstsq(np.nan_to_num(weighted / norms), wanted)[0] / norms
        return Optimum.at(
            _with(at, linear, amplitudes), self.misfit_of(rest + columns @ amplitudes)
        )


def _with(coefficients: Array, which: ArrayLike, values: Array | float) -> Array:
    found = coefficients.copy()
    found[np.asarray(which)] = values
    return found


def _in_order(optima: list[Optimum]) -> list[Optimum]:
    return sorted(optima, key=lambda x: (x.unanswered, float(f"{x.cost:.9g}")))


def _steps(ladder: list[Optimum]) -> list[tuple[Optimum, Optimum]]:
    """The pairs of neighbouring rungs that differ, of those that are anywhere near the best."""
    best = min(x.rank for x in ladder)
    near = (best[0], best[1] + _NEAR)
    return [
        (a, b)
        for a, b in pairwise(ladder)
        if min(a.rank, b.rank) < near and not math.isclose(a.cost, b.cost, rel_tol=0.01)
    ]


def _dips(ladder: list[Optimum]) -> list[Optimum]:
    """The best of the rungs that are better than their neighbours."""
    ranks = [(x.unanswered, float(f"{x.cost:.6g}")) for x in ladder]
    end = (math.inf, 0.0)
    sides = zip([end, *ranks], ranks, [*ranks[1:], end], ladder, strict=False)
    return _in_order([rung for before, x, after, rung in sides if before > x <= after])[:_DIPS]


def _of_each_kind(mixtures: list[Optimum], others: Indices) -> Iterator[Optimum]:
    """The best few with each pattern of signs, since two terms may have swapped their parts."""
    kinds = defaultdict[bytes, list[Optimum]](list)
    for mixture in _in_order(mixtures):
        kinds[np.sign(mixture.coefficients[others]).tobytes()].append(mixture)
    for kind in [*kinds.values()][:_MOST_KINDS]:
        yield from kind[:_EACH_KIND]


def _is_like(one: Optimum, other: Optimum) -> bool:
    return one.unanswered == other.unanswered and math.isclose(one.cost, other.cost, rel_tol=0.1)
