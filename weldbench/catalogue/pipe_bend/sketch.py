"""The sketch of `pipe-bend`, with its line of symmetry upright."""

from collections.abc import Iterator

import numpy as np

from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.shared.sketch import buried_pipe_notes, displacement_graph, spring_words
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Angle,
    Area,
    Arrow,
    Callout,
    Dimension,
    Label,
    Line,
    Measure,
    Note,
    Part,
    Restraint,
    Sketch,
    View,
    arc,
    circle,
    direction,
    metres,
    millimetres,
    shown,
)


def pipe_bend_sketch(bend: PipeBend) -> Sketch:
    """The two legs between their anchors, and how the ground moves."""
    moment = "the elbow formula's moment"
    if bend.bend_moment is not None:
        moment = shown(bend.bend_moment / 1e6, "kN m")
    notes = [
        *buried_pipe_notes(bend),
        Note(f"Soil springs on both legs: {spring_words(bend.ground, bend.diameter)}."),
        Note(
            f"The {bend.process} bend (dashed) is solved as a hinge at the corner, which turns at "
            f"{moment}. The legs stay elastic over the tangent length."
        ),
        Note(
            "Each anchor stops its leg from moving axially and turning, and lets it slide sideways."
        ),
    ]
    views = [_legs(bend)]
    if bend.profile == "triangle":
        views.append(_slope(bend))
    return Sketch(
        views, notes, "The buried bend. Its angles are true, and its lengths are not to scale."
    )


def _legs(bend: PipeBend) -> View:
    """The corner is at the origin, and the legs hang from it."""
    right, left = direction(bend.half_angle - 90), direction(-bend.half_angle - 90)
    length = min(62 / right.real, 52 / -right.imag)
    tangent = 0.3 * length
    radius, centre = tangent * right.real / -right.imag, tangent / -right.imag * DOWN
    parts: list[Part] = []
    for leg, inwards in ((left, left * UP), (right, right * DOWN)):
        parts += [Line([0j, length * leg], "heavy"), Restraint("guide", length * leg, leg)]
        parts += [Restraint("spring", share * length * leg, inwards) for share in (0.65, 0.85)]
    outside_left, outside_right = left * DOWN, right * UP
    anchor = metres("corner to anchor\n", bend.anchor_distance)
    to_tangent = millimetres("tangent length\n", bend.tangent_length)
    half_angle = Measure("half angle\n", bend.half_angle, "deg")
    swing, below = 0.5 * length, max(0.5 * length, length * -right.imag) + 8
    curve = arc(centre, radius, outside_right, 180 - 2 * bend.half_angle)
    parts += [
        Line([0j, below * DOWN], "centre"),
        Line(curve, "dashed"),
        Area(circle(0j, 1.3), "mirrored"),
        Dimension(anchor, 0j, length * left, 8 * outside_left, left, outside_left),
        Dimension(to_tangent, 0j, tangent * right, 8 * outside_right, right, outside_right),
        Angle(half_angle, 0j, swing, DOWN, below * DOWN + 3, RIGHT),
        Line([below * DOWN + 3, swing * direction(min(bend.half_angle / 2, 4) - 90)], "thin"),
        Callout(
            millimetres("bend radius\n", bend.bend_radius), curve[2 * len(curve) // 3], DOWN + LEFT
        ),
        *_flow(bend, centre=32 * UP),
    ]
    return View("Plan (not to scale)", parts)


def _flow(bend: PipeBend, centre: complex) -> Iterator[Part]:
    """On the line of symmetry, beyond the corner."""
    angle = Measure("flow direction", bend.flow_direction, "deg")
    where = "at the corner" if bend.profile == "triangle" else "everywhere"
    yield Line([centre, 2 * UP], "centre")
    yield Arrow([centre, centre + 12 * direction(bend.flow_direction - 90)])
    yield Angle(angle, centre, 7, DOWN, centre + 13, RIGHT)
    moves = metres(f"ground displacement\n{where}", bend.ground_displacement)
    yield Label(moves, centre - 13, LEFT, "load")


def _slope(bend: PipeBend) -> View:
    reach, half_zone, end = bend.anchor_distance, bend.zone_width / 2, 62.0
    sloping = min(reach, half_zone)
    distance = np.array([-reach, -sloping, 0.0, sloping, reach])
    size = bend.ground_displacement * np.maximum(1 - np.abs(distance) / half_zone, 0.0)
    parts = displacement_graph("at the corner", end * distance / reach, size, UP)
    for side in (LEFT, RIGHT):
        parts.append(Label(metres("at the anchor", size[0]), end * side, DOWN))
    falls = shown(half_zone / 1000, "m")
    return View(
        f"Ground displacement along the legs: it falls to 0 at {falls} from the corner", parts
    )
