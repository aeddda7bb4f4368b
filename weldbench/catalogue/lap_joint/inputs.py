"""The inputs of the models of a lap fillet weld in a tank bottom."""

import math
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.shared.steel import MeasuredSteel
from weldbench.core.arrays import Array, Values
from weldbench.core.curves import asme_flow_stress
from weldbench.core.published import GROWTH_COEFFICIENT, GROWTH_EXPONENT
from weldbench.core.symbols import named
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import choice, number

OVERHANG = 25.0
"""Of the FE's plates beyond each support, in mm."""


class CrackedLap(MeasuredSteel):
    """A lap fillet weld with a root crack, in four-point bending."""

    yield_strength: float = number(
        "yield strength", "MPa", default=245.0, gt=0, plausible=(150, 1200)
    )
    tensile_strength: float = number(
        "tensile strength", "MPa", default=415.0, gt=0, plausible=(150, 1500)
    )
    youngs_modulus: float = number(
        "Young's modulus",
        "MPa",
        default=200000.0,
        gt=0,
        plausible=(150000, 230000),
        blank="allowed",
    )
    thickness: float = number("of each plate", "mm", default=6.0, gt=0, plausible=(2, 40))
    gap: float = number("between the plates", "mm", default=1.0, gt=0, plausible=(0.05, 20))
    throat_ratio: float = number("throat over that of a full fillet", "", default=1.0, gt=0, le=1)
    crack_depth: float = number("from the root, along the throat", "mm", ge=0)
    overlap: float = number("of the plates", "mm", default=30.0, gt=0, plausible=(5, 500))
    inner_span: float = number("between the loads", "mm", default=200.0, gt=0, plausible=(20, 5000))
    outer_span: float = number(
        "between the supports", "mm", default=300.0, gt=0, plausible=(30, 5000)
    )
    kinematics: Literal["small", "finite"] = choice("small or finite strain (FE only)", "small")

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if self.crack_depth >= self.throat:
            raise ValueError(
                f"crack_depth {with_unit(self.crack_depth, 'mm')} must be less than the throat "
                f"({with_unit(self.throat, 'mm')})"
            )
        if self.inner_span >= self.outer_span:
            raise ValueError("inner_span must be less than outer_span")
        return self

    def flow_stress(self, plastic_strain: Values) -> Values:
        """True stress at a true plastic strain, on the user's curve or else ASME's."""
        if self.measured_curve:
            return super().flow_stress(plastic_strain)
        return asme_flow_stress(plastic_strain, self.yield_strength, self.tensile_strength)

    @property
    def toe(self) -> float:
        """Distance of the toe on the lower plate from the root, in mm."""
        return self.gap + self.throat_ratio * self.thickness

    @property
    def throat(self) -> float:
        """In mm."""
        return self.throat_ratio * self.thickness / math.sqrt(2)


def _settlement(**field: Any) -> Any:
    return number(
        "deflection at the root of the uncracked joint", "mm", plausible=(0.1, 200), **field
    )


class LapJoint(CrackedLap):
    """The joint, bent once."""

    settlement: float | None = _settlement(default=None, ge=0, replaces=("load_travel",))
    load_travel: float | None = number(
        "travel of the loads", "mm", default=None, ge=0, replaces=("settlement",)
    )

    @model_validator(mode="after")
    def _has_one_load(self) -> Self:
        if (self.settlement is None) == (self.load_travel is None):
            raise ValueError("give either settlement or load_travel")
        return self


class LapJointLife(CrackedLap):
    """The joint, bent from rest again and again while its crack grows."""

    settlement: float = _settlement(gt=0)
    final_depth_ratio: float = number(
        "depth at failure over the throat", "", default=0.8, gt=0, lt=1, blank="allowed"
    )
    growth_coefficient: float = number(
        "growth in mm a cycle at a J range of 1 N/mm",
        "",
        default=GROWTH_COEFFICIENT,
        gt=0,
        plausible=(1e-7, 1e-3),
        blank="allowed",
    )
    growth_exponent: float = number(
        "power of the J range", "", default=GROWTH_EXPONENT, gt=0, plausible=(1, 3), blank="allowed"
    )

    @model_validator(mode="after")
    def _has_room_to_grow(self) -> Self:
        if self.crack_depth > self.final_depth:
            raise ValueError(
                f"crack_depth {with_unit(self.crack_depth, 'mm')} must be at most the final depth "
                f"({with_unit(self.final_depth, 'mm')}, from final_depth_ratio)"
            )
        return self

    @property
    def final_depth(self) -> float:
        """In mm."""
        return named(self.final_depth_ratio * self.throat, "c_f", "Final depth", "mm")

    @property
    def first_solved_depth(self) -> float:
        """In mm. Nearer to the root, J follows a power of the depth."""
        return max(self.crack_depth, self.final_depth / 64)

    @property
    def curve_settlements(self) -> Array:
        """The settlements at which the life is reported. The last is the one given."""
        return self.settlement * (np.arange(2, 11) / 10)

    @property
    def path_depths(self) -> Array:
        """The depths at which J is reported."""
        return np.linspace(self.crack_depth, self.final_depth, 9)
