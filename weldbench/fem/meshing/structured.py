"""Structured meshes: a grid of quadrilaterals or bricks."""

from collections.abc import Sequence

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError
from weldbench.core.limits import MOST_BRICKS
from weldbench.fem.analysis import Mesh
from weldbench.fem.cells import NODES

# Each boundary's axis, its end of that axis, and the side of a quadrilateral or a brick there.
_BOUNDARIES = {
    "inner": (0, 0, {2: 3, 3: 5}),
    "outer": (0, -1, {2: 1, 3: 3}),
    "start": (1, 0, {2: 0, 3: 2}),
    "end": (1, -1, {2: 2, 3: 4}),
    "back": (2, 0, {3: 0}),
    "front": (2, -1, {3: 1}),
}


def brick_mesh(x: Array, y: Array, z: Array, zones: Sequence[str]) -> Mesh:
    """A `grid_mesh` in three axes, unless it would be too large to solve."""
    count = (len(x) - 1) * (len(y) - 1) * (len(z) - 1)
    if count > MOST_BRICKS:
        raise InputError(
            f"the mesh would need {count} bricks, and the limit is {MOST_BRICKS}; check "
            "the inputs' units, or choose a lower accuracy"
        )
    return grid_mesh((x, y, z), zones)


def grid_mesh(stations: Sequence[Array], zones: Sequence[str]) -> Mesh:
    """Cells between the rising stations of each axis, with a zone for each slice along y.

    The boundaries are "inner" and "outer" in x, "start" and "end" in y, "back" and "front" in z.
    """
    axes, counts = len(stations), np.array([len(at) - 1 for at in stations])
    corners = np.indices(tuple(counts)).reshape(axes, -1).T
    places, shape = (2 * corners[:, None] + NODES[axes]).reshape(-1, axes), tuple(2 * counts + 1)
    nodes, cells = np.unique(np.ravel_multi_index(tuple(places.T), shape), return_inverse=True)
    points = [
        np.interp(i / 2, np.arange(len(at)), at)
        for i, at in zip(np.unravel_index(nodes, shape), stations, strict=True)
    ]
    numbers, slices = np.arange(len(corners)).reshape(counts), np.array(zones)[corners[:, 1]]
    return Mesh(
        np.column_stack(points),
        cells.reshape(len(corners), -1),
        {zone: np.flatnonzero(slices == zone) for zone in dict.fromkeys(zones)},
        {
            name: np.array([(cell, sides[axes]) for cell in numbers.take(end, axis).flat])
            for name, (axis, end, sides) in _BOUNDARIES.items()
            if axes in sides
        },
    )
