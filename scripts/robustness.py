"""Do the random cases of each model all solve and converge, and does the error estimate hold?"""

import math
import sys
import time
from collections import Counter
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

import numpy as np
from joblib import Parallel, delayed

import weldbench
from scripts.random_cases import (
    GALLERY,
    OTHER_KINDS,
    Draw,
    in_high_grade,
    random_bar,
    random_bend,
    random_case,
    random_check,
    random_cracked_plate,
    random_crossing,
    random_cruciform,
    random_detailed_weld,
    random_elbow,
    random_field_weld,
    random_history,
    random_lap,
    random_life,
    random_operated_bend,
    random_pressurised_elbow,
    random_section,
    random_weld,
    with_plateau,
)
from weldbench.modelling.model import InSteps, Model
from weldbench.own_models.finding import find_model
from weldbench.solving.convergence import Accuracy
from weldbench.solving.load_steps import step_error
from weldbench.solving.tasks import solving

COVERAGE = 0.95
SHORT_COVERAGE = 0.9
"""A short run refines so few cases that one miss may be 5 % of its numbers."""
LEAST_INTACT = 0.8
"""The share of a family that must give its values. In a full run, each has over 0.9."""
QUICK = "quick welds"
MAIN_RESULTS = {
    "girth-weld": ("joint_strength", "strain_capacity"),
    "pipeline": ("peak_tensile_strain",),
    "pipe-bend": ("bend_rotation",),
    "lap-joint": ("j_integral",),
}

Json = dict[str, Any]
"""A result, as `run --json` gives it."""


class Family(NamedTuple):
    """Random cases of one kind. The first `sample` are solved again at `finer_level`."""

    title: str
    model: str
    draw: Draw
    cases: int
    sample: int
    finer_level: int
    short: tuple[int, int]
    """`cases` and `sample` for a short run."""
    timed: tuple[int, int] = (0, 0)
    """And for `convergence_speed`."""

    def is_among(self, names: Collection[str]) -> bool:
        """Whether it or its model is named, or nothing is."""
        return not names or self.model in names or self.title in names

    def with_timed(self, share: float) -> Self:
        """With that share of its timed cases, rounded up."""
        cases, sample = (math.ceil(share * count) for count in self.timed)
        return self._replace(timed=(cases, sample))


_OBLIQUE = partial(random_case, kinds=OTHER_KINDS)
_HIGH_PIPE, _HIGH_WELD = partial(in_high_grade, random_case), partial(in_high_grade, random_weld)

FAMILIES = (
    Family("transverse, axial and step", "pipeline", random_case, 200, 30, 4, (200, 30), (100, 20)),
    Family("triangle and oblique", "pipeline", _OBLIQUE, 200, 30, 4, (200, 20), (60, 12)),
    Family("X90 to X120", "pipeline", _HIGH_PIPE, 60, 30, 4, (60, 0), (30, 5)),
    Family("yield plateaus", "pipeline", with_plateau, 60, 30, 3, (40, 0), (22, 5)),
    Family("crossings in operation", "pipeline", random_crossing, 2000, 100, 3, (200, 0), (64, 16)),
    Family("pipe bends", "pipe-bend", random_bend, 200, 30, 4, (200, 20), (60, 12)),
    Family("bends in operation", "pipe-bend", random_operated_bend, 200, 30, 3, (40, 0), (40, 12)),
    Family("girth welds", "girth-weld", random_weld, 100, 30, 3, (100, 10), (24, 8)),
    Family("welds in X90 to X120", "girth-weld", _HIGH_WELD, 30, 30, 3, (30, 0), (6, 2)),
    Family("welds in detail", "girth-weld", random_detailed_weld, 100, 30, 3, (40, 0), (12, 4)),
    Family("cruciforms", "cruciform", random_cruciform, 100, 30, 3, (100, 6), (12, 0)),
    Family("lap joints", "lap-joint", random_lap, 50, 30, 3, (50, 3), (24, 6)),
    Family("lives of lap joints", "lap-joint-life", random_life, 30, 30, 3, (10, 0), (2, 0)),
    Family("flat bars", "flat-bar", random_bar, 40, 4, 3, (20, 0), (2, 0)),
    Family("elbows", "elbow", random_elbow, 24, 0, 4, (6, 0)),
    Family("pressurised elbows", "elbow", random_pressurised_elbow, 24, 0, 4, (2, 0)),
    Family(
        "elbows to D/t = 35", "elbow", partial(random_elbow, thinnest=35), 6, 6, 4, (2, 0), (2, 0)
    ),
    Family("liquefied ground", "liquefaction-check", random_check, 30, 0, 3, (10, 0), (6, 0)),
    Family("cracked plates", "cracked-section", random_cracked_plate, 30, 0, 3, (10, 0), (8, 0)),
    Family("strained steels", "toughness", random_history, 30, 0, 3, (10, 0), (20, 0)),
    *(
        Family(name, str(path), partial(random_section, path), 75, 30, 3, (20, 0), (3, 0))
        for name in GALLERY
        for path in [Path(__file__).resolve().parents[1] / "examples" / "gallery" / f"{name}.toml"]
    ),
)


class Examined(NamedTuple):
    """How one case went."""

    ending: str
    seconds: float
    inside: dict[str, bool]
    """For a case of the sample, whether each estimate holds the finer solve."""
    errors: dict[str, float]
    """Each estimate's size, over its value."""
    steady: dict[str, bool]
    """Whether each of those is monotone or has settled."""


def _examine(family: Family, seed: int, short: bool) -> Examined:
    model = find_model(family.model)
    is_3d = model.name in ("flat-bar", "elbow")
    is_brief = short or is_3d or model.quantities[-1].name == "limit_factor"
    accuracy: Accuracy = "quick" if is_brief and seed >= family.sample else "standard"
    start = time.process_time()
    (result,) = weldbench.run_cases(model, inputs=family.draw(seed), accuracy=accuracy, cache=False)
    seconds, found = time.process_time() - start, result.to_dict()
    if result.error:
        print(f"{family.title}, seed {seed}: {result.error}", flush=True)
        return Examined("error", seconds, {}, {}, {})
    endings = (name for name in ("tensile_capacity_exceeded", "buckled") if result.fe.get(name))
    inside = holds_finer_solve(family, found) if seed < family.sample else {}
    errors = {x: error for x in result.convergence if (error := relative_error(found, x))}
    ending = next(endings, "gave way" if result.failure else "converged")
    return Examined(ending, seconds, inside, errors, {x: is_steady(found, x) for x in errors})


def relative_error(result: Json, name: str) -> float | None:
    """The estimate's size over the value. None if there is no estimate, or the value is zero."""
    if name not in result["convergence"] or not result["fe"][name]:
        return None
    return float(result["fe_error"][name] / abs(result["fe"][name]))


def is_steady(result: Json, name: str) -> bool:
    """Whether the meshes show that the value converges."""
    return result["convergence"][name]["trend"] in ("monotone", "settled")


def holds_finer_solve(family: Family, result: Json) -> dict[str, bool]:
    """For each estimate. A case that took the finer level by itself is solved one finer still."""
    if not result["convergence"]:
        return {}
    model = find_model(family.model)
    level = max(family.finer_level, result["mesh_level"] + 1)
    with solving():
        finer = _finer(model, model.inputs.parse(result["inputs"]), level)
    found = {x: math.inf if finer.get(x) is None else finer[x] for x in result["convergence"]}
    return {
        name: abs(cast(float, x) - result["fe"][name]) <= result["fe_error"][name]
        for name, x in found.items()
        if x or result["fe"][name]  # a zero that stays zero proves nothing
    }


def _finer(model: Model[Any], case: Any, level: int) -> dict[str, Any]:
    """The values at `level`. Where load steps and fibres are refined apart, they are too."""
    assert model.fe is not None
    solve, halvings = model.fe.solve, max(level - 2, 1)
    if not isinstance(solve, InSteps):
        return solve(case, level).values
    found: dict[str, Any] = dict(solve(case, level, halvings).values)
    if names := [x for x in found if model.quantity(x).convergence.is_first_order_in_steps]:
        coarse = [solve(case, 0, halvings + more).values for more in range(3)]
        for name in names:
            found[name] += step_error([x.get(name) for x in coarse], True).correction
    return found


def study(family: Family, short: bool) -> bool:
    """Print one family's endings and coverage, and return whether both are good enough."""
    if short:
        family = family._replace(cases=family.short[0], sample=family.short[1])
    tasks = (delayed(_examine)(family, seed, short) for seed in range(family.cases))
    endings, seconds, inside, errors, steady = zip(*Parallel(n_jobs=-1)(tasks), strict=True)
    print(f"{family.title}: {dict(Counter(endings))}")
    longest = f"{max(seconds):.3g} (seed {np.argmax(seconds)})"
    print(f"  CPU seconds: median {np.median(seconds):.2g}, longest {longest}", flush=True)
    for name in MAIN_RESULTS.get(family.model, ()):
        if shown := [case[name] for case in steady if name in case]:
            print(f"  {name} is monotone or settled: {sum(shown)}/{len(shown)}")
    is_sound = "error" not in endings and endings.count("converged") >= LEAST_INTACT * family.cases
    if not family.sample:
        return is_sound
    whole = sum(all(case.values()) for case in inside[: family.sample])
    print(f"  cases with every quantity inside its estimate: {whole}/{family.sample}")
    for name in sorted({name for case in inside for name in case}):
        held = [case[name] for case in inside if name in case]
        size = np.median([case[name] for case in errors if name in case] or [0.0])
        print(f"  {name}: {sum(held)}/{len(held)}, with a median error of {100 * size:.2g} %")
    share = np.mean([held for case in inside for held in case.values()])
    print(f"  all numbers: {share:.1%}", flush=True)
    is_measured = sum(map(bool, inside)) >= LEAST_INTACT * family.sample
    return is_sound and is_measured and bool(share >= (SHORT_COVERAGE if short else COVERAGE))


def quick_against_standard(seed: int) -> tuple[float, bool] | None:
    """A field weld's worst gap, in tolerances of `quick`, and whether two verdicts are opposite.

    None if its inputs do not make a steel.
    """
    accuracies: tuple[Accuracy, ...] = "quick", "standard"
    try:
        quick, standard = (
            weldbench.run("girth-weld", accuracy=x, cache=False, **random_field_weld(seed))  # type: ignore[arg-type]
            for x in accuracies
        )
    except weldbench.InputError:
        return None
    gap = max(
        abs(cast(float, quick.fe[x.name]) / cast(float, standard.fe[x.name]) - 1)
        / x.convergence.quick_tolerance
        for x in find_model("girth-weld").quantities
        if x.role and x.name in standard.fe
    )
    pairs = [{str(x), standard.verdict.get(name)} for name, x in quick.verdict.items()]
    return gap, {"conservative", "unconservative"} in pairs


def study_quick(cases: int) -> bool:
    """Print how often `quick` keeps its tolerance on field welds, and return whether it does."""
    seeds = range(100, 100 + cases)  # the rules of quick were chosen on others
    found = Parallel(n_jobs=-1)(delayed(quick_against_standard)(seed) for seed in seeds)
    gaps, opposite = np.transpose([x for x in found if x])
    print(f"{QUICK}: {np.sum(gaps <= 1)}/{len(gaps)} within its tolerance of standard")
    print(f"  largest gap: {gaps.max():.2g} tolerances; opposite verdicts: {opposite.sum():.0f}")
    is_measured = len(gaps) >= LEAST_INTACT * cases
    return bool(is_measured and np.mean(gaps <= 1) >= COVERAGE and not opposite.any())


def main(arguments: list[str]) -> int:
    """Study the models or families named, or all.

    With --short, cases outside the sample take one mesh. The status is 1 if a solve fails, too
    many cases give way, or the estimates hold too seldom.
    """
    models = set(arguments) - {"--short"}
    chosen = (family for family in FAMILIES if family.is_among(models))
    good = [study(family, "--short" in arguments) for family in chosen]
    if not models or models & {"girth-weld", QUICK}:
        good.append(study_quick(20 if "--short" in arguments else 60))
    return 0 if good and all(good) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
