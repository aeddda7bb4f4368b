"""A section with holes, cracks and zones, as straight segments that meet only at their ends.

An arc is a chain of segments, each of which knows its circle. The mesh is moved onto that.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from weldbench.core.arrays import Array, Indices, Mask, Places, as_complex, as_rows
from weldbench.core.errors import InputError, require
from weldbench.fem.meshing.arc_fitting import offset_for, smoothed
from weldbench.fem.meshing.outline import (
    Edge,
    enclosed,
    facets,
    loop_edges,
    straight_edges,
    surfaced,
)
from weldbench.fem.meshing.places import Circle, Corner, Line, Point, spell

SAME = 1e-7
"""Points that are nearer than this share of the section's size are one point."""
SMOOTH = np.radians(1)
"""Edges that meet at less of a turn than this make no corner."""
KINK = np.radians(10)
"""A corner that turns by less than this needs no core."""
_SMALLEST = 1e-6  # of the size: a crack, or a radius
_NEAR = 1e-3  # of the size; a support or load this near to the boundary is moved onto it
_SHARP = np.radians(25)


class Tip(NamedTuple):
    """The end of a crack."""

    point: int
    position: Array
    direction: Array
    """The unit vector in which the crack would grow."""
    clearance: float
    """Distance to the nearest surface, kink, other crack or other material."""
    mirrored: bool
    """The crack lies along the boundary, so the section is one half of a symmetric one."""


@dataclass(frozen=True)
class Shape:
    """A section that is ready to be meshed."""

    points: Array
    loops: list[Indices]
    """The points around the outline, then around each hole, with the material on their left."""
    segments: Indices
    """Pairs of points: those of the loops in order, then the cracks and the zones' borders."""
    cracked: Mask
    size: float
    edges: list[Edge]
    """The true edges, before any hole cut them."""
    edge_of: Indices
    """For each segment of the boundary, the edge that it is a part of."""
    unrounded: list[Edge]
    """The edges from corner to corner, as they were typed."""
    zones: list[Array]
    """The corners of each, as they are meshed."""

    @classmethod
    def of(
        cls,
        outline: Sequence[Corner],
        holes: Sequence[Sequence[Corner] | Circle] = (),
        cracks: Sequence[Line] = (),
        marks: Sequence[Point] = (),
        zones: Sequence[Line] = (),
    ) -> Self:
        """Cut the lines where they meet, and at `marks`. Only what is in the material stays."""
        size = float(np.ptp([corner[:2] for corner in outline], axis=0).max())
        typed = [_resolved(loop, i, size) for i, loop in enumerate([outline, *holes])]
        drawn = _smoothed(typed, marks, [*cracks, *([*z, z[0]] for z in zones)], size)
        edges = [x for i, loop in enumerate(drawn) for x in loop_edges(loop, i, SAME * size)]
        polygons = [[*loop, loop[0]] for loop in drawn if not isinstance(loop, Circle)]
        unrounded = [x for polygon in polygons for x in straight_edges(polygon)]
        nearest = ((complex(*x), _nearest(edges, unrounded, x, size)) for x in marks)
        placed = [place for mark, place in nearest if abs(place - mark) <= _NEAR * size]
        borders = [as_rows(surfaced(zone, edges, SAME * size)) for zone in zones]
        lines = [np.array(x, dtype=float) for x in (*cracks, *([*z, z[0]] for z in borders))]
        legs = [leg for line in lines for leg in straight_edges(line.tolist())]
        chains = facets(edges, legs, placed, SAME * size)
        chords = [(i, *pair) for i, chain in enumerate(chains) for pair in pairwise(chain)]
        body = enclosed(
            [[z for i, z, _ in chords if edges[i].loop == loop] for loop in range(len(drawn))]
        )
        rings = [np.array(ring.coords) for ring in (body.exterior, *body.interiors)]
        crossings = shapely.node(shapely.MultiLineString([*rings, *lines]))
        found = np.vstack([*lines, *rings, shapely.get_coordinates(crossings), as_rows(placed)])
        first = [min(same) for same in KDTree(found).query_ball_point(found, SAME * size)]
        points = found[np.unique(first)]
        loops = [_cut(ring, points, SAME * size)[:-1] for ring in rings]
        _require_apart(loops, points, size)
        around = [pair for loop in loops for pair in pairwise([*loop, loop[0]])]
        segments = {frozenset(pair): pair for pair in around}
        cracked: set[frozenset[int]] = set()
        for number, line in enumerate(lines, 1):
            kept = {
                frozenset(pair): pair
                for pair in pairwise(_cut(line, points, SAME * size))
                if frozenset(pair) in segments
                or shapely.contains_xy(body, *points[list(pair)].mean(axis=0))
            }
            segments = segments | kept | segments
            if number <= len(cracks):
                cracked |= kept.keys()
                require(
                    sum(np.hypot(*(points[a] - points[b])) for a, b in kept.values())
                    >= _SMALLEST * size,
                    f"crack {number}, from {spell(line[0])} to {spell(line[-1])}, lies outside the "
                    "material, or is under a millionth of its size; move it or lengthen it",
                )
        tree = shapely.STRtree(shapely.linestrings([as_rows(ends) for _, *ends in chords]))
        chord_of = tree.nearest(shapely.points(points[np.array(around)].mean(axis=1)))
        return cls(
            points=points,
            loops=loops,
            segments=np.array(list(segments.values())),
            cracked=np.array([key in cracked for key in segments]),
            size=size,
            edges=edges,
            edge_of=np.array([i for i, _, _ in chords])[chord_of],
            unrounded=unrounded,
            zones=borders,
        )

    @property
    def on_boundary(self) -> Mask:
        """Which segments are part of a loop."""
        return np.arange(len(self.segments)) < sum(map(len, self.loops))

    @cached_property
    def ends(self) -> Places:
        """Two rows: where each segment starts, and where it ends."""
        return as_complex(self.points[self.segments.T])

    @cached_property
    def lines(self) -> Array:
        """The segments, for shapely."""
        return np.asarray(shapely.linestrings(self.points[self.segments]))

    @cached_property
    def lengths(self) -> Array:
        """Of the segments."""
        return np.asarray(shapely.length(self.lines))

    @cached_property
    def circles(self) -> tuple[np.ndarray, Array]:
        """The centre, as x + iy, and the radius of each segment. A straight one's is infinite."""
        straight = len(self.segments) - len(self.edge_of)
        own = [self.edges[i] for i in self.edge_of]
        return (
            np.array([x.centre for x in own] + [0j] * straight),
            np.array([x.radius for x in own] + [np.inf] * straight),
        )

    @cached_property
    def sweeps(self) -> Array:
        """The angle through which each segment's arc turns. It is negative in a hollow."""
        centres, radii = self.circles
        start, end = self.ends - centres
        return np.where(np.isfinite(radii), np.angle(end * start.conj()), 0.0)

    @cached_property
    def previous(self) -> Indices:
        """For each segment of the boundary, the one before it in its loop."""
        ends = np.cumsum([0, *map(len, self.loops)])
        return np.concatenate([np.roll(np.arange(a, b), 1) for a, b in pairwise(ends)])

    @cached_property
    def turns(self) -> Array:
        """Of the true boundary, at the start of each of its segments. Re-entrant is negative."""
        spans = self.ends[1] - self.ends[0]
        leaving, arriving = (spans * np.exp(way * 0.5j * self.sweeps) for way in (-1, 1))
        return np.asarray(np.angle(leaving[self.on_boundary] / arriving[self.previous]))

    @cached_property
    def tips(self) -> list[Tip]:
        """In the order in which the cracks' points were given."""
        ends = np.flatnonzero(np.bincount(self.segments[self.cracked].ravel()) == 1)
        return [tip for tip in map(self._tip, ends.tolist()) if tip]

    @cached_property
    def whole_cracks(self) -> list[tuple[shapely.LineString, list[Tip]]]:
        """Each unbroken line of crack, with the tips at its ends."""
        whole = shapely.line_merge(shapely.union_all(self.lines[self.cracked]))
        return [
            (x, [tip for tip in self.tips if tuple(tip.position) in (x.coords[0], x.coords[-1])])
            for x in shapely.get_parts(whole)
        ]

    def reentrant(self, least: float = _SHARP) -> Indices:
        """The corners that turn inward by over `least`. A crack's mouth is none."""
        corners = self.segments[self.on_boundary, 0][self.turns < -least]
        return np.setdiff1d(corners, self.segments[self.cracked])

    @property
    def sharp_points(self) -> Indices:
        """Where the boundary turns inward, or a crack turns, branches or ends inside."""
        starts, ends = self.ends[:, self.cracked]
        ways, leaving = (ends - starts) / np.abs(ends - starts), np.zeros(len(self.points), complex)
        np.add.at(leaving, self.segments[self.cracked], np.column_stack([ways, -ways]))
        leaving[self.segments[self.on_boundary]] = 0.0
        inward = self.segments[self.on_boundary, 0][self.turns < -KINK]
        return np.union1d(inward, np.flatnonzero(np.abs(leaving) > KINK))

    def place(self, point: Point) -> Array:
        """The place on the boundary that `point`, which was a mark, stands for."""
        placed = as_rows([self._placed(point)])
        require(
            self.nearest(placed)[1][0] <= 2 * SAME * self.size,
            f"the point {spell(point)} is not on the boundary: a radius or a hole took it away",
        )
        return np.asarray(placed[0])

    def along(self, line: Line) -> Mask:
        """The segments of the boundary that make up `line`, whose points were marks."""
        places = [self._placed(point) for point in line]
        passed = places[1:] if places[0] == places[-1] else places[1:-1]
        rounding = [
            i
            for i, edge in enumerate(self.edges)
            if edge.corner is not None
            and any(abs(edge.corner - x) <= SAME * self.size for x in passed)
        ]
        found = self._of_boundary(np.isin(self.edge_of, rounding))
        for start, end in (leg for leg in pairwise(places) if leg[0] != leg[1]):
            found |= self._between(start, end)
        require(found.any(), _astray(places[0], places[-1]))
        return found

    def around(self, hole: int) -> Mask:
        """What is left of the segments of a hole, counted from 1."""
        return self._of_boundary(np.array([self.edges[i].loop == hole for i in self.edge_of]))

    def covered_by(self, line: Line | Array) -> Mask:
        """The segments that lie on `line`."""
        near = shapely.dwithin(self._samples, shapely.LineString(line), 2 * SAME * self.size)
        return np.asarray(near.all(axis=0))

    @cached_property
    def _samples(self) -> Array:
        """Rows of points along the segments, for shapely."""
        return np.asarray(shapely.points(as_rows(np.linspace(self.ends[0], self.ends[1], 4))))

    def faces_of(self, crack: Line) -> Mask:
        """The segments of one crack: what lies in the material, if it is drawn from outside."""
        return self.cracked & self.covered_by(crack)

    def _placed(self, point: Point) -> complex:
        place = _nearest(self.edges, self.unrounded, point, self.size)
        require(
            abs(place - complex(*point)) <= _NEAR * self.size,
            f"the point {spell(point)} is not on the boundary; the nearest place is {spell(place)}",
        )
        return place

    def _of_boundary(self, chosen: Mask) -> Mask:
        return np.pad(chosen, (0, len(self.segments) - len(chosen)))

    def _between(self, start: complex, end: complex) -> Mask:
        """Straight, less what radii and holes have taken; or else by the shorter smooth way."""
        ends, same = as_rows([start, end]), 2 * SAME * self.size
        straight = self.covered_by(ends) & self.on_boundary & (self.sweeps == 0)
        if self.lengths[straight].sum() > 0.999 * abs(end - start):
            return np.asarray(straight)
        typed = shapely.multilinestrings(as_rows([x[:2] for x in self.unrounded])).buffer(same)
        if typed.covers(shapely.LineString(ends)):
            return np.asarray(straight)
        starts = self.points[self.segments[self.on_boundary, 0]]
        distances, (first, last) = KDTree(starts).query(ends)
        ways = [x for x in (self._smooth_way(first, last), self._smooth_way(last, first)) if x]
        require(bool(ways) and distances.max() <= same, _astray(start, end))
        lengths = sorted(self.lengths[way].sum() for way in ways)
        require(
            len(ways) == 1 or lengths[0] < 0.99 * lengths[1],
            f"the line from {spell(start)} to {spell(end)} could go either way round; give a point "
            "between them",
        )
        shorter = min(ways, key=lambda way: self.lengths[way].sum())
        return np.isin(np.arange(len(self.segments)), shorter)

    def _smooth_way(self, first: int, last: int) -> list[int]:
        """The segments from `first` up to `last`. There are none if a corner is in the way."""
        way = [self.previous[last]]
        while way[-1] != first:
            if abs(self.turns[way[-1]]) > SMOOTH or way[-1] == last:
                return []
            way.append(self.previous[way[-1]])
        return way

    def nearest(self, places: Array) -> tuple[Indices, Array]:
        """The segment that is nearest to each place, and how far it is."""
        (_, segment), distance = shapely.STRtree(self.lines).query_nearest(
            shapely.points(places), return_distance=True, all_matches=False
        )
        return segment, distance

    def _tip(self, point: int) -> Tip | None:
        meets, here = np.any(self.segments == point, axis=1), self.points[point]
        arms = self.points[self.segments[meets].sum(axis=1) - point] - here
        lengths = np.hypot(*arms.T)
        arms = arms / lengths[:, None]
        runs_on = len(arms) == 2 and bool(np.hypot(*arms.sum(axis=0)) < 1e-6)
        is_on_boundary = bool(self.on_boundary[meets].any())
        if is_on_boundary and (self.on_boundary & self.cracked)[meets].sum() != 1:
            return None  # a mouth
        free = arms[(self.on_boundary | self.cracked)[meets]]
        if is_on_boundary and np.hypot(*free.sum(axis=0)) >= 1e-6:
            return None  # the mouth of a crack along the boundary
        require(
            len(arms) == 1 or runs_on,
            f"the tip at {spell(here)} is on the border of a zone that crosses its path; move one",
        )
        gaps = shapely.distance(shapely.Point(here), self.lines[~meets])
        clearance = float(min(lengths.min(), gaps.min()))
        return Tip(point, here, -arms[self.cracked[meets]][0], clearance, is_on_boundary)


def _resolved(
    loop: Sequence[Corner] | Circle, number: int, size: float
) -> Sequence[Corner] | Circle:
    """A corner whose radius is too small to mesh is sharp. A hole as small as that is refused."""
    if isinstance(loop, Circle):
        place, across = loop.centre, loop.radius
    else:
        loop = [x if min(x[2:], default=0) >= _SMALLEST * size else x[:2] for x in loop]
        place, across = (loop[0][0], loop[0][1]), np.ptp([x[:2] for x in loop], axis=0).max()
    require(
        not number or across >= _SMALLEST * size,
        f"hole {number}, at {spell(place)}, is too small to mesh: {across:.2g} mm is under a "
        "millionth of the section's size; check its unit, or draw only the part around it",
    )
    return loop


def _require_apart(loops: list[Indices], points: Array, size: float) -> None:
    """Edges that are too close to tell apart pass through the same point."""
    passes = np.bincount(np.concatenate(loops).astype(int))
    if passes.max() > 1:
        raise InputError(
            f"at {spell(points[passes.argmax()])}, a slit or a wall is too thin to mesh: it is "
            f"under {SAME * size:.2g} mm across; widen it, or give a slit as a crack"
        )


def _smoothed(
    loops: list[Sequence[Corner] | Circle], marks: Sequence[Point], lines: list[Line], size: float
) -> list[Sequence[Corner] | Circle]:
    """With a few arcs for many points, but not where a mark or one of the lines needs those."""
    places = [*marks, *(point for line in lines for point in line)]
    fixed = [*map(shapely.Point, places), *map(shapely.LineString, lines)]
    offset = offset_for([_roughly(loop) for loop in loops])
    return [x if isinstance(x, Circle) else smoothed(x, fixed, offset, _NEAR * size) for x in loops]


def _roughly(loop: Sequence[Corner] | Circle) -> shapely.Polygon:
    if isinstance(loop, Circle):
        return shapely.Point(loop.centre).buffer(loop.radius)
    return shapely.Polygon([corner[:2] for corner in loop])


def _astray(start: complex, end: complex) -> str:
    return (
        f"the line from {spell(start)} to {spell(end)} must follow the boundary; give each corner "
        "that it passes"
    )


def _nearest(
    edges: Sequence[Edge], unrounded: Sequence[Edge], point: Point, size: float
) -> complex:
    """The nearest place on an edge; or on a corner that has been rounded off, if that is nearer."""
    given = complex(*point)
    edge, side = (min(x, key=lambda e: abs(e.nearest(given) - given)) for x in (edges, unrounded))
    true, typed = edge.nearest(given), side.nearest(given)
    margin = max(SAME * size, _NEAR * edge.length if edge.turn else 0.0)
    return typed if abs(typed - given) < abs(true - given) - margin else true


def _cut(line: Array, points: Array, tolerance: float) -> Indices:
    """The points that lie on `line`, in order along it."""
    chain: list[int] = []
    for start, end in pairwise(line):
        span, offsets = end - start, points - start
        share = np.clip(offsets @ span / max(span @ span, tolerance**2), 0, 1)
        near = np.flatnonzero(np.hypot(*(offsets - share[:, None] * span).T) <= tolerance)
        for point in near[np.argsort(share[near])]:
            if not chain or chain[-1] != point:
                chain.append(point)
    return np.array(chain)
