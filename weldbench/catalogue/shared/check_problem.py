"""The declaration of a small problem that exists to be checked in a suite."""

from collections.abc import Callable, Mapping

from weldbench.catalogue.beam_problems.inputs import PressurisedTube
from weldbench.catalogue.shared.unused import NO_POISSON, STRENGTHS_ONLY, TRILINEAR_STEEL
from weldbench.core.arrays import Values
from weldbench.modelling.model import Case, FiniteElements, Formula, Model
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Quantity, Refinement
from weldbench.modelling.unused import Independent, Unused

_ELASTIC = ("youngs_modulus", "poisson_ratio")
_NO_ERROR = (Independent("both", _ELASTIC, "the displacement is prescribed"),)
_UNUSED: dict[str, tuple[Unused, ...]] = {
    "beam-tension": (*TRILINEAR_STEEL, STRENGTHS_ONLY, NO_POISSON),
    "beam-pressure": (
        *TRILINEAR_STEEL,
        Independent("formula", tuple(PressurisedTube.model_fields), "the two should always agree"),
    ),
    "hinge-subsidence": (
        Independent(
            "formula", ("diameter", "thickness", "youngs_modulus"), "statics gives the moments"
        ),
    ),
    "solid-membrane": (Independent("both", _ELASTIC, "the load is a traction"),),
    "solid-manufactured": _NO_ERROR,
    "solid-cube": _NO_ERROR,
    "solid-bend": (
        Independent("both", ("youngs_modulus",), "the answer is a ratio of stiffnesses"),
        Independent("formula", ("slenderness",), "the series is for a slender bend"),
    ),
    "solid-cylinder": (Independent("both", (*_ELASTIC, "expansion"), "it is at its limit load"),),
    "solid-expansion": (Independent("formula", _ELASTIC, "the solution is rigid-plastic"),),
    "solid-crack": (Independent("formula", ("kinematics",), "it is a choice of the FE's method"),),
    "solid-corner": (Independent("formula", ("crack_length",), "the power is that of the corner"),),
}


def check_problem(
    name: str,
    inputs: type[Case],
    quantities: tuple[Quantity, ...],
    answer: Callable[[Case], Mapping[str, Values]],
    source: str,
    solve: Callable[[Case, int], Outcome],
    refinement: Refinement = 2.0,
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
        unused=_UNUSED.get(name, ()),
        is_check_problem=True,
        fe=FiniteElements(
            solve,
            method="quadratic solids" if name.startswith("solid") else "corotational fibre beam",
            refinement=refinement,
        ),
    )
