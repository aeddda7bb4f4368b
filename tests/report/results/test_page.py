"""From the report alone, a checker can restate the case, the method and the result."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import weldbench
from tests.catalogue.first_cases import CHECK_PROBLEMS
from tests.messages import holding, holds
from tests.report.reading import Report
from weldbench.catalogue.registry import MODELS
from weldbench.fem.solid_view import solid_view
from weldbench.fem.views import Chart
from weldbench.modelling import Outcome
from weldbench.report.labels import Labels
from weldbench.report.plots.fields import close_up
from weldbench.report.plots.figures import panels
from weldbench.report.plots.formula_curve import formula_curve
from weldbench.sections.fe_side import solution_of
from weldbench.sections.inputs import DrawnSection
from weldbench.tables.units import factor

DESIGN_MODELS = sorted(MODELS.keys() - CHECK_PROBLEMS)
OWN = {
    "name": "strut",
    "inputs": {"span": {"unit": "mm", "default": 400}, "push": {"unit": "N", "default": 2000}},
    "outputs": {"peak_strain": {"role": "demand", "formula": "1e-12 * push * span**2"}},
}
PLATE = {
    "inputs": {"width": {"unit": "mm", "default": 40}, "p": {"unit": "MPa", "default": 3}},
    "outputs": {"held": {"unit": "N/mm", "fe": "support1.x"}},
    "section": {
        "outline": [[0, 0], ["width", 0], ["width", "width / 3", 2], [0, "width / 3"]],
        "holes": [{"centre": ["width / 2", 6], "radius": 2}],
        "supports": [{"along": [[0, 0], [0, "width / 3"]], "hold": "xy"}],
        "pressures": [{"along": [["width", 0], ["width", 10]], "pressure": "p * (1 + y / 10)"}],
        "materials": [{"grade": "X65"}],
    },
}


@pytest.fixture
def reported(tmp_path):
    def run(model, **inputs):
        return weldbench.run(model, out=tmp_path, **inputs), Report(tmp_path)

    return run


def test_one_case_is_in_a_checkers_order_and_in_everyday_units(reported, pipe):
    result, report = reported("pipeline", **pipe)
    order = ["The case", "The formula", "The FE method", "Results", "Evidence"]
    assert [x for x in report.sections if x in order] == order
    assert report.row("ground displacement | ground_displacement [mm]")[:2] == ["3 m", "given"]
    assert report.row("hardening strain | hardening_strain")[:2] == ["4.5 %", "filled in"]
    for title, name, scale in (
        ("peak tensile strain [%] | peak_tensile_strain", "peak_tensile_strain", 100),
        ("axial force [kN] | axial_force [N]", "axial_force", 1e-3),
    ):
        formula, fe, error, *_ = report.row(title)
        assert float(formula) == pytest.approx(scale * result.formula[name], rel=1e-3)
        assert float(fe) == pytest.approx(scale * result.fe[name], rel=1e-3)
        assert 1 <= float(error.split()[1]) / (scale * result.fe_error[name]) < 1.1
    assert re.search(r"peak tensile strain.*\bconservative", report.lines[0])
    assert "corotational" in report.row("Kinematics")[0]
    assert "by 1, 2, 4." in report.row("Meshes")[0]
    assert any("against the ground displacement" in line for line in report.lines)
    assert holding(report.lines, "finest mesh", f"level {result.mesh_level}")
    assert "math" in report.tags
    assert not holding(report.lines, "from the coarsest")
    assert "lines mark agreement" not in report.html
    assert result.fe["buckled"] is False
    assert not any(row[0].startswith("buckled") for row in report.rows)


def test_a_verifications_findings_explain_their_mark(in_process, tmp_path):
    weldbench.verify(Path(__file__).parents[3] / "examples" / "suite.toml", out=tmp_path)
    html = Report(tmp_path).html
    findings = html[html.index("<h2>Unconservative findings") : html.index("<h2>Checks")]
    assert " *</td>" in findings
    assert "<p>* " in findings


@pytest.mark.parametrize("name", DESIGN_MODELS)
def test_each_factor_is_that_of_its_unit(name):
    spelt = {"%": "percent", "kN m": "kN*m", "cycles": "1", "MPa√mm": "MPa*mm^0.5", "°C": "degC"}
    labels = Labels(MODELS[name])
    for key, unit in MODELS[name].units.items():
        label = labels[key]
        shown = spelt.get(label.unit, label.unit).replace("³", "^3")
        if shown == "percent":
            assert (unit, label.factor) == ("", 100)
        elif shown in (unit or "", "1"):
            assert label.factor == 1
        else:
            assert label.factor == pytest.approx(factor(unit, shown))
        assert "_" not in label.words


def test_an_axis_takes_the_unit_of_the_tables():
    axis = Labels(MODELS["pipeline"]).axis
    assert axis("ground_displacement [mm]")[:3] == ("ground displacement", "m", 1e-3)
    assert axis("largest strain")[:3] == ("largest strain", "%", 100)
    assert axis("strain [%]")[:3] == ("strain", "%", 1)


def test_every_design_model_has_a_method():
    assert all(MODELS[name].fe.details for name in DESIGN_MODELS)


def test_a_long_profile_is_given_in_full_for_each_case(tmp_path):
    places = [10_000.0 * i for i in range(31)]
    cases = [
        {"name": name, "ground_across": [depth * (i % 7) for i in range(31)]}
        for name, depth in (("shallow", 10.0), ("deep", 123.456))
    ]
    shared = {"diameter": 610, "thickness": 13, "grade": "X65", "profile": "table"}
    shared |= {"ground_position": places}
    results = weldbench.run_cases("pipeline", cases, inputs=shared, fe=False, out=tmp_path)
    assert not results[0].error
    report = Report(tmp_path)
    text = "/".join(cell for row in report.rows for cell in row)
    for depth in (0.01, 0.123456):
        assert all(f"/{i + 1}/{10 * i}/" in text for i in range(31))
        assert f"/{6 * depth:.9g}/" in text
    assert "a list of" not in report.html


def test_a_model_files_section_is_worked_out_for_the_case(gmsh, reported):
    result, report = reported(PLATE, width=60, accuracy="quick")
    assert report.table("point", "x [mm]")[:4] == [
        ["1", "0", "0", ""],
        ["2", "60", "0", ""],
        ["3", "60", "20", "2"],
        ["4", "0", "20", ""],
    ]
    assert report.table("hole")[0] == ["1", "(30, 6)", "2"]
    assert report.table("support")[0] == ["1", "(0, 0), (0, 20)", "xy"]
    assert report.table("pressure")[0] == ["1", "(60, 0), (60, 10)", "p * (1 + y / 10)"]
    assert report.table("material")[0] == ["1", "X65", "450", "535"]
    assert "support1.x" in report.row("Result")[0]
    assert f"{result.fe['held']:#.4g} N/mm" in report.lines[0]
    assert "±" not in report.lines[0]


def test_an_fe_only_result_leads_with_its_value_and_error(reported, pipe):
    result, report = reported("pipeline", **pipe, flow_angle=60)
    assert report.lines[0] == result.alert
    assert holds(report.lines[1], "FE", "peak tensile strain")
    value, error = re.search(r"(\S+) ± (\S+) %", report.lines[1]).groups()
    assert abs(float(value) - 100 * result.fe["peak_tensile_strain"]) <= float(error)


def test_an_own_formula_leads_with_its_value_and_keeps_its_units(reported):
    _, report = reported(OWN)
    assert "0.0003200" in report.lines[0]
    assert report.row("push | push [N]")[0] == "2000 N"
    assert any(line.startswith("The formula against the span") for line in report.lines)
    assert "The FE method" not in report.sections


def test_a_table_of_one_side_leads_with_its_range(tmp_path):
    weldbench.run_cases(OWN, {"name": ["a", "b", "c"], "span": [200, 100, 300]}, out=tmp_path)
    assert re.search(r"2\.000e-05 \(b\).* 0\.0001800 \(c\)", Report(tmp_path).lines[0])


def test_the_curve_is_the_formulas_own_answer_at_each_place(weld):
    model = MODELS["girth-weld"]
    result = weldbench.run("girth-weld", fe=False, **weld)
    curve = formula_curve(model, result, model.quantities[0])
    assert len(curve.x) > 20
    for x, y in list(zip(curve.x, curve.y, strict=True))[::10]:
        alone = weldbench.run("girth-weld", fe=False, **weld | {curve.input: float(x)})
        assert y == pytest.approx(alone.formula["joint_strength"])
    other = replace(result, formula={"joint_strength": 1.0})
    assert formula_curve(model, other, model.quantities[0]) is None


def test_the_curve_knows_where_it_leaves_the_formulas_range(pipe):
    model = MODELS["pipeline"]
    result = weldbench.run("pipeline", fe=False, **pipe)  # at 3 m, where its range ends
    curve = formula_curve(model, result, model.quantities[0])
    assert np.array_equal(curve.is_in_range, curve.x <= 3000)
    assert set(curve.is_in_range) == {True, False}


def test_a_liquefaction_check_in_a_described_soil_has_its_working(reported):
    pipe = {"diameter": 610, "thickness": 13.6, "grade": "X65", "heat_input": 2500}
    soil = {"cover": "1.2 m", "unit_weight": "18 kN/m3", "friction_angle": 35}
    _, report = reported("liquefaction-check", ground_displacement="2 m", fe=False, **pipe, **soil)
    assert "math" in report.tags


def test_a_chart_of_the_models_own_is_not_shown_twice(reported):
    _, report = reported("lap-joint", crack_depth=1, settlement=10, fe=False)
    assert any(line.startswith("J against the crack's depth") for line in report.lines)
    assert not any(line.startswith("The formula against") for line in report.lines)


@pytest.mark.parametrize(
    ("accuracy", "roughness", "level"),
    [
        ("quick", 1, 0),
        ("standard", 0.001, 2),
        ("standard", 1, 3),
        ("fine", 0.001, 3),
        ("fine", 9, 4),
    ],
)
def test_fields_are_from_the_last_mesh_that_was_solved(
    monkeypatch, pipe, reported, accuracy, roughness, level
):
    solved, drawn = [], []

    def solve(case, at):
        solved.append(at)
        strain = 0.01 * (1 + roughness * 0.25**at)
        return Outcome({"peak_tensile_strain": strain}, views=lambda: views(at))

    def views(at):
        drawn.append(at)
        return [Chart.response("x", [0, 1], "y", [0, 1])]

    model = MODELS["pipeline"]
    fe = replace(model.fe, solve=solve, review=lambda case, sides: Outcome({}))
    monkeypatch.setitem(MODELS, "pipeline", replace(model, fe=fe))
    _, report = reported("pipeline", accuracy=accuracy, **pipe)
    assert drawn == [level] == [max(solved)]
    (caption,) = (line for line in report.lines if line.startswith("The FE response"))
    assert (f"level {level}" if level else "only mesh") in caption


def test_a_recorded_sample_claims_no_mesh_that_it_was_not_drawn_on(gmsh, in_process, tmp_path):
    weldbench.calibrate("onuki-3.12", out=tmp_path)
    assert "only mesh" not in Report(tmp_path).html


def test_a_limit_loads_picture_gives_no_size_to_its_strain(gmsh):
    section = {
        "outline": [[0, 0], [20, 0], [20, 10], [0, 10]],
        "supports": [{"along": [[0, 0], [0, 10]], "hold": "x"}, {"at": [0, 0], "hold": "y"}],
        "tractions": [{"along": [[20, 0], [20, 10]], "stress": [100, 0]}],
        "materials": [{"grade": "X65"}],
    }
    analysis = solution_of(DrawnSection.parse(section), 0).exported(["limit_factor"])
    (axes,) = panels(1)
    assert (
        close_up(axes, solid_view(analysis)).colorbar.ax.get_ylabel() == "plastic flow at collapse"
    )


def test_a_welds_report_has_its_curve_its_range_and_each_finding_in_the_headline(
    reported, gmsh, weld
):
    result, report = reported("girth-weld", **weld)
    # Onuki's eqs. 3.6 and 3.7 give n = 0.083 and H = 694 MPa for this steel.
    assert re.search(r"true stress = 69[34]\.\d+ MPa × \(plastic strain\)\^0\.08[23]", report.html)
    assert any(x.startswith("Its range:") and "haz_width_ratio" in x for x in report.lines)
    assert "weaker HAZ" in report.html
    assert result.verdict["strain_capacity"] == "unconservative"
    capacity = f"{100 * result.formula['strain_capacity']:#.4g} %"
    assert holding(report.lines[:30], "formula", "strain capacity", capacity)
