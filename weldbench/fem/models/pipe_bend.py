"""A bend between two straight legs in moving ground."""

import math

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.bend import PipeBend
from weldbench.core.outcome import Outcome
from weldbench.core.soil import Ground
from weldbench.core.views import Chart, DeformedBeam
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.grading import graded, growing_steps
from weldbench.fem.models.giving_way import INTACT, folded, is_torn, torn
from weldbench.fem.newton import follow
from weldbench.fem.uniaxial import FibreSection

_LINK = 0.005  # length of the hinge and of each roller, in diameters
_PER_BEND = 16  # elements at level 0, over the length in which the pipe bends
_GROWTH = 0.1
_ROLLER = 1e4  # axial stiffness of a roller, over that of a whole leg
_NEVER = 1e12
_LEGS_MEET = 0.95  # share of the angle between the legs


def solve(bend: PipeBend, level: int) -> Outcome:
    """Move all the ground, and measure the turn between the bend's two tangent points."""
    _, state, path = _displace(bend, level)
    displacement, turn = path[-1]
    if is_torn(bend, state):
        return torn(displacement)
    if turn >= _LEGS_MEET * 2 * bend.half_angle:
        return folded(displacement)
    return Outcome({"bend_rotation": abs(turn), **INTACT})


def views(bend: PipeBend, level: int) -> tuple[Chart, DeformedBeam]:
    """The turn as the ground moves, and the pipe at the end."""
    beam, state, path = _displace(bend, level)
    ground, turn = np.abs(path).T
    shape = beam.deformed(state, bend.diameter / 2)
    shape.strain[len(shape.strain) // 2] = 0.0  # the hinge has a turn, and no strain
    return Chart.response("ground_displacement [mm]", ground, "bend_rotation [deg]", turn), shape


def _displace(bend: PipeBend, level: int) -> tuple[Beam, BeamState, list[tuple[float, float]]]:
    """The last state, and the ground's displacement and the turn at each step."""
    beam, (first, second) = _buried_bend(bend, level)

    def turn(state: BeamState) -> float:
        """In degrees, positive as the bend closes."""
        return math.degrees(beam.motion(state, first)[2] - beam.motion(state, second)[2])

    def gives_way(state: BeamState) -> bool:
        return is_torn(bend, state) or turn(state) >= _LEGS_MEET * 2 * bend.half_angle

    steps = growing_steps(bend.ground_displacement / bend.diameter * 4, level)
    state, path = beam.at_rest(), [(0.0, 0.0)]
    for state in follow(beam, beam.at_rest(), steps, until=gives_way):
        path.append((state.load * bend.ground_displacement, turn(state)))
    return beam, state, path


def _buried_bend(bend: PipeBend, level: int) -> tuple[Beam, tuple[int, int]]:
    """The two legs hanging from a corner at the origin, and the nodes of the tangent points."""
    assert bend.bend_moment is not None, "the registry derives it"
    distance, tangent = _leg(bend, level)
    alpha, beta = math.radians(bend.half_angle), math.radians(bend.flow_direction)
    right = np.outer(distance, [math.sin(alpha), -math.cos(alpha)])
    pipe = FibreSection.annulus(bend.diameter, bend.thickness, bend.curve, level)
    beam = Beam(np.concatenate([right[::-1] * [-1, 1], right]), pipe)

    hinge = len(distance) - 1
    from_hinge = np.abs(np.arange(len(beam.lengths)) - hinge)
    axial_rigidity = bend.youngs_modulus * bend.area
    beam.assign(from_hinge <= tangent, pipe.elastic())
    beam.assign(
        from_hinge == 0, FibreSection.hinge(bend.bend_moment, beam.lengths[hinge], axial_rigidity)
    )

    rollers = from_hinge == hinge
    flow = bend.ground_displacement * np.array([math.sin(beta), -math.cos(beta)])
    beam.bury(~rollers, bend.ground, np.tile(flow, (len(beam.nodes), 1)))
    stiffness = _ROLLER * axial_rigidity / bend.anchor_distance / beam.lengths[0]
    beam.bury(rollers, Ground(stiffness * _NEVER, 0.0, _NEVER, _NEVER))
    beam.hold(0, rotation=0)
    beam.hold(-1, rotation=0)
    return beam, (hinge - tangent, hinge + 1 + tangent)


def _leg(bend: PipeBend, level: int) -> tuple[Array, int]:
    """Distances of one leg's nodes from the corner, and the index of its tangent point."""
    link = min(_LINK * bend.diameter, bend.tangent_length / 10)
    bearing = bend.ground.lateral_strength
    reach = math.sqrt(2.5 * bend.yield_strength * bend.area * bend.diameter / bearing)
    fine = min(reach, bend.anchor_distance) / _PER_BEND

    def size(distance: Array) -> Array:
        return np.asarray(fine + _GROWTH * np.maximum(distance - 2 * reach, 0.0))

    curved = link + graded(bend.tangent_length - link, size, level)
    straight = curved[-1] + graded(bend.anchor_distance - link - curved[-1], size, level)
    return np.concatenate([curved, straight[1:], [bend.anchor_distance]]), len(curved) - 1
