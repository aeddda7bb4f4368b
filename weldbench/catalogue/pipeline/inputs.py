"""The inputs of a straight buried line: the `pipeline` model's, and those that others share."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from weldbench.catalogue.pipeline.ground_table import GROUND_INPUTS, GroundTable, read_ground
from weldbench.catalogue.shared import soil
from weldbench.catalogue.shared.pipe import LimitedPipe, OperatedPipe
from weldbench.catalogue.shared.soil import BuriedPipe
from weldbench.core.arrays import Array, Mask
from weldbench.core.ground import Ground
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import KeyReader, choice, number, numbers
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import METRES

_DECAY_LENGTHS = 12  # an elastic disturbance falls to 6e-6 over this many
_SOIL_PAIRS = (
    ("axial_soil_strength", "axial_soil_strength_moving"),
    ("lateral_soil_strength", "lateral_soil_strength_moving"),
)
VERTICAL_SPRINGS = (
    "uplift_soil_strength",
    "bearing_soil_strength",
    "uplift_yield_displacement",
    "bearing_yield_displacement",
)


class StraightLine(OperatedPipe, BuriedPipe):
    """A straight buried pipe in ground that moves horizontally."""

    ground_displacement: float = number(
        "largest displacement of the ground", "mm", ge=0, plausible=(20, 20000), display=METRES
    )
    flow_angle: float = number(
        "direction of flow: 0 along the pipe, 90 across; past 90 a step shortens the pipe",
        "deg",
        default=90.0,
        ge=0,
        le=180,
    )
    profile: Literal["block", "triangle", "cosine", "step"] = choice(
        "shape of the displacement: block, triangle, cosine or step", "block"
    )
    zone_width: float = number(
        "length of pipe in moving ground (not for step)",
        "mm",
        default=200000.0,
        gt=0,
        plausible=(2000, 5e6),
        display=METRES,
    )
    line_length: float | None = number(
        "length between the clamped ends",
        "mm",
        default=None,
        gt=0,
        plausible=(10000, 1e8),
        derived="ends out of reach",
        display=METRES,
        blank="refused",
    )
    axial_soil_resistance: float | None = soil.resistance("axial_soil_strength")
    axial_soil_resistance_moving: float | None = soil.resistance("axial_soil_strength_moving")
    lateral_soil_resistance: float | None = soil.resistance("lateral_soil_strength")
    lateral_soil_resistance_moving: float | None = soil.resistance("lateral_soil_strength_moving")
    axial_soil_strength: float = soil.strength("axial_soil_strength")
    axial_soil_strength_moving: float = soil.strength("axial_soil_strength_moving")
    lateral_soil_strength: float = soil.strength("lateral_soil_strength")
    lateral_soil_strength_moving: float = soil.strength("lateral_soil_strength_moving")
    axial_yield_displacement: float = soil.yield_displacement("axial_yield_displacement")
    lateral_yield_displacement: float = soil.yield_displacement("lateral_yield_displacement")
    displacement_load_factor: float = number(
        "factor on the displacement (axial formula only)", "", default=1.0, gt=0, plausible=(0.5, 3)
    )
    friction_load_factor: float = number(
        "factor on the friction (axial formula only)", "", default=1.0, gt=0, plausible=(0.5, 3)
    )

    @model_validator(mode="after")
    def _holds_the_zone(self) -> Self:
        if self.line_length is not None and self.line_length <= self.bounded_width:
            raise ValueError(
                f"line_length {with_unit(self.line_length, 'mm')} must be more than the "
                f"{self._zone_name} ({with_unit(self.bounded_width, 'mm')})"
            )
        return self

    def _static_only(self) -> list[tuple[str, str]]:
        """Each pair of strengths whose static one is given, and whose moving default differs."""
        return [
            (static, moving)
            for static, moving in _SOIL_PAIRS
            if self.is_given(static) and self.uses_default(moving)
            if self.is_changed(static) or self.is_changed(soil.resistance_name(static))
            if getattr(self, static) != getattr(self, moving)
        ]

    @property
    def _zone_name(self) -> str:
        return "zone_width"

    @property
    def static_ground(self) -> Ground:
        """The springs outside the zone."""
        return self._ground(self.axial_soil_strength, self.lateral_soil_strength)

    @property
    def moving_ground(self) -> Ground:
        """The springs inside the zone."""
        return self._ground(self.axial_soil_strength_moving, self.lateral_soil_strength_moving)

    @property
    def bounded_width(self) -> float:
        """Distance between the boundaries of the moving ground, in mm. A step has only one."""
        return 0.0 if self.profile == "step" else self.zone_width

    @property
    def length(self) -> float:
        """Between the clamped ends, in mm."""
        return self.unfelt_length if self.line_length is None else self.line_length

    @property
    def unfelt_length(self) -> float:
        """A length of line at which the ends feel nothing, in mm."""
        grounds = self.static_ground, self.moving_ground
        reach = self._reach([*grounds, *(x.mirrored() for x in grounds if x.other_way)])
        return self.bounded_width + 2000.0 * math.ceil(reach / 1000)

    def resolved(self) -> dict[str, Value]:
        """Add the length of line that was chosen."""
        return super().resolved() | {"line_length": self.length}

    def warnings(self) -> list[str]:
        """Add soil that is half given, and an angle that may be in radians."""
        doubts = super().warnings()
        doubts += (
            f"{static} is for the static ground alone, and {moving} keeps its default of "
            f"{with_unit(getattr(self, moving), 'MPa')}"
            for static, moving in self._static_only()
        )
        if 0 < self.flow_angle <= math.pi + 0.01:
            doubts.append(
                f"flow_angle is read as {self.flow_angle:g} degrees; write rad for radians"
            )
        return doubts

    def _ground(self, friction: float, bearing: float) -> Ground:
        yield_at = self.axial_yield_displacement, self.lateral_yield_displacement
        return Ground.around(self.diameter, (friction, bearing), yield_at)

    def _reach(self, grounds: list[Ground]) -> float:
        """How far friction takes to absorb the pipe's whole strength, and the rest to die away."""
        modulus, area, second_moment = self.youngs_modulus, self.area, self.second_moment
        stress = self.tensile_strength + modulus * abs(self.locked_in_strain)
        reaches: list[float] = []
        for ground in grounds:
            slip = stress * area / ground.axial_strength
            axial_decay = (modulus * area / ground.axial_stiffness) ** 0.5
            bending_decay = (4 * modulus * second_moment / ground.lateral_stiffness) ** 0.25
            reaches.append(slip + _DECAY_LENGTHS * max(axial_decay, bending_decay))
        return max(reaches)


class Pipeline(StraightLine, LimitedPipe):
    """A straight buried pipe under permanent ground displacement."""

    profile: Literal["block", "triangle", "cosine", "step", "table"] = choice(  # type: ignore[assignment]
        "shape of the displacement: block, triangle, cosine, step or table", "block"
    )
    plane: Literal["horizontal", "vertical"] = choice(
        "of the motion across the pipe: horizontal, or vertical and downward", "horizontal"
    )
    ground_position: list[float] | None = numbers(
        "places along the pipe, for profile table; or ground=FILE",
        "mm",
        default=None,
        display=replace(METRES, words="position"),
    )
    ground_along: list[float] | None = numbers(
        "displacement of the ground there, towards rising position",
        "mm",
        default=None,
        display=replace(METRES, words="ground displacement along the pipe"),
    )
    ground_across: list[float] | None = numbers(
        "and across the pipe; downward is positive",
        "mm",
        default=None,
        display=replace(METRES, words="ground displacement across the pipe"),
    )
    ground_positive: Literal["down", "up"] | None = choice(
        "which way a vertical ground_across counts: down, or up as in a survey of levels", None
    )
    uplift_soil_resistance: float | None = soil.resistance("uplift_soil_strength")
    bearing_soil_resistance: float | None = soil.resistance("bearing_soil_strength")
    uplift_soil_strength: float | None = soil.strength("uplift_soil_strength")
    bearing_soil_strength: float | None = soil.strength("bearing_soil_strength")
    uplift_yield_displacement: float | None = soil.yield_displacement("uplift_yield_displacement")
    bearing_yield_displacement: float | None = soil.yield_displacement("bearing_yield_displacement")

    @classmethod
    def key_readers(cls) -> dict[str, KeyReader]:
        """Add ground=FILE."""
        ground = KeyReader.of_table(partial(read_ground, cls.specs()))
        return super().key_readers() | {"ground": ground}

    @model_validator(mode="before")
    @classmethod
    def _fill_in_from_table(cls, values: dict[str, Any]) -> dict[str, Any]:
        lists = [values.get(name) for name in GROUND_INPUTS]
        if all(x is None for x in lists) and values.get("profile") != "table":
            return values
        if values.get("profile", "table") != "table":
            raise ValueError(
                f"a table of the ground does not go with profile {values['profile']}; leave "
                "profile out"
            )
        largest = GroundTable.checked(*lists).largest_displacement
        return {"profile": "table", "ground_displacement": largest} | values

    @model_validator(mode="after")
    def _has_its_springs(self) -> Self:
        missing = [name for name in VERTICAL_SPRINGS if getattr(self, name) is None]
        if self.plane == "vertical" and missing:
            raise ValueError(
                f"plane vertical has no default soil: give {', '.join(missing)}; or describe the "
                "soil with cover, unit_weight, and friction_angle or cohesion"
            )
        return self

    @model_validator(mode="after")
    def _says_which_ground(self) -> Self:
        """A static strength may be meant for all the ground, unless it flows as the thesis's."""
        if self.is_transverse and self.profile != "step" and self.cover is None:
            return self
        for static, moving in self._static_only():
            raise ValueError(
                f"{static} is for the static ground alone; give {moving} too, with the same "
                "value if the moving ground is alike"
            )
        return self

    @model_validator(mode="after")
    def _has_one_reading_of_its_table(self) -> Self:
        if (table := self.table) is None:
            return self
        table.require_millimetres(self.diameter)
        if not math.isclose(self.ground_displacement, table.largest_displacement, rel_tol=1e-4):
            raise ValueError(
                "ground_displacement does not scale a table of the ground; leave it out, and "
                "scale the table"
            )
        across = table.motion[:, 1]
        if not (self.is_horizontal or self.ground_positive) and -across.min() > across.max():
            raise ValueError(
                "ground_across is mostly negative; give ground_positive=up if that is settlement, "
                "or ground_positive=down if it is heave"
            )
        return self

    @property
    def table(self) -> GroundTable | None:
        """The ground's displacement, if the profile is a table."""
        if self.ground_position is None:
            return None
        table = GroundTable.checked(self.ground_position, self.ground_along, self.ground_across)
        is_upward = self.ground_positive == "up" and not self.is_horizontal
        return table._replace(motion=table.motion * [1, -1]) if is_upward else table

    @property
    def _zone_name(self) -> str:
        return "span of ground_position" if self.ground_position else "zone_width"

    @property
    def zone(self) -> tuple[float, float]:
        """The positions of the first boundary of the moving ground and the last, in mm."""
        if self.ground_position:
            return self.ground_position[0], self.ground_position[-1]
        return 0.0, super().bounded_width

    @property
    def bounded_width(self) -> float:
        """The distance between those."""
        return self.zone[1] - self.zone[0]

    @property
    def moving_ground(self) -> Ground:
        """The springs inside the zone. A table has no boundary, so it has one soil."""
        return self.static_ground if self.profile == "table" else super().moving_ground

    @property
    def uplift(self) -> tuple[float, float] | None:
        """The cover's springs, whether they were given or described."""
        if self.uplift_soil_strength is None or self.uplift_yield_displacement is None:
            return None
        return self.uplift_soil_strength * self.diameter, self.uplift_yield_displacement

    @property
    def largest_displacement(self) -> float:
        """Of the ground, in mm."""
        table = self.table
        return table.largest_displacement if table else self.ground_displacement

    @property
    def is_axial(self) -> bool:
        """Whether the ground only stretches or shortens the line."""
        if self.profile == "table":
            return len(set(self.ground_across or [0.0])) == 1
        return self.flow_angle in (0, 180)

    @property
    def is_transverse(self) -> bool:
        """Whether the ground only moves across the line."""
        if self.profile == "table":
            return len(set(self.ground_along or [0.0])) == 1
        return self.flow_angle == 90

    @property
    def is_horizontal(self) -> bool:
        """Whether the ground moves in the horizontal plane."""
        return self.plane == "horizontal"

    @property
    def is_shortened(self) -> bool:
        """Whether it is a step that pushes the two halves of the line together."""
        return self.profile == "step" and self.flow_angle > 90

    @property
    def is_strike_slip(self) -> bool:
        """Whether it is a horizontal step that both stretches the line and bends it."""
        return self.profile == "step" and self.is_horizontal and 0 < self.flow_angle < 90

    @property
    def flow_direction(self) -> Array:
        """The unit vector of the flow, exact along the pipe and across it."""
        angle = self.flow_angle
        return np.sin(np.radians([90 - angle, min(angle, 180 - angle)]))

    def is_in_zone(self, x: Array) -> Mask:
        """Whether each position lies in the moving ground."""
        start, end = self.zone
        return (x > start) & ((x < end) | (self.profile == "step"))

    def ground_motion(self, x: Array) -> Array:
        """The ground's full displacement at each position, along the pipe and across it, in mm."""
        if table := self.table:
            return table.at(x)
        share = x / self.zone_width
        if self.profile == "triangle":
            shape = 1 - abs(2 * share - 1)
        elif self.profile == "cosine":
            shape = np.sin(np.pi * share) ** 2
        else:
            shape = np.ones_like(x)
        return self.ground_displacement * np.outer(shape * self.is_in_zone(x), self.flow_direction)

    def uses_default(self, name: str) -> bool:
        """Only horizontal bending needs the lateral springs, and a table has no moving ground."""
        if name.startswith("lateral") and (self.plane == "vertical" or self.is_axial):
            return False
        if name.endswith("_moving") and self.profile == "table":
            return False
        return super().uses_default(name)

    def warnings(self) -> list[str]:
        """Add a table that is steeper than any ground."""
        table = self.table
        return super().warnings() + (table.warnings() if table else [])

    def _ground(self, friction: float, bearing: float) -> Ground:
        """In the vertical plane, y points down."""
        ground = super()._ground(friction, bearing)
        if self.plane == "horizontal":
            return ground
        uplift, bearing, rise, sinking = (getattr(self, name) for name in VERTICAL_SPRINGS)
        return replace(
            ground,
            lateral_strength=bearing * self.diameter,
            lateral_yield_displacement=sinking,
            other_way=(uplift * self.diameter, rise),
        )
