"""The inputs of the `elbow` and `pipe-bend` models."""

from typing import Literal, Self

from pydantic import model_validator

from weldbench.catalogue.shared.pipe import Pipe, PressurisedPipe
from weldbench.catalogue.shared.steel import TrilinearSteel
from weldbench.core.published import INDUCTION_WALL
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import choice, number
from weldbench.modelling.quantity import Display

EXTRADOS, INTRADOS = INDUCTION_WALL, 1.2
"""An induction bend's wall in the FE, over that of the pipe that it was made from."""
REFINEMENT_ELBOW = 4 / 3
"""From one level to the next. It is less than other solids', since level 0 is already costly."""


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
        "length of each straight tangent, in diameters (FE only)",
        "",
        default=4.0,
        ge=0.5,
        le=20,
        blank="allowed",
    )
    max_rotation: float = number(
        "of one end against the other, within which to seek the peak (FE only)",
        "deg",
        default=120.0,
        gt=0,
        le=180,
        display=Display("maximum rotation"),
        blank="allowed",
    )

    @model_validator(mode="after")
    def _holds_its_pressure(self) -> Self:
        self.require_no_burst(self.curve_strengths[1])
        return self
