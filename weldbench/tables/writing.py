"""Tables for a spreadsheet, in which a user's text stays text."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from pydantic_core import to_json

from weldbench.files.text import write_text
from weldbench.tables.workbooks import write_workbook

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
