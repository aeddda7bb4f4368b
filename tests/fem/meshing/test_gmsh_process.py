import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import weldbench
from weldbench.fem.kinematics import kinematics
from weldbench.fem.meshing.gmsh_process import stop_mesher
from weldbench.fem.meshing.structured import Block, strip_mesh


def strip(level=0, sides=(0, 1)):
    return strip_mesh(
        sides, [(0, 0), (1, 2), (5, 5)], [Block("a", 2), Block("b", 3, 2.0)], 2, 2**level
    )


@pytest.mark.parametrize("sides", [(0, 1), (1, 0)])
def test_zones_and_boundaries_are_where_they_are_named(gmsh, sides):
    mesh = strip(sides=sides)
    areas = kinematics(mesh, "plane strain").volumes.sum(axis=1)
    assert [areas[cells].sum() for cells in mesh.zones.values()] == pytest.approx([1.5, 3.5])
    assert mesh.points[mesh.nodes("inner"), 0] == pytest.approx(sides[0])
    assert mesh.points[mesh.nodes("end"), 1] == pytest.approx([5] * 5)


def test_each_level_quarters_the_cells_and_keeps_the_corners(gmsh):
    coarse, fine = strip(0), strip(1)
    gaps = coarse.points[coarse.cells[:, :4].ravel(), None] - fine.points
    assert len(fine.cells) == 4 * len(coarse.cells)
    assert np.linalg.norm(gaps, axis=2).min(axis=1).max() < 1e-5


def test_threads_take_turns(gmsh):
    with ThreadPoolExecutor(4) as pool:
        assert [len(mesh.cells) for mesh in pool.map(strip, [0, 1] * 4)] == [10, 40] * 4


def toe():
    return weldbench.run("cruciform", crack_site="toe", accuracy="quick", cache=False).fe["k1"]


def test_a_callers_session_is_left_alone_and_reaches_no_mesh(gmsh_session):
    theirs = {"MeshSizeMin": 5, "MeshSizeFactor": 3, "SubdivisionAlgorithm": 1, "RandomSeed": 7}
    theirs = {f"Mesh.{name}": x for name, x in theirs.items()} | {"Geometry.Tolerance": 0.1}
    k, cells = toe(), strip().cells
    stop_mesher()
    with gmsh_session() as gmsh:
        gmsh.model.add("theirs")
        models = gmsh.model.list()
        for name, value in theirs.items():
            gmsh.option.setNumber(name, value)
        assert toe() == k == pytest.approx(1.682, abs=0.003)  # a separate program's
        assert np.array_equal(strip().cells, cells)
        assert (gmsh.model.list(), gmsh.model.getCurrent()) == (models, "theirs")
        assert {name: gmsh.option.getNumber(name) for name in theirs} == theirs


UNCHANGED = """
import ctypes, locale, os, random, re, resource, signal, sys
import numpy as np
import weldbench

def state():
    with open("/proc/self/status") as status:
        signals = re.findall(r"Sig(?:Blk|Ign|Cgt).*", status.read())
    libc = ctypes.CDLL(None)
    libc.getenv.restype = ctypes.c_char_p
    return (
        signals, signal.getsignal(signal.SIGINT), libc.getenv(b"PATH"), dict(os.environ),
        os.getcwd(), locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK),
        np.geterr(), np.random.get_state()[1].tolist(), random.getstate(), sys.unraisablehook,
        "gmsh" in sys.modules,
    )

signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as nohup does
signal.signal(signal.SIGTERM, print)
before = state()
weldbench.run("cruciform", crack_site="toe", accuracy="quick")
weld = {"diameter": 324, "thickness": 11, "grade": "X60", "heat_input": 2e3}
weldbench.run("girth-weld", **weld, accuracy="quick")
for old, new in zip(before, state()):
    assert old == new, (old, new)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the kernel's table of signals")
def test_a_solve_leaves_the_callers_process_as_it_was(gmsh):
    done = subprocess.run([sys.executable, "-c", UNCHANGED], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_reply_that_an_interrupt_left_unread_is_not_taken_for_the_next_mesh(gmsh, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(pickle, "load", interrupt)
        with pytest.raises(KeyboardInterrupt):
            strip(1)
    assert len(strip(0).cells) == 10


def test_a_mesher_that_dies_costs_one_try_and_is_not_remembered(gmsh, monkeypatch, write):
    toe = {"crack_site": "toe", "thickness": 13.7, "accuracy": "quick"}
    stop_mesher()
    with monkeypatch.context() as patch:
        patch.syspath_prepend(write("gmsh.py", "import os; os._exit(9)").parent)
        with pytest.raises(weldbench.SolveError, match="the next run tries again"):
            weldbench.run("cruciform", **toe)
    assert weldbench.run("cruciform", **toe).fe["k1"] > 0


@pytest.fixture
def broken_gmsh(monkeypatch, write):
    """As when the wheel is installed but its system libraries are not."""
    module = write("gmsh.py", "raise OSError('libGLU.so.1: cannot open shared object file')")
    stop_mesher()
    monkeypatch.syspath_prepend(module.parent)


def test_without_gmsh_a_solid_names_what_to_install(broken_gmsh, cli, weld, pipe, tmp_path):
    lap = {"crack_depth": 1.1, "settlement": 10}
    status, out, err = cli("run", "lap-joint", **lap)
    assert (status, err.count("\n")) == (1, 1)
    assert "apt-get install libglu1-mesa" in err
    assert "formula" in out
    assert cli("export", "lap-joint", "--to", tmp_path / "a.inp", **lap)[::2] == (1, err)
    assert cli("run", "lap-joint", "--no-fe", **lap)[0] == cli("run", "pipeline", **pipe)[0] == 0
    assert cli("run", "girth-weld", "--accuracy", "quick", **weld)[0] == 0


def test_without_gmsh_only_the_built_in_suite_may_leave_checks_out(broken_gmsh, cli, suite):
    status, out, _ = cli("verify", "-k", "section 3.2")
    assert status == 0
    assert "not run" in out
    assert cli("verify", "-k", "solid-exact")[0] == 1
    own = suite(model='"solid-membrane"', inputs="{}", quantity='"hoop_stress"')
    assert not weldbench.verify(own).ok
