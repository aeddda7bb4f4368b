"""The sketch of `elbow`, with its line of symmetry upright."""

from collections.abc import Iterator

from weldbench.catalogue.elbow.inputs import EXTRADOS, INTRADOS, Elbow
from weldbench.catalogue.shared.sketch import pressure_words, steel_words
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
    Sketch,
    View,
    arc,
    circle,
    direction,
    millimetres,
    shown,
    with_image,
)

_LONGEST_TANGENT = 4.0  # diameters that are drawn


def elbow_sketch(elbow: Elbow) -> Sketch:
    """The bend with its tangents and moments, and its wall."""
    scale = "to scale"
    if elbow.tangent_ratio > _LONGEST_TANGENT:
        scale += ", but with the tangents shortened"
    notes = [
        Note(f"Steel: {steel_words(elbow)}.", "steel"),
        Note(
            f"The ends are rigid and closed, with {pressure_words(elbow)}. They are then turned "
            f"against each other by up to {shown(elbow.max_rotation, 'deg')}, under a pure moment."
        ),
    ]
    if elbow.process == "induction":
        notes.append(
            Note(
                f"The induction bend's nominal wall is {shown(elbow.thickness, 'mm')}. Its wall "
                "evens out to the tangents' over a quarter of a diameter."
            )
        )
    return Sketch(
        [
            View(f"In the plane of the bend ({scale})", list(_elbow(elbow))),
            View("Section at the middle of the bend (wall not to scale)", list(_wall(elbow))),
        ],
        notes,
        f"The elbow. Its outline is {scale}; the wall in the section is exaggerated.",
    )


def _elbow(elbow: Elbow) -> Iterator[Part]:
    """The centre of the bend's arc is at the origin."""
    radial = direction(90 - elbow.bend_angle / 2)  # to the right end of the arc
    heading = radial * DOWN
    drawn_tangent = min(elbow.tangent_ratio, _LONGEST_TANGENT) * elbow.diameter
    end, half = elbow.bend_radius * radial + drawn_tangent * heading, elbow.diameter / 2
    scale = min(52 / (end.real + half), 52 / (elbow.bend_radius + 2 * half - end.imag))
    radius, half, tangent = scale * elbow.bend_radius, scale * half, scale * drawn_tangent

    def along(offset: float) -> list[complex]:
        last = (radius + offset) * radial + tangent * heading
        return [last, *arc(0j, radius + offset, radial, elbow.bend_angle), -last.conjugate()]

    outer, middle, inner = along(half), along(0.0), along(-half)
    yield Area([*outer, *reversed(inner)], "steel")
    yield Line(middle, "centre")
    # Clockwise closes the right end.
    turn = -200 if elbow.direction == "closing" else 200
    moment = arc(middle[0] + 5 * heading, 5, heading * direction(-turn / 2), turn)
    reach = radius + half + 6
    rigid_end = [outer[0], inner[0]]
    ray = [max(radius - half - 12, 0) * radial, (reach + 1) * radial]
    yield from (Line(points, "heavy") for points in with_image(rigid_end))
    yield from (Line(points, "thin") for points in with_image(ray))
    yield from map(Arrow, with_image(moment))
    lowest = min(z.imag for z in (*moment, *inner, *outer))
    yield Label(
        f"{elbow.direction} moment",
        complex(middle[0].real + 5 * heading.real, lowest - 1),
        DOWN,
        "load",
    )
    angle = Measure("bend angle", elbow.bend_angle, "deg")
    yield Angle(angle, 0j, reach, radial, (reach + 4) * UP, UP)
    length = millimetres("tangent\n", elbow.tangent_ratio * elbow.diameter)
    yield Dimension(length, outer[1], outer[0], outer[0] + 3 * radial, heading, radial)
    outward = direction(90 + elbow.bend_angle / 4)
    yield Callout(
        millimetres("centre line's\nradius", elbow.bend_radius), radius * outward, outward
    )


def _wall(elbow: Elbow) -> Iterator[Part]:
    is_induction, radius = elbow.process == "induction", 14.0
    extrados, intrados = (EXTRADOS, INTRADOS) if is_induction else (1.0, 1.0)
    wall = elbow.thickness / extrados
    yield Area(circle(0j, radius), "steel")
    yield Area(circle(1.2 * (intrados - extrados) * UP, radius - 2.4), "mirrored")
    diameter = millimetres("outer diameter\n", elbow.diameter)
    yield Dimension(diameter, radius * UP, radius * DOWN, -radius - 6, UP, LEFT)
    for name, share, side in (
        ("wall at the extrados", extrados, UP),
        ("wall at the crown,\nand in the tangents", 1.0, RIGHT),
        ("wall at the intrados", intrados, DOWN),
    ):
        yield Callout(millimetres(name, share * wall), (radius - 1) * side, side + RIGHT)
