import numpy as np
import pytest

import weldbench
from scripts.random_cases import KINDS, OTHER_KINDS, random_case
from weldbench.catalogue.pipeline.fe import _in_operation, solve
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.pipeline.mesh import load_steps, stations
from weldbench.catalogue.shared.resolution import Resolution

AREA = np.pi * 13.6 * (610 - 13.6)
STRAINS = ("tensile_strain", "compressive_strain", "peak_tensile_strain", "curvature")


def fe(inputs, **changes):
    return weldbench.run("pipeline", **inputs | changes)


@pytest.mark.parametrize(
    ("kinds", "count", "endings"),
    [
        (KINDS, 200, {"tensile_capacity_exceeded"}),
        (OTHER_KINDS, 100, {"tensile_capacity_exceeded", "buckled"}),
    ],
)
def test_random_cases_solve_and_few_give_way(kinds, count, endings):
    lines = (random_case(seed, kinds) for seed in range(1000, 1000 + count))
    results = [fe(line, accuracy="quick", cache=False) for line in lines]
    assert 1 <= sum(bool(result.failure) for result in results) <= count / 10
    for result in results:
        line, values = result.inputs, result.fe
        if result.failure:
            assert 0 < values["capacity_displacement"] <= line["ground_displacement"]
            assert any(values.get(ending) for ending in endings)
        else:
            area = np.pi * line["thickness"] * (line["diameter"] - line["thickness"])
            assert 0 < values["tensile_strain"] <= values["peak_tensile_strain"] < 0.5
            assert values["axial_force"] < 1.01 * line["tensile_strength"] * area


@pytest.mark.parametrize("seed", range(8))
def test_elements_and_steps_are_halved(seed):
    line = Pipeline.parse(random_case(seed, KINDS + OTHER_KINDS))
    assert stations(line, 1)[::2] == pytest.approx(stations(line, 0))
    assert load_steps(line, 2)[1::2] == pytest.approx(load_steps(line, 1))
    assert load_steps(line, 1)[-1] == 1


@pytest.mark.parametrize("width", [20e3, 100e3, 400e3])
def test_a_slipping_zone_applies_exactly_its_friction(pipe, width):
    """The strain rises and then stays level, which must not fool the search for its peak."""
    result = fe(pipe, flow_angle=0, zone_width=width)
    force = 0.018 * np.pi * 610 * width / 2
    assert result.fe["axial_force"] == pytest.approx(force, rel=1e-6)
    for name in ("tensile_strain", "peak_tensile_strain", "peak_compressive_strain"):
        assert result.fe[name] == pytest.approx(force / AREA / 206000, abs=result.fe_error[name])


def test_the_tensile_capacity_is_reached_where_friction_says(pipe):
    # Each side gives up the integral of strain over the length that friction takes to unload it.
    yield_strain = 448 / 206000
    energy = 448 * yield_strain / 2 + 82 * (yield_strain + 0.045 / 2)
    expected = 2 * energy * AREA / (0.018 * np.pi * 610) + 2.5  # half a spring's slip each
    result = fe(
        pipe, flow_angle=0, profile="step", axial_soil_strength=0.018, ground_displacement=5e3
    )
    error = result.fe_error["capacity_displacement"]
    assert error < 0.02 * expected
    assert result.fe["capacity_displacement"] == pytest.approx(expected, abs=error)
    assert result.fe["tensile_capacity_exceeded"] is True
    assert "tensile_strain" not in result.fe
    assert "tensile capacity is exceeded" in result.failure
    assert result.warnings[:2] == [result.alert, result.failure]
    assert result.verdict["tensile_strain"] == "unconservative"


def test_a_pipe_that_folds_gives_no_strain(pipe):
    result = fe(pipe, thickness=7, flow_angle=30, zone_width=450e3, accuracy="quick")
    assert result.fe["buckled"] is True
    assert not {"compressive_strain", "tensile_capacity_exceeded"} & result.fe.keys()


@pytest.mark.parametrize(("length", "accuracy"), [(210e3, "standard"), (200001, "quick")])
def test_a_hinge_that_runs_away_tears_and_gives_no_strain(pipe, length, accuracy):
    result = weldbench.run("pipeline", **pipe, line_length=length, accuracy=accuracy)
    assert "tears in a plastic hinge" in result.failure
    assert result.fe["tensile_capacity_exceeded"]
    assert "tensile_strain" not in result.fe


@pytest.mark.parametrize("profile", ["block", "triangle"])
@pytest.mark.parametrize(("special", "general"), [(90, 89.9999), (0, 0.0001)])
def test_the_special_angles_are_limits_of_the_general_model(pipe, profile, special, general):
    """At 90 degrees half the line is solved, and at 0 it is held straight."""
    a, b = (fe(pipe, profile=profile, zone_width=60e3, flow_angle=x) for x in (special, general))
    for name in ("tensile_strain", "compressive_strain", "axial_force", "boundary_displacement"):
        assert a.fe[name] == pytest.approx(b.fe[name], rel=0.005)


@pytest.mark.parametrize("angle", [0, 90])
def test_the_default_line_is_long_enough(pipe, angle):
    inputs = pipe | {"flow_angle": angle, "profile": "step", "ground_displacement": 2000}
    usual = Pipeline.parse(inputs)
    longer = Pipeline.parse(inputs | {"line_length": 5 * usual.length})
    a, b = (solve(line, 3).values["tensile_strain"] for line in (usual, longer))
    assert a == pytest.approx(b, rel=3e-4)


def test_a_short_line_bends_at_its_clamps(pipe):
    """With no soil to speak of, a step sways a clamped beam: curvature 6 d / L^2 at the ends."""
    weak = dict.fromkeys(["lateral_soil_strength", "lateral_soil_strength_moving"], 1e-7)
    result = fe(pipe | weak, profile="step", line_length=10e3, ground_displacement=5)
    assert result.fe["curvature"] == pytest.approx(
        6 * 5 / 10e3**2, abs=result.fe_error["curvature"]
    )
    assert result.fe_error["curvature"] < 0.01 * result.fe["curvature"]


@pytest.mark.parametrize("angle", [0, 30, 60])
def test_a_pipe_in_tension_throughout_has_no_compression_at_all(pipe, angle):
    result = fe(pipe, profile="step", flow_angle=angle, ground_displacement=1500)
    assert (result.fe["compressive_strain"], result.fe_error["compressive_strain"]) == (0, 0)


def test_ground_at_rest_strains_nothing(pipe):
    result = fe(pipe, ground_displacement=0)
    assert [result.fe[name] for name in STRAINS] == [0, 0, 0, 0]
    assert result.ratio == {}


def test_the_peak_is_the_largest_strain_on_the_way(pipe):
    peak = fe(pipe).fe["peak_compressive_strain"]
    on_the_way = [
        fe(pipe, ground_displacement=d).fe["compressive_strain"] for d in range(1500, 2400, 100)
    ]
    assert peak == pytest.approx(max(on_the_way), rel=0.005)
    assert peak > 1.1 * 0.00542043  # OpenSees's final value


def test_steel_that_cannot_harden_is_flagged(pipe):
    result = fe(pipe, tensile_strength=448, ground_displacement=1000)
    assert any("flat part" in warning for warning in result.warnings)


@pytest.mark.parametrize("accuracy", ["quick", "standard"])
@pytest.mark.parametrize("rise", [0, 0.2])
@pytest.mark.parametrize("step", [860, 950, 1400])
def test_a_pipe_with_a_yield_plateau_stretches_as_statics_says(accuracy, rise, step):
    strain, stress = [480 / 206000, 0.02, 0.03, 0.11], [480, 480 + rise, 510, 570]
    curve = {"curve_strain": strain, "curve_stress": stress, "curve_measure": "nominal"}
    line = {"diameter": 610, "thickness": 13.6, "profile": "step", "flow_angle": 0}
    fe = weldbench.run(
        "pipeline",
        accuracy=accuracy,
        ground_displacement=step,
        axial_soil_strength=0.018,
        **line | curve,
    ).fe
    # The stress falls linearly from the step, so each half stretches by A/f times the integral of
    # strain over stress. Springs that are elastic up to 2.5 mm add half of that.
    area, friction = np.pi * 13.6 * 596.4, 0.018 * np.pi * 610
    strains = np.linspace(0, 0.03, 30001)
    stresses = np.interp(strains, [0, *strain], [0, *stress])
    stretch = area / friction * np.cumsum(np.diff(stresses) * (strains[1:] + strains[:-1]) / 2)
    exact = np.interp(step / 2 - 1.25, stretch, strains[1:])
    assert [fe["peak_tensile_strain"], fe["tensile_strain"]] == pytest.approx(
        [exact] * 2, rel=0.006
    )


def test_a_strain_that_rises_and_then_stays_has_that_for_its_peak():
    """The soil slides past a hinge that no longer turns, from anywhere in the last few steps."""
    line = random_case(130)
    level = fe(line, accuracy="quick").fe["tensile_strain"]
    for share in np.linspace(1, 1.2, 9):
        moved = fe(line, accuracy="quick", ground_displacement=share * line["ground_displacement"])
        assert moved.fe["peak_tensile_strain"] == pytest.approx(level, rel=0.003)


def test_a_yielded_pipe_under_thrust_buckles_on_the_meshes_of_standard():
    """Springs at the nodes alone hold it straight on all three, and it seems to have settled."""
    coarse, finest = (solve(Pipeline.parse(random_case(34, OTHER_KINDS)), x) for x in (0, 1))
    assert finest.values["compressive_strain"] > 1.2 * coarse.values["compressive_strain"]


@pytest.mark.parametrize("seed", [2, 7, 17, 22, 42, 52])
def test_a_sharp_peak_between_two_steps_is_found(seed):
    """A fault bends the pipe into compression only briefly, before it pulls it taut."""
    line = Pipeline.parse(random_case(seed) | {"flow_angle": 50.0, "ground_displacement": 1500.0})
    path = _in_operation(line, line.curve, Resolution(0, 0))
    path.follow(load_steps(line, 16))
    largest = max(reading.compression for reading in path.readings)
    assert solve(line, 0).values["peak_compressive_strain"] == pytest.approx(largest, rel=0.01)
