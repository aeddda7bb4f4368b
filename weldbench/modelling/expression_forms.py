"""An expression as a form that a study can refit, and forms as a model's formula."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import FormulaDomainError
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.form import Form, evaluated
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Outcome, Value


def as_form(
    expression: Expression, quantity: str, source: str, coefficients: Mapping[str, float]
) -> Form:
    """The form of `quantity`, with those of the `coefficients` that `expression` uses."""
    names = expression.names
    used = {name: value for name, value in coefficients.items() if name in names}
    inputs = [name for name in names if name not in used]
    return Form(
        name=quantity,
        source=source,
        evaluate=partial(_evaluate, expression, inputs),
        quantities=(quantity,),
        equation=(f"{quantity} = {expression.text(blanks=used)}",),
        coefficients=used,
        expression=expression.text(blanks=used),
    )


def _evaluate(
    expression: Expression, inputs: Sequence[str], case: Inputs, /, **coefficients: float
) -> Array:
    values: dict[str, Any] = {}
    for name in inputs:
        spec, value = case.specs()[name], getattr(case, name)
        if value is None:
            raise FormulaDomainError(f"the formula uses {name}, and this case has none; give it")
        if spec.alias:  # so that grade == 'X65' holds for L450 too
            value = np.vectorize(spec.alias, otypes=[str])(value)
        values[name] = value
    return expression.evaluate(values | coefficients)


def answer_by_forms(forms: Sequence[Form], case: Inputs) -> Outcome:
    """The quantity of each form for one case, with a warning of any that has no value."""
    found = {form.quantities[0]: float(np.ravel(evaluated(form, case))[0]) for form in forms}
    values: dict[str, Value] = {name: x for name, x in found.items() if not math.isnan(x)}
    lacking = [f"{name} has no finite value for this case" for name in found if name not in values]
    if not values:
        raise FormulaDomainError(f"{lacking[0]}; check the inputs, and the formula's range")
    return Outcome(values, tuple(f"the formula's {text}" for text in lacking))
