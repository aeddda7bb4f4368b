"""The design factors of a study's formula or refit, and the doubts about them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula, Cases, Evaluate
from weldbench.calibration.refitting import Refitting
from weldbench.calibration.study import FEWEST_SAMPLES, Study, evidence_of
from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.surrogates.design_factors import DesignFactors, NoFactorsError, design_factors
from weldbench.surrogates.refit import Fit

_STEP = 1e-4  # of an input, for the formula's derivative
_NO_EFFECT = 1e-9


class DesignValues(NamedTuple):
    """The factors on the formula and on its refit, and what their user must know."""

    given: DesignFactors | None
    refitted: DesignFactors | None
    warnings: list[str]


def design_values(
    study: Study, samples: list[Sample], formula: AuditedFormula | None, refit: Refitting | None
) -> DesignValues:
    """Either has no factors if it is None, or if the target has no safe side."""
    given, about_given = (
        _factors(study, samples, formula.of, "the formula") if formula else (None, [])
    )
    refitted, about_refit = (
        _factors(study, samples, refit.at, "the refit", refit.fit) if refit else (None, [])
    )
    warnings = [*about_given, *about_refit]
    if not (given or refitted):
        asked = sorted({"scatter", "reliability_index"} & study.settings.model_fields_set)
        warnings += (f"{key} has no effect, since there are no design factors" for key in asked)
    elif lost := sum(x.status in ("gave way", "failed") for x in samples):
        warnings += [
            f"the design factors leave out {lost} samples that gave way or failed to solve"
        ]
    return DesignValues(given, refitted, warnings)


def _factors(
    study: Study, samples: list[Sample], evaluate: Evaluate, called: str, fit: Fit | None = None
) -> tuple[DesignFactors | None, list[str]]:
    """For the formula that is `called` so in a warning, and is the result of any `fit`.

    Samples that were added for being hard would skew the scatter, but the design value holds for
    them too.
    """
    used = [x for x in samples if x.value is not None]
    formula, values = evaluate([x.inputs for x in used]), np.array([x.value for x in used])
    answered = np.isfinite(formula)
    is_typical = answered & [x.purpose == "design" for x in used]
    if study.settings.role is None or not answered.any():
        return None, []
    typical = [x for x, chosen in zip(used, is_typical, strict=True) if chosen]
    safe_side = 1 if study.settings.role == "capacity" else -1
    is_hard = answered & [x.purpose != "design" and x.side != safe_side for x in used]
    try:
        if study.settings.role == "demand":
            _require_standing(samples)
        _require_ratios(typical, values[is_typical | is_hard], formula[is_typical | is_hard])
        cases, scatter = [x.inputs for x in typical], study.settings.scatter
        parts = {name: _elasticity(study, cases, evaluate, name) for name in scatter}
        squares = sum(((x * scatter[name]) ** 2 for name, x in parts.items()), 0.0)
        factors = design_factors(
            values[is_typical],
            formula[is_typical],
            is_capacity=study.settings.role == "capacity",
            input_cov=float(np.sqrt(np.max(squares))),
            reliability_index=study.settings.reliability_index,
            evidence=evidence_of(typical),
            slopes=replace(fit, rows=np.flatnonzero(is_typical)).slopes if fit else None,
            hard=values[is_hard] / formula[is_hard],
        )
    except NoFactorsError as reason:
        return None, [f"{called} has no design factors, since {reason}"]
    warnings = [
        f"{called} does not depend on {name}, so its design factors leave out that scatter"
        for name, part in parts.items()
        if np.abs(part).max() < _NO_EFFECT
    ]
    if not answered.all():
        warnings.append(
            f"the design factors of {called} leave out {np.sum(~answered)} samples for which it "
            "has no value"
        )
    return factors, warnings


def _require_standing(samples: list[Sample]) -> None:
    """Such a demand is beyond any design value, so a factor from the rest would claim too much."""
    if fallen := sum(sample.status == "gave way" for sample in samples):
        raise NoFactorsError(
            f"{fallen} of {len(samples)} samples gave way, which no factor covers; narrow the "
            "ranges to cases that stand"
        )


def _require_ratios(typical: list[Sample], values: Array, formula: Array) -> None:
    if len(typical) < FEWEST_SAMPLES:
        raise NoFactorsError(f"it has a value for only {len(typical)} samples")
    if (exact := sum(not x.bound for x in typical)) < FEWEST_SAMPLES:
        raise NoFactorsError(f"all but {exact} samples are bounds, and they need {FEWEST_SAMPLES}")
    if not (values.min() > 0 and formula.min() > 0):
        raise NoFactorsError("its values and the samples' are not all above 0")


def _elasticity(study: Study, cases: Cases, evaluate: Evaluate, name: str) -> Array:
    """For each case, the formula's relative change over that of an input: the larger way."""
    given = [getattr(study.space.completed(case), name) for case in cases]
    require(None not in given, f"scatter.{name}: the study's cases have no {name}; take it out")

    def at(factor: float) -> Array:
        return evaluate([case | {name: factor * x} for case, x in zip(cases, given, strict=True)])

    as_given = evaluate(cases)
    down, up = (np.abs(at(1 + step) / as_given - 1) / _STEP for step in (-_STEP, _STEP))
    # The mean of the two is the better derivative, except at a kink or the edge of a range.
    found = np.where(np.isclose(down, up, rtol=0.01), (down + up) / 2, np.fmax(down, up))
    require(
        np.isfinite(found).all(),
        f"scatter.{name}: the model refuses a change in it alone, since another input sets it; "
        "give the scatter of that input, or give this one in its place",
    )
    return found
