"""The formula's side of a long table, for many rows at once.

Rows that differ only in their numbers make a stack, which goes through the same checks, defaults
and warnings as one case does in `runner`. Each source of warnings runs by itself: together, their
branches would part a stack into thousands.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.arrays import Indices
from weldbench.core.errors import OUT_OF_RANGE, require
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.per_case import branches, for_each, in_order, part, per_case
from weldbench.modelling.stacking import Numbers, Stackable, stack_class
from weldbench.modelling.unused import left_out_warnings

_SIMPLE = {float, str}

_Values: TypeAlias = dict[str, object]


class FormulaSide(NamedTuple):
    """The fields of a row's `Result` that need no FE."""

    inputs: dict[str, Value]
    defaults: list[str]
    formula: dict[str, Value]
    source: str | None
    warnings: list[str]
    """Without those from the reading of the row."""


class _Stack(NamedTuple):
    """Valid cases that one formula covers, or that none does."""

    given: Inputs
    case: Inputs
    """With its derived inputs."""
    formula: Formula[Any] | None

    @property
    def steps(self) -> Stackable[Any]:
        return cast(Stackable[Any], self.formula.evaluate) if self.formula else _NO_FORMULA


_NO_FORMULA: Stackable[Any] = Stackable(lambda case: (), lambda case, numbers: Outcome({}))


def can_stack(model: Model[Any]) -> bool:
    """Whether the model's code is known to work on a stack."""
    declared = [isinstance(formula.evaluate, Stackable) for formula in model.formulas]
    return registry.is_built_in(model) and bool(declared) and all(declared)


def formula_sides(
    model: Model[Any], rows: Sequence[_Values | None]
) -> Iterator[FormulaSide | None]:
    """The formula's side of each row in turn, or None for a row that is to be run alone.

    Every bad row is among those, so that its error is its own.
    """
    return in_order(_answered(model, rows) if can_stack(model) else (), len(rows))


def _answered(
    model: Model[Any], rows: Sequence[_Values | None]
) -> Iterator[tuple[Indices, Iterator[FormulaSide | None]]]:
    """The places of the rows in each stack, and their sides."""
    fewest = min(cast(Stackable[Any], formula.evaluate).fewest for formula in model.formulas)
    for alike in (places for places in _alike(rows) if len(places) >= fewest):
        values = _stacked([cast(_Values, rows[place]) for place in alike])
        for places, stack in _completed(model, values, len(alike), fewest):
            if len(places) < stack.steps.fewest:
                continue
            answered, numbers = stack.steps.compute_stack(stack.case, len(places))
            if count := len(answered):
                sides = _sides(model, _Stack(*part(stack, answered)), numbers, values.keys(), count)
                yield np.array(alike)[places[answered]], sides


def _alike(rows: Sequence[_Values | None]) -> Iterable[list[int]]:
    """The places of rows that differ in their floats alone. A row with a list is in no group."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, row in enumerate(rows):
        if row and _SIMPLE.issuperset(map(type, row.values())):
            groups[*row, *[float if type(x) is float else x for x in row.values()]].append(place)
    return groups.values()


def _stacked(rows: list[_Values]) -> _Values:
    """The rows as one, with an array for each number that varies."""
    values = dict(rows[0])
    for name, first in rows[0].items():
        if type(first) is float:
            column = np.array([row[name] for row in rows])
            if np.ptp(column.view(np.uint64)):  # by their bits, since 0.0 equals -0.0
                values[name] = per_case(column)
    return values


def _completed(
    model: Model[Any], values: _Values, count: int, fewest: int
) -> Iterator[tuple[Indices, _Stack]]:
    """The places of each set of valid rows that one formula covers, and its stack."""
    kind = stack_class(cast(type[Inputs], model.inputs))

    def complete(values: _Values) -> _Stack:
        given = kind.parse(values)
        case = given.model_copy(update=model.derived.for_case(given).values)
        return _Stack(given, case, model.formula_for(case))

    valid, found = np.arange(count), list(branches(complete, (values,), count, fewest))
    if found and sum(len(places) for places, _ in found) < count:
        # The search for the bad rows has cut the good ones into small sets.
        valid = np.sort(np.concatenate([places for places, _ in found]))
        found = list(branches(complete, (part(values, valid),), len(valid), fewest))
    return ((valid[places], stack) for places, stack in found)


def _sides(
    model: Model[Any], stack: _Stack, numbers: Numbers, named: Collection[str], count: int
) -> Iterator[FormulaSide | None]:
    """The side of each case of a stack, from its formula's `numbers`. Its rows give `named`.

    The warnings are in the order that `runner._begin` gives them.
    """
    given, case, formula = stack

    def each(function: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
        return for_each(function, arguments, count)

    def inputs_and_defaults(case: Inputs) -> tuple[dict[str, Value], list[str]]:
        inputs = _finite(case.resolved())
        return inputs, [name for name in inputs if name not in named]

    def described(case: Inputs, numbers: Numbers) -> tuple[dict[str, Value], tuple[str, ...]]:
        outcome = stack.steps.describe(case, numbers)
        return _finite(outcome.values), outcome.warnings

    def unused_or_derived(given: Inputs) -> list[str]:
        unused = left_out_warnings(model.unused, "both", given)
        return [*unused, *model.derived.for_case(given).warnings]

    source, ranges = (formula.source, formula.ranges) if formula else (None, ())
    for parts in zip(
        each(inputs_and_defaults, case),
        each(described, case, numbers),
        each(lambda given: given.warnings(), given),
        each(unused_or_derived, given),
        each(partial(left_out_warnings, model.unused, "formula"), given),
        *(each(bounds.warnings, case) for bounds in ranges),
        strict=True,
    ):
        if None in parts:
            yield None
            continue
        (inputs, defaults), (values, doubts), of_inputs, unused, left_out, *out_of_range = parts
        of_formula = dict.fromkeys(chain(*out_of_range, doubts))
        warnings = [*of_inputs, *unused, *of_formula, *(left_out if values else ())]
        yield FormulaSide(inputs, list(defaults), values, source, warnings)


def _finite(values: dict[str, Value]) -> dict[str, Value]:
    for value in values.values():
        if isinstance(value, float | np.ndarray):
            require(np.isfinite(np.asarray(value)), OUT_OF_RANGE)
    return values
