"""Many cases as a stack: one case whose numbers are arrays. Only arithmetic runs on it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from weldbench.core.arrays import Indices
from weldbench.modelling.inputs import Inputs

Case = TypeVar("Case", bound=Inputs)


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
