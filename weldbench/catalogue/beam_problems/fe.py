"""The beam problems that have exact solutions."""

import math

import numpy as np

from weldbench.catalogue.beam_problems.inputs import (
    BeamOnSprings,
    ElasticPipe,
    PlasticBending,
    PressurisedTube,
    RolledCantilever,
    StretchedBar,
)
from weldbench.catalogue.shared.pipe import Pipe
from weldbench.catalogue.shared.pipe_wall import wall_curve
from weldbench.core.arrays import Array
from weldbench.core.curves import Polyline
from weldbench.core.ground import Ground
from weldbench.fem.analysis import Body, Hold, Material, Mesh, Stage
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.meshing.structured import brick_mesh
from weldbench.fem.newton import last_state
from weldbench.fem.solid import Loading, Solid
from weldbench.fem.uniaxial import FibreSection
from weldbench.modelling.outcome import Outcome

_NEVER = 1e12  # a strain or a displacement at which to yield
_FIBRES = 24  # at level 0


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
    beam = Beam.straight(
        x, FibreSection.annulus(pipe.diameter, pipe.thickness, curve, _FIBRES * 2**level)
    )
    beam.hold(0, x=0, y=0, rotation=0)
    return beam


def _load(beam: Beam, steps: int) -> BeamState:
    return last_state(beam, beam.at_rest(), np.linspace(0.0, 1.0, steps + 1)[1:].tolist())


# At level 0.
_AROUND = 8
_STEPS = 10


def pressurise(pipe: PressurisedTube, level: int) -> Outcome:
    """The beam's effective force or moment, over the solid's."""
    beam, solid = _as_beam(pipe, level), _as_solid(pipe, level)
    return Outcome({"beam_over_solid": beam / solid})


def _as_beam(pipe: PressurisedTube, level: int) -> float:
    length, operated = pipe.thickness, pipe.operated()
    section = FibreSection.annulus(
        pipe.diameter, pipe.thickness, wall_curve(operated), _FIBRES * 2**level
    )
    beam = Beam.straight(np.array([0.0, length]), section)
    stretch, turn = (x * length for x in pipe.strain_and_curvature)
    beam.hold(0, x=0, y=0, rotation=-turn / 2)
    beam.hold(1, x=stretch, y=0, rotation=turn / 2)
    start = beam.in_operation(operated.locked_in_strain, steps=1)
    loads = np.linspace(0, 1, _STEPS * 2**level + 1)[1:].tolist()
    force, moment = last_state(beam, start, loads).history.resultants[0]
    return float(force if pipe.load == "tension" else moment)


def _as_solid(pipe: PressurisedTube, level: int) -> float:
    mesh, length = _half_ring(pipe, level), pipe.thickness
    strain, stress = pipe.curve.strain, pipe.curve.stress
    plastic = strain - stress / pipe.youngs_modulus
    steel = Material(
        pipe.youngs_modulus, pipe.poisson_ratio, lambda e: np.interp(e, plastic, stress)
    )
    solid = Solid(Body(mesh, "3D", {"wall": steel}))
    supports = Hold("back", 2), Hold("front", 2), Hold("start", 1), Hold("pin", 0)
    pressure = pipe.pressure_factor * pipe.yield_strength * 2 * pipe.thickness / pipe.diameter
    on_bore = pressure * _bore_areas(mesh, pipe.diameter / 2 - pipe.thickness, length)
    pressurising = Stage((*supports, Hold("end", 1)), forces=on_bore)
    pressurised = Loading(solid, pressurising).finish()

    height = mesh.points[mesh.nodes("end"), 0]
    stretch, curvature = pipe.strain_and_curvature
    plane = Hold("end", 1, (stretch + curvature * height) * length)
    straining = Stage((*supports, plane), increments=_STEPS * 2**level, forces=on_bore)
    state = Loading(solid, straining, after=(pressurising, pressurised)).finish()
    pull = 2 * solid.reaction(state, "end")[:, 1]
    if pipe.load == "bending":
        return float(pull @ height)
    return float(pull.sum() - pressure * math.pi * (pipe.diameter / 2 - pipe.thickness) ** 2)


def _half_ring(pipe: PressurisedTube, level: int) -> Mesh:
    """Its axis is y, and it bends in the plane z = 0."""
    outer = pipe.diameter / 2
    mesh = brick_mesh(
        np.linspace(outer - pipe.thickness, outer, 3),
        np.array([0.0, pipe.thickness]),
        np.linspace(0, math.pi, _AROUND * 2**level + 1),
        ["wall"],
    ).mapped(lambda radius, y, angle: (radius * np.cos(angle), y, radius * np.sin(angle)))
    return mesh.marked({"pin": [(0.0, 0.0, outer)]})


def _bore_areas(mesh: Mesh, radius: float, length: float) -> Array:
    """Each node's share of the bore's area, as an outward vector.

    Of a uniform load on an eight-node face, each corner takes -1/12 and each middle node 1/3.
    """
    faces = mesh.edges("inner")
    shares = np.zeros(len(mesh.points))
    np.add.at(shares, faces, np.broadcast_to(np.repeat([-1 / 12, 1 / 3], 4), faces.shape))
    outward = mesh.points * [1, 0, 1] / radius
    return shares[:, None] * outward * math.pi * radius * length / len(faces)
