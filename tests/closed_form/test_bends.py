"""Expected values are Suzuki's equations as printed, or geometry. The suite adds the beam FE."""

import numpy as np
import pytest

from weldbench import InputError
from weldbench.closed_form import bend_rotation, elbow, hinges
from weldbench.closed_form.lateral_flow import plastic_moment

EI, P, MB, MS = 2.58e14, 102.0, 2.43e9, 2.13e9
XI = np.linspace(0, 1, 11)


@pytest.mark.parametrize(
    ("process", "wall", "direction", "multiple"),
    [  # a mean radius of 100 and a mother wall of 10 give h = 0.4, and 0.005 for sy / (E h)
        ("induction", 8.5, "closing", 1.1526),
        ("mandrel", 10, "closing", 1.0406),
        ("induction", 8.5, "opening", 1.5842),
        ("mandrel", 10, "opening", 2.14495),
    ],
)
def test_each_regression_of_table_3(process, wall, direction, multiple):
    moment = elbow.max_moment(
        diameter=210,
        thickness=wall,
        bend_radius=400,
        yield_strength=400,
        youngs_modulus=2e5,
        process=process,
        direction=direction,
    )
    assert moment == pytest.approx(multiple * np.pi * (210**4 - 190**4) / (32 * 210) * 400)


def test_a_thin_opening_bend_comes_out_weaker_in_a_stronger_steel():
    """An exception to monotonicity, inside the range of table 2."""
    weak, strong = elbow.max_moment(
        diameter=600,
        thickness=10,
        bend_radius=900,
        yield_strength=np.array([360.0, 450]),
        youngs_modulus=206000,
        process="mandrel",
        direction="opening",
    )
    assert strong < weak


def test_eq_2_is_four_over_pi_of_eq_1():
    assert plastic_moment(610, 12, 400) == pytest.approx(
        4 / np.pi * elbow.yield_moment(610, 12, 400)
    )


@pytest.mark.parametrize("hinged", [False, True])
def test_table_1(hinged):
    a, length = 0.5, 10200 if hinged else 8000
    x, y = XI * a * length, (a + XI) * length
    if hinged:
        left = P * x**2 / 2 - MS
        right = -a * P / 2 * (y**2 - 2 * (a + 1) * length * y + (a**2 + a) * length**2) - MS
    else:
        left = P / 6 * (3 * x**2 - (a**2 + 2 * a) * length**2)
        right = (
            -a * P / 6 * (3 * y**2 - 6 * (a + 1) * length * y + (3 * a**2 + 4 * a + 2) * length**2)
        )
    assert hinges.subsidence_moment(np.r_[x, y], length, a, P, MS) == pytest.approx(
        np.r_[left, right]
    )


def test_a_load_past_collapse_is_an_error():
    with pytest.raises(InputError, match="past collapse"):
        hinges.subsidence_moment(0.0, 12000, 0.5, P, MS)


def test_eqs_16_17_and_20():
    span = hinges.sheared_span(XI, 300, EI, P)
    length = span.length
    deflection = P * length**4 / (48 * EI) * (2 * XI**4 - 3 * XI**3 + XI) + 75 * (
        -(XI**3) + 3 * XI + 2
    )
    moment = P * length**2 / 8 * (-4 * XI**2 + 3 * XI) + 450 * EI / length**2 * XI
    assert span.deflection == pytest.approx(deflection)
    assert span.moment == pytest.approx(moment, abs=1)
    assert span.moment.max() == pytest.approx(3**0.5 / 4 * np.sqrt(EI * P * 300))


def test_the_upper_row_of_table_4_and_eq_24():
    span = hinges.anchored_span(XI, 50, MB, EI, P)
    shape = P * span.length**4 / (24 * EI) * (XI**4 - 2 * XI**3 + XI**2)
    assert span.deflection == pytest.approx(shape + 50 * (2 * XI**3 - 3 * XI**2 + 1), abs=1e-9)
    moments = hinges.anchored_span(np.array([1 / 3, 1]), 50, MB, EI, P).moment
    assert moments == pytest.approx(np.sqrt(2 * EI * P * 50) * np.array([1 / 3, -1]))


def test_the_slope_of_an_anchored_span_is_that_of_its_deflection():
    # With unit rigidity and bearing, a displacement of 1/72 gives a clamped span of unit length.
    span = hinges.anchored_span(XI, 1 / 72, 1.0, 1.0, 1.0)
    derivative = (4 * XI**3 - 6 * XI**2 + 2 * XI) / 24 + (6 * XI**2 - 6 * XI) / 72
    assert span.slope == pytest.approx(derivative)


def test_the_lower_row_of_table_4_with_its_misprint_mended():
    span = hinges.anchored_span(XI, 300, MB, EI, P)
    length = span.length
    moment = P * length**2 / 16 * (-8 * XI**2 + 10 * XI - 2) + 900 * EI / length**2 * (1 - XI)
    assert span.moment == pytest.approx(moment + MB * (0.5 - 1.5 * XI), abs=1)
    assert span.deflection[[0, -1]] == pytest.approx([300, 0], abs=1e-9)
    assert P * length**2 / 8 == pytest.approx(900 * EI / length**2 + MB / 2)  # eq. 27


def test_the_second_hinge_is_where_the_span_reaches_its_plastic_moment():
    displacement, length = hinges.second_hinge(MB, MS, EI, P)
    place = 1 - hinges.hinge_spacing(MB, MS, P) / length
    span = hinges.anchored_span(place + np.array([-0.01, 0, 0.01]), displacement, MB, EI, P)
    assert (span.length, span.moment[1], span.moment.argmax()) == pytest.approx((length, MS, 1))


@pytest.mark.parametrize("direction", [0, 22.5, 100, 180, 225])
def test_three_hinges_follow_from_moving_the_outer_two(direction):
    alpha, beta = np.radians([50, direction])
    legs = np.array([[np.sin(alpha), -np.cos(alpha)], [-np.sin(alpha), -np.cos(alpha)]])
    flow = 1500 * np.array([np.sin(beta), -np.cos(beta)])
    a, b = (9000 * leg + flow - (flow @ leg) * leg for leg in legs)
    opening = np.degrees(np.arccos(1 - (a - b) @ (a - b) / (2 * 9000**2)))
    found = bend_rotation.three_hinge_rotation(1500, 50, direction, 9000)
    assert (found.rotation, found.at_limit) == pytest.approx((abs(opening - 100), 0))
    assert abs(found.tilt) == pytest.approx(abs(np.degrees(np.arctan2(*(a - b)[::-1]))), abs=1e-9)


@pytest.mark.parametrize(("direction", "limit"), [(0, 100), (180, 80)])
def test_a_bend_stops_when_it_is_shut_or_straight(direction, limit):
    found = bend_rotation.three_hinge_rotation(1e5, 50, direction, 9000)
    assert (found.rotation, found.at_limit) == pytest.approx((limit, 1))
    assert bend_rotation.one_hinge_rotation(1e7, 50, MB, EI, P) == 80
    assert hinges.two_hinge_rotation(1e5, 9000) == 90


def test_eq_39_solves_eq_27():
    length = 3 * 1500 / np.radians(bend_rotation.one_hinge_rotation(3000, 45, MB, EI, P))
    assert P * length**2 / 8 == pytest.approx(3 * EI * 1500 / length**2 + MB / 2)
