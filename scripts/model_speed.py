"""CPU time of the example on each model's page, and of a million cases through the formulas."""

import io
import re
import shlex
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from scripts.timing import cpu_seconds, show
from weldbench import cli
from weldbench.closed_form.girth_weld import girth_weld
from weldbench.closed_form.lateral_flow import lateral_flow

CASES = 1_000_000
PAGES = sorted(Path(__file__).parents[1].glob("docs/models/*.md"))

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
    show(["example", "CPU s"], [[page.stem, f"{_example(page):.2f}"] for page in PAGES])
    arrays: dict[str, Callable[[], object]] = {
        "girth-weld": partial(girth_weld, **_draw({**_WELD, "hoop_stress": (0, 250)}, CASES)),
        "pipeline": partial(lateral_flow, **_draw({**_FLOW, **_FORMULA_ONLY}, CASES)),
    }
    rows = [[name, f"{cpu_seconds(formula):.2f}"] for name, formula in arrays.items()]
    show([f"{CASES} cases as arrays", "CPU s"], rows)


def _example(page: Path) -> float:
    """Its first command at `standard`, after one at `quick` that loads and compiles the code."""
    command = re.findall(r"(?m)^weldbench (run .*)", page.read_text("utf-8"))[0]
    words = [*shlex.split(command.partition(" --")[0]), "--no-cache"]
    with redirect_stdout(io.StringIO()):
        assert cli.main([*words, "--accuracy=quick"]) == 0
        return cpu_seconds(partial(cli.main, words))


def _draw(ranges: dict[str, tuple[float, float]], count: int) -> dict[str, Any]:
    generator = np.random.default_rng(1)
    return {name: generator.uniform(low, high, count) for name, (low, high) in ranges.items()}


if __name__ == "__main__":
    main()
