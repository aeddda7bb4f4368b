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
    from scipy.stats import sobol_indices  # slow to import

    first, second = np.hsplit(sobol(2 * dimensions, _DRAWS, seed=0), 2)
    base = response(first)
    swapped = [response(np.where(row, second, first)) for row in np.eye(dimensions, dtype=bool)]
    # A total index takes only the variance from f_B, which f_A gives as well.
    values = {"f_A": base, "f_B": base, "f_AB": np.array(swapped)[:, None]}
    return np.atleast_1d(sobol_indices(func=values, n=_DRAWS).total_order)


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
