"""The user's own formula: an expression, or "file.py:function", which runs that file.

Either becomes a `Form`, which a study can refit, and forms answer a case as a model's formula.
"""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.core.errors import FormulaDomainError, InputError, about, require, unknown_name
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.form import Form, evaluated
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.own_models.parameter_names import meant_input
from weldbench.own_models.user_code import Neighbours, blaming, is_real, run_file, split_reference
from weldbench.tables.units import is_same_unit


def is_python(formula: str) -> bool:
    """Whether `formula` is meant as "file.py:function", and not as an expression."""
    return ":" in formula or formula.strip().endswith(".py")


def scope_of(inputs: type[Inputs], coefficients: Mapping[str, float]) -> Scope:
    """The names that an expression of those inputs may use."""
    specs = inputs.specs()
    angles = (name for name, spec in specs.items() if is_same_unit(spec.unit or "", "deg"))
    return Scope(specs, coefficients, angles=frozenset(angles))


def require_no_coefficient(expression: Expression, scope: Scope) -> None:
    """For an expression of the FE side, which a refit must leave as it is."""
    for name in (x for x in expression.names if x in scope.coefficients):
        raise InputError(
            f"{name} is a coefficient of the formula, which the FE must not depend on; write its "
            "number"
        )


def read_formula(
    formula: str, folder: Path, model: Model[Any], quantity: str, given: Mapping[str, float]
) -> Form:
    """An expression or "file.py:function", with the coefficients that are `given` beside it."""
    if is_python(formula):
        form = python_form(formula, folder, model, quantity, given)
    else:
        known = {**_own_coefficients(model), **given}
        with about("formula"):
            expression = parse(formula, scope_of(model.inputs, known))
        form = as_form(expression, quantity, " ".join(formula.split()), known)
    for name in given:
        require(
            name in form.coefficients,
            f"coefficients.{name}: the formula does not use it; take it out",
        )
    return form


def _own_coefficients(model: Model[Any]) -> dict[str, float]:
    """Those that a user's model declares. A built-in model's belong to its own forms."""
    forms = () if registry.is_built_in(model) else model.forms
    return {k: x for form in forms for k, x in form.coefficients.items() if not isinstance(x, str)}


def python_form(
    reference: str, folder: Path, model: Model[Any], quantity: str, declared: Mapping[str, float]
) -> Form:
    """A function whose parameters are inputs by name, or coefficients.

    A coefficient is `declared`, or has a number as its default. A parameter whose name is nearly
    an input's is an InputError, whatever its default.
    """
    file, name = split_reference(reference)
    path = folder / file
    names, neighbours = run_file(path)
    functions = {key: value for key, value in names.items() if callable(value)}
    if name not in functions:
        raise InputError(f"{path}: {unknown_name('function', name, functions, 'define it there')}")
    function = functions[name]
    inputs, coefficients = _parameters(function, model, declared, f"{path}: {name}")
    arguments = ", ".join(["...", *(f"{key}={{{key}}}" for key in coefficients)])
    return Form(
        name,
        reference,
        _Function(function, path, neighbours, inputs, quantity),
        (quantity,),
        (f"{quantity} = {name}({arguments})",),
        coefficients,
    )


def parameters_of(form: Form) -> list[str]:
    """The inputs that a form from `python_form` takes."""
    assert isinstance(form.evaluate, _Function)
    return form.evaluate.inputs


def read_own_formula(
    reference: str,
    folder: Path,
    model: Model[Any],
    quantity: str,
    coefficients: Mapping[str, float],
) -> Formula[Any]:
    """The user's formula, to stand in for a model's published formula."""
    require(
        model.quantity(quantity).unit is not None,
        f"a formula gives a number, and {quantity} is none",
    )
    form = read_formula(reference, folder, model, quantity, coefficients)

    def evaluate(case: Inputs) -> Outcome:
        value = float(np.ravel(evaluated(form, case))[0])
        return Outcome({} if math.isnan(value) else {quantity: value})

    return Formula(form.name, reference, evaluate)


def _parameters(
    function: Callable[..., Any], model: Model[Any], declared: Mapping[str, float], label: str
) -> tuple[list[str], dict[str, float]]:
    known, inputs, coefficients = model.inputs.specs(), [], {}
    try:
        parameters = inspect.signature(function).parameters
    except ValueError:
        raise InputError(f"{label} must be a Python function") from None
    for name, parameter in parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            inputs = list(known)
        elif name in known:
            inputs.append(name)
        elif name in declared:
            coefficients[name] = declared[name]
        elif parameter.kind is parameter.VAR_POSITIONAL:
            continue
        elif meant := meant_input(name, known):
            raise InputError(
                f"{label} takes an unknown input {name!r}; did you mean {meant}? Inputs come by "
                f"their exact names, in their declared units. If it is a coefficient, give it a "
                f"name such as {meant}_ref"
            )
        elif is_real(parameter.default):
            coefficients[name] = float(parameter.default)
        elif parameter.default is parameter.empty:
            hint = f"name each parameter as an input of {model.name}, or take **inputs"
            raise InputError(f"{label} takes an {unknown_name('input', name, known, hint)}")
    return inputs, coefficients


@dataclass(frozen=True, eq=False)
class _Function:
    """The user's function, as a form's `evaluate`."""

    function: Callable[..., Any]
    path: Path
    neighbours: Neighbours
    inputs: list[str]
    quantity: str

    def __call__(self, case: Inputs, /, **coefficients: float) -> Array:
        """Case by case, so that the user need not write for arrays."""
        arguments = {name: getattr(case, name) for name in self.inputs} | coefficients
        columns = {name: x.tolist() for name, x in arguments.items() if isinstance(x, np.ndarray)}

        def where() -> str:
            if not columns:
                return "the formula"
            return "at " + ", ".join(f"{x}={_shown(arguments[x])}" for x in columns)

        values = []
        with self.neighbours.importable(), blaming(self.path, where):
            for row in zip(*columns.values(), strict=True) if columns else [()]:
                arguments.update(zip(columns, row, strict=True))
                values.append(self._number(self.function(**arguments)))
        return np.array(values)

    def _number(self, value: Any) -> float:
        """What it returned for one case, as a number or NaN."""
        if isinstance(value, dict):
            value = value[self.quantity]
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if value is not None and not is_real(value):
            raise TypeError(f"it must return a number or None, not {value!r:.40}")
        return math.nan if value is None else float(value)


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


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
