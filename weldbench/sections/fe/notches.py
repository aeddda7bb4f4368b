"""The arc that a notch names, and the plate beside it. Nothing is meshed.

A plate is where a straight line inward meets a parallel face.
"""

from typing import NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError, about, require
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import SAME, SMOOTH, Shape
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Notch

_ALIKE = 1.5  # radii within this ratio, end to end, are one notch, as the pieces of a spline are
_FAR = 4.0  # radii; the corner of a 30 degree notch is three from its arc
_PARALLEL = np.cos(np.radians(15))  # a taper of 1 in 4 is still a plate
_INSET = 1e-3  # of a segment, so that a line from its end misses its neighbour


def notch_arc(shape: Shape, notch: Notch) -> Mask:
    """The segments of the arc that is nearest to a notch's point."""
    near, radii = np.array(notch.near), shape.circles[1]
    distances = shapely.distance(shapely.Point(near), shape.lines)
    to_arcs = np.where(np.isfinite(radii), distances, np.inf)
    sharp = shape.points[[*shape.reentrant(SMOOTH), *(tip.point for tip in shape.tips)]]
    with about(f"notch {notch.name}"):
        to_corners = np.hypot(*(sharp - near).T)
        if to_corners.min(initial=np.inf) < to_arcs.min():
            raise _sharp(sharp[to_corners.argmin()])
        nearest = int(to_arcs.argmin())
        require(
            to_arcs[nearest] <= _FAR * radii[nearest] + 2 * distances.min() < np.inf,
            f"there is no arc near {spell(near)}; give a corner there a radius, as [x, y, radius]",
        )
        arc = _whole_arc(shape, nearest)
        for corner in np.intersect1d(shape.segments[arc], shape.reentrant(SMOOTH)):
            raise _sharp(shape.points[corner])
    return arc


def _sharp(place: Array) -> InputError:
    return InputError(
        f"the stress at the sharp corner {spell(place)} has no limit; give it a radius, as "
        "[x, y, radius], or use a hot spot or a crack"
    )


def _whole_arc(shape: Shape, segment: int) -> Mask:
    """The segments that run on smoothly from one, and curve much as it does."""
    count = len(shape.previous)
    curvature = (np.sign(shape.sweeps) / shape.circles[1])[:count]
    change = curvature / np.where(curvature[shape.previous], curvature[shape.previous], np.inf)
    runs_on = (np.abs(shape.turns) <= SMOOTH) & (change > 1 / _ALIKE) & (change < _ALIKE)
    arc = np.arange(count) == segment
    while True:
        longer = arc | (runs_on & arc[shape.previous])
        longer[shape.previous[runs_on & arc]] = True
        if np.array_equal(longer, arc):
            return np.pad(arc, (0, len(shape.segments) - count))
        arc = longer


class Plate(NamedTuple):
    """At a place on its surface."""

    place: Array
    way: Array
    """The unit vector along its surface."""
    thickness: float
    """With its mirror image, where the far face is a plane of symmetry."""
    skew: float
    """How far the two faces are from parallel, as 1 less the cosine."""


def plate_beside(section: DrawnSection, shape: Shape, arc: Mask) -> Plate | None:
    """The plate that runs on from an end of `arc`, as from a weld's toe. A root has none."""
    own = arc[shape.on_boundary]
    after, before = ~own & own[shape.previous], shape.previous[own & ~own[shape.previous]]
    mirrors = _mirrors(section, shape)
    ends = [(i, _INSET) for i in np.flatnonzero(after)] + [(i, 1 - _INSET) for i in before]
    plates = filter(None, (_plate(shape, mirrors, int(i), share) for i, share in ends))
    return min(plates, key=lambda x: (round(x.skew, 4), x.thickness), default=None)


def thinnest_plate(section: DrawnSection, shape: Shape) -> float | None:
    """The least thickness under a straight stretch of the surface that is longer than that."""
    mirrors = _mirrors(section, shape)
    straight = np.flatnonzero(shape.on_boundary & np.isinf(shape.circles[1])).tolist()
    plates = ((shape.lengths[i], _plate(shape, mirrors, i, 0.5)) for i in straight)
    return min((x.thickness for long, x in plates if x and long >= x.thickness), default=None)


def _mirrors(section: DrawnSection, shape: Shape) -> Mask:
    """The segments that are held in their normal direction alone, or lie on the axis."""
    ends = shape.points[shape.segments]
    is_level = np.ptp(ends, axis=1) <= SAME * shape.size
    found = is_level[:, 0] & (ends[:, 0, 0] <= SAME * shape.size) & section.is_axisymmetric
    for support in section.supports or ():
        if support.along and support.hold in ("x", "y") and support.is_zero:
            found |= shape.along(support.along) & is_level[:, "xy".index(support.hold)]
    return np.asarray(found & ~shape.cracked)


def _plate(shape: Shape, mirrors: Mask, segment: int, share: float) -> Plate | None:
    """Under the place that is that share of the way along a segment of the boundary."""
    spans = np.diff(shape.points[shape.segments], axis=1)[:, 0] / shape.lengths[:, None]
    way, start = spans[segment], shape.points[shape.segments[segment, 0]]
    place = start + share * shape.lengths[segment] * way
    ray = shapely.LineString([place, place + 2 * shape.size * np.array([-way[1], way[0]])])
    faces = (shape.on_boundary | shape.cracked) & shapely.intersects(ray, shape.lines)
    faces[segment] = False
    if mirrors[segment] or not faces.any():
        return None
    depths = shapely.distance(shapely.Point(place), shapely.intersection(ray, shape.lines[faces]))
    far = np.flatnonzero(faces)[depths.argmin()]
    if (cosine := abs(spans[far] @ way)) < _PARALLEL:
        return None
    thickness = float(depths.min()) * (2 if mirrors[far] else 1)
    return Plate(place, way if share < 0.5 else -way, thickness, 1 - cosine)
