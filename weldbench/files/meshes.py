"""Meshes and fields, to and from other programs. This is the only module that uses meshio."""

import io
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from weldbench.core.analysis import Analysis, Mesh
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_BYTES
from weldbench.files.text import replacing

_KINDS = {1: "line3", 2: "quad8", 3: "hexahedron20"}
_QUAD = [0, 4, 1, 5, 2, 6, 3, 7]
_AROUND = {
    **{kind: list(range(n)) for n, kind in enumerate(("vertex", "line", "triangle", "quad"), 1)},
    **{"line3": [0, 2, 1], "triangle6": [0, 3, 1, 4, 2, 5], "quad8": _QUAD, "quad9": _QUAD},
}


class Drawing(NamedTuple):
    """A user's mesh, as coordinates."""

    cells: list[Array]
    """Blocks of (cell, node, axis), with the nodes in order around each cell."""
    groups: dict[str, list[Array]]
    """The nodes of each line element, or each point, in a named group."""
    nodes: Array


def write_vtu(analysis: Analysis, path: Path) -> None:
    """The mesh with its fields, for ParaView. The cell field `zone` counts the zones from 1."""
    mesh = analysis.body.mesh
    fields = analysis.fields | {"displacement": _in_space(analysis.fields["displacement"])}
    cells = [(_KINDS[mesh.points.shape[1]], mesh.cells)]
    _write(
        path, "vtu", mesh, cells, point_data=fields, cell_data={"zone": [mesh.zone_numbers() + 1]}
    )


def write_msh(analysis: Analysis, path: Path) -> None:
    """The mesh for gmsh, with a named group for each zone and boundary."""
    mesh = analysis.body.mesh
    size = mesh.points.shape[1]
    groups = [(name, size, _KINDS[size], mesh.cells[cells]) for name, cells in mesh.zones.items()]
    groups += [(name, size - 1, _KINDS[size - 1], mesh.edges(name)) for name in mesh.boundaries]
    tags = [np.full(len(group[3]), tag) for tag, group in enumerate(groups, 1)]
    _write(
        path,
        "gmsh22",
        mesh,
        [group[2:] for group in groups],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={group[0]: np.array([tag, group[1]]) for tag, group in enumerate(groups, 1)},
    )


def read_msh(path: Path) -> Drawing:
    """The cells and named groups of a plane gmsh mesh, of first or second order."""
    import meshio  # slow to import

    require(
        not path.is_file() or path.stat().st_size <= MOST_BYTES,
        f"it is over {MOST_BYTES // 10**6} MB; only its outline is used, so mesh it more coarsely",
    )
    try:
        with redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            mesh = meshio.gmsh.read(path)
        points = mesh.points[:, :2]
        blocks = [points[block.data[:, _AROUND[block.type]]] for block in mesh.cells]
        groups = {
            name: [row for rows in _members(mesh, blocks, name, tag, size) for row in rows]
            for name, (tag, size) in mesh.field_data.items()
            if size < 2
        }
        nodes = [block.data.ravel() for block in mesh.cells if block.dim == 2]
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror}); check the path") from None
    except Exception:  # meshio lets through whatever its parser trips over
        raise InputError(
            "not a plane gmsh mesh of first or second order; save it as .msh, version 4.1 or 2.2, "
            "with Mesh.SaveAll off"
        ) from None
    require(bool(nodes), "it has no surface elements; put the surface in a physical group too")
    require(
        np.isfinite(mesh.points).all() and np.ptp(mesh.points[:, 2]) <= 1e-9 * np.ptp(points),
        "the mesh must lie in the x-y plane",
    )
    cells = [rows for rows, block in zip(blocks, mesh.cells, strict=True) if block.dim == 2]
    return Drawing(cells, groups, points[np.unique(np.concatenate(nodes))])


def _members(mesh: Any, blocks: list[Array], name: str, tag: int, size: int) -> Iterator[Array]:
    """Version 4.1 has sets, where version 2.2 has a tag on each element."""
    for i, rows in enumerate(blocks):
        if mesh.cells[i].dim == size and name in mesh.cell_sets:
            yield rows[mesh.cell_sets[name][i].astype(int)]
        elif mesh.cells[i].dim == size:
            yield rows[mesh.cell_data["gmsh:physical"][i] == tag]


def _write(path: Path, file_format: str, mesh: Mesh, cells: list[Any], **data: Any) -> None:
    import meshio  # slow to import

    # Binary, since meshio's text writers spell out NumPy 2's scalar types.
    with replacing(path) as draft:
        meshio.write(
            draft, meshio.Mesh(_in_space(mesh.points), cells, **data), file_format, binary=True
        )


def _in_space(vectors: Array) -> Array:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))
