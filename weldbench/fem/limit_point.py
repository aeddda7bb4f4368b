"""Displacement control up to and past the largest load.

As a neck forms, a tiny extension strains it a great deal. So steps are paced by the local plastic
strain, which also makes the load a smooth function to find the top of.
"""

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
_MOST_STEPS = 5000


class Pace(NamedTuple):
    """Limits on a step."""

    first: float
    """The first step, as a load factor."""
    growth: float
    """Each step may be longer than the first by this share of the load so far."""
    plastic_strain: float
    """The most that any point should flow in a step."""

    def refined(self, factor: float) -> "Pace":
        """With steps that many times shorter."""
        return Pace(*(limit / factor for limit in self))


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
    loading: Loading, force: Callable[[SolidState], float], pace: Pace, drop: float
) -> Peak:
    """Follow `loading` until `force` has fallen from its largest by the share `drop`."""
    progress, loads, forces = [0.0], [0.0], [force(loading.start)]
    before, last, near_top = loading.start, loading.start, {0: loading.start}
    for state in _paced(loading, pace):
        progress.append(progress[-1] + _plastic_increment(last, state) + state.load - last.load)
        loads.append(state.load)
        forces.append(force(state))
        before, last, best = last, state, int(np.argmax(forces))
        near_top[len(forces) - 1] = state
        near_top = {i: kept for i, kept in near_top.items() if abs(i - best) <= 1 or kept is state}
        if is_passed := forces[-1] < (1 - drop) * forces[best] and len(forces) > best + 2:
            break
    place, top = parabolic_peak(np.array(progress), np.array(forces))
    i = best - 1 if place <= progress[best] and best else best
    share = (place - progress[i]) / (progress[i + 1] - progress[i])
    return Peak(
        top,
        (near_top[i], near_top[i + 1]),
        share,
        (before, last),
        np.array([loads, forces]),
        is_passed,
    )


def _paced(loading: Loading, pace: Pace) -> Iterator[SolidState]:
    state, step, rate = loading.start, pace.first, np.inf
    for _ in range(_MOST_STEPS):
        # A step that had to be cut back ends there: the pace has something to learn from it.
        reached = next(follow(loading, state, [min(state.load + step, 1.0)]))
        taken, increment = reached.load - state.load, _plastic_increment(state, reached)
        if increment > _TOO_FAR * pace.plastic_strain and taken > _SHORTEST * reached.load:
            step = taken / _TOO_FAR
            continue
        yield reached
        if reached.load >= 1:
            return
        state = reached
        quickening, rate = np.clip(increment / taken / rate, 1.0, 2.0), max(increment / taken, 1e-9)
        step = min(pace.first + pace.growth * state.load, pace.plastic_strain / (rate * quickening))
        step = max(min(step, 2 * taken), _SHORTEST * state.load)
    raise SolveError(f"the load had no maximum in {_MOST_STEPS} steps")


def _plastic_increment(before: SolidState, after: SolidState) -> float:
    return float(np.max(after.history.plastic_strain - before.history.plastic_strain))
