"""The solution of the drawn section, as this model's quantities."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.modelling.outcome import Outcome, Value
from weldbench.sections import rating
from weldbench.sections.fe_side import require_level, solution_of
from weldbench.sections.parts import HotSpot, Notch
from weldbench.sections.results import RESULTS

if TYPE_CHECKING:
    from weldbench.sections.solution import Solution

PLACES = {"notch": "notches", "hot_spot": "hot_spots"}
_BY_NAME = {result.name: result for result in RESULTS}
SINGLES = {
    "k2_signed": _BY_NAME["tip{}.k2"],
    "growth_angle": _BY_NAME["tip{}.angle"],
    "j_integral": _BY_NAME["tip{}.j"],
    "life": _BY_NAME["life"],
    "limit_factor": _BY_NAME["limit_factor"],
}
"""The quantities that are one result of the section each. A tip's are those of the rated one."""


def singles(section: CrackedSection, tip: int) -> dict[str, str]:
    """The result of the section that each single quantity is, if this section has it."""
    lacks = {"growth": not section.growth, "materials": not section.can_collapse}
    return {name: x.name.format(tip) for name, x in SINGLES.items() if not lacks.get(x.needs)}


def stresses_of(places: Sequence[Notch | HotSpot] | None) -> list[str]:
    """The names of their results."""
    return [f"{place.name}.stress" for place in places or ()]


def require_size(section: CrackedSection, level: int) -> None:
    """Refuse a level whose mesh would be too large."""
    require_level(section, level, singles(section, 1).values())


def solve(section: CrackedSection, level: int) -> Outcome:
    """The rated tip's quantities, and those of each tip, notch and hot spot."""
    from weldbench.sections.fatigue import stress_around  # slow to import

    assert section.reference_k is not None, "it is derived"
    solution = solution_of(section, level)
    if solution.find("tip1.k_equivalent") is None:  # it buckles
        return Outcome({}, tuple(solution.warnings), solution.failure)
    strength, number = solution.find("fatigue_strength"), solution.rated_tip
    values = rating.rated_tip(strength, solution.cycle.tips[number - 1], section.reference_k)
    if strength is not None and (around := stress_around(solution.cycle, number)) is not None:
        values["stress_around_tip"] = around
    names = singles(section, number)
    values |= {x: found for x, name in names.items() if (found := solution.find(name)) is not None}
    values |= {"tip": number, **_each_tip(solution), **_each_place(solution)}
    scales = {x: solution.scales[name] for x, name in names.items() if name in solution.scales}
    return Outcome(
        values,
        tuple(dict.fromkeys(solution.warnings)),
        solution.failure,
        is_costly=solution.is_costly,
        scales=scales,
        orders={
            x: order for x in values if (order := solution.order_of([names.get(x, "tip1.k1")]))
        },
        views=lambda: solution.views(names.values()),
    )


def _each_tip(solution: "Solution") -> dict[str, Value]:
    from weldbench.sections.fatigue import strength_of_each_tip  # slow to import

    section, tips = solution.section, solution.cycle.tips
    assert section.reference_k is not None
    numbers = range(1, len(tips) + 1)
    values: dict[str, Value] = {
        "tip_x": [float(k.tip.position[0]) for k in tips],
        "tip_y": [float(k.tip.position[1]) for k in tips],
        "tip_k1": [k.k1 for k in tips],
        "tip_k2": [abs(k.k2) for k in tips],
        "tip_k_equivalent": [solution.find(f"tip{i}.k_equivalent") for i in numbers],
        "tip_k_ratio": [k.size / section.reference_k for k in tips],
        "tip_k1_ratio": [k.k1 / section.reference_k for k in tips],
    }
    if strengths := strength_of_each_tip(solution.cycle):
        values["tip_fatigue_strength"] = strengths
    return values


def _each_place(solution: "Solution") -> dict[str, Value]:
    return {
        f"{kind}_stress": [solution.find(name) for name in stresses_of(places)]
        for kind, key in PLACES.items()
        if (places := getattr(solution.section, key))
    }
