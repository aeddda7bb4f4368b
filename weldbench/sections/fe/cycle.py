"""A section's cycle of load: from its secondary loads alone, to all its loads together."""

from functools import cached_property

from weldbench.sections.fe.elastic import Loaded, linear
from weldbench.sections.fe.intensities import Intensity, intensities
from weldbench.sections.fe.loads import is_acting, loads_of
from weldbench.sections.fe.second_order import BucklingError, deflected
from weldbench.sections.inputs import DrawnSection


class Cycle:
    """Each of its two ends is solved when it is first needed."""

    def __init__(self, section: DrawnSection, level: int) -> None:
        self.section, self.level = section, level

    def times(self, factor: float) -> "Cycle":
        """The cycle with that multiple of the range."""
        return self if factor == 1 else Cycle(self.section.with_loads(factor), self.level)

    @cached_property
    def primary(self) -> "Cycle":
        """The cycle without the secondary loads."""
        return Cycle(self.section.with_loads(1.0, 0.0), self.level)

    @cached_property
    def peak(self) -> Loaded:
        """The section under all its loads."""
        return self._solved(self.section)

    @cached_property
    def rest(self) -> Loaded | None:
        """Under its secondary loads, if it has any."""
        section = self.section
        moves = any(x.secondary and not x.is_zero for x in section.supports or ())
        secondary = (x for _, x in loads_of(section) if x.secondary)
        if moves or any(is_acting(section, self.peak.shape, x) for x in secondary):
            try:
                return self._solved(section.with_loads(0.0))
            except BucklingError as error:
                raise BucklingError(error.factor, "secondary loads alone") from None
        return None

    def _solved(self, section: DrawnSection) -> Loaded:
        loaded = linear(section, self.level)
        if section.kinematics == "second order":
            return deflected(loaded, loaded.solid.body, step=1.0)
        return loaded

    @property
    def is_proportional(self) -> bool:
        """Whether every range is in proportion to that of the loads."""
        may_touch = self.peak.solid.contacts and self.rest
        return self.section.kinematics != "second order" and not may_touch

    @property
    def closes(self) -> bool:
        """Whether a crack's faces press on each other under all the loads."""
        contacts = self.peak.solid.contacts
        return bool(contacts and contacts.forces(self.peak.state.displacement).any())

    @cached_property
    def tips(self) -> list[Intensity]:
        """K at every tip, under all the loads."""
        return intensities(self.peak)

    @cached_property
    def ranges(self) -> list[Intensity]:
        """The range of K at every tip.

        A residual stress that shuts a tip may relax in service, so it earns no credit.
        """
        if self.rest is None:
            return self.tips
        lows = intensities(self.rest)
        found = [
            high._replace(k1=high.k1 - low.k1, k2=high.k2 - low.k2)
            for high, low in zip(self.tips, lows, strict=True)
        ]
        if not any(k.is_closed for k in lows):
            return found
        pairs = zip(self.primary.tips, found, strict=True)
        return [max(pair, key=lambda k: k.size) for pair in pairs]
