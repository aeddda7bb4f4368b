"""In words, how far the FE has been from tests, and what that does to a verdict."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from weldbench.benchmarks.results import Result
from weldbench.modelling.quantity import Quantity
from weldbench.modelling.validation import NEGLIGIBLE, Validation

NEGLIGIBLE_GAP = f"{100 * NEGLIGIBLE:g} %"
WITHIN = "formula and FE differ by about the FE's own distance from experiment, or less"
_NO_TESTS = "Validation: none. This FE has not been compared with any experiment."


def deviation(validation: Validation) -> str:
    """The FE's distance from the tests.

    >>> deviation(Validation("strain", 2, -0.5, 0.034, "pipes", "a paper"))
    '-50 to +3.4 %'
    """
    ends = (100 * x for x in (validation.low, validation.high))
    figures = (f"{x:+.0f}" if abs(x) >= 10 else f"{x:+.1f}" for x in ends)
    return f"{' to '.join(dict.fromkeys(figures))} %"


def notes(validations: Iterable[Validation], called: Callable[[str], str] = str) -> list[str]:
    """A sentence for each set of tests, or one that says that there are none.

    Each quantity is `called` by its name, or as a page calls it.
    """
    lines = []
    for (specimens, source), group in groupby(
        dict.fromkeys(validations), lambda x: (x.specimens, x.source)
    ):
        found = ", and ".join(f"{deviation(x)} in {called(x.quantity)}" for x in group)
        lines.append(f"Validation: against {specimens} ({source}), this FE is off by {found}.")
    return lines or [_NO_TESTS]


def is_negligible(result: Result, name: str) -> bool:
    """Whether formula and FE differ in the quantity `name` by too little to matter."""
    return name in result.ratio and abs(result.ratio[name] - 1) < NEGLIGIBLE


def is_finding(result: Result, name: str) -> bool:
    """Whether the formula is unconservative for the quantity `name`, by enough to matter."""
    return result.verdict.get(name) == "unconservative" and not is_negligible(result, name)


def is_within_tests(result: Result, quantity: Quantity) -> bool:
    """Whether formula and FE differ in `quantity` by no more than FE and test did."""
    name, validation = quantity.name, result.validation.get(quantity.counterpart)
    return bool(validation and name in result.ratio and validation.covers(result.ratio[name]))


def caveats(
    result: Result, quantities: Iterable[Quantity], called: Callable[[str], str]
) -> list[str]:
    """A sentence on those of the `quantities` whose verdict the tests cannot uphold."""
    within = [
        called(quantity.name)
        for quantity in quantities
        if result.verdict[quantity.name] in ("conservative", "unconservative")
        and is_within_tests(result, quantity)
        and not is_negligible(result, quantity.name)
    ]
    if not within:
        return []
    names_within = " and ".join(within)
    return [f"For {names_within}, {WITHIN}, so either may be the nearer to a real structure."]


def counted_caveats(results: Sequence[Result], quantity: Quantity) -> list[str]:
    """What weakens the unconservative verdicts of many cases on `quantity`."""
    name = quantity.name
    unsafe = [x for x in results if x.verdict.get(name) == "unconservative"]
    lines = []
    if small := sum(is_negligible(x, name) for x in unsafe):
        lines.append(f"In {small} of those the gap is under {NEGLIGIBLE_GAP}.")
    if within := sum(is_within_tests(x, quantity) for x in unsafe):
        lines.append(f"In {within} of those, {WITHIN}.")
    return lines
