"""Wall time of a million cases through the array functions, and of a long table through `run`."""

import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from scripts.timing import show, wall_time
from weldbench.closed_form.girth_weld import girth_weld
from weldbench.closed_form.lateral_flow import lateral_flow
from weldbench.tables.writing import write_table

CASES, ROWS = 1_000_000, 10_000

_STEEL = {"yield_strength": (290, 450), "youngs_modulus": (2e5, 2.1e5)}
_PIPE = {"diameter": (330, 760), "thickness": (10, 16)}
_WELD = _STEEL | {
    "tensile_strength": (460, 560),
    "haz_width_ratio": (0.05, 0.55),
    "haz_strength_ratio": (0.8, 1),
    "weld_strength_ratio": (1, 1.2),
}
_FLOW = {
    **_STEEL,
    **_PIPE,
    "ground_displacement": (100, 3000),
    "lateral_soil_strength": (0.32, 0.42),
}
_FORMULA_ONLY = {
    "hardening_modulus": (1e3, 3e3),
    "axial_soil_strength": (0.01, 0.02),
    "bearing_ratio": (0.1, 1),
}


def main() -> None:
    """Print the timings."""
    arrays: dict[str, Callable[[], object]] = {
        "girth-weld": partial(girth_weld, **_draw({**_WELD, "hoop_stress": (0, 250)}, CASES)),
        "pipeline": partial(lateral_flow, **_draw({**_FLOW, **_FORMULA_ONLY}, CASES)),
    }
    tables = {
        "girth-weld": _draw({**_WELD, **_PIPE, "pressure": (0, 5)}, ROWS),
        "pipeline": _draw({**_FLOW, "tensile_strength": (460, 560)}, ROWS),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for model, columns in tables.items():
            path = Path(folder, "cases.csv")
            cases = np.column_stack(list(columns.values())).tolist()
            write_table(path, list(columns), cases, xlsx=False)
            run = ("run", model, str(path), "--no-fe")
            seconds = (
                timeit.timeit(arrays[model], number=1),
                wall_time(*run),
                wall_time(*run, "--json"),
            )
            rows.append([model, *(f"{taken:.2f}" for taken in seconds)])
    show(["wall s", f"{CASES} cases as arrays", f"{ROWS} rows", "with --json"], rows)


def _draw(ranges: dict[str, tuple[float, float]], count: int) -> dict[str, Any]:
    generator = np.random.default_rng(1)
    return {name: generator.uniform(low, high, count) for name, (low, high) in ranges.items()}


if __name__ == "__main__":
    main()
