"""Places in a plane, in mm."""

from collections.abc import Sequence
from typing import TypeAlias

from pydantic import BaseModel, ConfigDict, Field

from weldbench.core.arrays import Array

Point: TypeAlias = tuple[float, float]
Line: TypeAlias = Sequence[Point]
Corner: TypeAlias = Sequence[float]
"""x and y, and perhaps the radius that rounds it."""


def spell(point: Corner | Array | complex) -> str:
    """A point, for a message."""
    x, y = (point.real, point.imag) if isinstance(point, complex) else point[:2]
    return f"({round(x, 9) + 0:.6g}, {round(y, 9) + 0:.6g})"


class Part(BaseModel):
    """A part of a section, as the user gives it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Circle(Part):
    """A round hole."""

    centre: Point
    radius: float = Field(gt=0)
