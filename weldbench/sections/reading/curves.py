"""The curves in a CAD file, joined into loops across small gaps, and with none drawn twice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError
from weldbench.fem.meshing.places import spell

JOINED = 1e-6
"""Ends that are nearer than this share of the drawing's size meet."""
_SLIP, _SLIP_OF_A_CURVE = 1e-4, 0.01  # of the drawing's size, and of the curve's own length
_ASKEW = 0.2  # the sine of the least angle at which two ends are led to where they cross


class Curve(NamedTuple):
    """A curve in a file."""

    points: Array
    """Rows of coordinates, all on the true curve."""
    groups: tuple[tuple[int, str], ...] = ()
    """The number and name of each physical group, or layer, that it is in."""
    faces: int | None = None
    """How many of the file's surfaces it bounds. None if the file has no surface."""
    number: int = 0
    """gmsh's."""
    is_dashed: bool = False

    @property
    def line(self) -> shapely.LineString:
        """For shapely."""
        return shapely.LineString(self.points)

    def slip(self, size: float) -> float:
        """How far it may be from where it was meant, in a drawing of that size."""
        return float(min(_SLIP * size, _SLIP_OF_A_CURVE * self.line.length))

    def at(self, place: Array) -> str:
        """A place on it, for a message."""
        return f"{spell(place)} mm" + "".join(f" on {x!r}" for _, x in self.groups[:1] if x)


def loops_of(
    drawn: Sequence[Curve], cracks: Sequence[Curve], size: float, remedy: str
) -> list[list[Curve]]:
    """The closed loops, each with its curves head to tail. `remedy` is for a stray curve.

    A crack on a plane of symmetry may be what closes one.
    """
    curves = _drawn_once(drawn, size)
    curves = _without_gaps(curves + _bridges(curves, cracks, size), size, remedy)
    meeting = _meeting(curves, size)
    for end, met in enumerate(meeting):
        if len(met) != 2:
            place = curves[end // 2].at(_ends(curves)[end])
            raise InputError(f"at {place}, {len(met)} curves meet; {remedy}")
    loops, left = [], set(range(len(curves)))
    while left:
        end, loop = 2 * min(left), []
        while end // 2 in left:
            left.remove(end // 2)
            loop.append(_from_end(curves[end // 2], end))
            (end,) = set(meeting[end ^ 1]) - {end ^ 1}
        loops.append(loop)
    return loops


def _bridges(curves: Sequence[Curve], others: Sequence[Curve], size: float) -> list[Curve]:
    """Those of the `others` that run from one loose end of the `curves` to another."""
    loose = shapely.multipoints(_ends(curves)[_is_loose(curves, size)])
    return [
        x for x in others if shapely.dwithin(loose, shapely.points(_ends([x])), x.slip(size)).all()
    ]


def _ends(curves: Sequence[Curve]) -> Array:
    """Those of curve i are rows 2i and 2i + 1."""
    return np.array([curve.points[i] for curve in curves for i in (0, -1)])


def _meeting(curves: Sequence[Curve], size: float) -> list[list[int]]:
    """For each end, the ends that are there, with itself."""
    ends = _ends(curves)
    return list(KDTree(ends).query_ball_point(ends, JOINED * size))


def _is_loose(curves: Sequence[Curve], size: float) -> Mask:
    return np.array([len(met) == 1 for met in _meeting(curves, size)])


def _from_end(curve: Curve, end: int) -> Curve:
    return curve._replace(points=curve.points[::-1]) if end % 2 else curve


def _drawn_once(curves: Sequence[Curve], size: float) -> list[Curve]:
    """Less each that lies on others and spoils their loop. A slit's two sides spoil nothing."""
    lines, meeting = np.array([x.line for x in curves]), _meeting(curves, size)
    tree, is_kept = shapely.STRtree(lines), np.ones(len(curves), dtype=bool)
    loose_ends = _is_loose(curves, size).reshape(-1, 2).sum(axis=1)
    for i in np.lexsort((shapely.length(lines), -loose_ends)):
        if all(is_kept[np.array(met) // 2].sum() == 2 for met in meeting[2 * i : 2 * i + 2]):
            continue
        slip = curves[i].slip(size)
        near = tree.query(lines[i], "dwithin", slip)
        others = shapely.multilinestrings(lines[near[is_kept[near] & (near != i)]])
        places = shapely.points(lines[i].segmentize(lines[i].length / 16).coords)
        is_kept[i] = not shapely.dwithin(others, places, slip).all()
    return [curve for curve, kept in zip(curves, is_kept, strict=True) if kept]


def _without_gaps(drawn: Sequence[Curve], size: float, remedy: str) -> list[Curve]:
    """With each loose end led to one that it nearly meets, or that it has run past."""
    curves, ends = list(drawn), _ends(drawn)
    loose = np.flatnonzero(_is_loose(drawn, size)).tolist()
    while loose:
        end = loose.pop(0)
        for other in sorted(loose, key=lambda x: np.hypot(*(ends[x] - ends[end]))):
            one, two = (_from_end(curves[x // 2], x) for x in (end, other))
            slip = min(one.slip(size), two.slip(size))
            if np.hypot(*(ends[other] - ends[end])) <= slip:
                place = _crossing(one, two)
                for x in (end, other):
                    curves[x // 2] = _from_end(_led_to(_from_end(curves[x // 2], x), place), x)
                break
            if end // 2 != other // 2 and _overlap(one, two, slip):
                curves[end // 2] = _from_end(_cut_at(one, ends[other]), end)
                break
        else:
            gap = np.hypot(*(ends[loose] - ends[end]).T).min(initial=np.inf)
            is_gap = gap < 0.1 * min(size, curves[end // 2].line.length)
            fault = f"leaves a gap of {gap:.2g} mm; close it" if is_gap else "meets no other"
            raise InputError(
                f"at {curves[end // 2].at(ends[end])}, a curve ends, and {fault}"
                + ("" if is_gap else f"; {remedy}")
            )
        loose.remove(other)
    return curves


def _crossing(one: Curve, two: Curve) -> Array:
    """Where two curves should start: where they cross, or else where the shorter one does."""
    ways = np.array([x.points[1] - x.points[0] for x in (one, two)])
    ways /= np.hypot(*ways.T)[:, None]
    if abs(np.linalg.det(ways)) < _ASKEW:
        return np.asarray(min(one, two, key=lambda x: x.line.length).points[0])
    along, _ = np.linalg.solve(ways.T, two.points[0] - one.points[0])
    return np.asarray(one.points[0] + along * ways[0])


def _along(curve: Curve) -> Array:
    return np.cumsum(np.r_[0, np.hypot(*np.diff(curve.points, axis=0).T)])


def _led_to(curve: Curve, start: Array) -> Curve:
    """The move fades out along the whole curve, so that it makes no kink."""
    along = _along(curve)
    moves = np.outer(1 - along / along[-1], start - curve.points[0])
    return curve._replace(points=curve.points + moves)


def _overlap(one: Curve, two: Curve, slip: float) -> bool:
    """Whether each starts on the other, and the two run together between those places."""
    start = shapely.Point(two.points[0])
    between = one.line.interpolate(np.linspace(0, one.line.project(start), 8))
    return bool(one.line.distance(start) <= slip and (two.line.distance(between) <= slip).all())


def _cut_at(curve: Curve, start: Array) -> Curve:
    is_beyond = _along(curve) > curve.line.project(shapely.Point(start)) * (1 + _SLIP)
    return curve._replace(
        points=np.vstack([start, curve.points[:-1][is_beyond[:-1]], curve.points[-1]])
    )
