"""Nodes along a line, and steps along a load, graded and refined systematically."""

import math
from collections.abc import Callable

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError

_MOST_ELEMENTS = 2000  # at level 0; ten times what any real case needs
_STEP_GROWTH = 0.25
_FEWEST_STEPS = 4
_SAMPLES = np.concatenate([[0.0], np.geomspace(1e-9, 1.0, 600)])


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


def growing_steps(reach: float, split: int) -> list[float]:
    """Load factors up to 1, for a load that is `reach` times the one that starts the yielding.

    The steps grow, since the response changes fastest at the start. Each of level 0 is
    divided into `split`.
    """
    span = max(math.log1p(reach), _FEWEST_STEPS * _STEP_GROWTH)
    count = math.ceil(span / _STEP_GROWTH) * split
    return [math.expm1(span * (step / count)) / math.expm1(span) for step in range(1, count + 1)]
