"""S-N refits of public fatigue tests, held against lifelines; and the characteristic line's hold.

The folder has tests.csv (series, cycles, stress_range [MPa], runout) and series.csv (series,
joint). docs/design-values.md says where the data are published.
"""

import re
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from lifelines import LogNormalAFTFitter
from threadpoolctl import threadpool_limits

import weldbench
from scripts.fit_campaigns import S_N, line_of
from scripts.timing import show

_AGREES = 0.01


def against_lifelines(tests: Any) -> tuple[str, float]:
    """What became of one series, and the larger gap: in the slope, or in the middle life."""
    try:
        found = weldbench.calibrate({**S_N, "data": tests[["stress", "cycles", "runout"]]}, jobs=1)
    except weldbench.InputError as error:
        return "refused: " + re.sub(r"\d+", "N", str(error).removeprefix("study: ")), 0.0
    if found.refit is None or found.refit.warnings:
        return "refused: " + next(x for x in found.warnings[::-1] if "refit" in x), 0.0
    middle = np.log(tests.stress).mean()
    frame = tests.assign(x=np.log(tests.stress) - middle, failed=1 - tests.runout)
    with warnings.catch_warnings(action="ignore"):
        theirs = LogNormalAFTFitter().fit(frame[["cycles", "failed", "x"]], "cycles", "failed")
    slope, life = -theirs.params_["mu_"]["x"], np.exp(theirs.params_["mu_"]["Intercept"])
    ours = found.refit.coefficients[1].value, line_of(found, np.exp(middle))
    gap = float(np.abs(np.divide(ours, (slope, life)) - 1).max())
    return "agrees" if gap < _AGREES else f"differs: series {tests.series.iloc[0]}", gap


def below_the_lines(tests: Any, held: int) -> list[int]:
    """How many failures of one series lie below the formula's and the refit's lines of the rest."""
    rest, new = tests[tests.series != held], tests[(tests.series == held) & (tests.runout == 0)]
    found = weldbench.calibrate({**S_N, "data": rest.rename(columns={"series": "group"})}, jobs=1)
    assert found.design
    assert found.refit_design
    given = found.design.characteristic_factor * 2e12 / new.stress**3
    refitted = found.refit_design.characteristic_factor * line_of(found, new.stress)
    return [int(np.sum(new.cycles < line)) for line in (given, refitted)]


def main(
    folder: Path, joint: Annotated[str, typer.Option(help="To hold out by series.")] = "cruciform"
) -> None:
    """Print the counts."""
    tests = pd.read_csv(folder / "tests.csv").rename(columns={"stress_range [MPa]": "stress"})
    pool = ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,))
    fates, gaps = zip(
        *pool.map(against_lifelines, (x for _, x in tests.groupby("series"))), strict=True
    )
    show(["series", "fate"], [[str(n), fate] for fate, n in Counter(fates).most_common()])
    print(f"The largest gap is {100 * max(gaps):.2g} %.")

    series = pd.read_csv(folder / "series.csv")
    names = series.series[series.joint == joint]
    if len(chosen := tests[tests.series.isin(names)]):
        below = np.sum([*pool.map(below_the_lines, [chosen] * len(names), names)], axis=0)
        rows = [
            [name, f"{n} of {len(chosen)}", f"{100 * n / len(chosen):.1f} %"]
            for name, n in zip(("slope 3", "refit"), below, strict=True)
        ]
        show(["characteristic line", f"{joint} tests below it", "share"], rows)


if __name__ == "__main__":
    typer.run(main)
