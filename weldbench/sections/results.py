"""Every result that a drawn section gives, in one table. It loads none of the FE's libraries.

A new result is a row of `RESULTS`, and its function in `solution` or `fatigue`.
"""

import re
from collections.abc import Callable, Mapping
from itertools import groupby
from typing import Any, Literal, NamedTuple, TypeAlias

from weldbench.closed_form.fatigue_strength import (
    MILDEST_NOTCH,
    NOTCH_CLASS,
    REFERENCE_THICKNESS,
    SLOPE,
)
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.model import deferred
from weldbench.modelling.quantity import Quantity
from weldbench.sections.inputs import LEVELLED_OFF, DrawnSection
from weldbench.sections.parts import K_UNIT, HotSpot

Solve: TypeAlias = Literal["elastic", "yielding", "collapse", "growth"]


class Sentence(NamedTuple):
    """Of the method in a report. It describes the code in `fe`, and must change with it."""

    text: str
    when: Callable[[DrawnSection], bool] = lambda section: True
    topic: Literal["Material", "Result"] = "Result"


class Result(NamedTuple):
    """A row of the table."""

    name: str
    """{} stands for the name of each notch or hot spot, or the number of each tip or support."""
    unit: str
    needs: str
    """The key of the section without which there is no such result."""
    function: str
    """As "module:name" in this package. It takes a `Solution`, and for {} a number from 1."""
    method: tuple[Sentence, ...]
    solve: Solve = "elastic"
    """The one that it rests on, if the section has a steel."""
    fatigue: Literal["life", "strength"] | None = None
    """A life is found under the cycle of load that is given, and a strength under another."""
    unit_about_axis: str | None = None
    """With axial symmetry, if the unit differs there."""

    def solve_in(self, section: DrawnSection) -> Solve:
        """The one that it rests on in that section. Steel lowers a force only where it is moved."""
        yields = section.has_steel and (section.has_moves or self.needs != "supports")
        return "elastic" if self.solve == "yielding" and not yields else self.solve


STRESS_INTENSITY = (
    "K is from the interaction integral on a ring around the tip. It is checked on the cells "
    "inside that ring, and against the opening of the crack's faces."
)

_NOTCH = (Sentence("A notch's stress is the greatest range of principal stress on its arc."),)
_RATED_NOTCH = (
    *_NOTCH,
    Sentence(
        f"Its life and strength are on the S-N line of FAT {NOTCH_CLASS:g}, of slope {SLOPE:g}, "
        f"for at least {MILDEST_NOTCH:g} times the structural stress. The life is at most the "
        "parent plate's."
    ),
)
_HOT_SPOT = (
    Sentence(
        "A hot spot's stress is the stress along the surface at {} and {} thicknesses from the "
        "toe, carried to the toe in a straight line.".format(*HotSpot.READINGS)
    ),
)
_RATED_HOT_SPOT = (
    *_HOT_SPOT,
    Sentence(
        f"Its life and strength are on the S-N line of its FAT class, of slope {SLOPE:g}. In a "
        f"plate over {REFERENCE_THICKNESS:g} mm, the class is lowered by "
        f"({REFERENCE_THICKNESS:g} / thickness) to its thickness exponent."
    ),
)
_K = (Sentence(STRESS_INTENSITY),)
_J = (
    Sentence(STRESS_INTENSITY, lambda section: not section.has_steel),
    Sentence("J follows from K.", lambda section: not section.has_steel),
    Sentence("J is the domain integral on a ring.", lambda section: section.has_steel),
    Sentence(
        "For J, each steel yields by von Mises's criterion, and hardens by a power law made from "
        "its two strengths.",
        lambda section: section.has_steel,
        "Material",
    ),
)
_RATED_TIP = (
    *_K,
    Sentence(
        "The fatigue strength is the reference strength times the reference crack's K over the "
        "tip's equivalent K."
    ),
)
_GROWTH = (
    *_K,
    Sentence(
        "The life is the integral of Paris's law, with every tip growing. The section is meshed "
        "and solved afresh at several stages, and log K follows a spline between them. Each level "
        "has more stages, and the estimate counts those as it would elements."
    ),
    Sentence(
        "Growth ends early if the limit load falls to the load.",
        lambda section: section.can_collapse,
    ),
)
_LIMIT = (
    Sentence("The limit factor is the multiple of the loads at which they level off."),
    Sentence(
        "For the limit load, each steel flows at its yield strength, with no hardening.",
        topic="Material",
    ),
)
_REACTION = (
    Sentence("A support's reaction is the sum of its nodal forces on the section."),
    Sentence(
        "For the reactions, each steel yields, and hardens by a power law.",
        lambda section: section.has_steel and section.has_moves,
        "Material",
    ),
)

RESULTS = (
    Result("{}.stress", "MPa", "notches", "solution:stress_at_notch", _NOTCH),
    Result("{}.life", "", "notches", "fatigue:notch_life", _RATED_NOTCH, fatigue="life"),
    Result(
        "{}.strength", "MPa", "notches", "fatigue:notch_strength", _RATED_NOTCH, fatigue="strength"
    ),
    Result("{}.stress", "MPa", "hot_spots", "solution:stress_at_hot_spot", _HOT_SPOT),
    Result("{}.life", "", "hot_spots", "fatigue:hot_spot_life", _RATED_HOT_SPOT, fatigue="life"),
    Result(
        "{}.strength",
        "MPa",
        "hot_spots",
        "fatigue:hot_spot_strength",
        _RATED_HOT_SPOT,
        fatigue="strength",
    ),
    Result("tip{}.k1", K_UNIT, "cracks", "solution:k1", _K),
    Result("tip{}.k2", K_UNIT, "cracks", "solution:k2", _K),
    Result("tip{}.k_equivalent", K_UNIT, "cracks", "solution:k_equivalent", _K),
    Result("tip{}.j", "N/mm", "cracks", "solution:j_integral", _J, "yielding"),
    Result("tip{}.angle", "deg", "cracks", "solution:growth_angle", _K),
    Result("tip{}.direction", "deg", "cracks", "solution:growth_direction", _K),
    Result(
        "tip{}.strength", "MPa", "cracks", "fatigue:tip_strength", _RATED_TIP, fatigue="strength"
    ),
    Result(
        "fatigue_strength",
        "MPa",
        "cracks",
        "fatigue:rated_strength",
        _RATED_TIP,
        fatigue="strength",
    ),
    Result("life", "", "growth", "fatigue:growth_life", _GROWTH, "growth", "life"),
    Result(
        "growth.strength", "MPa", "growth", "fatigue:growth_strength", _GROWTH, "growth", "strength"
    ),
    Result("limit_factor", "", "materials", "solution:limit_factor", _LIMIT, "collapse"),
    Result(
        "support{}.x",
        "N/mm",
        "supports",
        "solution:force_x",
        _REACTION,
        "yielding",
        unit_about_axis="N",
    ),
    Result(
        "support{}.y",
        "N/mm",
        "supports",
        "solution:force_y",
        _REACTION,
        "yielding",
        unit_about_axis="N",
    ),
)


class Named(NamedTuple):
    """A result of one section."""

    result: Result
    number: int | None
    """Of its notch, hot spot, tip or support. None if it is of the whole section."""

    def find(self, solution: Any) -> Any:
        """What its function returns."""
        function = deferred(f"{__package__}.{self.result.function}")
        return function(solution) if self.number is None else function(solution, self.number)


def named(section: Mapping[str, Any] | DrawnSection, name: str) -> Named:
    """The result called `name`, or an InputError. The section may still hold expressions."""
    keys, known = dict(section), dict[str, Named]()
    for needs, group in groupby(RESULTS, lambda result: result.needs):
        results = list(group)
        for owner, number in _owners(needs, keys.get(needs), name).items():
            for x in results:
                key, is_of_whole = x.name.format(owner), "{}" not in x.name
                require(
                    not (is_of_whole and key == name and key in known),
                    f"{name} could be that of a notch or hot spot of that name; rename it",
                )
                known.setdefault(key, Named(x, None if is_of_whole else number))
    if name not in known:
        _require_needs(keys, name)
        raise InputError(unknown_name("result", name, known))
    return known[name]


def _owners(key: str, parts: Any, name: str) -> dict[str | int, int]:
    """What may stand for {}, with its number. Tips are counted only by a solve, so any will do."""
    if not parts:
        return {}
    match key:
        case "notches" | "hot_spots":
            return {dict(x)["name"]: i for i, x in enumerate(parts, 1)}
        case "supports":
            numbers = [int(dict(x).get("number") or i) for i, x in enumerate(parts, 1)]
        case "cracks":
            numbers = [int(tip[1]) if (tip := re.match(r"tip([1-9]\d*)", name)) else 1]
        case "materials":
            steels = (dict(x).get(word) for x in parts for word in ("grade", "yield_strength"))
            numbers = [1] if any(x is not None for x in steels) else []
        case _:
            numbers = [1]
    return {number: number for number in numbers}


def _require_needs(keys: Mapping[str, Any], name: str) -> None:
    """Of a name that starts as a result's does. With no crack, a strength may be a toe's."""
    owner = name.partition(".")[0]
    for result in RESULTS:
        start, is_numbered, _ = result.name.partition(".")[0].partition("{}")
        if is_numbered:
            is_meant = bool(start) and owner.startswith(start)
        else:
            is_meant = owner == start and result.needs != "cracks"
        if is_meant:
            needs = result.needs + (
                ", with a yield_strength" if result.needs == "materials" else ""
            )
            require(
                bool(_owners(result.needs, keys.get(result.needs), name)),
                f"{name} needs {needs}; add that to [section]",
            )


def as_limit_load(quantity: Quantity) -> Quantity:
    """The coarsest mesh is good only to 10 %, and every mesh stops a little short of collapse."""
    return quantity.converging(quick_tolerance=0.1, least_error=LEVELLED_OFF)
