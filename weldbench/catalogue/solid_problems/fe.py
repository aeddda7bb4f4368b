"""The solid problems that have known answers."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cruciform.fe import intensity
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.elbow import fe as elbow
from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.solid_problems.inputs import (
    CrackedStrip,
    ElasticSolid,
    EllipticMembrane,
    LongBend,
    ManufacturedCube,
    ManufacturedSquare,
    StretchedCylinder,
    ThickCylinder,
    ToeCorner,
)
from weldbench.core.arrays import Array
from weldbench.fem.analysis import SPLITS_2D, Body, Hold, Material, Mesh, Stage
from weldbench.fem.fracture import Ring, spread
from weldbench.fem.meshing.grading import growing_steps
from weldbench.fem.meshing.shape import Tip
from weldbench.fem.meshing.shape_mesh import Grading
from weldbench.fem.meshing.structured import brick_mesh, grid_mesh
from weldbench.fem.meshing.tiling import ZONE
from weldbench.fem.newton import follow, last_state
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.modelling.outcome import Outcome, Value
from weldbench.sections.fe.geometry import shape_of
from weldbench.sections.fe.loads import Layout, meshed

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
        solid = elbow.quarter(case, level, _material(bend)["all"])
        turned = Loading(solid, elbow.turning(case, 1)).linear()
        compliances.append(1 / elbow.moment(case, solid, turned))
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
    x, y = (np.linspace(0, 1, count * 2**level + 1) for count in (across, along))
    return grid_mesh((x, y), ["all"] * (len(y) - 1))


def _quarter(
    inner: tuple[float, float], outer: tuple[float, float], across: int, level: int
) -> Mesh:
    """Between two ellipses, given by their semi-axes, from the x axis to the y axis."""

    def bend(share: Array, turn: Array) -> tuple[Array, Array]:
        a, b = (near + share * (far - near) for near, far in zip(inner, outer, strict=True))
        return a * np.cos(np.pi / 2 * turn), b * np.sin(np.pi / 2 * turn)

    return _unit_square(across, 2 * across, level).mapped(bend)


_GROWTH = 0.01  # of the crack, either way, for the slope of the energy
_STEPS = 8


class _Pulled(NamedTuple):
    solid: Solid
    state: SolidState
    complementary_work: float


def strip(problem: CrackedStrip, level: int) -> Outcome:
    """J of a quarter, against the energy that it releases and against the whole strip."""
    mesh, stage, tip = _strip(problem, level, whole=False)
    solid, state, _ = _pull(problem, mesh, stage, level)
    rings = _rings(solid, tip)
    j = np.array([ring.j_integral(state) for ring in rings])

    half, place = problem.width / 2, tip.position[0]
    growth = _GROWTH * tip.clearance

    def work(change: float) -> float:
        """The tip slides along its plane, and the loaded end stays as it is."""
        x, y = mesh.points.T
        slide = np.sin(np.pi * x / half) / math.sin(math.pi * place / half)
        moved = x - change * slide * np.cos(np.pi / 2 * y / y.max()) ** 2
        grown = replace(mesh, points=np.column_stack([moved, y]))
        return _pull(problem, grown, stage, level).complementary_work

    release = (work(growth) - work(-growth)) / growth  # both halves, over twice the growth
    whole_mesh, whole_stage, whole_tip = _strip(problem, level, whole=True)
    whole = _pull(problem, whole_mesh, whole_stage, level)
    values: dict[str, Value] = {
        "j_integral": float(j[0]),
        "j_over_energy_release": float(j[0] / release),
        "quarter_over_whole": float(
            j[0] / _rings(whole.solid, whole_tip)[0].j_integral(whole.state)
        ),
        "ring_spread": spread(j),
    }
    if not problem.yield_strength:
        k_squared = sum(k**2 for k in rings[0].intensities(state))
        modulus = solid.body.materials[ZONE].plane_modulus
        values["j_over_k_squared"] = float(j[0] * modulus / k_squared)
    return Outcome(values)


def corner(toe: ToeCorner, level: int) -> Outcome:
    """Solve a cruciform's toe with two lengths of crack."""

    def k1_ratio(length: float) -> float:
        leg = 9 * math.tan(math.radians(toe.flank_angle))
        shape = {"leg_across": leg, "height": 70.0, "root_half_length": 0.0}
        joint = Cruciform.parse(shape | {"crack_site": "toe", "crack_length": length})
        found, plain = (intensity(joint, site, level)[0] for site in ("toe", "plain"))
        return found.k1 / plain.k1

    ratio = k1_ratio(toe.crack_length) / k1_ratio(toe.crack_length / 3)
    return Outcome({"exponent": math.log(ratio, 3)})


def _strip(problem: CrackedStrip, level: int, whole: bool) -> tuple[Mesh, Stage, Tip]:
    x, y = problem.width / 2, 1.5 * problem.width
    inner, pull = x * (1 - problem.depth_ratio), problem.stress
    left, bottom = (-x, -y) if whole else (0.0, 0.0)
    outline = [(left, bottom), (x, bottom), (x, y), (left, y)]
    section = CrackedSection.parse(
        {
            "outline": outline,
            "cracks": [[(inner, 0), (x, 0)], [(-inner, 0), (-x, 0)]][: 1 + whole],
            "supports": [
                {"along": outline[:2], "hold": "y"},
                {"at": (0, -y), "hold": "x"} if whole else {"along": outline[::3], "hold": "x"},
            ],
            "tractions": [{"along": outline[2:], "stress": (0, pull)}],
        }
    )
    shape = shape_of(section)
    grading = Grading(across_walls=None, growth=1.0, rosette=0.3, tip_rings=2, notch_rings=0)
    mesh, stage, _ = meshed(section, Layout.of(section, shape, grading, [(0, 0, x)]), level)
    return mesh, stage, shape.tips[0]


def _pull(problem: CrackedStrip, mesh: Mesh, stage: Stage, level: int) -> _Pulled:
    strength, modulus = problem.yield_strength or 0.0, problem.youngs_modulus

    def flow_stress(plastic_strain: Array) -> Array:
        return np.asarray(strength * (1 + plastic_strain * modulus / strength) ** 0.2)

    steel = Material(modulus, problem.poisson_ratio, flow_stress if strength else None)
    finite = problem.kinematics == "finite"
    solid = Solid(Body(mesh, "plane strain", {ZONE: steel}, finite, full_integration=not strength))
    loading, steps = Loading(solid, stage), _STEPS * SPLITS_2D[level] if strength else 1
    states = [loading.start, *follow(loading, loading.start, np.linspace(0, 1, steps + 1)[1:])]
    extensions = [stage.forces.ravel() @ state.displacement for state in states]
    return _Pulled(solid, states[-1], float(np.trapezoid(extensions, [s.load for s in states])))


def _rings(solid: Solid, tip: Tip) -> list[Ring]:
    return [Ring(solid, tip, r * tip.clearance / 2, r * tip.clearance) for r in (0.8, 0.5, 0.3)]
