"""The user's own formula: an expression, or "file.py:function", which runs that file."""

import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.expression_forms import as_form
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.form import Form, evaluated
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.outcome import Outcome
from weldbench.own_models.parameter_names import meant_input
from weldbench.own_models.user_code import Neighbours, blaming, run_file, split_reference
from weldbench.tables.units import is_same_unit


def is_python(formula: str) -> bool:
    """Whether `formula` is meant as "file.py:function", and not as an expression."""
    return ":" in formula or formula.strip().endswith(".py")


def scope_of(inputs: type[Inputs], coefficients: Mapping[str, float]) -> Scope:
    """The names that an expression of those inputs may use."""
    specs = inputs.specs()
    angles = (name for name, spec in specs.items() if is_same_unit(spec.unit or "", "deg"))
    return Scope(specs, coefficients, angles=frozenset(angles))


def read_formula(
    formula: str,
    folder: Path,
    model: Model[Any],
    quantity: str,
    coefficients: Mapping[str, float] | None = None,
) -> Form:
    """An expression or "file.py:function", with the `coefficients` that are given beside it."""
    given = coefficients or {}
    if is_python(formula):
        form = python_form(formula, folder, model, quantity, given)
    else:
        try:
            expression = parse(
                formula, scope_of(model.inputs, {**_own_coefficients(model), **given})
            )
        except InputError as error:
            raise InputError(f"formula: {error}") from None
        source = " ".join(formula.split())
        form = as_form(expression, quantity, source, {**_own_coefficients(model), **given})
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
    neighbours = Neighbours(path.parent.resolve())
    with neighbours.importable():
        function = _load(path, name)
    inputs, coefficients = _parameters(function, model, declared, f"{path}: {name}")
    arguments = ", ".join(["...", *(f"{key}={{{key}}}" for key in coefficients)])
    return Form(
        name,
        reference,
        partial(_evaluate, _Call(function, path, quantity), neighbours, inputs),
        (quantity,),
        (f"{quantity} = {name}({arguments})",),
        coefficients,
    )


def parameters_of(form: Form) -> list[str]:
    """The inputs that a form from `python_form` takes."""
    assert isinstance(form.evaluate, partial)
    return list(form.evaluate.args[-1])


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


def _load(path: Path, name: str) -> Callable[..., Any]:
    functions: dict[str, Callable[..., Any]] = {
        key: value for key, value in run_file(path).items() if callable(value)
    }
    if name not in functions:
        raise InputError(f"{path}: {unknown_name('function', name, functions, 'define it there')}")
    return functions[name]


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
        elif _is_number(parameter.default):
            coefficients[name] = float(parameter.default)
        elif parameter.default is parameter.empty:
            hint = f"name each parameter as an input of {model.name}, or take **inputs"
            raise InputError(f"{label} takes an {unknown_name('input', name, known, hint)}")
    return inputs, coefficients


class _Call:
    """The function on one case, giving a number or NaN."""

    def __init__(self, function: Callable[..., Any], path: Path, quantity: str) -> None:
        self._function, self.path, self._quantity = function, path, quantity

    def __call__(self, arguments: dict[str, Any]) -> float:
        value = self._function(**arguments)
        if isinstance(value, dict):
            value = value[self._quantity]
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if value is not None and not _is_number(value):
            raise TypeError(f"it must return a number or None, not {value!r:.40}")
        return math.nan if value is None else float(value)


def _evaluate(
    call: _Call, neighbours: Neighbours, inputs: list[str], case: Inputs, /, **coefficients: float
) -> Array:
    """Case by case, so that the user need not write for arrays."""
    arguments = {name: getattr(case, name) for name in inputs} | coefficients
    columns = {name: x.tolist() for name, x in arguments.items() if isinstance(x, np.ndarray)}

    def where() -> str:
        if not columns:
            return "the formula"
        return "at " + ", ".join(f"{x}={_shown(arguments[x])}" for x in columns)

    values = []
    with neighbours.importable(), blaming(call.path, where):
        for row in zip(*columns.values(), strict=True) if columns else [()]:
            arguments.update(zip(columns, row, strict=True))
            values.append(call(arguments))
    return np.array(values)


def _shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
