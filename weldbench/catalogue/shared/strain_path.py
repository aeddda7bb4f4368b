"""A buried pipe's strains as the ground moves: their peaks, and when they reach a limit."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.catalogue.shared.pipe import LimitedPipe
from weldbench.core.arrays import Array
from weldbench.fem.beam import Beam, BeamState
from weldbench.fem.newton import follow, one_step
from weldbench.fem.peaks import parabolic_peak, peak
from weldbench.modelling.outcome import Outcome, Value

INTACT = {"tensile_capacity_exceeded": False, "buckled": False}
# Strains in a plastic hinge, which from here on only run away.
TORN_STRAIN = 0.5
FOLDED_STRAIN = 0.2  # under thrust
_FULL_STRENGTH = 1 - 1e-6
_ALIKE = 1 - 1e-4  # axial flow pulls at one edge just as it pushes at the other


class Event(NamedTuple):
    """One way of giving way."""

    flag: str
    words: str

    def at(self, displacement: float) -> Outcome:
        """The outcome if it happens at that displacement of the ground, in mm."""
        rounded = float(f"{displacement:.3g}")
        return Outcome(
            {self.flag: True, "capacity_displacement": displacement},
            failure=f"{self.words} at a ground displacement of about {rounded:g} mm, "
            "so its strain has no value",
        )


TORN = Event("tensile_capacity_exceeded", "the pipe's tensile capacity is exceeded")
TORN_HINGE = Event("tensile_capacity_exceeded", "the pipe tears in a plastic hinge")
FOLDED = Event("buckled", "the pipe buckles and folds")
UNSTABLE = Event("buckled", "the pipe buckles under thrust")
CRUSHED = Event("buckled", "the pipe buckles under a thrust of its whole strength")


def by_force(pull: float, thrust: float, capacity: float) -> Event | None:
    """The event, if the largest axial force either way has reached all that the steel carries."""
    if max(pull, thrust) < _FULL_STRENGTH * capacity:
        return None
    return TORN if pull >= _ALIKE * capacity else CRUSHED


_NOISE = 1e-5  # share of the largest strain that Newton's tolerance leaves in unstrained pipe
_LIMIT_SOLVES = 3
_NEAR_PEAK = 0.97  # readings this close on both sides leave a parabola about 0.1 % to guess
_PEAK_SOLVES = 8
_STRAINS = {"tensile": "tension", "compressive": "compression"}

Observer: TypeAlias = Callable[[BeamState], None]
"""It is shown each converged state of a path."""


class Reading(NamedTuple):
    """The largest values along the pipe at one load factor. Strains are at the outer surface."""

    load: float
    tension: float
    compression: float
    tension_position: float
    compression_position: float
    curvature: float
    pull: float
    thrust: float

    @classmethod
    def of(cls, state: BeamState, x: Array, strains: Array, radius: float) -> "Reading":
        """From the (axial strain, curvature) at the positions `x`."""
        axial, bending = strains[:, 0], radius * np.abs(strains[:, 1])
        tension_position, tension = parabolic_peak(x, bending + axial)
        compression_position, compression = parabolic_peak(x, bending - axial)
        noise, forces = _NOISE * max(tension, compression), state.history.resultants[:, 0]
        return cls(
            state.load,
            tension if tension > noise else 0.0,
            compression if compression > noise else 0.0,
            tension_position,
            compression_position,
            curvature=peak(x, bending) / radius,
            pull=forces.max(),
            thrust=-forces.min(),
        )

    def with_larger_of(self, other: "Reading") -> "Reading":
        """The reading of two lengths of one pipe together."""
        stretched = max(self, other, key=lambda reading: reading.tension)
        squeezed = max(self, other, key=lambda reading: reading.compression)
        return stretched._replace(
            compression=squeezed.compression,
            compression_position=squeezed.compression_position,
            curvature=max(self.curvature, other.curvature),
        )


def _highest(loads: Array, strains: Array) -> float:
    """Between the steps, but for the last: there a strain that levels off looks like a peak."""
    is_late = strains[-2:].min() >= strains[:-2].max(initial=0.0)
    return float(strains.max()) if is_late else peak(loads, strains)


@dataclass
class StrainPath:
    """A pipe on its way through the ground's displacement."""

    pipe: LimitedPipe
    displacement: float
    """Of the ground at a load factor of 1, in mm."""
    beam: Beam
    state: BeamState
    """The latest."""
    read: Callable[[BeamState], Reading]
    event: Callable[[BeamState], Event | None]
    """How the pipe gives way in a state, if it does."""
    regime: Callable[[BeamState], object] = lambda state: None
    """See `newton.follow`."""
    readings: list[Reading] = field(default_factory=list)
    between: dict[float, Reading] = field(default_factory=dict)
    """By their loads: those from side paths, about each sharp peak."""
    first_limit: tuple[str, float] | None = None
    """The strain that first reached its limit, and the load factor at which it did."""

    def follow(self, loads: Sequence[float], seen: Observer = lambda state: None) -> None:
        """Move the ground through `loads`, or until the pipe gives way. Show `seen` each state."""
        start = self.state
        self._record(start)
        seen(start)
        if self.event(start):
            return
        states = follow(self.beam, start, loads, lambda x: bool(self.event(x)), regime=self.regime)
        earlier = start
        for state in states:
            self._record(state)
            for strain in _STRAINS.values():
                self._close_in(strain, earlier)
            earlier, self.state = self.state, state
            seen(state)

    def failure(self, warnings: tuple[str, ...] = ()) -> Outcome | None:
        """The outcome if the pipe has given way, with the limit that it passed on the way."""
        if not (event := self.event(self.state)):
            return None
        outcome = event.at(self.state.load * self.displacement)
        values = outcome.values | self._limit()
        return Outcome(values, warnings, outcome.failure, is_costly=self.beam.is_costly)

    def peaks(self) -> dict[str, Value]:
        """The largest strains over the whole path, where they are, and the first limit."""
        readings = sorted([*self.readings, *self.between.values()])
        loads = np.array([reading.load for reading in readings])
        values: dict[str, Value] = {}
        for name, field_name in _STRAINS.items():
            strains = np.array([getattr(reading, field_name) for reading in readings])
            worst = readings[int(strains.argmax())]
            values[f"peak_{name}_strain"] = _highest(loads, strains)
            position = getattr(worst, f"{field_name}_position")
            values[f"peak_{name}_position"] = position if strains.any() else None
        return values | self._limit()

    def _limit(self) -> dict[str, Value]:
        if self.first_limit is None:
            return {"first_limit": None, "limit_displacement": None}
        kind, load = self.first_limit
        return {"first_limit": kind, "limit_displacement": load * self.displacement}

    def _record(self, state: BeamState) -> None:
        self.readings.append(self.read(state))
        if self.first_limit is None and self._utilisation(self.readings[-1])[0] >= 1:
            self.first_limit = self._locate_limit()

    def _close_in(self, strain: str, earlier: BeamState) -> None:
        """If `strain` peaked in the last two steps, from `earlier`, bisect them on side paths."""
        of = attrgetter(strain)
        near = self.readings[-3:]
        if len(near) < 3 or not of(near[2]) < of(near[1]) == max(map(of, self.readings)):
            return
        for _ in range(_PEAK_SOLVES):
            left, top, right = near
            if min(of(left), of(right)) >= _NEAR_PEAK * of(top):
                return
            farther = left if top.load - left.load > right.load - top.load else right
            load = (top.load + farther.load) / 2
            reached = one_step(self.beam, earlier if load < self.state.load else self.state, load)
            if reached is None:
                return
            self.between[load] = self.read(reached)
            near = sorted([*near, self.between[load]])
            near = near[:3] if of(near[1]) >= of(near[2]) else near[1:]

    def _utilisation(self, reading: Reading) -> tuple[float, str]:
        """The larger of the two strains over its limit, and which that is."""
        pipe = self.pipe
        tension = float(pipe.steel_strain("tensile", reading.tension))
        compression = float(pipe.steel_strain("compressive", reading.compression))
        return max(
            (tension / (pipe.tensile_strain_limit or math.inf), "tension"),
            (compression / (pipe.compressive_strain_limit or math.inf), "compression"),
        )

    def _locate_limit(self) -> tuple[str, float]:
        """Bisect the last step on a side path, so that a limit changes no other result."""
        if len(self.readings) == 1:
            return self._utilisation(self.readings[0])[1], 0.0
        under, over = self.readings[-2:]
        for _ in range(_LIMIT_SOLVES):
            reached = one_step(self.beam, self.state, (under.load + over.load) / 2)
            if reached is None:  # the pipe snaps through in this step, which is short already
                break
            middle = self.read(reached)
            under, over = (middle, over) if self._utilisation(middle)[0] < 1 else (under, middle)
        (low, _), (high, kind) = self._utilisation(under), self._utilisation(over)
        return kind, under.load + (over.load - under.load) * (1 - low) / (high - low)
