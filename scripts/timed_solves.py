"""Solve the case on each line of standard input, and print its CPU time, values and FE errors.

It uses the public API alone, so that `release_speed` can run it on any release.
"""

import json
import sys
import time
from typing import Literal

import psutil

import weldbench


def cpu_time() -> float:
    """Seconds of this process and of gmsh's, which is its child. Take the difference of two."""
    # The system counts a running child's time in ticks, so a short task needs many rounds.
    running = psutil.Process().children()
    return time.process_time() + sum(sum(child.cpu_times()[:2]) for child in running)


def main(model: str) -> None:
    """The first case is solved at `quick`. It is there to load and compile the code."""
    for number, line in enumerate(sys.stdin):
        accuracy: Literal["standard", "quick"] = "standard" if number else "quick"
        start = cpu_time()
        (result,) = weldbench.run_cases(
            model, inputs=json.loads(line), accuracy=accuracy, cache=False
        )
        errors = {name: x for name, x in result.fe_error.items() if isinstance(x, float)}
        numbers = {name: [result.fe[name], error] for name, error in errors.items()}
        print(json.dumps({"seconds": cpu_time() - start, "numbers": numbers}), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
