"""A table as people save it: find its header and units, and settle what its commas mean."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from weldbench.core.errors import InputError, require
from weldbench.files.rows import HEADING_ROWS, Rows, read_delimited, require_few
from weldbench.files.totals import summary_rows
from weldbench.files.units import factor, is_unit, tidy
from weldbench.files.workbooks import read_sheets

_TITLE = re.compile(r"([^\[(]*)[\[(](.*)[\])]")
_NUMBER = re.compile(r"[-+]?\.?\d(?!/)")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_DECIMAL_POINT = re.compile(r"[-+]?\d*\.\d+(?![\d.,])")
_DECIMAL_COMMA = re.compile(r"[-+]?(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+(?![\d.,])")


@dataclass(frozen=True)
class Table:
    """The rows under a header. Decimal commas have become points."""

    header: list[str]
    rows: Rows
    doubts: dict[tuple[int, int], str]
    """By row and column, why a number reads two ways."""
    summaries: set[int]

    def check_row(self, number: int, read: Iterable[int], allow_untitled: bool = False) -> None:
        """Refuse a summary, a row whose cells may have slipped, or a doubt in a column `read`."""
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
        for title, cell in zip(self.header, cells, strict=False):
            if cell and not title and not allow_untitled:
                raise InputError(f"{cell!r} is in a column with no header; name the column")
        for column in read:
            if doubt := self.doubts.get((number, column)):
                raise InputError(doubt)


def split_title(title: str, known: Collection[str] = ()) -> tuple[str, str | None]:
    """The name in a header, in lower case with underscores, and its unit if it has one.

    >>> split_title("Zone width [m]"), split_title("ZoneWidth", ["zone_width"])
    (('zone_width', 'm'), ('zone_width', None))
    """
    label, unit = match.groups() if (match := _TITLE.fullmatch(tidy(title))) else (title, None)
    name = re.sub(r"[\s_-]+", "_", tidy(label).lower())
    if name not in known:
        squashed = name.replace("_", "")
        name = next((x for x in known if x.replace("_", "") == squashed), name)
    return name, unit


def read_table(path: Path, known: Mapping[str, bool]) -> Table:
    """Read delimited text or a workbook. `known` says of each name whether it is one number."""
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError(f"{path}: that kind of workbook cannot be read; save it as xlsx or CSV")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        rows, delimiter = _only_sheet(path, known), ""
    else:
        rows, delimiter = read_delimited(path, partial(_known_names, known))
    place = _header_row(rows, known)
    title = {
        number: rows.pop(number) for number in list(islice(rows, HEADING_ROWS)) if number < place
    }
    try:
        header = _with_units(rows.pop(place, []), rows, known)
        _check_title(title, header, known)
        require(bool(rows), "no data; it needs a header row, and rows under it")
        require_few(rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    names = [split_title(cell, known)[0] for cell in header]
    numeric = {i: name for i, name in enumerate(names) if known.get(name)}
    doubts = _settle_commas(rows, numeric, delimiter)
    return Table(header, rows, doubts, summary_rows(rows, numeric))


def _known_names(known: Collection[str], cells: list[str]) -> int:
    return sum(split_title(cell, known)[0] in known for cell in cells if cell)


def _header_row(rows: Rows, known: Collection[str]) -> int:
    return max(
        islice(rows, HEADING_ROWS), key=lambda number: _known_names(known, rows[number]), default=0
    )


def _only_sheet(path: Path, known: Collection[str]) -> Rows:
    sheets = read_sheets(path)
    scores = {name: _known_names(known, x[_header_row(x, known)]) for name, x in sheets.items()}
    tables = [name for name, score in scores.items() if score > 1] or [*filter(scores.get, scores)]
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(map(repr, tables))} could each be meant; hide or "
            "move all but one"
        )
    return sheets[tables[0]] if tables else next(iter(sheets.values()), {})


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
        for cell, (name, unit) in zip(cells, columns, strict=False):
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
    words = [text for text in numeric if not _NUMBER.match(text)]
    has_no_number = 0 < len(words) == len(numeric) and len(rows) > 1
    if not (has_no_number or any(map(is_unit, words))):
        return header
    del rows[number]
    titled = list(header)
    for i, unit in texts.items():
        name, stated = columns[i]
        if not known.get(name) and not is_unit(unit):
            continue
        if stated and not _is_same(unit, stated):
            raise InputError(f"{name} is in {stated} in the header, and {unit} under it; keep one")
        titled[i] = f"{name} [{unit}]"
    return titled


def _is_same(unit: str, other: str) -> bool:
    try:
        return factor(unit, other) == 1
    except InputError:
        return False


def _settle_commas(
    rows: Rows, numeric: dict[int, str], delimiter: str
) -> dict[tuple[int, int], str]:
    """1,234 is a decimal only if the other numbers have decimal commas, and none has a point."""
    marked = {
        (number, i): tidy(cells[i])
        for number, cells in rows.items()
        for i in numeric
        if i < len(cells) and not cells[i].isdigit()
    }
    plain = [text for text in marked.values() if not _THOUSANDS.match(text)]
    has_commas = any(map(_DECIMAL_COMMA.match, plain))
    has_points = any(map(_DECIMAL_POINT.match, plain))
    # Semicolons come from locales where a point may separate thousands. A workbook has no locale.
    unsure = {
        ",": has_points or not has_commas,
        ".": delimiter == ";" or (has_commas and delimiter),
    }
    doubts = {}
    for (number, i), text in marked.items():
        if (match := _THOUSANDS.match(text)) and unsure[match[1]]:
            doubts[number, i] = (
                f"{numeric[i]} {text!r} could be thousands or a decimal; drop the "
                f"{'point' if match[1] == '.' else 'comma'} or add a 0"
            )
        elif match := _DECIMAL_COMMA.match(text):
            rows[number][i] = match[0].replace(".", "").replace(",", ".") + text[match.end() :]
    return doubts
