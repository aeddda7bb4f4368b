"""The ground's displacement as a table, such as a survey gives, and ground=FILE."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.core.limits import MOST_GROUND_POINTS
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import InputSpec
from weldbench.modelling.outcome import Value
from weldbench.tables.reading import is_bare_column, read_numbers, read_table, split_title
from weldbench.tables.units import require_one_unit

GROUND_INPUTS = ("ground_position", "ground_along", "ground_across")
_JUMP = 2.0  # mm; two points this near, with no third, are a sudden offset
_HEADERS = {title: name for name in GROUND_INPUTS for title in (name, name.removeprefix("ground_"))}
_NEARLY = 0.8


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

    def require_millimetres(self, diameter: float) -> None:
        """Refuse a table shorter than the pipe is wide, unless it is one sudden offset."""
        span = float(np.ptp(self.position))
        require(
            span >= diameter or bool(self._is_jump.all()),
            f"ground_position spans only {with_unit(span, 'mm')}; give its unit, as in "
            '"ground_position [m]", or extend the table to a diameter',
        )

    def warnings(self) -> list[str]:
        """Where the ground moves by more than the distance between two points."""
        lengths = np.diff(self.position)
        is_steep = (np.hypot(*np.diff(self.motion, axis=0).T) > lengths) & ~self._is_jump
        return [
            f"points {first + 1} and {first + 2} of ground_position are only "
            f"{with_unit(lengths[first], 'mm')} apart; check its unit"
            for first in np.flatnonzero(is_steep)[:1]
        ]

    @property
    def _is_jump(self) -> Mask:
        """Whether each interval is a sudden offset."""
        is_short = np.pad(np.diff(self.position) <= _JUMP, 1)
        return is_short[1:-1] & ~is_short[:-2] & ~is_short[2:]


def read_ground(specs: Mapping[str, InputSpec], path: Path) -> dict[str, Value]:
    """The inputs that a file stands for. A displacement that has no column is 0.

    `specs` are the model's, whose plausible ranges tell millimetres from metres.
    """
    known = dict.fromkeys(_HEADERS, True)
    table = read_table(path, known)
    columns: dict[str, tuple[int, str | None]] = {}
    others = []
    for i, title in enumerate(table.header):
        name, written_in = split_title(title, known)
        if name in _HEADERS and _HEADERS[name] in columns:
            raise InputError(f"{path}, header: {_HEADERS[name]} is given twice; keep one")
        if name in _HEADERS:
            columns[_HEADERS[name]] = i, written_in
        elif get_close_matches(name, _HEADERS, cutoff=_NEARLY):
            raise InputError(f"{path}, header: {unknown_name('column', title, _HEADERS)}")
        elif title and all(
            re.match(r"[-+.\d]", "".join(x[i : i + 1])) for x in table.rows.values()
        ):
            others.append(title)
    if GROUND_INPUTS[0] not in columns or len(columns) == 1:
        raise InputError(
            f"{path}, header: name the columns ground_position, and ground_along or ground_across "
            'or both, with units as in "ground_position [m]"'
        )
    for absent in (name for name in GROUND_INPUTS if others and name not in columns):
        raise InputError(
            f"{path}, header: {others[0]!r} could be {absent}; name it so, or add that column "
            "with zeros"
        )
    read = read_numbers(path, table, {name: (*place, "mm") for name, place in columns.items()})
    lists = {name: read.get(name, [0.0] * len(table.rows)) for name in GROUND_INPUTS}
    with about(str(path)):
        GroundTable.checked(*lists.values())
        bare = [name for name, (i, _) in columns.items() if is_bare_column(table, i)]
        _require_units(specs, read, bare)
    return dict(lists)


def _require_units(
    specs: Mapping[str, InputSpec], read: dict[str, list[float]], bare: list[str]
) -> None:
    """Refuse `bare` columns that look like metres."""
    position = read[GROUND_INPUTS[0]]
    if GROUND_INPUTS[0] in bare and position[-1] - position[0] > _JUMP:
        require_one_unit(
            "the span of ground_position", specs["zone_width"], [position[-1] - position[0]]
        )
    sizes = {name: max(map(abs, x)) for name, x in read.items() if name != GROUND_INPUTS[0]}
    for name in (name for name in bare if name in sizes):
        if sizes[name] == max(sizes.values()) or not sizes.keys() <= {*bare}:
            require_one_unit(name, specs["ground_displacement"], [sizes[name]])
