"""The tank report's fits for a lap joint, step by step, for a report."""

from weldbench.catalogue.lap_joint.inputs import LapJoint, LapJointLife
from weldbench.catalogue.shared.citations import TANK_REPORT
from weldbench.closed_form.lap_joint import Fit
from weldbench.modelling.working import Working

_DEPTH_FUNCTION = "J per mm of settlement, by the fit for this throat, in which lengths are in mm"


def j_integral(fit: Fit, joint: LapJoint, sheet: Working) -> None:
    """The working of the `lap-joint` model."""
    sheet.cite(f"{TANK_REPORT}: eqs. 3.3.1-3.3.3.")
    sheet.input("c", "crack_depth", "depth of the crack, from the root along the throat")
    if joint.load_travel is None:
        sheet.input("delta", "settlement")
    else:
        assert joint.settlement is not None
        sheet.given("delta", "settlement", "mm", joint.settlement, "the FE, at this load_travel")
    sheet.step("M", _DEPTH_FUNCTION, "N/mm²", _quartic(fit, "c"), "eq. 3.3.2")
    _settlement_function(fit, sheet)
    sheet.step("J", "Range of J in a cycle", "N/mm", "M * f", "eq. 3.3.1")
    sheet.report("J", "j_integral")


def life(fit: Fit, joint: LapJointLife, sheet: Working) -> None:
    """The working of the `lap-joint-life` model."""
    sheet.cite(f"{TANK_REPORT}: eqs. 3.1.1 and 3.3.1-3.3.4.")
    sheet.input("c_0", "crack_depth", "first depth of the crack, from the root along the throat")
    sheet.input("delta", "settlement")
    sheet.input("t", "thickness", "thickness of each plate")
    sheet.input("r_t", "throat_ratio")
    sheet.input("r_f", "final_depth_ratio")
    sheet.input("C", "growth_coefficient")
    sheet.input("m", "growth_exponent")
    sheet.given("c_max", "deepest crack that the report solved", "mm", fit.deepest, "the report")
    sheet.step("c_f", "Final depth", "mm", "r_f * r_t * t / sqrt(2)")
    sheet.step("M_0", f"{_DEPTH_FUNCTION}, at first", "N/mm²", _quartic(fit, "c_0"), "eq. 3.3.2")
    sheet.step("M_f", "The same at the final depth", "N/mm²", _quartic(fit, "c_f"), "eq. 3.3.2")
    _settlement_function(fit, sheet)
    slowness = f"1 / ({_quartic(fit, 'c')})**m"
    words = "The integral over the depth c. It is found numerically, in steps that are not shown"
    sheet.integral("I", words, "", slowness, ("c", "c_0", "c_f"), "eq. 3.3.4")
    sheet.step("N", "Cycles to the final depth", "", "I / (C * f**m)", "eq. 3.3.4")
    sheet.report("N", "life")
    sheet.step("c_x", "Depth at which the path leaves the fit", "mm", "min(max(c_max, c_0), c_f)")
    sheet.integral("I_x", "The integral beyond it", "", slowness, ("c", "c_x", "c_f"), "")
    sheet.step("s", "Share of the life that is extrapolated", "", "I_x / I" if sheet["I"] else "0")
    sheet.report("s", "extrapolated_share")


def _quartic(fit: Fit, depth: str) -> str:
    constant, slope, *higher = fit.depth_coefficients
    terms = "".join(f" {x:+} * {depth}**{power}" for power, x in enumerate(higher, start=2))
    return f"{constant} {slope:+} * {depth}{terms}"


def _settlement_function(fit: Fit, sheet: Working) -> None:
    text = f"{fit.scale} * delta / (1 + {fit.knee} / delta**2)"
    sheet.step("f", "The settlement, corrected for the elastic start", "mm", text, "eq. 3.3.3")
