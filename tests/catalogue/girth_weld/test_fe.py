import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_weld
from scripts.robustness import quick_against_standard
from tests.catalogue.running import quick
from weldbench.core.curves import ramberg_osgood_nominal_strain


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
