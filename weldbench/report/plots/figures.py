"""What every plot of a report shares."""

import base64
import io
import math
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from weldbench.core.arrays import Array, Mask
from weldbench.report.blocks import Plot
from weldbench.report.plots.margins import fit_panels

SAFE, UNSAFE, NEUTRAL = "#1f6fb2", "#b3261e", "#6a737d"
_WIDTH, _ROW_HEIGHT, _COLUMNS = 9.6, 3.0, 3
_INTERVALS = {1: 6, 2: 6, 3: 5}  # the most along an axis, by columns; ticks are most of the time
# Text stays text, which is quicker and smaller than its outlines. The fonts are about as wide.
_SVG: dict[Any, Any] = {
    "svg.hashsalt": "weldbench",
    "svg.fonttype": "none",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
}
_DECADES = 30  # the largest value over the least, beyond which a linear axis hides the small ones
_ARROW = np.array([0, 1, 0.62 + 0.2j, 1, 0.62 - 0.2j])


class _TicksInView(MaxNLocator):
    """Matplotlib builds a tick beyond each end of an axis too, which it never draws."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ticks, slack = np.asarray(super().tick_values(vmin, vmax)), 1e-10 * (vmax - vmin)
        return ticks[(ticks >= vmin - slack) & (ticks <= vmax + slack)]


def panels(count: int, share_y: bool = False, has_key_outside: bool = False) -> list[Axes]:
    """`count` empty panels of one figure. Only matplotlib's own layout makes room for a legend."""
    columns = 2 if count == 4 else min(count, _COLUMNS)
    rows = math.ceil(count / columns)
    size = _WIDTH if columns > 1 else _WIDTH * 0.6, _ROW_HEIGHT * rows
    figure = Figure(size, layout="constrained" if has_key_outside else None)
    every = list(figure.subplots(rows, columns, sharey=share_y, squeeze=False).flat)
    for axes in every:
        axes.grid(color="#e3e6e9")
        axes.tick_params(bottom=False, left=False)  # the grid marks them
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(_TicksInView(_INTERVALS[columns], steps=[1, 2, 2.5, 5, 10]))
        axes.set_axisbelow(True)
    for axes in every[count:]:
        axes.remove()
    return every[:count]


def spans_decades(*values: ArrayLike) -> bool:
    """Whether they need a logarithmic axis."""
    every = np.concatenate([np.ravel(np.asarray(x, float)) for x in values])
    known = every[np.isfinite(every)]
    return bool(len(known) and 0 < known.min() < known.max() / _DECADES)


def make_logarithmic(axes: Axes, which: str) -> None:
    """For "x", "y" or "xy", once the data are drawn. A short axis gets ticks between decades."""
    for letter in which:
        axes.set(**{f"{letter}scale": "log"})
        axis: Axis = getattr(axes, f"{letter}axis")
        axis.set_tick_params(tick1On=True)  # among the minor ones
        low, high = axis.get_view_interval()
        if high < _DECADES * low:
            steps = (1, 2, 3, 5) if high > 8 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
            axis.set_major_locator(LogLocator(subs=steps))
        if high < _DECADES * low or 1e-3 < low < high < 1e5:
            axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def draw_arrows(axes: Axes, x: Array, y: Array, ways: Any, label: str | None = None) -> None:
    """An arrow from each point that is only a bound. `ways` has 1 for right, 1j for up, or 0."""
    for i, way in enumerate(way for way in (1, -1, 1j, -1j) if np.any(ways == way)):
        corners = way * _ARROW
        codes = [Path.MOVETO, Path.LINETO, Path.MOVETO, Path.LINETO, Path.LINETO]
        arrow = Path(np.column_stack([corners.real, corners.imag]), codes)
        style: dict[str, Any] = {"color": "black", "markersize": 22, "markeredgewidth": 0.7}
        chosen = ways == way
        axes.plot(
            x[chosen],
            y[chosen],
            linestyle="",
            marker=arrow,
            fillstyle="none",
            clip_on=False,  # or a bound at the edge would look like a plain value
            label=None if i else label,
            **style,
        )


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
    if figure.get_layout_engine() is None:
        fit_panels(figure)
    with matplotlib.rc_context(_SVG):
        figure.savefig(buffer, format="svg", dpi=170, metadata={"Date": None, "Creator": None})
    return Plot(
        f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}", caption
    )
