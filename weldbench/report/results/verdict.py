"""What results come to, in sentences: the alerts, the verdict and the warnings."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, TypeAlias

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report import validation
from weldbench.report.blocks import grouped_warnings
from weldbench.report.cells import Error, Figure, figure
from weldbench.report.labels import Label, Labels

_MOST_ALERTS = 3
_Side: TypeAlias = Literal["formula", "fe"]
_SIDES: dict[_Side, str] = {"fe": "FE", "formula": "formula"}


def alerts(results: Sequence[Result]) -> list[str]:
    """What must be read first."""
    if len(results) == 1:
        return [results[0].alert] if results[0].alert else []
    found = [f"{x.name}: {x.alert}" for x in results if x.alert]
    if len(found) <= _MOST_ALERTS:
        return found
    count = f"{len(found)} of {len(results)} cases have an alert, and each is in the warnings."
    return [count, *found[: _MOST_ALERTS - 1]]


def warnings(results: Sequence[Result]) -> Iterable[str]:
    """Each once. For one case, those that the alert or the verdict gives are left out."""
    if len(results) > 1:
        return grouped_warnings((result.name, result.warnings) for result in results)
    (result,) = results
    return [text for text in result.warnings if text not in (result.failure, result.alert)]


def findings(model: Model[Any], results: Sequence[Result]) -> list[tuple[Result, Quantity]]:
    """Each quantity that is unconservative by enough to matter: the deciding and worst first."""
    found = []
    judged = [result for result in results if result.verdict]
    for quantity in model.quantities:
        unsafe = [x for x in judged if validation.is_finding(x, quantity.name)]
        unsafe.sort(key=lambda x, name=quantity.name: -abs(x.ratio.get(name, math.inf) - 1))  # type: ignore[misc]
        found += [(result, quantity) for result in unsafe]
    return found


def deciding(model: Model[Any], results: Sequence[Result]) -> Quantity:
    """The first quantity that has a verdict."""
    judged = {name for result in results for name in result.verdict}
    return next((x for x in model.quantities if x.name in judged), model.quantities[0])


def verdict(
    model: Model[Any], results: Sequence[Result], called: Callable[[str], str] = str
) -> list[str]:
    """On the deciding quantity, and on any other that is unconservative where it is not.

    Each quantity is `called` by its name, or as a page calls it.
    """
    name = deciding(model, results).name
    found = [result.verdict[name] for result in results if name in result.verdict]
    unsafe = dict.fromkeys(
        other
        for result in results
        for other in result.verdict
        if validation.is_finding(result, other) and not validation.is_finding(result, name)
    )
    but = [f"It is unconservative for {', '.join(map(called, unsafe))}."] if unsafe else []
    if len(results) > 1:
        if not found:
            return []
        count = f"{found.count('unconservative')} of {len(found)} cases"
        lead = f"For {called(name)}, the formula is unconservative in {count}."
        return [lead, *validation.counted_caveats(results, model.quantity(name)), *but]
    (result,) = results
    if result.failure:
        blame = " The formula misses that, so it is unconservative." if found else ""
        return [f"In the FE solution, {result.failure}.{blame}"]
    if not found:
        return []
    ratio = result.ratio.get(name)
    decimals = 3 if ratio and round(ratio, 2) == 1 else 2
    times = "" if ratio is None else f": it gives {ratio:.{decimals}f} times the FE value"
    lead = f"For {called(name)}, the formula is {found[0]}{times}."
    if found[0] != "within FE error" and validation.is_negligible(result, name):
        lead += f" That gap, of under {validation.NEGLIGIBLE_GAP}, is too small to matter."
    return [lead, *but, *validation.caveats(result, map(model.quantity, [name, *unsafe]), called)]


def headlines(model: Model[Any], results: Sequence[Result]) -> list[str]:
    """The opening lines of a page: the alerts, and the verdict or else the deciding values."""
    labels = Labels(model)
    lines = verdict(model, results, labels.words)
    if any(result.verdict for result in results):
        if len(results) == 1:
            quantity = deciding(model, results)
            others = (x for _, x in findings(model, results) if x is not quantity)
            lines[1:1] = (_both(results[0], x, labels) for x in (quantity, *others))
        elif unjudged := sum(not (x.verdict or x.error) for x in results):
            lines.append(f"In {unjudged} more of the {len(results)} cases, it is not judged.")
    else:
        solved = [result for result in results if not result.error]
        for side in _SIDES:
            lines += _of_side(model, solved, side, labels, is_table=len(results) > 1)
        lines += _why_no_verdict(model, solved)
    return [*alerts(results), *filter(None, lines)]


def _both(result: Result, quantity: Quantity, labels: Labels) -> str:
    return " ".join(filter(None, (_value(result, x, quantity, labels) for x in reversed(_SIDES))))


def leading_number(model: Model[Any], results: Sequence[Result], side: _Side) -> Quantity | None:
    """The first quantity of which `side` gives a number in any case."""
    for quantity in model.quantities:
        if any(isinstance(getattr(x, side).get(quantity.name), float) for x in results):
            return quantity
    return None


def _of_side(
    model: Model[Any], results: Sequence[Result], side: _Side, labels: Labels, is_table: bool
) -> list[str]:
    """The deciding value. If that is a yes or a no, the first number follows it."""
    answered = [x for x in results if getattr(x, side) and not (side == "fe" and x.failure)]
    first, number = model.quantities[0], leading_number(model, answered, side)
    quantities = dict.fromkeys(x for x in (first, number) if x)
    if not is_table:
        return [_value(result, side, x, labels) for result in answered for x in quantities]
    lines = [_spread(answered, side, x, labels[x.name]) for x in quantities]
    if side == "fe" and (failed := sum(bool(x.failure) for x in results)):
        lines.insert(0, f"In the FE solution, {failed} of {len(results)} cases give way.")
    return lines


def _value(result: Result, side: _Side, quantity: Quantity, labels: Labels) -> str:
    """A sentence with one side's value, or "" if it has none."""
    name = quantity.counterpart if side == "fe" else quantity.name
    label, value = labels[name], getattr(result, side).get(name)
    if value is None or isinstance(value, list):
        return ""
    if not isinstance(value, float):
        return f"By the {_SIDES[side]}, {label.words}: {figure(value)}."
    doubt = ""
    if side == "fe":
        found = result.convergence.get(name)
        if name not in result.fe_error and quantity.convergence.has_error:
            doubt = ", with no error estimate"
        if found and found.runs_away:
            doubt = ", but it does not converge with the mesh, so that error is no bound"
        elif found and found.trend == "not converging":
            doubt = ", though its meshes show no convergence, so that error rests on their spread"
    number = _number(result, side, quantity, name, label)
    return f"By the {_SIDES[side]}, {label.words} is {number}{doubt}."


def _spread(results: Sequence[Result], side: _Side, quantity: Quantity, label: Label) -> str:
    """A sentence with the range of one side's values over many cases, or "" if it has none."""
    name, lead = quantity.name, f"By the {_SIDES[side]},"
    values = [getattr(result, side).get(name) for result in results]
    if flags := [x for x in values if isinstance(x, bool)]:
        counts = f"yes in {sum(flags)} and no in {len(flags) - sum(flags)} of {len(flags)} cases"
        return f"{lead} {label.words}: {counts}."
    places = [i for i, x in enumerate(values) if isinstance(x, float)]
    if not places:
        return ""
    low, high = (
        f"{_number(result, side, quantity, name, label)} ({result.name})"
        for result in (results[end(places, key=values.__getitem__)] for end in (min, max))
    )
    if len(places) == 1:
        return f"{lead} {label.words} is {low}."
    return f"{lead} {label.words} is from {low} to {high}, in {len(places)} cases."


def _number(result: Result, side: _Side, quantity: Quantity, name: str, label: Label) -> str:
    """One side's value of `name` with its everyday unit, and with any error or bound."""
    value, error = getattr(result, side)[name], result.fe_error.get(name) if side == "fe" else None
    number = Figure(value, label, error).everyday()
    if error is not None:
        number += f" {Error(value, label, error).absolute()}"
    bound = "at least " if side == "fe" and quantity.is_bound(result.fe) else ""
    return bound + label.with_unit(number)


def _why_no_verdict(model: Model[Any], results: Sequence[Result]) -> list[str]:
    has_fe, has_formula = any(x.fe for x in results), any(x.formula for x in results)
    if has_fe and has_formula:
        return ["No capacity or demand has a value on both sides, so the formula is not judged."]
    if has_fe:
        return ["No formula gives a value to compare with it."]
    if has_formula:
        return [
            f"{'No FE solution was' if model.fe else 'The model has no FE to be'} set beside it."
        ]
    return ["Neither a formula nor the FE gave a value."] if results else []
