"""A section in equilibrium in its deflected shape, or the load at which it gives way instead."""

import math
from dataclasses import replace

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import SolveError
from weldbench.fem.acceleration import Trend
from weldbench.fem.analysis import Body, Stage
from weldbench.fem.corotation import Polar
from weldbench.fem.edges import Sides
from weldbench.fem.newton import one_step
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.fem.status import end_step
from weldbench.sections.fe.elastic import Loaded
from weldbench.sections.fe.loads import loads_of
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Pressure

_TOLERANCE = 1e-12  # Newton's
_SHORTEST_STEP = 5e-4  # of the load reached; a load at which it gives way is found to this
_LEAST_LOAD = 1e-6
_JUMP = 2.0  # a step that moves this many times as fast as the last may have snapped through
_SOFTENED, _STIFFENED = 1.5, 0.95  # times the movement of the linear theory
_NEARLY = 0.98  # of the buckling load; the rest of the way takes more steps than all before it


class GivesWayError(SolveError):
    """The section bears only `factor` times its loads."""

    _HOW = "gives way"

    def __init__(self, factor: float, loads: str = "loads") -> None:
        super().__init__(f"the section {self._HOW} at {factor:.3g} times its {loads}")
        self.factor = factor


class BucklingError(GivesWayError):
    """It has no stable shape beyond that."""

    _HOW = "buckles"


def deflected(linear: Loaded, body: Body, step: float) -> Loaded:
    """`body` under all the loads of the elastic solve `linear`, or a BucklingError."""
    factor, loaded = last_stable(linear, body, step)
    if factor < 1:
        raise BucklingError(factor)
    return loaded


def last_stable(linear: Loaded, body: Body, step: float) -> tuple[float, Loaded]:
    """The share of those loads that `body` bears, and `body` then, with all its loads as forces.

    `step` is the longest step of the load.
    """
    solid, stage = Solid(replace(body, second_order=True)), linear.meshed.stage
    loading = Loading(solid, _following(linear.section, stage, body), tolerance=_TOLERANCE)
    moved, buckling = linear.state.displacement, _buckling(loading, linear.solid, linear.state)
    state = replace(loading.start, trend=Trend(_LEAST_LOAD, moved))
    goal = _NEARLY * buckling if buckling < 1 else 1.0
    state = _followed(loading, state, goal, step * goal)
    factor = state.load
    if state.load == goal < 1:
        # One that straightens as it is loaded never has the stresses of the linear solve.
        if np.linalg.norm(state.displacement) < _STIFFENED * goal * np.linalg.norm(moved):
            state = _followed(loading, state, 1.0, step)
            factor = state.load
        else:
            factor = buckling
    return factor, linear.solved_again(solid, replace(stage, forces=loading.applied(state)), state)


def _following(section: DrawnSection, stage: Stage, body: Body) -> Stage:
    """A pressure on a surface turns with it. Those on a crack's two faces cancel."""
    forces, pressures = stage.forces.copy(), dict[str, Values]()
    for name, load in loads_of(section):
        if isinstance(load, Pressure) and not load.crack:
            sides = Sides.of(body.mesh, name)
            pressures[name] = size = load.at(sides.places[..., 0], sides.places[..., 1])
            sides.add_load(forces, size[..., None] * sides.outward, section.is_axisymmetric)
    return Stage(stage.holds, pressures, forces=forces)


def _buckling(loading: Loading, solid: Solid, linear: SolidState) -> float:
    """The share of the loads at which the linear stresses buckle the drawn shape, if they do.

    A crooked strut has a stable shape beyond that load too, but only once it has doubled over.
    """
    gradients = np.zeros_like(linear.history.piola)
    moduli = solid.respond(gradients, loading.start.history, with_tangent=True).tangent
    as_drawn = Polar.of(gradients)

    def is_stable(load: float) -> bool:
        tangent = as_drawn.tangent(load * linear.history.piola, moduli)
        return loading.is_stable(tangent, _LEAST_LOAD * linear.displacement, load)

    low, high = _LEAST_LOAD, 1.0
    if is_stable(high):
        return math.inf
    while high > (1 + _SHORTEST_STEP) * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if is_stable(middle) else (low, middle)
    return low


def _followed(loading: Loading, state: SolidState, last: float, longest: float) -> SolidState:
    """The state at the load `last`, or at the highest before it that is stable."""
    assert state.trend is not None
    step, is_unstable = longest, False
    first = rate = float(np.linalg.norm(state.trend.slope))
    while state.load < last and step > _SHORTEST_STEP * max(state.load, _LEAST_LOAD):
        load = min(state.load + step, last)
        step = load - state.load
        if reached := one_step(loading, state, load):
            moved = float(np.linalg.norm(reached.displacement - state.displacement)) / step
            is_unstable = moved > _JUMP * rate or not loading.is_stable_at(reached, state)
            if not is_unstable:
                state, rate, step = reached, moved, min(2 * step, longest)
                end_step()
                continue
        step /= 2
    if state.load < last and not is_unstable and rate < _SOFTENED * first:
        raise SolveError(f"no equilibrium was found past {state.load:.1%} of the load")
    return state
