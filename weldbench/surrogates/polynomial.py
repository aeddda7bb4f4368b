"""The plain fit that a surrogate has to beat."""

from itertools import combinations_with_replacement

import numpy as np

from weldbench.core.arrays import Array
from weldbench.surrogates.gaussian_process import Observations
from weldbench.surrogates.scatter import Evidence


def degree_for(samples: int, dimensions: int) -> int:
    """Quadratic if there are two samples for each of its terms, and otherwise linear."""
    return 2 if samples >= (dimensions + 1) * (dimensions + 2) else 1


def fitted(seen: Observations, degree: int, new: Array) -> Array:
    """The most likely polynomial's values at `new`.

    >>> x = np.arange(4.0)[:, None]
    >>> fitted(Observations(x, x[:, 0] ** 2, np.zeros(4)), 2, np.array([[5.0]])).round(9).tolist()
    [25.0]
    """
    weights, _ = Evidence(seen.sides).most_likely(seen.response, _terms(seen.features, degree))
    return np.asarray(_terms(new, degree) @ weights)


def _terms(features: Array, degree: int) -> Array:
    columns = [np.ones(len(features)), *(features - 0.5).T]
    return np.column_stack(
        [np.prod(factors, axis=0) for factors in combinations_with_replacement(columns, degree)]
    )
