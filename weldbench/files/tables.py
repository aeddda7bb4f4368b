"""Delimited text as a header and numbered rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from weldbench.core.errors import InputError
from weldbench.files.text import read_text
from weldbench.files.units import tidy

_DELIMITERS = ",;\t"
_TITLE = re.compile(r"(.*?)\s*[\[(](.*)[\])]")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}(?!\d)")
_DECLARED = re.compile(r'"?sep=(.)"?\n')  # Excel's optional first line


@dataclass(frozen=True)
class Table:
    """A table whose rows are numbered as a spreadsheet would number them."""

    header: list[str]
    rows: dict[int, list[str]]
    delimiter: str

    def check_row(
        self, cells: list[str], numeric: dict[int, str], allow_untitled: bool = False
    ) -> None:
        """Refuse a row whose cells may have slipped, or whose `numeric` columns read two ways."""
        if len(cells) > len(self.header) or any(self.header[len(cells) :]):
            raise InputError(
                f"it has {len(cells)} cells under a header of {len(self.header)}; "
                "check its separators"
            )
        for title, cell in zip(self.header, cells, strict=False):
            if cell and not title and not allow_untitled:
                raise InputError(f"{cell!r} is in a column with no header; name the column")
        # Semicolons come from locales where a point may separate thousands.
        for index, name in numeric.items() if self.delimiter == ";" else ():
            if _THOUSANDS.match(cells[index]):
                raise InputError(
                    f"{name} {cells[index]!r} could be thousands or a decimal in a file with "
                    "semicolons; drop the point or add a 0"
                )


def split_title(title: str) -> tuple[str, str | None]:
    """The name in a header, in lower case with underscores, and its unit if it has one.

    >>> split_title("Zone width [m]")
    ('zone_width', 'm')
    """
    label, unit = match.groups() if (match := _TITLE.fullmatch(tidy(title))) else (title, None)
    return re.sub(r"[\s_-]+", "_", tidy(label).lower()), unit


def read_table(path: Path) -> Table:
    """Read a comma-, semicolon- or tab-separated file. Blank rows are passed over."""
    if path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".ods"):
        raise InputError(f"{path}: workbooks cannot be read; save the sheet as CSV UTF-8")
    text = read_text(path)
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = {number: [cell.strip() for cell in row] for number, row in enumerate(reader, 1)}
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}; check the quotes") from None
    rows = {number: cells for number, cells in rows.items() if any(cells)}
    if len(rows) < 2:
        raise InputError(f"{path}: no data; it needs a header row, and rows under it")
    return Table(rows.pop(min(rows)), rows, delimiter)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A CSV document that Excel opens as UTF-8, and in which no text runs as a formula."""
    buffer = io.StringIO("\ufeff")
    buffer.seek(0, io.SEEK_END)
    csv.writer(buffer).writerows([_as_text(cell) for cell in row] for row in (header, *rows))
    return buffer.getvalue()


def _as_text(cell: object) -> object:
    if isinstance(cell, list):
        return _as_toml(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def _as_toml(value: object) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_as_toml, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}={_as_toml(item)}' for key, item in value.items())}}}"
    return repr(value)
