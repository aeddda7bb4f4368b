"""How far a model's FE has been from physical tests.

The FE error says how well the equations were solved. This says whether they were the right ones.
"""

import math
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass

from weldbench.modelling.outcome import Value

NEGLIGIBLE = 0.005
"""A relative gap that is too small to matter."""


@dataclass(frozen=True)
class Validation:
    """The comparison of one FE quantity with tests."""

    quantity: str
    tests: int
    low: float
    high: float
    """The least and the greatest FE value over a test's, less 1."""
    specimens: str
    source: str

    def covers(self, ratio: float) -> bool:
        """Whether formula over FE is as near to 1, as a factor, as the FE was to some test.

        A formula that matches that test to a negligible gap is covered too.

        >>> tests = Validation("strain", 2, -0.5, 0.25, "pipes", "a paper")
        >>> tests.covers(1.8), tests.covers(0.6), tests.covers(2.1)
        (True, True, False)
        """
        furthest = max(abs(math.log1p(self.low)), abs(math.log1p(self.high)))
        return ratio > 0 and abs(math.log(ratio)) <= furthest + NEGLIGIBLE


@dataclass(frozen=True)
class Experiments:
    """Tests that a model's FE has been compared with."""

    specimens: str
    source: str
    tests: int
    deviations: Mapping[str, tuple[float, float]]
    """For each quantity, the least and the greatest FE value over a test's, less 1."""
    check: str
    """How the names of the built-in checks that measure those deviations begin."""
    applies: Callable[[Mapping[str, Value]], bool] = lambda inputs: True
    """Whether a case with these inputs is modelled as those tests were."""

    def validations(self) -> list[Validation]:
        """The comparison of each quantity with these tests."""
        return [
            Validation(name, self.tests, low, high, self.specimens, self.source)
            for name, (low, high) in self.deviations.items()
        ]


def validations(
    declared: Iterable[Experiments], inputs: Mapping[str, Value], quantities: Container[str]
) -> dict[str, Validation]:
    """The comparisons that bear on those FE `quantities` of a case with these `inputs`."""
    relevant = (x for entry in declared if entry.applies(inputs) for x in entry.validations())
    return {x.quantity: x for x in relevant if x.quantity in quantities}
