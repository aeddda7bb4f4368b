"""Onuki's formula for a girth weld, its range, and its fits with their coefficients open."""

from functools import partial
from operator import truediv
from typing import Any

import numpy as np

from weldbench.catalogue.girth_weld.inputs import GirthWeld, SoftJoint
from weldbench.catalogue.shared import sources
from weldbench.catalogue.shared.operation import derive_pressure, pressure_inputs
from weldbench.closed_form import girth_weld, heat_affected_zone, soft_joint
from weldbench.closed_form.girth_weld import JointCapacity
from weldbench.closed_form.soft_joint import WIDE, Constraint
from weldbench.core.arrays import Values
from weldbench.core.symbols import named
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range
from weldbench.modelling.outcome import Outcome, Value

SYMBOLS = sources.SYMBOLS | {
    "heat_input": "Q",
    "haz_width_coefficient": "c",
    "haz_width_ratio": "X",
    "haz_strength_ratio": "S_HAZ",
    "weld_strength_ratio": "S_WM",
    "pressure_exponent": "m",
}
AS_PRINTED = (
    "By default, c in eq. 2.2 and m in eq. 3.12 are as printed. That m matches the full-scale "
    "test, and is the more cautious. Chapter 5 is nearly reproduced so, or with m near 1.5 and "
    "c = 0.024."
)
REFITTED = ("joint_strength", "strain_capacity", "strength_ratio")
BELOW_ELASTIC = "below_elastic_strain"


_WELDS_MEASURED: tuple[Range[Any], ...] = (
    Range("heat_input", 1390, 2640, "J/mm"),
    Range("thickness", 9.3, 17.6, "mm"),  # measured to 17.5 mm, and applied at 17.6
)

WELD_RANGE: Range[Any] = Range("weld_strength_ratio", 1, 1.21)
JOINT_RANGES: tuple[Range[Any], ...] = (
    Range("haz_width_ratio", 0, 0.551),
    Range("haz_strength_ratio", 0.8, 1),
    WELD_RANGE,
    Range("groove_angle", 0, 60, "deg"),
    # The thesis fitted 415/520 MPa, tested 461/533 and 443/549, and applied it down to 289/413.
    Range("yield_strength", 289, 461, "MPa", lambda joint: joint.curve_strengths[0]),
    Range(
        "yield_strength/tensile_strength", 0.69, 0.865, "", lambda j: truediv(*j.curve_strengths)
    ),
)
PRESSURE_RANGE: Range[Any] = Range("pressure_factor", 0, 0.72)
GIRTH_RANGES: tuple[Range[Any], ...] = (
    *JOINT_RANGES,
    Range("diameter/thickness", 14.1, 60, "", lambda weld: weld.diameter / weld.thickness),
    PRESSURE_RANGE,
)


def haz_inputs(joint: SoftJoint) -> dict[str, Any]:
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


def derive_haz(joint: SoftJoint) -> Outcome:
    """`haz_inputs`, with the range of the welds behind them."""
    ranges = _WELDS_MEASURED if joint.haz_width_ratio is None else ()
    return Outcome(haz_inputs(joint), tuple(x for bounds in ranges for x in bounds.warnings(joint)))


def derive_weld(weld: GirthWeld) -> Outcome:
    """`weld_inputs`, for a pressure that is given once."""
    haz = derive_haz(weld)
    return Outcome(haz.values | derive_pressure(weld), haz.warnings)


def capacity(
    weld: GirthWeld,
    weld_strength_ratio: Values,
    shape: Constraint = WIDE,
    slopes: tuple[float, float] = girth_weld.SLOPES,
) -> JointCapacity:
    """The formula for `weld`, with its weld metal at `weld_strength_ratio`."""
    width, strength = weld.haz_ratios
    yield_strength, tensile_strength = weld.curve_strengths
    return girth_weld.girth_weld(
        yield_strength=yield_strength,
        tensile_strength=tensile_strength,
        youngs_modulus=weld.youngs_modulus,
        haz_width_ratio=width,
        haz_strength_ratio=strength,
        weld_strength_ratio=weld_strength_ratio,
        hoop_stress=_hoop_stress(weld),
        pressure_exponent=weld.pressure_exponent,
        nominal_strain=weld.nominal_strain,
        shape=shape,
        slopes=slopes,
    )


def _hoop_stress(weld: GirthWeld) -> Values:
    stress = girth_weld.hoop_stress(weld.pressure, weld.diameter, weld.thickness)
    return named(stress, "sigma_h", "Hoop stress", "MPa", "eq. 3.8")


def of_joint(joint: SoftJoint, capacity: JointCapacity) -> Computed:
    """What a girth weld and a flat bar both compute."""
    words = "Whether the joint fails in the HAZ, and not in the base metal"
    computed: Computed = {
        "joint_strength": capacity.joint_strength,
        "strain_capacity": capacity.strain_capacity,
        "failure_zone": named(capacity.strength_ratio < 1, "in_haz", words),
        "strength_ratio": capacity.strength_ratio,
    }
    if joint.heat_input is None:
        return computed
    width, strength = joint.haz_ratios
    return computed | {
        "haz_width": named(width * joint.thickness, "H", "Width of one HAZ", "mm"),
        "haz_width_ratio": width,
        "haz_strength_ratio": strength,
    }


def conclude_joint(joint: SoftJoint, numbers: Numbers) -> Outcome:
    """From the numbers `of_joint`."""
    zone = "haz" if numbers["failure_zone"] else "base"
    values: dict[str, Value] = {**numbers, "failure_zone": zone}
    if joint.weld_strength_ratio >= 1:
        return Outcome(values)
    warning = "the formula cannot fail in the weld metal, so it may overrate an undermatched weld"
    return Outcome(values, (warning,))


def _compute(weld: GirthWeld) -> Computed:
    joint = capacity(weld, weld.weld_strength_ratio)
    stress = joint.joint_strength - weld.poisson_ratio * _hoop_stress(weld)
    words = "Whether the strain capacity is under the elastic one. Eq. 3.18 is for plastic flow"
    is_below = (joint.strain_capacity < stress / weld.youngs_modulus) & (weld.pressure > 0)
    return of_joint(weld, joint) | {
        BELOW_ELASTIC: named(is_below, "is_below", words),
        "narrowest": critical_width(weld, weld.weld_strength_ratio),
    }


def _conclude(weld: GirthWeld, numbers: Numbers) -> Outcome:
    own = dict(numbers)
    on_branch = on_upper_branch(weld, weld.weld_strength_ratio, own.pop("narrowest"))
    flag = {BELOW_ELASTIC: True} if own.pop(BELOW_ELASTIC) else {}
    joint = conclude_joint(weld, own)
    return Outcome(joint.values | flag, (*joint.warnings, *on_branch))


def critical_width(weld: GirthWeld, weld_strength_ratio: Values) -> Values:
    """That of the HAZ beside the stronger of the base metal and the weld metal."""
    _, strength = weld.haz_ratios
    return soft_joint.critical_width(WIDE, strength / np.maximum(weld_strength_ratio, 1.0))


def on_upper_branch(weld: GirthWeld, weld_strength_ratio: float, critical: float) -> list[str]:
    """A warning where eq. 3.12 drops its pressure term, from the `critical_width`."""
    width, _ = weld.haz_ratios
    if weld.pressure == 0 or width <= 2 * critical:
        return []
    return [
        f"a haz_width_ratio above {2 * critical:.3g} is on the upper branch of eq. 3.12 at a weld "
        f"ratio of {weld_strength_ratio:.3g}, where the formula jumps up: it is "
        "stronger than for a narrower HAZ"
    ]


EQUATIONS = Equations(
    _compute,
    _conclude,
    (
        f"{sources.ONUKI}: eqs. 2.2 and 2.3 for the heat-affected zone (HAZ), and eqs. 3.1-3.18.",
        AS_PRINTED,
    ),
    SYMBOLS,
)
FORMULA = Formula("a girth weld", "Onuki 2025, eqs. 3.1-3.18", EQUATIONS, ranges=GIRTH_RANGES)


def _refitted(
    quantity: str,
    weld: GirthWeld,
    slope: float,
    pressure_slope: float,
    pressure_power: float,
    scale: float,
    power: float,
) -> Values:
    joint = capacity(
        weld.model_copy(update={"pressure_exponent": pressure_power}),
        weld.weld_strength_ratio,
        Constraint(scale, power, WIDE.offset),
        (slope, pressure_slope),
    )
    return joint[joint._fields.index(quantity)]


HAZ_STRENGTH = Form(
    "eq. 2.3",
    "Onuki 2025, eq. 2.3",
    lambda joint, intercept, slope: heat_affected_zone.haz_strength_ratio(
        joint.haz_width_ratio, (intercept, slope)
    ),
    ("haz_strength_ratio",),
    coefficients=dict(zip(("intercept", "slope"), heat_affected_zone.SOFTENING, strict=True)),
)
FORMS = (
    *(
        Form(
            "eq. 3.12",
            "Onuki 2025, eqs. 3.1-3.4 and 3.12",
            partial(_refitted, quantity),
            (quantity,),
            coefficients={
                "slope": girth_weld.SLOPES[0],
                "pressure_slope": girth_weld.SLOPES[1],
                "pressure_power": "pressure_exponent",
                "scale": WIDE.scale,
                "power": WIDE.power,
            },
        )
        for quantity in REFITTED
    ),
    HAZ_STRENGTH,
)
