"""An elastic section converges exponentially as its order rises, whatever is singular in it."""

import math
from pathlib import Path

import numpy as np
import pytest

import weldbench
from tests.sections.drawn import EDGE_CRACK, STRIP, run, wide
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
