"""The errors that weldbench raises on purpose. Each message is one line, meant for the user."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Literal, TypeAlias

import numpy as np

from weldbench.core.arrays import Mask, Values

ErrorKind: TypeAlias = Literal["input", "solve", "unavailable"]

OUT_OF_RANGE = "the inputs are too large or too small to compute with; check their units"


class WeldbenchError(Exception):
    """Base of every error that weldbench raises on purpose."""


class InputError(WeldbenchError, ValueError):
    """An input is missing, misspelt, unreadable or impossible."""


class FormulaDomainError(InputError):
    """The case is possible, but the formula has no answer for it."""


class SolveError(WeldbenchError, RuntimeError):
    """A solve did not converge, so there is no number to report."""


class UnavailableError(SolveError):
    """This machine lacks something that the solve needs."""


class FailedCheckError(SolveError):
    """A solve ended, but its result fails the solve's own check."""


class MachineError(SolveError):
    """The machine ended the solve, so the same case may succeed on another try."""


def require(
    condition: bool | np.bool_ | Mask, message: str, kind: type[InputError] = InputError
) -> None:
    """Raise an InputError unless `condition` holds, for every case if it is an array."""
    if condition is True or condition is np.True_ or np.all(condition):
        return
    where = f" (first at index {np.argmin(condition)})" if np.size(condition) > 1 else ""
    raise kind(message + where)


def require_positive(**values: Values) -> None:
    """Raise an InputError that names the first argument that is not above zero throughout."""
    for name, value in values.items():
        require(value > 0, f"{name} must be more than 0")


def require_non_negative(**values: Values) -> None:
    """Raise an InputError that names the first argument that is below zero anywhere."""
    for name, value in values.items():
        require(value >= 0, f"{name} must be at least 0")


def unknown_name(kind: str, name: str, known: Iterable[str], hint: str = "") -> str:
    """Say that `name` is unknown, and suggest the nearest known name or else `hint` or all.

    >>> unknown_name("input", "diamter", ["diameter", "thickness"])
    "unknown input 'diamter'; did you mean diameter?"
    """
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(name.lower(), by_lower_case, n=1)
    if nearest:
        return f"unknown {kind} {name!r}; did you mean {by_lower_case[nearest[0]]}?"
    return f"unknown {kind} {name!r}; {hint or 'choose from ' + ', '.join(by_lower_case.values())}"


@contextmanager
def about(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError."""
    try:
        yield
    except InputError as error:
        shown = place if place.isprintable() else repr(place)
        raise InputError(f"{shown}: {error}") from None
