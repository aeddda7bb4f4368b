"""Elastic sections at `standard`: a notch against NGSolve, K and hot spots against the release.

Each case is new to the process that solves it, so its mesh is counted. So is the memory of
outlines that have the most points allowed.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import weldbench
from scripts import ngsolve_fillet
from scripts.random_cases import random_cruciform, random_section
from scripts.timing import ROOT, cost, cpu_seconds, released, report, show
from weldbench.core.limits import MOST_POINTS

CASES = 30
WITHIN = 5e-4
LEAST_GAIN = 2.0  # over the release, for K and hot spots
MOST_MEGABYTES = 1000

# It runs in either tree, so it uses the documented calls alone. The first case is a warm-up.
_SOLVE_EACH = """
import json, sys, time, psutil, weldbench
model, name, (first, *cases) = json.load(sys.stdin)
children = psutil.Process().children
used = lambda: time.process_time() + sum(sum(x.cpu_times()[:2]) for x in children())
weldbench.run(model, cache=False, **first)
start = used()
values = [weldbench.run(model, cache=False, **case).fe[name] for case in cases]
print(json.dumps([(used() - start) / len(cases), values]))
"""


def main() -> int:
    """Print the figures. The status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seeds = range(first := 1000 * parser.parse_args().seed, first + CASES + 1)
    return report(_notches(seeds) | _others(seeds) | _outlines())


def _notches(seeds: range) -> dict[str, bool]:
    """The true value is NGSolve's at the eighth order."""
    cases = [_random_fillet(seed) for seed in seeds]
    ours = [_in_tree(ROOT, "weldbench/**/fillet.toml", "kt", cases) for _ in range(2)]
    before, old = _in_tree(released(), "weldbench/**/fillet.toml", "kt", cases)
    true = [ngsolve_fillet.solve(**case, orders=[8], samples=200)[0] for case in cases[1:]]
    theirs: list[float] = []

    def by_peer() -> None:
        theirs[:] = (
            ngsolve_fillet.solve(**case, orders=(3, 4, 5), samples=12)[-1] for case in cases[1:]
        )

    peer, (now, new) = min(cpu_seconds(by_peer) for _ in range(2)) / CASES, min(ours)
    solvers = {"weldbench": (now, new), "NGSolve": (peer, theirs), "the release": (before, old)}
    rows = [[name, f"{1000 * t:.0f}", *_gaps(found, true)] for name, (t, found) in solvers.items()]
    show([f"{CASES} fillet toes", "CPU ms", "median error", "worst"], rows)
    return {
        f"a notch in {now / peer:.2f} of NGSolve's time, at most 1": now <= peer,
        "every notch within 0.05 %": np.allclose(new, true, rtol=WITHIN, atol=0),
    }


def _others(seeds: range) -> dict[str, bool]:
    """The true value is our own at `fine`, since the peer has neither."""
    t_joint, cover = (ROOT / "examples/gallery" / x for x in ("t-joint.toml", "cover-plate.toml"))
    subjects: list[tuple[str, str, str, Any]] = [
        ("hot spot", "examples/gallery/t-joint.toml", "hot_spot", partial(random_section, t_joint)),
        (
            "K, cover plate",
            "examples/gallery/cover-plate.toml",
            "k_toe",
            partial(random_section, cover),
        ),
        ("K, cruciform", "cruciform", "k_equivalent", random_cruciform),
    ]
    rows, targets = [], {}
    for title, model, name, draw in subjects:
        cases = [*map(draw, seeds)]
        (now, new), (before, _) = (_in_tree(x, model, name, cases) for x in (ROOT, released()))
        found = ROOT / model if model.endswith(".toml") else model
        true = [weldbench.run(found, accuracy="fine", cache=False, **x).fe[name] for x in cases[1:]]
        rows.append([title, f"{1000 * now:.0f}", f"{1000 * before:.0f}", *_gaps(new, true)])
        is_right = np.allclose(new, np.array(true), rtol=WITHIN, atol=0)
        targets[f"{title}: {before / now:.1f} times as fast as the release, within 0.05 %"] = (
            is_right and before >= LEAST_GAIN * now
        )
    show([f"{CASES} cases", "CPU ms", "the release", "median error", "worst"], rows)
    return targets


def _outlines() -> dict[str, bool]:
    """A cracked plate with a cap, as it might be drawn or measured."""
    x = np.linspace(100, 0, MOST_POINTS - 4)
    cap, scatter = (
        20 + 3 * np.exp(-(((x - 50) / 8) ** 2)),
        np.random.default_rng(1).normal(size=len(x)),
    )
    tops = {"smooth": cap, "wavy": cap + 0.3 * np.sin(2 * x), "rough": cap + 0.02 * scatter}
    costs = {}
    for name, top in tops.items():
        outline = [[0, 0], [100, 0], *np.column_stack([x, top]).tolist()]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plate.toml")
            path.write_text(
                '[inputs]\ndepth = { unit = "mm", default = 3 }\n[outputs.k]\nfe = "tip1.k1"\n'
                f'[section]\noutline = {outline}\ncracks = [[[50, -1], [50, "depth"]]]\n'
                f'supports = [{{ along = {[outline[-1], [0, 0]]}, hold = "x" }}, '
                '{ at = [0, 0], hold = "y" }]\n'
                f"tractions = [{{ along = {outline[1:3]}, stress = [1, 0] }}]\n"
            )
            costs[name] = cost("run", str(path))
    rows = [[name, f"{x.cpu_seconds:.1f}", f"{x.megabytes:.0f}"] for name, x in costs.items()]
    show([f"an outline of {MOST_POINTS} points", "CPU s", "MB"], rows)
    return {"each outline in under 1 GB": max(x.megabytes for x in costs.values()) < MOST_MEGABYTES}


def _random_fillet(seed: int) -> dict[str, float]:
    draw = np.random.default_rng(seed).uniform
    sizes = {"thickness": draw(8, 50), "attachment": draw(6, 30), "leg": draw(5, 16)}
    return sizes | {"radius": 0.3 * 13 ** draw()}


def _in_tree(tree: Path, model: str, name: str, cases: list[Any]) -> tuple[float, list[float]]:
    """The CPU seconds of each case but the first, and their values. `model` may be a pattern."""
    task = json.dumps([str(next(tree.glob(model), model)), name, cases])
    command, environment = [sys.executable, "-P", "-c", _SOLVE_EACH], {"PYTHONPATH": str(tree)}
    seconds, values = json.loads(
        subprocess.check_output(command, input=task, text=True, env=os.environ | environment)
    )
    return seconds, values


def _gaps(found: list[float], true: list[Any]) -> list[str]:
    gaps = 100 * np.abs(np.divide(found, true) - 1)
    return [f"{np.median(gaps):.4f} %", f"{gaps.max():.4f} %"]


if __name__ == "__main__":
    sys.exit(main())
