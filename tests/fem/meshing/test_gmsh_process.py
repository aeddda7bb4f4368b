import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import weldbench
from weldbench.fem.meshing.gmsh_process import MeshRequest, mesh_of, stop_mesher


def square(size):
    request = MeshRequest({}, np.array([[0, 0, size]]), 0.0)
    corners = [request.point(*x) for x in ((0, 0), (1, 0), (1, 1), (0, 1))]
    request.loops = [[request.line(a, corners[a % 4]) for a in corners]]
    (triangles,) = mesh_of(request).cells
    return triangles


def test_threads_take_turns(gmsh):
    counts = [len(square(size)) for size in (0.1, 0.02)]
    assert 10 * counts[0] < counts[1]
    with ThreadPoolExecutor(4) as pool:
        assert [*map(len, pool.map(square, [0.1, 0.02] * 4))] == counts * 4


def toe():
    return weldbench.run("cruciform", crack_site="toe", accuracy="quick", cache=False).fe["k1"]


def test_a_callers_session_is_left_alone_and_reaches_no_mesh(gmsh_session):
    theirs = {"MeshSizeMin": 5, "MeshSizeFactor": 3, "SubdivisionAlgorithm": 1, "RandomSeed": 7}
    theirs = {f"Mesh.{name}": x for name, x in theirs.items()} | {"Geometry.Tolerance": 0.1}
    k, cells = toe(), square(0.2)
    stop_mesher()
    with gmsh_session() as gmsh:
        gmsh.model.add("theirs")
        models = gmsh.model.list()
        for name, value in theirs.items():
            gmsh.option.setNumber(name, value)
        assert toe() == k == pytest.approx(1.682, abs=0.003)  # a separate program's
        assert np.array_equal(square(0.2), cells)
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

    coarse = square(0.5)
    with monkeypatch.context() as patch:
        patch.setattr(pickle, "load", interrupt)
        with pytest.raises(KeyboardInterrupt):
            square(0.02)
    assert np.array_equal(square(0.5), coarse)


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
    assert cli("verify", "-k", "crack-exact")[0] == 1
    own = suite(model='"cruciform"', inputs='{ crack_site = "toe" }', quantity='"k1"')
    assert not weldbench.verify(own).ok
