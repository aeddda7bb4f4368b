"""CPU time of the solids against CalculiX on the exported decks, and the cost of whole runs.

The two programs take turns, on the same mesh and one thread. Our time includes meshing, and the
lap joint's J. At `standard`, CalculiX solves only the finest of our three meshes.
"""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import weldbench
from scripts.calculix import WEDGES, reactions, run_deck
from scripts.timing import cost, cpu_seconds, show
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.runner import Row
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.catalogue import registry
from weldbench.catalogue.lap_joint.fe import Fineness, Specimen
from weldbench.catalogue.lap_joint.inputs import LapJoint
from weldbench.core.arrays import Array
from weldbench.core.pipe_section import area
from weldbench.solving.convergence import Accuracy

ROUNDS = 5
ELBOW = "elbow", "diameter=609.6", "thickness=15.2", "grade=X60", "bend_radius=1828.8"
DEPTH, TRAVEL = 2.0, 15.0
LAP: dict[str, object] = {"crack_depth": DEPTH, "load_travel": TRAVEL, "kinematics": "finite"}


def main() -> None:
    """Print the timings. They have no target, but the two programs must agree in value."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. On Debian: apt-get install calculix-ccx")
    weld, bar = _reference_row("girth-weld", "Ip0.72"), _reference_row("flat-bar", "square")
    sizes: dict[str, Any] = weld.values | {"width": bar.values["width"]}
    wedge = float(area(sizes["diameter"], sizes["thickness"])) / WEDGES
    _joint("girth-weld", weld, wedge, 0.005)
    _joint("flat-bar", bar, sizes["width"] ** 2 / 4, 0.01)
    _lap_joint(0.01)
    _whole_runs(weld)
    for model, inputs in {
        "girth-weld": weld.values,
        "flat-bar": bar.values,
        "lap-joint": LAP,
    }.items():
        _race(model, inputs, "standard", partial(_solve, model, inputs, "standard"), rounds=1)


def _reference_row(model: str, name: str) -> Row:
    """From the model's table of CalculiX results."""
    rows = read_cases(registry.find(model), built_in_file(f"{model}.csv"), {})
    return next(row for row in rows if row.name == name)


def _solve(model: str, inputs: dict[str, object], accuracy: Accuracy) -> dict[str, Any]:
    return weldbench.run_cases(model, inputs=inputs, accuracy=accuracy, cache=False)[0].fe


def _race(
    model: str,
    inputs: dict[str, object],
    accuracy: Accuracy,
    ours: Callable[[], object],
    rounds: int = ROUNDS,
) -> Array:
    """Print the times of `ours` and of CalculiX, and return its load at each increment."""
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "joint.inp")
        weldbench.export(model, to=deck, inputs=inputs, accuracy=accuracy)
        turns = [(cpu_seconds(ours), run_deck(deck)) for _ in range(rounds)]
        loads = -reactions(deck)[:, 1]
    our_time, their_time = map(statistics.median, zip(*turns, strict=True))
    row = [accuracy, f"{our_time:.3f}", f"{their_time:.1f}", f"{their_time / our_time:.0f}"]
    show([model, "CPU s", "CalculiX", "ratio"], [row])
    return np.asarray(loads)


def _joint(model: str, row: Row, section: float, tolerance: float) -> None:
    """At `quick`. `section` is the area over which CalculiX sums its reaction."""
    solve = partial(_solve, model, row.values, "quick")
    loads = _race(model, row.values, "quick", solve)
    for strength in (solve()["joint_strength"], loads.max() / section):
        _require_close(strength, row.reference["joint_strength"], tolerance)


def _lap_joint(tolerance: float) -> None:
    """At `quick`, for the cracked joint alone. Its 30 steps are about as many as CalculiX takes."""

    def last_load() -> float:
        cracked = Specimen(LapJoint.parse(LAP), DEPTH, Fineness.at(0))
        state = cracked.bent(TRAVEL)
        cracked.rings()[0].j_integral(state)
        return cracked.load(state)

    loads = _race("lap-joint", LAP, "quick", last_load)
    _require_close(last_load(), loads[-1], tolerance)


def _require_close(found: float, expected: Any, tolerance: float) -> None:
    if abs(found / expected - 1) > tolerance:
        sys.exit(f"{found:g} is not within {tolerance:.1%} of {expected:g}, so no time counts")


def _whole_runs(weld: Row) -> None:
    inputs = [f"{name}={value}" for name, value in weld.values.items()]
    runs = {"girth-weld, standard": cost("run", "girth-weld", *inputs)} | {
        f"elbow, {way}, quick": cost("run", *ELBOW, f"direction={way}", "--accuracy=quick")
        for way in ("closing", "opening")
    }
    rows = [[name, f"{x.wall_seconds:.1f}", f"{x.megabytes:.0f}"] for name, x in runs.items()]
    show(["whole command", "wall s", "peak MB"], rows)


if __name__ == "__main__":
    main()
