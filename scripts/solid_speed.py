"""CPU time of one girth weld against CalculiX on the exported deck, and the memory of a run.

Both solve row Ip0.72 of the reference table on the same mesh, on one thread, in turns.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import cast

import weldbench
from scripts.calculix import WEDGES, reactions, run_deck
from scripts.timing import show
from weldbench.benchmarks import registry
from weldbench.benchmarks.suites import BUILT_IN
from weldbench.core.section import area
from weldbench.files.cases import read_cases

TARGET, MEGABYTES, TOLERANCE = 20.0, 500, 0.005
ROUNDS = 7


def main() -> int:
    """Print the timings. The exit status is 1 if a target is missed."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. On Debian: apt-get install calculix-ccx")
    rows = read_cases(registry.find("girth-weld"), BUILT_IN / "girth-weld.csv", {})
    (row,) = (row for row in rows if row.name == "Ip0.72")
    wall = area(cast(float, row.values["diameter"]), cast(float, row.values["thickness"]))
    samples: dict[str, list[tuple[float, float]]] = {"weldbench, quick": [], "CalculiX": []}
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "weld.inp")
        weldbench.export("girth-weld", to=deck, inputs=row.values, accuracy="quick")
        for _ in range(ROUNDS):
            start = time.process_time()
            (result,) = weldbench.run_cases(
                "girth-weld", inputs=row.values, accuracy="quick", cache=False
            )
            taken = time.process_time() - start
            samples["weldbench, quick"].append((taken, cast(float, result.fe["joint_strength"])))
            taken = run_deck(deck)
            samples["CalculiX"].append((taken, float(-WEDGES * reactions(deck)[:, 1].min() / wall)))
    seconds = {name: statistics.median(t for t, _ in runs) for name, runs in samples.items()}
    expected = cast(float, row.reference["joint_strength"])
    off = {name: runs[0][1] / expected - 1 for name, runs in samples.items()}
    ratio = {name: taken / seconds["weldbench, quick"] for name, taken in seconds.items()}
    table = [[n, f"{1e3 * seconds[n]:.0f}", f"{ratio[n]:.1f}", f"{off[n]:+.2%}"] for n in samples]
    show(["solver", "CPU ms", "times quick", "off the reference"], table)

    taken, memory = _standard_run([f"{name}={value}" for name, value in row.values.items()])
    show(["whole command", "wall s", "peak MB"], [["standard", f"{taken:.1f}", f"{memory:.0f}"]])
    met = (
        ratio["CalculiX"] >= TARGET
        and memory < MEGABYTES
        and max(map(abs, off.values())) <= TOLERANCE
    )
    print(f"{TARGET:g} times CalculiX, in under {MEGABYTES} MB: {'met' if met else 'MISSED'}")
    return 0 if met else 1


def _standard_run(inputs: list[str]) -> tuple[float, float]:
    start = time.perf_counter()
    command = [sys.executable, "-m", "weldbench", "run", "girth-weld", "--no-cache", *inputs]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the standard run failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


if __name__ == "__main__":
    sys.exit(main())
