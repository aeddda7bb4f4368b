"""Change each input of each model. Each side must move, or warn, or have a stated reason not to."""

from typing import get_args

import numpy as np
import pytest

import weldbench
from tests.catalogue.first_cases import first_cases
from weldbench.catalogue.registry import MODELS
from weldbench.modelling.unused import Independent, LeftOut

CURVE = {
    "curve_strain": [0.002, 0.01, 0.04, 0.08, 0.12],
    "curve_stress": [400, 440, 500, 525, 530],
    "curve_measure": "nominal",
}
HAZ_CURVE = {f"haz_{name}": x for name, x in CURVE.items()} | {
    "haz_curve_stress": [320, 350, 400, 425, 432]
}
WELD_CURVE = {f"weld_{name}": x for name, x in CURVE.items()} | {
    "weld_curve_stress": [410, 480, 540, 565, 570]
}
LINE = {"diameter": 406.4, "thickness": 9, "ground_displacement": 1500}
BEND = {"diameter": 300, "thickness": 20, "bend_radius": 600}
# A slip that the ground does not reach, or friction would be full everywhere.
TURN = BEND | {"half_angle": 50, "ground_displacement": 1000, "axial_yield_displacement": 900}
ELBOW = BEND | {"bend_angle": 45, "tangent_ratio": 0.5, "max_rotation": 10}
HAZ = {"haz_width_ratio": 0.45, "haz_strength_ratio": 0.82, "weld_strength_ratio": 1.05}
WELD = {"diameter": 323.9, "thickness": 11.9}
LAP = {"crack_depth": 1, "settlement": 3}
HISTORY = {"charpy_energy": 200, "plastic_strain_history": [0.004, -0.004]}
CORNERS = [[0, 0], [40, 0], [40, 100], [0, 100]]
SECTION = {
    "outline": CORNERS,
    "cracks": [[[10, 50], [14, 52]]],
    "supports": [{"along": CORNERS[:2], "hold": "y"}, {"at": CORNERS[0], "hold": "x"}],
    "tractions": [{"along": CORNERS[2:], "stress": [0, 1]}],
}
X60 = {"grade": "X60"}
TUBE = {"diameter": 600, "thickness": 15}
HINGED = TUBE | {"plastic_moment": 2e9, "bearing": 100}
HOT = {"pressure_factor": 0.3, "temperature_change": 30}
SOIL = {"cover": 1200, "unit_weight": 18e-6, "friction_angle": 33, "cohesion": 0.005}
SPRINGS = {
    "uplift_soil_strength": 0.04,
    "bearing_soil_strength": 1.1,
    "uplift_yield_displacement": 20,
    "bearing_yield_displacement": 60,
}
SURVEY = {
    "ground_position": [0, 9e3, 2e4],
    "ground_along": [0, 200, 0],
    "ground_across": [0, 900, 100],
}
CYLINDER = {"inner_radius": 10, "wall": 10, "yield_strength": 240}

# One case for each formula of a model, and for each way of giving its inputs.
ROUND_HOLE = {"holes": [{"centre": [30, 20], "radius": 3}]}
CASES = {
    "pipeline": {
        "across": LINE | X60,
        "along": LINE | X60 | {"flow_angle": 0, "zone_width": 4.5e5},
        "oblique": LINE | X60 | {"flow_angle": 60},
        "step": LINE | X60 | HOT | {"flow_angle": 0, "profile": "step"},
        "anchored": LINE | X60 | {"profile": "step", "line_length": 3e5},
        "curve": LINE | CURVE,
        "fault": LINE | X60 | HOT | SOIL | {"profile": "step", "flow_angle": 50},
        "settlement": LINE | X60 | SOIL | {"plane": "vertical", "curve_shape": "plateau"},
        "survey": TUBE | X60 | SURVEY | {"pressure": 8, "curve_shape": "ramberg-osgood"},
    },
    "pipe-bend": {
        "closing": TURN | X60 | {"flow_direction": 10},
        "opening": TURN | X60 | {"flow_direction": 180},
        "own moment": TURN | CURVE | {"flow_direction": 190, "bend_moment": 5e8},
        "slope": TURN | X60 | HOT | SOIL | {"flow_direction": 10, "profile": "triangle"},
    },
    "elbow": {"closing": ELBOW | X60, "opening": ELBOW | CURVE | {"direction": "opening"}},
    "girth-weld": {
        "ratios": WELD | X60 | HAZ,
        "heat": WELD | X60 | {"heat_input": 2500, "pressure": 12},
        "heat and width": WELD | X60 | {"heat_input": 2500, "haz_width_ratio": 0.45},
        "curve": WELD | CURVE | HAZ | {"pressure_factor": 0.5},
        "zones": WELD | X60 | HAZ_CURVE | WELD_CURVE | {"haz_width_ratio": 0.75, "cap_height": 1},
        "certificate": WELD | X60 | HAZ | {"uniform_elongation": 0.12, "plateau_strain": 0.01},
    },
    "flat-bar": {"ratios": {"thickness": 11, "width": 11} | X60 | HAZ},
    "liquefaction-check": {
        "block": LINE | X60 | {"heat_input": 1500, "pressure": 8},
        "step": LINE | CURVE | HAZ | {"profile": "step", "ground_displacement": 800},
    },
    "cruciform": {
        "root": {"crack_site": "root"},
        "toe": {"crack_site": "toe", "crack_length": 0.3},
        "plain": {"crack_site": "plain", "load": "bending"},
    },
    "cracked-section": {
        "section": SECTION | ROUND_HOLE | {"nominal_stress": 1.0},
        "both": SECTION | ROUND_HOLE | {"k1": 2.0, "k2": 1.0, "reference_k": 0.7},
        "own K": {"k1": 2.0, "k3": 1.0, "nominal_stress": 1.0},
    },
    "lap-joint": {"settlement": LAP, "travel": {"crack_depth": 1, "load_travel": 2} | CURVE},
    "lap-joint-life": {"short": LAP | {"crack_depth": 2, "final_depth_ratio": 0.55}},
    "toughness": {
        "grade": HISTORY | {"grade": "B"},
        "curve": HISTORY | CURVE | {"lowest_temperature": -5},
    },
    "beam-tension": {"": TUBE | X60 | {"strain": 0.01}},
    "beam-circle": {"": TUBE | {"length": 1e5, "end_rotation": 90}},
    "beam-on-springs": {"": TUBE | {"foundation_modulus": 5, "deflection": 1}},
    "beam-plastic-bending": {"": TUBE | {"yield_strength": 400, "surface_strain": 0.01}},
    "beam-pressure": {"": TUBE | X60 | {"pressure_factor": 0.5, "load": "tension", "strain": 0.01}},
    "hinge-subsidence": {"": HINGED | {"half_width": 5000, "load_ratio": 0.5}},
    "hinge-straight": {"": HINGED | {"ground_displacement": 100}},
    "hinge-anchored": {"": HINGED | {"ground_displacement": 200, "bend_moment": 2.4e9}},
    "solid-membrane": {"": {}},
    "solid-manufactured": {"": {}},
    "solid-cube": {"": {}},
    "solid-bend": {"": {"pipe_factor": 1}},
    "solid-cylinder": {"": CYLINDER | {"expansion": 0.5}},
    "solid-expansion": {"": CYLINDER | {"expansion": 2}},
    "solid-crack": {"": {"stress": 100}},
    "solid-corner": {"": {}},
    "fatigue-test": {
        "": {
            "stress_range": 90,
            "cycles": 1e6,
            "reference_stress_range": 120,
            "reference_cycles": 5e5,
        }
    },
}

CASES |= {x: {"first check": case} for x, case in first_cases(MODELS.keys() - CASES.keys()).items()}

# For an input that is no plain number, or that a case may have no value for.
OTHER_VALUES = {
    "grade": "X52",
    "heat_input": 2000,
    "flow_angle": 30,
    "pressure": 6,
    "pressure_factor": 0.3,
    "groove_angle": 30,
    "load_travel": 2.5,
    "settlement": 4,
    "yield_strength": 300,
    "outline": [[0, 0], [40, 0], [45, 50], [40, 100], [0, 100]],
    "holes": [[[20, 40], [30, 40], [25, 60]]],
    "cracks": [[[10, 50], [16, 52]]],
    "supports": [{"along": CORNERS[:2], "hold": "xy"}],
    "tractions": [{"along": CORNERS[2:], "stress": [0, 1], "stress_per_x": [0, 0.01]}],
    "forces": [{"at": CORNERS[2], "force": [0, 5]}],
    "pressures": [{"crack": 1, "pressure": 0.3}],
    "materials": [{"zone": [[25, -1], [50, -1], [50, 101], [25, 101]], "youngs_modulus": 70000}],
    "notches": [{"name": "hole", "near": [30, 20]}],
    "hot_spots": [{"name": "side", "at": [0, 20], "towards": [0, 30], "thickness": 10}],
    "growth": {"by": 1, "coefficient": 5.21e-13, "exponent": 3},
    "tip": 2,
    "nominal_stress": 1.2,
    "k1": 2.0,
    "k2": 0.5,
    "k3": 0.5,
    "temperature_change": 20,
    "plateau_strain": 0.015,
    "uniform_elongation": 0.11,
    "cap_height": 1.5,
    "lowest_temperature": -10,
    "cohesion": 0.01,
    "coating_factor": 0.7,
    "total_unit_weight": 2e-5,
    **SPRINGS,
    **dict.fromkeys(("axial_soil_resistance", "axial_soil_resistance_moving"), 30),
    **dict.fromkeys(("lateral_soil_resistance", "lateral_soil_resistance_moving"), 100),
    "uplift_soil_resistance": 20,
    "bearing_soil_resistance": 500,
}
# Inputs that are valid only together.
GROUPS = (SOIL, SURVEY, HAZ_CURVE, WELD_CURVE)
# These need others beside them, which some case of their model has.
NEVER_ALONE = {"outline", "cracks", "supports", "tractions", "k2", "k3"}
NEVER_ALONE |= {"forces", "pressures", "growth", "coating_factor", "total_unit_weight"}
ALTERNATIVES = {"pressure", "pressure_factor", "settlement", "load_travel"}
# A formula takes a curve's strength and the thermal strain, and warns that it takes no more.
IN_PART = "curve_stress", "temperature_change"
NOISE = 1e-9


def attempts(model, case, used, name):
    """Cases that differ from `case` in the input `name`. The first that is valid is used."""
    spec, value = model.inputs.specs()[name], used.get(name)
    if name == "reference_crack_length":  # another crack needs its own strength
        case = case | {"reference_strength": used["reference_strength"]}
    if name in ALTERNATIVES:
        case = {key: x for key, x in case.items() if key not in spec.replaces}
    moving = name.replace("resistance", "strength") + "_moving"
    if moving in used and used["profile"] != "table":
        case = case | {moving: used[moving]}
    annotation = model.inputs.model_fields[name].annotation
    words = [x for part in (annotation, *get_args(annotation)) for x in get_args(part)]
    if name in ("curve_strain", "curve_stress") and value is None:
        yield case | CURVE
    elif name == "plane" and "cover" not in case:
        yield case | SPRINGS | {name: "vertical"}
    elif value is None and (group := next((x for x in GROUPS if name in x), None)):
        displaced = ("profile", "ground_displacement") if group == SURVEY else ()
        yield {key: x for key, x in case.items() if key not in displaced} | group
    elif choices := [x for x in words if isinstance(x, str) and x != value]:
        yield from (case | {name: x} for x in reversed(choices))
    elif value and not spec.is_nested and spec.unit is not None and name != "tip":
        yield from (case | {name: np.multiply(value, x).tolist()} for x in (1.07, 0.93))
    else:
        yield case | {name: OTHER_VALUES[name]}


def run(model, inputs):
    return weldbench.run_cases(model.name, inputs=inputs, accuracy="quick", cache=False)[0]


def has_moved(before, after):
    return any(
        after.get(key) != (pytest.approx(x, rel=NOISE, abs=0) if isinstance(x, float) else x)
        for key, x in before.items()
    )


def is_warned(name, side, result):
    named = "yield_strength" if name == "grade" else name
    return any(named in text and (side in text or "no effect" in text) for text in result.warnings)


def is_declared(kind, model, name, side, inputs):
    given = model.inputs.parse(inputs)
    return any(
        isinstance(entry, kind)
        and name in entry.inputs
        and entry.side in (side, "both")
        and entry.when(given)
        for entry in model.unused
    )


def faults(model, case):
    before = run(model, case)
    assert (before.error, before.failure) == (None, None)
    assert before.formula | before.fe
    for name in model.inputs.specs():
        tried = ((x, run(model, x)) for x in attempts(model, case, before.inputs, name))
        inputs, after = next((pair for pair in tried if not pair[1].error), (None, None))
        if after is None:
            is_set_by_table = "ground_position" in case and name in (
                "profile",
                "ground_displacement",
            )
            if name not in NEVER_ALONE and not is_set_by_table:
                yield f"no other value of {name} is valid"
            continue
        for side in ("formula", "FE"):
            old, new = (getattr(result, side.lower()) for result in (before, after))
            if old and has_moved(old, new):
                if is_declared(LeftOut, model, name, side, inputs) and not name.endswith(IN_PART):
                    yield f"the {side} moves with {name}, but warns that it does not"
            elif (
                old
                and new.keys() <= old.keys()
                and not (
                    is_warned(name, side, after)
                    or is_declared(Independent, model, name, side, inputs)
                )
            ):
                yield f"the {side} ignores {name}"


def test_every_model_has_a_case():
    assert CASES.keys() == MODELS.keys()


@pytest.mark.parametrize(("name", "title"), [(x, title) for x in CASES for title in CASES[x]])
def test_every_input_counts(gmsh_for, name, title):
    gmsh_for(name)
    found = list(faults(MODELS[name], CASES[name][title]))
    assert not found, "; ".join(found)


@pytest.mark.parametrize("name", MODELS)
def test_a_declaration_names_real_inputs(name):
    declared = {x for entry in MODELS[name].unused for x in entry.inputs}
    assert declared <= MODELS[name].inputs.specs().keys()
