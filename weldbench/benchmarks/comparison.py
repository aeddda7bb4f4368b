"""A formula and an FE solution side by side."""

from dataclasses import replace
from typing import Any, cast

from weldbench.benchmarks.results import Result, Verdict
from weldbench.catalogue import registry
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Role
from weldbench.modelling.unused import left_out_warnings
from weldbench.modelling.validation import validations
from weldbench.solving.convergence import Solution


def compare(
    model: Model[Any], formula: dict[str, Value], fe: Solution
) -> tuple[dict[str, float], dict[str, Verdict]]:
    """The ratio and the verdict of each quantity that has them."""
    ratios: dict[str, float] = {}
    verdicts: dict[str, Verdict] = {}
    for quantity in model.quantities:
        predicted, solved = formula.get(quantity.name), fe.outcome.values.get(quantity.counterpart)
        if not isinstance(predicted, float):
            continue
        if isinstance(solved, float) and solved != 0:
            ratios[quantity.name] = predicted / solved
        if formula.get(quantity.unjudged_if or ""):
            continue
        if isinstance(solved, float) and quantity.role:
            found = fe.estimates.get(quantity.counterpart)
            tolerance = model.tolerance_without_estimate(quantity.counterpart)
            margin = found.error if found else tolerance * abs(solved)
            verdicts[quantity.name] = side_of(
                model, quantity.role, predicted, solved, margin, found.heading if found else 0.0
            )
            if quantity.is_bound(fe.outcome.values) and predicted > solved:
                verdicts[quantity.name] = "undetermined"
        elif fe.outcome.failure and quantity.role == "demand":
            verdicts[quantity.name] = "unconservative"
    return ratios, verdicts


def side_of(
    model: Model[Any], role: Role, predicted: float, actual: float, margin: float, heading: float
) -> Verdict:
    """Which way a formula errs, if by more than `margin`. `heading` is as in an Estimate."""
    safe_side = 1 if role == "demand" else -1
    room = safe_side * (predicted - actual)
    if max(predicted, actual) < 0 and abs(room) > margin and not registry.is_built_in(model):
        return "undetermined"  # it is safe by its sign and unsafe by its size, or the reverse
    if room < -margin:
        return "unconservative"
    if signs_differ(model, predicted, actual) and room > margin:
        return "undetermined"
    if room > margin:
        return "conservative"
    if not heading:
        return "within FE error"
    # The error is no bound. All that is known is which way the FE value is heading.
    return "unconservative" if safe_side * heading > 0 > room else "undetermined"


def signs_differ(model: Model[Any], predicted: float, actual: float) -> bool:
    """Whether the two sides of a user's model seem to count opposite directions as positive."""
    return predicted * actual < 0 and not registry.is_built_in(model)


def sign_warnings(model: Model[Any], *sides: dict[str, Value]) -> list[str]:
    """A demand that a user's solver gives as negative looks the smaller, the larger it is."""
    return [
        f"{x.name} is negative, so it is not known which way is safe; if its size is "
        "what matters, put abs() around it"
        for x in (() if registry.is_built_in(model) else model.quantities)
        if x.role and any(isinstance(v := side.get(x.name), float) and v < 0 for side in sides)
    ]


def with_fe(
    result: Result, model: Model[Any], case: Inputs, given: Inputs, solution: Solution
) -> Result:
    """`result` with the FE's side, and the verdicts. `given` is the case before any derivation."""
    assert model.fe is not None
    fe = solution.outcome
    ratio, verdict = compare(model, result.formula, solution)
    errors = {name: found.error for name, found in solution.estimates.items()}
    unsafe = tuple(name for name, found in verdict.items() if found == "unconservative")
    sides = Sides(result.formula, fe.values, errors, unsafe, result.defaults)
    review = model.fe.review(case, sides)
    first = filter(None, [review.alert, fe.failure])
    left_out = left_out_warnings(model.unused, "FE", given)
    warnings = [*first, *result.warnings, *left_out, *fe.warnings, *review.warnings]
    warnings += sign_warnings(model, result.formula, fe.values)
    return replace(
        result,
        fe={name: x for name, x in (review.values | fe.values).items() if x is not None},
        fe_error={
            **errors,
            **solution.list_errors,
            **_proportional_errors(model, review, solution),
        },
        ratio=ratio,
        verdict=verdict,
        convergence=solution.estimates,
        mesh_level=solution.level,
        validation=validations(model.fe.experiments, result.inputs, fe.values),
        failure=fe.failure,
        alert=review.alert,
        warnings=list(dict.fromkeys(warnings)),
    )


def _proportional_errors(model: Model[Any], review: Outcome, fe: Solution) -> dict[str, float]:
    errors = {}
    for name, value in review.values.items():
        source = model.quantity(name).convergence.proportional_to
        if source in fe.estimates and isinstance(value, float):
            strain = cast(float, fe.outcome.values[source])
            errors[name] = fe.estimates[source].error * value / strain if strain else 0.0
    return errors
