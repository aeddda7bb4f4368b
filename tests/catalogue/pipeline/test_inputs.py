import math

import pytest

import weldbench
from tests.messages import holds
from weldbench import InputError
from weldbench.catalogue.pipeline.inputs import Pipeline


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"thickness": 400}, ["thickness 400 mm", "305 mm"]),
        ({"diameter": -5}, ["diameter -5 mm", "0 mm"]),
        ({"diameter": math.nan}, ["diameter nan", "finite"]),
        ({"flow_angle": 200}, ["flow_angle 200 deg", "180 deg"]),
        ({"tensile_strength": 400}, ["tensile_strength 400 MPa", "yield_strength"]),
        ({"line_length": 1e5}, ["line_length 100000 mm", "zone_width"]),
        (
            {"profile": "blok"},
            ["profile", "blok", "block", "triangle", "cosine", "step", "table"],
        ),
        ({"grade": "X66"}, ["grade", "x66", "X65"]),
        ({"diamter": 3}, ["diamter", "diameter"]),
    ],
)
def test_an_impossible_input_is_named(pipe, change, named):
    with pytest.raises(InputError) as error:
        weldbench.run("pipeline", **pipe | change)
    assert holds(error.value, *named)


def test_each_required_input_is_reported_when_missing(pipe):
    for name in pipe:
        with pytest.raises(InputError, match=f"missing.* {name}"):
            weldbench.run("pipeline", **{key: x for key, x in pipe.items() if key != name})


@pytest.mark.parametrize("grade", ["X65", "x65", "L450", "API 5L X-65"])
def test_a_grade_fills_in_the_strengths(grade):
    line = {"diameter": 610, "thickness": 9, "ground_displacement": 99, "grade": grade}
    result = weldbench.run("pipeline", fe=False, **line)
    assert (result.inputs["yield_strength"], result.inputs["tensile_strength"]) == (450, 535)
    assert result.warnings == []


@pytest.mark.parametrize(
    ("diameter", "expected"),
    [(323.9, (0.42, 0.204, 27)), (686, (0.33, 0.162, 29.5)), (1200, (0.32, 0.156, 30))],
)
def test_soil_follows_table_4_2(pipe, diameter, expected):
    used = weldbench.run("pipeline", fe=False, **pipe | {"diameter": diameter}).inputs
    found = used["lateral_soil_strength"], used["lateral_soil_strength_moving"]
    assert (*found, used["lateral_yield_displacement"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"ground_displacement": 3}, "ground_displacement 3 mm is implausible"),
        ({"youngs_modulus": 206}, "youngs_modulus 206 MPa is implausible"),
        ({"zone_width": 200}, "zone_width 200 mm is implausible"),
        (
            {"axial_soil_strength": 15, "axial_soil_strength_moving": 0.001},
            "axial_soil_strength 15 MPa is implausible",
        ),
        ({"diameter": 168.3}, "outside the soil table"),
        ({"grade": "X42"}, "448/530"),
        ({"flow_angle": 1.57}, "read as 1.57 degrees"),
    ],
)
def test_a_doubtful_input_draws_one_warning(pipe, change, warning):
    (found,) = Pipeline.parse(pipe | change).warnings()
    assert warning in found


def test_the_soil_table_is_not_mentioned_when_it_is_not_used(pipe):
    soil = {
        "lateral_soil_strength": 0.48,
        "lateral_soil_strength_moving": 0.24,
        "lateral_yield_displacement": 26,
    }
    assert Pipeline.parse(pipe | soil | {"diameter": 168.3}).warnings() == []
