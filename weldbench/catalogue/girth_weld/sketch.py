"""The sketch of `girth-weld`, and the parts of its joint that `flat-bar` shares."""

import math
from collections.abc import Iterator
from typing import TypeVar

from weldbench.catalogue.girth_weld.formula import haz_inputs
from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld, SoftJoint
from weldbench.catalogue.shared.sketch import pressure_words, steel_words
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Angle,
    Area,
    Arrow,
    Dimension,
    Fill,
    Label,
    Line,
    Measure,
    Note,
    Part,
    Restraint,
    Sketch,
    View,
    direction,
    millimetres,
    rectangle,
    shown,
    with_image,
)

Joint = TypeVar("Joint", bound=SoftJoint)

END, _GAUGE_PLACE = 52.0, 30.0  # on the paper, from the weld


def girth_weld_sketch(weld: GirthWeld) -> Sketch:
    """The pipe with its supports and loads, and the weld's zones."""
    weld = with_haz(weld)
    loads = "The end is pulled along the axis, past the maximum load."
    if weld.is_pressurised:
        loads = f"The pressure and its thrust on a closed end come first, and are held. {loads}"
    return Sketch(
        [_pipe(weld), groove(weld, "Wall at the weld, with the bore below (to scale)")],
        [*zone_notes(weld), Note(f"{loads} Both ends are free to move radially.")],
        "The girth weld, which is axisymmetric. The section along the pipe is not to scale; the "
        "wall at the weld is. HAZ is the heat-affected zone.",
    )


def with_haz(joint: Joint) -> Joint:
    """With the HAZ that the heat input or the curves give, if it has not been derived yet."""
    return joint.model_copy(update=haz_inputs(joint))


def _pipe(weld: GirthWeld) -> View:
    bore, outside = 10.0, 14.0
    parts: list[Part] = []
    for side in (UP, DOWN):
        parts += zones(weld, bore * side, outside * side, flare=1.0 if weld.groove_angle else 0.0)
        middle = (bore + outside) / 2 * side
        parts += [Restraint("roller", middle - END, LEFT), pull(middle)]
        if weld.is_pressurised:
            parts += [Arrow([x + 5.8 * side, x + bore * side]) for x in range(-45, 46, 10)]
    diameter = millimetres("outer\ndiameter\n", weld.diameter)
    parts += [
        Line([-END - 5, END + 5], "centre"),
        Label(pressure_words(weld), 0j, UP, "load"),
        Dimension(diameter, outside * UP - END, outside * DOWN - END, -END - 14, UP, LEFT),
        *along_joint(weld, outside, gauge_height=(bore + outside) / 2),
    ]
    return View("Section along the pipe (not to scale)", parts)


def pull(height: complex) -> Arrow:
    """The arrow of the load, at that `height`."""
    return Arrow([height + END, height + END + 9])


def zones(joint: SoftJoint, root: complex, cap: complex, flare: float) -> list[Part]:
    """A strip of the whole joint, whose weld is wider by `flare` at each side of its cap."""

    def band(half: float, fill: Fill) -> Area:
        return Area([root - half, root + half, cap + half + flare, cap - half - flare], fill)

    haz = [band(3.2, "haz")] if joint.haz_width_ratio else []
    return [Area(rectangle(root - END, cap + END), "steel"), *haz, band(1.6, "weld")]


def along_joint(joint: SoftJoint, edge: float, gauge_height: float) -> Iterator[Part]:
    """The length, the gauges, and what happens at each end."""
    length = millimetres("length", joint.model_length)
    yield Dimension(length, edge * DOWN - END, edge * DOWN + END, (edge + 9) * DOWN, RIGHT, UP)
    yield Label("held axially", complex(-END, -edge - 4), LEFT, "support")
    yield Label("pulled past\nmaximum load", complex(END + 10, 0), RIGHT, "load")
    if joint.model_length > 2 * GAUGE:  # or else the FE refuses it
        for side in (LEFT, RIGHT):
            gauge = _GAUGE_PLACE * side + gauge_height * UP
            yield Area(rectangle(gauge - 1 - 0.5j, gauge + 1 + 0.5j), "plain")
            distance = millimetres("to gauge", GAUGE)
            yield Dimension(distance, edge * UP, gauge, (edge + 4) * UP, RIGHT, UP)


def groove(joint: SoftJoint, title: str) -> View:
    """The root is at the origin. The HAZ is parallel to the fusion line."""
    haz_width = joint.haz_ratios[0] * joint.thickness
    half_top = joint.root_gap / 2 + joint.thickness * math.tan(math.radians(joint.groove_angle / 2))
    scale = min(28 / (joint.thickness + joint.cap_height), 36 / (half_top + haz_width))
    root, top, haz = scale * joint.root_gap / 2, scale * half_top, scale * haz_width
    surface, cap = scale * joint.thickness * UP, scale * joint.cap_height * UP
    crown = [surface + top * i / 10 + cap * (1 - (i / 10) ** 2) for i in range(10, -11, -1)]
    thickness = millimetres("thickness\n", joint.thickness)
    parts: list[Part] = [
        Area(rectangle(-58, 58 + surface), "steel", has_edge=False),
        *(Line([y - 58, y + 58]) for y in (0j, surface)),
        Area([-root - haz, root + haz, surface + top + haz, surface - top - haz], "haz"),
        Area([-root, root, *crown], "weld"),
        Dimension(thickness, -58, surface - 58, -63, UP, LEFT),
        Dimension(millimetres("root gap", joint.root_gap), -root, root, 11 * DOWN, RIGHT, DOWN),
        Dimension(millimetres("HAZ width", haz_width), root, root + haz, 5 * DOWN, RIGHT, RIGHT),
        *_groove_angle(joint.groove_angle, surface + top, cap.imag),
    ]
    if joint.cap_height:
        height = millimetres("cap height\n", joint.cap_height)
        parts.append(Dimension(height, surface + 58, surface + cap, 63, UP, RIGHT))
    if joint.imperfection:
        share = shown(100 * joint.imperfection, "%")
        parts += [
            Label(f"{share}\nweaker", surface / 2 - 57, RIGHT),
            Label(f"{share}\nstronger", surface / 2 + 57, LEFT),
        ]
    return View(title, parts)


def _groove_angle(angle: float, corner: complex, cap: float) -> Iterator[Part]:
    """Between the fusion lines, carried on above the groove's right `corner` and its left one."""
    measure, clear = Measure("groove angle", angle, "deg"), corner.imag + cap + 4
    if angle < 0.01:
        yield Label(measure, (clear - 3) * UP, UP)
        return
    fusion_line = direction(90 - angle / 2)
    to_corner = corner.real / fusion_line.real
    apex = corner - to_corner * fusion_line
    radius = max(to_corner + 4, clear - apex.imag)
    end = apex + (radius + 1.2) * fusion_line
    yield from (Line(points, "thin") for points in with_image([corner, end]))
    yield Angle(measure, apex, radius, fusion_line, apex + radius * UP, UP)


def zone_notes(joint: SoftJoint) -> Iterator[Note]:
    """The width and strength of each zone."""

    def strength(zone: str, ratio: float) -> str:
        curve = "your own curve, " if zone in joint.zone_curves else ""
        tensile = shown(ratio * joint.curve_strengths[1], "MPa")
        return f"{curve}{shown(ratio)} times the base metal's strength (tensile {tensile})."

    yield Note(f"Base metal: {steel_words(joint)}.", "steel")
    if joint.haz_width_ratio:
        yield Note(f"HAZ: {strength('haz', joint.haz_ratios[1])}", "haz")
    yield Note(f"Weld metal: {strength('weld', joint.weld_strength_ratio)}", "weld")
