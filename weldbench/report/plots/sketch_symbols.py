"""The symbols of a case's sketch, each broken into areas, lines and plain labels."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from weldbench.modelling.sketch import (
    RIGHT,
    Angle,
    Area,
    Arrow,
    Dimension,
    Ink,
    Label,
    Line,
    Part,
    Restraint,
    arc,
)

Shape: TypeAlias = Area | Line | Label

# In mm on the paper.
_HEAD = 1.8  # the length of an arrow's head
_OVERRUN = 1.2  # of an extension line, past its dimension line
_TAIL = 3.5  # of a dimension line that is too short to hold its heads
_SHORTEST = 2.5 * _HEAD
_NARROW = 29.0


def shapes(part: Part) -> Iterator[Shape]:
    """What to draw for `part`."""
    if isinstance(part, Dimension):
        yield from _dimension(part)
    elif isinstance(part, Angle):
        yield from _angle(part)
    elif isinstance(part, Arrow):
        yield from _arrow(part.points)
    elif isinstance(part, Restraint):
        yield from _restraint(part)
    else:
        if isinstance(part, Label) and part.points_to is not None:
            yield Line([part.place, part.points_to], "thin")
            yield Area(arc(part.points_to, 0.3, RIGHT, 360)[::6], part.ink, has_edge=False)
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


def _restraint(restraint: Restraint) -> Iterator[Shape]:
    """Each is laid out to the right of the origin, and then turned into place."""

    def placed(*points: complex) -> list[complex]:
        return [restraint.place + restraint.outward * point for point in points]

    if restraint.kind == "roller":
        yield Area(placed(0, 2.4 + 1.4j, 2.4 - 1.4j), "support", has_edge=False)
        yield Line(placed(3.2 + 1.8j, 3.2 - 1.8j), "support")
        return
    wall = 0.0
    if restraint.kind == "guide":
        wall = 1.8
        yield Line(placed(3.5j, -3.5j), "support")
        for centre in (0.9 + 2j, 0.9 - 2j):
            yield Line(placed(*arc(centre, 0.9, RIGHT, 360)[::4]), "support")
    yield Line(placed(wall + 4.5j, wall - 4.5j), "support")
    for y in (-3, -1.5, 0, 1.5, 3, 4.5):
        yield Line(placed(complex(wall, y), complex(wall + 1.5, y - 1.5)), "support")
