"""The row labels that pandas and R save ahead of a table's own columns."""

import re

from weldbench.tables.rows import Rows

_INDEX_TITLE = re.compile(r"|index|level_\d|Unnamed: \d+(\.\d+)?")


def drop_index(header: list[str], rows: Rows, may_name: bool) -> list[str]:
    """Blank the leading columns of row numbers, and title one of text as the names.

    An input whose header was lost looks much the same, so untitled numbers are left to be refused
    unless they count the rows. `may_name` is whether the table lacks a name column. Returns the
    warnings.
    """
    warnings = []
    for i, title in enumerate(header):
        if not _INDEX_TITLE.fullmatch(title):
            break
        labels = [cells[i] for cells in rows.values() if i < len(cells) and cells[i]]
        if all(re.fullmatch(r"[0-9]{1,9}", label) for label in labels):
            if title or _counts_rows(labels, len(rows)):
                header[i] = ""
                for cells in rows.values():
                    cells[i : i + 1] = [""]
        elif may_name and not title and _are_names(labels, len(rows)):
            header[i], may_name = "name", False
            warnings.append(f"column {i + 1} has no header, so it was taken for the cases' names")
    return warnings


def _counts_rows(labels: list[str], count: int) -> bool:
    return [int(label) for label in labels] in (list(range(count)), list(range(1, count + 1)))


def _are_names(labels: list[str], count: int) -> bool:
    return len(set(labels)) == count and all(label[0].isalpha() for label in labels)
