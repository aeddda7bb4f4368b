"""The beam problems that have exact solutions."""

import math

import numpy as np

from weldbench.catalogue.beam_problems.inputs import (
    BeamOnSprings,
    ElasticPipe,
    PlasticBending,
    RolledCantilever,
    StretchedBar,
)
from weldbench.catalogue.shared.pipe import Pipe
from weldbench.core.curves import Polyline
from weldbench.core.ground import Ground
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.newton import last_state
from weldbench.fem.uniaxial import FibreSection
from weldbench.modelling.outcome import Outcome

_NEVER = 1e12  # a strain or a displacement at which to yield


def stretch(bar: StretchedBar, level: int) -> Outcome:
    """Pull a pipe along its axis."""
    length = 10 * bar.diameter
    beam = _cantilever(bar, bar.curve, length, 2, level)
    beam.hold(-1, x=bar.strain * length, y=0, rotation=0)
    return Outcome({"axial_force": beam.section_forces(_load(beam, 4), -1).tension})


def roll(pipe: RolledCantilever, level: int) -> Outcome:
    """Turn the free end of an elastic cantilever."""
    beam = _cantilever(pipe, _elastic(pipe), pipe.length, 16, level)
    beam.hold(-1, rotation=math.radians(pipe.end_rotation))
    state = _load(beam, math.ceil(pipe.end_rotation / 10))
    x, y = beam.nodes[-1] + beam.motion(state, -1)[:2]
    moment = beam.section_forces(state, 0).moment
    return Outcome({"end_x": float(x), "end_y": float(y), "moment": moment})


def push(pipe: BeamOnSprings, level: int) -> Outcome:
    """Push a long elastic pipe into its springs. Half of it is modelled."""
    modulus = pipe.foundation_modulus
    length = 16 * (4 * pipe.rigidity / modulus) ** 0.25
    beam = _cantilever(pipe, _elastic(pipe), length, 96, level)
    beam.bury(np.full(len(beam.lengths), True), Ground(0.0, modulus * _NEVER, _NEVER, _NEVER))
    beam.hold(0, y=pipe.deflection)
    forces = beam.section_forces(_load(beam, 1), 0)
    return Outcome({"load": 2 * abs(forces.shear), "moment": abs(forces.moment)})


def bend(pipe: PlasticBending, level: int) -> Outcome:
    """Bend a short, perfectly plastic pipe uniformly."""
    stress = np.array([pipe.yield_strength])
    beam = _cantilever(
        pipe, Polyline(stress / pipe.youngs_modulus, stress), pipe.diameter, 1, level
    )
    for node, x in enumerate(beam.nodes[:, 0]):  # a flat moment would leave the curvature free
        beam.hold(node, rotation=2 * pipe.surface_strain * x / pipe.diameter)
    return Outcome({"moment": beam.section_forces(_load(beam, 10), 0).moment})


def _elastic(pipe: ElasticPipe) -> Polyline:
    return Polyline(np.array([_NEVER]), np.array([_NEVER * pipe.youngs_modulus]))


def _cantilever(pipe: Pipe, curve: Polyline, length: float, elements: int, level: int) -> Beam:
    x = np.linspace(0.0, length, elements * 2**level + 1)
    beam = Beam.straight(x, FibreSection.annulus(pipe.diameter, pipe.thickness, curve, level))
    beam.hold(0, x=0, y=0, rotation=0)
    return beam


def _load(beam: Beam, steps: int) -> BeamState:
    return last_state(beam, beam.at_rest(), np.linspace(0.0, 1.0, steps + 1)[1:].tolist())
