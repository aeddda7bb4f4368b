"""The sketch of `cruciform`: the whole joint, and the part of it that is solved."""

from collections.abc import Iterator

from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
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
    circle,
    direction,
    millimetres,
    shown,
    with_image,
)

_ARROW = 8.0  # mm on the paper


def cruciform_sketch(joint: Cruciform) -> Sketch:
    """With the crack at its site, and the tension or the bending."""
    part = "quarter" if joint.load == "tension" else "half"
    notes = [
        Note(
            f"The {part} that is solved: elastic, in plane strain, with a Poisson's ratio of "
            f"{shown(joint.poisson_ratio)}. Each roller holds the direction that it points in.",
            "steel",
        ),
        Note("Its mirror images, which have the same cracks.", "mirrored"),
    ]
    if not _unfused(joint):
        why = "at the plain site" if joint.root_half_length else "(full penetration)"
        notes.append(Note(f"The root has no unfused length {why}."))
    return Sketch(
        [
            View("The joint (to scale)", list(_whole(joint))),
            View(f"The {part} that is solved (to scale)", list(_solved(joint))),
        ],
        notes,
        "The cruciform joint, to scale. Cracks and unfused roots are red. A ring marks the tip "
        "that is rated, since its crack may be too short to see.",
    )


def _unfused(joint: Cruciform) -> float:
    """Half the root's open length. The plain site is solved with the root closed."""
    return 0.0 if joint.crack_site == "plain" else joint.root_half_length


def _crack(joint: Cruciform) -> tuple[complex, complex]:
    """Its start and its tip, in mm from the joint's centre."""
    if joint.crack_site == "root":
        face = joint.cross_thickness / 2
        return complex(face, joint.root_half_length), complex(face, joint.root_tip)
    x = joint.toe if joint.crack_site == "toe" else (joint.toe + joint.length / 2) / 2
    return complex(x, joint.thickness / 2), complex(x, joint.thickness / 2 - joint.crack_length)


def _body(joint: Cruciform, scale: float) -> tuple[list[complex], list[list[complex]]]:
    """The outline of the part that is solved, and its cracks, on the paper."""
    face, end, top = joint.cross_thickness / 2, joint.length / 2, joint.height / 2
    surface, is_quarter = joint.thickness / 2, joint.load == "tension"
    upper = [
        (end, surface),
        (joint.toe, surface),
        (face, surface + joint.leg_across),
        (face, top),
        (0, top),
    ]
    lower = [(0.0, 0.0), (end, 0.0)] if is_quarter else [(x, -y) for x, y in reversed(upper)]
    cracks = [list(_crack(joint))]
    if root := _unfused(joint):
        cracks.append([complex(face, 0.0 if is_quarter else -root), complex(face, root)])
    outline = [scale * complex(x, y) for x, y in (*lower, *upper)]
    return outline, [[scale * place for place in crack] for crack in cracks]


def _images(joint: Cruciform, points: list[complex]) -> list[list[complex]]:
    """The points themselves, and then their mirror images."""
    images = with_image(points)
    if joint.load == "tension":
        images += [[place.conjugate() for place in image] for image in images]
    return images


def _stress(joint: Cruciform, end: float, heights: list[float]) -> Iterator[list[complex]]:
    """Arrows on the right end. The last height is the surface, which bending puts in tension."""
    for y in heights:
        length = _ARROW * (1.0 if joint.load == "tension" else y / heights[-1])
        arrow = [complex(end, y), complex(end + abs(length), y)]
        yield arrow if length > 0 else arrow[::-1]


def _whole(joint: Cruciform) -> Iterator[Part]:
    scale = min(96 / joint.length, 44 / joint.height)
    outline, cracks = _body(joint, scale)
    for i, image in reversed(list(enumerate(_images(joint, outline)))):
        yield Area(image, "mirrored" if i else "steel", has_edge=False)
        yield Line(image[1:] if joint.load == "tension" else image)
    yield from (Line(image, "crack") for crack in cracks for image in _images(joint, crack))
    end, top, face, surface = (
        scale * x / 2 for x in (joint.length, joint.height, joint.cross_thickness, joint.thickness)
    )
    yield Line([(top + 2) * DOWN, (top + 2) * UP], "centre")
    for arrow in _stress(joint, end, [surface * i / 2 for i in range(-2, 3)]):
        yield from map(Arrow, with_image(arrow))
    length, height = millimetres("length", joint.length), millimetres("height\n", joint.height)
    cross = millimetres("cross plate", joint.cross_thickness)
    thickness = millimetres("thickness\n", joint.thickness)
    below = surface * DOWN
    yield Dimension(length, below - end, below + end, (top + 7) * DOWN, RIGHT, UP)
    yield Dimension(cross, top * UP - face, top * UP + face, (top + 4) * UP, RIGHT, UP)
    yield Dimension(height, top * UP + face, top * DOWN + face, end + _ARROW + 5, UP, RIGHT)
    yield Dimension(thickness, -below - end, below - end, -end - _ARROW - 5, UP, LEFT)


def _solved(joint: Cruciform) -> Iterator[Part]:
    is_quarter = joint.load == "tension"
    scale = min(190 / joint.length, (100 if is_quarter else 66) / joint.height)
    outline, cracks = _body(joint, scale)
    centre = complex(-scale * joint.length / 4)
    end, top = scale * joint.length / 2, scale * joint.height / 2
    surface, bottom = scale * joint.thickness / 2, 0.0 if is_quarter else -top
    yield Area([centre + place for place in outline], "steel")
    yield from (Line([centre + place for place in crack], "crack") for crack in cracks)
    for share in (0.1, 0.37, 0.63, 0.9):
        yield Restraint("roller", centre + (bottom + share * (top - bottom)) * UP, LEFT)
    for share in (0.15, 0.4, 0.65, 0.9) if is_quarter else (0.0,):
        yield Restraint("roller", centre + share * end, DOWN)
    heights = [surface * i / 2 for i in range(0 if is_quarter else -2, 3)]
    yield from map(Arrow, _stress(joint, centre.real + end, heights))
    name = "tension\n" if is_quarter else "bending, at\nthe surface\n"
    stress = Measure(name, joint.nominal_stress, "MPa")
    yield Label(stress, centre + end + _ARROW + surface * UP, RIGHT, "load")
    yield from _weld(joint, centre, scale)
    tip = centre + cracks[0][1]
    yield Line(circle(tip, 1.3), "crack")
    name = f"{joint.crack_site} crack"
    if joint.crack_site == "plain":
        name = f"crack {shown(_crack(joint)[0].real - joint.toe, 'mm')} from the toe,\nof length"
    yield Callout(millimetres(name, joint.crack_length), tip, direction(-45), "crack")


def _weld(joint: Cruciform, centre: complex, scale: float) -> Iterator[Part]:
    """The two legs, and the unfused root."""
    face = centre + scale * joint.cross_thickness / 2
    toe = centre + scale * complex(joint.toe, joint.thickness / 2)
    head = face + scale * (joint.thickness / 2 + joint.leg_across) * UP
    yield Line([head, complex(face.real, toe.imag), toe], "dashed")
    along, across = (
        millimetres("leg along", joint.leg_along),
        millimetres("leg across", joint.leg_across),
    )
    yield Dimension(along, head, toe, head + 9 * UP, RIGHT, RIGHT)
    yield Dimension(across, head, toe, toe + 5, UP, direction(45))
    if root := _unfused(joint):
        measure = millimetres("half the\nunfused root\n", root)
        yield Dimension(measure, face, face + scale * root * UP, centre - 8, UP, LEFT)
