"""Inputs that a side of a model does not use. Each one draws a warning, or has a stated reason."""

import sys
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from weldbench.modelling.inputs import Inputs

Side: TypeAlias = Literal["formula", "FE", "both"]


@dataclass(frozen=True)
class Unused:
    """Inputs that do not reach one side of a model, or either side."""

    side: Side
    inputs: tuple[str, ...]
    reason: str
    when: Callable[[Any], bool] = lambda case: True
    """Which cases this holds for. It sees the inputs as given, before any are derived."""


class LeftOut(Unused):
    """The inputs matter, or the user would expect them to. Changing one draws a warning."""

    def warning(self, changed: Collection[str]) -> str | None:
        """What to say of a case in which the inputs `changed` are not at their defaults.

        >>> LeftOut("formula", ("gap", "cap"), "it has a flush weld").warning({"gap", "width"})
        'the formula leaves out gap: it has a flush weld'
        """
        names = [name for name in self.inputs if name in changed]
        if not names:
            return None
        listed = f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
        if self.side != "both":
            return f"the {self.side} leaves out {listed}: {self.reason}"
        return f"{listed} {'have' if len(names) > 1 else 'has'} no effect: {self.reason}"


class Independent(Unused):
    """The side's answer rightly does not depend on the inputs, so they draw no warning."""


def left_out_warnings(declared: Iterable[Unused], side: Side, given: Inputs) -> list[str]:
    """The warnings about `side`, for a case as it was `given`."""
    warnings, names = [], given.model_fields_set
    for entry in declared:
        if entry.side != side or names.isdisjoint(entry.inputs):
            continue
        if isinstance(entry, LeftOut) and entry.when(given):
            changed = [name for name in entry.inputs if name in names and given.is_changed(name)]
            if text := entry.warning(changed):
                warnings.append(sys.intern(text))  # many rows of a table have the same one
    return warnings


def without_formula(declared: Iterable[Unused]) -> tuple[Unused, ...]:
    """What still holds when the user's own formula takes the place of the published one."""
    return tuple(replace(entry, side="FE") for entry in declared if entry.side != "formula")
