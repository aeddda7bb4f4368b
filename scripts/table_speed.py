"""The time and memory that a large table takes through the command line, with no FE."""

import sys
import tempfile
from pathlib import Path

from scripts.random_cases import Draw, random_case, random_weld
from scripts.timing import cost, show
from weldbench.tables.writing import write_table

ROWS = 100_000
MOST_SECONDS, MOST_MEGABYTES = 30, 1000
MODELS: dict[str, Draw] = {
    "girth-weld": random_weld,
    "pipeline": random_case,
    "liquefaction-check": lambda seed: (
        random_weld(seed) | {"ground_displacement": random_case(seed)["ground_displacement"]}
    ),
}


def main(rows: int = ROWS) -> int:
    """Print the timings. The exit status is 1 if any misses a target."""
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "cases.csv")
        for model, draw in MODELS.items():
            cases = ([*draw(seed).values()] for seed in range(rows))
            write_table(table, list(draw(0)), cases, xlsx=False)
            for output in (["--json"], ["--out", str(Path(folder, model))]):
                # A formula may refuse a few of the random rows.
                found = cost("run", model, str(table), "--no-fe", *output, worst_status=2)
                costs[f"{model} {output[0]}"] = found
    lines = [[name, *(f"{x:.1f}" for x in found)] for name, found in costs.items()]
    show([f"{rows} rows through run --no-fe", "wall s", "CPU s", "peak MB"], lines)
    is_met = all(
        x.cpu_seconds < MOST_SECONDS and x.megabytes < MOST_MEGABYTES for x in costs.values()
    )
    print(f"under {MOST_SECONDS} s of CPU and {MOST_MEGABYTES} MB: {'met' if is_met else 'MISSED'}")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
