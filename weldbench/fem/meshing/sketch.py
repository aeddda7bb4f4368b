"""A plane drawing for gmsh to mesh, and the mesh that comes back, both as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from weldbench.core.arrays import Array, Indices


@dataclass
class Sketch:
    """Points, straight lines and surfaces. Each kind is numbered from 1, in the order added."""

    options: dict[str, float]
    """gmsh's options, where they differ from its defaults."""
    size_sources: Array | None = None
    """Rows of x, y and the cell size there. Without them, every line needs its `elements`."""
    size_growth: float = 0.0
    """Of the cell size, with distance from a source."""
    points: list[tuple[float, float]] = field(default_factory=list)
    lines: list[tuple[int, int, int | None, float]] = field(default_factory=list)
    surfaces: list[tuple[list[list[int]], list[int], bool]] = field(default_factory=list)

    def point(self, x: float, y: float) -> int:
        """Add a point, and return its number."""
        self.points.append((float(x), float(y)))
        return len(self.points)

    def line(self, start: int, end: int, elements: int | None = None, growth: float = 1.0) -> int:
        """Add a line, and return its number. Each of `elements` is `growth` times the last."""
        self.lines.append((start, end, elements, growth))
        return len(self.lines)

    def surface(
        self, loops: list[list[int]], embedded: Sequence[int] = (), structured: bool = False
    ) -> int:
        """Add the surface inside the first loop of lines and outside the rest; return its number.

        A negative line runs backwards. Cells have sides on the `embedded` lines. A `structured`
        surface has four lines, and is meshed as a grid of quadrilaterals.
        """
        self.surfaces.append((loops, list(embedded), structured))
        return len(self.surfaces)


class Meshed(NamedTuple):
    """A sketch's mesh. Elements are rows of indices into `points`, in gmsh's order of nodes."""

    points: Array
    lines: dict[int, Indices]
    """The elements on each line, by its number."""
    surfaces: dict[int, list[Indices]]
    """The elements on each surface, in one block for each kind of element."""
