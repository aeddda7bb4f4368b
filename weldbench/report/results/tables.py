"""The report's tables of results: in words, and in the units that people use."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report import validation
from weldbench.report.blocks import MOST_ROWS, Block, Listing, printable, shortened
from weldbench.report.labels import Label, Labels
from weldbench.report.results import verdict as results_text

_HEADER = (
    *("formula", "FE", "FE error", "as a share of FE", "FE vs tests", "reference"),
    *("formula / FE", "formula is"),
)
_NUMBERS = range(len(_HEADER) - 1)


def findings(model: Model[Any], results: Sequence[Result], most: int = MOST_ROWS) -> list[Block]:
    """Each quantity that is unconservative by enough to matter: the deciding and worst first."""
    is_table = len(results) > 1
    labels, found, rows = Labels(model), results_text.findings(model, results), []
    for result, quantity in found[:most]:
        label = labels[quantity.name]
        formula, fe, error, _, tests, _, ratio, _ = _cells(result, quantity, label)
        is_unsure = validation.is_within_tests(result, quantity)
        note = "gap is less than FE vs tests" if is_unsure else ""
        rows.append(
            [
                result.name if is_table else "",
                label.title,
                formula,
                fe or "gives way",
                error,
                tests,
                ratio,
                note,
            ]
        )
    header = ["case", "quantity", *_HEADER[:3], "FE vs tests", "formula / FE", "note"]
    return shortened(Listing(header, rows, (2, 3, 4, 5, 6)), most, len(found))


def one_case(model: Model[Any], result: Result) -> list[Block]:
    """Every quantity. Those that are lists follow in tables of their own."""
    labels = Labels(model)
    rows = [
        [labels[x.name].named_title, *_cells(result, x, labels[x.name])]
        for x in model.quantities
        if not x.display.table
    ]
    filled = [row for row in rows if any(row[1:])]
    table = Listing(["quantity", *_HEADER], filled, tuple(i + 1 for i in _NUMBERS))
    return [*shortened(table, len(rows)), *_lists(model, result)]


def many_cases(model: Model[Any], results: Sequence[Result]) -> list[Block]:
    """The deciding quantity of the first cases, and any that the table has a reference for."""
    labels, first, rows = Labels(model), model.quantities[0], []
    for result in results[:MOST_ROWS]:
        note = "error" if result.error else "gives way" if result.failure else ""
        for x in model.quantities:
            if x is first:
                cells = _cells(result, x, labels[x.name])
                rows.append([printable(result.name), labels[x.name].title, *cells, note])
            elif x.name in result.reference and result.inputs:
                rows.append(["", labels[x.name].title, *_cells(result, x, labels[x.name]), ""])
    table = Listing(["case", "quantity", *_HEADER, "note"], rows, tuple(i + 2 for i in _NUMBERS))
    if len(results) > MOST_ROWS:
        return [table, f"These are the first {MOST_ROWS} of {len(results)}."]
    return [table]


def meanings(model: Model[Any], result: Result | None) -> list[Block]:
    """What each quantity of `result` is, where its model says so."""
    labels, given = Labels(model), result.formula | result.fe if result else {}
    rows = [
        [labels[x.name].words, x.description]
        for x in model.quantities
        if x.name in given and x.description
    ]
    return shortened(Listing(["quantity", "meaning"], rows))


def meshes(model: Model[Any], result: Result) -> list[Block]:
    """Each quantity's value on the three meshes, from which its error can be worked out again."""
    labels, rows = Labels(model), []
    for name in (x.name for x in model.quantities if x.name in result.convergence):
        label, found = labels[name], result.convergence[name]
        rows.append(
            [
                label.title,
                *(f"{label.factor * x:.7g}" for x in found.values),
                " : ".join(f"{size:.3g}" for size in found.sizes),
                f"{found.order:.2f}" if found.order else "",
                found.trend,
            ]
        )
    header = ["quantity", "coarse", "medium", "fine", "element sizes", "order", "trend"]
    return shortened(Listing(header, rows, (1, 2, 3, 4, 5)))


def _cells(result: Result, quantity: Quantity, label: Label) -> list[str]:
    """One line under `_HEADER`: the terminal's, with its numbers in the unit of `label`."""
    name, counterpart = quantity.name, quantity.counterpart
    formula, fe, share, tests, reference, ratio, verdict = results_text.cells(result, quantity)

    def shown(text: str, value: object, error: float | None = None) -> str:
        if not (text and isinstance(value, float)):
            return text
        if quantity.is_position and label.unit == "m":  # a chainage needs all its figures
            return f"{value * label.factor:.3f}"
        return label.figure(value, error)

    error = result.fe_error.get(counterpart)
    mark = " *" if share.endswith("*") else ""
    return [
        shown(formula, result.formula.get(name)),
        shown(fe, result.fe.get(counterpart), error),
        label.error(error) + mark if share and error is not None else "",
        share.removesuffix(mark) if "%" in share else "",
        tests,
        shown(reference, result.reference.get(name)),
        ratio,
        verdict,
    ]


def _lists(model: Model[Any], result: Result) -> Iterator[Listing]:
    labels = Labels(model)
    for table in dict.fromkeys(x.display.table for x in model.quantities if x.display.table):
        groups: list[list[tuple[str, list[str]]]] = []
        for quantity in (x for x in model.quantities if x.display.table == table):
            label = labels[quantity.name]
            words = label.words.removeprefix(f"{table.replace('_', ' ')} ")
            label = label._replace(words=words, unit=label.unit or quantity.display.scheme)
            groups.append(_columns(result, quantity, label))
        while groups := [group for group in groups if group]:
            columns: list[tuple[str, list[str]]] = []
            while groups and len(columns) + len(groups[0]) < len(_HEADER):
                columns += groups.pop(0)
            cells = zip(*(column for _, column in columns), strict=True)
            rows = [[str(i), *row] for i, row in enumerate(cells, 1)]
            header = [table.replace("_", " "), *(title for title, _ in columns)]
            yield Listing(header, rows, tuple(range(len(header))))


def _columns(result: Result, quantity: Quantity, label: Label) -> list[tuple[str, list[str]]]:
    """The titles and the cells of a quantity that is a list: one column for each side."""
    formula, fe = (cast(list[Any], x.get(quantity.name, [])) for x in (result.formula, result.fe))
    if not (formula or fe):
        return []
    if not quantity.convergence.has_error:
        return [(label.named_title, [*map(label.figure, fe or formula)])]
    columns: list[tuple[str, list[str]]] = []
    for side, values in (("formula", formula), ("FE", fe)):
        if values:
            own = label._replace(words=f"{side}: {label.words}")
            columns.append((own.title if columns else own.named_title, [*map(own.figure, values)]))
    if errors := result.fe_error.get(quantity.name):
        columns.append(("FE error", [*map(label.error, errors)]))
    return columns
