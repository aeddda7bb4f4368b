"""A uniaxial material point with mixed hardening, driven through a history of plastic strain.

Its stress is a back stress plus or minus the size of the elastic range. The back stress takes
`kinematic_fraction` of the curve's hardening and follows Masing's rule. The elastic range takes
the rest, and grows with the accumulated plastic strain. Loaded one way, it follows the curve.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weldbench.catalogue.toughness.inputs import Toughness
from weldbench.core.arrays import Array
from weldbench.core.history import DAMAGING_HALF_CYCLES, turning_points
from weldbench.fem.uniaxial import spring_response
from weldbench.fem.views import Chart

_POINTS = 64  # at level 0: steps in a half-cycle, and knees of the back stress


class Hysteresis(NamedTuple):
    """True stress against plastic strain, and the monotonic strain that dissipates as much."""

    plastic_strain: Array
    stress: Array
    equivalent_strain: float
    """By the work of the half-cycles that count."""


def hysteresis(steel: Toughness, level: int) -> Hysteresis:
    """Drive the point through `plastic_strain_history`."""
    turns = turning_points(np.array(steel.plastic_strain_history))
    if len(turns) == 1:
        return Hysteresis(np.zeros(1), np.zeros(1), 0.0)
    shares = np.linspace(0.0, 1.0, _POINTS * 2**level + 1) ** 4  # the curve starts vertically
    strain = np.array([start + (end - start) * shares for start, end in pairwise(turns)])
    accumulated = np.cumsum(np.abs(np.diff(strain.ravel(), prepend=0.0))).reshape(strain.shape)
    first_yield, kinematic = steel.flow_stress(0.0), steel.kinematic_fraction
    elastic_range = first_yield + (1 - kinematic) * (steel.flow_stress(accumulated) - first_yield)
    back_stress = kinematic * _masing(steel, strain, steel.largest_strain * shares)
    stress = back_stress + np.sign(np.diff(turns))[:, None] * elastic_range
    work = np.trapezoid(stress, strain)[:DAMAGING_HALF_CYCLES].sum()
    # Cycling never hardens the point beyond the curve, so the answer is no longer than the path.
    monotonic = 1.01 * accumulated[:DAMAGING_HALF_CYCLES].max() * shares
    return Hysteresis(strain.ravel(), stress.ravel(), _strain_that_does(work, steel, monotonic))


def _masing(steel: Toughness, strain: Array, knees: Array) -> Array:
    """The curve's hardening along `strain`, from a set of sliding springs with these `knees`."""
    slopes = np.diff(steel.flow_stress(knees)) / np.diff(knees)
    stiffness, limits = (np.column_stack([x, x]) for x in (-np.diff(slopes, append=0.0), knees[1:]))
    slip, stress = np.zeros(len(slopes)), []
    for point in strain.ravel():
        force, _, slip = spring_response(np.full_like(slip, point), slip, stiffness, limits)
        stress.append(force.sum())
    return np.reshape(stress, strain.shape)


def _strain_that_does(work: float, steel: Toughness, strain: Array) -> float:
    stress = np.asarray(steel.flow_stress(strain))
    done = np.cumsum(np.diff(strain) * (stress[1:] + stress[:-1]) / 2)
    return float(np.interp(work, np.r_[0.0, done], strain))


def views(loops: Hysteresis) -> tuple[Chart]:
    """The loops."""
    return (
        Chart.response("plastic strain", loops.plastic_strain, "true stress [MPa]", loops.stress),
    )
