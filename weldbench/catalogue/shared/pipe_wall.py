"""The uniaxial law that a beam gives the wall of a pipe, with its pressure.

The hoop stress h is constant. Let s be the wall's axial stress less h/2, so that s times the wall's
area is the effective force, which is the one that the beam's equilibrium needs. At a flow stress q
and an equivalent plastic strain e, von Mises's criterion and its flow rule then give

    |s| = √(q² - 3h²/4)        d(axial plastic strain) = |s|/q de

which is the same in tension and in compression. A law that is curved is cut into so many straight
lines that its strain is within 0.1 %.
"""

import math
from itertools import pairwise

import numpy as np

from weldbench.catalogue.shared.pipe import OperatedPipe
from weldbench.core.arrays import Array
from weldbench.core.curves import Polyline, as_nominal, power_law_stress, ramberg_osgood_constants

_UNDER_PRESSURE = 32  # straight lines
_ROUNDED = 120
_FIRST_PLASTIC = 1e-6  # strain, under which a rounded curve is taken as elastic
_CROWDING = 5  # the power by which its knees crowd towards first yield


def wall_curve(pipe: OperatedPipe) -> Polyline:
    """The stress s against the axial strain, in MPa."""
    if pipe.has_shape("ramberg-osgood"):
        curve = _ramberg_osgood(pipe, _ROUNDED)
    elif pipe.has_shape("plateau"):
        curve = pipe.plateau_curve.polyline()
    else:
        curve = pipe.curve
    if not pipe.hoop_stress:
        return curve
    return under_pressure(curve, pipe.hoop_stress, pipe.youngs_modulus, _UNDER_PRESSURE)


def wall_stress(pipe: OperatedPipe, strain: float) -> float:
    """The whole axial stress of a fibre that is stretched by `strain` from operation, in MPa.

    One that starts in compression comes back along its curve at twice the scale (Masing's rule).
    """
    wall, start = wall_curve(pipe), pipe.locked_in_strain
    knees = np.append(0.0, wall.strain), np.append(0.0, wall.stress)
    if start + strain >= abs(start):
        s = np.interp(start + strain, *knees)
    else:
        s = 2 * np.interp(strain / 2, *knees) - np.interp(-start, *knees)
    return float(s) + pipe.hoop_stress / 2


def under_pressure(curve: Polyline, hoop: float, youngs_modulus: float, lines: int) -> Polyline:
    """The law of a steel with the tensile `curve` under a `hoop` stress, in about that many lines.

    >>> steel = Polyline(np.array([0.0025]), np.array([500.0]))
    >>> round(float(under_pressure(steel, 346.41, 200000, 4).stress[0]))
    400
    """
    least = math.sqrt(0.75) * hoop  # the flow stress that the pressure alone takes up
    plastic = curve.strain - curve.stress / youngs_modulus
    s = np.sqrt(np.maximum(curve.stress**2 - least**2, 0.0))
    stresses, flow = [s[:1]], [np.zeros(1)]
    for (low, high), (q0, q1), de in zip(
        pairwise(s), pairwise(curve.stress), np.diff(plastic), strict=True
    ):
        if high > low:  # a level line at the end adds nothing, since the law is level from there
            knees = np.linspace(low, high, math.ceil(lines * (high - low) / (s[-1] - s[0])) + 1)
            stresses.append(knees[1:])
            flow.append(de / (q1 - q0) * np.diff(_flow_integral(knees, least)))
    stress, strain = np.concatenate(stresses), np.cumsum(np.concatenate(flow))
    bears = stress > 0
    return Polyline((strain + stress / youngs_modulus)[bears], stress[bears])


def _flow_integral(s: Array, least: float) -> Array:
    """The integral of s/q over q, which over a linear hardening's modulus is the plastic strain."""
    return s - least * np.arctan(s / least)


def _ramberg_osgood(pipe: OperatedPipe, lines: int) -> Polyline:
    """The girth weld's curve, in nominal stress and strain, up to its largest stress."""
    exponent, coefficient = ramberg_osgood_constants(pipe.yield_strength, pipe.tensile_strength)
    necking = exponent * (1 - coefficient * exponent**exponent / pipe.youngs_modulus)
    first, last = np.array([_FIRST_PLASTIC, necking]) ** (1 / _CROWDING)
    plastic = np.linspace(first, last, lines + 1) ** _CROWDING
    true_stress = power_law_stress(plastic, exponent, coefficient)
    true_strain = plastic + true_stress / pipe.youngs_modulus
    stress, strain = map(np.asarray, as_nominal(true_stress, true_strain))
    strain += stress[0] / pipe.youngs_modulus - strain[0]  # the first knee is on the elastic line
    return Polyline(strain, stress)
