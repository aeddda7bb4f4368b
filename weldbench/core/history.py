"""A history of plastic strain."""

import numpy as np

from weldbench.core.arrays import Array

DAMAGING_HALF_CYCLES = 6
"""Later cycles cost little more toughness (the toughness chapter, section 3.2)."""
_GROWTH = 1.05  # a smaller one is the scatter of a measured constant amplitude


def turning_points(history: Array) -> Array:
    """A history from 0, less the points at which it does not turn.

    >>> turning_points(np.array([1.0, 2, 2, -1, -3, 0])).tolist()
    [0.0, 2.0, -3.0, 0.0]
    """
    points = np.r_[0.0, history]
    points = points[np.diff(points, prepend=np.inf) != 0]
    turns = np.flatnonzero(np.diff(np.sign(np.diff(points)))) + 1
    return np.asarray(points[np.unique([0, *turns, len(points) - 1])])


def grows_late(history: Array) -> bool:
    """Whether the half-cycles that do the damage are not the first six.

    It compares the five largest, since a constant amplitude opens with half a range.

    >>> grows_late(np.array([1.0, -1] * 9)), grows_late(np.array([1.0, -1] * 3 + [4]))
    (False, True)
    """
    ranges = np.abs(np.diff(turning_points(history)))
    early, anywhere = (
        np.sort(x)[1 - DAMAGING_HALF_CYCLES :].sum()
        for x in (ranges[:DAMAGING_HALF_CYCLES], ranges)
    )
    return bool(anywhere > _GROWTH * early)
