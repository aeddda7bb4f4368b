import shutil

import numpy as np
import pytest

import weldbench

pytestmark = pytest.mark.usefixtures("in_process")

MINE = """
from helper import SCALE
print("chatter")

def strain(thickness, lateral_soil_strength, ground_displacement, factor=1.0, power=-1.0):
    if ground_displacement < 0:
        return None
    return SCALE * factor * lateral_soil_strength * thickness**power
"""


def runs(header="thickness,ground_displacement [m],peak_tensile_strain [%]", extra=""):
    """Results that follow 0.34 x 0.6 x thickness^-1.2."""
    draws = np.random.default_rng(1).uniform([10, 1], [18, 3], (24, 2)).round(2)
    return f"{header}\n" + "".join(f"{t},{u},{100 * 0.204 * t**-1.2}{extra}\n" for t, u in draws)


@pytest.fixture
def own(study, write):
    write("helper.py", "SCALE = 0.5")
    write("mine.py", MINE)
    write("runs.csv", runs())
    return lambda **changes: study(
        **{"data": '"runs.csv"', "formula": '"mine.py:strain"'} | changes
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sampels": 3}, "samples"),
        ({"samples": 3}, "samples 3"),
        ({"samples": 10**9}, "2048"),
        ({"schema": 2}, "schema 2"),
        ({"target": None}, "target"),
        ({"target": '"tensile_strian"'}, "tensile_strain"),
        ({"target": '"buckled"'}, "buckled"),
        ({"sampling": '"table"'}, "sampling"),
        ({"data": '"a.csv"', "adaptive": 2}, "adaptive"),
        ({"form": '"transverse"'}, "transverse flow"),
        ({"refit": '["factr"]'}, "factor"),
        ({"formula": '"mine.py"'}, "file.py:function"),
        ({"formula": '"absent.py:f"'}, "absent.py"),
        ({"fixed": {"thickness": 12}}, "[fixed]"),
        ({"fixed": {"diameter": None}}, "diameter"),
        ({"vary": {"thickness": None, "ground_displacement": None}}, "[vary]"),
        ({"vary": {"thicknes": [1, 2]}}, "thickness"),
        ({"vary": {"curve_strain": [0, 1]}}, "curve_strain"),
        ({"vary": {"thickness": [18, 10]}}, "thickness"),
        ({"vary": {"thickness": [10, 12, 14]}}, "thickness = [low, high]"),
        ({"vary": {"thickness": '["1 MPa", 2]'}}, "MPa"),
        ({"vary": {"thickness": "[10, nan]"}}, "finite"),
        ({"vary": {"flow_angle": '{ range = [0, 9], scale = "log" }'}}, "flow_angle"),
        ({"vary": {"thickness": "{ range = [8, 9], points = 3 }"}}, "points"),
        ({"vary": {'"zone_width/line_length"': [0.1, 0.2]}}, "zone_width/line_length"),
        (
            {"sampling": '"grid"', "vary": {"thickness": "{ range = [8, 9], points = 9999 }"}},
            "2048",
        ),
    ],
)
def test_a_bad_study_names_its_file_and_the_fault(cli, study, changes, message):
    status, out, error = cli("calibrate", study(**changes))
    assert (status, out) == (2, "")
    assert message in error.split("study.toml", 1)[1]


def test_the_users_formula_is_audited_and_refitted_to_their_data(own, store, capsys):
    found = weldbench.calibrate(own())
    assert found.refit.equation == ["peak_tensile_strain = strain(..., factor=1.2, power=-1.2)"]
    ratios = [x.inputs["thickness"] ** 0.2 / 1.2 for x in found.samples]
    assert found.audit.bias == pytest.approx(np.mean(ratios))
    assert (store.exists(), capsys.readouterr().out) == (False, "")


def test_a_surrogate_finds_the_users_formula_and_notices_a_change(own, write, tmp_path):
    weldbench.calibrate(own(), out=tmp_path / "deep/out")
    path, case = (
        tmp_path / "deep/out/surrogate.json",
        {"thickness": 14, "ground_displacement": 2000},
    )
    assert weldbench.predict(path, **case).prediction["value"] == pytest.approx(
        0.204 * 14**-1.2, rel=1e-3
    )
    write("mine.py", MINE.replace("factor=1.0", "factor=1.1"))
    with pytest.raises(weldbench.InputError, match="has changed"):
        weldbench.predict(path, **case)


def test_a_surrogate_finds_its_formula_beside_it(own, write, tmp_path):
    weldbench.calibrate(own(), out=tmp_path / "out")
    moved = tmp_path / "sent" / "on"
    moved.mkdir(parents=True)
    path = shutil.copy(tmp_path / "out/surrogate.json", moved)
    with pytest.raises(weldbench.InputError, match=r"put mine\.py beside the surrogate"):
        weldbench.load_surrogate(path)
    for name in ("mine.py", "helper.py"):
        shutil.copy(tmp_path / name, moved)
    write("out/mine.py", "def strain(thickness):\n    return 1.0")  # another, of the same name
    for surrogate in (path, tmp_path / "out/surrogate.json"):
        found = weldbench.predict(surrogate, thickness=14, ground_displacement=2000)
        assert found.prediction["value"] == pytest.approx(0.204 * 14**-1.2, rel=1e-3)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def strain(:", "SyntaxError"),
        ("import sys\nsys.exit()", "line 2: loading it, SystemExit"),
        ("def strian(): pass", "strian"),
        ("def strain(thicknes): pass", "thickness"),
        (
            "def strain(thickness):\n    return 1 / (thickness > 12)",
            "line 2: at thickness=11.15, ZeroDivisionError",
        ),
        ("def strain(**inputs): return 'high'", "must return a number"),
        ("def strain(thickness): return (-thickness) ** 0.5", "must return a number"),
    ],
)
def test_a_bad_formula_is_located(cli, own, write, source, message):
    path = own()
    write("mine.py", source)
    status, _, error = cli("calibrate", path)
    assert status == 2
    assert "mine.py" in error
    assert message in error


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (runs("thickness,ground_displacement [m],strain"), "header: "),
        (runs() + "12,2,high\n", "row 26: peak_tensile_strain"),
        (runs() + "12,,1\n", "row 26: ground_displacement"),
        (runs() + "400,2,1\n", "row 26: thickness 400"),
        (runs() + "19,2,1\n", "row 26: thickness 19"),
        (
            runs("thickness,ground_displacement [m],peak_tensile_strain,diameter", ",500"),
            "row 2: diameter",
        ),
        (
            runs(
                "thickness,ground_displacement [m],peak_tensile_strain,error_peak_tensile_strain",
                ",-1",
            ),
            "row 2: error_peak_tensile_strain",
        ),
    ],
    ids=range(7),
)
def test_bad_data_is_located(cli, own, write, table, message):
    path = own()
    write("runs.csv", table)
    status, _, error = cli("calibrate", path)
    assert status == 2
    assert "runs.csv" in error
    assert message in error


def test_the_rows_set_the_ranges_and_a_blank_result_is_listed(own, write):
    path = own(vary={"thickness": [1, 99], "ground_displacement": [1, 9000]})
    write("runs.csv", runs() + "9,2,\n")
    found = weldbench.calibrate(path)
    assert (found.surrogate.ranges["thickness"][0], found.counts["no value"]) == (9, 1)


def test_an_input_that_the_formula_needs_cannot_be_left_as_scatter(own):
    with pytest.raises(weldbench.InputError, match=r"needs thickness in \[vary\]"):
        weldbench.calibrate(own(vary={"thickness": None}))


def test_our_own_tables_serve_as_data_and_as_points(study, write, tmp_path):
    first = weldbench.calibrate(study(), out=tmp_path)
    as_data = weldbench.calibrate(study(data='"samples.csv"'))
    assert [(x.inputs, x.value) for x in as_data.samples] == [
        (x.inputs, x.value) for x in first.samples
    ]
    rows = [
        f"{x.inputs['thickness']},{x.inputs['ground_displacement']}" for x in first.samples[:12]
    ]
    points = write("points.csv", "\n".join(["thickness,ground_displacement", *rows]))
    from_table = weldbench.calibrate(study(table='"points.csv"'))
    fixed = {"diameter": 610, "grade": "X65"}
    weldbench.run_cases("pipeline", points, inputs=fixed, accuracy="quick", out=tmp_path)
    from_run = weldbench.calibrate(study(data='"results.csv"'))
    for found in (from_table, from_run):
        assert [x.value for x in found.samples[:12]] == [x.value for x in first.samples[:12]]


def test_a_name_stays_text_in_the_report_and_the_table(own, write, tmp_path):
    path = own()
    write(
        "runs.csv", runs("thickness,ground_displacement [m],peak_tensile_strain,name", ",=<script>")
    )
    weldbench.calibrate(path, out=tmp_path)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert ("=&lt;script&gt;" in report, "<script" in report) == (True, False)
    assert "'=<script>" in (tmp_path / "samples.csv").read_text("utf-8")


@pytest.mark.parametrize("path", [r"C:\Users\me\a.csv", r"C:\data\a.csv", r"runs\tests.csv"])
@pytest.mark.parametrize("key", ["data", "table", "recorded", "model"])
def test_a_backslash_in_a_path_gets_the_advice_that_mends_it(write, key, path):
    keys = {"model": "pipeline", "target": "tensile_strain"}
    keys[key] = path.replace(".csv", ".toml") if key == "model" else path
    text = "".join(f'{name} = "{value}"\n' for name, value in keys.items())
    with pytest.raises(weldbench.InputError, match="single quotes"):
        weldbench.calibrate(write("s.toml", text))
