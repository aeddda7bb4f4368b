"""A form as steps of plain arithmetic, and their values for the cases of a study."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self, TypeAlias

import numpy as np

from weldbench.calibration.audited_formula import Cases, attempted, stacked
from weldbench.calibration.space import Space
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.core.symbols import Symbol, named
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.form import Form
from weldbench.modelling.tracing import Step, given, steps_to

Words: TypeAlias = tuple[tuple[str, str], ...]
"""Some inputs, each with one of its choices."""
_NO_VALUE = "sqrt(-1)"  # an error, in a cell and in Python


@dataclass(frozen=True)
class Known:
    """Each input of some cases, and the formula's value: one entry for each case."""

    columns: dict[str, Any]
    count: int

    @classmethod
    def of(cls, study: Study, cases: Cases) -> Self:
        """A number that a case lacks is NaN."""
        case, columns = stacked(study.space, cases), {}
        for name, spec in case.specs().items():
            value = getattr(case, name)
            if spec.is_one_number:
                columns[name] = np.broadcast_to(np.array(value, float), len(cases))
            elif spec.unit is None and np.asarray(value).dtype.kind == "U":
                words = np.broadcast_to(value, len(cases))
                columns[name] = np.array([*map(spec.alias or str, words)])
        columns[f"formula_{study.settings.target}"] = study.audited.of(cases)
        return cls(columns, len(cases))

    def through(self, steps: Sequence[Step], coefficients: Mapping[str, float]) -> Array:
        """The value of the last step."""
        values = self.columns | dict(coefficients)
        for step in steps:
            values[step.name] = expression_of(step).evaluate(values)
        return np.broadcast_to(values[steps[-1].name], self.count)


def written(name: str, text: str) -> Step:
    """The step `name` = `text`, which weldbench wrote or has checked."""
    return Step(Symbol(name), None, Expression(ast.parse(text, mode="eval").body))


def expression_of(step: Step) -> Expression:
    """For a step that has one."""
    assert isinstance(step.statement, Expression)
    return step.statement


def in_print(text: str) -> str:
    """An expression with the signs of a printed equation.

    >>> in_print("2 * x**3")
    '2 × x^3'
    """
    return text.replace("**", "^").replace("*", "×")


def coefficient_names(space: Space, form: Form) -> dict[str, str]:
    """The name of each coefficient among the steps. One that has an input's name gets another."""
    names = {name: name for name in form.coefficients}
    for name in names:
        while names[name] in space.model.inputs.specs():
            names[name] = f"refit_{names[name]}"
    return names


def form_steps(space: Space, target: str, form: Form, cases: Cases) -> list[Step]:
    """From the inputs and the coefficients to the target, for cases such as these.

    A step has no expression where the form iterates, or reads a table.
    """
    names = coefficient_names(space, form)
    if form.expression:
        return [written(target, form.expression.format_map(names))]
    kinds = _each_kind(space, form, cases)
    traced = {key: _traced(space, form, case, names) for key, case in kinds.items() if case}
    inputs = space.model.inputs.specs()
    steps, symbols = steps_to({x: named(y, target) for x, y in traced.items()}, {*inputs, target})
    steps = [
        written(x.name, repr(float(x.value))) if x.symbol.origin else x
        for x in steps
        if x.name not in {*inputs, *names.values()}
    ]
    result = _by_words({key: symbols.get(key, _NO_VALUE) for key in kinds})
    if result != steps[-1].name:
        return [*steps, written(target, result)]
    return [*steps[:-1], replace(steps[-1], symbol=steps[-1].symbol._replace(name=target))]


def _each_kind(space: Space, form: Form, cases: Cases) -> dict[Words, dict[str, Any] | None]:
    """A case for each combination of the words in `cases`, even one that none of them has.

    A trace takes one branch for each word, and a user may combine the words freely. The case is
    None where the model or the form has none of that kind.
    """
    specs = space.model.inputs.specs()
    options = [
        [(name, word) for word in words]
        for name, first in cases[0].items()
        if isinstance(first, str)
        and len(words := dict.fromkeys(specs[name].choice_named(name, x[name]) for x in cases)) > 1
    ]

    def is_answered(case: dict[str, Any]) -> bool:
        return space.admits(case) and bool(
            np.isfinite(attempted(form, space.completed(case))).all()
        )

    return {
        words: next(filter(is_answered, (case | dict(words) for case in cases)), None)
        for words in product(*options)
    }


def _by_words(results: Mapping[Words, str]) -> str:
    """An expression that picks one of the `results`, and tests only the words that matter."""
    if len({*results.values()}) == 1:
        return next(iter(results.values()))
    branches = {
        first: _by_words({x[1:]: y for x, y in results.items() if x[0] == first})
        for first, *_ in results
    }
    *earlier, (_, last) = branches.items()
    tests = (f"({x}) if {name} == {word!r} else " for (name, word), x in earlier if x != last)
    return "".join(tests) + last


def _traced(space: Space, form: Form, inputs: dict[str, Any], names: dict[str, str]) -> Any:
    case = space.completed(inputs)
    coefficients = {
        name: given(value, Symbol(names[name], origin="coefficient"))
        for name, value in form.published(case).items()
    }
    traced = space.model.traced(case, {}, case.specs().keys() - inputs.keys())
    return form.evaluate(traced, **coefficients)


def printed_equation(space: Space, target: str, form: Form, cases: Cases) -> tuple[str, ...]:
    """The form's own lines, or else the traced steps that its coefficients, in braces, reach."""
    if form.equation:
        return form.equation
    steps = form_steps(space, target, form, cases)
    braces = {y: f"{{{x}}}" for x, y in coefficient_names(space, form).items()}
    reached, iterates = set(braces), {x.name for x in steps if x.symbol.is_iterate}
    for step in steps:
        if step.statement is None or reached.intersection(_names_in(step)):
            reached.add(step.name)
    shown = {
        x.name: expression_of(x)
        for x in steps
        if x.name in reached and x.statement and iterates.isdisjoint([x.name, *_names_in(x)])
    }
    lines = [
        f"{name} = {in_print(x.text(blanks=braces).format_map(braces))}"
        for name, x in shown.items()
    ]
    used = {name for x in shown.values() for name in x.names} - shown.keys()
    if legend := [_in_brief(x) for x in steps if x.name in used]:
        lines.append("; ".join(legend))
    return tuple(lines)


def _names_in(step: Step) -> list[str]:
    return step.statement.names if isinstance(step.statement, Expression) else []


def _in_brief(step: Step) -> str:
    words = step.symbol.words.split(". ")[0]
    return f"{step.name}: {words[:1].lower()}{words[1:]}" if words else step.name
