"""The formats that an FE solution can be written in, and the writers of meshes and tables."""

from pathlib import Path
from typing import Any

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.core.wording import titled
from weldbench.fem.analysis import Analysis, Mesh
from weldbench.fem.views import AlongPipe
from weldbench.files.writing import replacing, write_text
from weldbench.report.exports.deck import deck_text
from weldbench.tables.writing import write_table, write_workbook

TABLES = (".csv", ".xlsx")
"""For the values along a pipe."""
IMAGES = (".svg", ".png", ".pdf")
"""For a section's drawing."""
_KINDS = {1: "line3", 2: "quad8", 3: "hexahedron20"}


def format_of(path: Path) -> str:
    """Its suffix, in lower case. One that cannot be written is an InputError."""
    known = ".inp", ".vtu", ".msh", *TABLES, *IMAGES
    require(path.suffix.lower() in known, f"{path}: the name must end in one of {', '.join(known)}")
    return path.suffix.lower()


def write_along_pipe(table: AlongPipe, path: Path, also_xlsx: bool = False) -> None:
    """Write one row for each place along the pipe, as CSV or as a workbook."""
    header = [*map(titled, table._fields, table.units)]
    # The result store keeps all but the position in single precision.
    values = np.array(table[1:], dtype=np.float32).T.tolist()
    rows = [
        [float(f"{position:.9g}"), *(float(f"{x:.7g}") for x in row)]
        for position, row in zip(table.position.tolist(), values, strict=True)
    ]
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, header, rows)
    else:
        write_table(path, header, rows, also_xlsx)


def write_analysis(analysis: Analysis, title: str, path: Path) -> None:
    """Write it in the format that `path` names. Only a deck has the `title`."""
    match format_of(path):
        case ".inp":
            write_text(path, deck_text(analysis, title))
        case ".vtu":
            _write_vtu(analysis, path)
        case ".msh":
            _write_msh(analysis, path)


def _write_vtu(analysis: Analysis, path: Path) -> None:
    """The mesh with its fields, for ParaView. The cell field `zone` counts the zones from 1."""
    mesh = analysis.body.mesh
    fields = analysis.fields | {"displacement": _in_space(analysis.fields["displacement"])}
    cells = [(_KINDS[mesh.points.shape[1]], mesh.cells)]
    _write(
        path, "vtu", mesh, cells, point_data=fields, cell_data={"zone": [mesh.zone_numbers() + 1]}
    )


def _write_msh(analysis: Analysis, path: Path) -> None:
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


def _write(path: Path, file_format: str, mesh: Mesh, cells: list[Any], **data: Any) -> None:
    import meshio  # slow to import

    # Binary, since meshio's text writers spell out NumPy 2's scalar types.
    with replacing(path) as draft:
        meshio.write(
            draft, meshio.Mesh(_in_space(mesh.points), cells, **data), file_format, binary=True
        )


def _in_space(vectors: Array) -> Array:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))
