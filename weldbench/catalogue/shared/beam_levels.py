"""What a level of refinement means for a buried pipe.

Load steps and fibres err by about as much as the mesh does, and either way. So the three meshes of
`standard` all have the same ones, and differ by the mesh's error alone. What the steps and fibres
leave is measured apart, where that is cheap: on the coarsest mesh.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Self

from weldbench.modelling.outcome import Outcome

_FIRST_ESTIMATE = 2  # the finest level of `standard`, and the first that an estimate ends on
_SAFETY = 2.0  # at the second order, halving the steps and fibres shows 3/4 of their error


class Resolution(NamedTuple):
    """How many times the elements are halved, and how many times the load steps and the fibres."""

    mesh: int
    detail: int

    @classmethod
    def at(cls, level: int) -> Self:
        """Each level halves the elements. Those past `standard` halve the rest too."""
        return cls(level, max(level - _FIRST_ESTIMATE, 0))

    @property
    def split(self) -> int:
        """Into how many each of a model's load steps is divided."""
        return 1 << self.detail

    @property
    def fibres(self) -> int:
        """Across the pipe. With 96, a hinge's strain scatters by 0.05 %, and with 24 by 0.5 %."""
        return 96 << self.detail


def with_own_errors(solve: Callable[[Resolution], Outcome], level: int) -> Outcome:
    """The outcome at `level`, with the error that its load steps and fibres leave in each number.

    That includes the search for a peak between two steps. If finer ones change how the pipe ends,
    it is on the brink, and their outcome is returned so that the levels show it.
    """
    usual = Resolution.at(level)
    outcome = solve(usual)
    if level < _FIRST_ESTIMATE:
        return outcome
    before, after = (solve(Resolution(0, usual.detail + more)) for more in (0, 1))
    if not before.values.keys() == after.values.keys() == outcome.values.keys():
        before, after = outcome, solve(Resolution(level, usual.detail + 1))
        if before.values.keys() != after.values.keys():
            return after
    errors = {
        name: _SAFETY * abs(finer - value)
        for name, value in before.values.items()
        if isinstance(value, float) and isinstance(finer := after.values[name], float)
    }
    return replace(outcome, own_errors=errors)
