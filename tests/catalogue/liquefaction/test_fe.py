import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_weld
from tests.catalogue.running import quick
from tests.messages import holds
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline import fe as pipeline

pytestmark = pytest.mark.usefixtures("gmsh")


def test_the_liquefaction_check_chains_the_two_models(weld):
    flow = {"ground_displacement": 2000, "zone_width": 1e5}
    check = quick(weld | flow, "liquefaction-check", axial_zone_width=6e5).fe
    pipe = {key: weld[key] for key in [*list(weld)[:4], "pressure"]} | flow
    across, along = (
        quick(pipe, "pipeline", **x).fe for x in ({}, {"flow_angle": 0, "zone_width": 6e5})
    )
    assert check["strain_capacity"] == quick(weld).fe["strain_capacity"]
    assert check["strain_demand"] == max(
        across["peak_tensile_strain"], along["peak_tensile_strain"]
    )
    assert check["passes"] == (check["strain_capacity"] >= check["strain_demand"])


@pytest.mark.parametrize(
    ("changes", "alert"),
    [
        (
            {"thickness": 11.9, "grade": "X52", "pressure_factor": 0.4},
            "FE passes",
        ),
        (
            {"haz_strength_ratio": 1, "weld_strength_ratio": 0.6, "groove_angle": 70},
            "FE fails",
        ),
    ],
)
def test_different_decisions_are_the_first_thing_read(cli, changes, alert):
    case = {
        "diameter": 323.9,
        "thickness": 11,
        "grade": "X60",
        "heat_input": 2500,
        "ground_displacement": 3000,
    }
    out = cli("run", "liquefaction-check", "--accuracy", "quick", **case | changes)[1]
    assert alert in " ".join(out.split("\n\n")[0].split())


@pytest.mark.parametrize(("pressure", "flag"), [(0, "tensile_capacity_exceeded"), (10, "buckled")])
def test_a_pipe_that_gives_way_fails_the_check(weld, pressure, flag):
    """Pressure locks in a thrust, so the end of the zone that is pushed gives way first."""
    flow = {"ground_displacement": 9000, "axial_zone_width": 2e6, "pressure": pressure}
    result = quick(weld | flow, "liquefaction-check")
    assert (result.fe["passes"], result.fe[flag]) == (False, True)
    assert result.fe["wrinkling_limit_exceeded"]
    assert "strain_demand" not in result.fe


def test_quick_fails_a_strongly_overmatched_weld_that_its_first_mesh_would_pass():
    case = {"diameter": 323.9, "thickness": 11.9, "yield_strength": 415, "tensile_strength": 520}
    case |= {"haz_width_ratio": 0.42, "haz_strength_ratio": 0.83, "weld_strength_ratio": 1.78}
    case |= {"ground_displacement": 3000, "pressure_factor": 0.72}
    found = quick(case, "liquefaction-check").fe
    assert (found["passes"], found["strain_demand"] > found["strain_capacity"]) == (False, True)


def dragged_weld(seed):
    """A weak weld in a hot or cold line, which friction pulls to about the weld's strength."""
    draw = np.random.default_rng(seed)
    weld = {"diameter": 762, "thickness": 11.9, "grade": str(draw.choice(["X52", "X65", "X80"]))}
    weld |= {"haz_width_ratio": 0.25, "haz_strength_ratio": 0.85}
    weld |= {"weld_strength_ratio": draw.uniform(0.55, 0.72), "pressure_factor": seed % 2 * 0.5}
    weld |= {"uniform_elongation": 0.09} if seed % 3 == 0 else {}
    tested, heat, share = quick(weld), draw.uniform(-50, 20), draw.uniform(0.88, 1.12)
    hoop = weld["pressure_factor"] * tested.inputs["yield_strength"]
    from_flow = share * tested.fe["joint_strength"] - 0.3 * hoop + 206000 * 1.2e-5 * heat
    line = {"temperature_change": heat, "axial_soil_strength": 0.018, "ground_displacement": 1500}
    line["axial_zone_width"] = 2 * from_flow * 11.9 * 750.1 / (0.018 * 762)
    return weld | line | {"lateral_soil_strength_moving": 0.002, "zone_width": 2e4}


def stress_over_strength(seed):
    """The FE's values, and the stress that the beam's force gives over the weld's strength."""
    result = quick(dragged_weld(seed), "liquefaction-check")
    case = Liquefaction.parse(result.inputs)
    force = pipeline.solve(case.beam(0.0), 1).views()[-1].table.axial_force.max()
    return result.fe, (force / case.area + case.hoop_stress / 2) / result.fe["joint_strength"]


@pytest.mark.parametrize("seed", [*range(10), 105, 126])
def test_a_weld_passes_only_at_a_wall_stress_that_it_carries(seed):
    found, used = stress_over_strength(seed)
    assert found["wall_stress"] / found["joint_strength"] == pytest.approx(used, abs=0.01)
    assert used < 1.005 if found["passes"] else used > 0.97


def test_demand_and_capacity_count_the_thermal_strain_alike(weld):
    """With one steel on both sides, the weld's strain runs out where its strength does."""
    weak = weld | {"weld_strength_ratio": 0.6, "uniform_elongation": 0.1, "pressure": 8}
    line = {"axial_soil_strength": 0.018, "lateral_soil_strength_moving": 0.002, "zone_width": 2e4}
    for heat in (-40, 0, 40):
        flow = {"ground_displacement": 1500, "axial_zone_width": 3e5, "temperature_change": heat}
        found = quick(weak | line | flow, "liquefaction-check").fe
        dragged = 0.018 * 323.9 * 1.5e5 / (11 * 312.9) / 206000
        assert found["strain_demand"] == pytest.approx(dragged - 1.2e-5 * heat, rel=0.03)


def test_a_strain_under_the_elastic_one_gets_no_verdict():
    soft = {"grade": "X80", "haz_width_ratio": 0.5, "haz_strength_ratio": 0.75}
    judged = []
    for seed in range(6):
        weld = random_weld(seed) | soft | {"uniform_elongation": 0.07 if seed % 2 else None}
        result = quick(weld, weld_strength_ratio=0.9)
        hoop = weld["pressure_factor"] * 555
        elastic = (result.formula["joint_strength"] - 0.3 * hoop) / 206000
        judged.append("strain_capacity" in result.verdict)
        assert judged[-1] is (result.formula["strain_capacity"] >= elastic)
        assert "joint_strength" in result.verdict
    assert set(judged) == {True, False}


def test_the_liquefaction_check_warns_of_wrinkling(weld):
    thin = weld | {"diameter": 1000, "pressure": 0, "ground_displacement": 3000}
    assert any("wrinkling" in text for text in quick(thin, "liquefaction-check").warnings)


def test_pressure_in_the_demand_fails_a_weld_that_the_formula_passes(cli):
    line = {"diameter": 610, "thickness": 13.6, "grade": "X65", "pressure_factor": 0.72}
    case = line | {"ground_displacement": 3000, "axial_zone_width": 640e3}
    case |= {"haz_width_ratio": 0.25, "haz_strength_ratio": 0.87, "weld_strength_ratio": 1.1}
    result = quick(case, "liquefaction-check")
    assert result.fe["strain_demand"] == pytest.approx(0.028923, rel=0.01)  # OpenSees
    assert (result.formula["passes"], result.fe["passes"]) == (True, False)
    out = " ".join(cli("run", "liquefaction-check", "--accuracy", "quick", **case)[1].split())
    assert out.startswith("The pipe wrinkles")
    assert holds(out, "along the pipe", "2.89 %")
    assert holds(result.alert, "Pressure", "formula")


def test_a_long_zone_is_not_left_out_of_the_flow_along_the_pipe():
    line = {"diameter": 610, "thickness": 13.6, "grade": "X65", "heat_input": 2000, "fe": False}
    line |= {"ground_displacement": 3000, "zone_width": 1e6, "pressure_factor": 0.6}
    with pytest.raises(weldbench.InputError, match="axial_zone_width"):
        weldbench.run("liquefaction-check", **line)
    assert not weldbench.run("liquefaction-check", axial_zone_width=1e6, **line).formula["passes"]
