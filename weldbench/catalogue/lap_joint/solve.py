"""The FE's life: the published growth law, which fe.py may not import, on the FE's J."""

import numpy as np

from weldbench.catalogue.lap_joint.fe import Fineness, Path, solve_path
from weldbench.catalogue.lap_joint.inputs import LapJointLife
from weldbench.closed_form import lap_joint
from weldbench.modelling.outcome import Outcome

_GAUSS_POINTS = 200


def life(joint: LapJointLife, level: int, halvings: int = 0) -> Outcome:
    """Grow the crack by eq. 3.1.1, on J that the FE has solved along the whole path."""
    path = solve_path(joint, joint.curve_settlements, Fineness.at(level, halvings))
    lives = _lives(joint, path)
    values = {
        "life": lives[-1],
        "ring_spread": path.ring_spread,
        "curve_settlement": joint.curve_settlements.tolist(),
        "curve_life": lives,
        "path_depth": joint.path_depths.tolist(),
        "path_j_integral": path.j_integral(joint.path_depths)[:, -1].tolist(),
    }
    return Outcome(values, views=path.views)


def _lives(joint: LapJointLife, path: Path) -> list[float]:
    """At each of the path's settlements."""
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half = (joint.final_depth - joint.crack_depth) / 2
    j = path.j_integral(joint.crack_depth + half * (points + 1))
    rates = lap_joint.growth_rate(j, joint.growth_coefficient, joint.growth_exponent)
    lives: list[float] = (half * weights @ (1 / np.asarray(rates))).tolist()
    return lives
