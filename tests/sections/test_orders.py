"""An elastic section converges exponentially as its order rises, whatever is singular in it."""

import math
from pathlib import Path

import numpy as np
import pytest

import weldbench
from tests.sections.drawn import EDGE_CRACK, STRIP, TOP, run, values, wide
from weldbench.sections.fe import elastic
from weldbench.sections.fe_side import solution_of
from weldbench.sections.inputs import DrawnSection

pytestmark = pytest.mark.usefixtures("gmsh")

FILLET = next(Path(weldbench.__file__).parent.rglob("fillet.toml"))
# Seeded dimensions, and Kt by scripts/ngsolve_fillet.py at the ninth order.
BY_NGSOLVE = [
    (27.77, 25.86, 15.13, 0.58, 3.977),
    (40.4, 23.73, 11.83, 1.32, 3.12067),
    (29.76, 23.29, 6.55, 1.89, 2.56028),
    (29.56, 9.75, 11.97, 0.31, 4.46161),
    (37.58, 14.12, 15.23, 0.51, 4.14621),
    (15.72, 27.34, 10.29, 1.55, 2.49226),
]


@pytest.mark.parametrize(("thickness", "attachment", "leg", "radius", "kt"), BY_NGSOLVE)
def test_a_fillet_has_ngsolves_stress_within_its_estimate(thickness, attachment, leg, radius, kt):
    found = weldbench.run(
        FILLET, thickness=thickness, attachment=attachment, leg=leg, radius=radius
    )
    assert abs(found.fe["kt"] - kt) <= found.fe_error["kt"] + 1e-5 < 1e-3 * kt
    assert found.fe["kt"] == pytest.approx(kt, rel=1e-4)


def by_level(section, result, count):
    drawn = DrawnSection.parse(section | {"kinematics": "linear"})
    return np.array([solution_of(drawn, level).find(result) for level in range(count)])


@pytest.mark.parametrize("tip", [-1, 0])
def test_each_order_cuts_the_error_of_griffiths_k_several_times(tip):
    found = by_level(wide(5000, cracks=[[[tip, 0], [tip + 2, 0]]]), "tip1.k1", 4)
    errors = np.abs(found / math.sqrt(math.pi) - 1)
    assert np.all(errors[1:] < errors[:-1] / 4)
    assert errors[-1] < 1e-5


STEPPED = [[0, 0], [40, 0], [40, 50], [25, 50], [25, 100], [0, 100]]
TOP_OF_STEP = [{"along": STEPPED[-2:], "stress": [0, 10]}]
MOVED = {"along": [[0, 100], [40, 100]], "move": [0, 0.1]}
SINGULAR = {
    "a kink": (STRIP | {"cracks": [[[-1, 50], [8, 50], [8.5, 53]]]}, "tip1.k2"),
    "a corner": (EDGE_CRACK | {"outline": STEPPED, "tractions": TOP_OF_STEP}, "tip1.k2"),
    "clamped ends": (
        STRIP | {"supports": [{"along": [[0, 0], [40, 0]], "hold": "xy"}, MOVED], "tractions": []},
        "support1.y",
    ),
    "a slider that ends on an edge": (
        STRIP | {"supports": [{"along": [[0, 0], [15, 0]], "hold": "y"}, MOVED], "tractions": []},
        "support1.y",
    ),
}


@pytest.mark.parametrize("name", SINGULAR)
def test_no_infinite_stress_slows_the_convergence(name):
    found = by_level(*SINGULAR[name], 5)
    assert found[3] == pytest.approx(found[4], rel=2e-5)


@pytest.mark.parametrize("seed", range(3))
def test_triangles_and_cores_fill_a_curved_section_exactly(seed):
    radius, x = np.random.default_rng(seed).uniform([1, 12], [6, 25])
    hole = {"holes": [{"centre": [x, 50], "radius": radius}], "cracks": [[[x, 50], [x + 8, 53]]]}
    solid = elastic.linear(DrawnSection.parse(STRIP | hole), 2).solid
    assert solid.kinematics.volumes.sum() == pytest.approx(4000 - math.pi * radius**2, rel=1e-9)


def test_quick_does_not_rest_on_the_second_order():
    """That is 0.5 % off at this hole, and so 1.4 % in its life."""
    hole = {"holes": [{"centre": [0, 0], "radius": 1}], "notches": [{"name": "n", "near": [1, 0]}]}
    assert run(wide(**hole), "n.stress").fe["n_stress"] == pytest.approx(3, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_narrow_patch_of_pressure_is_carried_in_full(seed):
    place, half = np.random.default_rng(seed).uniform([5, 0.02], [35, 2]).round(3)
    patch = {"along": TOP, "pressure": f"1 + ({10 / half} if abs(x - {place}) < {half} else 0)"}
    (force,) = values(STRIP | {"tractions": None, "pressures": [patch]}, "support1.y")
    assert force == pytest.approx(40 + 20, rel=1e-3)


PROFILES = {
    "350 * (1 - (x/10)**2) / (1 + (x/10)**4)": lambda x: 350 * (1 - x**2 / 100) / (1 + x**4 / 1e4),
    "20 + (350 if abs(x - 15) < 3 else 0)": lambda x: 20 + 350 * (np.abs(x - 15) < 3),
}


@pytest.mark.parametrize("half", [19, 45, 300])
@pytest.mark.parametrize("profile", PROFILES)
def test_a_residual_stress_gives_the_k_of_the_weight_function(profile, half):
    """K = √(a/π) times the integral of p (1 + sin t), where x = a sin t (Tada's handbook)."""
    x = half * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 400_001))
    weighted = math.sqrt(half * math.pi) * PROFILES[profile](x) * (1 + x / half)
    plate = wide(1e5, (0, 0), cracks=[[[-half, 0], [half, 0]]], crack_faces="free")
    plate["pressures"] = [{"crack": 1, "pressure": profile, "secondary": True}]
    (found,) = values(plate, "tip2.k1", accuracy="standard")
    assert found == pytest.approx(weighted.mean(), abs=3e-4 * np.abs(weighted).mean())


@pytest.mark.parametrize("closed_to", [0.35, 0.5, 0.6])
def test_a_partly_closed_crack_passes_its_check(closed_to):
    """The open part has a half length b of 2/3 (1 - closed_to), and K = 100 b √(π b)."""
    plate = wide(200, (0, 0), cracks=[[[-1, 0], [1, 0]]], crack_faces="contact")
    plate["pressures"] = [{"crack": 1, "pressure": f"100 * (x - {closed_to})", "secondary": False}]
    half = 2 / 3 * (1 - closed_to)
    exact = 100 * half * math.sqrt(math.pi * half)
    assert values(plate, "tip2.k1") == pytest.approx([exact], rel=0.01)


T_JOINT = {
    "outline": [[0, 0], [100, 0], [100, 10], [15, 10], [5, 20], [5, 40], [0, 40]],
    "tractions": [{"along": [[100, 0], [100, 10]], "stress": [100, 0]}],
    "hot_spots": [{"name": "h", "at": [15, 10], "towards": [100, 10], "thickness": 10}],
    "kinematics": "linear",
}
MIRROR = {"along": [[0, 0], [0, 40]], "hold": "x"}


@pytest.mark.parametrize(
    ("keys", "by_ngsolve"),
    [
        ({"forces": [{"at": [26, 10], "force": [200, 0]}]}, 119.44),
        ({"forces": [{"at": [19.5, 10], "force": [200, 0]}]}, 595.3),
        (
            {"pressures": [{"along": [[18, 10], [28, 10]], "pressure": 50}]}
            | {"supports": [MIRROR, {"along": [[0, 0], [100, 0]], "hold": "y"}]},
            86.29,
        ),
    ],
)
def test_a_hot_spot_beside_a_point_load_or_the_end_of_a_load(keys, by_ngsolve):
    section = T_JOINT | {"supports": [MIRROR, {"at": [0, 0], "hold": "y"}]} | keys
    (found,) = values(section, "h.stress", accuracy="standard")
    assert found == pytest.approx(by_ngsolve, rel=0.003)


@pytest.mark.parametrize("length", [2000, 5000])
def test_a_slender_cantilever_is_no_mechanism(length):
    corners = [[0, 0], [length, 0], [length, 4], [0, 4]]
    spot = {"name": "h", "at": [10, 4], "towards": [20, 4], "thickness": 4}
    strip = {"outline": corners, "supports": [{"along": corners[::3], "hold": "xy"}]}
    strip |= {"forces": [{"along": corners[1:3], "force": [0, -0.01]}], "hot_spots": [spot]}
    found = values(strip | {"kinematics": "linear"}, "h.stress", accuracy="standard")
    assert found == pytest.approx([0.01 * (length - 10) / (4**2 / 6)], rel=1e-3)
