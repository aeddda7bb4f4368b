"""A form's steps as expressions, and their values for the cases of a study."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from weldbench.calibration.audited_formula import AuditedFormula, Cases, stacked
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.form import Form


class Step(NamedTuple):
    """One line of a calculation."""

    name: str
    expression: Expression

    @classmethod
    def of(cls, line: str) -> Self:
        """From "name = expression", which weldbench wrote or has checked."""
        name, text = line.split(" = ", 1)
        return cls(name, Expression(ast.parse(text, mode="eval").body))


@dataclass(frozen=True)
class Known:
    """Each input of some cases, and the formula's value: one entry for each case."""

    columns: dict[str, Any]
    count: int

    @classmethod
    def of(cls, study: Study, cases: Cases) -> Self:
        """A number that a case lacks is NaN."""
        space, target = study.space, study.settings.target
        case, columns = stacked(space, cases), {}
        for name, spec in space.model.inputs.specs().items():
            value = getattr(case, name)
            if spec.is_one_number:
                columns[name] = np.broadcast_to(np.array(value, float), len(cases))
            elif spec.unit is None and np.asarray(value).dtype.kind == "U":
                words = np.broadcast_to(value, len(cases))
                columns[name] = np.array([*map(spec.alias or str, words)])
        columns[f"formula_{target}"] = AuditedFormula(space, target, study.audited_form).of(cases)
        return cls(columns, len(cases))

    def through(self, steps: list[Step], coefficients: Mapping[str, float]) -> Array:
        """The value of the last step."""
        values = self.columns | dict(coefficients)
        for name, expression in steps:
            values[name] = expression.evaluate(values)
        return np.broadcast_to(values[steps[-1].name], self.count)


def parsed_steps(
    form: Form, coefficients: Mapping[str, float], known: Known
) -> tuple[list[Step], dict[str, float]]:
    """The steps and the coefficients. One that has an input's name is renamed."""
    names = {name: name for name in coefficients}
    for name in coefficients:
        while names[name] in known.columns:
            names[name] = f"refit_{names[name]}"
    lines = (line.format_map(_OrItself(names)) for line in form.steps)
    return [*map(Step.of, lines)], {names[name]: x for name, x in coefficients.items()}


class _OrItself(dict[str, str]):
    """A step that the quantity does not need may have a coefficient that the form lacks."""

    def __missing__(self, key: str) -> str:
        return key
