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
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.solution import Solution

_MATTERS = 0.05
_TURNS = math.radians(15)  # a tip that would turn less has within 2 % of the same K either way
_OF_GROWTH = "life", "growth.strength"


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
            for choice in _unsaid(coarsest, name):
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


def _unsaid(results: Solution, name: str) -> Iterator[_Choice]:
    section = results.section
    if section.crack_faces is None and _may_close(results, name):
        free = section.model_copy(update={"crack_faces": "free"})
        hint = "a crack is pressed shut, unless a weld's residual stress holds it open"
        yield _Choice("crack_faces", "contact", "free", free, hint, may_be_safer=True)
    law = section.growth
    grew = name in _OF_GROWTH and not results.failure
    if law and law.path is None and grew and results.fatigue.growth.track.turn > _TURNS:
        turning = section.model_copy(update={"growth": law.model_copy(update={"path": "free"})})
        yield _Choice("path", "straight", "free", turning, "a growing tip would turn")
    if section.kinematics is None:
        deflected = section.model_copy(update={"kinematics": "second order"})
        hint = "the section deflects enough to change the effect of its loads"
        yield _Choice("kinematics", "linear", "second order", deflected, hint)


def _may_close(results: Solution, name: str) -> bool:
    """A strength is at another load, which may overcome a secondary one that holds a crack open."""
    if not (results.section.cracks and name.endswith(("life", "strength"))):
        return False
    with suppress(BucklingError):
        return results.cycle.closes or (name.endswith("strength") and bool(results.cycle.rest))
    return False


def _require_alike(name: str, usual: float | None, results: Solution, choice: _Choice) -> None:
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
            size = max(abs(usual), results.scales.get(name, 0.0))
            is_alike = abs(other - usual) <= _MATTERS * size or (
                choice.may_be_safer and other > usual
            )
        if is_alike:
            return
        shown, hint = _shown(other, others.failure), choice.hint
    doubts = "".join(f". Also, {text}" for text in results.section.warnings())
    raise InputError(
        f'{name} {_shown(usual, results.failure)} with {choice.key} = "{choice.usual}", but '
        f'{shown} with "{choice.other}": {hint}; give {choice.key}{doubts}'
    )


def _shown(value: float | None, failure: str | None) -> str:
    if value is None:
        return f"has no value ({failure})" if failure else "has no value"
    return f"is {float(f'{value:.3g}'):g}"
