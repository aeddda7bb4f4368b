"""The FE side's method, and how its error is estimated."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.catalogue import registry
from weldbench.catalogue.girth_weld.steels import JointSteels
from weldbench.catalogue.methods import METHODS, Method
from weldbench.core.curves import ramberg_osgood_constants
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.report import validation_text
from weldbench.report.labels import Labels
from weldbench.report.layout import Listing
from weldbench.report.page import Block
from weldbench.sections.method import section_method, section_of
from weldbench.solving.convergence import LEVELS, Accuracy

_PLASTIC_STRAINS = (0.05, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50)  # in percent
_ERROR = (
    "Where the three values move one way and converge, the FE value is their Richardson "
    "extrapolation, at the observed order but at most {most_order:g}. Its error is three times the "
    "error that this order implies for the finest mesh, from the change between the two coarser "
    "ones. Otherwise the value is the finest mesh's, and the error is the spread of the three, or "
    "three times that spread if the order is under 0.5. No error is under 0.001 % of its value, "
    "and errors are rounded up."
)


def method_blocks(model: Model[Any], results: Sequence[Result], shown: Result) -> list[Block]:
    """Nothing if no case was solved by FE. A drawn section's method is that of the case `shown`."""
    solved = [result for result in results if result.fe]
    if not (model.fe and solved):
        return []
    method = _method(model, shown if shown.fe else solved[0]) or {"Solver": model.fe.method}
    accuracies = [x for x in dict.fromkeys(result.accuracy for result in solved) if x]
    method = method | {"Meshes": " ".join(_meshes(model, accuracies))}
    if any(result.convergence for result in solved):
        most_order = max(x.most_order for x in model.quantities)
        method["FE error"] = " ".join([_ERROR.format(most_order=most_order), *_floors(model)])
    tested = (x for result in solved for x in result.validation.values())
    notes = map(Labels(model).in_words, validation_text.notes(tested))
    return [Listing(["topic", "how it is solved"], [*map(list, method.items())]), *notes]


def _floors(model: Model[Any]) -> Iterator[str]:
    labels = Labels(model)
    for x in model.quantities:
        if x.least_order:
            yield (
                f"For the {labels[x.name].words}, an order from 0.5 to {x.least_order:g} is "
                f"taken as {x.least_order:g}."
            )
        if x.least_error:
            yield f"The error of the {labels[x.name].words} is at least {100 * x.least_error:g} %."


def _method(model: Model[Any], result: Result) -> Method | None:
    if registry.is_built_in(model) and model.name in METHODS:
        return METHODS[model.name] | _hardening(model.inputs.parse(result.inputs))
    if not model.drawings.sketch:
        return None
    case = model.inputs.parse(result.inputs)
    section = section_of(model, case)
    return section_method(model, case, section) if section else None


def _hardening(case: Inputs) -> Method:
    """Which curve a joint's base metal has in this case, with enough points to rebuild it."""
    if not isinstance(case, JointSteels):
        return {}
    source = "The base metal's is made from its strengths, uniform elongation and plateau."
    if case.is_ramberg_osgood:
        exponent, coefficient = ramberg_osgood_constants(case.yield_strength, case.tensile_strength)
        source = (
            f"The base metal's is the formula's Ramberg-Osgood curve: true stress = "
            f"{coefficient:.5g} MPa × (plastic strain)^{exponent:.5g}, with no elastic limit."
        )
    elif case.measured_curve:
        source = "The base metal's is the curve that was given."
    stresses = np.asarray(case.flow_stress(np.array(_PLASTIC_STRAINS) / 100))
    points = ", ".join(
        f"{y:.1f} at {x:g} %" for x, y in zip(_PLASTIC_STRAINS, stresses, strict=True)
    )
    return {"Hardening curve": f"{source} In MPa, against true plastic strain: {points}."}


def _meshes(model: Model[Any], accuracies: Sequence[Accuracy]) -> Iterator[str]:
    assert model.fe is not None
    if not model.has_estimate:
        yield "One solve, and no error estimate, since the solver has no refinement."
        return
    for accuracy in accuracies:
        if accuracy == "quick":
            yield (
                "At quick accuracy there is one mesh (level 0), and no error estimate, unless the "
                "case needs finer meshes to keep quick's tolerance."
            )
            continue
        first, second, third = levels = LEVELS[accuracy]
        splits = dict.fromkeys(
            ", ".join(f"{model.split(x.name, level):.3g}" for level in levels)
            for x in model.quantities
        )
        yield (
            f"At {accuracy} accuracy there are three meshes, levels {first}, {second} and {third}. "
            f"They divide the elements and load steps of level 0 by {'; or by '.join(splits)}."
        )
    if set(accuracies) - {"quick"}:
        large = "the error is large, or " if model.fe.refines_further else ""
        yield (
            f"A further level may be added if {large}the meshes disagree on whether the structure "
            "gives way. The last three then count."
        )
