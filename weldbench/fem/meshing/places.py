"""Places in a plane, in mm."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from weldbench.core.arrays import Array, Places

Point: TypeAlias = tuple[float, float]
Line: TypeAlias = Sequence[Point]
Corner: TypeAlias = Sequence[float]
"""x and y, and perhaps the radius that rounds it."""


def spell(point: Corner | Array | complex) -> str:
    """A point, for a message."""
    x, y = (point.real, point.imag) if isinstance(point, complex) else point[:2]
    return f"({round(x, 9) + 0:.6g}, {round(y, 9) + 0:.6g})"


def distances(places: Places, starts: Places, ends: Places) -> Array:
    """(place, line): from each place to each straight line between a start and its end."""
    offsets, spans = places[:, None] - starts, ends - starts
    shares = np.clip((offsets / np.where(spans == 0, 1, spans)).real, 0, 1)
    return np.asarray(np.abs(offsets - shares * spans))


class Part(BaseModel):
    """A part of a section, as the user gives it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Circle(Part):
    """A round hole."""

    centre: Point
    radius: float = Field(gt=0)
