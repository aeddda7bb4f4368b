"""Hayashi's non-propagating crack method, step by step, for a report."""

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.shared import citations
from weldbench.modelling.working import Working
from weldbench.sections import rating
from weldbench.sections.parts import K_UNIT

_K = "MPa·√mm"


def cruciform(joint: Cruciform, sheet: Working) -> None:
    """The working of the `cruciform` model, at any site."""
    sheet.cite(f"{citations.HAYASHI}: eq. 1.", citations.TADA)
    sheet.input("sigma", "nominal_stress", "nominal stress at the loaded plate's surface")
    sheet.input("t", "thickness", "thickness of the loaded plate")
    sheet.input("a", "crack_length")
    _reference_crack(sheet)
    own, reference = _site_k(joint, sheet, ""), "K_p"
    _plain_k(joint, sheet, "")
    sheet.report(own, "k1", "k_equivalent")
    sheet.step("r", "The joint's K over the plain plate's", "", f"{own} / K_p")
    sheet.report("r", "k_ratio", "k1_ratio")
    if joint.crack_site == "plain":
        sheet.note("The plain plate's crack does not slide, so k2 is 0.", k2=0.0)
    if joint.crack_length != joint.reference_crack_length:
        sheet.note("The reference plate's crack has another length, so its K follows.")
        reference = _plain_k(joint, sheet, "_0")
    if joint.crack_length < joint.reference_crack_length:
        sheet.note("The strength is for a crack no shorter than the reference's.")
        own = _site_k(joint, sheet, "_0")
    _strength(sheet, f"{reference} / {own}")


def own_k(section: CrackedSection, sheet: Working) -> None:
    """The working of the `cracked-section` model, from the user's stress intensities."""
    sheet.cite(f"{citations.HAYASHI}: eqs. 1 and 2.")
    sheet.input("K_1", "k1")
    for symbol, name in (("K_2", "k2"), ("K_3", "k3")):
        if getattr(section, name) is None:
            sheet.given(symbol, section.specs()[name].description, K_UNIT, 0.0, f"{name} (none)")
        else:
            sheet.input(symbol, name)
    sheet.input("nu", "poisson_ratio")
    if "reference_k" in sheet.defaults:
        sheet.input("sigma", "nominal_stress", "nominal stress")
        _reference_crack(sheet)
        words = "K of the reference, which is an edge crack in a half plane"
        sheet.step("K_0", words, _K, "1.12152 * sigma * sqrt(pi * a_0)")
        sheet.report("K_0", "reference_k")
    else:
        sheet.input("K_0", "reference_k", "stress intensity of the reference")
    text = "sqrt(K_1**2 + K_2**2 + K_3**2 / (1 - nu))"
    sheet.step("K", "The three modes together", _K, text, "eq. 2")
    sheet.step("r", "That over the reference's", "", "K / K_0")
    sheet.step("r_1", "The opening mode alone over the reference's", "", "K_1 / K_0")
    sheet.note("k2 is reported without its sign.", k2=abs(sheet["K_2"]))
    for symbol, name in (
        ("K_1", "k1"),
        ("K", "k_equivalent"),
        ("r", "k_ratio"),
        ("r_1", "k1_ratio"),
    ):
        sheet.report(symbol, name)
    _strength(sheet, "K_0 / K")


def _reference_crack(sheet: Working) -> None:
    sheet.input("a_0", "reference_crack_length", "length of the crack in the reference plate")


def _strength(sheet: Working, inverse_ratio: str) -> None:
    sheet.input("sigma_ff", "reference_strength")
    words = "Stress range at 2 million cycles"
    sheet.step("sigma_f", words, "MPa", f"sigma_ff * {inverse_ratio}", "Hayashi, eq. 1")
    sheet.report("sigma_f", "fatigue_strength")
    classes = rating.classes(sheet["sigma_f"])
    jssc, iiw = classes.values()
    sheet.note(f"Rounded down, its JSSC class is {jssc}, and its IIW class is {iiw}.", **classes)


def _site_k(joint: Cruciform, sheet: Working, suffix: str) -> str:
    """The steps to K at the joint's site, and its symbol. `suffix` is that of the crack length."""
    if joint.crack_site == "root":
        return _root_k(sheet, suffix)
    plain = _plain_k(joint, sheet, suffix)
    if joint.crack_site == "plain":
        return plain
    _toe_factor(joint, sheet, suffix)
    sheet.step(f"K{suffix}", "Stress intensity at the toe", _K, f"M_k{suffix} * {plain}")
    return f"K{suffix}"


def _plain_k(joint: Cruciform, sheet: Working, suffix: str) -> str:
    x, symbol = f"x{suffix}", f"K_p{suffix}"
    if joint.load == "tension":
        angle, cracks = f"pi * a{suffix} / t", "two opposite edge cracks, in tension"
        text = f"sigma * sqrt(t * tan({x})) * (1 + 0.122 * cos({x})**4)"
    else:
        angle, cracks = f"pi * a{suffix} / (2*t)", "one edge crack, in bending"
        text = f"sigma * sqrt(2*t * tan({x})) * (0.923 + 0.199 * (1 - sin({x}))**4) / cos({x})"
    sheet.step(x, "The crack's depth in a plain plate, as an angle", "rad", angle)
    sheet.step(symbol, f"Stress intensity K of a plain plate with {cracks}", _K, text, "Tada")
    return symbol


def _root_k(sheet: Working, suffix: str) -> str:
    sheet.cite(citations.FRANK_AND_FISHER)
    sheet.input("H", "leg_across")
    sheet.input("b", "root_half_length")
    sheet.step("h", "Leg over thickness", "", "H / t")
    source = "Frank and Fisher"
    first = "0.528 + 3.287*h - 4.361*h**2 + 3.696*h**3 - 1.875*h**4 + 0.415*h**5"
    second = "0.218 + 2.717*h - 10.171*h**2 + 13.122*h**3 - 7.755*h**4 + 1.783*h**5"
    sheet.step("A_1", "First coefficient of the fit", "", first, source)
    sheet.step("A_2", "Second coefficient of the fit", "", second, source)
    tip, reach = f"c{suffix}", f"rho{suffix}"
    sheet.step(tip, "Distance of the crack's tip from the mid-plane", "mm", f"b + a{suffix}")
    sheet.step(reach, "That over the distance of the weld's toe", "", f"{tip} / (H + t/2)")
    text = f"sigma * (A_1 + A_2*{reach}) / (1 + 2*h) * sqrt(pi*{tip} / cos(pi*{reach} / 2))"
    sheet.step(f"K{suffix}", "Stress intensity at the root", _K, text, source)
    return f"K{suffix}"


def _toe_factor(joint: Cruciform, sheet: Working, suffix: str) -> None:
    sheet.cite(citations.MADDOX)
    sheet.input("t_c", "cross_thickness", "thickness of the cross plate")
    sheet.input("H", "leg_along")
    depth, words = f"d{suffix}", "Length from toe to toe, over the thickness"
    sheet.step(depth, "Depth of the crack over the thickness", "", f"a{suffix} / t")
    if joint.load == "bending":
        sheet.step("L", f"{words}, and at most 1", "", "min((t_c + 2*H) / t, 1)")
        fit = "0.45*L**0.21 * {0}**-0.31 if {0} <= 0.03*L**0.55 else 0.68 * {0}**(-0.19*L**0.21)"
    else:
        sheet.step("L", words, "", "(t_c + 2*H) / t")
        fit = (
            "0.51*L**0.27 * {0}**-0.31 if L <= 2 and {0} <= 0.05*L**0.55 "
            "else 0.83 * {0}**(-0.15*L**0.46) if L <= 2 "
            "else 0.615 * {0}**-0.31 if {0} <= 0.073 else 0.83 * {0}**-0.2"
        )
    sheet.step(f"M{suffix}", "Fit for the toe's effect on K", "", fit.format(depth), "Maddox")
    sheet.step(f"M_k{suffix}", "The toe's factor, which is at least 1", "", f"max(M{suffix}, 1)")
