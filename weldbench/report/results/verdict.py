"""Results in words and tables, for the terminal and the report alike."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, cast

from weldbench.benchmarks.results import Result, reuse_note
from weldbench.core.wording import titled
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report import validation as validation_text
from weldbench.report.blocks import Listing, printable
from weldbench.report.cells import error_figure, figure, input_figure, input_figures

_HEADER = ("formula", "FE", "FE error", "FE vs tests", "reference", "formula/FE", "formula is")
_MOST_ALERTS = 3
_UNSTEADY = ("not monotone", "not converging")


def inputs(
    model: Model[Any],
    results: Sequence[Result],
    filled_in: str = "by default",
    most: int | None = None,
) -> tuple[Listing, Listing]:
    """The inputs that the cases share, and those that differ and were given, for `most` cases."""
    differing = differing_inputs(results)
    defaults = always_filled_in(results)
    shared = _shared_inputs(model, results[0], differing, defaults, filled_in)
    return shared, _own_inputs(model, results[:most], differing - defaults)


def comparison(model: Model[Any], results: Sequence[Result]) -> list[Listing]:
    """The two sides. For one case, the quantities that are lists follow."""
    if len(results) > 1:
        return [_many_cases(model, results)]
    return [_one_case(model, results[0]), *_lists(model, results[0])]


def alerts(results: Sequence[Result]) -> list[str]:
    """What must be read first."""
    if len(results) == 1:
        return [results[0].alert] if results[0].alert else []
    found = [f"{x.name}: {x.alert}" for x in results if x.alert]
    if len(found) <= _MOST_ALERTS:
        return found
    count = f"{len(found)} of {len(results)} cases have an alert, and each is in the warnings."
    return [count, *found[: _MOST_ALERTS - 1]]


def findings(model: Model[Any], results: Sequence[Result]) -> list[tuple[Result, Quantity]]:
    """Each quantity that is unconservative by enough to matter: the deciding and worst first."""
    found = []
    judged = [result for result in results if result.verdict]
    for quantity in model.quantities:
        unsafe = [x for x in judged if validation_text.is_finding(x, quantity.name)]
        unsafe.sort(key=lambda x, name=quantity.name: -abs(x.ratio.get(name, math.inf) - 1))  # type: ignore[misc]
        found += [(result, quantity) for result in unsafe]
    return found


def differing_inputs(results: Sequence[Result]) -> set[str]:
    """The names of those that are not the same in every case."""
    shared, names = dict(results[0].inputs), set[str]()
    for result in results:
        names.update(own := result.inputs)
        if not shared.items() <= own.items():
            shared = {name: value for name, value in shared.items() if own.get(name) == value}
    return names - shared.keys()


def always_filled_in(results: Sequence[Result]) -> set[str]:
    """The names of the inputs that no case gives."""
    return set(results[0].defaults).intersection(*(result.defaults for result in results))


def _shared_inputs(
    model: Model[Any], first: Result, differing: set[str], defaults: set[str], filled_in: str
) -> Listing:
    """The inputs that every case has in common: those given, beside those filled in."""
    given, filled = [], []
    for name, spec in model.inputs.specs().items():
        if name in first.inputs and name not in differing:
            pair = [name, input_figure(first.inputs[name], spec.unit)]
            if name in defaults:
                filled.append(pair)
            else:
                given.append(pair)
    depth = max(len(given), len(filled))
    left, right = (side + [["", ""]] * (depth - len(side)) for side in (given, filled))
    rows = [[*a, *b] for a, b in zip(left, right, strict=True)]
    return Listing(["input", "value", filled_in, "value"], rows)


def _own_inputs(model: Model[Any], results: Sequence[Result], names: set[str]) -> Listing:
    columns = {
        titled(name, spec.unit): input_figures([x.inputs.get(name) for x in results])
        for name, spec in model.inputs.specs().items()
        if name in names
    }
    return _listing({"case": [printable(result.name) for result in results]} | columns)


def _listing(columns: dict[str, list[str]]) -> Listing:
    """The first column names the rows."""
    rows = [*map(list, zip(*columns.values(), strict=True))] if len(columns) > 1 else []
    return Listing(list(columns), rows, tuple(range(1, len(columns))))


def cells(result: Result, quantity: Quantity) -> list[str]:
    """One line of the comparison, under `_HEADER`. It is blank if there is nothing to show."""
    name, counterpart = quantity.name, quantity.counterpart
    if quantity.estimates and name not in result.formula:
        return [""] * len(_HEADER)
    fe, found = result.fe.get(counterpart), result.convergence.get(counterpart)
    mark = " *" if found and found.trend in _UNSTEADY else ""
    validation = result.validation.get(counterpart)
    if quantity.is_position and isinstance(fe, float):  # a chainage needs all its figures
        fe = f"{fe:.0f}"
    formula = result.formula.get(name)
    if quantity.display.scheme:
        formula, fe = (x and f"{quantity.display.scheme} {x}" for x in (formula, fe))
    return [
        "none" if formula is None and name in result.formula else figure(formula),
        "" if fe is False and name not in result.reference | result.formula else figure(fe),
        error_figure(fe, result.fe_error.get(counterpart)) + mark,
        validation_text.deviation(validation) if validation else "",
        figure(result.reference.get(name)),
        f"{result.ratio[name]:.3f}" if name in result.ratio else "",
        result.verdict.get(name, ""),
    ]


def _one_case(model: Model[Any], result: Result) -> Listing:
    rows = [
        [titled(quantity.name, quantity.unit), *cells(result, quantity)]
        for quantity in model.quantities
        if not quantity.display.table
    ]
    title = "quantity" if result.name == "case 1" else printable(result.name)
    return Listing([title, *_HEADER], [row for row in rows if any(row[1:])], (1, 2, 4, 5, 6))


def _lists(model: Model[Any], result: Result) -> Iterator[Listing]:
    """The quantities that are lists, such as a curve, in tables of their own."""
    for table in dict.fromkeys(
        quantity.display.table for quantity in model.quantities if quantity.display.table
    ):
        columns: dict[str, list[str]] = {}
        for quantity in (q for q in model.quantities if q.display.table == table):
            title = titled(
                quantity.name.removeprefix(f"{table}_"), quantity.unit or quantity.display.scheme
            )
            formula, fe = (
                cast(list[Any], x.get(quantity.name, [])) for x in (result.formula, result.fe)
            )
            if formula and fe and quantity.convergence.has_error:
                errors = result.fe_error.get(quantity.name, [None] * len(fe))
                columns[f"formula {title}"] = [*map(figure, formula)]
                columns |= {"FE": [*map(figure, fe)], "FE error": [*map(error_figure, fe, errors)]}
            elif formula or fe:
                columns[title] = [*map(figure, fe or formula)]
        if columns:
            numbers = [str(i + 1) for i in range(len(next(iter(columns.values()))))]
            yield _listing({table: numbers} | columns)


def _many_cases(model: Model[Any], results: Sequence[Result]) -> Listing:
    """The deciding quantity of each case, and any that the table has a reference for."""
    (first, *others), rows = model.quantities, []
    title = titled(first.name, first.unit)
    for result in results:
        note = "error" if result.error else "gives way" if result.failure else ""
        rows.append([printable(result.name), title, *cells(result, first), note])
        if result.reference and result.inputs:
            referred = (x for x in others if x.name in result.reference)
            rows += [["", titled(x.name, x.unit), *cells(result, x), ""] for x in referred]
    return Listing(["case", "quantity", *_HEADER, "note"], rows, (2, 3, 5, 6, 7))


def footnotes(model: Model[Any], results: Sequence[Result]) -> list[str]:
    """Where each side comes from."""
    accuracies = dict.fromkeys((x.accuracy, bool(x.convergence)) for x in results if x.fe)
    notes = [
        f"Formula: {'; '.join(dict.fromkeys(r.source for r in results if r.source)) or 'none'}."
    ]
    levels = [
        *dict.fromkeys(
            f"{x}: {'three refinements' if is_refined or x != 'quick' else 'no error estimate'}"
            for x, is_refined in accuracies
        )
    ]
    if levels and not model.has_estimate:
        levels = ["one solve, and no error estimate, since it has no refinement"]
    if model.fe and levels:
        notes.append(f"FE: {model.fe.method} ({'; '.join(levels)}).")
        notes += validation_text.notes(x for r in results for x in r.validation.values())
    return [*notes, *unsteady_note(results), *reuse_note([x.reused for x in results])]


def unsteady_note(results: Sequence[Result]) -> list[str]:
    """What the mark beside an FE error means, if any has it."""
    if any(found.trend in _UNSTEADY for r in results for found in r.convergence.values()):
        return ["* Convergence is not monotone, or too slow: the error rests on the spread."]
    return []


def deciding(model: Model[Any], results: Sequence[Result]) -> Quantity:
    """The first quantity that has a verdict."""
    judged = {name for result in results for name in result.verdict}
    return next((x for x in model.quantities if x.name in judged), model.quantities[0])


def verdict(model: Model[Any], results: Sequence[Result]) -> list[str]:
    """On the deciding quantity, and on any other that is unconservative where it is not."""
    name = deciding(model, results).name
    found = [result.verdict[name] for result in results if name in result.verdict]
    unsafe = dict.fromkeys(
        other
        for result in results
        for other in result.verdict
        if validation_text.is_finding(result, other)
        and not validation_text.is_finding(result, name)
    )
    but = [f"It is unconservative for {', '.join(unsafe)}."] if unsafe else []
    if len(results) > 1:
        count = f"{found.count('unconservative')} of {len(found)} cases"
        lead = f"For {name}, the formula is unconservative in {count}."
        return (
            [lead, *validation_text.counted_caveats(results, model.quantity(name)), *but]
            if found
            else []
        )
    (result,) = results
    if result.failure:
        blame = " The formula misses that, so it is unconservative." if found else ""
        return [f"In the FE solution, {result.failure}.{blame}"]
    if not found:
        return []
    ratio = result.ratio.get(name)
    decimals = 3 if ratio and round(ratio, 2) == 1 else 2
    times = "" if ratio is None else f": it gives {ratio:.{decimals}f} times the FE value"
    lead = f"For {name}, the formula is {found[0]}{times}."
    if found[0] != "within FE error" and validation_text.is_negligible(result, name):
        lead += f" That gap, of under {validation_text.NEGLIGIBLE_GAP}, is too small to matter."
    return [lead, *but, *validation_text.caveats(result, map(model.quantity, [name, *unsafe]))]
