"""CPU time of a girth weld and a flat bar against CalculiX, and the cost of whole runs.

Both programs solve a row of the reference table on the same mesh, on one thread, in turns.
"""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import weldbench
from scripts.calculix import WEDGES, reactions, run_deck
from scripts.timed_solves import cpu_time
from scripts.timing import cost, show
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.runner import Row
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.catalogue import registry
from weldbench.core.pipe_section import area

ROUNDS = 5
ELBOW = "elbow", "diameter=609.6", "thickness=15.2", "grade=X60", "bend_radius=1828.8"


def main() -> int:
    """Print the timings. The exit status is 1 if a target is missed."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. On Debian: apt-get install calculix-ccx")
    weld, bar = reference_row("girth-weld", "Ip0.72"), reference_row("flat-bar", "square")
    sizes: dict[str, Any] = weld.values | {"width": bar.values["width"]}
    wedge = float(area(sizes["diameter"], sizes["thickness"])) / WEDGES
    met = [
        _race("girth-weld", weld, wedge, target=20, tolerance=0.005),
        _race("flat-bar", bar, sizes["width"] ** 2 / 4, target=5, tolerance=0.01),
    ]
    inputs = [f"{name}={value}" for name, value in weld.values.items()]
    runs = {"girth-weld, standard": (cost("run", "girth-weld", *inputs), 500)} | {
        f"elbow, {way}, quick": (cost("run", *ELBOW, f"direction={way}", "--accuracy=quick"), 2000)
        for way in ("closing", "opening")
    }
    rows = [[name, f"{x:.1f}", f"{mb:.0f}", str(most)] for name, ((x, _, mb), most) in runs.items()]
    show(["whole command", "wall s", "peak MB", "allowed MB"], rows)
    met += [x.wall_seconds < 60 and x.megabytes < most for x, most in runs.values()]
    print(f"targets: {'met' if all(met) else 'MISSED'}")
    return 0 if all(met) else 1


def reference_row(model: str, name: str) -> Row:
    """From the model's table of CalculiX results."""
    rows = read_cases(registry.find(model), built_in_file(f"{model}.csv"), {})
    return next(row for row in rows if row.name == name)


def _race(model: str, row: Row, section: float, target: float, tolerance: float) -> bool:
    """`section` is the area over which CalculiX sums its reaction."""
    samples: dict[str, list[tuple[float, Any]]] = {"weldbench, quick": [], "CalculiX": []}
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "joint.inp")
        weldbench.export(model, to=deck, inputs=row.values, accuracy="quick")
        for _ in range(ROUNDS):
            start = cpu_time()
            (result,) = weldbench.run_cases(model, inputs=row.values, accuracy="quick", cache=False)
            taken = cpu_time() - start
            samples["weldbench, quick"].append((taken, result.fe["joint_strength"]))
            samples["CalculiX"].append((run_deck(deck), -reactions(deck)[:, 1].min() / section))
    seconds = {name: statistics.median(t for t, _ in runs) for name, runs in samples.items()}
    off = {name: runs[0][1] / row.reference["joint_strength"] - 1 for name, runs in samples.items()}
    ratio = {name: taken / seconds["weldbench, quick"] for name, taken in seconds.items()}
    table = [[n, f"{1e3 * seconds[n]:.0f}", f"{ratio[n]:.1f}", f"{off[n]:+.2%}"] for n in samples]
    show([f"{model}, for {target:g} times", "CPU ms", "times quick", "off the reference"], table)
    return bool(ratio["CalculiX"] >= target and max(map(abs, off.values())) <= tolerance)


if __name__ == "__main__":
    sys.exit(main())
