"""Soil springs from a soil's description, by appendix B of ALA 2001.

The source is the American Lifelines Alliance's Guidelines for the Design of Buried Steel Pipe. Its
equations are second-hand here, from public implementations that agree. Forces are in N per mm of
pipe, which is kN/m, and displacements are in mm.
"""

from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Mask, Values

KSF = 0.04788026
"""A kip per square foot, in MPa. The fit of the adhesion factor takes the cohesion in this unit."""
STRONGEST_CLAY = 2.16 * KSF
"""Past this cohesion in MPa, the fitted adhesion would fall as the clay gets stronger."""
FRICTION_ANGLES = (20.0, 25.0, 30.0, 35.0, 40.0, 45.0)
# For each of those angles, the coefficients of Nqh as a quartic in H/D, from the constant up.
# They are fits to `_hansen`. The last terms at 40 and 45 degrees are published as negative, but
# only positive ones follow that curve: see the manual's page on soil.
_QUARTICS = (
    (2.399, 0.439, -0.03, 1.059e-3, -1.754e-5),
    (3.332, 0.839, -0.090, 5.606e-3, -1.319e-4),
    (4.565, 1.234, -0.089, 4.275e-3, -9.159e-5),
    (6.816, 2.019, -0.146, 7.651e-3, -1.683e-4),
    (10.959, 1.783, 0.045, -5.425e-3, 1.153e-4),
    (17.658, 3.309, 0.048, -6.443e-3, 1.299e-4),
)
_DEEPEST_FITTED = 16.0  # H/D, past which the quartics start to fold over
# The guideline gives yield displacements by the soil's name. These bounds of the names are ours.
_DENSE_SAND = 35.0  # degrees of friction
_STIFF_CLAY = 0.05  # MPa of cohesion


class Burial(NamedTuple):
    """A pipe in its soil. Any field may be an array.

    >>> sand = Burial(508.0, 4725.0, 8e-6, 35.0, 0.0, 0.67, 18e-6)
    >>> round(float(sand.axial_resistance), 1), round(float(sand.lateral_resistance), 1)
    (19.7, 368.9)
    """

    diameter: Values
    cover: Values
    """From the surface to the crown, in mm."""
    unit_weight: Values
    """Effective, in N/mm3."""
    friction_angle: Values
    """In degrees."""
    cohesion: Values
    """In MPa."""
    coating_factor: Values
    """The friction angle between pipe and soil, over the soil's own."""
    total_unit_weight: Values
    """With its water, in N/mm3."""

    @property
    def depth(self) -> Values:
        """H, from the surface to the centre line."""
        return self.cover + self.diameter / 2

    @property
    def depth_ratio(self) -> Values:
        """H/D."""
        return self.depth / self.diameter

    @property
    def axial_resistance(self) -> Values:
        """πD (αc + Hγ (1 + K0)/2 tan fφ), with the pressure at rest K0 = 1 - sin φ."""
        held = np.minimum(self.cohesion, STRONGEST_CLAY)
        c, angle = held / KSF, np.radians(self.friction_angle)
        adhesion_factor = 0.608 - 0.123 * c - 0.274 / (c**2 + 1) + 0.695 / (c**3 + 1)
        friction = self._overburden * (1 - np.sin(angle) / 2) * np.tan(self.coating_factor * angle)
        return np.pi * self.diameter * (adhesion_factor * held + friction)

    @property
    def lateral_resistance(self) -> Values:
        """D (Nch c + Nqh γH)."""
        return self.diameter * (self._lateral_from_cohesion + self._lateral_from_friction)

    @property
    def uplift_resistance(self) -> Values:
        """D (Ncv c + Nqv γH)."""
        n_cv = np.minimum(2 * self.depth_ratio, 10.0)
        n_qv = np.minimum(self.friction_angle * self.depth_ratio / 44, self._n_q)
        return self.diameter * (n_cv * self.cohesion + n_qv * self._overburden)

    @property
    def bearing_resistance(self) -> Values:
        """D (Nc c + Nq γH + Nγ γD/2), whose last term has the total weight.

        Without friction, Nc is its limit of π + 2.
        """
        slope = np.tan(np.radians(self.friction_angle))
        n_c = np.where(slope > 1e-9, (self._n_q - 1) / np.maximum(slope, 1e-9), np.pi + 2)
        n_gamma = np.exp(0.18 * self.friction_angle - 2.5)
        own_weight = n_gamma * self.total_unit_weight * self.diameter / 2
        return self.diameter * (n_c * self.cohesion + self._n_q * self._overburden + own_weight)

    @property
    def axial_yield_displacement(self) -> Values:
        """3, 5, 8 or 10 mm."""
        return self._by_kind(dense_sand=3.0, loose_sand=5.0, stiff_clay=8.0, soft_clay=10.0)

    @property
    def lateral_yield_displacement(self) -> Values:
        """0.04 (H + D/2), within the lower of the guideline's caps of 0.10-0.15 D."""
        return np.minimum(0.04 * (self.depth + self.diameter / 2), 0.1 * self.diameter)

    @property
    def uplift_yield_displacement(self) -> Values:
        """A share of H, and at most the displacement at which bearing is full."""
        share = self._by_kind(dense_sand=0.01, loose_sand=0.02, stiff_clay=0.1, soft_clay=0.2)
        return np.minimum(share * self.depth, self.bearing_yield_displacement)

    @property
    def bearing_yield_displacement(self) -> Values:
        """0.1 D in sand, and 0.2 D in clay."""
        return np.where(self._is_clay, 0.2, 0.1) * self.diameter

    @property
    def _overburden(self) -> Values:
        return self.unit_weight * self.depth

    @property
    def _n_q(self) -> Values:
        return _bearing_factor(np.radians(self.friction_angle))

    @property
    def _lateral_from_cohesion(self) -> Values:
        x = self.depth_ratio
        n_ch = 6.752 + 0.065 * x - 11.063 / (x + 1) ** 2 + 7.119 / (x + 1) ** 3
        return np.minimum(n_ch, 9.0) * self.cohesion

    @property
    def _lateral_from_friction(self) -> Values:
        """Nqh is linear between its rows. Outside them it changes as the curve that they fit."""
        angle = np.maximum(self.friction_angle, FRICTION_ANGLES[0])
        depth_ratio = np.minimum(self.depth_ratio, _DEEPEST_FITTED)
        n_qh: Values = 0.0
        for is_this_row, quartic in zip(np.eye(len(_QUARTICS)), _QUARTICS, strict=True):
            weight = np.interp(angle, FRICTION_ANGLES, is_this_row)
            n_qh += weight * np.polyval(quartic[::-1], depth_ratio)
        beyond = _hansen(self.friction_angle, self.depth_ratio) / _hansen(angle, depth_ratio)
        return n_qh * beyond * self._overburden

    @property
    def _is_clay(self) -> bool | Mask:
        """Whether cohesion gives most of the lateral resistance."""
        return self._lateral_from_cohesion > self._lateral_from_friction

    def _by_kind(
        self, dense_sand: float, loose_sand: float, stiff_clay: float, soft_clay: float
    ) -> Values:
        sand = np.where(self.friction_angle >= _DENSE_SAND, dense_sand, loose_sand)
        clay = np.where(self.cohesion >= _STIFF_CLAY, stiff_clay, soft_clay)
        return np.where(self._is_clay, clay, sand)


def _bearing_factor(angle: Values) -> Values:
    """Nq, at a friction angle in radians."""
    return np.exp(np.pi * np.tan(angle)) * np.tan(np.pi / 4 + angle / 2) ** 2


def _hansen(friction_angle: Values, depth_ratio: Values) -> Values:
    """Brinch Hansen's (1961) factor Kq on the overburden, second-hand as the guideline is.

    >>> round(float(_hansen(30.0, 0.0)), 2), round(float(_hansen(30.0, 1e9)), 1)
    (4.75, 17.7)
    """
    angle = np.radians(np.maximum(friction_angle, 1e-6))
    slope, at_rest, wedge = np.tan(angle), 1 - np.sin(angle), np.pi / 4 + angle / 2
    passive = np.exp((np.pi / 2 + angle) * slope) * np.tan(wedge)
    active = np.exp((angle - np.pi / 2) * slope) / np.tan(wedge)
    shallow = np.cos(angle) * (passive - active)
    deep = (_bearing_factor(angle) - 1) * (1.58 + 4.09 * slope**4) * at_rest
    share = depth_ratio * shallow / (deep - shallow) * at_rest * np.sin(angle) / np.sin(wedge)
    return np.where(friction_angle > 0, (shallow + deep * share) / (1 + share), 0.0)
