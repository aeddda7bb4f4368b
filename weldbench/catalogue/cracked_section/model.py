"""The `cracked-section` model: a joint of the user's own, rated by its non-propagating crack."""

from dataclasses import replace
from typing import Any, cast

from weldbench.catalogue.cracked_section import formula
from weldbench.catalogue.cracked_section.inputs import CrackedSection
from weldbench.catalogue.cracked_section.solve import (
    PLACES,
    SINGLES,
    require_size,
    singles,
    solve,
    stresses_of,
)
from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.fem.analysis import SPLITS_2D, Analysis
from weldbench.modelling.model import Derived, Drawings, FiniteElements, Method, Model, Sides
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import CYCLES, NO_ERROR, Display, Quantity, Role
from weldbench.modelling.unused import Independent, LeftOut, Unused
from weldbench.modelling.validation import Experiments
from weldbench.sections import rating
from weldbench.sections.fe_side import ASSUMPTIONS, METHOD, details, sketch_of, solution_of
from weldbench.sections.results import as_limit_load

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


def _single(name: str, description: str, role: Role | None = None, **others: Any) -> Quantity:
    return Quantity(name, SINGLES[name].unit, description, role, **others)


def _review(section: CrackedSection, sides: Sides) -> Outcome:
    around = sides.fe.get("stress_around_tip")
    if section.nominal_stress and isinstance(around, float) and "nominal_stress" in sides.defaults:
        rating.nominal_against_field(section.nominal_stress, around, is_given=False)
    found = rating.review(section, sides)
    values = dict(found.values)
    if each := cast(list[float] | None, sides.fe.get("tip_fatigue_strength")):
        values["tip_fatigue_class"] = [str(fatigue.fatigue_class(x)) for x in each]
    for kind, key in PLACES.items():
        if (places := getattr(section, key)) and f"{kind}_stress" in sides.fe:
            values[f"{kind}_name"] = [place.name for place in places]
    return Outcome(values, found.warnings)


def _analysis(section: CrackedSection, level: int) -> Analysis:
    return solution_of(section, level).exported(singles(section, 1).values())


def _details(section: CrackedSection) -> Method:
    stresses = (*stresses_of(section.notches), *stresses_of(section.hot_spots))
    return details(section, ["fatigue_strength", *singles(section, 1).values(), *stresses])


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
    _single("k2_signed", "k2, positive if the left face slides towards the tip"),
    _single("growth_angle", "by which the tip turns anticlockwise as it grows"),
    _single("j_integral", "elastic-plastic if a material has a steel", "demand"),
    _single("life", "cycles for the growth that is asked for", "capacity", display=CYCLES),
    as_limit_load(_single("limit_factor", "multiple of the loads at collapse", "capacity")),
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
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=solve,
        method=METHOD,
        refinement=SPLITS_2D,
        applies=lambda section: section.outline is not None,
        require_level=require_size,
        details=_details,
        review=_review,
        experiments=_PLATE_TESTS,
        assumptions=ASSUMPTIONS,
    ),
    unused=_UNUSED,
    derived=Derived(rating.reference, for_report=formula.reference_input),
    drawings=Drawings(analysis=_analysis, sketch=sketch_of),
)

MODELS = (MODEL,)
