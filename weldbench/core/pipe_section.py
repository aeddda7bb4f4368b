"""The cross-section of a pipe."""

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require, require_positive
from weldbench.core.symbols import equation


@equation("A", "Area of the wall", "mm²")
def area(diameter: Values, thickness: Values) -> Values:
    """Area of the wall in mm2, from the outer diameter and the thickness in mm.

    >>> round(area(100.0, 10.0), 1)
    2827.4
    """
    return _area(diameter, thickness)


def _area(diameter: Values, thickness: Values) -> Values:
    require_positive(diameter=diameter, thickness=thickness)
    require(thickness <= diameter / 2, "thickness must be at most half the diameter")
    return np.pi * thickness * (diameter - thickness)


@equation("I", "Second moment of area", "mm⁴")
def second_moment(diameter: Values, thickness: Values) -> Values:
    """Second moment of area about a diameter, in mm4.

    >>> round(second_moment(100.0, 10.0))
    2898119
    """
    return _area(diameter, thickness) * (diameter**2 + (diameter - 2 * thickness) ** 2) / 16


def hoop_stress(pressure: Values, diameter: Values, thickness: Values) -> Values:
    """Hoop stress from the outer diameter. Over the yield strength, it is Onuki's Ip (eq. 3.8).

    >>> hoop_stress(10.0, 400.0, 10.0)
    200.0
    """
    return pressure * diameter / (2 * thickness)
