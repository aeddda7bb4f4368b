"""The sketch of a drawn section: its marks, laid out on the paper as a whole view and close-ups."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Places, as_rows
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Area,
    Arrow,
    Axis,
    Callout,
    Dimension,
    Fill,
    Label,
    Line,
    Note,
    Part,
    Restraint,
    Sketch,
    Stroke,
    View,
    circle,
    millimetres,
    rectangle,
)
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.sketch_marks import Action, Detail, Marks, marks_of

_ZONES: tuple[Fill, ...] = ("haz", "weld", "moving ground", "other zone")
_SHORT_VALUE = 14  # characters; a longer value of a load is only in the notes
_MOST_CALLOUTS, _MOST_CLOSE_UPS = 12, 3
_SMALL = 0.15  # of the section's size; a detail under this gets a close-up
# In mm on the paper.
_WIDEST, _TALLEST, _MIDDLE = 113.0, 86.0, 7.5  # the section, and the x of its middle
_TO_DIMENSIONS = 24 + 19j  # on its left and below it, with room for loads and their labels
_MARGIN = 8 + 8j
_ROOM_FOR_TEXT = 29 + 9j  # the text of a shorter dimension stands past its end
_CLOSE_UP, _CLOSE_UP_PITCH = 38 + 32j, 58.0
_ARROW, _ROLLER = 6.0, 3.2


class _Window(NamedTuple):
    """A rectangle of the paper, which shows the section about its place `centre`."""

    middle: complex
    size: complex
    centre: complex
    scale: float

    @property
    def corners(self) -> tuple[complex, complex]:
        return self.middle - self.size / 2, self.middle + self.size / 2

    def on_paper(self, places: Any) -> Any:
        return self.middle + self.scale * (places - self.centre)

    def in_section(self, place: complex) -> complex:
        return self.centre + (place - self.middle) / self.scale

    def shows(self, *points: complex) -> bool:
        return bool(
            (np.abs(as_rows(points) - as_rows(self.middle)) <= as_rows(self.size / 2)).all()
        )

    def polygon(self, corners: Places) -> shapely.Geometry:
        """On the paper. A faulty section's edges may cross, or enclose nothing."""
        return shapely.make_valid(shapely.Polygon(as_rows(self.on_paper(corners)))).buffer(0)

    def areas(self, region: shapely.Geometry, fill: Fill) -> Iterator[Area]:
        """What shows of a `region` of the paper."""
        seen = region.intersection(shapely.box(*as_rows(self.corners).flat)).buffer(0)
        for piece in filter(None, shapely.get_parts(seen.normalize())):
            outline, *holes = map(_points, shapely.get_rings(piece))
            yield Area(outline, fill, has_edge=False, holes=holes)

    def lines(self, places: Places, stroke: Stroke) -> Iterator[Line]:
        """What shows of a line through `places` of the section."""
        line = shapely.LineString(as_rows(self.on_paper(places)))
        for piece in shapely.get_parts(shapely.clip_by_rect(line, *as_rows(self.corners).flat)):
            yield Line(_points(piece), stroke)

    def axes(self, low: complex, high: complex, x_name: str = "", y_name: str = "") -> list[Axis]:
        """The section's coordinates, along the bottom and the left of a rectangle of the paper."""
        first, last = self.in_section(low), self.in_section(high)
        return [
            Axis(x_name, low, complex(high.real, low.imag), first.real, last.real, DOWN),
            Axis(y_name, low, complex(low.real, high.imag), first.imag, last.imag, LEFT),
        ]


def _points(line: shapely.Geometry) -> list[complex]:
    return [complex(x, y) for x, y in line.coords]


def _bounds(*places: Places) -> tuple[complex, complex]:
    every = as_rows(np.concatenate(places))
    return complex(*every.min(axis=0)), complex(*every.max(axis=0))


def sketch(section: DrawnSection) -> Sketch:
    """The whole section, close-ups of its small details, and the values of what acts on it."""
    marks = marks_of(section)
    # A faulty section's cracks and hot spots may lie outside it.
    low, high = _bounds(*marks.loops, *marks.cracks, *(x.points for x in marks.details))
    size = high - low
    scale = 1 / (max(size.real / _WIDEST, size.imag / _TALLEST) or 1.0)
    window = _Window(_MIDDLE, scale * size + 2 * _MARGIN, (low + high) / 2, scale)
    small = [x for x in marks.details if x.reach < _SMALL * max(size.real, size.imag)]
    small = small[:_MOST_CLOSE_UPS]
    whole = [
        *_seen(marks, window),
        *_measured(marks, window, "x, the radius" if section.is_axisymmetric else "x"),
        *(Line(circle(window.on_paper(x.points.mean()), 1.6)) for x in small),
        *_labels(marks, window),
    ]
    views = [View(f"The section, {section.idealisation} (to scale)", whole)]
    if small:
        views.append(View("Close-ups of what is ringed", list(_close_ups(marks, small))))
    zones = [Note(name, fill) for (name, _), fill in zip(marks.zones, cycle(_ZONES))]
    actions = [Note(f"{x.name}: {x.value}", ink=x.kind) for x in marks.actions]
    caption = (
        f"The section as drawn ({section.idealisation}, in mm). Triangles point along what a "
        "support holds. Each load's arrows have a scale of their own. Pairs of values are in x "
        "and y, and a traction that varies is given at its two ends."
    )
    return Sketch(views, [*zones, *dict.fromkeys(actions)], caption, marks.fault)


def _close_ups(marks: Marks, details: list[Detail]) -> Iterator[Part]:
    for i, detail in enumerate(details):
        middle = 5 + _CLOSE_UP_PITCH * (i - (len(details) - 1) / 2)
        scale = _CLOSE_UP.imag / (2 * detail.reach)
        window = _Window(middle, _CLOSE_UP, detail.points.mean(), scale)
        frame = rectangle(*window.corners)
        title = detail.name if detail.kind == "tip" else f"{detail.kind} {detail.name}"
        yield from _seen(marks, window)
        yield Line([*frame, frame[0]], "thin")
        yield from window.axes(*window.corners)
        yield Label(title, middle + _CLOSE_UP.imag / 2 * UP, UP)


def _seen(marks: Marks, window: _Window) -> Iterator[Part]:
    """All that shows in the window, without its labels."""
    outline, *holes = map(window.polygon, marks.loops)
    body = outline.difference(shapely.union_all(holes))
    yield from window.areas(body, "steel")
    for (_, corners), fill in zip(marks.zones, cycle(_ZONES)):
        yield from window.areas(body.intersection(window.polygon(corners)), fill)
    for loop in marks.loops:
        yield from window.lines(np.append(loop, loop[0]), "edge")
    for crack in marks.cracks:
        yield from window.lines(crack, "crack")
    for path in marks.growth:
        yield from window.lines(path, "growth")
    for detail in marks.details:
        yield from _detail(detail, window)
    for action in marks.actions:
        yield from (part for part, ends in _symbols(action, window) if window.shows(*ends))


def _detail(detail: Detail, window: _Window) -> Iterator[Part]:
    """A dot at a tip, a row of dots along a notch, or a square with a cross at each reading."""
    for i, place in enumerate(window.on_paper(detail.points).tolist()):
        if not window.shows(place):
            continue
        if detail.kind != "hot spot":
            yield Area(circle(place, 0.6), "crack" if detail.kind == "tip" else "notch", False)
        elif i == 0:
            yield Area(rectangle(place - 0.7 - 0.7j, place + 0.7 + 0.7j), "notch", False)
        else:
            yield from (Line([place - x, place + x], "notch") for x in (0.7 + 0.7j, 0.7 - 0.7j))


def _symbols(action: Action, window: _Window) -> Iterator[tuple[Part, tuple[complex, complex]]]:
    """Each roller or arrow, with its place on the surface and its far end.

    A roller points at its place from outside. An arrow that pulls starts on the surface, and one
    that pushes ends there.
    """
    places, largest = window.on_paper(action.places), np.abs(action.vectors).max() or 1.0
    for place, outward, vector in zip(places, action.outward, action.vectors, strict=True):
        if action.kind == "support":
            for axis in (x for x in (RIGHT, UP) if (vector / x).real):
                way = axis if (outward / axis).real > 1e-9 else -axis
                yield Restraint("roller", place, way), (place, place + _ROLLER * way)
        elif (vector * outward.conjugate()).real < 0:
            tail = place - _ARROW * vector / largest
            yield Arrow([tail, place]), (place, tail)
        else:
            head = place + _ARROW * vector / largest
            yield Arrow([place, head]), (place, head)


def _measured(marks: Marks, window: _Window, x_name: str) -> Iterator[Part]:
    """The width and the height, and beyond them the axes."""
    low, high = _bounds(*marks.loops)
    width, height = (high - low).real, (high - low).imag
    first, last = window.on_paper(low), window.on_paper(high)
    through = window.corners[0] + _MARGIN - _TO_DIMENSIONS
    _, right, _, top = rectangle(first, last)
    room = last - first
    width_side = UP if room.real > _ROOM_FOR_TEXT.real else RIGHT
    height_side = RIGHT if room.imag > _ROOM_FOR_TEXT.imag else RIGHT + UP
    yield Dimension(millimetres("width", width), first, right, through, RIGHT, width_side)
    yield Dimension(millimetres("height\n", height), first, top, through, UP, height_side)
    yield from window.axes(through - 3 - 3j, window.corners[1], f"{x_name} [mm]", "y [mm]")


def _labels(marks: Marks, window: _Window) -> Iterator[Part]:
    """Supports and loads, the details, and then as many sizes as there is room for."""
    for action in marks.actions:
        ends = [ends for _, ends in _symbols(action, window)]
        # The longest near the middle, since a load that varies may vanish at the middle itself.
        middle = window.on_paper(action.places[len(action.places) // 2])
        _, end = min(ends, key=lambda x: (-round(abs(x[1] - x[0])), abs(x[0] - middle)))
        is_short = action.kind == "load" and len(action.value) <= _SHORT_VALUE
        text = f"{action.name}\n{action.value}" if is_short else action.name
        yield Callout(text, end, action.outward[len(action.outward) // 2], action.kind)
    named = [(", ".join(filter(None, (x.name, x.size))), x.place) for x in marks.details]
    if len(named) > _MOST_CALLOUTS:  # they are then named where they stand
        yield from (Label(x.name, window.on_paper(x.place), RIGHT + UP) for x in marks.details)
        named = []
    for text, place in [*named, *marks.sizes][:_MOST_CALLOUTS]:
        yield Callout(text, window.on_paper(place), UP)
