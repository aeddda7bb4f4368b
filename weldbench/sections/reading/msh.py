"""A user's gmsh mesh as an outline, holes and groups. gmsh reads a checked copy of the file.

A mesh supplies only the geometry. It is meshed afresh, since an error estimate needs cells that
crowd at each tip and can be halved.
"""

import codecs
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Array, Indices, Mask, as_complex, as_rows
from weldbench.core.errors import InputError, require
from weldbench.core.limits import LARGEST_NUMBER
from weldbench.fem.meshing.arc_fitting import arc, corners_of
from weldbench.fem.meshing.gmsh_process import MshContents, read_msh
from weldbench.fem.meshing.outline import Edge
from weldbench.files.reading import contents_of, decoded
from weldbench.sections.reading.groups import STRAIGHT, Drawing, Group
from weldbench.sections.reading.unused_parts import ON_A_LINE, Spare
from weldbench.tables.units import factor

_NOT_A_MESH = "not a plane gmsh mesh of first or second order; save it as .msh, version 4.1 or 2.2"
_FORMAT = re.compile(rb"\$MeshFormat[ \t]*\r?\n\s*(2(\.\d)?|4\.1) +[01] +[48] *\r?\n")
_SECTION = re.compile(rb"\$(\w+)[ \t]*\r?\n")
_NAME = re.compile(rb'^ *(\d) +(\d+) +"?(.*?)"?[ \r]*$', re.MULTILINE)
_FOR_GMSH = b"MeshFormat Entities PartitionedEntities Nodes ParametricNodes Elements".split()
_QUAD = [0, 4, 1, 5, 2, 6, 3, 7]
# For each of gmsh's element types, the order of its nodes around it.
_AROUND = {
    15: [0],
    1: [0, 1],
    8: [0, 2, 1],
    2: [0, 1, 2],
    9: [0, 3, 1, 4, 2, 5],
    3: [0, 1, 2, 3],
    16: _QUAD,
    10: _QUAD,
}
_ON_A_CIRCLE = 1e-7  # of its radius
_WIDEST_SIDE = math.radians(61)  # gmsh gives a circle at least seven nodes


class _Block(NamedTuple):
    """Elements of one type, on one point, curve or surface of the geometry."""

    dimension: int
    number: int
    groups: tuple[int, ...]
    partitions: tuple[int, ...]
    nodes: Indices
    """By element, in order around it."""


def read_mesh(path: Path, unit: str | None) -> Drawing:
    """A plane mesh of first or second order, with its lengths in `unit`."""
    sections = _sections(_contents(path))
    mesh = _read(sections)
    require(all(kind in _AROUND for *_, kind, _ in mesh.blocks), _NOT_A_MESH)
    blocks = [_Block(*x[:4], nodes=x[5][:, _AROUND[x[4]]]) for x in mesh.blocks]
    meshed, has_entities = [x for x in blocks if x.dimension == 2], b"Entities" in sections
    require(bool(meshed), "it has no surface elements; put the surface in a physical group too")
    # Version 2.2 does not count its partitions, so only its name gives away the first one's file.
    _require_every_partition(mesh, meshed, not has_entities and path.stem.endswith("_1"))
    # Mesh.SaveAll also saves the surfaces that are in no group, such as one that fills a hole.
    cells = [x for x in meshed if x.groups or not has_entities] or meshed
    used = np.unique(np.concatenate([x.nodes.ravel() for x in cells]))
    places = _in_plane(mesh.places, used, unit)
    size = float(np.ptp(places[used], axis=0).max())
    surfaces = _surfaces(cells, places)
    body = shapely.union_all([*surfaces.values()]).simplify(STRAIGHT * size)
    require(body.geom_type == "Polygon", "the mesh is in several pieces; join them")
    groups = _groups(sections.get(b"PhysicalNames", b""), blocks, places)
    spares = [
        *_spare_curves(groups, _loose_curves(mesh, blocks, places), body, surfaces, size),
        *map(Spare.surface, sorted({x.number for x in meshed} - surfaces.keys())),
    ]
    curves = [places[inner] for _, _, inner, _ in mesh.curves]
    rings = (np.array(x.coords)[:-1] for x in (body.exterior, *body.interiors))
    outline, *holes = (_corners_around(ring, curves) for ring in rings)
    return Drawing(outline, holes, groups, spares, size, str(unit), _seams(places[used]))


def _contents(path: Path) -> bytes:
    data = contents_of(path, "only its outline is used, so mesh it more coarsely")
    # Windows PowerShell writes UTF-16 when a text mesh is piped through it.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return decoded(data, Path("its text")).encode()
    return data


def _sections(data: bytes) -> dict[bytes, bytes]:
    """The body of each by its name.

    gmsh runs a file as a script unless it starts with $MeshFormat, so nothing else may reach it.
    """
    if not (header := _FORMAT.search(data)):
        raise InputError(_NOT_A_MESH)
    sections, position = dict[bytes, bytes](), header.start()
    while start := _SECTION.search(data, position):
        end = data.find(b"$End" + start[1], start.end())
        require(end >= 0, _NOT_A_MESH)
        sections.setdefault(start[1], data[start.end() : end])
        position = end + len(b"$End")
    require(b"Elements" in sections, _NOT_A_MESH)
    return sections


def _read(sections: dict[bytes, bytes]) -> MshContents:
    """Gmsh would pass over some damage, and a cell that it lost would be taken for a hole."""
    kept = {name: sections[name] for name in _FOR_GMSH if name in sections}
    version, is_binary, *_ = kept[b"MeshFormat"].split()
    is_version_2, (heading, _, listed) = version != b"4.1", kept[b"Elements"].partition(b"\n")
    try:
        # In text, a line for each element; and in version 4.1, for each block of them too.
        count = sum(map(int, heading.split()[:2])) if is_version_2 or is_binary == b"0" else None
        if is_binary == b"0":
            for name, body in kept.items():
                np.array(body.split(), dtype=int if name == b"Elements" else float)
            require(sum(bool(x.strip()) for x in listed.splitlines()) == count, _NOT_A_MESH)
    except (ValueError, OverflowError):
        raise InputError(_NOT_A_MESH) from None
    copy = b"".join(b"$%s\n%s$End%s\n" % (name, body, name) for name, body in kept.items())
    mesh = read_msh(copy, is_version_2)
    # In version 2, gmsh keeps only one of the elements that have the same number.
    if mesh is None or (is_version_2 and sum(len(x[-1]) for x in mesh.blocks) != count):
        raise InputError(_NOT_A_MESH)
    return mesh


def _require_every_partition(mesh: MshContents, meshed: list[_Block], may_be_first: bool) -> None:
    """Gmsh can save each partition in a file of its own, which would pass for a whole section."""
    present = {x for block in meshed for x in block.partitions}
    require(
        len(present) != 1 or (mesh.partition_count == 1 and not may_be_first),
        "it holds one partition of a mesh; save it with Mesh.PartitionSplitMeshFiles off",
    )


def _in_plane(places: Array, used: Indices, unit: str | None) -> Array:
    """The x and y of each node, in mm."""
    require(
        (np.abs(places) < LARGEST_NUMBER).all(),
        "it has a coordinate that is no number, or is far too large; save it again",
    )
    places = places * factor(unit or "mm", "mm")
    require(
        np.ptp(places[used, 2]) <= 1e-9 * np.ptp(places[used, :2]),
        "the mesh must lie in the x-y plane",
    )
    width, height, _ = np.ptp(places[used], axis=0)
    require(
        unit is not None,
        f'it states no unit, and is {width:.4g} by {height:.4g}; give one, as in mesh_unit = "mm"',
    )
    return places[:, :2]


def _surfaces(cells: list[_Block], places: Array) -> dict[int, Any]:
    """The cells of each surface as one shape, by its number."""
    polygons = defaultdict(list)
    for block in cells:
        polygons[block.number].extend(shapely.polygons(places[block.nodes]))
    for parts in polygons.values():
        require(shapely.is_valid(parts).all(), "it has a folded element; mesh it again")
    return {number: shapely.union_all(parts) for number, parts in polygons.items()}


def _seams(nodes: Array) -> Array:
    places, counts = np.unique(nodes, axis=0, return_counts=True)
    return places[np.argsort(-counts, kind="stable")[: np.sum(counts > 1)]]


def _groups(physical_names: bytes, blocks: list[_Block], places: Array) -> list[Group]:
    """The names are not left to gmsh, which takes only UTF-8, and drops a group that is empty."""
    named = {(int(dimension), int(i)): name for dimension, i, name in _NAME.findall(physical_names)}
    parts: dict[tuple[int, int], list[Array]] = {key: [] for key in named if key[0] < 2}
    for block in (block for block in blocks if block.dimension < 2):
        for number in block.groups:
            parts.setdefault((block.dimension, number), []).extend(places[block.nodes])
    names = decoded(b"\n".join(named.get(key, b"") for key in parts), Path("its groups"))
    return [
        Group(number, name, is_curve=dimension == 1, parts=parts[dimension, number])
        for (dimension, number), name in zip(parts, names.split("\n"), strict=False)
        if not name.startswith("_part{")  # gmsh's own, for a partition
    ]


def _loose_curves(mesh: MshContents, blocks: list[_Block], places: Array) -> dict[int, Array]:
    """Some points between the ends of each curve that is in no group, by its number.

    Its elements are saved only with Mesh.SaveAll, but version 4.1 always keeps its nodes.
    """
    found = {
        number: places[inner] if len(inner) else _middles([places[ends]])
        for number, groups, inner, ends in mesh.curves
        if not groups and (len(inner) or len(ends) == 2)
    }
    lines: dict[int, list[Array]] = defaultdict(list)
    for block in (x for x in blocks if x.dimension == 1 and not x.groups):
        lines[block.number].extend(places[block.nodes])
    return found | {number: _middles(elements) for number, elements in lines.items()}


def _spare_curves(
    groups: list[Group], loose: dict[int, Array], body: Any, surfaces: dict[int, Any], size: float
) -> Iterator[Spare]:
    """`body` is the union of the `surfaces`."""

    def is_inside(shape: Any, points: Any) -> Mask:
        is_on_edge = shapely.dwithin(shape.boundary, points, ON_A_LINE * size)
        return np.asarray(shapely.contains(shape, points) & ~is_on_edge)

    for group in (group for group in groups if group.is_curve):
        points = shapely.points(_middles(group.parts))
        yield Spare.group(group.number, group.name, points, is_inside(body, points))
    for number, places in loose.items():
        # A curve between two surfaces only divides the drawing, and is inside neither.
        points = shapely.points(places)
        inside = np.any([is_inside(x, points) for x in surfaces.values()], axis=0)
        yield Spare.curve(number, points[inside])


def _middles(lines: list[Array]) -> Array:
    """A point on each line element that is not one of its ends."""
    return np.array([(line[0] + line[1]) / 2 for line in lines]).reshape(-1, 2)


def _corners_around(ring: Array, curves: list[Array]) -> list[list[float]]:
    """`curves` has the inner nodes of each curve that was meshed. Any other point is a corner."""
    curve_at = {z: i for i, nodes in enumerate(curves) for z in as_complex(nodes).tolist()}
    z = as_complex(ring)
    stops = [i for i, place in enumerate(z.tolist()) if place not in curve_at] or [0]
    edges = []
    for start, end in pairwise([*stops, stops[0] + len(z)]):
        run = z[np.arange(start, end + 1) % len(z)]
        is_one_curve = len(run) > 3 and len(run) - 2 == len(curves[curve_at[run[1]]])
        edges += (is_one_curve and _arcs(run)) or [Edge(a, b) for a, b in pairwise(run)]
    return corners_of(edges, edges[0].start)


def _arcs(z: np.ndarray) -> list[Edge]:
    """None, unless the points lie on one circle."""
    offsets = z - z[0]
    (x, y), *_ = np.linalg.lstsq(as_rows(offsets), np.abs(offsets) ** 2 / 2)
    centre = z[0] + complex(x, y)
    arms = z - centre
    turns = np.angle(arms[1:] * arms[:-1].conj())
    if np.ptp(np.abs(arms)) > _ON_A_CIRCLE * abs(arms[0]) or np.abs(turns).max() > _WIDEST_SIDE:
        return []
    count = math.ceil(abs(turns.sum()) / (math.pi / 2) - _ON_A_CIRCLE)
    turn = float(turns.sum()) / count
    ends = [z[0], *(centre + arms[0] * np.exp(1j * turn * np.arange(1, count))), z[-1]]
    return [arc(a, b, turn) for a, b in pairwise(ends)]
