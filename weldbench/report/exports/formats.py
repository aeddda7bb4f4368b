"""The formats that an FE solution can be written in."""

from collections.abc import Callable
from pathlib import Path

from weldbench.core.errors import InputError
from weldbench.core.wording import titled
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import AlongPipe
from weldbench.files.text import write_text
from weldbench.report.exports.deck import deck_text
from weldbench.report.exports.meshes import write_msh, write_vtu
from weldbench.tables.workbooks import write_workbook
from weldbench.tables.writing import write_table

Writer = Callable[[Analysis, str, Path], None]

_WRITERS: dict[str, Writer] = {
    ".inp": lambda analysis, title, path: write_text(path, deck_text(analysis, title)),
    ".vtu": lambda analysis, title, path: write_vtu(analysis, path),
    ".msh": lambda analysis, title, path: write_msh(analysis, path),
}
_TABLES = (".csv", ".xlsx")
_IMAGES = (".svg", ".png", ".pdf")


def is_table(path: Path) -> bool:
    """Whether `path` names a format for the values along a pipe."""
    return path.suffix.lower() in _TABLES


def is_image(path: Path) -> bool:
    """Whether `path` names a format for a section's drawing."""
    return path.suffix.lower() in _IMAGES


def write_along_pipe(table: AlongPipe, path: Path, also_xlsx: bool = False) -> None:
    """Write one row for each place along the pipe, as CSV or as a workbook."""
    header = [*map(titled, table._fields, table.units)]
    rows = [[float(f"{x:.9g}") for x in row] for row in zip(*table, strict=True)]
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, header, rows)
    else:
        write_table(path, header, rows, also_xlsx)


def writer_for(path: Path) -> Writer:
    """What writes an analysis, under a title, in the format that `path` names."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"{path}: the name must end in one of {', '.join([*_WRITERS, *_TABLES, *_IMAGES])}"
        )
    return _WRITERS[path.suffix.lower()]
