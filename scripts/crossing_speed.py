"""CPU time of the pressurised reference crossings, against the same cases without pressure."""

import statistics
import sys
import time

import weldbench
from scripts.timing import show
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.catalogue.registry import find
from weldbench.solving.convergence import Accuracy

TARGET = 2.0
ROUNDS = 7
ACCURACIES: tuple[Accuracy, ...] = ("quick", "standard")


def seconds(inputs: dict[str, object], accuracy: Accuracy) -> float:
    """The median of a few solves, after one that is not counted."""
    times = []
    for _ in range(ROUNDS + 1):
        start = time.process_time()
        weldbench.run_cases("pipeline", inputs=inputs, accuracy=accuracy, cache=False)
        times.append(time.process_time() - start)
    return statistics.median(times[1:])


def main() -> int:
    """Print the timings. The exit status is 1 if the cases together miss the target."""
    tables = (built_in_file(f"crossing-{plane}.csv") for plane in ("horizontal", "vertical"))
    cases = [x for table in tables for x in read_cases(find("pipeline"), table, {})]
    pressurised = [case for case in cases if case.values["pressure"]]
    is_met = True
    for accuracy in ACCURACIES:
        times = {
            case.name: [
                seconds(x, accuracy) for x in (case.values | {"pressure": 0.0}, case.values)
            ]
            for case in pressurised
        }
        times["all"] = [sum(column) for column in zip(*times.values(), strict=True)]
        rows = [
            [name, f"{1e3 * a:.1f}", f"{1e3 * b:.1f}", f"{b / a:.2f}"]
            for name, (a, b) in times.items()
        ]
        show([accuracy, "CPU ms without", "with pressure", "ratio"], rows)
        is_met &= times["all"][1] <= TARGET * times["all"][0]
    print(f"at most {TARGET:g} times the cost: {'met' if is_met else 'MISSED'}")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
