"""Onuki's formulas for a softened HAZ, step by step, for a report."""

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.formula import is_below_elastic
from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.catalogue.shared.citations import ONUKI
from weldbench.catalogue.shared.steel_working import ramberg_osgood_constants
from weldbench.modelling.working import Working

_STRENGTH_RATIO = "Strength of the joint over that of the base metal"


def girth_weld(weld: GirthWeld, sheet: Working) -> None:
    """The working of the `girth-weld` model."""
    sheet.cite(f"{ONUKI}: eqs. 2.2 and 2.3 for the heat-affected zone (HAZ), and eqs. 3.1-3.18.")
    girth_weld_capacity(weld, sheet)
    _report(weld, sheet)


def girth_weld_capacity(weld: GirthWeld, sheet: Working) -> None:
    """The steps to the joint's strength `sigma_J` and its strain capacity `epsilon_J`."""
    sheet.input("D", "diameter")
    strength = _joint(weld, sheet)
    _hoop_stress(sheet)
    if _has_soft_haz(sheet):
        _girth_strength_ratio(sheet, strength)
    _failure_zone(sheet)
    sheet.step(
        "sigma_B",
        "Axial stress at which the base metal fails under this pressure",
        "MPa",
        f"(sigma_h + sqrt(4*{strength}**2 - 3*sigma_h**2)) / 2",
        "eq. 3.10",
    )
    sheet.step("sigma_J", "Strength of the joint", "MPa", "S_J * sigma_B", "eq. 3.13")
    sheet.step(
        "sigma_0",
        "Uniaxial stress with the same von Mises stress",
        "MPa",
        f"sqrt(sigma_J**2 - sigma_J*sigma_h + sigma_h**2) if S_J < 1 else {strength}",
        "eq. 3.9",
    )
    _base_metal_strain(weld, sheet, "sigma_0", "epsilon_0")
    sheet.step("alpha", "Hoop stress over axial stress", "", "sigma_h / sigma_J")
    words, strain = "Strain far from the weld at maximum load", "epsilon_0 / sqrt(1 + 3*alpha**2)"
    if sheet["alpha"] > 2:
        words += ". It is 0 if the end thrust alone breaks the joint"
        strain += " if sigma_J >= sigma_h / 2 else 0"
    sheet.step("epsilon_J", words, "", strain, "eq. 3.18")
    sheet.report("epsilon_J", "strain_capacity")
    sheet.report("sigma_J", "joint_strength")
    if is_below_elastic(weld, sheet["sigma_J"], sheet["epsilon_J"]):
        sheet.note(
            "That is less than the wall's elastic strain at this strength. Eq. 3.18 is for plastic "
            "flow, so the strain is not judged.",
            below_elastic_strain=True,
        )


def flat_bar(bar: FlatBar, sheet: Working) -> None:
    """The working of the `flat-bar` model."""
    sheet.cite(f"{ONUKI}: eqs. 2.2-2.16, with 3.5-3.7 for the steel's curve.")
    sheet.input("W", "width", "width of the specimen")
    strength = _joint(bar, sheet)
    if _has_soft_haz(sheet):
        _bar_strength_ratio(sheet)
    _failure_zone(sheet)
    sheet.step("sigma_J", "Strength of the joint", "MPa", f"S_J * {strength}")
    _base_metal_strain(bar, sheet, "sigma_J", "epsilon_J")
    sheet.report("epsilon_J", "strain_capacity")
    _report(bar, sheet)


def _report(joint: GirthWeld | FlatBar, sheet: Working) -> None:
    sheet.report("S_J", "strength_ratio")
    sheet.report("sigma_J", "joint_strength")
    if joint.heat_input is not None:
        sheet.report("H", "haz_width")
        sheet.report("X", "haz_width_ratio")
        sheet.report("S_HAZ", "haz_strength_ratio")


def _joint(joint: GirthWeld | FlatBar, sheet: Working) -> str:
    """The HAZ and the weld metal. Returns the symbol of the base metal's tensile strength."""
    sheet.input("t", "thickness")
    strength = "sigma_TC" if joint.measured_curve else "sigma_T"
    if curve := joint.measured_curve:
        words = "tensile strength of the base metal's curve"
        sheet.given(strength, words, "MPa", curve.tensile_strength, "curve_stress")
    else:
        sheet.input(strength, "tensile_strength", "tensile strength of the base metal")
    _haz_width(joint, sheet)
    for zone, symbol, metal in (("haz", "S_HAZ", "HAZ"), ("weld", "S_WM", "weld metal")):
        name, words = f"{zone}_strength_ratio", f"of the {metal} over that of the base metal"
        if curve := joint.zone_curves.get(zone):
            own, origin = symbol.replace("S_", "sigma_"), f"{zone}_curve_stress"
            sheet.given(
                own, f"tensile strength of the {metal}", "MPa", curve.tensile_strength, origin
            )
            sheet.step(symbol, f"Strength {words}", "", f"{own} / {strength}")
        elif zone == "haz" and name in sheet.defaults:
            sheet.step(symbol, f"Strength {words}", "", "0.905 - 0.175*X", "eq. 2.3")
        else:
            sheet.input(symbol, name, f"strength {words}")
        sheet.report(symbol, name)
    return strength


def _haz_width(joint: GirthWeld | FlatBar, sheet: Working) -> None:
    if "haz_width_ratio" in sheet.defaults:
        sheet.input("Q", "heat_input")
        sheet.input("c", "haz_width_coefficient", "coefficient of eq. 2.2, printed as 0.02")
        sheet.step("X", "Width of one HAZ over the thickness", "", "c * Q / t**2", "eq. 2.2")
        sheet.note(
            "The thesis prints c = 0.02, though its table 5.3 can be reproduced only with 0.024. "
            "A wider HAZ is weaker, in the formula and the FE alike."
        )
        sheet.report("X", "haz_width_ratio")
    else:
        sheet.input("X", "haz_width_ratio")
    if joint.heat_input is not None:
        sheet.step("H", "Width of one HAZ", "mm", "X * t")


def _hoop_stress(sheet: Working) -> None:
    if "pressure_factor" in sheet.defaults:
        sheet.input("P", "pressure")
        sheet.step("sigma_h", "Hoop stress", "MPa", "P * D / (2*t)", "eq. 3.8")
    else:
        sheet.input("sigma_Y", "yield_strength")
        sheet.input("I_P", "pressure_factor")
        sheet.step("sigma_h", "Hoop stress", "MPa", "I_P * sigma_Y", "eq. 3.8")


def _has_soft_haz(sheet: Working) -> bool:
    """If it has none, this also writes the strength ratio."""
    if sheet["S_HAZ"] < 1 and sheet["X"] > 0:
        return True
    words = f"{_STRENGTH_RATIO}. The HAZ has no width or is not soft, so it weakens nothing"
    sheet.step("S_J", words, "", "1")
    return False


def _failure_zone(sheet: Working) -> None:
    if sheet["S_J"] < 1:
        sheet.note("That is under 1, so the joint fails in the HAZ.", failure_zone="haz")
    else:
        sheet.note("That is 1, so the joint fails in the base metal.", failure_zone="base")


def _critical_width(
    sheet: Working, symbol: str, words: str, inverse: str, *, is_square: bool, number: str
) -> None:
    """`inverse` is the strength of the metal beside the HAZ, over the HAZ's."""
    scale, power, offset = (13.2, 1.3, 0.976) if is_square else (3.86, 0.8, 1)
    shortfall = f"({inverse} - {offset})"
    if sheet.parsed(shortfall).evaluate(sheet.values) <= 0:
        shortfall = f"max({shortfall}, 0)"
        words += ". It is infinite, since that metal is no stronger than the HAZ"
    sheet.step(symbol, words, "", f"(1 / ({scale} * {shortfall}))**(1/{power})", number)


def _girth_strength_ratio(sheet: Working, strength: str) -> None:
    sheet.input("m", "pressure_exponent", "power of the hoop stress in eq. 3.12, printed as 1")
    sheet.step(
        "k",
        "Factor on the width of the HAZ, which pressure raises",
        "",
        f"0.5 + 4.45 * (sigma_h / {strength})**m",
        "eq. 3.12",
    )
    if sheet["sigma_h"]:
        sheet.note(
            "The thesis prints m = 1, which matches its full-scale test and is the more cautious. "
            "Chapter 5 is nearly reproduced as printed, or with m near 1.5 and 0.024 in eq. 2.2."
        )
    for side, metal, inverse in (("BM", "base", "1 / S_HAZ"), ("WM", "weld", "S_WM / S_HAZ")):
        critical = f"X_R_{side}"
        words = f"Critical width ratio of a HAZ with {metal} metal on both sides"
        _critical_width(sheet, critical, words, inverse, is_square=False, number="eq. 3.3")
        width = f"X if X > 2*{critical} else k*X + {critical}"
        sheet.step(f"X_eq_{side}", "Equivalent width ratio of that HAZ", "", width, "eq. 3.12")
    words = "Equivalent width ratio of the real HAZ, which lies between the two metals"
    sheet.step("X_eq", words, "", "(X_eq_BM + X_eq_WM) / 2", "eq. 3.4")
    ratio = "S_HAZ * (1 + 1 / (3.86 * X_eq**0.8))"
    sheet.step("S_c", "Strength ratio of the constrained HAZ", "", ratio, "eq. 3.1")
    sheet.step("S_J", _STRENGTH_RATIO, "", "S_c if S_c < 1 else 1")


def _bar_strength_ratio(sheet: Working) -> None:
    for kind, bar, inverse, numbers in (
        ("sq", "a square bar with base metal", "1 / S_HAZ", ("2.9", "2.8")),
        ("WM", "a square bar with weld metal", "S_WM / S_HAZ", ("2.9", "2.8")),
        ("wide", "a wide plate with base metal", "1 / S_HAZ", ("2.12", "2.11")),
    ):
        critical, words = f"X_R_{kind}", f"Critical width ratio in {bar} on both sides of the HAZ"
        _critical_width(
            sheet, critical, words, inverse, is_square=kind != "wide", number=f"eq. {numbers[0]}"
        )
        width = f"X if X > 2*{critical} else 0.5*X + {critical}"
        sheet.step(f"X_eq_{kind}", "Its equivalent width ratio", "", width, f"eq. {numbers[1]}")
    words = "Equivalent width ratio in a square bar, between the two metals"
    sheet.step("X_eq_OM", words, "", "(X_eq_sq + X_eq_WM) / 2", "eq. 2.15")
    sheet.step(
        "S_sq",
        "Strength ratio of an evenly matched square bar. The power is printed as 1.8, but "
        "eq. 2.9 inverts 1.3",
        "",
        "S_HAZ * (0.976 + 1 / (13.2 * X_eq_sq**1.3))",
        "eq. 2.7",
    )
    sheet.step(
        "S_OM",
        "The same with this weld metal. The printed equation is corrected to the form of eq. 2.7",
        "",
        "S_HAZ * (0.976 + 1 / (13.2 * X_eq_OM**1.3))",
        "eq. 2.14",
    )
    wide = "S_HAZ * (1 + 1 / (3.86 * X_eq_wide**0.8))"
    sheet.step("S_wide", "Strength ratio of an evenly matched wide plate", "", wide, "eq. 2.10")
    even = "S_sq + (1 - 0.725**(W/t - 1)) * (S_wide - S_sq)"
    sheet.step(
        "S_EM", "Strength ratio of an evenly matched bar of this width", "", even, "eq. 2.13"
    )
    sheet.step("S_c", "The same with this weld metal", "", "S_EM * S_OM / S_sq", "eq. 2.16")
    sheet.step("S_J", _STRENGTH_RATIO, "", "S_c if S_c < 1 else 1")


def _base_metal_strain(
    joint: GirthWeld | FlatBar, sheet: Working, stress: str, strain: str
) -> None:
    """From the symbol of a nominal `stress` to that of the nominal `strain` at it."""
    words = "Nominal strain of the base metal at that nominal stress"
    if not joint.is_ramberg_osgood:
        curve = "the curve that was given, between its points"
        if not joint.measured_curve:
            curve = (
                "a curve of Swift's law that is fitted to the two strengths, and to "
                "uniform_elongation or plateau_strain. That fit is ours, and is not shown"
            )
        value = float(joint.nominal_strain(sheet[stress]))
        sheet.found(strain, f"{words}, read from {curve}", "", value)
        return
    ramberg_osgood_constants(sheet)
    sheet.input("E", "youngs_modulus")
    neck = "H_RO * (n_RO * (1 - sigma_T * exp(n_RO) / E))**n_RO"
    sheet.step("s_u", "True stress at which that curve necks", "MPa", neck)
    nominal = "{0} * exp(-({0}/E) - ({0}/H_RO)**(1/n_RO))"
    sheet.step("sigma_u", "Nominal stress there, the curve's peak", "MPa", nominal.format("s_u"))
    if sheet[stress] < sheet["sigma_u"]:
        sheet.root(
            "s",
            "The joint fails below that peak. The base metal's true stress is then the root, "
            "under the necking stress, of",
            "MPa",
            f"{nominal.format('s')} = {stress}",
            below=sheet["s_u"],
        )
    else:
        sheet.step(
            "s", "The joint reaches that peak, so the base metal's true stress is", "MPa", "s_u"
        )
    sheet.step("e", "Its true strain", "", "s/E + (s/H_RO)**(1/n_RO)", "eq. 3.5")
    sheet.step(strain, "Its nominal strain", "", "exp(e) - 1")
