"""A blank cell never brings in a default about the site or its loads unasked."""

import csv
import math

import pytest

import weldbench
from weldbench.modelling import Formula, Inputs, Model, Outcome, Quantity, number
from weldbench.modelling.inputs import KeyReader

PIPE = {"diameter": 610, "thickness": 13.6, "grade": "X65"}
LINE = PIPE | {"ground_displacement": 2000}
SAND = {"cover": 1200, "unit_weight": "18 kN/m3", "friction_angle": 33}
SPRINGS = {
    "axial_soil_strength": 0.01,
    "axial_soil_strength_moving": 0.01,
    "lateral_soil_strength": 0.3,
    "lateral_soil_strength_moving": 0.1,
}
WELD = PIPE | {"haz_width_ratio": 0.4, "haz_strength_ratio": 0.85}
SURVEY = {"ground_position": "0,20000,40000", "ground_across": "0,500,0"}


@pytest.fixture(params=["csv", "xlsx", "dict"])
def table(request, tmp_path, workbook):
    """Put cases in a table with all their keys, so that one that a case lacks is blank."""

    def make(*cases):
        header = list(dict.fromkeys(key for case in cases for key in case))
        rows = [header, *([case.get(key) for key in header] for case in cases)]
        if request.param == "dict":
            return {key: [case.get(key) for case in cases] for key in header}
        if request.param == "xlsx":
            return workbook(*rows)
        with (tmp_path / "cases.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return tmp_path / "cases.csv"

    return make


def run(model, cases, **inputs):
    return weldbench.run_cases(model, cases, inputs=inputs, fe=False)


@pytest.mark.parametrize(
    ("model", "case", "more"),
    [
        ("pipeline", LINE, {"zone_width": 24000}),
        ("pipeline", LINE, {"pressure": 10}),
        ("pipeline", LINE, {"pressure_factor": 0.72}),
        ("pipeline", LINE, {"temperature_change": -30, "flow_angle": 0}),
        ("pipeline", LINE, {"line_length": 400000}),
        ("pipeline", LINE, {"lateral_soil_resistance": 300}),
        ("pipeline", LINE, SAND),
        ("pipeline", LINE | SAND, {"cohesion": 0.02}),
        ("girth-weld", WELD, {"weld_strength_ratio": 0.9}),
        ("elbow", PIPE | {"bend_radius": 1830}, {"direction": "opening"}),
        ("lap-joint-life", {"settlement": 10, "crack_depth": 1}, {"grade": "X52"}),
    ],
)
def test_a_blank_is_its_row_s_error_until_the_default_is_asked_for(table, model, case, more):
    asking = case | dict.fromkeys(more, "Default")
    full, blank, asked = run(model, table(case | more, case, asking))
    assert (full.error, blank.error_kind) == (None, "input")
    assert all(name in blank.error for name in more)
    assert asked.inputs == weldbench.run(model, **case, fe=False).inputs


@pytest.mark.parametrize(
    ("model", "cases"),
    [
        ("pipeline", [LINE | {"pressure": 8}, LINE | {"pressure_factor": 0.5}]),
        (
            "pipeline",
            [LINE, LINE | {"grade": None, "yield_strength": 400, "tensile_strength": 500}],
        ),
        ("pipeline", [LINE | SAND, LINE | SPRINGS, LINE | {"cover": "default"}]),
        ("pipeline", [LINE | {"profile": "step"}, LINE | {"profile": "block", "zone_width": 9e4}]),
        ("pipeline", [PIPE | SURVEY, LINE | {"profile": "cosine", "flow_angle": 90}]),
        ("pipeline", [LINE, LINE | {"youngs_modulus": 2e5, "tensile_strain_limit": 0.01}]),
        ("pipeline", [LINE | {"zone_width": None}, LINE | {"zone_width": "default"}]),
        ("girth-weld", [WELD, PIPE | {"heat_input": 2000}]),
    ],
)
def test_a_blank_that_hides_no_such_default_is_no_error(table, model, cases):
    alone = [{k: x for k, x in case.items() if x not in (None, "default")} for case in cases]
    expected = [weldbench.run(model, **case, fe=False).inputs for case in alone]
    assert [result.inputs for result in run(model, table(*cases))] == expected


def test_an_override_fills_a_blank(table):
    results = run("pipeline", table(LINE | {"zone_width": 9e4}, LINE), zone_width=5e4)
    assert [result.inputs["zone_width"] for result in results] == [5e4, 5e4]


def test_a_case_may_be_named_default(table):
    assert run("pipeline", table(LINE | {"name": "default"}))[0].name == "default"


def test_a_dict_may_leave_a_key_out_but_a_nan_is_a_blank():
    full, without = run("pipeline", [LINE | {"zone_width": 9e4}, LINE])
    assert (full.inputs["zone_width"], without.inputs["zone_width"]) == (9e4, 2e5)
    assert "zone_width" in run("pipeline", [LINE | {"zone_width": math.nan}])[0].error


def test_every_default_of_an_own_model_must_be_asked_for(table, write):
    model = write(
        "bar.toml",
        '[inputs]\nforce = { unit = "N" }\nexponent = { default = 2 }\n'
        '[outputs.load]\nunit = "N"\nformula = "force * exponent"\n',
    )
    cases = [{"force": 5, "exponent": x} for x in (3, None, "default")]
    assert [x.formula.get("load") for x in run(model, table(*cases))] == [15, None, 10]


class Tank(Inputs):
    """A model that nothing else knows of."""

    height: float = number("of the shell", "mm", default=1000.0)
    density: float = number("of its contents", "", default=2.0, blank="allowed")

    @classmethod
    def key_readers(cls):
        return {"survey": KeyReader.of_table(lambda path: {"height": float(path.read_text())})}


def test_a_class_of_inputs_declares_its_own_blanks_and_readers(write):
    formula = Formula("head", "none", lambda x: Outcome({"head": x.height * x.density}))
    model = Model("tank", "a tank", Tank, (Quantity("head", "mm", "head"),), (formula,))
    write("s.txt", "700")
    cases = write("c.csv", "name,height,density,survey\na,500,3,\nb,500,,\nc,,3,\nd,,3,s.txt\n")
    assert [x.formula.get("head") for x in run(model, cases)] == [1500, 1000, None, 2100]


def test_a_suite_fails_on_a_blank(cli, suite, write):
    write("c.csv", "name,zone_width\na,200000\nb,\n")
    status, out, err = cli("verify", suite(cases='"c.csv"', actual='"formula"', rtol=0.9))
    assert status != 0
    assert "row 3: zone_width" in " ".join((out + err).split())


def test_the_results_of_mixed_cases_can_be_run_again(table, tmp_path):
    cases = [LINE | SAND | {"pressure": 8}, LINE | SPRINGS | {"pressure_factor": 0.5}]
    first = weldbench.run_cases("pipeline", table(*cases), fe=False, out=tmp_path / "out")
    saved = tmp_path / "out/results.csv"
    again = weldbench.run_cases("pipeline", saved, fe=False, ignore_unknown=True)
    assert [result.error for result in again] == [None, None]
    assert [result.formula for result in again] == [pytest.approx(x.formula) for x in first]
