import importlib
import os
import shutil
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from weldbench.catalogue import registry
from weldbench.cli import main
from weldbench.solving.solver import Solver
from weldbench.solving.tasks import solve


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    """Each test has a result store of its own."""
    path = tmp_path / "store" / "results.sqlite"
    monkeypatch.setenv("WELDBENCH_STORE", str(path))
    return path


def _lacking(reason):
    (pytest.fail if os.environ.get("WELDBENCH_REQUIRE_SOLIDS") else pytest.skip)(reason)


@pytest.fixture
def gmsh():
    try:
        return importlib.import_module("gmsh")
    except (ImportError, OSError) as error:
        _lacking(f"gmsh did not load: {error}")


@pytest.fixture
def gmsh_session(gmsh):
    """A context in which gmsh is started in this process, and prints nothing."""

    @contextmanager
    def session():
        gmsh.initialize(interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            yield gmsh
        finally:
            gmsh.finalize()

    return session


@pytest.fixture
def gmsh_for(request):
    """Ask for gmsh only if the built-in model of that name is a solid."""

    def require(name):
        if (model := registry.MODELS.get(name)) and model.fe and "solid" in model.fe.method:
            request.getfixturevalue("gmsh")

    return require


@pytest.fixture
def ccx():
    if not shutil.which("ccx"):
        _lacking("CalculiX is not installed")


@pytest.fixture
def chromium():
    if not shutil.which("chromium"):
        _lacking("Chromium is not installed")


@pytest.fixture
def libreoffice():
    if not shutil.which("soffice"):
        _lacking("LibreOffice is not installed")


@pytest.fixture
def weld():
    """Row Ip0.72 of the CalculiX table, where the strength is 566.873 MPa."""
    return {
        "diameter": 323.9,
        "thickness": 11,
        "yield_strength": 415,
        "tensile_strength": 520,
        "haz_width_ratio": 0.36,
        "haz_strength_ratio": 0.85,
        "weld_strength_ratio": 1.2,
        "pressure": 20.2952,
    }


@pytest.fixture
def bar():
    """The square bar of the CalculiX table, where the strength is 469.954 MPa."""
    return {
        "thickness": 11,
        "width": 11,
        "grade": "X60",
        "haz_width_ratio": 0.36,
        "haz_strength_ratio": 0.8,
    }


@pytest.fixture
def elbow():
    return {"diameter": 300, "thickness": 12, "bend_radius": 450, "grade": "X60"}


@pytest.fixture
def pipe():
    """Case 9 of Onuki's table 4.1, at 3 m."""
    return {
        "diameter": 610,
        "thickness": 13.6,
        "yield_strength": 448,
        "tensile_strength": 530,
        "ground_displacement": 3000,
    }


@pytest.fixture
def write(tmp_path):
    def write_file(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding))
        return path

    return write_file


@pytest.fixture
def workbook(tmp_path):
    """Save rows as t.xlsx, with number formats by cell, merged cells, or any `edit` of the book."""

    def save(*table, formats=None, merged=None, edit=lambda book: None):
        book = openpyxl.Workbook()
        for row in table:
            book.active.append(row)
        for cell, number_format in (formats or {}).items():
            book.active[cell].number_format = number_format
        if merged:
            book.active.merge_cells(merged)
        edit(book)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


@pytest.fixture
def figures(monkeypatch):
    """The figures that would have been drawn. None is, which is far quicker."""
    found = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda x, *_, **__: found.append(x))
    return found


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """A copy of the examples, in the current folder. A failed solve keeps its files there too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return Path(shutil.copytree(Path(__file__).parents[1] / "examples", "examples"))


@pytest.fixture
def cli(capsys):
    """Run the command line. Keywords become name=value. Returns (status, stdout, stderr)."""

    def run(*arguments, **inputs):
        status = main([*map(str, arguments), *(f"{k}={v}" for k, v in inputs.items())])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def with_solver(monkeypatch):
    """Put another function in place of the pipeline's FE solve."""

    def install(function):
        model = registry.MODELS["pipeline"]
        model = replace(model, fe=replace(model.fe, solve=function))
        monkeypatch.setitem(registry.MODELS, "pipeline", model)

    return install


@pytest.fixture
def study(write):
    """Write a small study of the pipeline. Keywords are lines of TOML; None drops a line."""

    def write_study(fixed=None, vary=None, **changes):
        tables = {
            "": {"model": '"pipeline"', "target": '"peak_tensile_strain"', "samples": 12}
            | {"accuracy": '"quick"'}
            | changes,
            "[fixed]\n": {"diameter": 610, "grade": '"X65"'} | (fixed or {}),
            "[vary]\n": {"thickness": "[10, 18]", "ground_displacement": '["1 m", "3 m"]'}
            | (vary or {}),
        }
        return write("study.toml", "".join(title + _lines(x) for title, x in tables.items()))

    return write_study


@pytest.fixture
def in_process(monkeypatch):
    """Sweep without worker processes, which is quicker and lets `with_solver` act."""
    monkeypatch.setattr(Solver, "_stream", lambda _, tasks: ((x, solve(x)) for x in tasks))


def _lines(entries):
    return "".join(f"{key} = {value}\n" for key, value in entries.items() if value is not None)


@pytest.fixture
def suite(write):
    """Write a suite of one check on case 9. Keywords are lines of TOML; None drops a line."""

    def write_suite(**changes):
        lines = {
            "name": '"case 9"',
            "model": '"pipeline"',
            "inputs": "{ diameter = 610, thickness = 13.6, yield_strength = 448, "
            'tensile_strength = 530, ground_displacement = "3 m" }',
            "quantity": '"tensile_strain"',
            "expected": 0.0165801,  # OpenSees
            "rtol": 0.02,
        } | changes
        return write("suite.toml", f"[[check]]\n{_lines(lines)}")

    return write_suite
