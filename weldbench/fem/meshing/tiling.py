"""The meshes of a `Shape`, level by level, on one set of cells whose sides follow its arcs.

Where steel yields, a level splits each cell into more of eight nodes. Where it is elastic, a level
raises the cells' order, and the error falls exponentially (Szabo and Babuska 1991).
"""

from collections.abc import Mapping

import numpy as np

from weldbench.core.arrays import Array, Mask, Places, as_complex, as_rows
from weldbench.core.errors import SolveError, require
from weldbench.core.limits import MOST_UNKNOWNS
from weldbench.fem.analysis import SPLITS_2D, Mesh
from weldbench.fem.cells import FACES, Cell, cell, lobatto
from weldbench.fem.meshing.quads import Patches, Quads, cells_on, on_sides
from weldbench.fem.meshing.shape import Shape

CRACK, SURFACE, ZONE = "crack", "surface", "steel"
"""Names in the mesh: the faces of the cracks, every other free side, and the first material."""


class Tiling:
    """`named` has the segments of each boundary. For `order`, see `Grading`."""

    def __init__(
        self, shape: Shape, quads: Quads, named: Mapping[str, Mask], order: int | None = None
    ) -> None:
        self._patches, self._order = Patches(quads), order
        self._corners, free = as_complex(quads.points), self._patches.free_sides
        ends = quads.cells[free[:, :1], FACES[free[:, 1], :2]]
        first, last = self._corners[ends.T]
        segment, _ = shape.nearest(as_rows((first + last) / 2))
        _check_faces(shape, np.bincount(segment, np.abs(last - first), len(shape.segments)))
        groups = {**named, SURFACE: ~shape.cracked}
        groups |= {CRACK: shape.cracked} if shape.cracked.any() else {}
        self._boundaries = {name: free[on[segment]] for name, on in groups.items()}
        centres, radii = (x[segment] for x in shape.circles)
        is_curved = np.isfinite(radii)
        self._curved, self._curved_ends = free[is_curved], ends[is_curved]
        self._centres, self._radii = centres[is_curved, None], radii[is_curved, None]

    def require_size(self, level: int) -> None:
        """Refuse a level whose mesh would be too large to solve."""
        kind, split = self._cells_at(level)
        per_cell = 6 * split**2 if kind.is_serendipity else 2 * kind.order**2
        require(
            len(self._patches.quads.cells) * per_cell <= MOST_UNKNOWNS,
            f"the mesh would have over {MOST_UNKNOWNS} unknowns; simplify the section, or lower "
            "the accuracy",
        )

    def mesh(self, level: int) -> Mesh:
        """With one zone."""
        self.require_size(level)
        kind, split = self._cells_at(level)
        steps = np.append(np.arange(split)[:, None] + lobatto(kind.order)[:-1], split) / split
        places = self._patches.spread(self._corners, steps)
        if len(self._curved):
            places += self._onto_arcs(places, steps)
        points, cells = cells_on(self._patches.numbers(len(steps) - 1), places, kind)
        i, j = on_sides(split - 1)
        boundaries = {}
        for name, rows in self._boundaries.items():
            whole, sides = rows.T
            parts = (whole[:, None] * split + i[sides]) * split + j[sides]
            boundaries[name] = np.column_stack([parts.ravel(), np.repeat(sides, split)])
        return Mesh(points, cells, {ZONE: np.arange(len(cells))}, boundaries)

    def _cells_at(self, level: int) -> tuple[Cell, int]:
        """Their kind, and how many lie along each side of one of the tiling's."""
        if self._order:
            return cell(2, self._order + level), 1
        return cell(2, 2, True), SPLITS_2D[level]

    def _onto_arcs(self, flat: Places, steps: Array) -> Places:
        """How far each place of the grids `flat` moves, when the chords become their arcs.

        A cell's inside follows its sides as in a Coons patch, so that its map stays smooth.
        """
        (cells, sides), (i, j) = self._curved.T, on_sides(len(steps) - 1)
        on_chords = cells[:, None], i[sides], j[sides]
        arms = flat[on_chords] - self._centres
        moves = arms * (self._radii / np.abs(arms) - 1)
        at_corners = np.zeros_like(self._corners)
        at_corners[self._curved_ends] = moves[:, [0, -1]]
        shifts = self._patches.spread(at_corners, steps)
        bows = np.zeros((len(flat), 4, len(steps)), complex)
        bows[cells, sides] = moves - shifts[on_chords]
        along, across = self._patches.shares(steps)
        along, across = along[:, :, None], across[:, None, :]
        shifts += bows[:, 0, :, None] * (1 - across) + bows[:, 2, ::-1, None] * across
        shifts += bows[:, 1, None, :] * along + bows[:, 3, None, ::-1] * (1 - along)
        return shifts


def _check_faces(shape: Shape, free_length: np.ndarray) -> None:
    """A crack inside the material must have two free faces all along, and the boundary one."""
    faces = np.where(shape.on_boundary, 1, 2 * shape.cracked)
    if not np.allclose(free_length / shape.lengths, faces, rtol=1e-6):
        raise SolveError("the mesh's free faces do not match the section: a crack did not open")
