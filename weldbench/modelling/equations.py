"""A formula that is written once: for one case, for a table's rows, and for a report.

Many cases make a stack: one case whose numbers are arrays. Only arithmetic runs on it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from weldbench.core.arrays import Indices
from weldbench.core.errors import InputError
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.tracing import steps_to
from weldbench.modelling.working import Working

Case = TypeVar("Case", bound=Inputs)
Computed: TypeAlias = dict[str, Any]
"""Numbers or conditions, each for one case or many."""
Numbers: TypeAlias = Mapping[str, float]
"""Those of one case. A condition is 1 or 0."""


@dataclass(frozen=True)
class Equations(Generic[Case]):
    """A formula's `evaluate`, as its arithmetic and what is concluded from that."""

    compute: Callable[[Case], Computed]
    """The floats of its case may be arrays, or be traced, so it has no `if` on one, and reads no
    cached property that rests on one. A report shows the steps to each key that the result has."""
    conclude: Callable[[Case, Numbers], Outcome] = lambda case, numbers: Outcome(dict(numbers))
    """The quantities and warnings of one case."""
    about: tuple[str, ...] = ()
    """For a report: its sources in full, and how they are read."""
    symbols: Mapping[str, str] = field(default_factory=dict)
    """Of the inputs."""
    checks: Callable[[Case], Sequence[Any]] = lambda case: ()
    """Further steps, by which a reader can confirm an iteration. Only a report works them out."""

    def __call__(self, case: Case) -> Outcome:
        """For one case."""
        return self.conclude(case, {name: float(x) for name, x in self.compute(case).items()})

    def working(self, traced: Case, quantities: Collection[str]) -> Working:
        """The steps from a `traced` case to those `quantities`."""
        wanted = {name: x for name, x in self.compute(traced).items() if name in quantities}
        checks = {f"check {i}": x for i, x in enumerate(self.checks(traced))}
        steps, symbols = steps_to(wanted | checks)
        return Working(self.about, steps, {x: symbols[x] for x in wanted if x in symbols})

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
            computed = self.compute(stack(cases, floats))
        columns = np.array([np.broadcast_to(x, len(cases)) for x in computed.values()], float)
        return [dict(zip(computed, row, strict=True)) for row in columns.T.tolist()]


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
