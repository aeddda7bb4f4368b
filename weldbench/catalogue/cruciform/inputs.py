"""The inputs of the `cruciform` model."""

from typing import Literal, Self, cast

import numpy as np
from pydantic import model_validator

from weldbench.core.symbols import named
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import choice, number
from weldbench.modelling.quantity import Display
from weldbench.sections.inputs import METHOD_CRACK, RatedJoint

FAR_OFF = {"tension": 3.0, "bending": 2.0}
"""In thicknesses: see `Cruciform.has_plain_plate`."""
_CLEAR = 1.5


class Cruciform(RatedJoint):
    """A load-carrying cruciform joint with fillet welds and one small crack."""

    thickness: float = number("of the loaded plate", "mm", default=9.0, gt=0, plausible=(1, 200))
    cross_thickness: float = number(
        "of the cross plate", "mm", default=9.0, gt=0, plausible=(1, 200)
    )
    leg_along: float = number(
        "weld leg along the load",
        "mm",
        default=9.0,
        gt=0,
        plausible=(1, 100),
        display=Display("leg along the load"),
    )
    leg_across: float = number(
        "weld leg across the load",
        "mm",
        default=9.0,
        gt=0,
        plausible=(1, 100),
        display=Display("leg across the load"),
    )
    root_half_length: float = number(
        "half the unfused length, before the crack; 0 is full penetration", "mm", default=4.5, ge=0
    )
    length: float = number("of the specimen (FE only)", "mm", default=99.0, gt=0)
    height: float = number("of the cross plate (FE only)", "mm", default=54.0, gt=0)
    crack_site: Literal["plain", "toe", "root"] = choice("plain, toe or root")
    crack_length: float = number(
        "length of the crack", "mm", default=METHOD_CRACK, gt=0, plausible=(0.005, 50)
    )
    load: Literal["tension", "bending"] = choice("tension or bending", "tension")
    nominal_stress: float = number("in the loaded plate, at its surface", "MPa", default=1.0, gt=0)

    @model_validator(mode="after")
    def _leaves_a_ligament(self) -> Self:
        for name in ("crack_length", "reference_crack_length"):
            length, reach = getattr(self, name), self.thickness / 2 + self.leg_across
            if length >= self.thickness / 2:
                raise ValueError(
                    f"{name} {with_unit(length, 'mm')} must be less than half the thickness "
                    f"({with_unit(self.thickness / 2, 'mm')})"
                )
            if self.crack_site == "root" and (tip := self.root_half_length + length) >= reach:
                raise ValueError(
                    f"root_half_length plus {name}, {with_unit(tip, 'mm')}, must be less than "
                    f"leg_across plus half the thickness ({with_unit(reach, 'mm')})"
                )
        return self

    @model_validator(mode="after")
    def _has_its_reference(self) -> Self:
        self.require_reference_strength()
        return self

    @property
    def plain_clearance(self) -> float:
        """From the plain site to the toe, and to the end, in thicknesses."""
        return (self.length / 2 - self.toe) / 2 / self.thickness

    @property
    def has_plain_plate(self) -> bool:
        """Whether the plain site is solved in the plate alone.

        Either the weld and the end change its K by under 0.002 %, or no site is clear of them.
        """
        return not _CLEAR <= self.plain_clearance < FAR_OFF[self.load]

    def with_crack(self, length: float) -> Self:
        """The same joint with a crack of another length, in mm."""
        return self.model_copy(update={"crack_length": length})

    @property
    def rated_length(self) -> float:
        """Of the crack that sets the strength, in mm. No joint has less than the reference's."""
        if np.all(self.crack_length >= self.reference_crack_length):  # a report needs no more
            return self.crack_length
        length = np.maximum(self.crack_length, self.reference_crack_length)
        words = "The strength is for a crack no shorter than the reference's"
        return cast(float, named(length, "a_r", words, "mm"))

    @property
    def has_long_crack(self) -> bool:
        """Whether its crack is longer than the reference's."""
        return self.crack_length > self.reference_crack_length

    def warnings(self) -> list[str]:
        """Add that a short crack does not set the strength."""
        doubts = super().warnings()
        if self.crack_length < self.rated_length:
            doubts.append(
                f"fatigue_strength is for a crack of {with_unit(self.rated_length, 'mm')}, which "
                "the method takes every joint to have; only K and its ratios are for crack_length"
            )
        return doubts

    @property
    def toe(self) -> float:
        """Distance of the toe from the middle of the cross plate, in mm."""
        return self.cross_thickness / 2 + self.leg_along

    @property
    def root_tip(self) -> float:
        """Distance of a root crack's tip from the plate's mid-plane, in mm."""
        return self.root_half_length + self.crack_length
