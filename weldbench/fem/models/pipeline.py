"""A straight buried pipe under permanent ground displacement."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import SolveError
from weldbench.core.outcome import Outcome, Value
from weldbench.core.pipeline import Pipeline
from weldbench.core.views import Chart, DeformedBeam, Series
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.models.giving_way import INTACT, folded, is_torn, torn
from weldbench.fem.models.pipeline_mesh import is_symmetric, load_steps, stations
from weldbench.fem.newton import follow
from weldbench.fem.peaks import peak
from weldbench.fem.uniaxial import FibreSection

_NOISE = 1e-5  # share of the largest strain that Newton's tolerance leaves in unstrained pipe
_RUNAWAY = 0.5
_FOLDED = 0.2  # compressive strain in a hinge under thrust, which from here on only runs away


class _Reading(NamedTuple):
    """The largest values along the pipe at one load factor. Strains are at the outer surface."""

    load: float
    tension: float
    compression: float
    curvature: float
    thrust: float


def solve(line: Pipeline, level: int) -> Outcome:
    """Move the ground to its full displacement, or until the pipe gives way."""
    beam, state, readings = _displace(line, level)
    if _gives_way(line, state):
        return (torn if is_torn(line, state) else folded)(state.load * line.ground_displacement)
    if max(reading.tension for reading in readings) > _RUNAWAY:
        raise SolveError(
            f"strain localises in a plastic hinge, past {_RUNAWAY:.0%} and without limit"
        )
    values = _strains(readings) | _at_boundary(line, beam, state)
    return Outcome(values | INTACT, _warnings(line, readings))


def views(line: Pipeline, level: int) -> tuple[Chart, DeformedBeam]:
    """The strains as the ground moves, and the pipe at the end."""
    beam, state, readings = _displace(line, level)
    load, tension, compression, *_ = np.array(readings).T
    ground = load * line.ground_displacement
    series = (
        Series("tension", ground, tension),
        Series("compression", ground, compression, "dashed"),
    )
    chart = Chart.response("ground_displacement [mm]", ground, "largest strain", tension)
    return chart._replace(series=series), beam.deformed(state, line.diameter / 2)


def _displace(line: Pipeline, level: int) -> tuple[Beam, BeamState, list[_Reading]]:
    beam = buried_beam(line, level)
    state = beam.at_rest()
    readings = [_read(line, beam, state)]
    for state in follow(beam, beam.at_rest(), load_steps(line, level), partial(_gives_way, line)):
        readings.append(_read(line, beam, state))
    return beam, state, readings


def _gives_way(line: Pipeline, state: BeamState) -> bool:
    return is_torn(line, state) or _is_folded(line, state)


def buried_beam(line: Pipeline, level: int) -> Beam:
    """The pipe on its springs, with its ends clamped to the ground."""
    x = stations(line, level)
    beam = Beam.straight(x, FibreSection.annulus(line.diameter, line.thickness, line.curve, level))
    middles = (x[:-1] + x[1:]) / 2
    moving = (middles > 0) & ((middles < line.zone_width) | (line.profile == "step"))
    shape = 1 - abs(2 * x / line.zone_width - 1) if line.profile == "triangle" else np.ones_like(x)
    motion = line.ground_displacement * np.outer(shape, _direction(line))
    beam.bury(~moving, line.static_ground)
    beam.bury(moving, line.moving_ground, motion)
    beam.hold(0, x=0, y=0, rotation=0)
    if is_symmetric(line):
        beam.hold(-1, x=0, rotation=0)
    else:
        end_x, end_y = motion[-1] * moving[-1]
        beam.hold(-1, x=end_x, y=end_y, rotation=0)
    if line.flow_angle == 0:
        beam.hold(slice(None), y=0, rotation=0)
    return beam


def _direction(line: Pipeline) -> Array:
    """The unit vector of the flow, exact at 0 and 90 degrees."""
    return np.sin(np.radians([90 - line.flow_angle, line.flow_angle]))


def _is_folded(line: Pipeline, state: BeamState) -> bool:
    if line.flow_angle in (0, 90) or line.profile == "step":
        return False
    axial, curvature = state.history.strains[state.history.resultants[:, 0] < 0].T
    return bool(np.any(line.diameter / 2 * np.abs(curvature) - axial >= _FOLDED))


def _read(line: Pipeline, beam: Beam, state: BeamState) -> _Reading:
    x, strains, radius = beam.stations, state.history.strains, line.diameter / 2
    if is_symmetric(line):  # two points from the other half, for a peak in the middle
        x = np.concatenate([x, 2 * beam.lengths.sum() - x[:-3:-1]])
        strains = np.concatenate([strains, strains[:-3:-1]])
    axial, bending = strains[:, 0], radius * np.abs(strains[:, 1])
    tension, compression = peak(x, bending + axial), peak(x, bending - axial)
    return _Reading(
        state.load,
        tension=tension,
        compression=compression if compression > _NOISE * tension else 0.0,
        curvature=peak(x, bending) / radius,
        thrust=-state.history.resultants[:, 0].min(),
    )


def _strains(readings: list[_Reading]) -> dict[str, Value]:
    load, tension, compression, *_ = np.array(readings).T.copy()
    return {
        "peak_tensile_strain": peak(load, tension),
        "tensile_strain": readings[-1].tension,
        "peak_compressive_strain": peak(load, compression),
        "compressive_strain": readings[-1].compression,
        "curvature": readings[-1].curvature,
    }


def _at_boundary(line: Pipeline, beam: Beam, state: BeamState) -> dict[str, Value]:
    """Force and displacement at whichever edge of the zone has more of each."""
    x = beam.nodes[:, 0]
    edges = np.flatnonzero((x == 0) | (x == line.bounded_width)).tolist()
    moved = (beam.motion(state, edge)[:2] @ _direction(line) for edge in edges)
    return {
        "axial_force": max(abs(beam.section_forces(state, edge).tension) for edge in edges),
        "boundary_displacement": float(max(map(abs, moved))),
    }


def _warnings(line: Pipeline, readings: list[_Reading]) -> tuple[str, ...]:
    warnings = []
    strain = max(max(reading.tension, reading.compression) for reading in readings)
    if strain > line.curve.strain[-1] or (
        line.curve.stress[0] == line.curve.stress[-1] and strain > line.curve.strain[0]
    ):
        warnings.append(
            "the FE strain reaches the flat part of the steel's curve, where it can localise and "
            "depend on the mesh"
        )
    springs = min(line.static_ground.lateral_stiffness, line.moving_ground.lateral_stiffness)
    buckling_load = 2 * math.sqrt(springs * line.youngs_modulus * line.second_moment)
    if max(reading.thrust for reading in readings) >= min(
        buckling_load, line.yield_strength * line.area
    ):
        warnings.append(
            "the thrust reaches the pipe's yield or buckling load, so a real pipe may buckle "
            "sooner than this perfectly straight one"
        )
    return tuple(warnings)
