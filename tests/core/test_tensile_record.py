"""Records as a machine saves them give back the steel that they were made from."""

import numpy as np
import pytest

from tests.core.machine import MODULUS, known_steel, record
from weldbench.core.tensile_record import PointError, curve_of

PLASTIC = np.array([0, 0, 0, 0, 0.0007, 0.002, 0.01, 0.03, 0.06, 0.09])
STRESS = np.array([0, 130, 260, 400, 440, 450, 470, 500, 525, 540.0])


def read(strain, stress, measure="nominal"):
    return curve_of(strain, stress, measure, MODULUS)


def made(seed):
    random = np.random.default_rng(seed)
    steel = known_steel(random)
    return steel, *record(steel, random)


def errors(seed, measure):
    """In the two strengths, in the uniform elongation, and the largest in the stress between."""
    steel, strain, stress = made(seed)
    if measure == "true":
        strain, stress = np.log1p(strain), stress * (1 + strain)
    curve, between = read(strain, stress, measure), np.linspace(0.002, steel.necking, 200)
    shape = np.interp(between, curve.plastic_strain, curve.stress) / steel.at(between)
    ratios = (
        curve.yield_strength / steel.at(0.002),
        curve.tensile_strength / steel.at(steel.necking),
        curve.plastic_strain[-1] / steel.necking,
    )
    return [*(abs(x - 1) for x in ratios), np.abs(shape - 1).max()]


@pytest.mark.parametrize("measure", ["nominal", "true"])
def test_raw_records_give_their_steels(measure):
    found = np.array([errors(seed, measure) for seed in range(5000, 5200)])
    assert np.all(np.quantile(found, 0.95, axis=0) < [0.01, 0.002, 0.08, 0.015])
    assert np.all(found.max(axis=0) < [0.03, 0.005, 0.25, 0.05])


@pytest.mark.parametrize("slope", [20e3, 95e3, 206e3, 250e3])
@pytest.mark.parametrize("slack", [-0.001, 0, 0.008])
def test_slack_and_the_machine_s_stiffness_drop_out(slope, slack):
    curve = read(PLASTIC + STRESS / slope + slack, STRESS)
    assert curve.stress == pytest.approx(STRESS[3:])
    assert curve.strain == pytest.approx((PLASTIC + STRESS / MODULUS)[3:], abs=1e-9)


def test_noise_at_the_start_and_a_dip_are_read():
    strain = np.array([-0.004, 0.003, 0.05, 0.1, 0.2, 0.42, 1, 1.1, 2, 5, 9]) / 100
    curve = read(strain, [6, 11, 104, 205, 410, 450, 466, 465.8, 488, 525, 540])
    assert (curve.yield_strength, curve.tensile_strength) == pytest.approx((450, 540), abs=0.2)


@pytest.mark.parametrize("upper", [470, 560])
def test_an_upper_yield_point_is_neither_strength(upper):
    strain = [0, 0.001, upper / MODULUS, 0.004, 0.018, 0.05, 0.1, 0.2]
    curve = read(strain, [0, 206, upper, 450, 450, 510, 530, 400])
    assert (curve.yield_strength, curve.tensile_strength) == pytest.approx((450, 530))


def test_a_glitch_is_not_the_tensile_strength():
    steel, strain, stress = made(1)
    stress[len(stress) // 3] = 9999
    assert read(strain, stress).tensile_strength == pytest.approx(steel.at(steel.necking), rel=5e-3)


@pytest.mark.parametrize("seed", range(10))
def test_an_extensometer_that_slips_or_is_taken_off_early_is_refused_there(seed):
    steel, strain, stress = made(seed)
    place = int(np.argmax(strain > strain[0] + 0.5 * steel.necking))
    is_later = np.arange(len(strain)) >= place
    slipped, frozen = strain - 0.02 * is_later, np.where(is_later, strain[place], strain)
    for bad in ((slipped, stress), (frozen, stress), (strain[:place], stress[:place])):
        with pytest.raises(PointError) as refusal:
            read(*bad)
        assert refusal.value.point == pytest.approx(place, abs=0.03 * len(strain))


def test_an_extensometer_may_be_taken_off_past_necking():
    steel, strain, stress = made(2)
    strain[np.argmax(strain > strain[0] + 1.2 * steel.necking) :] = 0
    assert read(strain, stress).plastic_strain[-1] == pytest.approx(steel.necking, rel=0.1)


@pytest.mark.parametrize("share", [0.95, 1.05])
def test_two_tests_in_one_table_are_refused(share):
    _, strain, stress = made(3)
    with pytest.raises(PointError) as refusal:
        read(np.r_[strain, strain], np.r_[stress, share * stress])
    assert refusal.value.point > len(strain)


@pytest.mark.parametrize(
    ("strain", "stress", "point"),
    [
        (PLASTIC[3:], STRESS[3:], 0),  # plastic strain, and not total
        (PLASTIC, STRESS, 2),
        (100 * (PLASTIC + STRESS / MODULUS), STRESS, 2),  # in per cent
        ([0, 0.2, 0.5, 1.2], [0, 412, 455, 490], 1),
        (PLASTIC + STRESS / MODULUS, 145 * STRESS, 2),  # in psi
        ([0, 0.003, 0.0067, 0.015, 0.09], [0, 300, 450, 470, 540], 1),  # soft, or round
        ([0.002, 0.005, 0.02, 0.05, 0.09], [412, 455, 488, 425, 540], 2),  # a slip for 525
        ([0.002, 0.005, 0.02, 0.05, 0.09], [412, 455, 588, 525, 540], 2),
        ([0.002, 0.05, 0.02, 0.06, 0.09], [412, 455, 488, 525, 540], 2),  # a slip for 0.005
        ([0, 0.0005, 0.005, 0.09], [0, 103, 450, 540], 2),  # nothing near yield
        ([0, 0.002, 0.005, 0.02], [0, 412, 455, 490], 3),  # cut short
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused_at_its_point(strain, stress, point):
    with pytest.raises(PointError) as refusal:
        read(strain, stress)
    assert refusal.value.point == pytest.approx(point, abs=1)


@pytest.mark.parametrize("strain", [0.0042, 0.005])
@pytest.mark.parametrize("start", [[], [0], [0, 412]])
def test_a_typed_table_may_go_straight_to_the_certificate_s_yield_point(strain, start):
    curve = read([*np.divide(start, MODULUS), strain, 0.01, 0.09], [*start, 450, 490, 540])
    assert curve.yield_strength == pytest.approx(450, rel=0.03)


def test_two_points_on_a_steel_s_slope_show_the_slack():
    curve = read([0, 0.0036, 0.0036 + 245 / MODULUS, 0.02, 0.1], [0, 205, 450, 450, 540])
    assert curve.yield_strength == pytest.approx(450)


@pytest.mark.parametrize("step", [0.01, 0.02, 0.025, 0.05])
def test_a_table_on_a_grid_that_misses_yield_is_refused(step):
    strain = np.arange(0, 0.3, step)
    stress = np.where(strain > 0, 324 + 173 * np.sin(np.pi * strain / 0.4) ** 0.5, 0)
    with pytest.raises(PointError):
        read(strain, stress)


@pytest.mark.parametrize("end", [0.18, 0.32])
def test_a_certificates_elongation_is_not_taken_for_the_uniform_one(end):
    with pytest.raises(PointError, match="fracture"):
        read([0, 0.005, end], [0, 480, 570])
    assert read([0, 0.005, end, 0.4], [0, 480, 570, 500]).tensile_strength == 570
