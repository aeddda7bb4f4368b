"""The tables that set the formula beside the FE."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, cast

from weldbench.benchmarks.results import Result, reuse_note
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import Quantity
from weldbench.report import validation
from weldbench.report.blocks import MOST_ROWS, Block, Listing, first_of, shortened
from weldbench.report.cells import Cell, Error, Figure, Name
from weldbench.report.labels import Label, Labels
from weldbench.report.results import verdict

_HEADER = ("formula", "FE", "FE error", "FE vs tests", "reference", "formula/FE", "formula is")
_UNSTEADY = ("not monotone", "not converging")


class _Line(NamedTuple):
    """One quantity of one case, under `_HEADER`."""

    formula: Cell = ""
    fe: Cell = ""
    error: Cell = ""
    tests: str = ""
    reference: Cell = ""
    ratio: str = ""
    verdict: str = ""


def one_case(model: Model[Any], result: Result, title: str = "quantity") -> list[Listing]:
    """Every quantity. Those that are lists, such as a curve, follow in tables of their own."""
    labels = Labels(model)
    lines = {
        x.name: _line(result, x, labels[x.name]) for x in model.quantities if not x.display.table
    }
    rows = [(Name(labels[name]), *line) for name, line in lines.items() if any(line)]
    return [Listing([title, *_HEADER], rows, (1, 2, 4, 5, 6)), *_lists(model, result)]


def many_cases(model: Model[Any], results: Sequence[Result]) -> Listing:
    """The deciding quantity of each case, and any that the table has a reference for."""
    labels, (first, *others) = Labels(model), model.quantities
    label = labels[first.name]
    rows: list[Sequence[Cell]] = []
    for result in results:
        note = "error" if result.error else "gives way" if result.failure else ""
        rows.append((result.name, Name(label), *_line(result, first, label), note))
        if result.reference and result.inputs:
            referred = ((x, labels[x.name]) for x in others if x.name in result.reference)
            rows += [("", Name(own), *_line(result, x, own), "") for x, own in referred]
    return Listing(["case", "quantity", *_HEADER, "note"], rows, (2, 3, 5, 6, 7))


def findings(model: Model[Any], results: Sequence[Result], most: int = MOST_ROWS) -> list[Block]:
    """A line for each of the first `verdict.findings`. Nothing if there are none."""
    labels, found = Labels(model), verdict.findings(model, results)
    rows: list[Sequence[Cell]] = []
    for result, quantity in found[:most]:
        label, case = labels[quantity.name], result.name if len(results) > 1 else ""
        line = _line(result, quantity, label)
        line = line._replace(fe=line.fe or "gives way", reference="", verdict="")
        is_unsure = validation.is_within_tests(result, quantity)
        rows.append((case, Name(label), *line, "gap is less than FE vs tests" if is_unsure else ""))
    table = Listing(["case", "quantity", *_HEADER, "note"], rows, (2, 3, 5, 6, 7))
    marked = unsteady_note([result for result, _ in found[:most]])
    return [table, *first_of(most, len(found)), *marked] if found else []


def footnotes(results: Sequence[Result]) -> list[str]:
    """What the tables of `results` leave unsaid."""
    return [*unsteady_note(results), *reuse_note([result.reused for result in results])]


def unsteady_note(results: Sequence[Result]) -> list[str]:
    """What the mark beside an FE error means, if any has it."""
    if any(found.trend in _UNSTEADY for x in results for found in x.convergence.values()):
        return ["* Convergence is not monotone, or too slow: the error rests on the spread."]
    return []


def meanings(model: Model[Any], result: Result) -> list[Block]:
    """What each quantity in the tables of `one_case` is, where its model says so."""
    labels, given = Labels(model), result.formula | result.fe
    rows = [
        [labels[x.name].words, x.description]
        for x in model.quantities
        if x.name in given and x.description and any(_line(result, x, labels[x.name]))
    ]
    return shortened(Listing(["quantity", "meaning"], rows))


def meshes(model: Model[Any], result: Result) -> Listing:
    """Each quantity's value on the three meshes, from which its error can be worked out again."""
    labels, rows = Labels(model), []
    for name in (x.name for x in model.quantities if x.name in result.convergence):
        label, found = labels[name], result.convergence[name]
        rows.append(
            [
                label.title,
                *(f"{label.factor * x:.7g}" for x in found.values),
                f"order {', '.join(map(str, found.orders))}"
                if found.orders
                else "size " + " : ".join(f"{size:.3g}" for size in found.sizes),
                f"{found.order:.2f}" if found.order else "",
                found.trend,
            ]
        )
    header = ["quantity", "coarse", "medium", "fine", "elements", "order", "trend"]
    return Listing(header, rows, (1, 2, 3, 4, 5))


def _line(result: Result, quantity: Quantity, label: Label) -> _Line:
    """It is blank if there is nothing to show."""
    name, counterpart = quantity.name, quantity.counterpart
    has_formula = name in result.formula
    if quantity.estimates and not has_formula:
        return _Line()
    fe, error = result.fe.get(counterpart), result.fe_error.get(counterpart)
    if fe is False and not (has_formula or name in result.reference):
        fe = None
    found, tested = result.convergence.get(counterpart), result.validation.get(counterpart)
    mark = " *" if found and found.trend in _UNSTEADY else ""
    return _Line(
        (_figure(result.formula[name], label) or "none") if has_formula else "",
        _figure(fe, label, error),
        Error(fe, label, error, mark) if isinstance(fe, float) and error is not None else "",
        validation.deviation(tested) if tested else "",
        _figure(result.reference.get(name), label),
        f"{result.ratio[name]:.3f}" if name in result.ratio else "",
        result.verdict.get(name, ""),
    )


def _figure(value: Value | None, label: Label, error: float | None = None) -> Cell:
    if value is None or value == "":
        return ""
    scheme = label.display.scheme
    return f"{scheme} {value}" if scheme else Figure(value, label, error)


def _lists(model: Model[Any], result: Result) -> Iterator[Listing]:
    labels = Labels(model)
    for table in dict.fromkeys(x.display.table for x in model.quantities if x.display.table):
        own = (x for x in model.quantities if x.display.table == table)
        if groups := [group for x in own if (group := _columns(result, x, labels[x.name]))]:
            titles, *entries = zip(*(column for group in groups for column in group), strict=True)
            rows = [(str(i), *entry) for i, entry in enumerate(entries, 1)]
            starts = tuple(accumulate(map(len, groups[:-1]), initial=1))
            right = tuple(range(1, len(titles) + 1))
            yield Listing([table.replace("_", " "), *titles], rows, right, starts)


def _columns(result: Result, quantity: Quantity, label: Label) -> list[list[Cell]]:
    """Of a quantity that is a list: a title and the cells, for each side and for the error."""
    formula, fe = (cast(list[Any], x.get(quantity.name, [])) for x in (result.formula, result.fe))
    errors = result.fe_error.get(quantity.name)
    sides = (
        {"formula": formula, "FE": fe} if quantity.convergence.has_error else {"": fe or formula}
    )
    columns: list[list[Cell]] = [
        [Name(label, side=side), *(Figure(x, label) for x in values)]
        for side, values in sides.items()
        if values
    ]
    if errors:
        columns.append(["FE error", *(Error(x, label, e) for x, e in zip(fe, errors, strict=True))])
    return columns
