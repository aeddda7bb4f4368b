"""The opening lines of a report: its verdict, or the deciding value where there is one side."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, cast

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity
from weldbench.report.labels import Label, Labels
from weldbench.report.results import verdict

_Side: TypeAlias = Literal["formula", "fe"]
_SIDES: dict[_Side, str] = {"fe": "FE", "formula": "formula"}


def headlines(model: Model[Any], results: Sequence[Result]) -> list[str]:
    """The alerts, and then what was found."""
    labels = Labels(model)
    lines = [*map(labels.in_words, verdict.verdict(model, results))]
    if any(result.verdict for result in results):
        if len(results) == 1:
            quantity = verdict.deciding(model, results)
            others = (x for _, x in verdict.findings(model, results) if x is not quantity)
            lines[1:1] = (_both(results[0], x, labels) for x in (quantity, *others))
        elif unjudged := sum(not (x.verdict or x.error) for x in results):
            lines.append(f"In {unjudged} more of the {len(results)} cases, it is not judged.")
    else:
        solved = [result for result in results if not result.error]
        for side in _SIDES:
            lines += _of_side(model, solved, side, labels, is_table=len(results) > 1)
        lines += _why_no_verdict(model, solved)
    return [*verdict.alerts(results), *filter(None, lines)]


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
        return f"By the {_SIDES[side]}, {label.words}: {label.figure(value)}."
    number, doubt = label.figure(value), ""
    if side == "fe":
        found = result.convergence.get(name)
        if name in result.fe_error:
            number = _with_error(label, value, result.fe_error[name])
        elif quantity.convergence.has_error:
            doubt = ", with no error estimate"
        if found and found.runs_away:
            doubt = ", but it does not converge with the mesh, so that error is no bound"
        elif found and found.trend == "not converging":
            doubt = ", though its meshes show no convergence, so that error rests on their spread"
        if quantity.is_bound(result.fe):
            number = f"at least {number}"
    return f"By the {_SIDES[side]}, {label.words} is {label.with_unit(number)}{doubt}."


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

    def at(place: int) -> str:
        result, number = results[place], label.figure(cast(float, values[place]))
        if side == "fe" and name in result.fe_error:
            number = _with_error(label, result.fe[name], result.fe_error[name])
        bound = "at least " if side == "fe" and quantity.is_bound(result.fe) else ""
        return f"{bound}{label.with_unit(number)} ({result.name})"

    low, high = (end(places, key=values.__getitem__) for end in (min, max))
    if len(places) == 1:
        return f"{lead} {label.words} is {at(low)}."
    return f"{lead} {label.words} is from {at(low)} to {at(high)}, in {len(places)} cases."


def _with_error(label: Label, value: Value, error: float) -> str:
    return f"{label.figure(value, error)} {label.error(error)}"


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
