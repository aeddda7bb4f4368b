"""The output of `weldbench run`."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from weldbench.benchmarks import registry
from weldbench.benchmarks.comparison import Result
from weldbench.benchmarks.model import Model, Quantity
from weldbench.core.wording import titled
from weldbench.report.layout import (
    bold,
    coloured,
    dim,
    error_figure,
    figure,
    grid,
    input_figure,
    line_width,
    paragraph,
    printable,
    warnings_by_case,
)

_HEADER = ("formula", "FE", "FE error", "reference", "formula/FE", "formula is")
_UNSTEADY = ("not monotone", "not converging")


def render(results: Sequence[Result]) -> str:
    """Inputs, the comparison, the verdict and the warnings, for one case or many."""
    model = registry.find(results[0].model)
    valid = [result for result in results if result.inputs]
    single = len(results) == 1
    blocks = [
        _alerts(results),
        f"{bold(model.name)}: {model.summary}",
        *input_tables(valid),
        _one_case(model, results[0]) if single else _many_cases(model, results),
        *(_lists(model, results[0]) if single else ()),
        _footnotes(model, valid),
        _verdict(model, results[0]) if single else _tally(model, results),
        _warnings(results),
    ]
    return "\n\n".join(block for block in blocks if block)


def input_tables(results: Sequence[Result], filled_in: str = "by default") -> tuple[str, str]:
    """The inputs that the cases share, and those that differ."""
    model = registry.find(results[0].model)
    return _shared_inputs(model, results, filled_in), _own_inputs(model, results)


def _alerts(results: Sequence[Result]) -> str:
    named = len(results) > 1
    return "\n".join(bold(paragraph(f"{r.name}: " * named + r.alert)) for r in results if r.alert)


def _is_shared(name: str, results: Sequence[Result]) -> bool:
    return all(result.inputs.get(name) == results[0].inputs.get(name) for result in results)


def _shared_inputs(model: Model[Any], results: Sequence[Result], filled_in: str) -> str:
    """The inputs that every case has in common: those given, beside those filled in."""
    given, filled = [], []
    for name, spec in model.inputs.specs().items():
        if name in results[0].inputs and _is_shared(name, results):
            cells = [name, input_figure(results[0].inputs[name], spec.unit)]
            if all(name in result.defaults for result in results):
                filled.append([dim(cell) for cell in cells])
            else:
                given.append(cells)
    depth = max(len(given), len(filled))
    left, right = (side + [["", ""]] * (depth - len(side)) for side in (given, filled))
    rows = [[*a, *b] for a, b in zip(left, right, strict=True)]
    return grid(["input", "value", filled_in, "value"], rows)


def _own_inputs(model: Model[Any], results: Sequence[Result]) -> str:
    """The given inputs that differ between cases."""
    columns = {
        titled(name, spec.unit): [input_figure(result.inputs.get(name)) for result in results]
        for name, spec in model.inputs.specs().items()
        if not _is_shared(name, results) and any(name not in r.defaults for r in results)
    }
    return _fitted({"case": [printable(result.name) for result in results]}, columns)


def _fitted(labels: dict[str, list[str]], columns: dict[str, list[str]]) -> str:
    """`columns` after `labels`, in as many tables as the terminal needs."""
    tables: list[dict[str, list[str]]] = []
    for title, cells in columns.items():
        if not tables or _width(tables[-1] | {title: cells}) > line_width():
            tables.append(dict(labels))
        tables[-1][title] = cells
    return "\n\n".join(
        grid(list(table), list(zip(*table.values(), strict=True)), right=range(1, len(table)))
        for table in tables
    )


def _width(table: dict[str, list[str]]) -> int:
    return sum(max(map(len, [title, *cells])) + 2 for title, cells in table.items()) - 2


def _cells(result: Result, quantity: Quantity) -> list[str]:
    """One line of the comparison, under `_HEADER`. It is blank if there is nothing to show."""
    name, counterpart = quantity.name, quantity.counterpart
    if quantity.estimates and name not in result.formula:
        return [""] * len(_HEADER)
    fe, found = result.fe.get(counterpart), result.convergence.get(counterpart)
    mark = " *" if found and found.trend in _UNSTEADY else ""
    return [
        "none" if result.formula.get(name, "") is None else figure(result.formula.get(name)),
        "" if fe is False and name not in result.reference | result.formula else figure(fe),
        error_figure(fe, result.fe_error.get(counterpart)) + mark,
        figure(result.reference.get(name)),
        f"{result.ratio[name]:.3f}" if name in result.ratio else "",
        coloured(result.verdict.get(name, "")),
    ]


def _one_case(model: Model[Any], result: Result) -> str:
    rows = [
        [titled(quantity.name, quantity.unit), *_cells(result, quantity)]
        for quantity in model.quantities
        if not quantity.table
    ]
    title = "quantity" if result.name == "case 1" else printable(result.name)
    return grid([title, *_HEADER], [row for row in rows if any(row[1:])], right=(1, 2, 4, 5))


def _lists(model: Model[Any], result: Result) -> Iterator[str]:
    """The quantities that are lists, such as a curve, in tables of their own."""
    for table in dict.fromkeys(quantity.table for quantity in model.quantities if quantity.table):
        columns: dict[str, list[str]] = {}
        for quantity in (q for q in model.quantities if q.table == table):
            title = titled(quantity.name.removeprefix(f"{table}_"), quantity.unit)
            formula, fe = (
                cast(list[Any], x.get(quantity.name, [])) for x in (result.formula, result.fe)
            )
            if formula and fe and quantity.has_error:
                errors = result.fe_error.get(quantity.name, [None] * len(fe))
                columns[f"formula {title}"] = [*map(figure, formula)]
                columns |= {"FE": [*map(figure, fe)], "FE error": [*map(error_figure, fe, errors)]}
            elif formula or fe:
                columns[title] = [*map(figure, fe or formula)]
        if columns:
            numbers = [str(i + 1) for i in range(len(next(iter(columns.values()))))]
            yield _fitted({table: numbers}, columns)


def _many_cases(model: Model[Any], results: Sequence[Result]) -> str:
    """The deciding quantity of each case, and any that the table has a reference for."""
    rows = []
    for result in results:
        lines = [
            [titled(quantity.name, quantity.unit), *_cells(result, quantity)]
            for quantity in model.quantities
            if quantity is model.quantities[0] or quantity.name in result.reference
        ]
        note = coloured("error") if result.error else "gives way" if result.failure else ""
        rows.append([printable(result.name), *lines[0], note])
        rows += [["", *line, ""] for line in lines[1:] if result.inputs]
    return grid(["case", "quantity", *_HEADER, "note"], rows, right=(2, 3, 5, 6))


def _footnotes(model: Model[Any], results: Sequence[Result]) -> str:
    accuracy = next((result.accuracy for result in results if result.accuracy), None)
    notes = [
        f"Formula: {'; '.join(dict.fromkeys(r.source for r in results if r.source)) or 'none'}."
    ]
    if any(result.fe for result in results):
        levels = "no error estimate" if accuracy == "quick" else "three refinements"
        notes.append(f"FE: {model.fe_method} ({accuracy}: {levels}).")
    if model.solve is None:
        notes.append("FE: this model has none.")
    if any(found.trend in _UNSTEADY for r in results for found in r.convergence.values()):
        notes.append("* Convergence is not monotone, or too slow: the error rests on the spread.")
    if len(results) > 1:
        notes.append("Use --json or --out for every default and quantity of every case.")
    return "\n".join(dim(paragraph(note)) for note in notes)


def _deciding(model: Model[Any], results: Sequence[Result]) -> str:
    """The first quantity that has a verdict."""
    names = [quantity.name for quantity in model.quantities]
    return next((name for name in names if any(name in r.verdict for r in results)), names[0])


def _verdict(model: Model[Any], result: Result) -> str:
    name = _deciding(model, [result])
    verdict = result.verdict.get(name)
    if result.failure:
        blame = " The formula misses that, so it is unconservative." if verdict else ""
        return bold(paragraph(f"In the FE solution, {result.failure}.{blame}"))
    if verdict is None:
        return ""
    times = (
        f": it gives {result.ratio[name]:.2f} times the FE value" if name in result.ratio else ""
    )
    others = [x for x, found in result.verdict.items() if found == "unconservative" != verdict]
    but = paragraph(f"It is unconservative for {', '.join(others)}.") if others else ""
    return f"For {name}, the formula is {bold(coloured(verdict))}{times}.\n{but}".rstrip()


def _tally(model: Model[Any], results: Sequence[Result]) -> str:
    name = _deciding(model, results)
    verdicts = [result.verdict[name] for result in results if name in result.verdict]
    if not verdicts:
        return ""
    unsafe = verdicts.count("unconservative")
    return bold(f"For {name}, the formula is unconservative in {unsafe} of {len(verdicts)} cases.")


def _warnings(results: Sequence[Result]) -> str:
    if len(results) == 1:
        texts = [
            text
            for text in results[0].warnings
            if text not in (results[0].failure, results[0].alert)
        ]
        return "\n".join(paragraph(text, "warning") for text in texts)
    return warnings_by_case((result.name, result.warnings) for result in results)
