"""Soil springs on a buried pipe: as the FE takes them, and the ways in which they are given.

A spring that is not given as a stress comes from its force per length, or else from the soil's
description, or else from the thesis's defaults for liquefied ground.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.shared.pipe import Pipe
from weldbench.core.ala_springs import FRICTION_ANGLES, KSF, STRONGEST_CLAY, Burial
from weldbench.core.arrays import Values, plain
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import number
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import KILONEWTONS_PER_METRE, KILOPASCALS, METRES, Display

_WATER = 9.81e-6  # N/mm3
_LIGHTEST_DRY = 13e-6  # a lighter effective weight is that of a soil under the water table
_HEAVIEST = 1e-4
_UNSURE_ADHESION = 0.75 * KSF  # from here the two readings of the fit's unit differ by 15 %
SOIL_REPORT = (
    "cover",
    "unit_weight",
    "friction_angle",
    "cohesion",
    "coating_factor",
    "total_unit_weight",
)


def burial_of(inputs: Mapping[str, Any]) -> Burial | None:
    """The pipe in the soil that `inputs` describe, if they describe one."""
    if inputs.get("cover") is None:
        return None
    values: list[Any] = [inputs.get(name) for name in ("diameter", *SOIL_REPORT)]
    return None if any(x is None for x in values) else Burial(*values)


def _if_described(default: float) -> Callable[[dict[str, Any]], float | None]:
    return lambda known: None if known.get("cover") is None else default


def _total_weight(known: dict[str, Any]) -> Values | None:
    if (effective := known.get("unit_weight")) is None:
        return None
    total: Values = plain(np.where(effective < _LIGHTEST_DRY, effective + _WATER, effective))
    return total


class SoilReport(Pipe):
    """A pipe in a soil that may be described, so that ALA 2001 gives its springs."""

    cover: float | None = number(
        "depth of soil over the crown; with it, ALA 2001 gives the springs",
        "mm",
        default=None,
        gt=0,
        plausible=(200, 15000),
        display=METRES,
    )
    unit_weight: float | None = number(
        "effective weight of the soil, as in 18 kN/m3",
        "N/mm^3",
        default=None,
        gt=0,
        plausible=(4e-6, 2.4e-5),
    )
    friction_angle: float | None = number(
        "of the soil",
        "deg",
        default_factory=_if_described(0.0),
        ge=0,
        le=FRICTION_ANGLES[-1],
        derived="0 with a cover",
    )
    cohesion: float | None = number(
        "or undrained shear strength, as in 40 kPa",
        "MPa",
        default_factory=_if_described(0.0),
        ge=0,
        plausible=(0, 0.4),
        derived="0 with a cover",
        display=KILOPASCALS,
    )
    coating_factor: float | None = number(
        "share of friction_angle on the pipe: 1 for concrete, 0.6 for epoxy or polyethylene",
        "",
        default_factory=_if_described(1.0),
        gt=0,
        le=1,
        derived="1 with a cover",
    )
    total_unit_weight: float | None = number(
        "weight of the soil with its water, for bearing alone",
        "N/mm^3",
        default_factory=_total_weight,
        gt=0,
        plausible=(1e-5, 2.4e-5),
        derived="from unit_weight",
        blank="allowed",
    )

    @model_validator(mode="after")
    def _is_described_in_full(self) -> Self:
        if all(getattr(self, name) is None for name in SOIL_REPORT):
            return self
        missing = [name for name in ("cover", "unit_weight") if getattr(self, name) is None]
        if not (self.friction_angle or self.cohesion):
            missing.append("friction_angle or cohesion")
        if missing:
            raise ValueError(f"the soil is only partly described: give {', and '.join(missing)}")
        if not self.cohesion and (self.friction_angle or 0.0) < 1:
            raise ValueError(
                f"friction_angle {self.friction_angle:g} deg leaves the soil no strength; write "
                "rad for radians, or give its cohesion"
            )
        for name in ("unit_weight", "total_unit_weight"):
            if (weight := getattr(self, name)) is not None and weight > _HEAVIEST:
                raise ValueError(
                    f"{name} {with_unit(weight, 'N/mm^3')} is heavier than steel; give its unit, "
                    'as in "18 kN/m3"'
                )
        return self

    @property
    def burial(self) -> Burial | None:
        """The pipe in its soil, if that is described."""
        return burial_of(vars(self))

    def warnings(self) -> list[str]:
        """Add a friction angle that may be in radians."""
        doubts = super().warnings()
        if self.friction_angle and self.friction_angle < 1:
            doubts.append(
                f"friction_angle is read as {self.friction_angle:g} degrees; write rad for radians"
            )
        return doubts

    def adhesion_warnings(self) -> list[str]:
        """Where the fit behind a described clay's axial springs is unsure."""
        if (self.cohesion or 0.0) <= _UNSURE_ADHESION:
            return []
        held = "held at its peak, and " if (self.cohesion or 0.0) > STRONGEST_CLAY else ""
        return [
            f"the adhesion of so stiff a clay is uncertain: ALA's fit is {held}read in ksf, and "
            "its other reading gives up to twice the friction; give the axial soil strengths if "
            "you know them"
        ]


# Onuki 2025, table 4.2: lateral springs by outer diameter, in MPa and mm.
TABLE_DIAMETERS = (323.9, 406.4, 610.0, 762.0)
TABLE_4_2 = {
    "lateral_soil_strength": (0.420, 0.390, 0.340, 0.320),
    "lateral_soil_strength_moving": (0.204, 0.192, 0.168, 0.156),
    "lateral_yield_displacement": (27.0, 28.0, 29.0, 30.0),
}
USUAL = {
    "axial_soil_strength": 0.015,
    "axial_soil_strength_moving": 0.018,
    "axial_yield_displacement": 2.5,
}
_MEANINGS = {  # description and plausible range
    "axial_soil_strength": ("skin friction, static ground", (0.0005, 0.3)),
    "axial_soil_strength_moving": ("skin friction, moving ground", (0.0005, 0.3)),
    "lateral_soil_strength": ("bearing stress, static ground", (0.005, 5)),
    "lateral_soil_strength_moving": ("bearing stress, moving ground", (0.002, 5)),
    "uplift_soil_strength": ("stress that holds the pipe down", (0.002, 5)),
    "bearing_soil_strength": ("stress that holds the pipe up", (0.02, 30)),
    "axial_yield_displacement": ("slip at which friction is full", (0.2, 50)),
    "lateral_yield_displacement": ("displacement at which bearing is full", (1, 500)),
    "uplift_yield_displacement": ("rise at which uplift resistance is full", (1, 500)),
    "bearing_yield_displacement": ("sinking at which bearing is full", (1, 500)),
}
_SAME = 1e-6


@cache
def resistance_name(strength: str) -> str:
    """The input that gives a soil strength as a force per length.

    >>> resistance_name("axial_soil_strength_moving")
    'axial_soil_resistance_moving'
    """
    return strength.replace("_strength", "_resistance")


def resistance(strength: str) -> Any:
    """Declare a soil strength as a force per length. It must come before that `strength`."""
    return number(
        f"{strength} per length of pipe",
        "N/mm",
        default=None,
        gt=0,
        replaces=(strength,),
        display=_shown(resistance_name(strength), KILONEWTONS_PER_METRE),
    )


def strength(name: str) -> Any:
    """Declare a soil strength, which is a stress."""
    per_length = resistance_name(name)

    def default(known: dict[str, Any]) -> Values | None:
        force: Values | None = known.get(per_length)
        if force is None:
            if (soil := burial_of(known)) is None:
                return _undescribed(name, known)
            force = _resistance(name, soil)
        return force / _loaded_width(name, known.get("diameter", 1.0))

    return _spring(
        name,
        "MPa",
        default,
        per_length=per_length,
        replaces=(per_length,),
        display=_shown(name, KILOPASCALS),
    )


def yield_displacement(name: str) -> Any:
    """Declare the displacement at which a spring is at its strength."""

    def default(known: dict[str, Any]) -> Values | None:
        soil = burial_of(known)
        return _undescribed(name, known) if soil is None else getattr(soil, name)

    return _spring(name, "mm", default)


def _shown(name: str, display: Display) -> Display:
    return replace(display, words=name.replace("_moving", " in moving ground").replace("_", " "))


def _spring(name: str, unit: str, default: Callable[[dict[str, Any]], Any], **more: Any) -> Any:
    def plain_default(known: dict[str, Any]) -> Values | None:
        found = default(known)
        return None if found is None else plain(found)

    description, plausible = _MEANINGS[name]
    otherwise = "table 4.2" if name in TABLE_4_2 else USUAL.get(name)
    return number(
        description,
        unit,
        default_factory=plain_default,
        gt=0,
        plausible=plausible,
        derived=f"{otherwise}, or from cover" if otherwise else "from cover",
        usual=USUAL.get(name),
        **more,
    )


def _undescribed(name: str, known: dict[str, Any]) -> Values | None:
    """The thesis's spring, for a soil that is not described."""
    if name in TABLE_4_2:  # a missing diameter is reported by its own field
        return np.asarray(np.interp(known.get("diameter", 0.0), TABLE_DIAMETERS, TABLE_4_2[name]))
    return USUAL.get(name)


def _loaded_width(name: str, diameter: Values) -> Values:
    """Friction acts on the pipe's circumference, and bearing on its diameter."""
    return np.pi * diameter if name.startswith("axial") else diameter


def _resistance(name: str, soil: Burial) -> Values:
    force: Values = getattr(soil, f"{name.partition('_')[0]}_resistance")
    return force


class BuriedPipe(SoilReport):
    """What the models share that declare springs with the functions above."""

    @model_validator(mode="after")
    def _has_each_strength_once(self) -> Self:
        for name, per_length in self._strength_names():
            if (given := getattr(self, per_length)) is None:
                continue
            force = self._as_force(name)
            if force is not None and abs(given - force) > _SAME * given:
                raise ValueError(
                    f"{name} means {with_unit(force, 'N/mm')}, but {per_length} is "
                    f"{with_unit(given, 'N/mm')}; give only one of them"
                )
        return self

    @property
    def uplift(self) -> tuple[float, float] | None:
        """The cover's resistance to a rising pipe in N/mm, and its yield displacement, if known."""
        if (soil := self.burial) is None:
            return None
        return float(soil.uplift_resistance), float(soil.uplift_yield_displacement)

    def is_given(self, name: str) -> bool:
        """Whether the spring `name` was given, as a stress or per length."""
        return not self.model_fields_set.isdisjoint((name, resistance_name(name)))

    def uses_default(self, name: str) -> bool:
        """Whether the case has the spring `name`, needs it, and did not give it."""
        return name in self.specs() and not self.is_given(name)

    @classmethod
    def defaults_without(cls, name: str) -> set[str]:
        """A soil that is not described has the thesis's strengths."""
        strengths = {strength for strength, _ in cls._strength_names() if name in SOIL_REPORT}
        return super().defaults_without(name) | strengths

    def defaults_among(self, names: set[str]) -> set[str]:
        """The springs of a soil that is described are no defaults."""
        return super().defaults_among(names - _MEANINGS.keys() if self.burial else names)

    def resolved(self) -> dict[str, Value]:
        """Add the forces per length that a soil's description gives, as a checker reads them."""
        values = super().resolved()
        if self.burial is not None:
            for name, per_length in self._strength_names():
                if (force := self._as_force(name)) is not None:
                    values[per_length] = force
        return values

    def warnings(self) -> list[str]:
        """Add the ranges of the two sources of defaults."""
        doubts = super().warnings()
        if self.burial is not None:
            axial = any(self.uses_default(x) for x in USUAL if "strength" in x)
            return doubts + (self.adhesion_warnings() if axial else [])
        low, high = TABLE_DIAMETERS[0], TABLE_DIAMETERS[-1]
        if not low <= self.diameter <= high and (names := [*filter(self.uses_default, TABLE_4_2)]):
            doubts.append(
                f"diameter {self.diameter:g} mm is outside the soil table ({low:g} to {high:g} mm, "
                f"Onuki table 4.2), so its nearest row is used; give {', '.join(names)}"
            )
        return doubts

    @classmethod
    @cache
    def _strength_names(cls) -> list[tuple[str, str]]:
        """The two inputs of each soil strength: as a stress, and as a force per length."""
        return [(name, spec.per_length) for name, spec in cls.specs().items() if spec.per_length]

    def _as_force(self, name: str) -> float | None:
        """The soil strength `name` as a force per length, if it has a value."""
        stress = getattr(self, name)
        return None if stress is None else stress * _loaded_width(name, self.diameter)
