"""The table of a section's results."""

import math
import subprocess
import sys

import pytest

import weldbench
from tests.sections.drawn import EDGE_CRACK, PARIS, SIDE, TOP, model_of, values
from weldbench.sections.fe_side import details
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.results import RESULTS

OWNERS = {"notches": "hole", "hot_spots": "side"}
NAMES = [x.name.format(OWNERS.get(x.needs, 1)) for x in RESULTS]
WHOLE = (EDGE_CRACK | SIDE) | {
    "tractions": [{"along": TOP, "stress": [0, 100]}],
    "holes": [{"centre": [20, 80], "radius": 1}],
    "notches": [{"name": "hole", "near": [21, 80]}],
    "growth": PARIS | {"by": 1},
    "materials": [{"grade": "X65"}],
    "kinematics": "linear",
}


def test_every_result_has_a_value(gmsh):
    assert all(math.isfinite(x) for x in values(WHOLE, *NAMES))


@pytest.mark.parametrize(("name", "result"), list(zip(NAMES, RESULTS, strict=True)), ids=NAMES)
def test_every_result_has_a_method_and_is_refused_without_what_it_needs(name, result):
    assert details(DrawnSection.parse(WHOLE), [name])["Result"]
    lacking = {result.needs, "growth"}
    section = {key: x for key, x in WHOLE.items() if key not in lacking}
    with pytest.raises(weldbench.InputError, match=f"{name}|no supports"):
        weldbench.models(model_of(section, name))


def test_a_place_cannot_pass_its_strength_for_that_of_growth():
    section = WHOLE | {"hot_spots": [SIDE["hot_spots"][0] | {"name": "growth"}]}
    with pytest.raises(weldbench.InputError, match=r"growth\.strength"):
        values(section, "growth.strength")


def test_the_table_loads_none_of_the_fe():
    code = "import sys, weldbench.sections.results; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"numba", "shapely", "weldbench.sections.fe"}.isdisjoint(loaded)
