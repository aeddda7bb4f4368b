"""The inputs of a pipe: its size, its pressure, its temperature and its strain limits."""

import math
from typing import Literal, Self, cast

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.shared.steel import BeamSteel, Steel
from weldbench.core import pipe_section
from weldbench.core.arrays import Values
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import Inputs, choice, number
from weldbench.modelling.quantity import PERCENT

_THINNEST = 1e-6  # any less is lost when the bore is taken from the outer diameter


class Pipe(Inputs):
    """A circular pipe of uniform wall."""

    diameter: float = number("outer diameter", "mm", gt=0, plausible=(20, 3000))
    thickness: float = number("wall thickness", "mm", gt=0, plausible=(1, 100))

    @model_validator(mode="after")
    def _has_a_bore(self) -> Self:
        if self.thickness >= self.diameter / 2:
            raise ValueError(
                f"thickness {with_unit(self.thickness, 'mm')} must be less than half the "
                f"diameter ({with_unit(self.diameter / 2, 'mm')})"
            )
        if self.thickness < _THINNEST * self.diameter:
            raise ValueError("thickness is under a millionth of the diameter; check their units")
        return self

    @property
    def area(self) -> float:
        """Area of the wall, in mm2."""
        return cast(float, pipe_section.area(self.diameter, self.thickness))

    @property
    def second_moment(self) -> float:
        """Second moment of area, in mm4."""
        return cast(float, pipe_section.second_moment(self.diameter, self.thickness))


class PressurisedPipe(Steel, Pipe):
    """A pipe with closed ends, under internal pressure."""

    pressure: float = number(
        "internal pressure",
        "MPa",
        default=0.0,
        ge=0,
        plausible=(0, 100),
        replaces=("pressure_factor",),
    )
    pressure_factor: float | None = number(
        "hoop stress over yield strength",
        "",
        default=None,
        ge=0,
        plausible=(0, 1.1),
        replaces=("pressure",),
    )

    @property
    def is_pressurised(self) -> bool:
        """Whether there is a pressure, in whichever way it was given."""
        return bool(self.pressure or self.pressure_factor)

    @property
    def hoop_stress(self) -> float:
        """pD/2t with the outer diameter, in MPa."""
        if self.pressure_factor is not None:
            return self.pressure_factor * self.yield_strength
        return float(pipe_section.hoop_stress(self.pressure, self.diameter, self.thickness))

    def require_no_burst(self, tensile_strength: float) -> None:
        """Refuse a pressure whose von Mises stress alone reaches `tensile_strength`."""
        if math.sqrt(0.75) * self.hoop_stress >= tensile_strength:
            raise ValueError(
                f"the hoop stress of {with_unit(self.hoop_stress, 'MPa')} would burst the pipe; "
                "check the unit of pressure, or lower it"
            )


class OperatedPipe(BeamSteel, PressurisedPipe):
    """A buried pipe, which the soil holds at its length while it is pressurised and heated."""

    temperature_change: float = number(
        "rise in temperature since tie-in", "K", default=0.0, plausible=(-100, 150)
    )
    thermal_expansion: float = number(
        "coefficient of thermal expansion",
        "1/K",
        default=1.2e-5,
        ge=0,
        plausible=(8e-6, 2e-5),
        blank="allowed",
    )
    limit_state: Literal["operable", "integrity"] = choice(
        "whose strain limits apply: operable, or integrity against a leak",
        "operable",
        blank="allowed",
    )
    compressive_strain_limit: float | None = number(
        "allowed compressive strain",
        "",
        default=None,
        gt=0,
        plausible=(0.001, 0.15),
        derived="from limit_state",
        display=PERCENT,
    )

    @model_validator(mode="after")
    def _holds_its_pressure(self) -> Self:
        self.require_no_burst(self.curve_strengths[1])
        return self

    @property
    def locked_in_strain(self) -> float:
        """The strain that the restraint causes, before the ground moves. Tension is positive.

        Times Young's modulus, it is the wall's axial stress less half the hoop stress.
        """
        from_pressure = (self.poisson_ratio - 0.5) * self.hoop_stress / self.youngs_modulus
        return from_pressure + self.restraint_strain

    @property
    def restraint_strain(self) -> float:
        """The steel's strain in the restrained line, from its length when free of stress.

        A strain limit counts from that length, and the beam's strains from the restrained line.
        Pressure adds nothing, since it stresses the line and leaves its length as it was.
        """
        return -self.thermal_expansion * self.temperature_change

    def steel_strain(self, kind: str, strain: Values) -> Values:
        """A "tensile" or "compressive" strain of the beam, with the restraint's."""
        sense = 1 if kind == "tensile" else -1
        return np.maximum(strain + sense * self.restraint_strain, 0.0)


class LimitedPipe(OperatedPipe):
    """Such a pipe, with a limit on its tensile strain too."""

    tensile_strain_limit: float | None = number(
        "allowed tensile strain",
        "",
        default=None,
        gt=0,
        plausible=(0.001, 0.15),
        derived="from limit_state",
        display=PERCENT,
    )
