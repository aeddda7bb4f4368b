"""The solver version must follow all that a solve rests on, and should follow little else."""

import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import weldbench
from tests.catalogue.first_cases import CHECK_PROBLEMS, first_cases
from tests.catalogue.test_registry import CASES
from weldbench.catalogue.elbow import model as elbow
from weldbench.catalogue.registry import MODELS
from weldbench.solving import tasks, versions
from weldbench.solving.convergence import converge

PACKAGE = Path(weldbench.__file__).parent
EXAMPLES = PACKAGE.parent / "examples"


@pytest.fixture
def executed(monkeypatch, in_process, gmsh):
    """The files of the package whose code runs inside a solve."""
    files = set()

    def note(frame, *_):
        files.add(frame.f_code.co_filename)

    def watched(*arguments):
        sys.setprofile(note)
        try:
            return converge(*arguments)
        finally:
            sys.setprofile(None)

    monkeypatch.setattr(tasks, "converge", watched)
    return lambda: {path for path in map(Path, files) if path.is_relative_to(PACKAGE)}


@pytest.mark.parametrize("name", [x for x in MODELS if MODELS[x].fe and x != "cracked-section"])
def test_it_covers_every_file_that_a_built_in_solve_runs(executed, name):
    case = first_cases([name])[name] if name in CHECK_PROBLEMS else CASES[name]
    assert weldbench.run(name, accuracy="quick", **case).fe
    assert set() < executed() <= versions.solver_files()


@pytest.mark.parametrize(
    ("model", "cases"),
    [
        ("cracked-section", {"file": EXAMPLES / "root-defect.toml"}),
        (EXAMPLES / "gallery/butt-weld.toml", {"inputs": {}}),
        (EXAMPLES / "taper/taper.toml", {"inputs": {}}),
    ],
)
def test_it_covers_every_file_that_a_solve_of_the_users_files_runs(executed, model, cases):
    assert weldbench.run_cases(model, accuracy="quick", **cases)[0].fe
    assert set() < executed() <= versions.solver_files()


def test_it_covers_the_scripts_that_run_in_processes_of_their_own():
    names = {path.name for path in versions.solver_files()}
    assert {"gmsh_worker.py", "call_function.py", "supervise.py"} <= names


def test_no_model_brings_in_its_captions_sketch_or_formula():
    """If one does, move what its solve calls from there to a solve.py."""
    covered = {x.name for x in versions.solver_files() if x.is_relative_to(PACKAGE / "catalogue")}
    assert "fe.py" in covered
    assert not covered & {"model.py", "formula.py", "sketch.py"}


def with_fe(**changes):
    return lambda model: replace(model, fe=replace(model.fe, **changes))


def with_first_quantity(change):
    return lambda x: replace(x, quantities=(change(x.quantities[0]), *x.quantities[1:]))


@pytest.mark.parametrize(
    ("change", "counts"),
    [
        (with_fe(refinement=1.5), True),
        (with_fe(refines_further=not elbow.MODEL.fe.refines_further), True),
        (with_fe(solve=MODELS["pipeline"].fe.solve), True),
        (with_first_quantity(lambda x: x.converging(most_order=7)), True),
        (with_first_quantity(lambda x: replace(x, role=None)), True),
        (with_first_quantity(lambda x: replace(x, description="other words")), False),
        (with_fe(method="other words"), False),
        (lambda model: replace(model, formulas=()), False),
    ],
)
def test_it_follows_what_a_model_declares_of_its_solve(monkeypatch, change, counts):
    before = versions.solver_version()
    monkeypatch.setattr(elbow, "MODELS", (change(elbow.MODEL),))
    assert (versions.solver_version.__wrapped__() != before) == counts


@pytest.mark.parametrize("function", [partial(max, 2), with_fe()], ids=["partial", "closure"])
def test_a_function_that_carries_values_brings_in_its_whole_declaration(monkeypatch, function):
    assert Path(elbow.__file__) not in versions.solver_files()
    monkeypatch.setattr(elbow, "MODELS", (with_fe(quick_meshes=function)(elbow.MODEL),))
    assert Path(elbow.__file__) in versions.solver_files()


def test_it_follows_the_libraries(monkeypatch):
    before = versions.solver_version()
    monkeypatch.setattr(versions.metadata, "version", lambda name: "later")
    assert versions.solver_version.__wrapped__() != before


def test_another_copy_has_the_same_version_until_the_code_of_a_solve_is_edited(tmp_path):
    copy = tmp_path / "weldbench"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))

    def version_after_editing(*files):
        for file in files:
            (copy / file).write_bytes((copy / file).read_bytes() + b"\n")
        code = "from weldbench.solving.versions import *; print(solver_version(), end='')"
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    shown = ("catalogue/elbow/sketch.py", "catalogue/girth_weld/model.py", "report/terminal.py")
    formulas = ("closed_form/lateral_flow.py", "catalogue/pipeline/formula.py")
    assert version_after_editing(*shown, *formulas) == versions.solver_version()
    assert version_after_editing("catalogue/elbow/mesh.py") != versions.solver_version()
