import numpy as np
import pytest

import weldbench
from weldbench.core.ala_springs import KSF, Burial

LINE = {"diameter": 508, "thickness": 9.5, "grade": "X65", "ground_displacement": 1000}
SAND = {"cover": 4725, "unit_weight": "8 kN/m3", "friction_angle": 35, "coating_factor": 0.67}
CLAY = {"cover": 1246, "unit_weight": "18 kN/m3", "cohesion": "0.5 ksf"}
KINDS = ("axial", "lateral", "uplift", "bearing")


def run(**inputs):
    return weldbench.run("pipeline", **LINE | inputs, fe=False)


def springs(**inputs):
    used = run(**inputs).inputs
    forces = [used[f"{kind}_soil_resistance"] for kind in KINDS]
    return forces, [used[f"{kind}_yield_displacement"] for kind in KINDS]


def test_a_submerged_sand_gives_the_figures_of_a_public_implementation():
    """From the tests of benranderson/uhb, whose total weight is 8 kN/m3 plus that of sea water."""
    published = [19.667, 368.876, 157.757, 778.158]
    forces, travels = springs(**SAND)
    assert forces == pytest.approx(published, rel=0.003)
    assert travels == pytest.approx([3, 50.8, 49.79, 50.8])
    assert springs(**SAND, total_unit_weight="18.1043 kN/m3")[0] == pytest.approx(published, 3e-5)


def test_a_soft_clay_gives_the_figures_worked_by_hand():
    """H = 1.5 m and c = 23.94 kPa, so that alpha is 0.9451, Nch 6.351 and Ncv 5.906."""
    forces, travels = springs(**CLAY)
    bearing = 5.1416 * 23.94 * 0.508 + 18 * 1.5 * 0.508 + 0.0821 * 18 * 0.508**2 / 2
    assert forces == pytest.approx([36.11, 77.24, 71.82, bearing], rel=1e-3)
    assert travels == pytest.approx([10, 50.8, 101.6, 101.6])


@pytest.mark.parametrize(
    ("soil", "slip", "rise"),
    [
        ({"friction_angle": 34}, 5, 30),
        ({"friction_angle": 36}, 3, 15),
        ({"cohesion": 0.06}, 8, 150),
    ],
)
def test_the_kind_of_soil_sets_the_yield_displacements(soil, slip, rise):
    travels = springs(diameter=1000, cover=1000, unit_weight=18e-6, **soil)[1]
    assert (travels[0], travels[1], travels[2]) == pytest.approx((slip, 80, rise))


def test_the_lateral_factor_is_linear_between_its_rows():
    """At H/D = 3, the rows of 30 and 35 degrees give 7.574 and 11.752."""
    soil = Burial(1000.0, 2500.0, 1e-5, np.array([30, 32, 35]), 0.0, 1.0, 1e-5)
    assert soil.lateral_resistance / 30 == pytest.approx([7.574, 9.245, 11.752], abs=1e-3)


# Brinch Hansen's Kq at the surface and at great depth, worked from his equations.
HANSEN = {
    10: (0.988, 1.980),
    20: (2.277, 5.868),
    25: (3.287, 9.893),
    30: (4.753, 17.70),
    35: (7.032, 35.30),
    40: (10.85, 81.44),
    45: (17.88, 222.3),
}


@pytest.mark.parametrize("angle", HANSEN)
def test_the_lateral_factor_follows_the_curve_that_it_fits_at_any_depth(angle):
    (shallow, deep), phi, ratio = HANSEN[angle], np.radians(angle), np.linspace(0.6, 40, 80)
    rate = (
        shallow / (deep - shallow) * (1 - np.sin(phi)) * np.sin(phi) / np.sin(np.pi / 4 + phi / 2)
    )
    expected = (shallow + deep * rate * ratio) / (1 + rate * ratio)
    soil = Burial(1.0, ratio - 0.5, 1.0, float(angle), 0.0, 1.0, 1.0)
    assert soil.lateral_resistance / ratio == pytest.approx(expected, rel=0.1)
    is_deep = ratio > 10
    assert (soil.lateral_resistance / ratio)[is_deep] == pytest.approx(expected[is_deep], rel=0.06)


@pytest.mark.parametrize(
    "inputs",
    [
        {"lateral_soil_strength_moving": 0.05},
        {"lateral_soil_strength": 0.5, "flow_angle": 0},
        {"axial_soil_strength": 0.015, "profile": "step"},
        {"axial_soil_strength": 0.018, "profile": "step"},
    ],
)
def test_one_strength_of_a_pair_will_do_where_it_has_one_meaning(inputs):
    assert run(**inputs).inputs.items() >= inputs.items()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("angle", [0, 10, 20, 27, 35, 40, 43, 45])
def test_no_spring_weakens_with_depth_or_cohesion(kind, angle):
    """The published fits of Nqh and of the adhesion both fold over, past their ranges."""
    cover, cohesion = np.linspace(100, 15000, 300), np.linspace(0, 8 * KSF, 300)
    for soil in (
        Burial(300.0, cover, 18e-6, angle, 0.01, 0.8, 18e-6),
        Burial(300.0, 1000.0, 18e-6, angle, cohesion, 0.8, 18e-6),
    ):
        assert np.diff(getattr(soil, f"{kind}_resistance")).min() >= -1e-6


@pytest.mark.parametrize(
    ("soil", "warning"),
    [
        ({"friction_angle": 0.6, "cohesion": "5 kPa"}, "read as 0.6 degrees"),
        ({"cohesion": "60 kPa"}, "its other reading"),
        ({"cohesion": "150 kPa"}, "held at its peak"),
        ({"cohesion": 20}, "cohesion 20 MPa is implausible"),
        ({"friction_angle": 35, "cover": 1.5}, "cover 1.5 mm is implausible"),
        ({"uplift_soil_strength": "40 kN/m"}, "give plane=vertical"),
    ],
)
def test_a_doubtful_soil_draws_a_warning(soil, warning):
    assert any(warning in text for text in run(**SAND | soil).warnings)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"cover": 1000}, "give unit_weight, and friction_angle or cohesion"),
        ({"friction_angle": 30}, "give cover, and unit_weight"),
        ({"coating_factor": 0.6}, "only partly described"),
        (SAND | {"unit_weight": 18}, 'as in "18 kN/m3"'),
        (SAND | {"friction_angle": 50}, "at most 45 deg"),
        (SAND | {"friction_angle": 0.6}, "write rad"),
        ({"axial_soil_strength": "40 kN/m", "flow_angle": 0}, "give axial_soil_strength_moving"),
        ({"lateral_soil_strength": 0.1, "profile": "step"}, "give lateral_soil_strength_moving"),
        (SAND | {"lateral_soil_strength": 0.4}, "give lateral_soil_strength_moving too"),
        ({"plane": "vertical"}, "give uplift_soil_strength, bearing_soil_strength"),
        ({"axial_soil_strength": 0.01, "axial_soil_resistance": 40}, "give only one of them"),
        ({"axial_soil_strength": "4 kN/m", "axial_soil_resistance": 40}, "given twice"),
        ({"axial_soil_strength": "40 kN"}, "cannot be converted to MPa"),
    ],
)
def test_an_impossible_soil_is_named(inputs, message):
    with pytest.raises(weldbench.InputError, match=message):
        run(**inputs)


def test_a_spring_that_is_given_comes_before_the_description_which_sets_both_sides():
    used = run(**SAND, lateral_soil_strength_moving="50.8 kN/m", axial_yield_displacement=7).inputs
    assert used["axial_soil_strength"] == used["axial_soil_strength_moving"]
    assert used["lateral_soil_strength"] == pytest.approx(368.876 / 508, rel=1e-5)
    assert used["lateral_soil_strength_moving"] == pytest.approx(0.1)
    assert used["axial_yield_displacement"] == 7


@pytest.mark.parametrize("soil", [SAND, CLAY, {"axial_soil_strength": "40.5 kN/m"}])
def test_the_inputs_as_used_make_the_same_case_again(soil):
    used = run(**soil, pressure=5).inputs
    assert weldbench.run("pipeline", fe=False, **used).inputs == used


def test_a_force_per_length_is_read_from_a_cell_a_header_or_an_override(write):
    header = "diameter,axial_soil_strength [kN/m],lateral_soil_strength"
    table = write("t.csv", f"{header}\n500,31.415927,100 kN/m\n1000,20 kPa,0.3\n")
    common = {key: x for key, x in LINE.items() if key != "diameter"}

    def stresses(**more):
        rows = weldbench.run_cases("pipeline", table, inputs=common | more, fe=False)
        return [x.inputs[f"{kind}_soil_strength"] for x in rows for kind in KINDS[:2]]

    assert stresses() == pytest.approx([0.02, 0.2, 0.02, 0.3])
    overridden = stresses(axial_soil_strength=0.01, lateral_soil_strength="50 kN/m")
    assert overridden == pytest.approx([0.01, 0.1, 0.01, 0.05])


def test_a_study_varies_a_force_per_length_by_its_own_name(study, in_process):
    forces = '["10 kN/m", "40 kN/m"]'
    with pytest.raises(weldbench.InputError, match="call it axial_soil_resistance"):
        weldbench.calibrate(study(vary={"axial_soil_strength": forces}))
    fixed = {"lateral_soil_strength": '"200 kN/m"'}
    surrogate = weldbench.calibrate(study(fixed, {"axial_soil_resistance": forces})).surrogate
    case = {"thickness": 14, "ground_displacement": 2000}
    found = weldbench.predict(surrogate, **case, axial_soil_strength="25 kN/m")
    used = {"axial_soil_strength": 25 / np.pi / 610, "lateral_soil_strength": 200 / 610}
    expected = run(**case, **used, diameter=610).formula["peak_tensile_strain"]
    assert found.formula["peak_tensile_strain"] == pytest.approx(expected)
