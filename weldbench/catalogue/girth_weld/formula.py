"""From the inputs of a soft-HAZ joint to Onuki's formulas. Any input may be an array."""

from typing import Any

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.catalogue.shared.pressure import pressure_inputs
from weldbench.closed_form import girth_weld, heat_affected_zone, soft_joint
from weldbench.closed_form.girth_weld import JointCapacity, hoop_stress
from weldbench.closed_form.soft_joint import Constraint
from weldbench.core.arrays import Values


def haz_inputs(joint: GirthWeld | FlatBar) -> dict[str, Any]:
    """The strength ratios that curves give, and what of the HAZ was left to the heat input."""
    values: dict[str, Any] = {
        f"{zone}_strength_ratio": joint.curve_ratio(zone) for zone in joint.zone_curves
    }
    if joint.heat_input is not None and joint.haz_width_ratio is None:
        values["haz_width_ratio"] = heat_affected_zone.haz_width_ratio(
            joint.heat_input, joint.thickness, joint.haz_width_coefficient
        )
    if joint.haz_strength_ratio is None and "haz" not in joint.zone_curves:
        width: Any = values.get("haz_width_ratio", joint.haz_width_ratio)
        values["haz_strength_ratio"] = heat_affected_zone.haz_strength_ratio(width)
    return values


def weld_inputs(weld: GirthWeld) -> dict[str, Any]:
    """The HAZ, and whichever of pressure and pressure factor was left out."""
    return haz_inputs(weld) | pressure_inputs(weld)


def haz_ratios(joint: GirthWeld | FlatBar) -> tuple[float, float]:
    """Width and strength of the HAZ, once they have been derived."""
    assert joint.haz_width_ratio is not None
    assert joint.haz_strength_ratio is not None
    return joint.haz_width_ratio, joint.haz_strength_ratio


def capacity(
    weld: GirthWeld,
    weld_strength_ratio: Values,
    shape: Constraint = soft_joint.WIDE,
    slopes: tuple[float, float] = girth_weld.SLOPES,
) -> JointCapacity:
    """The formula for `weld`, with its weld metal at `weld_strength_ratio`."""
    width, strength = haz_ratios(weld)
    yield_strength, tensile_strength = weld.curve_strengths
    return girth_weld.girth_weld(
        yield_strength=yield_strength,
        tensile_strength=tensile_strength,
        youngs_modulus=weld.youngs_modulus,
        haz_width_ratio=width,
        haz_strength_ratio=strength,
        weld_strength_ratio=weld_strength_ratio,
        hoop_stress=hoop_stress(weld.pressure, weld.diameter, weld.thickness),
        pressure_exponent=weld.pressure_exponent,
        nominal_strain=weld.nominal_strain,
        shape=shape,
        slopes=slopes,
    )


def is_below_elastic(weld: GirthWeld, strength: Values, strain: Values) -> bool:
    """Whether eq. 3.18 leaves less `strain` than Hooke's law alone gives at that `strength`."""
    elastic = (strength - weld.poisson_ratio * weld.hoop_stress) / weld.youngs_modulus
    return weld.is_pressurised and bool(strain < elastic)


def bar_capacity(
    bar: FlatBar, square: Constraint = soft_joint.SQUARE, base: float = soft_joint.WIDTH_BASE
) -> JointCapacity:
    """The formula for `bar`."""
    ratio = soft_joint.flat_bar_strength(
        *haz_ratios(bar), bar.weld_strength_ratio, bar.width / bar.thickness, square, base
    )
    strength = ratio * bar.curve_strengths[1]
    return JointCapacity(ratio, strength, bar.nominal_strain(strength))
