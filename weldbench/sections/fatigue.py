"""The fatigue lives and strengths of a drawn section, each within the limits of its method."""

import math
from collections.abc import Callable, Iterable
from functools import cache, cached_property

from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.closed_form import stress_intensity
from weldbench.core.errors import SolveError, about, require
from weldbench.fem.meshing.places import spell
from weldbench.sections import fatigue_doubts, rating
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.geometry import (
    crack_length,
    notch_arc,
    plate_beside,
    require_said_pressures,
    thinnest_plate,
    unsaid_crack_pressure,
)
from weldbench.sections.fe.life import Life
from weldbench.sections.fe.plastic import CollapseError
from weldbench.sections.fe.second_order import BucklingError
from weldbench.sections.fe.stresses import (
    hot_spot_stress,
    modulus_at,
    notch_stress,
    structural_stress,
)
from weldbench.sections.parts import HotSpot, Notch

# IIW's limits, from memory.
_NOTCH_RADIUS, _THINNEST_FOR_NOTCH = 1.0, 5.0  # mm
_FEWEST_CYCLES, _KNEE = 1e4, 1e7
_MOST_RANGE = 2.0  # of structural stress, over the yield strength

_TIE = 1e-3  # tips as alike as this are equally bad, so every mesh rates the same one
_SHORT = 0.9  # of the reference's crack; a mouth on a slope or a curve trims a crack a little
_CLOSE = 3e-3  # in the logarithm of a strength; the next secant leaves its square
_TRIES = 30
_LEAST_STEEL = 150e3  # MPa, of Young's modulus
_UNREAL = 2000.0  # MPa; a range at which no steel is elastic, so none is solved


class NoValueError(Exception):
    """A result that its method does not give for this section. The other results stand."""


class Fatigue:
    """Under one cycle of load. Asking for a result may add to `warnings`."""

    def __init__(self, cycle: Cycle, warnings: list[str]) -> None:
        self._cycle, self._section, self._warnings = cycle, cycle.section, warnings

    @cached_property
    def rated_number(self) -> int:
        """Of the tip that the section names, or else of the one with the largest range of K."""
        sizes = [k.size for k in self._cycle.ranges]
        worst = next(i for i, k in enumerate(sizes, 1) if k >= (1 - _TIE) * max(sizes))
        return int(self._section.tip or worst)

    def of_notch(self, number: int, notch: Notch, part: str) -> float:
        """Its life or strength, by the effective notch stress."""
        name, section, shape = f"{notch.name}.{part}", self._section, self._cycle.peak.shape
        plate = plate_beside(section, shape, notch_arc(shape, notch))
        found = notch_stress(self._cycle.peak, number, self._cycle.rest)
        if modulus_at(self._cycle.peak, found.place) < _LEAST_STEEL:
            raise NoValueError(f"{name} has no value, since the method's class is for steel")
        radius = found.radius
        if not math.isclose(radius, _NOTCH_RADIUS, rel_tol=0.01):
            raise NoValueError(
                f"{name} has no value, since the notch is drawn with a radius of {radius:.3g} mm; "
                f"FAT {fatigue.NOTCH_CLASS:g} goes with {_NOTCH_RADIUS:g} mm, whatever the real one"
            )
        thickness = notch.thickness or (
            plate.thickness if plate else thinnest_plate(section, shape)
        )
        if thickness and thickness < _THINNEST_FOR_NOTCH * (1 - _TIE):
            raise NoValueError(
                f"{name} has no value, since the effective notch stress is for plates from "
                f"{_THINNEST_FOR_NOTCH:g} mm, and this is {thickness:.3g} mm; use a hot spot, or "
                "give the notch the thickness of its plate"
            )

        @cache
        def structural(cycle: Cycle) -> float:
            return abs(structural_stress(cycle.peak, plate, cycle.rest)) if plate else 0.0

        @cache
        def rated(cycle: Cycle) -> float:
            across = notch_stress(cycle.peak, number, cycle.rest).across
            return float(fatigue.rated_notch_stress(across, structural(cycle)))

        if fatigue.rated_notch_stress(0.0, found.hoop) > rated(self._cycle):
            raise NoValueError(
                f"{name} has no value, since the hoop stress of {found.hoop:.4g} MPa governs, and "
                "runs along the weld; rate that on the class of a longitudinal weld"
            )
        if part == "strength":
            return self._strength_on_class(notch.name, rated, fatigue.NOTCH_CLASS)
        in_plate = structural(self._cycle)
        most = float(fatigue.parent_cycles(in_plate)) if in_plate else math.inf
        return self._life_on_class(notch.name, rated, fatigue.NOTCH_CLASS, in_plate, most)

    def of_hot_spot(self, spot: HotSpot, part: str) -> float:
        """Its life or strength."""
        is_steel = modulus_at(self._cycle.peak, spot.at) >= _LEAST_STEEL
        if not is_steel and "fat" not in spot.model_fields_set:
            raise NoValueError(f"{spot.name}.{part} has no value, since the usual fat is for steel")
        fat = spot.fat * float(fatigue.thickness_factor(spot.thickness, spot.thickness_exponent))

        @cache
        def rated(cycle: Cycle) -> float:
            with about(f"hot spot {spot.name}"):
                return abs(hot_spot_stress(cycle.peak, spot, cycle.rest))

        if part == "strength":
            return self._strength_on_class(spot.name, rated, fat)
        return self._life_on_class(spot.name, rated, fat, rated(self._cycle))

    def _strength_on_class(self, name: str, rated: Callable[[Cycle], float], fat: float) -> float:
        require(rated(self._cycle) > 0, f"the load leaves {name} unstressed, so it has no strength")
        return self._strength(lambda x: fat / rated(x), self._cycle.is_proportional)

    def _strength(self, reserve: Callable[[Cycle], float], is_proportional: bool) -> float:
        """The range of nominal stress that leaves a `reserve` factor of 1."""
        nominal, factor = self._nominal_stress, reserve(self._cycle)
        if not is_proportional and nominal * factor < _UNREAL:
            factor = _searched(self._cycle, reserve, most=_UNREAL / nominal)
        if math.isinf(factor):
            raise NoValueError("there is no strength, since no range of the load does enough harm")
        return nominal * factor

    def _life_on_class(
        self,
        name: str,
        rated: Callable[[Cycle], float],
        fat: float,
        structural: float,
        most: float = math.inf,
    ) -> float:
        stress = rated(self._cycle)
        require(stress > 0, f"the load leaves {name} unstressed, so it has no life")
        cycles = min(float(fatigue.cycles_at(stress, fat)), most)
        strengths = [x.strengths[0] for x in self._section.materials or () if x.strengths]
        if structural > _MOST_RANGE * min(strengths, default=math.inf):
            cause = f"its structural stress range, {structural:.4g} MPa, is over twice the yield"
        elif cycles < _FEWEST_CYCLES:
            cause = f"it would be under {_FEWEST_CYCLES:,.0f} cycles"
        else:
            if cycles > _KNEE:
                self._warnings.append(
                    f"{name}.life is past ten million cycles, and takes no credit for a fatigue "
                    "limit; check that the loads are the real range"
                )
            return cycles
        raise NoValueError(
            f"{name}.life has no value, since {cause}; that is low-cycle fatigue, for which an "
            "S-N line does not hold"
        )

    def of_tip(self, number: int, rivals: bool = False) -> float | None:
        """Its strength by Hayashi's method. None if it is pressed shut and does not slide.

        With `rivals`, it was chosen as the worst, so every other tip must have a rating too.
        """
        section, ranges = self._section, self._cycle.ranges
        if cause := self._unrated(range(1, len(ranges) + 1) if rivals else [number]):
            raise NoValueError(f"there is no fatigue strength: {cause}")
        k = ranges[number - 1]
        if (around := self.stress_around(number)) is not None:
            is_given = section.nominal_stress is not None
            self._warnings += fatigue_doubts.nominal_against_field(
                self._nominal_stress, around, is_given
            )
        if k.is_closed and k.size <= rating.NEGLIGIBLE * max(self._reference_k, k.scale):
            return None
        rating.strength_of(section, k.size, self._reference_k)
        return self._tip_strength(number)

    def of_each_tip(self) -> list[float] | None:
        """Their strengths by that method. A tip that takes next to no harm has a very high one."""
        numbers = range(1, len(self._cycle.tips) + 1)

        def listed(number: int) -> float:
            try:
                return self._tip_strength(number)
            except NoValueError:
                return self._section.reference_strength / rating.NEGLIGIBLE

        return None if self._unrated(numbers) else [*map(listed, numbers)]

    def stress_around(self, number: int) -> float | None:
        """The range of stress around a tip, as near to the nominal stress as it may be read."""
        if not self._has_nominal:
            return None
        primary = self._cycle.primary if self._cycle.rest else self._cycle
        return primary.tips[number - 1].around.nearest(self._nominal_stress)

    def _unrated(self, numbers: Iterable[int]) -> str:
        """Why that method gives one of those tips no strength, if it does not."""
        shape, least = self._cycle.peak.shape, self._section.reference_crack_length
        for tip in (shape.tips[i - 1] for i in numbers if self._has_nominal):
            if (length := crack_length(shape, tip)) < _SHORT * least:
                return (
                    f"the crack at {spell(tip.position)} is {length:.3g} mm long, and the method "
                    f"gives every joint {least:g} mm; draw it at least that long"
                )
        return unsaid_crack_pressure(self._section, shape)

    @property
    def _has_nominal(self) -> bool:
        """A section with its own reference_k needs no nominal stress for that method."""
        return self._section.reference_k is None or self._section.nominal_stress is not None

    def _tip_strength(self, number: int) -> float:
        def strength(cycle: Cycle) -> float:
            ratio = max(cycle.ranges[number - 1].size / self._reference_k, rating.NEGLIGIBLE)
            return float(fatigue.npc_strength(self._section.reference_strength, ratio))

        if self._cycle.is_proportional or not self._has_nominal:
            return strength(self._cycle)
        return self._strength(lambda x: strength(x) / self._nominal_stress, is_proportional=False)

    @cached_property
    def _reference_k(self) -> float:
        section = self._section
        if section.reference_k is not None:
            return section.reference_k
        section.require_reference_strength()
        length = section.reference_crack_length
        return float(stress_intensity.surface_crack(self._nominal_stress, length))

    @cached_property
    def _nominal_stress(self) -> float:
        return fatigue_doubts.nominal_stress(self._section)

    @cached_property
    def growth(self) -> Life:
        """The growth of the tips."""
        require_said_pressures(self._section, self._cycle.peak.shape)
        return Life(self._cycle, self._lead)

    @property
    def _lead(self) -> int:
        assert self._section.growth is not None
        return self._section.growth.tip or self.rated_number

    def cycles_of_growth(self) -> float:
        """To the final length, or to collapse."""
        life, track = self.growth, self.growth.track
        assert self._section.growth is not None
        if (end := life.end()) < 0:
            raise CollapseError(life.first_limit)
        if (arrest := life.arrest()) is not None:
            threshold = self._section.growth.threshold
            cause = f"under the threshold of {threshold:g}" if threshold else "as good as none"
            place = spell(track.places[math.ceil(track.steps[arrest])])
            raise NoValueError(
                f"the crack stops growing by {place}, "
                f"where its range of K, {track.driving[arrest]:.3g} MPa mm^0.5, is {cause}; so "
                "life has no limit, and no value"
            )
        collapses = end < len(track.steps) - 1
        if collapses or track.is_severed:
            cause = "the section collapses" if collapses else "another tip cuts across"
            self._warnings.append(
                f"life ends when {cause}, after tip {self._lead} has grown by "
                f"{life.length_at(end):.3g} mm"
            )
        return life.cycles()

    def strength_of_growth(self) -> float:
        """The highest range of nominal stress that lasts two million cycles."""
        assert self._section.growth is not None

        def reserve(cycle: Cycle) -> float:
            life = self.growth if cycle is self._cycle else Life(cycle, self._lead)
            return life.factor_for(fatigue.RATED_CYCLES)

        # A threshold holds back some tips at one load, and others at another.
        has_rivals = self._section.growth.threshold and len(self._cycle.tips) > 1
        return self._strength(reserve, self._cycle.is_proportional and not has_rivals)


def _searched(cycle: Cycle, reserve: Callable[[Cycle], float], most: float) -> float:
    """The multiple of the range that leaves a `reserve` of 1. Infinite if the `most` leaves more.

    It is found by the secant method, in logarithms. A load that buckles the section has no reserve.
    """
    last, spare = 0.0, math.log(reserve(cycle))
    low, high = (last, math.inf) if spare > 0 else (-math.inf, last)
    trial = spare
    for _ in range(_TRIES):
        if abs(trial - last) < _CLOSE and abs(spare) < _CLOSE:
            return math.exp(trial)
        if high - low < _CLOSE:
            return math.exp(low)
        if low >= math.log(most):
            return math.inf
        trial = min(trial, math.log(most))
        try:
            found = math.log(min(reserve(cycle.times(math.exp(trial))), 1e3))
        except BucklingError as error:
            high = trial
            trial = (low + high) / 2 if low > -math.inf else high + math.log(error.factor / 2)
            continue
        low, high = (trial, high) if found > 0 else (low, trial)
        slope = min((found - spare) / (trial - last), -0.1)
        last, spare, trial = trial, found, trial - found / slope
        if not low <= trial <= high:
            trial = (low + high) / 2
    raise SolveError("no range of load was found at which the life is two million cycles")
