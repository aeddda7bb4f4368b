"""CPU time of girth welds with a cap, against the same welds ground flush, at `standard`."""

import sys
from functools import partial

import numpy as np

import weldbench
from scripts.random_cases import Case, random_weld
from scripts.timing import cpu_seconds, report, show

EXAMPLE: Case = {
    "diameter": 323.9,
    "thickness": 11,
    "grade": "X60",
    "heat_input": 2000,
    "pressure_factor": 0.72,
}
MOST_RATIO = 2.0
ROUNDS, CAPS, WELDS = 3, 5, 24


def _seconds(weld: Case, cap: float, rounds: int) -> tuple[float, float]:
    """Flush and capped, solved in turn: the median of each."""

    def solve(height: float) -> None:
        inputs = weld | {"cap_height": height}
        (result,) = weldbench.run_cases("girth-weld", inputs=inputs, cache=False)
        if result.error:
            sys.exit(result.error)

    times = [[cpu_seconds(partial(solve, x)) for x in (0.0, cap)] for _ in range(rounds)]
    flush, capped = np.median(times, axis=0)
    return flush, capped


def main() -> int:
    """Print the timings, and return 1 if a cap costs too much."""
    caps = np.random.default_rng(0).uniform(0.5, 2.5, WELDS).tolist()
    _seconds(EXAMPLE, 0.0, rounds=1)  # which compiles the kernels
    times = {
        f"the manual's example, with {cap:.1f} mm": _seconds(EXAMPLE, cap, ROUNDS)
        for cap in (1.6, *caps[:CAPS])
    }
    welds = np.array([_seconds(random_weld(i), cap, rounds=1) for i, cap in enumerate(caps)])
    times[f"{WELDS} random welds, with 0.5 to 2.5 mm"] = tuple(welds.sum(axis=0))
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{b / a:.2f}"] for name, (a, b) in times.items()]
    show(["CPU s", "flush", "capped", "ratio"], rows)
    ratios = welds[:, 1] / welds[:, 0]
    print(f"random welds, one by one: median {np.median(ratios):.2f}, largest {ratios.max():.2f}")
    is_met = all(capped <= MOST_RATIO * flush for flush, capped in times.values())
    return report({"a capped weld, in twice the time of a flush one": is_met})


if __name__ == "__main__":
    sys.exit(main())
