"""CPU time of one pipeline case against OpenSees, and the time that the command takes to start.

Both programs solve Onuki's case 9 at 3 m on one thread, in turns, after a first solve that is not
counted. Each must meet the tolerances of the reference table, or its time means nothing.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial

import weldbench
from scripts.timing import show, wall_time
from weldbench.benchmarks.suite_file import Trial, built_in_file, read_suite
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.solving.convergence import Accuracy

TARGET = 8.0
ROUNDS = 9
COMMAND = "run pipeline diameter=610 thickness=13.6 grade=X65 ground_displacement=3m".split()  # noqa: SIM905

Solver = Callable[[], Mapping[str, object]]


def main() -> int:
    """Print the timings. The exit status is 1 if a target is missed."""
    trials = [
        trial
        for trial in read_suite(built_in_file("pipeline-fe.toml"))
        if trial.row.name == "table-4.1-case-9" and trial.row.values["ground_displacement"] == 3000
    ]
    solvers = _solvers(Pipeline.parse(trials[0].row.values))
    used = {name: _tolerance_used(solver(), trials) for name, solver in solvers.items()}
    seconds = _median_cpu_times(solvers)
    ratios = {name: taken / seconds["weldbench, quick"] for name, taken in seconds.items()}
    rows = [[n, f"{1e3 * seconds[n]:.1f}", f"{ratios[n]:.1f}", f"{used[n]:.0%}"] for n in solvers]
    show(["solver", "CPU ms", "times quick", "tolerance used"], rows)

    formula_only = statistics.median(wall_time(*COMMAND, "--no-fe") for _ in range(7))
    with tempfile.TemporaryDirectory() as empty:
        compiling = wall_time(*COMMAND, NUMBA_CACHE_DIR=empty)
    runs = {"formula only": formula_only, "standard": wall_time(*COMMAND), "first ever": compiling}
    show(["whole command", "wall s"], [[name, f"{taken:.2f}"] for name, taken in runs.items()])

    met = ratios["OpenSees"] >= TARGET and formula_only < 1 and max(used.values()) <= 1
    print(f"{TARGET:g} times OpenSees, and a formula in under 1 s: {'met' if met else 'MISSED'}")
    return 0 if met else 1


def _solvers(line: Pipeline) -> dict[str, Solver]:
    try:
        from scripts.opensees import Resolution, solve
    except (ImportError, RuntimeError):
        sys.exit("OpenSees did not load. On Debian it needs: apt-get install libblas3 liblapack3")

    def ours(accuracy: Accuracy) -> Mapping[str, object]:
        return weldbench.run(
            "pipeline", accuracy=accuracy, fe=True, cache=False, **line.resolved()
        ).fe

    usual = [Resolution(0.5 / n, 24 * n, 250.0 / n, fine_length=15) for n in (1, 2, 4)]

    def refined() -> Mapping[str, object]:
        """The three solves that an error estimate of its own would take."""
        *_, finest = (solve(line, resolution) for resolution in usual)
        return finest

    return {
        "weldbench, quick": partial(ours, "quick"),
        "weldbench, standard": partial(ours, "standard"),
        "OpenSees": partial(solve, line, usual[0]),
        "OpenSees, on three meshes": refined,
        # The cheapest of 36 settings tried that meets the tolerances on all 48 transverse rows.
        "OpenSees, pared down": partial(solve, line, Resolution(0.75, 20, 250.0, fine_length=12)),
    }


def _tolerance_used(values: Mapping[str, object], trials: list[Trial]) -> float:
    shares = []
    for trial in trials:
        value, expected = values[trial.check.quantity], trial.row.reference[trial.check.quantity]
        assert isinstance(value, float)
        assert isinstance(expected, float)
        shares.append(abs(value - expected) / trial.check.tolerance(expected))
    return max(shares)


def _median_cpu_times(solvers: dict[str, Solver]) -> dict[str, float]:
    samples: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(ROUNDS):
        for name, solver in solvers.items():
            start = time.process_time()
            solver()
            samples[name].append(time.process_time() - start)
    return {name: statistics.median(times) for name, times in samples.items()}


if __name__ == "__main__":
    sys.exit(main())
