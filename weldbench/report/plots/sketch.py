"""The one drawer of sketches: their views one above another, and then their notes."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from weldbench.core.arrays import as_rows
from weldbench.modelling.sketch import (
    PAPER_WIDTH,
    RIGHT,
    UP,
    Area,
    Label,
    Line,
    Note,
    Sketch,
    rectangle,
)
from weldbench.report.blocks import Plot
from weldbench.report.plots.figures import NEUTRAL, SAFE, UNSAFE, finished
from weldbench.report.plots.sketch_symbols import (
    FONT_SIZE,
    INCH,
    TEXT_GAP,
    Shape,
    alignment,
    extent,
    shapes,
)

_COLOURS = {
    "plain": "#1b1f23",
    "load": SAFE,
    "support": "#1b7f4b",
    "crack": UNSAFE,
    "notch": "#c25e00",
    "steel": "#d5dae0",
    "mirrored": "#f6f7f9",
    "weld": "#8fb8d8",
    "haz": "#f6d9a8",
    "static ground": "#eeeae2",
    "moving ground": "#ddd0ec",
    "other zone": "#c6e5c0",
}
_STROKES: dict[str, dict[str, Any]] = {
    "edge": {"color": _COLOURS["plain"], "linewidth": 0.8},
    "thin": {"color": _COLOURS["plain"], "linewidth": 0.4},
    "centre": {"color": NEUTRAL, "linewidth": 0.5, "linestyle": (0, (14, 3, 2, 3))},
    "dashed": {"color": _COLOURS["plain"], "linewidth": 0.6, "linestyle": (0, (5, 3))},
    "heavy": {"color": _COLOURS["plain"], "linewidth": 2.4},
    "crack": {"color": UNSAFE, "linewidth": 1.6},
    "growth": {"color": UNSAFE, "linewidth": 1.0, "linestyle": ":"},
    "notch": {"color": _COLOURS["notch"], "linewidth": 0.9},
    "load": {"color": SAFE, "linewidth": 0.9},
    "support": {"color": _COLOURS["support"], "linewidth": 0.8},
}
_NOTE_LENGTH = 100  # characters in a line
# In mm on the paper.
_VIEW_GAP, _MARGIN = 4.0, 2.0
_LEFT = _MARGIN - PAPER_WIDTH / 2


def sketch_plot(sketch: Sketch) -> Plot:
    """For a report."""
    return finished(sketch_figure(sketch).axes[0], sketch.caption)


def write_sketch(sketch: Sketch, path: Path, suffix: str) -> None:
    """As an image in the format of `suffix`, such as ".svg"."""
    with matplotlib.rc_context({"svg.hashsalt": "weldbench"}):
        sketch_figure(sketch).savefig(path, format=suffix[1:], dpi=230)


def sketch_figure(sketch: Sketch) -> Figure:
    """At its true size, so that the text is 8 points high on an A4 page."""
    figure = Figure(facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    top = -_MARGIN
    if sketch.fault:
        fault = Label(_wrapped(sketch.fault), complex(_LEFT - TEXT_GAP, 0), RIGHT, "crack")
        top = _stack(axes, [fault], top) - _MARGIN
    for view in sketch.views:
        title = Label(view.title, complex(_LEFT - TEXT_GAP, 0), RIGHT)
        top = _stack(axes, [title], top, weight="bold") - _MARGIN
        top = _stack(axes, shapes(view.parts), top) - _VIEW_GAP
    for note in sketch.notes:
        top = _stack(axes, list(_note(note)), top) - TEXT_GAP
    axes.set(xlim=(-PAPER_WIDTH / 2, PAPER_WIDTH / 2), ylim=(top - _MARGIN, 0))
    figure.set_size_inches(PAPER_WIDTH / INCH, (_MARGIN - top) / INCH)
    return figure


def _note(note: Note) -> Iterator[Shape]:
    if note.fill:
        yield Area(rectangle(_LEFT - 1.3j, _LEFT + 4 + 1.3j), note.fill)
    yield Label(_wrapped(note.text), complex(_LEFT + 5, 0), RIGHT, note.ink)


def _wrapped(text: str) -> str:
    """In lines, none of which parts a number from the unit after it."""
    tied = re.sub(r"(?<=\d) (?!\()", "\0", text)
    return textwrap.fill(tied, _NOTE_LENGTH).replace("\0", " ")


def _stack(axes: Axes, drawn: list[Shape], top: float, weight: str = "normal") -> float:
    """Draw the shapes just under the height `top`, and return the height at which they end."""
    heights = [place.imag for shape in drawn for place in extent(shape)]
    lift = top - max(heights)
    for shape in drawn:
        if isinstance(shape, Label):
            _write(axes, shape, lift, weight)
        elif isinstance(shape, Line):
            x, y = as_rows(np.add(shape.points, lift * UP)).T
            style = _STROKES[shape.stroke]
            axes.add_artist(Line2D(x, y, solid_capstyle="butt", zorder=1, clip_on=False, **style))
        else:
            _fill(axes, shape, lift)
    return min(heights) + lift


def _fill(axes: Axes, area: Area, lift: float) -> None:
    loops = (np.add([*loop, loop[0]], lift * UP) for loop in (area.corners, *area.holes))
    outline = Outline.make_compound_path(*(Outline(as_rows(x), closed=True) for x in loops))
    edge, fill = _COLOURS["plain"] if area.has_edge else "none", _COLOURS[area.fill]
    axes.add_artist(
        PathPatch(outline, facecolor=fill, edgecolor=edge, linewidth=0.7, clip_on=False)
    )


def _write(axes: Axes, label: Label, lift: float, weight: str) -> None:
    place, (across, up) = label.place + TEXT_GAP * label.side, alignment(label)
    axes.text(
        place.real,
        place.imag + lift,
        str(label.text),
        color=_COLOURS[label.ink],
        fontsize=FONT_SIZE,
        fontweight=weight,
        ha={-1: "right", 0: "center", 1: "left"}[across],
        va={-1: "top", 0: "center", 1: "bottom"}[up],
        parse_math=False,
    )
