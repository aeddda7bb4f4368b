import numpy as np
import pytest
from scipy.integrate import quad

from weldbench import InputError
from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.closed_form import lap_joint, stress_intensity


@pytest.mark.parametrize("final", [0.6, 2.5, 3.39, 3.4035])
def test_life_matches_adaptive_quadrature_right_up_to_the_root(final):
    def slowness(c):
        m = 1.943 + 10.590 * c - 8.693 * c**2 + 3.255 * c**3 - 0.489 * c**4
        return 1 / (1.014e-5 * (m * 1.203 * 10 / (1 + 30.299 / 10**2)) ** 1.75)

    whole, beyond = (quad(slowness, start, final, limit=500)[0] for start in (0.5, min(2.5, final)))
    assert lap_joint.life(lap_joint.FULL_THROAT, 0.5, final, 10) == pytest.approx(whole, rel=1e-7)
    assert lap_joint.extrapolated_share(lap_joint.FULL_THROAT, 0.5, final) == pytest.approx(
        beyond / whole
    )


def test_a_crack_at_its_final_depth_has_no_life_left():
    assert lap_joint.life(lap_joint.HALF_THROAT, 1.5, 1.5, 10) == 0
    assert lap_joint.extrapolated_share(lap_joint.HALF_THROAT, 1.5, 1.5) == 0


def test_past_the_quartics_root_there_is_no_life():
    with pytest.raises(InputError, match=r"from 0 to 3\.404 mm"):
        lap_joint.life(lap_joint.FULL_THROAT, 0.5, 3.5, 10)


@pytest.mark.parametrize("depth", [0.1, 0.3, 0.5])
def test_tada_agrees_with_brown_and_srawleys_polynomials(depth):
    tension = np.polyval([30.39, -21.72, 10.55, -0.231, 1.12], depth)
    bending = np.polyval([14.0, -13.08, 7.33, -1.40, 1.122], depth)
    scale = np.sqrt(np.pi * depth)
    assert stress_intensity.edge_crack_tension(1, depth, 1) / scale == pytest.approx(
        tension, rel=0.012
    )
    assert stress_intensity.edge_crack_bending(1, depth, 1) / scale == pytest.approx(
        bending, rel=0.025
    )


def test_two_deep_cracks_approach_the_force_on_their_ligament():
    half_ligament = 1e-4
    exact = 2.0 / np.sqrt(np.pi * half_ligament)
    assert stress_intensity.double_edge_crack(1, 1 - half_ligament, 2) == pytest.approx(
        exact, rel=1e-4
    )


def test_tearing_counts_for_more_in_plane_strain():
    assert fatigue.mixed_mode(0, 0, 3, 0.25) == pytest.approx(12**0.5)


def test_each_class_starts_at_its_strength():
    strengths = np.array([190, 155, 125, 100, 80, 65, 50, 40, 30.0])
    names = [*"ABCDEFGH", "H'", "below H'"]
    assert fatigue.fatigue_class(strengths).tolist() == names[:-1]
    assert fatigue.fatigue_class(strengths - 0.01).tolist() == names[1:]


def test_the_hot_spot_of_a_linear_stress_is_its_value_at_the_toe():
    assert fatigue.hot_spot_stress(100 - 0.4 * 30, 100 - 30) == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("factor", "depth", "attachment", "expected"),
    [
        (stress_intensity.toe_factor_tension, 0.01, 1, 0.51 * 100**0.31),
        (stress_intensity.toe_factor_tension, 0.07, 2, 0.51 * 2**0.27 / 0.07**0.31),
        (stress_intensity.toe_factor_tension, 0.08, 2, 0.83 / 0.08 ** (0.15 * 2**0.46)),
        (stress_intensity.toe_factor_tension, 0.07, 3, 0.615 / 0.07**0.31),
        (stress_intensity.toe_factor_tension, 0.08, 3, 0.83 / 0.08**0.2),
        (stress_intensity.toe_factor_tension, 0.5, 3, 1),
        (stress_intensity.toe_factor_bending, 0.02, 0.5, 0.45 * 0.5**0.21 / 0.02**0.31),
        (stress_intensity.toe_factor_bending, 0.022, 0.5, 0.68 / 0.022 ** (0.19 * 0.5**0.21)),
        (stress_intensity.toe_factor_bending, 0.029, 3, 0.45 / 0.029**0.31),
        (stress_intensity.toe_factor_bending, 0.031, 3, 0.68 / 0.031**0.19),
        (stress_intensity.toe_factor_bending, 0.2, 3, 1),
    ],
)
def test_each_line_of_maddoxs_table(factor, depth, attachment, expected):
    assert factor(20.0 * depth, 20.0 * attachment, 20.0) == pytest.approx(expected)


def test_an_iiw_class_rounds_down():
    strengths = np.array([500, 160, 159.9, 71, 70.9, 36, 35.9])
    expected = ["FAT 160", "FAT 160", "FAT 140", "FAT 71", "FAT 63", "FAT 36", "below FAT 36"]
    assert fatigue.iiw_class(strengths).tolist() == expected
