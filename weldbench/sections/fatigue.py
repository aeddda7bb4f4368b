"""The functions of `results` that are fatigue lives and strengths.

There are three methods: S-N lines for notches and hot spots, Hayashi's non-propagating crack for
tips, and Paris's law for growth. Each gives a value only within its limits.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple, cast

from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.core.errors import SolveError, about, require
from weldbench.fem.meshing.places import spell
from weldbench.sections import rating
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.geometry import crack_length
from weldbench.sections.fe.life import Life
from weldbench.sections.fe.loads import unsaid_crack_pressure
from weldbench.sections.fe.notches import notch_arc, plate_beside, thinnest_plate
from weldbench.sections.fe.plastic import CollapseError
from weldbench.sections.fe.second_order import BucklingError
from weldbench.sections.fe.stresses import (
    hot_spot_stress,
    modulus_at,
    notch_stress,
    structural_stress,
)
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Growth
from weldbench.sections.solution import NoValueError, Solution

# IIW's limits, from memory.
_NOTCH_RADIUS, _THINNEST_FOR_NOTCH = 1.0, 5.0  # mm
_FEWEST_CYCLES, _KNEE = 1e4, 1e7
_MOST_RANGE = 2.0  # of structural stress, over the yield strength

_MEASURED = 1e-3  # the share by which a plate may measure thinner than it is
_SHORT = 0.9  # of the reference's crack; a mouth on a slope or a curve trims a crack a little
_CLOSE = 3e-3  # in the logarithm of a strength; the next secant leaves its square
_TRIES = 30
_LEAST_STEEL = 150e3  # MPa, of Young's modulus
_UNREAL = 2000.0  # MPa; a range at which no steel is elastic, so none is solved


class _Detail(NamedTuple):
    """A notch or a hot spot, on the S-N line of its class. Its stresses are ranges in a cycle."""

    name: str
    fat: float
    rated: Callable[[Cycle], float]
    """The stress that is set against that class."""
    structural: Callable[[Cycle], float]
    """It is 0 at a root, which has no plate."""


def notch_life(solution: Solution, number: int) -> float:
    """By the effective notch stress. It is at most the life of the plate beside it."""
    notch = _notch(solution, number, "life")
    in_plate = notch.structural(solution.cycle)
    most = float(fatigue.parent_cycles(in_plate)) if in_plate else math.inf
    return _life_on_class(solution, notch, most)


def notch_strength(solution: Solution, number: int) -> float:
    """By the effective notch stress."""
    return _strength_on_class(solution.cycle, _notch(solution, number, "strength"))


def hot_spot_life(solution: Solution, number: int) -> float:
    """By the structural stress."""
    return _life_on_class(solution, _hot_spot(solution, number, "life"))


def hot_spot_strength(solution: Solution, number: int) -> float:
    """By the structural stress."""
    return _strength_on_class(solution.cycle, _hot_spot(solution, number, "strength"))


def _notch(solution: Solution, number: int, wanted: str) -> _Detail:
    section, found, shape = solution.section, solution.notch(number), solution.loaded.shape
    notch = (section.notches or [])[number - 1]
    no_value = f"{notch.name}.{wanted} has no value, since"
    plate = plate_beside(section, shape, notch_arc(shape, notch))
    if modulus_at(solution.loaded, found.place) < _LEAST_STEEL:
        raise NoValueError(f"{no_value} the method's class is for steel")
    if not math.isclose(found.radius, _NOTCH_RADIUS, rel_tol=0.01):
        raise NoValueError(
            f"{no_value} the notch is drawn with a radius of {found.radius:.3g} mm; "
            f"FAT {fatigue.NOTCH_CLASS:g} goes with {_NOTCH_RADIUS:g} mm, whatever the real one"
        )
    thickness = notch.thickness or (plate.thickness if plate else thinnest_plate(section, shape))
    if thickness and thickness < _THINNEST_FOR_NOTCH * (1 - _MEASURED):
        raise NoValueError(
            f"{no_value} the effective notch stress is for plates from "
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

    if fatigue.rated_notch_stress(0.0, found.hoop) > rated(solution.cycle):
        raise NoValueError(
            f"{no_value} the hoop stress of {found.hoop:.4g} MPa governs, and "
            "runs along the weld; rate that on the class of a longitudinal weld"
        )
    return _Detail(notch.name, fatigue.NOTCH_CLASS, rated, structural)


def _hot_spot(solution: Solution, number: int, wanted: str) -> _Detail:
    spot = (solution.section.hot_spots or [])[number - 1]
    loaded, _ = solution.loaded, solution.cycle.rest  # a fault in either end is not the spot's
    if modulus_at(loaded, spot.at) < _LEAST_STEEL and "fat" not in spot.model_fields_set:
        raise NoValueError(f"{spot.name}.{wanted} has no value, since the usual fat is for steel")
    fat = spot.fat * float(fatigue.thickness_factor(spot.thickness, spot.thickness_exponent))

    @cache
    def stress(cycle: Cycle) -> float:
        with about(f"hot spot {spot.name}"):
            return abs(hot_spot_stress(cycle.peak, spot, cycle.rest))

    return _Detail(spot.name, fat, stress, stress)


def _life_on_class(solution: Solution, detail: _Detail, most: float = math.inf) -> float:
    stress, structural = detail.rated(solution.cycle), detail.structural(solution.cycle)
    require(stress > 0, f"the load leaves {detail.name} unstressed, so it has no life")
    cycles = min(float(fatigue.cycles_at(stress, detail.fat)), most)
    if structural > _MOST_RANGE * solution.section.least_yield_strength:
        cause = f"its structural stress range, {structural:.4g} MPa, is over twice the yield"
    elif cycles < _FEWEST_CYCLES:
        cause = f"it would be under {_FEWEST_CYCLES:,.0f} cycles"
    else:
        if cycles > _KNEE:
            solution.warnings.append(
                f"{detail.name}.life is past ten million cycles, and takes no credit for a fatigue "
                "limit; check that the loads are the real range"
            )
        return cycles
    raise NoValueError(
        f"{detail.name}.life has no value, since {cause}; that is low-cycle fatigue, for which an "
        "S-N line does not hold"
    )


def _strength_on_class(cycle: Cycle, detail: _Detail) -> float:
    name, fat, rated, _ = detail
    require(rated(cycle) > 0, f"the load leaves {name} unstressed, so it has no strength")
    return _strength(cycle, lambda x: fat / rated(x), cycle.is_proportional)


def tip_strength(solution: Solution, number: int, rivals: bool = False) -> float | None:
    """By Hayashi's method. None if the tip is pressed shut and does not slide.

    With `rivals`, it was chosen as the worst, so every other tip must have a rating too.
    """
    solution.tip(number)
    section, cycle, ranges = solution.section, solution.cycle, solution.cycle.ranges
    if cause := _unrated(cycle, range(1, len(ranges) + 1) if rivals else [number]):
        raise NoValueError(f"there is no fatigue strength: {cause}")
    if (around := stress_around(cycle, number)) is not None:
        is_given = section.nominal_stress is not None
        solution.warnings += rating.nominal_against_field(
            rating.nominal_stress(section), around, is_given
        )
    k, reference_k = ranges[number - 1], _reference_k(section)
    if k.is_closed and k.size <= rating.NEGLIGIBLE * max(reference_k, k.scale):
        return None
    rating.strength_of(section, k.size, reference_k)
    return _strength_of_tip(cycle, number)


def rated_strength(solution: Solution) -> float | None:
    """That of the tip which the section names, or else of the worst."""
    return tip_strength(solution, solution.rated_tip, rivals=not solution.section.tip)


def strength_of_each_tip(cycle: Cycle) -> list[float] | None:
    """By that method. A tip that takes next to no harm has a very high one."""
    numbers = range(1, len(cycle.tips) + 1)

    def listed(number: int) -> float:
        try:
            return _strength_of_tip(cycle, number)
        except NoValueError:
            return cycle.section.reference_strength / rating.NEGLIGIBLE

    return None if _unrated(cycle, numbers) else [*map(listed, numbers)]


def stress_around(cycle: Cycle, number: int) -> float | None:
    """The range of stress around a tip, as near to the nominal stress as it may be read."""
    if not _has_nominal(cycle.section):
        return None
    primary = cycle.primary if cycle.rest else cycle
    return primary.tips[number - 1].around.nearest(rating.nominal_stress(cycle.section))


def _unrated(cycle: Cycle, numbers: Iterable[int]) -> str:
    """Why that method gives one of those tips no strength, if it does not."""
    shape, least = cycle.peak.shape, cycle.section.reference_crack_length
    for tip in (shape.tips[i - 1] for i in numbers if _has_nominal(cycle.section)):
        if (length := crack_length(shape, tip)) < _SHORT * least:
            return (
                f"the crack at {spell(tip.position)} is {length:.3g} mm long, and the method "
                f"gives every joint {least:g} mm; draw it at least that long"
            )
    return unsaid_crack_pressure(cycle.section, shape)


def _has_nominal(section: DrawnSection) -> bool:
    """A section with its own reference_k needs no nominal stress for that method."""
    return section.reference_k is None or section.nominal_stress is not None


def _reference_k(section: DrawnSection) -> float:
    given = section.reference_k
    return cast(float, rating.reference(section).values["reference_k"]) if given is None else given


def _strength_of_tip(cycle: Cycle, number: int) -> float:
    section, reference_k = cycle.section, _reference_k(cycle.section)

    def strength(trial: Cycle) -> float:
        ratio = max(trial.ranges[number - 1].size / reference_k, rating.NEGLIGIBLE)
        return float(fatigue.npc_strength(section.reference_strength, ratio))

    if cycle.is_proportional or not _has_nominal(section):
        return strength(cycle)
    nominal = rating.nominal_stress(section)
    return _strength(cycle, lambda x: strength(x) / nominal, is_proportional=False)


def growth_life(solution: Solution) -> float:
    """Cycles to the final length, or to collapse."""
    law, lead, life = _law(solution), solution.leading_tip, solution.growth
    track = life.track
    if (end := life.end()) < 0:
        raise CollapseError(life.first_limit)
    if (arrest := life.arrest()) is not None:
        cause = f"under the threshold of {law.threshold:g}" if law.threshold else "as good as none"
        place = spell(track.places[math.ceil(track.steps[arrest])])
        raise NoValueError(
            f"the crack stops growing by {place}, "
            f"where its range of K, {track.driving[arrest]:.3g} MPa mm^0.5, is {cause}; so "
            "life has no limit, and no value"
        )
    collapses = end < len(track.steps) - 1
    if collapses or track.is_severed:
        cause = "the section collapses" if collapses else "another tip cuts across"
        solution.warnings.append(
            f"life ends when {cause}, after tip {lead} has grown by {life.length_at(end):.3g} mm"
        )
    return life.cycles()


def growth_strength(solution: Solution) -> float:
    """The highest range of nominal stress under which that life is the rated one."""
    law, cycle = _law(solution), solution.cycle

    def reserve(trial: Cycle) -> float:
        life = solution.growth if trial is cycle else Life(trial, solution.leading_tip)
        return life.factor_for(fatigue.RATED_CYCLES)

    # A threshold holds back some tips at one load, and others at another.
    has_rivals = law.threshold and len(cycle.tips) > 1
    return _strength(cycle, reserve, cycle.is_proportional and not has_rivals)


def _law(solution: Solution) -> Growth:
    """The section's law of growth, once its tip is known to be there."""
    assert solution.section.growth is not None
    with about("growth"):
        solution.tip(solution.leading_tip)
    return solution.section.growth


def _strength(cycle: Cycle, reserve: Callable[[Cycle], float], is_proportional: bool) -> float:
    """The range of nominal stress that leaves a `reserve` factor of 1."""
    nominal, factor = rating.nominal_stress(cycle.section), reserve(cycle)
    if not is_proportional and nominal * factor < _UNREAL:
        factor = _searched(cycle, reserve, most=_UNREAL / nominal)
    if math.isinf(factor):
        raise NoValueError("there is no strength, since no range of the load does enough harm")
    return nominal * factor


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
