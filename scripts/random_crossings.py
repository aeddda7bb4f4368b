"""Seeded random pipelines and bends in operation, over every way of giving soil and ground."""

import math

import numpy as np
from numpy.random import Generator

_GRADES = ("B", "X42", "X52", "X60", "X65", "X70", "X80", "X100")
_PROFILES = ("step", "block", "step", "cosine", "table", "step", "triangle", "table")

Case = dict[str, object]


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
