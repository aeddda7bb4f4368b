"""Signs that a fatigue rating is the exact answer to another problem than the one meant."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

from weldbench.core.errors import InputError, require
from weldbench.sections.inputs import DrawnSection, RatedJoint
from weldbench.sections.parts import Traction

_OUTRATES = 1.01  # times the reference; a plate's own finite width moves its rating by less
_TOO_HIGH, _TOO_LOW = 1.5, 2.0  # a nominal stress, against the stress around the tip
_STRAIGHT = math.radians(25)
_MOSTLY_NORMAL = 0.9
_GIVE_NOMINAL = "give the stress in the cracked member as nominal_stress"


def outrating(joint: RatedJoint, strength: float) -> Iterator[str]:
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
