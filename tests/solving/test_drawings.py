"""What a report draws comes from the solve, by way of the workers and the store."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import weldbench
from tests.catalogue.test_registry import CASES
from tests.messages import holding
from tests.report.reading import Report
from tests.solving.database import sql
from weldbench import SolveError
from weldbench.catalogue.registry import MODELS
from weldbench.fem.views import AlongPipe, Chart, PipeView
from weldbench.modelling import Outcome
from weldbench.solving import store as store_module
from weldbench.solving.drawing import packed, unpacked

ROOT = Path(weldbench.__file__).parents[1]
FILES = [
    ["cracked-section", "examples/root-defect.toml"],
    ["examples/gallery/t-joint.toml"],
    ["examples/gallery/girth-weld-flaw.toml"],
]
# No solver can be imported, and gmsh cannot be started. Plots are built but not drawn, for speed.
WITH_NO_SOLVER = """
import json, subprocess, sys
from matplotlib.figure import Figure
from weldbench.cli import main
from weldbench.solving import tasks

sys.modules["numba"] = sys.modules["gmsh"] = sys.modules["skfem"] = None
tasks.converge = subprocess.Popen.__init__ = None
Figure.savefig = lambda *_, **__: None
sys.exit(max(map(main, json.loads(sys.argv[1]))))
"""


def test_a_report_on_a_stored_solve_of_any_model_needs_no_solver(cli, gmsh, examples, study, suite):
    cases = [
        [name, *(f"{key}={value}" for key, value in case.items())]
        for name, case in CASES.items()
        if MODELS[name].fe and name != "cracked-section"
    ]
    commands = [["run", *case, "--accuracy=quick"] for case in [*cases, *FILES]]
    commands += [["calibrate", str(study()), "--jobs=1"], ["verify", str(suite())]]
    for command in commands:
        assert cli(*command)[0] == 0
    again = [[*command, f"--out={i}"] for i, command in enumerate(commands)]
    subprocess.run([sys.executable, "-c", WITH_NO_SOLVER, json.dumps(again)], check=True)
    for i, command in enumerate(commands):
        report = Report(Path(str(i)))
        assert holding(report.text, "It is from the"), command
        assert "cannot be drawn" not in report.html


@pytest.fixture
def calls(with_solver):
    """Each level that is solved, and "views" for each drawing, which is some 4 kB."""
    made = []

    def views(line):
        made.append("views")
        if line.thickness < 10:
            raise SolveError("no fields")
        return [Chart.response("x", np.arange(1e3), "y", np.random.default_rng(0).random(1000))]

    def solve(line, level):
        made.append(level)
        return Outcome({"peak_tensile_strain": 0.01}, views=lambda: views(line))

    with_solver(solve)
    return made


@pytest.fixture
def is_drawn(pipe, tmp_path, figures):
    def report(**changes):
        weldbench.run("pipeline", out=tmp_path, **pipe | changes)
        return "The FE response" in Report(tmp_path).html

    return report


def test_nothing_is_drawn_that_no_store_or_report_wants(calls, pipe):
    weldbench.run("pipeline", cache=False, **pipe)
    assert calls == [0, 1, 2]


def test_a_report_with_no_store_solves_once(calls, is_drawn, store):
    assert is_drawn(cache=False)
    assert calls == [0, 1, 2, "views"]
    assert not store.exists()


@pytest.mark.parametrize(
    "loss",
    [
        "DROP TABLE drawings",
        "DELETE FROM drawings",
        "UPDATE drawings SET drawing = substr(drawing, 1, 900)",
        "UPDATE drawings SET drawing = 'text'",
    ],
)
def test_a_lost_drawing_is_made_again_once(calls, is_drawn, pipe, store, loss):
    weldbench.run("pipeline", **pipe)
    sql(store, loss)
    assert is_drawn()
    assert is_drawn()
    assert calls == 2 * [0, 1, 2, "views"]


def test_a_store_keeps_all_its_solves_and_its_latest_drawings(
    calls, is_drawn, pipe, store, monkeypatch
):
    monkeypatch.setattr(store_module, "ALL_DRAWINGS", 20_000)
    weldbench.run_cases("pipeline", [pipe | {"thickness": x} for x in range(10, 40)])
    sizes = [size for (size,) in sql(store, "SELECT length(drawing) FROM drawings")]
    assert sum(sizes) - max(sizes) < 20_000 <= sum(sizes)
    assert sql(store, "SELECT count(*) FROM solves") == [(30,)]
    calls.clear()
    assert is_drawn(thickness=39)
    assert not calls


@pytest.mark.parametrize("cache", [True, False])
def test_a_large_sweep_draws_only_the_case_that_its_report_shows(
    calls, pipe, tmp_path, figures, monkeypatch, cache
):
    monkeypatch.setattr("weldbench.solving.solver.MOST_DRAWN", 4)
    cases = [pipe | {"thickness": x} for x in range(10, 15)]
    weldbench.run_cases("pipeline", cases, accuracy="quick", cache=cache, out=tmp_path)
    assert calls == [*6 * [0], "views"]
    assert "The FE response" in Report(tmp_path).html


def test_a_picture_that_cannot_be_made_costs_no_result(calls, pipe, tmp_path, figures):
    assert weldbench.run("pipeline", out=tmp_path, **pipe | {"thickness": 9}).fe
    assert holding(Report(tmp_path).text, "cannot be drawn", "no fields")


@pytest.mark.parametrize("release", ["", "2b8739b"])
def test_a_released_store_takes_drawings_and_stays_open_to_its_release(
    calls, is_drawn, pipe, tmp_path, release
):
    store = shutil.copy(ROOT / "tests/released" / release / "results.sqlite", tmp_path)
    weldbench.run("pipeline", store=store, **pipe)
    assert is_drawn(store=store)
    assert calls == [0, 1, 2, "views"]
    assert sql(store, "PRAGMA user_version") == [(1,)]


def test_the_table_of_a_stored_pipe_is_that_of_its_export(pipe, tmp_path, figures):
    weldbench.run("pipeline", accuracy="quick", **pipe)
    weldbench.run("pipeline", accuracy="quick", out=tmp_path, **pipe)
    weldbench.export("pipeline", inputs=pipe, accuracy="quick", to=tmp_path / "export.csv")
    assert (tmp_path / "along_pipe.csv").read_text() == (tmp_path / "export.csv").read_text()


def test_a_far_position_keeps_all_its_digits_and_any_other_number_seven():
    columns = np.random.default_rng(1).normal(size=(len(AlongPipe._fields), 50))
    columns[0] += 1e8
    ((table, is_vertical),) = unpacked(packed([PipeView(AlongPipe(*columns), True)]))
    assert is_vertical
    assert np.array_equal(table.position, columns[0])
    np.testing.assert_allclose(table, columns, rtol=1e-7)
