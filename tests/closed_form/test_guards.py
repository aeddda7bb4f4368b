"""Where each formula's domain ends: the last input that it answers, and those that it refuses."""

from functools import partial

import numpy as np
import pytest

from weldbench import InputError
from weldbench.closed_form import (
    axial_flow,
    bend_rotation,
    elbow,
    fatigue_strength,
    girth_weld,
    heat_affected_zone,
    hinges,
    lap_joint,
    lateral_flow,
    liquefaction,
    soft_joint,
    stress_intensity,
    toughness,
    wrinkling,
)
from weldbench.core.errors import FormulaDomainError

FULL = lap_joint.FULL_THROAT
ROOT = lap_joint.vanishing_depth(FULL)


def bend_moment(intercept):
    return elbow.max_moment(
        diameter=210,
        thickness=10,
        bend_radius=500,  # h = 0.5
        yield_strength=400,
        youngs_modulus=2e5,
        process="mandrel",
        direction="closing",
        line=(-3.0, intercept),
    )


LIMITS = {  # name: the formula of one input, values that it answers and refuses, and its message
    "bend's wall": (
        lambda x: elbow.pipe_factor(211.0, x, 300.0, "mandrel"),
        [105.4],
        [105.5, 106],
        "less than half the diameter",
    ),
    "table 3": (bend_moment, [1.51], [1.5, 1.4], "no positive moment"),
    "Poisson's ratio": (
        partial(fatigue_strength.mixed_mode, 7.3, 2.9, 4.1),
        [0.99],
        [1, 1.1],
        "less than 1",
    ),
    "burst": (partial(girth_weld.stress_under_pressure, 0.5), [0.577], [0.578], "bursts the pipe"),
    "ambient": (
        lambda x: heat_affected_zone.haz_width(1870, 11.7, ambient=x),
        [699.5],
        [700, 701],
        "temperatures must rise",
    ),
    "melting": (
        lambda x: heat_affected_zone.haz_width(1870, 11.7, melting=x),
        [700.5],
        [700, 699],
        "temperatures must rise",
    ),
    "HAZ strength": (
        partial(heat_affected_zone.haz_strength_ratio, line=(0.75, -0.25)),
        [2.9],
        [3, 3.1],
        "no strength",
    ),
    "load ratio": (
        lambda x: hinges.subsidence_loads(7300, x, 1.21e9),
        [0.01, 1],
        [-0.1, 0, 1.01],
        "above 0 and at most 1",
    ),
    "collapse": (  # eq. 11 gives a bearing of 4 * 300 / (10^2 * 1.5 * 0.5) = 16
        lambda x: hinges.subsidence_moment(3.0, 10.0, 0.5, x, 300.0),
        [16, 16 + 1e-13],
        [16.0001],
        "past collapse",
    ),
    "order of hinges": (
        lambda x: hinges.second_hinge(x, 7.0, 23.0, 3.1),
        [20.9, 21],
        [21.1],
        "hinges second",
    ),
    "depth for J": (
        partial(lap_joint.depth_function, FULL),
        [0, ROOT - 1e-6],
        [-0.01, ROOT, 3.5],
        "only for crack depths",
    ),
    "first depth": (lambda x: lap_joint.life(FULL, x, 1.3, 7.3), [0], [-0.01], "only for crack"),
    "final depth": (
        lambda x: lap_joint.life(FULL, 0.7, x, 7.3),
        [0.7],
        [0.69],
        "at least the start",
    ),
    "settlement": (partial(lap_joint.life, FULL, 0.7, 1.3), [0.01], [0, -0.1], "never grows"),
    "corner": (stress_intensity.corner_exponent, [0, 179.5], [-0.5, 180, 181], "opening_angle"),
    "one crack": (
        lambda x: stress_intensity.edge_crack_tension(83, x, 11.3),
        [0, 11.2],
        [-0.1, 11.3, 11.4],
        "leave a ligament",
    ),
    "two cracks": (
        lambda x: stress_intensity.double_edge_crack(83, x, 11.5),
        [5.7],
        [5.75],
        "leave a ligament",
    ),
    "root crack": (
        lambda x: stress_intensity.cruciform_root(83, x, 7.0, 11.0),
        [0, 12.4],
        [-0.1, 12.5, 12.6],
        "inside the weld",
    ),
    "hardening": (
        partial(toughness.charpy_energy, 187, 437, 291),
        [292],
        [291, 290],
        "must harden",
    ),
}


@pytest.mark.parametrize(("formula", "answered", "refused", "message"), LIMITS.values(), ids=LIMITS)
def test_a_formula_answers_up_to_its_limit_and_no_further(formula, answered, refused, message):
    for value in answered:
        assert np.isfinite(formula(value)).all(), value
    for value in refused:
        with pytest.raises(InputError, match=message):
            formula(value)


@pytest.mark.parametrize(("name", "value"), [("table 3", 1.4), ("depth for J", 3.5)])
def test_a_possible_case_that_a_fit_cannot_answer_is_left_to_the_fe(name, value):
    with pytest.raises(FormulaDomainError):
        LIMITS[name][0](value)


BEAM = {"rigidity": 23.0, "bearing": 3.1}
STEEL = {"yield_strength": 431.0, "youngs_modulus": 203000.0}
SIGNS = [  # the formula, its inputs that must be above 0, and those that may also be 0
    (
        axial_flow.axial_flow_strain,
        STEEL | {"area": 18300.0},
        {"hardening_modulus": 1730, "friction": 27, "ground_displacement": 90, "zone_width": 4e4},
    ),
    (
        partial(bend_rotation.three_hinge_rotation, flow_direction=23.0),
        {"half_angle": 56.0, "spacing": 6100.0},
        {"displacement": 1730.0},
    ),
    (
        partial(elbow.max_moment, diameter=508.0, process="mandrel", direction="closing"),
        STEEL | {"thickness": 11.7, "bend_radius": 1370.0},
        {},
    ),
    (partial(fatigue_strength.npc_strength, 155.0), {"k_ratio": 2.3}, {}),
    (
        partial(fatigue_strength.stress_range_at, known_range=83.0),
        {"cycles": 3.7e5, "known_cycles": 9.1e5},
        {},
    ),
    (fatigue_strength.cycles_at, {"stress_range": 131.0, "strength": 83.0}, {}),
    (girth_weld.width_slope, {"tensile_strength": 537.0}, {"hoop": 210.0}),
    (heat_affected_zone.haz_width, {"thickness": 11.7}, {"heat_input": 1870.0}),
    (heat_affected_zone.haz_width_ratio, {"thickness": 11.7}, {"heat_input": 1870.0}),
    (
        partial(hinges.subsidence_loads, load_ratio=0.37),
        {"half_width": 7.3, "plastic_moment": 13.0},
        {},
    ),
    (partial(hinges.sheared_span, 0.37), BEAM, {"displacement": 1.7}),
    (hinges.sheared_hinge, BEAM | {"plastic_moment": 13.0}, {}),
    (hinges.hinged_length, BEAM | {"bend_moment": 17.0}, {"displacement": 1.7}),
    (partial(hinges.second_hinge, plastic_moment=13.0), BEAM | {"bend_moment": 17.0}, {}),
    (hinges.hinge_spacing, {"bearing": 3.1}, {"bend_moment": 17.0, "plastic_moment": 13.0}),
    (partial(hinges.two_hinge_rotation, 1.7), {"spacing": 6.1}, {}),
    (partial(lap_joint.settlement_function, FULL), {}, {"settlement": 7.3}),
    (lap_joint.growth_rate, {"coefficient": 3e-6}, {"j_range": 73.0}),
    (
        partial(lateral_flow.axial_force, 690.0),
        {"moment": 1.2e9},
        {"axial_rigidity": 3.7e9, "friction": 27.0, "bearing": 188.0},
    ),
    (
        lateral_flow.lateral_flow,
        STEEL | {"diameter": 508.0, "thickness": 11.7, "lateral_soil_strength": 0.37},
        {
            "hardening_modulus": 1730.0,
            "ground_displacement": 2300.0,
            "axial_soil_strength": 0.017,
            "bearing_ratio": 0.43,
        },
    ),
    (liquefaction.screening_overmatch, {}, {"pressure_factor": 0.57}),
    (partial(soft_joint.critical_width, soft_joint.WIDE), {"haz_ratio": 0.81}, {}),
    (
        soft_joint.flat_bar_strength,
        {"haz_ratio": 0.81, "weld_ratio": 1.13, "aspect": 2.7},
        {"width_ratio": 0.31},
    ),
    (partial(stress_intensity.surface_crack, 83.0), {"depth": 3.7}, {}),
    (partial(stress_intensity.cruciform_root, 83.0, 4.3), {"leg": 7.9, "thickness": 11.3}, {}),
    (partial(toughness.charpy_energy, 187.0, 437.0, 291.0, 563.0), {"exponent": 1.7}, {}),
    (wrinkling.wrinkling_strain, {"diameter": 508.0, "thickness": 11.7}, {}),
]


@pytest.mark.parametrize(
    ("formula", "positive", "non_negative"),
    SIGNS,
    ids=[getattr(formula, "func", formula).__name__ for formula, _, _ in SIGNS],
)
def test_an_input_of_the_wrong_sign_is_refused_by_name(formula, positive, non_negative):
    inputs = positive | non_negative
    for name in positive:
        with pytest.raises(InputError, match=f"^{name} must be more than 0"):
            formula(**inputs | {name: 0.0})
    for name in non_negative:
        assert np.isfinite(formula(**inputs | {name: 0.0})).all(), name
        with pytest.raises(InputError, match=f"^{name} must be at least 0"):
            formula(**inputs | {name: -0.01})
