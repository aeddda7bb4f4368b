"""Where a track of growth ends: at its last stage, at collapse, or at the threshold."""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from weldbench.core.arrays import Array
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.growth import grow
from weldbench.sections.fe.plastic import collapse

_CLEAR = 1.15  # the coarsest mesh's limit load is never so much too high
_NO_LOSS = 1e-3  # of the life


class Life:
    """The growth under a cycle, until tip `number` has grown as far as the section asks."""

    def __init__(self, cycle: Cycle, number: int) -> None:
        assert cycle.section.growth is not None
        self.track, self._law = grow(cycle, number), cycle.section.growth
        self._level, self._can_collapse = cycle.level, cycle.section.can_collapse
        self._limits: dict[tuple[int, int], float] = {}

    def end(self) -> int:
        """The last sample that the section bears under its loads, or -1 if it bears none."""
        return self._last_under(np.ones(len(self.track.steps)))[0]

    def cycles(self) -> float:
        """To collapse, or else to the end of the track. The threshold is left out."""
        last, share, _ = self._last_under(np.ones(len(self.track.steps)))
        return _between(self.track.cycles, last, share)

    @property
    def first_limit(self) -> float:
        """The limit factor of the section as it is drawn."""
        return self._limit(0, self._level)

    def length_at(self, sample: int) -> float:
        """How far the tip has grown there, in mm."""
        lengths = self.track.lengths
        return float(np.interp(self.track.steps[sample], np.arange(len(lengths)), lengths))

    def arrest(self) -> int | None:
        """The first sample at which no tip is over the threshold, if the section lasts to it."""
        stops = (self.track.driving <= self._law.threshold) | np.isinf(self.track.cycles)
        return next(iter(np.flatnonzero(stops[: self.end() + 1]).tolist()), None)

    def factor_for(self, cycles: float) -> float:
        """The highest multiple of the loads that lasts so long, if K is in proportion to them."""
        track, law = self.track, self._law
        least = np.maximum(np.minimum.accumulate(track.driving), 1e-300)
        factors = np.maximum((track.cycles / cycles) ** (1 / law.exponent), law.threshold / least)
        last, share, limit = self._last_under(factors)
        return min(_between(factors, max(last, 0), share), limit)

    def _last_under(self, factors: Array) -> tuple[int, float, float]:
        """Where the falling limit load meets the rising `factors`, of which each sample has one.

        That is a sample and a share of the way to the next. The limit factor follows, if they meet.
        """
        steps, count = self.track.steps, len(self.track.sections)
        needed = np.interp(np.arange(count), steps, np.minimum(factors, 1e300))
        if not self._can_collapse or self._limit(count - 1, 0) > _CLEAR * needed[-1]:
            return self._to_the_end()
        # The coarsest mesh gives the shape of the curve, and one solve on this mesh its height.
        near = _first(lambda i: self._limit(i, 0) < needed[i], count - 1)
        height = self._limit(near, self._level) / self._limit(near, 0)
        after = _first(lambda i: height * self._limit(i, 0) < needed[i], count - 1)
        stages = [max(after - 1, 0), after]
        limits = height * np.exp(
            np.interp(steps, stages, [math.log(self._limit(i, 0)) for i in stages])
        )
        spare = limits - factors
        failed = np.flatnonzero((spare < 0) & (steps >= stages[0]))
        if not len(failed):
            return self._to_the_end()
        last = int(failed[0]) - 1
        share = spare[last] / (spare[last] - spare[last + 1]) if last >= 0 else 0.0
        return last, float(share), float(limits[max(last, 0)])

    def _to_the_end(self) -> tuple[int, float, float]:
        """A stage that could not be solved is no loss if the crack all but runs by then."""
        track, law = self.track, self._law
        rate = law.rate(track.ranges[-1])
        if track.fault and law.by - track.lengths[-1] > _NO_LOSS * rate * track.cycles[-1]:
            raise track.fault
        return len(track.steps) - 1, 0.0, math.inf

    def _limit(self, stage: int, level: int) -> float:
        if (stage, level) not in self._limits:
            self._limits[stage, level] = collapse(self.track.sections[stage], level)[0]
        return self._limits[stage, level]


def _first(holds: Callable[[int], bool], last: int) -> int:
    """The first stage from which it holds, or else the last."""
    return bisect_left(range(last), True, key=holds)


def _between(values: Array, last: int, share: float) -> float:
    return float(
        values[last] + share * (values[last + 1] - values[last]) if share else values[last]
    )
