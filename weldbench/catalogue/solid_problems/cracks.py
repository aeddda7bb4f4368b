"""The problems that check the fracture integrals."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cruciform import fe
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.solid_problems.inputs import CrackedStrip, ToeCorner
from weldbench.core.arrays import Array
from weldbench.fem.analysis import SPLITS_2D, Body, Material, Mesh, Stage
from weldbench.fem.fracture import Ring, spread
from weldbench.fem.meshing.shape import Tip
from weldbench.fem.meshing.shape_mesh import ZONE, Grading
from weldbench.fem.newton import follow
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.modelling.outcome import Outcome, Value
from weldbench.sections.fe.geometry import shape_of
from weldbench.sections.fe.loads import Layout, meshed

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
        found, plain = (fe.intensity(joint, site, level)[0] for site in ("toe", "plain"))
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
    grading = Grading(np.array([[0, 0, x]]), growth=1.0, rosette=0.3, tip_rings=2, notch_rings=0)
    mesh, stage, _ = meshed(Layout.of(section, shape, grading), level)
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
    assert stage.forces is not None
    extensions = [stage.forces.ravel() @ state.displacement for state in states]
    return _Pulled(solid, states[-1], float(np.trapezoid(extensions, [s.load for s in states])))


def _rings(solid: Solid, tip: Tip) -> list[Ring]:
    return [Ring(solid, tip, r * tip.clearance / 2, r * tip.clearance) for r in (0.8, 0.5, 0.3)]
