import csv

import openpyxl
import pytest

import weldbench
from scripts.random_cases import random_case
from tests.messages import holding
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.pipeline.mesh import stations

PIPE = {"diameter": 610, "thickness": 13.6, "grade": "X65"}


def run(**inputs):
    return weldbench.run("pipeline", **PIPE | inputs, fe=False)


@pytest.mark.parametrize(
    "text",
    [
        "ground_position [m],ground_across [mm]\n100,0\n120,450.5\n150,0\n",
        "position [m];across [cm];along\n100;0;0\n120;45,05;0\n150;0;0\n",
        "peg,Across,Position\na,0,100 m\nb,450.5,120 m\nc,0,150 m\n",
    ],
)
def test_a_survey_is_read_in_its_own_units(write, text):
    used = run(ground=write("g.csv", text)).inputs
    assert (used["profile"], used["ground_displacement"]) == ("table", 450.5)
    assert used["ground_position"] == [100e3, 120e3, 150e3]
    assert (used["ground_along"], used["ground_across"]) == ([0, 0, 0], [0, 450.5, 0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("position,along,accross\n0,0,0\n9,1,1\n", "g.csv, header: unknown column 'accross'"),
        ("position,settlement\n0,0\n9,1\n", "g.csv, header: name the columns"),
        ("position,across,ground_across\n0,0,0\n9,1,1\n", "ground_across is given twice"),
        ("position,across\n0,0\n9,x\n", "g.csv, row 3: ground_across 'x'"),
        ("position,across,along\n0,0,0\n9,,1\n", "g.csv, row 3: ground_across"),
        ("position,across\n0,0\n9,1\n9,2\n", "g.csv: ground_position.*rise.*point 3"),
        ("position,across\n0,0\n40,500\n", "g.csv: .*ground_position 40.*no unit"),
        ("position [m],across\n0,0\n40,0.5\n", "g.csv: ground_across 0.5 has no unit"),
        ("Units: cm\nposition,across\n0,0\n4000,50\n", "g.csv: row 1 mentions cm"),
        ("position,along,sag\n0,0,0\n9000,50,400\n", "'sag' could be ground_across"),
        ("position,across\n0,0\n", "from 2 to 20000 points"),
    ],
)
def test_a_bad_survey_is_refused_by_place(write, text, message):
    with pytest.raises(weldbench.InputError, match=message):
        run(ground=write("g.csv", text))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"profile": "table"}, "needs ground=FILE"),
        ({"ground_position": [0, 9e3]}, "needs ground=FILE"),
        ({"ground_position": [0, 9e3], "ground_along": [1]}, "as long as ground_position"),
        (
            {"ground_position": [0, 9], "ground_along": [0, 1], "profile": "step"},
            "leave profile out",
        ),
        ({"ground_position": [0, 9e4], "ground_along": [0, 1], "line_length": 8e4}, "span of"),
    ],
)
def test_bad_lists_are_refused(inputs, message):
    with pytest.raises(weldbench.InputError, match=message):
        run(**inputs)


SOIL = {"plane": "vertical", "cover": 1000, "unit_weight": 18e-6, "friction_angle": 30}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (
            {"ground_position": [0, 1, 2, 9e3], "ground_across": [0, 50, 0, 0]},
            ["ground_position", "1 mm apart"],
        ),
        (
            {"ground_position": [0, 1000, 1015, 1030, 2500], "ground_across": [0, 0, 600, 0, 0]},
            ["2 and 3", "ground_position", "15 mm"],
        ),
        ({"ground_across": [0, 0.5, 0]}, ["ground_displacement 0.5 mm", "implausible"]),
    ],
)
def test_a_table_that_may_be_misread_draws_a_warning(changes, warning):
    table = {"ground_position": [0, 2e4, 4e4], "ground_across": [0, 500, 0]}
    assert holding(run(**table | changes).warnings, *warning)


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"ground_position": [0, 20, 40]}, "give its unit"),
        ({"ground_position": [0, 40], "ground_across": [0, 30]}, "give its unit"),
        ({"ground_across": [2, -500, 0]} | SOIL, "ground_positive=up"),
        ({"ground_displacement": 900}, "leave it out"),
    ],
)
def test_a_table_with_two_readings_is_refused(changes, remedy):
    table = {"ground_position": [0, 2e4, 4e4], "ground_across": [0, 500, 0]}
    with pytest.raises(weldbench.InputError, match=remedy):
        run(**table | changes)


def test_a_fall_in_level_is_settlement_once_the_table_counts_upwards():
    def strain(middle, **sense):
        table = {"ground_position": [0, 2e4, 4e4], "ground_across": [0, middle, 0]}
        result = weldbench.run("pipeline", accuracy="quick", **PIPE | SOIL | table | sense)
        return result.fe["peak_tensile_strain"]

    assert strain(-500, ground_positive="up") == strain(500)
    assert strain(-500, ground_positive="down") != pytest.approx(strain(500), rel=0.05)


@pytest.mark.parametrize("position", [[0, 1], [0, 1, 30e3, 30001]])
def test_a_sudden_offset_is_not_taken_for_a_slip_of_units(position):
    result = run(ground_position=position, ground_across=[0, 900, 900, 0][: len(position)])
    assert not any("check its unit" in text for text in result.warnings)


def columns(path):
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    return {title: [float(row[i]) for row in rows] for i, title in enumerate(header)}


def test_the_table_along_the_pipe_is_from_a_further_mesh_if_the_result_is(tmp_path):
    result = weldbench.run("pipeline", **random_case(18), out=tmp_path)
    assert result.mesh_level == 3
    points = 2 * (len(stations(Pipeline.parse(result.inputs), 3)) - 1)
    assert len(columns(tmp_path / "along_pipe.csv")["position [mm]"]) == 2 * points  # both halves


def test_the_table_along_the_pipe_holds_the_results_peak_in_its_place(tmp_path):
    case = PIPE | {"ground_displacement": 3000, "pressure": 8}
    result = weldbench.run("pipeline", **case, out=tmp_path, xlsx=True)
    table = columns(tmp_path / "along_pipe.csv")
    x, strain = table["position [mm]"], table["peak_tensile_strain"]
    assert x == sorted(x)
    assert x[0] + x[-1] == pytest.approx(200e3, abs=0.1)  # both halves are there
    assert max(strain) == pytest.approx(result.fe["peak_tensile_strain"], rel=0.005)
    assert x[strain.index(max(strain))] == pytest.approx(
        result.fe["peak_tensile_position"], abs=100
    )
    assert table["axial_force [N]"][0] == pytest.approx(-0.2 * 179.41 * 25482, rel=1e-3)
    assert max(table["pipe_across [mm]"]) == pytest.approx(3000, rel=0.03)
    assert set(table["ground_across [mm]"]) == {0, 3000}
    weldbench.export("pipeline", inputs=case, to=tmp_path / "a.xlsx")
    for name in ("a.xlsx", "along_pipe.xlsx"):
        assert next(openpyxl.load_workbook(tmp_path / name).active.iter_cols())[1].value == x[0]


def test_an_export_never_overwrites_its_case_and_names_the_models_that_have_a_table(write, weld):
    case = write("c.csv", "diameter,thickness,grade,ground_displacement\n610,13.6,X65,900\n")
    with pytest.raises(weldbench.InputError, match="would overwrite it"):
        weldbench.export("pipeline", case, to=case)
    with pytest.raises(weldbench.InputError, match="choose from pipeline, pipe-bend"):
        weldbench.export("girth-weld", inputs=weld, to=case.with_name("b.csv"))
