"""A table that Python holds: a DataFrame, a list of dicts, or a dict of columns."""

import math
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from weldbench.core.errors import InputError, require
from weldbench.modelling.inputs import has_unit
from weldbench.tables.reading import Table, read_table
from weldbench.tables.rows import Held, NotANumber, Omitted, Rows, require_few
from weldbench.tables.units import is_same_unit

_FORMS = "give a path, a DataFrame, a list of dicts with one for each case, or a dict of columns"


@dataclass(frozen=True)
class Records:
    """Cases by column title. A file that one of them names is found from the current folder."""

    title: str
    header: list[str]
    rows: list[list[Any]]
    units: Mapping[str, object] = field(default_factory=dict)
    """By column, as `to_dataframe` leaves them in a DataFrame's attrs."""

    def __str__(self) -> str:
        return self.title


Source: TypeAlias = Path | Records


def as_source(table: Any) -> Source:
    """The path or the records that a Python call was given."""
    if isinstance(table, str | os.PathLike):
        return Path(table)
    if hasattr(table, "columns") and hasattr(table, "itertuples"):
        return _of_dataframe(table)
    if isinstance(table, Mapping):
        columns = [
            list(x) if np.iterable(x) and not isinstance(x, str) else None for x in table.values()
        ]
        if not columns or any(x is None or len(x) != len(columns[0] or ()) for x in columns):
            raise InputError(f"the dict's values are not lists of one length; {_FORMS}")
        return Records("the dict", [*map(str, table)], [*map(list, zip(*columns, strict=True))])
    cases = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(case, Mapping) for case in cases):
        raise InputError(f"a {type(table).__name__} is no table of cases; {_FORMS}")
    keys = list(dict.fromkeys(key for case in cases for key in case))
    return Records(
        "the list",
        [*map(str, keys)],
        [[case.get(key, Omitted()) for key in keys] for case in cases],
    )


def _of_dataframe(frame: Any) -> Records:
    """An index with a name is a column. One of text names the cases."""
    require(frame.columns.nlevels == 1, "the DataFrame has columns of several levels; flatten them")
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header = [*map(str, frame.columns)]
    rows = [*map(list, frame.itertuples(index=False, name=None))]
    if "name" not in map(str.lower, header) and all(isinstance(x, str) for x in frame.index):
        header.append("name")
        rows = [[*row, name] for row, name in zip(rows, frame.index, strict=True)]
    units = getattr(frame, "attrs", {}).get("units")
    return Records("the DataFrame", header, rows, units if isinstance(units, Mapping) else {})


def require_same_units(source: Source, units: Mapping[str, str | None]) -> None:
    """A DataFrame keeps its attrs when a column is rescaled, so they may doubt but not convert."""
    if isinstance(source, Records):
        for name in source.header:
            noted, unit = source.units.get(name), units.get(name)
            if isinstance(noted, str) and unit is not None and not is_same_unit(noted, unit):
                raise InputError(
                    f'{name} is in {noted or "no unit"} by attrs["units"], but the model takes '
                    f'{unit or "a pure number"}; give its title a unit, as in "{name} [{noted}]"'
                )


def is_toml(source: Source) -> bool:
    """Whether `source` is a file of one case."""
    return isinstance(source, Path) and source.suffix.lower() == ".toml"


def table_of(source: Source, known: Mapping[str, bool]) -> Table:
    """The table in a file or in records. `known` says of each name whether it is one number."""
    if isinstance(source, Path):
        return read_table(source, known)
    require(bool(source.rows), f"{source} has no rows; add a case")
    require_few(len(source.rows))
    rows: Rows = {i: [*map(_cell, row)] for i, row in enumerate(source.rows, 1)}
    return Table(list(source.header), rows, {}, set())


def _is_nan(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return True
    return isinstance(value, float | np.floating) and math.isnan(value)


def _cell(value: object) -> str:
    """A number's text keeps all its figures."""
    if value is None or isinstance(value, Omitted):
        return "" if value is None else value
    if _is_nan(value):
        return NotANumber()
    if isinstance(value, str | Real | np.generic | os.PathLike) and not has_unit(value):
        return str(value).strip()
    return Held(value)
