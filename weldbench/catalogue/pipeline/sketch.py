"""The sketch of `pipeline`. `liquefaction-check` uses its layout and its notes too."""

from collections.abc import Iterator

import numpy as np

from weldbench.catalogue.pipeline.ground_table import GroundTable
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared.sketch import buried_pipe_notes, displacement_graph, spring_words
from weldbench.core.arrays import Array
from weldbench.modelling.sketch import (
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Angle,
    Area,
    Arrow,
    Dimension,
    Line,
    Measure,
    Note,
    Part,
    Restraint,
    Sketch,
    View,
    direction,
    metres,
    rectangle,
    shown,
)

# In mm on the paper: from the middle to a clamp, to the zone's edge and to the ground's edge.
_END, _EDGE, _DEPTH = 72.0, 40.0, 9.0
_ARROW = 7.0
_MOST_LISTED = 16  # points of a table


def pipeline_sketch(line: Pipeline) -> Sketch:
    """The line between its clamps, and how the ground moves along it."""
    seen = "Plan" if line.is_horizontal else "Elevation"
    table = line.table
    return Sketch(
        [
            View(f"{seen} (not to scale)", [*layout(line), _line_length(line)]),
            *(_table_graphs(line, table) if table else [_profile(line)]),
        ],
        [*buried_pipe_notes(line), *ground_notes(line), *(_listed(table) if table else ())],
        "The buried line. Arrows are the ground's displacement. The lengths are not to scale, and "
        "the displacement is exaggerated.",
    )


def _across(line: Pipeline) -> complex:
    """The direction on the paper of a positive displacement across the pipe."""
    return UP if line.is_horizontal else DOWN


def _motion(line: Pipeline, x: Array) -> Array:
    """The ground's displacement at places on the paper, where the zone has a fixed width."""
    start, end = line.zone
    if line.profile == "step":
        return line.ground_motion(x)
    return line.ground_motion(start + (x + _EDGE) / (2 * _EDGE) * (end - start))


def layout(line: Pipeline) -> list[Part]:
    """The pipe in its ground."""
    top, bottom = (_ARROW + 4) * UP, _DEPTH * DOWN
    first, last = (0.0, _END) if line.profile == "step" else (-_EDGE, _EDGE)
    parts: list[Part] = [Area(rectangle(bottom - _END, top + _END), "static ground", False)]
    if line.profile != "table":
        parts.append(Area(rectangle(bottom + first, top + last), "moving ground", False))
    parts += [Restraint("spring", x, DOWN) for x in range(-60, 61, 24)]
    parts += [
        Line([-_END, _END], "heavy"),
        Restraint("clamp", -_END, LEFT),
        Restraint("clamp", _END, RIGHT),
        *_ground_arrows(line),
    ]
    outside = (line.length - line.bounded_width) / 2
    if line.profile == "step":
        spans = [("static side", outside, -_END, first), ("moving side", outside, first, _END)]
    else:
        zone = "span of the table" if line.profile == "table" else "zone width"
        spans = [
            ("to clamp", outside, -_END, first),
            (zone, line.bounded_width, first, last),
            ("to clamp", outside, last, _END),
        ]
    for name, length, start, end in spans:
        parts.append(Dimension(metres(name, length), top + start, top + end, top + 3j, RIGHT, UP))
    return parts


def _line_length(line: Pipeline) -> Dimension:
    bottom, length = _DEPTH * DOWN, metres("line length", line.length)
    return Dimension(length, bottom - _END, bottom + _END, bottom - 6j, RIGHT, UP)


def _ground_arrows(line: Pipeline) -> Iterator[Arrow]:
    x = np.arange(-67.5, 68, 9)
    across = _across(line)
    scale = _ARROW / (line.largest_displacement or 1.0)
    middles = x + (_ARROW / 2 + 2) * UP
    for middle, motion in zip(middles, _motion(line, x) @ np.array([RIGHT, across]), strict=True):
        yield Arrow([middle - scale * motion / 2, middle + scale * motion / 2])


def _profile(line: Pipeline) -> View:
    """The size of the displacement under the layout, and its direction."""
    edges = np.array([0.0] if line.profile == "step" else [-_EDGE, _EDGE])
    x = np.unique(np.r_[-_END, edges - 1e-6, edges + 1e-6, np.linspace(-_EDGE, _EDGE, 41), _END])
    size = _motion(line, x) @ line.flow_direction
    size = np.where(
        np.isclose(size, line.ground_displacement, 1e-9), line.ground_displacement, size
    )
    across = _across(line)
    parts = displacement_graph("ground displacement", x, size, across)
    # Seen from the side, the angle turns down from the pipe's axis.
    start = RIGHT if line.is_horizontal else direction(-line.flow_angle)
    centre = -76 + 4 * across
    parts += [
        Line([centre - 12, centre + 12], "centre"),
        Arrow([centre, centre + 12 * (line.flow_direction @ np.array([RIGHT, across]))]),
        Angle(
            Measure("flow angle\n", line.flow_angle, "deg"),
            centre,
            7,
            start,
            centre + 12 * across,
            across,
        ),
    ]
    return View(f"Direction and size of the ground's displacement: a {line.profile}", parts)


def _table_graphs(line: Pipeline, table: GroundTable) -> Iterator[View]:
    """One for each part of the displacement that is not zero."""
    x = np.r_[-_END, np.interp(table.position, line.zone, (-_EDGE, _EDGE)), _END]
    along, across = np.pad(table.motion, ((1, 1), (0, 0)), mode="edge").T
    first, last = (shown(end / 1000, "m") for end in line.zone)
    way = "up the page" if line.is_horizontal else "downward"
    for name, column, sense, drawn in (
        ("across", across, way, _across(line)),
        ("along", along, "to the right", UP),
    ):
        if column.any():
            yield View(
                f"Ground displacement {name} the pipe, positive {sense}, from {first} to {last}",
                displacement_graph(name, x, column, drawn),
            )


def ground_notes(line: Pipeline) -> Iterator[Note]:
    """The springs, and how the ground moves."""
    static = spring_words(line.static_ground, line.diameter)
    if line.profile == "table":
        yield Note(f"Soil springs: {static}.", "static ground")
    else:
        moving = spring_words(line.moving_ground, line.diameter)
        yield Note(f"Static ground's springs: {static}.", "static ground")
        yield Note(f"Moving ground's springs: {moving}.", "moving ground")
    straight = " The pipe is held straight." if line.is_axial else ""
    yield Note(f"Each end of the line is clamped to the ground, and moves with it.{straight}")


def _listed(table: GroundTable) -> Iterator[Note]:
    between = "The ground is linear between the table's points, and level past its ends."
    if len(table.position) > _MOST_LISTED:
        yield Note(f"{between} Its {len(table.position)} points are among the case's inputs.")
        return
    rows = np.column_stack([table.position / 1000, table.motion])
    points = " ".join(f"({', '.join(map(shown, row))})" for row in rows)
    yield Note(f"{between} As (position in m, along in mm, across in mm), they are {points}.")
