"""gmsh's .msh format, versions 2.2 and 4.1, as text or binary.

meshio cannot read parametric or partitioned files, nor those saved with Mesh.SaveAll, and it drops
the curves that have no elements. gmsh itself has one session for the whole process, which may be
the caller's. So the format is read here, from its description in gmsh's manual.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require

Tags: TypeAlias = NDArray[np.int64]
Key: TypeAlias = tuple[int, int]
"""The dimension and the number of an entity or a physical group."""

NOT_A_MESH = "not a plane gmsh mesh of first or second order; save it as .msh, version 4.1 or 2.2"

_QUAD = [0, 4, 1, 5, 2, 6, 3, 7]
# For each of gmsh's element types: its dimension, its count of nodes, and their order around it.
_ELEMENT_TYPES = {
    15: (0, 1, [0]),
    1: (1, 2, [0, 1]),
    8: (1, 3, [0, 2, 1]),
    2: (2, 3, [0, 1, 2]),
    9: (2, 6, [0, 3, 1, 4, 2, 5]),
    3: (2, 4, [0, 1, 2, 3]),
    16: (2, 8, _QUAD),
    10: (2, 9, _QUAD),
}
_FORMAT = re.compile(rb"\$MeshFormat\s+(\S+) +([01]) +([48]) *\r?\n")
_SECTION = re.compile(rb"\$(\w+)[ \t]*\r?\n")
_NAME = re.compile(rb'^ *(\d) +(\d+) +"?(.*?)"?[ \r]*$', re.MULTILINE)


class Entity(NamedTuple):
    """A point, curve or surface of the geometry, or the part of one that is in a partition."""

    parent: Key
    """The whole that it is part of, which is itself in a mesh without partitions."""
    groups: tuple[int, ...] = ()
    ends: tuple[int, ...] = ()
    """For a curve, the numbers of the points that bound it."""
    partitions: tuple[int, ...] = ()


class Block(NamedTuple):
    """Elements of one type on one entity."""

    dimension: int
    entity: Entity
    nodes: Tags
    """By element, in order around it."""


@dataclass
class MshFile:
    """What a file holds. Version 2.2 lists no entities, and does not place nodes on them."""

    names: dict[Key, bytes] = field(default_factory=dict)
    entities: dict[Key, Entity] = field(default_factory=dict)
    nodes_on: dict[Key, Tags] = field(default_factory=dict)
    node_tags: Tags = field(default_factory=lambda: np.empty(0, np.int64))
    """In rising order."""
    coordinates: Array = field(default_factory=lambda: np.empty((0, 3)))
    blocks: list[Block] = field(default_factory=list)
    partition_count: int = 0

    def places(self, tags: Tags) -> Array:
        """The x, y and z of each node in `tags`."""
        rows = np.searchsorted(self.node_tags, tags).clip(max=len(self.node_tags) - 1)
        require(self.node_tags.size > 0 and (self.node_tags[rows] == tags).all(), NOT_A_MESH)
        return np.take(self.coordinates, rows, axis=0)


class _Numbers:
    """The numbers of one section, to be taken in order."""

    def __init__(self, body: bytes, size_bytes: int | None) -> None:
        """`size_bytes` is the width of a count in a binary file, and None for text."""
        self._body, self._size_bytes, self._position = body, size_bytes, 0
        self._text = np.array([] if size_bytes else body.split(), dtype=float)

    @property
    def is_binary(self) -> bool:
        return self._size_bytes is not None

    def take(self, kind: str, count: int) -> Any:
        """The next `count` numbers, of the kind "int", "size" or "double"."""
        require(count >= 0, NOT_A_MESH)
        if self.is_binary:
            code = {"int": "<i4", "size": f"<u{self._size_bytes}", "double": "<f8"}[kind]
            found = np.frombuffer(self._body, code, count, self._position)
            self._position += found.nbytes
        else:
            found = self._text[self._position : self._position + count]
            self._position += count
        require(len(found) == count, NOT_A_MESH)
        return found if kind == "double" else found.astype(np.int64)

    def whole(self, kind: str, count: int) -> list[int]:
        """The next `count` whole numbers."""
        return list(self.take(kind, count).tolist())

    def counted(self) -> tuple[int, ...]:
        """A count, and then as many tags. A tag's sign is only an orientation."""
        return tuple(map(abs, self.whole("int", *self.whole("size", 1))))


def parse_msh(data: bytes) -> MshFile:
    """The contents of a .msh file, or an InputError."""
    header = _FORMAT.search(data)
    if not header or not re.fullmatch(rb"2(\.\d)?|4\.1", header[1]):
        raise InputError(NOT_A_MESH)
    size_bytes = int(header[3]) if header[2] == b"1" else None
    try:
        with np.errstate(invalid="raise"):
            sections = _sections(data, header.start())
            names = _NAME.findall(sections.get("PhysicalNames", b""))
            mesh = MshFile({(int(dimension), int(tag)): name for dimension, tag, name in names})
            read = _read_version_4 if header[1] == b"4.1" else _read_version_2
            read(mesh, sections, size_bytes)
    except (ValueError, LookupError, ArithmeticError):
        raise InputError(NOT_A_MESH) from None
    order = np.argsort(mesh.node_tags)
    mesh.node_tags, mesh.coordinates = mesh.node_tags[order], mesh.coordinates[order]
    return mesh


def _sections(data: bytes, position: int) -> dict[str, bytes]:
    sections = {}
    while start := _SECTION.search(data, position):
        position = data.index(b"$End" + start[1], start.end())
        sections[start[1].decode()] = data[start.end() : position]
        position += len(b"$End")
    return sections


def _read_version_4(mesh: MshFile, sections: dict[str, bytes], size_bytes: int | None) -> None:
    if "Entities" in sections:
        _read_entities(mesh, _Numbers(sections["Entities"], size_bytes), is_partitioned=False)
    if "PartitionedEntities" in sections:
        numbers = _Numbers(sections["PartitionedEntities"], size_bytes)
        mesh.partition_count, ghosts = numbers.whole("size", 2)
        numbers.take("int", 2 * ghosts)
        _read_entities(mesh, numbers, is_partitioned=True)
    _read_node_blocks(mesh, _Numbers(sections["Nodes"], size_bytes))
    numbers = _Numbers(sections["Elements"], size_bytes)
    for _ in range(numbers.whole("size", 4)[0]):
        _, tag, element_type = numbers.whole("int", 3)
        (count,), (dimension, width, around) = (
            numbers.whole("size", 1),
            _ELEMENT_TYPES[element_type],
        )
        nodes = numbers.take("size", count * (1 + width)).reshape(count, 1 + width)[:, 1:]
        entity = mesh.entities.get((dimension, tag), Entity((dimension, tag)))
        if count:
            mesh.blocks.append(Block(dimension, entity, nodes[:, around]))


def _read_entities(mesh: MshFile, numbers: _Numbers, is_partitioned: bool) -> None:
    for dimension, count in enumerate(numbers.whole("size", 4)):
        for _ in range(count):
            (tag,) = numbers.whole("int", 1)
            parent, partitions = (dimension, tag), tuple[int, ...]()
            if is_partitioned:
                parent_dimension, parent_tag = numbers.whole("int", 2)
                parent, partitions = (parent_dimension, parent_tag), numbers.counted()
            numbers.take("double", 6 if dimension else 3)  # its bounding box, or its place
            groups = numbers.counted()
            ends = numbers.counted() if dimension else ()
            if parent in mesh.entities:  # its own groups may be ones that gmsh made up
                groups = mesh.entities[parent].groups
            mesh.entities[dimension, tag] = Entity(parent, groups, ends, partitions)


def _read_node_blocks(mesh: MshFile, numbers: _Numbers) -> None:
    tags, coordinates = [mesh.node_tags], [mesh.coordinates]
    for _ in range(numbers.whole("size", 4)[0]):
        dimension, tag, is_parametric = numbers.whole("int", 3)
        (count,) = numbers.whole("size", 1)
        width = 3 + dimension if is_parametric else 3
        tags.append(numbers.take("size", count))
        coordinates.append(numbers.take("double", count * width).reshape(count, width)[:, :3])
        mesh.nodes_on[dimension, tag] = tags[-1]
    mesh.node_tags, mesh.coordinates = np.concatenate(tags), np.concatenate(coordinates)


def _read_version_2(mesh: MshFile, sections: dict[str, bytes], size_bytes: int | None) -> None:
    is_parametric = "Nodes" not in sections
    count, body = sections["ParametricNodes" if is_parametric else "Nodes"].split(b"\n", 1)
    numbers, tags, coordinates = _Numbers(body, size_bytes), [], []
    for _ in range(int(count)):
        tags += numbers.whole("int", 1)
        coordinates.append(numbers.take("double", 3))
        if is_parametric:
            dimension, _ = numbers.whole("int", 2)
            numbers.take("double", dimension if dimension < 3 else 0)
    mesh.node_tags, mesh.coordinates = np.array(tags, np.int64), np.reshape(coordinates, (-1, 3))
    count, body = sections["Elements"].split(b"\n", 1)
    _read_element_list(mesh, _Numbers(body, size_bytes), int(count))


def _read_element_list(mesh: MshFile, numbers: _Numbers, remaining: int) -> None:
    """In version 2.2 an element's labels are its group, its entity, and a count of partitions."""
    found = defaultdict(list)
    while remaining > 0:
        if numbers.is_binary:  # a heading for a run of elements, each of which has its number
            (element_type, count, label_count), skip = numbers.whole("int", 3), 1
        else:
            (_, element_type, label_count), count, skip = numbers.whole("int", 3), 1, 0
        width = skip + label_count + _ELEMENT_TYPES[element_type][1]
        for row in numbers.take("int", count * width).reshape(count, width)[:, skip:].tolist():
            found[element_type, *row[:label_count]].append(row[label_count:])
        remaining -= count
    for (element_type, *labels), rows in found.items():
        dimension, _, around = _ELEMENT_TYPES[element_type]
        group, tag = [*labels, 0, 0][:2]
        partitions = tuple(x for x in labels[3:] if x > 0)  # a ghost's is negative
        entity = Entity((dimension, tag), (group,) if group else (), partitions=partitions)
        mesh.blocks.append(Block(dimension, entity, np.array(rows)[:, around]))
        mesh.partition_count = max([mesh.partition_count, *map(abs, labels[3:])])
