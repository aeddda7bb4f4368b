"""How small the cells of a `Shape` must be, from its edges, walls and ligaments."""

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.meshing.shape import Shape

_SAMPLES = (np.arange(6) + 0.5) / 6


def at_points(shape: Shape) -> Array:
    """Rows of x, y and size: the shortest segment that ends at each point."""
    spans = np.diff(shape.points[shape.segments], axis=1)[:, 0]
    sizes = np.full(len(shape.points), np.inf)
    np.minimum.at(sizes, shape.segments, np.hypot(*spans.T)[:, None])
    return np.compress(np.isfinite(sizes), np.column_stack([shape.points, sizes]), axis=0)


def across_walls(shape: Shape, share: float) -> Array:
    """Rows of x, y and size: a share of the material's thickness behind places on the boundary."""
    starts, ends = (shape.points[shape.segments] @ np.array([1, 1j])).T
    spans, rows = ends - starts, []
    for segment in np.flatnonzero(shape.on_boundary):
        places = starts[segment] + _SAMPLES * spans[segment]
        inward = 1j * spans[segment] / abs(spans[segment])
        # Seen along the ray, a segment is hit where its ends lie on either side of the real axis.
        near, far = ((z - places[:, None]) / inward for z in (starts, ends))
        crosses = (near.imag * far.imag <= 0) & (near.imag != far.imag)
        crosses[:, segment] = False
        reach = (near.real * far.imag - far.real * near.imag) / np.where(
            crosses, far.imag - near.imag, 1.0
        )
        depth = np.where(crosses & (reach > 0), reach, shape.size).min(axis=1)
        rows.append(np.column_stack([places.real, places.imag, share * depth]))
    return np.vstack(rows)
