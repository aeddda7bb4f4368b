"""A structured mesh of a strip along y, made of four-sided blocks end to end."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.analysis import FACES, Mesh
from weldbench.fem.meshing.gmsh_process import mesh_sketch
from weldbench.fem.meshing.sketch import Meshed, Sketch

_QUADRATIC: dict[str, float] = {"Mesh.ElementOrder": 2, "Mesh.SecondOrderIncomplete": 1}
_REVERSED = [0, 3, 2, 1, 7, 6, 5, 4]


class Block(NamedTuple):
    """The part of the strip between two cuts across it."""

    zone: str
    elements: int
    """Along the strip, at level 0."""
    growth: float = 1.0
    """Length of each element over that of the one before it, at level 0."""

    def shares(self, split: float) -> Array:
        """From 0 to 1, the ends of elements that are `split` times shorter than at level 0."""
        count = round(self.elements * split)
        ends = np.cumsum(self.growth ** (np.arange(count) * self.elements / count))
        return np.concatenate([[0.0], ends / ends[-1]])


def strip_mesh(
    sides: tuple[float, float],
    cuts: Sequence[tuple[float, float]],
    blocks: Sequence[Block],
    across: int,
    split: int,
) -> Mesh:
    """Mesh between the two x of `sides`. Each cut gives its y on both.

    Cells are `split` times shorter than at level 0. The boundaries are "inner" and "outer" along
    the sides, and "start" and "end" across them.
    """
    sketch = Sketch(_QUADRATIC)
    ends = [[sketch.point(x, y) for x, y in zip(sides, cut, strict=True)] for cut in cuts]
    rungs = [sketch.line(inner, outer, across * split) for inner, outer in ends]
    zones: dict[str, list[int]] = {}
    boundaries = {"start": rungs[:1], "end": rungs[-1:], "inner": [], "outer": []}
    for block, (near, far), (first, last) in zip(
        blocks, pairwise(ends), pairwise(rungs), strict=True
    ):
        spacing = block.elements * split, block.growth ** (1 / split)
        inner, outer = (sketch.line(*pair, *spacing) for pair in zip(near, far, strict=True))
        surface = sketch.surface([[first, outer, -last, -inner]], structured=True)
        zones.setdefault(block.zone, []).append(surface)
        boundaries["inner"].append(inner)
        boundaries["outer"].append(outer)
    return _named(mesh_sketch(sketch), zones, boundaries)


def _named(meshed: Meshed, zones: dict[str, list[int]], boundaries: dict[str, list[int]]) -> Mesh:
    """The mesh with anticlockwise cells, zones named by surface, and boundaries by line."""
    blocks = [
        np.vstack([block for surface in surfaces for block in meshed.surfaces[surface]])
        for surfaces in zones.values()
    ]
    used, cells = np.unique(np.concatenate(blocks), return_inverse=True)
    cells, points = cells.reshape(-1, 8), meshed.points[used]
    (ax, ay), (bx, by) = ((points[cells[:, i + 2]] - points[cells[:, i]]).T for i in (0, 1))
    clockwise = ax * by < ay * bx
    cells[clockwise] = cells[clockwise][:, _REVERSED]

    side_of = np.empty(len(points), dtype=np.int64)  # by its middle node: cell * 4 + side
    side_of[cells[:, FACES[:, 2]].ravel()] = np.arange(4 * len(cells))
    sides = {}
    for name, lines in boundaries.items():
        middles = np.concatenate([meshed.lines[line][:, 2] for line in lines])
        sides[name] = np.column_stack(divmod(side_of[np.searchsorted(used, middles)], 4))
    members = np.split(np.arange(len(cells)), np.cumsum([len(block) for block in blocks])[:-1])
    return Mesh(points, cells, dict(zip(zones, members, strict=True)), sides)
