"""The parts of a drawn section, in N, mm and MPa."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require
from weldbench.core.grades import GRADES, grade_named
from weldbench.fem.meshing.places import Line, Part, Point, spell
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.inputs import InputSpec

K_UNIT = "MPa*mm^0.5"
"""Of every stress intensity."""
PLACE = {name: InputSpec("a place on the loaded surface", "mm") for name in "xy"}
"""What a pressure may depend on."""
WORDS = "hold", "path", "grade", "secondary", "coefficient_unit"
"""The keys of a part whose value is one of some words, which an input may choose."""
LOADS = "supports", "tractions", "forces", "pressures"
"""The keys of a section whose parts hold it or load it."""


def _corner(corner: tuple[float, ...]) -> tuple[float, ...]:
    require(len(corner) in (2, 3), "write a corner as [x, y], or [x, y, radius] to round it")
    require(min(corner[2:], default=0) >= 0, f"the radius at {spell(corner)} must be at least 0")
    return corner


def _name(text: str) -> str:
    require(text.isidentifier(), f"{text!r} is no name; use letters, digits and _")
    return text


Polyline: TypeAlias = Annotated[list[Point], Field(min_length=2)]
Loop: TypeAlias = Annotated[
    list[Annotated[tuple[float, ...], AfterValidator(_corner)]], Field(min_length=3)
]
_Name: TypeAlias = Annotated[str, AfterValidator(_name)]


class _Load(Part):
    """What may load a section."""

    SIZES: ClassVar[tuple[str, ...]]
    """The fields that are in proportion to it."""

    secondary: bool | None = None
    """A secondary load does not cycle, and yielding relieves it, as it does a residual stress."""

    @property
    def is_zero(self) -> bool:
        """Whether its numbers are all 0. A pressure that varies with place is taken not to be."""
        return not any(bool(x) for name in self.SIZES for x in np.ravel(getattr(self, name)))

    def times(self, factor: float) -> Self:
        """The same load in the same place, with another size."""
        return self.model_copy(update={x: _times(getattr(self, x), factor) for x in self.SIZES})


def _times(size: float | Point | None, factor: float) -> float | Point | None:
    if isinstance(size, tuple):
        return size[0] * factor, size[1] * factor
    return size and size * factor


class _Placed(_Load):
    """On a line of the boundary, or at one point of it."""

    along: Polyline | None = None
    at: Point | None = None

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.along is None) == (self.at is None):
            kind = type(self).__name__.lower()
            raise ValueError(f"a {kind} needs either along (a line) or at (a point)")
        return self

    @property
    def points(self) -> Line:
        """The points of its line, or its one point."""
        return [self.at] if self.at else self.along or []


class Support(_Placed):
    """Holds its place still, or moves it."""

    SIZES = ("move",)

    hold: Literal["x", "y", "xy"] | None = None
    move: float | Point | None = None
    number: int | None = Field(default=None, ge=1)
    """That of the support which it is a piece of, where a file's group has several pieces."""

    @model_validator(mode="after")
    def _moves_what_it_holds(self) -> Self:
        if isinstance(self.move, tuple):
            for axis, distance in zip("xy", self.move, strict=True):
                require(
                    not distance or axis in (self.hold or "xy"),
                    f'it moves in {axis}, which it does not hold; write hold = "xy"',
                )
        else:
            require(self.hold is not None, 'hold is missing; write hold = "x", "y" or "xy"')
            require(not self.move or self.hold != "xy", "it holds both ways; write move = [x, y]")
        return self

    @property
    def displacements(self) -> dict[int, float]:
        """For each axis that it holds, with x as 0."""
        moves = self.move if isinstance(self.move, tuple) else (self.move or 0.0,) * 2
        return {i: moves[i] for i, axis in enumerate("xy") if axis in (self.hold or "xy")}


class Force(_Placed):
    """Per mm of thickness, or of circumference. On a line, it is spread evenly."""

    SIZES = ("force",)

    force: Point


class Traction(_Load):
    """Force over area on a line of the boundary, as x and y parts that may vary linearly."""

    SIZES = "stress", "stress_per_x", "stress_per_y"

    along: Polyline
    stress: Point = (0.0, 0.0)
    stress_per_x: Point = (0.0, 0.0)
    stress_per_y: Point = (0.0, 0.0)

    def at(self, x: Any, y: Any) -> list[Any]:
        """The two parts at a place, or at arrays of places."""
        parts = zip(self.stress, self.stress_per_x, self.stress_per_y, strict=True)
        return [constant + x * per_x + y * per_y for constant, per_x, per_y in parts]


class Pressure(_Load):
    """On a line of the boundary, around a hole, or on both faces of a crack, which it opens."""

    SIZES = ("pressure",)

    along: Polyline | None = None
    hole: int | None = Field(default=None, ge=1)
    crack: int | None = Field(default=None, ge=1)
    pressure: float | str | Callable[[Array, Array], Array]
    """A number, or an expression or function of x and y."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        places = [x for x in (self.along, self.hole, self.crack) if x is not None]
        require(len(places) == 1, "a pressure needs one of along (a line), hole and crack")
        if isinstance(self.pressure, str):
            self._expression()
        return self

    def at(self, x: Array, y: Array) -> Array:
        """Its value at arrays of places."""
        given = self.pressure
        if isinstance(given, str):
            found = self._expression().evaluate({"x": x, "y": y})
        else:
            found = given(x, y) if callable(given) else np.array(given)
        values = np.broadcast_to(found, x.shape)
        for i in np.flatnonzero(~np.isfinite(values))[:1]:
            place = spell((x.flat[i], y.flat[i]))
            raise InputError(f"a pressure has no finite value at {place}; check its expression")
        return values

    def times(self, factor: float) -> Self:
        """The same load in the same place, with another size."""
        if not self.varies:
            return super().times(factor)
        before = self.pressure.factor if isinstance(self.pressure, _Scaled) else 1.0
        return self.model_copy(update={"pressure": _Scaled(before * factor, self.unscaled)})

    @property
    def varies(self) -> bool:
        """Whether it is given as depending on the place."""
        return not isinstance(self.pressure, float)

    @property
    def unscaled(self) -> "Pressure":
        """One that varies, as it was before any `times`."""
        return self.pressure.load if isinstance(self.pressure, _Scaled) else self

    def _expression(self) -> Expression:
        return parse(str(self.pressure), Scope(PLACE))


@dataclass(frozen=True)
class _Scaled:
    """A multiple of a pressure that varies. It keeps that, so that every multiple has one mesh."""

    factor: float
    load: Pressure

    def __call__(self, x: Array, y: Array) -> Array:
        return self.factor * self.load.at(x, y)

    def __bool__(self) -> bool:
        return self.factor != 0


class Notch(Part):
    """An arc whose peak stress is wanted."""

    name: _Name
    near: Point
    thickness: float | None = Field(default=None, gt=0)
    """Of the plate. By default it is measured in the drawing."""


class HotSpot(Part):
    """A weld's toe, whose structural stress is wanted."""

    READINGS: ClassVar[tuple[float, float]] = 0.4, 1.0
    """How many thicknesses from the toe the stress is read."""

    name: _Name
    at: Point
    towards: Point
    thickness: float = Field(gt=0)
    fat: float = Field(default=90.0, gt=0)
    """Its FAT class. IIW gives 90 to a load-carrying fillet weld, and 100 to most others."""
    thickness_exponent: float = Field(default=0.3, ge=0, le=0.5)
    """By which a thick plate lowers that class. IIW gives 0.3 to fillet welds, and 0.2 to butts."""

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        require(self.at != self.towards, "towards must be another point on the plate's surface")
        return self

    @property
    def places(self) -> Array:
        """Rows of x and y: the toe, and then the two readings."""
        way = np.subtract(self.towards, self.at)
        distances = np.array([0.0, *self.READINGS])[:, None] * self.thickness
        return np.asarray(self.at + distances * way / np.hypot(*way))


class Growth(Part):
    """Paris's law for every tip: da/dN = coefficient × (range of K)^exponent."""

    tip: int | None = Field(default=None, ge=1)
    """The one whose growth `by` that length ends the life. By default, the one that is rated."""
    by: float = Field(gt=0)
    coefficient: float = Field(gt=0)
    exponent: float = Field(gt=0, le=20)
    coefficient_unit: Literal["mm", "m"] | None = None
    """The length in both the rate and K. Left out, it is mm, if the law is then like a steel's."""
    threshold: float = Field(default=0.0, ge=0)
    path: Literal["straight", "free"] | None = None
    """Left out, it is straight, unless a free path would change the result."""

    def rate(self, k_range: Any) -> Any:
        """In mm a cycle, for K in MPa sqrt(mm). The threshold is left out."""
        length = 1000.0 if self.coefficient_unit == "m" else 1.0
        return length * self.coefficient * (k_range / length**0.5) ** self.exponent


class Zone(Part):
    """A material, and where it is. Without a `zone`, it is wherever no other is."""

    name: str | None = None
    zone: Annotated[list[Point], Field(min_length=3)] | None = None
    youngs_modulus: float | None = Field(default=None, gt=0)
    poisson_ratio: float | None = Field(default=None, ge=0, lt=0.5)
    grade: str | None = None
    yield_strength: float | None = Field(default=None, gt=0)
    tensile_strength: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _is_one_steel(self) -> Self:
        given = self.yield_strength or self.tensile_strength
        require(not (self.grade and given), "give a grade or the strengths, not both")
        require(not given or bool(self.yield_strength), "tensile_strength needs yield_strength")
        if self.strengths:
            require(
                self.strengths[0] <= self.strengths[1],
                "tensile_strength must be at least the yield_strength",
            )
        return self

    @property
    def strengths(self) -> tuple[float, float] | None:
        """Yield and tensile. None if it stays elastic."""
        if self.grade:
            return GRADES[grade_named(self.grade)]
        if self.yield_strength:
            return self.yield_strength, self.tensile_strength or self.yield_strength
        return None
