"""What must hold for every formula: arrays, units and monotonicity, on seeded random inputs."""

from contextlib import suppress
from dataclasses import dataclass, field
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
from weldbench.core import curves

# Powers of length and of force.
ONE, LENGTH, STRESS, LINE, MOMENT = (0, 0), (1, 0), (-2, 1), (-1, 1), (1, 1)
AREA, RIGIDITY, INTENSITY = (2, 0), (2, 1), (-1.5, 1)


@dataclass
class Law:
    function: object
    inputs: dict
    """Name: (low, high, dimension, +1 if the result rises with it, -1 if it falls, or 0)."""
    dimension: tuple | None
    """None for a fit that has units in its coefficients."""
    pick: object = field(default=lambda result: result)

    def __call__(self, **inputs):
        return self.pick(self.function(**inputs))

    def draw(self, count):
        generator = np.random.default_rng(5)
        return {name: generator.uniform(*spec[:2], count) for name, spec in self.inputs.items()}


STEEL = {"yield_strength": (250, 450, STRESS, 0), "tensile_strength": (480, 700, STRESS, 0)}
MODULUS = {"youngs_modulus": (1.9e5, 2.1e5, STRESS, 0)}
PIPE = {"diameter": (300, 800, LENGTH, 0), "thickness": (10, 25, LENGTH, 0)}
BEAM = {"rigidity": (1e13, 1e15, RIGIDITY, 0), "bearing": (50, 300, LINE, 0)}
BEND = {"bend_moment": (1e9, 3e9, MOMENT, 0)}
CRACK = {"stress": (1, 99, STRESS, 1), "depth": (0.01, 4, LENGTH, 1), "width": (9, 30, LENGTH, 0)}
WELD = {
    **STEEL,
    **MODULUS,
    "haz_width_ratio": (0, 1, ONE, 0),
    "haz_strength_ratio": (0.6, 1.1, ONE, 1),
    "weld_strength_ratio": (1, 1.4, ONE, 1),
    "hoop_stress": (0, 330, STRESS, 0),
}
# Under pressure, eq. 3.12 jumps; test_welds.py has that exception.
UNPRESSURISED = WELD | {"haz_width_ratio": (0, 1, ONE, -1), "hoop_stress": (0, 0, STRESS, 0)}
WELD["haz_strength_ratio"] = (0.6, 1.1, ONE, 0)
ELBOW = (
    PIPE
    | MODULUS
    | {
        "thickness": (14, 25, LENGTH, 1),
        "bend_radius": (1200, 2400, LENGTH, 1),
        "yield_strength": (250, 450, STRESS, 0),
    }
)
FULL, HALF = lap_joint.FULL_THROAT, lap_joint.HALF_THROAT

LAWS = {
    "lateral flow": Law(
        lateral_flow.lateral_flow,
        PIPE
        | MODULUS
        | {
            "yield_strength": (250, 450, STRESS, 0),
            "hardening_modulus": (0, 3000, STRESS, -1),
            "ground_displacement": (0, 5000, LENGTH, 0),
            "axial_soil_strength": (0.005, 0.03, STRESS, 0),
            "lateral_soil_strength": (0.2, 0.5, STRESS, 1),
            "bearing_ratio": (0.1, 1, ONE, 0),
        },
        ONE,
        lambda result: result.tensile_strain,
    ),
    "axial flow": Law(
        axial_flow.axial_flow_strain,
        MODULUS
        | {
            "area": (3e3, 3e4, AREA, -1),
            "yield_strength": (250, 450, STRESS, -1),
            "hardening_modulus": (500, 3000, STRESS, -1),
            "friction": (5, 50, LINE, 1),
            "ground_displacement": (0, 5000, LENGTH, 1),
            "zone_width": (2e4, 1e6, LENGTH, 1),
        },
        ONE,
    ),
    "wrinkling": Law(
        wrinkling.wrinkling_strain,
        {"diameter": (300, 1500, LENGTH, -1), "thickness": (5, 25, LENGTH, 1)},
        ONE,
    ),
    "haz width": Law(
        heat_affected_zone.haz_width,
        {"heat_input": (500, 3000, ONE, 1), "thickness": (8, 20, ONE, -1)},
        None,
    ),
    "haz strength": Law(
        heat_affected_zone.haz_strength_ratio, {"width_ratio": (0, 1, ONE, -1)}, ONE
    ),
    "flat bar": Law(
        soft_joint.flat_bar_strength,
        {
            "width_ratio": (0, 1, ONE, -1),
            "haz_ratio": (0.6, 1.1, ONE, 1),
            "weld_ratio": (1, 1.4, ONE, 1),
            "aspect": (1, 10, ONE, 1),
        },
        ONE,
    ),
    "weld strength": Law(girth_weld.girth_weld, WELD, STRESS, lambda r: r.joint_strength),
    "weld strain": Law(girth_weld.girth_weld, WELD, ONE, lambda r: r.strain_capacity),
    "unpressurised": Law(girth_weld.girth_weld, UNPRESSURISED, ONE, lambda r: r.strain_capacity),
    "screening": Law(liquefaction.screening_overmatch, {"pressure_factor": (0, 1, ONE, 1)}, ONE),
    "overmatch": Law(
        partial(liquefaction.required_overmatch, lambda ratio: 0.02 * ratio),
        {"strain_demand": (0.01, 0.05, ONE, 1)},
        ONE,
    ),
    **{
        f"elbow, {process}, {way}": Law(
            partial(elbow.max_moment, process=process, direction=way), ELBOW, MOMENT
        )
        for process in ("induction", "mandrel")
        for way in ("closing", "opening")
    },
    "subsidence": Law(
        hinges.subsidence_moment,
        {
            "x": (0, 4000, LENGTH, 1),
            "half_width": (4000, 6000, LENGTH, 0),
            "load_ratio": (0.1, 0.9, ONE, 0),
            "bearing": (50, 110, LINE, 0),
            "plastic_moment": (2e9, 3e9, MOMENT, 0),
        },
        MOMENT,
    ),
    "sheared": Law(
        partial(hinges.sheared_span, 0.5),
        BEAM | {"displacement": (0, 900, LENGTH, 1)},
        MOMENT,
        lambda r: r.moment,
    ),
    "anchored": Law(
        partial(hinges.anchored_span, 0.4),
        BEAM | BEND | {"displacement": (0, 900, LENGTH, 1)},
        LENGTH,
        lambda r: r.length,
    ),
    "second hinge": Law(
        hinges.second_hinge,
        BEAM | BEND | {"plastic_moment": (1.2e9, 3e9, MOMENT, 1)},
        LENGTH,
        lambda r: r[0],
    ),
    "two hinges": Law(
        hinges.two_hinge_rotation,
        {"displacement": (0, 9e3, LENGTH, 1), "spacing": (3e3, 9e3, LENGTH, -1)},
        ONE,
    ),
    **{
        f"three hinges, {way}": Law(
            partial(bend_rotation.three_hinge_rotation, flow_direction=way),
            {
                "displacement": (0, 9e3, LENGTH, 1),
                "half_angle": (20, 85, ONE, 0),
                "spacing": (3e3, 9e3, LENGTH, -1),
            },
            ONE,
            lambda result: result.rotation,
        )
        for way in (0.0, 180.0)
    },
    "one hinge": Law(
        bend_rotation.one_hinge_rotation,
        BEAM | BEND | {"displacement": (0, 9e3, LENGTH, 1), "half_angle": (20, 85, ONE, 0)},
        ONE,
    ),
    "j": Law(
        partial(lap_joint.j_range, FULL),
        {"depth": (0, 3, ONE, 0), "settlement": (0, 40, ONE, 1)},
        None,
    ),
    "life": Law(
        partial(lap_joint.life, HALF),
        {
            "depth": (0, 1, ONE, -1),
            "final_depth": (1.2, 1.7, ONE, 1),
            "settlement": (1, 40, ONE, -1),
            "exponent": (1.5, 2, ONE, 0),
        },
        None,
    ),
    "share": Law(
        partial(lap_joint.extrapolated_share, FULL),
        {"depth": (0, 2, ONE, 1), "final_depth": (2.2, 3.3, ONE, 1)},
        None,
    ),
    "edge crack": Law(stress_intensity.edge_crack_tension, CRACK, INTENSITY),
    "bent crack": Law(stress_intensity.edge_crack_bending, CRACK, INTENSITY),
    "two cracks": Law(stress_intensity.double_edge_crack, CRACK, INTENSITY),
    "root": Law(
        stress_intensity.cruciform_root,
        {
            "stress": (1, 99, STRESS, 1),
            "half_length": (0.1, 5, LENGTH, 1),
            "leg": (4, 9, LENGTH, 0),
            "thickness": (9, 16, LENGTH, 0),
        },
        INTENSITY,
    ),
    "mixed mode": Law(
        fatigue_strength.mixed_mode,
        dict.fromkeys(("k1", "k2", "k3"), (0, 9, INTENSITY, 1)),
        INTENSITY,
    ),
    "npc": Law(
        fatigue_strength.npc_strength,
        {"reference_strength": (30, 190, STRESS, 1), "k_ratio": (1, 4, ONE, -1)},
        STRESS,
    ),
    "s-n": Law(
        fatigue_strength.cycles_at,
        {"stress_range": (30, 190, STRESS, -1), "strength": (30, 190, STRESS, 1)},
        ONE,
    ),
    "charpy": Law(
        toughness.charpy_energy,
        {
            "virgin_energy": (50, 300, MOMENT, 1),
            "flow_stress": (200, 700, STRESS, -1),
            "yield_strength": (250, 400, STRESS, 1),
            "true_tensile_strength": (500, 650, STRESS, 1),
            "exponent": (0.5, 3, ONE, 1),
        },
        MOMENT,
    ),
    "ramberg-osgood": Law(
        curves.ramberg_osgood_nominal_strain, STEEL | MODULUS | {"stress": (0, 700, STRESS, 1)}, ONE
    ),
    "asme": Law(curves.asme_strain, STEEL | MODULUS | {"stress": (0, 550, STRESS, 1)}, ONE),
}
each_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


@each_law
def test_scalars_and_arrays_agree(law):
    inputs = law.draw(20)
    one_by_one = [law(**{name: float(x[i]) for name, x in inputs.items()}) for i in range(20)]
    assert all(isinstance(value, float) for value in one_by_one)
    assert law(**inputs) == pytest.approx(one_by_one, rel=1e-7)


@pytest.mark.parametrize("name", [name for name, law in LAWS.items() if law.dimension])
def test_the_units_do_not_matter(name):
    def scale(dimension):
        return 0.03937 ** dimension[0] * 0.2248 ** dimension[1]  # to inches and pounds

    law = LAWS[name]
    inputs = law.draw(200)
    converted = {key: x * scale(law.inputs[key][2]) for key, x in inputs.items()}
    assert law(**converted) == pytest.approx(law(**inputs) * scale(law.dimension), rel=1e-6)


@each_law
def test_the_result_moves_the_way_that_it_should(law):
    inputs = law.draw(500)
    before = law(**inputs)
    for name, (*_, sense) in law.inputs.items():
        if sense:
            change = sense * (law(**inputs | {name: inputs[name] * 1.03}) - before)
            assert np.all(change >= -1e-7 * np.abs(before)), name
            assert np.any(change > 0), name


@each_law
def test_far_outside_its_range_a_formula_gives_a_number_or_a_clear_error(law):
    generator, answers = np.random.default_rng(6), []
    for row in zip(*law.draw(150).values(), strict=True):
        scaled = np.array(row) * np.exp(generator.uniform(-2.5, 2.5, len(row)))
        try:
            answers.append(law(**dict(zip(law.inputs, scaled.tolist(), strict=True))))
        except InputError:
            continue
    assert len(answers) >= 30
    assert np.isrealobj(answers)
    assert not np.isnan(answers).any()


@each_law
@pytest.mark.parametrize("factor", [-1.0, 0.0])
def test_a_negative_or_zero_input_gives_a_number_or_a_clear_error(law, factor):
    inputs = law.draw(3)
    assert np.isfinite(law(**inputs)).all()
    for name, values in inputs.items():
        with suppress(InputError):
            assert not np.isnan(law(**inputs | {name: factor * values})).any(), name
