"""A formula's steps for one case, as a report shows them and a refit's files repeat them."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from weldbench.core.symbols import Symbol
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Value
from weldbench.modelling.tracing import Step, Traced, given

Case = TypeVar("Case", bound=Inputs)

FILLED_IN = " (filled in)"
"""Ends the origin of an input that the user left out."""
_AGREEMENT = 1e-6  # relative; a report shows six figures
_ROUND_OFF = 1e-12  # absolute, for a value that vanishes


@dataclass(frozen=True)
class Working:
    """What a second engineer needs to work out a result by hand."""

    about: Sequence[str]
    """Its sources in full, and how they are read."""
    steps: Sequence[Step]
    reported: Mapping[str, str] = field(default_factory=dict)
    """For each quantity that it works out, the symbol."""
    has_symbols: bool = True
    """False where the names are a user's, and are shown as they were typed."""

    def values(self) -> dict[str, Any]:
        """Of each symbol. They come from the expressions as printed, and so check the printing."""
        values: dict[str, Any] = {}
        for step in self.steps:
            values[step.name] = step.value
            if isinstance(step.statement, Expression):
                values[step.name] = float(step.statement.evaluate(values))
        return values

    def disagreements(self, result: Mapping[str, Value]) -> list[str]:
        """The names for which the working ends in another value than that of `result`."""
        values = self.values()
        return [
            name
            for name, symbol in self.reported.items()
            if not _agree(values[symbol], result.get(name))
        ]


def needed(steps: Sequence[Step], results: Collection[str]) -> list[Step]:
    """The steps with those names, and the ones that lead to them."""
    kept, names = [], set(results)
    for step in reversed(steps):
        if step.name in names:
            kept.append(step)
            names.update(step.statement.names if isinstance(step.statement, Expression) else ())
    return kept[::-1]


def traced_case(case: Case, symbols: Mapping[str, str], defaults: Collection[str] = ()) -> Case:
    """`case`, with each of its floats traced under its symbol, or else under its name."""
    case.warnings()  # so that any curve is read now, with a bare modulus
    traced = {}
    for name, spec in case.specs().items():
        if isinstance(value := getattr(case, name), float):
            origin = name + FILLED_IN * (name in defaults)
            symbol = Symbol(symbols.get(name, name), spec.description, spec.unit or "", "", origin)
            traced[name] = given(value, symbol)
    return case.model_copy(update=traced)


def untraced_case(case: Case) -> Case:
    """`case` with bare numbers, for a search."""
    bare = {name: float(x.value) for name, x in vars(case).items() if isinstance(x, Traced)}
    return case.model_copy(update=bare) if bare else case


def _agree(worked: float, reported: Value) -> bool:
    if isinstance(reported, str):  # a condition, which the result puts in words
        return True
    if not isinstance(reported, float | bool):  # a result leaves out a value that is not finite
        return not math.isfinite(worked)
    return math.isclose(worked, reported, rel_tol=_AGREEMENT, abs_tol=_ROUND_OFF)
