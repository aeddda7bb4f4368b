"""The check of a girth weld in liquefied ground, step by step, for a report."""

from weldbench.catalogue.girth_weld.working import girth_weld_capacity
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline.working import (
    axial_strain,
    transverse_strain,
    with_thermal_strain,
)
from weldbench.catalogue.shared.citations import ONUKI
from weldbench.closed_form.liquefaction import LARGEST_OVERMATCH, SCREENING_THICKNESS
from weldbench.modelling.working import Working


def check(case: Liquefaction, sheet: Working) -> None:
    """The demand of each flow, the weld's capacity, and the decision."""
    sheet.cite(
        f"{ONUKI}: chapter 5. The demand is from eqs. 4.1-4.41 and the appendix to chapter 4, and "
        "the capacity from eqs. 2.2, 2.3 and 3.1-3.18."
    )
    sheet.note("Part 1 is the demand of flow across the pipe.")
    transverse_strain(sheet)
    across = _demand(case, sheet, "epsilon_t", "transverse_strain_demand")
    sheet.note("Part 2 is the demand of flow along the pipe.")
    axial_strain(sheet, None if case.profile == "step" else "axial_zone_width")
    along = _demand(case, sheet, "epsilon_a", "axial_strain_demand")
    sheet.note("Part 3 is the capacity of the weld, with its heat-affected zone (HAZ).")
    girth_weld_capacity(case, sheet)
    sheet.note("Part 4 is the decision.")
    sheet.step("epsilon_D", "The larger demand", "", f"max({across}, {along})")
    sheet.report("epsilon_D", "strain_demand")
    if sheet["epsilon_J"] >= sheet["epsilon_D"]:
        sheet.note("The strain capacity is at least that, so the weld passes.", passes=True)
    else:
        sheet.note("The strain capacity is less than that, so the weld fails.", passes=False)
    if case.thickness >= SCREENING_THICKNESS:
        if "pressure_factor" in sheet.defaults:
            sheet.step("I_P", "Pressure factor", "", "sigma_h / sigma_Y", "eq. 3.8")
        words = "Strength ratio of the weld metal that the screening rule asks for"
        sheet.step("S_R", words, "", "1.9 * I_P**2.7 + 1", "eq. 5.1")
        sheet.report("S_R", "screening_weld_strength_ratio")
    sheet.note(
        "required_weld_strength_ratio is the least strength ratio of the weld metal, from 1 to "
        f"{LARGEST_OVERMATCH:g}, for which part 3 meets the demand. It is found by bisection, "
        "which is not shown."
    )


def _demand(case: Liquefaction, sheet: Working, strain: str, name: str) -> str:
    """Report a flow's `strain` as the weld's capacity counts it, and return its symbol."""
    if (total := with_thermal_strain(case, sheet, strain)) != strain:
        strain += "T"
        sheet.step(strain, "That strain with the thermal strain, which the source omits", "", total)
    sheet.report(strain, name)
    return strain
