"""Excel workbooks, as rows of text. This is the only module that uses openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_UNPACKED_BYTES
from weldbench.files.rows import Rows, numbered
from weldbench.files.text import read_bytes, replacing
from weldbench.files.units import is_unit

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=\"(\w+:\w+)\"")
_LITERAL = re.compile(r'"[^"]*"|\\.')
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def read_sheets(path: Path) -> dict[str, Rows]:
    """The cells of each visible sheet that has any."""
    from openpyxl import load_workbook  # slow to import

    data = io.BytesIO(read_bytes(path))
    try:
        with zipfile.ZipFile(data) as archive:
            require(
                sum(part.file_size for part in archive.infolist()) <= MOST_UNPACKED_BYTES,
                f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save the sheet as CSV",
            )
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(data, read_only=True, data_only=only).worksheets
                for only in (True, False)
            )
            sheets = {
                sheet.title: _sheet(sheet, written)
                for sheet, written in zip(values, formulas, strict=True)
                if sheet.sheet_state == "visible"
            }
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception:  # openpyxl lets through whatever its parsers trip over
        raise InputError(
            f"{path}: it is damaged, locked or not an xlsx workbook; save the sheet as CSV or xlsx"
        ) from None
    return {title: rows for title, rows in sheets.items() if rows}


def _sheet(sheet: Any, written: Any) -> Rows:
    with sheet._get_source() as source:  # a streamed sheet does not list its merged cells
        xml = source.read()
    for each in (sheet, written):
        each.reset_dimensions()  # the stated size may be wrong either way
    rows = numbered([_text(cell) for cell in row] for row in sheet.rows)
    if re.search(rb"<(?:\w+:)?f[ >/]", xml):
        for cell, formula in _pairs(sheet.rows, written.rows):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"the formula in {formula.coordinate} has no saved value; open the workbook "
                    "and save it"
                )
    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    for reference in _MERGED.findall(xml):
        _spread(rows, reference.decode())
    return rows


def _pairs(first: Iterable[Any], second: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    for rows in zip(first, second, strict=True):
        yield from zip(*rows, strict=True)


def _spread(rows: Rows, reference: str) -> None:
    """A merged cell holds for each of its rows, and a number for each of its columns too."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = (int(x or 0) for x in range_boundaries(reference))
    text = "".join(rows.get(top, [])[left - 1 : left])
    for number in range(top, min(bottom, next(reversed(rows), 0)) + 1):
        cells = rows.get(number, [])
        for column in range(left - 1, min(right if re.match(r"-?\d", text) else left, len(cells))):
            cells[column] = text


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) not in (int, float):
        # A date must not start with a digit, or its tail would be taken for a unit.
        return "" if value is None else f"the date {value}" if cell.is_date else str(value)
    if "%" in _LITERAL.sub("", cell.number_format or ""):
        return f"{100 * value:.15g} %"
    shown = re.sub(
        r'["\\]', "", "".join(_LITERAL.findall((cell.number_format or "").split(";")[0]))
    )
    return f"{value:.15g} {shown}" if is_unit(shown.strip()) else f"{value:.15g}"


def write_workbook(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """One sheet, in which no text runs as a formula."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(path.stem)
    sheet.freeze_panes = "B2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _ILLEGAL.sub(" ", value))
        text.data_type = "s"
        return text

    for row in (header, *rows):
        sheet.append([cell(value) for value in row])
    with replacing(path) as draft:
        book.save(draft)
