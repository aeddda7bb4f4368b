"""What the keys of a case mean, and their values in base units."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, partial
from itertools import compress
from pathlib import Path
from typing import Any, cast

import numpy as np

from weldbench.catalogue import registry
from weldbench.catalogue.pipeline.ground_file import GROUND_KEY, read_ground
from weldbench.catalogue.pipeline.ground_table import GROUND_INPUTS
from weldbench.catalogue.shared.steel import CURVE_KEYS, read_curve
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.inputs import InputSpec, has_unit
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity
from weldbench.sections.reading.drawings import DRAWING_KEYS, FILE_KEYS, NAME_KEYS, listed_names
from weldbench.sections.reading.points import read_nested
from weldbench.tables.reading import split_title
from weldbench.tables.units import (
    PLAIN_DECIMAL,
    converts,
    decimal_reader,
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

_TABLE_READERS: dict[str, Callable[[Path], dict[str, Value]]] = {
    GROUND_KEY: read_ground,
    **{key: partial(read_curve, key=key) for key in CURVE_KEYS},
}
_PER_LENGTH = "N/mm"
_LARGEST_WHOLE = 2**53
_LONGEST_SYMBOL = 2
_NEARLY = 0.8


@dataclass(frozen=True)
class Column:
    """A key of a case: an input, a `ref_` value, a file that holds inputs, or the name."""

    name: str
    read: Callable[[object], dict[str, Value]]
    read_decimal: Callable[[str], float] | None = None
    """A quick way to the one value of a cell that is a `PLAIN_DECIMAL`."""
    spec: InputSpec | None = None
    """If it is an input."""
    written_in: str | None = None
    """The unit in its header."""

    def has_word(self, word: str) -> bool:
        """Whether `word` is a value in its own right here, as a case's name or as a choice."""
        choices = self.spec.choices if self.spec else ()
        return self.name == "name" or word in (str(choice).lower() for choice in choices)


def meanings(model: Model[Any]) -> dict[str, InputSpec | Quantity | None]:
    """Every key that a case may have."""
    known: dict[str, InputSpec | Quantity | None] = {**model.inputs.specs(), "name": None}
    known |= {f"ref_{q.name}": q for q in model.quantities if not q.display.table}
    lists = [name for name, spec in model.inputs.specs().items() if spec.is_list]
    if takes_mesh(model):
        known |= dict.fromkeys(FILE_KEYS)
    known |= {key: None for key in CURVE_KEYS if f"{key}_strain" in lists}
    if GROUND_INPUTS[0] in lists:
        known[GROUND_KEY] = None
    return known


def takes_mesh(model: Model[Any]) -> bool:
    """Whether a mesh file can stand for the model's outline."""
    outline = model.inputs.specs().get("outline")
    return bool(outline and outline.is_nested)


def headers(model: Model[Any]) -> dict[str, bool]:
    """Every key that a case may have, and whether each takes one number."""
    return {
        name: x is not None
        and x.unit is not None
        and not (isinstance(x, InputSpec) and (x.is_list or x.is_nested))
        for name, x in meanings(model).items()
    }


def columns_of(
    model: Model[Any], keys: Collection[str], kind: str, folder: Path, ignore_unknown: bool | None
) -> list[Column | None]:
    """What each key means. None stands for one that is passed over.

    `ignore_unknown` is None where the user has no such option, so that no error offers it.
    """
    known = meanings(model)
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
            # In a user's symbols, d and D are seldom the same thing.
            is_symbol = len(name) <= _LONGEST_SYMBOL and not registry.is_built_in(model)
            if is_symbol and not tidy(key).startswith(name):
                raise InputError(f"{key} is not {name}, since letter case counts; write {name}")
            columns.append(_column(name, known[name], written_in, folder))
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
        quick = column.read_decimal if column.name not in values else None
        if quick and isinstance(cell, str) and PLAIN_DECIMAL.fullmatch(cell):
            values[column.name] = quick(cell)
        else:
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
    name: str, meaning: InputSpec | Quantity | None, written_in: str | None, folder: Path
) -> Column:
    if meaning is None:
        return _text_column(name, written_in, folder)
    if written_in and meaning.unit and is_dash(written_in):  # it states no unit
        written_in = None
    column = _typed_column(name, meaning, written_in)
    spec = meaning if isinstance(meaning, InputSpec) else None
    return replace(
        column, read_decimal=_decimal_reader(meaning, written_in), spec=spec, written_in=written_in
    )


def _decimal_reader(
    meaning: InputSpec | Quantity, written_in: str | None
) -> Callable[[str], float] | None:
    """For an input that takes any number as it stands."""
    if not (isinstance(meaning, InputSpec) and meaning.is_one_number) or meaning.is_whole:
        return None
    if written_in and meaning.is_temperature:
        return None
    if written_in and meaning.per_length and converts(written_in, _PER_LENGTH):
        return None
    return decimal_reader(meaning.unit or "", written_in)


def _text_column(name: str, written_in: str | None, folder: Path) -> Column:
    """The case's name, a file that holds inputs, or how to read a drawing."""
    if name in (*_TABLE_READERS, *DRAWING_KEYS) and written_in and is_unit(written_in):
        place = DRAWING_KEYS.get(name, "the header of that file")
        raise InputError(f"{name} names a file, so it takes no unit; state that in {place}")
    if name in _TABLE_READERS:
        read_once = cache(_TABLE_READERS[name])
        return Column(name, lambda cell: read_once(folder / str(cell)))
    if name in DRAWING_KEYS:
        return Column(name, lambda cell: {name: str(folder / str(cell))})
    if name in NAME_KEYS:
        return Column(name, lambda cell: {name: listed_names(name, cell)})
    return Column(name, lambda cell: {name: str(cell)})


def _typed_column(name: str, meaning: InputSpec | Quantity, written_in: str | None) -> Column:
    may_be_per_length = isinstance(meaning, InputSpec) and meaning.per_length
    if written_in and not (may_be_per_length and converts(written_in, _PER_LENGTH)):
        _require_unit(name, written_in, meaning.unit)
    if isinstance(meaning, InputSpec) and meaning.per_length:
        return Column(name, partial(_stress_or_force, name, meaning, written_in))
    if isinstance(meaning, InputSpec) and meaning.is_nested:
        return Column(name, lambda cell: {name: read_nested(name, cell, written_in)})
    if isinstance(meaning, Quantity):
        return Column(name, lambda cell: {name: to_quantity(name, cell, meaning, written_in)})
    return Column(name, lambda cell: {name: to_input(name, cell, meaning, written_in)})


def _require_unit(name: str, written_in: str, unit: str | None) -> None:
    try:
        if unit is not None:
            factor(written_in, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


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
