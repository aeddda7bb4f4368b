import ast
import itertools
import math
import pickle
import re
import runpy
import subprocess
from functools import partial

import numpy as np
import openpyxl
import pytest
from openpyxl.formula import Tokenizer

import weldbench
from weldbench.calibration.audited_formula import AuditedFormula, attempted, stacked
from weldbench.calibration.files.spreadsheet_formulas import cell_formula
from weldbench.calibration.files.studies import read_study
from weldbench.catalogue import registry
from weldbench.modelling.expressions.expression import FUNCTIONS, Expression

pytestmark = pytest.mark.usefixtures("in_process")

WELD = {"diameter": 323.9, "grade": "X60"}
HAZ = {"haz_width_ratio": [0.05, 0.7], "haz_strength_ratio": [0.7, 1.0]}
UNDER_OR_OVER = {"weld_strength_ratio": [0.8, 1.3]}
LINE = {"thickness": [10, 18], "ground_displacement": [100, 4000], "grade": ["X52", "X65"]}
BEND = {"diameter": 300, "grade": "X60", "bend_radius": 600}
STUDIES = {
    **{
        f"{model}-{target}": (model, target, fixed, vary | UNDER_OR_OVER)
        for target in ("joint_strength", "strain_capacity", "strength_ratio")
        for model, fixed, vary in (
            ("girth-weld", WELD, HAZ | {"thickness": [8, 14], "pressure_factor": [0, 0.7]}),
            ("flat-bar", {"grade": "X60", "thickness": 11}, HAZ | {"width/thickness": [1, 10]}),
        )
    },
    "heat": (
        "girth-weld",
        "joint_strength",
        WELD,
        {"thickness": [9, 14], "heat_input": [900, 2500]},
    ),
    **{
        target: ("pipeline", target, {"diameter": 610}, LINE)
        for target in ("tensile_strain", "curvature", "axial_force", "boundary_displacement")
    },
    "axial": ("pipeline", "tensile_strain", {"diameter": 610, "flow_angle": 0}, LINE),
    "opening": ("elbow", "max_moment", BEND | {"direction": "opening"}, {"thickness": [8, 16]}),
    "mandrel": ("elbow", "max_moment", BEND | {"process": "mandrel"}, {"thickness": [8, 16]}),
    "lap": ("lap-joint", "j_integral", {}, {"crack_depth": [0.1, 3], "settlement": [5, 20]}),
}
OWN = """
name = "=1+1"
[inputs]
a = {{ unit = "mm", description = "=2+2\\nraise SystemExit" }}
side = {{ choices = ["top", "root"] }}
[outputs.k]
role = "demand"
{formula}
"""
OWN_ROWS = [
    {
        "name": "=1+1",
        "a": 1.0 + i,
        "side": ("top", "root")[i % 2],
        "k": (2 + i % 2) * (1 + i) ** 0.6,
    }
    for i in range(12)
]


def noisy(model, target, fixed, vary):
    """A study of the model's own formula, with 3 % of noise."""
    study = {"model": model, "target": target, "fixed": fixed, "vary": vary}
    space = read_study(study).space
    cases = space.cases(random_points(space, 3, 12))
    values = AuditedFormula(space, target).of(cases) * np.random.default_rng(4).normal(1, 0.03, 12)
    rows = [
        {x: case[x] for x in space.varied} | {target: y}
        for case, y in zip(cases, values, strict=True)
    ]
    return study | {"data": rows}


def random_points(space, seed, count):
    """The first two are opposite corners."""
    shares = np.random.default_rng(seed).uniform(size=(count, len(space.box)))
    shares[:2] = [[0], [1]]
    return np.column_stack([x.at(u) for x, u in zip(space.box, shares.T, strict=True)])


def function_in(folder, target):
    return runpy.run_path(str(folder / "refit.py"))[target]


def recalculated(folder, *paths):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir"]
    subprocess.run(
        [*command, folder / "done", *paths], check=True, capture_output=True, timeout=300
    )
    return [openpyxl.load_workbook(folder / "done" / x.name, data_only=True) for x in paths]


def cell_beside(sheet, name):
    return next(row[1] for row in sheet.rows if row[0].value == name)


@pytest.mark.parametrize("name", STUDIES)
def test_a_built_in_refits_function_is_the_refit_on_fresh_cases(name, tmp_path):
    found = weldbench.calibrate(noisy(*STUDIES[name]), out=tmp_path)
    space, target = found.study.space, found.study.settings.target
    form = next(x for x in AuditedFormula(space, target).forms() if x.name == found.refit.form)
    cases = space.cases(random_points(space, 8, 40))
    coefficients = {x.name: x.value for x in found.refit.coefficients}
    expected = attempted(form, stacked(space, cases), coefficients)
    function = function_in(tmp_path, target)
    got = [function(**{x: case[x] for x in space.varied}) for case in cases]
    assert got == pytest.approx(expected, rel=1e-6)
    fitted = [function(**{x: s.inputs[x] for x in space.varied}) for s in found.samples]
    assert fitted == pytest.approx([s.value for s in found.samples], rel=0.1)  # thrice the noise
    sent, corner = (
        pickle.loads(pickle.dumps(found.surrogate)),
        {x: cases[0][x] for x in space.varied},
    )
    assert sent.predict(**corner).value == found.surrogate.predict(**corner).value


@pytest.mark.parametrize("unseen", [*itertools.product(["X52", "X65"], ["step", "block"])])
def test_words_may_be_combined_as_no_sample_had_them(unseen, tmp_path):
    """The samples have three of the four pairs, or two that always go together."""
    fixed = {"diameter": 508, "flow_angle": 0, "zone_width": 4e5}

    def strain(**case):
        return weldbench.run("pipeline", fe=False, **fixed, **case).formula["tensile_strain"]

    pairs = [x for x in itertools.product(["X52", "X65"], ["step", "block"]) if x != unseen]
    if unseen[0] == "X65":
        pairs = [x for x in pairs if x[0] == unseen[0] or x[1] == unseen[1]]
    draw = np.random.default_rng(3)
    cases = [
        {"profile": profile, "grade": grade, "thickness": draw.uniform(10, 16)}
        | {"ground_displacement": draw.uniform(1500, 3000)}
        for grade, profile in pairs * 6
    ]
    rows = [x | {"tensile_strain": strain(**x) * draw.normal(1, 1e-5)} for x in cases]
    study = {"model": "pipeline", "target": "tensile_strain", "fixed": fixed, "data": rows}
    weldbench.calibrate(study, out=tmp_path)
    case = {"grade": unseen[0], "profile": unseen[1], "thickness": 13, "ground_displacement": 2200}
    found = function_in(tmp_path, "tensile_strain")(**case)
    assert found == pytest.approx(strain(**case), rel=1e-3)


@pytest.mark.parametrize("model", ["flat-bar", "girth-weld"])
def test_a_refit_reads_a_curve_at_whatever_its_trial_coefficients_give(model):
    curve = {"curve_strain": [0.002, 0.02, 0.1], "curve_stress": [410, 470, 540]}
    steel = registry.find(model).inputs.model_construct(**curve, curve_measure="nominal")
    strains = steel.nominal_strain(np.array([np.nan, np.inf, -np.inf]))
    assert strains == pytest.approx([np.nan, 0.1, 0], nan_ok=True, abs=1e-3)


def test_libreoffice_recalculates_the_refit_and_a_name_stays_text(libreoffice, write, tmp_path):
    studies = {x: noisy(*STUDIES[x]) for x in ("flat-bar-strain_capacity", "axial")}
    for kind, formula in {"power": "", "rescaled": 'formula = "2 * sqrt(a)"'}.items():
        model = str(write(f"{kind}.toml", OWN.format(formula=formula)))
        studies[kind] = {"model": model, "target": "k", "data": OWN_ROWS}
    found = {x: weldbench.calibrate(study, out=tmp_path / x) for x, study in studies.items()}
    paths = [(tmp_path / x / "refit.xlsx").rename(tmp_path / f"{x}.xlsx") for x in found]
    for typed in (5.5, 99, "5 mm", None):
        book = openpyxl.load_workbook(tmp_path / "power.xlsx")
        cell_beside(book["refit"], "a").value = typed
        paths.append(tmp_path / f"typed-{typed}.xlsx")
        book.save(paths[-1])
    *books, inside, past, text, blank = recalculated(tmp_path, *paths)
    for (name, calibration), book in zip(found.items(), books, strict=True):
        target, rows = calibration.study.settings.target, list(book["samples"].values)[1:]
        function, varied = function_in(tmp_path / name, target), calibration.study.space.varied
        expected = [function(**{x: s.inputs[x] for x in varied}) for s in calibration.samples]
        assert [row[-3] for row in rows] == pytest.approx(expected, rel=1e-9)
        assert [row[-2] for row in rows] == pytest.approx(expected, rel=1e-6)
        assert cell_beside(book["refit"], target).value == pytest.approx(expected[0])
        design = expected[0] * calibration.refit_design.design_factor
        assert cell_beside(book["refit"], "design value").value == pytest.approx(design)
    assert cell_beside(inside["refit"], "k").value == pytest.approx(2 * 5.5**0.6, rel=1e-3)
    for book in (past, text, blank):
        assert cell_beside(book["refit"], "design value").value == "outside the range"
    assert [x.value for x in books[-1]["samples"][2]][:3] == ["=1+1", 1, "top"]
    assert books[-1]["refit"]["D4"].value.startswith("=2+2")


def test_a_spreadsheet_agrees_with_every_operator_and_function(libreoffice, tmp_path):
    texts = [
        *("-x**2", "(-x)**2", "x**y**2", "(x**y)**2", "x**-y", "x - (y - 1)", "x / (y * 2)", "+x"),
        *("1e-15 * x + 2e20", "floor(-y)", "ceil(-y)", "ceil(y)", "atan2(x, -y)", "pi * (x < y)"),
        *("1 if 0 < x <= y else 2", "x > 1 and log(x - 1) < 0", "x < 1 or log(x - 1) < 0"),
        *("not x", "x != y", "min(x, y, 0.1) + max(x, y)", "(x if x else y) * 2", "-(x + y) * 2"),
        *(f"{name}(x)" for name, function in FUNCTIONS.items() if function.arguments == 1),
    ]
    expressions = [Expression(ast.parse(x, mode="eval").body) for x in texts]
    book = openpyxl.Workbook()
    book.active.append([0.3, 1.7, *(cell_formula(x, {"x": "A1", "y": "B1"}) for x in expressions)])
    book.save(tmp_path / "all.xlsx")
    (done,) = recalculated(tmp_path, tmp_path / "all.xlsx")
    expected = {
        x: float(e.evaluate({"x": 0.3, "y": 1.7})) for x, e in zip(texts, expressions, strict=True)
    }
    assert dict(zip(texts, next(done.active.values)[2:], strict=True)) == pytest.approx(expected)


def nesting(formula):
    """How many functions are open at once, and the most arguments that one has."""
    calls, deepest, most = [], 0, 0
    for token in Tokenizer(formula).items:
        if token.type == "FUNC" and token.subtype == "OPEN":
            calls.append(1)
        elif token.type == "FUNC":
            most = max(most, calls.pop())
        elif token.type == "SEP":
            calls[-1] += 1
        deepest = max(deepest, len(calls))
    return deepest, most


LARGE = {
    "branches": "".join(f"{i + 1} if x < {i} else " for i in range(70)) + "sqrt(x - 65)",
    "guards": " and ".join(["x > 30", "log(x - 30) > 1", *(f"x != {i}" for i in range(70))]),
    "calls": "abs(" * 70 + "x" + ")" * 70,
    "arguments": f"max({','.join(['x', *map(str, range(-270, 30))])})",
    "length": "+".join("x" * 1500),
}


def test_a_workbook_stays_within_excels_limits(libreoffice, tmp_path):
    expected = {}
    for name, text in LARGE.items():
        xs = [5.5, 20.5, 31.5, 40.5, 55.5, 66.5, 68.5, 90.5]
        expected[name] = [2 * (1 + eval(text, vars(math) | {"x": x})) for x in xs]
        outputs = {"y": {"formula": f"c * (1 + ({text}))"}}
        model = {"inputs": {"x": {}}, "coefficients": {"c": 1}, "outputs": outputs}
        data = {"x": xs, "y": expected[name]}
        weldbench.calibrate({"model": model, "target": "y", "data": data}, out=tmp_path / name)
    paths = [(tmp_path / x / "refit.xlsx").rename(tmp_path / f"{x}.xlsx") for x in LARGE]
    for name, path, book in zip(LARGE, paths, recalculated(tmp_path, *paths), strict=True):
        cells = (x for sheet in openpyxl.load_workbook(path) for row in sheet.rows for x in row)
        sizes = [[*nesting(x.value), len(x.value)] for x in cells if x.data_type == "f"]
        assert np.all(np.max(sizes, axis=0) <= [64, 255, 8192]), name
        assert [x[-3] for x in book["samples"].values][1:] == pytest.approx(expected[name])
        assert function_in(tmp_path / name, "y")(x=90.5) == pytest.approx(expected[name][-1])


def test_the_function_refuses_a_case_outside_the_ranges(tmp_path):
    weldbench.calibrate(noisy(*STUDIES["flat-bar-joint_strength"]), out=tmp_path)
    function = function_in(tmp_path, "joint_strength")
    case = {"haz_width_ratio": 0.3, "haz_strength_ratio": 0.8, "weld_strength_ratio": 1}
    assert function(**case, width=110) < function(**case, width=200, extrapolate=True)
    with pytest.raises(ValueError, match=r"width/thickness.* 1 to 10"):
        function(**case, width=111)


def test_a_grade_has_either_name_and_an_unknown_one_has_no_value(libreoffice, tmp_path):
    vary = LINE | {"grade": ["L290", "L485"]}
    weldbench.calibrate(noisy("pipeline", "tensile_strain", {"diameter": 610}, vary), out=tmp_path)
    function = partial(
        function_in(tmp_path, "tensile_strain"), thickness=12, ground_displacement=2e3
    )
    expected = {"L485": function(grade="X70"), "L290": function(grade="X42")}
    assert expected["L290"] > 1.1 * expected["L485"]
    assert {x: function(grade=x) for x in expected} == expected
    with pytest.raises(ValueError, match="grade must be"):
        function(grade="X65", extrapolate=True)
    paths = []
    for grade in (*expected, "X65"):
        book = openpyxl.load_workbook(tmp_path / "refit.xlsx")
        for name, typed in {"grade": grade, **function.keywords}.items():
            cell_beside(book["refit"], name).value = typed
        paths.append(tmp_path / f"{grade}.xlsx")
        book.save(paths[-1])
    shown = [
        cell_beside(x["refit"], "tensile_strain").value for x in recalculated(tmp_path, *paths)
    ]
    assert shown == [*map(pytest.approx, expected.values()), "outside the range"]


@pytest.mark.parametrize("steel", [{"uniform_elongation": 0.07}, {"plateau_strain": 0.02}])
def test_a_weld_has_a_workbook_or_the_input_that_prevents_one(steel, tmp_path):
    for target, has_workbook in (("joint_strength", True), ("strain_capacity", False)):
        study = noisy("girth-weld", target, WELD | {"thickness": 11} | steel, HAZ)
        weldbench.calibrate(study, out=tmp_path / target)
        assert (tmp_path / target / "refit.xlsx").exists() == has_workbook
    page = (tmp_path / target / "report.html").read_text("utf-8")
    assert re.search(f"no workbook[^<]*{next(iter(steel))}", page)


def test_an_earlier_refit_never_passes_for_a_later_one_and_a_users_file_is_kept(tmp_path):
    weldbench.calibrate(noisy(*STUDIES["mandrel"]), out=tmp_path)
    fault = {"diameter": 610, "profile": "step", "flow_angle": 60}
    weldbench.calibrate(noisy("pipeline", "tensile_strain", fault, LINE), out=tmp_path)
    assert not list(tmp_path.glob("refit.*"))
    (tmp_path / "refit.py").write_text("mine = 1\n")
    with pytest.raises(weldbench.InputError, match=r"refit\.py: .*not known"):
        weldbench.calibrate(noisy(*STUDIES["mandrel"]), out=tmp_path)
    assert (tmp_path / "refit.py").read_text() == "mine = 1\n"
