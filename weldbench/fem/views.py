"""What the engine's own records hold for a picture: a response, a focus and a deformed beam."""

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


class DeformedBeam(NamedTuple):
    """Nodes before and after, in mm, and the largest tensile strain in each element."""

    nodes: Array
    moved: Array
    strain: Array
