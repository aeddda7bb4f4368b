"""Run code that was written for one case on many at once.

Each number that varies is a `PerCase`, on which arithmetic works as on any array. Two things do
not, and are added here:

- An `if` has one answer only while the cases agree. When they differ, `branches` parts them and
  starts again with each part, so that every case takes the branches that it would take alone.
- A number in a message, as in f"{x:.3g}", is written for every case between control characters.
  `unstacked` then makes one message for each case. Until then, it may be joined to other text, but
  its length and its equality to another message say nothing of any one case.

Whatever needs a plain float, such as `math.sqrt`, raises a TypeError. Those cases get no answer
here, and the caller runs them one by one.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from operator import itemgetter
from typing import Any, NoReturn, TypeVar

import numpy as np

from weldbench.core.arrays import Indices, Mask
from weldbench.core.errors import InputError
from weldbench.modelling.inputs import Inputs

_AROUND_TEXTS, _BETWEEN_TEXTS = "\x1e", "\x1f"

_Answer = TypeVar("_Answer")


class _CasesDifferError(Exception):
    """A condition is true of the cases in `holds`, and false of the others."""

    def __init__(self, holds: Mask) -> None:
        self.holds = holds


class PerCase(np.ndarray[Any, Any]):
    """A number or a truth value, with one entry for each case."""

    def __bool__(self) -> bool:
        count = np.count_nonzero(values := np.asarray(self))
        if 0 < count < values.size:
            raise _CasesDifferError(values != 0)
        return bool(count)

    def __format__(self, spec: str) -> str:
        texts = _BETWEEN_TEXTS.join(map(format, self.tolist(), repeat(spec)))
        return f"{_AROUND_TEXTS}{texts}{_AROUND_TEXTS}"

    def __array_function__(self, *call: Any) -> Any:
        """Functions such as `np.where` would give a plain array."""
        found = super().__array_function__(*call)
        is_alike = type(found) is np.ndarray and found.shape == self.shape
        return found.view(PerCase) if is_alike else found

    def __ceil__(self) -> Any:
        return np.ceil(self).astype(np.int64)

    def __float__(self) -> NoReturn:
        raise TypeError("each case has its own number")

    __int__ = __float__
    __str__ = __float__  # NumPy's would put every case's number into each message


def per_case(values: Any) -> PerCase:
    """`values`, which no `+=` can then change in place."""
    array = np.asarray(values).view(PerCase)
    array.flags.writeable = False
    return array


def branches(
    function: Callable[..., _Answer], arguments: tuple[Any, ...], count: int, fewest: int = 1
) -> Iterator[tuple[Indices, _Answer]]:
    """The rising places of each set of cases that take the same branches, and their answer.

    Args:
        function: Written for one case. A case that it refuses is in no set.
        arguments: Its arguments. Each holds a `PerCase` wherever the cases differ.
        count: How many cases there are.
        fewest: A branch that fewer cases take is not worth following, so they are in no set.

    >>> def halved(x):
    ...     return x / 2 if x > 1 else x
    >>> found = branches(halved, (per_case([4.0, 1.0, 6.0]),), count=3)
    >>> [(places.tolist(), answer.tolist()) for places, answer in found]
    [([1], [1.0]), ([0, 2], [2.0, 3.0])]
    """
    waiting = [np.arange(count)]
    while waiting:
        places = waiting.pop()
        try:
            with np.errstate(all="raise", under="ignore"):
                answer = function(*(arguments if len(places) == count else part(arguments, places)))
        except _CasesDifferError as differ:
            parts = places[differ.holds], places[~differ.holds]
            waiting += [x for x in parts if len(x) >= fewest]
        except (InputError, ArithmeticError):  # one bad case spoils them all
            if len(places) > 1:
                waiting += np.array_split(places, 2)
        except (TypeError, ValueError):  # it needs a plain float, or has a fault that recurs alone
            continue
        else:
            yield places, answer


def for_each(function: Callable[..., Any], arguments: tuple[Any, ...], count: int) -> Iterator[Any]:
    """The answer for each case, as `unstacked` gives it, or None where `branches` has none."""
    sets = branches(function, arguments, count)
    return in_order(((places, unstacked(x, len(places))) for places, x in sets), count)


def in_order(
    sets: Iterable[tuple[Indices, Iterable[_Answer]]], count: int
) -> Iterator[_Answer | None]:
    """The answer at each place or None, from sets of rising places and their answers.

    Each is made only when it is read. A long table's results then lie in memory in its own order,
    which halves the time of every later pass over them.

    >>> list(in_order([(np.array([0, 3]), "ad"), (np.array([1]), "b")], count=4))
    ['a', 'b', None, 'd']
    """
    sources: list[Iterator[_Answer | None]] = [repeat(None)]
    owners = np.zeros(count, int)
    for places, answers in sets:
        owners[places] = len(sources)
        sources.append(iter(answers))
    return map(next, [sources[i] for i in owners.tolist()])


def part(value: Any, places: Indices) -> Any:
    """`value` for the cases at `places` alone."""
    if isinstance(value, np.ndarray) and value.ndim:
        return per_case(value[places])
    if isinstance(value, Inputs):
        inputs = {name: getattr(value, name) for name in value.specs()}
        return value.model_construct(value.model_fields_set, **part(inputs, places))
    if isinstance(value, dict):
        varying = {key: x for key, x in value.items() if isinstance(x, np.ndarray)}
        return value | {key: part(x, places) for key, x in varying.items()}
    if isinstance(value, tuple):
        return tuple(part(x, places) for x in value)
    return value


def unstacked(value: Any, count: int) -> Iterable[Any]:
    """`value` as each case has it, in plain floats. A list becomes a tuple.

    >>> x = per_case([1.0, 2.5])
    >>> list(unstacked({"x": x, "text": f"{x:g} mm", "unit": "mm"}, count=2))
    [{'x': 1.0, 'text': '1 mm', 'unit': 'mm'}, {'x': 2.5, 'text': '2.5 mm', 'unit': 'mm'}]
    """
    if isinstance(value, np.ndarray | np.generic):
        return iter(np.asarray(value).data) if value.ndim else repeat(value.item(), count)
    if isinstance(value, dict):
        return map(dict, map(zip, repeat(list(value)), unstacked(list(value.values()), count)))
    if isinstance(value, list | tuple):
        return zip(*(unstacked(x, count) for x in value), strict=True) if value else [()] * count
    if isinstance(value, str) and _AROUND_TEXTS in value:
        pieces = enumerate(value.split(_AROUND_TEXTS))
        texts = (_each_text(x) if i % 2 else repeat(x, count) for i, x in pieces)
        return map("".join, zip(*texts, strict=True))
    return repeat(value, count)


def _each_text(joined: str) -> Iterator[str]:
    """Unlike `split`, this holds only one at a time."""
    return map(itemgetter(0), re.finditer(f"[^{_BETWEEN_TEXTS}]+", joined))
