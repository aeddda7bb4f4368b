"""The edges of a section as straight lines and true arcs, and the polygons that stand for them.

Places are complex numbers, x + iy.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import as_rows
from weldbench.core.errors import InputError
from weldbench.fem.meshing.places import Circle, Corner, distances, spell

_STRAIGHT = 1e-9  # radians
_ROUND_OFF = 1e-12  # of a length
_WIDEST_FACET = math.radians(15)
_FLATTEST_FACET = math.radians(2)
_DEEPEST_FACET = 0.08  # the gap between a chord and its arc, over the room beside them
_DETOUR = 2.0
_MOST_HALVINGS = 12


class Edge(NamedTuple):
    """A straight line, or an arc."""

    start: complex
    end: complex
    loop: int = -1
    """0 on the outline, and a hole's number on a hole."""
    centre: complex = 0j
    turn: float = 0.0
    """An arc's angle, anticlockwise about its centre."""
    corner: complex | None = None
    """The corner that an arc rounds."""

    @property
    def radius(self) -> float:
        """Infinite for a straight line."""
        return abs(self.start - self.centre) if self.turn else math.inf

    @property
    def length(self) -> float:
        """Along it."""
        return self.radius * abs(self.turn) if self.turn else abs(self.end - self.start)

    def at(self, share: float) -> complex:
        """The place that share of the way along."""
        if share in (0, 1):
            return self.end if share else self.start
        if self.turn:
            return self.centre + (self.start - self.centre) * cmath.exp(1j * share * self.turn)
        return self.start + share * (self.end - self.start)

    def share_nearest(self, place: complex) -> float:
        """How far along it comes nearest to `place`."""
        if self.turn:
            share = (
                0.5 + cmath.phase((place - self.centre) / (self.at(0.5) - self.centre)) / self.turn
            )
        else:
            share = ((place - self.start) / (self.end - self.start)).real
        return min(max(share, 0.0), 1.0)

    def nearest(self, place: complex) -> complex:
        """Its nearest point to `place`."""
        return self.at(self.share_nearest(place))


def straight_edges(points: Sequence[Corner]) -> list[Edge]:
    """From each point to the next."""
    return [Edge(a, b) for a, b in pairwise(complex(*x[:2]) for x in points) if a != b]


def loop_edges(loop: Sequence[Corner] | Circle, number: int, same: float) -> list[Edge]:
    """Around a loop, with its corners rounded. Places within `same` are one."""
    if isinstance(loop, Circle):
        centre = complex(*loop.centre)
        quarters = (centre + loop.radius * way for way in (1, 1j, -1, -1j, 1))
        return [Edge(a, b, number, centre, math.pi / 2) for a, b in pairwise(quarters)]
    places, radii = _distinct(loop, same)
    if len(places) < 3:
        raise InputError(f"the corners at {spell(places[0])} enclose no area; move them apart")
    spans = np.roll(places, -1) - places
    ways = spans / np.abs(spans)
    turns = np.angle(ways / np.roll(ways, 1))
    turns[np.abs(turns) < _STRAIGHT] = 0.0
    cut = radii * np.abs(np.tan(turns / 2))  # from each side of a corner
    cut[cut <= same] = 0.0
    edges = []
    for i, j in pairwise([*range(len(places)), 0]):
        room = abs(spans[i]) - cut[i] - cut[j]
        if room < -same:
            raise InputError(_misfit(places[[i, j]], radii[[i, j]], cut[[i, j]]))
        first, last = places[i] - cut[i] * ways[i - 1], places[i] + cut[i] * ways[i]
        if cut[i]:
            centre = last + 1j * ways[i] * math.copysign(radii[i], turns[i])
            edges.append(Edge(first, last, number, centre, float(turns[i]), places[i]))
        if room > same:
            edges.append(Edge(last, places[j] - cut[j] * ways[i], number))
    return edges


def _distinct(loop: Sequence[Corner], same: float) -> tuple[np.ndarray, np.ndarray]:
    """The places and radii of a loop's corners. Of two that coincide, the rounder stays."""
    kept: list[tuple[complex, float]] = []
    for x, y, *radius in loop:
        corner = complex(x, y), max(radius, default=0.0)
        if kept and abs(kept[-1][0] - corner[0]) <= same:
            corner = max(kept.pop(), corner, key=lambda x: x[1])
        kept.append(corner)
    if len(kept) > 1 and abs(kept[-1][0] - kept[0][0]) <= same:
        kept[0] = max(kept[0], kept.pop(), key=lambda x: x[1])
    return np.array([x[0] for x in kept]), np.array([x[1] for x in kept])


def _misfit(places: np.ndarray, radii: np.ndarray, cut: np.ndarray) -> str:
    worst, length = int(cut.argmax()), abs(places[1] - places[0])
    shared = f", of which the radius there takes {cut.min():.4g}" if cut.min() else ""
    return (
        f"the radius of {radii[worst]:.6g} mm at {spell(places[worst])} does not fit: it takes "
        f"{cut.max():.4g} mm of the side to {spell(places[1 - worst])}, which is {length:.4g} mm "
        f"long{shared}; make it smaller"
    )


def surfaced(zone: Sequence[Corner], edges: Sequence[Edge], same: float) -> list[complex]:
    """A zone's corners, with its border led to the middle of each arc whose corner it passes.

    A border that went through the corner itself would be tangent to the arc, and leave a film too
    thin to mesh. It keeps to its own line from a few lengths of the arc away.
    """
    places = []
    for leg in straight_edges([*zone, zone[0]]):
        stops = {0.0: leg.start, 1.0: leg.end}
        for arc in edges:
            if arc.corner is not None and abs(leg.nearest(arc.corner) - arc.corner) <= same:
                share, reach = leg.share_nearest(arc.corner), _DETOUR * arc.length / leg.length
                share = round(share) if abs(share - round(share)) * leg.length <= same else share
                stops |= {x: leg.at(x) for x in (share - reach, share + reach) if 0 < x < 1}
                stops[share] = arc.at(0.5)
        places += [stops[share] for share in sorted(stops)[:-1]]
    return places


def facets(
    edges: Sequence[Edge], lines: Sequence[Edge], marks: Sequence[complex], same: float
) -> list[list[complex]]:
    """For each edge, the ends of the chords that stand for it.

    Chords end at `marks`, and wherever another loop or one of `lines` crosses. They are so near to
    their arc that moving a mesh from them onto it distorts no cell.
    """
    shares = [_first_shares(edge, [*edges, *lines], marks, same) for edge in edges]
    for _ in range(_MOST_HALVINGS):
        chains = [[*map(edge.at, cuts)] for edge, cuts in zip(edges, shares, strict=True)]
        chords = [pair for chain in chains for pair in pairwise(chain)]
        others = np.array([*chords, *((line.start, line.end) for line in lines)])
        halves = [
            [x for x in _middles(cuts) if _is_too_deep(edge, *x, others, same)] if edge.turn else []
            for edge, cuts in zip(edges, shares, strict=True)
        ]
        if not any(halves):
            break
        shares = [sorted([*a, *(x[1] for x in b)]) for a, b in zip(shares, halves, strict=True)]
    return chains


def _middles(cuts: Sequence[float]) -> Iterator[tuple[float, float, float]]:
    return ((low, (low + high) / 2, high) for low, high in pairwise(cuts))


def _first_shares(
    edge: Edge, others: Sequence[Edge], marks: Sequence[complex], same: float
) -> list[float]:
    if not edge.turn:
        return [0.0, 1.0]
    met = [
        place
        for other in others
        if other.loop != edge.loop
        for place in _crossings(edge, other)
        if abs(other.nearest(place) - place) <= same
    ]
    inner = sorted(
        edge.share_nearest(x) for x in (*met, *marks) if abs(edge.nearest(x) - x) <= same
    )
    stops, least = [0.0], same / edge.length
    for share in inner:
        if share - stops[-1] > least and 1 - share > least:
            stops.append(share)
    widest = min(_WIDEST_FACET / abs(edge.turn), 0.5)
    spans = (
        np.linspace(low, high, math.ceil((high - low) / widest - 1e-9) + 1)[1:].tolist()
        for low, high in pairwise([*stops, 1.0])
    )
    return [0.0, *(share for span in spans for share in span)]


def _crossings(arc: Edge, other: Edge) -> list[complex]:
    """Where the arc's whole circle meets the other's whole line or circle."""
    if other.turn:
        apart = other.centre - arc.centre
        if not apart:
            return []
        along = (arc.radius**2 - other.radius**2 + abs(apart) ** 2) / (2 * abs(apart))
        foot, way = arc.centre + along * apart / abs(apart), 1j * apart / abs(apart)
    else:
        way = (other.end - other.start) / other.length
        foot = other.start + ((arc.centre - other.start) / way).real * way
    depth = arc.radius - abs(foot - arc.centre)
    if abs(depth) <= _ROUND_OFF * (arc.radius + abs(foot)):
        return [foot]
    half = math.sqrt(max(depth, 0.0) * (2 * arc.radius - depth))
    return [foot - half * way, foot + half * way] if depth > 0 else []


def _is_too_deep(
    arc: Edge, low: float, middle: float, high: float, others: np.ndarray, same: float
) -> bool:
    """Whether another line, or the end of one, comes near to the gap between chord and arc."""
    ends, top = np.array([arc.at(low), arc.at(high)]), arc.at(middle)
    meets = distances(ends, *others.T) <= same
    # A line that meets the chord makes a wedge. If it is tangent, no chord is ever flat enough.
    is_flat = abs(arc.turn) * (high - low) < _FLATTEST_FACET
    apart = ~meets.any(axis=0) if is_flat else ~meets.all(axis=0)
    corners = others.ravel()
    corners = corners[np.abs(corners[:, None] - ends).min(axis=1) > same]
    room = min(
        distances(np.array([top]), *others[apart].T).min(initial=math.inf),
        distances(corners, ends[:1], ends[1:]).min(initial=math.inf),
    )
    return bool(abs(top - ends.mean()) > _DEEPEST_FACET * room)


def enclosed(rings: Sequence[Sequence[complex]]) -> shapely.Polygon:
    """What is inside the first ring and outside the rest, with the material on its edges' left."""
    body, *holes = (_area(ring, number) for number, ring in enumerate(rings))
    whole = shapely.Polygon(body.exterior, [hole.exterior for hole in holes])
    if not whole.is_valid:  # a hole cuts the outline, or another hole
        whole = body
        for number, hole in enumerate(holes, 1):
            place, before = spell(hole.centroid.coords[0]), whole.area
            whole = whole.difference(hole)
            if not whole.area < before * (1 - _ROUND_OFF):
                raise InputError(f"hole {number}, at {place}, lies outside the material; move it")
            if whole.is_empty or whole.geom_type != "Polygon":
                fault = "leaves no material" if whole.is_empty else "cuts the section in two"
                raise InputError(f"hole {number}, at {place}, {fault}; make it smaller")
    if not whole.boundary.is_simple:
        pairs = combinations([whole.exterior, *whole.interiors], 2)
        touching = shapely.get_coordinates([a.intersection(b) for a, b in pairs])[0]
        raise InputError(
            f"the outline and holes do not enclose one area: they touch at {spell(touching)}; "
            "leave a wall, or let them overlap"
        )
    return shapely.geometry.polygon.orient(whole)


def crossing_of(area: shapely.Polygon) -> list[float]:
    """Where the edges of an invalid polygon cross. It is empty if shapely does not say."""
    return [*map(float, shapely.is_valid_reason(area).partition("[")[2].strip("]").split())]


def _area(ring: Sequence[complex], number: int) -> shapely.Polygon:
    area = shapely.Polygon(as_rows(ring))
    if not area.is_valid:
        raise InputError(
            f"the edges of {f'hole {number}' if number else 'the outline'} cross at "
            f"{spell(crossing_of(area) or ring[0])}, so they do not enclose one area; list "
            "its corners in order"
        )
    return area
