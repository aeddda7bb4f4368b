"""Solve the case on each line of standard input, and print its result with its CPU time.

It uses the documented calls alone and no other script, so that it runs in any release's tree.
"""

import json
import sys
import time

import psutil

import weldbench


def _cpu_time() -> float:
    """Seconds of this process and of gmsh's, which is its child."""
    running = psutil.Process().children()
    return time.process_time() + float(sum(sum(child.cpu_times()[:2]) for child in running))


def main() -> None:
    """Each line is the JSON of [model, inputs, accuracy]."""
    for line in sys.stdin:
        model, inputs, accuracy = json.loads(line)
        start = _cpu_time()
        (result,) = weldbench.run_cases(model, inputs=inputs, accuracy=accuracy, cache=False)
        seconds = _cpu_time() - start
        print(json.dumps(result.to_dict() | {"seconds": seconds}), flush=True)


if __name__ == "__main__":
    main()
