"""Charpy energy after cyclic plastic strain (the toughness chapter, sections 3.3-3.7).

The tests were on SM400B at 0 C. Eq. 3.4.1 comes from cycles at a constant total strain of 0.5 %
each way, with and without ageing. Eq. 3.6.1 comes from unaged plate that was pulled once.
Energies are in J, stresses in MPa, and strains are fractions.
"""

from itertools import pairwise

import numpy as np

from weldbench.core.arrays import Array, Values
from weldbench.core.errors import InputError, require, require_positive
from weldbench.core.history import DAMAGING_HALF_CYCLES, turning_points
from weldbench.core.published import SCATTER_BAND
from weldbench.core.symbols import equation, named

GUIDE_ENERGY = 100.0
"""The chapter's guide to the energy needed at 0 C."""

TABLE_YIELD_STRENGTHS, TABLE_TEMPERATURES = (355, 450), (0, -10)
TABLE_HISTORIES = ((5,), (-5, 5), (5, -5, 5), (10,), (-10, 10), (10, -10, 10))
"""The cases of table 3.7.2: in MPa, in degrees Celsius, and as turning points in per cent."""
_TABLE_3_7_2 = {  # (heating allowed for, lowest temperature, yield strength): J for each history
    (True, 0, 355): (12.3, 32.0, 19.0, 19.7, 31.1, 10.1),
    (True, 0, 450): (24.0, 59.7, 35.2, 36.1, 53.8, 16.6),
    (True, -10, 355): (22.5, 47.9, 29.3, 35.0, 46.4, 15.8),
    (True, -10, 450): (41.4, 83.5, 52.1, 59.6, 75.9, 25.5),
    (False, 0, 355): (15.3, 61.9, 61.9, 31.2, 108.8, 108.8),
    (False, 0, 450): (30.5, 108.6, 108.6, 58.0, 156.9, 156.9),
    (False, -10, 355): (27.8, 86.6, 86.6, 53.4, 136.6, 136.6),
    (False, -10, 450): (51.6, 136.3, 136.3, 89.3, 178.1, 178.1),
}


def equivalent_plastic_strain(history: Array) -> float:
    """The sum of the first six half-cycles' ranges of one plastic strain history (eq. 3.4.1).

    >>> round(equivalent_plastic_strain(np.array([0, 0.004, -0.004])), 9)
    0.012
    """
    return float(sum(damaging_ranges(history)))


def damaging_ranges(history: Array) -> list[float]:
    """The terms of that sum.

    >>> damaging_ranges(np.array([0, 0.004, -0.004]))
    [0.004, 0.008]
    """
    return list(np.abs(np.diff(turning_points(history)))[:DAMAGING_HALF_CYCLES].tolist())


def skeleton_strain(plastic_strain: Array, stress: Array) -> float:
    """Plastic strain spent beyond the stress of earlier half-cycles, on the worse side (eq. 3.3.1).

    The arguments sample one hysteresis loop after another, joined by straight lines.

    >>> skeleton_strain(np.array([0, 2, 2, 1, 1, 5.0]), np.array([10, 12, -9, -10, 10, 14.0]))
    4.0
    """
    steps = np.diff(plastic_strain)
    moving = np.flatnonzero(steps)
    turns = moving[np.flatnonzero(np.diff(np.sign(steps[moving]), prepend=0))]
    totals = {1.0: 0.0, -1.0: 0.0}
    for start, stop in pairwise([*turns, len(steps)]):
        side = float(np.sign(steps[start]))
        record = np.max(side * stress[:start], initial=0.0)
        excess = side * stress[start : stop + 1] - record
        before, after = excess[:-1], excess[1:]
        spread = np.abs(before) + np.abs(after)
        beyond = (np.maximum(before, 0) + np.maximum(after, 0)) / np.where(spread > 0, spread, 1.0)
        totals[side] += float(beyond @ np.abs(steps[start:stop]))
    return max(totals.values())


@equation("C", "Charpy energy that is left", "J", "eq. 3.6.1")
def charpy_energy(
    virgin_energy: Values,
    flow_stress: Values,
    yield_strength: Values,
    true_tensile_strength: Values,
    exponent: Values = SCATTER_BAND[0],
) -> Values:
    """Energy left once straining has raised the true stress to `flow_stress` (eqs. 3.5.3, 3.6.1).

    None is lost below the yield strength, and all of it at the tensile strength.

    >>> float(charpy_energy(200.0, 400.0, 300.0, 500.0, 2.0))
    150.0
    """
    require_positive(exponent=exponent)
    require(
        true_tensile_strength > yield_strength, "the steel must harden beyond its yield_strength"
    )
    rise = (flow_stress - yield_strength) / (true_tensile_strength - yield_strength)
    words = "Share of the steel's hardening that is used up, held between 0 and 1"
    return virgin_energy * (1 - named(np.clip(rise, 0.0, 1.0), "u", words) ** exponent)


def required_energy(
    yield_strength: int, temperature: int, history: tuple[int, ...], *, heating: bool
) -> float:
    """Energy at 0 C that keeps a 1 mm crack in a 25 mm plate from brittle fracture (table 3.7.2).

    It is a look-up, since the procedure is not printed. `history` is the turning points in per
    cent, and `heating` says whether the heat of plastic work is allowed for.

    >>> required_energy(450, -10, (-10, 10), heating=False)
    178.1
    """
    row = _TABLE_3_7_2.get((heating, temperature, yield_strength))
    if row is None or tuple(history) not in TABLE_HISTORIES:
        raise InputError(
            "table 3.7.2 has only yield strengths of 355 and 450 MPa, temperatures of 0 and -10 C, "
            f"and the histories {', '.join(map(str, TABLE_HISTORIES))} in per cent"
        )
    return row[TABLE_HISTORIES.index(tuple(history))]
