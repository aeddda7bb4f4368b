"""The Charpy energy after cyclic strain, step by step, for a report."""

import numpy as np

from weldbench.catalogue.shared.citations import ONUKI, TOUGHNESS_CHAPTER
from weldbench.catalogue.shared.steel_working import ramberg_osgood_constants
from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.closed_form.toughness import GUIDE_ENERGY, SCATTER_BAND
from weldbench.core.history import DAMAGING_HALF_CYCLES, turning_points
from weldbench.modelling.working import Working


def energy_left(steel: Toughness, sheet: Working) -> None:
    """The working of the `toughness` model."""
    sheet.cite(f"{TOUGHNESS_CHAPTER}: eqs. 3.4.1, 3.6.1 and 3.6.2.")
    sheet.input("C_0", "charpy_energy", "Charpy energy at 0 degC, before straining")
    sheet.input("n", "exponent", "exponent of eq. 3.6.1")
    _plastic_strain(steel, sheet)
    _stresses(steel, sheet)
    words = "Share of the steel's hardening that is used up, held between 0 and 1"
    sheet.step("u", words, "", "min(max((sigma - sigma_Y) / (sigma_B - sigma_Y), 0), 1)")
    sheet.step("C", "Charpy energy that is left", "J", "C_0 * (1 - u**n)", "eq. 3.6.1")
    if steel.ageing == "aged":
        sheet.report("C", "charpy_energy_before_ageing")
        sheet.note("Ageing lowers that further, by an amount that the chapter does not give.")
    else:
        sheet.report("C", "charpy_energy")
        for edge, exponent in zip(("lower", "upper"), SCATTER_BAND, strict=True):
            words = f"The same at the {edge} edge of the monotonic tests"
            sheet.step(f"C_{edge}", words, "J", f"C_0 * (1 - u**{exponent})", "eq. 3.6.1")
            sheet.report(f"C_{edge}", f"charpy_energy_{edge}")
    guide = f"the chapter's guide of {GUIDE_ENERGY:g} J"
    if sheet["C"] < GUIDE_ENERGY:
        sheet.note(f"The energy that is left is under {guide}.", meets_guide=False)
    elif steel.ageing != "aged":
        sheet.note(f"The energy that is left meets {guide}.", meets_guide=True)
    if steel.lowest_temperature is not None:
        sheet.note("required_charpy_energy has no equation: it is looked up in table 3.7.2.")


def _plastic_strain(steel: Toughness, sheet: Working) -> None:
    points = turning_points(np.array(steel.plastic_strain_history))[: DAMAGING_HALF_CYCLES + 1]
    symbols = [f"r_{number}" for number in range(1, len(points))]
    for symbol, start, end in zip(symbols, points[:-1], points[1:], strict=True):
        words = f"range of the half-cycle from {start:g} to {end:g}"
        sheet.given(symbol, words, "", float(abs(end - start)), "plastic_strain_history")
    words = "Equivalent plastic strain, from the first six half-cycles at most"
    sheet.step("epsilon_pe", words, "", " + ".join(symbols) or "0", "eq. 3.4.1")
    sheet.report("epsilon_pe", "equivalent_plastic_strain")
    sheet.step("epsilon_p", "That as a true strain", "", "log(1 + epsilon_pe)", "eq. 3.6.2")


def _stresses(steel: Toughness, sheet: Working) -> None:
    flow, necking = "True stress at that plastic strain", "True stress at necking"
    if curve := steel.measured_curve:
        sheet.given("sigma_Y", "0.2 % proof stress", "MPa", curve.yield_strength, "curve_stress")
        sheet.given("sigma_B", necking.lower(), "MPa", curve.true_tensile_strength, "curve_stress")
        stress = float(curve.flow_stress(sheet["epsilon_p"]))
        sheet.found("sigma", f"{flow}, read from the curve that was given", "MPa", stress)
        return
    sheet.cite(f"{ONUKI}: eqs. 3.6 and 3.7, for the steel's curve.")
    ramberg_osgood_constants(sheet, source="Onuki, ")
    sheet.step("sigma", flow, "MPa", "H_RO * epsilon_p**n_RO")
    sheet.step("sigma_B", necking, "MPa", "sigma_T * exp(n_RO)")
