"""Seeded random cases of each model, for the tests, the benchmarks and `robustness`."""

import math
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import cast

import numpy as np
from numpy.random import Generator

from weldbench.core.grades import GRADES

GALLERY = ("butt-weld", "t-joint", "cover-plate", "girth-weld-flaw")
USUAL_GRADES = [name for name, (yield_strength, _) in GRADES.items() if yield_strength < 600]
HIGH_GRADES = ("X90", "X100", "X120")

# Profile and flow angle; None draws the angle.
KINDS = (("block", 90), ("block", 0), ("step", None), ("block", 90), ("step", 90))
OTHER_KINDS = (("triangle", 90), ("triangle", 0), ("triangle", None), ("block", None))

_GRADES = ("B", "X42", "X52", "X60", "X65", "X70", "X80", "X100")
_PROFILES = ("step", "block", "step", "cosine", "table", "step", "triangle", "table")

Case = dict[str, object]
Draw = Callable[[int], Case]
Kinds = tuple[tuple[str, int | None], ...]


def random_case(seed: int, kinds: Kinds = KINDS) -> Case:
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


def random_bend(seed: int) -> Case:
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


def random_weld(seed: int) -> Case:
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


def random_detailed_weld(seed: int) -> Case:
    """The same welds with a uniform elongation of 8-18 %. Half have a plateau, and half a cap."""
    draw = np.random.default_rng([seed, 2])
    details = {
        "uniform_elongation": draw.uniform(0.08, 0.18),
        "plateau_strain": draw.uniform(0.005, 0.03) if seed % 2 else None,
        "cap_height": draw.uniform(0.5, 2.5) if seed // 2 % 2 else 0.0,
    }
    return random_weld(seed) | details


def random_field_weld(seed: int) -> Case:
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


def random_bar(seed: int) -> Case:
    """The same joints, 0.5 to 20 thicknesses wide. Every other one has a square groove."""
    joint = random_weld(seed)
    del joint["diameter"], joint["pressure_factor"]
    aspect = math.exp(np.random.default_rng([seed, 1]).uniform(math.log(0.5), math.log(20)))
    groove = joint["groove_angle"] if seed % 2 else 0.0
    return joint | {"width": aspect * cast(float, joint["thickness"]), "groove_angle": groove}


def random_elbow(seed: int, thinnest: float = 70) -> Case:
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


def random_pressurised_elbow(seed: int) -> Case:
    """The same elbows, at a hoop stress of up to 0.8 of yield."""
    factor = np.random.default_rng([seed, 1]).uniform(0, 0.8)
    return random_elbow(seed) | {"pressure_factor": factor}


def random_cruciform(seed: int) -> Case:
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


def random_lap(seed: int) -> Case:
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


def random_life(seed: int) -> Case:
    """The same joints in small strain, whose crack grows by 5-30 % of the throat."""
    lap = random_lap(seed)
    depth, thickness, ratio = (
        cast(float, lap[x]) for x in ("crack_depth", "thickness", "throat_ratio")
    )
    final = depth * math.sqrt(2) / ratio / thickness + np.random.default_rng([seed, 1]).uniform(
        0.05, 0.3
    )
    return lap | {"final_depth_ratio": min(final, 0.85), "kinematics": "small"}


def random_check(seed: int) -> Case:
    """The same welds, in ground that flows by 0.2-3 m."""
    flow = np.random.default_rng([seed, 4]).uniform(200, 3000)
    return random_weld(seed) | {"ground_displacement": flow}


def random_cracked_plate(seed: int) -> Case:
    """A pulled plate of 10-60 mm, with a crack across 5-60 % of it in its middle."""
    draw = np.random.default_rng(seed)
    top = draw.uniform(5, 30)
    end, tip = 6 * top, top * draw.uniform(0.05, 0.6)
    corners = [[-end, -top], [end, -top], [end, top], [-end, top]]
    return {
        "outline": corners,
        "cracks": [[[0, -tip], [0, tip]]],
        "supports": [{"along": corners[::3], "hold": "x"}, {"at": [-end, 0], "hold": "y"}],
        "tractions": [{"along": corners[1:3], "stress": [1, 0]}],
    }


def random_history(seed: int) -> Case:
    """A steel of 50-300 J, strained back and forth 2-6 times by up to 3 %."""
    draw = np.random.default_rng(seed)
    turns = [(-1) ** i * draw.uniform(0.002, 0.03) for i in range(draw.integers(2, 7))]
    return {
        "grade": str(draw.choice(USUAL_GRADES)),
        "charpy_energy": draw.uniform(50, 300),
        "plastic_strain_history": [0.0, *turns],
    }


def in_high_grade(draw: Draw, seed: int) -> Case:
    """The case that `draw` gives, in a steel that hardens little."""
    return draw(seed) | {"grade": HIGH_GRADES[seed % len(HIGH_GRADES)]}


def with_plateau(seed: int) -> Case:
    """A pipeline whose steel has a yield plateau, level or noisy, to a strain of 0.8-3 %."""
    draw = np.random.default_rng([seed, 2])
    strength, end = draw.uniform(280, 560), draw.uniform(0.008, 0.03)
    strain = [*np.linspace(strength / 206000, end, 30), *(end + np.array([0.01, 0.03, 0.06, 0.09]))]
    shares = [*(1 + seed % 2 * draw.uniform(-4e-4, 4e-4, 30)), 1.06, 1.13, 1.17, 1.18]
    line = random_case(seed, (*KINDS, *OTHER_KINDS, ("step", 0), ("step", 0)))
    curve = {"curve_strain": strain, "curve_stress": [strength * share for share in shares]}
    return line | curve | {"grade": None, "curve_measure": "nominal"}


def random_section(path: Path, seed: int) -> Case:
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


def random_crossing(seed: int) -> Case:
    """Any profile, plane and angle, with 20 mm to 5 m of displacement."""
    draw = np.random.default_rng([seed, 13])
    pipe, diameter = _pipe(draw, thinnest=100)
    profile, is_vertical = _PROFILES[seed % len(_PROFILES)], draw.random() < 0.4
    case = pipe | _soil(draw, diameter, is_vertical)
    if is_vertical:
        case["plane"] = "vertical"
    size, width = _between(draw, 20, 5000), _between(draw, 10e3, 800e3)
    if profile == "table":
        return case | _table(draw, size, width)
    angle = draw.choice([0.0, 90.0, 180.0]) if draw.random() < 0.3 else draw.uniform(0, 180)
    case |= {"profile": profile, "flow_angle": float(angle), "ground_displacement": size}
    if profile != "step":
        case["zone_width"] = width
    if draw.random() < 0.1:
        case["line_length"] = width * (profile != "step") + _between(draw, 40e3, 1000e3)
    return case


def random_operated_bend(seed: int) -> Case:
    """A bend of any angle in such a pipe and soil, under uniform or triangular ground."""
    draw = np.random.default_rng([seed, 14])
    pipe, diameter = _pipe(draw, thinnest=60)
    case = pipe | _described_soil(draw)
    if seed % 2:
        case |= {"profile": "triangle", "zone_width": _between(draw, 20e3, 400e3)}
    return case | {
        "ground_displacement": _between(draw, 50, 4000),
        "bend_radius": diameter * draw.uniform(1.5, 5),
        "half_angle": draw.uniform(25, 85),
        "flow_direction": draw.uniform(0, 360),
        "anchor_distance": draw.uniform(20e3, 200e3),
    }


def _between(draw: Generator, low: float, high: float) -> float:
    """Evenly on a logarithmic scale."""
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def _pipe(draw: Generator, thinnest: float) -> tuple[Case, float]:
    """D 100-1400 mm, each shape of curve, up to 0.9 of yield in hoop, and -50 to 90 K."""
    diameter, shape = (
        draw.uniform(100, 1400),
        draw.choice(["trilinear", "ramberg-osgood", "plateau"]),
    )
    case: Case = {
        "diameter": diameter,
        "thickness": diameter / draw.uniform(15, thinnest),
        "grade": str(draw.choice(_GRADES)),
        "curve_shape": str(shape),
        "pressure_factor": max(draw.uniform(-0.2, 0.9), 0.0),
        "temperature_change": draw.uniform(-50, 90) if draw.random() < 0.7 else 0.0,
        "limit_state": str(draw.choice(["operable", "integrity"])),
    }
    if shape == "plateau":
        case["plateau_strain"] = draw.uniform(0.008, 0.03)
    if draw.random() < 0.2:
        case["tensile_strain_limit"] = _between(draw, 0.003, 0.04)
    return case, diameter


def _described_soil(draw: Generator) -> Case:
    """Sand, clay or both, under 0.5-5 m of cover."""
    kind = draw.choice(["sand", "clay", "both"])
    return {
        "cover": _between(draw, 500, 5000),
        "unit_weight": draw.uniform(7e-6, 21e-6),
        "friction_angle": 0.0 if kind == "clay" else draw.uniform(20, 45),
        "cohesion": 0.0 if kind == "sand" else _between(draw, 0.005, 0.15),
        "coating_factor": draw.uniform(0.6, 1),
    }


def _soil(draw: Generator, diameter: float, is_vertical: bool) -> Case:
    """Described, or else given per length and weaker where it moves."""
    if draw.random() < 0.6:
        return _described_soil(draw)
    friction, bearing = diameter * _between(draw, 0.01, 0.2), diameter * _between(draw, 0.1, 1)
    soil: Case = {
        "axial_soil_resistance": friction,
        "axial_soil_resistance_moving": friction * draw.uniform(0.3, 1.2),
        "axial_yield_displacement": draw.uniform(2, 10),
    }
    if not is_vertical:
        return soil | {
            "lateral_soil_resistance": bearing,
            "lateral_soil_resistance_moving": bearing * draw.uniform(0.1, 1),
            "lateral_yield_displacement": draw.uniform(10, 100),
        }
    return soil | {
        "uplift_soil_resistance": bearing * draw.uniform(0.05, 0.4),
        "bearing_soil_resistance": bearing * draw.uniform(1.5, 5),
        "uplift_yield_displacement": draw.uniform(10, 100),
        "bearing_yield_displacement": diameter * draw.uniform(0.1, 0.2),
    }


def _table(draw: Generator, size: float, width: float) -> Case:
    """A surveyed trough with 2 mm of noise, a random walk, or one with a sudden offset in it."""
    kind, points = draw.choice(["trough", "walk", "offset"]), int(draw.integers(3, 60))
    x = np.sort(draw.uniform(0, width, points))
    if kind == "trough":
        z = (x - width / 2) / (width / 6)
        across = size * np.exp(-(z**2) / 2)
        motion = np.array([-draw.uniform(0, 0.5) * z * across, across])
        motion += draw.normal(0, 2, motion.shape)
    else:
        steps = draw.normal(size=(2, points)) * np.sqrt(np.diff(x, prepend=0.0))
        motion = np.cumsum(steps * [[draw.choice([0.0, 0.3, 1.0])], [1.0]], axis=1)
        motion *= size / np.abs(motion).max()
    if kind == "offset":
        x[points // 2] = x[points // 2 - 1] + min(1.0, (x[points // 2] - x[points // 2 - 1]) / 2)
    return {
        "ground_position": (x + draw.uniform(0, 5e6)).tolist(),
        "ground_along": motion[0].tolist(),
        "ground_across": motion[1].tolist(),
        "ground_positive": "down",
    }
