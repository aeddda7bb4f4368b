import math

import pytest

import weldbench
from scripts.random_cases import random_cruciform
from weldbench.catalogue.cruciform.inputs import FAR_OFF

pytestmark = pytest.mark.usefixtures("gmsh")


@pytest.mark.parametrize("seed", range(9))
def test_two_ways_to_k_agree_on_a_random_cruciform(seed):
    fe = weldbench.run("cruciform", accuracy="quick", **random_cruciform(seed)).fe
    assert fe["k1_extrapolated"] == pytest.approx(fe["k1"], abs=0.02 * fe["k_equivalent"])
    assert fe["k2_extrapolated"] == pytest.approx(fe["k2"], abs=0.02 * fe["k_equivalent"])
    assert fe["ring_spread"] < 0.005


def test_a_cruciform_in_bending_has_tadas_k_at_the_plain_site():
    result = weldbench.run("cruciform", accuracy="quick", crack_site="plain", load="bending")
    assert result.ratio["k1"] == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("load", ["tension", "bending"])
def test_the_plate_alone_takes_over_from_the_joint_with_no_step_in_k(load):
    just = 27 + 4 * 9 * FAR_OFF[load]  # toe to toe, and four clearances
    near, far = (
        weldbench.run("cruciform", crack_site="plain", load=load, length=just + x).fe["k1"]
        for x in (-0.01, 0.01)
    )
    assert near != far
    assert near == pytest.approx(far, rel=2e-5)


def test_a_long_root_crack_is_rated_against_the_methods_reference():
    """Frank and Fisher's K is 2.560 here, and the plate with 0.1 mm has 0.629: 155 / 4.07."""
    result = weldbench.run("cruciform", crack_site="root", crack_length=1, accuracy="quick")
    for side in (result.formula, result.fe):
        assert side["fatigue_strength"] == pytest.approx(38, abs=0.3)
        assert side["k_ratio"] == pytest.approx(1.29, rel=0.01)  # to the same crack in the plate


@pytest.mark.parametrize("load", ["tension", "bending"])
def test_the_reference_of_a_short_specimen_is_still_a_plain_plate(load):
    joint = {"crack_site": "plain", "thickness": 30, "load": load, "accuracy": "quick"}
    short, long = (weldbench.run("cruciform", length=x, **joint).fe["k1"] for x in (50, 500))
    assert short == pytest.approx(long, rel=1e-3)
    assert long == pytest.approx(1.1215 * math.sqrt(0.1 * math.pi), rel=0.01)
