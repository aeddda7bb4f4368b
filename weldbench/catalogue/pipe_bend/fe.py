"""A bend between two straight legs in moving ground."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weldbench.catalogue.pipe_bend.inputs import PipeBend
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
    Event,
    Observer,
    Reading,
    StrainPath,
    by_force,
)
from weldbench.core.arrays import Array
from weldbench.core.curves import Polyline
from weldbench.core.errors import SolveError
from weldbench.core.ground import Ground
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.beam_element import GAUSS
from weldbench.fem.meshing.grading import graded, growing_steps
from weldbench.fem.uniaxial import FibreSection
from weldbench.fem.views import AlongPipe, Chart, PipeView, View
from weldbench.modelling.outcome import Outcome

_LINK = 0.005  # length of the hinge and of each roller, in diameters
_PER_BEND = 14  # elements at level 0, over the length in which the pipe bends
_GROWTH = 0.1
_CUSP, _CUSP_GROWTH = 0.1, 0.3  # the first element, and its growth with distance
_ROLLER = 1e4  # axial stiffness of a roller, over that of a whole leg
_YIELDING = 1 - 1e-6  # of the hinge's moment
_NEVER = 1e12
_LEGS_MEET = 0.95  # share of the angle between the legs
_COMMISSIONING_STEPS = 8
_STEP_GROWTH = 0.06
_RUNS_AWAY = (
    "a leg's strain runs away in a plastic hinge, where a real pipe folds or tears; its value "
    "depends on the mesh, and bend_rotation is that of a pipe whose legs hinge without limit"
)


class _BuriedBend(NamedTuple):
    """The two legs, which hang from a corner at the origin."""

    beam: Beam
    tangents: tuple[int, int]
    """The nodes at which the bend meets its legs."""
    position: Array
    """Of each Gauss point, along the pipe from the corner, in mm."""

    def turn(self, state: BeamState) -> float:
        """Between the tangent points in degrees, positive as the bend closes."""
        first, second = (self.beam.motion(state, node)[2] for node in self.tangents)
        return math.degrees(first - second)

    @property
    def legs(self) -> tuple[slice, slice]:
        """The Gauss points from each roller to its tangent point."""
        return slice(2, 2 * self.tangents[0]), slice(2 * self.tangents[1], -2)


def solve(bend: PipeBend, level: int, halvings: int = 0) -> Outcome:
    """Move the ground, and measure the turn between the bend's two tangent points."""
    wall, resolution = wall_curve(bend), Resolution(level, halvings)
    buried, path = _in_operation(bend, wall, resolution)
    envelope, turns = Envelope(buried.beam, bend.diameter), []

    def seen(state: BeamState) -> None:
        envelope.add(state)
        turns.append(abs(buried.turn(state)))

    outcome = _move_ground(bend, path, resolution.split, seen) or _outcome(bend, wall, path, turns)
    return replace(outcome, views=lambda: _views(bend, buried, path, envelope, turns))


def _outcome(bend: PipeBend, wall: Polyline, path: StrainPath, turns: list[float]) -> Outcome:
    doubts = beam_doubts.imperfection(bend, path.readings, [bend.ground], bend.uplift)
    if failure := path.failure(doubts):
        return failure
    turn = max(turns[0], turns[-1])  # the ground may turn it back
    values = {"bend_rotation": turn, **path.peaks(), **INTACT}
    warnings = (*beam_doubts.steel(bend, wall, path.readings), *doubts)
    if not _runaway(path):
        return Outcome(values, warnings, is_costly=path.beam.is_costly)
    return Outcome(values, (_RUNS_AWAY, *warnings), is_costly=True)


def _runaway(path: StrainPath) -> Outcome | None:
    """How a leg gives way, if its strain runs away. The path goes on, as the paper's hinges do."""
    for reading in path.readings:
        is_folded = reading.compression >= max(FOLDED_STRAIN, reading.tension)
        if is_folded or reading.tension >= TORN_STRAIN:
            return (FOLDED if is_folded else TORN_HINGE).at(reading.load * path.displacement)
    return None


def _views(
    bend: PipeBend, buried: _BuriedBend, path: StrainPath, envelope: Envelope, turns: list[float]
) -> list[View]:
    """The turn as the ground moves, and the pipe at the end of loading or as it gives way."""
    ground = [reading.load * bend.ground_displacement for reading in path.readings]
    shape = path.beam.deformed(path.state, bend.diameter / 2)
    shape.strain[len(shape.strain) // 2] = 0.0  # the hinge has a turn, and no strain
    response = Chart.response("ground_displacement [mm]", ground, "bend_rotation [deg]", turns)
    table = envelope.table(path.state, buried.position, bend.ground_motion(buried.position))
    legs = (np.concatenate([column[leg] for leg in buried.legs]) for column in table)
    return [response, shape, PipeView(AlongPipe(*legs))]


def _move_ground(bend: PipeBend, path: StrainPath, split: int, seen: Observer) -> Outcome | None:
    """Follow the path. If it loses equilibrium once a leg's strain runs away, return that."""
    loads = growing_steps(bend.ground_displacement / bend.diameter * 2, split, _STEP_GROWTH)
    try:
        path.follow(loads, seen)
    except SolveError:
        if not (runaway := _runaway(path)):
            raise
        return replace(runaway, is_costly=True)
    return None


def _in_operation(
    bend: PipeBend, wall: Polyline, resolution: Resolution
) -> tuple[_BuriedBend, StrainPath]:
    buried = _buried_bend(bend, wall, resolution)
    start = buried.beam.in_operation(bend.locked_in_strain, _COMMISSIONING_STEPS * resolution.split)

    def event(state: BeamState) -> Event | None:
        if buried.turn(state) >= _LEGS_MEET * 2 * bend.half_angle:
            return FOLDED
        forces = state.history.resultants[:, 0]
        return by_force(forces.max(), -forces.min(), wall.stress[-1] * bend.area)

    def hinge_yields(state: BeamState) -> bool:
        assert bend.bend_moment is not None, "the registry derives it"
        moments = state.history.resultants[:, 1]
        return bool(abs(moments[len(moments) // 2 - 1]) >= _YIELDING * bend.bend_moment)

    read = _reader(buried, bend.diameter / 2)
    return buried, StrainPath(
        bend, bend.ground_displacement, buried.beam, start, read, event, hinge_yields
    )


def _reader(buried: _BuriedBend, radius: float) -> Callable[[BeamState], Reading]:
    """A leg's strain often peaks at one of its ends, so those are read as well."""

    def with_ends(values: Array) -> Array:
        beyond = (1 / GAUSS - 1) / 2
        first, last = (values[i] + beyond * (values[i] - values[j]) for i, j in ((0, 1), (-1, -2)))
        return np.concatenate([[first], values, [last]])

    def read(state: BeamState) -> Reading:
        strains = state.history.strains
        one, other = (
            Reading.of(state, with_ends(buried.position[leg]), with_ends(strains[leg]), radius)
            for leg in buried.legs
        )
        return one.with_larger_of(other)

    return read


def _buried_bend(bend: PipeBend, wall: Polyline, resolution: Resolution) -> _BuriedBend:
    assert bend.bend_moment is not None, "the registry derives it"
    distance, tangent = _leg(bend, resolution.mesh)
    hinge, along = len(distance) - 1, np.concatenate([-distance[::-1], distance])
    # The hinge is the first Gauss point of a link across the corner, and this centres it. If both
    # points could yield, the link would sway, and Newton's steps with it.
    along[hinge] *= (1 - GAUSS) / (1 + GAUSS)
    alpha = math.radians(bend.half_angle)
    pipe = FibreSection.annulus(bend.diameter, bend.thickness, wall, resolution.fibres)
    beam = Beam(np.column_stack([along * math.sin(alpha), -np.abs(along) * math.cos(alpha)]), pipe)

    from_hinge = np.abs(np.arange(len(beam.lengths)) - hinge)
    axial_rigidity = bend.youngs_modulus * bend.area
    beam.assign(from_hinge <= tangent, pipe.elastic())
    rigidity = bend.youngs_modulus * bend.second_moment
    section = FibreSection.flanges(bend.bend_moment, rigidity, axial_rigidity)
    beam.assign(from_hinge == 0, section, points=slice(1))

    rollers = from_hinge == hinge
    position = np.interp(beam.stations, np.append(0.0, np.cumsum(beam.lengths)), along)
    beam.bury(~rollers, bend.ground)
    beam.move_ground(~rollers, bend.ground_motion(position))
    stiffness = _ROLLER * axial_rigidity / bend.anchor_distance / beam.lengths[0]
    beam.bury(rollers, Ground(stiffness * _NEVER, 0.0, _NEVER, _NEVER))
    beam.hold(0, rotation=0)
    beam.hold(-1, rotation=0)
    return _BuriedBend(beam, (hinge - tangent, hinge + 1 + tangent), position)


def _leg(bend: PipeBend, level: int) -> tuple[Array, int]:
    """Distances of one leg's nodes from the corner, and the index of its tangent point."""
    link = min(_LINK * bend.diameter, bend.tangent_length / 10)
    bearing = bend.ground.lateral_strength
    reach = math.sqrt(2.5 * bend.yield_strength * bend.area * bend.diameter / bearing)
    fine = min(reach, bend.anchor_distance) / _PER_BEND

    def size(distance: Array) -> Array:
        return np.asarray(fine + _GROWTH * np.maximum(distance - 2 * reach, 0.0))

    curved = link + graded(bend.tangent_length - link, size, level)
    span = bend.anchor_distance - link - curved[-1]

    def size_in_leg(distance: Array) -> Array:
        """A leg's strain peaks sharply where it meets the bend, and where it meets its anchor."""
        from_end = np.minimum(distance, span - distance)
        return np.asarray(np.minimum(size(distance), _CUSP * fine + _CUSP_GROWTH * from_end))

    straight = curved[-1] + graded(span, size_in_leg, level)
    return np.concatenate([curved, straight[1:], [bend.anchor_distance]]), len(curved) - 1
