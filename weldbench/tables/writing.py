"""Writing CSV files and workbooks, in which a user's text stays text and stays whole."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from weldbench.files.writing import replacing

_NOT_IN_A_TITLE = re.compile(r"[][:*?/\\']")  # of a sheet, which also has 31 characters at most
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767
"""In Excel, which counts a character beyond U+FFFF as two."""


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], xlsx: bool
) -> None:
    """Write a CSV file that Excel opens as UTF-8 and, if asked, a workbook beside it."""
    if xlsx:
        rows = [[_as_toml(x) if isinstance(x, list) else x for x in row] for row in rows]
    with (
        replacing(path) as draft,
        draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(map(_csv_cell, header))
        writer.writerows(map(_csv_cell, row) for row in rows)
    if xlsx:
        write_workbook(path.with_suffix(".xlsx"), header, list(rows))


def _csv_cell(value: object) -> object:
    """Text is marked with an apostrophe where it would run as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return _as_toml(value) if isinstance(value, list) else value


def _as_toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_toml, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}={_as_toml(item)}' for key, item in value.items())}}}"
    return repr(value)


def as_legal_text(text: str) -> str:
    """Without the characters that a workbook cannot hold."""
    return _ILLEGAL.sub(" ", text)


def write_workbook(path: Path, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """One sheet, in which no text runs as a formula or is cut short.

    Text that is too long for a cell, such as a measured curve, runs on in columns titled
    "TITLE (continued 1)" and so on, which `read_table` joins again.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(
        _NOT_IN_A_TITLE.sub(" ", as_legal_text(path.stem))[:31].strip() or None
    )
    sheet.freeze_panes = "B2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, as_legal_text(value))
        text.data_type = "s"
        return text

    titles, columns = [], []
    for i, title in enumerate(header):
        for k, column in enumerate(zip_longest(*(_pieces(row[i]) for row in rows))):
            titles.append(f"{title} (continued {k})" if k else title)
            columns.append(column)
    for line in (titles or header, *zip(*columns, strict=True)):
        sheet.append([cell(value) for value in line])
    with replacing(path) as draft:
        book.save(draft)


def _pieces(value: object) -> list[object]:
    """A value, as the cells that it needs."""
    if not isinstance(value, str) or 2 * len(value) <= _LONGEST_CELL:
        return [value]
    size = _LONGEST_CELL if max(value) <= "\uffff" else _LONGEST_CELL // 2
    # Cells are trimmed when they are read, so a cut falls beside a space only if it must.
    return re.findall(rf"(?s).{{1,{size}}}(?:\Z|(?<=\S)(?=\S))|.{{{size}}}", value)
