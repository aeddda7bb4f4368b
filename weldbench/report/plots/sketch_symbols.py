"""The parts of a sketch, each broken into areas, lines and labels. Callouts are placed here."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import shapely
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from weldbench.core.arrays import Array, Mask, as_rows
from weldbench.modelling.sketch import (
    PAPER_WIDTH,
    UP,
    Angle,
    Area,
    Arrow,
    Axis,
    Callout,
    Dimension,
    Ink,
    Label,
    Line,
    Part,
    Restraint,
    arc,
    circle,
)

Shape: TypeAlias = Area | Line | Label

FONT_SIZE = 8  # points
INCH = 25.4
# In mm on the paper.
TEXT_GAP = 1.0  # between a label and its place
_LINE_HEIGHT = 3.6
_HEAD = 1.8  # the length of an arrow's head
_OVERRUN = 1.2  # of an extension line, past its dimension line
_TAIL = 3.5  # of a dimension line that is too short to hold its heads
_SHORTEST = 2.5 * _HEAD
_NARROW = 29.0
_TICK, _TICK_SPACING, _MOST_TICKS = 1.0, 7.0, 10  # its length, the least spacing, and a count
_CLEARANCE = 1.5 + 0.7j  # around a callout's text
_BERTH = 1.6  # between a leader and what another points to
_SLANTS = np.add.outer([0, 90, 180, 270], [15, 32, 58, 75]).ravel()  # degrees, unlike most edges
_LEADERS = np.outer(
    [*range(3, 30, 2), *range(30, 120, 4)], np.exp(1j * np.radians(_SLANTS))
).ravel()
_SPANS = np.tile(_LEADERS, 2)
_SIDES = np.concatenate([np.sign(_LEADERS.real), np.sign(_LEADERS.imag) * UP])
"""A callout may have each leader twice: with its text beside the end, and above or below it."""
# What a callout's place costs, beside the length of its leader in mm. Astray is by the radian.
_ASTRAY, _CROSSING, _COVERING, _OFF_PAPER = 4.0, 25.0, 1e3, 1e4


def shapes(parts: Sequence[Part]) -> list[Shape]:
    """What to draw for a view. Its callouts come last, each clear of all that is before it."""
    drawn = [x for part in parts if not isinstance(part, Callout) for x in _shapes(part)]
    if callouts := [part for part in parts if isinstance(part, Callout)]:
        return [*drawn, *_callouts(callouts, drawn)]
    return drawn


def extent(shape: Shape) -> Sequence[complex]:
    """Places that enclose it. For a label, two opposite corners."""
    if not isinstance(shape, Label):
        return shape.points if isinstance(shape, Line) else shape.corners
    lines = str(shape.text).splitlines()
    width, height = max(map(_width, lines)), _LINE_HEIGHT * len(lines)
    across, up = alignment(shape)
    middle = shape.place + TEXT_GAP * shape.side + complex(across * width, up * height) / 2
    return middle - complex(width, height) / 2, middle + complex(width, height) / 2


@lru_cache(maxsize=1024)
def _width(line: str) -> float:
    """In mm. A callout asks for each of the places that it may have."""
    font = FontProperties(size=FONT_SIZE)
    return text_to_path.get_text_width_height_descent(line, font, False)[0] * INCH / 72


def alignment(label: Label) -> tuple[int, int]:
    """1 or -1 for each of x and y along which it stands off its place, or else 0."""
    across, up = ((x > 0.02) - (x < -0.02) for x in map(float, (label.side.real, label.side.imag)))
    return across, up


def _shapes(part: Part) -> Iterator[Shape]:
    match part:
        case Dimension():
            yield from _dimension(part)
        case Angle():
            yield from _angle(part)
        case Axis():
            yield from _axis(part)
        case Arrow():
            yield from _arrow(part.points)
        case Restraint():
            yield from _restraint(part)
        case Area() | Line() | Label():
            yield part


def _head(behind: complex, tip: complex, ink: Ink, length: float = _HEAD) -> Area:
    back = (behind - tip) / abs(behind - tip) * length
    return Area([tip, tip + back * (1 + 0.25j), tip + back * (1 - 0.25j)], ink, has_edge=False)


def _length(points: Sequence[complex]) -> float:
    return sum(abs(b - a) for a, b in pairwise(points))


def _arrow(points: Sequence[complex]) -> Iterator[Shape]:
    """One that is too short to show a direction is left out."""
    if (length := _length(points)) > _HEAD / 3:
        yield Line(points, "load")
        yield _head(points[-2], points[-1], "load", min(1.3 * _HEAD, length))


def _dimension(dimension: Dimension) -> Iterator[Shape]:
    measure, start, end, through, along, side = dimension
    ends = sorted((start, end), key=lambda place: (place / along).real)
    first, last = (through + along * ((place - through) / along).real for place in ends)
    for place, foot in zip(ends, (first, last), strict=True):
        if abs(foot - place) > _OVERRUN:
            way = (foot - place) / abs(foot - place)
            yield Line([place + way * _OVERRUN / 2, foot + way * _OVERRUN], "thin")
    is_short = abs(last - first) < _SHORTEST
    inwards, tail = (-along, _TAIL * along) if is_short else (along, 0j)
    yield Line([first - tail, last + tail], "thin")
    yield _head(first + inwards, first, "plain")
    yield _head(last - inwards, last, "plain")
    lean = (side / along).real
    if abs(lean) < 0.99:
        is_narrow = abs(last - first) < _NARROW  # so that its text spans the extension lines
        yield Label(measure, (first + last) / 2 + (_OVERRUN * side if is_narrow else 0), side)
    else:
        yield Label(measure, last + tail if lean > 0 else first - tail, side)


def _angle(angle: Angle) -> Iterator[Shape]:
    points = arc(angle.centre, angle.radius, angle.start, angle.measure.value)
    yield Line(points, "thin")
    if _length(points) > _SHORTEST:
        yield _head(points[1], points[0], "plain")
        yield _head(points[-2], points[-1], "plain")
    yield Label(angle.measure, angle.label_place, angle.side)


def _axis(axis: Axis) -> Iterator[Shape]:
    name, start, end, _, _, side = axis
    yield Line([start, end], "thin")
    for number in _numbers(axis):
        yield Line([number.place - _TICK * side, number.place], "thin")
        yield number
    if name and not side.imag:
        yield Label(name, end + TEXT_GAP * UP, UP)
    elif name:
        yield Label(name, (start + end) / 2 + (_TICK + _LINE_HEIGHT) * side, side)


def _numbers(axis: Axis) -> list[Label]:
    """They are 1, 2 or 5 times a power of ten apart, and as close as their text allows."""
    _, start, end, first, last, side = axis
    if last <= first:  # it is so far from the origin that round-off hides its length
        return []
    per_unit = (end - start) / (last - first)
    least = max(_TICK_SPACING, abs(end - start) / _MOST_TICKS)
    power = 10.0 ** math.floor(math.log10(least / abs(per_unit)))
    for step in power * np.array([1, 2, 5, 10, 20, 50]):
        values = step * np.arange(math.ceil(first / step), math.floor(last / step) + 1)
        numbers = [
            Label(f"{x:.9g}", start + (x - first) * per_unit + _TICK * side, side) for x in values
        ]
        lengths = (abs(((b - a) * side).imag) for a, b in map(extent, numbers))
        if step * abs(per_unit) >= max(least, max(lengths, default=0) + 2 * TEXT_GAP):
            break
    return numbers


def _restraint(restraint: Restraint) -> Iterator[Shape]:
    """Each is laid out to the right of the origin, and then turned into place."""

    def placed(*points: complex) -> list[complex]:
        return [restraint.place + restraint.outward * point for point in points]

    if restraint.kind == "roller":
        yield Area(placed(0, 2.4 + 1.4j, 2.4 - 1.4j), "support", has_edge=False)
        yield Line(placed(3.2 + 1.8j, 3.2 - 1.8j), "support")
        return
    if restraint.kind == "spring":
        yield Line(placed(0, 1.5, 2 + 1j, 3 - 1j, 4 + 1j, 5 - 1j, 5.5, 7), "support")
        yield Line(placed(7 - 1.5j, 7 + 1.5j), "support")
        return
    wall = 0.0
    if restraint.kind == "guide":
        wall = 1.8
        yield Line(placed(3.5j, -3.5j), "support")
        for centre in (0.9 + 2j, 0.9 - 2j):
            yield Line(placed(*circle(centre, 0.9)), "support")
    yield Line(placed(wall + 4.5j, wall - 4.5j), "support")
    for y in (-3, -1.5, 0, 1.5, 3, 4.5):
        yield Line(placed(complex(wall, y), complex(wall + 1.5, y - 1.5)), "support")


def _callouts(callouts: list[Callout], drawn: list[Shape]) -> Iterator[Shape]:
    """Each in turn takes the cheapest of the places that it may have."""
    drawing = shapely.STRtree([_outline(x) for x in drawn if not isinstance(x, Label)])
    texts = [_outline(x) for x in drawn if isinstance(x, Label)]
    leaders: list[shapely.Geometry] = []
    targets = np.array([callout.points_to for callout in callouts])
    for callout in callouts:
        text, target, _, ink = callout
        boxes, lines, cost = _choices(callout)
        written, led = shapely.STRtree(texts), shapely.STRtree(leaders)
        covers = sum(_meets(boxes, x) for x in (drawing, written, led)) + _meets(lines, written)
        # A leader that passes what another points to could be taken for that one's.
        others = shapely.points(as_rows(targets[np.abs(targets - target) > _BERTH]))
        passes = _meets(lines, shapely.STRtree(shapely.buffer(others, _BERTH)))
        cost += _COVERING * covers + _CROSSING * _meets(lines, led, "crosses") + _CROSSING * passes
        best = int(cost.round(6).argmin())
        texts.append(boxes[best])
        leaders.append(lines[best])
        yield Line([target + _SPANS[best], target], "thin")
        yield Area(circle(target, 0.3), ink, has_edge=False)
        yield Label(text, target + _SPANS[best], _SIDES[best], ink)


def _choices(callout: Callout) -> tuple[Any, Any, Array]:
    """For each place: the box around its text, its leader, and its cost in an empty view."""
    text, target, towards, _ = callout
    corners = {side: extent(Label(text, 0j, side)) for side in set(_SIDES)}
    low, high = target + _SPANS + np.array([corners[side] for side in _SIDES]).T
    is_off_paper = np.maximum(-low.real, high.real) > PAPER_WIDTH / 2 - TEXT_GAP
    astray = np.abs(np.angle(_SPANS * np.conj(towards)))
    return (
        _boxes(low - _CLEARANCE, high + _CLEARANCE),
        shapely.linestrings(as_rows(target + np.outer(_SPANS, [0, 1]))),
        np.abs(_SPANS) + _ASTRAY * astray + _OFF_PAPER * is_off_paper,
    )


def _meets(geometries: Any, others: shapely.STRtree, how: str = "intersects") -> Mask:
    return np.isin(np.arange(len(geometries)), others.query(geometries, how)[0])


def _outline(shape: Shape) -> shapely.Geometry:
    if isinstance(shape, Label):
        return _boxes(*extent(shape))
    if isinstance(shape, Line):
        return shapely.LineString(as_rows(shape.points))
    return shapely.Polygon(as_rows(shape.corners), [as_rows(hole) for hole in shape.holes])


def _boxes(low: Any, high: Any) -> Any:
    return shapely.box(low.real, low.imag, high.real, high.imag)
