"""The inputs that describe a steel: its strengths, and its curve, built in or from a file."""

from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import model_validator

from weldbench.core.arrays import Values
from weldbench.core.curves import Polyline, power_law_stress, ramberg_osgood_constants, trilinear
from weldbench.core.errors import InputError
from weldbench.core.grades import GRADES, US_NAMES, YOUNGS_MODULUS, grade_named
from weldbench.core.symbols import found, named, untraced
from weldbench.core.tabulated import TabulatedCurve
from weldbench.core.tensile_record import Measure, PointError, curve_of
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import Inputs, KeyReader, choice, number, numbers
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import PERCENT
from weldbench.tables.reading import is_bare_column, read_numbers, read_table, split_title
from weldbench.tables.units import require_one_unit

_STRENGTHS = ("yield_strength", "tensile_strength")
_CURVE_TOLERANCE = 0.02
_MEASURES: tuple[Measure, ...] = ("nominal", "true")
_CURVE_UNITS = {"strain": "", "stress": "MPa"}


class Steel(Inputs):
    """A steel given by its two strengths, or by a line-pipe grade."""

    grade: str | None = choice(
        "API 5L grade (B, X42 to X120, L245 to L830, as X65 or L450M)",
        choices=tuple(dict.fromkeys(US_NAMES.values())),
        alias=lambda text: US_NAMES[grade_named(text)],
        synonyms=tuple(US_NAMES),
        stands_for=lambda grade: GRADES[grade],
        default=None,
        replaces=_STRENGTHS,
    )
    yield_strength: float = number(
        "yield strength", "MPa", gt=0, plausible=(150, 1200), derived="from grade"
    )
    tensile_strength: float = number(
        "tensile strength", "MPa", gt=0, plausible=(150, 1500), derived="from grade"
    )
    youngs_modulus: float = number(
        "Young's modulus",
        "MPa",
        default=YOUNGS_MODULUS,
        gt=0,
        plausible=(150000, 230000),
        blank="allowed",
    )
    poisson_ratio: float = number("Poisson's ratio", "", default=0.3, ge=0, lt=0.5, blank="allowed")

    @model_validator(mode="before")
    @classmethod
    def _fill_in_strengths(cls, values: dict[str, Any]) -> dict[str, Any]:
        strengths = cls._usual_strengths(values)
        if values.get("grade") is not None:
            grade = grade_named(str(values["grade"]))
            strengths, values = GRADES[grade], values | {"grade": grade}
        return dict(zip(_STRENGTHS, strengths, strict=False)) | values

    @classmethod
    def _usual_strengths(cls, values: dict[str, Any]) -> tuple[float, ...]:
        """The strengths to use when neither they nor a grade are given, if there are any."""
        return ()

    @property
    def yield_ratio(self) -> float:
        """Yield strength over tensile strength."""
        return self.yield_strength / self.tensile_strength

    @model_validator(mode="after")
    def _does_not_soften(self) -> Self:
        if self.tensile_strength < self.yield_strength:
            raise ValueError(
                f"tensile_strength {with_unit(self.tensile_strength, 'MPa')} must be at least "
                f"the yield_strength ({with_unit(self.yield_strength, 'MPa')})"
            )
        return self

    def warnings(self) -> list[str]:
        """Add a warning when given strengths replace those of the grade."""
        doubts = super().warnings()
        if self.grade and GRADES[self.grade] != (self.yield_strength, self.tensile_strength):
            doubts.append(
                "grade {} means {:g}/{:g} MPa, but the strengths given replace that with "
                "{:g}/{:g} MPa".format(
                    self.grade, *GRADES[self.grade], self.yield_strength, self.tensile_strength
                )
            )
        return doubts


class MeasuredSteel(Steel):
    """A steel whose built-in curve the user may replace with a table."""

    curve_strain: list[float] | None = numbers(
        "total strains of your own curve; or curve=FILE", "", default=None, display=PERCENT
    )
    curve_stress: list[float] | None = numbers("its stresses", "MPa", default=None)
    curve_measure: Literal["nominal", "true"] | None = choice(
        "whether they are nominal or true", None
    )

    @classmethod
    def key_readers(cls) -> dict[str, KeyReader]:
        """Add curve=FILE."""
        return super().key_readers() | curve_file("curve")

    @classmethod
    def _usual_strengths(cls, values: dict[str, Any]) -> tuple[float, ...]:
        curve = cls._curve(values)
        return (curve.yield_strength, curve.tensile_strength) if curve else ()

    @classmethod
    def _curve(cls, values: dict[str, Any], name: str = "curve") -> TabulatedCurve | None:
        strain, stress = values.get(f"{name}_strain"), values.get(f"{name}_stress")
        if strain is None and stress is None:
            return None
        measure = values.get(f"{name}_measure")
        if strain is None or stress is None or measure not in ("nominal", "true"):
            raise ValueError(
                f"a curve needs its strains, its stresses, and {name}_measure: nominal or true"
            )
        modulus = values.get("youngs_modulus", cls.model_fields["youngs_modulus"].default)
        if modulus <= 0:
            raise ValueError("youngs_modulus must be more than 0 MPa")
        try:
            return curve_of(strain, stress, measure, modulus)
        except InputError as error:
            raise InputError(str(error).replace("curve", name)) from None

    @cached_property
    def measured_curve(self) -> TabulatedCurve | None:
        """The user's curve, if there is one."""
        return self._curve(vars(self))

    @property
    def curve_strengths(self) -> tuple[float, float]:
        """Yield and tensile strength of the curve in use, for a formula that also reads it."""
        if not (curve := self.measured_curve):
            return self.yield_strength, self.tensile_strength
        return (
            self.of_curve(
                curve.yield_strength, "sigma_YC", "0.2 % proof stress of the steel's curve"
            ),
            self.of_curve(
                curve.tensile_strength, "sigma_TC", "tensile strength of the steel's curve"
            ),
        )

    def of_curve(self, stress: float, symbol: str, words: str, curve: str = "curve") -> float:
        """A `stress` that is read from one of the user's curves, named for a report."""
        return found(stress, self.youngs_modulus, symbol, words, "MPa", f"{curve}_stress")

    def flow_stress(self, plastic_strain: Values) -> Values:
        """True stress at a true plastic strain, on the user's curve or else Ramberg-Osgood's."""
        if self.measured_curve:
            stress = self.measured_curve.flow_stress(untraced(plastic_strain))
            words = "True stress at that plastic strain, read from the curve that was given"
            return found(stress, plastic_strain, "sigma", words, "MPa")
        exponent, coefficient = ramberg_osgood_constants(self.yield_strength, self.tensile_strength)
        stress = power_law_stress(plastic_strain, exponent, coefficient)
        return named(stress, "sigma", "True stress at that plastic strain", "MPa")

    def warnings(self) -> list[str]:
        """Add warnings when the curve ends early, or contradicts the strengths."""
        doubts, curve = super().warnings(), self.measured_curve
        for name in _STRENGTHS if curve else ():
            given, measured = getattr(self, name), getattr(curve, name)
            if abs(given / measured - 1) > _CURVE_TOLERANCE:
                doubts.append(
                    f"{name} is {given:.4g} MPa, but the curve's is {measured:.4g} MPa, and the FE "
                    "follows the curve"
                )
        return doubts + (curve_warnings(curve, "curve") if curve else [])


def curve_file(key: str) -> dict[str, KeyReader]:
    """Declare `key`=FILE, a table that gives the inputs `key`_strain, _stress and _measure."""
    return {key: KeyReader.of_table(partial(_read_curve, key))}


def _read_curve(key: str, path: Path) -> dict[str, Value]:
    """The curve inputs that a file stands for. Its headers say whether it is nominal or true."""
    known = {f"{measure}_{axis}": True for measure in _MEASURES for axis in _CURVE_UNITS}
    table = read_table(path, known)
    split = (split_title(title, known) for title in table.header)
    titles = {name: (i, unit) for i, (name, unit) in enumerate(split)}
    measures = [m for m in _MEASURES if all(f"{m}_{axis}" in titles for axis in _CURVE_UNITS)]
    if len(measures) != 1:
        raise InputError(
            f"{path}, header: name one pair of columns nominal_strain and nominal_stress, or "
            "true_strain and true_stress"
        )
    (measure,) = measures
    wanted = {f"{measure}_{axis}": unit for axis, unit in _CURVE_UNITS.items()}
    columns = {name: (*titles[name], unit) for name, unit in wanted.items()}
    strain, stress = read_numbers(path, table, columns).values()
    try:
        if is_bare_column(table, titles[f"{measure}_stress"][0]):
            require_one_unit(f"{measure}_stress", Steel.specs()["tensile_strength"], [max(stress)])
        curve_of(strain, stress, measure, Steel.model_fields["youngs_modulus"].default)
    except PointError as error:
        raise InputError(f"{path}, row {[*table.rows][error.point]}: {error.problem}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {f"{key}_strain": strain, f"{key}_stress": stress, f"{key}_measure": measure}


def curve_warnings(curve: TabulatedCurve, name: str) -> list[str]:
    """A warning if the table called `name` ends before the steel necks."""
    if not curve.stops_short:
        return []
    return [
        f"the {name} ends at a strain of {curve.strain[-1]:.3g} while still hardening steeply, "
        "and that end is taken as necking; give it up to the tensile strength"
    ]


class PlateauSteel(MeasuredSteel):
    """A steel whose built-in curve may be level for a while after it yields."""

    plateau_strain: float | None = number(
        "strain at the end of a yield plateau, where hardening starts",
        "",
        default=None,
        gt=0,
        lt=0.2,
        plausible=(0.004, 0.05),
        display=PERCENT,
        blank="allowed",
    )

    @model_validator(mode="after")
    def _plateau_follows_yield(self) -> Self:
        yield_strain = self.yield_strength / self.youngs_modulus
        if self.yield_plateau is not None and self.yield_plateau <= yield_strain:
            raise ValueError(
                f"plateau_strain is a total strain, so it must be more than the yield strain "
                f"({yield_strain:.3g})"
            )
        return self

    @property
    def yield_plateau(self) -> float | None:
        """`plateau_strain`, if the curve in use has that plateau."""
        return None if self.measured_curve else self.plateau_strain


class TrilinearSteel(MeasuredSteel):
    """A steel that hardens linearly from its yield to its tensile strength."""

    hardening_strain: float = number(
        "strain over which the steel hardens to its tensile strength; with a curve, the curve's",
        "",
        default=0.045,
        gt=0,
        plausible=(0.005, 0.3),
        display=PERCENT,
        blank="allowed",
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_in_hardening(cls, values: dict[str, Any]) -> dict[str, Any]:
        if not (curve := cls._curve(values)):
            return values
        return {"hardening_strain": curve.hardening_strain} | values

    @property
    def hardening_modulus(self) -> float:
        """Slope of the curve between the two strengths, in MPa."""
        slope = (self.tensile_strength - self.yield_strength) / self.hardening_strain
        return named(slope, "E_2", "Hardening modulus", "MPa")

    @cached_property
    def curve(self) -> Polyline:
        """Nominal stress against nominal strain: the user's table, or else the three lines."""
        if self.measured_curve:
            return self.measured_curve.polyline()
        return trilinear(
            self.youngs_modulus, self.yield_strength, self.tensile_strength, self.hardening_strain
        )


_USUAL_PLATEAU = 0.02


class BeamSteel(PlateauSteel, TrilinearSteel):
    """A steel whose curve between its two strengths is straight, rounded, or level at first."""

    curve_shape: Literal["trilinear", "ramberg-osgood", "plateau"] = choice(
        "of the steel's curve: trilinear, ramberg-osgood or plateau, which ends at "
        f"{_USUAL_PLATEAU} or plateau_strain",
        "trilinear",
        blank="allowed",
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_in_plateau(cls, values: dict[str, Any]) -> dict[str, Any]:
        """Either of the two inputs asks for a plateau."""
        if values.get("plateau_strain") is not None:
            return {"curve_shape": "plateau"} | values
        if values.get("curve_shape") == "plateau":
            return values | {"plateau_strain": _USUAL_PLATEAU}
        return values

    @property
    def yield_plateau(self) -> float | None:
        """`plateau_strain`, if the curve in use has that plateau."""
        return self.plateau_strain if self.has_shape("plateau") else None

    def has_shape(self, shape: str) -> bool:
        """Whether the FE follows the built-in curve of that shape."""
        return self.curve_shape == shape and self.measured_curve is None

    @cached_property
    def plateau_curve(self) -> TabulatedCurve:
        """Level from yield to `plateau_strain`, then hardening over `hardening_strain`."""
        assert self.plateau_strain is not None
        modulus, strength = self.youngs_modulus, self.yield_strength
        strain = (
            strength / modulus,
            self.plateau_strain,
            self.plateau_strain + self.hardening_strain,
        )
        stress = strength, strength, self.tensile_strength
        return TabulatedCurve.from_points(strain, stress, modulus)
