"""The inputs of the `elbow` and `pipe-bend` models."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from weldbench.core import soil
from weldbench.core.arrays import Array, plain
from weldbench.core.errors import require
from weldbench.core.inputs import choice, number
from weldbench.core.operation import LimitedPipe, PressurisedPipe
from weldbench.core.pipe import Pipe
from weldbench.core.soil import BuriedPipe, Ground
from weldbench.core.steel import TrilinearSteel
from weldbench.core.wording import with_unit

EXTRADOS, INTRADOS = 0.85, 1.2
"""An induction bend's wall in the FE, over that of the pipe that it was made from."""
_NOTABLE = 0.05  # of the ground's displacement


class BentPipe(Pipe):
    """A pipe bent to a circular arc."""

    bend_radius: float = number("radius of the bend's centre line", "mm", gt=0, plausible=(50, 1e5))
    process: Literal["induction", "mandrel"] = choice(
        "how it was bent: induction or mandrel", "induction"
    )

    @model_validator(mode="after")
    def _has_an_inside(self) -> Self:
        if self.bend_radius <= self.diameter / 2:
            raise ValueError(
                f"bend_radius {with_unit(self.bend_radius, 'mm')} must be more than half the "
                f"diameter ({with_unit(self.diameter / 2, 'mm')})"
            )
        return self


class Elbow(TrilinearSteel, PressurisedPipe, BentPipe):
    """A bend with closed ends, under a pressure and an in-plane moment."""

    bend_angle: float = number(
        "angle that the pipe turns through", "deg", default=90.0, gt=0, le=180
    )
    direction: Literal["closing", "opening"] = choice(
        "of the moment: closing or opening", "closing"
    )
    tangent_ratio: float = number(
        "length of each straight tangent, in diameters (FE only)", "", default=4.0, ge=0.5, le=20
    )
    max_rotation: float = number(
        "of one end against the other, within which to seek the peak (FE only)",
        "deg",
        default=120.0,
        gt=0,
        le=180,
    )

    @model_validator(mode="after")
    def _holds_its_pressure(self) -> Self:
        self.require_no_burst(self.curve_strengths[1])
        return self


class PipeBend(LimitedPipe, BuriedPipe, BentPipe):
    """A bend between two straight legs, in moving ground."""

    half_angle: float = number(
        "half the angle between the legs", "deg", gt=0, lt=90, plausible=(10, 90)
    )
    flow_direction: float = number(
        "from the line of symmetry: 0 closes the bend, 180 opens it", "deg", ge=-360, le=360
    )
    ground_displacement: float = number(
        "displacement of the ground, at the corner", "mm", ge=0, plausible=(20, 20000)
    )
    profile: Literal["block", "triangle"] = choice(
        "of the displacement: block for uniform, or triangle for a slope (FE only)", "block"
    )
    zone_width: float = number(
        "length of pipe in a triangle, half of it on each leg",
        "mm",
        default=200000.0,
        gt=0,
        plausible=(2000, 5e6),
    )
    bend_moment: float | None = number(
        "moment at which the bend turns",
        "N*mm",
        default=None,
        gt=0,
        plausible=(1e5, 1e12),
        derived="elbow formula",
    )
    anchor_distance: float = number(
        "from the corner to each anchor (FE only)",
        "mm",
        default=30000.0,
        gt=0,
        plausible=(2000, 2e6),
    )
    axial_soil_resistance_moving: float | None = soil.resistance("axial_soil_strength_moving")
    lateral_soil_resistance_moving: float | None = soil.resistance("lateral_soil_strength_moving")
    axial_soil_strength_moving: float = soil.strength("axial_soil_strength_moving")
    lateral_soil_strength_moving: float = soil.strength("lateral_soil_strength_moving")
    axial_yield_displacement: float = soil.yield_displacement("axial_yield_displacement")
    lateral_yield_displacement: float = soil.yield_displacement("lateral_yield_displacement")

    @model_validator(mode="after")
    def _has_legs(self) -> Self:
        if self.anchor_distance <= self.tangent_length + self.diameter:
            raise ValueError(
                f"anchor_distance {with_unit(self.anchor_distance, 'mm')} must be over a diameter "
                f"more than the bend's tangent length ({with_unit(self.tangent_length, 'mm')})"
            )
        return self

    @property
    def tangent_length(self) -> float:
        """From the corner of the two legs to where the bend starts, in mm."""
        length: float = plain(self.bend_radius / np.tan(np.radians(self.half_angle)))
        return length

    @property
    def opens(self) -> bool:
        """Whether the flow pulls the legs apart."""
        return 90 < self.flow_direction % 360 < 270

    @property
    def ground(self) -> Ground:
        """The springs along both legs."""
        return Ground.around(
            self.diameter,
            (self.axial_soil_strength_moving, self.lateral_soil_strength_moving),
            (self.axial_yield_displacement, self.lateral_yield_displacement),
        )

    def require_its_anchors(self) -> None:
        """Refuse the default anchors where they hide much of how pressure and heat move a bend."""
        strain = abs(self.locked_in_strain)
        slipping = self.youngs_modulus * strain * self.area / self.ground.axial_strength
        if "anchor_distance" in self.model_fields_set or slipping <= self.anchor_distance:
            return
        hidden = strain * (slipping - self.anchor_distance) ** 2 / (2 * slipping)
        require(
            hidden / math.cos(math.radians(self.half_angle)) <= _NOTABLE * self.ground_displacement,
            f"pressure and heat make {slipping / 1000:.0f} m of each leg slip against the bend, "
            "so the FE needs its anchor_distance; give it",
        )

    def ground_motion(self, distance: Array) -> Array:
        """The ground's full displacement (x, y) at each distance from the corner, in mm."""
        shape = np.ones_like(distance)
        if self.profile == "triangle":
            shape = np.maximum(1 - 2 * np.abs(distance) / self.zone_width, 0.0)
        angle = math.radians(self.flow_direction)
        return self.ground_displacement * np.outer(shape, [math.sin(angle), -math.cos(angle)])
