"""Cases from `name=value` pairs, TOML files and tables, converted to base units."""

from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from weldbench.benchmarks.runner import Row
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, about, require
from weldbench.files.documents import read_toml
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.tables.blanks import blank_inputs, given, require_no_default
from weldbench.tables.columns import Column, columns_of, convert, headers, require_units, without
from weldbench.tables.reading import Table
from weldbench.tables.records import Source, is_toml, require_same_units, table_of
from weldbench.tables.units import tidy

_LONGEST_SYMBOL = 2


def read_cases(
    model: Model[Any],
    path: Source | None,
    overrides: Mapping[str, object],
    ignore_unknown: bool | None = None,
    folder: Path | None = None,
) -> list[Row]:
    """The cases in `path`, with `overrides` laid over each; or the overrides alone.

    What spoils every case raises an InputError. A bad row carries its own error instead. A
    curve or mesh file is found beside the file that names it, or in `folder` if `overrides` does.
    With no `folder`, a number among those comes from a program, which is trusted to know its unit.
    `ignore_unknown` is None for a caller that has no such option, so that no error offers it.
    """
    columns = _columns(model, overrides, "input", folder or Path(), ignore_unknown=None)
    common = convert(columns, overrides.values())
    typed = (x if folder or isinstance(x, str) else None for x in overrides.values())
    require_units(columns, typed, common)
    if path is None:
        return [_row(model, common, "case 1", "", ())]
    if isinstance(path, Path) and is_toml(path):
        return [_read_toml(model, path, common, ignore_unknown)]
    return rows_of(model, table_of(path, headers(model)), path, common, ignore_unknown)


def _read_toml(
    model: Model[Any], path: Path, common: dict[str, Value], ignore_unknown: bool | None
) -> Row:
    document = read_toml(path)
    with about(str(path)):
        columns = _columns(model, document, "input", path.parent, ignore_unknown)
        read = without(model, columns, common)
        values, warnings = convert(read, document.values()), _ignored(document, columns)
        require_units(read, document.values(), values)
        return _row(model, values | common, "case 1", str(path), warnings)


def rows_of(
    model: Model[Any],
    table: Table,
    path: Source,
    common: dict[str, Value],
    ignore_unknown: bool | None,
    passed_over: Collection[int] = (),
    is_ours: bool = False,
) -> list[Row]:
    """The cases of a table, with `common` laid over each. The caller reads `passed_over`.

    A table `is_ours` if weldbench wrote it. Its blanks and bare numbers are then beyond doubt.
    """
    header = ["" if i in passed_over else title for i, title in enumerate(table.header)]
    folder = path.parent if isinstance(path, Path) else Path()
    with about(f"{path}, header"):
        require_same_units(path, model.units)
        columns = _columns(model, header, "column", folder, ignore_unknown)
    warnings = (*_ignored(header, columns), *table.warnings)
    columns = without(model, columns, common)
    read = [i for i, column in enumerate(columns) if column]
    units = {i: x.unit for i, x in enumerate(columns) if x and x.unit is not None}
    with about(str(path)):
        table.require_calculated([*read, *passed_over])
        for i, unit in units.items():
            table.require_no_noted_unit(i, unit)
    labels = [i for i, column in enumerate(columns) if column and column.name == "name"]
    blanks = {} if is_ours else blank_inputs(table.rows, columns)
    rows, source = [], str(path)
    for index, (number, cells) in enumerate(table.rows.items(), 1):
        name = "".join(cells[i] for i in labels if i < len(cells)) or f"case {index}"
        origin = f"{source}, row {number}"
        try:
            table.check_row(number, units, allow_untitled=bool(ignore_unknown))
            values = convert(columns, map(given, columns, cells))
            if isinstance(path, Path) and not is_ours:
                require_units(columns, cells, values)
            row = _row(model, values | common, name, origin, warnings)
            if number in blanks:
                require_no_default(model, row.values, blanks[number], columns, cells)
            rows.append(row)
        except InputError as error:
            rows.append(Row(name, {}, origin=origin, error=str(error)))
    return rows


def _columns(
    model: Model[Any], keys: Collection[str], kind: str, folder: Path, ignore_unknown: bool | None
) -> list[Column | None]:
    """Letter case counts in a user's symbols, where d and D are seldom the same thing."""
    columns = columns_of(model, keys, kind, folder, ignore_unknown)
    for key, column in () if registry.is_built_in(model) else zip(keys, columns, strict=True):
        if column and len(name := column.name) <= _LONGEST_SYMBOL:
            require(
                tidy(key).startswith(name),
                f"{key} is not {name}, since letter case counts; write {name}",
            )
    return columns


def _ignored(keys: Iterable[str], columns: list[Column | None]) -> tuple[str, ...]:
    unknown = [repr(key) for key, column in zip(keys, columns, strict=True) if key and not column]
    return (f"ignored as unknown: {', '.join(unknown)}",) if unknown else ()


def _row(
    model: Model[Any],
    values: dict[str, Value],
    default_name: str,
    origin: str,
    warnings: tuple[str, ...],
) -> Row:
    """The name and the reference values are parted from the inputs."""
    inputs: dict[str, Any] = dict(model.inputs.from_keys(values))
    name = str(inputs.pop("name", default_name))
    reference = {key[4:]: inputs.pop(key) for key in values if key.startswith("ref_")}
    return Row(name, inputs, reference, origin, warnings)
