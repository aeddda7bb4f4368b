"""The declaration of a small problem that exists to be checked in a suite."""

from collections.abc import Callable, Mapping
from functools import partial

from weldbench.core.arrays import Values
from weldbench.modelling.model import Case, FiniteElements, Formula, Model
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Quantity, Refinement
from weldbench.modelling.unused import Unused


def check_problem(
    method: str,
    name: str,
    inputs: type[Case],
    quantities: tuple[Quantity, ...],
    answer: Callable[[Case], Mapping[str, Values]],
    source: str,
    solve: Callable[[Case, int], Outcome],
    refinement: Refinement = 2.0,
    unused: tuple[Unused, ...] = (),
) -> Model[Case]:
    """A problem whose `answer` is known from `source`, beside the FE that `solve` runs."""

    def evaluate(case: Case) -> Outcome:
        return Outcome({key: float(value) for key, value in answer(case).items()})

    return Model(
        name=name,
        summary=str(inputs.__doc__).rstrip("."),
        inputs=inputs,
        quantities=quantities,
        formulas=(Formula("this problem", source, evaluate),),
        unused=unused,
        is_check_problem=True,
        fe=FiniteElements(solve, method, refinement),
    )


beam_problem = partial(check_problem, "corotational fibre beam")
solid_problem = partial(check_problem, "quadratic solids")
