"""Where the panels of a figure go, from the length of their ticks' labels.

Matplotlib's own layout measures every text several times over, which takes as long as the drawing.
All lengths here are in points.
"""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

_INCH = 72
_DIGIT, _LINE = 6.4, 13.0  # the width of a character of a number, and the height of a line of text
_TICK = 7.0  # with the gap to its label
_GAP = 4.0
_MINUS = "\N{MINUS SIGN}"  # wider than a digit, as a point is narrower
_POWER = 5  # characters; the width of a label such as 10^-12
_BAR = 0.05, 0.045  # a colour bar's gap and width, over the width of its panel
_BAR_ROOM = 28.0  # for those


def colour_bar(
    axes: Axes, scale: ScalarMappable, label: str, extend: Literal["neither", "max"] = "neither"
) -> Colorbar:
    """To the right of the panel."""
    gap, width = _BAR
    beside = axes.inset_axes((1 + gap, 0.0, width, 1.0))
    return axes.figure.colorbar(scale, cax=beside, label=label, extend=extend)


def fit_panels(figure: Figure) -> None:
    """Give the panels of a grid one size, with room for the labels of each."""
    if not (specs := [spec for axes in figure.axes if (spec := axes.get_subplotspec())]):
        return
    rows, columns, *_ = specs[0].get_geometry()
    places = [(spec.rowspan.start, spec.colspan.start) for spec in specs]
    margins = np.zeros((rows, columns, 4))
    for axes, place in zip(figure.axes, places, strict=True):
        margins[place] = _margins(axes)
    (left, right), (top, bottom) = margins.max(axis=0).T[:2], margins.max(axis=1).T[2:]
    across, down = _INCH * figure.get_size_inches()
    width, height = (across - sum(left + right)) / columns, (down - sum(top + bottom)) / rows
    x = np.cumsum(left + width + right) - right - width
    y = down - np.cumsum(top + height + bottom) + bottom
    for axes, (row, column) in zip(figure.axes, places, strict=True):
        axes.set_position((x[column] / across, y[row] / down, width / across, height / down))
        _place_labels(figure, axes)


def _margins(axes: Axes) -> tuple[float, float, float, float]:
    """Left, right, top and bottom."""
    axes.apply_aspect()  # which may change the ticks
    bars = (_BAR_ROOM + _side(bar) for bar in axes.child_axes if isinstance(bar, Axes))
    side, overhang = _side(axes), _widest(axes.xaxis) / 2
    # Formatting the ticks has found any factor that they share, which needs a line of its own.
    has_factor = bool(axes.yaxis.get_major_formatter().get_offset())
    title_lines = max(len(axes.get_title().splitlines()), has_factor)
    is_labelled = bool(axes.get_xlabel() or axes.xaxis.get_major_formatter().get_offset())
    return (
        _GAP + side,
        _GAP + max(bars, default=overhang),
        _GAP + title_lines * _LINE + _GAP,
        _GAP + is_labelled * (_LINE + _GAP) + _LINE + _TICK,
    )


def _side(axes: Axes) -> float:
    """The width of the ticks, the numbers and the label up the side."""
    return _TICK + _widest(axes.yaxis) + bool(axes.get_ylabel()) * (_GAP + _LINE)


def _widest(axis: Axis) -> float:
    """Of the labels of its ticks. A panel that shares the axis may have none."""
    tick = axis.majorTicks[0]
    if not (tick.label1.get_visible() or tick.label2.get_visible()):
        return 0.0
    labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
    lengths = (
        _POWER if "$" in x else len(x) + (x.count(_MINUS) - x.count(".")) / 2 for x in labels
    )
    return _DIGIT * max(lengths, default=0)


def _place_labels(figure: Figure, axes: Axes) -> None:
    """Matplotlib would measure all the ticks again, to find the place of each."""
    below = offset_copy(axes.transAxes, figure, y=-(_TICK + _LINE + _GAP / 2), units="points")
    beside = offset_copy(axes.transAxes, figure, x=_LINE - _side(axes), units="points")
    axes.xaxis.set_label_coords(0.5, 0.0, below)
    axes.yaxis.set_label_coords(0.0, 0.5, beside)
    axes.set_title(axes.get_title(), fontsize="medium", y=1.0)
