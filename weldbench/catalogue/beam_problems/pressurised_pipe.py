"""A pressurised pipe that is stretched and bent, as a beam and as a 3D solid.

Both are in small strain, with the beam's three lines as the solid's flow curve. The solid is one
slice of half the pipe. It is pressurised between fixed ends, and then its far end moves as a plane.
"""

import math

import numpy as np

from weldbench.catalogue.beam_problems.inputs import PressurisedTube
from weldbench.catalogue.shared.pipe_wall import wall_curve
from weldbench.core.arrays import Array
from weldbench.fem.analysis import Body, Hold, Material, Mesh, Stage
from weldbench.fem.beam import Beam
from weldbench.fem.meshing.structured import brick_mesh
from weldbench.fem.newton import last_state
from weldbench.fem.solid import Loading, Solid
from weldbench.fem.uniaxial import FibreSection
from weldbench.modelling.outcome import Outcome

# At level 0.
_AROUND = 8
_STEPS = 10


def solve(pipe: PressurisedTube, level: int) -> Outcome:
    """The beam's effective force or moment, over the solid's."""
    beam, solid = _as_beam(pipe, level), _as_solid(pipe, level)
    return Outcome({"beam_over_solid": beam / solid})


def _as_beam(pipe: PressurisedTube, level: int) -> float:
    length, operated = pipe.thickness, pipe.operated()
    section = FibreSection.annulus(pipe.diameter, pipe.thickness, wall_curve(operated), level)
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
