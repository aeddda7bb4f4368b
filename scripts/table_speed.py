"""The time and memory that a large table takes with no FE, for several models."""

import tempfile
from pathlib import Path

from scripts import robustness
from scripts.robustness import Draw
from scripts.timing import cost, show
from weldbench.tables.writing import write_table

ROWS = 100_000
MODELS: dict[str, Draw] = {
    "pipeline": robustness.random_case,
    "girth-weld": robustness.random_weld,
    "flat-bar": robustness.random_bar,
    "liquefaction-check": lambda seed: robustness.random_weld(seed) | {"ground_displacement": 2000},
    "pipe-bend": robustness.random_bend,
    "elbow": robustness.random_elbow,
    "lap-joint": robustness.random_lap,
}


def main() -> None:
    """Print the timings: of JSON for each model, and of the terminal's tables for the first."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "cases.csv")
        for model, draw in MODELS.items():
            cases = ([*draw(seed).values()] for seed in range(ROWS))
            write_table(table, list(draw(0)), cases, xlsx=False)
            for output in [["--json"], []] if model == "pipeline" else [["--json"]]:
                # A formula may refuse a few of the random rows.
                found = cost("run", model, str(table), "--no-fe", *output, worst_status=2)
                rows.append([" ".join([model, *output]), *(f"{x:.0f}" for x in found)])
    show([f"{ROWS} rows through run --no-fe", "wall s", "CPU s", "peak MB"], rows)


if __name__ == "__main__":
    main()
