"""A formula's arithmetic for many cases at once, on a stack: one case whose numbers are arrays.

Nothing else runs on a stack. Inputs are checked, and warnings written, for one case at a time.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from weldbench.core.arrays import Indices, Values
from weldbench.core.errors import InputError
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Outcome

Case = TypeVar("Case", bound=Inputs)
Numbers: TypeAlias = Sequence[float]


@dataclass(frozen=True)
class Stackable(Generic[Case]):
    """A formula's `evaluate` in two steps, so that the rows of a table can share the first."""

    compute: Callable[[Case], Sequence[Values]]
    """The arithmetic. The floats of its case may all be arrays, so it has no `if` on one."""
    describe: Callable[[Case, Numbers], Outcome]
    """The quantities and warnings of one case, from the numbers that `compute` gave for it."""

    def __call__(self, case: Case) -> Outcome:
        """Both steps, for one case."""
        return self.describe(case, [float(x) for x in self.compute(case)])

    def compute_together(self, cases: Sequence[Case]) -> list[Numbers | None]:
        """The numbers of each case, or None for one that is to be evaluated alone.

        Every case that the formula refuses is among those, so that its error is its own.
        """
        found: list[Numbers | None] = [None] * len(cases)
        waiting = grouped(map(_all_but_floats, cases))
        while waiting:
            if len(places := waiting.pop()) == 1:
                continue
            try:
                numbers = self._on_arrays([cases[place] for place in places])
            except (InputError, ArithmeticError):  # one bad case spoils them all
                waiting += places[::2], places[1::2]
                continue
            for place, own in zip(places, numbers, strict=True):
                found[place] = own
        return found

    def _on_arrays(self, cases: Sequence[Case]) -> list[Numbers]:
        floats = [name for name in cases[0].specs() if isinstance(getattr(cases[0], name), float)]
        with np.errstate(all="raise", under="ignore"):
            numbers = self.compute(stack(cases, floats))
        columns = [np.broadcast_to(x, len(cases)) for x in numbers]
        rows: list[Numbers] = np.array(columns, float).T.tolist()
        return rows


def _all_but_floats(case: Inputs) -> Hashable:
    """What the cases of a stack share: their words, whole numbers and missing inputs.

    A case with a list shares it with none, since a curve is read with the case's own modulus.
    """
    values = map(vars(case).get, case.specs())
    key = [float if isinstance(x, float) else x for x in values]
    return object() if list in map(type, key) else tuple(key)


def grouped(keys: Iterable[Hashable]) -> list[list[int]]:
    """The places that have each key.

    >>> grouped(["X52", "X65", "X52"])
    [[0, 2], [1]]
    """
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, key in enumerate(keys):
        groups[key].append(place)
    return list(groups.values())


def stack(cases: Sequence[Case], names: Iterable[str]) -> Case:
    """The first case, with an array of every case's values for each input in `names`."""
    columns = {name: np.array([getattr(case, name) for case in cases]) for name in names}
    return cases[0].model_copy(update=columns)


def part(case: Case, places: Indices) -> Case:
    """A stack, for the cases at `places` alone."""
    arrays: dict[str, Any] = {name: x for name, x in case if isinstance(x, np.ndarray) and x.ndim}
    return case.model_copy(update={name: x[places] for name, x in arrays.items()})
