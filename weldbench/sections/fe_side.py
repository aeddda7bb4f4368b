"""What any model of a drawn section declares. The FE's libraries load only for a solve."""

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from weldbench.closed_form.fatigue_strength import NOTCH_CLASS
from weldbench.modelling.model import Method
from weldbench.modelling.sketch import Sketch
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.results import STRESS_INTENSITY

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


def sketch_of(section: DrawnSection) -> Sketch:
    """Its drawing."""
    from weldbench.sections.sketch import sketch  # slow to import

    return sketch(section)


_KINEMATICS = {
    None: "Small strain, on the drawn shape. On the coarsest mesh, second order changes no result "
    "by over 5 %.",
    "linear": "Small strain, on the drawn shape.",
    "second order": "Small strain, with equilibrium in the deflected shape. A pressure turns with "
    "its surface, and other loads keep their direction.",
}


def details(section: DrawnSection, used: Collection[str]) -> Method:
    """How the results of those names are found, in the sentences that a checker needs."""
    return {
        "Elements": (
            f"Eight-node quadrilaterals ({section.idealisation}), graded towards crack tips, arcs "
            "and hot spots. An elastic solve has 3 × 3 integration."
        ),
        "Material": " ".join(_material(section, used)),
        "Kinematics": _KINEMATICS[section.kinematics],
        "Supports and loading": "As in the tables of the section. " + _thickness(section),
        "Result": " ".join(
            [*_at_places(section, used), *_at_tips(section, used), *_of_whole(used)]
        ),
    }


def _thickness(section: DrawnSection) -> str:
    if section.is_axisymmetric:
        return "x is the radius, and a force is per mm of circumference."
    return "Forces are per mm of depth, out of the plane."


def _material(section: DrawnSection, used: Collection[str]) -> Iterator[str]:
    yield "Linear elastic."
    if section.has_steel and any(name.endswith(".j") for name in used):
        yield (
            "For J, each steel yields by von Mises's criterion, and hardens by a power law made "
            "from its two strengths."
        )
    if section.has_steel and section.has_moves and any(x.startswith("support") for x in used):
        yield "For the reactions, each steel yields, and hardens by a power law."
    if "limit_factor" in used:
        yield "For the limit load, each steel flows at its yield strength, with no hardening."
    if section.cracks and section.crack_faces != "free":
        yield "A crack's faces press on each other without friction."
    elif section.cracks:
        yield "A crack's faces are free to pass through each other."


def _parts(used: Collection[str], owner: str) -> set[str]:
    """What is used of each owner whose name matches the pattern, as k1 is of "tip1.k1"."""
    return {name.partition(".")[2] for name in used if re.match(rf"({owner})\.", name)}


def _at_places(section: DrawnSection, used: Collection[str]) -> Iterator[str]:
    notch = _parts(used, "|".join(x.name for x in section.notches or ()))
    hot_spot = _parts(used, "|".join(x.name for x in section.hot_spots or ()))
    if notch:
        yield "A notch's stress is the greatest range of principal stress on its arc."
    if notch - {"stress"}:
        yield (
            f"Its life and strength are on the S-N line of FAT {NOTCH_CLASS:g}, of slope 3, for at "
            "least 1.6 times the structural stress. The life is at most the parent plate's."
        )
    if hot_spot:
        yield (
            "A hot spot's stress is the stress along the surface at 0.4 and 1.0 thicknesses from "
            "the toe, carried to the toe in a straight line."
        )
    if hot_spot - {"stress"}:
        yield (
            "Its life and strength are on the S-N line of its FAT class, of slope 3. In a plate "
            "over 25 mm, the class is lowered by (25 / thickness) to its thickness exponent."
        )


def _at_tips(section: DrawnSection, used: Collection[str]) -> Iterator[str]:
    tip = _parts(used, r"tip\d+")
    grows = "life" in used or "growth.strength" in used
    is_rated = "fatigue_strength" in used or "strength" in tip
    if grows or is_rated or tip - {"j"} or (tip and not section.has_steel):
        yield STRESS_INTENSITY
    if "j" in tip:
        yield "J is the domain integral on a ring." if section.has_steel else "J follows from K."
    if is_rated:
        yield (
            "The fatigue strength is the reference strength times the reference crack's K over "
            "the tip's equivalent K."
        )
    if grows:
        yield (
            "The life is the integral of Paris's law, with every tip growing. The section is "
            "meshed and solved afresh at several stages, and log K follows a spline between them."
        )
    if grows and section.can_collapse:
        yield "Growth ends early if the limit load falls to the load."


def _of_whole(used: Collection[str]) -> Iterator[str]:
    if "limit_factor" in used:
        yield "The limit factor is the multiple of the loads at which they level off."
    if _parts(used, r"support\d+"):
        yield "A support's reaction is the sum of its nodal forces on the section."
