"""A sample, and tables of them: the user's results with their run-outs, and a study's samples.csv.

A study fits such a table, and a suite can be checked against one.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

from weldbench.benchmarks.cases import read_cases, rows_of
from weldbench.benchmarks.results import BETWEEN_WARNINGS, Column, Verdict
from weldbench.benchmarks.runner import Row
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.solving.convergence import Accuracy
from weldbench.tables.columns import headers
from weldbench.tables.reading import Table, split_title
from weldbench.tables.records import Source, is_toml, table_of
from weldbench.tables.rows import BOUND_SIGN, content
from weldbench.tables.units import is_temperature, tidy, to_number

Purpose: TypeAlias = Literal["design", "adaptive", "audit"]
Status: TypeAlias = Literal["used", "gave way", "failed", "impossible", "no value"]
Bound: TypeAlias = Literal["lower", "upper"]

_WORDS = {"purpose": Purpose, "accuracy": Accuracy, "status": Status}
_NOTES = ("message", "warnings", "error", "gave_way")
_RESULTS = ("formula", "fe", "fe_error", "heading", "ratio", "verdict")  # prefixes in our tables
GROUP = "group"
"""The column that names each row's test series."""
_RUNOUT, _BOUND = "runout", "bound"
"""The columns that mark a result as a run-out, or as another bound."""
_YES = ("true", "yes", "y", "x", "1", "1.0", "1,0", "wahr", "ja", "runout")
_NO = ("false", "no", "n", "0", "0.0", "0,0", "falsch", "nein", "failure", "failed", "")


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One case of a study. One with no value stays on the list, with the reason."""

    name: str
    purpose: Purpose = "design"
    inputs: dict[str, Any]
    """As given, without the defaults."""
    accuracy: Accuracy | None = None
    status: Status = "used"
    value: float | None = None
    bound: Bound | None = None
    """If the value is only that. A run-out's is a lower bound."""
    error: float | None = None
    """Absolute."""
    heading: float = 0.0
    """For a value that does not converge, how far it moved from the coarsest mesh to the finest."""
    formula: float | None = None
    verdict: Verdict | None = None
    message: str = ""
    """Why there is no value."""
    warnings: tuple[str, ...] = ()
    group: str | None = None
    """Its test series, from a table's `group` column."""

    @property
    def ratio(self) -> float | None:
        """Formula over value."""
        ratio = self.formula / self.value if self.value and self.formula is not None else math.nan
        return ratio if math.isfinite(ratio) else None

    @property
    def side(self) -> Literal[-1, 0, 1]:
        """Which way the true value lies from `value`."""
        return 1 if self.bound == "lower" else -1 if self.bound else 0

    @property
    def ratio_side(self) -> int:
        """Which way the true ratio lies from `ratio`."""
        return -self.side if (self.formula or 0.0) > 0 else self.side


def sample_columns(model: Model[Any], target: Quantity, samples: Sequence[Sample]) -> list[Column]:
    """The samples as a table that `read_samples` reads back."""

    def column(name: str, attribute: str = "", unit: str | None = None) -> Column:
        return Column(name, unit, [getattr(sample, attribute or name) for sample in samples])

    name, unit = target.name, target.unit
    defaults = _own_defaults(model)
    inputs = (
        Column(x, spec.unit, [sample.inputs.get(x, defaults.get(x)) for sample in samples])
        for x, spec in model.inputs.specs().items()
        if x != name and (x in defaults or any(x in sample.inputs for sample in samples))
    )
    table = [
        *(column("name"), column("purpose"), *inputs, column("accuracy"), column("status")),
        column(name, "value", unit),
        *([column("bound")] if any(sample.bound for sample in samples) else []),
        column(f"error_{name}", "error", unit),
        *([column(f"heading_{name}", "heading", unit)] if any(x.heading for x in samples) else []),
        column(f"formula_{name}", "formula", unit),
        column(f"ratio_{name}", "ratio"),
        column(f"verdict_{name}", "verdict"),
        column("message"),
        Column("warnings", None, [BETWEEN_WARNINGS.join(sample.warnings) for sample in samples]),
    ]
    return [*table, column("group")] if any(sample.group for sample in samples) else table


def _own_defaults(model: Model[Any]) -> dict[str, Any]:
    """A user may edit a default, which must not change the cases that earlier samples stand for."""
    if registry.is_built_in(model):
        return {}
    defaults = {name: x.default for name, x in model.inputs.model_fields.items()}
    return {name: x for name, x in defaults.items() if isinstance(x, float | int | str)}


def read_points(model: Model[Any], path: Source, ignore_unknown: bool) -> list[tuple[Sample, Row]]:
    """Each case of a file as a sample that is yet to be solved, and as the row that it was."""
    if is_toml(path):
        rows, groups = read_cases(model, path, {}, ignore_unknown), [""]
    else:
        table = _shown_table(path, headers(model) | {GROUP: False})
        columns = _column(table, path, GROUP)
        rows = rows_of(model, table, path, {}, ignore_unknown, passed_over=columns)
        groups = ["".join(x[i] for i in columns if i < len(x)) for x in table.rows.values()]
    return [
        (Sample(name=row.name, inputs=row.values, group=group or None), row)
        for row, group in zip(rows, groups, strict=True)
    ]


def read_samples(
    model: Model[Any], target: Quantity, path: Source, ignore_unknown: bool = False
) -> list[tuple[Sample, Row]]:
    """Each row as a sample, and as the case that it was read from. A bad row is an InputError."""
    name = target.name
    results = name, f"error_{name}", f"fe_{target.counterpart}", f"fe_error_{target.counterpart}"
    headed = f"heading_{name}", f"heading_{target.counterpart}"  # in samples.csv, and results.csv
    marks = [x for x in (_RUNOUT, _BOUND) if x not in model.units]
    known = headers(model) | dict.fromkeys([*results, *headed], True)
    known |= dict.fromkeys([GROUP, *marks], False)
    table = _shown_table(path, known)
    titles = [split_title(title, known)[0] for title in table.header]
    values = [
        i for i, x in enumerate(titles) if x in (name, f"ref_{name}", f"fe_{target.counterpart}")
    ]
    errors = [
        i for i, x in enumerate(titles) if x in (f"error_{name}", f"fe_error_{target.counterpart}")
    ]
    headings = [i for title in headed for i in _column(table, path, title)]
    if len(values) != 1 or len(errors) > 1:
        raise InputError(
            f"{path}, header: give the results in one column named {name}, and their errors, if "
            f"any, in one named error_{name}"
        )
    with about(str(path)):
        for i in values + errors:
            table.require_no_noted_unit(i, target.unit or "")
    own = {*values, *errors, *_written_columns(model, table, known)}
    own.update(i for title in (GROUP, *marks) for i in _column(table, path, title))
    is_ours = {"purpose", "status"} <= {*titles}
    rows = rows_of(model, table, path, {}, ignore_unknown, passed_over=own, is_ours=is_ours)
    found = []
    for row, (number, cells) in zip(rows, table.rows.items(), strict=True):
        with about(row.origin):
            require(not row.error, str(row.error))
            table.check_row(number, values + errors + headings, allow_untitled=True)
            named = dict(zip(titles, cells, strict=False))
            result, signed = _without_sign(cells[values[0]])
            bound = _bound_of(signed, {x: named[x] for x in marks if x in named})
            if named.get(f"fe_{target.only_if}", "").lower() == "false":
                bound = "lower"
            value = _number(table.header[values[0]], result, target)
            require(value is not None or not bound, f"it is a bound, and {name} is blank; fill it")
            error, heading = (
                next((_number(table.header[i], content(cells[i]), target) for i in x), None)
                for x in (errors, headings)
            )
            require(error is None or error >= 0, f"error_{name} must be at least 0")
            sample = _sample(row, named, value)
        found.append((replace(sample, bound=bound, error=error, heading=heading or 0.0), row))
    return found


def _written_columns(model: Model[Any], table: Table, known: Mapping[str, bool]) -> Iterator[int]:
    """Those that are no inputs: what our own tables add, and the model's other outputs."""
    ours = {f"{prefix}_{q.name}".lower() for prefix in _RESULTS for q in model.quantities}
    outputs = {q.name for q in model.quantities} - model.inputs.specs().keys()
    for i, title in enumerate(table.header):
        is_ours = split_title(title, known)[0].lower() in {*ours, *_WORDS, *_NOTES}
        if is_ours or split_title(title, {*known, *outputs})[0] in outputs:
            yield i


def _shown_table(path: Source, known: Mapping[str, bool]) -> Table:
    table = table_of(path, known)
    with about(str(path)):
        table.require_shown()
    return table


def _column(table: Table, path: Source, name: str) -> list[int]:
    """The place of that column, if there is one."""
    columns = [i for i, title in enumerate(table.header) if split_title(title, [name])[0] == name]
    require(len(columns) <= 1, f"{path}, header: {name} is given twice; keep one")
    return columns


def _number(title: str, cell: object, target: Quantity) -> float | None:
    if cell is None:
        return None
    name, unit = split_title(title)
    return to_number(name, cell, target.unit or "", unit, is_temperature(target.unit or ""))


def _sample(row: Row, cells: dict[str, str], value: float | None) -> Sample:
    words: dict[str, Any] = {key: cells[key].lower() for key in _WORDS if cells.get(key)}
    for key, word in words.items():
        require(word in get_args(_WORDS[key]), unknown_name(key, word, get_args(_WORDS[key])))
    failure = cells.get("gave_way") if value is None else None  # in a results.csv
    absent = "gave way" if failure else "no value"
    status = words.setdefault("status", absent if value is None else "used")
    require(
        (status == "used") == (value is not None), f"its status, {status}, does not fit its value"
    )
    unexplained = "its cell is blank" if value is None else ""
    return Sample(
        name=row.name,
        inputs=row.values,
        value=value,
        message=cells.get("message") or cells.get("error") or failure or unexplained,
        warnings=(*row.warnings, *filter(None, cells.get("warnings", "").split(BETWEEN_WARNINGS))),
        group=cells.get(GROUP) or None,
        **words,
    )


def _without_sign(cell: str) -> tuple[object, Bound | None]:
    """What a result's cell holds, less a sign before it; and the bound that the sign means.

    >>> _without_sign("> 5e6"), _without_sign("≤2 %"), _without_sign("3")
    (('5e6', 'lower'), ('2 percent', 'upper'), ('3', None))
    """
    if not (sign := re.match(BOUND_SIGN, tidy(cell))):
        return content(cell), None
    return tidy(cell)[sign.end() :], "upper" if sign[0][0] in "<≤≦" else "lower"


def _bound_of(signed: Bound | None, marks: Mapping[str, str]) -> Bound | None:
    """From the sign in a result's cell, and from the row's cells in the two columns."""
    runout = re.sub(r"[\s-]", "", tidy(marks.get(_RUNOUT, "")).lower())
    named = marks.get(_BOUND, "").lower()
    require(runout in _YES + _NO, f"{_RUNOUT} {marks.get(_RUNOUT)!r} must be yes or no")
    require(named in ("", *get_args(Bound)), unknown_name(_BOUND, named, get_args(Bound)))
    said = {signed, named or None, "lower" if runout in _YES else None} - {None}
    require(
        len(said) < 2 and not (runout and runout in _NO and "lower" in said),
        f"its result's sign and its {' and '.join(marks)} disagree on what bound it is; keep one",
    )
    return "lower" if "lower" in said else "upper" if said else None
