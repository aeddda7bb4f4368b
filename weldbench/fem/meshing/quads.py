"""Operations on a mesh of straight-sided cells, whose corners run anticlockwise."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from weldbench.core.arrays import Array, Indices, Mask, Places, as_rows
from weldbench.fem.cells import Cell


class Quads(NamedTuple):
    """Four-node cells. In a triangle, two corners are the same node.

    A triangle whose first and last corners are the same is a core: see `cored`.
    """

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

    @classmethod
    def whole(cls, points: Array, blocks: Sequence[Indices]) -> Self:
        """With one cell for each triangle or quadrilateral, and only the points that those have."""
        cells = np.vstack([x[:, [0, 1, 2, -1]] for x in blocks])
        used, cells = np.unique(cells, return_inverse=True)
        return cls(points[used], cells.reshape(-1, 4))

    def opened(self, is_cut: Callable[[Array], Mask]) -> Self:
        """Part the cells at each side whose middle `is_cut`.

        A node becomes one for each fan of cells that still hang together around it. That opens
        mouths, kinks and branches alike, and leaves the tips whole.
        """
        _, (sides,) = _middles(self.points, [self.cells])
        order = np.argsort(sides.ravel(), kind="stable")
        corners = self.cells.ravel()
        following = np.roll(np.arange(len(corners)).reshape(-1, 4), -1, axis=1).ravel()
        is_shut = corners == corners[following]
        order = order[~is_shut[order]]
        shared = np.flatnonzero(np.diff(sides.ravel()[order]) == 0)
        one, other = order[shared], order[shared + 1]  # each is a corner, and the side after it
        whole = ~is_cut((self.points[corners[one]] + self.points[corners[other]]) / 2)
        one, other = one[whole], other[whole]
        shut = np.flatnonzero(is_shut)
        links = np.r_[one, following[one], shut], np.r_[following[other], other, following[shut]]
        graph = coo_array((np.ones(len(links[0])), links), shape=(len(corners),) * 2)
        count, fans = connected_components(graph, directed=False)
        points = np.empty((count, 2))
        points[fans] = self.points[corners]
        return type(self)(points, fans.reshape(-1, 4).astype(np.int64))

    def focused(self, place: Array, ratios: Sequence[float]) -> Self:
        """Shrink the cells that meet at `place` by each ratio, leaving a ring of cells behind."""
        points, cells = self
        centre = int(np.argmin(np.hypot(*(points - place).T)))
        touching = np.any(cells == centre, axis=1)
        turn = np.argmax(cells[touching] == centre, axis=1)[:, None]
        rim = np.take_along_axis(cells[touching], (turn + np.arange(1, 4)) % 4, axis=1)
        blocks = [cells[~touching]]
        for ratio in ratios:
            points, inner = _drawn_in(points, rim, centre, ratio)
            blocks += [
                np.column_stack([inner[:, i], rim[:, i], rim[:, i + 1], inner[:, i + 1]])
                for i in (0, 1)
            ]
            rim = inner
        blocks.append(np.column_stack([np.full(len(rim), centre), rim]))
        return type(self)(points, np.vstack(blocks))

    def cored(self, place: Array, ratios: Sequence[float]) -> Self:
        """The same for a fan of triangles, which the cells that meet at `place` are first cut into.

        The last are cores. Their nodes lie at the squares of their usual shares of the way from
        `place`. A crack's field is a series in the root of the distance, so a core holds it as a
        polynomial, and no further rings are needed.
        """
        points, cells = self
        centre = int(np.argmin(np.hypot(*(points - place).T)))
        touching = np.any(cells == centre, axis=1)
        rim = np.stack([cells[touching], np.roll(cells[touching], -1, axis=1)], axis=-1)
        rim = rim[(rim != centre).all(axis=-1) & (rim[..., 0] != rim[..., 1])]
        blocks = [cells[~touching]]
        for ratio in ratios:
            points, inner = _drawn_in(points, rim, centre, ratio)
            blocks.append(np.column_stack([inner[:, 0], rim, inner[:, 1]]))
            rim = inner
        blocks.append(np.pad(rim, ((0, 0), (1, 1)), constant_values=centre))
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


class Patches:
    """What all the meshes on some `Quads` share. Each cell has a grid over (i, j).

    i runs along a cell's first side.
    """

    def __init__(self, quads: Quads) -> None:
        self.quads, count = quads, len(quads.points)
        _, (sides,) = _middles(quads.points, [quads.cells])
        following = np.roll(quads.cells, -1, axis=1)
        self._sides, self._rises = sides - count, quads.cells < following
        self._is_shut = quads.cells == following
        self.free_sides = np.argwhere((np.bincount(sides.ravel())[sides] == 1) & ~self._is_shut)
        """The cell and the side, for each side that only one cell has."""

    def numbers(self, parts: int) -> Indices:
        """(cell, i, j): of grids with `parts` steps each way. Neighbours share a side's."""
        cells, inside = self.quads.cells, np.arange(parts - 1)
        along = len(self.quads.points) + (parts - 1) * self._sides[..., None]
        along = along + np.where(self._rises[..., None], inside, inside[::-1])
        along = np.where(self._is_shut[..., None], cells[..., None], along)
        shape = len(cells), parts + 1, parts + 1
        first_unused = max(along.max(), cells.max()) + 1
        numbers = first_unused + np.arange(math.prod(shape)).reshape(shape)
        rims = np.concatenate([cells[..., None], along], axis=-1)
        i, j = on_sides(parts)
        numbers[:, i[:, :-1], j[:, :-1]] = rims
        return np.asarray(numbers)

    def shares(self, steps: Array) -> tuple[Array, Array]:
        """(cell, i) and (cell, j): how far along and across its cell each line of a grid lies."""
        across = np.broadcast_to(steps, (len(self._sides), len(steps)))
        return np.where(self._is_shut[:, 3:], steps**2, steps), across

    def spread(self, at_points: Places, steps: Array) -> Places:
        """(cell, i, j): values at the corners, spread in straight lines over the grids."""
        i, j = self.shares(steps)
        first, second, third, fourth = at_points[self.quads.cells].T[..., None]
        near, far = first + i * (second - first), fourth + i * (third - fourth)
        return np.asarray(near[..., None] + j[:, None] * (far - near)[..., None])


@cache
def on_sides(parts: int) -> tuple[Indices, Indices]:
    """(side, step): i and j along each side of a grid, from its first corner."""
    up, low, high = np.arange(parts + 1), np.zeros(parts + 1, int), np.full(parts + 1, parts)
    return np.array([up, high, up[::-1], low]), np.array([low, up, high, up[::-1]])


def cells_on(numbers: Indices, places: Places, kind: Cell) -> tuple[Array, Indices]:
    """The points and the cells of that kind that fill the grids, in rising order of i and j."""
    starts = np.arange(0, numbers.shape[1] - 1, kind.order)
    cells = numbers[:, starts[:, None, None] + kind.grid[:, 0], starts[:, None] + kind.grid[:, 1]]
    points, is_used = np.empty(numbers.max() + 1, complex), np.zeros(numbers.max() + 1, bool)
    points[numbers], is_used[cells] = places, True
    return as_rows(points[is_used]), (np.cumsum(is_used) - 1)[cells].reshape(-1, len(kind.grid))


def _drawn_in(points: Array, rim: Indices, centre: int, ratio: float) -> tuple[Array, Indices]:
    """Add a point at that `ratio` of the way to each of `rim`, and list those in the same order."""
    nodes, places = np.unique(rim, return_inverse=True)
    nearer = points[centre] + ratio * (points[nodes] - points[centre])
    return np.vstack([points, nearer]), len(points) + places.reshape(rim.shape)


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
