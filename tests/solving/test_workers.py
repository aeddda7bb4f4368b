"""Sweeps on real processes, with a spy on the solver in each of them."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psutil
import pytest

import weldbench
from tests.messages import holding

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these tests send signals")

SPY = """
import dataclasses, os, signal, time
from pathlib import Path
from weldbench.catalogue import registry
from weldbench.solving import tasks

model = registry.MODELS["pipeline"]

def solve(line, level):
    spy = os.path.dirname(__file__)
    if os.path.exists(f"{spy}/crash at {line.thickness}"):
        os.kill(os.getpid(), signal.SIGKILL)
    if os.path.exists(f"{spy}/raise at {line.thickness}"):
        raise KeyError("a bug")
    while os.path.exists(f"{spy}/hang at {line.thickness}"):
        time.sleep(0.05)
    outcome = model.fe.solve(line, level)
    with open(f"{spy}/solves", "a") as log:
        log.write(f"{line.thickness} {line.ground_displacement}\\n")
    return outcome

fe = dataclasses.replace(model.fe, solve=solve)
registry.MODELS["pipeline"] = dataclasses.replace(model, fe=fe)
"""
# Schedulers and resource trackers solve nothing, and would only be slow to start.
IN_WORKERS = """
import sys
if any("popen_loky" in word or "spawn_main" in word for word in sys.orig_argv):
    import spy
"""
THICKNESSES = [10.0 + i for i in range(8)]


class Spy:
    def __init__(self, folder):
        self.folder = folder

    def set(self, action, thickness):
        (path := self.folder / f"{action} at {thickness}").touch()
        return path

    def solves(self):
        log = self.folder / "solves"
        return log.read_text().splitlines() if log.exists() else []


@pytest.fixture
def spy(tmp_path, monkeypatch):
    (folder := tmp_path / "spy").mkdir()
    (folder / "spy.py").write_text(SPY)
    (folder / "sitecustomize.py").write_text(IN_WORKERS)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return Spy(folder)


@pytest.fixture
def line_study(study):
    """Eight thicknesses, with no search for the worst."""
    return study(
        target='"peak_compressive_strain"',
        sampling='"grid"',
        samples=8,
        fixed={"ground_displacement": 2000},
        vary={"thickness": "[10, 17]", "ground_displacement": None},
    )


def wait_for(condition, seconds=180):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.05)


@contextmanager
def running(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **quiet) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def scheduler(spy, tmp_path):
    """The address of a Dask scheduler with two workers, all on loopback."""
    distributed = pytest.importorskip("distributed")
    file = tmp_path / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    with ExitStack() as stack:
        stack.enter_context(
            running("dask", "scheduler", *local, "--port", 0, "--scheduler-file", file)
        )
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            stack.enter_context(running("dask", "worker", address, *local, "--nthreads", 1))
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=180)
        yield address


def stored(store):
    if not store.exists():
        return 0
    with closing(sqlite3.connect(store, timeout=30)) as connection:
        tables = connection.execute("SELECT * FROM sqlite_master").fetchall()
        return connection.execute("SELECT count(*) FROM solves").fetchone()[0] if tables else 0


def test_a_killed_sweep_resumes_with_no_solve_repeated_or_lost(spy, line_study, store):
    hangs = [spy.set("hang", thickness) for thickness in (13.0, 15.0)]
    with running("weldbench", "calibrate", line_study, "--jobs", 2) as sweep:
        wait_for(lambda: stored(store) == 4)
        orphans = psutil.Process(sweep.pid).children()
        sweep.kill()
    wait_for(lambda: not any(x.is_running() and x.status() != "zombie" for x in orphans))
    for hang in hangs:
        hang.unlink()
    resumed = weldbench.calibrate(line_study, jobs=2)
    assert resumed.solves == {"solved": 4, "reused": 4, "recorded": 0}
    assert sorted(spy.solves()) == [f"{thickness} 2000.0" for thickness in THICKNESSES]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_crashed_worker_costs_only_its_own_case(cli, spy, line_study, jobs):
    faults = spy.set("crash", 12.0), spy.set("raise", 15.0)
    status, out, error = cli("calibrate", line_study, "--jobs", jobs, "--json")
    failed = [x["inputs"]["thickness"] for x in json.loads(out)["samples"] if x["status"] != "used"]
    assert (status, failed) == (1, [12.0, 15.0])
    assert holding(error.splitlines(), "case 3", "died")
    assert holding(error.splitlines(), "case 6", "KeyError")
    for fault in faults:
        fault.unlink()
    again = weldbench.calibrate(line_study, jobs=1)
    assert (again.ok, again.solves["solved"], len(spy.solves())) == (True, 2, 8)


def test_two_sweeps_share_one_store(spy, line_study, write, store):
    other = write("other.toml", line_study.read_text().replace("2000", "2500"))
    hang = spy.set("hang", 12.0)
    with (
        running("weldbench", "calibrate", line_study, "--jobs", 1) as one,
        running("weldbench", "calibrate", other, "--jobs", 1) as two,
    ):
        wait_for(lambda: stored(store) == 4)  # so that both are under way at once
        hang.unlink()
        assert (one.wait(180), two.wait(180)) == (0, 0)
    assert [weldbench.calibrate(x).solves["reused"] for x in (line_study, other)] == [8, 8]


def test_one_core_two_cores_and_dask_agree_and_dask_survives_a_crash(
    study, write, scheduler, spy, tmp_path
):
    path, written = study(adaptive=3), set()
    for options in ({"jobs": 1}, {"jobs": 2}, {"scheduler": scheduler}):
        found = weldbench.calibrate(path, out=tmp_path / "out", cache=False, **options)
        written.add(
            tuple((tmp_path / "out" / x).read_text() for x in ("samples.csv", "surrogate.json"))
        )
    assert len(written) == 1
    assert len(spy.solves()) == 3 * len(found.samples)
    spy.set("crash", found.samples[2].inputs["thickness"])
    crashed = weldbench.calibrate(study(), scheduler=scheduler)
    assert [x.name for x in crashed.samples if x.status != "used"] == ["case 3"]


def test_calculix_gives_the_same_samples_anywhere_and_resumes(ccx, scheduler, examples, store):
    study, written = examples / "calculix/study.toml", set()
    study.write_text(study.read_text("utf-8").replace("samples = 20", "samples = 8"), "utf-8")
    for options in ({"jobs": 1}, {"jobs": 2}, {"scheduler": scheduler}):
        found = weldbench.calibrate(study, accuracy="quick", out="fit", cache=False, **options)
        written.add(Path("fit/samples.csv").read_text("utf-8"))
    with running("weldbench", "calibrate", study, "--accuracy", "quick", "--jobs", 1) as sweep:
        wait_for(lambda: stored(store) >= 3)
        sweep.kill()
    before = stored(store)
    resumed = weldbench.calibrate(study, accuracy="quick", out="fit")
    assert resumed.solves == {
        "solved": len(found.samples) - before + 1,
        "reused": before - 1,
        "recorded": 0,
    }
    assert written == {Path("fit/samples.csv").read_text("utf-8")}


def test_a_dask_worker_with_other_code_is_refused(study, scheduler, monkeypatch):
    monkeypatch.setattr("weldbench.solving.cluster.solver_version", lambda: "other")
    with pytest.raises(weldbench.InputError, match="another solver version"):
        weldbench.calibrate(study(), scheduler=scheduler)


def test_a_scheduler_needs_dask(study, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(weldbench.InputError, match=r"\[cluster\]"):
        weldbench.calibrate(study(), scheduler="tcp://127.0.0.1:1")
