"""The inputs of the `pipe-bend` model."""

import math
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.elbow.inputs import BentPipe
from weldbench.catalogue.shared import soil
from weldbench.catalogue.shared.pipe import LimitedPipe
from weldbench.catalogue.shared.soil import BuriedPipe
from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.core.ground import Ground
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import choice, number
from weldbench.modelling.quantity import METRES

_NOTABLE = 0.05  # of the ground's displacement


class PipeBend(LimitedPipe, BuriedPipe, BentPipe):
    """A bend between two straight legs, in moving ground."""

    half_angle: float = number(
        "half the angle between the legs", "deg", gt=0, lt=90, plausible=(10, 90)
    )
    flow_direction: float = number(
        "from the line of symmetry: 0 closes the bend, 180 opens it", "deg", ge=-360, le=360
    )
    ground_displacement: float = number(
        "displacement of the ground, at the corner",
        "mm",
        ge=0,
        plausible=(20, 20000),
        display=METRES,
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
        display=METRES,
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
        display=METRES,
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
        return float(self.bend_radius / np.tan(np.radians(self.half_angle)))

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
