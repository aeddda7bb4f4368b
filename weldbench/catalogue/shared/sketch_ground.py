"""What the sketches of buried pipes share: soil springs, and the ground's displacement."""

from collections.abc import Iterator

import numpy as np

from weldbench.core.arrays import Array
from weldbench.modelling.sketch import UP, Area, Dimension, Line, Part, metres

_GRAPH_HEIGHT = 14.0  # mm on the paper


def spring(place: complex, outward: complex) -> Iterator[Part]:
    """A soil spring, from the pipe at `place` to the ground."""
    zigzag = [0, 1.5, 2 + 1j, 3 - 1j, 4 + 1j, 5 - 1j, 5.5, 7]
    for points in (zigzag, [7 - 1.5j, 7 + 1.5j]):
        yield Line([place + outward * point for point in points], "support")


def displacement_graph(name: str, x: Array, displacement: Array, positive: complex) -> list[Part]:
    """A displacement in mm over the places `x` on the paper, with its extremes dimensioned.

    `positive` is the direction in which a positive displacement is drawn.
    """
    scale = _GRAPH_HEIGHT / (np.ptp(np.r_[displacement, 0.0]) or 1.0)
    curve = (x + positive * scale * displacement).tolist()
    parts: list[Part] = [
        Area([x[0], *curve, x[-1]], "moving ground", has_edge=False),
        Line([x[0], x[-1]], "thin"),
        Line(curve, "load"),
    ]
    for sign in (1, -1):
        largest = (sign * displacement).max()
        if largest > 0 or (sign > 0 and not displacement.any()):
            peaks = np.flatnonzero(sign * displacement == largest)
            peak = peaks[(len(peaks) - 1) // 2]
            measure, foot = metres(name, float(displacement[peak])), complex(x[peak])
            parts.append(Dimension(measure, foot, curve[peak], foot, UP, sign * positive))
    return parts
