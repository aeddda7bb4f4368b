"""The FE side's method, and how its error is estimated."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result
from weldbench.modelling.model import InSteps, Model
from weldbench.report import validation
from weldbench.report.blocks import Block, Listing
from weldbench.report.labels import Labels
from weldbench.solving.convergence import LEVELS, Accuracy

_BY_SIZE = (
    "Where the three values move one way and converge, the FE value is their Richardson "
    "extrapolation, at the observed order but at most {most_order:g}. Its error is three times the "
    "error that this order implies for the finest mesh, from the change between the two coarser "
    "ones."
)
_BY_ORDER = (
    "Where the elements' order is raised, the FE value is that of the highest. If the three values "
    "move one way and converge, their changes are taken to go on falling at the same rate, but at "
    "most eightfold for each order. The error is three times the sum of those still to come. If "
    "that is over 0.01 % and they fall less than fourfold, one more order is solved."
)
_ERROR = (
    "Otherwise the value is the finest mesh's, and the error is the spread of the three, or three "
    "times that spread if the observed order is under 0.5. No error is under 0.001 % of its value, "
    "and errors are rounded up."
)


def method_blocks(model: Model[Any], results: Sequence[Result], shown: Result) -> list[Block]:
    """Nothing if no case was solved by FE. The details are those of the case `shown`."""
    solved = [result for result in results if result.fe]
    if not (model.fe and solved):
        return []
    method = {"Solver": model.fe.method}
    if model.fe.details:
        method = (
            model.fe.details(model.inputs.parse((shown if shown.fe else solved[0]).inputs))
            or method
        )
    accuracies = [x for x in dict.fromkeys(result.accuracy for result in solved) if x]
    estimates = [item for result in solved for item in result.convergence.items()]
    raised = any(found.orders for _, found in estimates)
    split = dict.fromkeys(name for name, found in estimates if not found.orders)
    method = method | {"Meshes": " ".join(_meshes(model, accuracies, split, raised))}
    if any(result.convergence for result in solved):
        most_order = max(x.convergence.most_order for x in model.quantities)
        ways = {_BY_SIZE.format(most_order=most_order): split, _BY_ORDER: raised}
        used = [text for text, is_used in ways.items() if is_used]
        method["FE error"] = " ".join([*used, _ERROR, *_steps(model, split), *_floors(model)])
    tested = (x for result in solved for x in result.validation.values())
    notes = validation.notes(tested, Labels(model).words)
    return [Listing(["topic", "how it is solved"], [*map(list, method.items())]), *notes]


def _steps(model: Model[Any], names: Collection[str]) -> Iterator[str]:
    if not (model.fe and isinstance(model.fe.solve, InSteps)):
        return
    yield (
        "The meshes take the same load steps, and a beam's the same fibres. Their error is found "
        "by halving them on the coarsest mesh, up to three more times while it is large."
    )
    labels = Labels(model)
    words = [
        labels[x].words for x in names if model.quantity(x).convergence.is_first_order_in_steps
    ]
    if words:
        yield (
            f"For the {', '.join(words)}, twice the change is added to the value, and twice what a "
            "second halving still changes is added to the error."
        )
    if len(words) < len(names):
        three = "For the rest, three" if words else "Three"
        yield f"{three} times the change is added to the error."


def _floors(model: Model[Any]) -> Iterator[str]:
    labels = Labels(model)
    for x in model.quantities:
        words, known = labels[x.name].words, x.convergence
        if least := known.least_order:
            yield f"For the {words}, an order from 0.5 to {least:g} is taken as {least:g}."
        if known.least_error:
            yield f"The error of the {words} is at least {100 * known.least_error:g} %."


def _meshes(
    model: Model[Any], accuracies: Sequence[Accuracy], split: Iterable[str], raised: bool
) -> Iterator[str]:
    """`split` has the quantities whose elements are divided. Others' order is `raised`."""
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
            ", ".join(f"{model.split(name, level):.3g}" for level in levels) for name in split
        )
        named = f"levels {first}, {second} and {third}"
        yield f"At {accuracy} accuracy there are three meshes, {named}."
        if splits:
            factors = "; or by ".join(splits)
            yield f"They divide the elements of level 0 by {factors}."
        if raised:
            yield "An elastic solve keeps its elements, and raises their order at each level."
    if set(accuracies) - {"quick"}:
        large = "the error is large, or " if model.fe.refines_further else ""
        yield (
            f"A further level may be added if {large}the meshes disagree on whether the structure "
            "gives way. The last three then count."
        )
