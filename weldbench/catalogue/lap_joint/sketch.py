"""The sketches of `lap-joint` and `lap-joint-life`. The root is at mid-span, where x is 0."""

from collections.abc import Iterator

from weldbench.catalogue.lap_joint.inputs import OVERHANG, CrackedLap, LapJoint, LapJointLife
from weldbench.catalogue.shared.sketch import steel_words
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Area,
    Arrow,
    Callout,
    Dimension,
    Line,
    Note,
    Part,
    Restraint,
    Sketch,
    View,
    direction,
    millimetres,
    shown,
)

_ALONG_THROAT = direction(45)


def lap_joint_sketch(joint: LapJoint) -> Sketch:
    """The joint in four-point bending, and its weld."""
    if joint.settlement is None:
        load = f"Both loads move down by {shown(joint.load_travel or 0.0, 'mm')}."
    else:
        load = f"Both loads move down together, {_to_settlement(joint.settlement)}."
    return _sketch(joint, load)


def lap_joint_life_sketch(joint: LapJointLife) -> Sketch:
    """The same, with the depth to which the crack grows."""
    return _sketch(
        joint,
        f"In each cycle both loads move down from rest, {_to_settlement(joint.settlement)}. The "
        f"crack grows along the throat, to a depth of {shown(joint.final_depth, 'mm')}.",
    )


def _to_settlement(settlement: float) -> str:
    return f"as far as makes the uncracked joint's root settle by {shown(settlement, 'mm')}"


def _sketch(joint: CrackedLap, load: str) -> Sketch:
    steel = (
        f"Plates and weld: {steel_words(joint)}. They are in plane strain, and the strains are "
        f"taken as {joint.kinematics}."
    )
    return Sketch(
        [
            View("The joint in four-point bending (to scale)", list(_specimen(joint))),
            View("The weld (to scale)", list(_weld(joint))),
        ],
        [
            Note(steel, "steel"),
            Note(load),
            Note(
                "Supports and loads are points, and the root is midway between each pair. The "
                f"plates run {shown(OVERHANG, 'mm')} past the supports. The point under the root "
                "is held horizontally."
            ),
        ],
        "The lap joint and its weld, each to its own scale. The crack is red.",
    )


def _outline(
    joint: CrackedLap, scale: float, left: float, tail: float, right: float
) -> list[complex]:
    """On the paper. The upper plate starts at -`left`; the lower runs from -`tail` to `right`."""
    plate, root = joint.thickness, joint.thickness + joint.gap
    corners = [
        *((-tail, 0.0), (right, 0.0), (right, plate), (joint.toe, plate)),
        *((0.0, root + joint.throat_ratio * plate), (0.0, root + plate), (-left, root + plate)),
        *((-left, root), (0.0, root), (0.0, plate), (-tail, plate)),
    ]
    return [scale * complex(x, y) for x, y in corners]


def _specimen(joint: CrackedLap) -> Iterator[Part]:
    end = joint.outer_span / 2 + OVERHANG
    scale = 84 / max(end, joint.overlap)
    plate, root = scale * joint.thickness * UP, scale * (joint.thickness + joint.gap) * UP
    load, support = scale * joint.inner_span / 2, scale * joint.outer_span / 2
    yield Area(_outline(joint, scale, left=end, tail=joint.overlap, right=end), "steel")
    loads, supports = (root + plate - load, plate + load), (root - support, complex(support))
    yield from (Arrow([place + 9 * UP, place]) for place in loads)
    yield from (Restraint("roller", place, DOWN) for place in supports)
    yield Restraint("roller", 0j, RIGHT)
    inner = millimetres("between the loads", joint.inner_span)
    outer = millimetres("between the supports", joint.outer_span)
    yield Dimension(inner, loads[0] + 9 * UP, loads[1] + 9 * UP, root + plate + 12 * UP, RIGHT, UP)
    yield Dimension(outer, supports[0] + 3 * DOWN, supports[1] + 3 * DOWN, 14 * DOWN, RIGHT, UP)
    overlap = millimetres("overlap", joint.overlap)
    yield Dimension(overlap, -scale * joint.overlap, 0j, 6 * DOWN, RIGHT, RIGHT)


def _weld(joint: CrackedLap) -> Iterator[Part]:
    scale = 38 / (2 * joint.thickness + joint.gap)
    left, right = 50 / scale, 56 / scale
    outline = _outline(joint, scale, left, tail=min(joint.overlap, left), right=right)
    yield Area(outline, "steel", has_edge=False)
    # The plates run on past the view, so their ends have no edge.
    lower = outline[:2] if joint.overlap > left else [outline[-1], *outline[:2]]
    yield from map(Line, (lower, outline[2:7], outline[7:]))
    plate, root = scale * joint.thickness * UP, scale * (joint.thickness + joint.gap) * UP
    face, tip = (root + scale * x * _ALONG_THROAT for x in (joint.throat, joint.crack_depth))
    yield Line([root, face], "dashed")
    yield Line([root, tip], "crack")
    thickness = millimetres("thickness\n", joint.thickness)
    yield Dimension(thickness, root - 50, root + plate - 50, -53, UP, LEFT)
    yield Dimension(thickness, 56, plate + 56, 61, UP, RIGHT)
    gap = millimetres("gap\n", joint.gap)
    yield Dimension(gap, plate + outline[0], root - 50, -70, UP, LEFT)
    leg, toe = millimetres("leg", joint.toe), plate + scale * joint.toe
    yield Dimension(leg, plate, toe, 5 * DOWN, RIGHT, DOWN)
    aside = _ALONG_THROAT * UP
    throat = millimetres("throat", joint.throat)
    yield Dimension(
        throat, root, face, root + (1.42 * plate.imag + 5) * aside, _ALONG_THROAT, aside
    )
    crack = millimetres("crack at 45 deg, of depth", joint.crack_depth)
    yield Callout(crack, tip, RIGHT, "crack")
