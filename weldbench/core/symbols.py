"""How a formula names its steps, so that the code that runs is also the one that is printed.

On numbers and arrays, these hand the value straight back. On the traced numbers of
`modelling/tracing.py`, each makes a line of a report, a cell of a workbook and a line of Python.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

Number = TypeVar("Number")
Arguments = ParamSpec("Arguments")


class Symbol(NamedTuple):
    """What a step is called."""

    name: str
    """Such as `sigma_h`, which is typeset as a Greek letter with a subscript."""
    words: str = ""
    unit: str = ""
    number: str = ""
    """Of the equation, in its source."""
    origin: str = ""
    """For a value that is given, the input that it is or the place that it is from."""
    is_iterate: bool = False


def named(value: Number, name: str, words: str = "", unit: str = "", number: str = "") -> Number:
    """Make `value` a step. If it is one, rename it; what is left empty here stays as it was."""
    return _as_step(value, name, words, unit, number)


def iterate(value: Number, name: str) -> Number:
    """Make `value` a step of an iteration. A workbook has a cell for it, and a report omits it."""
    return _as_step(value, name, "", "", "", "", True)


def equation(
    name: str, words: str, unit: str = "", number: str = ""
) -> Callable[[Callable[Arguments, Number]], Callable[Arguments, Number]]:
    """Decorate a function whose result is a step."""

    def decorate(function: Callable[Arguments, Number]) -> Callable[Arguments, Number]:
        @wraps(function)
        def with_name(*values: Arguments.args, **keywords: Arguments.kwargs) -> Number:
            return _as_step(function(*values, **keywords), name, words, unit, number)

        return with_name

    return decorate


def untraced(value: Number) -> Number:
    """The bare number, for work that is no arithmetic, such as a search or a table."""
    return value.value if hasattr(value, "as_step") else value  # type: ignore[attr-defined]


def found(
    value: Number, source: object, name: str, words: str, unit: str = "", origin: str = ""
) -> Number:
    """Make the result of such work a step with no equation, if the number `source` is traced.

    The `words` say how it was found. With an `origin`, it is a constant that is given.
    """
    leading_to = getattr(source, "leading_to", None)
    return leading_to(value, Symbol(name, words, unit, "", origin)) if leading_to else value


def _as_step(value: Number, *symbol: Any) -> Number:
    as_step = getattr(value, "as_step", None)
    return as_step(Symbol(*symbol)) if as_step else value
