"""Divide a `Shape` into cells: graded by gmsh, with its cracks opened and rings around each tip.

The sizes of its cells follow from its edges, walls and ligaments.
"""

import math
import pickle
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.spatial import KDTree

from weldbench.core.arrays import Array, Indices, Mask, Values, as_complex
from weldbench.fem.meshing.gmsh_process import GmshMesh, MeshRequest, mesh_of
from weldbench.fem.meshing.quads import Quads
from weldbench.fem.meshing.shape import Shape, Tip

CORE_RATIO = 0.5
"""The inner radius of a ring around a tip's core, over its outer."""

_OPTIONS: dict[str, float] = {
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Mesh.MinimumLineNodes": 2,
}
_EVEN = {"Mesh.Algorithm": 6, "Mesh.Smoothing": 5}
# Where sizes grow fast, the frontal algorithm leaves a sliver now and then. Delaunay's does not.
_STEEP = {"Mesh.Algorithm": 5, "Mesh.Smoothing": 0}
RING_RATIO = 0.45
"""By which each ring shrinks the eight-node cells at a tip."""
_NOTCH_RATIO = 0.3
_FELT = 0.01  # a corner's shorter edge over its distance; its effect falls as the square of that
_AT_CORES = 0.7  # the size of gmsh's cells at a corner, over that edge
_FLATTEST = math.sin(math.radians(155))
_SAMPLES = (np.arange(6) + 0.5) / 6

Sizes: TypeAlias = Sequence[tuple[float, float, float]]
"""Further places that set the size of gmsh's cells, each as x, y and that size."""


class Grading(NamedTuple):
    """Sizes of gmsh's cells. The defaults suit eight-node cells in any elastic section."""

    across_walls: float | None = 0.6
    """Over the wall's thickness. With None, neither walls nor short edges set a size."""
    at_corners: float = 1.0
    """Over the shortest edge or chord that ends there."""
    growth: float = 0.6
    """How fast the size grows with distance from a place that sets one."""
    rosette: float = 0.27
    """Radius of the fan of triangles at a tip, over its clearance."""
    sectors: int = 6
    """The triangles in a whole fan. It is an even number."""
    tip_rings: int = 6
    """How many rings of ever smaller cells lie around each tip."""
    notch_rings: int = 3
    """How many such rings lie around each re-entrant corner."""
    order: int | None = None
    """Of the cells at level 0, which each level raises by one. With None, they have eight nodes."""


def graded_quads(shape: Shape, grading: Grading, sizes: Sizes = ()) -> Quads:
    """Those of level 0, for eight-node cells. gmsh's are halved, to make them quadrilaterals."""
    quads = _opened(shape, Quads.from_polygons(*_coarse(shape, grading, sizes)))
    for tip in shape.tips:
        quads = quads.focused(tip.position, [RING_RATIO] * grading.tip_rings)
    for notch in shape.points[shape.reentrant()]:
        quads = quads.focused(notch, [_NOTCH_RATIO] * grading.notch_rings)
    return quads


def cored_quads(shape: Shape, grading: Grading, sizes: Sizes, gripped: Indices) -> Quads:
    """For cells of high order: gmsh's own, with a core at each place where stress is infinite.

    Those are the tips, the re-entrant corners, the cracks' kinks, and the points `gripped`.
    Roughness that is far from every result needs none.
    """
    corners = np.setdiff1d(np.union1d(shape.sharp_points, gripped), [x.point for x in shape.tips])
    places, edges = shape.points[corners], _shortest_edges(shape)[corners]
    is_felt = edges > _FELT * _distances(shape, places, sizes)
    at_corners = np.column_stack([places, _AT_CORES * edges])[is_felt]
    quads = Quads.whole(*_coarse(shape, grading, [*sizes, *at_corners]))
    for tip in shape.tips:
        quads = quads.cored(tip.position, [CORE_RATIO] * grading.tip_rings)
    for corner in places[is_felt]:
        quads = quads.cored(corner, [_NOTCH_RATIO] * grading.notch_rings)
    return _opened(shape, quads)


def _distances(shape: Shape, places: Array, sizes: Sizes) -> Values:
    """To the nearest place where a result may be read: a tip, or one of `sizes`."""
    read = [*(tip.position for tip in shape.tips), *(row[:2] for row in sizes)]
    return KDTree(read).query(places)[0] if read else shape.size


def _opened(shape: Shape, quads: Quads) -> Quads:
    def is_crack(places: Array) -> Mask:
        segment, distance = shape.nearest(places)
        return np.asarray(shape.cracked[segment] & (distance < 1e-11 * np.abs(shape.points).max()))

    return quads.opened(is_crack) if shape.cracked.any() else quads


def _coarse(shape: Shape, grading: Grading, sizes: Sizes) -> tuple[Array, list[Indices]]:
    """Points, triangles and convex quadrilaterals, from gmsh."""
    fans = [_fan(tip, grading, sizes) for tip in shape.tips]
    tips = [[*tip.position, fan] for tip, fan in zip(shape.tips, fans, strict=True)]
    share = grading.across_walls
    at_edges = []
    if share:
        at_edges = [_sizes_at_points(shape, grading.at_corners), _sizes_across_walls(shape, share)]
    sources = _governing(np.vstack([*at_edges, *sizes, *tips]), grading.growth)
    options = _OPTIONS | (_STEEP if grading.order else _EVEN)
    request = MeshRequest(options, sources, grading.growth)
    _draw(request, shape, fans, grading.sectors)
    points, cells = _meshed(pickle.dumps(request))
    blocks = {block.shape[1]: block for block in cells}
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


def _fan(tip: Tip, grading: Grading, sizes: Sizes) -> float:
    """Its radius. With cells of high order, it is small enough that gmsh adds no node inside."""
    usual = grading.rosette * tip.clearance
    if not (grading.order and len(sizes)):
        return usual
    x, y, size = np.transpose(sizes)
    asked = size + grading.growth * np.hypot(x - tip.position[0], y - tip.position[1])
    return min(usual, float(asked.min()))


def _draw(request: MeshRequest, shape: Shape, fans: list[float], sectors: int) -> None:
    """Add the section's surface, with a regular fan at each tip: a ragged one would spoil K."""
    tags = {p: request.point(*shape.points[p]) for p in np.unique(shape.segments)}
    chains, inner = [[tags[a], tags[b]] for a, b in shape.segments], []
    for tip, radius in zip(shape.tips, fans, strict=True):
        rim = _rim(shape, tip, radius, sectors)
        centre, around = tags[tip.point], [request.point(z.real, z.imag) for z in rim]
        spokes = around.copy()
        for segment, end in np.argwhere(shape.segments == tip.point):
            # Straight ahead there may be a mirror plane, or the border of a zone.
            chain, on_it = (
                chains[segment],
                around[0 if shape.cracked[segment] else sectors // 2],
            )
            chain.insert(len(chain) - 1 if end else 1, on_it)
            spokes.remove(on_it)
        sides = pairwise(around if tip.mirrored else [*around, around[0]])
        inner += [
            request.line(*ends, is_whole=True) for ends in (*sides, *product([centre], spokes))
        ]
    centres = {tags[tip.point] for tip in shape.tips}
    lines = iter([[request.line(*x, bool(centres & {*x})) for x in pairwise(c)] for c in chains])
    request.loops = [[line for _ in loop for line in next(lines)] for loop in shape.loops]
    request.embedded = [*inner, *(line for crack in lines for line in crack)]


def _rim(shape: Shape, tip: Tip, radius: float, sectors: int) -> list[complex]:
    """The corners of a polygon about the tip, from the crack on, that lie in the material."""
    count, turn = sectors, 2 * np.pi / sectors
    if tip.mirrored:
        arrives = np.any(shape.segments[shape.cracked, 1] == tip.point)
        count, turn = sectors // 2 + 1, -turn if arrives else turn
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


def _governing(sources: Array, growth: float) -> Array:
    """Without those rows of x, y and size at whose place another asks for less."""
    kept = []
    while len(sources):
        kept.append(least := sources[sources[:, 2].argmin()])
        asked = least[2] + growth * np.hypot(*(sources[:, :2] - least[:2]).T)
        sources = sources[sources[:, 2] < asked]
    return np.array(kept)


def _shortest_edges(shape: Shape) -> Array:
    """The length of the shortest segment that ends at each point. It is infinite if none does."""
    lengths = np.full(len(shape.points), np.inf)
    np.minimum.at(lengths, shape.segments, shape.lengths[:, None])
    return lengths


def _sizes_at_points(shape: Shape, share: float) -> Array:
    """Rows of x, y and size: a share of that length."""
    sizes = share * _shortest_edges(shape)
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
