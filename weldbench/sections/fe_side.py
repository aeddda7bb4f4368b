"""What the FE side of any model of a drawn section declares: its method, and its ways in.

The FE's libraries load only for a solve or a drawing.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from weldbench.modelling.model import Method, deferred
from weldbench.modelling.sketch import Sketch
from weldbench.sections.inputs import MATTERS, DrawnSection
from weldbench.sections.results import RESULTS, named

if TYPE_CHECKING:
    from weldbench.sections.solution import Solution

solution_of: Callable[[DrawnSection, int], "Solution"] = deferred(
    "weldbench.sections.unsaid_choices:CheckedSolution"
)
require_level: Callable[[DrawnSection, int, Iterable[str]], None] = deferred(
    "weldbench.sections.solution:require_level"
)
sketch_of: Callable[[DrawnSection], Sketch] = deferred("weldbench.sections.sketch:sketch")

METHOD = "solids of rising order in a plane, K by the interaction integral"
ELASTIC_CELLS = (
    "One mesh of quadrilaterals and triangles, graded towards crack tips, corners, notches and hot "
    "spots. Each level raises their order by one."
)
ASSUMPTIONS = (
    "The section is the same all along the weld, so a crack runs the whole length, or right round.",
    "Strain is small. Crack faces press on each other without friction, unless they are set free.",
    "Only J and the limit load allow for yielding. The limit load has no hardening.",
    "For fatigue, the primary loads are the range. Mean stress is left out.",
)
_KINEMATICS = {
    None: "Small strain, on the drawn shape. On the coarsest mesh, second order changes no result "
    f"by over {100 * MATTERS:g} %.",
    "linear": "Small strain, on the drawn shape.",
    "second order": "Small strain, with equilibrium in the deflected shape. A pressure turns with "
    "its surface, and other loads keep their direction.",
}


def details(section: DrawnSection, names: Iterable[str]) -> Method:
    """How the results of those names are found, in the sentences that a checker needs."""
    used = sorted({named(section, name).result for name in names}, key=RESULTS.index)
    sentences = [x for result in used for x in result.method if x.when(section)]

    def on(topic: str) -> list[str]:
        return list(dict.fromkeys(x.text for x in sentences if x.topic == topic))

    material = ["Linear elastic.", *on("Material")]
    if section.cracks and section.crack_faces != "free":
        material.append("A crack's faces press on each other without friction.")
    elif section.cracks:
        material.append("A crack's faces are free to pass through each other.")
    elements = [f"The section is solved as {section.idealisation}.", ELASTIC_CELLS]
    if any(x.solve_in(section) != "elastic" for x in used) and section.has_steel:
        elements.append("Where steel yields, eight-node quadrilaterals are split at each level.")
    depth = "Forces are per mm of depth, out of the plane."
    if section.is_axisymmetric:
        depth = "x is the radius, and a force is per mm of circumference."
    return {
        "Elements": " ".join(elements),
        "Material": " ".join(material),
        "Kinematics": _KINEMATICS[section.kinematics],
        "Supports and loading": f"As in the tables of the section. {depth}",
        "Result": " ".join(on("Result")),
    }
