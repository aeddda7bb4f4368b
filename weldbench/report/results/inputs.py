"""The inputs of the cases: in brief for a summary, and in full for a page."""

from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.report.blocks import Block, Heading, Listing, first_of
from weldbench.report.cells import Cell, Input, Name, in_full
from weldbench.report.labels import Label, Labels
from weldbench.report.results.section import folded, part_tables
from weldbench.sections.inputs import DrawnSection

NAMES_NOTE = (
    "Under each label is its name in a command and in the JSON and CSV files, with the unit that a "
    "bare number has there. Warnings use those names and units. An input that is filled in is a "
    "default, or follows from other inputs, and the case may have no use for it."
)


def brief_inputs(
    model: Model[Any],
    results: Sequence[Result],
    filled_in: str = "by default",
    most: int | None = None,
) -> Iterator[Listing]:
    """The inputs that the cases share, and those that differ and were given, for `most` cases."""
    differing, defaults = differing_inputs(results), _always_filled_in(results)
    values, labels = results[0].inputs, Labels(model)
    shared = [name for name in labels if name in values and name not in differing]
    given = [_pair(labels[x], values[x], is_given=True) for x in shared if x not in defaults]
    filled = [_pair(labels[x], values[x], is_given=False) for x in shared if x in defaults]
    rows = [(*left, *right) for left, right in zip_longest(given, filled, fillvalue=("", ""))]
    yield Listing(["input", "value", filled_in, "value"], rows)
    if names := differing - defaults:
        yield _by_case(model, results[:most], names)


def full_inputs(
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
    if numbers := [x for x in differing if any(_is_single(case.inputs.get(x)) for case in shown)]:
        blocks += [Heading("Inputs that differ"), _by_case(model, shown, numbers)]
        blocks += first_of(most, len(results))
    if with_lists:
        blocks += _lists_by_case(model, shown, differing)
    return blocks


def own_inputs(model: Model[Any], result: Result, differing: Collection[str]) -> list[Block]:
    """The inputs of `result` that are among those `differing` from case to case."""
    return _in_common(model, [result], [name for name in result.inputs if name in differing])


def differing_inputs(results: Sequence[Result]) -> set[str]:
    """The names of those that are not the same in every case."""
    shared, names = dict(results[0].inputs), set[str]()
    for result in results:
        names.update(own := result.inputs)
        if not shared.items() <= own.items():
            shared = {name: value for name, value in shared.items() if own.get(name) == value}
    return names - shared.keys()


def _always_filled_in(results: Sequence[Result]) -> set[str]:
    """The names of the inputs that no case gives."""
    return set(results[0].defaults).intersection(*(result.defaults for result in results))


def _is_single(value: Value) -> bool:
    return value is not None and not isinstance(value, list | dict)


def _pair(label: Label, value: Value, is_given: bool) -> tuple[Cell, Cell]:
    """The name of an input, and its value with its unit."""
    return Name(label, has_unit=False), Input(value, label, is_given, has_unit=True)


def _in_common(model: Model[Any], results: Sequence[Result], names: list[str]) -> list[Block]:
    """Of inputs that are the same in all the `results`. Those that were given come first."""
    labels, specs, values = Labels(model), model.inputs.specs(), results[0].inputs
    defaults = _always_filled_in(results)
    rows: list[Sequence[Cell]] = []
    for name in sorted((x for x in names if _is_single(values[x])), key=defaults.__contains__):
        is_given, meaning = name not in defaults, specs[name].description
        rows.append(
            (
                *_pair(labels[name], values[name], is_given),
                "given" if is_given else "filled in",
                "" if meaning in (labels[name].words, name) else meaning,
            )
        )
    table: list[Block] = (
        [Listing(["input", "value", "origin", "meaning"], rows, (1,))] if rows else []
    )
    return [*table, *_lists(model, {name: values[name] for name in names})]


def _by_case(model: Model[Any], results: Sequence[Result], names: Collection[str]) -> Listing:
    labels = [label for name, label in Labels(model).items() if name in names]
    rows: list[Sequence[Cell]] = [
        (
            x.name,
            *[Input(x.inputs.get(own.name), own, own.name not in x.defaults) for own in labels],
        )
        for x in results
    ]
    numbers = tuple(range(1, len(labels) + 1))
    return Listing(["case", *map(Name, labels)], rows, right=numbers, breaks=numbers)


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
            yield Listing(["entry", Name(labels[name])], rows, (0,))
    for columns in tables.values():
        cells = ([Input(x, labels[name]) for x in own] for name, own in columns.items())
        points: list[Sequence[Cell]] = [
            (str(i), *row) for i, row in enumerate(zip(*cells, strict=True), 1)
        ]
        header: list[Cell] = ["point", *(Name(labels[name]) for name in columns)]
        yield folded(Listing(header, points, tuple(range(len(header)))))
