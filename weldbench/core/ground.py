"""Soil springs on a buried pipe, as the FE takes them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Ground:
    """Elastic-perfectly-plastic springs: strengths in N per mm of pipe, displacements in mm."""

    axial_strength: float
    lateral_strength: float
    axial_yield_displacement: float
    lateral_yield_displacement: float
    other_way: tuple[float, float] | None = None
    """The lateral strength and yield displacement for a pipe that moves to -y, if they differ."""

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

    def mirrored(self) -> Self:
        """The springs as a pipe that moves to -y meets them."""
        if self.other_way is None:
            return self
        return replace(
            self,
            lateral_strength=self.other_way[0],
            lateral_yield_displacement=self.other_way[1],
            other_way=(self.lateral_strength, self.lateral_yield_displacement),
        )
