"""The formulas for a straight buried pipe, step by step, for a report."""

from collections.abc import Callable

from weldbench.catalogue.pipeline.formula import Response, across, at_fault, with_peak
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared.citations import KARAMITROS, ONUKI
from weldbench.catalogue.shared.pipe import OperatedPipe
from weldbench.modelling.model import ROUND_OFF
from weldbench.modelling.working import Working


def transverse(line: Pipeline, sheet: Working) -> None:
    """The working for flow across the pipe."""
    sheet.cite(f"{ONUKI}: eqs. 4.1-4.41.")
    transverse_strain(sheet)
    sheet.report("delta_n", "boundary_displacement")
    _report_section(sheet)
    _report_strain(line, sheet, "epsilon_t", across)


def axial(line: Pipeline, sheet: Working) -> None:
    """The working for flow along the pipe."""
    sheet.cite(
        f"{ONUKI}: the appendix to chapter 4, which quotes the Japan Gas Association's guideline "
        "and numbers no equation. Its factors for metres and centimetres vanish in these units."
    )
    is_bounded = line.profile != "step"
    axial_strain(sheet, "zone_width" if is_bounded else None)
    _report_strain(line, sheet, "epsilon_a")
    if not is_bounded:
        sheet.report("epsilon_a", "capped_tensile_strain")
        return
    sheet.step(
        "epsilon_f",
        "Strain under the largest force that the zone can apply. This cap is not the source's",
        "",
        "epsilon_s if epsilon_s <= epsilon_Y else epsilon_Y + E * (epsilon_s - epsilon_Y) / E_2",
    )
    sheet.step("epsilon_c", "The strain with that cap", "", "min(epsilon_a, epsilon_f)")
    sheet.report("epsilon_c", "capped_tensile_strain")


def oblique(line: Pipeline, sheet: Working) -> None:
    """The working for a fault. It starts from the iteration's result, and shows that it holds."""
    sheet.cite(KARAMITROS)
    _pipe(sheet)
    _fault_force(sheet)
    response = at_fault(line)
    bending = float(response.curvature) * line.diameter / 2
    sheet.note(
        "The method iterates on the secant modulus of the curved length of pipe. The iteration is "
        "not shown. Its two results follow, and then the equations that they must satisfy."
    )
    sheet.found("epsilon_b", "Bending strain, from the iteration", "", bending)
    stretch = float(response.tensile_strain) - bending
    sheet.found("epsilon_a", "Axial strain, from the iteration", "", stretch)
    sheet.step("epsilon_t", "Largest tensile strain", "", "epsilon_a + epsilon_b")
    sheet.step("kappa", "Curvature", "mm⁻¹", "2 * epsilon_b / D")
    _report_section(sheet)
    _report_strain(line, sheet, "epsilon_t", at_fault)
    _ring_check(sheet)
    _beam_check(sheet)


def transverse_strain(sheet: Working) -> None:
    """The steps to the strain `epsilon_t`."""
    _pipe(sheet)
    sheet.input("tau_c", "axial_soil_strength")
    sheet.input("sigma_c", "lateral_soil_strength")
    sheet.input("sigma_m", "lateral_soil_strength_moving")
    sheet.step("f", "Friction per length of pipe", "N/mm", "tau_c * pi * D", "eq. 4.1")
    sheet.step("q", "Bearing per length of pipe", "N/mm", "sigma_c * D", "eq. 4.2")
    moment = "sigma_Y * (D**4 - (D - 2*t)**4) / (8*D)"
    sheet.step("M_p", "Plastic moment", "N·mm", moment, "eq. 4.3")
    words = "Bearing of the moving ground over that of the static ground"
    sheet.step("alpha_q", words, "", "sigma_m / sigma_c")
    words = "Displacement of the pipe at the edge of the moving ground"
    sheet.step("delta_n", words, "mm", "alpha_q * delta / (alpha_q + 1)", "eq. 4.8")
    sheet.step("kappa_p", "Curvature as a beam", "mm⁻¹", "q * delta_n / (2*M_p)", "eq. 4.22")
    force = "delta_n * sqrt(E*A*f * sqrt(q / (2*M_p)))"
    sheet.step("F_a", "Axial force", "N", force, "eq. 4.32")
    sheet.step("kappa_a", "Curvature as a cable", "mm⁻¹", "q / F_a", "eq. 4.35")
    sheet.step("kappa", "Curvature", "mm⁻¹", "2 / (1/kappa_p + 1/kappa_a)", "eq. 4.36")
    _mean_radius(sheet)
    angle = "F_a / (2*R_m*t * (pi*E_2*kappa*R_m + 2*sigma_Y))"
    sheet.step("phi_0", "Angle by which the neutral axis shifts", "rad", angle, "eq. 4.39")
    words = "That angle, held where the whole section is in tension. This limit is not the source's"
    sheet.step("phi_n", words, "rad", "phi_0 if phi_0 < pi/2 else pi/2")
    words = "Distance from the neutral axis to the most stretched fibre"
    sheet.step("c_t", words, "mm", "(R_m + t/2) * (1 + sin(phi_n))", "eq. 4.40")
    words = "Largest tensile strain under flow across the pipe"
    sheet.step("epsilon_t", words, "", "kappa * c_t", "eq. 4.41")


def axial_strain(sheet: Working, zone_width: str | None) -> None:
    """The steps to the strain `epsilon_a`. `zone_width` names that input, unless it is a step."""
    _pipe(sheet)
    sheet.input("tau_m", "axial_soil_strength_moving")
    sheet.input("gamma_k", "friction_load_factor")
    sheet.input("gamma_delta", "displacement_load_factor")
    sheet.step("F", "Friction per length in the moving ground", "N/mm", "pi*D*gamma_k*tau_m")
    _yield_strain(sheet)
    words = "Strain of an elastic pipe that the ground drags with it"
    sheet.step("epsilon_d", words, "", "sqrt(F * gamma_delta * delta / (E*A))")
    elastic = "epsilon_d if epsilon_d <= epsilon_Y"
    if zone_width:
        sheet.input("W", zone_width)
        words = "Strain of an elastic pipe past which the whole zone slips"
        sheet.step("epsilon_s", words, "", "F * W / (2*E*A)")
        elastic = (
            "epsilon_d if epsilon_d <= min(epsilon_s, epsilon_Y) "
            "else epsilon_s if epsilon_s <= epsilon_Y"
        )
    sheet.step(
        "epsilon_a",
        "Largest tensile strain under flow along the pipe",
        "",
        f"{elastic} else sqrt(epsilon_Y**2 + E * (epsilon_d**2 - epsilon_Y**2) / E_2)",
    )


def second_moment(sheet: Working) -> None:
    """The step to the pipe's `I`."""
    sheet.step("I", "Second moment of area", "mm⁴", "pi * (D**4 - (D - 2*t)**4) / 64")


def _pipe(sheet: Working) -> None:
    sheet.input("D", "diameter")
    sheet.input("t", "thickness")
    sheet.input("sigma_Y", "yield_strength")
    sheet.input("sigma_T", "tensile_strength")
    sheet.input("epsilon_H", "hardening_strain", "strain over which the steel hardens")
    sheet.input("E", "youngs_modulus")
    sheet.input("delta", "ground_displacement")
    sheet.step("A", "Area of the wall", "mm²", "pi * t * (D - t)")
    sheet.step("E_2", "Hardening modulus", "MPa", "(sigma_T - sigma_Y) / epsilon_H")


def _mean_radius(sheet: Working) -> None:
    sheet.step("R_m", "Mean radius", "mm", "(D - t) / 2")


def _yield_strain(sheet: Working) -> None:
    sheet.step("epsilon_Y", "Yield strain", "", "sigma_Y / E")


def _report_section(sheet: Working) -> None:
    sheet.report("kappa", "curvature")
    sheet.report("F_a", "axial_force")


def _report_strain(
    line: Pipeline,
    sheet: Working,
    strain: str,
    formula: Callable[[Pipeline], Response] | None = None,
) -> None:
    """The utilisation is from the peak of a `formula` whose strain can fall as the ground moves."""
    sheet.report(strain, "peak_tensile_strain", "tensile_strain")
    if formula:
        *_, peak, _ = with_peak(formula, line)
        if peak > (1 + ROUND_OFF) * formula(line).tensile_strain:
            strain, words = "epsilon_m", "Largest strain at a smaller displacement, by a search"
            sheet.found(strain, words, "", float(peak))
    strain = with_thermal_strain(line, sheet, strain)
    sheet.input("epsilon_L", "tensile_strain_limit")
    sheet.step("U", "Share of the allowed strain that is used", "", f"{strain} / epsilon_L")
    sheet.report("U", "tensile_utilisation")


def with_thermal_strain(line: OperatedPipe, sheet: Working, strain: str) -> str:
    """An expression for that tensile `strain` from the steel's length when free of stress."""
    if not line.temperature_change:
        return strain
    sheet.input("alpha_T", "thermal_expansion")
    sheet.input("Delta_T", "temperature_change")
    return f"max({strain} - alpha_T * Delta_T, 0)"


def _fault_force(sheet: Working) -> None:
    sheet.input("beta", "flow_angle", "angle between the fault and the pipe")
    sheet.input("tau_c", "axial_soil_strength")
    sheet.input("tau_m", "axial_soil_strength_moving")
    sheet.input("sigma_c", "lateral_soil_strength")
    sheet.input("sigma_m", "lateral_soil_strength_moving")
    sheet.input("y_u", "lateral_yield_displacement")
    sheet.step("f", "Friction per length, in the stronger soil", "N/mm", "pi*D * max(tau_c, tau_m)")
    sheet.step("q", "Bearing per length, likewise", "N/mm", "D * max(sigma_c, sigma_m)")
    sheet.step("u", "Offset along the pipe", "mm", "delta * cos(pi * beta / 180)")
    sheet.step("v", "Half the offset across it", "mm", "delta * sin(pi * beta / 180) / 2")
    sheet.step("sigma_e", "Axial stress at the fault, if elastic", "MPa", "sqrt(E*f*u / A)")
    sheet.step(
        "sigma_a",
        "Axial stress at the fault",
        "MPa",
        "sigma_e if sigma_e <= sigma_Y else "
        "(sigma_Y * (E - E_2) + sqrt(sigma_Y**2 * (E_2**2 - E*E_2) + E*E_2*sigma_e**2)) / E",
    )
    sheet.step("F_a", "Axial force", "N", "sigma_a * A")


def _ring_check(sheet: Working) -> None:
    """A thin ring under the two strains carries the axial force."""
    _yield_strain(sheet)
    for symbol, sign, kind in (("phi_1", "-", "tension"), ("phi_2", "+", "compression")):
        cosine = f"min(max((epsilon_Y {sign} epsilon_a) / epsilon_b, -1), 1)"
        sheet.step(symbol, f"Half the arc that yields in {kind}", "rad", f"acos({cosine})")
    sheet.step(
        "sigma_r",
        "First check: the section's mean stress must equal the axial stress at the fault",
        "MPa",
        "E*epsilon_a - (E - E_2) / pi * ((epsilon_a - epsilon_Y)*phi_1 "
        "+ (epsilon_a + epsilon_Y)*phi_2 + epsilon_b * (sin(phi_1) - sin(phi_2)))",
    )
    sheet.step(
        "epsilon_r",
        "What the yielded arcs take from the section's bending",
        "",
        "(epsilon_a - epsilon_Y)*sin(phi_1) - (epsilon_a + epsilon_Y)*sin(phi_2) "
        "+ epsilon_b * (2*phi_1 + 2*phi_2 + sin(2*phi_1) + sin(2*phi_2)) / 4",
    )
    _mean_radius(sheet)
    moment = "A*R_m * (E*epsilon_b / 2 - (E - E_2) * epsilon_r / pi)"
    sheet.step("M_r", "Moment that the section carries", "N·mm", moment)


def _beam_check(sheet: Working) -> None:
    """A beam of the secant modulus carries the ring's moment."""
    second_moment(sheet)
    sheet.step("epsilon_II", "Bending strain as a cable", "", "q * D / (2*F_a)")
    words = "Bending strain as a beam. The reciprocals of the two add up to that of the real one"
    sheet.step("epsilon_I", words, "", "1 / (1/epsilon_b - 1/epsilon_II)")
    sheet.step("E_s", "Secant modulus", "MPa", "M_r * D / (2*I*epsilon_I)")
    words = "Decay rate of the elastic pipe beyond the curved length"
    sheet.step("lamda", words, "mm⁻¹", "(q / (4*E*I*y_u))**(1/4)")
    sheet.step("C_r", "Rotational stiffness of that pipe", "N·mm", "2*lamda*E*I")
    sheet.root(
        "L",
        "The curved length is the positive root of",
        "mm",
        "q*L**3 * (C_r*lamda*L**2 + 5*C_r*L + 12*E_s*I) = 24*E_s*I*v*C_r * (lamda*L + 1)",
        below=abs(24 * sheet["E_s"] * sheet["I"] * sheet["v"] / sheet["q"]) ** 0.25,
    )
    shear = "(24*E_s*I*v*C_r + q*L**3 * (12*E_s*I + 3*C_r*L)) / (L**2 * (24*E_s*I + 8*C_r*L))"
    sheet.step("V", "Shear force at the fault", "N", shear)
    words = "Second check: the beam's largest moment must equal the one that the section carries"
    sheet.step("M_max", words, "N·mm", "V**2 / (2*q)")
