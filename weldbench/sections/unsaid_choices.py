"""Choices that a section may leave unsaid, but only where they make no difference.

Each is solved both ways on the coarsest mesh, so that every level has the same verdict.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from weldbench.core.errors import InputError, MachineError, SolveError
from weldbench.sections.fe.second_order import BucklingError
from weldbench.sections.inputs import MATTERS, DrawnSection
from weldbench.sections.results import Result, named
from weldbench.sections.solution import Solution

_TURNS = math.radians(15)  # a tip that would turn less has within 2 % of the same K either way


class _Choice(NamedTuple):
    key: str
    usual: str
    other: str
    section: DrawnSection
    """With the other word."""
    hint: str
    """Why the two differ."""
    may_be_safer: bool = False
    """Whether the usual word stands if it gives the lower life or strength."""


class CheckedSolution(Solution):
    """Those of a section, each refused if it hangs on a choice that the section leaves unsaid."""

    def find(self, name: str) -> float | None:
        """See `Solution`."""
        value, passed = super().find(name), _passed(self.section)
        if name not in passed:
            coarsest = self if self.level == 0 else _coarsest(self.section)
            usual = Solution.find(coarsest, name)
            for choice in _unsaid(coarsest, named(self.section, name).result):
                _require_alike(name, usual, coarsest, choice)
            passed.add(name)
        return value


@lru_cache(maxsize=4)
def _passed(section: DrawnSection) -> set[str]:
    """The results that an earlier level has checked."""
    return set()


@lru_cache(maxsize=4)
def _coarsest(section: DrawnSection) -> Solution:
    return Solution(section, 0)


def _unsaid(solution: Solution, result: Result) -> Iterator[_Choice]:
    section = solution.section
    if section.crack_faces is None and _may_close(solution, result):
        free = section.model_copy(update={"crack_faces": "free"})
        hint = "a crack is pressed shut, unless a weld's residual stress holds it open"
        yield _Choice("crack_faces", "contact", "free", free, hint, may_be_safer=True)
    law = section.growth
    grew = result.solve == "growth" and not solution.failure
    if law and law.path is None and grew and solution.growth.track.turn > _TURNS:
        turning = section.model_copy(update={"growth": law.model_copy(update={"path": "free"})})
        yield _Choice("path", "straight", "free", turning, "a growing tip would turn")
    if section.kinematics is None:
        deflected = section.model_copy(update={"kinematics": "second order"})
        hint = "the section deflects enough to change the effect of its loads"
        yield _Choice("kinematics", "linear", "second order", deflected, hint)


def _may_close(solution: Solution, result: Result) -> bool:
    """A strength is at another load, which may overcome a secondary one that holds a crack open."""
    if not (solution.section.cracks and result.fatigue):
        return False
    with suppress(BucklingError):
        return solution.cycle.closes or (result.fatigue == "strength" and bool(solution.cycle.rest))
    return False


def _require_alike(name: str, usual: float | None, solution: Solution, choice: _Choice) -> None:
    others = _coarsest(choice.section)
    try:
        other = others.find(name)
    except MachineError:
        raise
    except (InputError, SolveError) as error:
        shown, hint = f"cannot be found ({error})", "it is not known whether they differ"
    else:
        if usual is None or other is None:
            is_alike = usual is other or (choice.may_be_safer and other is None)
        else:
            size = max(abs(usual), solution.scales.get(name, 0.0))
            is_alike = abs(other - usual) <= MATTERS * size or (
                choice.may_be_safer and other > usual
            )
        if is_alike:
            return
        shown, hint = _shown(other, others.failure), choice.hint
    doubts = "".join(f". Also, {text}" for text in solution.section.warnings())
    raise InputError(
        f'{name} {_shown(usual, solution.failure)} with {choice.key} = "{choice.usual}", but '
        f'{shown} with "{choice.other}": {hint}; give {choice.key}{doubts}'
    )


def _shown(value: float | None, failure: str | None) -> str:
    if value is None:
        return f"has no value ({failure})" if failure else "has no value"
    return f"is {float(f'{value:.3g}'):g}"
