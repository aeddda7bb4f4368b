"""Tensile strength of a butt joint with a softened HAZ (Onuki 2025, sections 2.4 and 2.5).

Stronger metal on either side constrains the HAZ, so the joint is stronger than the HAZ itself.
Every argument is a ratio: HAZ width to thickness, and strength to that of the base metal. The
range is a width ratio up to 0.55, a HAZ ratio of 0.8-1, a weld ratio of 1-1.2, and a specimen 1-10
thicknesses wide.
"""

from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require_non_negative, require_positive
from weldbench.core.symbols import equation, named


class Constraint(NamedTuple):
    """The three constants of a soft layer's gain: 1 / (scale * width**power) + offset."""

    scale: float
    power: float
    offset: float


SQUARE = Constraint(13.2, 1.3, 0.976)
"""A bar as wide as it is thick (eqs. 2.7, 2.9 and 2.14)."""
WIDE = Constraint(3.86, 0.8, 1.0)
"""A wide plate or a pipe (eqs. 2.10, 2.12, 3.1 and 3.3)."""
WIDTH_BASE = 0.725
"""How fast a wider bar goes from the first to the second (eq. 2.13)."""
SLOPE = 0.5
"""The factor on the HAZ's width where there is no pressure (eqs. 2.8, 2.11 and 3.2)."""


@equation("S_c", "Strength ratio of the constrained HAZ", "", "eq. 3.1")
def constrained_strength(shape: Constraint, haz_ratio: Values, equivalent_width: Values) -> Values:
    """Joint strength ratio, before its cap at 1 (eqs. 2.7, 2.10, 2.14 and 3.1).

    >>> round(float(constrained_strength(WIDE, 0.8, 1.0)), 4)
    1.0073
    """
    require_non_negative(equivalent_width=equivalent_width)
    with np.errstate(divide="ignore"):
        gain = 1 / (shape.scale * np.power(equivalent_width, shape.power))
    return haz_ratio * (gain + shape.offset)


@equation("X_R", "Critical width ratio", "", "eq. 3.3")
def critical_width(shape: Constraint, haz_ratio: Values) -> Values:
    """The width ratio at which a HAZ between rigid blocks equals them (eqs. 2.9, 2.12 and 3.3).

    It is infinite for a HAZ that is not soft enough to have one.

    >>> round(float(critical_width(WIDE, 0.85)), 3)
    1.616
    """
    require_positive(haz_ratio=haz_ratio)
    shortfall = 1 / haz_ratio - shape.offset
    with np.errstate(divide="ignore", invalid="ignore"):
        width = np.divide(1, shape.scale * shortfall) ** (1 / shape.power)
    return np.where(shortfall > 0, width, np.inf)[()]


@equation("X_eq", "Equivalent width ratio of that HAZ", "", "eq. 3.12")
def equivalent_width(width_ratio: Values, critical: Values, slope: Values = SLOPE) -> Values:
    """The width ratio that allows for yielding beside the HAZ (eqs. 2.8, 2.11, 3.2 and 3.12).

    Pressure raises `slope` from 0.5, and the two branches then no longer meet.

    >>> float(equivalent_width(0.4, 1.0)), float(equivalent_width(0.4, 0.1))
    (1.2, 0.4)
    """
    return np.where(width_ratio > 2 * critical, width_ratio, slope * width_ratio + critical)[()]


def matched_strength(
    shape: Constraint,
    width_ratio: Values,
    haz_ratio: Values,
    weld_ratio: Values = 1.0,
    slope: Values = SLOPE,
) -> Values:
    """Uncapped strength ratio at the mean equivalent width of two joints (eqs. 2.15 and 3.4).

    One has base metal on both sides of the HAZ, and the other has weld metal.

    >>> round(float(matched_strength(SQUARE, 0.36, 0.8)), 3)
    0.912
    """
    require_positive(haz_ratio=haz_ratio, weld_ratio=weld_ratio)
    require_non_negative(width_ratio=width_ratio)
    base = _between("BM", "base metal", shape, width_ratio, haz_ratio, slope)
    weld = _between("WM", "weld metal", shape, width_ratio, haz_ratio / weld_ratio, slope)
    return constrained_strength(shape, haz_ratio, _mean_width(base, weld))


def _between(
    subscript: str,
    metal: str,
    shape: Constraint,
    width_ratio: Values,
    haz_ratio: Values,
    slope: Values = SLOPE,
    numbers: tuple[str, str] = ("", ""),
) -> Values:
    """The equivalent width of a HAZ that has `haz_ratio` of the strength of the `metal` by it."""
    words = f"Critical width ratio of a HAZ with {metal} on both sides"
    critical = named(critical_width(shape, haz_ratio), f"X_R_{subscript}", words, "", numbers[0])
    width = equivalent_width(width_ratio, critical, slope)
    return named(width, f"X_eq_{subscript}", number=numbers[1])


@equation("X_eq", "Equivalent width ratio of the real HAZ, between the two metals", "", "eq. 3.4")
def _mean_width(base: Values, weld: Values) -> Values:
    return (base + weld) / 2


@equation("S_J", "Strength of the joint over that of the base metal. Only a soft HAZ lowers it")
def capped(strength_ratio: Values, haz_ratio: Values, width_ratio: Values) -> Values:
    """1 where the base metal fails first, as it does beside a HAZ that is absent or not soft.

    >>> float(capped(0.998, 1.0, 0.3))
    1.0
    """
    return np.where((haz_ratio >= 1) | (width_ratio == 0), 1.0, np.minimum(strength_ratio, 1.0))[()]


def flat_bar_strength(
    width_ratio: Values,
    haz_ratio: Values,
    weld_ratio: Values,
    aspect: Values,
    square_shape: Constraint = SQUARE,
    base: float = WIDTH_BASE,
) -> Values:
    """Strength ratio of a bar `aspect` thicknesses wide (eqs. 2.13 and 2.16, section 2.5.1).

    Test 2 of table 2.3 is 0.97:

    >>> round(float(flat_bar_strength(0.54, 0.83, 1.21, 4.0)), 2)
    0.97
    """
    require_positive(aspect=aspect, haz_ratio=haz_ratio, weld_ratio=weld_ratio)
    require_non_negative(width_ratio=width_ratio)
    in_square, in_wide = ("eq. 2.9", "eq. 2.8"), ("eq. 2.12", "eq. 2.11")
    bar, plate = (square_shape, width_ratio), (WIDE, width_ratio)
    even = _between("sq", "base metal, in a square bar,", *bar, haz_ratio, SLOPE, in_square)
    weld = _between("WM", "weld metal", *bar, haz_ratio / weld_ratio, SLOPE, in_square)
    broad = _between("wide", "base metal, in a wide plate,", *plate, haz_ratio, SLOPE, in_wide)
    mean = named(_mean_width(even, weld), "X_eq_OM", number="eq. 2.15")
    square = named(
        constrained_strength(square_shape, haz_ratio, even),
        "S_sq",
        "Strength ratio of an evenly matched square bar. The power is printed as 1.8, but here is "
        "that of eq. 2.9, which inverts it",
        number="eq. 2.7",
    )
    overmatched = named(
        constrained_strength(square_shape, haz_ratio, mean),
        "S_OM",
        "Strength ratio of a square bar with this weld metal, corrected to the form of eq. 2.7",
        number="eq. 2.14",
    )
    words = "Strength ratio of an evenly matched wide plate"
    wide = named(constrained_strength(WIDE, haz_ratio, broad), "S_wide", words, "", "eq. 2.10")
    words = "Strength ratio of an evenly matched bar of this width"
    share = 1 - base ** (aspect - 1)
    of_bar = named(square + share * (wide - square), "S_EM", words, "", "eq. 2.13")
    words = "Strength ratio of this bar with its weld metal"
    ratio = named(of_bar * (overmatched / square), "S_c", words, "", "eq. 2.16")
    return capped(ratio, haz_ratio, width_ratio)
