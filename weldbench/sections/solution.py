"""The results of a drawn section, by name. Only the solves that the names need are made."""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property

import numpy as np

from weldbench.core.errors import FailedCheckError, MachineError, SolveError, about, require
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import COARSEST, Chart, Series
from weldbench.sections.fatigue import Fatigue, NoValueError
from weldbench.sections.fe import elastic, export, plastic
from weldbench.sections.fe.cycle import Cycle
from weldbench.sections.fe.geometry import is_acting, require_said_pressures, shape_of, tip_numbered
from weldbench.sections.fe.intensities import closing
from weldbench.sections.fe.loads import loads_of
from weldbench.sections.fe.second_order import BucklingError, GivesWayError
from weldbench.sections.fe.stresses import hot_spot_stress, notch_stress, stress_level
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import HotSpot, Notch, Pressure

_UNSTRESSED = 0.25  # of the section's median stress; less is judged against this
_ROUGH_ANGLE = 90.0  # degrees; what the error in an angle is judged against


class Solution:
    """At one level of refinement. Asking for a result may add to `warnings` and `scales`."""

    def __init__(self, section: DrawnSection, level: int) -> None:
        self.section, self.level = section, level
        self.warnings: list[str] = []
        self.scales: dict[str, float] = {}
        """As in an Outcome, by the name of the result."""
        self.failure: str | None = None
        self.cycle = Cycle(section, level)
        self.fatigue = Fatigue(self.cycle, self.warnings)
        self._found: dict[str, float | None] = {}

    def find(self, name: str) -> float | None:
        """The result called `name`, as in "tip1.k1". None comes with a warning or a failure."""
        if name not in self._found:
            found = None
            try:
                found = self._named(name)
            except NoValueError as error:
                self.warnings.append(str(error))
            except GivesWayError as error:
                self.failure = self.failure or str(error)
            self._found[name] = found
        return self._found[name]

    def _named(self, name: str) -> float | None:
        owner, _, part = name.rpartition(".")
        if match := re.fullmatch(r"(tip|support)(\d+)", owner):
            of_number = self._of_tip if match[1] == "tip" else self._of_support
            return of_number(int(match[2]), part)
        for number, notch in enumerate(self.section.notches or (), 1):
            if notch.name == owner:
                return self._of_notch(number, notch, part)
        for spot in self.section.hot_spots or ():
            if spot.name == owner:
                return self._of_hot_spot(spot, part)
        if name == "limit_factor":
            return self._limit_factor()
        law = self.section.growth
        if name == "fatigue_strength":
            self._note_tip(self.fatigue.rated_number)
            return self.fatigue.of_tip(self.fatigue.rated_number, rivals=not self.section.tip)
        assert law is not None
        with about("growth"):
            self._note_tip(law.tip or self.fatigue.rated_number)
        if name == "life":
            return self.fatigue.cycles_of_growth()
        return self.fatigue.strength_of_growth()

    @cached_property
    def _loaded(self) -> elastic.Loaded:
        self.warnings += self.cycle.peak.warnings()
        return self.cycle.peak

    @property
    def is_costly(self) -> bool:
        """Whether a finer level of the solves that have been made would take minutes."""
        made = vars(self) | vars(self.fatigue)
        return self.level > 1 and not {"growth", "_collapse", "_yielded"}.isdisjoint(made)

    def analysis(self, names: Collection[str]) -> Analysis:
        """The solve that shows most of how the results of those names came about."""
        with suppress(GivesWayError, NoValueError):
            if self.section.has_steel and any(name.endswith(".j") for name in names):
                values = ", ".join(f"{j:.6g}" for j in self._plastic_j)
                return export.analysis(self._yielded, [f"weldbench finds J = {values} N/mm."])
        if "limit_factor" in names:
            note = f"The loads are {self._limit_factor():.6g} times those given: the limit load."
            return export.analysis(self._collapse[1], [note])
        try:
            growth = None
            if not {"life", "growth.strength"}.isdisjoint(names):
                track = self.fatigue.growth.track
                series = Series("FE", track.lengths, track.ranges, "points")
                caption = f"K as the crack grows. {COARSEST}"
                growth = Chart(caption, "length added [mm]", "range of K [MPa*mm^0.5]", (series,))
            return export.analysis(self._loaded, response=growth)
        except BucklingError as error:
            linear = self.section.model_copy(update={"kinematics": "linear"})
            note = f"This is the linear solve, since {error}."
            return export.analysis(elastic.load(linear, self.level), [note])

    def _note_tip(self, number: int) -> None:
        tip_numbered(self._loaded.shape, number)
        self.warnings += closing(self._loaded, self.cycle.tips, [self.cycle.tips[number - 1]])

    def _of_tip(self, number: int, part: str) -> float | None:
        name = f"tip{number}.{part}"
        if part == "j" and self.section.has_steel:
            found = self._plastic_j
            tip_numbered(self._yielded.shape, number)
            return found[number - 1]
        self._note_tip(number)
        if part == "strength":
            return self.fatigue.of_tip(number)
        k = self.cycle.tips[number - 1]
        heading = math.atan2(k.tip.direction[1], k.tip.direction[0]) + k.angle
        value, self.scales[name] = {
            "k1": (k.k1, k.scale),
            "k2": (k.k2, k.scale),
            "k_equivalent": (k.size, k.scale),
            "j": (k.size**2 / k.plane_modulus, k.scale**2 / k.plane_modulus),
            "angle": (math.degrees(k.angle), _ROUGH_ANGLE),
            "direction": (math.degrees(heading), _ROUGH_ANGLE),
        }[part]
        return value

    def _of_support(self, number: int, part: str) -> float:
        """A support that moves meets less force once the steel yields."""
        section = self.section
        loaded = self._yielded if section.has_steel and section.has_moves else self._loaded
        assert loaded.meshed.stage.forces is not None
        self.warnings += loaded.warnings()
        loads = np.abs(loaded.meshed.stage.forces).sum() + np.abs(loaded.reactions).sum()
        self.scales[f"support{number}.{part}"] = float(loads)
        pieces = np.array(section.support_numbers) == number
        return float(loaded.reactions[pieces, "xy".index(part)].sum())

    def _of_notch(self, number: int, notch: Notch, part: str) -> float:
        loaded, rest = self._loaded, self.cycle.rest
        with about(f"notch {notch.name}"):
            found = notch_stress(loaded, number, rest)
        if part != "stress":
            return self.fatigue.of_notch(number, notch, part)
        if found.hoop > found.across:
            self.warnings.append(
                f"the largest stress at {notch.name} is the hoop stress, which runs along the "
                f"notch; the largest across it is {found.across:.4g} MPa"
            )
        self._note_stress(notch.name, found.size)
        return found.size

    def _of_hot_spot(self, spot: HotSpot, part: str) -> float:
        loaded, rest = self._loaded, self.cycle.rest
        if part != "stress":
            return self.fatigue.of_hot_spot(spot, part)
        with about(f"hot spot {spot.name}"):
            stress = hot_spot_stress(loaded, spot, rest)
        self._note_stress(spot.name, abs(stress))
        return stress

    def _limit_factor(self) -> float:
        require(
            math.isfinite(self._collapse[0]),
            "the section does not collapse, since an elastic zone or the supports carry any load; "
            "give every zone on the load's path a yield_strength",
        )
        return self._collapse[0]

    @cached_property
    def _collapse(self) -> tuple[float, elastic.Loaded]:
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
    def _yielded(self) -> elastic.Loaded:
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
            if not section.can_collapse or self._collapse[0] > 1:
                raise
        raise plastic.CollapseError(self._collapse[0])

    @cached_property
    def _plastic_j(self) -> list[float]:
        values, warnings = plastic.j_integrals(self._yielded)
        self.warnings += (*self._yielded.warnings(), *warnings)
        self.scales |= {f"tip{i}.j": 0.1 * max(values) for i in range(1, len(values) + 1)}
        return values

    def _note_stress(self, name: str, stress: float) -> None:
        solid, state = self._loaded.solid, self._loaded.state
        usual = stress_level(solid, state, np.zeros(2), math.inf).median
        self.scales[f"{name}.stress"] = max(stress, _UNSTRESSED * usual)
        strengths = [x.strengths[0] for x in self.section.materials or () if x.strengths]
        if stress > min(strengths, default=math.inf):
            self.warnings.append(
                f"the stress at {name} is that of an elastic section, as fatigue classes need, "
                "though it is over the yield strength"
            )
