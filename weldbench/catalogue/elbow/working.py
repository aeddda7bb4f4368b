"""Suzuki's formulas for a bend, step by step, for a report."""

from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.pipeline.working import second_moment
from weldbench.catalogue.shared.citations import SUZUKI
from weldbench.closed_form.elbow import TABLE_3
from weldbench.modelling.working import Working


def elbow(bend: Elbow, sheet: Working) -> None:
    """The working of the `elbow` model."""
    sheet.cite(f"{SUZUKI}: eqs. 1 and 12, and table 3.")
    _pipe(sheet)
    _peak_moment(sheet, bend.direction, bend.process)
    sheet.report("h", "pipe_factor")
    sheet.report("M_pb", "max_moment")


def pipe_bend(bend: PipeBend, sheet: Working) -> None:
    """The working of the `pipe-bend` model."""
    sheet.cite(f"{SUZUKI}: eqs. 1, 2, 12, 31 and 33-39, and table 3.")
    _pipe(sheet)
    if "bend_moment" in sheet.defaults:
        _peak_moment(sheet, "opening" if bend.opens else "closing", bend.process)
        sheet.report("M_pb", "bend_moment")
    else:
        sheet.input("M_pb", "bend_moment")
    sheet.input("sigma_m", "lateral_soil_strength_moving")
    sheet.input("delta", "ground_displacement")
    sheet.input("alpha_deg", "half_angle")
    sheet.input("beta_deg", "flow_direction")
    sheet.step("alpha", "Half the angle between the legs", "rad", "pi * alpha_deg / 180")
    sheet.step("beta", "Direction of the flow", "rad", "pi * beta_deg / 180")
    sheet.step("p", "Bearing per length of pipe", "N/mm", "sigma_m * D")
    moment = "sigma_Y * (D**4 - (D - 2*t)**4) / (8*D)"
    sheet.step("M_ps", "Plastic moment of the straight pipe", "N·mm", moment, "eqs. 1 and 2")
    words = "Distance from the bend to the hinge in each leg"
    sheet.step("L_1", words, "mm", "sqrt(2 * (M_pb + M_ps) / p)", "eq. 31")
    sheet.report("L_1", "hinge_spacing")
    sheet.step("w", "Distance between those two hinges, at rest", "mm", "2 * L_1 * sin(alpha)")
    _three_hinges(sheet, "delta", "", "bend_rotation")
    if bend.opens:
        words = "For an opening bend, the same again with a reduced displacement"
        sheet.step("delta_e", words, "mm", "delta * cos(alpha)")
        _three_hinges(sheet, "delta_e", "_e", "corrected_bend_rotation")
        _one_hinge(sheet)


def _pipe(sheet: Working) -> None:
    sheet.input("D", "diameter")
    sheet.input("t", "thickness")
    sheet.input("sigma_Y", "yield_strength")


def _peak_moment(sheet: Working, direction: str, process: str) -> None:
    sheet.input("R", "bend_radius")
    wall = "t"
    if process == "induction":
        wall = "t_0"
        sheet.step(wall, "Wall before induction bending, which thins it by 15 %", "mm", "t / 0.85")
    sheet.step("r_m", "Mean radius", "mm", f"(D - {wall}) / 2")
    sheet.step("h", "Pipe factor", "", f"{wall} * R / r_m**2", "eq. 12")
    moment = f"pi * (D**4 - (D - 2*{wall})**4) * sigma_Y / (32*D)"
    sheet.step("M_y", "Yield moment of straight pipe with that wall", "N·mm", moment, "eq. 1")
    variable = "h"
    if direction == "opening":
        sheet.input("E", "youngs_modulus")
        variable = "(sigma_Y / (E*h))"
    slope, intercept = TABLE_3[direction, process]
    words = f"Peak moment of the bend, by the fit for {direction} and {process} bending"
    sheet.step("M_pb", words, "N·mm", f"M_y * ({slope} * {variable} + {intercept})", "table 3")


def _three_hinges(sheet: Working, displacement: str, suffix: str, quantity: str) -> None:
    """`suffix` tells this pass's symbols from another's."""
    first, second, closure, span, rotation = (
        name + suffix for name in ("delta_A", "delta_B", "u", "d", "theta_C")
    )
    for symbol, sign, hinge in ((first, "+", "one hinge"), (second, "-", "the other")):
        text = f"{displacement} * sin(alpha {sign} beta)"
        sheet.step(symbol, f"Movement of {hinge}, across its leg", "mm", text, "eq. 33")
    sheet.step(closure, "By how much they close up", "mm", f"({first} + {second}) * cos(alpha)")
    words = "Distance between them after the movement"
    text = f"sqrt(({first} - {second})**2 * sin(alpha)**2 + (w - {closure})**2)"
    if sheet[closure] > sheet["w"]:
        words += ". It stops where the legs meet, a limit that is not the source's"
        text += f" if {closure} <= w else abs({first} - {second}) * sin(alpha) * w / {closure}"
    sheet.step(span, words, "mm", text, "eq. 34")
    sheet.step(
        rotation,
        "Rotation of the bend, which stops once it is straight",
        "deg",
        f"180 / pi * abs(2 * asin(min({span} / (2*L_1), 1)) - 2*alpha)",
        "eqs. 36 and 37",
    )
    sheet.report(rotation, quantity)


def _one_hinge(sheet: Working) -> None:
    sheet.input("E", "youngs_modulus")
    second_moment(sheet)
    sheet.step(
        "L",
        "With elastic legs and a hinge at the bend alone, the length of leg that bends",
        "mm",
        "sqrt(2 * (M_pb/p + sqrt((M_pb/p)**2 + 6*E*I*delta*sin(alpha)*cos(alpha) / p)))",
        "eq. 38",
    )
    sheet.step(
        "theta_1",
        "Rotation of the bend then, which stops once it is straight",
        "deg",
        "180 / pi * min(3*delta*sin(alpha)*cos(alpha) / L, pi - 2*alpha)",
        "eq. 39",
    )
    sheet.report("theta_1", "one_hinge_bend_rotation")
