"""Rows of cells, and how delimited text becomes them: its delimiter, and its decimal marks."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Self, TypeAlias

from weldbench.core.errors import InputError, about, require
from weldbench.core.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS
from weldbench.files.reading import read_text
from weldbench.tables.units import tidy

Rows: TypeAlias = dict[int, list[str]]
"""Numbered as a spreadsheet would number them, without the blank ones."""

Doubts: TypeAlias = dict[tuple[int, int], str]
"""By row number and column, why a cell is refused if it is read."""

HEADING_ROWS = 50
"""The header is among this many rows."""

BOUND_SIGN = r"[<>≤≥≦≧]=?\s*"
"""What stands before a result that is only a bound."""

_DELIMITERS = ",;\t"
_DECLARED = re.compile(r'"?sep=(.)"?\n')  # Excel's optional first line
_TOO_LONG = f"it has over {MOST_ROWS} rows; split it"
_SIGN = f"(?:{BOUND_SIGN})?[-+]?"
_THOUSANDS = re.compile(_SIGN + r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_MILLIONS = re.compile(_SIGN + r"[1-9]\d{0,2}(?:\.\d{3}){2,}(?![\d.,])")
_DECIMAL_POINT = re.compile(_SIGN + r"\d*\.\d+(?![\d.,])")
_DECIMAL_COMMA = re.compile(_SIGN + r"(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?![\d.,])")
_IN_QUESTION = re.compile(f"{_THOUSANDS.pattern}|{_DECIMAL_COMMA.pattern}")


class StoredNumber(str):
    """A workbook's cell that holds a number, so that its point is a decimal point.

    Text is one too if it has a number format that is in doubt.
    """

    doubt = ""
    """Why it cannot be trusted, in words that follow the input's name and the number."""
    shown_in = ""
    """The text that its format puts after the number. If that is the header's unit, all is well."""


class Held(str):
    """A cell of a table from Python that holds a list, an array or a quantity with a unit."""

    value: object

    def __new__(cls, value: object) -> Self:
        """Its text is only for messages."""
        cell = super().__new__(cls, f"{value!r:.40}")
        cell.value = value
        return cell


class Omitted(str):
    """The empty cell of a dict that lacks the key, and so asks for the default."""


class NotANumber(str):
    """The empty cell of a NaN, which is as often a failed calculation as a value left out."""


class Uncalculated(str):
    """A workbook's cell whose formula has no result. It is laid out as a number, and never read."""

    coordinate = ""


def content(cell: str) -> object:
    """What a cell gives an input: None if it is blank."""
    return cell.value if isinstance(cell, Held) else cell or None


def numbered(lines: Iterable[list[str]]) -> Rows:
    """Number the rows that are not blank, and stop at the limits."""
    rows, count = {}, 0
    for number, cells in enumerate(lines, 1):
        if any(cells):
            if any(cells[MOST_COLUMNS:]):
                raise InputError(f"row {number} has over {MOST_COLUMNS} columns; drop some")
            rows[number] = cells[:MOST_COLUMNS]
            count += len(rows[number])
            if len(rows) > MOST_ROWS + HEADING_ROWS:
                raise InputError(_TOO_LONG)
            if count > MOST_CELLS:
                raise InputError(f"it has over {MOST_CELLS} cells; split it")
    return rows


def require_few(count: int) -> None:
    """Refuse more rows under the heading than the limit."""
    require(count <= MOST_ROWS, _TOO_LONG)


def read_delimited(path: Path, score: Callable[[list[str]], int]) -> tuple[Rows, str]:
    """The rows, and the delimiter: that which gives some row the best `score` as a header."""
    text = read_text(path)
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        lines = list(islice(filter(str.strip, io.StringIO(text)), HEADING_ROWS)) or [""]

        def merit(mark: str) -> tuple[int, int]:
            split = (x.replace('"', "").split(mark, MOST_COLUMNS)[:MOST_COLUMNS] for x in lines)
            return max((hits, len(cells)) if (hits := score(cells)) else (0, 0) for cells in split)

        delimiter = max(_DELIMITERS, key=lambda mark: (*merit(mark), lines[0].count(mark)))
    # The csv module's limit is the whole process's, and is less than a long curve needs.
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        with about(str(path)):
            return numbered([*map(str.strip, line)] for line in reader), delimiter
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}; check the quotes") from None
    finally:
        csv.field_size_limit(limit)


def settle_separators(rows: Rows, numeric: dict[int, str], delimiter: str) -> Doubts:
    """Turn the decimal commas in `rows` into points, and find the numbers that read two ways.

    Args:
        rows: The rows under the header.
        numeric: By position, the name of each column that holds one number a cell.
        delimiter: That between the cells. It is empty for a workbook, or a single column.
    """
    # A workbook's own numbers have no locale; its text has that of whoever typed or pasted it.
    texts = {
        (number, i): text
        for number, cells in rows.items()
        for i in numeric
        if i < len(cells)
        and _IN_QUESTION.match(text := tidy(cells[i]))
        and not isinstance(cells[i], StoredNumber)
    }
    if not texts:
        return {}
    marked = (
        cells[i] if isinstance(cells[i], StoredNumber) else tidy(cells[i])
        for cells in rows.values()
        for i in numeric
        if i < len(cells) and not cells[i].isdigit()
    )
    plain = [text for text in marked if not _THOUSANDS.match(text)]
    has_commas = any(_DECIMAL_COMMA.match(text) or _MILLIONS.match(text) for text in plain)
    points = [text for text in plain if _DECIMAL_POINT.match(text)]
    point_is_decimal = delimiter == "," or any(not isinstance(x, StoredNumber) for x in points)
    # Semicolons come from locales where a point may separate thousands, and commas do not.
    unsure = {
        ",": bool(points) or not has_commas,
        ".": delimiter == ";" or has_commas or not point_is_decimal,
    }
    doubts = {}
    for (number, i), text in texts.items():
        if (match := _THOUSANDS.match(text)) and unsure[match[1]]:
            doubts[number, i] = (
                f"{numeric[i]} {text!r} could be thousands or a decimal; drop the "
                f"{'point' if match[1] == '.' else 'comma'} or add a 0"
            )
        elif match := _DECIMAL_COMMA.match(text):
            rows[number][i] = match[0].replace(".", "").replace(",", ".") + text[match.end() :]
    return doubts
