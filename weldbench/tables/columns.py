"""What the keys of a case mean to a model, and their values in its units.

A key that needs a reader of its own, as curve=FILE does, is declared by the model's `Inputs`.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any, TypeAlias, cast

import numpy as np

from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.modelling.inputs import InputSpec, KeyReader, has_unit
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity
from weldbench.tables.reading import split_title
from weldbench.tables.units import (
    converts,
    factor,
    in_unit,
    is_bare,
    is_dash,
    is_temperature,
    is_unit,
    require_one_unit,
    tidy,
    to_number,
)

_PER_LENGTH = "N/mm"
_LARGEST_WHOLE = 2**53
_NEARLY = 0.8

_Read: TypeAlias = Callable[[object], dict[str, Value]]
"""From a cell to the values that it gives, by name."""


@dataclass(frozen=True)
class Column:
    """A key of a case: an input, a `ref_` value, a file that holds inputs, or the name."""

    name: str
    read: _Read
    spec: InputSpec | None = None
    """If it is an input."""
    unit: str | None = None
    """That of its values, if they are numbers."""
    written_in: str | None = None
    """The unit in its header."""


def _meanings(model: Model[Any]) -> dict[str, InputSpec | Quantity | None]:
    """Every key that a case may have."""
    references = {f"ref_{q.name}": q for q in model.quantities if not q.display.table}
    others = dict.fromkeys(["name", *model.inputs.key_readers()])
    return {**others, **model.inputs.specs(), **references}


def headers(model: Model[Any]) -> dict[str, bool]:
    """Every key that a case may have, and whether each takes one number."""
    return {
        name: x.is_one_number if isinstance(x, InputSpec) else bool(x and x.unit is not None)
        for name, x in _meanings(model).items()
    }


def columns_of(
    model: Model[Any], keys: Collection[str], kind: str, folder: Path, ignore_unknown: bool | None
) -> list[Column | None]:
    """What each key means. None stands for one that is passed over.

    `ignore_unknown` is None where the user has no such option, so that no error offers it.
    """
    known, readers = _meanings(model), model.inputs.key_readers()
    columns: list[Column | None] = []
    seen = set()
    for key in keys:
        name, written_in = split_title(key, known)
        if name not in known:
            if key and not ignore_unknown:
                problem = unknown_name(
                    kind, key, known, f"see `weldbench models {model.reference}`"
                )
                if ignore_unknown is not None:
                    problem += " (--ignore-unknown passes over it)"
                raise InputError(problem)
            columns.append(None)
        elif name in seen:
            raise InputError(f"{name} is given twice; keep one")
        else:
            seen.add(name)
            columns.append(_column(name, known[name], readers.get(name), written_in, folder))
    _require_no_misspelling(model, kind, [*compress(keys, (x is None for x in columns))], seen)
    return columns


def _require_no_misspelling(
    model: Model[Any], kind: str, unknown: list[str], given: set[str]
) -> None:
    """A misspelt input that was passed over would leave its default in force."""
    absent, results = model.inputs.specs().keys() - given, [q.name for q in model.quantities]
    for key in unknown:
        name = split_title(key)[0]
        nearest = get_close_matches(name, [*model.inputs.specs(), *results], 1, _NEARLY)
        if nearest and nearest[0] in absent:
            raise InputError(f"{kind} {key!r} is too like {nearest[0]} to pass over; rename it")


def without(
    model: Model[Any], columns: list[Column | None], overrides: Mapping[str, Value]
) -> list[Column | None]:
    """`columns`, less those that `overrides` replace, as a grade does the two strengths."""
    specs = model.inputs.specs()
    replaced = {
        *overrides,
        *(other for name in specs.keys() & overrides for other in specs[name].replaces),
    }
    return [column if column and column.name not in replaced else None for column in columns]


def convert(columns: list[Column | None], cells: Iterable[object]) -> dict[str, Value]:
    """The values of one case. A cell of None is left out."""
    values: dict[str, Value] = {}
    for column, cell in zip(columns, cells, strict=False):
        if column is None or cell is None:
            continue
        read = column.read(cell)
        if not values.keys().isdisjoint(read):
            twice = min(read.keys() & values.keys())
            raise InputError(f"{twice} is given twice, as another key sets it; keep one")
        values |= read
    return values


def require_units(
    columns: list[Column | None], cells: Iterable[object], values: Mapping[str, Value]
) -> None:
    """Refuse a bare number that seems to be in another unit. `cells` gave the `values`."""
    for column, cell in zip(columns, cells, strict=False):
        if column and column.spec and (usual := column.spec.plausible) and not column.written_in:
            value = values.get(column.name)
            is_odd = isinstance(value, float) and not usual[0] <= value <= usual[1]
            if is_odd and cell is not None and is_bare(cell):
                require_one_unit(column.name, column.spec, [cast(float, value)])


def to_quantity(
    name: str, value: object, quantity: Quantity, written_in: str | None = None
) -> Value:
    """`value` as a number in the quantity's unit, or as one of its choices."""
    if quantity.unit is not None:
        return to_number(name, value, quantity.unit, written_in, is_temperature(quantity.unit))
    choices = {str(choice).lower(): choice for choice in quantity.choices}
    if (word := tidy(str(value)).lower()) not in choices:
        raise InputError(f"{name} {value!r} must be {' or '.join(choices)}")
    return choices[word]


def _column(
    name: str,
    meaning: InputSpec | Quantity | None,
    reader: KeyReader | None,
    written_in: str | None,
    folder: Path,
) -> Column:
    spec = meaning if isinstance(meaning, InputSpec) else None
    unit = meaning.unit if meaning else None
    if written_in and unit is not None:
        if unit and is_dash(written_in):  # it states no unit
            written_in = None
        elif not (spec and spec.per_length and converts(written_in, _PER_LENGTH)):
            with about(name):
                factor(written_in, unit)  # which refuses a unit of another kind

    def read(cell: object) -> dict[str, Value]:
        if spec and spec.per_length:
            return _stress_or_force(name, spec, written_in, cell)
        if isinstance(meaning, Quantity):
            return {name: to_quantity(name, cell, meaning, written_in)}
        return {name: to_input(name, cell, spec, written_in) if spec else str(cell)}

    return Column(
        name, _own(name, reader, written_in, folder) if reader else read, spec, unit, written_in
    )


def _own(name: str, reader: KeyReader, written_in: str | None, folder: Path) -> _Read:
    """A file is found in `folder`, and is read once however many rows name it."""
    if not reader.file_unit_in:
        return lambda cell: reader.read(name, cell, written_in)
    require(
        not (written_in and is_unit(written_in)),
        f"{name} names a file, so it takes no unit; state that in {reader.file_unit_in}",
    )
    read_once = cache(reader.read)
    return lambda cell: read_once(name, folder / str(cell), None)


def _stress_or_force(
    name: str, spec: InputSpec, written_in: str | None, value: object
) -> dict[str, Value]:
    """A soil strength that is written per length of pipe goes to the input that takes it so."""
    try:
        return {name: to_input(name, value, spec, written_in)}
    except InputError as as_stress:
        try:
            return {str(spec.per_length): to_number(name, value, _PER_LENGTH, written_in)}
        except InputError:
            raise as_stress from None


def to_input(name: str, value: object, spec: InputSpec, written_in: str | None = None) -> Value:
    """`value` as the word, the number or the list that the input `name` takes."""
    if spec.unit is None:
        word = tidy(str(value)).lower()
        declared = () if spec.alias else map(str, spec.choices)
        return next((choice for choice in declared if choice.lower() == word), word)
    if not spec.is_list:
        number = to_number(name, value, spec.unit, written_in, spec.is_temperature)
        if not spec.is_whole:
            return number
        is_whole = number.is_integer() and abs(number) <= _LARGEST_WHOLE
        require(is_whole, f"{name} {value!r} must be a whole number")
        return int(number)
    if isinstance(value, str):
        value = _split_list(name, value, written_in)
    elif has_unit(value):
        value, written_in = in_unit(name, value, spec.unit), spec.unit or "1"
    items = value if np.iterable(value) else [value]
    return [to_number(name, item, spec.unit, written_in) for item in items]


def _split_list(name: str, text: str, written_in: str | None) -> list[str]:
    """The items of a list that is written as text, with or without brackets."""
    plain = tidy(text)
    if plain.startswith("[") and "]" not in plain:
        raise InputError(f"{name} has no closing bracket, so it may be cut short; give all of it")
    items = plain.strip("[]").split(",")
    if any(re.fullmatch(r"\s*0\d.*", item) for item in items):
        raise InputError(f"{name} seems to have decimal commas; write it as 0,0.004,-0.004")
    *others, last = items
    if not (written_in or is_bare(last)) and all(map(is_bare, others)):
        require(
            not re.search("[1-9]", "".join(others)),
            f"{name} has a unit on its last number alone; give one to each, as in 0,1%,-1%",
        )
    return items
