import dataclasses
import pickle
import shutil
import sys
from pathlib import Path

import cloudpickle
import pytest

import weldbench
from tests.messages import holds
from weldbench import InputError, SolveError
from weldbench.catalogue import registry
from weldbench.modelling import FiniteElements, Inputs, Model, Quantity, number
from weldbench.own_models.finding import find_model
from weldbench.solving.tasks import Task, solve

pytestmark = pytest.mark.usefixtures("examples")

SOURCE = """
import os
from pathlib import Path
from typing import Literal
import numpy as np
from weldbench.modelling import *

class Case(Inputs):
    x: float = number("load", "kN")
    count: int = number("bolts", "", default=1)
    end: Literal["Fixed", "pinned"] = choice("support", "pinned")

def solve(case, level):
    import factors
    if case.x == 13:
        os._exit(1)
    offset = float(Path(__file__).with_name("offset.txt").read_text())
    return {"y": np.float64(factors.A * case.count / (case.x - 2)) + offset}

MODEL = Model(
    "mine", "A model", Case, (Quantity("y", "mm", "sag", "demand"),),
    formulas=(Formula("any case", "a guess", lambda case: {"y": 4 if case.end == "Fixed" else 1}),),
    fe=FiniteElements(solve, "by hand"),
)
"""


@pytest.fixture
def files():
    Path("own").mkdir()
    for name, text in {"mine.py": SOURCE, "factors.py": "A = 1", "offset.txt": "0"}.items():
        Path("own", name).write_text(text)
    return "own/mine.py:MODEL"


def test_a_file_declares_a_model_with_choices_and_whole_numbers(files):
    found = weldbench.run(files, x="3000 N", count=5, end="fixed")
    assert (found.formula, found.fe, found.verdict) == ({"y": 4}, {"y": 5}, {"y": "unconservative"})


def test_its_faults_cost_only_their_own_cases(files):
    raised, died, good = weldbench.run_cases(files, {"x": [2, 13, 3]})
    assert holds(raised.error, "mine.py, line 18", "ZeroDivisionError")
    assert "died" in died.error
    assert good.fe == {"y": 1}


def test_an_edit_to_what_it_imports_or_reads_is_solved_again(files):
    assert weldbench.run(files, x=3).fe == {"y": 1}
    Path("own/factors.py").write_text("A = 2")
    assert weldbench.run(files, x=3).fe == {"y": 2}
    Path("own/offset.txt").write_text("1")
    assert weldbench.run(files, x=3).fe == {"y": 3}


@pytest.mark.parametrize("name", ["own/mine.py:MODEL", "examples/taper/taper.toml"])
def test_a_task_carries_its_files_to_a_worker_that_cannot_see_them(files, name):
    model = find_model(name)
    task = Task(model, model.inputs.parse({"x": 3.0} if "own/" in name else {}), "quick")
    sent, expected = cloudpickle.dumps(task), solve(task)
    shutil.rmtree(Path(name).parent)
    assert solve(pickle.loads(sent)).outcome.values == expected.outcome.values


def test_its_surrogate_loads_from_where_it_was_or_from_beside(files):
    study = {"model": files, "target": "y", "samples": 8, "vary": {"x": [3, 5]}}
    weldbench.calibrate(study, out="fit", jobs=1)
    for _ in range(2):
        found = weldbench.predict("fit/surrogate.json", x=4).prediction
        assert found["value"] == pytest.approx(0.5, rel=0.02)
        if Path("own/mine.py").exists():
            Path("own/mine.py").rename("fit/mine.py")


def test_a_package_offers_a_model_by_an_entry_point(files, monkeypatch, caplog):
    Path("own/mine-1.dist-info").mkdir()
    Path("own/mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    Path("own/mine-1.dist-info/entry_points.txt").write_text(
        "[weldbench.models]\nmine = mine:MODEL\nbroken = absent:MODEL\n"
    )
    monkeypatch.syspath_prepend(Path("own").absolute())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    try:
        assert weldbench.models()[-1]["name"] == "mine"
        assert "absent" in caplog.text
        assert weldbench.run("mine", x=3).fe == {"y": 1}
        Path("own/factors.py").write_text("A = 2")
        assert weldbench.run("mine", x=3).fe == {"y": 2}
    finally:
        sys.modules.pop("mine", None)


class Case(Inputs):
    x: float = number("load", "kN", default=1.0)


def bare(solver):
    return Model("bare", "", Case, (Quantity("y", "", ""),), fe=FiniteElements(solver, "by hand"))


def test_a_model_that_is_only_an_object_is_never_stored(store):
    assert [weldbench.run(bare(lambda *_, y=y: {"y": y})).fe["y"] for y in (1, 2)] == [1, 2]
    assert not store.exists()


def test_a_changed_copy_of_a_built_in_model_shares_no_solve_with_it(pipe):
    real = weldbench.run("pipeline", **pipe, accuracy="quick").fe
    ours = registry.find("pipeline")
    fe = FiniteElements(lambda *_: {"peak_tensile_strain": 1}, "made up")
    changed = weldbench.run(dataclasses.replace(ours, fe=fe), **pipe, accuracy="quick")
    assert changed.fe == {"peak_tensile_strain": 1}
    assert weldbench.run("pipeline", **pipe, accuracy="quick").fe == real


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"z": 1}, "unknown quantity 'z'"),
        ({"y": "1"}, "must be a number"),
        (3, "must return a dict"),
        ({"y": float("nan")}, "not finite"),
    ],
)
def test_a_wrong_answer_is_an_error(answer, message):
    with pytest.raises((InputError, SolveError), match=message):
        weldbench.run(bare(lambda *_: answer))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("MODEL =", "MODELL =", "did you mean MODELL"),
        ('= number("load", "kN")', "", "declare it with number"),
        ('"kN"', '"kNN"', "input x: unknown unit"),
        ('"demand"', '"load"', "quantity y: its role"),
        ("import os", "import os,", "loading it, SyntaxError"),
    ],
)
def test_a_mistake_in_a_declaration_gets_one_line(cli, files, old, new, message):
    Path("own/mine.py").write_text(SOURCE.replace(old, new))
    status, _, error = cli("models", files)
    assert (status, error.count("\n")) == (2, 1)
    assert message in error
