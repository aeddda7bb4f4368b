"""A section's drawing as plain data. It needs no mesh, and shows what it can of a faulty one."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError
from weldbench.fem.meshing.places import Circle
from weldbench.fem.meshing.shape import SAME, Shape
from weldbench.fem.views import Marked, SectionSketch
from weldbench.modelling.sketch import shown
from weldbench.sections.fe.geometry import shape_of
from weldbench.sections.fe.loads import loads_of, named_places, traction_of
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Force, Pressure, Traction

_MOST_RADII = 10
_ALONG_ARCS = np.linspace(0, 1, 5)
_MARKS_ACROSS = 24  # the size of the section, over the spacing of arrows
_FEWEST_MARKS = 4


def sketch(section: DrawnSection) -> SectionSketch:
    """With the fault, if it has one that shows without a mesh."""
    try:
        shape = shape_of(section)
    except InputError as error:
        loops = [_as_typed(x) for x in (section.outline or [], *(section.holes or ()))]
        typed = [np.array(crack) for crack in section.cracks or ()]
        return SectionSketch(section.idealisation, loops, typed, [], str(error))
    marks, fault = list(_places(section, shape)), None
    try:
        marks += _supports_and_loads(section, shape)
    except InputError as error:
        fault = str(error)
    marks += [*_crack_lengths(section, shape), *_radii(shape, marks)]
    ends = np.cumsum([0, *map(len, shape.loops)])
    loops = [
        _on_curves(shape, np.arange(a, b)[:, None], _ALONG_ARCS)[0].reshape(-1, 2)
        for a, b in pairwise(ends)
    ]
    cracks = list(shape.points[shape.segments[shape.cracked]])
    return SectionSketch(section.idealisation, loops, cracks, marks, fault)


def _as_typed(loop: list[tuple[float, ...]] | Circle) -> Array:
    if not isinstance(loop, Circle):
        return np.array([corner[:2] for corner in loop])
    turn = np.linspace(0, 2 * np.pi, 72)
    return np.asarray(loop.centre + loop.radius * np.column_stack([np.cos(turn), np.sin(turn)]))


def _on_curves(shape: Shape, segments: np.ndarray, shares: Array) -> tuple[Array, Array]:
    """The places that share of the way along those segments, and the outward normals there."""
    start, end = np.moveaxis(shape.points[shape.segments[segments]] @ np.array([1, 1j]), -1, 0)
    centre, sweep = shape.circles[0][segments], shape.sweeps[segments]
    on_arc = centre + (start - centre) * np.exp(1j * sweep * shares)
    places = np.where(sweep != 0, on_arc, start + shares * (end - start))
    outward = -1j * (end - start) / np.abs(end - start) * np.exp(1j * sweep * (shares - 0.5))
    return np.stack([places.real, places.imag], -1), np.stack([outward.real, outward.imag], -1)


def _spread(shape: Shape, chosen: Mask, fewest: int = _FEWEST_MARKS) -> tuple[Array, Array]:
    """Evenly spaced places on some segments, and the outward normals there."""
    segments, ends = np.flatnonzero(chosen), np.cumsum(shape.lengths[chosen])
    count = max(fewest, min(round(_MARKS_ACROSS * ends[-1] / shape.size), 3 * _MARKS_ACROSS))
    distances = (np.arange(count) + 0.5) / count * ends[-1]
    own = np.searchsorted(ends, distances)
    return _on_curves(
        shape, segments[own], 1 - (ends[own] - distances) / shape.lengths[segments[own]]
    )


def _places(section: DrawnSection, shape: Shape) -> Iterator[Marked]:
    for i, zone in enumerate(section.materials or (), 1):
        if zone.zone:
            yield Marked("zone", zone.name or f"material {i}", np.array(zone.zone))
    for i, tip in enumerate(shape.tips, 1):
        law = section.growth
        may_grow = law is not None and (law.tip or section.tip or i) == i
        ahead = (tip.direction * (law.by if law and may_grow else 0.0))[None]
        yield Marked(
            "tip", f"tip{i}", tip.position[None], ahead, tip.direction[None] * tip.clearance
        )
    for spot in section.hot_spots or ():
        yield Marked("hot spot", spot.name, spot.places)


def _crack_lengths(section: DrawnSection, shape: Shape) -> Iterator[Marked]:
    """Of what lies in the material: a crack may be drawn from outside it."""
    middles = shapely.points(shape.points[shape.segments].mean(axis=1))
    for i, crack in enumerate(section.cracks or (), 1):
        gaps = shapely.distance(middles, shapely.LineString(crack))
        own = shape.cracked & (gaps <= 10 * SAME * shape.size)
        if own.any():
            length = shown(float(shape.lengths[own].sum()), "mm")
            middle = _spread(shape, own, fewest=5)[0]
            yield Marked("crack", f"crack {i}", middle[[len(middle) // 2]], size=f"{length} long")


def _radii(shape: Shape, marks: list[Marked]) -> Iterator[Marked]:
    """One arc of each radius, unless every arc of that radius is a notch, which gives its own.

    A spline has too many radii to read, so then none is given.
    """
    notches = [x.places[len(x.places) // 2] for x in marks if x.kind == "notch"]
    named = {shape.edge_of[i] for i in shape.nearest(np.array(notches))[0]} if notches else set()
    by_radius: dict[str, list[int]] = {}
    for i in np.unique(shape.edge_of).tolist():
        if shape.edges[i].turn and i not in named:
            by_radius.setdefault(_radius(shape.edges[i].radius), []).append(i)
    for radius, edges in by_radius.items() if len(by_radius) <= _MOST_RADII else ():
        highest = max(edges, key=lambda i: shape.edges[i].at(0.5).imag)
        segments = np.flatnonzero(shape.edge_of == highest)
        place = _on_curves(shape, segments[[len(segments) // 2]], np.array(0.0))[0]
        count = len({np.round(shape.edges[i].centre / shape.size, 6) for i in edges})
        yield Marked("arc", f"{count} arcs" if count > 1 else "", place, size=radius)


def _radius(radius: float) -> str:
    return f"radius {shown(float(f'{radius:.9g}'), 'mm')}"


def _supports_and_loads(section: DrawnSection, shape: Shape) -> Iterator[Marked]:
    lines, spots = named_places(section, shape)

    def where(name: str) -> tuple[Array, Array]:
        if name in lines:
            return _spread(shape, lines[name])
        meeting = np.flatnonzero(
            np.hypot(*(shape.points[shape.segments] - spots[name]).T).min(0) <= 1e-6 * shape.size
        )
        return spots[name][None], _on_curves(shape, meeting, np.array(0.5))[1].mean(axis=0)[None]

    for i, notch in enumerate(section.notches or (), 1):
        places, outward = _spread(shape, lines[f"notch_{i}"], fewest=40)
        radius = _radius(shape.circles[1][lines[f"notch_{i}"]].min())
        yield Marked("notch", notch.name, places, outward=outward, size=radius)
    for i, support in enumerate(section.supports or (), 1):
        places, outward = where(f"support_{i}")
        held = np.tile([float(axis in support.displacements) for axis in (0, 1)], (len(places), 1))
        moves = ", ".join(f"{'xy'[axis]} = {x:g}" for axis, x in support.displacements.items())
        yield Marked(
            "support",
            f"support {section.support_numbers[i - 1]}: displacement {moves} mm",
            places,
            held,
            outward,
        )
    for name, load in loads_of(section):
        places, outward = where(name)
        vectors = traction_of(load, 1.0, places, outward)
        label = f"{name.replace('_', ' ')}: {_size_of(load, vectors)}"
        yield Marked("load", label, places, vectors, outward)


def _size_of(load: Traction | Force | Pressure, vectors: Array) -> str:
    if isinstance(load, Force):
        return "({:g}, {:g}) N/mm".format(*load.force)
    if isinstance(load, Traction) and any((*load.stress_per_x, *load.stress_per_y)):
        stresses = np.round([load.at(*point) for point in load.along], 9) + 0.0
        return " to ".join("({:.4g}, {:.4g})".format(*x) for x in stresses[[0, -1]]) + " MPa"
    sizes = np.hypot(*vectors.T)
    is_uniform = np.ptp(sizes) <= 1e-9 * sizes.max()
    return f"{sizes.max():.4g} MPa" if is_uniform else f"varies, to about {sizes.max():.2g} MPa"
