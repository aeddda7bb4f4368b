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


def constrained_strength(shape: Constraint, haz_ratio: Values, equivalent_width: Values) -> Values:
    """Joint strength ratio, before its cap at 1 (eqs. 2.7, 2.10, 2.14 and 3.1).

    >>> round(float(constrained_strength(WIDE, 0.8, 1.0)), 4)
    1.0073
    """
    require_non_negative(equivalent_width=equivalent_width)
    with np.errstate(divide="ignore"):
        gain = 1 / (shape.scale * np.power(equivalent_width, shape.power))
    return haz_ratio * (gain + shape.offset)


def critical_width(shape: Constraint, haz_ratio: Values) -> Values:
    """The width ratio at which a HAZ between rigid blocks equals them (eqs. 2.9, 2.12 and 3.3).

    It is infinite for a HAZ that is not soft enough to have one.

    >>> round(float(critical_width(WIDE, 0.85)), 3)
    1.616
    """
    require_positive(haz_ratio=haz_ratio)
    shortfall = np.maximum(1 / haz_ratio - shape.offset, 0.0)
    with np.errstate(divide="ignore"):
        return (1 / (shape.scale * shortfall)) ** (1 / shape.power)


def equivalent_width(width_ratio: Values, critical: Values, slope: Values = 0.5) -> Values:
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
    slope: Values = 0.5,
) -> Values:
    """Uncapped strength ratio at the mean equivalent width of two joints (eqs. 2.15 and 3.4).

    One has base metal on both sides of the HAZ, and the other has weld metal.

    >>> round(float(matched_strength(SQUARE, 0.36, 0.8)), 3)
    0.912
    """
    require_positive(haz_ratio=haz_ratio, weld_ratio=weld_ratio)
    require_non_negative(width_ratio=width_ratio)
    base = equivalent_width(width_ratio, critical_width(shape, haz_ratio), slope)
    weld = equivalent_width(width_ratio, critical_width(shape, haz_ratio / weld_ratio), slope)
    return constrained_strength(shape, haz_ratio, (base + weld) / 2)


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
    require_positive(aspect=aspect)
    square = matched_strength(square_shape, width_ratio, haz_ratio)
    wide = matched_strength(WIDE, width_ratio, haz_ratio)
    even = square + (1 - base ** (aspect - 1)) * (wide - square)
    overmatch = matched_strength(square_shape, width_ratio, haz_ratio, weld_ratio) / square
    return capped(even * overmatch, haz_ratio, width_ratio)
