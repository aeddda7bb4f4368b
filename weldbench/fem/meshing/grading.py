"""Graded spacing: of nodes along a line, of steps along a load, and of samples along a curve."""

import math
from collections.abc import Callable

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError

_MOST_ELEMENTS = 2000  # at level 0; ten times what any real case needs
_FEWEST_STEPS = 4
_SAMPLES = np.concatenate([[0.0], np.geomspace(1e-9, 1.0, 600)])
BEND = np.radians(1)
"""The most that the samples turn by, unless the curve has a corner there."""
_SHORTEST = 1e-8  # of the curve's length
_MOST_HALVINGS = 30


def graded(span: float, size: Callable[[Array], Array], level: int, refinement: float = 2) -> Array:
    """Distances of nodes from 0 to `span`, about `size(distance)` apart at level 0.

    Each level divides every element by `refinement`. At 2, it keeps the nodes of the level before.
    """
    distance = span * _SAMPLES
    steps = np.diff(distance)
    count = np.concatenate([[0.0], np.cumsum(steps / size(distance[1:] - steps / 2))])
    if not count[-1] <= _MOST_ELEMENTS:
        raise SolveError(
            f"the mesh would need over {_MOST_ELEMENTS} elements; check the inputs' units"
        )
    elements = round(math.ceil(count[-1]) * refinement**level)
    return np.asarray(np.interp(np.linspace(0.0, count[-1], elements + 1), count, distance))


def growing_steps(reach: float, split: int, growth: float = 0.25) -> list[float]:
    """Load factors up to 1, for a load that is `reach` times the one that starts the yielding.

    The steps grow, by about `growth` of the load, since the response changes fastest at the start.
    Each is then divided into `split`.
    """
    span = max(math.log1p(reach), _FEWEST_STEPS * growth)
    count = math.ceil(span / growth) * split
    return [math.expm1(span * (step / count)) / math.expm1(span) for step in range(1, count + 1)]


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
