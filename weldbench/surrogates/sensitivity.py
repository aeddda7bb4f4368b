"""Which inputs drive a response, and where it turns bad."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array, Mask
from weldbench.surrogates.box import sobol

_DRAWS = 2048
_FEWEST_ASIDE = 3
_CLEAR_CONTRAST = 0.3  # between the shares of bad cases on the two sides of a split


class Split(NamedTuple):
    """One side of a threshold on one input."""

    axis: int
    threshold: float
    is_below: bool
    bad: int
    cases: int


def total_effects(response: Callable[[Array], Array], dimensions: int) -> Array:
    """Sobol's total index of each input of a function on the unit cube, by Jansen's estimator.

    >>> total_effects(lambda u: 2 * u[:, 0] + u[:, 1], 3).round(2).tolist()
    [0.8, 0.2, 0.0]
    """
    first, second = np.hsplit(sobol(2 * dimensions, _DRAWS, seed=0), 2)
    base = response(first)
    swapped = (np.where(np.arange(dimensions) == i, second, first) for i in range(dimensions))
    changes = np.array([np.mean((response(points) - base) ** 2) / 2 for points in swapped])
    return np.asarray(changes / max(base.var(), 1e-300))


def worst_side(points: Array, is_bad: Mask) -> Split | None:
    """The single threshold that best parts the bad cases from the rest, if any does clearly."""
    from sklearn.tree import DecisionTreeClassifier  # slow to import

    size = np.abs(points).max(axis=0)  # the tree takes values within 1e-7 for equal
    stump = DecisionTreeClassifier(max_depth=1, min_samples_leaf=_FEWEST_ASIDE, random_state=0)
    tree = stump.fit(points / size, is_bad).tree_
    if tree.node_count == 1:
        return None
    axis = int(tree.feature[0])
    threshold = float(f"{tree.threshold[0] * size[axis]:.3g}")
    below = points[:, axis] < threshold
    if below.all() or not below.any():
        return None
    contrast = float(is_bad[below].mean() - is_bad[~below].mean())
    if abs(contrast) < _CLEAR_CONTRAST:
        return None
    side = below == (contrast > 0)
    return Split(axis, threshold, contrast > 0, int(is_bad[side].sum()), int(side.sum()))
