"""The keys of a plane or axisymmetric section, and those of any joint with a fatigue rating."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np
from pydantic import Discriminator, Tag, model_validator

from weldbench.core.arrays import as_complex
from weldbench.core.errors import require
from weldbench.core.grades import YOUNGS_MODULUS
from weldbench.core.limits import LARGEST_NUMBER, MOST_POINTS
from weldbench.core.published import PLAIN_PLATE_STRENGTH
from weldbench.fem.meshing.places import Circle, Part, distances
from weldbench.modelling.inputs import Inputs, KeyReader, choice, nested, number
from weldbench.modelling.outcome import Value
from weldbench.sections.parts import (
    K_UNIT,
    LOADS,
    Force,
    Growth,
    HotSpot,
    Loop,
    Notch,
    Polyline,
    Pressure,
    Support,
    Traction,
    Zone,
)
from weldbench.sections.reading.drawings import DRAWING_KEYS, NAME_KEYS, listed_names, with_drawing
from weldbench.sections.reading.points import read_nested

METHOD_CRACK = 0.1
"""Length in mm of the non-propagating crack that the method was checked with (Hayashi, 3.1)."""
LEVELLED_OFF = 1e-3
"""A section collapses once its load rises by less than this share while its movement doubles."""
MATTERS = 0.05
"""A choice that changes a result by more than this share may not be left unsaid."""

_SMALLEST = 5.0  # mm
_LEAST_SIZE = 1e-9  # mm
_LEAST_LENGTH = 1e-9  # of the section's size
_NUDGE = 1e-3  # of a side; the load is read this far to either side of its ends
_USUAL_RANGE = 500.0  # of K in MPa sqrt(mm), at which steels grow at much the same rate
_USUAL_RATES = 4e-6, 8e-4  # mm a cycle, there; IIW's design line has 6.5e-5
_LEAST_THRESHOLD = 20.0  # MPa sqrt(mm)
_STEEL_MODULI = 20000.0, 1e6  # MPa

_Hole: TypeAlias = Annotated[
    Annotated[Loop, Tag("corners")] | Annotated[Circle, Tag("circle")],
    Discriminator(lambda x: "circle" if isinstance(x, dict | Circle) else "corners"),
]


class RatedJoint(Inputs):
    """A joint that is rated against one of known fatigue strength."""

    reference_strength: float = number(
        f"stress range of the reference at 2 million cycles; {PLAIN_PLATE_STRENGTH} is class B",
        "MPa",
        default=float(PLAIN_PLATE_STRENGTH),
        gt=0,
        plausible=(20, 400),
        blank="allowed",
    )
    reference_crack_length: float = number(
        "of the crack in the reference plate",
        "mm",
        default=METHOD_CRACK,
        gt=0,
        plausible=(0.005, 2),
        blank="allowed",
    )
    poisson_ratio: float = number("Poisson's ratio", "", default=0.3, ge=0, lt=0.5, blank="allowed")

    def require_reference_strength(self) -> None:
        """The reference's strength belongs to the crack that the method gives it."""
        if self.is_changed("reference_crack_length"):
            require(
                "reference_strength" in self.model_fields_set,
                f"reference_crack_length is {self.reference_crack_length:g} mm, but the "
                f"reference_strength of {self.reference_strength:g} MPa goes with the method's "
                f"{METHOD_CRACK:g} mm; give the strength of a plate with that crack",
            )


def _require_known_units(law: Growth) -> None:
    require(
        bool(law.coefficient_unit) or _USUAL_RATES[0] <= law.rate(_USUAL_RANGE) <= _USUAL_RATES[1],
        f"growth's coefficient {law.coefficient:g} is unlike a steel's in mm, such as IIW's "
        '5.21e-13 with an exponent of 3; give coefficient_unit = "m" for m a cycle and K in MPa '
        'm^0.5, or "mm" for mm a cycle and MPa mm^0.5',
    )
    require(
        not 0 < law.threshold < _LEAST_THRESHOLD,
        f"growth's threshold of {law.threshold:g} MPa mm^0.5 is no metal's; if it is in MPa m^0.5, "
        f'write "{law.threshold:g} MPa*m^0.5"',
    )


def _require_not_huge(value: object, place: str) -> None:
    """Of every number in `value`, which is at `place` in a section."""
    if isinstance(value, float):
        require(abs(value) < LARGEST_NUMBER, f"{place}: {value:g} is far too large; check its unit")
    elif isinstance(value, list | tuple):
        for i, entry in enumerate(value, 1):
            _require_not_huge(entry, f"{place}, entry {i}")
    elif isinstance(value, Part):
        for key, entry in value:
            _require_not_huge(entry, f"{place}, {key}")


class DrawnSection(RatedJoint):
    """With axial symmetry, x is the radius. A plane section is 1 mm thick."""

    idealisation: Literal["plane strain", "plane stress", "axisymmetric"] = choice(
        "plane strain, plane stress, or axisymmetric with x as the radius", "plane strain"
    )
    outline: Loop | None = nested(
        "corners in order, as [[x, y], [x, y, radius], ...]; or geometry=FILE, or mesh=FILE", "mm"
    )
    holes: list[_Hole] | None = nested("the corners of each, or its centre and radius", "mm")
    cracks: list[Polyline] | None = nested("the points of each crack, to its very tip", "mm")
    crack_faces: Literal["contact", "free"] | None = choice(
        "contact, the usual; or free to pass through each other, as when K is superposed", None
    )
    kinematics: Literal["linear", "second order"] | None = choice(
        f"linear, or second order; it must be given where they differ by over {100 * MATTERS:g} %",
        None,
    )
    supports: list[Support] | None = nested("each with along or at, and hold or move", "mm")
    tractions: list[Traction] | None = nested("each with along, and stress in MPa", "mm")
    forces: list[Force] | None = nested("each with along or at, and force in N/mm", "mm")
    pressures: list[Pressure] | None = nested("each with along, hole or crack, and pressure", "mm")
    youngs_modulus: float = number(
        "Young's modulus",
        "MPa",
        default=YOUNGS_MODULUS,
        gt=0,
        plausible=_STEEL_MODULI,
        blank="allowed",
    )
    materials: list[Zone] | None = nested(
        "each with its zone, moduli, and grade or strengths", "mm"
    )
    notches: list[Notch] | None = nested("each with name, and near", "mm")
    hot_spots: list[HotSpot] | None = nested("each with name, at, towards and thickness", "mm")
    growth: Growth | None = nested("tip, by, coefficient, exponent, threshold and path", "mm")
    tip: float | None = number(
        "number of the tip to rate", "", default=None, ge=1, multiple_of=1, derived="the worst"
    )
    nominal_stress: float | None = number(
        "that the strength refers to", "MPa", default=None, gt=0, derived="largest traction"
    )
    reference_k: float | None = number(
        "of that crack in the reference, at the same stress",
        K_UNIT,
        default=None,
        gt=0,
        derived="a thick plain plate's",
    )

    @classmethod
    def key_readers(cls) -> dict[str, KeyReader]:
        """Add the inputs that are made of points, and the keys of a drawing's file."""
        points = KeyReader(lambda key, given, unit: {key: read_nested(key, given, unit)})
        names = KeyReader(lambda key, given, _: {key: listed_names(key, given)})
        text = KeyReader(lambda key, given, _: {key: str(given)})
        readers = {name: points for name, spec in cls.specs().items() if spec.is_nested}
        for key, unit_key in DRAWING_KEYS.items():
            readers |= {key: KeyReader(text.read, file_unit_in=unit_key), unit_key: text}
        return super().key_readers() | readers | dict.fromkeys(NAME_KEYS, names)

    @classmethod
    def from_keys(cls, values: dict[str, Value]) -> dict[str, Value]:
        """A drawing's file, and the groups that it names, become points."""
        return with_drawing(values)

    def __hash__(self) -> int:
        """So that its mesh can be kept. pydantic's own fails on the lists."""
        return hash(repr((self.outline, self.cracks)))

    @model_validator(mode="after")
    def _sizes_are_possible(self) -> Self:
        if self.outline is None:
            return self
        for key, value in self:
            _require_not_huge(value, key)
        require(
            self.size > _LEAST_SIZE,
            f"the outline is only {self.size:.3g} mm across; check its corners and their unit",
        )
        lengths = {f"hot spot {x.name}'s thickness": x.thickness for x in self.hot_spots or ()}
        lengths |= {"growth's by": self.growth.by} if self.growth else {}
        for name, length in lengths.items():
            require(
                length >= _LEAST_LENGTH * self.size,
                f"{name} of {length:g} mm is under a billionth of the section; check its unit",
            )
        return self

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        lines: list[Any] = [self.outline or [], *(self.cracks or [])]
        lines += [hole for hole in self.holes or [] if isinstance(hole, list)]
        loaded = [load.along for load in self.tractions or []]
        for owner, drawn in (("outline, holes and cracks", lines), ("tractions", loaded)):
            require(
                (count := sum(map(len, drawn))) <= MOST_POINTS,
                f"the {owner} have {count} points, and the limit is {MOST_POINTS}; use fewer",
            )
        is_loaded = self.forces or self.pressures or self.has_moves or self.has_secondary_loads
        if self.tractions and not (self.largest_traction or is_loaded):
            raise ValueError("every traction is 0; give one a stress")
        for i, load in enumerate(self.pressures or (), 1):
            for kind, place, parts in (
                ("hole", load.hole, self.holes),
                ("crack", load.crack, self.cracks),
            ):
                require(
                    (place or 0) <= len(parts or ()),
                    f"pressure {i} is on {kind} {place}, and there is none; count them from 1",
                )
        names = [x.name for x in (*(self.notches or ()), *(self.hot_spots or ()))]
        for name in names:
            require(
                names.count(name) == 1 and not re.fullmatch(r"(tip|support)\d+", name),
                f"the name {name} has another use; give each notch and hot spot its own",
            )
        require(
            sum(x.zone is None for x in self.materials or ()) <= 1,
            "two materials have no zone; give one to all but the first",
        )
        require(not self.growth or bool(self.cracks), "growth needs a crack; add cracks")
        if self.growth:
            _require_known_units(self.growth)
        return self

    def warnings(self) -> list[str]:
        """Add a warning for each number that seems to be in other units."""
        return [*super().warnings(), *self._doubts_of_units()]

    def _doubts_of_units(self) -> Iterator[str]:
        if (size := self.size) < _SMALLEST:
            yield f"the section is only {size:.3g} mm across, which is implausible; check its unit"
        low, high = _STEEL_MODULI
        for i, zone in enumerate(self.materials or (), 1):
            if zone.youngs_modulus and not low <= zone.youngs_modulus <= high:
                yield (
                    f"material {i} has a youngs_modulus of {zone.youngs_modulus:g} MPa, which is "
                    "no metal's; check its unit"
                )

    @property
    def size(self) -> float:
        """Its width or its height, whichever is more. It is infinite if there is no outline."""
        corners = [corner[:2] for corner in self.outline or ()]
        return float(np.ptp(corners, axis=0).max()) if corners else math.inf

    @property
    def is_axisymmetric(self) -> bool:
        """Whether x is a radius."""
        return self.idealisation == "axisymmetric"

    @property
    def has_steel(self) -> bool:
        """Whether any of its materials can yield."""
        return any(zone.strengths for zone in self.materials or ())

    @property
    def least_yield_strength(self) -> float:
        """Of its steels, in MPa. It is infinite if there is none."""
        return min((x.strengths[0] for x in self.materials or () if x.strengths), default=math.inf)

    @property
    def support_numbers(self) -> list[int]:
        """Of each support, as the user counts them."""
        return [x.number or i for i, x in enumerate(self.supports or (), 1)]

    @property
    def has_moves(self) -> bool:
        """Whether any support moves."""
        return any(any(x.displacements.values()) for x in self.supports or ())

    @property
    def has_other_loads(self) -> bool:
        """Whether any primary load is not a traction."""
        moving = [x for x in self.supports or () if not x.is_zero]
        return any(
            not x.secondary for x in (*(self.forces or ()), *(self.pressures or ()), *moving)
        )

    @property
    def has_secondary_loads(self) -> bool:
        """Whether any load is secondary, and not 0."""
        return any(x.secondary and not x.is_zero for key in LOADS for x in getattr(self, key) or ())

    @property
    def can_collapse(self) -> bool:
        """Whether it has a steel, and a primary load that is no movement."""
        loads = (*(self.tractions or ()), *(self.forces or ()), *(self.pressures or ()))
        return self.has_steel and any(not (x.secondary or x.is_zero) for x in loads)

    def with_loads(self, primary: float, secondary: float = 1.0) -> Self:
        """With those factors on its loads."""
        return self.model_copy(
            update={
                key: [x.times(secondary if x.secondary else primary) for x in loads]
                for key in LOADS
                if (loads := getattr(self, key))
            }
        )

    @property
    def largest_traction(self) -> float:
        """Of the primary ones, in MPa. Those that share a stretch of the boundary add up."""
        if not (loads := [x for x in self.tractions or () if not x.secondary]):
            return 0.0
        sides = [side for load in loads for side in pairwise(as_complex(load.along))]
        ends, nudges = np.array(
            [(end, way * _NUDGE * (b - a)) for a, b in sides for end in (a, b) for way in (-1, 1)]
        ).T
        total = np.zeros((2, len(ends)))
        for load in loads:
            line = as_complex(load.along)
            acts = distances(ends + nudges, line[:-1], line[1:]).min(axis=1) < np.abs(nudges) / 2
            total += acts * np.array(load.at(ends.real, ends.imag))
        return float(np.hypot(*total).max())
