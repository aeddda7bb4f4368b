"""Solve seeded random sections that are like none in the gallery, on the coarsest mesh.

Each must give its results, or be refused as bad input. A failed solve makes the status 1.
"""

import argparse
import re
import sys
from collections import Counter
from typing import Any

import numpy as np

import weldbench


def random_model(seed: int) -> dict[str, Any]:
    """A block with a ragged, partly rounded top; and perhaps holes, a crack, a zone and a steel."""
    draw = np.random.default_rng(seed)
    width, height, left = (
        10 ** draw.uniform(1.5, 2.7),
        10 ** draw.uniform(1, 2),
        draw.uniform(5, 300),
    )
    size = min(width, height)
    xs = np.sort(draw.uniform(0.15, 0.85, draw.integers(1, 5)))[::-1] * width + left
    top = [[x, height * draw.uniform(0.6, 1.4), size * 10 ** draw.uniform(-2.7, -1)] for x in xs]
    for corner in top[1:]:
        corner[2] *= draw.random() < 0.6
    right = left + width
    ends = [[left, 0], [left, height]], [[right, 0], [right, height]]
    section: dict[str, Any] = {
        "idealisation": draw.choice(["plane strain", "plane stress", "axisymmetric"]).item(),
        "kinematics": "linear" if seed % 3 else "second order",
        "outline": [[left, 0], *ends[1], *top, [left, height]],
        "supports": [{"along": ends[0], "hold": "xy"}],
        "tractions": [{"along": ends[1], "stress": [draw.normal(0, 50), draw.normal(0, 3)]}],
        "notches": [{"name": "notch", "near": top[0][:2]}],
    }
    results = ["notch.stress"]
    if draw.random() < 0.5:
        centre = [left + width * draw.uniform(0.2, 0.8), height * draw.uniform(-0.05, 0.4)]
        section["holes"] = [{"centre": centre, "radius": size * draw.uniform(0.02, 0.2)}]
        section["pressures"] = [{"hole": 1, "pressure": draw.normal(0, 30)}]
    if draw.random() < 0.7:
        start = np.array([left + width * draw.uniform(0.2, 0.8), height * draw.choice([0, 0.3])])
        turns = np.cumsum(draw.uniform(-0.7, 0.7, draw.integers(1, 3))) + np.pi / 2
        legs = np.column_stack([np.cos(turns), np.sin(turns)]) * size * 10 ** draw.uniform(-3, -0.9)
        section["cracks"] = [np.cumsum([start, *legs], axis=0).tolist()]
        results += ["tip1.k1", "tip1.k2", "tip1.j"]
    if draw.random() < 0.4:
        a, b = np.sort(left + width * draw.uniform(0.1, 0.9, 2))
        zone = [[a, -1], [b, -1], [top[0][0] + 0.5, 2 * height], [top[0][0] - 1, 2 * height]]
        section["materials"] = [{"zone": zone, "youngs_modulus": draw.choice([7e4, 2.06e5])}]
    if draw.random() < 0.25:
        steels: list[dict[str, Any]] = [*section.get("materials", []), {}]
        section["materials"] = [x | {"grade": draw.choice(["X52", "X80"]).item()} for x in steels]
        results.append("limit_factor")
    outputs = {name.replace(".", "_"): {"fe": name} for name in results}
    return {"inputs": {"unused": {"default": 0}}, "outputs": outputs, "section": section}


def ending(seed: int) -> str:
    """How one section went: "solved", "gave way", "failed", or "refused: ..." with no numbers."""
    (result,) = weldbench.run_cases(random_model(seed), accuracy="quick", cache=False)
    if result.error_kind == "input":
        return "refused: " + re.sub(r"-?\d[\d.e+-]*", "N", str(result.error))[:70]
    if result.error:
        print(f"seed {seed}: {result.error}", flush=True)
        return "failed"
    return "gave way" if result.failure else "solved"


def main() -> int:
    """Print how many ended in each way. The status is 1 if one fails or under half solve."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    endings = Counter(map(ending, range(options.first_seed, options.first_seed + options.count)))
    for name, count in endings.most_common():
        print(count, name)
    return int("failed" in endings or endings["solved"] < options.count / 2)


if __name__ == "__main__":
    sys.exit(main())
