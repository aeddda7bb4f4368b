"""Every input of a report's cases, in full."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.report.blocks import Block, Heading, Listing, printable, shortened
from weldbench.report.cells import figure
from weldbench.report.labels import Label, Labels, Named
from weldbench.report.results.section import folded, in_full, part_tables
from weldbench.report.results.verdict import always_filled_in
from weldbench.sections.inputs import DrawnSection

_PRINTED_WIDTH = 90  # characters that a page has for inputs, beside the names of the cases
_NARROWEST = 14
_FILLED_IN_FIGURES = 6


def input_blocks(
    model: Model[Any],
    results: Sequence[Result],
    differing: Collection[str],
    most: int,
    with_lists: bool = True,
) -> list[Block]:
    """The inputs that the cases share, and then the `differing` ones, for the first `most` cases.

    Without `with_lists`, the lists and drawings that differ from case to case are left out.
    """
    shared = [name for name in results[0].inputs if name not in differing]
    blocks = _in_common(model, results, shared)
    if len(results) > 1 and blocks:
        blocks.insert(0, Heading("Inputs that every case shares"))
    shown = results[:most]
    numbers = [
        name
        for name in model.inputs.specs()
        if name in differing and any(_is_single(x.inputs.get(name)) for x in shown)
    ]
    if numbers:
        blocks.append(Heading("Inputs that differ"))
    for names in _fitting_a_page(numbers):
        blocks += shortened(_by_case(model, shown, names), most, count=len(results))
    if with_lists:
        blocks += _lists_by_case(model, shown, differing)
    return blocks


def own_inputs(model: Model[Any], result: Result, differing: Collection[str]) -> list[Block]:
    """The inputs of `result` that are among those `differing` from case to case."""
    return _in_common(model, [result], [name for name in result.inputs if name in differing])


def _fitting_a_page(names: list[str]) -> list[list[str]]:
    """The columns of each table. A name is never broken, so it sets the width of its column."""
    tables: list[list[str]] = []
    for name in names:
        if tables and sum(max(len(x), _NARROWEST) for x in (*tables[-1], name)) <= _PRINTED_WIDTH:
            tables[-1].append(name)
        else:
            tables.append([name])
    return tables


def _is_single(value: Value) -> bool:
    return value is not None and not isinstance(value, list | dict)


def _in_common(model: Model[Any], results: Sequence[Result], names: list[str]) -> list[Block]:
    """Of inputs that are the same in all the `results`. Those that were given come first."""
    labels, specs, values = Labels(model), model.inputs.specs(), results[0].inputs
    rows, defaults = [], always_filled_in(results)
    for name in (name for name in names if _is_single(values[name])):
        label, is_given = labels[name], name not in defaults
        value, meaning = _number(label, values[name], is_given), specs[name].description
        rows.append(
            [
                Named(label.words, label.machine_name),
                label.with_unit(value),
                "given" if is_given else "filled in",
                "" if meaning in (label.words, name) else meaning,
            ]
        )
    rows.sort(key=lambda row: row[2] != "given")
    table = Listing(["input", "value", "origin", "meaning"], rows, (1,))
    return [*shortened(table, len(rows)), *_lists(model, {name: values[name] for name in names})]


def _number(label: Label, value: Value, is_given: bool) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return figure(value)
    scaled = value * label.factor
    return in_full(scaled if is_given else float(f"{scaled:.{_FILLED_IN_FIGURES}g}"))


def _by_case(model: Model[Any], results: Sequence[Result], names: list[str]) -> Listing:
    labels = Labels(model)
    columns = {name: labels[name] for name in names}
    rows = [
        [
            printable(x.name),
            *(
                _number(label, x.inputs.get(name), name not in x.defaults)
                for name, label in columns.items()
            ),
        ]
        for x in results
    ]
    header = ["case", *(label.named_title for label in columns.values())]
    return Listing(header, rows, tuple(range(1, len(header))))


def _lists_by_case(
    model: Model[Any], results: Sequence[Result], differing: Collection[str]
) -> Iterator[Block]:
    """Cases with the same lists share their tables."""
    groups: dict[str, tuple[dict[str, Value], list[str]]] = {}
    for result in results:
        lists: dict[str, Value] = {
            name: value
            for name, value in result.inputs.items()
            if isinstance(value, list | dict) and not _group_of(model, name).isdisjoint(differing)
        }
        if lists:
            groups.setdefault(repr(lists), (lists, []))[1].append(result.name)
    for lists, names in groups.values():
        yield Heading(f"Of {', '.join(names)}")
        yield from _lists(model, lists)


def _group_of(model: Model[Any], name: str) -> set[str]:
    """The lists that are columns of one table with `name`, as curve_stress is with curve_strain."""
    specs, stem = model.inputs.specs(), name.rpartition("_")[0]
    if not (stem and specs[name].is_list):
        return {name}
    return {x for x, spec in specs.items() if spec.is_list and x.rpartition("_")[0] == stem}


def _lists(model: Model[Any], values: dict[str, Value]) -> Iterator[Block]:
    labels, specs = Labels(model), model.inputs.specs()
    tables: dict[tuple[frozenset[str], int], dict[str, list[Any]]] = {}
    for name, value in values.items():
        if isinstance(value, list) and specs[name].is_list:
            tables.setdefault((frozenset(_group_of(model, name)), len(value)), {})[name] = value
        elif isinstance(value, list | dict) and issubclass(model.inputs, DrawnSection):
            yield from part_tables(name, value)
        elif isinstance(value, list | dict):
            parts = value if isinstance(value, list) else [value]
            rows = [[str(i), in_full(part)] for i, part in enumerate(parts, 1)]
            yield Listing(["entry", labels[name].named_title], rows, (0,))
    for columns in tables.values():
        cells = [[_number(labels[name], x, True) for x in own] for name, own in columns.items()]
        rows = [[str(i), *row] for i, row in enumerate(zip(*cells, strict=True), 1)]
        header = ["point", *(labels[name].named_title for name in columns)]
        yield folded(Listing(header, rows, tuple(range(len(header)))))
