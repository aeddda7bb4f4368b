import numpy as np
import pytest

import weldbench
from tests.core.machine import MODULUS, known_steel, record

CURVE = "Nominal strain [%],Nominal stress [MPa]\n0,0\n0.2174757,448\n4.7174757,530\n9,400\n"
PIPE = {"diameter": 610, "thickness": 13.6}


def test_a_file_of_the_three_lines_gives_opensees_s_strain(write):
    result = weldbench.run(
        "pipeline", **PIPE, ground_displacement=3000, curve=write("c.csv", CURVE)
    )
    assert result.fe["tensile_strain"] == pytest.approx(0.0165801, rel=0.005)
    assert result.inputs["tensile_strength"] == 530
    assert weldbench.run("pipeline", **result.inputs).fe == result.fe


def test_the_curve_replaces_the_built_in_one_in_the_fe(pipe):
    curve = {"curve_strain": [0.00217, 0.02, 0.06], "curve_stress": "448, 448, 530"}
    result = weldbench.run("pipeline", **pipe, **curve, curve_measure="nominal")
    assert result.fe["tensile_strain"] > 1.1 * 0.0165801  # a plateau localises the bending


def test_the_curve_gives_a_welds_strain_capacity(write):
    write("c.csv", CURVE)
    path = write("w.toml", 'curve = "c.csv"\nhaz_width_ratio = 0.6\nhaz_strength_ratio = 0.8')
    (result,) = weldbench.run_cases("girth-weld", path, inputs=PIPE, fe=False)
    expected = 0.002174757 + 0.045 * (result.formula["joint_strength"] - 448) / 82
    assert result.formula["strain_capacity"] == pytest.approx(expected)


JOINT = {"haz_width_ratio": 0.6, "haz_strength_ratio": 0.8, "thickness": 13.6}


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("girth-weld", JOINT | {"diameter": 610, "pressure": 8}),
        ("flat-bar", JOINT | {"width": 40}),
        ("toughness", {"charpy_energy": 200, "plastic_strain_history": [0.004, -0.004]}),
    ],
)
def test_a_formula_that_reads_the_curve_takes_its_strengths_too(write, model, inputs):
    curve = write("c.csv", CURVE)
    alone, graded = (
        weldbench.run(model, **inputs, **grade, curve=curve, fe=False).formula
        for grade in ({}, {"grade": "X80"})
    )
    assert graded == alone != {}


def test_the_curve_sets_the_hardening_strain_unless_it_is_given(write, pipe):
    curve = write("c.csv", CURVE.replace("4.7174757", "8.2174757"))
    for given, expected in (({}, 0.08), ({"hardening_strain": 0.03}, 0.03)):
        result = weldbench.run("pipeline", **pipe, **given, curve=curve, fe=False)
        assert result.inputs["hardening_strain"] == pytest.approx(expected, rel=1e-3)


def test_a_curve_that_stops_short_draws_a_warning(write, pipe):
    curve = write("c.csv", CURVE.replace("9,400\n", ""))
    assert "still hardening" in weldbench.run("pipeline", **pipe, curve=curve, fe=False).warnings[0]


def test_strengths_that_contradict_the_curve_draw_a_warning(write, pipe):
    result = weldbench.run(
        "pipeline", **pipe | {"yield_strength": 400}, curve=write("c.csv", CURVE), fe=False
    )
    assert all(x in result.warnings[0] for x in ("yield_strength", "400", "451.7"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("strain,stress\n0.1,400\n", "c.csv, header: .*pair of columns"),
        ("true_strain,true_stress\n0.002,400\n0.1,x\n", "c.csv, row 3: true_stress 'x'"),
        (
            "nominal_strain,nominal_stress\n0.002,60\n0.1,78\n",
            "c.csv: nominal_stress 78 has no unit",
        ),
        ("test 7\ntrue_strain,true_stress\n\n0,400\n0.1,500\n", "c.csv, row 4: .* total strain"),
        ("true_strain,true_stress\n0.002,400\n0,1,500\n", "c.csv, row 3: it has 3 cells"),
    ],
)
def test_a_bad_curve_file_is_refused_by_row(write, pipe, text, message):
    with pytest.raises(weldbench.InputError, match=message):
        weldbench.run("pipeline", **pipe, curve=write("c.csv", text))


def test_a_curve_must_say_whether_it_is_nominal_or_true(pipe):
    with pytest.raises(weldbench.InputError, match="curve_measure"):
        weldbench.run("pipeline", **pipe, curve_strain=[0.002, 0.1], curve_stress=[400, 500])


def test_a_raw_record_gives_the_weld_the_capacity_of_its_steel(write):
    random = np.random.default_rng(4)
    steel = known_steel(random)
    clean = steel.plastic + steel.stress / MODULUS, steel.stress
    capacities = []
    for strain, stress in (record(steel, random), clean):
        rows = (
            f"{i};{100 * x:.5f};{y:.2f}"
            for i, (x, y) in enumerate(zip(strain, stress, strict=True))
        )
        text = "Specimen 4\ntime;nominal strain;nominal stress\n(s);(%);(MPa)\n" + "\n".join(rows)
        curve = write("c.csv", text.replace(".", ","))
        result = weldbench.run("girth-weld", **JOINT, diameter=610, curve=curve, fe=False)
        capacities.append(result.formula["strain_capacity"])
    assert capacities[0] == pytest.approx(capacities[1], rel=0.04)
