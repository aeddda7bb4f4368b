"""A straight buried pipe under permanent ground displacement."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.pipeline.mesh import is_symmetric, load_steps, stations
from weldbench.catalogue.shared import beam_doubts
from weldbench.catalogue.shared.along_pipe import Envelope
from weldbench.catalogue.shared.pipe_wall import wall_curve
from weldbench.catalogue.shared.resolution import Resolution
from weldbench.catalogue.shared.strain_path import (
    FOLDED,
    FOLDED_STRAIN,
    INTACT,
    TORN_HINGE,
    TORN_STRAIN,
    UNSTABLE,
    Event,
    Observer,
    Reading,
    StrainPath,
    by_force,
)
from weldbench.core.arrays import Array
from weldbench.core.curves import Polyline
from weldbench.core.errors import SolveError
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.uniaxial import FibreSection
from weldbench.fem.views import Chart, PipeView, Series, View
from weldbench.modelling.outcome import Outcome, Value

_TAUT = 0.1  # compression over tension
_NO_EQUILIBRIUM = (
    "no stable equilibrium was found past that displacement, which is taken as buckling"
)


def solve(line: Pipeline, level: int, halvings: int = 0) -> Outcome:
    """Move the ground to its full displacement, or until the pipe gives way."""
    wall, resolution = wall_curve(line), Resolution(level, halvings)
    path = _in_operation(line, wall, resolution)
    envelope = Envelope(path.beam, line.diameter)
    is_lost = _move_ground(line, path, resolution.split, envelope.add)
    return replace(_outcome(line, wall, path, is_lost), views=lambda: _views(line, path, envelope))


def _outcome(line: Pipeline, wall: Polyline, path: StrainPath, is_lost: bool) -> Outcome:
    doubts = _imperfection(line, path)
    if is_lost:
        lost = UNSTABLE.at(path.state.load * path.displacement)
        return replace(lost, warnings=(_NO_EQUILIBRIUM, *doubts), is_costly=True)
    if failure := path.failure(doubts):
        return failure
    last = path.readings[-1]
    values: dict[str, Value] = {
        "tensile_strain": last.tension,
        "compressive_strain": last.compression,
        "curvature": last.curvature,
    }
    values |= path.peaks() | _at_boundary(line, path.beam, path.state) | INTACT
    warnings = (*beam_doubts.steel(line, wall, path.readings), *doubts)
    # A pipe that is pulled taut keeps little compression, or none.
    size = max(max(x.compression, _TAUT * x.tension) for x in path.readings)
    scales = dict.fromkeys(("compressive_strain", "peak_compressive_strain"), size)
    return Outcome(values, warnings, is_costly=path.beam.is_costly, scales=scales)


def _views(line: Pipeline, path: StrainPath, envelope: Envelope) -> list[View]:
    """The strains as the ground moves, and the pipe at the end of loading or as it gives way."""
    load, tension, compression, *_ = np.array(path.readings).T
    ground = load * path.displacement
    series = (
        Series("tension", ground, tension),
        Series("compression", ground, compression, "dashed"),
    )
    chart = Chart.response("ground_displacement [mm]", ground, "largest strain", tension)
    shape = path.beam.deformed(path.state, line.diameter / 2)
    if line.plane == "vertical":
        shape = shape._replace(moved=shape.moved * [1, -1])  # the model's y points down
    x = path.beam.nodes[0, 0] + path.beam.stations
    table = envelope.table(path.state, x, line.ground_motion(x))
    if is_symmetric(line):
        table = table.with_mirror_image(line.zone_width / 2)
    return [chart._replace(series=series), shape, PipeView(table, line.plane == "vertical")]


def _move_ground(line: Pipeline, path: StrainPath, split: int, seen: Observer) -> bool:
    """Follow the path, and say whether it lost equilibrium under a thrust that explains it."""
    try:
        path.follow(load_steps(line, split), seen)
    except SolveError:
        if not _imperfection(line, path):
            raise
        return True
    return False


def _imperfection(line: Pipeline, path: StrainPath) -> tuple[str, ...]:
    grounds = line.static_ground, line.moving_ground
    return beam_doubts.imperfection(line, path.readings, grounds, line.uplift)


def _in_operation(line: Pipeline, wall: Polyline, resolution: Resolution) -> StrainPath:
    beam = buried_beam(line, wall, resolution)
    start = beam.in_operation(line.locked_in_strain, steps=1)  # a straight line does not move
    is_unstable = beam_doubts.buckles_in_operation(
        line, wall, (line.static_ground, line.moving_ground)
    )
    capacity = wall.stress[-1] * line.area

    def event(state: BeamState) -> Event | None:
        if is_unstable:
            return UNSTABLE
        return _event(capacity, line.diameter / 2, state)

    return StrainPath(line, line.largest_displacement, beam, start, _reader(line, beam), event)


def buried_beam(line: Pipeline, wall: Polyline, resolution: Resolution) -> Beam:
    """The pipe on its springs, with its ends clamped to the ground."""
    x = stations(line, resolution.mesh)
    fibres = 2 if line.is_axial else resolution.fibres  # it is held straight, so all are alike
    beam = Beam.straight(x, FibreSection.annulus(line.diameter, line.thickness, wall, fibres))
    moving = line.is_in_zone((x[:-1] + x[1:]) / 2)
    beam.bury(~moving, line.static_ground)
    beam.bury(moving, line.moving_ground)
    beam.move_ground(np.full_like(moving, True), line.ground_motion(x[0] + beam.stations))
    first, last = line.ground_motion(x[[0, -1]])
    if line.is_axial:
        beam.hold(slice(None), y=first[1], rotation=0)
    beam.hold(0, x=first[0], y=first[1], rotation=0)
    if is_symmetric(line):
        beam.hold(-1, x=0, rotation=0)
    else:
        beam.hold(-1, x=last[0], y=last[1], rotation=0)
    return beam


def _event(capacity: float, radius: float, state: BeamState) -> Event | None:
    forces, (axial, curvature) = state.history.resultants[:, 0], state.history.strains.T
    if event := by_force(forces.max(), -forces.min(), capacity):
        return event
    bending = radius * np.abs(curvature)
    if (bending + np.abs(axial)).max() < FOLDED_STRAIN:
        return None
    if np.any((bending - axial >= FOLDED_STRAIN) & (forces < 0)):
        return FOLDED
    return TORN_HINGE if np.max(bending + axial) >= TORN_STRAIN else None


def _reader(line: Pipeline, beam: Beam) -> Callable[[BeamState], Reading]:
    x = beam.nodes[0, 0] + beam.stations
    if line.is_axial:
        return partial(_read_as_bar, (x[::2] + x[1::2]) / 2, line.diameter / 2)
    points = np.arange(len(x))
    if is_symmetric(line):  # two points from the other half, for a peak in the middle
        x = np.concatenate([x, line.zone_width - x[:-3:-1]])
        points = np.concatenate([points, points[:-3:-1]])
    return lambda state: Reading.of(state, x, state.history.strains[points], line.diameter / 2)


def _read_as_bar(middles: Array, radius: float, state: BeamState) -> Reading:
    """Each element's mean. The force has a kink, which its two Gauss points sample erratically."""
    strains = state.history.strains
    return Reading.of(state, middles, (strains[::2] + strains[1::2]) / 2, radius)


def _at_boundary(line: Pipeline, beam: Beam, state: BeamState) -> dict[str, Value]:
    """Force and displacement at whichever edge of the zone has more of each."""
    if line.profile == "table":  # it has no edge, and no one direction
        return {"axial_force": float(np.abs(state.history.resultants[:, 0]).max())}
    edges = np.flatnonzero(np.isin(beam.nodes[:, 0], line.zone)).tolist()
    moved = (beam.motion(state, edge)[:2] @ line.flow_direction for edge in edges)
    return {
        "axial_force": max(abs(beam.section_forces(state, edge).tension) for edge in edges),
        "boundary_displacement": float(max(map(abs, moved))),
    }
