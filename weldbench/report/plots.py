"""What every plot of a report shares."""

import base64
import io
import math
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weldbench.core.arrays import Array, Mask
from weldbench.report.page import Plot

SAFE, UNSAFE, NEUTRAL = "#1f6fb2", "#b3261e", "#6a737d"
_WIDTH, _ROW_HEIGHT, _COLUMNS = 9.6, 3.0, 3


def panels(count: int, columns: int = _COLUMNS, share_y: bool = False) -> list[Axes]:
    """`count` empty panels of one figure."""
    columns = 2 if count == 4 and columns == _COLUMNS else min(count, columns)
    rows = math.ceil(count / columns)
    figure = Figure(
        (_WIDTH if columns > 1 else _WIDTH * 0.6, _ROW_HEIGHT * rows), layout="constrained"
    )
    every = list(figure.subplots(rows, columns, sharey=share_y, squeeze=False).flat)
    for axes in every:
        axes.grid(color="#e3e6e9")
        axes.set_axisbelow(True)
    for axes in every[count:]:
        axes.remove()
    return every[:count]


def draw_points(
    axes: Axes,
    x: Array,
    y: Array,
    unsafe: Mask,
    noun: str,
    across: Array | None = None,
    up: Array | None = None,
) -> None:
    """Points with their error bars. The unconservative differ in shape too, for print."""
    for label, chosen, marker, colour in (
        (f"other {noun}" if unsafe.any() else noun, ~unsafe, "o", SAFE),
        ("unconservative", unsafe, "v", UNSAFE),
    ):
        if chosen.any():
            tall, wide = (None if bar is None else bar[chosen] for bar in (up, across))
            style: dict[str, Any] = {"color": colour, "markersize": 4, "rasterized": len(x) > 2000}
            axes.errorbar(
                x[chosen], y[chosen], tall, wide, marker, label=label, elinewidth=0.8, **style
            )


def finished(axes: Axes, caption: str) -> Plot:
    """The figure that `axes` is in, as a vector image that is the same on every run."""
    buffer, figure = io.BytesIO(), axes.get_figure(root=True)
    assert figure is not None
    with matplotlib.rc_context({"svg.hashsalt": "weldbench"}):
        figure.savefig(buffer, format="svg", dpi=170, metadata={"Date": None, "Creator": None})
    return Plot(
        f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}", caption
    )
