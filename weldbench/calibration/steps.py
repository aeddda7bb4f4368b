"""A form as steps of plain arithmetic, and their values for the cases of a study."""

import ast
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from weldbench.calibration.audited_formula import Cases, stacked
from weldbench.calibration.space import Space
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.core.symbols import Symbol, named
from weldbench.modelling.equations import grouped
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.form import Form
from weldbench.modelling.tracing import Step, given, steps_to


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
    words = [name for name in cases[0] if isinstance(cases[0][name], str)]
    kinds = [cases[x[0]] for x in grouped(tuple(map(case.get, words)) for case in cases)]
    results = {i: named(_traced(space, form, x, names), target) for i, x in enumerate(kinds)}
    inputs = space.model.inputs.specs()
    steps, symbols = steps_to(results, {*inputs, target})
    steps = [
        written(x.name, repr(float(x.value))) if x.symbol.origin else x
        for x in steps
        if x.name not in {*inputs, *names.values()}
    ]
    if len({*symbols.values()}) == 1:
        return [*steps[:-1], replace(steps[-1], symbol=steps[-1].symbol._replace(name=target))]
    varied = [name for name in words if len({case[name] for case in kinds}) > 1]
    tests = (" and ".join(f"{name} == {case[name]!r}" for name in varied) for case in kinds)
    *first, (last, _) = zip(symbols.values(), tests, strict=True)
    return [*steps, written(target, "".join(f"{x} if {test} else " for x, test in first) + last)]


def _traced(space: Space, form: Form, inputs: dict[str, Any], names: dict[str, str]) -> Any:
    case = space.completed(inputs)
    coefficients = {
        name: given(value, Symbol(names[name], origin="coefficient"))
        for name, value in form.published(case).items()
    }
    traced = space.model.traced(case, {}, case.specs().keys() - inputs.keys())
    return form.evaluate(traced, **coefficients)


def printed_equation(space: Space, target: str, form: Form, cases: Cases) -> tuple[str, ...]:
    """The form's own lines, or else the traced steps with a coefficient in braces, and the last."""
    if form.equation:
        return form.equation
    steps = form_steps(space, target, form, cases)
    braces = {y: f"{{{x}}}" for x, y in coefficient_names(space, form).items()}
    shown = {
        x.name: expression_of(x) for x in steps if braces.keys() & _names_in(x) or x is steps[-1]
    }
    lines = [
        f"{name} = {in_print(x.text(blanks=braces).format_map(braces))}"
        for name, x in shown.items()
    ]
    used = {name for x in shown.values() for name in x.names} - shown.keys()
    if legend := [_in_brief(x) for x in steps if x.name in used]:
        lines.append(f"{'; '.join(legend)}. The other equations are as published")
    return tuple(lines)


def _names_in(step: Step) -> list[str]:
    return step.statement.names if isinstance(step.statement, Expression) else []


def _in_brief(step: Step) -> str:
    words = re.split(r"[,.]", step.symbol.words)[0]
    return f"{step.name}: {words[:1].lower()}{words[1:]}" if words else step.name
