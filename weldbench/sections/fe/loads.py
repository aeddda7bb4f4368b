"""Where a section's loads, supports and zones lie, and its mesh with them in place."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np
import shapely

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.core.errors import InputError, about, require
from weldbench.fem.analysis import Mesh, Stage
from weldbench.fem.edges import Sides
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import SAME, Shape
from weldbench.fem.meshing.shape_mesh import Grading, Sizes, cored_quads, graded_quads
from weldbench.fem.meshing.tiling import ZONE, Tiling
from weldbench.sections.fe.notches import notch_arc
from weldbench.sections.fe.supports import AXIS, gripped_points, holds_of, require_one_piece
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Force, Pressure, Traction

_SAMPLES, _FEWEST_SAMPLES = 2**15, 8
_Stress = Callable[[Array, Array], Array]


class Meshed(NamedTuple):
    """A section that is ready to solve."""

    mesh: Mesh
    stage: Stage
    tractions: dict[str, _Stress]
    """On each loaded boundary: from places and their outward normals, to the traction."""


class Layout(NamedTuple):
    """What is the same in every mesh of a section, whatever the size of its loads."""

    shape: Shape
    spots: dict[str, Array]
    """See `named_places`."""
    tiling: Tiling

    @classmethod
    def of(cls, section: DrawnSection, shape: Shape, grading: Grading, sizes: Sizes = ()) -> Self:
        """With its cells."""
        lines, spots = named_places(section, shape)
        if grading.order:
            quads = cored_quads(shape, grading, sizes, gripped_points(section, shape, lines))
        else:
            quads = graded_quads(shape, grading, sizes)
        tiling = Tiling(shape, quads, lines, grading.order)
        if section.cracks:
            require_one_piece(quads)
        return cls(shape, spots, tiling)


def meshed(section: DrawnSection, layout: Layout, level: int) -> Meshed:
    """Each part names its boundary or its spot by its number, as in "traction_1"."""
    shape, spots, tiling = layout
    _require_wet_cracks(section, shape)
    mesh = tiling.mesh(level).marked({name: [place] for name, place in spots.items()})
    on_axis = np.flatnonzero(mesh.points[:, 0] <= SAME * shape.size)
    if section.is_axisymmetric and len(on_axis):
        mesh = replace(mesh, spots=mesh.spots | {AXIS: on_axis})
    forces = np.zeros_like(mesh.points)
    tractions: dict[str, _Stress] = {}
    for name, load in loads_of(section):
        if isinstance(load, Force) and load.at:
            girth = 2 * np.pi * spots[name][0] if section.is_axisymmetric else 1.0
            forces[mesh.spots[name]] += girth * np.array(load.force)
            continue
        varies = isinstance(load, Pressure) and load.varies
        sides = Sides.closely(mesh, name) if varies else Sides.of(mesh, name)
        tractions[name] = partial(traction_of, load, float(sides.lengths.sum()))
        sides.add_load(
            forces, tractions[name](sides.places, sides.outward), section.is_axisymmetric
        )
    holds = holds_of(section, shape, mesh)
    require(
        forces.any() or any(hold.value for hold in holds),
        "every load is 0; give a traction, a force, a pressure or a support that moves",
    )
    return Meshed(mesh, Stage(holds, forces=forces), tractions)


def loads_of(section: DrawnSection) -> Iterator[tuple[str, Traction | Force | Pressure]]:
    """Each with its name in the mesh."""
    yield from ((f"traction_{i}", x) for i, x in enumerate(section.tractions or (), 1))
    yield from ((f"force_{i}", x) for i, x in enumerate(section.forces or (), 1))
    yield from ((f"pressure_{i}", x) for i, x in enumerate(section.pressures or (), 1))


def named_places(section: DrawnSection, shape: Shape) -> tuple[dict[str, Mask], dict[str, Array]]:
    """The segments of each part that is on a line, and the place of each that is at a point."""
    lines = {f"notch_{i}": notch_arc(shape, x) for i, x in enumerate(section.notches or (), 1)}
    spots = {}
    for i, support in enumerate(section.supports or (), 1):
        with about(f"support {i}"):
            if support.at:
                spots[f"support_{i}"] = shape.place(support.at)
            else:
                lines[f"support_{i}"] = shape.along(support.points) & ~shape.cracked
                require(lines[f"support_{i}"].any(), "it lies on a crack, whose faces must be free")
    for name, load in loads_of(section):
        with about(name.replace("_", " ")):
            if isinstance(load, Force) and load.at:
                spots[name] = _loaded_point(section, shape, shape.place(load.at))
                continue
            is_pressure = isinstance(load, Pressure)
            lines[name] = (
                pressed(section, shape, load)
                if isinstance(load, Pressure)
                else shape.along(load.along or [])
            )
            require(lines[name].any(), "its hole has been cut away; check the other holes")
            require(
                not (lines[name] & shape.cracked).any() or (is_pressure and not load.along),
                "it lies on a crack; load a crack's faces with a pressure and crack = N",
            )
    return lines, spots


def _loaded_point(section: DrawnSection, shape: Shape, place: Array) -> Array:
    on_cracks = shape.points[shape.segments[shape.cracked].ravel()]
    require(
        np.hypot(*(on_cracks - place).T).min(initial=np.inf) > SAME * shape.size,
        f"{spell(place)} is on a crack, which has two faces; move it to one side",
    )
    require(
        not section.is_axisymmetric or place[0] > SAME * shape.size,
        "it is per mm of circumference, and the axis has none; give a pressure on a small circle",
    )
    return place


def traction_of(
    load: Traction | Force | Pressure, length: float, places: Array, outward: Array
) -> Array:
    """At `places` with those normals. A force is spread over `length`."""
    x, y = places[..., 0], places[..., 1]
    if isinstance(load, Pressure):
        return -load.at(x, y)[..., None] * outward
    if isinstance(load, Traction):
        return np.stack(load.at(x, y), axis=-1)
    return np.broadcast_to(np.array(load.force) / length, places.shape)


def zones_of(section: DrawnSection, shape: Shape, mesh: Mesh) -> dict[str, Indices]:
    """The cells of each material that has any, as "material_2". A later zone covers an earlier."""
    centres = mesh.points[mesh.cells[:, :4]].mean(axis=1)
    names = np.full(len(centres), ZONE, dtype=object)
    numbers = [i for i, x in enumerate(section.materials or (), 1) if x.zone]
    zoned = list(zip(numbers, shape.zones, strict=True))
    for i, corners in zoned:
        area = shapely.Polygon(corners)
        require(area.is_valid, f"the edges of material {i}'s zone cross; list its corners in order")
        names[shapely.contains_xy(area, *centres.T)] = f"material_{i}"
    for i, corners in zoned:
        require(
            f"material_{i}" in names,
            f"material {i}'s zone, from {spell(corners[0])}, is outside the section or under a "
            "later zone; move it",
        )
    return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names)}


def held_loads(found: Meshed) -> Iterator[str]:
    """A warning of each load that goes straight into a support."""
    mesh, stage, tractions = found
    held = np.zeros_like(mesh.points, dtype=bool)
    for hold in stage.holds:
        held[mesh.nodes(hold.boundary), hold.axis] = True
    acts = {
        name: (nodes, stage.forces[nodes]) for name, nodes in mesh.spots.items() if "force" in name
    }
    for name, stress in tractions.items():
        sides = Sides.of(mesh, name)
        acts[name] = sides.nodes[:, 2:], stress(sides.places, sides.outward)[:, 1:-1]
    for name, (nodes, parts) in acts.items():
        if np.any(held[nodes] & (np.abs(parts) > 1e-9 * np.abs(parts).max())):
            called = name.replace("_", " ")
            yield f"{called} acts on a support, which takes that load without the section"


def pressed(section: DrawnSection, shape: Shape, load: Pressure) -> Mask:
    """The segments that a pressure acts on."""
    if load.crack:
        return shape.faces_of((section.cracks or [])[load.crack - 1])
    return shape.around(load.hole) if load.hole else shape.along(load.along or [])


def is_acting(section: DrawnSection, shape: Shape, load: Traction | Force | Pressure) -> bool:
    """Whether a load is other than 0 anywhere."""
    if not (isinstance(load, Pressure) and load.varies) or load.is_zero:
        return not load.is_zero
    return any(load.at(*x.T).any() for x in samples_on(shape, pressed(section, shape, load)))


def samples_on(shape: Shape, segments: Mask) -> list[Array]:
    """Even places along each of those. A pressure's detail between them may be missed."""
    lengths = shape.lengths[segments]
    counts = np.maximum(np.ceil(_SAMPLES * lengths / lengths.sum()), _FEWEST_SAMPLES)
    return [
        start + (np.arange(count)[:, None] + 0.5) / count * (end - start)
        for (start, end), count in zip(shape.points[shape.segments[segments]], counts, strict=True)
    ]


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


def _require_wet_cracks(section: DrawnSection, shape: Shape) -> None:
    """A fluid that presses on a crack's mouth presses on its faces too, but a lining does not."""
    loads = section.pressures or []
    acting = (x for x in loads if not x.crack and is_acting(section, shape, x))
    wet = [shape.segments[pressed(section, shape, x)].ravel() for x in acting]
    for number, crack in enumerate(section.cracks or (), 1):
        own = shape.segments[shape.faces_of(crack)]
        for mouth in np.intersect1d(own, np.concatenate([[], *wet])).astype(int):
            require(
                any(x.crack == number and not x.secondary for x in loads),
                f"a pressure acts on the mouth of crack {number} at {spell(shape.points[mouth])}, "
                f"but not on its faces; add a pressure with crack = {number}: the same for a "
                "fluid, or 0 if the crack stays dry",
            )
