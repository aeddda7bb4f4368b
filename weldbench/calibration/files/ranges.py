"""The ranges of a study: those of its [vary] table, or those that the rows of its table span."""

import json
import math
import re
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from weldbench.benchmarks.runner import Row, complete
from weldbench.benchmarks.samples import GROUP, Sample, read_points, read_samples
from weldbench.calibration.space import Space, axis_unit
from weldbench.calibration.study import Settings, Study
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import InputSpec
from weldbench.modelling.model import Model
from weldbench.surrogates.box import Axis, scale_of
from weldbench.tables.columns import to_input
from weldbench.tables.reading import split_title
from weldbench.tables.records import Source
from weldbench.tables.units import is_bare, require_one_unit, tidy

_KEYS = ("range", "scale", "points", "choices")


class _Varied(NamedTuple):
    """One entry of [vary]."""

    axis: Axis
    points: int | None
    """On a grid."""


def _read_ranges(model: Model[Any], vary: dict[str, Any]) -> list[_Varied]:
    """Each is `[low, high]` or a list of choices; or a table with a `scale` or grid `points`."""
    ranges = [_varied(model, title, entry) for title, entry in vary.items()]
    names = [varied.axis.name for varied in ranges]
    for name in names:
        require(names.count(name) == 1, f"{name} is given twice; keep one")
    return ranges


def axis_name(model: Model[Any], title: str) -> str:
    """An input that is one number or one word, or a ratio of numbers."""
    specs = model.inputs.specs()
    label = re.split(r"[\[(]", tidy(title))[0] if split_title(title)[1] is not None else title
    parts = [split_title(part, specs)[0] for part in label.split("/")]
    for part in parts:
        if part not in specs:
            raise InputError(
                unknown_name("input", part, specs, f"see `weldbench models {model.reference}`")
            )
        require(
            specs[part].is_one_number or bool(specs[part].choices),
            f"{part} is not one number, so it cannot vary; make a study for each of its values",
        )
        require(
            specs[part].is_one_number or len(parts) == 1,
            f"{part} is a word, so it is in no ratio; vary it alone",
        )
    return "/".join(parts)


def _varied(model: Model[Any], title: str, entry: object) -> _Varied:
    name = axis_name(model, title)
    spec = model.inputs.specs().get(name) or InputSpec("a ratio", axis_unit(model, name))
    given: dict[str, Any] = (
        entry if isinstance(entry, dict) else {"choices" if spec.choices else "range": entry}
    )
    for key in given.keys() - _KEYS:
        raise InputError(f"{name}: {unknown_name('key', key, _KEYS)}")
    if spec.choices or "choices" in given:
        return _Varied(_among(name, spec, given, split_title(title)[1]), None)
    ends, scale, points = given.get("range"), given.get("scale", "linear"), given.get("points")
    if not isinstance(ends, list) or len(ends) != 2:
        raise InputError(
            f"write {name} = [low, high], or {name} = {{ choices = [...] }} for some values"
        )
    require(scale in ("linear", "log"), f'{name}: scale must be "linear" or "log"')
    require(
        points is None or (type(points) is int and points >= 2),
        f"{name}: points must be a whole number from 2 up",
    )
    try:
        low, high = (cast(float, to_input(name, x, spec, split_title(title)[1])) for x in ends)
    except InputError as error:
        if not spec.per_length:
            raise
        raise InputError(f"{error}; to vary it per length, call it {spec.per_length}") from None
    if not split_title(title)[1] and all(map(is_bare, ends)):
        require_one_unit(name, spec, (low, high))
    return _Varied(Axis.spanning(name, low, high, scale, spec.is_whole), points)


def _among(name: str, spec: InputSpec, given: dict[str, Any], written_in: str | None) -> Axis:
    listed = given.get("choices")
    if given.keys() != {"choices"} or not isinstance(listed, list):
        example = json.dumps(spec.choices[:2]) if spec.choices else "{ choices = [...] } alone"
        raise InputError(f"write the values that {name} takes, as in {name} = {example}")
    if spec.unit is None:
        return Axis.among(name, (spec.choice_named(name, x) for x in listed))
    numbers = [to_input(name, x, spec, written_in) for x in listed]
    if not written_in and all(map(is_bare, listed)):
        require_one_unit(name, spec, cast(list[float], numbers))
    for number in (x for x in numbers if spec.choices and x not in spec.choices):
        raise InputError(f"{name} {number:g} is not one of the model's choices; take it out")
    return Axis.among(name, numbers)


def with_ranges(study: Study, vary: object) -> Study:
    """For a study that samples the ranges in `vary` itself."""
    if not vary or not isinstance(vary, dict):
        raise InputError("nothing varies; add [vary] with lines such as thickness = [8, 16]")
    ranges = _read_ranges(study.space.model, vary)
    space = replace(study.space, box=tuple(varied.axis for varied in ranges))
    return replace(study, space=space, levels=_levels(study.settings, ranges))


def _levels(settings: Settings, ranges: list[_Varied]) -> list[int]:
    """Axes with no `points` of their own share out what is left of `samples`."""
    counts = [varied.axis.levels or math.inf for varied in ranges]
    if settings.sampling != "grid":
        require(not any(varied.points for varied in ranges), 'points is for sampling = "grid"')
        is_few = math.prod(counts) <= settings.samples and all(
            x.axis.scale == "linear" for x in ranges
        )
        return [*map(int, counts)] if is_few else []
    own = [
        varied.axis.levels if varied.axis.choices or varied.axis.numbers else varied.points
        for varied in ranges
    ]
    given = [points for points in own if points]
    left = (settings.samples / math.prod(given)) ** (1 / max(len(ranges) - len(given), 1))
    shared = max(int(left + 1e-9), 2)
    return [int(min(points or shared, most)) for points, most in zip(own, counts, strict=True)]


def with_rows(study: Study, vary: object, source: Source, ignore_unknown: bool) -> Study:
    """The axes are those of `vary`, or else every input that differs. The rows set their ranges."""
    model = study.space.model
    if study.settings.data:
        read = read_samples(model, study.settings.quantity, source, ignore_unknown)
    else:
        read = read_points(model, source, ignore_unknown)
    samples, rows = zip(*read, strict=True)
    for name in model.inputs.specs():
        rows = _stated_alike(model, name, rows, vary)
    cases = [_case(study, sample, row, rows[0]) for sample, row in zip(samples, rows, strict=True)]
    _require_groups(samples, rows)
    _require_capacities(study, samples, rows)
    differing = [
        axis_name(model, x) for x in cases[0] if any(case[x] != cases[0][x] for case in cases)
    ]
    stated = {}
    if isinstance(vary, dict):
        stated = {varied.axis.name: varied.axis for varied in _read_ranges(model, vary)}
    elif not isinstance(vary, list) or not all(isinstance(name, str) for name in vary):
        raise InputError('write vary = ["name", ...], or leave it out')
    names = list(stated or dict.fromkeys(axis_name(model, name) for name in vary) or differing)
    require(bool(names), "its rows are all the same case; vary an input")
    box = tuple(_axis(study.space, name, stated.get(name), cases, rows) for name in names)
    named = {part for name in names for part in name.split("/")}
    fixed = {x: value for x, value in cases[0].items() if x not in named or x not in differing}
    return replace(
        study,
        space=Space(model, fixed, box, tuple(name for name in differing if name not in named)),
        rows=[replace(sample, inputs=case) for sample, case in zip(samples, cases, strict=True)],
        origins=tuple(row.origin for row in rows),
    )


def _stated_alike(
    model: Model[Any], name: str, rows: tuple[Row, ...], vary: object
) -> tuple[Row, ...]:
    """Where a word stands for numbers and the rows differ in it, all give it in the same way.

    That is by the numbers if the study varies one, or if some rows give them in the word's place.
    Otherwise it is by one name for each choice.
    """
    spec = model.inputs.specs()[name]
    if spec.stands_for is None or len({row.values.get(name) for row in rows}) < 2:
        return rows
    titles = vary if isinstance(vary, dict | list) else ()
    named = {part for x in titles if isinstance(x, str) for part in axis_name(model, x).split("/")}
    by_numbers = named & {*spec.replaces} or any(name not in row.values for row in rows)
    alike = []
    for row in rows:
        values = dict(row.values)
        if name in values:
            try:
                word = spec.choice_named(name, values.pop(name))
            except InputError as error:
                raise InputError(row.locate(error)) from None
            numbers = dict(zip(spec.replaces, spec.stands_for(word), strict=True))
            values = {**(numbers if by_numbers else {name: word}), **values}
        alike.append(replace(row, values=values))
    return tuple(alike)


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
