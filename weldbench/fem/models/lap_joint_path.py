"""J along the whole path of a lap joint's crack, at each of several settlements."""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from weldbench.core.analysis import SPLITS_2D
from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError
from weldbench.core.lap_joint import LapJointLife
from weldbench.fem.models.lap_joint import Specimen, settling, with_crack

_SPACING = 0.9  # of the solved depths at level 0, in the logarithm of depth over ligament


class Path(NamedTuple):
    """The solves, from the first depth to the final one."""

    throat: float
    depths: Array
    solved: Array
    """J at each (depth, settlement)."""
    ring_spread: float
    """The largest at the full settlement."""

    def j_integral(self, depths: Array) -> Array:
        """At each (depth, settlement). Short of the first solve, J falls as a power, to 0."""
        if len(self.depths) == 1:
            return np.repeat(self.solved, len(depths), axis=0)
        curve = CubicSpline(_log_odds(self.depths, self.throat), np.log(self.solved))
        inside = np.clip(depths, self.depths[0], self.depths[-1])
        power = np.log(self.solved[1] / self.solved[0]) / np.log(self.depths[1] / self.depths[0])
        fall = np.minimum(depths / self.depths[0], 1.0)[:, None] ** np.maximum(power, 0.0)
        return np.asarray(fall * np.exp(curve(_log_odds(inside, self.throat))))


def solve(joint: LapJointLife, level: int) -> Path:
    """Bend the joint once for each depth. Every level has more depths."""
    start, end = _log_odds(np.array([joint.first_solved_depth, joint.final_depth]), joint.throat)
    spans = math.ceil((end - start) / _SPACING * math.sqrt(SPLITS_2D[level]) - 1e-9)
    depths = joint.throat / (1 + np.exp(-np.linspace(start, end, spans + 1 + (spans == 1))))
    travels = settling(joint, joint.settlement, level)(joint.curve_settlements)[:, 0]
    solved, spreads = zip(
        *(_along(with_crack(joint, c, level), travels) for c in depths), strict=True
    )
    return Path(joint.throat, depths, np.array(solved), max(spreads))


def _along(cracked: Specimen, travels: Array) -> tuple[Array, float]:
    """J at each travel, from the steps of one solve, and its spread over the rings at the last."""
    ring, stops = cracked.rings()[0], (travels / travels[-1]).tolist()
    states = [state for state in cracked.bend(travels[-1], stops) if state.load in stops]
    j = np.array([ring.j_integral(state) for state in states])
    if not j.min() > 0:
        raise SolveError("J is not positive along the whole path")
    return j, cracked.j_integral(states[-1])[1]


def _log_odds(depth: Array, throat: float) -> Array:
    """J is nearly a power of the depth at one end, and of the ligament at the other."""
    return np.log(depth / (throat - depth))
