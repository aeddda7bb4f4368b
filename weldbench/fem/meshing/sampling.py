"""Points along a curve in a file, crowded wherever it bends."""

from collections.abc import Callable

import numpy as np

from weldbench.core.arrays import Array

BEND = np.radians(1)
"""The most that the samples turn by, unless the curve has a corner there."""
_SHORTEST = 1e-8  # of the curve's length
_MOST_HALVINGS = 30


def sampled(places_at: Callable[[Array], Array], steps: Array) -> Array:
    """The places at `steps` of the curve's parameter, and at more wherever those turn sharply."""
    points = places_at(steps)
    for _ in range(_MOST_HALVINGS):
        spans = np.diff(points, axis=0)
        lengths = np.linalg.norm(spans, axis=1)
        is_long = lengths > _SHORTEST * lengths.sum()
        ways = spans / np.where(lengths > 0, lengths, 1.0)[:, None]
        bends = np.linalg.norm(np.diff(ways, axis=0), axis=1) > 0.99 * BEND
        (halved,) = np.nonzero((np.r_[False, bends] | np.r_[bends, False]) & is_long)
        if not len(halved):
            break
        middles = (steps[halved] + steps[halved + 1]) / 2
        steps = np.insert(steps, halved + 1, middles)
        points = np.insert(points, halved + 1, places_at(middles), axis=0)
    return points
