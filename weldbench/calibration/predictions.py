"""A surrogate's answers to cases from the command line or a file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from weldbench.benchmarks.results import Cell, Result
from weldbench.benchmarks.runner import Row, complete
from weldbench.calibration.surrogate import ESTIMATES, NO_ANSWER, OUTSIDE, Surrogate
from weldbench.core.errors import InputError, require
from weldbench.core.threads import one_blas_thread
from weldbench.core.wording import with_unit
from weldbench.modelling.inputs import InputSpec
from weldbench.surrogates.validation import COVERAGE

_EXTRAPOLATED = "the interval and the design value were not calibrated there"


@dataclass(frozen=True, kw_only=True)
class Predicted(Result):
    """One entry of `predict --json`."""

    target: str
    prediction: dict[str, float | None] = field(default_factory=dict)
    """`value`, `lower`, `upper` and `design`, as in `Prediction`. Empty after an error."""
    confidence: float = COVERAGE
    """The share of cases that the interval should hold."""

    def own_columns(self) -> list[Cell]:
        """The prediction, under the names that a table gives it."""
        unit = self.units.get(self.target)
        cells = [Cell(f"{key}_{self.target}", unit, self.prediction.get(key)) for key in ESTIMATES]
        return [*cells, Cell("confidence", "", self.confidence)]


def predict_rows(
    surrogate: Surrogate, rows: Sequence[Row], extrapolate: bool, confidence: float
) -> list[Predicted]:
    """A row that is refused has its `error` set, and the others are still answered."""
    surrogate.margins(confidence)  # a bad confidence spoils every row
    results = [_admitted(surrogate, row, confidence) for row in rows]
    valid = [i for i, result in enumerate(results) if not result.error]
    if not valid:
        return results
    points = surrogate.space.points_of([results[i].inputs for i in valid])
    formula = surrogate.formula_at(points)
    with one_blas_thread():
        limits = dict(zip(ESTIMATES, surrogate.limits(points, formula, confidence), strict=True))
    outside, marked = surrogate.outside(points), surrogate.marked(points)
    doubts = [f"from the study: {text}" for text in surrogate.doubts(confidence)]
    source = _source(surrogate)
    del marked[OUTSIDE]  # `outside` says the same, and names the input
    for k, i in enumerate(valid):
        leaves = outside.get(k, [])
        numbers = {name: x if x is None else float(x[k]) for name, x in limits.items()}
        if leaves and not extrapolate:
            results[i] = _refused(results[i], rows[i], f"{leaves[0]}; add --extrapolate to go on")
        elif not all(x is None or math.isfinite(x) for x in numbers.values()):
            results[i] = _refused(results[i], rows[i], NO_ANSWER)
        else:
            warnings = [*results[i].warnings, *(f"{text}; {_EXTRAPOLATED}" for text in leaves)]
            warnings += [text for text, mask in marked.items() if mask[k]]
            results[i] = replace(
                results[i],
                prediction=numbers,
                formula={} if formula is None else {surrogate.target: float(formula[k])},
                source=None if formula is None else source,
                warnings=warnings + doubts,
            )
    return results


def _source(surrogate: Surrogate) -> str:
    """A surrogate keeps the formula that it was fitted to, whatever has become of the model."""
    saved = surrogate.saved
    forms = [
        x for x in surrogate.space.model.forms if saved.own_model and saved.target in x.quantities
    ]
    own = [line.format(**x.coefficients) for x in forms for line in x.equation]
    shown = saved.formula or saved.form or "; ".join(own)
    return f"that of the study {saved.study}, as it was when calibrated{shown and f': {shown}'}"


def _admitted(surrogate: Surrogate, row: Row, confidence: float) -> Predicted:
    """The row's inputs, if they make a valid case of the kind that the study swept."""
    saved, model = surrogate.saved, surrogate.space.model
    result = partial(
        Predicted,
        model=saved.model,
        name=row.name,
        target=saved.target,
        units=model.units,
        reference=row.reference,
        confidence=confidence,
    )
    varied: dict[str, Any] = {name: x for name, x in row.values.items() if name in surrogate.inputs}
    try:
        require(not row.error, str(row.error))
        surrogate.require_inputs(varied)
        completed, warnings = complete(model, replace(row, values=surrogate.space.case(varied)))
        surrogate.space.require_choices(varied)
        held = [x for x in row.values if x not in varied and x not in saved.unmodelled]
        case = completed.resolved() if held else {}
        for name in held:
            _require_same(name, row.values[name], case.get(name), model.inputs.specs()[name])
    except InputError as error:
        return _refused(result(warnings=list(row.warnings)), row, error)
    fixed = {name: x for name, x in saved.fixed.items() if name not in saved.unmodelled}
    ignored = [
        f"{name} has no effect: the study's rows differ in it, and the surrogate takes that as "
        "scatter"
        for name in saved.unmodelled
        if name in row.values
    ]
    return result(
        warnings=warnings + ignored,
        inputs=varied | fixed,
        defaults=[x for x in fixed if x not in row.values],
    )


def _require_same(name: str, given: Any, used: Any, spec: InputSpec) -> None:
    if spec.is_one_number and used is not None:
        same, shown = math.isclose(given, used, rel_tol=1e-5), f" at {with_unit(used, spec.unit)}"
    elif spec.alias and used is not None:  # X65, X65M and L450 have the same strengths
        same, shown = spec.alias(str(given)) == spec.alias(used), f" at {used}"
    else:
        same = str(given).lower() == str(used).lower()
        shown = f" at {used}" if isinstance(used, str) else ""
    require(
        same,
        f"the study did not vary {name}, but held it{shown or ' otherwise'}; leave it out, or "
        "calibrate again",
    )


def _refused(result: Predicted, row: Row, problem: object) -> Predicted:
    return replace(result, inputs={}, error=row.locate(problem), error_kind="input")
