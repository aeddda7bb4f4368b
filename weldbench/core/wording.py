"""Numbers and validation failures in the words of a message."""

from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from weldbench.core.errors import unknown_name

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def with_unit(value: float | str, unit: str | None) -> str:
    """A number to six figures, with its unit; or a word. Lengths of line stay clear of exponents.

    >>> with_unit(2500000.0, "mm"), with_unit(0.045, "")
    ('2500000 mm', '0.045')
    """
    if isinstance(value, str):
        return value
    digits = f"{value:.0f}" if 1e6 <= abs(value) < 1e9 else f"{value:.6g}"
    return f"{digits} {unit}" if unit else digits


def titled(name: str, unit: str | None) -> str:
    """The header of a column, in the form that tables are also read in.

    >>> titled("diameter", "mm")
    'diameter [mm]'
    """
    return f"{name} [{unit}]" if unit else name


@lru_cache  # the rows of a table leave the same few ranges
def between(low: float, high: float, unit: str | None) -> str:
    """A range in words.

    >>> between(0, 3000, "mm"), between(0.015, 0.015, "MPa")
    ('0 to 3000 mm', 'only 0.015 MPa')
    """
    return f"{'only' if low == high else with_unit(low, '') + ' to'} {with_unit(high, unit)}"


def explain(
    problems: list["ErrorDetails"],
    kind: str,
    units: Mapping[str, str | None],
    stand_ins: Mapping[str, tuple[str, ...]],
) -> str:
    """The most useful line about the `errors()` of a validation of the fields named in `units`."""
    if len(problems[0]["loc"]) > 1:
        return _explain_part(problems)
    # A misspelt name also makes its input go missing; the spelling is the cause.
    for problem in problems:
        if problem["type"] == "extra_forbidden":
            return unknown_name(kind, str(problem["loc"][0]), units)
    missing = [str(problem["loc"][0]) for problem in problems if problem["type"] == "missing"]
    if missing:
        others = [name for name, replaced in stand_ins.items() if set(replaced) & set(missing)]
        hint = "".join(f"; {name} can stand for {' and '.join(stand_ins[name])}" for name in others)
        return f"missing {kind}{'s' if len(missing) > 1 else ''}: give {', '.join(missing)}{hint}"
    return _explain_value(problems[0], units)


def _explain_part(problems: list["ErrorDetails"]) -> str:
    """For a fault inside a list of points or tables."""
    problem = next((p for p in problems if p["type"] == "extra_forbidden"), problems[0])
    # pydantic also names the member of a union that it tried.
    steps = (x for x in problem["loc"] if isinstance(x, int) or x.isidentifier())
    place = ", ".join(f"entry {x + 1}" if isinstance(x, int) else x for x in steps)
    said = {"extra_forbidden": "unknown key; check its spelling", "missing": "this is missing"}
    message = said.get(problem["type"], problem["msg"].replace("Input should", "must"))
    if _BOUNDS.keys() & problem.get("ctx", {}).keys():
        message += f", and is {with_unit(problem['input'], '')}"
    return f"{place}: {message.removeprefix('Value error, ').replace('Tuple', 'a point')}"


def _explain_value(problem: "ErrorDetails", units: Mapping[str, str | None]) -> str:
    context = problem.get("ctx", {})
    if problem["type"] == "value_error":
        return str(context["error"])
    name = str(problem["loc"][0])
    for key, words in _BOUNDS.items():
        if key in context:
            value, bound = (with_unit(x, units[name]) for x in (problem["input"], context[key]))
            return f"{name} {value} must be {words} {bound}"
    return f"{name} {problem['input']!r} {problem['msg'].replace('Input should', 'must')}"
