import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

import weldbench
from tests.catalogue.first_cases import CHECK_PROBLEMS, first_cases
from tests.messages import holds
from weldbench.catalogue.registry import MODELS
from weldbench.modelling import Outcome

WELD = {"thickness": 11.9, "grade": "X52", "heat_input": "25 kJ/cm"}
BEND = {"diameter": 609.6, "thickness": 15.2, "grade": "X60", "bend_radius": "72 in"}
CASES = {
    "pipeline": {"diameter": 610, "thickness": 13.6, "grade": "X65", "ground_displacement": "3 m"},
    "pipe-bend": BEND | {"half_angle": 45, "flow_direction": 180, "ground_displacement": "2 m"},
    "elbow": BEND,
    "girth-weld": WELD | {"diameter": 323.9, "pressure_factor": 0.4},
    "flat-bar": WELD | {"width": 40},
    "liquefaction-check": WELD | {"diameter": 323.9, "pressure": 10, "ground_displacement": "3 m"},
    "cruciform": {"crack_site": "root"},
    "cracked-section": {"k1": 2.2, "k2": -0.3, "reference_k": 0.63},
    "lap-joint": {"crack_depth": 1, "settlement": 10},
    "lap-joint-life": {"crack_depth": 0.5, "settlement": 10},
    "toughness": {"grade": "B", "charpy_energy": 200, "plastic_strain_history": "0,0.004,-0.004"},
}
CASES |= first_cases(MODELS.keys() - CHECK_PROBLEMS - CASES.keys())
each_model = pytest.mark.parametrize("name", CASES)


def run(name, **changes):
    return weldbench.run(name, fe=False, **CASES[name] | changes)


@each_model
def test_a_model_answers_in_every_form(cli, tmp_path, gmsh_for, name):
    gmsh_for(name)
    status, out, _ = cli("run", name, "--out", tmp_path, "--accuracy", "quick", **CASES[name])
    (entry,) = json.loads((tmp_path / "results.json").read_text())["results"]
    assert (status, entry["failure"]) == (0, None)
    assert MODELS[name].quantities[0].name in entry["formula"]
    for quantity in map(MODELS[name].quantity, entry["formula"]):
        assert quantity.name.removeprefix(f"{quantity.display.table}_") in out
    assert bool(entry["fe"]) == (MODELS[name].fe is not None and name != "cracked-section")


@each_model
def test_the_echoed_inputs_give_the_same_result(name):
    first = run(name)
    assert MODELS[name].quantities[0].name in first.formula
    again = weldbench.run(name, fe=False, **first.inputs).formula
    assert again == {key: pytest.approx(value) for key, value in first.formula.items()}


@each_model
def test_any_number_gives_finite_results_or_an_input_error(name):
    specs = MODELS[name].inputs.specs()
    keys = [key for key, spec in specs.items() if spec.unit is not None and not spec.is_nested]
    results = [
        weldbench.run_cases(name, inputs=CASES[name] | {key: value}, fe=False)[0]
        for key in keys
        for value in (-1, 0, 1e-300, 1e-6, 0.97, 206, 1e9, 1e300)
    ]
    assert {result.error_kind for result in results} == {None, "input"}
    assert sum(bool(result.formula) for result in results) > len(results) / 6
    assert "NaN" not in json.dumps([result.to_dict() for result in results], allow_nan=False)


@pytest.mark.parametrize(
    ("name", "changes", "warning"),
    [
        ("girth-weld", {"heat_input": 25}, "heat_input 25 J/mm is implausible"),
        ("girth-weld", {"youngs_modulus": 206}, "implausible"),
        ("girth-weld", {"weld_strength_ratio": 0.9}, "weld metal"),
        ("girth-weld", {"pressure_factor": 0.8}, "pressure_factor 0.8 is outside"),
        ("girth-weld", {"weld_strength_ratio": 1.9}, "upper branch of eq. 3.12"),
        ("flat-bar", {"width": 5}, "width/thickness"),
        ("liquefaction-check", {"thickness": 11}, "thickness under 11.9"),
        (
            "liquefaction-check",
            {"haz_width_ratio": 1.5, "pressure": 20},
            "no weld_strength_ratio up to 3",
        ),
        ("liquefaction-check", {"flow_angle": 30}, "flow_angle has no effect"),
        ("liquefaction-check", {"profile": "step", "axial_zone_width": 1e5}, "a step has no zone"),
        ("liquefaction-check", {}, "strain_demand has no pressure"),
        ("liquefaction-check", {"line_length": "600 m"}, "the formula leaves out line_length"),
        (
            "pipeline",
            {"axial_soil_strength": "45 kPa"},
            "axial_soil_strength_moving keeps its default",
        ),
        (
            "pipeline",
            {"lateral_soil_strength": 0.4},
            "lateral_soil_strength_moving keeps its default",
        ),
        ("pipeline", {"profile": "step", "flow_angle": 0, "line_length": "100 m"}, "no anchors"),
        (
            "pipeline",
            {"grade": "X42", "thickness": 20, "ground_displacement": "6 m"},
            "past its peak",
        ),
        ("girth-weld", {"grade": "X80"}, "yield_strength 555 MPa is outside"),
        ("girth-weld", {"yield_strength": 430}, "yield_strength/tensile_strength 0.93"),
        ("girth-weld", {"diameter": 914.4}, "diameter/thickness 76.8"),
        ("girth-weld", {"haz_width_ratio": 0.3}, "heat_input has no effect"),
        *((name, {"grade": "X100"}, "strength") for name in CASES if "grade" in CASES[name]),
        ("pipe-bend", {"flow_direction": 91}, "flow_direction 91 deg is outside"),
        ("pipe-bend", {"flow_direction": -60}, "flow_direction -60 deg is outside"),
        ("pipe-bend", {"flow_direction": 200}, "one_hinge_bend_rotation leaves out flow_direction"),
        ("cracked-section", {"k1": 0.2, "k2": 0}, "rates above its reference"),
        ("elbow", {"bend_radius": 6000}, "bend_radius/diameter"),
        ("pipe-bend", {"bend_radius": 6000}, "for bend_moment, bend_radius/diameter"),
        ("pipe-bend", {"ground_displacement": "9 m"}, "has run out"),
        ("cruciform", {"crack_site": "root", "load": "bending"}, "no published formula"),
        ("cruciform", {"crack_site": "toe"}, "root_half_length 4.5 mm is outside"),
        ("lap-joint", {"crack_depth": 3}, "crack_depth 3 mm is outside"),
        ("lap-joint", {"thickness": 9}, "no published formula"),
        ("lap-joint-life", {}, "88%.*2.5 mm"),
    ],
)
def test_a_model_warns(name, changes, warning):
    assert any(re.search(warning, text) for text in run(name, **changes).warnings)


@pytest.mark.parametrize("name", ["pipeline", "girth-weld", "toughness"])
def test_a_case_of_the_source_draws_no_warning(name):
    assert run(name).warnings == []


@pytest.mark.parametrize("name", ["pipe-bend", "elbow"])
def test_a_bend_of_the_source_is_warned_only_that_table_3_needs_pressure(name):
    (warning,) = run(name).warnings
    assert holds(warning, "table 3", "hoop stress")


@pytest.mark.parametrize(
    ("written", "strengths"),
    [
        *((x, (450, 535)) for x in ("X65M", "x65q", "L450M", "L450ME", "API 5L X-65MS PSL2")),
        ("Gr. B", (245, 415)),
        ("BN", (245, 415)),
        ("X90", (625, 695)),
        ("X100M", (690, 760)),
        ("L830", (830, 915)),
    ],
)
def test_a_grade_is_read_as_a_mill_certificate_writes_it(written, strengths):
    used = run("pipeline", grade=written).inputs
    assert (used["yield_strength"], used["tensile_strength"]) == strengths


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("pipeline", {"grade": "X650"}, "unknown grade"),
        ("pipeline", {"grade": "X65Z"}, "did you mean X65"),
        ("girth-weld", {"pressure": 1}, "give only one"),
        ("girth-weld", {"pressure_factor": 2}, "bursts the pipe"),
        ("girth-weld", {"heat_input": None}, "haz_strength_ratio, or heat_input"),
        ("elbow", {"thickness": 1, "direction": "opening"}, "no positive moment"),
        ("pipe-bend", {"anchor_distance": 2000}, "tangent length"),
        ("cruciform", {"root_half_length": 14}, "must be less than leg_across"),
        ("lap-joint", {"load_travel": 3}, "either settlement or load_travel"),
        ("lap-joint-life", {"final_depth_ratio": 0.9}, "positive J only"),
        ("toughness", {"plastic_strain_history": "0,0,004"}, "decimal commas"),
        ("toughness", {"plastic_strain_history": "0,2,-2"}, "per cent"),
    ],
)
def test_a_model_refuses(name, changes, message):
    with pytest.raises(weldbench.InputError, match=message):
        run(name, **changes)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("elbow", {"thickness": 1, "direction": "opening"}),
        ("lap-joint", {"crack_depth": 3.6}),
        ("lap-joint-life", {"final_depth_ratio": 0.9}),
    ],
)
def test_a_case_that_only_the_formula_refuses_still_gets_its_fe(monkeypatch, name, changes):
    with pytest.raises(weldbench.InputError):
        run(name, **changes)
    answer = {MODELS[name].quantities[0].name: 2.0}
    fe = replace(MODELS[name].fe, solve=lambda *_: Outcome(answer))
    monkeypatch.setitem(MODELS, name, replace(MODELS[name], fe=fe))
    result = weldbench.run(name, accuracy="quick", cache=False, **CASES[name] | changes)
    assert (result.formula, result.fe) == ({}, answer)
    assert any(text.startswith("the formula has no answer") for text in result.warnings)


def test_the_required_overmatch_is_just_enough():
    required = run("liquefaction-check").formula["required_weld_strength_ratio"]
    ratios = (required - 1e-4, required)
    assert [run("liquefaction-check", weld_strength_ratio=x).formula["passes"] for x in ratios] == [
        False,
        True,
    ]


@pytest.mark.parametrize(("flow", "direction"), [(20, "closing"), (-170, "opening")])
def test_a_bends_moment_comes_from_the_elbow_formula(flow, direction):
    moment = run("pipe-bend", flow_direction=flow).inputs["bend_moment"]
    assert moment == run("elbow", direction=direction).formula["max_moment"]


def test_the_cosine_correction_is_the_three_hinges_at_a_shorter_displacement():
    corrected = run("pipe-bend", half_angle=60).formula["corrected_bend_rotation"]
    halved = run("pipe-bend", half_angle=60, ground_displacement="1 m").formula
    assert corrected == pytest.approx(halved["bend_rotation"])
    assert "corrected_bend_rotation" not in run("pipe-bend", flow_direction=0).formula


def test_a_shallow_crack_in_bending_has_the_k_of_a_half_plane():
    k = run("cruciform", crack_site="plain", load="bending", crack_length=1e-4).formula["k1"]
    assert k == pytest.approx(1.1215 * (3.14159 * 1e-4) ** 0.5, rel=1e-3)


def test_charpy_energy_worked_by_hand():
    curve = {"curve_strain": [0.001, 0.252], "curve_stress": [200, 400], "curve_measure": "nominal"}
    steel = {"youngs_modulus": 2e5, "yield_strength": 200, "tensile_strength": 400, "exponent": 1}
    proof = 200 + 200 * 0.002 / 0.25
    # True stress runs from 200.2 to 500.8 over a true plastic strain of ln 1.25; we use ln 1.1.
    stress = 200.2 + 300.6 * 0.0953102 / 0.2231436
    formula = run("toughness", **curve, **steel, grade=None, plastic_strain_history=0.1).formula
    assert formula["charpy_energy"] == pytest.approx(200 * (1 - (stress - proof) / (500.8 - proof)))
    assert (
        formula["charpy_energy_lower"] < formula["charpy_energy"] < formula["charpy_energy_upper"]
    )
    assert formula["meets_guide"] is True


def test_the_index_has_every_equation_and_names_real_checks():
    root = Path(__file__).parents[2]
    text = (root / "docs/equations.md").read_text(encoding="utf-8")
    counts = {
        "Onuki": {"2.": 16, "3.": 18, "4.": 41, "5.": 1},
        "Suzuki": {"": 39},
        "Hayashi": {"": 5},
        "Tank": {"3.1.": 1, "3.3.": 4},
        "Toughness": {"3.3.": 1, "3.4.": 1, "3.5.": 3, "3.6.": 2},
    }
    for source, chapters in counts.items():
        section = text.split(f"## {source}")[1].split("\n## ")[0]
        listed = {
            x for row in re.findall(r"^\| ([\d., ]+) \|", section, re.M) for x in row.split(", ")
        }
        assert listed == {f"{c}{i + 1}" for c, last in chapters.items() for i in range(last)}, (
            source
        )
    files = re.findall(r"`([\w-]+\.(?:py|toml))`", text)
    assert len(files) > 20
    for name in files:
        assert [*root.glob(f"tests/**/{name}"), *root.glob(f"weldbench/**/{name}")], name
