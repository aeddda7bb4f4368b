"""An iteration on arrays, in which each case stops as soon as it has settled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from weldbench.core.arrays import Mask

_State = TypeVar("_State", bound=tuple[Any, ...])


def iterate(
    step: Callable[[_State], tuple[_State, Mask]], start: _State, most_steps: int
) -> tuple[_State, bool]:
    """Repeat `step` on the cases that have not settled. A slow one moves and delays no other.

    Args:
        step: From a state to the next, and whether each case has then settled.
        start: A named tuple of numbers, or of arrays that broadcast against each other.
        most_steps: After these, a case is left as it is.

    Returns:
        The last state of each case, and whether all of them settled.
    """
    kind: Any = type(start)
    fields = np.broadcast_arrays(*start)
    last = np.array(fields, float).reshape(len(fields), -1)
    state, places = kind(*last), np.arange(last.shape[1])
    for _ in range(most_steps):
        state, is_settled = step(state)
        if is_settled.all():
            break
        if is_settled.any():
            done, left = np.flatnonzero(is_settled), np.flatnonzero(~is_settled)
            last[:, places[done]] = [x[done] for x in state]
            state, places = kind(*(x[left] for x in state)), places[left]
    last[:, places] = state
    return kind(*last.reshape(len(fields), *fields[0].shape)), bool(is_settled.all())
