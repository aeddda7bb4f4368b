"""Read the parts of a section as they are typed, with any units."""

import tomllib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.modelling.inputs import has_unit
from weldbench.sections.parts import K_UNIT, WORDS
from weldbench.tables.units import in_unit, is_bare, to_number

PLACES = "at", "along"

# Of each key in `parts` that is a number.
_UNITS = {
    **dict.fromkeys((*PLACES, "near", "towards", "centre", "radius", "zone"), "mm"),
    **dict.fromkeys(("thickness", "by", "move"), "mm"),
    **dict.fromkeys(("stress", "pressure", "fat", "youngs_modulus"), "MPa"),
    **dict.fromkeys(("yield_strength", "tensile_strength"), "MPa"),
    **dict.fromkeys(("stress_per_x", "stress_per_y"), "MPa/mm"),
    **dict.fromkeys(("poisson_ratio", "coefficient", "exponent", "tip", "crack", "hole"), ""),
    **dict.fromkeys(("number", "thickness_exponent"), ""),
    "force": "N/mm",
    "threshold": K_UNIT,
}
_WORDS = (*WORDS, "name", "group")
_DEEPEST = 5

Reader = Callable[[str, str | None, str], Any]
"""From a key, its unit (None for a word) and its text, to a value; or None to read it as usual."""


class Points(list[Any]):
    """The value of such an input."""

    assumes_mm = False
    """Whether a length in it, or a change per length, was given without a unit."""


def _as_expression_of_place(key: str, unit: str | None, text: str) -> str | None:
    """A pressure that is no number stays text, for its part to parse."""
    if key == "pressure":
        try:
            to_number(key, text, "MPa")
        except InputError:
            return text
    return None


def read_nested(
    name: str, value: object, written_in: str | None, read_text: Reader = _as_expression_of_place
) -> Any:
    """Lists and tables of points. A whole that is text is read as it would be in a TOML file."""
    if isinstance(value, str):
        try:
            value = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            raise InputError(f"{name} must be a list in brackets, as in a TOML file") from None
    reading = _Reading(name, written_in, read_text, Points())
    found = reading.convert(value, name, name, 0)
    if name == "growth":
        require(isinstance(found, dict), "growth must be one table, as in { by = 10, ... }")
        return found
    found = [found] if name == "materials" and isinstance(found, dict) else found
    require(isinstance(found, list), f"{name} must be a list; in TOML, write [[{name}]] or [...]")
    reading.points.extend(found)
    return reading.points


class _Reading(NamedTuple):
    name: str
    written_in: str | None
    read_text: Reader
    points: Points

    def convert(self, item: Any, key: str, place: str, depth: int) -> Any:
        """`item` belongs to `key`, and `place` says where it is, for a message."""
        require(depth < _DEEPEST, f"{self.name} has too many brackets")
        if key not in (self.name, *_UNITS, *_WORDS):
            hint = unknown_name("key", key, [*_UNITS, *_WORDS], "check its spelling")
            raise InputError(f"{place}: unknown key;{hint.rpartition(';')[2]}")
        unit = None if key in _WORDS else _UNITS.get(key, "mm")
        with about(place):
            if isinstance(item, str) and (found := self.read_text(key, unit, item)) is not None:
                return found
        if unit is None:
            return str(item)
        if isinstance(item, Mapping):
            given = {str(k): v for k, v in item.items() if v is not None}
            return {k: self.convert(v, k, f"{place}, {k}", depth + 1) for k, v in given.items()}
        if has_unit(item):
            return np.asarray(in_unit(self.name, item, unit), float).tolist()
        if np.iterable(item) and not isinstance(item, str):
            entries = enumerate(item, 1)
            return [self.convert(x, key, f"{place}, entry {i}", depth + 1) for i, x in entries]
        given_in = self.written_in if unit == "mm" else None
        number = to_number(self.name, item, unit, given_in)
        if number and unit.endswith("mm") and not given_in and is_bare(item):
            self.points.assumes_mm = True
        return number
