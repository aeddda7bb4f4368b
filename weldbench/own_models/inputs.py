"""The [inputs] of a model file, as a class of inputs and the formula's ranges."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, create_model

from weldbench.core.errors import InputError, about, require
from weldbench.core.wording import with_unit
from weldbench.modelling.expressions.parsing import Scope
from weldbench.modelling.inputs import Inputs, InputSpec
from weldbench.modelling.model import Range
from weldbench.modelling.unused import LeftOut, Side
from weldbench.own_models import keys
from weldbench.own_models.keys import declared_unit, require_free
from weldbench.tables.columns import to_input
from weldbench.tables.units import is_temperature, tidy, to_number

_WORD = re.compile(r"\w[\w.+/-]*( [\w.+/-]+)*")
_FOR_NUMBERS = ("unit", "min", "max", "range", "integer")


def read_inputs(
    table: dict[str, Any], outputs: Collection[str]
) -> tuple[type[Inputs], tuple[Range[Any], ...]]:
    """The class of a model's cases, and the ranges within which its formulas hold."""
    require(
        bool(table),
        'inputs: there are none; add [inputs] with lines such as width = { unit = "mm" }',
    )
    fields: dict[str, Any] = {}
    ranges = []
    for name, entry in table.items():
        place = f"inputs.{name}"
        with about(place):
            require_free(name, (), outputs)
        given = keys.checked(entry, keys.INPUT, place)
        if isinstance(given.get("choices", [0])[0], str):
            fields[name] = _words(name, given)
        else:
            fields[name] = _number(name, given)
        if "range" in given:
            with about(f"{place}.range"):
                ranges.append(_range(name, given))
    return create_model("Case", __base__=Inputs, **fields), tuple(ranges)


def left_out(side: Side, scope: Scope, used: Collection[str], reason: str) -> tuple[LeftOut, ...]:
    """The declaration of the inputs that are not `used` by a side, if there are any."""
    names = tuple(name for name in scope.inputs if name not in used)
    return (LeftOut(side, names, reason),) if names else ()


def _words(name: str, given: dict[str, Any]) -> tuple[Any, Any]:
    words = tuple(given["choices"])
    for key in (key for key in _FOR_NUMBERS if key in given):
        raise InputError(
            f"inputs.{name}.{key}: it is for a number, and the choices are words; drop it"
        )
    with about(f"inputs.{name}.choices"):
        for word in words:
            require(
                bool(_WORD.fullmatch(word)) and tidy(word) == word,
                f"{word!r} is no plain word; use letters, digits, spaces and . + / -",
            )
        require(len({x.lower() for x in words}) == len(words), "a word is there twice; keep one")
    spec = InputSpec(given.get("description", ""), None, choices=words)
    with about(f"inputs.{name}.default"):
        default = spec.choice_named(name, given["default"]) if "default" in given else ...
    return Annotated[Literal[words], spec], default


def _number(name: str, given: dict[str, Any]) -> tuple[Any, Any]:
    with about(f"inputs.{name}.unit"):
        unit = declared_unit(given.get("unit", ""))
    spec = InputSpec(
        given.get("description", ""),
        unit,
        is_whole=given.get("integer", False),
        is_temperature=is_temperature(unit),
    )
    numbers: dict[str, Any] = {}
    for key in (key for key in ("min", "max", "default") if key in given):
        with about(f"inputs.{name}.{key}"):
            numbers[key] = to_input(name, given[key], spec)
    with about(f"inputs.{name}.choices"):
        listed: list[Any] = [to_input(name, x, spec) for x in given.get("choices", ())]
    spec = replace(spec, choices=tuple(sorted(set(listed))))
    low, high = numbers.get("min", -math.inf), numbers.get("max", math.inf)
    require(low <= high, f"inputs.{name}.min: it is above max; swap them")
    if "default" in numbers:
        with about(f"inputs.{name}.default"):
            require(low <= numbers["default"] <= high, "it is outside min and max; change one")
            _listed(name, spec, numbers["default"])
    field = Field(
        numbers.get("default", ...), strict=True, ge=numbers.get("min"), le=numbers.get("max")
    )
    check = AfterValidator(lambda value: _listed(name, spec, value))
    return Annotated[int if spec.is_whole else float, spec, check], field


def _listed(name: str, spec: InputSpec, value: float) -> float:
    if spec.choices and value not in spec.choices:
        listed = ", ".join(f"{x:g}" for x in spec.choices)
        raise InputError(f"{name} {with_unit(value, spec.unit)} must be one of {listed}")
    return value


def _range(name: str, given: dict[str, Any]) -> Range[Any]:
    unit = declared_unit(given.get("unit", ""))
    low, high = (
        to_number(name, end, unit, is_level=is_temperature(unit)) for end in given["range"]
    )
    require(low <= high, "write the lower end first")
    return Range(name, low, high, unit)
