"""What a notebook shows of a result: the summary that the command prints, as HTML."""

from collections.abc import Iterator, Sequence
from typing import Any

from weldbench.benchmarks.results import Result, Results
from weldbench.benchmarks.verification import Verification
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.predictions import Predicted
from weldbench.catalogue import registry
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report.blocks import Block, first_of, notes
from weldbench.report.calibration.summary import calibration_summary
from weldbench.report.checks.summary import checks_summary
from weldbench.report.html import fragment
from weldbench.report.predictions import predictions_summary
from weldbench.report.results.summary import results_summary

_MOST_CASES = 30
_UNCHECKED = "An FE value with no error has not been checked on a finer mesh."


def notebook_html(shown: object) -> str:
    """Of a `Result`, `Results`, `Verification` or `Calibration`."""
    if isinstance(shown, Verification):
        return fragment(checks_summary(shown, with_warnings=True))
    if isinstance(shown, Calibration):
        return fragment(calibration_summary(shown))
    results = shown if isinstance(shown, Results) else [shown]
    return fragment(_of_results(results) if results else ["no results"])


def _of_results(results: Sequence[Any]) -> Iterator[Block]:
    """With the errors, which a command prints apart."""
    model, listed = _model_of(results), results[:_MOST_CASES]
    if isinstance(results[0], Predicted):
        yield from predictions_summary(model, listed)
        yield from first_of(_MOST_CASES, len(results))
    else:
        yield from results_summary(model, results, whole="to_dataframe()", most=_MOST_CASES)
    if any(result.fe and not result.fe_error for result in listed):
        yield _UNCHECKED
    yield notes((result.error for result in listed if result.error), lead="error")


def _model_of(results: Sequence[Result]) -> Model[Any]:
    """A result is plain data, so for a user's model this is as much as its names and units tell."""
    name, units = results[0].model, results[0].units
    if name in registry.MODELS and registry.MODELS[name].units == units:
        return registry.MODELS[name]
    answered = {key for result in results for key in (*result.formula, *result.fe)}
    # The inputs come last, and are declared only so that they have labels.
    keys = sorted(units, key=lambda key: key not in answered)
    return Model(name, "", Inputs, tuple(Quantity(key, units[key], "") for key in keys))
