import re

import numpy as np
import pytest

import weldbench
from weldbench.benchmarks.suite_file import built_in_file
from weldbench.closed_form.fault_crossing import fault_crossing
from weldbench.closed_form.lateral_flow import lateral_flow


def formula(inputs, **changes):
    return weldbench.run("pipeline", fe=False, **inputs | changes)


def test_the_thesis_grid_draws_no_range_warning():
    table = built_in_file("pipeline-transverse.csv")
    results = weldbench.run_cases("pipeline", table, fe=False)
    assert len(results) == 48
    for result in results:
        assert not [warning for warning in result.warnings if "outside" in warning]
        assert 1.05 < result.formula["tensile_strain"] / result.reference["tensile_strain"] < 1.6


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"ground_displacement": 4000}, "4000 mm.*outside.*0 to 3000 mm"),
        ({"thickness": 6}, "diameter/thickness 101.667 is outside"),
        ({"lateral_soil_strength_moving": 0.034}, "lateral_soil_strength 0.1 is outside"),
        ({"profile": "triangle"}, "profile triangle is outside"),
        ({"diameter": 323.9, "yield_strength": 289, "thickness": 11.9}, "eq. 4.33"),
        ({"ground_displacement": 15000}, "held at pi/2"),
        ({"flow_angle": 0, "profile": "step", "ground_displacement": 9000}, "end of hardening"),
    ],
)
def test_outside_its_range_the_formula_answers_and_warns(pipe, change, warning):
    result = formula(pipe, **change)
    assert result.formula["tensile_strain"] > 0
    assert any(re.search(warning, text) for text in result.warnings)


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"flow_angle": 45}, "no published formula"),
        ({"flow_angle": 0, "zone_width": 1e6, "tensile_strength": 448}, "unbounded"),
    ],
)
def test_where_the_formula_has_no_value_it_says_why(pipe, change, warning):
    result = formula(pipe, **change)
    assert result.formula == {}
    assert warning in result.warnings[-1]


def test_load_factors_scale_the_axial_formulas_inputs(pipe):
    axial = pipe | {"flow_angle": 0, "zone_width": 1e6}
    factored = formula(axial, displacement_load_factor=0.8, friction_load_factor=2)
    scaled = formula(axial, ground_displacement=2400, axial_soil_strength_moving=0.036)
    assert factored.formula == pytest.approx(scaled.formula)
    assert factored.formula["tensile_strain"] != formula(axial).formula["tensile_strain"]


def test_the_formula_is_unconservative_in_weak_moving_ground(pipe):
    result = weldbench.run("pipeline", **pipe, lateral_soil_strength_moving=0.034)
    assert result.verdict["peak_tensile_strain"] == "unconservative"


def test_the_axial_formula_jumps_in_a_zone_that_only_just_yields_the_pipe(pipe):
    result = weldbench.run("pipeline", **pipe, flow_angle=0, zone_width=665e3)
    assert result.ratio["tensile_strain"] > 10
    assert result.ratio["capped_tensile_strain"] == pytest.approx(1, abs=1e-3)


def test_the_axial_formula_falls_short_where_the_static_ground_grips_harder(pipe):
    flow = {"flow_angle": 0, "zone_width": 1.5e6, "ground_displacement": 1000}
    soil = {"axial_soil_strength": 0.036, "axial_soil_strength_moving": 0.018}
    result = weldbench.run("pipeline", **pipe | flow | soil)
    assert result.verdict["tensile_strain"] == "unconservative"


@pytest.mark.parametrize(("thickness", "wrinkles"), [(10.2, True), (12.4, False)])
def test_wrinkling_is_flagged(pipe, thickness, wrinkles):
    result = weldbench.run("pipeline", **pipe | {"thickness": thickness})
    assert result.fe["wrinkling_limit_exceeded"] is wrinkles
    assert (result.alert or "").startswith("The pipe wrinkles") is wrinkles


def test_the_formulas_utilisation_is_from_its_peak_with_the_thermal_strain(pipe):
    thick = pipe | {"thickness": 20, "yield_strength": 290, "tensile_strain_limit": 0.02}
    on_the_way = [
        formula(thick, ground_displacement=x).formula["tensile_strain"]
        for x in np.linspace(200, 8000, 40)
    ]
    assert max(on_the_way) > 1.1 * on_the_way[-1]
    found = formula(thick, ground_displacement=8000, temperature_change=-50).formula
    assert found["tensile_utilisation"] == pytest.approx((max(on_the_way) + 50 * 1.2e-5) / 0.02)


def across(lines, displacement, **pipe):
    return lateral_flow(
        **pipe,
        ground_displacement=displacement,
        axial_soil_strength=lines["axial_soil_strength"],
        lateral_soil_strength=lines["lateral_soil_strength"],
        bearing_ratio=lines["lateral_soil_strength_moving"] / lines["lateral_soil_strength"],
    )


def at_fault(lines, displacement, **pipe):
    return fault_crossing(
        **pipe,
        offset=displacement,
        angle=lines["flow_angle"],
        friction=np.pi * lines["diameter"] * lines["axial_soil_strength"],
        bearing=lines["diameter"] * lines["lateral_soil_strength"],
        bearing_yield_displacement=30.0,
    )


@pytest.mark.parametrize("published", [across, at_fault])
def test_the_utilisation_misses_no_peak_of_the_formula_on_the_way(published):
    draw, count = np.random.default_rng(5), 1500
    diameter, strength = draw.uniform([100, 240], [1400, 700], (count, 2)).T
    soil = 10 ** draw.uniform([-2.5, -1.5, -2], [-1, 0.3, 0], (count, 3)).T
    pipe = {"diameter": diameter, "thickness": diameter / draw.uniform(15, 100, count)}
    pipe["yield_strength"] = strength
    lines = pipe | {
        "tensile_strength": strength * draw.uniform(1.05, 1.7, count),
        "flow_angle": draw.uniform(1, 89.9, count) if published is at_fault else [90] * count,
        "ground_displacement": draw.uniform(50, 10000, count),
        "axial_soil_strength": soil[0],
        "axial_soil_strength_moving": soil[0],
        "lateral_soil_strength": soil[1],
        "lateral_soil_strength_moving": soil[1] * soil[2],
    }
    shared = {"profile": "step", "lateral_yield_displacement": 30, "tensile_strain_limit": 0.02}
    results = weldbench.run_cases("pipeline", lines, inputs=shared, fe=False)
    peak = 0.02 * np.array([result.formula["tensile_utilisation"] for result in results])

    pipe["hardening_modulus"] = (lines["tensile_strength"] - strength) / 0.045
    on_the_way = np.outer(np.arange(1, 41) / 40, lines["ground_displacement"])
    strains = published(lines, on_the_way, **pipe, youngs_modulus=206000.0).tensile_strain
    largest, is_past = strains.max(axis=0), strains.max(axis=0) > 1.005 * strains[-1]
    assert is_past.sum() > 20
    assert peak[is_past] == pytest.approx(largest[is_past])
    assert peak == pytest.approx(largest, rel=0.005)
