"""Each formula at a point with no zeros, ones or symmetry, to round-off.

The expected values are the sources' equations as printed, with the slips of docs/errata.md mended,
and use nothing from the package. A printed table has too few figures to show a slip of 1 %.
"""

from math import asin, atan, cos, degrees, e, exp, log, pi, radians, sin, sqrt, tan

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from weldbench.closed_form import (
    axial_flow,
    bend_rotation,
    elbow,
    fatigue_strength,
    girth_weld,
    heat_affected_zone,
    hinges,
    lap_joint,
    lateral_flow,
    liquefaction,
    soft_joint,
    stress_intensity,
    wrinkling,
)
from weldbench.core.pipe_section import hoop_stress

D, T, SY, ST, E, E2 = 508.3, 11.7, 431.0, 537.0, 203000.0, 1730.0
EI, P, MB, MS = 1.17e14, 137.0, 1.63e9, 1.21e9


def tight(expected):
    return pytest.approx(expected, rel=1e-10, abs=0)


# Onuki 2025, chapters 2, 3 and 5.


def test_the_haz_by_eqs_2_1_to_2_3():
    width = (
        (1 / (700 - 20) - 1 / (1500 - 20)) * 1870 * 0.7 / (0.88 * 7.85e-3 * T) / sqrt(2 * pi * e)
    )
    assert heat_affected_zone.haz_width(1870, T) == tight(width)
    assert heat_affected_zone.haz_width_ratio(1870, T) == tight(0.02 * 1870 / (T * T))
    assert heat_affected_zone.haz_strength_ratio(0.37) == tight(-0.175 * 0.37 + 0.905)


def square_bar(x, haz, weld):
    """Eqs. 2.7-2.9, 2.14 and 2.15."""
    widths = []
    for ratio in (haz, haz / weld):
        x_r = (1 / (13.2 * (1 / ratio - 0.976))) ** (1 / 1.3)
        widths.append(x if x > 2 * x_r else 0.5 * x + x_r)
    return haz * (1 / 13.2 / np.mean(widths) ** 1.3 + 0.976)


def wide_plate(x, haz, weld, slope=0.5):
    """Eqs. 2.10-2.12, which are 3.1-3.3, with 3.4 and 3.12."""
    widths = []
    for ratio in (haz, haz / weld):
        x_r = (1 / (3.86 * (1 / ratio - 1.0))) ** (1 / 0.8)
        widths.append(x if x > 2 * x_r else slope * x + x_r)
    return haz * (1 / 3.86 / np.mean(widths) ** 0.8 + 1.0)


# For the square bar, neither, one and both of the two virtual joints are on the upper branch.
@pytest.mark.parametrize("x", [0.31, 0.63, 0.94])
def test_a_flat_bar_by_eqs_2_7_to_2_16(x):
    square, wide = square_bar(x, 0.81, 1), wide_plate(x, 0.81, 1)
    even = (1 - 0.725 ** (2.7 - 1)) * (wide - square) + square
    expected = even * square_bar(x, 0.81, 1.13) / square
    assert expected < 1
    assert soft_joint.flat_bar_strength(x, 0.81, 1.13, 2.7) == tight(expected)


@pytest.mark.parametrize(
    ("width", "slope", "expected"),
    [(0.73, {}, 0.735), (0.74, {"slope": 1.9}, 1.9 * 0.74 + 0.37), (0.75, {"slope": 1.9}, 0.75)],
)
def test_the_lower_branch_of_eq_3_12_reaches_to_twice_the_critical_width(width, slope, expected):
    assert soft_joint.equivalent_width(width, 0.37, **slope) == tight(expected)


@pytest.mark.parametrize("haz", [1.0, 1.07])
def test_a_haz_that_is_not_soft_has_no_critical_width(haz):
    assert soft_joint.critical_width(soft_joint.WIDE, haz) == np.inf


@pytest.mark.parametrize(
    ("ratio", "haz", "width", "expected"),
    [
        (0.93, 0.99, 0.01, 0.93),
        (1.07, 0.81, 0.31, 1),
        (0.93, 1.0, 0.31, 1),
        (0.93, 1.07, 0.31, 1),
        (0.93, 0.81, 0.0, 1),
    ],
)
def test_a_joint_is_no_stronger_than_its_base_metal(ratio, haz, width, expected):
    assert soft_joint.capped(ratio, haz, width) == expected


def weld(width, haz, hoop, **options):
    return girth_weld.girth_weld(
        yield_strength=SY,
        tensile_strength=ST,
        youngs_modulus=E,
        haz_width_ratio=width,
        haz_strength_ratio=haz,
        weld_strength_ratio=1.13,
        hoop_stress=hoop,
        **options,
    )


def nominal_strain(nominal_stress):
    """On the rising part of the true curve of eqs. 3.5-3.7."""
    r = SY / ST
    n = (1 + 1.3495 * r - 5.3117 * r**2 + 2.9643 * r**3) / (1.1249 + 11.0097 * r - 11.7464 * r**2)
    h = ST * exp(n) / n**n

    def strain(s):
        return s / E + (s / h) ** (1 / n)

    return exp(strain(brentq(lambda s: s / exp(strain(s)) - nominal_stress, 0, ST * exp(n)))) - 1


@pytest.mark.parametrize(("power", "options"), [(1, {}), (1.45, {"pressure_exponent": 1.45})])
def test_a_girth_weld_by_eqs_3_1_to_3_18(power, options):
    hoop = 9.7 * D / 2 / T
    ratio = wide_plate(0.43, 0.81, 1.13, 0.5 + 4.45 * (hoop / ST) ** power)
    axial = ratio * (hoop + sqrt(hoop**2 - 4 * (hoop**2 - ST**2))) / 2
    uniaxial = sqrt(((axial - hoop) ** 2 + hoop**2 + axial**2) / 2)
    strain = nominal_strain(uniaxial) / sqrt(1 + 3 * (hoop / axial) ** 2)
    assert hoop_stress(9.7, D, T) == tight(hoop)
    assert weld(0.43, 0.81, hoop, **options) == pytest.approx((ratio, axial, strain), rel=1e-7)


def test_a_weld_that_fails_in_the_base_metal_is_read_at_exactly_the_tensile_strength():
    """The curve is flat there, so round-off in the stress would show in the strain."""
    asked = []
    weld(0.03, 0.97, np.linspace(3, 310, 40), nominal_strain=lambda x: asked.extend(x) or x)
    assert asked == [ST] * 40


@pytest.mark.parametrize(("haz", "holds"), [(0.378, False), (0.38, True)])
def test_a_joint_has_a_strain_capacity_only_if_it_carries_the_end_thrust(haz, holds):
    # An endless HAZ has its own share of eq. 3.10's 594.2 MPa, against a thrust of 225.3 MPa.
    assert (weld(1e9, haz, 450.6).strain_capacity > 0) == holds


def test_eq_5_1_and_its_thinnest_wall():
    assert liquefaction.screening_overmatch(0.57) == tight(1.9 * 0.57**2.7 + 1.0)
    assert liquefaction.SCREENING_THICKNESS == 11.9


@pytest.mark.parametrize(
    ("demand", "expected"),
    [(0.9, 1), (1.0, 1), (1.7, 1.7**0.5), (8.7, 8.7**0.5), (9.0, 3), (9.1, np.inf)],
)
def test_the_required_overmatch_errs_upwards_by_under_a_millionth(demand, expected):
    found = liquefaction.required_overmatch(lambda ratio: ratio**2, demand)
    assert expected <= found <= expected + (1e-6 if demand > 1 else 0)


# Onuki 2025, chapter 4.


@pytest.mark.parametrize("factors", [None, (1.3, 0.7)])
def test_lateral_flow_by_eqs_4_1_to_4_41(factors):
    on_force, on_curvature = factors or (1, 1)
    f, q = 0.017 * pi * D, 0.37 * D  # 4.1, 4.2
    m_p = SY * (D**4 - (D - 2 * T) ** 4) / (8 * D)  # 4.3
    delta_n = 0.43 / (0.43 + 1) * 2300  # 4.8
    half_span = sqrt(8 * m_p / q) / 2  # 4.19
    kappa_p = on_curvature * (delta_n / half_span) / half_span  # 4.20, 4.21
    stretch = half_span / 2 * (delta_n / half_span) ** 2  # 4.31
    f_a = on_force * sqrt(2 * E * pi / 4 * (D**2 - (D - 2 * T) ** 2) * f * stretch)  # 4.28
    kappa = 2 / (1 / kappa_p + 1 / (q / f_a))  # 4.35, 4.36
    r_m = (D - T) / 2
    phi_n = f_a / (2 * pi * E2 * kappa * r_m**2 * T + 4 * SY * r_m * T)  # 4.38 at a small angle
    strain = kappa * (r_m + T / 2) * (1 + sin(phi_n))  # 4.40, 4.41
    found = lateral_flow.lateral_flow(
        diameter=D,
        thickness=T,
        yield_strength=SY,
        hardening_modulus=E2,
        youngs_modulus=E,
        ground_displacement=2300,
        axial_soil_strength=0.017,
        lateral_soil_strength=0.37,
        bearing_ratio=0.43,
        **({"factors": factors} if factors else {}),
    )
    assert found == tight((delta_n, f_a, kappa, phi_n, strain))


BAR = {"area": 18300, "yield_strength": SY, "hardening_modulus": E2, "youngs_modulus": E}


@pytest.mark.parametrize("stress", [317.0, SY + 0.4, 493.0])
def test_the_friction_over_half_the_zone_strains_a_bilinear_bar(stress):
    strain = axial_flow.friction_limited_strain(
        **BAR, friction=27.3, zone_width=2 * stress * 18300 / 27.3
    )
    assert min(E * strain, SY + E2 * (strain - SY / E)) == tight(stress)


def test_a_zone_that_just_yields_the_pipe_is_on_the_appendixs_elastic_branch():
    zone = {"friction": 32.0, "zone_width": SY * 18300 / 16, "ground_displacement": 2300}
    assert axial_flow.axial_flow_strain(**BAR, **zone) == tight(SY / E)


@pytest.mark.parametrize(
    ("slenderness", "expected"), [(43.7, 0.5 / 43.7 - 0.0025), (137.0, 0.2 / 137)]
)
def test_gresnigts_two_branches(slenderness, expected):
    assert wrinkling.wrinkling_strain(D, D / slenderness) == tight(expected)


# Suzuki et al. 2002. test_bends.py has its tables.


def test_a_refitted_line_replaces_table_3():
    wall = T / 0.85
    h = wall * 1370 / ((D - wall) / 2) ** 2  # 12
    m_y = pi * (D**4 - (D - 2 * wall) ** 4) / (32 * D) * SY  # 1
    bend = {"diameter": D, "thickness": T, "bend_radius": 1370, "process": "induction"}
    found = elbow.max_moment(
        **bend, yield_strength=SY, youngs_modulus=E, direction="opening", line=(-53.0, 1.7)
    )
    assert found == tight(m_y * (-53 / h * SY / E + 1.7))


def test_subsidence_loads_by_eqs_7_and_11():
    first, collapse = hinges.subsidence_loads(7300, 0.37, MS)
    assert first / 0.37 * 7300**2 / 6 * (0.37**2 + 2 * 0.37) == tight(MS)
    assert collapse == tight(4 * MS / 7300**2 / (0.37 + 1))


def test_mid_span_reaches_the_plastic_moment_at_collapse():
    bearing = 4 * MS / 7300**2 / 1.37 / 0.37
    assert hinges.subsidence_moment(1.37 * 7300, 7300, 0.37, bearing, MS) == tight(MS)


def test_a_step_hinges_where_eq_20_reaches_the_plastic_moment():
    step, length = hinges.sheared_hinge(MS, EI, P)
    assert sqrt(3) / 4 * sqrt(EI * P * step) == tight(MS)
    assert length == tight(2 * sqrt(2) * sqrt(MS / P))  # 21


def test_the_hinges_of_an_anchored_leg_by_eqs_25_to_32():
    root = sqrt(MB + MS) + sqrt(MS)
    second = (-(MB**2) + 4 * MS * root**2) / (6 * EI * P), sqrt(2) * root / sqrt(P)
    first = MB**2 / (EI * P) / 2
    assert hinges.first_hinge_displacement(MB, EI, P) == tight(first)
    assert hinges.hinged_length(first, MB, EI, P) == tight(sqrt(6) * sqrt(MB / P))
    assert hinges.second_hinge(MB, MS, EI, P) == tight(second)
    assert hinges.hinge_spacing(MB, MS, P) == tight(sqrt(2) * sqrt(MB + MS) / sqrt(P))


@pytest.mark.parametrize(
    ("displacement", "expected"),
    [(1730, degrees(asin(1730 / 6100))), (-1730, -degrees(asin(1730 / 6100))), (-9000, -90)],
)
def test_eq_32_either_way(displacement, expected):
    assert hinges.two_hinge_rotation(displacement, 6100) == tight(expected)


def three_hinges(delta, alpha, beta, spacing):
    """Eqs. 33-37."""
    alpha, beta = radians(alpha), radians(beta)
    a, b = delta * sin(alpha + beta), delta * sin(alpha - beta)
    rise, run = (a - b) * sin(alpha), 2 * spacing * sin(alpha) - (a + b) * cos(alpha)
    half = asin(sqrt(rise**2 + run**2) / (2 * spacing))
    return degrees(abs(2 * half - 2 * alpha)), degrees(atan(rise / run))


@pytest.mark.parametrize("beta", [23.0, 152.0, 301.0])
def test_three_hinges_by_eqs_33_to_37(beta):
    found = bend_rotation.three_hinge_rotation(1730, 56, beta, 6100)
    assert found == tight((*three_hinges(1730, 56, beta, 6100), 0))


def test_under_an_oblique_flow_a_bend_stays_as_it_was_when_its_outer_hinges_drew_level():
    level = 6100 / cos(radians(23)) / cos(radians(56))  # where eq. 35's denominator vanishes
    before, after = (
        bend_rotation.three_hinge_rotation(x * level, 56, 23, 6100) for x in (1 - 1e-9, 1.3)
    )
    assert after[:2] == pytest.approx(three_hinges(level * (1 - 1e-9), 56, 23, 6100))
    assert (before.at_limit, after.at_limit) == (0, 1)


@pytest.mark.parametrize(("share", "at_limit"), [(0.999, 0), (1.001, 1)])
def test_an_opening_bend_is_at_its_limit_once_it_is_straight(share, at_limit):
    straight = 6100 * (1 - sin(radians(56))) / (sin(radians(56)) * cos(radians(56)))  # A'B' = 2 L1
    assert bend_rotation.three_hinge_rotation(share * straight, 56, 180, 6100).at_limit == at_limit


def test_one_hinge_by_eqs_38_and_39():
    spread = 1730 * sin(radians(56)) * cos(radians(56))
    length = sqrt(2) * sqrt(MB / P + sqrt((MB / P) ** 2 + 6 * EI * spread / P))
    found = bend_rotation.one_hinge_rotation(1730, 56, MB, EI, P)
    assert found == tight(degrees(3 * spread / length))


# Hayashi 2008.


def test_hayashis_eqs_1_and_2():
    assert fatigue_strength.npc_strength(155, 2.37) * 2.37 == tight(155)
    assert fatigue_strength.mixed_mode(7.3, -2.9, 4.1) ** 2 == tight(7.3**2 + 2.9**2 + 4.1**2 / 0.7)


@pytest.mark.parametrize(("m", "options"), [(3, {}), (4.7, {"slope": 4.7})])
def test_an_s_n_line_keeps_the_product_of_eq_3(m, options):
    product = 83.0**m * 2e6
    assert fatigue_strength.stress_range_at(3.7e5, 83.0, **options) ** m * 3.7e5 == tight(product)
    assert 131.0**m * fatigue_strength.cycles_at(131.0, 83.0, **options) == tight(product)


def test_the_strength_ratio_by_eqs_4_and_5():
    found = fatigue_strength.strength_ratio(131, 3.7e5, 83, 9.1e5)
    assert found == tight(131 / ((9.1e5 / 3.7e5) ** (1 / 3) * 83))


def test_round_off_does_not_cost_a_class():
    assert fatigue_strength.fatigue_class(np.nextafter(80.0, 0)) == "E"


def test_the_hot_spot_has_the_weights_of_a_straight_line_to_two_decimals():
    near, far = round(1.0 / 0.6, 2), round(-0.4 / 0.6, 2)
    assert fatigue_strength.hot_spot_stress(137, 113) == tight(near * 137 + far * 113)


# The tank report.

FITS = {
    "full": (
        lap_joint.FULL_THROAT,
        lambda c: 1.943 + 10.590 * c - 8.693 * c**2 + 3.255 * c**3 - 0.489 * c**4,
        lambda delta: 1.203 * delta / (1 + 30.299 / delta**2),
    ),
    "half": (
        lap_joint.HALF_THROAT,
        lambda c: 3.091 + 12.521 * c - 23.397 * c**2 + 15.295 * c**3 - 3.696 * c**4,
        lambda delta: 1.244 * delta / (1 + 42.967 / delta**2),
    ),
}


@pytest.mark.parametrize(("fit", "m", "f"), FITS.values(), ids=FITS)
def test_j_and_life_by_eqs_3_3_1_to_3_3_4(fit, m, f):
    def cycles(start, end, coefficient, exponent):
        return quad(lambda c: 1 / (coefficient * (m(c) * f(7.3)) ** exponent), start, end)[0]

    root = brentq(m, 1, 4)
    assert lap_joint.vanishing_depth(fit) == tight(root)
    assert lap_joint.j_range(fit, 0.83, 7.3) == tight(m(0.83) * f(7.3))
    assert lap_joint.life(fit, 0.37, 1.43, 7.3) == tight(cycles(0.37, 1.43, 1.014e-5, 1.75))
    assert lap_joint.life(fit, 0.37, 1.43, 7.3, 3e-6, 2.3) == tight(cycles(0.37, 1.43, 3e-6, 2.3))
    start, end = fit.deepest - 1e-4, fit.deepest + 2e-4
    share = cycles(fit.deepest, end, 1, 2.3) / cycles(start, end, 1, 2.3)
    assert lap_joint.extrapolated_share(fit, start, end, 2.3) == pytest.approx(share)
    assert lap_joint.extrapolated_share(fit, end, end + 0.1) == tight(1)


def test_the_growth_law_and_the_ranges_that_the_report_solved():
    assert log(lap_joint.growth_rate(73.0)) == tight(log(1.014e-5) + 1.75 * log(73))
    ranges = [(fit.deepest, *fit.settlements) for fit, _, _ in FITS.values()]
    assert ranges == [(2.5, 2.85, 32.56), (1.59, 2.85, 36.71)]  # tables 3.2.2, 3.2.3 and 3.4.x


def test_the_half_throats_extrapolated_share_is_that_of_table_3_5_2():
    share = lap_joint.extrapolated_share(lap_joint.HALF_THROAT, 0.27, 0.8 * 3 / 2**0.5)
    assert share == pytest.approx(93029 / 323126, rel=1e-3)  # the lives from 1.59 and 0.27 mm


# The handbooks are not among our sources, so the coefficients below are regression pins. Other
# fits in test_fatigue.py, and the FE in the built-in suite, confirm them to about 1 %.


def test_regression_pin_of_tadas_strips():
    x, plain = pi * 3.7 / (2 * 11.3), 83 * sqrt(pi * 3.7)
    tension = sqrt(tan(x) / x) * (0.752 + 2.02 * 3.7 / 11.3 + 0.37 * (1 - sin(x)) ** 3) / cos(x)
    bending = sqrt(tan(x) / x) * (0.923 + 0.199 * (1 - sin(x)) ** 4) / cos(x)
    double = sqrt(tan(x) / x) * (1 + 0.122 * cos(x) ** 4)
    assert stress_intensity.surface_crack(83, 3.7) == tight(1.12152 * plain)
    assert stress_intensity.edge_crack_tension(83, 3.7, 11.3) == tight(tension * plain)
    assert stress_intensity.edge_crack_bending(83, 3.7, 11.3) == tight(bending * plain)
    assert stress_intensity.double_edge_crack(83, 3.7, 22.6) == tight(double * plain)


def test_regression_pin_of_frank_and_fishers_root():
    h, w = 7.9 / 11.3, 7.9 + 11.3 / 2
    a1 = 0.528 + 3.287 * h - 4.361 * h**2 + 3.696 * h**3 - 1.875 * h**4 + 0.415 * h**5
    a2 = 0.218 + 2.717 * h - 10.171 * h**2 + 13.122 * h**3 - 7.755 * h**4 + 1.783 * h**5
    k = 83 * (a1 + a2 * 4.3 / w) * sqrt(pi * 4.3 / cos(pi * 4.3 / (2 * w))) / (1 + 2 * h)
    assert stress_intensity.cruciform_root(83, 4.3, 7.9, 11.3) == tight(k)
