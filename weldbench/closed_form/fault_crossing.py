"""Strain of a pipe that a strike-slip fault stretches and bends.

The source is Karamitros, Bouckovalas and Kouretzis 2007, "Stress analysis of buried steel pipelines
at strike-slip fault crossings", Soil Dynamics and Earthquake Engineering 27, pp. 200-211. Its
equations are second-hand here, and are checked against six results of the authors' program.

Each side of the fault is an elastic beam under the soil's full bearing, joined to a beam on elastic
springs. Its secant modulus falls until it carries the same moment as a thin ring of bilinear steel.
The pipe has no pressure, and the soil is the same on both sides. Units are N, mm, MPa and degrees.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from weldbench.closed_form import iteration
from weldbench.core import pipe_section
from weldbench.core.arrays import Mask, Values
from weldbench.core.errors import FormulaDomainError, require, require_positive
from weldbench.core.symbols import equation, found, named, untraced

_SETTLED = 1e-9
_NEWTON_SETTLED = 1e-7  # Newton's method leaves about the square of its last step
_MOST_STEPS = 100
_CURVED_LENGTH = "Curved length of pipe: the positive root of the quintic that follows"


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


class Crossing(NamedTuple):
    """A crossing, while the secant modulus of its curved length is sought."""

    youngs_modulus: Values
    hardening_modulus: Values
    yield_strain: Values
    diameter: Values
    inertia: Values
    ring_modulus: Values
    """The wall's area times its mean radius."""
    stress: Values
    force: Values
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


def fault_crossing(**crossing: Values) -> FaultResponse:
    """The largest strains, beside the fault. The arguments are those of `settled`.

    >>> response = fault_crossing(
    ...     diameter=914.4, thickness=11.9, yield_strength=490, hardening_modulus=1088.5,
    ...     youngs_modulus=210000, offset=914.4, angle=30, friction=40.5, bearing=318.6,
    ...     bearing_yield_displacement=11.4,
    ... )
    >>> round(float(response.tensile_strain), 3)
    0.015
    """
    return response_of(settled(**crossing))


def response_of(pipe: Crossing) -> FaultResponse:
    """The largest strains of a crossing that has `settled`."""
    return FaultResponse(
        named(pipe.axial + pipe.bending, "epsilon_t", "Largest tensile strain"),
        np.maximum(pipe.bending - pipe.axial, 0.0),
        named(2 * pipe.bending / pipe.diameter, "kappa", "Curvature", "mm⁻¹"),
        pipe.force,
    )


def checks_of(pipe: Crossing) -> list[Values]:
    """What lets a reader of a report confirm the iteration, without repeating it."""
    steel = _Steel(pipe.youngs_modulus, pipe.hardening_modulus, pipe.yield_strain)
    ring = _Ring(*steel, pipe.stress, pipe.bending, pipe.axial, 0.0, 0.0)
    mean, carried = _mean_stress(ring)[0], _first_moment(ring) * pipe.ring_modulus
    beam = _Beam.of(pipe)
    length = found(
        _curved_length(_Beam(*map(untraced, beam))), pipe.modulus, "L", _CURVED_LENGTH, "mm"
    )
    moment = beam.largest_moment(length)
    return [
        named(
            mean,
            "sigma_r",
            "First check: the section's mean stress equals that at the fault",
            "MPa",
        ),
        named(carried, "M_r", "Moment that the section carries", "N·mm"),
        named(
            beam.rising(length) / beam.level(length),
            "r_L",
            "Second check: at that length, this is 1",
        ),
        named(moment, "M_max", "Third check: the beam's largest moment is the section's", "N·mm"),
        named(_bending(pipe, moment), "epsilon_r", "Fourth check: that gives the bending strain"),
    ]


def settled(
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
) -> Crossing:
    """The crossing, once its beam and its ring carry the same moment.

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
    """
    require_positive(friction=friction, bearing=bearing, youngs_modulus=youngs_modulus)
    require((angle > 0) & (angle <= 90), "the angle must be over 0 and at most 90 degrees")
    require(offset > 0, "the fault does not move", FormulaDomainError)
    require(hardening_modulus > 0, "the steel does not harden", FormulaDomainError)
    yield_strain = named(yield_strength / youngs_modulus, "epsilon_Y", "Yield strain")
    steel = _Steel(youngs_modulus, hardening_modulus, yield_strain)
    area = pipe_section.area(diameter, thickness)
    inertia = pipe_section.second_moment(diameter, thickness)
    stretch = named(offset * np.cos(np.radians(angle)), "u", "Offset along the pipe", "mm")
    across = named(offset * np.sin(np.radians(angle)) / 2, "v", "Half the offset across it", "mm")
    stress = _axial_stress(
        youngs_modulus, hardening_modulus, yield_strength, stretch * friction / area
    )
    force = named(stress * area, "F_a", "Axial force", "N")
    decay = (bearing / bearing_yield_displacement / (4 * youngs_modulus * inertia)) ** 0.25
    decay = named(decay, "lamda", "Decay rate of the elastic pipe beyond the curved length", "mm⁻¹")
    fixity = 2 * decay * youngs_modulus * inertia
    elastic = Crossing(
        *steel,
        diameter=diameter,
        inertia=inertia,
        ring_modulus=area * (diameter - thickness) / 2,
        stress=stress,
        force=force,
        bearing=bearing,
        deflection=across,
        decay=decay,
        fixity=named(fixity, "C_r", "Rotational stiffness of that pipe", "N·mm"),
        as_cable=named(bearing * diameter / (2 * force), "epsilon_II", "Bending strain as a cable"),
        bending_factor=bending_factor,
        modulus=youngs_modulus,
        axial=stress / youngs_modulus,
    )
    start = Crossing(*map(untraced, elastic))
    pipe, is_settled = iteration.iterate(_with_next_modulus, start, _MOST_STEPS)
    require(is_settled, "its iteration does not settle", FormulaDomainError)
    return elastic._replace(
        axial=found(pipe.axial, force, "epsilon_a", "Axial strain, from the iteration"),
        bending=found(pipe.bending, force, "epsilon_b", "Bending strain, from the iteration"),
        modulus=found(pipe.modulus, force, "E_s", "Secant modulus, from the iteration", "MPa"),
    )


def _bending(pipe: Crossing, moment: Values) -> Values:
    """The reciprocals of the strains as a beam and as a cable add up."""
    as_beam = moment * pipe.diameter / (2 * pipe.modulus * pipe.inertia)
    as_beam = named(as_beam, "epsilon_I", "Bending strain as a beam")
    return pipe.bending_factor / (1 / as_beam + 1 / pipe.as_cable)


def _with_next_modulus(pipe: Crossing) -> tuple[Crossing, Mask]:
    """The paper repeats with the new modulus. Aitken's relaxation gets there in fewer steps."""
    beam = _Beam.of(pipe)
    moment = beam.largest_moment(_curved_length(beam))
    bending = _bending(pipe, moment)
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


@equation("sigma_a", "Axial stress at the fault", "MPa")
def _axial_stress(e1: Values, e2: Values, knee: Values, demand: Values) -> Values:
    """The stress at the fault whose strain, dying away by friction, gives the pipe's stretch.

    The steel has the slope `e1` up to the stress `knee`, and then `e2`. `demand` is that stretch
    times the friction, over the wall's area.
    """
    elastic = named(np.sqrt(e1 * demand), "sigma_e", "Axial stress at the fault, if elastic", "MPa")
    beyond = np.maximum(knee**2 * (e2**2 - e1 * e2) + e1 * e2 * elastic**2, 0.0)
    return np.where(elastic <= knee, elastic, (knee * (e1 - e2) + np.sqrt(beyond)) / e1)


class _Beam(NamedTuple):
    """The curved length, which is pinned at the fault and held by a rotational spring.

    Its length is the positive root of the quintic `rising` = `level`.
    """

    rigidity: Values
    bearing: Values
    fixity: Values
    decay: Values
    a5: Values
    a4: Values
    a3: Values
    a0: Values

    @classmethod
    def of(cls, pipe: Crossing) -> Self:
        rigidity, bearing, fixity = pipe.modulus * pipe.inertia, pipe.bearing, pipe.fixity
        powers = bearing * fixity * pipe.decay, 5 * bearing * fixity, 12 * rigidity * bearing
        constant = 24 * rigidity * pipe.deflection * fixity
        return cls(rigidity, bearing, fixity, pipe.decay, *powers, constant)

    def rising(self, length: Values) -> Values:
        return ((self.a5 * length + self.a4) * length + self.a3) * length**3

    def level(self, length: Values) -> Values:
        return self.a0 * (self.decay * length + 1)

    def largest_moment(self, length: Values) -> Values:
        load = length**3 * (self.a3 + 3 * self.bearing * self.fixity * length)
        shear = (self.a0 + load) / (length**2 * (24 * self.rigidity + 8 * self.fixity * length))
        return named(shear, "V", "Shear force at the fault", "N") ** 2 / (2 * self.bearing)


def _curved_length(beam: _Beam) -> Values:
    """The quintic is convex, and Newton's method starts past its one positive root."""
    length = np.sqrt(np.sqrt(beam.a0 / (beam.bearing * beam.fixity)))
    b4, b3, b2, b0 = 5 * beam.a5, 4 * beam.a4, 3 * beam.a3, beam.a0 * beam.decay
    for _ in range(_MOST_STEPS):
        slope = length**2 * ((b4 * length + b3) * length + b2) - b0
        step = (beam.rising(length) - beam.level(length)) / slope
        length = length - step
        if np.all(np.abs(step) < _NEWTON_SETTLED * length):
            break
    return length


def _yielded_arcs(ring: _Ring) -> Iterator[tuple[int, Values, Values, Values, Values]]:
    """The arc that yields in tension, and the one in compression.

    Each is its sign, the mean strain past yield, its half angle, and that angle's sine and cosine.
    """
    for side, axial, kind in ((1, ring.axial, "tension"), (-1, -ring.axial, "compression")):
        past = named(axial - ring.yield_strain, f"d_{kind[0]}", f"Mean strain past yield in {kind}")
        cosine = np.minimum(np.maximum(-past / ring.bending, -1.0), 1.0)
        cosine = named(cosine, f"c_{kind[0]}", "Cosine of half the arc that yields so")
        yield side, past, np.arccos(cosine), np.sqrt((1 - cosine) * (1 + cosine)), cosine


def _mean_stress(ring: _Ring) -> tuple[Values, Values]:
    """The ring's mean stress, and its slope with the `axial` strain."""
    loss = (ring.youngs_modulus - ring.hardening_modulus) / np.pi
    mean, slope = ring.youngs_modulus * ring.axial, ring.youngs_modulus
    for side, past, arc, sine, _ in _yielded_arcs(ring):
        lost = loss * (past * arc + ring.bending * sine)
        mean = mean - lost if side > 0 else mean + lost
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
    return iteration.iterate(_with_next_strain, start, _MOST_STEPS)[0]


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
