"""Seeded tables of many kinds of case, with bad rows among them."""

import random

from scripts.random_cases import (
    KINDS,
    OTHER_KINDS,
    random_bar,
    random_bend,
    random_case,
    random_elbow,
    random_weld,
)

_ANY_CURVE = [
    {"thickness": 5000},
    {"thickness": "thick"},
    {"grade": "X66"},
    {"grade": None, "yield_strength": 400, "tensile_strength": 400},
    {"grade": None, "yield_strength": 1e200, "tensile_strength": 1e201},
    {"youngs_modulus": 1e-300},
    {"youngs_modulus": 210000},
    {
        "curve_strain": "0.002,0.02,0.1",
        "curve_stress": "412,480,540",
        "curve_measure": "nominal",
    },
]
_ANY_STEEL = [*_ANY_CURVE, {"plateau_strain": 0.02}]
_CHANGES = {
    "pipeline": [
        *_ANY_STEEL,
        {"ground_displacement": 0},
        {"ground_displacement": 1e300},
        {"flow_angle": 120},
        {"plane": "vertical"},
        {"pressure_factor": 0.6},
        {"line_length": 600000},
        {"cover": 1500, "unit_weight": 1.8e-5, "friction_angle": 35},
        {"axial_soil_resistance": 30},
        {"friction_load_factor": 1.2},
    ],
    "girth-weld": [
        *_ANY_STEEL,
        {"pressure_factor": 3},
        {"pressure_factor": 0},
        {"haz_width_ratio": 0},
        {"haz_width_ratio": 1e300},
        {"haz_strength_ratio": 1.1},
        {"haz_strength_ratio": 1e-300},
        {"haz_width_ratio": None, "haz_strength_ratio": None, "heat_input": 2000},
        {"uniform_elongation": 0.08},
        {"cap_height": 2},
    ],
    "flat-bar": [*_ANY_STEEL, {"haz_strength_ratio": 1}, {"width": 1e300}],
    "liquefaction-check": [*_ANY_STEEL, {"pressure_factor": 0}, {"ground_displacement": 1e5}],
    "elbow": [*_ANY_CURVE, {"pressure_factor": 0.5}, {"bend_radius": 10}],
    "pipe-bend": [*_ANY_STEEL, {"bend_moment": 1e9}, {"ground_displacement": 0}],
}
MODELS = tuple(_CHANGES)
_DRAWS = {
    "pipeline": lambda seed: random_case(seed, KINDS + OTHER_KINDS),
    "girth-weld": random_weld,
    "flat-bar": random_bar,
    "liquefaction-check": lambda seed: random_weld(seed) | {"ground_displacement": 20.0 * seed},
    "elbow": random_elbow,
    "pipe-bend": random_bend,
}


def mixed_table(model, count, seed=0):
    """One row in three has something unusual or wrong in it."""
    draw, cases = random.Random(seed), []
    for number in range(seed * count, (seed + 1) * count):
        case = _DRAWS[model](number) | {"grade": draw.choice(["X52", "X65"])}
        cases.append(case | (draw.choice(_CHANGES[model]) if draw.random() < 1 / 3 else {}))
    return cases
