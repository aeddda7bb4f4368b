"""Blank cells. One that was overlooked reads the same as one that asks for the default.

Each input says whether it may be blank: see `InputSpec.blank`.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from weldbench.core.errors import InputError
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.tables.columns import Column
from weldbench.tables.rows import NotANumber, Omitted, Rows, content
from weldbench.tables.units import tidy

_DEFAULT = "default"
_Names: TypeAlias = tuple[str, ...]


def given(column: Column | None, cell: str) -> object:
    """What a cell gives its column: None if it is blank, or asks for the default."""
    if column and _is_default(cell):
        choices = column.spec.choices if column.spec else ()
        if column.name != "name" and _DEFAULT not in (str(x).lower() for x in choices):
            return None
    return content(cell)


def _is_default(cell: str) -> bool:
    return len(cell) == len(_DEFAULT) and tidy(cell).lower() == _DEFAULT


def blank_inputs(rows: Rows, columns: Sequence[Column | None]) -> dict[int, list[str]]:
    """By row, the inputs that are NaN there, or blank though another row gives them."""
    found: dict[int, list[str]] = {}
    for i, column in enumerate(columns):
        if not (column and column.spec) or column.spec.blank == "allowed":
            continue
        cells = {number: row[i] for number, row in rows.items() if i < len(row)}
        is_filled = any(cell and not _is_default(cell) for cell in cells.values())
        for number, cell in cells.items():
            if not cell and type(cell) is not Omitted and (is_filled or type(cell) is NotANumber):
                found.setdefault(number, []).append(column.name)
    return found


def require_no_default(
    model: Model[Any],
    values: Mapping[str, object],
    blank: Collection[str],
    columns: Sequence[Column | None],
    cells: Sequence[str],
) -> None:
    """Refuse a case that would use a default for lack of the `blank` inputs.

    A blank is harmless if the case gives that input in another way, has no use for it, or asks for
    the same default under another name, with the word "default" in one of its row's `cells`.
    """
    asked = (
        x.name
        for x, cell in zip(columns, cells, strict=False)
        if x and x.spec and _is_default(cell)
    )
    inputs: type[Inputs] = model.inputs
    in_question = _open_defaults(inputs, (*values,), (*blank,), (*asked,))
    if not any(in_question.values()):
        return
    try:
        case = inputs.parse(values)
    except (InputError, ArithmeticError):
        return  # the run reports that
    used = case.defaults_among(set().union(*in_question.values()))
    for entry in model.unused:
        if entry.side == "both" and not used.isdisjoint(entry.inputs) and entry.when(case):
            used = {x for x in used if x not in entry.inputs or case.specs()[x].blank == "refused"}
    if missed := [name for name, names in in_question.items() if used & names]:
        are, them = ("are", "them") if len(missed) > 1 else ("is", "it")
        raise InputError(
            f"{', '.join(missed)} {are} blank; fill {them} in, or write default to take the default"
        )


@lru_cache(maxsize=256)
def _open_defaults(
    inputs: type[Inputs], filled: _Names, blank: _Names, asked: _Names
) -> dict[str, set[str]]:
    """For each blank, the defaults that it brings in and that nothing else settles."""
    specs = inputs.specs()
    settled = {*filled, *(other for x in specs.keys() & filled for other in specs[x].replaces)}
    settled.update(name for name, spec in specs.items() if spec.blank == "allowed")
    settled.update(*map(inputs.defaults_without, asked))
    return {name: inputs.defaults_without(name) - settled for name in blank}
