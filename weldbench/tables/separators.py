"""What the points and commas in a table's numbers mean, which is for the whole table to show."""

import re

from weldbench.tables.rows import BOUND_SIGN, Doubts, Rows, StoredNumber
from weldbench.tables.units import tidy

_SIGN = f"(?:{BOUND_SIGN})?[-+]?"
_THOUSANDS = re.compile(_SIGN + r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_MILLIONS = re.compile(_SIGN + r"[1-9]\d{0,2}(?:\.\d{3}){2,}(?![\d.,])")
_DECIMAL_POINT = re.compile(_SIGN + r"\d*\.\d+(?![\d.,])")
_DECIMAL_COMMA = re.compile(_SIGN + r"(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?![\d.,])")
_THREE_DECIMALS = re.compile(r"\.\d{3}(?!\d)")
_IN_QUESTION = re.compile(f"{_THOUSANDS.pattern}|{_DECIMAL_COMMA.pattern}")


def settle_separators(rows: Rows, numeric: dict[int, str], delimiter: str) -> Doubts:
    """Turn the decimal commas in `rows` into points, and find the numbers that read two ways.

    Args:
        rows: The rows under the header.
        numeric: By position, the name of each column that holds one number a cell.
        delimiter: That between the cells. It is empty for a workbook, or a single column.
    """
    in_question = [i for i in numeric if _may_be_in_question(rows, i)]
    # A workbook's own numbers have no locale; its text has that of whoever typed or pasted it.
    texts = {
        (number, i): text
        for number, cells in rows.items()
        for i in in_question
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


def _may_be_in_question(rows: Rows, column: int) -> bool:
    """A glance at the whole column, which spares most tables a look at each cell."""
    text = " ".join([cells[column] for cells in rows.values() if column < len(cells)])
    return not text.isascii() or "," in text or bool(_THREE_DECIMALS.search(text))
