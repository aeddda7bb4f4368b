"""Displacement control up to and past the largest load.

As a neck forms, a tiny extension strains it a great deal. So steps are paced by the plastic strain
there, which also makes the load a smooth function to find the top of.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError
from weldbench.fem.newton import follow
from weldbench.fem.peaks import parabolic_peak
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.fem.views import Focus

_TOO_FAR = 2.5  # times the plastic strain aimed at; such a step is taken again
_SHORTEST = 1e-5  # of the load factor; a longer jump than aimed at is then a snap, and stands
_SHARP_TOP = 0.25  # times `at_top`, the share of the load factor to which a sharp top is found
_MOST_STEPS = 5000


class Pace(NamedTuple):
    """Limits on a step. Its progress is its load factor plus its plastic strain."""

    first: float
    """The first step, as a load factor."""
    growth: float
    """Each step may be longer than the first by this share of the load so far."""
    plastic_strain: float
    """The most that the neck should flow in a step."""
    at_top: float = math.inf
    """The progress of a step at the top of the path: the tolerance of its place."""
    approach: float = 0.65
    """The share of the way to the top that a longer step may go."""

    def refined(self, factor: float) -> "Pace":
        """With that many steps in the place of each."""
        growth = (1 + self.growth) ** (1 / factor) - 1
        return Pace(
            self.first * growth / self.growth,
            growth,
            self.plastic_strain / factor,
            self.at_top / factor,
            1 - (1 - self.approach) ** (1 / factor),
        )


class _Point(NamedTuple):
    """On a load path."""

    progress: float
    load: float
    force: float


class Peak(NamedTuple):
    """The top of a load path."""

    force: float
    around: tuple[SolidState, SolidState]
    """The states on either side."""
    share: float
    """How far the top lies from the first of them to the second."""
    beyond: tuple[SolidState, SolidState]
    """The last step, down the far side."""
    path: Array
    """The load factors, and the force at each."""
    is_passed: bool
    """False if the loading ended first. The top is then the largest force so far."""

    @property
    def state(self) -> SolidState:
        """The one nearest to the top."""
        return self.around[round(self.share)]

    def focus(self, solid: Solid, name: str, radius: float) -> Focus:
        """About the cell that has flowed most."""
        mesh, plastic = solid.body.mesh, self.state.history.plastic_strain
        cell = plastic.reshape(len(mesh.cells), -1).max(axis=1).argmax()
        return Focus(name, mesh.points[mesh.cells[cell]].mean(axis=0), radius)

    def flowing_zone(self, solid: Solid) -> str:
        """Where plastic flow is fastest in the last step."""
        before, after = (state.history.plastic_strain for state in self.beyond)
        return list(solid.body.mesh.zones)[int(solid.zone_at_point[np.argmax(after - before)])]

    def value(self, measure: Callable[[SolidState], float]) -> float:
        """`measure` at the top."""
        first, second = map(measure, self.around)
        return float(first + self.share * (second - first))


class _Path:
    """The points of a load path, with the states at its top and at its end."""

    def __init__(self, start: SolidState, force: float) -> None:
        self.points, self.states, self.best = [_Point(0.0, 0.0, force)], {0: start}, 0

    @property
    def end(self) -> int:
        return len(self.points) - 1

    def add(self, state: SolidState, point: _Point) -> None:
        self.points.append(point)
        self.states[self.end] = state
        if point.force > self.points[self.best].force:
            self.best = self.end
        kept = (*range(self.best - 2, self.best + 2), self.end - 1, self.end)
        self.states = {i: x for i, x in self.states.items() if i in kept}

    def take_back(self) -> float:
        """Forget the last step, which rose to the best point, and return its length."""
        self.best -= 1
        return self.points.pop().load - self.points[-1].load

    def has_fallen(self, drop: float) -> bool:
        is_lower = self.points[-1].force < (1 - drop) * self.points[self.best].force
        return is_lower and self.end > self.best + 1

    def ahead(self) -> float:
        """The progress that is left to the top, by the last three points."""
        if self.best < self.end or self.end < 2:
            return math.inf
        return _vertex(*self.points[-3:])[0] - self.points[-1].progress

    def hides_top(self, point: _Point, tolerance: float) -> bool:
        """Whether a step to `point` goes over the top, and is too long to show where that is.

        Over a round top, the share of the force that is lost is about the square of the progress.
        Where a wall starts to bulge, the top is far sharper, and only shorter steps can find it.
        """
        last, longest = self.points[-1], _TOO_FAR * tolerance
        is_too_long = point.progress - last.progress > longest
        is_sharp = point.force < last.force * (1 - longest**2)
        return self._turns(point) and (is_too_long or is_sharp) and _is_long(last, point, tolerance)

    def hid_top(self, point: _Point, tolerance: float) -> bool:
        """Whether that step falls so steeply that the top must lie within the one before it."""
        if not (self._turns(point) and self.end - 2 in self.states):
            return False
        before, last = self.points[-2:]
        is_higher = _vertex(before, last, point)[1] > last.force * (1 + (_TOO_FAR * tolerance) ** 2)
        is_rising = before.force > max(x.force for x in self.points[:-2])
        return is_higher and is_rising and _is_long(before, last, tolerance)

    def _turns(self, point: _Point) -> bool:
        return self.best == self.end and point.force < self.points[-1].force


def past_peak(
    loading: Loading,
    force: Callable[[SolidState], float],
    pace: Pace,
    drop: float,
    in_neck: Callable[[Array], float] = np.max,
) -> Peak:
    """Follow `loading` until `force` has fallen from its largest by the share `drop`.

    `in_neck` picks the neck's plastic strain in a step from that of every integration point.
    """
    path, step, rate = _Path(loading.start, force(loading.start)), pace.first, math.inf
    for _ in range(_MOST_STEPS):
        state = path.states[path.end]
        # A step that had to be cut back ends there: the pace has something to learn from it.
        reached = next(follow(loading, state, [min(state.load + step, 1.0)]))
        taken = reached.load - state.load
        flow = float(in_neck(reached.history.plastic_strain - state.history.plastic_strain))
        point = _Point(path.points[-1].progress + taken + flow, reached.load, force(reached))
        is_too_far = flow > _TOO_FAR * pace.plastic_strain and taken > _SHORTEST * reached.load
        if is_too_far or path.hides_top(point, pace.at_top):
            step = taken / _TOO_FAR
            continue
        if path.hid_top(point, pace.at_top):
            step = path.take_back() / _TOO_FAR
            continue
        path.add(reached, point)
        if path.has_fallen(drop) or reached.load >= 1:
            return _peak(path, path.has_fallen(drop), is_located=pace.at_top < math.inf)
        quickening, rate = min(max(flow / taken / rate, 1.0), 2.0), max(flow / taken, 1e-9)
        step = min(
            pace.first + pace.growth * reached.load,
            pace.plastic_strain / (rate * quickening),
            max(pace.approach * path.ahead(), pace.at_top) / (1 + rate * quickening),
            2 * taken,
        )
        step = max(step, _SHORTEST * reached.load)
    raise SolveError(f"the load had no maximum in {_MOST_STEPS} steps")


def _peak(path: _Path, is_passed: bool, is_located: bool) -> Peak:
    (progress, loads, forces), best, states = (
        np.transpose(path.points).copy(),
        path.best,
        path.states,
    )
    if is_located and is_passed and best:
        place, top = _vertex(*path.points[best - 1 : best + 2])
    else:  # the steps may hide a kink
        place, top = parabolic_peak(progress, forces)
    i = best - 1 if place <= progress[best] and best else best
    share = (place - progress[i]) / (progress[i + 1] - progress[i])
    around, beyond = ((states[j], states[j + 1]) for j in (i, path.end - 1))
    return Peak(top, around, share, beyond, np.array([loads, forces]), is_passed)


def _is_long(start: _Point, end: _Point, tolerance: float) -> bool:
    """Whether a step at a sharp top is worth taking again."""
    return end.load - start.load > _SHARP_TOP * tolerance * end.load


def _vertex(first: _Point, middle: _Point, last: _Point) -> tuple[float, float]:
    """The progress and force at the top of a parabola through three points; infinite if none."""
    early, late = (
        (b.force - a.force) / (b.progress - a.progress)
        for a, b in ((first, middle), (middle, last))
    )
    bend = (early - late) / (last.progress - first.progress)
    if bend <= 0:
        return math.inf, math.inf
    offset = (late / bend + last.progress - middle.progress) / 2
    return middle.progress + offset, middle.force + bend * offset**2
