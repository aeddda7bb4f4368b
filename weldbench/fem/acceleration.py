"""How the Newton driver saves work: a good first guess, and factorisations that are used again."""

import math
from typing import NamedTuple, Self

from weldbench.core.arrays import Array
from weldbench.fem.linear import Assembled, Tangent

_MOST_WEIGHT = 1.5  # over 1, since a neck bends the path faster and faster
_FARTHEST = 1.7  # times the last step; a parabola soon strays beyond its points


class Trend(NamedTuple):
    """The displacement's divided differences by the load factor, at the end of a step.

    A parabola through the last three states is a better guess than a line where the path is
    smooth, and a worse one after a kink. So its bend counts for as much as would have been best in
    the last step.
    """

    step: float
    """The length of that step."""
    slope: Array
    bend: Array | None = None
    weight: float = 0.0
    """Of `bend` in the next guess."""

    def movement(self, step: float) -> Array:
        """The guess at how far the next `step` moves each degree of freedom."""
        if self.bend is None or not self.weight or step > _FARTHEST * self.step:
            return step * self.slope
        return step * (self.slope + self.weight * (step + self.step) * self.bend)

    def after(self, step: float, slope: Array) -> Self:
        """The trend once the next `step` has been found to have `slope`."""
        bend, weight = (slope - self.slope) / (step + self.step), 0.0
        if self.bend is not None and (square := self.bend @ self.bend) > 0:
            weight = min(max(float(bend @ self.bend / square), 0.0), _MOST_WEIGHT)
        return type(self)(step, slope, bend, weight)


class Reuse:
    """The iterations of one step. They reuse a factor, while that is cheaper than making another.

    The factor is corrected for each iteration since, by the BFGS update in its two-loop form
    (Matthies and Strang 1979; Nocedal 1980).
    """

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
