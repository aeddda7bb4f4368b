"""What `weldbench predict` says."""

from collections.abc import Iterator, Sequence
from typing import Any

from weldbench.calibration.predictions import Predicted
from weldbench.modelling.model import Model
from weldbench.report.blocks import Listing, Note, TextBlock, grouped_warnings, notes
from weldbench.report.cells import Cell, Figure, Interval, Name
from weldbench.report.labels import Label, Labels
from weldbench.report.results.inputs import brief_inputs
from weldbench.surrogates.validation import one_sided


def predictions_summary(model: Model[Any], results: Sequence[Predicted]) -> Iterator[TextBlock]:
    """The inputs, each case's prediction, and the warnings. A case with an error is left out."""
    if not (answered := [result for result in results if not result.error]):
        return
    first, label = answered[0], Labels(model)[answered[0].target]
    yield from brief_inputs(model, answered, filled_in="fixed by the study")
    interval = f"{100 * first.confidence:g} % interval"
    header: list[Cell] = [
        "case",
        Name(label),
        interval,
        "design value",
        "study's formula",
        "reference",
    ]
    yield Listing(header, [_row(result, label) for result in answered], (1, 2, 3, 4, 5))
    if first.prediction["design"] is not None:
        design = (
            f"The design value is the one-sided {100 * one_sided(first.confidence):g} % limit on "
            "the conservative side, with no safety factor."
        )
        yield [Note(design, "faint")]
    if first.source:
        yield [Note(f"The formula is {first.source}.", "faint")]
    yield notes(grouped_warnings((x.name, x.warnings) for x in answered), lead="warning")


def _row(result: Predicted, label: Label) -> list[Cell]:
    value, lower, upper, design = (
        Figure(result.prediction[key], label) for key in ("value", "lower", "upper", "design")
    )
    others = (Figure(side.get(result.target), label) for side in (result.formula, result.reference))
    return [result.name, value, Interval(lower, upper), design, *others]
