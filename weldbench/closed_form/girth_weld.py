"""Strength and strain capacity of a pressurised girth weld (Onuki 2025, chapter 3).

Stresses are nominal, in MPa. The range is that of `soft_joint`, with a hoop stress of up to 72 %
of the yield strength.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weldbench.closed_form.soft_joint import SLOPE, WIDE, Constraint, capped, matched_strength
from weldbench.core.arrays import Values
from weldbench.core.curves import ramberg_osgood_nominal_strain
from weldbench.core.errors import require, require_non_negative, require_positive
from weldbench.core.pipe_section import hoop_stress as hoop_stress
from weldbench.core.symbols import equation, named

SLOPES = (SLOPE, 4.45)
"""The two coefficients of eq. 3.12."""


class JointCapacity(NamedTuple):
    """A joint at maximum load."""

    strength_ratio: Values
    """To the base metal under the same pressure. At 1, the base metal fails and not the HAZ."""
    joint_strength: Values
    strain_capacity: Values


def equivalent_stress(axial: Values, hoop: Values) -> Values:
    """Von Mises stress in a thin wall (eq. 3.9).

    >>> float(equivalent_stress(800.0, 300.0))
    700.0
    """
    return np.sqrt(axial**2 - axial * hoop + hoop**2)


@equation(
    "sigma_B", "Axial stress at which the base metal fails under this pressure", "MPa", "eq. 3.10"
)
def stress_under_pressure(uniaxial_stress: Values, hoop: Values) -> Values:
    """Axial stress with the same von Mises stress as `uniaxial_stress` (eqs. 3.10 and 3.14).

    >>> round(float(stress_under_pressure(520.0, 298.8)), 1)
    600.4
    """
    room = 4 * uniaxial_stress**2 - 3 * hoop**2
    require(
        room >= 0, "the pressure alone bursts the pipe (hoop stress over 1.155 of its strength)"
    )
    return (hoop + np.sqrt(room)) / 2


def strain_under_pressure(uniaxial_strain: Values, stress_ratio: Values) -> Values:
    """Axial strain with the same equivalent strain, at a hoop over axial stress (eq. 3.18).

    >>> float(strain_under_pressure(0.08, 1.0))
    0.04
    """
    return uniaxial_strain / np.sqrt(1 + 3 * stress_ratio**2)


@equation("k", "Factor on the width of the HAZ, which pressure raises", "", "eq. 3.12")
def width_slope(
    hoop: Values,
    tensile_strength: Values,
    exponent: Values = 1.0,
    slopes: tuple[float, float] = SLOPES,
) -> Values:
    """The factor on the HAZ width in eq. 3.12. As printed, `exponent` is 1.

    >>> round(width_slope(100.0, 500.0), 2)
    1.39
    """
    require_positive(tensile_strength=tensile_strength)
    require_non_negative(hoop=hoop)
    return slopes[0] + slopes[1] * (hoop / tensile_strength) ** exponent


def girth_weld(
    *,
    yield_strength: Values,
    tensile_strength: Values,
    youngs_modulus: Values,
    haz_width_ratio: Values,
    haz_strength_ratio: Values,
    weld_strength_ratio: Values,
    hoop_stress: Values,
    pressure_exponent: Values = 1.0,
    nominal_strain: Callable[[Values], Values] | None = None,
    shape: Constraint = WIDE,
    slopes: tuple[float, float] = SLOPES,
) -> JointCapacity:
    """Joint strength (section 3.5.1, eqs. 3.11 and 3.13) and far strain at it (section 3.6).

    `nominal_strain` maps uniaxial stress to strain, and defaults to the curve of eqs. 3.5-3.7.
    `shape` and `slopes` take the coefficients of a refit. The pressurised full-scale test reached
    564 MPa:

    >>> weld = girth_weld(
    ...     yield_strength=461, tensile_strength=533, youngs_modulus=206000, hoop_stress=257.7,
    ...     haz_width_ratio=0.55, haz_strength_ratio=0.82, weld_strength_ratio=1.06)
    >>> round(float(weld.joint_strength))
    565
    """
    slope = width_slope(hoop_stress, tensile_strength, pressure_exponent, slopes)
    ratio = matched_strength(shape, haz_width_ratio, haz_strength_ratio, weld_strength_ratio, slope)
    ratio = capped(ratio, haz_strength_ratio, haz_width_ratio)
    base = stress_under_pressure(tensile_strength, hoop_stress)
    strength = named(ratio * base, "sigma_J", "Strength of the joint", "MPa", "eq. 3.13")
    # The curve is flat at its peak, where round-off in the stress would show in the strain.
    uniaxial = np.where(ratio < 1, equivalent_stress(strength, hoop_stress), tensile_strength)[()]
    words = "Uniaxial stress with the same von Mises stress"
    uniaxial = named(uniaxial, "sigma_0", words, "MPa", "eq. 3.9")
    if nominal_strain is None:
        strain = ramberg_osgood_nominal_strain(
            uniaxial, yield_strength, tensile_strength, youngs_modulus
        )
    else:
        strain = nominal_strain(uniaxial)
    biaxiality = named(hoop_stress / strength, "alpha", "Hoop stress over axial stress")
    capacity = named(
        np.where(strength >= hoop_stress / 2, strain_under_pressure(strain, biaxiality), 0.0)[()],
        "epsilon_J",
        "Strain far from the weld at maximum load, or 0 if the end thrust alone breaks the joint",
        number="eq. 3.18",
    )
    return JointCapacity(ratio, strength, capacity)
