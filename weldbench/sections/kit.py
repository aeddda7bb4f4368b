"""What any model of a drawn section declares. The FE's libraries load only for a solve."""

from typing import TYPE_CHECKING

from weldbench.fem.views import SectionSketch
from weldbench.modelling.quantity import Quantity
from weldbench.sections.inputs import LEVELLED_OFF, DrawnSection
from weldbench.sections.rated_joint import K_UNIT

if TYPE_CHECKING:
    from weldbench.sections.results import SectionResults

METHOD = "quadratic solids in a plane, K by the interaction integral"
ASSUMPTIONS = (
    "The section is the same all along the weld, so a crack runs the whole length, or right round.",
    "Strain is small. Crack faces press on each other without friction, unless they are set free.",
    "Only J and the limit load allow for yielding. The limit load has no hardening.",
    "For fatigue, the primary loads are the range. Mean stress is left out.",
)
OF_A_TIP = {
    **dict.fromkeys(("k1", "k2", "k_equivalent"), K_UNIT),
    **{"j": "N/mm", "angle": "deg", "direction": "deg", "strength": "MPa"},
}
"""The results of a tip, with their units."""
OF_A_PLACE = {"stress": "MPa", "life": "", "strength": "MPa"}
"""Those of a notch or a hot spot."""


def as_limit_load(quantity: Quantity) -> Quantity:
    """The coarsest mesh is good only to 10 %, and every mesh stops a little short of collapse."""
    return quantity.converging(quick_tolerance=0.1, least_error=LEVELLED_OFF)


def results_of(section: DrawnSection, level: int) -> "SectionResults":
    """At that level of refinement."""
    from weldbench.sections.choices import CheckedResults  # slow to import

    return CheckedResults(section, level)


def require_level(section: DrawnSection, level: int) -> None:
    """Refuse one whose mesh would be too large."""
    from weldbench.sections.fe import elastic  # slow to import

    elastic.require_level(section, level)


def sketch_of(section: DrawnSection) -> SectionSketch:
    """Its drawing."""
    from weldbench.sections.sketch import sketch  # slow to import

    return sketch(section)


STRESS_INTENSITY = (
    "K is from the interaction integral on a ring around the tip. It is checked on two smaller "
    "rings, and against the opening of the crack's faces."
)
