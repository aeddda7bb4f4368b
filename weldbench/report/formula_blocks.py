"""A result's formula for a report: its sources, its equations, and this case's values in them."""

from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.core.errors import WeldbenchError
from weldbench.core.wording import between, with_unit
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.working import FILLED_IN, Given, Step, Working
from weldbench.report.blocks import Block, Listing, Math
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
        sheet = working_of(model, result)
    except (WeldbenchError, ArithmeticError) as error:
        return [f"{source} Its working cannot be shown for this case: {error}."]
    if sheet is None:
        return [f"{source} It is declared only as a Python function, so it cannot be shown."]
    if differing := sheet.disagreements(result.inputs | result.formula):
        return [
            *sheet.citations,
            f"The working is not shown, because its equations do not give the formula's "
            f"{', '.join(differing)} for this case. Check the result before you use it.",
        ]
    blocks: list[Block] = [*sheet.citations]
    if sheet.givens:
        rows = [_row(given, sheet) for given in sheet.givens]
        blocks.append(Listing(["symbol", "meaning", "value", "unit", "from"], rows, right=(2,)))
    if any(given.origin.endswith(FILLED_IN) for given in sheet.givens):
        blocks.append(_ABOUT_FILLED_IN)
    blocks += _ranges(model.formula_for(sheet.case))
    for line in sheet.lines:
        blocks += [line] if isinstance(line, str) else _step_blocks(line, sheet)
    worked = {*sheet.reported, *sheet.decided}
    if rest := [name for name, x in result.formula.items() if name not in worked and x is not None]:
        blocks.append(f"Not worked out here: {', '.join(rest)}.")
    return blocks


def working_of(model: Model[Any], result: Result) -> Working | None:
    """The working of the formula that gave `result`, if it declares one."""
    if not any(formula.working for formula in model.formulas):
        return None
    case = model.inputs.parse(result.inputs)
    if model.formula_for(case) is None and model.fe and result.fe:
        case = model.fe.restate(case, result.fe)
    formula = model.formula_for(case)
    # A suite may have put a formula of its own in the place of the model's.
    if formula is None or formula.working is None or formula.source != result.source:
        return None
    sheet = Working(case, result.defaults)
    formula.working(case, sheet)
    return sheet


def _ranges(formula: Formula[Any] | None) -> list[Block]:
    """Where its source checked it. A case that is outside has a warning."""
    spans = (
        [f"{x.name} {between(x.low, x.high, x.unit)}" for x in formula.ranges] if formula else []
    )
    return [f"Its range: {'; '.join(spans)}." if spans else "No range is declared for it."]


def _row(given: Given, sheet: Working) -> list[str]:
    """A value that was typed keeps all its figures, and one that was computed has six."""
    symbol, words, unit, value, origin = given
    is_typed = not isinstance(value, str) and float(f"{value:.12g}") == value
    figures = f"{value:.12g}" if is_typed else with_unit(value, "")
    return [
        symbol_text(symbol) if sheet.has_symbols else symbol,
        words,
        figures,
        unit or "",
        origin,
    ]


def _step_blocks(step: Step, sheet: Working) -> list[Block]:
    math = Math(typeset_step(step, sheet.values, sheet.has_symbols), step.number)
    names = [name for name, x in sheet.reported.items() if x == step.symbol and sheet.has_symbols]
    words = f"{step.words} ({', '.join(names)})" if names else step.words
    return [f"{words}:", math] if words else [math]
