"""What a report can draw of a case, as plain data."""

from typing import Literal, NamedTuple

from numpy.typing import ArrayLike

from weldbench.core.arrays import Array

COARSEST = "It is from the coarsest mesh."


class Series(NamedTuple):
    """A line, or points with their errors."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "points"] = "line"
    error: ArrayLike | None = None


class Chart(NamedTuple):
    """Series on one pair of axes."""

    caption: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]

    @classmethod
    def response(cls, x_label: str, x: ArrayLike, y_label: str, y: ArrayLike) -> "Chart":
        """The path of a solve."""
        return cls(f"The FE response. {COARSEST}", x_label, y_label, (Series("FE", x, y),))


class Focus(NamedTuple):
    """The part of a solid that is worth a close look."""

    name: str
    centre: ArrayLike
    radius: float
    is_singular: bool = False
    """Whether the field has no bound there, as at a crack's tip."""


class Marked(NamedTuple):
    """A labelled part of a section's drawing."""

    kind: Literal["support", "load", "notch", "hot spot", "tip", "zone", "crack", "arc"]
    label: str
    places: Array
    """Rows of x and y: a point, a zone's corners, or places along a line."""
    vectors: Array | None = None
    """At each place: the load, the directions that are held, or where a tip will grow."""
    outward: Array | None = None
    """At each place, the direction away from the material."""
    size: str = ""
    """A crack's length or an arc's radius, in words."""


class SectionSketch(NamedTuple):
    """A section as it was drawn, in mm."""

    idealisation: str
    loops: list[Array]
    """The outline, and then the holes."""
    cracks: list[Array]
    marks: list[Marked]
    fault: str | None = None
    """Why it cannot be solved, if that is known before it is meshed."""


class DeformedBeam(NamedTuple):
    """Nodes before and after, in mm, and the largest tensile strain in each element."""

    nodes: Array
    moved: Array
    strain: Array
