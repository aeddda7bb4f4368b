"""The formula's side of a long table, for many rows at once.

Rows that differ only in their numbers make a stack, which goes through the same checks, defaults
and warnings as one case does in `runner`. Each source of warnings runs by itself: together, their
branches would part a stack into thousands.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, cast

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.arrays import Indices
from weldbench.core.errors import OUT_OF_RANGE, require
from weldbench.core.inputs import Inputs
from weldbench.core.outcome import Value
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.per_case import branches, for_each, in_order, part, per_case
from weldbench.modelling.stacking import Numbers, Stackable, stack_class
from weldbench.modelling.unused import left_out_warnings

_FEWEST = 32  # fewer rows are faster one by one
_SIMPLE = {float, str}


class FormulaSide(NamedTuple):
    """Those fields of one row's `Result`."""

    inputs: dict[str, Value]
    defaults: list[str]
    formula: dict[str, Value]
    source: str | None
    warnings: list[str]


class _Stack(NamedTuple):
    given: Inputs
    case: Inputs
    """With its derived inputs."""
    formula: Formula[Any] | None
    numbers: Numbers = ()
    """Those that the formula computes."""


def can_stack(model: Model[Any]) -> bool:
    """Whether the model's code is known to work on a stack."""
    declared = [isinstance(formula.evaluate, Stackable) for formula in model.formulas]
    return registry.is_built_in(model) and bool(declared) and all(declared)


def formula_sides(
    model: Model[Any], rows: Sequence[dict[str, object] | None]
) -> Iterator[FormulaSide | None]:
    """Of each row in turn, or None for one that is to be run alone.

    Every bad row is among those, so that its error is its own.
    """
    return in_order(_answered(model, rows) if can_stack(model) else (), len(rows))


def _answered(
    model: Model[Any], rows: Sequence[dict[str, object] | None]
) -> Iterator[tuple[Indices, Iterator[FormulaSide | None]]]:
    for alike in _alike(rows):
        values = _stacked([cast(dict[str, object], rows[place]) for place in alike])
        for places, stack in _completed(model, values, len(alike)):
            if stack.formula:
                evaluate = cast(Stackable[Any], stack.formula.evaluate)
                answered, numbers = evaluate.compute_stack(stack.case, len(places))
                places, stack = (
                    places[answered],
                    _Stack(*part(stack, answered))._replace(numbers=numbers),
                )
            if len(places):
                yield np.array(alike)[places], _sides(model, stack, values.keys(), len(places))


def _alike(rows: Sequence[dict[str, object] | None]) -> list[list[int]]:
    """The places of rows that differ in their floats alone. A row with a list is in no group."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, row in enumerate(rows):
        if row and _SIMPLE.issuperset(map(type, row.values())):
            groups[*row, *[float if type(x) is float else x for x in row.values()]].append(place)
    return [places for places in groups.values() if len(places) >= _FEWEST]


def _stacked(rows: list[dict[str, object]]) -> dict[str, object]:
    values = dict(rows[0])
    for name, first in rows[0].items():
        if type(first) is float:
            column = np.array([row[name] for row in rows])
            if np.ptp(column.view(np.uint64)):  # by their bits, since 0.0 equals -0.0
                values[name] = per_case(column)
    return values


def _completed(
    model: Model[Any], values: dict[str, object], count: int
) -> Iterator[tuple[Indices, _Stack]]:
    """The places of each set of valid rows that one formula covers, and its stack."""
    kind = stack_class(cast(type[Inputs], model.inputs))

    def complete(values: dict[str, object]) -> _Stack:
        given = kind.parse(values)
        derived = model.derived.for_case(given)
        case = given.model_copy(update=derived.values)
        return _Stack(given, case, model.formula_for(case))

    valid, found = np.arange(count), list(branches(complete, (values,), count, _FEWEST))
    if found and sum(len(places) for places, _ in found) < count:
        # The search for the bad rows has cut the good ones into small sets.
        valid = np.sort(np.concatenate([places for places, _ in found]))
        found = list(branches(complete, (part(values, valid),), len(valid), _FEWEST))
    return ((valid[places], stack) for places, stack in found if len(places) >= _FEWEST)


def _sides(
    model: Model[Any], stack: _Stack, named: Collection[str], count: int
) -> Iterator[FormulaSide | None]:
    """Of each case in turn. `named` are the inputs that its row gives."""
    given, case, formula, numbers = stack

    def each(function: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
        return for_each(function, arguments, count)

    def about_inputs(given: Inputs) -> list[str]:
        unused = left_out_warnings(model.unused, "both", given)
        return [*unused, *model.derived.for_case(given).warnings]

    def inputs_and_defaults(case: Inputs) -> tuple[dict[str, Value], list[str]]:
        inputs = _finite(case.resolved())
        return inputs, [name for name in inputs if name not in named]

    def described(case: Inputs, numbers: Numbers) -> tuple[dict[str, Value], tuple[str, ...]]:
        if not formula:
            return {}, ()
        outcome = cast(Stackable[Any], formula.evaluate).describe(case, numbers)
        return _finite(outcome.values), outcome.warnings

    source, ranges = (formula.source, formula.ranges) if formula else (None, ())
    for parts in zip(
        each(inputs_and_defaults, case),
        each(described, case, numbers),
        each(lambda given: given.warnings(), given),
        each(about_inputs, given),
        each(partial(left_out_warnings, model.unused, "formula"), given),
        *(each(bounds.warnings, case) for bounds in ranges),
        strict=True,
    ):
        if None in parts:
            yield None
            continue
        (inputs, defaults), (values, doubts), own, unused, left_out, *outside = parts
        of_formula = dict.fromkeys(chain(*outside, doubts))
        warnings = [*own, *unused, *of_formula, *(left_out if values else ())]
        yield FormulaSide(inputs, list(defaults), values, source, warnings)


def _finite(values: dict[str, Value]) -> dict[str, Value]:
    for value in values.values():
        if isinstance(value, float | np.ndarray):
            require(np.isfinite(np.asarray(value)), OUT_OF_RANGE)
    return values
