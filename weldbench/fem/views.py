"""What a solve hands to a report, as plain data: charts, a solid's field and a beam's values."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from weldbench.core.arrays import Array, Indices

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


class SolidView(NamedTuple):
    """A solid and one field of it, as they lie on the page."""

    about: str
    """What the mesh is, for a caption."""
    focus: Focus
    places: Array
    """Of the nodes, from the centre of the focus, so that its detail keeps its digits."""
    faces: Indices
    """The nodes of each, from the farthest face to the nearest."""
    outline: Indices
    """The nodes of each side on the boundary of a plane mesh."""
    values: Array
    """At the nodes: the equivalent plastic strain if it has yielded, or else von Mises stress."""
    has_yielded: bool
    is_at_collapse: bool
    """At a limit load the strain grows without end, so only its pattern means anything."""


class DeformedBeam(NamedTuple):
    """Nodes before and after, in mm, and the largest tensile strain in each element."""

    nodes: Array
    moved: Array
    strain: Array


class AlongPipe(NamedTuple):
    """Columns of values along a buried pipe. "Along" and "across" are of the pipe as laid."""

    position: Array
    ground_along: Array
    ground_across: Array
    pipe_along: Array
    pipe_across: Array
    axial_force: Array
    bending_moment: Array
    tensile_strain: Array
    compressive_strain: Array
    peak_tensile_strain: Array
    peak_compressive_strain: Array

    @property
    def units(self) -> tuple[str, ...]:
        """Of each column."""
        return "mm", "mm", "mm", "mm", "mm", "N", "N*mm", "", "", "", ""

    def with_mirror_image(self, middle: float) -> "AlongPipe":
        """The whole of a line that is symmetric about `middle`, from its first half."""
        image = self._replace(position=2 * middle - self.position, pipe_along=-self.pipe_along)
        return AlongPipe(*(np.concatenate([a, b[::-1]]) for a, b in zip(self, image, strict=True)))


class PipeView(NamedTuple):
    """The values along a pipe, which a report both charts and writes as a table."""

    table: AlongPipe
    is_vertical: bool = False
    """Whether "across" is downward."""


View: TypeAlias = Chart | SolidView | DeformedBeam | PipeView | str
"""Text says why something could not be drawn."""
