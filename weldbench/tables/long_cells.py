"""Text too long for a workbook's cell, such as a measured curve. It runs on in further columns."""

import re
from collections.abc import Sequence

from weldbench.tables.rows import Rows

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


def join_long_cells(header: list[str], rows: Rows) -> None:
    """Put the text of such columns back in the cell that it runs on from, and blank them."""
    first = 0
    for i, title in enumerate(header):
        if title != f"{header[first]} (continued {i - first})":
            first = i
            continue
        header[i] = ""
        for cells in rows.values():
            if i < len(cells):
                cells[first], cells[i] = cells[first] + cells[i], ""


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
