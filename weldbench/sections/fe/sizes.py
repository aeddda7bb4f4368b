"""Where a section's results and loads need small cells. Each place is a row of x, y and size."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy.spatial import KDTree

from weldbench.core.arrays import Array
from weldbench.fem.meshing.shape import KINK, Shape
from weldbench.sections.fe.loads import pressed, samples_on
from weldbench.sections.fe.notches import notch_arc
from weldbench.sections.inputs import DrawnSection

_Rows: TypeAlias = Iterator[tuple[float, float, float]]

_AT_HOT_SPOTS = 0.15  # of the wall's thickness
_AT_NOTCHES, _TOE = 0.105, np.pi / 4  # of a notch's length, up to that of this angle
_BESIDE, _LEAST_BESIDE = 0.15, 0.01  # of the distance from a reading, and of its own size
_ALONG_CRACKS = 12  # cells, unless those at its tips are larger
_UNEVEN = 3e-3  # of a whole pressure: what one cell's may differ from a parabola by


def at_readings(section: DrawnSection, shape: Shape) -> _Rows:
    """Where a stress is read; and at each point load, end of a load or kink that is near one."""
    rows = [*_at_hot_spots(section), *_at_notches(section, shape)]
    yield from rows
    is_straight = shape.sweeps[shape.on_boundary] == 0
    runs_on = (np.abs(shape.turns) <= KINK) & is_straight & is_straight[shape.previous]
    places = shape.points[shape.segments[shape.on_boundary, 0][runs_on]]
    if rows and len(places):
        distances, nearest = KDTree([row[:2] for row in rows]).query(places)
        for (x, y), distance, row in zip(places, distances, nearest, strict=True):
            size = max(_BESIDE * distance, _LEAST_BESIDE * rows[row][2])
            yield from ((x, y, size), (*rows[row][:2], size))


def _at_hot_spots(section: DrawnSection) -> _Rows:
    for spot in section.hot_spots or ():
        yield from ((x, y, _AT_HOT_SPOTS * spot.thickness) for x, y in spot.places)


def _at_notches(section: DrawnSection, shape: Shape) -> _Rows:
    """So small that the error of reading a stress at one place is less than the section's own."""
    for notch in section.notches or ():
        arc = notch_arc(shape, notch)
        sizes = _AT_NOTCHES * np.minimum(_TOE * shape.circles[1][arc], shape.lengths[arc].sum())
        for ends, size in zip(shape.points[shape.segments[arc]], sizes, strict=True):
            yield from ((x, y, size) for x, y in ends)


def along_cracks(shape: Shape, fan: float) -> _Rows:
    """Faces may touch up to any place, and a higher order does little for the cell there.

    `fan` is the radius of a tip's, over its clearance.
    """
    for line, tips in shape.whole_cracks:
        size = max([line.length / _ALONG_CRACKS, *(fan * tip.clearance for tip in tips)])
        yield from ((x, y, size) for x, y in line.segmentize(size).coords)


def under_pressures(section: DrawnSection, shape: Shape) -> _Rows:
    """Where one that depends on the place changes fast, whatever its factor in this solve."""
    for load in (x.unscaled for x in section.pressures or () if x.varies):
        lines = samples_on(shape, pressed(section, shape, load))
        values = [load.at(*places.T) for places in lines]
        lengths = [float(np.hypot(*(places[-1] - places[0]))) for places in lines]
        whole = sum(np.abs(x).mean() * length for x, length in zip(values, lengths, strict=True))
        for places, pressures in zip(lines, values, strict=True):
            yield from _halved(places, pressures, _UNEVEN * whole)


def _halved(places: Array, values: Array, allowed: float) -> _Rows:
    """The middles of the halves of a line, and of theirs, until `values` fit a parabola on each."""
    along, length = np.linspace(-1, 1, len(values)), float(np.hypot(*(places[-1] - places[0])))
    if len(values) < 8:
        return
    parabola = np.polyval(np.polyfit(along, values, 2), along)
    if np.abs(values - parabola).max() * length > allowed:
        for half in np.array_split(np.arange(len(values)), 2):
            x, y = places[half].mean(axis=0)
            yield x, y, length / 2
            yield from _halved(places[half], values[half], allowed)
