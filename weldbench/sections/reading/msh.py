"""The geometry in a user's gmsh mesh: its surfaces, its curves and its physical groups."""

import codecs
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_BYTES
from weldbench.files.digests import note_read
from weldbench.files.text import decoded
from weldbench.sections.reading.msh_format import Block, Entity, Key, MshFile, parse_msh


class Group(NamedTuple):
    """A physical point or curve."""

    number: int
    name: str
    """Empty if it has only a number."""
    is_curve: bool
    parts: list[Array]
    """The nodes of each line element, or each point."""

    @property
    def label(self) -> str:
        """Its name or else its number, as it is written in a case."""
        return repr(self.name) if self.name else str(self.number)


class Drawing(NamedTuple):
    """A user's mesh, as x and y in mm."""

    surfaces: list[list[Array]]
    """For each surface, blocks of (cell, node, axis), with the nodes in order around each cell."""
    groups: list[Group]
    loose_curves: dict[int, Array]
    """For each curve that is in no physical group, by its number, some points between its ends."""
    nodes: Array
    left_out: list[int]
    """The numbers of the surfaces that are meshed, but are no part of the section."""
    curves: list[Array]
    """For each curve of the geometry that the file records, the nodes between its ends."""

    @property
    def size(self) -> float:
        """Its width or its height, whichever is more."""
        return float(np.ptp(self.nodes, axis=0).max())


def read_drawing(path: Path, scale: float = 1.0) -> Drawing:
    """A plane gmsh mesh of first or second order, in which a length of 1 is `scale` mm."""
    mesh = parse_msh(_contents(path))
    mesh.coordinates = mesh.coordinates * scale
    # The lines and points between partitions are no part of the geometry.
    blocks = [block for block in mesh.blocks if block.dimension == block.entity.parent[0]]
    meshed = [block for block in blocks if block.dimension == 2]
    require(bool(meshed), "it has no surface elements; put the surface in a physical group too")
    _require_every_partition(mesh, path)
    # Mesh.SaveAll also saves the surfaces that are in no group, such as one that fills a hole.
    cells = [block for block in meshed if block.entity.groups or not mesh.entities] or meshed
    nodes = mesh.places(np.unique(np.concatenate([block.nodes.ravel() for block in cells])))
    require(
        np.isfinite(mesh.coordinates).all() and np.ptp(nodes[:, 2]) <= 1e-9 * np.ptp(nodes[:, :2]),
        "the mesh must lie in the x-y plane",
    )
    surfaces = defaultdict(list)
    for block in cells:
        surfaces[block.entity.parent[1]].append(_plane(mesh, block))
    return Drawing(
        surfaces=list(surfaces.values()),
        groups=_groups(mesh, blocks),
        loose_curves=_unsaved_curves(mesh) | _ungrouped_curves(mesh, blocks),
        nodes=nodes[:, :2],
        left_out=sorted({block.entity.parent[1] for block in meshed} - surfaces.keys()),
        curves=_inner_nodes(mesh),
    )


def between_nodes(lines: list[Array]) -> Array:
    """A point on each line element that is not one of its ends."""
    return np.array([(line[0] + line[1]) / 2 for line in lines]).reshape(-1, 2)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror}); check the path") from None
    require(
        len(data) <= MOST_BYTES,
        f"it is over {MOST_BYTES // 10**6} MB; only its outline is used, so mesh it more coarsely",
    )
    note_read(path, data)
    # Windows PowerShell writes UTF-16 when a text mesh is piped through it.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return decoded(data, Path("its text")).encode()
    return data


def _require_every_partition(mesh: MshFile, path: Path) -> None:
    """Gmsh can save each partition in a file of its own, which would pass for a whole section."""
    present = {x for block in mesh.blocks if block.dimension == 2 for x in block.entity.partitions}
    # Version 2.2 does not count its partitions, so only its name gives away the first one's file.
    is_first_of_several = present == {1} and not mesh.entities and path.stem.endswith("_1")
    require(
        len(present) != 1 or (mesh.partition_count == 1 and not is_first_of_several),
        "it holds one partition of a mesh; save it with Mesh.PartitionSplitMeshFiles off",
    )


def _plane(mesh: MshFile, block: Block) -> Array:
    return mesh.places(block.nodes)[..., :2]


def _groups(mesh: MshFile, blocks: list[Block]) -> list[Group]:
    parts: dict[Key, list[Array]] = {key: [] for key in mesh.names if key[0] < 2}
    for block in (block for block in blocks if block.dimension < 2):
        for number in block.entity.groups:
            parts.setdefault((block.dimension, number), []).extend(_plane(mesh, block))
    names = decoded(b"\n".join(mesh.names.get(key, b"") for key in parts), Path("its groups"))
    return [
        Group(number, name, is_curve=dimension == 1, parts=parts[dimension, number])
        for (dimension, number), name in zip(parts, names.split("\n"), strict=False)
        if not name.startswith("_part{")  # gmsh's own, for a partition
    ]


def _ungrouped_curves(mesh: MshFile, blocks: list[Block]) -> dict[int, Array]:
    """The curves in no group whose elements were saved, as they are with Mesh.SaveAll."""
    lines: dict[int, list[Array]] = defaultdict(list)
    for block in blocks:
        if block.dimension == 1 and not block.entity.groups:
            lines[block.entity.parent[1]].extend(_plane(mesh, block))
    return {number: between_nodes(elements) for number, elements in lines.items()}


def _nodes_on(mesh: MshFile) -> dict[Key, list[int]]:
    """For each whole entity, of which version 2.2 has none."""
    nodes_on: dict[Key, list[int]] = defaultdict(list)
    for key, tags in mesh.nodes_on.items():
        nodes_on[mesh.entities.get(key, Entity(key)).parent].extend(tags.tolist())
    return nodes_on


def _inner_nodes(mesh: MshFile) -> list[Array]:
    on_curves = (tags for key, tags in _nodes_on(mesh).items() if key[0] == 1 and tags)
    return [mesh.places(np.array(tags))[:, :2] for tags in on_curves]


def _unsaved_curves(mesh: MshFile) -> dict[int, Array]:
    """The curves in no group. Version 4.1 keeps their nodes, even where it drops their elements."""
    nodes_on, found = _nodes_on(mesh), {}
    for key, entity in mesh.entities.items():
        if key[0] != 1 or entity.parent != key or entity.groups:
            continue
        ends = [tag for end in entity.ends for tag in nodes_on[0, end]]
        if nodes_on[key]:
            found[key[1]] = mesh.places(np.array(nodes_on[key]))[:, :2]
        elif len(ends) == 2:
            found[key[1]] = between_nodes([mesh.places(np.array(ends))[:, :2]])
    return found
