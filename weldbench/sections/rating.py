"""Hayashi's non-propagating crack method, and fatigue classes: what the rated models share."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.closed_form import stress_intensity
from weldbench.core.arrays import Values
from weldbench.core.errors import InputError, require
from weldbench.core.symbols import named
from weldbench.modelling.equations import Numbers
from weldbench.modelling.model import Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import NO_ERROR, PERCENT, Convergence, Display, Quantity
from weldbench.sections.inputs import DrawnSection, RatedJoint
from weldbench.sections.parts import K_UNIT, Traction

if TYPE_CHECKING:
    from weldbench.sections.fe.intensities import Intensity

NEGLIGIBLE = 1e-3
"""Of the reference's K; about the noise on the coarsest mesh."""
SYMBOLS = {
    "nominal_stress": "sigma",
    "reference_strength": "sigma_ff",
    "reference_crack_length": "a_0",
    "poisson_ratio": "nu",
}
ABOUT_CLASSES = "The JSSC and IIW classes are the best ones that the fatigue strength reaches."
_SCHEMES = {"JSSC": fatigue.fatigue_class, "IIW": fatigue.iiw_class}
_CLASS_NAMES = "fatigue_class", "iiw_class"
_OUTRATES = 1.01  # times the reference; a plate's own finite width moves its rating by less
_TOO_HIGH, _TOO_LOW = 1.5, 2.0  # a nominal stress, against the stress around the tip
_STRAIGHT = math.radians(25)
_MOSTLY_NORMAL = 0.9
_GIVE_NOMINAL = "give the stress in the cracked member as nominal_stress"


def class_quantities(jssc: str, iiw: str) -> tuple[Quantity, Quantity]:
    """The two classes of a fatigue strength, by those names."""
    classes = (*fatigue.JSSC_CLASSES, fatigue.UNCLASSED)
    return (
        Quantity(
            jssc, None, "JSSC class, rounded down", choices=classes, display=Display(scheme="JSSC")
        ),
        Quantity(
            iiw,
            None,
            "IIW class, rounded down",
            choices=fatigue.IIW_NAMES,
            display=Display(scheme="IIW"),
        ),
    )


def classes(strength: float, names: tuple[str, str] = _CLASS_NAMES) -> dict[str, Value]:
    """Those of a fatigue strength in MPa, by the names of `class_quantities`."""
    return {x: str(rate(strength)) for x, rate in zip(names, _SCHEMES.values(), strict=True)}


def with_class(strength: float) -> dict[str, Value]:
    """A fatigue strength in MPa, and its classes."""
    return {"fatigue_strength": strength, **classes(strength)}


def borderline(strength: float, error: float) -> Iterator[str]:
    """A warning for each scheme in which the FE error leaves the class in doubt."""
    for scheme, rate in _SCHEMES.items():
        if (low := rate(strength - error)) != (high := rate(strength + error)):
            yield (
                f"the FE strength is within its error of the line between classes {high} and "
                f"{low} of the {scheme}"
            )


def strength_of(joint: RatedJoint, k_equivalent: Values, reference_k: Values) -> Any:
    """In MPa (eq. 1)."""
    ratio = k_equivalent / reference_k
    require(
        ratio > NEGLIGIBLE,
        "the load leaves the crack unstressed, so it sets no strength",
    )
    return fatigue.npc_strength(joint.reference_strength, ratio)


def with_ratios(k1: Values, k_equivalent: Values, reference_k: Values) -> dict[str, Any]:
    """Two stress intensities, and each over that of a plain plate."""
    return {
        "k1": k1,
        "k_equivalent": k_equivalent,
        "k_ratio": named(k_equivalent / reference_k, "r", "The joint's K over the plain plate's"),
        "k1_ratio": named(k1 / reference_k, "r", "That of the opening mode alone"),
    }


def rated_tip(strength: float | None, tip: "Intensity", reference_k: float) -> dict[str, Value]:
    """The class is left out: it follows from the best strength, not from one mesh's."""
    return {
        **({} if strength is None else {"fatigue_strength": strength}),
        **with_ratios(tip.k1, tip.size, reference_k),
        "k2": abs(tip.k2),
        "ring_spread": tip.ring_spread,
        "k1_extrapolated": tip.extrapolated[0],
        "k2_extrapolated": tip.extrapolated[1],
    }


def conclude(joint: RatedJoint, numbers: Numbers) -> Outcome:
    """A formula's `numbers`, with the classes of its strength."""
    strength = numbers["fatigue_strength"]
    return Outcome({**with_class(strength), **numbers}, tuple(_outrating(joint, strength)))


def review(joint: RatedJoint, sides: Sides) -> Outcome:
    """The classes of the best FE strength."""
    if not isinstance(strength := sides.fe.get("fatigue_strength"), float):
        return Outcome({})
    values, warnings = classes(strength), list(_outrating(joint, strength))
    # The plain site has its class's strength by definition, whatever the mesh.
    if strength != joint.reference_strength:
        warnings += borderline(strength, sides.fe_error.get("fatigue_strength", 0.0))
    return Outcome(values, tuple(warnings))


def reference(section: DrawnSection) -> Outcome:
    """The reference crack in the surface of a thick plain plate, under the nominal stress."""
    if section.reference_k is not None:
        return Outcome({})
    section.require_reference_strength()
    stress = nominal_stress(section)
    k = stress_intensity.surface_crack(stress, section.reference_crack_length)
    return Outcome({"nominal_stress": stress, "reference_k": float(k)})


def _outrating(joint: RatedJoint, strength: float) -> Iterator[str]:
    """A joint is seldom stronger than the plain plate that it is made from."""
    if strength > _OUTRATES * joint.reference_strength:
        yield (
            f"the joint rates above its reference of {joint.reference_strength:g} MPa, so another "
            "crack may govern; check the crack's place and the stress that the rating refers to"
        )


def nominal_against_field(nominal: float, around: float, is_given: bool) -> list[str]:
    """Of a nominal stress that is far from the stress `around` the rated tip, in MPa.

    One that is given may be meant so. A traction that stands in for it is refused.
    """
    if around / _TOO_LOW <= nominal <= _TOO_HIGH * around:
        return []
    field = f"the material around the tip carries about {around:.3g} MPa"
    require(is_given, f"the traction is {nominal:.4g} MPa, but {field}; {_GIVE_NOMINAL}")
    way = "high" if nominal > around else "low"
    return [
        f"nominal_stress is {nominal:.4g} MPa, but {field}, so the rating is likely too {way}; "
        f"{_GIVE_NOMINAL}"
    ]


def nominal_stress(section: DrawnSection) -> float:
    """That which is given. Only a pull on the whole end of a member implies one."""
    if section.nominal_stress is not None:
        return section.nominal_stress
    require(
        section.largest_traction > 0 and not section.has_other_loads,
        "a strength is a range of nominal stress; give the section's nominal_stress",
    )
    assert section.outline is not None
    tractions = [x for x in section.tractions or () if not (x.secondary or x.is_zero)]
    outline = [complex(*point[:2]) for point in section.outline]
    ends = [complex(*x.along[i]) for x in tractions for i in (0, -1)]
    near = 1e-3 * min(abs(first - last) for first, last in zip(ends[::2], ends[1::2], strict=True))
    corners = _corners(outline)
    # Tractions that meet end to end load one stretch together.
    free_ends = [x for x in ends if sum(abs(x - other) <= near for other in ends) == 1]
    if any(min(abs(end - corner) for corner in corners or outline) > near for end in free_ends):
        kind = "acts on only a part of a side"
    elif not any(map(_is_normal, tractions)):
        kind = "is mostly shear"
    else:
        return section.largest_traction
    from weldbench.sections.fe.geometry import shape_of  # slow to import

    shape_of(section)  # a fault of the drawing is the more likely cause
    raise InputError(f"the load {kind}, so its traction is no nominal stress; {_GIVE_NOMINAL}")


def _corners(outline: list[complex]) -> list[complex]:
    """The points at which the outline turns."""
    points = [x for x, before in zip(outline, outline[-1:] + outline, strict=False) if x != before]
    triples = zip(points[-1:] + points, points, points[1:] + points[:1], strict=False)
    return [b for a, b, c in triples if abs(cmath.phase((c - b) / (b - a))) > _STRAIGHT]


def _is_normal(traction: Traction) -> bool:
    """Whether it pulls or pushes more than it shears, where it is largest."""
    parts = [
        complex(*traction.at(*end)) / (complex(*b) - complex(*a)) * math.dist(a, b)
        for a, b in pairwise(traction.along)
        if a != b
        for end in (a, b)
    ]
    largest = max(parts, key=abs, default=0j)
    return abs(largest.imag) > _MOSTLY_NORMAL * abs(largest)


RING_SPREAD = Quantity(
    "ring_spread",
    "",
    "range of the integral over its rings, as a share",
    convergence=NO_ERROR,
    display=PERCENT,
)
TOLERANCE = Convergence(quick_tolerance=0.003, large_error=0.01)
_PART = replace(TOLERANCE, scale="k_equivalent")
STRENGTH = (
    Quantity(
        "fatigue_strength",
        "MPa",
        "stress range at 2 million cycles",
        "capacity",
        convergence=TOLERANCE,
    ),
    *class_quantities(*_CLASS_NAMES),
)
QUANTITIES = (
    *STRENGTH,
    Quantity("k1", K_UNIT, "opening stress intensity", "demand", convergence=_PART),
    Quantity("k2", K_UNIT, "magnitude of the sliding stress intensity", convergence=_PART),
    Quantity(
        "k_equivalent",
        K_UNIT,
        "the modes together (eq. 2)",
        "demand",
        convergence=TOLERANCE,
        display=Display("equivalent K"),
    ),
    Quantity("k_ratio", "", "k_equivalent over the reference's K", "demand", convergence=TOLERANCE),
    Quantity(
        "k1_ratio",
        "",
        "k1 over the same",
        "demand",
        convergence=replace(TOLERANCE, scale="k_ratio"),
    ),
    Quantity(
        "k1_extrapolated", K_UNIT, "a check on k1, from the faces' opening", convergence=NO_ERROR
    ),
    Quantity("k2_extrapolated", K_UNIT, "a check on k2, from their sliding", convergence=NO_ERROR),
    RING_SPREAD,
)
