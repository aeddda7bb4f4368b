"""CPU time and FE errors at `standard`, against those of an earlier commit.

Each tree solves the same cases in a process of its own, on one thread. The two take turns, case by
case, so that a machine whose speed drifts slows both alike.
The first case of a solid is the example in its manual, and the rest are seeded random ones.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from scripts import robustness
from scripts.timing import Cost, cost, show
from weldbench.tables.writing import write_table

RELEASE = "85318f8"
ROWS = 100_000
_ROOT = Path(__file__).parents[1]
_SOLVE = Path(__file__).with_name("timed_solves.py")
_WELD = {"thickness": 11, "grade": "X60", "heat_input": 2000}
_ELBOW = {"diameter": 609.6, "thickness": 15.2, "grade": "X60", "bend_radius": 1828.8}

Solves = list[dict[str, Any]]


def _drawn(draw: robustness.Draw, count: int) -> list[dict[str, object]]:
    return [draw(seed) for seed in range(count)]


CASES: dict[str, list[Any]] = {
    "girth-weld": [
        _WELD | {"diameter": 323.9, "pressure_factor": 0.72},
        *_drawn(robustness.random_weld, 30),
    ],
    "cruciform": [{"crack_site": "root"}, *_drawn(robustness.random_cruciform, 30)],
    "lap-joint": [{"crack_depth": 1, "settlement": 10}, *_drawn(robustness.random_lap, 10)],
    "lap-joint-life": [{"crack_depth": 0.5, "settlement": 10}],
    "flat-bar": [_WELD | {"width": 44}, *_drawn(robustness.random_bar, 2)],
    "elbow": [_ELBOW, *(robustness.random_elbow(seed, thinnest=35) for seed in range(2))],
    "pipeline": _drawn(robustness.random_case, 30),
    "pipe-bend": _drawn(robustness.random_bend, 30),
}


def main(chosen: list[str]) -> None:
    """Print the figures for the models named, and for "tables" and "verify"; or for all."""
    if not find_spec("cvxopt"):
        sys.exit("the release is unfairly slow without cvxopt: run `make speed`, which installs it")
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder, "release")
        archive = subprocess.check_output(["git", "archive", RELEASE, "weldbench"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release, filter="data")
        for model in (name for name in CASES if name in chosen or not chosen):
            _compare(model, *_solves(release, model))
        header = ["", "wall s", "then", "CPU s", "then", "peak MB", "then"]
        if "tables" in chosen or not chosen:
            show(header, list(_tables(release, Path(folder))))
        if "verify" in chosen or not chosen:
            show(header, [_verification(release)])


def _solves(release: Path, model: str) -> tuple[Solves, Solves]:
    """Those of the release, and of this tree."""
    cases = [CASES[model][-1], *CASES[model]]
    with _solver(release, model) as old, _solver(_ROOT, model) as new:
        _, *pairs = ((_solved(old, case), _solved(new, case)) for case in cases)
    return [then for then, _ in pairs], [now for _, now in pairs]


def _solver(tree: Path, model: str) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-P", _SOLVE, model],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": str(tree)},
        text=True,
    )


def _solved(solver: subprocess.Popen[str], case: dict[str, Any]) -> dict[str, Any]:
    assert solver.stdin
    assert solver.stdout
    print(json.dumps(case), file=solver.stdin, flush=True)
    return dict(json.loads(solver.stdout.readline()))


def _compare(model: str, then: Solves, now: Solves) -> None:
    old, new = (np.array([solve["seconds"] for solve in solves]) for solves in (then, now))
    times = (("first case", old[0], new[0]), (f"all {len(new)}", old.sum(), new.sum()))
    rows = [[name, f"{b:.2f}", f"{a:.2f}", f"{a / b:.1f}"] for name, a, b in times]
    show([model, "CPU s", "then", "times faster"], rows)
    pairs: dict[str, list[list[float]]] = {}
    for before, after in zip(then, now, strict=True):
        for name in (x for x in after["numbers"] if before["numbers"].get(x, [0])[0]):
            pairs.setdefault(name, []).append([*before["numbers"][name], *after["numbers"][name]])
    rows = [[name, *_errors(*np.transpose(found))] for name, found in pairs.items()]
    show(["", "median error %", "then", "within the two errors"], rows)


def _errors(old: Any, old_error: Any, new: Any, new_error: Any) -> list[str]:
    sizes = (f"{100 * np.median(error / np.abs(old)):.2g}" for error in (new_error, old_error))
    return [*sizes, f"{np.sum(np.abs(new - old) <= old_error + new_error)} of {len(old)}"]


def _tables(release: Path, folder: Path) -> Iterator[list[str]]:
    path, out = folder / "cases.csv", ("--out", str(folder / "out"))
    for model, draw, output in (
        ("girth-weld", robustness.random_weld, ("--json",)),
        ("pipeline", robustness.random_case, out),
    ):
        cases = _drawn(draw, ROWS)
        write_table(path, list(cases[0]), ([*case.values()] for case in cases), xlsx=False)
        command = "run", model, str(path), "--no-fe", *output
        now, then = (cost(*command, PYTHONPATH=str(x)) for x in (_ROOT, release))
        yield _side_by_side(f"{ROWS} rows, {model} --no-fe {output[0]}", now, then)


def _verification(release: Path) -> list[str]:
    """The release's checks, as each tree's Makefile runs them. A corrected result may fail one."""
    suites = map(str, sorted(release.glob("weldbench/benchmarks/builtin/*.toml")))
    then = cost("verify", PYTHONPATH=str(release))
    now = cost("verify", *suites, "--jobs", "2", worst_status=1, PYTHONPATH=str(_ROOT))
    return _side_by_side("verify, on the release's checks", now, then)


def _side_by_side(title: str, now: Cost, then: Cost) -> list[str]:
    return [title, *(f"{x:.0f}" for pair in zip(now, then, strict=True) for x in pair)]


if __name__ == "__main__":
    main(sys.argv[1:])
