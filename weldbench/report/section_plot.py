"""The drawing of a section: its dimensions, supports, loads, cracks and numbered tips."""

import math
import textwrap
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path as Outline

from weldbench.core.arrays import Array
from weldbench.fem.views import Marked, SectionSketch
from weldbench.report.blocks import Plot
from weldbench.report.plots.figures import SAFE, UNSAFE, finished
from weldbench.report.section_labels import (
    MOST_CALLOUTS,
    draw_callouts,
    overall_dimensions,
    room_for_labels,
)

_SUPPORT, _NOTCH = "#1b7f4b", "#c25e00"
_ZONES = ("#f6d9a8", "#bcd9ee", "#d5c5e8", "#c6e5c0")
_ARROW, _TRIANGLE = 22.0, 10.0  # points
_SHORT_VALUE = 14  # characters
_DETAILS = ("tip", "notch", "hot spot")
_MOST_CLOSE_UPS = 3
# In points.
_WIDTH, _TALLEST, _CLOSE_UP = 690.0, 330.0, 150.0
_LEFT, _RIGHT, _UNDER_AXES, _LINE = 58.0, 12.0, 42.0, 16.0
_SMALL = 0.15  # of the section's size; a detail under this gets a close-up


def section(sketch: SectionSketch) -> Plot:
    """For a report."""
    caption = (
        f"The section as drawn ({sketch.idealisation}, in mm). Triangles point along what a "
        "support holds. Each load's arrows have a scale of their own. Pairs of values are in x "
        "and y, and a traction that varies is given at its two ends."
    )
    return finished(section_figure(sketch).axes[0], caption)


def write_section(sketch: SectionSketch, path: Path, suffix: str) -> None:
    """As an image in the format of `suffix`, such as ".svg"."""
    with matplotlib.rc_context({"svg.hashsalt": "weldbench"}):
        section_figure(sketch).savefig(path, format=suffix[1:], dpi=170)


def section_figure(sketch: SectionSketch) -> Figure:
    """The whole section, close-ups of its small details, and a legend.

    It is laid out in points, so that the room for each label is known before it is drawn.
    """
    corners = np.vstack(sketch.loops)
    drawn = np.vstack([corners, *sketch.cracks])  # a faulty section's crack may lie outside it
    low, high = drawn.min(axis=0), drawn.max(axis=0)
    size = float((high - low).max()) or 1.0
    details = [x for x in sketch.marks if x.kind in _DETAILS and _reach(x) < _SMALL * size]
    details = details[:_MOST_CLOSE_UPS]
    labels, is_wide = _callouts(sketch), bool((high - low)[0] >= (high - low)[1])
    before, beyond = room_for_labels(len(labels), is_wide)
    width = _WIDTH - _LEFT - _RIGHT
    room = np.array([width - before[0] - beyond[0], _TALLEST])
    point = float(((high - low) / room).max()) or 1.0  # mm of the section in a point
    height = (high - low)[1] / point + before[1] + beyond[1]
    title = textwrap.fill(sketch.fault or sketch.idealisation, 110)
    keys = sum(x.kind in ("zone", "support", "load") for x in sketch.marks)
    legend = _LINE * (math.ceil(keys / 2) + 0.5)
    bottom = legend + _UNDER_AXES + (_CLOSE_UP + _UNDER_AXES if details else 0.0)
    page = np.array([_WIDTH, bottom + height + _LINE * (1.5 + title.count("\n"))])
    figure = Figure(tuple(page / 72))

    def axes_at(*box: float) -> Axes:
        return figure.add_axes(tuple(np.array(box) / np.tile(page, 2)))

    whole = axes_at(_LEFT, bottom, width, height)
    _draw(whole, sketch)
    spare = room[0] - (high - low)[0] / point
    x, y = low - point * (before + np.array([spare / 2, 0]))
    whole.set(xlim=(x, x + point * width), ylim=(y, y + point * height))
    overall_dimensions(whole, corners.min(axis=0), corners.max(axis=0), point)
    draw_callouts(whole, labels, is_wide, point)
    _name_all(whole, sketch, title)
    for mark in details:
        whole.plot(*mark.places.mean(axis=0), "o", color="black", fillstyle="none", markersize=9)
    for i, mark in enumerate(details):
        left = (
            _LEFT + (i + (_MOST_CLOSE_UPS - len(details)) / 2) * (width + _LEFT) / _MOST_CLOSE_UPS
        )
        _close_up(axes_at(left, legend + 24, 1.1 * _CLOSE_UP, _CLOSE_UP - 10), sketch, mark)
    return figure


def _callouts(sketch: SectionSketch) -> list[tuple[str, Array]]:
    """The names of the details, and then the sizes of cracks and arcs, as far as there is room."""
    marks = [x for x in sketch.marks if x.kind in _DETAILS]
    if len(marks) > MOST_CALLOUTS:  # they are then named where they stand
        marks = []
    marks += [x for x in sketch.marks if x.kind in ("crack", "arc")]
    return [(", ".join(filter(None, (x.label, x.size))), _place(x)) for x in marks[:MOST_CALLOUTS]]


def _place(mark: Marked) -> Array:
    return np.asarray(mark.places[0 if mark.kind == "hot spot" else len(mark.places) // 2])


def _name_all(axes: Axes, sketch: SectionSketch, title: str) -> None:
    """The axes, the supports and loads, and the legend that gives their values."""
    is_round = sketch.idealisation == "axisymmetric"
    axes.set(xlabel="x, the radius [mm]" if is_round else "x [mm]", ylabel="y [mm]")
    colour = UNSAFE if sketch.fault else "black"
    axes.set_title(title, fontsize="medium", color=colour, parse_math=False)
    details = [x for x in sketch.marks if x.kind in _DETAILS]
    for mark in details if len(details) > MOST_CALLOUTS else ():
        axes.annotate(mark.label, tuple(_place(mark)), (4, 4), textcoords="offset points", size=7)
    for mark in sketch.marks:
        if mark.kind in ("support", "load"):
            _label(axes, mark)
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        legend = axes.figure.legend(handles, labels, loc="lower center", ncols=2, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)


def _close_up(axes: Axes, sketch: SectionSketch, mark: Marked) -> None:
    centre, reach = mark.places.mean(axis=0), _reach(mark)
    _draw(axes, sketch)
    axes.set(
        xlim=centre[0] + reach * np.array([-1.2, 1.2]), ylim=centre[1] + reach * np.array([-1, 1])
    )
    axes.set_aspect("equal", adjustable="box")
    axes.locator_params(nbins=4)
    axes.ticklabel_format(useOffset=False)
    axes.set_title(f"{mark.kind} {mark.label}".replace("tip tip", "tip"), fontsize="medium")


def _reach(mark: Marked) -> float:
    """Half the height of its close-up."""
    if mark.kind == "tip":
        assert mark.outward is not None
        return 2.5 * float(np.hypot(*mark.outward[0]))
    return float(np.ptp(mark.places, axis=0).max()) * (2.0 if mark.kind == "notch" else 1.0)


def _draw(axes: Axes, sketch: SectionSketch) -> None:
    rings = (Outline(np.vstack([loop, loop[:1]]), closed=True) for loop in sketch.loops)
    body = PathPatch(Outline.make_compound_path(*rings), facecolor="#e9ecef", edgecolor="none")
    axes.add_patch(body)
    for i, mark in enumerate(x for x in sketch.marks if x.kind == "zone"):
        zone = Polygon(mark.places, facecolor=_ZONES[i % len(_ZONES)], label=mark.label)
        axes.add_artist(zone).set_clip_path(body)
    axes.add_collection(
        LineCollection([np.vstack([x, x[:1]]) for x in sketch.loops], colors="black", linewidths=1)
    )
    axes.add_collection(LineCollection(sketch.cracks, colors=UNSAFE, linewidths=2))
    for mark in sketch.marks:
        _mark(axes, mark)


def _mark(axes: Axes, mark: Marked) -> None:
    x, y = mark.places.T
    if mark.kind == "notch":
        axes.plot(x, y, ".", color=_NOTCH, markersize=4)
    elif mark.kind == "hot spot":
        axes.plot(x[:1], y[:1], "s", x[1:], y[1:], "x", color=_NOTCH, markersize=5)
    elif mark.kind == "tip":
        assert mark.vectors is not None
        axes.plot(*np.vstack([mark.places, mark.places + mark.vectors]).T, ":", color=UNSAFE)
        axes.plot(x, y, "o", color=UNSAFE, markersize=4)
    elif mark.kind == "support":
        _triangles(axes, mark)
    elif mark.kind == "load":
        _arrows(axes, mark)


def _triangles(axes: Axes, mark: Marked) -> None:
    """Each points at its place from outside, along a direction that is held."""
    assert mark.vectors is not None
    assert mark.outward is not None
    label = mark.label
    for axis, way in ((axis, way) for axis in (0, 1) for way in (-1, 1)):
        chosen = (mark.vectors[:, axis] > 0) & ((mark.outward[:, axis] > 1e-9) == (way > 0))
        if chosen.any():
            corners = np.array([(0, 0), (way, 0.55), (way, -0.55), (0, 0)])[:, :: 1 - 2 * axis]
            shape, (x, y) = Outline(corners, closed=True), mark.places[chosen].T
            axes.plot(x, y, color=_SUPPORT, label=label, marker=shape, markersize=13, linestyle="")
            label = ""


def _arrows(axes: Axes, mark: Marked) -> None:
    """One that pulls starts on the surface, and one that pushes ends there."""
    assert mark.vectors is not None
    assert mark.outward is not None
    arrows = mark.vectors / (np.hypot(*mark.vectors.T).max() or 1.0) * _ARROW
    axes.plot([], [], color=SAFE, marker=">", label=mark.label)
    for place, arrow, outward in zip(mark.places, arrows, mark.outward, strict=True):
        pushes = arrow @ outward < 0
        if np.hypot(*arrow) > 0.1 * _ARROW:
            style = {"arrowstyle": "->" if pushes else "<-", "shrinkA": 0, "shrinkB": 0}
            offset = tuple(-arrow if pushes else arrow)
            axes.annotate(
                "", place, offset, textcoords="offset points", arrowprops=style | {"color": SAFE}
            )


def _label(axes: Axes, mark: Marked) -> None:
    """The number that a support or load has in the legend, and a load's value if it is short."""
    assert mark.outward is not None
    assert mark.vectors is not None
    name, _, value = mark.label.partition(": ")
    outward, is_load = mark.outward[len(mark.places) // 2], mark.kind == "load"
    axis = int(abs(outward[1]) >= abs(outward[0]))
    place = _place(mark)
    if len(mark.places) == 1 and not is_load and mark.vectors[0].sum() == 1:
        axis = int(mark.vectors[0].argmax())  # beyond its one triangle
    elif np.ptp(mark.outward, axis=0).max() < 1e-6:
        place = mark.places.mean(axis=0)
    way = 1 if outward[axis] > 1e-9 else -1
    offset = way * (_ARROW + 2 if is_load else _TRIANGLE) * np.eye(2)[axis]
    if len(mark.places) == 1 and not is_load and abs(outward[axis]) < 1e-9:
        # Its triangle lies along the surface, perhaps among those of a line's support.
        offset, axis = 2.4 * _TRIANGLE * outward / np.hypot(*outward), 1 - axis
    axes.annotate(
        f"{name}\n{value}" if is_load and len(value) <= _SHORT_VALUE else name,
        (place[0], place[1]),
        (offset[0], offset[1]),
        textcoords="offset points",
        color=SAFE if is_load else _SUPPORT,
        fontsize="small",
        ha=_alignment(offset[0], "left", "right"),
        va=_alignment(offset[1], "bottom", "top"),
        multialignment="center",
        rotation=0 if axis else 90,
    )


def _alignment(offset: float, if_positive: str, if_negative: str) -> str:
    if abs(offset) < 1:
        return "center"
    return if_positive if offset > 0 else if_negative
