import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_detailed_weld, random_weld
from scripts.robustness import quick_against_standard
from tests.catalogue.running import quick
from weldbench.catalogue.girth_weld import fe
from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.catalogue.girth_weld.mesh import girth_weld_mesh
from weldbench.core.curves import ramberg_osgood_nominal_strain
from weldbench.solving.load_steps import step_error

MAIN = "joint_strength", "strain_capacity"


def test_random_welds_reach_their_peak():
    zones = set()
    for seed in range(1000, 1100):
        result = quick(random_weld(seed))
        base = result.formula["joint_strength"] / result.formula["strength_ratio"]
        weakest = min(result.inputs["haz_strength_ratio"], result.inputs["weld_strength_ratio"])
        assert 0.9 * weakest * base < result.fe["joint_strength"] < 1.02 * base
        zones.add(result.fe["failure_zone"])
    assert zones == {"base", "haz", "weld"}


def test_a_base_neck_says_what_its_strain_depends_on(weld):
    result = quick(weld, pressure=0)
    assert result.fe["failure_zone"] == "base"
    assert any("model_length and imperfection" in text for text in result.warnings)


def test_a_table_of_the_built_in_curve_gives_calculixs_strength(weld):
    stress = np.linspace(200, 518.5, 200)
    curve = {
        "curve_strain": ramberg_osgood_nominal_strain(stress, 415, 520, 206000),
        "curve_stress": stress,
    }
    result = quick(
        weld, **curve, curve_measure="nominal", yield_strength=None, tensile_strength=None
    )
    assert result.fe["joint_strength"] == pytest.approx(566.873, rel=0.005)


def test_a_pressure_that_the_haz_cannot_hold_is_an_error(weld):
    with pytest.raises(weldbench.SolveError, match="burst"):
        quick(weld, pressure=40, haz_width_ratio=8, haz_strength_ratio=0.5)


def test_the_gauges_must_lie_in_the_base_metal(weld):
    with pytest.raises(weldbench.InputError, match=r"model_length.* 300 mm"):
        quick(weld, model_length=250)


@pytest.mark.parametrize("seed", [6, 1011, 1020, 1025, 1123, 1165])
def test_quick_keeps_its_tolerance_on_welds_whose_first_mesh_does_not(seed):
    gap, is_opposite = quick_against_standard(seed)
    assert gap <= 1
    assert not is_opposite


def test_a_uniform_pipes_strength_is_exact_on_every_mesh():
    """It is the tensile strength, less 2 nu s/E."""
    pipe = {"diameter": 323.9, "thickness": 11, "yield_strength": 415, "tensile_strength": 520}
    plain = {"haz_width_ratio": 0, "haz_strength_ratio": 1, "imperfection": 0}
    found = weldbench.run("girth-weld", **pipe, **plain).convergence["joint_strength"]
    assert found.trend == "settled"
    assert found.value == pytest.approx(519.147, abs=found.error)


def parsed(inputs):
    return GirthWeld.parse(weldbench.run("girth-weld", fe=False, **inputs).inputs)


def test_random_welds_show_their_convergence():
    results = [weldbench.run("girth-weld", **random_weld(seed)) for seed in range(10, 18)]
    trends = [result.convergence[name].trend for result in results for name in MAIN]
    assert trends.count("monotone") + trends.count("settled") >= len(trends) - 1


@pytest.mark.parametrize("seed", [0, 1, 14, 16, 20])
def test_the_steps_error_is_taken_away_and_what_is_left_is_stated(seed):
    weld = parsed(random_weld(seed))

    def corrected(first):
        coarse = [fe.solve(weld, 0, first + x).values["joint_strength"] for x in range(3)]
        shift, left = step_error(coarse, is_first_order=True)
        return fe.solve(weld, 2, first).values["joint_strength"] + shift, left

    (usual, stated), (finer, its_own) = corrected(0), corrected(2)
    assert abs(usual - finer) < stated + its_own
    assert stated < 3e-4 * finer


@pytest.mark.parametrize("cap", [0.5, 1.6, 2.5])
def test_a_cap_takes_no_fourth_mesh_and_no_shorter_steps(weld, cap):
    weld |= {"weld_strength_ratio": 1.0}
    found = weldbench.run("girth-weld", **weld, cap_height=cap).convergence
    assert {(found[name].trend, found[name].sizes) for name in MAIN} == {("monotone", (3, 1.5, 1))}
    flush, capped = (
        len(fe.analysis(parsed(weld | {"cap_height": x}), 1).response.series[0].x) for x in (0, cap)
    )
    assert capped < 1.3 * flush


@pytest.mark.parametrize("seed", range(4))
def test_each_mesh_keeps_the_first_ones_corners_and_has_some_at_the_gauges(seed):
    first, *finer = (girth_weld_mesh(parsed(random_detailed_weld(seed)), x) for x in range(3))
    corners = first.points[np.unique(first.cells[:, :4])]
    assert {-150, 150} < set(corners[:, 1].round(9))
    for mesh in finer:
        assert np.abs(corners[:, None] - mesh.points).sum(axis=2).min(axis=1).max() < 1e-9
