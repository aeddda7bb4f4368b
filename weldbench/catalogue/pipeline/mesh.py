"""The nodes and load steps of a buried pipeline, graded from its pipe, soil and displacement."""

import math
from bisect import bisect, insort
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from weldbench.catalogue.pipeline.ground_table import GroundTable
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.core.ground import Ground
from weldbench.core.limits import MOST_BEAM_ELEMENTS
from weldbench.fem.meshing.grading import graded, growing_steps

# At level 0. A coarser mesh would meet the reference tables, but show no steady trend.
_PER_BEND = 16  # elements over the length in which the pipe bends
_PER_ZONE = {"block": 32, "triangle": 64, "cosine": 64}  # at least this many across a narrow zone
_PER_SLOPE = 60  # and along each slope that stretches the pipe, or that is curved
_NEAR_GROWTH = 0.08  # of element size with distance, while the pipe still moves sideways
_FAR_GROWTH = 0.15
_CUSP = 0.25  # the first element, where axial flow puts a cusp in the force at the boundary
_AT_CLAMP = 0.01  # and the last, at a clamp that the pipe feels
_IN_SLIP, _DECAYS = 2.0, 6  # lengths in which an axial force on elastic springs falls by e
_PER_SLIP = 40  # at most this many, however stiff the springs are
_TO_HINGE = 1.5  # diameters of displacement, up to which the steps are about equal
_STEP_GROWTH = 0.08
_ABRUPT = 0.02  # a strain of the ground in a table that is as good as a boundary
_STRAIGHT = 1e-9  # a change of a table's slope that is only rounding


class _Grading(NamedTuple):
    """Element size against distance from a boundary or a kink of the ground. All are in mm."""

    first: float
    fine: float
    bend: float
    """How far the elements stay `fine`."""
    reach: float
    """How far the pipe moves sideways."""
    in_slip: float
    """The longest that an element may be where the pipe slips along its axis."""
    slip: float
    """How far it may do so."""
    largest: float = math.inf

    def size(self, distance: Array) -> Array:
        near = _NEAR_GROWTH * np.maximum(distance - self.bend, 0.0)
        far = _FAR_GROWTH * np.maximum(distance - self.reach, 0.0)
        size = np.minimum(self.fine + near + far, self.first + _FAR_GROWTH * distance)
        slipping = self.in_slip + _FAR_GROWTH * np.maximum(distance - self.slip, 0.0)
        return np.asarray(np.minimum(size, np.minimum(slipping, self.largest)))

    def from_both_ends(self, span: float, level: int) -> Array:
        return _mirrored(graded(span / 2, self.size, level))


def is_symmetric(line: Pipeline) -> bool:
    """Whether half the line, up to the middle of the zone, stands for all of it."""
    return line.is_transverse and line.profile not in ("step", "table")


def stations(line: Pipeline, level: int) -> Array:
    """Positions of the nodes in mm: a table's own, or with 0 at the zone's first boundary."""
    if table := line.table:
        return _through_table(line, table, level)
    # The static ground holds the pipe back as it moves to +y, and the moving ground drags it there.
    static, moving = line.static_ground, line.moving_ground.mirrored()
    in_static, in_moving = _grading(line, static, moving), _grading(line, moving, static)
    if line.plane == "vertical":  # past its hinge in the bed, the pipe lifts against weak cover
        in_static = in_static._replace(reach=max(in_static.reach, in_moving.reach))
    outside = -_to_clamped_end(line, in_static, level)[:0:-1]
    if line.profile == "step":
        return np.concatenate([outside, _to_clamped_end(line, in_moving, level)])
    half = np.concatenate([outside, _to_middle_of_zone(line, in_moving, in_static, level)])
    return half if is_symmetric(line) else _mirrored(half)


def load_steps(line: Pipeline, split: int) -> list[float]:
    """Load factors up to 1. A step errs where a hinge moves and unloads, so the late ones count."""
    reach = line.largest_displacement / (_TO_HINGE * line.diameter)
    return growing_steps(reach, split, _STEP_GROWTH)


def _to_clamped_end(line: Pipeline, grading: _Grading, level: int) -> Array:
    span = (line.length - line.bounded_width) / 2
    if span > 2 * grading.reach:
        return graded(span, grading.size, level)
    at_clamp = _AT_CLAMP * grading.fine  # the pipe bends there, most of all at the very end
    return graded(
        span, lambda s: np.minimum(grading.size(s), at_clamp + _FAR_GROWTH * (span - s)), level
    )


def _to_middle_of_zone(line: Pipeline, inside: _Grading, outside: _Grading, level: int) -> Array:
    span = line.zone_width / 2
    if line.plane == "vertical":  # the pipe may come down on its bed again, and hinge there
        inside = inside._replace(first=min(inside.first, outside.first), fine=outside.fine)
    if line.profile == "block":
        return graded(span, inside.size, level)
    # The apex bends the pipe as the edge does. Axial force peaks somewhere between them.
    if line.profile == "cosine" or not line.is_transverse:
        inside = inside._replace(largest=span / _PER_SLOPE)
    return inside.from_both_ends(span, level)


def _through_table(line: Pipeline, table: GroundTable, level: int) -> Array:
    """The ground may push the pipe either way anywhere, so each kink takes the finer grading."""
    ground, mirrored = line.static_ground, line.static_ground.mirrored()
    one, other = _grading(line, ground, mirrored), _grading(line, mirrored, ground)
    grading = _Grading(*map(min, one[:2], other[:2]), *map(max, one[2:], other[2:]))
    inside = grading
    if not line.is_transverse:
        inside = grading._replace(largest=max(grading.fine, line.bounded_width / _PER_SLOPE / 2))
    kinks = _kinks(table, grading.fine / 2)
    outside = _to_clamped_end(line, grading, level)
    first, last = line.zone[0] - outside[-1], line.zone[1] + outside[-1]
    nodes = [kinks[0] - outside[::-1] * (kinks[0] - first) / outside[-1]]
    for start, end in pairwise(kinks):
        count = math.ceil((end - start) / grading.fine)
        if count <= _PER_BEND:
            nodes.append(np.linspace(start, end, count * 2**level + 1)[1:])
        else:
            beside = table.at(np.array([start - grading.fine, start, end, end + grading.fine]))
            has_cusp = np.abs(np.diff(beside[:, 0])[::2]).max() > _ABRUPT * grading.fine
            within = inside if has_cusp else inside._replace(first=grading.fine)
            nodes.append(start + within.from_both_ends(end - start, level)[1:])
    x = np.concatenate([*nodes, kinks[-1] + outside[1:] * (last - kinks[-1]) / outside[-1]])
    require(
        len(x) <= MOST_BEAM_ELEMENTS * 2**level,
        f"the table of the ground would need over {MOST_BEAM_ELEMENTS} elements; check the unit of "
        "ground_position, or split the survey where the ground is still",
    )
    return x


def _kinks(table: GroundTable, closest: float) -> list[float]:
    """The positions at which the slope changes. Of two within `closest`, the sharper is kept."""
    slopes = np.diff(table.motion, axis=0) / np.diff(table.position)[:, None]
    changes = np.hypot(*np.diff(slopes, axis=0, prepend=0.0, append=0.0).T)
    sharpest_first = np.argsort(-changes, kind="stable")
    kept = [float(table.position[sharpest_first[0]])]
    for x in table.position[sharpest_first[: np.count_nonzero(changes > _STRAIGHT)]].tolist():
        after = bisect(kept, x)
        if all(abs(x - other) >= closest for other in kept[max(after - 1, 0) : after + 1]):
            insort(kept, x)
    return kept


def _mirrored(x: Array) -> Array:
    return np.concatenate([x, 2 * x[-1] - x[-2::-1]])


def _grading(line: Pipeline, ground: Ground, opposite: Ground) -> _Grading:
    """For the pipe in `ground`, beside a boundary with `opposite`.

    It comes from the lengths over which the pipe could carry the soil's load: on elastic
    springs, as an elastic beam, between plastic hinges, or as a cable.
    """
    rigidity = line.youngs_modulus * line.second_moment
    yield_force = line.yield_strength * line.area
    bearing = ground.lateral_strength
    share = opposite.lateral_strength / (bearing + opposite.lateral_strength)
    offset = share * _sideways(line)
    on_springs = (4 * rigidity / ground.lateral_stiffness) ** 0.25
    as_beam = max((24 * rigidity * offset / bearing) ** 0.25, 2 * on_springs)
    as_hinges = math.sqrt(2.5 * yield_force * line.diameter / bearing)
    as_cable = math.sqrt(2 * yield_force * offset / bearing)
    bend, reach = min(as_beam, as_hinges), max(as_beam, as_cable) + on_springs
    fine = bend / _PER_BEND
    if line.profile in _PER_ZONE:
        fine = min(fine, line.zone_width / _PER_ZONE[line.profile])
    first = fine if line.is_transverse else _CUSP * fine
    return _Grading(first, fine, bend, reach, *_along_axis(line, ground))


def _along_axis(line: Pipeline, ground: Ground) -> tuple[float, float]:
    """`in_slip` and `slip`. Past the slip, the force dies away, and a long element overshoots."""
    rigidity = line.youngs_modulus * line.area
    decay = math.sqrt(rigidity / ground.axial_stiffness)
    pull = math.sqrt(2 * rigidity * ground.axial_strength * line.largest_displacement)
    slip = min(pull, line.tensile_strength * line.area) / ground.axial_strength
    return max(_IN_SLIP * decay, slip / _PER_SLIP), slip + _DECAYS * decay


def _sideways(line: Pipeline) -> float:
    """How far the ground moves across the pipe, from one place to another, in mm."""
    if table := line.table:
        return float(np.ptp(table.motion[:, 1]))
    return line.ground_displacement * float(line.flow_direction[1])
