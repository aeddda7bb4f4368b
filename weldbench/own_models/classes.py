"""Fatigue classes for the outputs of a model file that are fatigue strengths."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.sections import rating


def with_classes(model: Model[Any], rated: Sequence[str]) -> Model[Any]:
    """The model, with the JSSC and the IIW class of each of those outputs, on both sides."""
    if not rated:
        return model
    added = (quantity for name in rated for quantity in rating.class_quantities(*_names(name)))
    return replace(
        model,
        quantities=(*model.quantities, *added),
        formulas=tuple(
            replace(x, evaluate=partial(_of_formula, x.evaluate, rated)) for x in model.formulas
        ),
        fe=model.fe and replace(model.fe, review=partial(_of_fe, rated)),
    )


def _names(output: str) -> tuple[str, str]:
    return f"{output}_jssc_class", f"{output}_iiw_class"


def _classes(rated: Sequence[str], values: dict[str, Value]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for name in rated:
        if isinstance(strength := values.get(name), float):
            found |= rating.classes(strength, _names(name))
    return found


def _of_formula(evaluate: Callable[[Any], Outcome], rated: Sequence[str], case: Inputs) -> Outcome:
    found = evaluate(case)
    return replace(found, values=found.values | _classes(rated, found.values))


def _of_fe(rated: Sequence[str], case: Inputs, sides: Sides) -> Outcome:
    warnings = (
        f"{name}: {text}"
        for name in rated
        if isinstance(strength := sides.fe.get(name), float)
        for text in rating.borderline(strength, sides.fe_error.get(name, 0.0))
    )
    return Outcome(_classes(rated, sides.fe), tuple(warnings))
