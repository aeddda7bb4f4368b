"""The way that a section's tips grow by Paris's law, all at once, and the cycles that it takes.

The section is meshed and solved afresh at several stages. They crowd where K changes fastest:
while a crack is short, and while its ligament is. One tip sets the pace, and takes even steps in
the logarithm of its length over its ligament's. Between them, its log K follows a spline. The
others follow by the Adams rule of second order. A new stretch starts when another tip outpaces
it, or when a tip breaks through to a surface or into another crack.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline

from weldbench.core.arrays import Array, Mask, as_rows
from weldbench.core.errors import FailedCheckError, InputError, SolveError, about, require
from weldbench.fem.analysis import SPLITS_2D
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import Shape, Tip
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.geometry import end_of, tip_numbered
from weldbench.sections.fe.intensities import Intensity
from weldbench.sections.fe.second_order import BucklingError
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Growth

_STEP = 1.0  # at level 0, in the logarithm of the crack's length over the ligament's
_FEWEST_STEPS = 3
_SAMPLES = 64  # in each step
_BEYOND = 1.25  # times the growth: where a free path, whose end is unknown, is taken to break out
_LEAST_LIGAMENT = 1e-4  # of the growth
_NOISE = 1e-3  # of a K's scale
_STRAYED = 0.02  # at level 0, the most by which a step may misplace a tip, in that logarithm
_SHORTEST_STEP = 0.03  # of a whole one
_OUTPACED = 2.0  # times the pace, at which another tip sets it
_LEFT_AHEAD = 0.04  # of the room ahead of a tip, at which a stretch ends
_THROUGH = 0.05  # of the room that it had at first; the rest of it takes next to no cycles
_SHORTEST_LEG = 0.02  # of the crack; a free path has no kink as near as this to its tip
_FELT = 0.1  # of the fastest rate
_MOST_STRETCHES = 40


class Stage(NamedTuple):
    """One solve. Its arrays are by the tips of the section as it was drawn."""

    cycle: Cycle
    tips: list[Intensity | None]
    """The range of K at each. None for one that has broken through."""
    added: Array
    """How far each has grown, in mm."""

    @property
    def left(self) -> int:
        """How many tips there still are."""
        return sum(k is not None for k in self.tips)


class Track(NamedTuple):
    """The stages of growth. It goes on under the threshold, which only a higher load would."""

    sections: list[DrawnSection]
    lengths: Array
    """How far the tip that ends the life had grown at each stage, in mm."""
    ranges: Array
    """Of its K."""
    places: Array
    """Where it was."""
    steps: Array
    """Samples of the way, as the number of a stage and a share of the step after it."""
    cycles: Array
    """To each sample. They are infinite once no tip has any K."""
    driving: Array
    """The largest range of K at each sample."""
    turn: float
    """The most by which a growing tip would turn, in radians."""
    is_severed: bool
    """Whether it ended early, since another tip parted the section or met that one."""
    fault: SolveError | None
    """Why the stage after the last could not be solved, if it ended early for that."""


class _Spacing(NamedTuple):
    """Between the length that each tip has added, and log((start + it)/(end - it))."""

    start: Array
    end: Array

    def of(self, added: Array) -> Array:
        return np.log((self.start + added) / (self.end - added))

    def added(self, spaced: Array) -> Array:
        return np.asarray((self.end + self.start) / (1 + np.exp(-spaced)) - self.start)

    def slope(self, added: Array) -> Array:
        """Of the length, against its logarithm."""
        return (self.start + added) * (self.end - added) / (self.start + self.end)


def grow(cycle: Cycle, number: int) -> Track:
    """From the section as drawn, until tip `number` has grown as far as the section asks."""
    with about("growth"):
        tip_numbered(cycle.peak.shape, number)
        return _Growing(cycle, number - 1).track()


class _Growing:
    """The tips of one section. The `lead` is the one whose growth ends the life."""

    def __init__(self, cycle: Cycle, lead: int) -> None:
        assert cycle.section.growth is not None
        self._law: Growth = cycle.section.growth
        self._lead, self._level, tips = lead, cycle.level, cycle.peak.shape.tips
        self._ends = [end_of(cycle.section, tip) for tip in tips]
        self._is_free = np.array([self._law.path == "free" and not x.mirrored for x in tips])
        self._starts = np.array([tip.clearance for tip in tips])
        self._stage = Stage(cycle, list(cycle.ranges), np.zeros(len(tips)))
        self._first_rooms = self._rooms(self._stage)
        if not self._is_free[lead]:
            self._require_room(self._stage, self._first_rooms[lead], self._law.by)
        self._sections: list[DrawnSection] = []
        self._led: list[tuple[float, ...]] = []
        self._turn = 0.0
        self._fault: SolveError | _PartedError | None = None
        self._keep(self._stage)
        self._samples = [np.array([[0.0], [0.0], [self._driving(self._stage).max()]])]

    def track(self) -> Track:
        for _ in range(_MOST_STRETCHES):
            self._stretch()
            if not self._rates(self._stage).any():
                last = len(self._sections) - 1.0, math.inf, self._driving(self._stage).max()
                self._samples.append(np.array(last)[:, None])
                return self._ended()
            if self._fault or self._stage.added[self._lead] >= self._law.by * (1 - 1e-9):
                return self._ended()
            try:
                self._break_through()
            except (FailedCheckError, BucklingError, _PartedError) as error:
                self._fault = error
                return self._ended()
        raise SolveError("the tips take turns to grow, and never reach the end")

    def _ended(self) -> Track:
        led, (steps, cycles, driving) = np.array(self._led), np.hstack(self._samples)
        found = self._sections, led[:, 0], led[:, 1], led[:, 2:], steps, cycles, driving
        fault = self._fault if isinstance(self._fault, SolveError) else None
        return Track(*found, self._turn, isinstance(self._fault, _PartedError), fault)

    def _stretch(self) -> None:
        """Grow for as long as one tip sets the pace."""
        stage = self._stage
        if not self._rates(stage).any():
            return
        spacing, goals = self._spacing(stage)
        pace, last = self._pacesetter(stage, spacing), spacing.of(goals)
        spaced = wanted = spacing.of(stage.added)
        # A spline's error falls as the fourth power of the step, but the others' more slowly.
        is_alone = stage.left == 1 and not self._is_free.any()
        refinement = SPLITS_2D[self._level] ** (0.5 if is_alone else 1.0)
        span = last[pace] - spaced[pace]
        size = step = span / round(math.ceil(max(span / _STEP, _FEWEST_STEPS)) * refinement)
        speeds, change = self._speeds(stage, spacing, pace), np.zeros_like(spaced)
        weights = np.ones_like(spaced)  # the lead's error counts more, since it ends the life
        weights[self._lead] /= np.clip((last - spaced)[self._lead], 0.2, 1.0)
        found = [(spaced[pace], self._driving(stage))]
        while np.all(wanted < last - 1e-9) and speeds.max() <= _OUTPACED:
            guess = np.maximum(speeds + change * size / 2, 0.0)
            # The step is cut short where a tip would pass its goal.
            left = (last - spaced)[guess > 0] / guess[guess > 0]
            size = min(size, max(left.min(), _SHORTEST_STEP * step))
            trial = np.minimum(spaced + size * guess, last)
            try:
                reached = self._moved(stage, spacing.added(trial), pace)
            except (FailedCheckError, BucklingError, _PartedError) as error:
                self._fault = error
                break
            then = self._speeds(reached, spacing, pace)
            missed = size * np.abs(weights * ((speeds + then) / 2 - guess)).max()
            if missed > _STRAYED / refinement**3 and size > _SHORTEST_STEP * step:
                size /= 2
                continue
            stage, wanted = reached, trial
            self._keep(stage)
            if stage.tips[pace] and self._rates(stage).any():
                found.append((wanted[pace], self._driving(stage)))
            if not self._rates(stage)[pace] or stage.left < self._stage.left:
                break
            spaced = np.minimum(spaced + size * (speeds + then) / 2, last)
            speeds, change, size = then, (then - speeds) / size, min(2 * size, step)
        self._count_cycles(found, spacing, pace)
        self._stage = stage

    def _spacing(self, stage: Stage) -> tuple[_Spacing, Array]:
        """And the length that each tip may reach in this stretch."""
        lead, left = self._lead, self._law.by - stage.added[self._lead]
        rooms = self._rooms(stage)
        shared = rooms * self._shares(stage, rooms)
        goals = stage.added + (1 - _LEFT_AHEAD) * shared
        if self._is_free[lead]:
            shared[lead] = _BEYOND * left
        if shared[lead] > left:
            goals[lead] = self._law.by
        return _Spacing(self._starts, stage.added + shared), goals

    def _shares(self, stage: Stage, rooms: Array) -> Array:
        """Two tips that face each other share the room between them, by their rates."""
        rates, shares = self._rates(stage), np.ones(len(rooms))
        tips = [(i, k.tip) for i, k in enumerate(stage.tips) if k and rates[i]]
        for i, tip in tips:
            for j, other in tips:
                met = tip.position + rooms[i] * tip.direction
                if i != j and np.hypot(*(other.position - met)) < 1e-3 * rooms[i]:
                    shares[i] = rates[i] / (rates[i] + rates[j])
        return shares

    def _pacesetter(self, stage: Stage, spacing: _Spacing) -> int:
        speeds = self._rates(stage) / spacing.slope(stage.added)
        return self._lead if speeds.max() < 1.5 * speeds[self._lead] else int(speeds.argmax())

    def _speeds(self, stage: Stage, spacing: _Spacing, pace: int) -> Array:
        """Of each tip's logarithm, against the pacesetter's."""
        speeds = self._rates(stage) / spacing.slope(stage.added)
        if not speeds.any():
            return np.asarray(np.arange(len(speeds)) == pace, dtype=float)
        return np.asarray(speeds / max(speeds[pace], 1e-3 * speeds.max()))

    def _driving(self, stage: Stage) -> Array:
        """The range of K. For a tip that turns, it is that of the tangential stress there."""

        def of(k: Intensity, is_free: bool) -> float:
            cosine = math.cos(k.angle / 2)
            turned = cosine * (abs(k.k1) * cosine**2 + 1.5 * abs(k.k2 * math.sin(k.angle)))
            return turned if is_free else k.size

        return np.array(
            [of(k, x) if k else 0.0 for k, x in zip(stage.tips, self._is_free, strict=True)]
        )

    def _rates(self, stage: Stage) -> Array:
        """In mm a cycle. If all are under the threshold, the tips with the largest K go on."""
        ranges, law = self._driving(stage), self._law
        noise = np.array([_NOISE * k.scale if k else 0.0 for k in stage.tips])
        grows = ranges > np.maximum(noise, min(law.threshold, 0.99 * ranges.max()))
        return np.asarray(grows * law.rate(ranges))

    def _headings(self, stage: Stage) -> list[Array]:
        return [
            as_rows(complex(*k.tip.direction) * np.exp(1j * k.angle * is_free) if k else 0j)
            for k, is_free in zip(stage.tips, self._is_free, strict=True)
        ]

    def _rooms(self, stage: Stage) -> Array:
        shape, tips = stage.cycle.peak.shape, zip(stage.tips, self._headings(stage), strict=True)
        return np.array([_room(shape, k.tip, way) if k else shape.size for k, way in tips])

    def _require_room(self, stage: Stage, room: float, step: float) -> None:
        k, way = stage.tips[self._lead], self._headings(stage)[self._lead]
        assert k is not None
        place = spell(k.tip.position + room * way)
        require(
            room > step * (1 + _LEAST_LIGAMENT),
            f"the crack leaves the body, or meets another, at {place}, "
            f"after {stage.added[self._lead] + room:.4g} mm; make by less than that, or "
            "choose another tip",
        )

    def _moved(self, stage: Stage, added: Array, pace: int) -> Stage:
        """The next stage. A free tip waits until it has a whole leg to add, or has arrived."""
        steps = added - stage.added
        waits = self._is_free & (steps < _SHORTEST_LEG * (self._starts + stage.added))
        waits[pace] = False
        waits[self._lead] &= added[self._lead] < self._law.by * (1 - 1e-9)
        steps[waits | (steps < 1e-9 * self._starts)] = 0.0
        rooms = self._rooms(stage)
        if self._is_free[self._lead]:
            self._require_room(stage, rooms[self._lead], steps[self._lead])
        through = steps >= rooms * (1 - _LEAST_LIGAMENT)
        return self._solved(stage, np.where(through, rooms, steps), through)

    def _break_through(self) -> None:
        """Open what little is left ahead of any tip."""
        stage, rooms = self._stage, self._rooms(self._stage)
        through = (rooms < _THROUGH * self._first_rooms) & (self._rates(stage) > 0)
        # The lead has its room, unless another tip has come to meet it.
        through[self._lead] &= rooms[self._lead] < self._law.by - stage.added[self._lead]
        through[self._lead] &= not self._is_free[self._lead]
        if through.any():
            self._stage = self._solved(stage, rooms * through, through)
            self._keep(self._stage)
            after = len(self._sections) - 1.0, self._samples[-1][1, -1], self._samples[-1][2, -1]
            self._samples.append(np.array(after)[:, None])

    def _solved(self, stage: Stage, steps: Array, through: Mask) -> Stage:
        """After those steps. A tip that goes `through` ends on the surface or crack ahead."""
        section, shape = stage.cycle.section, stage.cycle.peak.shape
        cracks = [list(crack) for crack in section.cracks or ()]
        for i, (k, way) in enumerate(zip(stage.tips, self._headings(stage), strict=True)):
            if k and steps[i]:
                (number, end), place = self._ends[i], k.tip.position + steps[i] * way
                if through[i] and not _is_on_a_crack(shape, place):
                    place = place + steps[i] * way  # clear of the surface, which may be curved
                line = cracks[number] if end else cracks[number][::-1]
                line = [*(line if self._is_free[i] else line[:-1]), tuple(place.tolist())]
                cracks[number] = line if end else line[::-1]
        cycle = Cycle(section.model_copy(update={"cracks": cracks}), self._level)
        try:
            found = {end_of(cycle.section, k.tip): k for k in cycle.ranges}
        except InputError as error:
            raise (_PartedError if through.any() else error) from None
        tips = [found.get(end) for end in self._ends]
        if tips[self._lead] is None:
            raise _PartedError
        return Stage(cycle, tips, stage.added + steps)

    def _keep(self, stage: Stage) -> None:
        k, rates = stage.tips[self._lead], self._rates(stage)
        assert k is not None
        self._sections.append(stage.cycle.section)
        self._led.append(
            (stage.added[self._lead], self._driving(stage)[self._lead], *k.tip.position)
        )
        felt = (k for k, x in zip(stage.tips, rates, strict=True) if k and x > _FELT * rates.max())
        self._turn = max([self._turn, *(abs(k.angle) for k in felt)])

    def _count_cycles(self, found: list[tuple[float, Array]], spacing: _Spacing, pace: int) -> None:
        """Over a stretch, from the pacesetter's place at each stage and every tip's K there."""
        if len(found) < 2:
            return
        first, so_far = self._samples[-1][:2, -1]
        first = max(first, len(self._sections) - len(found) - 1.0)
        places, ranges = (np.array(x) for x in zip(*found, strict=True))
        steps = np.linspace(0, len(found) - 1, _SAMPLES * (len(found) - 1) + 1)
        spaced = np.interp(steps, np.arange(len(found)), places)
        k = np.exp(CubicSpline(places, np.log(ranges[:, pace]))(spaced))
        own = _Spacing(spacing.start[pace], spacing.end[pace])
        per_step = own.slope(own.added(spaced)) / self._law.rate(k)
        cycles = so_far + cumulative_simpson(per_step, x=spaced, initial=0.0)
        others = np.interp(spaced, places, np.delete(ranges, pace, axis=1).max(axis=1, initial=0.0))
        self._samples.append(np.array([first + steps, cycles, np.maximum(k, others)]))


class _PartedError(Exception):
    """A tip has met the lead, or has left no section that is held and in one piece."""


def _room(shape: Shape, tip: Tip, direction: Array) -> float:
    """How far ahead the tip would meet a surface or a crack."""
    start = tip.position + direction * tip.clearance / 2
    ray = shapely.LineString([start, start + 2 * shape.size * direction])
    met = shape.on_boundary | shape.cracked
    if tip.mirrored:  # it runs along the boundary, up to the first corner or crack
        met &= ~shape.covered_by(np.array([tip.position, ray.coords[1]])) | shape.cracked
    lines = shapely.multilinestrings(shape.lines[met])
    crossings = shapely.intersection(ray.buffer(1e-9 * shape.size), lines)
    return float(shapely.distance(shapely.Point(tip.position), crossings))


def _is_on_a_crack(shape: Shape, place: Array) -> bool:
    cracks = shape.lines[shape.cracked]
    return bool(shapely.dwithin(shapely.Point(place), cracks, 1e-6 * shape.size).any())
