"""The solid problems that have known answers."""

from dataclasses import replace
from typing import Any

import numpy as np

from weldbench.catalogue.elbow import fe
from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.solid_problems.inputs import (
    ElasticSolid,
    EllipticMembrane,
    LongBend,
    ManufacturedCube,
    ManufacturedSquare,
    StretchedCylinder,
    ThickCylinder,
)
from weldbench.core.arrays import Array
from weldbench.fem.analysis import Body, Hold, Material, Mesh, Stage
from weldbench.fem.meshing.grading import growing_steps
from weldbench.fem.meshing.structured import Block, brick_mesh, strip_mesh
from weldbench.fem.newton import last_state
from weldbench.fem.solid import Loading, Solid
from weldbench.modelling.outcome import Outcome

_QUARTER_SUPPORTS = Hold("start", 1), Hold("end", 0)


def membrane(plate: EllipticMembrane, level: int) -> Outcome:
    """Pull on the outer edge, and read the hoop stress at the end of the hole's long axis."""
    mesh = _quarter((2000, 1000), (3250, 2750), 16, level)
    solid = Solid(Body(mesh, "plane stress", _material(plate)))
    state = Loading(solid, Stage(_QUARTER_SUPPORTS, {"outer": -plate.tension})).linear()
    (corner,) = np.intersect1d(mesh.nodes("start"), mesh.nodes("inner"))
    return Outcome({"hoop_stress": float(solid.fields(state)["stress"][corner, 4])})


def manufactured(square: ManufacturedSquare, level: int) -> Outcome:
    """Apply the body force under which both displacements are sin(pi x) sin(pi y)."""

    def distort(x: Array, y: Array) -> tuple[Array, Array]:
        return x + 0.1 * np.sin(np.pi * x) * (1 - 2 * y), y + 0.1 * np.sin(np.pi * y) * x

    mesh = _unit_square(8, 8, level).mapped(distort)
    return _recover_sines(Body(mesh, "plane strain", _material(square)))


def manufactured_cube(cube: ManufacturedCube, level: int) -> Outcome:
    """The error of a manufactured solution in three dimensions."""

    def distort(x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        pairs = (x, 1 - 2 * y), (y, z), (z, x * y)
        return tuple(own + 0.1 * np.sin(np.pi * own) * other for own, other in pairs)

    stations = np.linspace(0, 1, 2 * 2**level + 1)
    mesh = brick_mesh(stations, stations, stations, ["all"] * (len(stations) - 1))
    return _recover_sines(Body(mesh.mapped(distort), "3D", _material(cube)))


def _recover_sines(body: Body) -> Outcome:
    solid, mesh, steel = Solid(body), body.mesh, body.materials["all"]
    shapes, volumes, axes = solid.kinematics.shapes, solid.kinematics.volumes, mesh.points.shape[1]
    angles = np.pi * shapes @ mesh.points[mesh.cells]
    exact, cotangents = np.sin(angles).prod(axis=-1, keepdims=True), 1 / np.tan(angles)
    shear = steel.youngs_modulus / (2 + 2 * steel.poisson_ratio)
    coupling = shear / (1 - 2 * steel.poisson_ratio)  # the sum of Lame's moduli
    others = cotangents.sum(axis=-1, keepdims=True) - cotangents
    force = np.pi**2 * exact * (axes * shear + coupling * (1 - cotangents * others))
    nodal = np.zeros_like(mesh.points)
    np.add.at(nodal, mesh.cells, shapes.T @ (force * volumes[..., None]))
    holds = tuple(Hold(side, axis) for side in mesh.boundaries for axis in range(axes))
    state = Loading(solid, Stage(holds, forces=nodal)).linear()
    error = shapes @ state.displacement.reshape(-1, axes)[mesh.cells] - exact
    return Outcome({"displacement_error": float(np.sqrt(np.sum(volumes[..., None] * error**2)))})


def long_bend(bend: LongBend, level: int) -> Outcome:
    """Two of the `elbow` model's bends differ by a length that is far from their ends."""
    wall = bend.pipe_factor / bend.slenderness  # of a pipe of unit mean radius
    pipe = {"diameter": 2 + wall, "thickness": wall, "bend_radius": bend.slenderness}
    compliances, angles = [], (90.0, 180.0)
    for angle in angles:
        case = Elbow.model_construct(None, **pipe, bend_angle=angle, process="mandrel")
        solid = fe.quarter(case, level, _material(bend)["all"])
        turned = Loading(solid, fe.turning(case, 1)).linear()
        compliances.append(1 / fe.moment(case, solid, turned))
    straight = bend.slenderness * (angles[1] - angles[0]) / bend.youngs_modulus / case.second_moment
    return Outcome({"flexibility": (compliances[1] - compliances[0]) / straight})


def collapse(tube: ThickCylinder, level: int) -> Outcome:
    """Push out the bore of a quarter, in small strain. An element that locks finds no limit."""
    inner, outer = tube.inner_radius, tube.inner_radius + tube.wall
    mesh = _quarter((inner, inner), (outer, outer), 2, level)
    solid = Solid(Body(mesh, "plane strain", _material(tube, tube.yield_strength)))
    outward = mesh.points[mesh.nodes("inner")] / inner
    pushes = (Hold("inner", axis, tube.expansion * outward[:, axis]) for axis in (0, 1))
    state = Loading(solid, Stage((*_QUARTER_SUPPORTS, *pushes), increments=10)).finish()
    force = np.sum(solid.reaction(state, "inner") * outward)
    return Outcome({"pressure": float(force / (np.pi / 2 * inner))})


def expand(tube: StretchedCylinder, level: int) -> Outcome:
    """Push out the bore of one axisymmetric ring, in finite strain."""
    inner, height = tube.inner_radius, tube.wall / 4
    mesh = _unit_square(4, 1, level).mapped(lambda x, y: (inner + tube.wall * x, height * y))
    body = Body(mesh, "axisymmetric", _material(tube, tube.yield_strength))
    solid = Solid(replace(body, finite_strain=True))
    loading = Loading(
        solid, Stage((Hold("start", 1), Hold("end", 1), Hold("inner", 0, tube.expansion)))
    )
    reach = tube.expansion / inner * tube.youngs_modulus / tube.yield_strength
    state = last_state(loading, loading.start, growing_steps(reach, 2**level))
    force = solid.reaction(state, "inner")[:, 0].sum()
    return Outcome({"pressure": float(force / (2 * np.pi * (inner + tube.expansion) * height))})


def _material(solid: ElasticSolid, yield_strength: float | None = None) -> dict[str, Material]:
    def level(plastic_strain: Array) -> Any:
        return yield_strength

    return {
        "all": Material(
            solid.youngs_modulus, solid.poisson_ratio, level if yield_strength else None
        )
    }


def _unit_square(across: int, along: int, level: int) -> Mesh:
    return strip_mesh((0, 1), [(0, 0), (1, 1)], [Block("all", along)], across, 2**level)


def _quarter(
    inner: tuple[float, float], outer: tuple[float, float], across: int, level: int
) -> Mesh:
    """Between two ellipses, given by their semi-axes, from the x axis to the y axis."""

    def bend(share: Array, turn: Array) -> tuple[Array, Array]:
        a, b = (near + share * (far - near) for near, far in zip(inner, outer, strict=True))
        return a * np.cos(np.pi / 2 * turn), b * np.sin(np.pi / 2 * turn)

    return _unit_square(across, 2 * across, level).mapped(bend)
