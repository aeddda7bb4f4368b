"""What any model of a drawn section declares. The FE's libraries load only for a solve."""

from typing import TYPE_CHECKING

from weldbench.fem.views import SectionSketch
from weldbench.sections.inputs import DrawnSection

if TYPE_CHECKING:
    from weldbench.sections.solution import Solution

METHOD = "quadratic solids in a plane, K by the interaction integral"
ASSUMPTIONS = (
    "The section is the same all along the weld, so a crack runs the whole length, or right round.",
    "Strain is small. Crack faces press on each other without friction, unless they are set free.",
    "Only J and the limit load allow for yielding. The limit load has no hardening.",
    "For fatigue, the primary loads are the range. Mean stress is left out.",
)


def solution_of(section: DrawnSection, level: int) -> "Solution":
    """At that level of refinement."""
    from weldbench.sections.unsaid_choices import CheckedSolution  # slow to import

    return CheckedSolution(section, level)


def require_level(section: DrawnSection, level: int) -> None:
    """Refuse one whose mesh would be too large."""
    from weldbench.sections.fe import elastic  # slow to import

    elastic.require_level(section, level)


def sketch_of(section: DrawnSection) -> SectionSketch:
    """Its drawing."""
    from weldbench.sections.sketch import sketch  # slow to import

    return sketch(section)
