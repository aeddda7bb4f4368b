"""Excel workbooks, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_UNPACKED_BYTES
from weldbench.files.text import read_bytes, replacing
from weldbench.tables.conditional_formats import flag_conditional_formats
from weldbench.tables.long_cells import split_long_cells
from weldbench.tables.number_formats import as_shown, text_as_shown
from weldbench.tables.rows import (
    HeadingSize,
    Rows,
    StoredNumber,
    Uncalculated,
    may_be_too_long,
    numbered,
    refuse_unread,
)
from weldbench.tables.saved_values import Results, doubtful_results
from weldbench.tables.units import is_unit

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["'](\w+:\w+)["']""")
_END_OF_ROW = re.compile(rb"</(?:\w+:)?row>")
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|ht=["']0[."'])""")
_VALUE = re.compile(
    rb"""(?P<shared>\st=["']s["'][^<]*)?<(?:\w+:)?[vt](?:\s[^>/]*)?>(?P<text>[^<]+)</"""
)
_NOT_IN_A_TITLE = re.compile(r"[][:*?/\\']")  # of a sheet, which also has 31 characters at most
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# "Strict Open XML" differs from the usual kind, in all that is read here, by its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class Sheet(NamedTuple):
    """The rows of a worksheet, and the numbers of those that are hidden or filtered out."""

    rows: Rows
    hidden: list[int]


def read_sheets(path: Path, heading: HeadingSize) -> dict[str, Sheet]:
    """The cells of each visible sheet that has any."""
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _visible_sheets(data, heading)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception:  # openpyxl lets through whatever its parsers trip over
        raise InputError(
            f"{path}: it is damaged, locked or not an xlsx workbook; save the sheet as CSV or xlsx"
        ) from None


def _visible_sheets(data: bytes, heading: HeadingSize) -> dict[str, Sheet]:
    from openpyxl import load_workbook  # slow to import

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        require(
            sum(part.file_size for part in archive.infolist()) <= MOST_UNPACKED_BYTES,
            f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save the sheet as CSV",
        )
        names = [name for name in archive.namelist() if re.search(r"workbook\w*\.xml$", name)]
        about = b"".join(map(archive.read, names))
        source = _in_usual_namespaces(archive) if _STRICT.search(about) else io.BytesIO(data)
    book = load_workbook(source, read_only=True, data_only=True)
    if not book.worksheets:
        raise InputError("it has no worksheet that can be read; save the sheet as CSV or xlsx")
    sheets = {
        sheet.title: read
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" and (read := _sheet(sheet, about, heading)).rows
    }
    hidden = [repr(sheet.title) for sheet in book.worksheets if sheet.sheet_state != "visible"]
    require(bool(sheets) or not hidden, f"no data in a visible sheet; unhide {' or '.join(hidden)}")
    return sheets


def _in_usual_namespaces(archive: zipfile.ZipFile) -> io.BytesIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as usual:
        for name in archive.namelist():
            usual.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return copy


def _sheet(sheet: Any, workbook_xml: bytes, heading: HeadingSize) -> Sheet:
    with sheet._get_source() as source:  # a streamed sheet does not list its merged cells
        xml = source.read()
    sheet.reset_dimensions()  # the stated size may be wrong either way
    if may_be_too_long(xml.count(b"row>")):
        refuse_unread(_filled_rows(xml, sheet._shared_strings), _lines(sheet, {}), heading)
    rows = numbered(_lines(sheet, doubtful_results(xml, workbook_xml)))
    flag_conditional_formats(rows, xml, sheet.parent._differential_styles.styles)
    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    for reference in _MERGED.findall(xml):
        _spread(rows, reference.decode())
    return Sheet(rows, list(_hidden_rows(xml)))


def _hidden_rows(xml: bytes) -> Iterator[int]:
    """A row that does not state its number follows the one before."""
    number = 0
    for row in _ROW.finditer(xml) if _HIDDEN.search(xml) else ():
        stated = re.search(rb"""\br=["'](\d+)""", row[1])
        number = int(stated[1]) if stated else number + 1
        if _HIDDEN.search(row[1]):
            yield number


def _filled_rows(xml: bytes, shared_strings: Sequence[str]) -> Iterator[bool]:
    """Whether each row holds a value. A row that is only formatted, or only spaces, does not."""
    start = 0
    for end in _END_OF_ROW.finditer(xml):
        values = _VALUE.finditer(xml, start, end.start())
        yield any(
            (shared_strings[int(x["text"])] if x["shared"] else x["text"]).strip() for x in values
        )
        start = end.end()


def _lines(sheet: Any, doubtful: Results) -> Iterator[list[str]]:
    for number, row in enumerate(sheet.rows, 1):
        yield [_result(cell, doubtful.get((number, column))) for column, cell in enumerate(row, 1)]


def _result(cell: Any, doubt: str | None) -> str:
    if doubt == "missing":
        placeholder = Uncalculated("0")
        placeholder.coordinate = cell.coordinate
        return placeholder
    text = _text(cell)
    if doubt == "zero" and isinstance(text, StoredNumber):
        text.doubt = (
            f"is the saved result of the formula in {cell.coordinate}, which may never have been "
            "calculated; recalculate the workbook (Ctrl+Shift+F9 in LibreOffice), or type the 0"
        )
    return text


def _spread(rows: Rows, reference: str) -> None:
    """A merged cell holds for each of its rows, and a number or a unit for its columns too."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = (int(x or 0) for x in range_boundaries(reference))
    text = next(iter(rows.get(top, [])[left - 1 : left]), "")
    last = right if re.match(r"[-+]?\.?\d", text) or is_unit(text.strip("[()]")) else left
    for number in range(top, min(bottom, next(reversed(rows), 0)) + 1):
        cells = rows.get(number, [])
        for column in range(left - 1, min(last, len(cells))):
            cells[column] = text


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float):
        return as_shown(value, cell.number_format or "")
    if cell.is_date:  # it must not start with a digit, or its tail would be taken for a unit
        return f"the date {value}"
    return text_as_shown(str(value).strip(), cell.number_format or "")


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
