"""How hard the material around a place is stressed, leaving out the peaks at notches and tips."""

from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.solid import Solid, SolidState

_HIGH_SHARE = 0.02


class StressLevel(NamedTuple):
    """Magnitudes of the larger principal stress in the plane, in MPa."""

    median: float
    """Half of the area has more."""
    high: float
    """A fiftieth of the area has more."""

    def nearest(self, stress: float) -> float:
        """The stress between those two that is nearest to `stress`."""
        return min(max(stress, self.median), self.high)


def stress_level(solid: Solid, state: SolidState, centre: Array, radius: float) -> StressLevel:
    """Of a plane body in small strain, within `radius` of `centre`."""
    x, y = solid.places.T
    near = (x - centre[0]) ** 2 + (y - centre[1]) ** 2 <= radius**2
    xx, xy, _, yy = state.history.piola[near, :4].T
    principal = np.abs(xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    areas = solid.kinematics.volumes.ravel()[near]
    median, high = np.quantile(
        principal, [0.5, 1 - _HIGH_SHARE], method="inverted_cdf", weights=areas
    )
    return StressLevel(float(median), float(high))
