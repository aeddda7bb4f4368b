"""The idealised beams behind Suzuki's hinge solutions.

The pipe is elastic up to its plastic moment and free of axial force. Unlike the hinge solutions,
it rests on real springs, which are only very stiff, and its slopes need not be small.
"""

import math
from collections.abc import Callable

import numpy as np

from weldbench.catalogue.hinge_problems.inputs import (
    AnchoredLeg,
    HingedPipe,
    ShearedPipe,
    Subsidence,
)
from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError
from weldbench.core.ground import Ground
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.newton import last_state
from weldbench.fem.peaks import peak
from weldbench.fem.uniaxial import FibreSection
from weldbench.modelling.outcome import Outcome

_ELEMENTS = 100
_STEPS = 8
_LINK = 1e-4  # length of a hinge, over that of the beam
_STIFF = 1e-3  # the soil's yield displacement, over the displacement that makes a hinge
_FAR = 1e9  # a spring stretched this far, in mm, is a constant load
_YIELDED = 1 - 1e-6


def subside(pipe: Subsidence, level: int) -> Outcome:
    """Load half of a clamped beam: down in the zone, and up beside it."""
    zone = pipe.load_ratio * pipe.bearing
    beside, count = pipe.load_ratio * pipe.half_width, _ELEMENTS // 2 * 2**level
    x = np.r_[
        np.linspace(0, beside, count + 1), beside + np.linspace(0, pipe.half_width, count + 1)[1:]
    ]
    beam = _hinged_at_start(pipe, x, pipe.plastic_moment)
    inside = beam.nodes[1:, 0] > beside
    for elements, load in ((~inside, pipe.bearing), (inside, -zone)):
        pull = np.tile([0.0, math.copysign(_FAR, load)], (len(beam.nodes), 1))
        beam.bury(elements, Ground(0.0, 1e6 * abs(load), 1.0, 1e6 * _FAR), pull)
    beam.hold(-1, rotation=0)

    def moment(state: BeamState, node: int) -> float:
        return abs(beam.section_forces(state, node).moment)

    # Stop just short of collapse, where there is no equilibrium left to find.
    most = 8 * pipe.plastic_moment / pipe.half_width**2 / zone
    first = _when(beam, most, level, lambda s: _at_hinge(s) >= _YIELDED * pipe.plastic_moment)
    last = _when(beam, most, level, lambda s: moment(s, -1) >= 0.9999 * pipe.plastic_moment)
    state = _at(beam, 1.0, level)
    return Outcome(
        {
            "collapse_load": last.load * zone,
            "first_hinge_load": first.load * zone,
            "clamp_moment": moment(state, 0),
            "middle_moment": moment(state, -1),
        }
    )


def shear(pipe: ShearedPipe, level: int) -> Outcome:
    """Move the ground under one half of a straight pipe. The other half is its mirror image."""
    x, most = _stations(pipe, pipe.plastic_moment, level)
    beam = Beam.straight(x, _section(pipe))
    _move_ground(beam, pipe, pipe.plastic_moment)
    beam.hold(0, x=0, y=pipe.ground_displacement / 2)
    hinged, state = _until_span_yields(beam, pipe, most, level), _at(beam, 1.0, level)
    return Outcome(
        {
            "span_moment": _span_moment(beam, state),
            "rotation": math.degrees(beam.motion(state, 0)[2]),
            "hinge_displacement": hinged.load * pipe.ground_displacement,
            "hinge_distance": _place_of_span_moment(beam, hinged),
        }
    )


def anchor(leg: AnchoredLeg, level: int) -> Outcome:
    """Move the ground past a leg that is held at one end, by a hinge of the bend's moment."""
    x, most = _stations(leg, max(leg.bend_moment, leg.plastic_moment), level)
    beam = _hinged_at_start(leg, x, leg.bend_moment)
    # A bend may be stronger than the pipe beside it, which must not hinge in its place.
    beside = (beam.nodes[:-1, 0] >= 0) & (
        beam.nodes[1:, 0] < math.sqrt(leg.bend_moment / leg.bearing)
    )
    beam.assign(beside, _section(leg).elastic())
    _move_ground(beam, leg, min(leg.bend_moment, leg.plastic_moment))
    first = _when(beam, most, level, lambda state: _at_hinge(state) >= _YIELDED * leg.bend_moment)
    second, state = _until_span_yields(beam, leg, most, level), _at(beam, 1.0, level)
    return Outcome(
        {
            "span_moment": _span_moment(beam, state),
            "end_moment": _at_hinge(state),
            "rotation": math.degrees(beam.motion(state, 1)[2]),
            "first_hinge_displacement": first.load * leg.ground_displacement,
            "hinge_displacement": second.load * leg.ground_displacement,
            "hinge_distance": _place_of_span_moment(beam, second),
        }
    )


def _section(pipe: HingedPipe) -> FibreSection:
    return FibreSection.flanges(pipe.plastic_moment, pipe.rigidity, pipe.youngs_modulus * pipe.area)


def _hinged_at_start(pipe: HingedPipe, x: Array, moment: float) -> Beam:
    link = _LINK * x[-1]
    beam = Beam.straight(np.r_[-link, x], _section(pipe))
    beam.assign(
        beam.nodes[:-1, 0] < 0, FibreSection.hinge(moment, link, pipe.youngs_modulus * pipe.area)
    )
    beam.hold(0, x=0, y=0, rotation=0)
    return beam


def _stations(pipe: ShearedPipe, moment: float, level: int) -> tuple[Array, float]:
    """Nodes over a length that outreaches the bending, and a load factor past the last hinge."""
    length = 12 * math.sqrt(moment / pipe.bearing)
    most = 8 * moment**2 / (pipe.rigidity * pipe.bearing) / pipe.ground_displacement
    return np.linspace(0.0, length, _ELEMENTS * 2**level + 1), most


def _move_ground(beam: Beam, pipe: ShearedPipe, moment: float) -> None:
    yield_at = _STIFF * moment**2 / (pipe.rigidity * pipe.bearing)
    motion = np.tile([0.0, pipe.ground_displacement], (len(beam.nodes), 1))
    beam.bury(beam.nodes[:-1, 0] >= 0, Ground(0.0, pipe.bearing, 1.0, yield_at), motion)


def _at(
    beam: Beam, load: float, level: int, until: Callable[[BeamState], bool] = lambda _: False
) -> BeamState:
    steps = load * np.linspace(0.0, 1.0, _STEPS * 2**level + 1)[1:] ** 2
    return last_state(beam, beam.at_rest(), steps.tolist(), until)


def _when(beam: Beam, most: float, level: int, event: Callable[[BeamState], bool]) -> BeamState:
    state = _at(beam, most, level, event)
    if not event(state):
        raise SolveError("a hinge never formed")
    return state


def _until_span_yields(beam: Beam, pipe: HingedPipe, most: float, level: int) -> BeamState:
    limit = _YIELDED * pipe.plastic_moment
    return _when(
        beam, most, level, lambda state: bool(-state.history.resultants[:, 1].min() >= limit)
    )


def _at_hinge(state: BeamState) -> float:
    return float(np.abs(state.history.resultants[:2, 1]).max())


def _span_moment(beam: Beam, state: BeamState) -> float:
    return peak(beam.stations, -state.history.resultants[:, 1])


def _place_of_span_moment(beam: Beam, state: BeamState) -> float:
    """Where the shear changes sign, between the middles of the elements beside the peak."""
    moments = state.history.resultants[:, 1].reshape(-1, 2)
    around = np.argmin(moments.mean(axis=1)) + np.array([-1, 0, 1])
    middles = (beam.nodes[:-1, 0] + beam.nodes[1:, 0]) / 2
    return float(np.interp(0.0, np.diff(moments[around]).ravel(), middles[around]))
