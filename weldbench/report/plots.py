"""What every plot of a report shares."""

import base64
import io
import math
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

SAFE, UNSAFE, NEUTRAL = "#1f6fb2", "#b3261e", "#6a737d"
_WIDTH, _ROW_HEIGHT, _COLUMNS = 9.6, 3.0, 3


class Plot(NamedTuple):
    """A finished plot."""

    image: str
    """A data URL."""
    caption: str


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


def finished(axes: Axes, caption: str) -> Plot:
    """The figure that `axes` is in, as a vector image that is the same on every run."""
    buffer, figure = io.BytesIO(), axes.get_figure(root=True)
    assert figure is not None
    with matplotlib.rc_context({"svg.hashsalt": "weldbench"}):
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return Plot(
        f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}", caption
    )
