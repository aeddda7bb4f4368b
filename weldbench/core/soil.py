"""Soil springs on a buried pipe, and their published defaults."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.inputs import Inputs, number

# Onuki 2025, table 4.2: lateral springs by outer diameter, in MPa and mm.
TABLE_DIAMETERS = (323.9, 406.4, 610.0, 762.0)
_TABLE = {
    "lateral_soil_strength": (0.420, 0.390, 0.340, 0.320),
    "lateral_soil_strength_moving": (0.204, 0.192, 0.168, 0.156),
    "lateral_yield_displacement": (27.0, 28.0, 29.0, 30.0),
}
_MEANINGS = {  # description, unit and plausible range
    "lateral_soil_strength": ("bearing stress, static ground", "MPa", (0.005, 5)),
    "lateral_soil_strength_moving": ("bearing stress, moving ground", "MPa", (0.002, 5)),
    "lateral_yield_displacement": ("displacement at which bearing is full", "mm", (1, 500)),
}


@dataclass(frozen=True)
class Ground:
    """Elastic-perfectly-plastic springs: strengths in N per mm of pipe, displacements in mm."""

    axial_strength: float
    lateral_strength: float
    axial_yield_displacement: float
    lateral_yield_displacement: float

    @classmethod
    def around(
        cls, diameter: float, stresses: tuple[float, float], yield_at: tuple[float, float]
    ) -> Self:
        """From (axial, lateral) strengths in MPa, on the pipe's surface and on its projection."""
        return cls(stresses[0] * np.pi * diameter, stresses[1] * diameter, *yield_at)

    @property
    def axial_stiffness(self) -> float:
        """In N/mm per mm of pipe."""
        return self.axial_strength / self.axial_yield_displacement

    @property
    def lateral_stiffness(self) -> float:
        """In N/mm per mm of pipe."""
        return self.lateral_strength / self.lateral_yield_displacement


def friction(description: str, default: float) -> Any:
    """Declare an axial soil strength."""
    return number(description, "MPa", default=default, gt=0, plausible=(0.0005, 0.3))


def axial_yield_displacement() -> Any:
    """Declare the slip at which friction is full."""
    return number("slip at which friction is full", "mm", default=2.5, gt=0, plausible=(0.2, 50))


def tabulated(name: str) -> Any:
    """Declare an input that defaults to table 4.2: linear between its rows, level beyond them."""

    def look_up(known: dict[str, Any]) -> Values:
        # A missing diameter is reported by its own field.
        found = np.interp(known.get("diameter", 0.0), TABLE_DIAMETERS, _TABLE[name])
        return found if np.ndim(found) else float(found)

    description, unit, plausible = _MEANINGS[name]
    return number(
        description, unit, default_factory=look_up, gt=0, plausible=plausible, derived="table 4.2"
    )


def extrapolation_warnings(case: Inputs, diameter: float) -> list[str]:
    """Warn when `case` takes soil defaults for a diameter that table 4.2 does not cover."""
    low, high = TABLE_DIAMETERS[0], TABLE_DIAMETERS[-1]
    defaults = [name for name in _TABLE if name in case.specs().keys() - case.model_fields_set]
    if low <= diameter <= high or not defaults:
        return []
    return [
        f"diameter {diameter:g} mm is outside the soil table ({low:g} to {high:g} mm, Onuki table "
        f"4.2), so its nearest row is used; give {', '.join(defaults)}"
    ]
