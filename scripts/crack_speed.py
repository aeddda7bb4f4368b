"""CPU time of one lap joint against CalculiX on the exported deck, and the time of one K.

Both bend the cracked joint (2 mm, finite strain) in ten steps, on the same mesh and one thread. Our
time includes meshing and J, which the deck does not need.
"""

import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import weldbench
from scripts.calculix import reactions, run_deck
from scripts.timed_solves import cpu_time
from scripts.timing import show
from weldbench.catalogue.lap_joint.fe import Specimen
from weldbench.catalogue.lap_joint.inputs import LapJoint
from weldbench.solving.convergence import LEVELS

TARGET, TOLERANCE, ROUNDS = 20.0, 0.01, 5
DEPTH, TRAVEL = 2.0, 15.0
LAP: dict[str, object] = {"crack_depth": DEPTH, "load_travel": TRAVEL, "kinematics": "finite"}


def main() -> int:
    """Print the timings. The exit status is 1 if the target is missed."""
    if not shutil.which("ccx"):
        sys.exit("CalculiX is missing. On Debian: apt-get install calculix-ccx")
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "lap.inp")
        weldbench.export("lap-joint", to=deck, inputs=LAP, accuracy="quick")
        turns = [(_seconds(_bend), run_deck(deck)) for _ in range(ROUNDS)]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        loads = _bend(), -float(reactions(deck)[-1, 1])
    whole = _seconds(
        partial(weldbench.run_cases, "lap-joint", inputs=LAP, accuracy="quick", cache=False)
    )
    rows = [
        ("weldbench, quick", ours, loads[0]),
        ("the same, with the uncracked joint too", whole, loads[0]),
        ("CalculiX", theirs, loads[1]),
    ]
    show(
        ["lap joint", "CPU ms", "times quick", "last load, N/mm"],
        [[name, f"{1e3 * t:.0f}", f"{t / ours:.1f}", f"{load:.2f}"] for name, t, load in rows],
    )
    one_k = partial(weldbench.run, "cruciform", crack_site="plain", cache=False)
    show(
        ["one K, with its mesh", "CPU ms"],
        [[x, f"{1e3 * _seconds(partial(one_k, accuracy=x)):.0f}"] for x in list(LEVELS)[:2]],
    )
    met = theirs / ours >= TARGET and abs(loads[0] / loads[1] - 1) <= TOLERANCE
    print(f"{TARGET:g} times CalculiX, at the same load: {'met' if met else 'MISSED'}")
    return 0 if met else 1


def _bend() -> float:
    cracked = Specimen(LapJoint.parse(LAP), DEPTH, level=0)
    state = cracked.bent(TRAVEL)
    cracked.rings()[0].j_integral(state)
    return cracked.load(state)


def _seconds(task: Callable[[], object]) -> float:
    start = cpu_time()
    task()
    return cpu_time() - start


if __name__ == "__main__":
    sys.exit(main())
