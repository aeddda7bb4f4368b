"""A solver of the user's own may change in ways that no digest shows."""

from pathlib import Path

import pytest

import weldbench
from weldbench import SolveError

pytestmark = pytest.mark.usefixtures("examples")

MODEL = """
inputs.x = {}
outputs.y = { role = "demand", formula = "2 * x" }
solver.python = "solve.py:f"
"""
SOLVER = """
import os
def f(x):
    with open(os.environ["CALLS"], "a") as calls:
        calls.write(".")
    return {"y": x * float(os.environ["SLOPE"])}
"""
CHECK = """
[[check]]
name = "slope"
model = "m.toml"
quantity = "y"
cases = "cases.csv"
expected = "formula"
rtol = 0.01
"""


@pytest.fixture
def run(write, monkeypatch, tmp_path):
    """With that slope, the values of some cases, and how many of them were solved."""
    write("m.toml", MODEL)
    write("solve.py", SOLVER)
    monkeypatch.setenv("CALLS", str(tmp_path / "calls"))

    def run_with(slope, *xs, **options):
        monkeypatch.setenv("SLOPE", str(slope))
        write("calls", "")
        found = weldbench.run_cases("m.toml", {"x": [*xs]}, **options)
        count = len(Path("calls").read_text())
        assert sum(not x.reused for x in found) == count
        return [x.fe.get("y") for x in found], count

    return run_with


def test_one_case_is_solved_again_and_a_difference_discards_the_rest(run):
    assert run(2, 0, 1, 2, 3) == ([0, 2, 4, 6], 4)
    assert run(2, 0, 1, 2, 3) == run(2, 0, 1, 2, 3) == ([0, 2, 4, 6], 1)
    assert run(3, 1, 2, 0) == ([3, 6, 0], 3)
    assert run(3, 3, 1, 2) == ([9, 3, 6], 2)
    assert run(3, 3, 1, 2) == ([9, 3, 6], 1)


@pytest.mark.parametrize("now", [2, 3])
@pytest.mark.parametrize("order", [(1, 2, 3, 4), (4, 3, 2, 1)])
def test_solves_from_before_and_after_a_change_never_mix(run, now, order):
    run(2, 1, 2)
    run(3, 3, 4)
    assert run(now, *order) == ([now * x for x in order], 3)


def test_no_cache_replaces_what_it_supersedes_and_adds_nothing(run, store):
    assert run(2, 1, cache=False) == ([2], 1)
    assert not store.exists()
    run(2, 1, 2, 3)
    assert run(3, 1, 2, 3, 4, cache=False) == ([3, 6, 9, 12], 4)
    assert run(3, 1, 2, 3, 4) == ([3, 6, 9, 12], 2)


def test_a_solver_that_cannot_run_neither_vouches_for_its_solves_nor_loses_them(run):
    run(2, 1, 2, 3)
    assert run("no licence", 1, 2, 3) == ([None] * 3, 3)
    with pytest.raises(SolveError):
        weldbench.run("m.toml", x=1)
    assert run(2, 1, 2, 3) == ([2, 4, 6], 1)


def test_checks_and_studies_see_a_change_and_say_what_they_reuse(run, write, cli, in_process):
    write("cases.csv", "x\n1\n2\n3\n")
    suite = write("s.toml", CHECK)
    study = {"model": "m.toml", "target": "y", "samples": 5, "vary": {"x": [1, 3]}}
    run(2, 1, 2, 3)
    assert weldbench.calibrate(study).audit.unconservative == 0
    for command in (["verify", suite], ["run", "m.toml", "cases.csv"]):
        status, out, _ = cli(*command)
        assert (status, "Reused" in out) == (0, True)
    run(3, 9)
    assert weldbench.verify(suite).counts["fail"] == 3
    assert weldbench.calibrate(study).audit.unconservative == 5


def test_a_python_model_is_solved_again_too(examples, monkeypatch):
    path = examples / "taper/taper_model.py"
    text = path.read_text().replace("206000 * x", "float(os.environ['MODULUS']) * x")
    path.write_text(f"import os\n{text}")
    stretches = []
    for value in ("2", "4"):
        monkeypatch.setenv("MODULUS", value)
        stretches.append(weldbench.run(f"{path}:MODEL").fe["stretch"])
    assert stretches[0] == pytest.approx(2 * stretches[1])


def test_a_prediction_gives_the_formula_as_its_studys(write, cli):
    write("m.toml", MODEL.partition("solver")[0])
    data = {"x": [1, 2, 3, 4, 5], "y": [2.1, 4.3, 6.2, 8.5, 10.4]}
    weldbench.calibrate({"model": "m.toml", "target": "y", "data": data}, out="fit")
    write("m.toml", MODEL.replace("2 * x", "7 * x"))
    found = weldbench.predict("fit/surrogate.json", x=3)
    assert (found.formula, "study" in found.source, "2 * x" in found.source) == ({"y": 6}, 1, 1)
    assert "study's formula" in cli("predict", "fit/surrogate.json", "x=3")[1]


@pytest.mark.parametrize(("imports", "solved"), [("", 1), ("import weldbench", 3)])
def test_any_edit_of_ours_discards_the_solves_of_a_solver_that_may_call_us(
    run, write, monkeypatch, imports, solved
):
    write("solve.py", imports + SOLVER)
    run(2, 1, 2, 3)
    monkeypatch.setattr("weldbench.solving.tasks.package_version", lambda: "later")
    assert run(2, 1, 2, 3) == ([2, 4, 6], solved)
