"""Excel workbooks, as rows of text."""

import io
import operator
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias
from xml.etree.ElementTree import iterparse

from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_UNPACKED_BYTES
from weldbench.files.text import read_bytes
from weldbench.tables.rows import (
    BOUND_SIGN,
    HeadingSize,
    Rows,
    StoredNumber,
    Uncalculated,
    may_be_too_long,
    numbered,
    refuse_unread,
)
from weldbench.tables.units import is_bare, is_unit, tidy

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["'](\w+:\w+)["']""")
_END_OF_ROW = re.compile(rb"</(?:\w+:)?row>")
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|ht=["']0[."'])""")
_VALUE = re.compile(
    rb"""(?P<shared>\st=["']s["'][^<]*)?<(?:\w+:)?[vt](?:\s[^>/]*)?>(?P<text>[^<]+)</"""
)
# "Strict Open XML" differs from the usual kind, in all that is read here, by its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


Results: TypeAlias = dict[tuple[int, int], Literal["missing", "zero"]]
"""By row and column, both from 1."""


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


_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TO_BE_CALCULATED = re.compile(
    rb"""<(?:\w+:)?calcPr\s[^>]*?"""
    rb"""(?:fullCalcOnLoad=["'](?:1|true)|calc(?:Completed|OnSave)=["'](?:0|false))"""
)
_SAVED_BY_EXCEL = re.compile(rb"""<(?:\w+:)?fileVersion\s[^>]*?appName=["']xl["']""")


def doubtful_results(sheet_xml: bytes, workbook_xml: bytes) -> Results:
    """The cells whose formula has no result, or whose column of formulas has only 0 to show."""
    from openpyxl.utils import range_boundaries

    if not _FORMULA.search(sheet_xml):
        return {}
    found: Results = {}
    arrays, calculated = [], set()
    is_awaiting = bool(_TO_BE_CALCULATED.search(workbook_xml))
    for row, column, cell in _cells(sheet_xml):
        formula, saved = cell.find("{*}f"), cell.find("{*}v")
        # Only the first cell of an array formula's range holds the formula.
        if formula is not None and formula.get("t") == "array" and ":" in formula.get("ref", ""):
            arrays.append(range_boundaries(formula.get("ref")))
        arrays = [bounds for bounds in arrays if row <= bounds[3]]
        if formula is None and not any(left <= column <= right for left, _, right, _ in arrays):
            continue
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


def _cells(sheet_xml: bytes) -> Iterator[tuple[int, int, Any]]:
    """Each cell with its row and column. One that does not state them follows the one before."""
    from openpyxl.utils import coordinate_to_tuple

    row = 0
    for _, element in iterparse(io.BytesIO(sheet_xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(float(element.get("r", row + 1))), 0
            for cell in element:
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                yield row, column, cell
            element.clear()


_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<symbol>[^\]-]*)[^\]]*\]'
    r"|\[(?P<test>[<>=]{1,2})\s*(?P<bound>[-+]?[\d.]+(?:[eE][-+]?\d+)?)\]"
    r"|(?P<layout>\[[^\]]*\]|[_*].)|(?P<code>General|[eE][-+]|[0#?@.,%;]|(?<=[?#0])/\d*)|(?P<sign>.)",
    re.IGNORECASE | re.DOTALL,
)
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_REMARKS = re.compile(
    r"\b(?:approx|assumed|avg|ca|cycles|dia|est|max|mean|min|nom|nominal|od|pcs|ref|thk|times|typ"
    r"|wt|x|回)\b\.?|[ØøΦφ⌀]",
    re.IGNORECASE,
)
_MAGNITUDES = {1: ("k", "K", "千"), 2: ("M", "百万")}  # by the number of scaling commas


class _Section(NamedTuple):
    """The part of a format that serves one range of numbers."""

    condition: tuple[str, float] | None
    unit: str
    """As shown. It may be no known unit."""
    scale: float
    """The number that is shown with that unit, over the stored one."""
    misleading: str | None
    """What it shows that cannot be read."""
    sign: str = ""
    """One such as ">", which makes the number a bound."""


def as_shown(value: float, number_format: str) -> StoredNumber:
    """A stored number with the unit that its format shows, and with all of its figures.

    >>> as_shown(0.045, "0.0%"), as_shown(3000, '0.0,"m"'), as_shown(3000, "#,##0")
    ('4.5 %', '3 m', '3000')
    """
    section = _section_for(value, _sections(number_format))
    if section.misleading:
        number = StoredNumber(f"{section.sign}{value:.15g}")
        number.doubt = (
            f"has the format {number_format}, which shows {section.misleading}; clear the format, "
            "and put the unit in the header"
        )
        return number
    return StoredNumber(f"{section.sign}{value * section.scale:.15g} {section.unit}".strip())


def text_as_shown(text: str, number_format: str) -> str:
    """A number that is stored as text, with the unit that a format such as @" in" gives it."""
    if "@" not in number_format or not re.match(r"[-+.]?\d", text) or not is_bare(text):
        return text
    return f"{text} {_sections(number_format)[-1].unit}".strip()


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections:
            if not section.condition or _TESTS[section.condition[0]](value, section.condition[1]):
                return section
        return _Section(None, "", 1.0, None)
    # A format often gives its unit for the positive numbers alone.
    if value < 0 and len(sections) > 1 and sections[1].unit:
        return sections[1]
    return sections[0]


@lru_cache(maxsize=256)
def _sections(number_format: str) -> tuple[_Section, ...]:
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(number_format):
        if token["code"] == ";":
            parts.append([])
        elif not token["layout"]:
            parts[-1].append(token)
    return tuple(_section(tokens)._replace(sign=_sign(tokens)) for tokens in parts)


def _sign(tokens: list[re.Match[str]]) -> str:
    shown, last = tidy(_literal(tokens)), tidy(_literal(tokens[-1:]))
    sign = re.match(BOUND_SIGN, shown)
    return sign[0] if sign else ">" * last.endswith(("+", "→"))


def _literal(tokens: list[re.Match[str]]) -> str:
    return "".join(x["quoted"] or x["escaped"] or x["symbol"] or x["sign"] or "" for x in tokens)


def _section(tokens: list[re.Match[str]]) -> _Section:
    tests = [(x["test"], float(x["bound"])) for x in tokens if x["test"] in _TESTS]
    condition = tests[0] if tests else None
    digits = [i for i, x in enumerate(tokens) if x["code"] and x["code"] not in ".,%"]
    if not digits:
        return _Section(condition, "", 1.0, None)
    before, among, after = map(
        _literal, (tokens[: digits[0]], tokens[digits[0] : digits[-1]], tokens[digits[-1] :])
    )
    codes = "".join(x["code"] or "" for x in tokens)
    thousands = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", codes)))
    if after.strip() in _MAGNITUDES.get(thousands, ()):  # as in 3.0k, which is the stored number
        return _Section(condition, "", 1.0, None)
    unit = "%" if "%" in codes else _unit(before, after)
    scale = 100.0 ** codes.count("%") / 1000.0**thousands
    # Text among the digits, as in 0"."0, shows another number than the stored one.
    is_respelt = bool(re.search(r"[^\s,'\u2019/]", among) or re.match(r"[.,]?\d", after))
    could_be_millions = thousands == 2 and unit.lower() in ("m", "mm", "mn")
    if could_be_millions or is_respelt or (thousands and not is_unit(unit)):
        return _Section(condition, unit, scale, "another number")
    if unit and not is_unit(unit):
        return _Section(condition, unit, scale, "an unknown unit")
    return _Section(condition, unit, scale, None)


def _unit(before: str, after: str) -> str:
    """What may be a unit in the text around a number. A label before it, such as "t=", is none."""
    shown = _REMARKS.sub("", after)
    for text in (shown, re.sub(r"[()\[\]:,*]|\.\s*$", " ", shown)):
        if is_unit(text):
            return text.strip()
    if re.search(r"[^\W\d_]", tidy(shown)):
        return shown.strip()
    ahead = before.strip(" ()[]:")
    return ahead if is_unit(ahead) else ""


def flag_conditional_formats(rows: Rows, sheet_xml: bytes, styles: Sequence[Any]) -> None:
    """Put a doubt on each number that a rule may show with a unit, or in thousands.

    `styles` are openpyxl's differential styles of the workbook, which the rules refer to.
    """
    from openpyxl.utils import range_boundaries

    for reference, number_format in _ruled_formats(sheet_xml, styles):
        left, top, right, bottom = range_boundaries(reference)
        for number, cells in rows.items():
            if (top or number) <= number <= (bottom or number):
                for cell in cells[(left or 1) - 1 : right]:
                    if isinstance(cell, StoredNumber):
                        cell.doubt = (
                            f"may be shown by the conditional format {number_format}; clear that, "
                            "and put the unit in the header"
                        )


def _ruled_formats(sheet_xml: bytes, styles: Sequence[Any]) -> Iterator[tuple[str, str]]:
    """Each range of cells that has such a rule, with the rule's format."""
    if b"dxfId" not in sheet_xml or not any(style.numFmt for style in styles):
        return
    for _, element in iterparse(io.BytesIO(sheet_xml)):
        name = element.tag.rpartition("}")[2]
        if name == "row":
            element.clear()
        for rule in element if name == "conditionalFormatting" else ():
            style = styles[int(rule.attrib["dxfId"])] if "dxfId" in rule.attrib else None
            if style and style.numFmt and _changes_meaning(style.numFmt.formatCode):
                yield from ((x, style.numFmt.formatCode) for x in element.get("sqref", "").split())


def _changes_meaning(number_format: str) -> bool:
    shown = as_shown(1, number_format)
    return shown != "1" or bool(shown.doubt)
