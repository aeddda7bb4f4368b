"""What a model file may hold: its keys, how each is written, and its names and units."""

import keyword
import math
import unicodedata
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from weldbench.core.errors import InputError, require, unknown_name
from weldbench.modelling.expressions.expression import CONSTANTS, FUNCTIONS
from weldbench.modelling.inputs import Inputs
from weldbench.tables.units import is_dash, require_known, tidy

_COLUMNS = (
    *("name", "group", "purpose", "accuracy", "status"),
    *("message", "warnings", "error", "gave_way"),
)
_OPTIONS = (
    *("level", "fe", "ignore_unknown", "encoding", "jobs", "out", "xlsx", "cache", "store"),
    *("progress", "extrapolate", "confidence", "project", "author", "checker"),
)
"""The keywords of `run` and `predict`, which would hide an input. A test holds them to those."""
_RESULT_PREFIXES = ("formula_", "fe_", "fe_error_", "error_", "heading_", "ratio_", "verdict_")


class Key(NamedTuple):
    """What a key takes."""

    accepts: Callable[[Any], bool]
    example: str


def is_number(value: object) -> bool:
    """Whether `value` is a finite number, and not true or false."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e300 and math.isfinite(value)


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_measure(value: object) -> bool:
    return is_number(value) or isinstance(value, str)


def _is_table(value: object) -> bool:
    return isinstance(value, dict)


def _list_of(
    accepts: Callable[[Any], bool], fewest: int, most: float = math.inf
) -> Callable[[Any], bool]:
    return lambda x: isinstance(x, list) and fewest <= len(x) <= most and all(map(accepts, x))


SCHEMA = 2
"""The newest version of a model file. From 2, the expressions of its FE side carry their units."""
MODEL = {
    "schema": Key(is_number, f"schema = {SCHEMA}"),
    "name": Key(lambda x: _is_text(x) and x.strip() and x.isprintable(), 'name = "my-joint"'),
    "summary": Key(_is_text, 'summary = "What it works out"'),
    "source": Key(_is_text, 'source = "Author 1988, eq. 1"'),
    "inputs": Key(_is_table, "a table [inputs], with a line for each input"),
    "coefficients": Key(_is_table, "a table [coefficients], with lines such as c = 1.1"),
    "derived": Key(_is_table, 'a table [derived], with lines such as half = "thickness / 2"'),
    "ranges": Key(_is_table, 'a table [ranges], with lines such as "width/thickness" = [1, 10]'),
    "outputs": Key(_is_table, "a table [outputs.NAME] for each output"),
    "solver": Key(_is_table, "a table [solver]"),
    "section": Key(_is_table, "a table [section]"),
}
INPUT = {
    "unit": Key(_is_text, 'unit = "mm"'),
    "default": Key(_is_measure, "default = 20"),
    "description": Key(_is_text, 'description = "plate thickness"'),
    "min": Key(_is_measure, "min = 0"),
    "max": Key(_is_measure, "max = 100"),
    "range": Key(_list_of(_is_measure, 2, 2), "range = [low, high]"),
    "choices": Key(
        lambda x: _list_of(_is_text, 1)(x) or _list_of(is_number, 1)(x),
        'choices = ["fixed", "pinned"], or a list of numbers',
    ),
    "integer": Key(lambda x: isinstance(x, bool), "integer = true"),
}
OUTPUT = {
    "unit": Key(_is_text, 'unit = "MPa"'),
    "description": Key(_is_text, 'description = "stress at the toe"'),
    "role": Key(lambda x: x in ("demand", "capacity"), 'role = "demand" or role = "capacity"'),
    "formula": Key(_is_text, 'formula = "2 * force / area", or "file.py:function"'),
    "fe": Key(lambda x: _is_text(x) or x is False, 'fe = "peak / stress", or fe = false'),
    "classes": Key(lambda x: isinstance(x, bool), "classes = true"),
}
SOLVER = {
    "python": Key(_is_text, 'python = "file.py:function"'),
    "command": Key(
        lambda x: _list_of(_is_text, 1)(x) and x[0] and "\0" not in "".join(x),
        'a list of words, as in command = ["python3", "solve.py"]; no shell is used',
    ),
    "files": Key(_list_of(_is_text, 0), 'files = ["solve.py"]'),
    "templates": Key(_list_of(_is_text, 0), 'templates = ["job.inp"]'),
    "units": Key(
        lambda x: _is_table(x) and all(map(_is_text, x.values())),
        'units = { peak = "MPa", "tip.k" = "MPa*m^0.5" }',
    ),
    "refinement": Key(
        lambda x: is_number(x) and 1.1 <= x <= 100, "a number from 1.1 to 100, as in refinement = 2"
    ),
    "timeout": Key(lambda x: is_number(x) and 0 < x < 1e8, "seconds above 0, as in timeout = 600"),
    "description": Key(_is_text, 'description = "CalculiX, quadratic elements"'),
}


def checked(table: object, keys: Mapping[str, Key], place: str = "") -> dict[str, Any]:
    """`table`, if it has only those `keys`, rightly written. `place` is as in "inputs.width"."""
    if not isinstance(table, dict):
        example = next(iter(keys.values())).example
        raise InputError(f"{place}: write it as a table, such as {{ {example} }}")
    for key, value in table.items():
        if key not in keys:
            raise InputError(f"{place}{': ' if place else ''}{unknown_name('key', key, keys)}")
        if not keys[key].accepts(value):
            raise InputError(f"{place}{'.' if place else ''}{key}: write {keys[key].example}")
    return table


def require_free(name: str, taken: Collection[str], outputs: Collection[str] = ()) -> None:
    """Refuse a name that an expression, a table or a Python call would take for something else."""
    require(
        name.isidentifier() and name[0] != "_" and unicodedata.normalize("NFKC", name) == name,
        "that is no name; use letters, digits and _, and start with a letter",
    )
    require(
        name not in taken,
        "an input, a coefficient or a derived value has that name too; rename one",
    )
    is_reserved = (
        keyword.iskeyword(name)
        or name in {*FUNCTIONS, *CONSTANTS, *_OPTIONS}
        or name.lower() in _COLUMNS
        or name.startswith("ref_")
        or name in {prefix + output for prefix in _RESULT_PREFIXES for output in outputs}
        or hasattr(Inputs, name)
    )
    require(not is_reserved, f"that name has another use; choose one such as my_{name}")


def declared_unit(text: str) -> str:
    """The unit as results show it: "" for a pure number. An unknown one is an InputError."""
    if is_dash(text) or tidy(text) in ("", "1"):
        return ""
    require_known(text)
    return text.strip()
