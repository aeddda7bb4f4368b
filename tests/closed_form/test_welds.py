"""Expected values are Onuki's equations worked step by step, apart from the code under test."""

import numpy as np
import pytest

from weldbench import InputError
from weldbench.closed_form import girth_weld as girth
from weldbench.closed_form import heat_affected_zone, liquefaction, soft_joint


def weld(width, haz, overmatch=1.0, hoop=0.0, **options):
    return girth.girth_weld(
        yield_strength=415,
        tensile_strength=520,
        youngs_modulus=206000,
        haz_width_ratio=width,
        haz_strength_ratio=haz,
        weld_strength_ratio=overmatch,
        hoop_stress=hoop,
        **options,
    )


@pytest.mark.parametrize("density", [7.85e-3, 7.58e-3])
def test_eq_2_1_reduces_to_eq_2_2(density):
    assert round(heat_affected_zone.haz_width(1.0, 1.0, density=density), 2) == 0.02


# X_R is (3.86 * 0.25)^-1.25 = 1.04554 at 0.8, and (3.86 * 0.5)^-1.25 = 0.43960 at 0.8/1.2.
@pytest.mark.parametrize(
    ("width", "overmatch", "hoop", "equivalent"),
    [
        (0.4, 1.0, 0, 0.2 + 1.04554),
        (3.0, 1.0, 0, 3.0),
        (0.8, 1.2, 0, 0.4 + (1.04554 + 0.43960) / 2),
        (1.0, 1.2, 0, (0.5 + 1.04554 + 1.0) / 2),
        (0.4, 1.0, 260, (0.5 + 2.225) * 0.4 + 1.04554),
        (1.0, 1.2, 260, (2.725 + 1.04554 + 1.0) / 2),
    ],
)
def test_each_branch_of_the_equivalent_width(width, overmatch, hoop, equivalent):
    ratio = 0.8 * (1 / (3.86 * equivalent**0.8) + 1)
    base = (hoop + np.sqrt(hoop**2 - 4 * (hoop**2 - 520**2))) / 2
    assert weld(width, 0.8, overmatch, hoop).joint_strength == pytest.approx(ratio * base, rel=1e-5)


def test_a_square_bar_is_near_the_3d_fe():
    assert 520 * soft_joint.flat_bar_strength(0.36, 0.8, 1.0, 1.0) == pytest.approx(
        469.954, rel=0.01
    )


def test_a_square_bars_upper_branch():
    assert soft_joint.flat_bar_strength(1.0, 0.8, 1.0, 1.0) == pytest.approx(
        0.8 * (1 / 13.2 + 0.976)
    )


def test_a_very_wide_bar_is_an_unpressurised_pipe():
    assert soft_joint.flat_bar_strength(0.5, 0.8, 1.0, 200.0) == pytest.approx(
        weld(0.5, 0.8).strength_ratio
    )


@pytest.mark.parametrize(("width", "haz"), [(0.0, 0.7), (0.4, 1.0), (0.4, 1.01), (9.0, 1.3)])
def test_a_haz_that_is_absent_or_not_soft_leaves_the_base_metal(width, haz):
    assert soft_joint.flat_bar_strength(width, haz, 1.0, 2.0) == 1
    assert weld(width, haz, hoop=298.8).joint_strength == pytest.approx(600.4, abs=0.05)


def test_an_endless_haz_has_only_its_own_strength():
    assert weld(1e9, 0.8).strength_ratio == pytest.approx(0.8)


def test_strain_under_pressure_keeps_the_equivalent_strain():
    alpha = 0.6
    axial = girth.strain_under_pressure(0.05, alpha)
    strains = axial * np.array([1, -0.5 + 1.5 * alpha, -0.5 - 1.5 * alpha])  # eq. 3.16
    assert np.sqrt(2 / 3 * strains @ strains) == pytest.approx(0.05)  # eq. 3.15


def test_strain_capacity_is_read_off_the_curve_under_pressure():
    found = weld(0.4, 0.8, hoop=200, nominal_strain=lambda stress: stress / 1e4)
    axial = found.joint_strength
    uniaxial = np.sqrt(((axial - 200) ** 2 + 200**2 + axial**2) / 2)
    assert found.strain_capacity == pytest.approx(
        uniaxial / 1e4 / np.hypot(1, 3**0.5 * 200 / axial)
    )


def test_the_published_exception_to_monotonicity():
    narrow, wide = (weld(x, 0.75, 1.3, 0.72 * 415).joint_strength for x in (0.54, 0.55))
    assert (narrow, wide) == pytest.approx((514, 536), abs=0.5)


def test_a_joint_that_pressure_alone_breaks_has_no_strain_capacity():
    assert weld(50.0, 0.3, hoop=500).strain_capacity == 0


def test_a_pressure_that_bursts_the_pipe_is_an_error_that_names_the_case():
    with pytest.raises(InputError, match=r"bursts the pipe.*index 1"):
        weld(0.4, 0.8, hoop=np.array([100, 601.0]))


def test_required_overmatch_is_one_a_root_or_out_of_reach():
    found = liquefaction.required_overmatch(lambda ratio: ratio**2, np.array([0.5, 2.0, 99]))
    assert found == pytest.approx([1, 2**0.5, np.inf], rel=1e-5)
