"""A drawn section as a `Shape`, and the places on it that its parts name. Nothing is meshed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError, about, require
from weldbench.fem.meshing import shape_warnings
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import SAME, SMOOTH, Shape, Tip
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Force, Notch, Pressure, Traction

_LEAST_CLEARANCE = 5e-7  # of the section's size
_ALIKE = 1.5  # radii within this ratio, end to end, are one notch, as the pieces of a spline are
_FAR = 4.0  # radii; the corner of a 30 degree notch is three from its arc


def shape_of(section: DrawnSection, with_zones: bool = False) -> Shape:
    """The section's geometry, once its tips are known to make sense."""
    assert section.outline is not None
    placed = (*(section.supports or ()), *(section.forces or ()))
    spread = (*(section.tractions or ()), *(section.pressures or ()))
    marks = [point for part in placed for point in part.points]
    marks += [point for load in spread for point in load.along or ()]
    zones = [x.zone for x in section.materials or () if x.zone and with_zones]
    shape = Shape.of(section.outline, section.holes or (), section.cracks or (), marks, zones)
    leftmost = min(shape.points[shape.segments.ravel()], key=lambda point: point[0])
    require(
        not section.is_axisymmetric or leftmost[0] >= -SAME * shape.size,
        f"the section reaches {spell(leftmost)}, but x is the radius; draw the half from x = 0 on",
    )
    _require_tips(section, shape)
    return shape


def _require_tips(section: DrawnSection, shape: Shape) -> None:
    rounded = [edge.corner for edge in shape.edges if edge.corner is not None]
    for tip in shape.tips:
        require(
            tip.clearance >= _LEAST_CLEARANCE * shape.size,
            f"the tip at {spell(tip.position)} is within {tip.clearance:.2g} mm of a surface or "
            "corner; a crack that is meant to open there must reach or cross it",
        )
        require(
            all(abs(x - complex(*tip.position)) > SAME * shape.size for x in rounded),
            f"a crack ends at the corner {spell(tip.position)}, which its radius has buried in "
            "the material; start it outside the surface",
        )
    if not (section.notches or section.hot_spots):  # or else it may be a slit between keyholes
        require_a_tip(section, shape)


def require_a_tip(section: DrawnSection, shape: Shape) -> None:
    """Of a section that has cracks."""
    for crack in (section.cracks or ())[:1]:
        require(
            bool(shape.tips),
            f"no crack has a tip: the one from {spell(crack[0])} to {spell(crack[-1])} leaves the "
            "body, and one end must lie inside the material",
        )


def tip_numbered(shape: Shape, number: int) -> Tip:
    """Counted from 1."""
    places = ", ".join(spell(tip.position) for tip in shape.tips)
    require(
        number <= len(shape.tips),
        f"tip {number} must be at most {len(shape.tips)}, the number of tips: {places}",
    )
    return shape.tips[number - 1]


def end_of(section: DrawnSection, tip: Tip) -> tuple[int, int]:
    """The index of the tip's crack, and 0 or -1 for its first or last point."""
    cracks = section.cracks or []
    ends = [(i, end) for i in range(len(cracks)) for end in (0, -1)]
    return min(ends, key=lambda x: np.hypot(*(cracks[x[0]][x[1]] - tip.position)))


def pressed(section: DrawnSection, shape: Shape, load: Pressure) -> Mask:
    """The segments that a pressure acts on."""
    if load.crack:
        return shape.cracked & shape.covered_by((section.cracks or [])[load.crack - 1])
    return shape.around(load.hole) if load.hole else shape.along(load.along or [])


def is_acting(section: DrawnSection, shape: Shape, load: Traction | Force | Pressure) -> bool:
    """Whether a load is other than 0 anywhere."""
    if not isinstance(load, Pressure):
        return not load.is_zero
    start, end = shape.points[shape.segments[pressed(section, shape, load)]].swapaxes(0, 1)
    places = start + np.linspace(0.03, 0.97, 9)[:, None, None] * (end - start)
    return bool(load.at(places[..., 0], places[..., 1]).any())


def unsaid_crack_pressure(section: DrawnSection, shape: Shape) -> str:
    """What to say of a pressure on a crack that may be a fluid or a residual stress, if any."""
    for number, load in enumerate(section.pressures or (), 1):
        if load.crack and load.secondary is None and is_acting(section, shape, load):
            return (
                f"pressure {number}, on crack {load.crack}, may be a fluid or a residual stress; "
                "give it secondary = false if it cycles with the other loads, or true if not"
            )
    return ""


def require_said_pressures(section: DrawnSection, shape: Shape) -> None:
    """Refuse such a pressure."""
    if unsaid := unsaid_crack_pressure(section, shape):
        raise InputError(unsaid)


def crack_length(shape: Shape, tip: Tip) -> float:
    """Of the unbroken line of crack that ends at `tip`."""
    lines = [line for line, _ in shape.whole_cracks]
    return float(min(lines, key=shapely.Point(tip.position).distance).length)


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


def doubts(section: DrawnSection, shape: Shape) -> Iterator[str]:
    """Ways in which the section is probably not drawn as it was meant."""
    if cracks := section.cracks:
        yield from shape_warnings.thin_ligaments(shape)
        yield from shape_warnings.coarse_curves(shape, [*cracks])


def require_wet_cracks(section: DrawnSection, shape: Shape) -> None:
    """A fluid that presses on a crack's mouth presses on its faces too, but a lining does not."""
    loads = section.pressures or []
    acting = (x for x in loads if not x.crack and is_acting(section, shape, x))
    wet = [shape.segments[pressed(section, shape, x)].ravel() for x in acting]
    for number, crack in enumerate(section.cracks or (), 1):
        own = shape.segments[shape.cracked & shape.covered_by(crack)]
        for mouth in np.intersect1d(own, np.concatenate([[], *wet])).astype(int):
            require(
                any(x.crack == number and not x.secondary for x in loads),
                f"a pressure acts on the mouth of crack {number} at {spell(shape.points[mouth])}, "
                f"but not on its faces; add a pressure with crack = {number}: the same for a "
                "fluid, or 0 if the crack stays dry",
            )


_PARALLEL = np.cos(np.radians(15))  # a taper of 1 in 4 is still a plate
_INSET = 1e-3  # of a segment, so that a line from its end misses its neighbour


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
