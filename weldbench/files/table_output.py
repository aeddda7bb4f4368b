"""Tables for a spreadsheet, in which a user's text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from weldbench.files.text import write_text
from weldbench.files.workbooks import write_workbook


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], xlsx: bool
) -> None:
    """Write a CSV file and, if asked, a workbook beside it."""
    cells = [[_as_toml(x) if isinstance(x, list) else x for x in row] for row in rows]
    write_text(path, csv_text(header, cells))
    if xlsx:
        write_workbook(path.with_suffix(".xlsx"), header, cells)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV document that Excel opens as UTF-8, and in which no text runs as a formula."""
    buffer = io.StringIO("\ufeff")
    buffer.seek(0, io.SEEK_END)
    csv.writer(buffer).writerows([_as_text(cell) for cell in row] for row in (header, *rows))
    return buffer.getvalue()


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def _as_toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_toml, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}={_as_toml(item)}' for key, item in value.items())}}}"
    return repr(value)
