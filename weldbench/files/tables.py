"""A table as people save it: find its header and units, and settle what its commas mean."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from weldbench.core.errors import InputError
from weldbench.files.rows import HEADING_ROWS, Rows, read_delimited, require_few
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

    def check_row(self, number: int, read: Iterable[int], allow_untitled: bool = False) -> None:
        """Refuse a row whose cells may have slipped, or with a doubt in a column that is `read`."""
        cells = self.rows[number]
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
    try:
        header = _take_header(rows, known)
        names = [split_title(title, known)[0] for title in header]
        numeric = {i: name for i, name in enumerate(names) if known.get(name)}
        header = _with_units(header, rows, numeric)
        if not rows:
            raise InputError("no data; it needs a header row, and rows under it")
        require_few(rows)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Table(header, rows, _settle_commas(rows, numeric, delimiter))


def _known_names(known: Collection[str], cells: list[str]) -> int:
    return sum(split_title(cell, known)[0] in known for cell in cells if cell)


def _header_row(rows: Rows, known: Collection[str]) -> int:
    return max(islice(rows, HEADING_ROWS), key=lambda number: _known_names(known, rows[number]))


def _only_sheet(path: Path, known: Collection[str]) -> Rows:
    sheets = read_sheets(path)
    tables = [name for name, x in sheets.items() if _known_names(known, x[_header_row(x, known)])]
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {' and '.join(map(repr, tables))} could each be meant; hide or "
            "move all but one"
        )
    return sheets[tables[0]] if tables else next(iter(sheets.values()), {})


def _take_header(rows: Rows, known: Collection[str]) -> list[str]:
    """Remove the header and any title above it. A value up there must not be lost unseen."""
    if not rows:
        return []
    place = _header_row(rows, known)
    for number in [number for number in islice(rows, HEADING_ROWS) if number < place]:
        cells = [part for cell in rows.pop(number) for part in re.split("[=:]", cell) if part]
        name = split_title(cells[0], known)[0] if cells else ""
        if len(cells) > 1 and name in known and name != "name":
            raise InputError(
                f"row {number} seems to give {name} above the header; make it a column, or remove "
                "it"
            )
    return rows.pop(place)


def _with_units(header: list[str], rows: Rows, numeric: dict[int, str]) -> list[str]:
    """Move a row of units into the header. Were it left as a bad row, the rest would be misread."""
    number, cells = next(iter(rows.items()), (0, []))
    texts = {i: tidy(cells[i]) for i in numeric if i < len(cells) and cells[i] != header[i]}
    units = {i: re.sub(r"^[\[(](.*)[\])]$", r"\1", text) for i, text in texts.items() if text}
    words = [unit for unit in units.values() if not _NUMBER.match(unit)]
    has_no_number = 0 < len(words) == len(units) and len(rows) > 1
    if not (has_no_number or any(map(is_unit, words))):
        return header
    del rows[number]
    titled = list(header)
    for i, unit in units.items():
        name, stated = split_title(header[i])
        try:
            differs = factor(unit, stated) != 1 if stated and stated != "-" else False
        except InputError:
            differs = True
        if differs:
            raise InputError(f"{name} is in {stated} in the header, and {unit} under it; keep one")
        titled[i] = f"{name} [{unit}]"
    return titled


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
