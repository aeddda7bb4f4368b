"""Whether refits reach their optimum, and factors their share, on seeded tests with a known truth.

Each campaign goes through `weldbench.calibrate`, as a user's table would.
"""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Annotated, Any

import numpy as np
import typer
from scipy.optimize import least_squares
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

import weldbench
from scripts.timing import show
from weldbench.core.arrays import Array

S_N: dict[str, Any] = {
    "model": {
        "name": "S-N",
        "inputs": {"stress": {"unit": "MPa"}},
        "coefficients": {"c": 2e12, "m": 3},
        "outputs": {"cycles": {"role": "capacity", "formula": "c / stress**m"}},
    },
    "target": "cycles",
}
KINDS = ("plain", "run-outs", "series")
FORMS: dict[str, Callable[..., Array]] = {
    "a * x**p": lambda x, a, p: a * x**p,
    "a * exp(k * x)": lambda x, a, k: a * np.exp(k * x),
    "a * exp(x / l)": lambda x, a, length: a * np.exp(x / length),
    "(x / s)**p": lambda x, s, p: (x / s) ** p,
    "a * x**p + c": lambda x, a, p, c: a * x**p + c,
    "a * exp(k * x) + c": lambda x, a, k, c: a * np.exp(k * x) + c,
    "a * x**p + b * x**q": lambda x, a, p, b, q: a * x**p + b * x**q,
    "a * exp(k * x) + b * exp(j * x)": lambda x, a, k, b, j: a * np.exp(k * x) + b * np.exp(j * x),
    "a * x**p + b * exp(j * x)": lambda x, a, p, b, j: a * x**p + b * np.exp(j * x),
}
_ORDERS = 12


def line_of(found: weldbench.Calibration, stress: Any) -> Any:
    """The lives by a refit of `S_N`."""
    assert found.refit
    factor, slope = (x.value for x in found.refit.coefficients)
    return factor / stress**slope


def shares_below(kind: str, seed: int) -> list[float]:
    """Of fresh lives, the share below the characteristic line: the formula's, then the refit's.

    The 12 to 40 tests span three decades of life. A quarter are run-outs, or they are in series.
    """
    random = np.random.default_rng([seed, KINDS.index(kind)])
    count, scatter = int(random.integers(12, 41)), random.uniform(0.2, 0.7)
    stress = np.geomspace(40, 400, count)
    median = random.uniform(0.5, 2) * 2e12 / stress**3
    between = random.uniform(0, 0.9) if kind == "series" else 0.0  # of the variance
    series = random.permutation(count) % random.integers(3, 9)
    offsets, own = random.normal(0, scatter, (2, count))
    lives = median * np.exp(between**0.5 * offsets[series] + (1 - between) ** 0.5 * own)
    stop = np.quantile(median, 0.75) if kind == "run-outs" else np.inf
    data = {"stress": stress, "cycles": np.minimum(lives, stop), "runout": lives > stop}
    data |= {"group": series} if kind == "series" else {}
    found = weldbench.calibrate({**S_N, "data": data}, jobs=1)
    assert found.design
    assert found.refit_design
    lines = (
        found.design.characteristic_factor * 2e12 / stress**3,
        found.refit_design.characteristic_factor * line_of(found, stress),
    )
    return [float(ndtr(np.log(line / median) / scatter).mean()) for line in lines]


def fate_of_fit(seed: int) -> str:
    """A form in random units, from a start whose every coefficient is wrong by up to 12 orders.

    The optimum to reach is SciPy's, from the true coefficients.
    """
    random = np.random.default_rng(seed)
    text, form = [*FORMS.items()][seed % len(FORMS)]
    x = 10 ** random.uniform(-3, 5) * np.geomspace(
        1, random.uniform(4, 50), random.integers(14, 41)
    )
    truth = _truth(random, text, x)
    true = np.array([*truth.values()])
    y = form(x, *true) * random.lognormal(0, random.choice([0, 0.01, 0.03]), len(x))
    wrong = 10 ** random.uniform(-_ORDERS, _ORDERS, len(true))
    model = {
        "inputs": {"x": {}},
        "coefficients": dict(zip(truth, true * wrong, strict=True)),
        "outputs": {"y": {"role": "demand", "formula": text}},
    }
    refit = weldbench.calibrate({"model": model, "target": "y", "data": {"x": x, "y": y}}).refit
    if refit is None or refit.warnings:
        return "said that it did not"
    with np.errstate(all="ignore"):
        best = least_squares(lambda u: np.log(form(x, *true * np.exp(u)) / y), 0 * true).fun
    ours = np.log(form(x, *(x.value for x in refit.coefficients)) / y)
    # The refit's coefficients are rounded, which may move it by 1e-4.
    is_there = np.mean(ours**2) <= 1.001 * np.mean(best**2) + 1e-8
    return "reached the optimum" if is_there else f"missed in silence: seed {seed}"


def _truth(random: np.random.Generator, text: str, x: Array) -> dict[str, float]:
    """Two terms are equal in the middle of the range, where one falls and the other rises."""
    size, middle, way = 10 ** random.uniform(-6, 12), np.median(x), random.choice([-1, 1])
    first, second = way * random.uniform(2, 7, 2) * [1, -1]
    (p, q), (k, j) = (np.array([first, second]) / np.ptp(u) for u in (np.log(x), x))
    a = size / (middle**p if text.startswith("a * x") else np.exp(k * middle))
    b = size / (middle**q if "**q" in text else np.exp(j * middle))
    every = {"a": a, "s": 2 * middle, "p": p, "k": k, "l": 1 / k, "b": b, "c": size, "q": q, "j": j}
    used = text.replace("exp", "")
    return {name: float(value) for name, value in every.items() if name in used}


def main(
    campaigns: Annotated[int, typer.Option(help="Of each kind.")] = 1000,
    fits: Annotated[int, typer.Option()] = 200,
    first_seed: Annotated[int, typer.Option()] = 0,
) -> None:
    """Print the fates of the fits, and the shares of fresh results below a characteristic line."""
    pool = ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,))
    fates = Counter(pool.map(fate_of_fit, range(first_seed, first_seed + fits)))
    show(["fits", "fate"], [[str(count), fate] for fate, count in fates.most_common()])
    rows = []
    for kind in KINDS:
        seeds = range(first_seed, first_seed + campaigns)
        shares = 100 * np.array([*pool.map(shares_below, [kind] * campaigns, seeds)])
        both = zip(shares.mean(axis=0), shares.std(axis=0) / campaigns**0.5, strict=True)
        rows.append([kind, *(f"{mean:.1f} ± {error:.1f} %" for mean, error in both)])
    show(["campaigns", "below the formula's line", "below the refit's"], rows)


if __name__ == "__main__":
    typer.run(main)
