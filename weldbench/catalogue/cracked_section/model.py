"""The `cracked-section` model: a joint of the user's own, rated by its non-propagating crack."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cruciform import working
from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.fem.analysis import SPLITS_2D, Analysis
from weldbench.modelling.display import (
    CYCLES,
    Display,
)
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Sides,
)
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import NO_ERROR, Quantity
from weldbench.modelling.unused import Independent, LeftOut, Unused
from weldbench.modelling.validation import Experiments
from weldbench.sections import fatigue_doubts, rating
from weldbench.sections.fe_side import (
    ASSUMPTIONS,
    METHOD,
    details,
    require_level,
    sketch_of,
    solution_of,
)
from weldbench.sections.parts import K_UNIT
from weldbench.sections.results import as_limit_load

if TYPE_CHECKING:
    from weldbench.sections.solution import Solution

_SECTION = ("outline", "holes", "cracks", "supports", "tractions")
_DETAILS = (
    *("holes", "tip", "idealisation", "crack_faces", "forces", "pressures", "youngs_modulus"),
    *("materials", "notches", "hot_spots", "growth", "kinematics"),
)
_UNUSED: tuple[Unused, ...] = (
    Independent("formula", ("poisson_ratio",), "only k3 depends on it", lambda joint: not joint.k3),
    Independent("formula", tuple(dict.fromkeys([*_SECTION, *_DETAILS])), "it rates your own K"),
    Independent("FE", ("crack_faces",), "it matters only where a crack closes"),
    Independent("FE", ("k1", "k2"), "it finds its own K, to check yours"),
    LeftOut("FE", ("k3",), "a plane section has no tearing mode", lambda joint: joint.k3 != 0),
    LeftOut("both", _DETAILS, "no outline is given", lambda joint: joint.outline is None),
    LeftOut(
        "both",
        ("nominal_stress", "reference_crack_length"),
        "reference_k is given",
        lambda joint: joint.reference_k is not None,
    ),
)

_TIPS = "tip"
_PLACES = {"notch": "notches", "hot_spot": "hot_spots"}


def _names(section: CrackedSection, tip: int) -> dict[str, str]:
    """The result of the section that each single quantity is."""
    names = {"k2_signed": f"tip{tip}.k2", "growth_angle": f"tip{tip}.angle"}
    names["j_integral"] = f"tip{tip}.j"
    if section.growth:
        names["life"] = "life"
    if section.can_collapse:
        names["limit_factor"] = "limit_factor"
    return names


def _solve(section: CrackedSection, level: int) -> Outcome:
    assert section.reference_k is not None, "it is derived"
    results = solution_of(section, level)
    if results.find("tip1.k_equivalent") is None:  # it buckles
        return Outcome({}, tuple(results.warnings), results.failure)
    strength, number = results.find("fatigue_strength"), results.fatigue.rated_number
    values = rating.rated_tip(strength, results.cycle.tips[number - 1], section.reference_k)
    if strength is not None and (around := results.fatigue.stress_around(number)) is not None:
        values["stress_around_tip"] = around
    names = _names(section, number)
    values |= {x: found for x, name in names.items() if (found := results.find(name)) is not None}
    values |= {"tip": number, **_each_tip(results), **_each_place(results)}
    scales = {x: results.scales[name] for x, name in names.items() if name in results.scales}
    return Outcome(
        values,
        tuple(dict.fromkeys(results.warnings)),
        results.failure,
        is_costly=results.is_costly,
        scales=scales,
    )


def _each_tip(results: "Solution") -> dict[str, Value]:
    section, tips = results.section, results.cycle.tips
    assert section.reference_k is not None
    numbers = range(1, len(tips) + 1)
    values: dict[str, Value] = {
        "tip_x": [float(k.tip.position[0]) for k in tips],
        "tip_y": [float(k.tip.position[1]) for k in tips],
        "tip_k1": [k.k1 for k in tips],
        "tip_k2": [abs(k.k2) for k in tips],
        "tip_k_equivalent": [results.find(f"tip{i}.k_equivalent") for i in numbers],
        "tip_k_ratio": [k.size / section.reference_k for k in tips],
        "tip_k1_ratio": [k.k1 / section.reference_k for k in tips],
    }
    if strengths := results.fatigue.of_each_tip():
        values["tip_fatigue_strength"] = strengths
    return values


def _each_place(results: "Solution") -> dict[str, Value]:
    return {
        f"{kind}_stress": [results.find(f"{place.name}.stress") for place in places]
        for kind, key in _PLACES.items()
        if (places := getattr(results.section, key))
    }


def _review(section: CrackedSection, sides: Sides) -> Outcome:
    around = sides.fe.get("stress_around_tip")
    if section.nominal_stress and isinstance(around, float) and "nominal_stress" in sides.defaults:
        fatigue_doubts.nominal_against_field(section.nominal_stress, around, is_given=False)
    found = rating.review(section, sides)
    values = dict(found.values)
    if each := cast(list[float] | None, sides.fe.get("tip_fatigue_strength")):
        values["tip_fatigue_class"] = [str(fatigue.fatigue_class(x)) for x in each]
    for kind, key in _PLACES.items():
        if (places := getattr(section, key)) and f"{kind}_stress" in sides.fe:
            values[f"{kind}_name"] = [place.name for place in places]
    return Outcome(values, found.warnings)


def _analysis(section: CrackedSection, level: int) -> Analysis:
    return solution_of(section, level).analysis(list(_names(section, 1).values()))


def _details(section: CrackedSection) -> Method:
    places = (*(section.notches or ()), *(section.hot_spots or ()))
    stresses = (f"{place.name}.stress" for place in places)
    return details(section, ["fatigue_strength", *_names(section, 1).values(), *stresses])


def _by_own_k(joint: CrackedSection) -> Outcome:
    assert joint.k1 is not None
    assert joint.reference_k is not None
    k2 = abs(joint.k2 or 0.0)
    k = float(fatigue.mixed_mode(joint.k1, k2, joint.k3 or 0.0, joint.poisson_ratio))
    values = rating.with_ratios(joint.k1, k, joint.reference_k) | {"k2": k2}
    return rating.by_formula(joint, rating.strength_of(joint, k, joint.reference_k), values)


_PLATE_TESTS = (
    Experiments(
        specimens="five plates with a large defect, rated against the plain plate's design curve",
        source="Hayashi 2008, table 1",
        tests=5,
        deviations={"fatigue_strength": (-0.70, -0.55)},
        check="fatigue tests of cracked plates",
    ),
)
_OF_EACH_TIP = (
    "k1",
    "k2",
    "k_equivalent",
    "k_ratio",
    "k1_ratio",
    "fatigue_strength",
    "fatigue_class",
)
_RATED = {quantity.name: quantity for quantity in rating.QUANTITIES}
_QUANTITIES = (
    *rating.QUANTITIES,
    Quantity("k2_signed", K_UNIT, "k2, positive if the left face slides towards the tip"),
    Quantity("growth_angle", "deg", "by which the tip turns anticlockwise as it grows"),
    Quantity("j_integral", "N/mm", "elastic-plastic if a material has a steel", "demand"),
    Quantity("life", "", "cycles for the growth that is asked for", "capacity", display=CYCLES),
    as_limit_load(Quantity("limit_factor", "", "multiple of the loads at collapse", "capacity")),
    Quantity("stress_around_tip", "MPa", "a check on nominal_stress", convergence=NO_ERROR),
    Quantity("tip", "", "number of the tip that is rated above", convergence=NO_ERROR),
    *(
        Quantity(
            f"tip_{x}", "mm", "of each tip", convergence=NO_ERROR, display=Display(table=_TIPS)
        )
        for x in "xy"
    ),
    *(
        Quantity(
            f"tip_{x}",
            _RATED[x].unit,
            "of each tip",
            display=replace(_RATED[x].display, table=_TIPS),
        )
        for x in _OF_EACH_TIP
    ),
    Quantity("notch_name", None, "of each notch", display=Display(table="notch")),
    Quantity(
        "notch_stress",
        "MPa",
        "greatest range of principal stress on its arc",
        display=Display(table="notch"),
    ),
    Quantity("hot_spot_name", None, "of each hot spot", display=Display(table="hot_spot")),
    Quantity(
        "hot_spot_stress", "MPa", "extrapolated to its toe", display=Display(table="hot_spot")
    ),
)

MODEL = Model[CrackedSection](
    name="cracked-section",
    summary="Fatigue strength of your own joint, from the K of its non-propagating crack",
    inputs=CrackedSection,
    quantities=_QUANTITIES,
    formulas=(
        Formula(
            "your own k1",
            "Hayashi 2008, eqs. 1 and 2",
            _by_own_k,
            applies=lambda section: section.k1 is not None,
            is_optional=True,
            working=working.own_k,
        ),
    ),
    fe=FiniteElements(
        solve=_solve,
        method=METHOD,
        refinement=SPLITS_2D,
        applies=lambda section: section.outline is not None,
        require_level=require_level,
        details=_details,
        review=_review,
        experiments=_PLATE_TESTS,
        assumptions=ASSUMPTIONS,
    ),
    unused=_UNUSED,
    derived=Derived(rating.reference),
    drawings=Drawings(analysis=_analysis, sketch=sketch_of),
)

MODELS = (MODEL,)
