"""Structured meshes: a plane strip of blocks end to end, and a grid of quadrilaterals or bricks."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError
from weldbench.core.limits import MOST_BRICKS
from weldbench.fem.analysis import Mesh
from weldbench.fem.cells import FACES, NODES
from weldbench.fem.meshing.gmsh_process import GmshMesh, MeshRequest, mesh_of

_QUADRATIC: dict[str, float] = {"Mesh.ElementOrder": 2, "Mesh.SecondOrderIncomplete": 1}
_REVERSED = [0, 3, 2, 1, 7, 6, 5, 4]
# Each boundary's axis, its end of that axis, and the side of a quadrilateral or a brick there.
_BOUNDARIES = {
    "inner": (0, 0, {2: 3, 3: 5}),
    "outer": (0, -1, {2: 1, 3: 3}),
    "start": (1, 0, {2: 0, 3: 2}),
    "end": (1, -1, {2: 2, 3: 4}),
    "back": (2, 0, {3: 0}),
    "front": (2, -1, {3: 1}),
}


class Block(NamedTuple):
    """The part of the strip between two cuts across it."""

    zone: str
    elements: int
    """Along the strip, at level 0."""
    growth: float = 1.0
    """Length of each element over that of the one before it, at level 0."""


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
    request = MeshRequest(_QUADRATIC)
    ends = [[request.point(x, y) for x, y in zip(sides, cut, strict=True)] for cut in cuts]
    rungs = [request.line(inner, outer, across * split) for inner, outer in ends]
    zones: dict[str, list[int]] = {}
    boundaries = {"start": rungs[:1], "end": rungs[-1:], "inner": [], "outer": []}
    for block, (near, far), (first, last) in zip(
        blocks, pairwise(ends), pairwise(rungs), strict=True
    ):
        spacing = block.elements * split, block.growth ** (1 / split)
        inner, outer = (request.line(*pair, *spacing) for pair in zip(near, far, strict=True))
        surface = request.surface([[first, outer, -last, -inner]], structured=True)
        zones.setdefault(block.zone, []).append(surface)
        boundaries["inner"].append(inner)
        boundaries["outer"].append(outer)
    return _named(mesh_of(request), zones, boundaries)


def _named(meshed: GmshMesh, zones: dict[str, list[int]], boundaries: dict[str, list[int]]) -> Mesh:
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
