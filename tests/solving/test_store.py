import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import weldbench
from tests.solving.database import sql
from weldbench import SolveError
from weldbench.modelling import Outcome
from weldbench.solving import store as store_module

PACKAGE = Path(weldbench.__file__).parent


@pytest.fixture
def solves(with_solver):
    calls = []

    def solve(line, level):
        calls.append(level)
        if line.thickness < 10:
            raise SolveError("stuck")
        return Outcome({"peak_tensile_strain": 0.01})

    with_solver(solve)
    return calls


def test_a_case_is_solved_once_however_it_is_written(solves, pipe):
    weldbench.run("pipeline", **pipe)
    weldbench.run("pipeline", **pipe | {"ground_displacement": "3 m", "flow_angle": 90})
    assert solves == [0, 1, 2]


@pytest.mark.parametrize(
    "change", [{"thickness": 13.600001}, {"accuracy": "fine"}, {"cache": False}]
)
def test_another_case_is_solved_afresh(solves, pipe, change):
    weldbench.run("pipeline", **pipe)
    weldbench.run("pipeline", **pipe | change)
    assert len(solves) == 6


def test_another_solver_version_solves_afresh_and_keeps_the_old_row(
    solves, pipe, store, monkeypatch
):
    weldbench.run("pipeline", **pipe)
    monkeypatch.setattr(store_module, "solver_version", lambda: "later")
    weldbench.run("pipeline", **pipe)
    assert (len(solves), len(sql(store, "SELECT * FROM solves"))) == (6, 2)


def test_a_failed_solve_is_recorded(solves, pipe):
    for _ in range(2):
        with pytest.raises(SolveError, match="stuck"):
            weldbench.run("pipeline", **pipe | {"thickness": 9})
    assert solves == [0]


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        (
            "pipeline",
            {"diameter": 610, "thickness": 17, "grade": "X65", "ground_displacement": 900},
        ),
        (
            "pipeline",
            {
                "diameter": 330,
                "thickness": 4,
                "grade": "B",
                "ground_displacement": 9000,
                "flow_angle": 0,
                "profile": "step",
            },
        ),
        (
            "toughness",
            {"grade": "X65", "charpy_energy": 200, "plastic_strain_history": "0,0.02,-0.01"},
        ),
        ("cracked-section", PACKAGE.parent / "examples/root-defect.toml"),
    ],
)
def test_a_stored_result_is_the_same_to_the_last_bit(model, inputs, request):
    case = {"inputs": inputs}
    if isinstance(inputs, Path):
        request.getfixturevalue("gmsh")
        case = {"file": inputs, "accuracy": "quick"}
    first, second = (weldbench.run_cases(model, **case)[0] for _ in range(2))
    assert first.fe
    assert first == second


def test_a_run_prunes_the_store(solves, pipe, store, monkeypatch):
    weldbench.run("pipeline", **pipe)
    sql(store, "UPDATE solvers SET last_used = last_used - 31")
    monkeypatch.setattr(store_module, "LARGE_STORE", 0)
    monkeypatch.setattr(store_module, "solver_version", lambda: "later")
    weldbench.run("pipeline", **pipe)
    assert sql(store, "SELECT solver FROM solves") == [("later",)]


def test_a_damaged_row_is_solved_again(solves, pipe, store):
    weldbench.run("pipeline", **pipe)
    sql(store, "UPDATE solves SET solution = '{\"outc'")
    assert weldbench.run("pipeline", **pipe).fe["peak_tensile_strain"] == 0.01
    assert len(solves) == 6


def test_a_store_of_version_1_opens(tmp_path, pipe, monkeypatch):
    path = tmp_path / "old.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(Path(__file__).with_name("store-1.sql").read_text("utf-8"))
    monkeypatch.setattr(store_module, "solver_version", lambda: "kept")
    # Its row is keyed by the inputs that the model had then.
    with closing(sqlite3.connect(path)) as connection:
        key = connection.execute("SELECT model, inputs, accuracy FROM solves").fetchone()
    monkeypatch.setattr(store_module.Task, "key", key)
    (result,) = weldbench.run_cases("pipeline", inputs=pipe, store=path)
    assert (result.fe, result.fe_error) == ({"tensile_strain": 0.5}, {"tensile_strain": 0.001})


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("my notes, " * 50), "not a database"),
        (lambda path: sql(path, "PRAGMA user_version = 2"), "a newer weldbench"),
        (lambda path: sql(path, "PRAGMA application_id = 7"), "another program's"),
    ],
)
def test_a_file_that_is_no_store_is_refused_and_left_alone(cli, solves, pipe, store, spoil, cause):
    weldbench.run("pipeline", **pipe)
    spoil(store)
    before = store.read_bytes()
    status, _, error = cli("run", "pipeline", "--store", store, **pipe)
    assert (status, store.read_bytes()) == (2, before)
    assert all(text in error for text in (str(store), cause, "--no-cache"))


def test_a_default_store_that_cannot_be_written_only_warns(
    solves, pipe, write, monkeypatch, caplog
):
    monkeypatch.delenv("WELDBENCH_STORE")
    monkeypatch.setattr(store_module, "user_cache_path", lambda _: write("file", "") / "cache")
    assert weldbench.run("pipeline", **pipe).fe
    assert caplog.text.count("no result is stored") == 1
