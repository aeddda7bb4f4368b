"""A study whose cases are the rows of a table: points to solve, or the user's own results."""

from dataclasses import replace
from typing import Any

import numpy as np

from weldbench.benchmarks.runner import Row, complete
from weldbench.calibration.files.ranges import axis_name, read_ranges
from weldbench.calibration.files.samples import GROUP, read_points, read_samples
from weldbench.calibration.space import Space
from weldbench.calibration.study import Sample, Study
from weldbench.core.errors import InputError, require
from weldbench.core.grades import GRADES
from weldbench.core.wording import with_unit
from weldbench.surrogates.box import Axis, scale_of
from weldbench.tables.records import Source


def with_rows(study: Study, vary: object, source: Source, ignore_unknown: bool) -> Study:
    """The axes are those of `vary`, or else every input that differs. The rows set their ranges."""
    samples, rows = zip(*_read(study, source, ignore_unknown), strict=True)
    rows = _with_one_kind_of_steel(study, rows, vary)
    cases = [_case(study, sample, row, rows[0]) for sample, row in zip(samples, rows, strict=True)]
    _require_groups(samples, rows)
    _require_capacities(study, samples, rows)
    model = study.space.model
    differing = [
        axis_name(model, x) for x in cases[0] if any(case[x] != cases[0][x] for case in cases)
    ]
    stated = {}
    if isinstance(vary, dict):
        stated = {varied.axis.name: varied.axis for varied in read_ranges(model, vary)}
    elif not isinstance(vary, list) or not all(isinstance(name, str) for name in vary):
        raise InputError('write vary = ["name", ...], or leave it out')
    names = list(stated or dict.fromkeys(axis_name(model, name) for name in vary) or differing)
    require(bool(names), "its rows are all the same case; vary an input")
    box = tuple(_axis(study.space, name, stated.get(name), cases, rows) for name in names)
    named = {part for name in names for part in name.split("/")}
    fixed = {x: value for x, value in cases[0].items() if x not in named or x not in differing}
    return replace(
        study,
        space=Space(model, fixed, box),
        rows=[replace(sample, inputs=case) for sample, case in zip(samples, cases, strict=True)],
        unmodelled=tuple(name for name in differing if name not in named),
        origins=tuple(row.origin for row in rows),
    )


def _read(study: Study, source: Source, ignore_unknown: bool) -> list[tuple[Sample, Row]]:
    settings, model = study.settings, study.space.model
    if settings.data:
        return read_samples(model, settings.quantity, source, ignore_unknown)
    return read_points(model, source, ignore_unknown)


def _with_one_kind_of_steel(study: Study, rows: tuple[Row, ...], vary: object) -> tuple[Row, ...]:
    """Rows that mix grades get one name for each steel, or else each steel's strengths.

    The strengths are taken if the study varies one, or if some rows give them in a grade's place.
    """
    model = study.space.model
    spec = model.inputs.specs().get("grade")
    if spec is None or spec.alias is None or len({row.values.get("grade") for row in rows}) < 2:
        return rows
    titles = vary if isinstance(vary, dict | list) else ()
    named = {part for x in titles if isinstance(x, str) for part in axis_name(model, x).split("/")}
    by_strength = named & {*spec.replaces} or any("grade" not in row.values for row in rows)
    standard = []
    for row in rows:
        values = dict(row.values)
        if "grade" in values:
            try:
                grade = spec.choice_named("grade", values.pop("grade"))
            except InputError as error:
                raise InputError(row.locate(error)) from None
            steel = (
                dict(zip(spec.replaces, GRADES[grade], strict=True))
                if by_strength
                else {"grade": grade}
            )
            values = {**steel, **values}
        standard.append(replace(row, values=values))
    return tuple(standard)


def _require_groups(samples: tuple[Sample, ...], rows: tuple[Row, ...]) -> None:
    """A row with no group could be of any series. Only those that a study added may have none."""
    if any(sample.group for sample in samples):
        for sample, row in zip(samples, rows, strict=True):
            if sample.purpose == "design" and not sample.group:
                raise InputError(row.locate(f"{GROUP} is blank; name its test series in every row"))
    spellings: dict[str, str] = {}
    for group, row in zip((sample.group or "" for sample in samples), rows, strict=True):
        first = spellings.setdefault("".join(group.casefold().split()), group)
        problem = f"{GROUP} {group!r} may be the series {first!r}; spell them alike, or rename one"
        require(first == group, row.locate(problem))


def _require_capacities(study: Study, samples: tuple[Sample, ...], rows: tuple[Row, ...]) -> None:
    """A 0 among positive capacities often stands for no result, and would end the logarithms."""
    if study.settings.role == "capacity" and all((x.value or 0) >= 0 for x in samples):
        for row in (row for sample, row in zip(samples, rows, strict=True) if sample.value == 0):
            problem = f"{study.settings.target} is 0; leave it blank, or give a bound such as <1"
            raise InputError(row.locate(problem))


def _case(study: Study, sample: Sample, row: Row, first: Row) -> dict[str, Any]:
    """The row with the fixed inputs. Those never replace a value that a result was obtained at."""
    fixed = study.space.fixed
    try:
        require(not row.error, str(row.error))
        for name in (name for name in fixed if row.values.get(name, fixed[name]) != fixed[name]):
            raise InputError(f"{name} differs from its value in [fixed]; keep one")
        for name in sorted((row.values.keys() ^ first.values.keys()) - fixed.keys()):
            raise InputError(f"{name} is blank in this row or the first; fill it in every row")
        if sample.status == "used":
            complete(study.space.model, replace(row, values=fixed | row.values))
    except InputError as error:
        raise InputError(row.locate(error)) from None
    return fixed | row.values


def _axis(
    space: Space, name: str, stated: Axis | None, cases: list[dict[str, Any]], rows: tuple[Row, ...]
) -> Axis:
    top, *below = parts = name.split("/")
    for part in parts:
        require(part in cases[0], f"{part} is to vary, but the table has no such column")
    require(all(case[x] for case in cases for x in below), f"{name} divides by 0; vary its parts")
    spec = None if below else space.model.inputs.specs()[top]
    if spec and spec.unit is None:
        return _choices(name, stated, [spec.choice_named(name, case[top]) for case in cases], rows)
    values = np.array([case[top] / np.prod([case[x] for x in below]) for case in cases])
    require(np.ptp(values) > 0, f"{name} is the same in every row; take it out of [vary]")
    for i in np.flatnonzero(stated.outside(values)) if stated else ():
        assert stated
        raise _not_as_stated(stated, values[i], space.unit(stated), rows[i])
    if spec and spec.choices:
        return Axis.among(name, values.tolist())
    scale = stated.scale if stated else scale_of(values)
    return Axis.spanning(name, values.min(), values.max(), scale, bool(spec and spec.is_whole))


def _choices(name: str, stated: Axis | None, words: list[str], rows: tuple[Row, ...]) -> Axis:
    require(len(set(words)) > 1, f"{name} is the same in every row; take it out of [vary]")
    for word, row in zip(words, rows, strict=True):
        if stated and word not in stated.choices:
            raise _not_as_stated(stated, word, "", row)
    return Axis.among(name, sorted(words))


def _not_as_stated(stated: Axis, value: float | str, unit: str, row: Row) -> InputError:
    problem = f"{stated.name} {with_unit(value, unit)} is outside its range in [vary]"
    return InputError(row.locate(f"{problem} ({stated.in_words(unit)}); widen that"))
