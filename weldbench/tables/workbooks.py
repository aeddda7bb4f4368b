"""Reading Excel workbooks as rows of text, and finding the cells that may not be what they show.

openpyxl streams the cells. Merged cells, hidden rows, conditional formats and the state of a
formula are not in that stream, so they are read from the sheet's XML.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_ROWS, MOST_UNPACKED_BYTES
from weldbench.files.reading import read_bytes
from weldbench.tables.rows import (
    HEADING_ROWS,
    Rows,
    StoredNumber,
    Uncalculated,
    numbered,
    require_few,
)
from weldbench.tables.units import is_unit

# "Strict Open XML" differs from the usual kind, in all that is read here, by its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["'](\w+:\w+)["']""")
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|ht=["']0[."'])""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TO_BE_CALCULATED = re.compile(
    rb"""<(?:\w+:)?calcPr\s[^>]*?"""
    rb"""(?:fullCalcOnLoad=["'](?:1|true)|calc(?:Completed|OnSave)=["'](?:0|false))"""
)
_ROW_OF_NUMBER = re.compile(rb'<c r="[A-Z]+(\d+)"(?: s="\d+")?(?: t="n")?><v>[^<]')
_SAVED_BY_EXCEL = re.compile(rb"""<(?:\w+:)?fileVersion\s[^>]*?appName=["']xl["']""")

# In a number format: text in quotes, an escaped character or a currency; or a colour, a condition
# or padding, which show no text.
_FORMAT_TEXT = re.compile(r'"([^"]*)"?|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].', re.DOTALL)
_PLAIN_SECTION = re.compile(
    r"[\s(+\-\u2212\u2013\u2014▲△ØøΦφ⌀]*"  # a sign, a dash for zero, or the sign of a diameter
    r"(?:General|@|[0#?.]+(?:(?:,|[\s'\u2019]+)[0#?][0#?.]*)*(?:E[-+][0#]+|/[?#\d]+)?)?"
    r"\s*(?P<percent>[%\uff05]?)[\s)-]*",
    re.IGNORECASE,
)
_THEN_TEXT = re.compile(r'([^;"\\]*?)((?:"[^"]*"|\\.|[ °])+)')
_TEXT_PERCENT = "\uff05"
"""Stands for a % in quotes, which does not scale the number as a bare one does."""
_CLEAR = "clear the format, and put a unit in the header, or a mark such as > in the cell"

_Results: TypeAlias = dict[tuple[int, int], Literal["missing", "zero"]]
"""What is wrong with a formula's saved result, by row and column, both from 1."""


class Sheet(NamedTuple):
    """The rows of a worksheet, and the numbers of those that are hidden or filtered out."""

    rows: Rows
    hidden: list[int]


def read_sheets(path: Path) -> dict[str, Sheet]:
    """The cells of each visible sheet that has any."""
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _visible_sheets(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception:  # openpyxl lets through whatever its parsers trip over
        raise InputError(
            f"{path}: it is damaged, locked or not an xlsx workbook; save the sheet as CSV or xlsx"
        ) from None


def _visible_sheets(data: bytes) -> dict[str, Sheet]:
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
        if sheet.sheet_state == "visible" and (read := _sheet(sheet, about)).rows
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


def _sheet(sheet: Any, workbook_xml: bytes) -> Sheet:
    with sheet._get_source() as source:
        xml = source.read()
    if xml.count(b"</row>") > MOST_ROWS:  # a count takes a tenth of the time of reading them
        require_few(len({*_ROW_OF_NUMBER.findall(xml)}) - HEADING_ROWS)
    sheet.reset_dimensions()  # the stated size may be wrong either way
    doubtful = _doubtful_results(xml, workbook_xml)
    rows = numbered(
        [_result(cell, doubtful.get((number, column))) for column, cell in enumerate(row, 1)]
        for number, row in enumerate(sheet.rows, 1)
    )
    for reference, number_format in _ruled_formats(xml, sheet.parent._differential_styles.styles):
        _doubt_ruled(rows, reference, number_format)
    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    for merged in _MERGED.findall(xml):
        _spread(rows, merged.decode())
    return Sheet(rows, list(_hidden_rows(xml)))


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


def _text(cell: Any) -> str:
    """A number keeps all its figures. One whose format shows more than a percentage is in doubt."""
    value = cell.value
    if value is None:
        return ""
    number_format = cell.number_format or ""
    if type(value) in (int, float):
        shown = _shown_with(number_format)
        if shown:
            return StoredNumber(f"{value * (100 if shown == '%' else 1):.15g} %")
        text = StoredNumber(f"{value:.15g}")
    elif cell.is_date:  # it must not start with a digit, or its tail would be taken for a unit
        return f"the date {value}"
    elif "@" in number_format and _shown_with(number_format, is_text=True) != "":
        text, shown = StoredNumber(str(value).strip()), None
    else:
        return str(value).strip()
    if shown is None:
        text.doubt = f"has the format {number_format}, which shows more than a number; {_CLEAR}"
        if (parts := _THEN_TEXT.fullmatch(number_format)) and _shown_with(parts[1]) == "":
            text.shown_in = re.sub(r'\\(.)|"', r"\1", parts[2]).strip()
    return text


@lru_cache(maxsize=256)
def _shown_with(number_format: str, is_text: bool = False) -> str | None:
    """A format's percent sign, or "" if it shows the number alone, or None for anything else.

    Only what is known to be harmless passes, so no unit, scale or mark of a run-out goes unseen.

    >>> [_shown_with(x) for x in ("#,##0.0;[Red](0)", "0.0%", '0" in"', "0.0,", '">"0')]
    ['', '%', None, None, None]
    """
    sections = _FORMAT_TEXT.sub(_apart_from_codes, number_format).split(";")
    signs = set()
    for section in sections[-1:] if is_text else sections[:3]:  # a fourth is for text
        if not (plain := _PLAIN_SECTION.fullmatch(section)):
            return None
        if re.search("(?i)[0#]|General", section) or plain["percent"]:
            signs.add(plain["percent"])
    return None if len(signs) > 1 else "".join(signs)


def _apart_from_codes(text: re.Match[str]) -> str:
    """The text of a format, respelt so that none of it is taken for a digit or another code."""
    shown = "".join(text.groups("")).replace("%", _TEXT_PERCENT).replace(",", " ")
    return re.sub(r"[\d#?.@;/Ee]", "x", shown)


def _ruled_formats(xml: bytes, styles: Any) -> Iterator[tuple[str, str]]:
    """Each range that a conditional format may show as more than a number, with that format.

    `styles` are the workbook's, which the rules refer to. Newer rules hold their own.
    """
    if b"formatCode" not in xml and not (b"dxfId" in xml and any(x.numFmt for x in styles)):
        return
    for rules in _elements(xml, "conditionalFormatting"):
        shared = [styles[int(x.get("dxfId"))].numFmt for x in rules.iterfind("*[@dxfId]")]
        formats = [x.formatCode for x in shared if x]
        formats += [x.get("formatCode", "") for x in rules.iterfind(".//{*}numFmt")]
        references = (rules.get("sqref") or rules.findtext("{*}sqref", "")).split()
        yield from ((x, code) for code in formats if _shown_with(code) != "" for x in references)


def _doubt_ruled(rows: Rows, reference: str, number_format: str) -> None:
    """The rules are not worked out, so every number in the range is in doubt."""
    left, top, right, bottom = range_boundaries(reference)
    for number, cells in rows.items():
        if (top or number) <= number <= (bottom or number):
            for cell in cells[(left or 1) - 1 : right]:
                if isinstance(cell, StoredNumber):
                    cell.doubt = f"may be shown by the conditional format {number_format}; {_CLEAR}"
                    cell.shown_in = ""


def _spread(rows: Rows, reference: str) -> None:
    """A merged cell holds for each of its rows, and a number or a unit for its columns too."""
    left, top, right, bottom = (int(x or 0) for x in range_boundaries(reference))
    text = next(iter(rows.get(top, [])[left - 1 : left]), "")
    last = right if re.match(r"[-+]?\.?\d", text) or is_unit(text.strip("[()]")) else left
    for number in range(top, min(bottom, next(reversed(rows), 0)) + 1):
        cells = rows.get(number, [])
        for column in range(left - 1, min(last, len(cells))):
            cells[column] = text


def _hidden_rows(xml: bytes) -> Iterator[int]:
    """A row that does not state its number follows the one before."""
    number = 0
    for row in _ROW.finditer(xml) if _HIDDEN.search(xml) else ():
        stated = re.search(rb"""\br=["'](\d+)""", row[1])
        number = int(stated[1]) if stated else number + 1
        if _HIDDEN.search(row[1]):
            yield number


def _doubtful_results(xml: bytes, workbook_xml: bytes) -> _Results:
    """The cells whose formula has no result, or whose column of formulas has only 0 to show.

    A library that writes a formula cannot calculate it. It saves no value, or a 0 together with a
    request that the spreadsheet program calculate everything on opening the file. LibreOffice may
    ignore that request, and then saves the 0 as if it were a result. Excel never does.
    """
    found: _Results = {}
    calculated = set()
    is_awaiting = bool(_TO_BE_CALCULATED.search(workbook_xml))
    for row, column, cell in _formula_cells(xml) if _FORMULA.search(xml) else ():
        saved = cell.find("{*}v")
        text = "" if saved is None else (saved.text or "").strip()
        is_empty_text = saved is not None and cell.get("t") == "str"
        has_value = bool(text) or is_empty_text or cell.find("{*}is") is not None
        if not has_value or (is_awaiting and re.fullmatch(r"0?(\.0*)?", text)):
            found[row, column] = "missing"
        elif re.fullmatch(r"0(\.0*)?", text):
            found[row, column] = "zero"
        else:
            calculated.add(column)
    is_excel = bool(_SAVED_BY_EXCEL.search(workbook_xml))
    return {
        (row, column): doubt
        for (row, column), doubt in found.items()
        if doubt == "missing" or not (is_excel or column in calculated)
    }


def _formula_cells(xml: bytes) -> Iterator[tuple[int, int, Any]]:
    """Each with its row and column. A cell that does not state them follows the one before."""
    row = 0
    arrays: list[Any] = []  # only the first cell of an array formula's range holds the formula
    for cells in _elements(xml, "row"):
        row, column = int(float(cells.get("r", row + 1))), 0
        arrays = [bounds for bounds in arrays if row <= bounds[3]]
        for cell in cells:
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            formula = cell.find("{*}f")
            if formula is not None and formula.get("t") == "array" and formula.get("ref"):
                arrays.append(range_boundaries(formula.get("ref")))
            if formula is not None or any(left <= column <= right for left, _, right, _ in arrays):
                yield row, column, cell


def _elements(xml: bytes, name: str) -> Iterator[Any]:
    """Those of a sheet that have that name. Its rows are let go of, one by one."""
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == name:
            yield element
        if tag == "row":
            element.clear()
