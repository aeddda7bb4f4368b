"""The inputs of the `toughness` model."""

from typing import Literal, Self

from pydantic import model_validator

from weldbench.catalogue.shared.steel import MeasuredSteel
from weldbench.core.arrays import Values
from weldbench.core.curves import ramberg_osgood_constants
from weldbench.core.published import SCATTER_BAND
from weldbench.core.symbols import named
from weldbench.modelling.inputs import choice, number, numbers
from weldbench.modelling.quantity import PERCENT

_NECKING = "True stress at necking"


class Toughness(MeasuredSteel):
    """A steel that has been strained back and forth."""

    charpy_energy: float = number("at 0 degC, before straining", "J", gt=0, plausible=(5, 500))
    plastic_strain_history: list[float] = numbers(
        "turning points from 0, as 0,0.004,-0.004", "", display=PERCENT
    )
    exponent: float = number(
        "of eq. 3.6.1; the monotonic tests span {} to {}".format(*SCATTER_BAND),
        "",
        default=SCATTER_BAND[0],
        gt=0,
        blank="allowed",
    )
    kinematic_fraction: float = number(
        "share of the hardening that is kinematic (FE only)",
        "",
        default=0.5,
        ge=0,
        le=1,
        blank="allowed",
    )
    ageing: Literal["none", "aged"] = choice(
        "none, or aged if the strained steel has since been in service or heated", "none"
    )
    lowest_temperature: float | None = number(
        "in service; it asks for required_charpy_energy", "degC", default=None, plausible=(-60, 40)
    )
    plastic_heating: Literal["ignored", "allowed"] = choice(
        "ignored, or allowed: the heat of plastic work lowers required_charpy_energy", "ignored"
    )
    thickness: float = number("of the plate, for required_charpy_energy", "mm", default=25.0, gt=0)
    crack_size: float = number(
        "equivalent size of its surface crack, likewise", "mm", default=1.0, gt=0
    )

    @model_validator(mode="after")
    def _is_a_strain(self) -> Self:
        if self.largest_strain >= 1:
            raise ValueError("plastic_strain_history must be in fractions; write % for per cent")
        return self

    @property
    def is_heated(self) -> bool:
        """Whether the heat of plastic work is allowed for."""
        return self.plastic_heating == "allowed"

    @property
    def largest_strain(self) -> float:
        """The largest plastic strain of the history, of either sign."""
        return max(map(abs, self.plastic_strain_history))

    @property
    def true_tensile_strength(self) -> Values:
        """True stress at necking, in MPa (eq. 3.5.2)."""
        if self.measured_curve:
            strength = self.measured_curve.true_tensile_strength
            return self.of_curve(strength, "sigma_B", _NECKING.lower())
        exponent, _ = ramberg_osgood_constants(self.yield_strength, self.tensile_strength)
        return named(self.flow_stress(exponent), "sigma_B", _NECKING, "MPa", "eq. 3.5.2")
