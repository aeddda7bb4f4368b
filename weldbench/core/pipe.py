"""The inputs that describe a pipe."""

from typing import Self, cast

from pydantic import model_validator

from weldbench.core import section
from weldbench.core.inputs import Inputs, number
from weldbench.core.wording import with_unit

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
        return cast(float, section.area(self.diameter, self.thickness))

    @property
    def second_moment(self) -> float:
        """Second moment of area, in mm4."""
        return cast(float, section.second_moment(self.diameter, self.thickness))
