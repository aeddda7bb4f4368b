"""The dimensions of a drawn section, and the labels that stand clear of it on leaders."""

import math

import numpy as np
from matplotlib.axes import Axes

from weldbench.core.arrays import Array
from weldbench.modelling.sketch import shown
from weldbench.report.plots.figures import NEUTRAL

MOST_CALLOUTS = 12
_IN_A_ROW = 4
_CLEAR = 56.0  # points from the section to a dimension line, which leaves room for a load
_ROW, _COLUMN = 14.0, 190.0  # points: the height of a row of labels, and the width of a column
_LEADER = {"arrowstyle": "-", "color": NEUTRAL, "linewidth": 0.7, "shrinkA": 1, "shrinkB": 0}


def room_for_labels(callouts: int, is_wide: bool) -> tuple[Array, Array]:
    """In points: to the left and below the section, and then to the right and above it."""
    beyond = np.full(2, _CLEAR)
    if callouts:
        beyond += [0, _ROW * math.ceil(callouts / _IN_A_ROW)] if is_wide else [_COLUMN, 0]
    return np.full(2, _CLEAR + 22), beyond


def overall_dimensions(axes: Axes, low: Array, high: Array, point: float) -> None:
    """The width under the section, and the height to its left. A `point` is that many mm."""
    for axis, name in enumerate(("width", "height")):
        outward = -point * np.eye(2)[1 - axis]
        ends = np.array([low, low + (high - low) * np.eye(2)[axis]])
        for end in ends:
            line = np.array([end + 4 * outward, end + (_CLEAR + 4) * outward])
            axes.plot(*line.T, color=NEUTRAL, linewidth=0.5, zorder=0.5)
        first, last = ends + _CLEAR * outward
        style = {"arrowstyle": "<|-|>", "color": "black", "linewidth": 0.5}
        axes.annotate("", first, last, size=8, arrowprops=style | {"shrinkA": 0, "shrinkB": 0})
        x, y = (first + last) / 2 + 10 * outward
        text = f"{name} {shown(float((high - low)[axis]), 'mm')}"
        axes.text(x, y, text, ha="center", va="center", rotation=90 * axis)


def draw_callouts(axes: Axes, labels: list[tuple[str, Array]], is_wide: bool, point: float) -> None:
    """Each text has a slot of its own: in rows above a wide section, or beside a tall one."""
    if not labels:
        return
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    axis, rows = 0 if is_wide else 1, math.ceil(len(labels) / _IN_A_ROW)
    texts, places = zip(*sorted(labels, key=lambda label: label[1][axis]), strict=True)
    wanted = ((np.array(places) - low) / (high - low))[:, axis]
    if is_wide:
        shares = _slots(wanted, pitch=1 / (_IN_A_ROW * rows + rows - 1), margin=0.5 / _IN_A_ROW)
    else:
        shares = _slots(wanted, pitch=1 / (MOST_CALLOUTS + 2), margin=0.05)
    for i, slot in enumerate(low[axis] + shares * (high - low)[axis]):
        in_row = slot, high[1] - point * _ROW * (0.8 + i % rows)
        axes.annotate(
            texts[i],
            places[i],
            in_row if is_wide else (high[0] - point * _COLUMN, slot),
            ha="center" if is_wide else "left",
            va="center",
            arrowprops=_LEADER | {"relpos": (0.5, 0) if is_wide else (0, 0.5)},
            parse_math=False,
        )


def _slots(wanted: Array, pitch: float, margin: float) -> Array:
    """Rising places between 0 and 1, near those wanted, but at least `pitch` apart."""
    steps = pitch * np.arange(len(wanted))
    first = np.maximum.accumulate(np.maximum(wanted - steps, margin))
    return np.asarray(np.minimum(first, 1 - margin - steps[-1]) + steps)
