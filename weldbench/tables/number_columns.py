"""Whole columns of numbers, from a table that describes a curve."""

from collections.abc import Mapping
from pathlib import Path

from weldbench.core.errors import InputError, about
from weldbench.tables.reading import Table, split_title
from weldbench.tables.units import is_bare, to_number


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
        try:
            table.check_row(row, read)
            for name, (column, written_in, unit) in columns.items():
                numbers[name].append(to_number(name, cells[column], unit, written_in))
        except InputError as error:
            raise InputError(f"{path}, row {row}: {error}") from None
    return numbers


def is_bare_column(table: Table, column: int) -> bool:
    """Whether neither the header nor any cell gives a unit."""
    cells = (cells[column] for cells in table.rows.values())
    return not split_title(table.header[column])[1] and all(map(is_bare, cells))
