"""The [vary] table of a study."""

import json
import re
from typing import Any, NamedTuple, cast

from weldbench.calibration.space import axis_unit
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.inputs import InputSpec
from weldbench.modelling.model import Model
from weldbench.surrogates.box import Axis
from weldbench.tables.bare_numbers import require_one_unit
from weldbench.tables.columns import to_input
from weldbench.tables.reading import split_title
from weldbench.tables.units import is_bare, tidy

_KEYS = ("range", "scale", "points", "choices")


class Varied(NamedTuple):
    """One entry of [vary]."""

    axis: Axis
    points: int | None
    """On a grid."""


def read_ranges(model: Model[Any], vary: dict[str, Any]) -> list[Varied]:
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


def _varied(model: Model[Any], title: str, entry: object) -> Varied:
    name = axis_name(model, title)
    spec = model.inputs.specs().get(name) or InputSpec("a ratio", axis_unit(model, name))
    given: dict[str, Any] = (
        entry if isinstance(entry, dict) else {"choices" if spec.choices else "range": entry}
    )
    for key in given.keys() - _KEYS:
        raise InputError(f"{name}: {unknown_name('key', key, _KEYS)}")
    if spec.choices or "choices" in given:
        return Varied(_among(name, spec, given, split_title(title)[1]), None)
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
    return Varied(Axis.spanning(name, low, high, scale, spec.is_whole), points)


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
