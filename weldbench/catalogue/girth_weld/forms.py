"""Onuki's fits for a softened HAZ, with their coefficients open."""

from functools import partial

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld import steps
from weldbench.catalogue.girth_weld.formula import bar_capacity, capacity
from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.closed_form import girth_weld, heat_affected_zone, liquefaction, soft_joint
from weldbench.closed_form.soft_joint import SQUARE, WIDE, Constraint
from weldbench.core.arrays import Values
from weldbench.modelling.form import Form

_QUANTITIES = ("joint_strength", "strain_capacity", "strength_ratio")
_SYMBOLS = "X = haz_width_ratio and S = haz_strength_ratio"
_LAST_STEP = {
    "joint_strength": "joint_strength = strength_ratio × {base}",
    "strain_capacity": "strain_capacity = the base metal's strain at strength_ratio × {base}",
    "strength_ratio": "",
}


def _girth(
    quantity: str,
    weld: GirthWeld,
    slope: float,
    pressure_slope: float,
    pressure_power: float,
    scale: float,
    power: float,
) -> Values:
    found = capacity(
        weld.model_copy(update={"pressure_exponent": pressure_power}),
        weld.weld_strength_ratio,
        Constraint(scale, power, WIDE.offset),
        (slope, pressure_slope),
    )
    return found[found._fields.index(quantity)]


def _bar(
    quantity: str, bar: FlatBar, scale: float, power: float, offset: float, base: float
) -> Values:
    found = bar_capacity(bar, Constraint(scale, power, offset), base)
    return found[found._fields.index(quantity)]


def _ending(quantity: str, base: str) -> tuple[str, ...]:
    return tuple(filter(None, [_LAST_STEP[quantity].format(base=base)]))


GIRTH_WELD = tuple(
    Form(
        "eq. 3.12",
        "Onuki 2025, eqs. 3.1-3.4 and 3.12",
        partial(_girth, quantity),
        (quantity,),
        (
            "strength_ratio = min(1, S × (1 + 1 / ({scale} × Xeq^{power})))",
            "Xeq = ({slope} + {pressure_slope} × (σh/σT)^{pressure_power}) × X + XR, or X if X > "
            "2 XR",
            "XR = ({scale} × (1/S - 1))^(-1/{power})",
            f"{_SYMBOLS}; Xeq is the mean of its values for S and S / weld_strength_ratio",
            *_ending(quantity, "(σh + √(4 σT² - 3 σh²)) / 2"),
        ),
        {
            "slope": girth_weld.SLOPES[0],
            "pressure_slope": girth_weld.SLOPES[1],
            "pressure_power": "pressure_exponent",
            "scale": WIDE.scale,
            "power": WIDE.power,
        },
        steps=steps.girth_weld(quantity),
    )
    for quantity in _QUANTITIES
)

FLAT_BAR = tuple(
    Form(
        "eqs. 2.7-2.13",
        "Onuki 2025, eqs. 2.7-2.9 and 2.13",
        partial(_bar, quantity),
        (quantity,),
        (
            "Rsquare = S × ({offset} + 1 / ({scale} × Xeq^{power}))",
            "Xeq = 0.5 X + XR, or X if X > 2 XR; XR = ({scale} × (1/S - {offset}))^(-1/{power})",
            "strength_ratio = min(1, Rsquare + (1 - {base}^(width/thickness - 1)) × (Rwide - "
            "Rsquare))",
            f"{_SYMBOLS}; Rwide (eqs. 2.10-2.12) and the overmatch (eq. 2.16) are as published",
            *_ending(quantity, "σT"),
        ),
        {"base": soft_joint.WIDTH_BASE, **SQUARE._asdict()},
        steps=steps.flat_bar(quantity),
    )
    for quantity in _QUANTITIES
)

HAZ_STRENGTH = Form(
    "eq. 2.3",
    "Onuki 2025, eq. 2.3",
    lambda joint, intercept, slope: heat_affected_zone.haz_strength_ratio(
        joint.haz_width_ratio, (intercept, slope)
    ),
    ("haz_strength_ratio",),
    ("haz_strength_ratio = {intercept} + {slope} × haz_width_ratio",),
    dict(zip(("intercept", "slope"), heat_affected_zone.SOFTENING, strict=True)),
    steps=(steps.HAZ_WIDTH, "haz_strength_ratio = {intercept} + {slope} * haz_width_ratio"),
)

SCREENING = Form(
    "eq. 5.1",
    "Onuki 2025, eq. 5.1",
    lambda case, scale, power: liquefaction.screening_overmatch(
        case.pressure_factor, (scale, power)
    ),
    ("required_weld_strength_ratio",),
    ("required_weld_strength_ratio = 1 + {scale} × pressure_factor^{power}",),
    dict(zip(("scale", "power"), liquefaction.SCREENING, strict=True)),
    steps=("required_weld_strength_ratio = 1 + {scale} * pressure_factor**{power}",),
)
