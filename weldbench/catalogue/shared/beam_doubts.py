"""Where a buried pipe's strain rests on something that the analyst may not know."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from weldbench.catalogue.shared.pipe import OperatedPipe
from weldbench.catalogue.shared.strain_path import Reading
from weldbench.core.curves import Polyline
from weldbench.core.ground import Ground

_OUT_OF_STRAIGHT = 0.1  # diameters
# Shares of the yield force.
_ROUNDING_STARTS = 0.8  # from here, a rounded curve can double the strain
_NEAR_YIELD = 0.9


def steel(pipe: OperatedPipe, wall: Polyline, readings: Sequence[Reading]) -> list[str]:
    """Where the strain depends on the flat end of the steel's curve, or on its shape."""
    doubts = []
    strain = max(max(reading.tension, reading.compression) for reading in readings)
    if strain > wall.strain[-1] or (wall.stress[0] == wall.stress[-1] and strain > wall.strain[0]):
        doubts.append(
            "the FE strain reaches the flat part of the steel's curve, where it can localise and "
            "depend on the mesh"
        )
    force = max(max(reading.pull, reading.thrust) for reading in readings)
    if pipe.measured_curve is None and force >= _ROUNDING_STARTS * _yield_force(pipe):
        doubts.append(
            "the axial force alone brings the pipe near yield or past it, so the shape of the "
            "steel's curve can change the strain severalfold; try each curve_shape, or give "
            "curve=FILE"
        )
    return doubts


def imperfection(
    pipe: OperatedPipe,
    readings: Sequence[Reading],
    grounds: Iterable[Ground],
    uplift: tuple[float, float] | None,
) -> tuple[str, ...]:
    """Where the thrust would buckle a pipe that is not quite straight, sideways or upwards.

    On springs of stiffness k, a straight pipe buckles at P = 2 √(k EI). One that is laid out of
    straight by δ brings its springs to their yield displacement y at P y / (y + δ), and then has
    nothing more to hold it.
    """
    rigidity, offset = pipe.youngs_modulus * pipe.second_moment, _OUT_OF_STRAIGHT * pipe.diameter
    thrust = max(reading.thrust for reading in readings)

    def buckles(strength: float, travel: float) -> bool:
        return thrust >= 2 * math.sqrt(strength / travel * rigidity) * travel / (travel + offset)

    if uplift and buckles(*uplift):
        return (
            "the thrust could lift the pipe through its cover, so the result depends on "
            "imperfections: a real pipe may buckle upwards, where this straight one does not",
        )
    if thrust >= _NEAR_YIELD * _yield_force(pipe) or any(
        buckles(ground.lateral_strength, ground.lateral_yield_displacement) for ground in grounds
    ):
        return (
            "the thrust nears the pipe's yield or buckling load, so the result depends on "
            "imperfections: a real pipe may buckle sooner than this perfectly straight one",
        )
    return ()


def buckles_in_operation(pipe: OperatedPipe, wall: Polyline, grounds: Iterable[Ground]) -> bool:
    """Whether the locked-in thrust alone buckles even a straight pipe, at its tangent modulus."""
    strain, stress = np.append(0.0, wall.strain), np.append(0.0, wall.stress)
    squeeze = -pipe.locked_in_strain
    if squeeze <= 0:
        return False
    slopes = np.append(np.diff(stress) / np.diff(strain), 0.0)
    rigidity = slopes[np.searchsorted(wall.strain, squeeze)] * pipe.second_moment
    springs = min(way.lateral_stiffness for x in grounds for way in (x, x.mirrored()))
    return bool(np.interp(squeeze, strain, stress) * pipe.area >= 2 * math.sqrt(springs * rigidity))


def _yield_force(pipe: OperatedPipe) -> float:
    """The effective force at which the wall yields, with its hoop stress, in N."""
    squared = pipe.curve_strengths[0] ** 2 - 0.75 * pipe.hoop_stress**2
    return math.sqrt(max(squared, 0.0)) * pipe.area
