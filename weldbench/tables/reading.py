"""A table as people save it, whatever its format: what is header, unit, index, total or data.

It knows nothing of a model but the names that may stand in the header.
"""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from weldbench.core.errors import InputError, about, require
from weldbench.tables.rows import (
    BOUND_SIGN,
    HEADING_ROWS,
    Doubts,
    Rows,
    StoredNumber,
    Uncalculated,
    read_delimited,
    require_few,
    settle_separators,
)
from weldbench.tables.units import (
    NUMBER,
    converts,
    is_bare,
    is_dash,
    is_pure_number,
    is_same_unit,
    is_unit,
    tidy,
    to_number,
)

_TITLE = re.compile(r"([^\[(]*)[\[(](.*)[\])]")
_STARTS_AS_NUMBER = re.compile(rf"(?:{BOUND_SIGN})?[-+]?\.?\d(?!/\D)")
# All that follows the word "units", the word after "in", or a word in brackets.
_UNITS_IN_A_NOTE = re.compile(
    r"(?i)(?:\bunits?\b|単位)(.*)|\bin\s+[\[(]?([^\s,;()\[\]]+)|[\[(](\S+)[\])]"
)
_US_UNITS = re.compile(r"(?i)imperial|english|US|USCS")
_MOST_NAMED = 12
_INDEX_TITLE = re.compile(r"|index|level_\d|Unnamed: \d+(\.\d+)?")
_SUM = re.compile("totals?|grand total|subtotal|sum|summe|gesamt|合計|小計|計")
_MEAN = re.compile("average|avg|mean|mittelwert|平均")
_ROUNDING = 0.01
_ByColumnAndUnit: TypeAlias = dict[tuple[int, str], float]


@dataclass(frozen=True)
class Table:
    """The rows under a header. Decimal commas have become points."""

    header: list[str]
    rows: Rows
    doubts: Doubts
    summaries: set[int]
    warnings: Sequence[str] = ()
    """The warnings that hold for every row."""
    hidden: Sequence[int] = ()
    """The numbers of the rows that a workbook does not show."""
    noted_units: Sequence[tuple[int, str]] = ()
    """The units that the rows above the header mention, each with its row's number."""

    def require_calculated(self, read: Collection[int]) -> None:
        """Refuse the table if a column that is `read` has a formula with no result."""
        for cells in self.rows.values():
            if Uncalculated in map(type, cells):
                _require_calculated(cells[i] for i in read if i < len(cells))

    def require_shown(self) -> None:
        """Where rows are taken together, a hidden one may have been discarded or only filtered."""
        if hidden := self.hidden:
            more = f" and {len(hidden) - _MOST_NAMED} more" if len(hidden) > _MOST_NAMED else ""
            rows = ", ".join(map(str, hidden[:_MOST_NAMED])) + more
            raise InputError(
                f"{f'rows {rows} are' if len(hidden) > 1 else f'row {rows} is'} hidden; unhide "
                "what counts, and delete what does not"
            )

    def require_no_noted_unit(self, column: int, unit: str) -> None:
        """Refuse a note such as "Units: m" over bare numbers that would be read in `unit`."""
        name, stated = split_title(self.header[column])
        for number, noted in () if stated and not is_dash(stated) else self.noted_units:
            if converts(noted, unit) and not is_same_unit(noted, unit):
                cells = (x[column] for x in self.rows.values() if column < len(x))
                if any(re.search("[1-9]", cell) and is_bare(cell) for cell in cells):
                    raise InputError(
                        f"row {number} mentions {noted}, and {name} has no unit; put one in its "
                        f'header, as in "{name} [{noted}]" or "{name} [{unit or "-"}]"'
                    )

    def check_row(self, number: int, numeric: Iterable[int], allow_untitled: bool = False) -> None:
        """Refuse a summary, cells that may have slipped, or a doubt in a `numeric` column."""
        cells = self.rows[number]
        require(
            number not in self.summaries,
            "it is the total or mean of the rows above; delete it, or rename it if it is a case",
        )
        if len(cells) > len(self.header) or any(self.header[len(cells) :]):
            raise InputError(
                f"it has {len(cells)} cells under a header of {len(self.header)}; "
                "check its separators"
            )
        if "" in self.header and not allow_untitled:
            for title, cell in zip(self.header, cells, strict=False):
                if cell and not title:
                    raise InputError(
                        f"{cell!r} is in a column with no header; name the column, or if it "
                        "numbers the rows, title it index"
                    )
        for column in numeric if self.doubts else ():
            if doubt := self.doubts.get((number, column)):
                raise InputError(doubt)


def split_title(title: str, known: Collection[str] = ()) -> tuple[str, str | None]:
    """The name in a header, as it is `known` or else in lower case, and its unit if it has one.

    >>> split_title("Zone width [m]"), split_title("ZoneWidth", ["zone_width"])
    (('zone_width', 'm'), ('zone_width', None))
    """
    label, unit = match.groups() if (match := _TITLE.fullmatch(tidy(title))) else (title, None)
    if (spelt := re.sub(r"[\s_-]+", "_", tidy(label))) in known:
        return spelt, unit  # a user's model may have both T and t
    name = spelt.lower()
    if name not in known:
        alike = _by_letters(tuple(known)).get(name.replace("_", ""), [])
        name = alike[0] if len(alike) == 1 else name
    return name, unit


@lru_cache
def _by_letters(names: tuple[str, ...]) -> dict[str, list[str]]:
    """The names that each spelling stands for, in lower case and without underscores."""
    found: dict[str, list[str]] = {}
    for name in names:
        found.setdefault(name.replace("_", "").lower(), []).append(name)
    return found


def read_table(path: Path, known: Mapping[str, bool]) -> Table:
    """Read delimited text or a workbook. `known` says of each name whether it is one number."""
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError(f"{path}: that kind of workbook cannot be read; save it as xlsx or CSV")
    if is_workbook := path.suffix.lower() in (".xlsx", ".xlsm", ".xltx", ".xltm"):
        (rows, hidden), delimiter = _only_sheet(path, known), ""
    else:
        (rows, delimiter), hidden = read_delimited(path, partial(_known_names, known)), []
    place = _header_row(rows, known)
    title = {
        number: rows.pop(number) for number in list(islice(rows, HEADING_ROWS)) if number < place
    }
    with about(str(path)):
        header = rows.pop(place, [])
        _require_calculated(header)
        _require_plain_titles(header, known)
        _join_long_cells(header, rows)
        header = _with_units(header, rows, known)
        _check_title(title, header, known)
        require(bool(rows), "no data; it needs a header row, and rows under it")
        require_few(len(rows))
    names = [split_title(cell, known)[0] for cell in header]
    numeric = {i: name for i, name in enumerate(names) if known.get(name)}
    doubts = settle_separators(rows, numeric, delimiter if len(header) > 1 else "")
    if is_workbook:
        doubts |= _stored_doubts(rows, [split_title(cell, known) for cell in header])
    summaries = _summary_rows(rows, numeric)
    warnings = _drop_index(header, rows, may_name="name" in known and "name" not in names)
    hidden = [x for x in hidden if x in rows]
    return Table(header, rows, doubts, summaries, warnings, hidden, [*_noted_units(title)])


def read_numbers(
    path: Path, table: Table, columns: Mapping[str, tuple[int, str | None, str]]
) -> dict[str, list[float]]:
    """The numbers under each name, given its column, the unit in its header and the unit wanted."""
    read = [column for column, _, _ in columns.values()]
    with about(str(path)):
        table.require_shown()
        table.require_calculated(read)
        for column, _, unit in columns.values():
            table.require_no_noted_unit(column, unit)
    numbers: dict[str, list[float]] = {name: [] for name in columns}
    for row, cells in table.rows.items():
        with about(f"{path}, row {row}"):
            table.check_row(row, read)
            for name, (column, written_in, unit) in columns.items():
                numbers[name].append(to_number(name, cells[column], unit, written_in))
    return numbers


def is_bare_column(table: Table, column: int) -> bool:
    """Whether neither the header nor any cell gives a unit."""
    cells = (cells[column] for cells in table.rows.values())
    return not split_title(table.header[column])[1] and all(map(is_bare, cells))


def _require_calculated(cells: Iterable[str]) -> None:
    for cell in cells:
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"the formula in {cell.coordinate} has no saved value; open the workbook, "
                "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
            )


def _require_plain_titles(header: list[str], known: Mapping[str, bool]) -> None:
    """A workbook may show a column's unit by its title's format alone."""
    for title in header:
        if isinstance(title, StoredNumber) and title.doubt and _known_names(known, [title]):
            raise InputError(f"the title {title} {title.doubt}")


def _known_names(known: Collection[str], cells: list[str]) -> int:
    return sum(split_title(cell, known)[0] in known for cell in cells if cell)


def _header_row(rows: Rows, known: Collection[str]) -> int:
    return max(
        islice(rows, HEADING_ROWS), key=lambda number: _known_names(known, rows[number]), default=0
    )


def _only_sheet(path: Path, known: Mapping[str, bool]) -> tuple[Rows, list[int]]:
    from weldbench.tables.workbooks import read_sheets  # openpyxl is slow to import

    sheets = read_sheets(path)
    scores = {
        name: _known_names(known, rows[_header_row(rows, known)])
        for name, (rows, _) in sheets.items()
    }
    tables = [name for name, score in scores.items() if score > 1] or [*filter(scores.get, scores)]
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(map(repr, tables))} could each be meant; hide or "
            "move all but one"
        )
    return sheets[tables[0]] if tables else next(iter(sheets.values()), ({}, []))


def _check_title(title: Rows, header: list[str], known: Mapping[str, bool]) -> None:
    """What stands above the header is passed over, so it must not be a value or a unit."""
    columns = [split_title(cell, known) for cell in header]
    for number, cells in title.items():
        parts = [part for cell in cells for part in re.split("[=:]", cell) if part]
        for name in (split_title(part, known)[0] for part in parts[:-1]):
            if name in known and name != "name":
                raise InputError(
                    f"row {number} seems to give {name} above the header; keep one header, with a "
                    "column for each input"
                )
        is_list_of_units = re.match(r"(?i)units?\s*[:=]\s*\S", cells[0])
        for cell, (name, unit) in zip([] if is_list_of_units else cells, columns, strict=False):
            if known.get(name) and not unit and is_unit(above := split_title(cell)[1] or cell):
                raise InputError(
                    f"row {number} seems to give {name} in {above}; put the unit in the header, or "
                    "in a row under it"
                )


def _with_units(header: list[str], rows: Rows, known: Mapping[str, bool]) -> list[str]:
    """Move a row of units into the header. Were it left as a bad row, the rest would be misread."""
    number, cells = next(iter(rows.items()), (0, []))
    columns = [split_title(title, known) for title in header]
    texts = {
        i: re.sub(r"^[\[(](.*)[\])]$", r"\1", tidy(cell))
        for i, (cell, title) in enumerate(zip(cells, header, strict=False))
        if cell and cell != title
    }
    numeric = [text for i, text in texts.items() if known.get(columns[i][0])]
    words = [text for text in numeric if not _STARTS_AS_NUMBER.match(text)]
    has_no_number = 0 < len(words) == len(numeric) and len(rows) > 1
    if not (has_no_number or any(map(is_unit, words))):
        return header
    _require_calculated(cells[i] for i in texts if known.get(columns[i][0]))
    del rows[number]
    titled = list(header)
    for i, unit in texts.items():
        name, stated = columns[i]
        if not known.get(name) and not is_unit(unit):
            continue
        if stated and is_dash(unit) and not is_pure_number(stated):
            continue
        if stated and not is_same_unit(unit, stated):
            raise InputError(f"{name} is in {stated} in the header, and {unit} under it; keep one")
        titled[i] = f"{name} [{unit}]"
    return titled


def _noted_units(title: Rows) -> Iterator[tuple[int, str]]:
    """The units in notes such as "All dimensions in inches" or "Units: kN, m"."""
    for number, cells in title.items():
        for note in _UNITS_IN_A_NOTE.findall(tidy(" ".join(cells))):
            # In "units are in mm", the word is no inch.
            words = re.sub(r"\bin\s+(?!and\b)(?=\w)", "", "".join(note))
            for word in re.findall(r"[^\s,;:=()\[\]]+", words):
                for unit in ("in", "psi") if _US_UNITS.fullmatch(word) else (word.rstrip("."),):
                    if is_unit(unit):
                        yield number, unit.replace("percent", "%")


def _stored_doubts(rows: Rows, titles: list[tuple[str, str | None]]) -> Doubts:
    """The cells of a workbook that may be shown as one value and stored as another."""
    return {
        (number, i): f"{name} {cell} {cell.doubt}"
        for number, cells in rows.items()
        for i, ((name, unit), cell) in enumerate(zip(titles, cells, strict=False))
        if isinstance(cell, StoredNumber) and cell.doubt
        if not (unit and is_unit(cell.shown_in) and is_same_unit(cell.shown_in, unit))
    }


def _join_long_cells(header: list[str], rows: Rows) -> None:
    """Put text that `write_workbook` ran on in further columns back in its cell, and blank them."""
    first = 0
    for i, title in enumerate(header):
        if title != f"{header[first]} (continued {i - first})":
            first = i
            continue
        header[i] = ""
        for cells in rows.values():
            if i < len(cells):
                cells[first], cells[i] = cells[first] + cells[i], ""


def _drop_index(header: list[str], rows: Rows, may_name: bool) -> list[str]:
    """Blank the row numbers that pandas and R save first, and title a column of text as the names.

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


def _summary_rows(rows: Rows, numeric: Collection[int]) -> set[int]:
    """Those labelled as a sum or a mean, whose numbers bear that out. A case may have such a name.

    >>> _summary_rows({2: ["a", "1"], 3: ["total", "5"], 4: ["Total:", "6"]}, [1])
    {4}
    """
    said_sums, said_means = (_labelled(rows, numeric, label) for label in (_SUM, _MEAN))
    last = max(said_sums | said_means, default=0)
    found, count = set(), 0
    sums: _ByColumnAndUnit = defaultdict(float)
    for number in (number for number in rows if number <= last):
        values = _numbers(rows[number], numeric)
        is_sum = count > 1 and number in said_sums
        is_mean = count > 2 and number in said_means  # the mean of two bounds is a usual third case
        if (is_sum or is_mean) and _agree(values, sums, 1 if is_sum else count):
            found.add(number)
        else:
            for key, value in values.items():
                sums[key] += value
            count += 1
    return found


def _labelled(rows: Rows, numeric: Collection[int], label: re.Pattern[str]) -> set[int]:
    return {
        number
        for number, cells in rows.items()
        for i, cell in enumerate(cells)
        if i not in numeric and label.fullmatch(cell.lower().strip(" :."))
    }


def _numbers(cells: list[str], numeric: Collection[int]) -> _ByColumnAndUnit:
    matches = ((i, NUMBER.fullmatch(tidy(cells[i]))) for i in numeric if i < len(cells))
    return {(i, match[2]): float(match[1]) for i, match in matches if match}


def _agree(values: _ByColumnAndUnit, sums: _ByColumnAndUnit, divisor: int) -> bool:
    """Bare numbers decide, if there are any: a total may well show a mean percentage."""
    judged = [key for key in values if not key[1]] or list(values)
    return bool(judged) and all(
        math.isclose(values[key], sums.get(key, 0.0) / divisor, rel_tol=_ROUNDING) for key in judged
    )
