"""Formulas in a workbook whose results were never worked out.

A library that writes a formula cannot calculate it. It saves no value, or a 0 together with a
request that the spreadsheet program calculate everything on opening the file. LibreOffice may
ignore that request, and then saves the 0 as if it were a result. Excel never does.
"""

import io
import re
from collections.abc import Iterator
from typing import Any, Literal, TypeAlias
from xml.etree.ElementTree import iterparse

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_TO_BE_CALCULATED = re.compile(
    rb"""<(?:\w+:)?calcPr\s[^>]*?"""
    rb"""(?:fullCalcOnLoad=["'](?:1|true)|calc(?:Completed|OnSave)=["'](?:0|false))"""
)
_SAVED_BY_EXCEL = re.compile(rb"""<(?:\w+:)?fileVersion\s[^>]*?appName=["']xl["']""")

Results: TypeAlias = dict[tuple[int, int], Literal["missing", "zero"]]
"""By row and column, both from 1."""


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
