"""Width and softening of a girth weld's heat-affected zone, or HAZ (Onuki 2025, section 2.2).

They were compared with nine welds in line pipe: 9.3-17.5 mm thick, at 1390-2640 J/mm.
"""

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require, require_non_negative, require_positive
from weldbench.core.published import HAZ_WIDENING
from weldbench.core.symbols import equation

SOFTENING = (0.905, -0.175)
"""The intercept and slope of eq. 2.3."""


def haz_width(
    heat_input: Values,
    thickness: Values,
    *,
    efficiency: Values = 0.7,
    specific_heat: Values = 0.88,
    density: Values = 7.85e-3,
    ambient: Values = 20.0,
    transformation: Values = 700.0,
    melting: Values = 1500.0,
) -> Values:
    """Width in mm between the melting and Ac1 isotherms of a moving line source (eq. 2.1).

    Heat input is in J/mm, specific heat in J/(g K), density in g/mm3 and temperatures in Celsius.

    >>> round(float(haz_width(2500.0, 10.0)), 1)
    4.9
    """
    require_positive(thickness=thickness)
    require_non_negative(heat_input=heat_input)
    require(
        (ambient < transformation) & (transformation < melting),
        "the temperatures must rise from ambient to transformation to melting",
    )
    reach = 1 / (transformation - ambient) - 1 / (melting - ambient)
    heat = heat_input * efficiency / (specific_heat * density * thickness)
    return reach * heat / (2 * np.pi * np.e) ** 0.5


@equation("X", "Width of one HAZ over the thickness", "", "eq. 2.2")
def haz_width_ratio(
    heat_input: Values, thickness: Values, coefficient: Values = HAZ_WIDENING
) -> Values:
    """HAZ width over thickness, from a heat input in J/mm and a thickness in mm (eq. 2.2).

    >>> round(haz_width_ratio(2380.0, 9.3), 2)
    0.55
    """
    require_positive(thickness=thickness)
    require_non_negative(heat_input=heat_input)
    return coefficient * heat_input / thickness**2


@equation("S_HAZ", "Strength of the HAZ over that of the base metal", "", "eq. 2.3")
def haz_strength_ratio(width_ratio: Values, line: tuple[float, float] = SOFTENING) -> Values:
    """Lower envelope of HAZ over base-metal strength, for width ratios of 0.09-0.55 (eq. 2.3).

    >>> round(haz_strength_ratio(0.42), 2)
    0.83
    """
    ratio = line[0] + line[1] * width_ratio
    require(ratio > 0, "the HAZ is so wide that eq. 2.3 leaves it no strength; check heat_input")
    return ratio
