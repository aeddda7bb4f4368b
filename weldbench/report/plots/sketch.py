"""The dimensioned sketch of a case: its views one above another, and then its notes."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from weldbench.modelling.sketch import (
    PAPER_WIDTH,
    RIGHT,
    Area,
    Label,
    Line,
    Note,
    Sketch,
    rectangle,
)
from weldbench.report.blocks import Plot
from weldbench.report.plots.figures import NEUTRAL, SAFE, UNSAFE, finished
from weldbench.report.plots.sketch_symbols import Shape, shapes

_COLOURS = {
    "plain": "#1b1f23",
    "load": SAFE,
    "support": "#1b7f4b",
    "crack": UNSAFE,
    "steel": "#d5dae0",
    "mirrored": "#f6f7f9",
    "weld": "#8fb8d8",
    "haz": "#f6d9a8",
    "static ground": "#eeeae2",
    "moving ground": "#ddd0ec",
}
_STROKES: dict[str, dict[str, Any]] = {
    "edge": {"color": _COLOURS["plain"], "linewidth": 0.8},
    "thin": {"color": _COLOURS["plain"], "linewidth": 0.4},
    "centre": {"color": NEUTRAL, "linewidth": 0.5, "linestyle": (0, (14, 3, 2, 3))},
    "dashed": {"color": _COLOURS["plain"], "linewidth": 0.6, "linestyle": (0, (5, 3))},
    "heavy": {"color": _COLOURS["plain"], "linewidth": 2.4},
    "crack": {"color": UNSAFE, "linewidth": 1.6},
    "load": {"color": SAFE, "linewidth": 0.9},
    "support": {"color": _COLOURS["support"], "linewidth": 0.8},
}
_FONT_SIZE = 8  # points
_NOTE_LENGTH = 100  # characters in a line
# In mm on the paper.
_LINE_HEIGHT, _TEXT_GAP, _VIEW_GAP, _MARGIN = 3.6, 1.0, 4.0, 2.0
_LEFT = _MARGIN - PAPER_WIDTH / 2
_INCH = 25.4


def sketch_plot(sketch: Sketch) -> Plot:
    """For a report."""
    return finished(sketch_figure(sketch).axes[0], sketch.caption)


def sketch_figure(sketch: Sketch) -> Figure:
    """At its true size, so that the text is 8 points high on an A4 page."""
    figure = Figure(facecolor="white")
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    top = -_MARGIN
    for view in sketch.views:
        title = Label(view.title, complex(_LEFT - _TEXT_GAP, 0), RIGHT)
        top = _stack(axes, [title], top, weight="bold") - _MARGIN
        top = _stack(axes, [x for part in view.parts for x in shapes(part)], top) - _VIEW_GAP
    for note in sketch.notes:
        top = _stack(axes, list(_note(note)), top) - _TEXT_GAP
    axes.set(xlim=(-PAPER_WIDTH / 2, PAPER_WIDTH / 2), ylim=(top - _MARGIN, 0))
    figure.set_size_inches(PAPER_WIDTH / _INCH, (_MARGIN - top) / _INCH)
    return figure


def _note(note: Note) -> Iterator[Shape]:
    if note.fill:
        yield Area(rectangle(_LEFT - 1.3j, _LEFT + 4 + 1.3j), note.fill)
    yield Label(_wrapped(note.text), complex(_LEFT + 5, 0), RIGHT)


def _wrapped(text: str) -> str:
    """In lines, none of which parts a number from the unit after it."""
    tied = re.sub(r"(?<=\d) (?!\()", "\0", text)
    return textwrap.fill(tied, _NOTE_LENGTH).replace("\0", " ")


def _stack(axes: Axes, drawn: list[Shape], top: float, weight: str = "normal") -> float:
    """Draw the shapes just under the height `top`, and return the height at which they end."""
    heights = [y for shape in drawn for y in _heights(shape)]
    lift = top - max(heights)
    for shape in drawn:
        if isinstance(shape, Label):
            _write(axes, shape, lift, weight)
        elif isinstance(shape, Line):
            x, y = [z.real for z in shape.points], [z.imag + lift for z in shape.points]
            style = _STROKES[shape.stroke]
            axes.add_artist(Line2D(x, y, solid_capstyle="butt", zorder=1, clip_on=False, **style))
        else:
            corners = [(z.real, z.imag + lift) for z in shape.corners]
            edge = _COLOURS["plain"] if shape.has_edge else "none"
            fill = _COLOURS[shape.fill]
            axes.add_artist(
                Polygon(corners, facecolor=fill, edgecolor=edge, linewidth=0.7, clip_on=False)
            )
    return min(heights) + lift


def _heights(shape: Shape) -> list[float]:
    if not isinstance(shape, Label):
        return [z.imag for z in (shape.points if isinstance(shape, Line) else shape.corners)]
    half = _LINE_HEIGHT * len(str(shape.text).splitlines()) / 2
    middle = (shape.place + _TEXT_GAP * shape.side).imag + half * _sign(shape.side.imag)
    return [middle - half, middle + half]


def _sign(part: float) -> int:
    """Of one part of a direction, or 0 if that is slight."""
    return (part > 0.02) - (part < -0.02)


def _write(axes: Axes, label: Label, lift: float, weight: str) -> None:
    place = label.place + _TEXT_GAP * label.side
    axes.text(
        place.real,
        place.imag + lift,
        str(label.text),
        color=_COLOURS[label.ink],
        fontsize=_FONT_SIZE,
        fontweight=weight,
        ha={-1: "right", 0: "center", 1: "left"}[_sign(label.side.real)],
        va={-1: "top", 0: "center", 1: "bottom"}[_sign(label.side.imag)],
        parse_math=False,
    )
