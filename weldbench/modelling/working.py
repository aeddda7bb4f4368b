"""A formula worked by hand for one case, as a report shows it.

Each value is got by evaluating the very expression that is shown, and not from the formula's own
code. So where the two agree, the equations on the page are the ones that gave the result.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.inputs import Inputs, InputSpec
from weldbench.modelling.outcome import Value

FILLED_IN = " (filled in)"
"""Ends the origin of an input that the user left out."""
_AGREEMENT = 1e-6  # relative; a report shows six figures
_ROUND_OFF = 1e-12  # absolute, for a value that vanishes
_BISECTIONS = 80
_PANELS, _GAUSS_POINTS = 45, 32


class Given(NamedTuple):
    """A value that the working starts from."""

    symbol: str
    words: str
    unit: str | None
    value: float | str
    origin: str
    """The input that it is, or the place that it is taken from."""


class Root(NamedTuple):
    """An equation that a step's symbol satisfies."""

    left: Expression
    right: Expression


class Integral(NamedTuple):
    """A definite integral, whose limits are symbols."""

    integrand: Expression
    variable: str
    low: str
    high: str


class Step(NamedTuple):
    """One value that is worked out."""

    symbol: str
    words: str
    unit: str
    value: float
    statement: Expression | Root | Integral | None
    """None for a value that is found in a way that is not shown."""
    number: str
    """Of the equation, in its source."""


class Working:
    """The sheet on which a `Formula.working` writes.

    A symbol is a name such as `sigma_h`, which is typeset as a Greek letter with a subscript.
    It has one meaning on a sheet. Expressions are in the language of model files.

    Args:
        case: The inputs, with those that were derived.
        defaults: The names of the inputs that the user left out.
    """

    def __init__(self, case: Inputs, defaults: Collection[str] = ()) -> None:
        self.case, self.defaults = case, defaults
        self.has_symbols = True
        """False where the names are a user's, and are shown as they were typed."""
        self.citations: list[str] = []
        self.givens: list[Given] = []
        self.lines: list[Step | str] = []
        self.values: dict[str, float | str] = {}
        self.reported: dict[str, str] = {}
        """For each quantity or derived input that has been worked out, its symbol."""
        self.decided: dict[str, Value] = {}
        """Each quantity that is a word or a flag, and that a note explains."""
        self._choices: dict[str, InputSpec] = {}

    def __getitem__(self, symbol: str) -> float:
        return float(self.values[symbol])

    def cite(self, *citations: str) -> None:
        """Name sources in full."""
        self.citations += [x for x in citations if x not in self.citations]

    def note(self, text: str, **decided: Value) -> None:
        """Add a paragraph, with any quantities that it decides, as in `passes=True`."""
        self.lines.append(text)
        self.decided |= decided

    def input(self, symbol: str, name: str, words: str = "") -> None:
        """Let `symbol` stand for the input `name`, by default in its own description."""
        spec, origin = self.case.specs()[name], name if self.has_symbols else "input"
        if name in self.defaults:
            origin += FILLED_IN
        if spec.unit is None:
            self._choices[symbol] = spec
        self.given(symbol, words or spec.description, spec.unit, getattr(self.case, name), origin)

    def given(
        self, symbol: str, words: str, unit: str | None, value: float | str, origin: str
    ) -> None:
        """Let `symbol` stand for a constant, or for another value that needs no working."""
        if self._is_new(symbol, value):
            self.givens.append(Given(symbol, words, unit, value, origin))

    def step(self, symbol: str, words: str, unit: str, text: str, number: str = "") -> None:
        """Work out `symbol` from the expression `text`, which is the source's equation `number`."""
        expression = self.parsed(text)
        value = float(expression.evaluate(self.values))
        self._add(Step(symbol, words, unit, value, expression, number))

    def root(self, symbol: str, words: str, unit: str, equation: str, below: float) -> None:
        """Find `symbol` from an `equation`, "left = right", with one root between 0 and `below`."""
        left, right = (self.parsed(side, symbol) for side in equation.split(" = "))

        def is_left_greater(x: float) -> bool:
            values = self.values | {symbol: x}
            return bool(left.evaluate(values) > right.evaluate(values))

        low, high, at_zero = 0.0, below, is_left_greater(0.0)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if is_left_greater(middle) == at_zero else (low, middle)
        self._add(Step(symbol, words, unit, high, Root(left, right), ""))

    def integral(
        self, symbol: str, words: str, unit: str, text: str, over: tuple[str, str, str], number: str
    ) -> None:
        """Integrate `text` `over` a variable, from one symbol to another.

        The panels shrink towards the upper limit, so the integrand may soar there.
        """
        variable, low, high = over
        integrand = self.parsed(text, variable)
        edges = self[high] - (self[high] - self[low]) * np.r_[0.5 ** np.arange(_PANELS), 0.0]
        points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
        halves = np.diff(edges) / 2
        places = edges[:-1, None] + halves[:, None] * (points + 1)
        value = float(halves @ integrand.evaluate({**self.values, variable: places}) @ weights)
        self._add(Step(symbol, words, unit, value, Integral(integrand, *over), number))

    def found(self, symbol: str, words: str, unit: str, value: float, number: str = "") -> None:
        """State a value that has no equation to show. The `words` must say how it was found."""
        self._add(Step(symbol, words, unit, float(value), None, number))

    def report(self, symbol: str, *names: str) -> None:
        """Say that `symbol` is those quantities, or derived inputs, of the result."""
        self.reported |= dict.fromkeys(names, symbol)

    def parsed(self, text: str, *unknowns: str) -> Expression:
        """An expression of the symbols so far, and of the `unknowns`."""
        return parse(text, Scope(self._choices, dict.fromkeys([*self.values, *unknowns], 0.0)))

    def disagreements(self, result: Mapping[str, Value]) -> list[str]:
        """The names for which the working ends in another value than that of `result`."""
        worked = {name: self[symbol] for name, symbol in self.reported.items()} | self.decided
        return [name for name, value in worked.items() if not _agree(value, result.get(name))]

    def _add(self, step: Step) -> None:
        if self._is_new(step.symbol, step.value):
            self.lines.append(step)

    def _is_new(self, symbol: str, value: float | str) -> bool:
        """Parts of a working may each state a symbol that they share, and it is shown once."""
        if symbol in self.values:
            assert self.values[symbol] == value, f"{symbol} has two meanings"
            return False
        self.values[symbol] = value
        return True


def _agree(worked: Value, reported: Value) -> bool:
    if not isinstance(worked, float):
        return worked == reported
    if not isinstance(reported, float):  # a result leaves out a value that is not finite
        return reported is None and not math.isfinite(worked)
    return math.isclose(worked, reported, rel_tol=_AGREEMENT, abs_tol=_ROUND_OFF)
