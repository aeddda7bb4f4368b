"""Tables for a spreadsheet, in which a user's text stays text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from weldbench.files.text import replacing, write_text

_ROWS_IN_A_PIECE = 200


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], xlsx: bool
) -> None:
    """Write a CSV file and, if asked, a workbook beside it."""
    if xlsx:
        rows = [[_as_toml(x) if isinstance(x, list) else x for x in row] for row in rows]
    write_text(path, _csv_pieces(header, rows))
    if xlsx:
        write_workbook(path.with_suffix(".xlsx"), header, list(rows))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV document that Excel opens as UTF-8, and in which no text runs as a formula."""
    return "".join(_csv_pieces(header, rows))


def _csv_pieces(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield "\ufeff" + _csv_lines([header])
    waiting = iter(rows)
    while piece := list(islice(waiting, _ROWS_IN_A_PIECE)):
        yield _csv_lines(piece)


def _csv_lines(rows: Sequence[Sequence[object]]) -> str:
    """Quoted as Excel expects. The csv module would take several times as long over the floats."""
    lines = map(",".join, zip(*map(_column, zip(*rows, strict=True)), strict=True))
    return "".join([(line or '""') + "\r\n" for line in lines])


def _column(cells: Sequence[object]) -> Iterable[str]:
    if {float, type(None)}.issuperset(map(type, cells)):
        numbers = to_json(cells)[1:-1].decode()  # with the fewest figures that read back exactly
        if "NaN" not in numbers and "Infinity" not in numbers:
            return numbers.replace("null", "").split(",")
    return map(_cell, cells)


def _cell(value: object) -> str:
    if value is None:
        return ""
    text = _as_toml(value) if isinstance(value, list) else str(value)
    if isinstance(value, str) and text.lstrip().startswith(("=", "+", "-", "@")):
        text = f"'{text}"
    if "," in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def _as_toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_toml, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}={_as_toml(item)}' for key, item in value.items())}}}"
    return repr(value)


_NOT_IN_A_TITLE = re.compile(r"[][:*?/\\']")  # of a sheet, which also has 31 characters at most
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_legal_text(text: str) -> str:
    """Without the characters that a workbook cannot hold."""
    return _ILLEGAL.sub(" ", text)


def write_workbook(path: Path, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """One sheet, in which no text runs as a formula or is cut short."""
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

    titles, lines = split_long_cells(header, rows)
    sheet.append([cell(title) for title in titles])
    for row in lines:
        sheet.append([cell(value) for value in row])
    with replacing(path) as draft:
        book.save(draft)


_LONGEST_CELL = 32_767
"""In Excel, which counts a character beyond U+FFFF as two."""


def split_long_cells(
    header: Sequence[str], rows: Sequence[Sequence[object]]
) -> tuple[list[str], list[list[object]]]:
    """The table with as many columns "TITLE (continued 1)" and so on as its cells need."""
    counts = [1] * len(header)
    for row in rows:
        for i, cell in enumerate(row):
            if isinstance(cell, str) and 2 * len(cell) > _LONGEST_CELL:
                counts[i] = max(counts[i], len(_pieces(cell)))
    titles = [
        f"{title} (continued {k})" if k else title
        for title, count in zip(header, counts, strict=True)
        for k in range(count)
    ]
    return titles, [
        [piece for cell, n in zip(row, counts, strict=True) for piece in _spread(cell, n)]
        for row in rows
    ]


def _spread(cell: object, count: int) -> list[object]:
    pieces: list[object] = [*_pieces(cell)] if count > 1 and isinstance(cell, str) else [cell]
    return pieces + [None] * (count - len(pieces))


def _pieces(text: str) -> list[str]:
    size = _LONGEST_CELL if max(text, default="") <= "\uffff" else _LONGEST_CELL // 2
    pieces = []
    while len(text) > size:
        # Cells are trimmed when they are read, so a cut must not fall beside a space.
        cut = next((i for i in range(size, 0, -1) if re.match(r"\S\S", text[i - 1 : i + 1])), size)
        pieces.append(text[:cut])
        text = text[cut:]
    return [*pieces, text]
