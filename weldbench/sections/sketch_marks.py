"""What the sketch of a section shows, in the section's own mm. Places are x + iy.

It needs no mesh, and gives what it can of a faulty section.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from weldbench.core.arrays import Array, Indices, Mask, Places, as_complex, as_rows
from weldbench.core.errors import InputError
from weldbench.fem.meshing.places import Circle
from weldbench.fem.meshing.shape import Shape
from weldbench.modelling.sketch import shown
from weldbench.sections.fe.geometry import shape_of
from weldbench.sections.fe.loads import loads_of, named_places, traction_of
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Force, Pressure, Traction

_MOST_RADII = 10
_ALONG_ARCS = np.linspace(0, 1, 5)
_MARKS_ACROSS = 24  # the size of the section, over the spacing of arrows
_FEWEST_MARKS = 4


class Detail(NamedTuple):
    """A place where a result is read."""

    kind: Literal["tip", "notch", "hot spot"]
    name: str
    place: complex
    points: Places
    """The tip, places along the notch, or the toe and its readings."""
    reach: float
    """Half the height of a close-up of it."""
    size: str = ""


class Action(NamedTuple):
    """A support or a load."""

    kind: Literal["support", "load"]
    name: str
    value: str
    places: Places
    outward: Places
    """At each place, the direction away from the material."""
    vectors: Places
    """At each place: the load, or 1 in each direction that is held."""


class Marks(NamedTuple):
    """A section, and all that is marked on it."""

    loops: Sequence[Places]
    """The outline, and then the holes."""
    cracks: Sequence[Places]
    fault: str | None
    zones: Sequence[tuple[str, Places]] = ()
    growth: Sequence[Places] = ()
    """The line straight ahead of each tip that may grow."""
    details: Sequence[Detail] = ()
    actions: Sequence[Action] = ()
    sizes: Sequence[tuple[str, complex]] = ()
    """The lengths of cracks and the radii of arcs, each with the place that it is about."""


def marks_of(section: DrawnSection) -> Marks:
    """With the fault, if it has one that shows without a mesh."""
    try:
        shape = shape_of(section)
    except InputError as error:
        loops = [_as_typed(x) for x in (section.outline or [], *(section.holes or ()))]
        return Marks(loops, [as_complex(crack) for crack in section.cracks or ()], str(error))
    notches: list[Detail] = []
    actions: list[Action] = []
    fault = None
    try:
        lines, spots = named_places(section, shape)
        notches += _notches(section, shape, lines)
        actions += _actions(section, shape, lines, spots)
    except InputError as error:
        fault = str(error)
    ends = pairwise(np.cumsum([0, *map(len, shape.loops)]))
    materials = enumerate(section.materials or (), 1)
    return Marks(
        [_on_curves(shape, np.arange(a, b)[:, None], _ALONG_ARCS)[0].ravel() for a, b in ends],
        list(shape.ends.T[shape.cracked]),
        fault,
        [(x.name or f"material {i}", as_complex(x.zone)) for i, x in materials if x.zone],
        list(_growth(section, shape)),
        [*_tips_and_hot_spots(section, shape), *notches],
        actions,
        [*_crack_lengths(section, shape), *_radii(shape, notches)],
    )


def _as_typed(loop: list[tuple[float, ...]] | Circle) -> Places:
    if isinstance(loop, Circle):
        turn = np.exp(2j * np.pi * np.linspace(0, 1, 72))
        return np.asarray(complex(*loop.centre) + loop.radius * turn)
    return as_complex([corner[:2] for corner in loop])


def _on_curves(shape: Shape, segments: Indices, shares: Array | float) -> tuple[Places, Places]:
    """The places that share of the way along those segments, and the outward normals there."""
    start, end = shape.ends[:, segments]
    centre, sweep = shape.circles[0][segments], shape.sweeps[segments]
    on_arc = centre + (start - centre) * np.exp(1j * sweep * shares)
    places = np.where(sweep != 0, on_arc, start + shares * (end - start))
    turn = np.exp(1j * sweep * (shares - 0.5))
    return places, -1j * (end - start) / np.abs(end - start) * turn


def _spread(shape: Shape, chosen: Mask, fewest: int = _FEWEST_MARKS) -> tuple[Places, Places]:
    """Evenly spaced places on some segments, and the outward normals there."""
    segments, ends = np.flatnonzero(chosen), np.cumsum(shape.lengths[chosen])
    count = max(fewest, min(round(_MARKS_ACROSS * ends[-1] / shape.size), 3 * _MARKS_ACROSS))
    distances = (np.arange(count) + 0.5) / count * ends[-1]
    own = np.searchsorted(ends, distances)
    return _on_curves(
        shape, segments[own], 1 - (ends[own] - distances) / shape.lengths[segments[own]]
    )


def _span(places: Places) -> float:
    return float(np.ptp(as_rows(places), axis=0).max())


def _tips_and_hot_spots(section: DrawnSection, shape: Shape) -> Iterator[Detail]:
    for i, tip in enumerate(shape.tips, 1):
        place = complex(*tip.position)
        yield Detail("tip", f"tip{i}", place, np.array([place]), 2.5 * tip.clearance)
    for spot in section.hot_spots or ():
        points = as_complex(spot.places)
        yield Detail("hot spot", spot.name, points[0], points, _span(points))


def _notches(section: DrawnSection, shape: Shape, lines: dict[str, Mask]) -> Iterator[Detail]:
    for i, notch in enumerate(section.notches or (), 1):
        points = _spread(shape, lines[f"notch_{i}"], fewest=40)[0]
        radius = _radius(shape.circles[1][lines[f"notch_{i}"]].min())
        middle = points[len(points) // 2]
        yield Detail("notch", notch.name, middle, points, 2 * _span(points), radius)


def _growth(section: DrawnSection, shape: Shape) -> Iterator[Places]:
    law = section.growth
    for i, tip in enumerate(shape.tips, 1):
        if law and (law.tip or section.tip or i) == i:
            yield as_complex([tip.position, tip.position + law.by * tip.direction])


def _crack_lengths(section: DrawnSection, shape: Shape) -> Iterator[tuple[str, complex]]:
    for i, crack in enumerate(section.cracks or (), 1):
        own = shape.faces_of(crack)
        if own.any():
            length = shown(float(shape.lengths[own].sum()), "mm")
            along = _spread(shape, own, fewest=5)[0]
            yield f"crack {i}, {length} long", along[len(along) // 2]


def _radii(shape: Shape, notches: list[Detail]) -> Iterator[tuple[str, complex]]:
    """One arc of each radius, unless every arc of that radius is a notch, which gives its own.

    A spline has too many radii to read, so then none is given.
    """
    places = as_rows([notch.place for notch in notches])
    named = {shape.edge_of[i] for i in shape.nearest(places)[0]} if notches else set()
    by_radius: dict[str, list[int]] = {}
    for i in np.unique(shape.edge_of).tolist():
        if shape.edges[i].turn and i not in named:
            by_radius.setdefault(_radius(shape.edges[i].radius), []).append(i)
    for radius, edges in by_radius.items() if len(by_radius) <= _MOST_RADII else ():
        highest = max(edges, key=lambda i: shape.edges[i].at(0.5).imag)
        segments = np.flatnonzero(shape.edge_of == highest)
        (place,), _ = _on_curves(shape, segments[[len(segments) // 2]], 0.0)
        count = len({np.round(shape.edges[i].centre / shape.size, 6) for i in edges})
        yield f"{count} arcs, {radius}" if count > 1 else radius, place


def _radius(radius: float) -> str:
    return f"radius {shown(float(f'{radius:.9g}'), 'mm')}"


def _actions(
    section: DrawnSection, shape: Shape, lines: dict[str, Mask], spots: dict[str, Array]
) -> Iterator[Action]:
    def where(name: str) -> tuple[Places, Places]:
        if name in lines:
            return _spread(shape, lines[name])
        place = as_complex([spots[name]])
        gaps = np.abs(shape.ends - place).min(axis=0)
        meeting = np.flatnonzero(gaps <= 1e-6 * shape.size)
        return place, _on_curves(shape, meeting, 0.5)[1].mean(keepdims=True)

    for i, support in enumerate(section.supports or (), 1):
        places, outward = where(f"support_{i}")
        held = np.full_like(places, complex(0 in support.displacements, 1 in support.displacements))
        moves = ", ".join(f"{'xy'[axis]} = {x:g}" for axis, x in support.displacements.items())
        name = f"support {section.support_numbers[i - 1]}"
        yield Action("support", name, f"displacement {moves} mm", places, outward, held)
    for name, load in loads_of(section):
        places, outward = where(name)
        vectors = as_complex(traction_of(load, 1.0, as_rows(places), as_rows(outward)))
        size = _size_of(load, np.abs(vectors))
        yield Action("load", name.replace("_", " "), size, places, outward, vectors)


def _size_of(load: Traction | Force | Pressure, sizes: Array) -> str:
    if isinstance(load, Force):
        return "({:g}, {:g}) N/mm".format(*load.force)
    if isinstance(load, Traction) and any((*load.stress_per_x, *load.stress_per_y)):
        stresses = np.round([load.at(*point) for point in load.along], 9) + 0.0
        return " to ".join("({:.4g}, {:.4g})".format(*x) for x in stresses[[0, -1]]) + " MPa"
    is_uniform = np.ptp(sizes) <= 1e-9 * sizes.max()
    return f"{sizes.max():.4g} MPa" if is_uniform else f"varies, to about {sizes.max():.2g} MPa"
