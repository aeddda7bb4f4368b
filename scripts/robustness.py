"""Seeded random cases of each model: do they all solve, and does the error estimate hold?"""

import math
import sys
import time
import tomllib
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
from joblib import Parallel, delayed

import weldbench
from scripts.random_crossings import random_crossing, random_operated_bend
from weldbench.benchmarks.results import Result
from weldbench.core.grades import GRADES
from weldbench.modelling.model import Model
from weldbench.own_models.finding import find_model
from weldbench.solving.convergence import Accuracy
from weldbench.solving.tasks import solving

COVERAGE = 0.95
SHORT_COVERAGE = 0.9
"""A short run refines so few cases that one miss may be 5 % of its numbers."""
QUICK = "quick welds"
GALLERY = ("butt-weld", "t-joint", "cover-plate", "girth-weld-flaw")
USUAL_GRADES = [name for name, (yield_strength, _) in GRADES.items() if yield_strength < 600]
HIGH_GRADES = ("X90", "X100", "X120")

# Profile and flow angle; None draws the angle.
KINDS = (("block", 90), ("block", 0), ("step", None), ("block", 90), ("step", 90))
OTHER_KINDS = (("triangle", 90), ("triangle", 0), ("triangle", None), ("block", None))

Draw = Callable[[int], dict[str, object]]
Kinds = tuple[tuple[str, int | None], ...]


def random_case(seed: int, kinds: Kinds = KINDS) -> dict[str, object]:
    """D 100-1200 mm, D/t 15-90, grades B to X80, bearing ratio 0.1-1, zone 20-500 m, up to 5 m."""
    draw = np.random.default_rng(seed)
    profile, angle = kinds[seed % len(kinds)]
    diameter, bearing = draw.uniform(100, 1200), draw.uniform(0.25, 0.55)
    return {
        "diameter": diameter,
        "thickness": diameter / draw.uniform(15, 90),
        "grade": str(draw.choice(USUAL_GRADES)),
        "ground_displacement": draw.uniform(50, 5000),
        "zone_width": math.exp(draw.uniform(math.log(20e3), math.log(500e3))),
        "profile": profile,
        "flow_angle": draw.uniform(0, 90) if angle is None else float(angle),
        "lateral_soil_strength": bearing,
        "lateral_soil_strength_moving": bearing * draw.uniform(0.1, 1),
    }


def random_bend(seed: int) -> dict[str, object]:
    """The same pipes, with D/t up to 60, in bends of any angle under a flow from any side."""
    draw = np.random.default_rng(seed)
    diameter = draw.uniform(100, 1200)
    return {
        "diameter": diameter,
        "thickness": diameter / draw.uniform(15, 60),
        "grade": str(draw.choice(USUAL_GRADES)),
        "ground_displacement": draw.uniform(50, 5000),
        "bend_radius": diameter * draw.uniform(1.5, 5),
        "half_angle": draw.uniform(25, 85),
        "flow_direction": draw.uniform(0, 360),
        "anchor_distance": draw.uniform(20e3, 100e3),
        "lateral_soil_strength_moving": draw.uniform(0.03, 0.4),
    }


def random_weld(seed: int) -> dict[str, object]:
    """D/t 15-80, X 0.05-0.7, HAZ ratio 0.75-1, weld ratio 0.9-1.3, Ip to 0.8, grooves to 70."""
    draw = np.random.default_rng(seed)
    thickness = draw.uniform(5, 25)
    return {
        "diameter": thickness * draw.uniform(15, 80),
        "thickness": thickness,
        "grade": str(draw.choice(USUAL_GRADES)),
        "haz_width_ratio": draw.uniform(0.05, 0.7),
        "haz_strength_ratio": draw.uniform(0.75, 1),
        "weld_strength_ratio": draw.uniform(0.9, 1.3),
        "pressure_factor": draw.uniform(0, 0.8),
        "groove_angle": draw.uniform(0, 70),
    }


def random_detailed_weld(seed: int) -> dict[str, object]:
    """The same welds with a uniform elongation of 8-18 %. Half have a plateau, and half a cap."""
    draw = np.random.default_rng([seed, 2])
    details = {
        "uniform_elongation": draw.uniform(0.08, 0.18),
        "plateau_strain": draw.uniform(0.005, 0.03) if seed % 2 else None,
        "cap_height": draw.uniform(0.5, 2.5) if seed // 2 % 2 else 0.0,
    }
    return random_weld(seed) | details


def random_field_weld(seed: int) -> dict[str, object]:
    """Those welds in grades to X100, with a weld ratio of 0.6-1.4 and a root gap of 1-6 mm.

    Three in four have a cap of up to 3 mm, and one in three has a plateau.
    """
    draw, weld = np.random.default_rng([seed, 3]), random_weld(seed)
    thickness, angle = (cast(float, weld[name]) for name in ("thickness", "groove_angle"))
    gap = draw.uniform(1, 6)
    half_top = gap / 2 + thickness * math.tan(math.radians(angle / 2))
    details = {
        "grade": str(draw.choice([*USUAL_GRADES, "X90", "X100"])),
        "weld_strength_ratio": draw.uniform(0.6, 1.4),
        "root_gap": gap,
        "cap_height": draw.uniform(0.1, 1) * min(3, half_top) if seed % 4 else 0.0,
        "uniform_elongation": draw.uniform(0.05, 0.18) if seed % 5 else None,
        "plateau_strain": None if seed % 3 else draw.uniform(0.008, 0.03),
    }
    return weld | details


def random_bar(seed: int) -> dict[str, object]:
    """The same joints, 0.5 to 20 thicknesses wide. Every other one has a square groove."""
    joint = random_weld(seed)
    del joint["diameter"], joint["pressure_factor"]
    aspect = math.exp(np.random.default_rng([seed, 1]).uniform(math.log(0.5), math.log(20)))
    groove = joint["groove_angle"] if seed % 2 else 0.0
    return joint | {"width": aspect * cast(float, joint["thickness"]), "groove_angle": groove}


def random_elbow(seed: int, thinnest: float = 70) -> dict[str, object]:
    """D/t 10-70, radii of 1-6 diameters, 10-180 degrees, grades B to X80, process and sense."""
    draw = np.random.default_rng(seed)
    diameter = draw.uniform(100, 1200)
    return {
        "diameter": diameter,
        "thickness": diameter / draw.uniform(10, thinnest),
        "grade": str(draw.choice(USUAL_GRADES)),
        "bend_radius": diameter * math.exp(draw.uniform(0, math.log(6))),
        "bend_angle": draw.uniform(10, 180),
        "process": ("induction", "mandrel")[seed // 2 % 2],
        "direction": ("closing", "opening")[seed % 2],
    }


def random_pressurised_elbow(seed: int) -> dict[str, object]:
    """The same elbows, at a hoop stress of up to 0.8 of yield."""
    factor = np.random.default_rng([seed, 1]).uniform(0, 0.8)
    return random_elbow(seed) | {"pressure_factor": factor}


def random_cruciform(seed: int) -> dict[str, object]:
    """Plates of 4-60 mm, legs of 0.3-1.5 thicknesses, cracks from 0.01 mm, any site and load."""
    draw = np.random.default_rng(seed)
    thickness = math.exp(draw.uniform(math.log(4), math.log(60)))
    cross, along, across = thickness * draw.uniform([0.5, 0.3, 0.3], [2, 1.5, 1.5])
    return {
        "thickness": thickness,
        "cross_thickness": cross,
        "leg_along": along,
        "leg_across": across,
        "root_half_length": thickness * float(np.clip(draw.uniform(-0.1, 0.7), 0, 0.5)),
        "length": cross + 2 * along + thickness * draw.uniform(6, 20),
        "height": thickness + 2 * across + thickness * draw.uniform(0, 6),
        "crack_site": ("toe", "root", "plain")[seed % 3],
        "crack_length": math.exp(draw.uniform(math.log(0.01), math.log(thickness / 4))),
        "load": str(draw.choice(["tension", "bending"])),
    }


def random_lap(seed: int) -> dict[str, object]:
    """Plates of 4-16 mm, gaps of 0.2-5 mm, throat ratios of 0.4-1, cracks to 80 % of the throat."""
    draw = np.random.default_rng(seed)
    thickness, throat_ratio = draw.uniform(4, 16), draw.uniform(0.4, 1)
    return {
        "thickness": thickness,
        "gap": draw.uniform(0.2, 5),
        "throat_ratio": throat_ratio,
        "crack_depth": draw.uniform(0, 0.8) * throat_ratio * thickness / math.sqrt(2),
        "settlement": draw.uniform(1, 20),
        "kinematics": "finite" if seed % 5 == 4 else "small",
    }


def random_life(seed: int) -> dict[str, object]:
    """The same joints in small strain, whose crack grows by 5-30 % of the throat."""
    lap = random_lap(seed)
    depth, thickness, ratio = (
        cast(float, lap[x]) for x in ("crack_depth", "thickness", "throat_ratio")
    )
    final = depth * math.sqrt(2) / ratio / thickness + np.random.default_rng([seed, 1]).uniform(
        0.05, 0.3
    )
    return lap | {"final_depth_ratio": min(final, 0.85), "kinematics": "small"}


def in_high_grade(draw: Draw, seed: int) -> dict[str, object]:
    """The case that `draw` gives, in a steel that hardens little."""
    return draw(seed) | {"grade": HIGH_GRADES[seed % len(HIGH_GRADES)]}


def with_plateau(seed: int) -> dict[str, object]:
    """A pipeline whose steel has a yield plateau, level or noisy, to a strain of 0.8-3 %."""
    draw = np.random.default_rng([seed, 2])
    strength, end = draw.uniform(280, 560), draw.uniform(0.008, 0.03)
    strain = [*np.linspace(strength / 206000, end, 30), *(end + np.array([0.01, 0.03, 0.06, 0.09]))]
    shares = [*(1 + seed % 2 * draw.uniform(-4e-4, 4e-4, 30)), 1.06, 1.13, 1.17, 1.18]
    line = random_case(seed, (*KINDS, *OTHER_KINDS, ("step", 0), ("step", 0)))
    curve = {"curve_strain": strain, "curve_stress": [strength * share for share in shares]}
    return line | curve | {"grade": None, "curve_measure": "nominal"}


def random_section(path: Path, seed: int) -> dict[str, object]:
    """Each input anywhere between its min and its max. One in five is at an end."""
    draw, case = np.random.default_rng(seed), {}
    for name, entry in tomllib.loads(path.read_text("utf-8"))["inputs"].items():
        if "choices" in entry:
            case[name] = draw.choice(entry["choices"]).item()
            continue
        share, low, high = np.clip(draw.uniform(-0.125, 1.125), 0, 1), entry["min"], entry["max"]
        value = low * (high / low) ** share if low else share * high
        case[name] = float(np.clip(value, low, high))
    return case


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


def _pipelines(
    title: str, draw: Draw, cases: int, finer_level: int, short: tuple[int, int]
) -> Family:
    return Family(title, "pipeline", draw, cases, max(30, cases // 20), finer_level, short)


FAMILIES = (
    _pipelines("transverse, axial and step", random_case, 200, 4, short=(200, 30)),
    _pipelines("triangle and oblique", partial(random_case, kinds=OTHER_KINDS), 200, 4, (200, 20)),
    _pipelines("X90 to X120", partial(in_high_grade, random_case), 60, 4, short=(60, 0)),
    _pipelines("yield plateaus", with_plateau, 60, 3, short=(40, 0)),
    _pipelines("crossings in operation", random_crossing, 2000, 3, short=(200, 0)),
    Family("pipe bends", "pipe-bend", random_bend, 200, 30, 4, short=(200, 20)),
    Family("bends in operation", "pipe-bend", random_operated_bend, 200, 30, 3, short=(40, 0)),
    Family("girth welds", "girth-weld", random_weld, 100, 30, 3, short=(100, 10)),
    Family(
        "welds in X90 to X120",
        "girth-weld",
        partial(in_high_grade, random_weld),
        30,
        30,
        3,
        (30, 0),
    ),
    Family("welds in detail", "girth-weld", random_detailed_weld, 100, 30, 3, short=(40, 0)),
    Family("cruciforms", "cruciform", random_cruciform, 100, 30, 3, short=(100, 6)),
    Family("lap joints", "lap-joint", random_lap, 50, 30, 3, short=(50, 3)),
    Family("lives of lap joints", "lap-joint-life", random_life, 30, 30, 3, short=(10, 0)),
    Family("flat bars", "flat-bar", random_bar, 40, 4, 3, short=(20, 0)),
    Family("elbows", "elbow", random_elbow, 24, 0, 4, short=(6, 0)),
    Family("pressurised elbows", "elbow", random_pressurised_elbow, 24, 0, 4, short=(2, 0)),
    Family("elbows to D/t = 35", "elbow", partial(random_elbow, thinnest=35), 6, 6, 4, (2, 0)),
    *(
        Family(name, str(path), partial(random_section, path), 75, 30, 3, short=(20, 0))
        for name in GALLERY
        for path in [Path(__file__).parents[1] / "examples" / "gallery" / f"{name}.toml"]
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


def _examine(family: Family, seed: int, short: bool) -> Examined:
    model = find_model(family.model)
    is_3d = model.name in ("flat-bar", "elbow")
    is_brief = short or is_3d or model.quantities[-1].name == "limit_factor"
    accuracy: Accuracy = "quick" if is_brief and seed >= family.sample else "standard"
    start = time.process_time()
    (result,) = weldbench.run_cases(model, inputs=family.draw(seed), accuracy=accuracy, cache=False)
    seconds = time.process_time() - start
    if result.error:
        print(f"{family.title}, seed {seed}: {result.error}", flush=True)
        return Examined("error", seconds, {}, {})
    endings = (name for name in ("tensile_capacity_exceeded", "buckled") if result.fe.get(name))
    inside = _inside(model, result, family.finer_level) if seed < family.sample else {}
    errors = {name: x.error / abs(x.value) for name, x in result.convergence.items() if x.value}
    return Examined(next(endings, "converged"), seconds, inside, errors)


def _inside(model: Model[Any], result: Result, level: int) -> dict[str, bool]:
    """A case that took one more level by itself is solved one finer still."""
    assert model.fe is not None
    case = model.inputs.parse(result.inputs)
    with solving():
        finer = model.fe.solve(case, level).values
        if finer.items() >= {name: x.values[-1] for name, x in result.convergence.items()}.items():
            finer = model.fe.solve(case, level + 1).values if result.convergence else finer
    found = {
        name: math.inf if finer.get(name) is None else finer[name] for name in result.convergence
    }
    return {
        name: abs(cast(float, x) - cast(float, result.fe[name])) <= result.fe_error[name]
        for name, x in found.items()
        if x or result.fe[name]  # a zero that stays zero proves nothing
    }


def study(family: Family, short: bool) -> bool:
    """Print one family's endings and coverage, and return whether both are good enough."""
    if short:
        family = family._replace(cases=family.short[0], sample=family.short[1])
    tasks = (delayed(_examine)(family, seed, short) for seed in range(family.cases))
    endings, seconds, inside, errors = zip(*Parallel(n_jobs=-1)(tasks), strict=True)
    print(f"{family.title}: {dict(Counter(endings))}")
    longest = f"{max(seconds):.3g} (seed {np.argmax(seconds)})"
    print(f"  CPU seconds: median {np.median(seconds):.2g}, longest {longest}", flush=True)
    if not family.sample:
        return "error" not in endings
    whole = sum(all(case.values()) for case in inside[: family.sample])
    print(f"  cases with every quantity inside its estimate: {whole}/{family.sample}")
    for name in sorted({name for case in inside for name in case}):
        held = [case[name] for case in inside if name in case]
        size = np.median([case[name] for case in errors if name in case] or [0.0])
        print(f"  {name}: {sum(held)}/{len(held)}, with a median error of {100 * size:.2g} %")
    share = np.mean([held for case in inside for held in case.values()])
    print(f"  all numbers: {share:.1%}", flush=True)
    return "error" not in endings and bool(share >= (SHORT_COVERAGE if short else COVERAGE))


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
    return bool(np.mean(gaps <= 1) >= COVERAGE and not opposite.any())


def main(arguments: list[str]) -> int:
    """Study the models or families named, or all.

    With --short, cases outside the sample take one mesh. The status is 1 if a solve fails or the
    estimates hold too seldom.
    """
    models = set(arguments) - {"--short"}
    chosen = (family for family in FAMILIES if not models or models & {family.model, family.title})
    good = [study(family, "--short" in arguments) for family in chosen]
    if not models or models & {"girth-weld", QUICK}:
        good.append(study_quick(20 if "--short" in arguments else 60))
    return 0 if good and all(good) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
