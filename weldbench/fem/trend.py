"""The first guess at a step's displacement, from the steps before it.

A parabola through the last three states is a better guess than a line where the path is smooth,
and a worse one after a kink. So its bend counts for as much as would have been best in the last
step.
"""

from typing import NamedTuple, Self

from weldbench.core.arrays import Array

_MOST_WEIGHT = 1.5  # over 1, since a neck bends the path faster and faster
_FARTHEST = 1.7  # times the last step; a parabola soon strays beyond its points


class Trend(NamedTuple):
    """The displacement's divided differences by the load factor, at the end of a step."""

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
