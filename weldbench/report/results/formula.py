"""A result's formula for a report: its sources, its equations, and this case's values in them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.core.errors import WeldbenchError
from weldbench.core.symbols import Symbol
from weldbench.core.wording import between, with_unit
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.working import FILLED_IN, Working
from weldbench.report.blocks import Block, Listing, Math
from weldbench.report.labels import Labels
from weldbench.report.mathml import symbol_text, typeset_step

_ABOUT_FILLED_IN = (
    "An input that is filled in was not given. It is a default, or follows from other inputs in a "
    "way that is not shown here."
)


def formula_blocks(model: Model[Any], result: Result) -> list[Block]:
    """What a second engineer needs to work out the formula's values for `result` by hand.

    It is empty if no formula gave a value. A working that does not end in the result's own values
    is never shown.
    """
    if not result.formula:
        return []
    source = f"The formula is from {result.source}."
    try:
        formula, sheet = working_of(model, result)
    except (WeldbenchError, ArithmeticError) as error:
        return [f"{source} Its working cannot be shown for this case: {error}."]
    if formula is None or sheet is None:
        return [f"{source} It is declared only as a Python function, so it cannot be shown."]
    if differing := sheet.disagreements(result.formula):
        return [
            *sheet.about,
            f"The working is not shown, because its equations do not give the formula's "
            f"{', '.join(differing)} for this case. Check the result before you use it.",
        ]
    blocks: list[Block] = [*sheet.about]
    if givens := [step for step in sheet.steps if step.symbol.origin]:
        rows = [_row(_in_full(x.symbol, model, result), x.value, sheet) for x in givens]
        blocks.append(Listing(["symbol", "meaning", "value", "unit", "from"], rows, right=(2,)))
    if any(given.symbol.origin.endswith(FILLED_IN) for given in givens):
        blocks.append(_ABOUT_FILLED_IN)
    blocks += [_ranges(formula), *_step_blocks(sheet)]
    worked = sheet.reported
    if rest := [name for name, x in result.formula.items() if name not in worked and x is not None]:
        blocks.append(f"Not worked out here: {', '.join(rest)}.")
    return blocks


def working_of(model: Model[Any], result: Result) -> tuple[Formula[Any] | None, Working | None]:
    """The formula that gave `result`, and its working if it has one."""
    case = model.inputs.parse(result.inputs)
    if model.formula_for(case) is None and model.fe and result.fe:
        case = model.fe.restate(case, result.fe)
    formula = model.formula_for(case)
    # A suite may have put a formula of its own in the place of the model's.
    if formula is None or formula.source != result.source:
        return None, None
    valued = [name for name, x in result.formula.items() if x is not None]
    return formula, model.working(formula, case, result.defaults, valued)


def _in_full(given: Symbol, model: Model[Any], result: Result) -> Symbol:
    """An input's description may go on from its name, as "of the loaded plate" does."""
    name = given.origin.removesuffix(FILLED_IN)
    if name in model.units and given.words.startswith(("of ", "in ", "at ", "from ", "that ")):
        given = given._replace(words=f"{Labels(model)[name].words} {given.words}")
    is_from_fe = name in result.fe and name not in result.inputs
    return given._replace(origin=f"the FE's {name}") if is_from_fe else given


def _ranges(formula: Formula[Any]) -> str:
    """Where its source checked it. A case that is outside has a warning."""
    spans = [f"{x.name} {between(x.low, x.high, x.unit)}" for x in formula.ranges]
    return f"Its range: {'; '.join(spans)}." if spans else "No range is declared for it."


def _row(symbol: Symbol, value: Any, sheet: Working) -> list[str]:
    """A value that was typed keeps all its figures, and one that was computed has six."""
    is_typed = not isinstance(value, str) and float(f"{value:.12g}") == value
    return [
        symbol_text(symbol.name) if sheet.has_symbols else symbol.name,
        symbol.words,
        f"{value:.12g}" if is_typed else with_unit(value, ""),
        symbol.unit,
        symbol.origin,
    ]


def _step_blocks(sheet: Working) -> Iterator[Block]:
    """An iteration is left out, and its result is shown with no equation."""
    values, iterates = sheet.values(), {x.name for x in sheet.steps if x.symbol.is_iterate}
    for step in (x for x in sheet.steps if not (x.symbol.origin or x.name in iterates)):
        if isinstance(step.statement, Expression) and iterates.intersection(step.statement.names):
            step = replace(step, statement=None)
        names = [name for name, x in sheet.reported.items() if x == step.name and sheet.has_symbols]
        if words := step.symbol.words or ", ".join(names):
            yield f"{words} ({', '.join(names)}):" if names and step.symbol.words else f"{words}:"
        yield Math(typeset_step(step, values, sheet.has_symbols), step.symbol.number)
