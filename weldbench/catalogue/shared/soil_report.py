"""The inputs that describe a soil as a geotechnical report does."""

from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.shared.pipe import Pipe
from weldbench.core.ala_springs import FRICTION_ANGLES, KSF, STRONGEST_CLAY, Burial
from weldbench.core.arrays import Values, plain
from weldbench.core.wording import with_unit
from weldbench.modelling.display import (
    KILOPASCALS,
    METRES,
)
from weldbench.modelling.inputs import number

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
