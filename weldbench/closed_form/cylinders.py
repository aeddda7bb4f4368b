"""Classical solutions for tubes, against which the solid is verified."""

import numpy as np

from weldbench.core.arrays import Values


def limit_pressure(inner_radius: Values, outer_radius: Values, yield_strength: Values) -> Values:
    """Pressure in MPa at which a von Mises cylinder flows, in plane strain.

    >>> round(float(limit_pressure(100.0, 200.0, 240.0)), 2)
    192.09
    """
    return 2 * yield_strength / np.sqrt(3) * np.log(outer_radius / inner_radius)


def outer_radius_after(expansion: Values, inner_radius: Values, outer_radius: Values) -> Values:
    """The outer radius once the bore has grown by `expansion`, at constant volume.

    >>> float(outer_radius_after(1.0, 3.0, 18**0.5).round(9))
    5.0
    """
    return np.sqrt((inner_radius + expansion) ** 2 + outer_radius**2 - inner_radius**2)


def bend_flexibility(pipe_factor: float, poisson_ratio: float, terms: int = 12) -> float:
    """Flexibility of a long, thin, gentle bend over that of straight pipe (von Karman 1911).

    The section ovalises without stretching, by the sine series of least energy. One term gives his
    (10 + 12 h^2) / (1 + 12 h^2), and a small h tends to Clark and Reissner's 1.65 / h:

    >>> round(bend_flexibility(0.5, 0.0, terms=1), 6), round(0.05 * bend_flexibility(0.05, 0.3), 2)
    (3.25, 1.65)
    """
    angle = np.linspace(0, 2 * np.pi, 8 * terms + 8, endpoint=False)[:, None]
    waves = 2 * np.arange(1, terms + 1)
    along, outwards = np.sin(waves * angle), -waves * np.cos(waves * angle)
    stretching = along * np.cos(angle) + outwards * np.sin(angle)
    bending = outwards * (waves**2 - 1) * pipe_factor / np.sqrt(12 * (1 - poisson_ratio**2))
    straight = np.r_[np.sin(angle[:, 0]), np.zeros(len(angle))]
    (least,) = np.linalg.lstsq(np.vstack([stretching, bending]), straight)[1]
    return float(straight @ straight / least)
