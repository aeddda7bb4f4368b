"""The parts of which every sketch is made, as plain data. `report.plots.sketch` draws them.

Places are in mm on the paper, written as x + iy, with y upwards. A view may use x from -90 to 90
and any y: the drawer stacks the views. Directions are complex numbers of length 1.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from weldbench.core.wording import with_unit

PAPER_WIDTH = 180.0
"""In mm, which is an A4 page less its margins."""
RIGHT, UP, LEFT, DOWN = 1 + 0j, 1j, -1 + 0j, -1j

Fill: TypeAlias = Literal[
    "steel", "mirrored", "weld", "haz", "static ground", "moving ground", "other zone"
]
Stroke: TypeAlias = Literal[
    "edge", "thin", "centre", "dashed", "heavy", "crack", "growth", "notch", "load", "support"
]
Ink: TypeAlias = Literal["plain", "load", "support", "crack", "notch"]


class Measure(NamedTuple):
    """A named value, in the unit in which it is shown. The name may end with a line break."""

    name: str
    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.name} {shown(self.value, self.unit)}".replace("\n ", "\n").strip()


class Area(NamedTuple):
    """A filled polygon."""

    corners: Sequence[complex]
    fill: Fill | Ink
    has_edge: bool = True
    holes: Sequence[Sequence[complex]] = ()
    """Each runs the opposite way round to the corners."""


class Line(NamedTuple):
    """A line through some places."""

    points: Sequence[complex]
    stroke: Stroke = "edge"


class Label(NamedTuple):
    """Text on one `side` of a place, or centred on it if that is 0."""

    text: str | Measure
    place: complex
    side: complex = 0j
    ink: Ink = "plain"


class Callout(NamedTuple):
    """Text on a leader. The drawer finds it a place that is clear of all else in the view."""

    text: str | Measure
    points_to: complex
    towards: complex
    """The direction in which it should stand, if there is room."""
    ink: Ink = "plain"


class Dimension(NamedTuple):
    """The distance from `start` to `end`, measured in the direction `along`."""

    measure: Measure
    start: complex
    end: complex
    through: complex
    """A place on the dimension line."""
    along: complex
    side: complex
    """Where the text is: beside the line, or past one of its ends."""


class Angle(NamedTuple):
    """An arc that starts in the direction `start`, and turns anticlockwise by its measure."""

    measure: Measure
    centre: complex
    radius: float
    start: complex
    label_place: complex
    side: complex


class Axis(NamedTuple):
    """A line with a numbered scale, which reads `first` at its start and `last` at its end."""

    name: str
    start: complex
    end: complex
    first: float
    last: float
    side: complex


class Arrow(NamedTuple):
    """A load or a displacement. Its head is at the last point."""

    points: Sequence[complex]


class Restraint(NamedTuple):
    """A support, which is drawn on the `outward` side of its place.

    A roller holds that direction. A guide also stops rotation, and a clamp holds everything.
    A spring stands for the soil.
    """

    kind: Literal["roller", "guide", "clamp", "spring"]
    place: complex
    outward: complex


Part: TypeAlias = Area | Line | Label | Callout | Dimension | Angle | Axis | Arrow | Restraint


class View(NamedTuple):
    """One drawing. Its title says whether it is to scale. Later parts cover earlier ones."""

    title: str
    parts: Sequence[Part]


class Note(NamedTuple):
    """A line of the key under the views, with the colour of its zone if it is about one."""

    text: str
    fill: Fill | None = None
    ink: Ink = "plain"


class Sketch(NamedTuple):
    """The geometry, materials, supports and loads of one case."""

    views: Sequence[View]
    notes: Sequence[Note]
    caption: str
    fault: str | None = None
    """Why the case cannot be solved, if it has been drawn all the same."""


def shown(value: float, unit: str = "") -> str:
    """A number as it was typed, or to four figures if it has more than six.

    >>> shown(1219.2, "mm"), shown(40 / 11, "mm"), shown(-0.0, "%")
    ('1219.2 mm', '3.636 mm', '0 %')
    """
    is_short = math.isclose(float(f"{value:.6g}"), value, rel_tol=1e-12)
    return with_unit((value if is_short else float(f"{value:.4g}")) + 0.0, unit)


def millimetres(name: str, length: float) -> Measure:
    """A length in mm, shown in mm."""
    return Measure(name, length, "mm")


def metres(name: str, length: float) -> Measure:
    """A length in mm, shown in m."""
    return Measure(name, length / 1000, "m")


def direction(degrees: float) -> complex:
    """The direction at that angle, anticlockwise from the right."""
    return cmath.rect(1.0, math.radians(degrees))


def arc(centre: complex, radius: float, start: complex, degrees: float) -> list[complex]:
    """Places on an arc that starts in the direction `start`, and turns anticlockwise."""
    steps = max(math.ceil(abs(degrees) / 6), 6)
    return [centre + radius * start * direction(degrees * i / steps) for i in range(steps + 1)]


def circle(centre: complex, radius: float) -> list[complex]:
    """Places right round it. A small one needs fewer."""
    return arc(centre, radius, RIGHT, 360)[:: 1 if radius > 1 else 4]


def rectangle(corner: complex, opposite: complex) -> list[complex]:
    """Its four corners."""
    across, up = complex(opposite.real, corner.imag), complex(corner.real, opposite.imag)
    return [corner, across, opposite, up]


def with_image(points: Sequence[complex]) -> list[list[complex]]:
    """The points, and then their mirror image in the upright line x = 0."""
    return [list(points), [-point.conjugate() for point in points]]
