"""CPU time of one pipeline case against OpenSees, and the cost of pressure.

Both programs solve Onuki's case 9 at 3 m on one thread, in turns, after a first solve that is not
counted. The times are figures, with no target. Each solver must meet the tolerances of the
reference table, or its time means nothing.
"""

import statistics
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial

import weldbench
from scripts.timing import report, show
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.suite_file import Trial, built_in_file, read_suite
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.registry import find
from weldbench.solving.convergence import Accuracy

ROUNDS = 9

Solver = Callable[[], Mapping[str, object]]


def main() -> int:
    """Print the timings. The exit status is 1 if the two programs disagree in value."""
    agree = _against_opensees()
    _with_pressure("quick")
    _with_pressure("standard")
    return report({"weldbench and OpenSees within the reference tolerances": agree})


def _against_opensees() -> bool:
    """Print the times, and return whether the values agree."""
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
    return max(used.values()) <= 1


def _with_pressure(accuracy: Accuracy) -> None:
    """The pressurised reference crossings, against the same cases without pressure."""
    tables = (built_in_file(f"crossing-{plane}.csv") for plane in ("horizontal", "vertical"))
    cases = [x for table in tables for x in read_cases(find("pipeline"), table, {})]
    solve = partial(weldbench.run_cases, "pipeline", accuracy=accuracy, cache=False)
    times = {}
    for case in (x for x in cases if x.values["pressure"]):
        both = {"without": case.values | {"pressure": 0.0}, "with": case.values}
        seconds = _median_cpu_times({name: partial(solve, inputs=x) for name, x in both.items()})
        times[case.name] = [*seconds.values()]
    times["all"] = [sum(column) for column in zip(*times.values(), strict=True)]
    rows = [[n, f"{1e3 * a:.1f}", f"{1e3 * b:.1f}", f"{b / a:.2f}"] for n, (a, b) in times.items()]
    show([accuracy, "CPU ms without", "with pressure", "ratio"], rows)


def _solvers(line: Pipeline) -> dict[str, Solver]:
    try:
        from scripts.opensees import Resolution, solve
    except (ImportError, RuntimeError):
        sys.exit("OpenSees did not load. On Debian it needs: apt-get install libblas3 liblapack3")

    inputs: dict[str, object] = {**line.resolved()}

    def ours(accuracy: Accuracy) -> Mapping[str, object]:
        return weldbench.run_cases("pipeline", inputs=inputs, accuracy=accuracy, cache=False)[0].fe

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


def _median_cpu_times(solvers: Mapping[str, Callable[[], object]]) -> dict[str, float]:
    samples: dict[str, list[float]] = {name: [] for name in solvers}
    for _ in range(ROUNDS):
        for name, solver in solvers.items():
            start = time.process_time()
            solver()
            samples[name].append(time.process_time() - start)
    return {name: statistics.median(times) for name, times in samples.items()}


if __name__ == "__main__":
    sys.exit(main())
