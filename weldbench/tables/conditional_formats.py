"""Number formats that a workbook applies by a rule. The rules are not worked out here."""

import io
from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import iterparse

from weldbench.tables.number_formats import as_shown
from weldbench.tables.rows import Rows, StoredNumber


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
