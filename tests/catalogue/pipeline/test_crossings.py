"""The buried pipe in operation. The built-in suite compares it with OpenSees."""

import math

import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_crossing, random_operated_bend
from weldbench.fem import newton

PIPE = {"diameter": 610, "thickness": 13.6, "grade": "X65"}
AREA, MODULUS = math.pi * 13.6 * 596.4, 206000
SAND = {"cover": 1200, "unit_weight": 18e-6, "friction_angle": 34, "coating_factor": 0.7}
STRAINS = ("peak_tensile_strain", "peak_compressive_strain")
BEND = PIPE | {"bend_radius": 1830, "half_angle": 60, "flow_direction": 0, "bend_moment": 2e9}


def run(accuracy="standard", model="pipeline", **inputs):
    return weldbench.run(model, accuracy=accuracy, **PIPE | inputs)


def strains(**inputs):
    found = run(**inputs).fe
    return [found[name] for name in STRAINS]


def test_a_line_at_rest_carries_its_locked_in_force_and_reports_no_strain():
    found = run(ground_displacement=0, pressure=10, temperature_change="72 degF").fe
    hoop = 10 * 610 / 27.2
    assert found["axial_force"] == pytest.approx(AREA * (0.2 * hoop + MODULUS * 1.2e-5 * 40))
    assert [found[name] for name in STRAINS] == [0, 0]
    assert not {"peak_tensile_position", "limit_displacement", "first_limit"} & found.keys()


@pytest.mark.parametrize(
    ("angle", "heat", "flag"), [(0, 30, "tensile_capacity_exceeded"), (180, -30, "buckled")]
)
def test_a_step_along_the_pipe_gives_way_where_a_bar_on_rigid_friction_does(angle, heat, flag):
    """Each half stretches by A/f times the integral of its strain over its stress."""
    friction, hoop, sense = 100.0, 0.6 * 450, 1 if angle == 0 else -1
    q = np.linspace(450, 535, 2001)
    s = np.sqrt(q**2 - 0.75 * hoop**2)
    flow = np.cumsum(np.r_[0, np.diff(q) * (s / q)[1:]]) * (0.045 - 85 / MODULUS) / 85
    start = sense * (-0.2 * hoop - MODULUS * 1.2e-5 * heat)
    stretch = 2 * AREA / friction * ((s[-1] - start) ** 2 / (2 * MODULUS) + np.trapezoid(flow, s))
    soil = dict.fromkeys(("axial_soil_resistance", "axial_soil_resistance_moving"), friction)
    found = run(
        profile="step",
        flow_angle=angle,
        ground_displacement=5000,
        pressure_factor=0.6,
        temperature_change=heat,
        axial_yield_displacement=0.2,
        **soil,
    ).fe
    assert found[flag]
    assert found["capacity_displacement"] == pytest.approx(stretch, rel=0.005)


@pytest.mark.parametrize(("share", "buckles"), [(0.98, False), (1.02, True)])
def test_heat_alone_buckles_a_line_at_the_load_of_a_beam_on_springs(share, buckles):
    stiffness, rigidity = 0.001 * 610 / 29, MODULUS * math.pi * (610**4 - 582.8**4) / 64
    heat = share * 2 * math.sqrt(stiffness * rigidity) / (MODULUS * AREA * 1.2e-5)
    weak = {"lateral_soil_strength_moving": 0.001, "flow_angle": 0, "ground_displacement": 20}
    result = run("quick", **weak, temperature_change=heat)
    assert (result.fe["buckled"], result.fe.get("capacity_displacement") == 0) == (buckles, buckles)


@pytest.fixture
def lost_at_the_end(monkeypatch):
    """Every path loses its equilibrium in the last load step."""

    def follow(beam, start, loads, stop, regime):
        yield from newton.follow(beam, start, loads[:-1], stop, regime=regime)
        raise weldbench.SolveError("no equilibrium was found")

    monkeypatch.setattr("weldbench.catalogue.shared.strain_path.follow", follow)


def test_a_solve_that_is_lost_is_buckling_only_under_a_high_thrust(lost_at_the_end):
    hot = run("quick", ground_displacement=500, temperature_change=175)
    assert hot.fe["buckled"]
    assert any("taken as buckling" in text for text in hot.warnings)
    with pytest.raises(weldbench.SolveError, match="no equilibrium"):
        run("quick", ground_displacement=500, temperature_change=50)


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("pipeline", PIPE | {"ground_displacement": 500, "temperature_change": 175}),
        ("pipe-bend", BEND | {"ground_displacement": 500}),
    ],
)
def test_a_pipe_that_gives_way_by_losing_equilibrium_still_has_its_table_and_report(
    model, inputs, lost_at_the_end, monkeypatch, cli, tmp_path
):
    monkeypatch.setattr("weldbench.catalogue.pipe_bend.fe.FOLDED_STRAIN", 0.0)
    status, *_ = cli("run", model, "--accuracy", "quick", "--no-cache", "--out", tmp_path, **inputs)
    assert status == 0
    assert len((tmp_path / "along_pipe.csv").read_text().splitlines()) > 10


@pytest.mark.parametrize("plane", ["horizontal", "vertical"])
@pytest.mark.parametrize(
    ("profile", "position", "shape"),
    [
        ("step", [0, 1], [0, 1]),
        ("block", [0, 1, 30e3, 30001], [0, 1, 1, 0]),
        ("triangle", [0, 15e3, 30e3], [0, 1, 0]),
        ("cosine", np.linspace(0, 30e3, 301), np.sin(np.linspace(0, np.pi, 301)) ** 2),
    ],
)
def test_a_table_gives_what_the_profile_of_its_shape_gives(plane, profile, position, shape):
    """It is at a chainage, and all the ground has shifted as well, which strains nothing."""
    common = SAND | {"plane": plane, "pressure": 8}
    width = {} if profile == "step" else {"zone_width": 30e3}
    expected = strains(**common, **width, profile=profile, flow_angle=60, ground_displacement=800)
    table = {
        "ground_position": np.add(position, 7e6),
        "ground_along": 50 + 400 * np.array(shape),
        "ground_across": -20 + 400 * 3**0.5 * np.array(shape),
    }
    assert strains(**common, **table) == pytest.approx(expected, rel=0.015, abs=1e-5)


def test_equal_springs_make_the_vertical_plane_the_horizontal_one():
    lateral = {"lateral_soil_strength": 0.3, "lateral_soil_strength_moving": 0.3}
    vertical = {f"{kind}_soil_strength": 0.3 for kind in ("uplift", "bearing")}
    vertical |= {f"{kind}_yield_displacement": 29 for kind in ("uplift", "bearing")}
    step = {"profile": "step", "flow_angle": 70, "ground_displacement": 1500}
    assert strains(**step, **vertical, plane="vertical") == pytest.approx(
        strains(**step, **lateral)
    )


def test_a_pipe_over_a_drop_hinges_in_the_bed_of_the_ground_that_stays():
    found = run(**SAND, plane="vertical", profile="step", ground_displacement=900).fe
    assert -5e3 < found["peak_tensile_position"] < 0


def test_a_block_past_90_degrees_is_the_mirror_image():
    one, other = (run(flow_angle=x, ground_displacement=900, zone_width=50e3).fe for x in (60, 120))
    assert [one[x] for x in STRAINS] == pytest.approx([other[x] for x in STRAINS], rel=1e-4)
    assert one["peak_tensile_position"] == pytest.approx(
        50e3 - other["peak_tensile_position"], abs=5
    )


def test_an_elastic_pipe_follows_a_long_cosine():
    """On stiff springs its curvature is the ground's, 2 π² δ / W², and it is hardly stretched."""
    tension, compression = strains(profile="cosine", ground_displacement=30, zone_width=100e3)
    assert (tension + compression) / 2 == pytest.approx(305 * 2 * math.pi**2 * 30 / 1e10, rel=0.02)


@pytest.mark.parametrize(("angle", "is_warned"), [(100, False), (180, True)])
def test_thrust_near_yield_is_said_to_depend_on_imperfections(angle, is_warned):
    result = run("quick", profile="step", flow_angle=angle, ground_displacement=800)
    assert result.failure is None
    assert any("imperfections" in text for text in result.warnings) is is_warned
    assert result.formula == {}


@pytest.mark.parametrize(("width", "is_sensitive"), [(300e3, False), (720e3, True)])
def test_the_warning_of_the_curves_shape_comes_where_the_shape_matters(width, is_sensitive):
    flow = {"flow_angle": 0, "zone_width": width, "ground_displacement": 3000}
    results = [
        run("quick", **flow, curve_shape=x) for x in ("trilinear", "ramberg-osgood", "plateau")
    ]
    found = [result.fe["peak_tensile_strain"] for result in results]
    assert (max(found) / min(found) > 1.5) is is_sensitive
    for result in results:
        assert any("shape of the steel's curve" in x for x in result.warnings) is is_sensitive


@pytest.mark.parametrize(
    ("limits", "first"),
    [
        ({"tensile_strain_limit": "1 %"}, "tension"),
        ({"compressive_strain_limit": 0.002}, "compression"),
    ],
)
def test_the_ground_reaches_the_first_limit_at_the_displacement_that_is_given(limits, first):
    fault = SAND | {"profile": "step", "flow_angle": 80} | limits
    free = run(**fault | dict.fromkeys(limits, 0.1), ground_displacement=2500)
    result = run(**fault, ground_displacement=2500)
    assert result.fe["first_limit"] == first
    assert result.fe["peak_tensile_strain"] == pytest.approx(free.fe["peak_tensile_strain"], 2e-3)
    assert result.alert
    at_limit = run(**fault, ground_displacement=result.fe["limit_displacement"]).fe
    utilisation = max(at_limit["tensile_utilisation"], at_limit["compressive_utilisation"])
    assert utilisation == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("inputs", "tension", "compression"),
    [
        ({}, 0.02, 0.0086475),
        ({"pressure_factor": 0.2}, 0.02, 0.0086475 + 0.00057263),
        ({"pressure_factor": 0.72}, 0.02, 0.0086475 + 0.0022905),
        ({"limit_state": "integrity"}, 0.04, 0.039239),
    ],
)
def test_utilisation_is_the_peak_over_the_limit_worked_by_hand(inputs, tension, compression):
    result = run(ground_displacement=1000, **inputs)
    for kind, limit in (("tensile", tension), ("compressive", compression)):
        assert result.inputs[f"{kind}_strain_limit"] == pytest.approx(limit, rel=1e-4)
        for side in (result.fe, result.fe_error):
            expected = side[f"peak_{kind}_strain"] / limit
            assert side[f"{kind}_utilisation"] == pytest.approx(expected, rel=1e-4)


def test_a_pipe_within_its_limit_of_integrity_is_still_flagged_as_wrinkled():
    hot = {"pressure_factor": 0.72, "temperature_change": 50, "ground_displacement": 1000}
    result = run("quick", **hot, limit_state="integrity")
    assert result.fe["compressive_utilisation"] < 1
    assert result.fe["wrinkling_limit_exceeded"]


@pytest.mark.parametrize("pressure_factor", [0, 0.5])
@pytest.mark.parametrize(("kind", "heat"), [("compressive", 60), ("tensile", -40), ("tensile", 30)])
def test_a_strain_limit_counts_the_thermal_strain(kind, heat, pressure_factor):
    """An elastic line, in which statics gives the strain as the friction on half of the zone."""
    flow = {"flow_angle": 0, "zone_width": 2e5, "axial_soil_strength": 0.018}
    flow |= {"ground_displacement": 500, "pressure_factor": pressure_factor}
    dragged = 0.018 * math.pi * 610 * 1e5 / AREA / MODULUS
    strain = dragged + (1 if kind == "compressive" else -1) * heat * 1.2e-5
    for share in (0.95, 1.05):
        limit = {f"{kind}_strain_limit": strain / share}
        result = run(**flow, **limit, temperature_change=heat)
        assert result.fe[f"{kind}_utilisation"] == pytest.approx(share, rel=0.03)
        assert ("limit_displacement" in result.fe) is bool(result.alert) is (share > 1)


def test_a_pressure_that_bursts_the_pipe_is_refused():
    with pytest.raises(weldbench.InputError, match="would burst the pipe"):
        run(ground_displacement=100, pressure=70)


@pytest.mark.parametrize(("cover", "may_lift"), [(600, True), (4000, False)])
@pytest.mark.parametrize(
    ("model", "case"),
    [
        ("pipeline", {"profile": "step", "flow_angle": 180}),
        ("pipeline", {"profile": "step", "flow_angle": 110, "plane": "vertical"}),
        ("pipe-bend", BEND | {"half_angle": 85, "anchor_distance": 500e3}),
    ],
)
def test_upheaval_is_warned_of_in_either_plane(model, case, cover, may_lift):
    soil = {"cover": cover, "unit_weight": 8e-6, "friction_angle": 32}
    hot = {"pressure": 8, "temperature_change": 60, "ground_displacement": 30}
    result = run("quick", model, **case, **soil, **hot)
    assert result.failure is None
    assert any("lift the pipe" in x for x in result.warnings) is may_lift


@pytest.mark.parametrize(
    ("angle", "opening"), [(10, "The pipe tears"), (150, "The pipe wrinkles, and b")]
)
def test_a_pipe_that_gives_way_has_an_alert_as_a_milder_case_has(angle, opening):
    result = run("quick", **SAND, profile="step", flow_angle=angle, ground_displacement=9000)
    assert result.alert.startswith(opening)
    assert "reaches its strain limit" in result.alert


HOT_BEND = BEND | SAND | {"pressure": 10, "temperature_change": 80, "ground_displacement": 25}


def test_the_fe_of_a_bend_that_heat_moves_needs_its_anchors():
    with pytest.raises(weldbench.InputError, match="needs its anchor_distance"):
        run("quick", "pipe-bend", **HOT_BEND)
    assert weldbench.run("pipe-bend", **HOT_BEND, fe=False).formula
    for changes in (
        {"anchor_distance": 30e3},
        {"temperature_change": 0, "ground_displacement": 1e3},
    ):
        assert run("quick", "pipe-bend", **HOT_BEND | changes).fe["bend_rotation"] > 0


def test_ground_that_turns_a_hot_bend_back_does_not_lessen_its_rotation():
    anchored = HOT_BEND | {"anchor_distance": 30e3, "flow_direction": 180}
    at_rest, moved = (
        run("quick", "pipe-bend", **anchored | {"ground_displacement": x}).fe["bend_rotation"]
        for x in (0, 25)
    )
    assert moved == pytest.approx(at_rest)
    assert at_rest > 0.01


def test_a_surrogate_of_a_utilisation_has_a_design_value(study, in_process):
    surrogate = weldbench.calibrate(study(target='"compressive_utilisation"')).surrogate
    found = surrogate.predict(thickness=14, ground_displacement=2000)
    assert found.design > found.value


def test_a_wide_triangle_at_a_bend_is_uniform_ground_and_a_narrow_one_is_not():
    def turn(**profile):
        return run("quick", "pipe-bend", **BEND, ground_displacement=800, **profile).fe

    uniform = turn()["bend_rotation"]
    assert turn(profile="triangle", zone_width=1e9)["bend_rotation"] == pytest.approx(uniform, 1e-3)
    assert turn(profile="triangle", zone_width=10e3)["bend_rotation"] < 0.8 * uniform


def test_a_bends_strain_is_found_in_its_legs():
    found = run("quick", "pipe-bend", **BEND, ground_displacement=1500, pressure=8).fe
    tangent = 1830 / math.tan(math.radians(60))
    for kind in ("tensile", "compressive"):
        assert tangent * 0.999 <= abs(found[f"peak_{kind}_position"]) <= 30e3


def test_a_leg_that_folds_at_its_anchor_is_not_missed():
    bend = {"diameter": 276.3, "thickness": 6.78, "grade": "X52", "bend_radius": 1078}
    flow = {"half_angle": 83.3, "flow_direction": 348, "ground_displacement": 1650}
    result = run("quick", "pipe-bend", **bend, **flow, anchor_distance=73700)
    assert result.fe["wrinkling_limit_exceeded"]
    assert any("runs away" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("model", "draw", "count", "least_intact"),
    [("pipeline", random_crossing, 48, 43), ("pipe-bend", random_operated_bend, 12, 11)],
)
def test_random_cases_solve_or_name_their_limit(model, draw, count, least_intact):
    results = [weldbench.run(model, accuracy="quick", **draw(seed)) for seed in range(count)]
    has_strain = ["peak_tensile_strain" in result.fe for result in results]
    assert has_strain == [result.failure is None for result in results]
    assert sum(has_strain) >= least_intact
