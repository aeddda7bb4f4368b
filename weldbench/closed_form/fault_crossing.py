"""Strain of a pipe that a strike-slip fault stretches and bends.

The source is Karamitros, Bouckovalas and Kouretzis 2007, "Stress analysis of buried steel pipelines
at strike-slip fault crossings", Soil Dynamics and Earthquake Engineering 27, pp. 200-211. Its
equations are second-hand here, and are checked against six results of the authors' program.

Each side of the fault is an elastic beam under the soil's full bearing, joined to a beam on elastic
springs. Its secant modulus falls until it carries the same moment as a thin ring of bilinear steel.
The pipe has no pressure, and the soil is the same on both sides. Units are N, mm, MPa and degrees.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weldbench.closed_form.iteration import iterate
from weldbench.core import pipe_section
from weldbench.core.arrays import Mask, Values
from weldbench.core.errors import FormulaDomainError, require, require_positive

_SETTLED = 1e-9
_NEWTON_SETTLED = 1e-7  # Newton's method leaves about the square of its last step
_MOST_STEPS = 100


class FaultResponse(NamedTuple):
    """The pipe at its most strained section."""

    tensile_strain: Values
    compressive_strain: Values
    """0 if the whole section is in tension."""
    curvature: Values
    axial_force: Values


class _Steel(NamedTuple):
    youngs_modulus: Values
    hardening_modulus: Values
    yield_strain: Values


class _Pipe(NamedTuple):
    """A crossing, while the secant modulus of its curved length is sought."""

    youngs_modulus: Values
    hardening_modulus: Values
    yield_strain: Values
    diameter: Values
    inertia: Values
    ring_modulus: Values
    """The wall's area times its mean radius."""
    stress: Values
    bearing: Values
    deflection: Values
    decay: Values
    fixity: Values
    as_cable: Values
    bending_factor: Values
    # The iteration changes these.
    modulus: Values
    axial: Values
    bending: Values = 0.0
    last_change: Values = 0.0
    share: Values = 1.0


class _Ring(NamedTuple):
    """A thin ring under the strain `axial` + `bending` cos θ, while `axial` is sought."""

    youngs_modulus: Values
    hardening_modulus: Values
    yield_strain: Values
    stress: Values
    """The mean stress that it is to carry."""
    bending: Values
    axial: Values
    low: Values
    high: Values
    """With `low`, a bracket on `axial`."""


def fault_crossing(
    *,
    diameter: Values,
    thickness: Values,
    yield_strength: Values,
    hardening_modulus: Values,
    youngs_modulus: Values,
    offset: Values,
    angle: Values,
    friction: Values,
    bearing: Values,
    bearing_yield_displacement: Values,
    bending_factor: Values = 1.0,
) -> FaultResponse:
    """The largest strains, beside the fault.

    Args:
        diameter: Outer diameter.
        thickness: Of the wall.
        yield_strength: The knee of the bilinear steel.
        hardening_modulus: Its slope past the knee, which must be above 0.
        youngs_modulus: Its slope up to the knee.
        offset: The fault's displacement.
        angle: Between the fault and the pipe, over 0 and up to 90, so that the pipe is stretched.
        friction: The soil's axial resistance, in N/mm.
        bearing: Its lateral resistance, in N/mm.
        bearing_yield_displacement: The displacement at which that is full.
        bending_factor: On the bending strain, for a refit. The paper's is 1.

    >>> found = fault_crossing(
    ...     diameter=914.4, thickness=11.9, yield_strength=490, hardening_modulus=1088.5,
    ...     youngs_modulus=210000, offset=914.4, angle=30, friction=40.5, bearing=318.6,
    ...     bearing_yield_displacement=11.4,
    ... )
    >>> round(float(found.tensile_strain), 3)
    0.015
    """
    require_positive(friction=friction, bearing=bearing, youngs_modulus=youngs_modulus)
    require((angle > 0) & (angle <= 90), "the angle must be over 0 and at most 90 degrees")
    require(offset > 0, "the fault does not move", FormulaDomainError)
    require(hardening_modulus > 0, "the steel does not harden", FormulaDomainError)
    steel = _Steel(youngs_modulus, hardening_modulus, yield_strength / youngs_modulus)
    area, inertia = (
        pipe_section.area(diameter, thickness),
        pipe_section.second_moment(diameter, thickness),
    )
    stretch, deflection = offset * np.cos(np.radians(angle)), offset * np.sin(np.radians(angle)) / 2
    stress = _axial_stress(steel, stretch * friction / area)
    decay = (bearing / bearing_yield_displacement / (4 * youngs_modulus * inertia)) ** 0.25
    elastic = _Pipe(
        *steel,
        diameter=diameter,
        inertia=inertia,
        ring_modulus=area * (diameter - thickness) / 2,
        stress=stress,
        bearing=bearing,
        deflection=deflection,
        decay=decay,
        fixity=2 * decay * youngs_modulus * inertia,
        as_cable=bearing * diameter / (2 * stress * area),
        bending_factor=bending_factor,
        modulus=youngs_modulus,
        axial=stress / youngs_modulus,
    )
    pipe, is_settled = iterate(_with_next_modulus, elastic, _MOST_STEPS)
    require(is_settled, "its iteration does not settle", FormulaDomainError)
    axial, bending = pipe.axial, pipe.bending
    compression = np.maximum(bending - axial, 0.0)
    return FaultResponse(axial + bending, compression, 2 * bending / diameter, stress * area)


def _with_next_modulus(pipe: _Pipe) -> tuple[_Pipe, Mask]:
    """The paper repeats with the new modulus. Aitken's relaxation gets there in fewer steps."""
    rigidity = pipe.modulus * pipe.inertia
    moment = _largest_moment(rigidity, pipe.bearing, pipe.deflection, pipe.decay, pipe.fixity)
    as_beam = moment * pipe.diameter / (2 * rigidity)
    bending = pipe.bending_factor / (1 / as_beam + 1 / pipe.as_cable)
    steel = _Steel(pipe.youngs_modulus, pipe.hardening_modulus, pipe.yield_strain)
    ring = _ring_carrying(steel, pipe.stress, bending, guess=pipe.axial)
    change = np.log(_first_moment(ring) * pipe.ring_modulus / moment)
    share = _relaxed(pipe.share, pipe.last_change, change)
    modulus = pipe.modulus * np.exp(share * change)
    following = pipe._replace(
        modulus=modulus, axial=ring.axial, bending=bending, last_change=change, share=share
    )
    return following, np.asarray(np.abs(change) < _SETTLED)


def _relaxed(share: Values, last_change: Values, change: Values) -> Values:
    """How much of `change` to take, given how much of `last_change` was taken."""
    is_known = (last_change != 0) & (np.abs(change - last_change) > _SETTLED / 10)
    secant = share * last_change / np.where(is_known, last_change - change, 1.0)
    return np.where(is_known, np.where(secant > 0, np.minimum(secant, 2.0), 1.0), share)


def _axial_stress(steel: _Steel, demand: Values) -> Values:
    """The stress at the fault whose strain, dying away by friction, gives the pipe's stretch.

    `demand` is that stretch times the friction, over the wall's area.
    """
    e1, e2, knee = steel.youngs_modulus, steel.hardening_modulus, steel.yield_strain * steel[0]
    elastic = np.sqrt(e1 * demand)
    beyond = np.maximum(knee**2 * (e2**2 - e1 * e2) + e1**2 * e2 * demand, 0.0)
    return np.where(elastic <= knee, elastic, (knee * (e1 - e2) + np.sqrt(beyond)) / e1)


def _largest_moment(
    rigidity: Values, bearing: Values, deflection: Values, decay: Values, fixity: Values
) -> Values:
    """In the curved length, which is pinned at the fault and held by a rotational spring."""
    a5, a4, a3 = bearing * fixity * decay, 5 * bearing * fixity, 12 * rigidity * bearing
    a0 = 24 * rigidity * deflection * fixity
    # The quintic is convex, and this start lies past its one positive root.
    length = np.sqrt(np.sqrt(a0 / (bearing * fixity)))
    b4, b3, b2, a1 = 5 * a5, 4 * a4, 3 * a3, a0 * decay  # for its slope
    for _ in range(_MOST_STEPS):
        square = length * length
        value = (square * ((a5 * length + a4) * length + a3) - a1) * length - a0
        step = value / (square * ((b4 * length + b3) * length + b2) - a1)
        length = length - step
        if np.all(np.abs(step) < _NEWTON_SETTLED * length):
            break
    square = length * length
    shear = (a0 + square * length * (a3 + 3 * bearing * fixity * length)) / (
        square * (24 * rigidity + 8 * fixity * length)
    )
    return shear**2 / (2 * bearing)


def _yielded_arcs(ring: _Ring) -> Iterator[tuple[int, Values, Values, Values, Values]]:
    """The arc that yields in tension, and the one in compression.

    Each is its sign, the mean strain past yield, its half angle, and that angle's sine and cosine.
    """
    for side in (1, -1):
        past = side * ring.axial - ring.yield_strain
        cosine = np.minimum(np.maximum(-past / ring.bending, -1.0), 1.0)
        yield side, past, np.arccos(cosine), np.sqrt((1 - cosine) * (1 + cosine)), cosine


def _mean_stress(ring: _Ring) -> tuple[Values, Values]:
    """The ring's mean stress, and its slope with the `axial` strain."""
    loss = (ring.youngs_modulus - ring.hardening_modulus) / np.pi
    mean, slope = ring.youngs_modulus * ring.axial, ring.youngs_modulus
    for side, past, arc, sine, _ in _yielded_arcs(ring):
        mean = mean - side * loss * (past * arc + ring.bending * sine)
        slope = slope - loss * arc
    return mean, slope


def _first_moment(ring: _Ring) -> Values:
    """The ring's mean of stress times cos θ."""
    loss = (ring.youngs_modulus - ring.hardening_modulus) / np.pi
    moment = ring.youngs_modulus * ring.bending / 2
    for _, past, arc, sine, cosine in _yielded_arcs(ring):
        moment = moment - loss * (past * sine + ring.bending * (arc + sine * cosine) / 2)
    return moment


def _ring_carrying(steel: _Steel, stress: Values, bending: Values, guess: Values) -> _Ring:
    """The ring at the `axial` strain at which its mean stress is `stress`."""
    high = bending + stress / steel.hardening_modulus
    start = _Ring(*steel, stress, bending, axial=np.minimum(guess, high), low=0.0, high=high)
    return iterate(_with_next_strain, start, _MOST_STEPS)[0]


def _with_next_strain(ring: _Ring) -> tuple[_Ring, Mask]:
    """The mean stress rises in the shape of an S, on which Newton's steps can cycle.

    So a step that does not stay well within the bracket is replaced by bisection.
    """
    mean, slope = _mean_stress(ring)
    axial, step = ring.axial, (ring.stress - mean) / slope
    is_settled = np.asarray(np.abs(step) < _SETTLED / 100 * (axial + ring.bending))
    low, high = np.where(step > 0, axial, ring.low), np.where(step > 0, ring.high, axial)
    following = np.where(np.abs(step) < (high - low) / 2, axial + step, (low + high) / 2)
    axial = np.where(is_settled, axial, following)
    return ring._replace(axial=axial, low=low, high=high), is_settled
