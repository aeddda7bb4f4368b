"""Hold a model that was declared in Python to what the built-in ones are tested for."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.core.errors import InputError, MachineError, WeldbenchError, about, require
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Quantity
from weldbench.own_models.names import declared_unit, require_free
from weldbench.own_models.user_code import Neighbours, blaming


def guarded(model: Model[Any], neighbours: Neighbours | None = None) -> Model[Any]:
    """A copy whose functions may return dicts, and whose faults cost one case and one line."""
    require(
        isinstance(model.inputs, type) and issubclass(model.inputs, Inputs),
        "its inputs must be a subclass of weldbench.modelling.Inputs",
    )
    require(bool(model.quantities), "it has no quantities; give it a tuple of Quantity")
    outputs = [quantity.name for quantity in model.quantities]
    for name, spec in model.inputs.specs().items():
        with about(f"input {name}"):
            require_free(name, (), outputs)
            declared_unit(spec.unit or "")
    for quantity in model.quantities:
        with about(f"quantity {quantity.name}"):
            declared_unit(quantity.unit or "")
            require(
                quantity.role in ("demand", "capacity", None),
                'its role must be "demand" or "capacity"',
            )
    call = partial(_call, model, neighbours)
    formulas = tuple(
        replace(x, evaluate=partial(call, "formula", InputError, x.evaluate))
        for x in model.formulas
    )
    forms = tuple(replace(x, evaluate=partial(_call_form, model, x.evaluate)) for x in model.forms)
    fe = model.fe
    if fe is not None:
        first = model.quantities[0].name
        require(
            fe.refinement is None or model.split(first, 1) > model.split(first, 0),
            "its refinement must be over 1, or None",
        )
        fe = replace(fe, solve=partial(call, "solver", MachineError, fe.solve))
    return replace(model, formulas=formulas, fe=fe, forms=forms)


def _call(
    model: Model[Any],
    neighbours: Neighbours | None,
    what: str,
    kind: type[WeldbenchError],
    function: Callable[..., Any],
    *arguments: Any,
) -> Outcome:
    path = _file_of(model, function)
    with (
        neighbours.importable() if neighbours else nullcontext(),
        blaming(path, lambda: f"in the {what}", what, kind, passed=WeldbenchError),
        np.errstate(all="ignore"),
    ):
        found = function(*arguments)
        outcome = found if isinstance(found, Outcome) else Outcome(found)
        if not isinstance(outcome.values, Mapping):
            raise TypeError(f"it must return a dict or an Outcome, not {found!r:.40}")
        values = {name: _plain(model.quantity(name), x) for name, x in outcome.values.items()}
    return replace(outcome, values=values)


def _call_form(
    model: Model[Any], function: Callable[..., Any], case: Inputs, /, **coefficients: Any
) -> Any:
    path = _file_of(model, function)
    with blaming(path, lambda: "in the form", "formula", InputError, passed=WeldbenchError):
        return function(case, **coefficients)


def _file_of(model: Model[Any], function: Callable[..., Any]) -> Path:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return Path(code.co_filename if code else model.name)


def _plain(quantity: Quantity, value: Any) -> Value:
    """Only a float is compared and extrapolated, so an int or NumPy's number becomes one."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if quantity.unit is None or quantity.display.table or value is None:
        return value  # type: ignore[no-any-return]
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{quantity.name} must be a number, not {value!r:.40}")
    return float(value)
