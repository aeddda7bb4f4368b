"""The solves of a drawn section, and the functions of `results` that read them directly.

Each solve is made when a result first needs it.
"""

import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weldbench.core.errors import FailedCheckError, MachineError, SolveError, about, require
from weldbench.fem.analysis import Analysis
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import COARSEST, Chart, Series, View
from weldbench.sections.fe import elastic, export, plastic
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.geometry import shape_of, tip_numbered
from weldbench.sections.fe.intensities import Intensity, closing
from weldbench.sections.fe.life import Life
from weldbench.sections.fe.loads import is_acting, loads_of, require_said_pressures
from weldbench.sections.fe.second_order import BucklingError, GivesWayError
from weldbench.sections.fe.stresses import NotchStress, hot_spot_stress, notch_stress, stress_level
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Pressure
from weldbench.sections.results import named

_UNSTRESSED = 0.25  # of the section's median stress; less is judged against this
_ROUGH_ANGLE = 90.0  # degrees; what the error in an angle is judged against
_MANY_CELLS = 2500
_TIE = 1e-3  # tips as alike as this are equally bad, so every mesh rates the same one


class NoValueError(Exception):
    """A result that its method does not give for this section. The other results stand."""


class Scaled(NamedTuple):
    """A result that may vanish, with the size that its error is judged against."""

    value: float
    scale: float


class Solution:
    """At one level of refinement. Asking for a result may add to `warnings` and `scales`."""

    def __init__(self, section: DrawnSection, level: int) -> None:
        self.section, self.level = section, level
        self.warnings: list[str] = []
        self.scales: dict[str, float] = {}
        """As in an Outcome, by the name of the result."""
        self.failure: str | None = None
        self.cycle = Cycle(section, level)
        self._found: dict[str, float | None] = {}

    def find(self, name: str) -> float | None:
        """The result called `name`, as in "tip1.k1". None comes with a warning or a failure."""
        if name not in self._found:
            found = None
            try:
                found = named(self.section, name).find(self)
            except NoValueError as error:
                self.warnings.append(str(error))
            except GivesWayError as error:
                self.failure = self.failure or str(error)
            if isinstance(found, Scaled):
                found, self.scales[name] = found
            self._found[name] = found
        return self._found[name]

    @property
    def is_costly(self) -> bool:
        """Whether a finer level of its solves would take minutes, or gigabytes."""
        solves = vars(self)
        is_large = "loaded" in solves and len(self.loaded.solid.body.mesh.cells) > _MANY_CELLS
        is_slow = not {"growth", "collapse", "yielded"}.isdisjoint(solves)
        return self.level > 1 and (is_large or is_slow)

    def order_of(self, names: Iterable[str]) -> int | None:
        """That of the cells, if the results of those names rest on an elastic solve alone."""
        solves = {named(self.section, name).result.solve_in(self.section) for name in names}
        order = elastic.grading_of(self.section).order
        return order + self.level if order and solves == {"elastic"} else None

    def views(self, names: Collection[str]) -> list[View]:
        """What a report draws of the results of those names."""
        loaded, notes = self._shown(names)
        response = None
        if "growth" in vars(self):
            series = Series("FE", self.growth.track.lengths, self.growth.track.ranges, "points")
            caption = f"K as the crack grows. {COARSEST}"
            response = Chart(caption, "length added [mm]", "range of K [MPa*mm^0.5]", (series,))
        return views_of(export.analysis(loaded, notes, response))

    def exported(self, names: Collection[str]) -> Analysis:
        """The same solve, for another program."""
        loaded, notes = self._shown(names)
        return export.exported(loaded, self.level, notes)

    def _shown(self, names: Collection[str]) -> tuple[elastic.Loaded, list[str]]:
        """The solve that shows most of how the results of those names came about, and its notes."""
        results = [named(self.section, name).result for name in names]
        solves = {(x.solve_in(self.section), x.needs) for x in results}
        with suppress(GivesWayError, NoValueError):
            if ("yielding", "cracks") in solves:
                values = ", ".join(f"{j:.6g}" for j in self.plastic_j)
                return self.yielded, [f"weldbench finds J = {values} N/mm."]
            if ("yielding", "supports") in solves:
                return self.yielded, []
        if ("collapse", "materials") in solves:
            note = f"The loads are {limit_factor(self):.6g} times those given: the limit load."
            return self.collapse[1], [note]
        try:
            return self.loaded, []
        except BucklingError as error:
            note = f"This is the linear solve, since {error}."
            return elastic.linear(self.section, self.level), [note]

    @cached_property
    def loaded(self) -> elastic.Loaded:
        """The elastic solve under all the loads."""
        self.warnings += self.cycle.peak.warnings()
        return self.cycle.peak

    def tip(self, number: int) -> Intensity:
        """K at that tip in the elastic solve, with a warning if its crack closes."""
        tip_numbered(self.loaded.shape, number)
        k = self.cycle.tips[number - 1]
        self.warnings += closing(self.loaded, self.cycle.tips, [k])
        return k

    def notch(self, number: int) -> NotchStress:
        """The range of stress at that notch."""
        loaded, rest = self.loaded, self.cycle.rest
        with about(f"notch {(self.section.notches or [])[number - 1].name}"):
            return notch_stress(loaded, number, rest)

    @cached_property
    def rated_tip(self) -> int:
        """The number of the one that the section names, or else of the worst."""
        sizes = [k.size for k in self.cycle.ranges]
        worst = next(i for i, k in enumerate(sizes, 1) if k >= (1 - _TIE) * max(sizes))
        return int(self.section.tip or worst)

    @property
    def leading_tip(self) -> int:
        """The number of the one whose growth ends the life."""
        assert self.section.growth is not None
        return self.section.growth.tip or self.rated_tip

    @cached_property
    def growth(self) -> Life:
        """The growth of the tips."""
        require_said_pressures(self.section, self.cycle.peak.shape)
        return Life(self.cycle, self.leading_tip)

    @cached_property
    def collapse(self) -> tuple[float, elastic.Loaded]:
        """The multiple of the loads at collapse, and the section then."""
        require_said_pressures(self.section, shape_of(self.section))
        self.warnings += [
            f"the limit load leaves out {name.replace('_', ' ')}, which is secondary; if it is a "
            "dead load, which yielding does not relieve, make it primary"
            for name, x in loads_of(self.section)
            if x.secondary and not (x.is_zero or (isinstance(x, Pressure) and x.crack))
        ]
        factor, loaded = plastic.collapse(self.section, self.level)
        self.warnings += loaded.warnings()
        return factor, loaded

    @cached_property
    def yielded(self) -> elastic.Loaded:
        """The elastic-plastic solve under all the loads."""
        section, shape = self.section, shape_of(self.section)
        require_said_pressures(section, shape)
        if any(x.secondary and is_acting(section, shape, x) for _, x in loads_of(section)):
            raise NoValueError(
                "an elastic-plastic result has no value with a secondary force or pressure, which "
                "yielding would relieve; use K, or bound it with secondary = false"
            )
        try:
            return plastic.yielded(section, self.level)
        except (FailedCheckError, MachineError):
            raise
        except SolveError:
            if not section.can_collapse or self.collapse[0] > 1:
                raise
        raise plastic.CollapseError(self.collapse[0])

    @cached_property
    def plastic_j(self) -> list[float]:
        """At each tip of that solve."""
        values, warnings = plastic.j_integrals(self.yielded)
        self.warnings += (*self.yielded.warnings(), *warnings)
        return values


def require_level(section: DrawnSection, level: int, names: Iterable[str]) -> None:
    """Refuse a level at which the results of those names would need too large a mesh."""
    elastic.require_level(section, level)
    solves = {named(section, name).result.solve_in(section) for name in names}
    if "yielding" in solves:
        plastic.layout(section, plastic.FOR_J).tiling.require_size(level)
    if "collapse" in solves or ("growth" in solves and section.can_collapse):
        plastic.layout(section, plastic.FOR_COLLAPSE).tiling.require_size(level)


def k1(solution: Solution, tip: int) -> Scaled:
    """The opening stress intensity."""
    k = solution.tip(tip)
    return Scaled(k.k1, k.scale)


def k2(solution: Solution, tip: int) -> Scaled:
    """The sliding stress intensity, with its sign."""
    k = solution.tip(tip)
    return Scaled(k.k2, k.scale)


def k_equivalent(solution: Solution, tip: int) -> Scaled:
    """The two together."""
    k = solution.tip(tip)
    return Scaled(k.size, k.scale)


def j_integral(solution: Solution, tip: int) -> Scaled:
    """It is elastic-plastic if the section has a steel."""
    if solution.section.has_steel:
        values = solution.plastic_j
        tip_numbered(solution.yielded.shape, tip)
        return Scaled(values[tip - 1], 0.1 * max(values))
    k = solution.tip(tip)
    return Scaled(k.size**2 / k.plane_modulus, k.scale**2 / k.plane_modulus)


def growth_angle(solution: Solution, tip: int) -> Scaled:
    """In degrees anticlockwise from the crack's own line."""
    return Scaled(math.degrees(solution.tip(tip).angle), _ROUGH_ANGLE)


def growth_direction(solution: Solution, tip: int) -> Scaled:
    """In degrees anticlockwise from the x axis."""
    k = solution.tip(tip)
    x, y = k.tip.direction
    return Scaled(math.degrees(math.atan2(y, x) + k.angle), _ROUGH_ANGLE)


def stress_at_notch(solution: Solution, number: int) -> Scaled:
    """The greatest range of principal stress on its arc."""
    name, found = (solution.section.notches or [])[number - 1].name, solution.notch(number)
    if found.hoop > found.across:
        solution.warnings.append(
            f"the largest stress at {name} is the hoop stress, which runs along the "
            f"notch; the largest across it is {found.across:.4g} MPa"
        )
    return _elastic_stress(solution, name, found.size)


def stress_at_hot_spot(solution: Solution, number: int) -> Scaled:
    """The range of structural stress, with its sign."""
    spot = (solution.section.hot_spots or [])[number - 1]
    loaded, rest = solution.loaded, solution.cycle.rest
    with about(f"hot spot {spot.name}"):
        stress = hot_spot_stress(loaded, spot, rest)
    return _elastic_stress(solution, spot.name, stress)


def _elastic_stress(solution: Solution, name: str, stress: float) -> Scaled:
    loaded = solution.loaded
    usual = stress_level(loaded.solid, loaded.state, np.zeros(2), math.inf).median
    if abs(stress) > solution.section.least_yield_strength:
        solution.warnings.append(
            f"the stress at {name} is that of an elastic section, as fatigue classes need, "
            "though it is over the yield strength"
        )
    return Scaled(stress, max(abs(stress), _UNSTRESSED * usual))


def limit_factor(solution: Solution) -> float:
    """The multiple of the primary loads at collapse."""
    factor, _ = solution.collapse
    require(
        math.isfinite(factor),
        "the section does not collapse, since an elastic zone or the supports carry any load; "
        "give every zone on the load's path a yield_strength",
    )
    return factor


def force_x(solution: Solution, support: int) -> Scaled:
    """That of the support on the section."""
    return _reaction(solution, support, axis=0)


def force_y(solution: Solution, support: int) -> Scaled:
    """That of the support on the section."""
    return _reaction(solution, support, axis=1)


def _reaction(solution: Solution, support: int, axis: int) -> Scaled:
    """A support that moves meets less force once the steel yields."""
    section = solution.section
    loaded = solution.yielded if section.has_steel and section.has_moves else solution.loaded
    solution.warnings += loaded.warnings()
    loads = np.abs(loaded.meshed.stage.forces).sum() + np.abs(loaded.reactions).sum()
    pieces = np.array(section.support_numbers) == support
    return Scaled(float(loaded.reactions[pieces, axis].sum()), float(loads))
