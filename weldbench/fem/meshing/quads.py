"""Operations on a mesh of straight-sided cells, whose corners run anticlockwise."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self, TypeVar

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.fem.analysis import NODES

_Grid = TypeVar("_Grid", Array, Indices)


class Quads(NamedTuple):
    """Four-node cells."""

    points: Array
    cells: Indices

    @classmethod
    def from_polygons(cls, points: Array, blocks: Sequence[Indices]) -> Self:
        """Split each polygon at its centre and the middles of its sides, into one cell a corner."""
        points, middles = _middles(points, blocks)
        cells = []
        for corners, after in zip(blocks, middles, strict=True):
            centres = np.broadcast_to(len(points) + np.arange(len(corners))[:, None], corners.shape)
            points = np.vstack([points, points[corners].mean(axis=1)])
            parts = corners, after, centres, np.roll(after, 1, axis=1)
            cells.append(np.stack(parts, axis=-1).reshape(-1, 4))
        return cls(points, np.vstack(cells))

    def opened(self, is_cut: Callable[[Array], Mask]) -> Self:
        """Part the cells at each side whose middle `is_cut`.

        A node becomes one for each fan of cells that still hang together around it. That opens
        mouths, kinks and branches alike, and leaves the tips whole.
        """
        _, (sides,) = _middles(self.points, [self.cells])
        order = np.argsort(sides.ravel(), kind="stable")
        shared = np.flatnonzero(np.diff(sides.ravel()[order]) == 0)
        one, other = order[shared], order[shared + 1]  # each is a corner, and the side after it
        corners = self.cells.ravel()
        following = np.roll(np.arange(len(corners)).reshape(-1, 4), -1, axis=1).ravel()
        whole = ~is_cut((self.points[corners[one]] + self.points[corners[other]]) / 2)
        one, other = one[whole], other[whole]
        links = np.r_[one, following[one]], np.r_[following[other], other]
        graph = coo_array((np.ones(len(links[0])), links), shape=(len(corners),) * 2)
        count, fans = connected_components(graph, directed=False)
        points = np.empty((count, 2))
        points[fans] = self.points[corners]
        return type(self)(points, fans.reshape(-1, 4).astype(np.int64))

    def focused(self, place: Array, ratios: Sequence[float]) -> Self:
        """Shrink the cells that meet at `place` by each ratio, leaving a ring of cells behind."""
        points, cells = self
        centre = np.argmin(np.hypot(*(points - place).T))
        touching = np.any(cells == centre, axis=1)
        turn = np.argmax(cells[touching] == centre, axis=1)[:, None]
        rim = np.take_along_axis(cells[touching], (turn + np.arange(1, 4)) % 4, axis=1)
        blocks = [cells[~touching]]
        for ratio in ratios:
            nodes, places = np.unique(rim, return_inverse=True)
            inner = len(points) + places.reshape(rim.shape)
            points = np.vstack([points, points[centre] + ratio * (points[nodes] - points[centre])])
            blocks += [
                np.column_stack([inner[:, i], rim[:, i], rim[:, i + 1], inner[:, i + 1]])
                for i in (0, 1)
            ]
            rim = inner
        blocks.append(np.column_stack([np.full(len(rim), centre), rim]))
        return type(self)(points, np.vstack(blocks))

    def extruded(self, heights: tuple[float, float], stations: Array) -> Self:
        """Carry on a plate that ends between `heights` at x = `stations[0]`, through the others."""
        (x, y), near = self.points.T, 1e-9 * (heights[1] - heights[0])
        on_end = (
            (np.abs(x - stations[0]) < near) & (y > heights[0] - near) & (y < heights[1] + near)
        )
        end = np.flatnonzero(on_end)[np.argsort(y[on_end])]
        added = np.stack(np.meshgrid(stations[1:], y[end], indexing="ij"), axis=-1).reshape(-1, 2)
        grid = np.r_[end, len(x) + np.arange(len(added))].reshape(len(stations), -1)
        grid = grid if stations[1] > stations[0] else grid[::-1]
        cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
        return type(self)(
            np.vstack([self.points, added]), np.vstack([self.cells, cells.reshape(-1, 4)])
        )

    def grid(self, parts: int) -> Indices:
        """(cell, i, j): numbers for a grid with `parts` steps along each side of each cell.

        i runs along a cell's first side. Cells that share a side share its numbers.
        """
        points, (sides,) = _middles(self.points, [self.cells])
        inside, count = np.arange(parts - 1), len(self.points)
        rises = (self.cells < np.roll(self.cells, -1, axis=1))[..., None]
        along = count + (parts - 1) * (sides - count)[..., None]
        along = along + np.where(rises, inside, inside[::-1])
        first_unused = count + (parts - 1) * (len(points) - count)
        shape = len(self.cells), parts + 1, parts + 1
        numbers = first_unused + np.arange(math.prod(shape)).reshape(shape)
        for side in range(4):
            first = side_of(numbers, side)
            first[:, 0], first[:, 1:-1] = self.cells[:, side], along[:, side]
        return numbers

    def free_sides(self) -> Indices:
        """The cell and the side, for each side that only one cell has."""
        _, (sides,) = _middles(self.points, [self.cells])
        return np.argwhere(np.bincount(sides.ravel())[sides] == 1)


def side_of(grid: _Grid, side: int) -> _Grid:
    """A view of each cell's `side` in a grid over (cell, i, j), from its first corner."""
    return turned(grid, side)[:, :, 0]


def turned(grid: _Grid, side: int) -> _Grid:
    """A view of the grid in which `side` comes first."""
    return np.rot90(grid, -side, axes=(1, 2))


def bilinear(corners: Array, parts: int) -> Array:
    """(cell, i, j, axis): values at each cell's corners, spread over its grid.

    The weights are whole numbers, so that the two faces of a crack get the very same places.
    """
    far = np.arange(parts + 1)
    near = far[::-1]
    weights = [np.outer(i, j) for i, j in ((near, near), (far, near), (far, far), (near, far))]
    terms = [x[..., None] * corners[:, k, None, None] for k, x in enumerate(weights)]
    spread: Array = np.sum(terms, axis=0) / parts**2
    for side in range(4):
        side_of(spread, side)[:, 0] = corners[:, side]
    return spread


def quadratic(numbers: Indices, places: Array) -> tuple[Array, Indices]:
    """The points and the eight-node cells of a grid with an even count of steps."""
    parts = numbers.shape[1] - 1
    cells = np.stack(
        [numbers[:, i : i + parts - 1 : 2, j : j + parts - 1 : 2] for i, j in NODES[2]], axis=-1
    )
    points = np.empty((numbers.max() + 1, 2))
    points[numbers] = places
    used, cells = np.unique(cells, return_inverse=True)
    return points[used], cells.reshape(-1, 8)


def _middles(points: Array, blocks: Sequence[Indices]) -> tuple[Array, list[Indices]]:
    """Add a point in the middle of each side, and list those that follow each block's corners."""
    first = np.concatenate([block.ravel() for block in blocks])
    second = np.concatenate([np.roll(block, -1, axis=1).ravel() for block in blocks])
    keys = np.minimum(first, second) * len(points) + np.maximum(first, second)
    _, kept, side = np.unique(keys, return_index=True, return_inverse=True)
    parts = np.split(len(points) + side, np.cumsum([block.size for block in blocks])[:-1])
    return (
        np.vstack([points, (points[first[kept]] + points[second[kept]]) / 2]),
        [part.reshape(block.shape) for part, block in zip(parts, blocks, strict=True)],
    )
