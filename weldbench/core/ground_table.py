"""The ground's displacement as a table, such as a survey gives."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require
from weldbench.core.limits import MOST_GROUND_POINTS
from weldbench.core.wording import with_unit

GROUND_INPUTS = ("ground_position", "ground_along", "ground_across")
# Positions in metres make a table shorter than this many diameters, or steeper than 45 degrees.
_SHORTEST_SPAN = 3.0
JUMP = 2.0  # mm; two points this near, with no third, are a sudden offset


class GroundTable(NamedTuple):
    """It is linear between its points, and level past its ends. Lengths are in mm."""

    position: Array
    motion: Array
    """At each position, along the pipe and across it."""

    @classmethod
    def checked(
        cls,
        position: Sequence[float] | None,
        along: Sequence[float] | None,
        across: Sequence[float] | None,
    ) -> Self:
        """From the three inputs. One of the two displacements may be left out, and is then 0.

        >>> table = GroundTable.checked([0, 1000], None, [0, 50])
        >>> table.at(np.array([-5.0, 200.0, 9000.0])).tolist()
        [[0.0, 0.0], [0.0, 10.0], [0.0, 50.0]]
        """
        if position is None or (along is None and across is None):
            raise InputError(
                "profile table needs ground=FILE, or ground_position with ground_along or "
                "ground_across"
            )
        x = np.array(position, dtype=float)
        require(
            2 <= len(x) <= MOST_GROUND_POINTS,
            f"ground_position must have from 2 to {MOST_GROUND_POINTS} points",
        )
        columns = [np.zeros_like(x) if y is None else np.array(y, float) for y in (along, across)]
        for name, column in zip(GROUND_INPUTS[1:], columns, strict=True):
            require(len(column) == len(x), f"{name} must be as long as ground_position")
        if np.any(falls := np.diff(x) <= 0):
            raise InputError(
                f"ground_position must rise, but point {np.argmax(falls) + 2} does not; sort the "
                "table, and draw a sudden offset as two points 1 mm apart"
            )
        return cls(x, np.column_stack(columns))

    @property
    def largest_displacement(self) -> float:
        """The size of the largest motion."""
        return float(np.hypot(*self.motion.T).max())

    def at(self, x: Array) -> Array:
        """The motion at each of `x`."""
        return np.column_stack([np.interp(x, self.position, y) for y in self.motion.T])

    def warnings(self, diameter: float, is_vertical: bool) -> list[str]:
        """Signs of positions in metres, and of settlement that is written as a fall in level."""
        doubts, across = [], self.motion[:, 1]
        lengths = np.diff(self.position)
        is_short = np.pad(lengths <= JUMP, 1)
        is_jump = is_short[1:-1] & ~is_short[:-2] & ~is_short[2:]
        is_steep = (np.hypot(*np.diff(self.motion, axis=0).T) > lengths) & ~is_jump
        if is_steep.any() or (lengths.sum() < _SHORTEST_SPAN * diameter and not is_jump.all()):
            first = int(np.argmax(is_steep))
            doubts.append(
                f"points {first + 1} and {first + 2} of ground_position are only "
                f"{with_unit(lengths[first], 'mm')} apart; check its unit"
            )
        if is_vertical and -across.min() > across.max():
            doubts.append(
                "ground_across is mostly negative, which is heave; settlement is positive"
            )
        return doubts
