"""Fatigue strength from a non-propagating crack, and from tests (Hayashi 2008).

A fatigue strength is a stress range in MPa at two million cycles. The method was checked for
structural steels with a crack of 0.1 mm.
"""

import numpy as np
from numpy.typing import NDArray

from weldbench.core.arrays import Values
from weldbench.core.errors import require, require_positive
from weldbench.core.published import PLAIN_PLATE_STRENGTH
from weldbench.core.symbols import equation

JSSC_CLASSES = {
    "A": 190,
    "B": PLAIN_PLATE_STRENGTH,
    "C": 125,
    "D": 100,
    "E": 80,
    "F": 65,
    "G": 50,
    "H": 40,
    "H'": 30,
}
"""The strength of each class of the Japanese Society of Steel Construction, for normal stress."""
UNCLASSED = "below H'"
IIW_CLASSES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)
"""The FAT classes of the International Institute of Welding, for steel. They are from memory."""
IIW_NAMES = (*(f"FAT {strength}" for strength in IIW_CLASSES), f"below FAT {IIW_CLASSES[-1]}")
NOTCH_CLASS = 225.0
"""IIW's FAT class for the principal stress at a toe or root that is rounded to 1 mm."""
RATED_CYCLES = 2e6
SLOPE = 3.0
"""Of the S-N lines of welded joints."""
MILDEST_NOTCH = 1.6
_PARENT_CLASS, _PARENT_SLOPE = 160.0, 5.0
REFERENCE_THICKNESS = 25.0


@equation("sigma_f", "Stress range at 2 million cycles", "MPa", "Hayashi, eq. 1")
def npc_strength(reference_strength: Values, k_ratio: Values) -> Values:
    """Strength of a joint whose small crack has `k_ratio` times the reference's K (eq. 1).

    >>> round(npc_strength(155.0, 2.21))
    70
    """
    require_positive(k_ratio=k_ratio)
    return reference_strength / k_ratio


@equation("K", "The three modes together", "MPa·√mm", "Hayashi, eq. 2")
def mixed_mode(k1: Values, k2: Values, k3: Values = 0.0, poisson_ratio: Values = 0.3) -> Values:
    """The mode I stress intensity that releases the same energy, in plane strain (eq. 2).

    >>> float(mixed_mode(3.0, 4.0))
    5.0
    """
    require(poisson_ratio < 1, "poisson_ratio must be less than 1")
    return np.sqrt(k1**2 + k2**2 + k3**2 / (1 - poisson_ratio))


def fatigue_class(strength: Values) -> np.str_ | NDArray[np.str_]:
    """The best JSSC class that `strength` reaches: it rounds down.

    >>> fatigue_class(np.array([70.0, 80.0, 25.0])).tolist()
    ['F', 'E', "below H'"]
    """
    names = np.array([UNCLASSED, *reversed(JSSC_CLASSES)])
    # A strength that round-off leaves a hair under its class still has it.
    return names[np.searchsorted(sorted(JSSC_CLASSES.values()), strength * (1 + 1e-12))]


def iiw_class(strength: Values) -> np.str_ | NDArray[np.str_]:
    """The best IIW class that `strength` reaches: it rounds down.

    >>> iiw_class(np.array([70.0, 80.0, 25.0])).tolist()
    ['FAT 63', 'FAT 80', 'below FAT 36']
    """
    return np.array(IIW_NAMES[::-1])[np.searchsorted(IIW_CLASSES[::-1], strength * (1 + 1e-12))]


def stress_range_at(
    cycles: Values, known_range: Values, known_cycles: Values = RATED_CYCLES, slope: Values = SLOPE
) -> Values:
    """Stress range at `cycles`, on the S-N line through a known point (eqs. 3 and 4).

    The line has no fatigue limit, which is the safe side.

    >>> round(stress_range_at(250000.0, 80.0), 9)
    160.0
    """
    require_positive(cycles=cycles, known_cycles=known_cycles)
    return known_range * (known_cycles / cycles) ** (1 / slope)


def cycles_at(stress_range: Values, strength: Values, slope: Values = SLOPE) -> Values:
    """Cycles to failure on the S-N line of a fatigue `strength`, such as a class's (eq. 3).

    >>> cycles_at(160.0, JSSC_CLASSES["E"])
    250000.0
    """
    require_positive(stress_range=stress_range, strength=strength)
    return RATED_CYCLES * (strength / stress_range) ** slope


def rated_notch_stress(notch_stress: Values, structural_stress: Values) -> Values:
    """The range to set against `NOTCH_CLASS`: at least 1.6 times the structural one.

    That is IIW's rule for mild notches, from memory.

    >>> float(rated_notch_stress(124.0, 100.0))
    160.0
    """
    return np.maximum(notch_stress, MILDEST_NOTCH * structural_stress)


def parent_cycles(structural_stress: Values) -> Values:
    """Cycles that the plate beside a weld lasts, on IIW's FAT 160 of slope 5, from memory.

    >>> parent_cycles(320.0)
    62500.0
    """
    return cycles_at(structural_stress, _PARENT_CLASS, _PARENT_SLOPE)


def thickness_factor(thickness: Values, exponent: Values) -> Values:
    """IIW's factor on the class of a toe in a plate over 25 mm thick, from memory.

    >>> thickness_factor(np.array([10.0, 80.0]), 0.3).round(3).tolist()
    [1.0, 0.705]
    """
    return np.minimum(REFERENCE_THICKNESS / thickness, 1.0) ** exponent


def strength_ratio(
    stress_range: Values, cycles: Values, reference_range: Values, reference_cycles: Values
) -> Values:
    """The ratio r: a test's stress range over the reference test's at the same life (eq. 5).

    >>> round(strength_ratio(100.0, 36e4, 80.0, 33e4), 2)
    1.29
    """
    return stress_range / stress_range_at(cycles, reference_range, reference_cycles)


def hot_spot_stress(near: Values, far: Values) -> Values:
    """Stress at the toe, from surface stresses 0.4 and 1.0 thicknesses away (section 2).

    >>> round(hot_spot_stress(120.0, 100.0), 1)
    133.4
    """
    return 1.67 * near - 0.67 * far
