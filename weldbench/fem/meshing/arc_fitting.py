"""A few lines and arcs in place of many points. Places are complex numbers, x + iy."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from weldbench.core.arrays import Array, Mask, as_complex
from weldbench.fem.meshing.outline import Edge
from weldbench.fem.meshing.places import Corner

_SLOPE = 1e-3  # radians, between a curve and the edge that stands for it
_OFFSET = 1e-4  # between the two, over the mean thickness of the section
_STRAIGHT = 1e-6  # radians; an arc that turns less has its centre too far off to compute with
_WIDEST = math.radians(100)
_GENTLE = math.radians(3)  # typed points that turn by more are corners
_UNEVEN = 3.0  # so is a point between sides of such unlike lengths
_DEEPEST = 10.0  # offsets; and one whose sides are this far from their arc, as in a faceted shell
_NOISIEST = 0.4  # of a side; steps that are larger than this are no rounding
_FEWEST = 8  # sides, in a typed curve
_GAIN = 3  # sides for each edge that takes their place, or else the points are no smooth curve


def offset_for(areas: Sequence[shapely.Polygon]) -> float:
    """How far an edge may lie from its curve, given the areas of the outline and then the holes."""
    whole, *holes = shapely.area(areas)
    return float(_OFFSET * 2 * abs(whole - sum(holes)) / (shapely.length(areas).sum() or 1.0))


def fitted(z: np.ndarray, offset: float, noise: float = 0.0) -> list[Edge]:
    """Lines and arcs, end to end, along a smooth curve whose points are good to `noise`."""
    along = np.r_[0, np.cumsum(np.abs(np.diff(z)))]
    first, last = z[0], z[-1]

    def follows(gaps: Array) -> bool:
        is_near = np.abs(gaps).max() <= offset + noise
        return bool(is_near and (np.abs(np.diff(gaps)) <= _SLOPE * np.diff(along) + noise).all())

    if len(z) == 2:
        return [Edge(first, last)]
    half = 1 + int(np.abs(along[1:-1] - along[-1] / 2).argmin())
    if abs(last - first) > along[-1] / 2:
        turn = 2 * cmath.phase((last - z[half]) * (z[half] - first).conjugate())
        across = ((z - first) / (last - first)).imag * abs(last - first)
        if abs(turn) <= _STRAIGHT or np.abs(across).max() <= noise:
            if follows(across):
                return [Edge(first, last)]
        elif abs(turn) <= _WIDEST:
            edge = arc(first, last, turn)
            if follows(np.abs(z - edge.centre) - edge.radius):
                return [edge]
    return fitted(z[: half + 1], offset, noise) + fitted(z[half:], offset, noise)


def arc(start: complex, end: complex, turn: float) -> Edge:
    """The one that turns anticlockwise by that angle."""
    centre = (start + end) / 2 + 1j * (end - start) / (2 * math.tan(turn / 2))
    return Edge(start, end, centre=centre, turn=turn)


def corners_of(edges: Sequence[Edge], end: complex) -> list[list[float]]:
    """Those of a chain, but for its `end`. An arc rounds the corner where its tangents meet."""
    corners = []
    for edge, following in zip(edges, [*(x.start for x in edges[1:]), end], strict=True):
        corners.append([edge.start.real, edge.start.imag])
        if edge.turn:
            whole = arc(edge.start, following, edge.turn)  # so that no gap is left
            way = (following - edge.start) / 2 * cmath.exp(-0.5j * edge.turn)
            corner = edge.start + way / math.cos(edge.turn / 2)
            corners.append([corner.real, corner.imag, whole.radius])
    return [[*map(float, corner)] for corner in corners]


def smoothed(
    loop: Sequence[Corner], fixed: Sequence[shapely.Geometry], offset: float, reach: float
) -> Sequence[Corner]:
    """The loop, with lines and arcs wherever many points trace one smooth curve.

    Each point would be a node, and so the mesh would be as fine as they are. The side that is
    nearest to each of the `fixed` shapes, if that is within `reach`, stays as it was typed.
    """
    places = np.array([corner[:2] for corner in loop], dtype=float)
    z = as_complex(places)
    is_kept = _is_corner(z, np.array([any(corner[2:]) for corner in loop]), offset)
    if is_kept.all():
        return loop
    sides = shapely.linestrings(np.stack([places, np.roll(places, -1, axis=0)], axis=1))
    _, met = shapely.STRtree(sides).query_nearest(np.array(fixed, dtype=object), reach)
    is_kept[met] = is_kept[(met + 1) % len(z)] = True
    stops = np.flatnonzero(is_kept).tolist() or [0]
    corners: list[Corner] = []
    for start, end in pairwise([*stops, stops[0] + len(z)]):
        run = np.arange(start, end + 1) % len(z)
        edges = fitted(z[run], offset, _rounding(z[run], offset)) if end - start >= _FEWEST else []
        is_smooth = 0 < _GAIN * len(edges) <= end - start
        corners += corners_of(edges, z[run[-1]]) if is_smooth else [loop[i] for i in run[:-1]]
    return corners


def _is_corner(z: np.ndarray, is_rounded: Mask, offset: float) -> Mask:
    """Which points of a loop are not in the midst of a curve."""
    after = np.roll(z, -1) - z
    before = np.roll(after, 1)
    turns, sides = np.abs(np.angle(after * before.conj())), np.abs([before, after])
    is_uneven = sides.max(axis=0) >= _UNEVEN * sides.min(axis=0)
    is_uneven &= (turns > _STRAIGHT) | (sides.min(axis=0) == 0)
    beside_a_radius = is_rounded | np.roll(is_rounded, 1) | np.roll(is_rounded, -1)
    is_faceted = (turns - _GENTLE) * sides.min(axis=0) > _rounding(z, offset)
    is_faceted |= turns * sides.max(axis=0) / 8 > _DEEPEST * offset
    return np.asarray(is_faceted | is_uneven | beside_a_radius)


def _rounding(z: np.ndarray, offset: float) -> float:
    """How far points may be from their curve, for being written with few decimals."""
    numbers, side = np.r_[z.real, z.imag], np.median(np.abs(np.diff(z)))
    for decimals in range(2, 10):
        noise = 2 * 10.0**-decimals
        if (np.round(numbers, decimals) == numbers).all():
            return noise if noise <= min(_NOISIEST * side, _DEEPEST * offset) else 0.0
    return 0.0
