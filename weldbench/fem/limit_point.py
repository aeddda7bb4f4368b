"""Displacement control up to and past the largest load.

As a neck forms, a tiny extension strains it a great deal. So steps are paced by the plastic strain
there, which also makes the load a smooth function to find the top of.
"""

import math
from collections.abc import Callable, Iterator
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
    path = [_Point(0.0, 0.0, force(loading.start))]
    before, last, near_top = loading.start, loading.start, {0: loading.start}
    for state, point in _paced(loading, force, pace, in_neck):
        path.append(point)
        progress, loads, forces = np.transpose(path).copy()
        before, last, best = last, state, int(np.argmax(forces))
        near_top[len(forces) - 1] = state
        near_top = {i: kept for i, kept in near_top.items() if abs(i - best) <= 1 or kept is state}
        if is_passed := forces[-1] < (1 - drop) * forces[best] and len(forces) > best + 2:
            break
    if is_passed and best and pace.at_top < math.inf:
        place, top = _vertex(*path[best - 1 : best + 2])
    else:  # the steps may hide a kink
        place, top = parabolic_peak(progress, forces)
    i = best - 1 if place <= progress[best] and best else best
    share = (place - progress[i]) / (progress[i + 1] - progress[i])
    return Peak(
        top,
        (near_top[i], near_top[i + 1]),
        share,
        (before, last),
        np.array([loads, forces]),
        bool(is_passed),
    )


def _paced(
    loading: Loading,
    force: Callable[[SolidState], float],
    pace: Pace,
    in_neck: Callable[[Array], float],
) -> Iterator[tuple[SolidState, _Point]]:
    state, step, rate = loading.start, pace.first, math.inf
    path = [best := _Point(0.0, 0.0, force(state))]
    for _ in range(_MOST_STEPS):
        # A step that had to be cut back ends there: the pace has something to learn from it.
        reached = next(follow(loading, state, [min(state.load + step, 1.0)]))
        taken = reached.load - state.load
        flow = float(in_neck(reached.history.plastic_strain - state.history.plastic_strain))
        point = _Point(path[-1].progress + taken + flow, reached.load, force(reached))
        is_too_far = flow > _TOO_FAR * pace.plastic_strain and taken > _SHORTEST * reached.load
        if is_too_far or (path[-1] is best and _hides_top(best, point, pace.at_top)):
            step = taken / _TOO_FAR
            continue
        yield reached, point
        if reached.load >= 1:
            return
        state = reached
        path.append(point)
        quickening, rate = min(max(flow / taken / rate, 1.0), 2.0), max(flow / taken, 1e-9)
        step = min(pace.first + pace.growth * state.load, pace.plastic_strain / (rate * quickening))
        if point.force > best.force:
            best, ahead = point, (_vertex(*path[-3:])[0] if path[2:] else math.inf) - point.progress
            step = min(step, max(pace.approach * ahead, pace.at_top) / (1 + rate * quickening))
        step = max(min(step, 2 * taken), _SHORTEST * state.load)
    raise SolveError(f"the load had no maximum in {_MOST_STEPS} steps")


def _hides_top(best: _Point, point: _Point, tolerance: float) -> bool:
    """Whether a step goes over the top, and is too long to show where that is.

    Over a round top, the share of the force that is lost is about the square of the progress.
    Where a wall starts to bulge, the top is far sharper, and only shorter steps can find it.
    """
    if point.force >= best.force or point.load - best.load < _SHARP_TOP * tolerance * point.load:
        return False
    longest = _TOO_FAR * tolerance
    return point.progress - best.progress > longest or point.force < best.force * (1 - longest**2)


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
