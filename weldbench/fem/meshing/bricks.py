"""A structured block of twenty-node bricks, to be mapped onto a shape."""

from collections.abc import Sequence

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError
from weldbench.core.limits import MOST_BRICKS
from weldbench.fem.analysis import NODES, Mesh

# Each boundary's axis, its end of that axis, and the side of a brick that lies there.
_BOUNDARIES = {
    "inner": (0, 0, 5),
    "outer": (0, -1, 3),
    "start": (1, 0, 2),
    "end": (1, -1, 4),
    "back": (2, 0, 0),
    "front": (2, -1, 1),
}


def brick_mesh(x: Array, y: Array, z: Array, zones: Sequence[str]) -> Mesh:
    """Bricks between the rising stations of each axis, with a zone for each slice along y.

    The boundaries are "inner" and "outer" in x, "start" and "end" in y, "back" and "front" in z.
    """
    counts = np.array([len(x), len(y), len(z)]) - 1
    if counts.prod() > MOST_BRICKS:
        raise InputError(
            f"the mesh would need {counts.prod()} bricks, and the limit is {MOST_BRICKS}; check "
            "the inputs' units, or choose a lower accuracy"
        )
    bricks = np.indices(tuple(counts)).reshape(3, -1).T
    places = (2 * bricks[:, None] + NODES[3]).reshape(-1, 3)
    nodes, cells = np.unique(places, axis=0, return_inverse=True)
    points = [
        np.interp(i / 2, np.arange(len(at)), at) for i, at in zip(nodes.T, (x, y, z), strict=True)
    ]
    numbers, slices = np.arange(len(bricks)).reshape(counts), np.array(zones)[bricks[:, 1]]
    return Mesh(
        np.column_stack(points),
        cells.reshape(len(bricks), -1),
        {zone: np.flatnonzero(slices == zone) for zone in dict.fromkeys(zones)},
        {
            name: np.array([(cell, side) for cell in numbers.take(end, axis).flat])
            for name, (axis, end, side) in _BOUNDARIES.items()
        },
    )
