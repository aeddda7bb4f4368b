"""Array types shared by every layer."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Places: TypeAlias = NDArray[np.complex128]
"""In a plane, as x + iy."""
Values: TypeAlias = float | Array
"""One number, or an array of them that broadcasts against the other arguments."""


def plain(value: Any) -> Any:
    """One number as a Python float. An array, with a number for each case, stays as it is."""
    return value if getattr(value, "ndim", 0) else float(value)


def polynomial(coefficients: Sequence[Values], x: Values) -> Values:
    """With the `coefficients` in rising powers, and term by term, as a paper prints it.

    >>> polynomial((1.0, 2.0, 3.0), 10.0)
    321.0
    """
    constant, *others = coefficients
    return sum((c * x**power for power, c in enumerate(others, 1)), constant)


def as_complex(rows: ArrayLike) -> Places:
    """Rows of x and y as places, x + iy."""
    return np.asarray(np.asarray(rows) @ np.array([1, 1j]))


def as_rows(places: ArrayLike) -> Array:
    """Places as rows of x and y."""
    points = np.asarray(places)
    return np.stack([points.real, points.imag], axis=-1)
