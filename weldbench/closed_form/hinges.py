"""Plastic hinges in a buried straight pipe (Suzuki et al. 2002, sections 2, 4 and 5).

The soil is rigid-plastic, slopes are small and there is no axial force. `bearing` is the soil's
lateral force in N/mm, `rigidity` is EI in N mm2, moments are in N mm and lengths in mm. The plastic
moment of eq. 2 is `lateral_flow.plastic_moment`.
"""

from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require, require_non_negative, require_positive
from weldbench.core.symbols import equation


class Span(NamedTuple):
    """The length of pipe that moves through the soil, and the pipe's state at one place in it."""

    length: Values
    deflection: Values
    slope: Values
    moment: Values


def subsidence_loads(
    half_width: Values, load_ratio: Values, plastic_moment: Values
) -> tuple[Values, Values]:
    """Load in the zone, in N/mm, at the first hinges (table 1) and at collapse (eq. 11).

    `load_ratio` is the load in the zone over the bearing beside it, and lies between 0 and 1.

    >>> subsidence_loads(10.0, 1.0, 100.0)
    (2.0, 2.0)
    """
    require_positive(half_width=half_width, plastic_moment=plastic_moment)
    require((load_ratio > 0) & (load_ratio <= 1), "load_ratio must be above 0 and at most 1")
    scale = plastic_moment / half_width**2
    return 6 * scale / (load_ratio + 2), 4 * scale / (load_ratio + 1)


def subsidence_moment(
    x: Values, half_width: Values, load_ratio: Values, bearing: Values, plastic_moment: Values
) -> Values:
    """Moment at `x` from a clamp, up to mid-span at (1 + ratio) half-widths (table 1).

    Its values at the clamp and at mid-span are eqs. 7, 8 and 10.

    >>> float(subsidence_moment(15.0, 10.0, 0.5, 6.0, 1e6))
    100.0
    """
    _, collapse = subsidence_loads(half_width, load_ratio, plastic_moment)
    require(load_ratio * bearing <= collapse * (1 + 1e-12), "the load is past collapse (eq. 11)")
    elastic = bearing * half_width**2 * load_ratio * (load_ratio + 2) / 6
    inside = np.maximum(x - load_ratio * half_width, 0.0)
    statics = bearing * (x**2 - (1 + load_ratio) * inside**2) / 2
    return statics - np.minimum(elastic, plastic_moment)


def sheared_span(place: Values, displacement: Values, rigidity: Values, bearing: Values) -> Span:
    """An elastic pipe across a step in the ground (eqs. 16-18).

    `place` runs from 0 at the step to 1, where the pipe rejoins the ground. The moment peaks at
    0.5 (eqs. 19 and 20).

    >>> span = sheared_span(0.5, 4.0, 3.0, 9.0)
    >>> float(span.length), float(span.moment)
    (2.0, 4.5)
    """
    require_positive(rigidity=rigidity, bearing=bearing)
    require_non_negative(displacement=displacement)
    length = np.power(12 * rigidity * displacement / bearing, 0.25)
    deflection = displacement * (1 + 2 * place - 2 * place**3 + place**4) / 2
    slope = bearing * length**3 / (12 * rigidity) * (1 - 3 * place**2 + 2 * place**3)
    return Span(length, deflection, slope, bearing * length**2 * place * (1 - place) / 2)


def sheared_hinge(
    plastic_moment: Values, rigidity: Values, bearing: Values
) -> tuple[Values, Values]:
    """The step at which a hinge forms, and the span's length then (eq. 21). It forms mid-span.

    >>> [float(x) for x in sheared_hinge(4.5, 3.0, 9.0)]
    [4.0, 2.0]
    """
    require_positive(plastic_moment=plastic_moment, rigidity=rigidity, bearing=bearing)
    return 16 * plastic_moment**2 / (3 * rigidity * bearing), np.sqrt(8 * plastic_moment / bearing)


@equation(
    "L", "Length of an elastic leg that bends, with a hinge at the bend alone", "mm", "eq. 38"
)
def hinged_length(
    displacement: Values, bend_moment: Values, rigidity: Values, bearing: Values
) -> Values:
    """Length of an anchored leg's span once its bend has hinged (eqs. 26, 28 and 38).

    >>> round(float(hinged_length(0.5, 1.0, 1.0, 1.0)) ** 2, 9)
    6.0
    """
    require_positive(bend_moment=bend_moment, rigidity=rigidity, bearing=bearing)
    require_non_negative(displacement=displacement)
    reach = bend_moment / bearing
    return np.sqrt(2 * (reach + np.sqrt(reach**2 + 6 * rigidity * displacement / bearing)))


def anchored_span(
    place: Values, displacement: Values, bend_moment: Values, rigidity: Values, bearing: Values
) -> Span:
    """An elastic leg that is held at a bend (table 4, eqs. 23 and 24), until its second hinge.

    `place` runs from 0, where the pipe leaves the moving ground, to 1 at the bend.

    >>> round(float(anchored_span(1.0, 2.0, 1e9, 1.0, 1.0).moment), 9)
    -2.0
    """
    hinged = hinged_length(displacement, bend_moment, rigidity, bearing)
    clamped = np.power(72 * rigidity * displacement / bearing, 0.25)
    has_hinge = displacement > first_hinge_displacement(bend_moment, rigidity, bearing)
    length = np.where(has_hinge, hinged, clamped)[()]
    shear = np.where(has_hinge, bearing * hinged / 2 - bend_moment / hinged, bearing * clamped / 3)[
        ()
    ]
    x = place * length
    deflection = displacement - (shear * x**3 / 6 - bearing * x**4 / 24) / rigidity
    slope = -(shear * x**2 / 2 - bearing * x**3 / 6) / rigidity
    return Span(length, deflection, slope, shear * x - bearing * x**2 / 2)


def first_hinge_displacement(bend_moment: Values, rigidity: Values, bearing: Values) -> Values:
    """Ground displacement at which the bend of an anchored leg hinges (eq. 25).

    >>> first_hinge_displacement(2.0, 1.0, 1.0)
    2.0
    """
    return bend_moment**2 / (2 * rigidity * bearing)


def second_hinge(
    bend_moment: Values, plastic_moment: Values, rigidity: Values, bearing: Values
) -> tuple[Values, Values]:
    """Ground displacement at which the straight pipe hinges too, and the span (eqs. 29 and 30).

    >>> [round(float(x), 9) for x in second_hinge(3.0, 1.0, 1.0, 2.0)]
    [2.25, 3.0]
    """
    require_positive(bend_moment=bend_moment, rigidity=rigidity, bearing=bearing)
    require(
        3 * plastic_moment >= bend_moment, "a bend over 3 times the pipe's moment hinges second"
    )
    root = np.sqrt(bend_moment + plastic_moment) + np.sqrt(plastic_moment)
    displacement = (4 * plastic_moment * root**2 - bend_moment**2) / (6 * rigidity * bearing)
    return displacement, root * np.sqrt(2 / bearing)


@equation("L_1", "Distance from the bend to the hinge in each leg", "mm", "eq. 31")
def hinge_spacing(bend_moment: Values, plastic_moment: Values, bearing: Values) -> Values:
    """Distance from the bend to the hinge in the straight pipe (eq. 31).

    >>> round(float(hinge_spacing(3.24e9, 2.13e9, 102.4)), -1)
    10240.0
    """
    require_positive(bearing=bearing)
    require_non_negative(bend_moment=bend_moment, plastic_moment=plastic_moment)
    return np.sqrt(2 * (bend_moment + plastic_moment) / bearing)


def two_hinge_rotation(displacement: Values, spacing: Values) -> Values:
    """Rotation in degrees of the rigid link between the hinges (eq. 32), which stops at 90.

    >>> round(float(two_hinge_rotation(5.0, 10.0)), 9)
    30.0
    """
    require_positive(spacing=spacing)
    return np.degrees(np.arcsin(np.clip(displacement / spacing, -1.0, 1.0)))
