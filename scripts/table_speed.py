"""How the time and memory of a run with its report grow with the table."""

import tempfile
from pathlib import Path

from scripts.robustness import random_case
from scripts.timing import cost, show
from weldbench.files.table_output import write_table

SIZES = 1_000, 10_000, 100_000


def main() -> None:
    """Print the timings."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            cases, path = [random_case(seed) for seed in range(size)], Path(folder, "cases.csv")
            write_table(path, list(cases[0]), ([*case.values()] for case in cases), xlsx=True)
            for kind, more in ((".csv", []), (".xlsx", ["--xlsx"])):
                file = str(path.with_suffix(kind))
                seconds, memory = cost("run", "pipeline", file, "--no-fe", "--out", folder, *more)
                rows.append([f"{size} rows of {kind[1:]}", f"{seconds:.1f}", f"{memory:.0f}"])
    show(["run --no-fe --out", "wall s", "peak MB"], rows)


if __name__ == "__main__":
    main()
