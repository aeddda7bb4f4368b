import ast
import importlib
import shutil
from pathlib import Path

import pytest

from scripts import references
from scripts.references import __main__ as command
from scripts.references.makers import MAKERS, SINGLE_VALUES, Maker, independent_trials
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.own_models.finding import find_model

SCRIPTS = Path(references.__file__).parents[1]


@pytest.fixture
def opensees():
    try:
        importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as error:  # a RuntimeError if it lacks BLAS
        pytest.skip(f"OpenSees did not load: {error}")


def remade(table, number):
    """The new values of a row, counted from 1, and the shipped ones."""
    maker = MAKERS[table]
    row = read_cases(find_model(maker.model), built_in_file(table), {})[number - 1]
    assert row.reference
    values = maker.solve(row.values)
    return {name: values[name] for name in row.reference}, row.reference


def test_every_check_against_an_independent_program_has_a_maker_and_no_maker_is_idle():
    needed = {
        (trial.table.name if trial.table else trial.check.quantity, trial.check.model.name)
        for trial in independent_trials()
    }
    assert needed == {
        (name, find_model(maker.model).name) for name, maker in (MAKERS | SINGLE_VALUES).items()
    }


def test_no_maker_imports_our_solver_or_our_meshes():
    paths = [*SCRIPTS.glob("references/*.py"), SCRIPTS / "opensees.py", SCRIPTS / "calculix.py"]
    imported = set()
    for node in (x for path in paths for x in ast.walk(ast.parse(path.read_text("utf-8")))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert "openseespy.opensees" in imported
    assert [name for name in imported if name.startswith(("weldbench.fem", "skfem"))] == []


def test_calculix_remakes_a_fillet(ccx, gmsh):
    new, shipped = remade("fillet.csv", 1)
    assert new == pytest.approx(shipped, rel=0.002)


def test_calculix_remakes_a_cruciform(ccx, gmsh):
    new, shipped = remade("cruciform.csv", 1)
    assert new == pytest.approx(shipped, rel=0.002)


def test_opensees_remakes_a_bend(opensees):
    new, shipped = remade("pipe-bend.csv", 1)
    assert new == pytest.approx(shipped, rel=0.002)


@pytest.fixture
def table(tmp_path, monkeypatch):
    """A copy of a table, whose maker gives ten times the crack's length."""
    maker = Maker("cruciform", lambda row: {"k1": 10 * row["crack_length"]})
    monkeypatch.setitem(MAKERS, "cruciform-plain.csv", maker)
    monkeypatch.setattr(command, "built_in_file", tmp_path.joinpath)
    return Path(shutil.copy(built_in_file("cruciform-plain.csv"), tmp_path))


def test_a_table_changes_only_with_write_and_only_in_the_rows_asked_for(table, capsys):
    before = table.read_text()
    command.main([table.stem, "--rows", "2"])
    assert "+407.570% from 1.97017" in capsys.readouterr().out
    assert table.read_text() == before
    command.main([table.stem, "--rows", "2", "--write"])
    assert table.read_text() == before.replace("1.97017", "10")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cruciforms"], "no maker for cruciforms"),
        (["cruciform-plain", "--rows", "0"], "--rows must be from 1 to 5"),
        (["life", "--write"], "--write takes only tables"),
    ],
)
def test_a_bad_command_line_says_what_to_change(arguments, message, capsys):
    with pytest.raises(SystemExit):
        command.main(arguments)
    assert message in capsys.readouterr().err
