"""Iterations that reuse a factorisation, for as long as that is cheaper than making another.

The factor is corrected for each iteration since, by the BFGS update in its two-loop form
(Matthies and Strang 1979; Nocedal 1980).
"""

import math

from weldbench.core.arrays import Array
from weldbench.fem.linear import Assembled, Tangent


class Reuse:
    """Within one step of the load."""

    def __init__(self) -> None:
        self._secants: list[tuple[Array, Array]] = []
        self._last: tuple[Array, Array, float] | None = None

    def step(
        self, tangent: Tangent, place: Array, residual: Array, goal: float
    ) -> tuple[Array, bool]:
        """The correction at `place`, and whether `tangent` was factorised for it.

        The iterations end when the residual does less work than `goal` on its correction.
        """
        found = self._from_old_factor(tangent, place, residual, goal)
        step = tangent.solve(residual) if found is None else found
        if found is None:
            self._secants.clear()
        self._last = place, residual, float(step @ residual)
        return step, found is None

    def _from_old_factor(
        self, tangent: Tangent, place: Array, residual: Array, goal: float
    ) -> Array | None:
        if not (isinstance(tangent, Assembled) and self._last):
            return None
        moved, changed = place - self._last[0], residual - self._last[1]
        if not (tangent.pattern.is_definite and moved @ changed > 0):
            return None
        self._secants.append((moved, changed))
        force, shares = residual, []
        for moved, changed in reversed(self._secants):
            shares.append(moved @ force / (moved @ changed))
            force = force - shares[-1] * changed
        step = tangent.pattern.solve_again(force)
        for (moved, changed), share in zip(self._secants, reversed(shares), strict=True):
            step = step + (share - changed @ step / (moved @ changed)) * moved
        work = float(step @ residual)
        if work <= goal:
            return step if work >= 0 else None
        gain = self._last[2] / work
        is_fast_enough = gain > 1 and math.log(work / goal) < tangent.cost * math.log(gain)
        return step if is_fast_enough and len(self._secants) < 2 * tangent.cost else None
