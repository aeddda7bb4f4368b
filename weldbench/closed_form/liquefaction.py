"""The weld overmatch that a girth weld needs to survive lateral flow (Onuki 2025, chapter 5)."""

from collections.abc import Callable

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require_non_negative
from weldbench.core.symbols import equation

LARGEST_OVERMATCH = 3.0
SCREENING = (1.9, 2.7)
"""The scale and power of eq. 5.1."""
SCREENING_THICKNESS = 11.9
"""The thinnest wall, in mm, that eq. 5.1 covers."""
_BISECTIONS = 21


def required_overmatch(
    strain_capacity: Callable[[Values], Values], strain_demand: Values
) -> Values:
    """The smallest weld strength ratio from 1 up whose capacity meets the demand (section 5.3).

    `strain_capacity` maps that ratio to a strain, and must not fall. The answer is infinite where
    even `LARGEST_OVERMATCH` is not enough.

    >>> round(float(required_overmatch(lambda ratio: 0.03 * ratio, 0.036)), 4)
    1.2
    """
    at_once = strain_capacity(1.0) >= strain_demand
    never = strain_capacity(LARGEST_OVERMATCH) < strain_demand
    low: Values = 1.0
    high: Values = LARGEST_OVERMATCH
    for _ in range(0 if np.all(at_once | never) else _BISECTIONS):
        middle = (low + high) / 2
        enough = strain_capacity(middle) >= strain_demand
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.where(at_once, 1.0, np.where(never, np.inf, high))[()]


@equation("S_req", "Weld strength ratio that screening asks for", "", "eq. 5.1")
def screening_overmatch(pressure_factor: Values, fit: tuple[float, float] = SCREENING) -> Values:
    """Roughly the upper envelope of that ratio for table 5.1's pipes (eq. 5.1).

    >>> round(screening_overmatch(0.4), 2)
    1.16
    """
    require_non_negative(pressure_factor=pressure_factor)
    return fit[0] * pressure_factor ** fit[1] + 1
