"""Mesh a `Shape`: graded by gmsh, with its cracks opened and rings of cells around each tip.

The sizes of its cells follow from its edges, walls and ligaments.
"""

import math
import pickle
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices, Mask, as_complex, as_rows
from weldbench.core.errors import SolveError, require
from weldbench.core.limits import MOST_QUADRILATERALS
from weldbench.fem.analysis import FACES, SPLITS_2D, Mesh
from weldbench.fem.meshing.gmsh_process import GmshMesh, MeshRequest, mesh_of
from weldbench.fem.meshing.quads import Quads, bilinear, quadratic, side_of, turned
from weldbench.fem.meshing.shape import Shape, Tip

CRACK, SURFACE, ZONE = "crack", "surface", "steel"
"""Names in the mesh: the faces of the cracks, every other free side, and the first material."""

_OPTIONS: dict[str, float] = {
    "Mesh.ElementOrder": 1,
    "Mesh.Algorithm": 6,
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.Smoothing": 5,
}
_RING_RATIO = 0.45
_NOTCH_RATIO = 0.3
_FLATTEST = math.sin(math.radians(155))
_SAMPLES = (np.arange(6) + 0.5) / 6

Sizes: TypeAlias = Sequence[tuple[float, float, float]]
"""Further places that set the size of gmsh's cells, each as x, y and that size."""


class Grading(NamedTuple):
    """Sizes of gmsh's cells. Level 0 halves them, since that makes them all quadrilaterals.

    The defaults suit any elastic section.
    """

    across_walls: float | None = 0.6
    """Over the wall's thickness. With None, neither walls nor short edges set a size."""
    growth: float = 0.6
    """How fast the size grows with distance from a place that sets one."""
    rosette: float = 0.27
    """Radius of the fan of triangles at a tip, over its clearance."""
    tip_rings: int = 6
    """How many rings of ever smaller cells lie around each tip."""
    notch_rings: int = 3
    """How many such rings lie around each re-entrant corner."""


def graded_quads(shape: Shape, grading: Grading, sizes: Sizes = ()) -> Quads:
    """The cells of level 0."""
    quads = Quads.from_polygons(*_coarse(shape, grading, sizes))

    def is_crack(places: Array) -> Mask:
        segment, distance = shape.nearest(places)
        return np.asarray(shape.cracked[segment] & (distance < 1e-11 * np.abs(shape.points).max()))

    quads = quads.opened(is_crack)
    for tip in shape.tips:
        quads = quads.focused(tip.position, [_RING_RATIO] * grading.tip_rings)
    for notch in shape.points[shape.reentrant()]:
        quads = quads.focused(notch, [_NOTCH_RATIO] * grading.notch_rings)
    return quads


def require_size(quads: Quads, level: int) -> None:
    """Refuse a level whose mesh would be too large to solve."""
    require(
        len(quads.cells) * SPLITS_2D[level] ** 2 <= MOST_QUADRILATERALS,
        f"the mesh would need over {MOST_QUADRILATERALS} elements; simplify the section, or lower "
        "the accuracy",
    )


def shape_mesh(shape: Shape, quads: Quads, named: Mapping[str, Mask], level: int) -> Mesh:
    """`quads` at `level`, with curved sides on arcs. `named` has the segments of each boundary."""
    require_size(quads, level)
    split = SPLITS_2D[level]
    numbers, flat = quads.grid(2 * split), bilinear(quads.points[quads.cells], 2 * split)
    points, cells = quadratic(numbers, flat)
    middles = cells[:, FACES[:, 2]]
    sides = np.argwhere(np.bincount(middles.ravel())[middles] == 1)
    ends = points[cells[sides[:, :1], FACES[sides[:, 1], :2]]]
    lengths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    segment, _ = shape.nearest(ends.mean(axis=1))
    _check_faces(shape, np.bincount(segment, lengths, len(shape.segments)).astype(float))
    groups = {**named, SURFACE: ~shape.cracked}
    groups |= {CRACK: shape.cracked} if shape.cracked.any() else {}
    boundaries = {name: sides[on[segment]] for name, on in groups.items()}
    if shape.sweeps.any():
        points, _ = quadratic(numbers, flat + _onto_arcs(shape, quads, flat))
    return Mesh(points, cells, {ZONE: np.arange(len(cells))}, boundaries)


def _onto_arcs(shape: Shape, quads: Quads, flat: Array) -> Array:
    """How far each place of the grid `flat` moves, when the chords become their arcs.

    A cell's inside follows its sides as in a Coons patch, so its parts stay regular.
    """
    (centres, radii), parts = shape.circles, flat.shape[1] - 1
    cells, sides = quads.free_sides().T
    chords = np.stack([side_of(flat, side) for side in range(4)], axis=1)[cells, sides]
    segment, _ = shape.nearest(chords.mean(axis=1))
    is_curved = np.isfinite(radii[segment])
    cells, sides, segment = cells[is_curved], sides[is_curved], segment[is_curved, None]
    arms = as_complex(chords[is_curved]) - centres[segment]
    moves = as_rows(arms * (radii[segment] / np.abs(arms) - 1))
    at_corners = np.zeros_like(quads.points)
    at_corners[quads.cells[cells, sides]] = moves[:, 0]
    at_corners[quads.cells[cells, (sides + 1) % 4]] = moves[:, -1]
    shifts = bilinear(at_corners[quads.cells], parts)
    bows = moves - np.linspace(moves[:, 0], moves[:, -1], parts + 1, axis=1)
    fading = np.linspace(1, 0, parts + 1)[:, None]
    for side in range(4):
        turned(shifts, side)[cells[sides == side]] += bows[sides == side, :, None] * fading
    return shifts


def _check_faces(shape: Shape, free_length: Array) -> None:
    """A crack inside the material must have two free faces all along, and the boundary one."""
    faces = np.where(shape.on_boundary, 1, 2 * shape.cracked)
    if not np.allclose(free_length / shape.lengths, faces, rtol=1e-6):
        raise SolveError("the mesh's free faces do not match the section: a crack did not open")


def _coarse(shape: Shape, grading: Grading, sizes: Sizes) -> tuple[Array, list[Indices]]:
    """Points, triangles and convex quadrilaterals, from gmsh."""
    tips = [[*tip.position, grading.rosette * tip.clearance] for tip in shape.tips]
    share = grading.across_walls
    at_edges = [_sizes_at_points(shape), _sizes_across_walls(shape, share)] if share else []
    request = MeshRequest(_OPTIONS, np.vstack([*at_edges, *sizes, *tips]), grading.growth)
    surface = _draw(request, shape, grading.rosette)
    points, _, surfaces = _meshed(pickle.dumps(request))
    blocks = {block.shape[1]: block for block in surfaces[surface]}
    triangles, quads = (
        _anticlockwise(points, blocks.get(corners, np.empty((0, corners), dtype=np.int64)))
        for corners in (3, 4)
    )
    sine, obtuse = _angles(points, quads)
    sine = np.where(obtuse | (sine < 0), sine, 1.0)
    flat = sine.min(axis=1, initial=1.0) < _FLATTEST
    rolled = np.take_along_axis(quads, (sine.argmin(axis=1)[:, None] + np.arange(4)) % 4, axis=1)
    halves = rolled[flat][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return points, [np.vstack([triangles, halves]), quads[~flat]]


@lru_cache(maxsize=16)
def _meshed(pickled_request: bytes) -> GmshMesh:
    """Every level starts from the same cells, so gmsh is asked once."""
    return mesh_of(pickle.loads(pickled_request))


def _draw(request: MeshRequest, shape: Shape, rosette: float) -> int:
    """Add the section's surface, with a regular fan at each tip: a ragged one would spoil K."""
    tags = {p: request.point(*shape.points[p]) for p in np.unique(shape.segments)}
    chains, inner = [[tags[a], tags[b]] for a, b in shape.segments], []
    for tip in shape.tips:
        rim = _rim(shape, tip, rosette * tip.clearance)
        centre, around = tags[tip.point], [request.point(z.real, z.imag) for z in rim]
        spokes = around.copy()
        for segment, end in np.argwhere(shape.segments == tip.point):
            # Straight ahead there may be a mirror plane, or the border of a zone.
            chain, on_it = chains[segment], around[0 if shape.cracked[segment] else 3]
            chain.insert(len(chain) - 1 if end else 1, on_it)
            spokes.remove(on_it)
        sides = pairwise(around if tip.mirrored else [*around, around[0]])
        inner += [request.line(*ends, elements=1) for ends in (*sides, *product([centre], spokes))]
    lines = iter([[request.line(*ends) for ends in pairwise(chain)] for chain in chains])
    loops = [[line for _ in loop for line in next(lines)] for loop in shape.loops]
    return request.surface(loops, embedded=[*inner, *(line for crack in lines for line in crack)])


def _rim(shape: Shape, tip: Tip, radius: float) -> list[complex]:
    """The corners of a hexagon about the tip, from the crack on, that lie in the material."""
    count, turn = 6, np.pi / 3
    if tip.mirrored:
        arrives = np.any(shape.segments[shape.cracked, 1] == tip.point)
        count, turn = 4, -turn if arrives else turn
    behind = -radius * complex(*tip.direction)
    return [complex(*tip.position) + behind * np.exp(1j * turn * i) for i in range(count)]


def _angles(points: Array, cells: Indices) -> tuple[Array, Mask]:
    """The sine of the angle at each corner, and whether it is obtuse."""
    corners = as_complex(points)[cells]
    turn = (np.roll(corners, 1, axis=1) - corners) / (np.roll(corners, -1, axis=1) - corners)
    return turn.imag / np.abs(turn), turn.real < 0


def _anticlockwise(points: Array, cells: Indices) -> Indices:
    x, y = (points[cells] - points[cells[:, :1]]).transpose(2, 0, 1)
    area = np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1), axis=1)
    return np.where(area[:, None] < 0, cells[:, ::-1], cells)


def _sizes_at_points(shape: Shape) -> Array:
    """Rows of x, y and size: the shortest segment that ends at each point."""
    spans = np.diff(shape.points[shape.segments], axis=1)[:, 0]
    sizes = np.full(len(shape.points), np.inf)
    np.minimum.at(sizes, shape.segments, np.hypot(*spans.T)[:, None])
    return np.compress(np.isfinite(sizes), np.column_stack([shape.points, sizes]), axis=0)


def _sizes_across_walls(shape: Shape, share: float) -> Array:
    """Rows of x, y and size: a share of the material's thickness behind places on the boundary."""
    starts, ends = shape.ends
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
