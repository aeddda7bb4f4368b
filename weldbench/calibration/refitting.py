"""Choose the functional form for a study, and refit it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from weldbench.calibration.audited_formula import AuditedFormula, Cases, agree, attempted, stacked
from weldbench.calibration.steps import Known, parsed_steps
from weldbench.calibration.study import Sample, Study
from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, unknown_name
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs
from weldbench.surrogates.confidence import intervals
from weldbench.surrogates.designs import Grouping
from weldbench.surrogates.refit import NoOptimumError, Regression
from weldbench.surrogates.saved import Data

_GENERAL = "a general form, from no source"
_WHERE = ", where F is the formula's value"
_OPEN = "not determined"
_PRINTED = 1e-4  # rounding the coefficients may move a prediction by this share


@dataclass(frozen=True)
class Coefficient:
    """One coefficient, with its 95 % confidence interval unless it was not refitted."""

    name: str
    published: float | None
    value: float
    lower: float | None = None
    upper: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Refit:
    """A form with new coefficients. They are rounded as the equation prints them."""

    form: str
    source: str
    method: str
    equation: list[str]
    coefficients: list[Coefficient]
    warnings: list[str]


class Refitting:
    """A form, fitted to the samples for which it has a value. It raises NoOptimumError."""

    def __init__(self, study: Study, form: Form, case: Inputs, data: Data) -> None:
        self._study, self.form, self._case, self._count = study, form, case, len(data.values)
        self._given, names = form.published(case), study.settings.refit or form.coefficients
        for name in set(names) - self._given.keys():
            raise InputError(f"refit: {unknown_name('coefficient', name, self._given)}")
        self._asked = np.flatnonzero([name in names for name in self._given])
        grouping = data.grouping(study.space.box)
        regression = Regression(
            self._predict,
            np.array(data.values),
            data.evidence,
            grouping.designs,
            study.settings.envelope,
        )
        self.is_built_in = form.source == _GENERAL or not study.has_own_form
        """Whether weldbench has the form, and so a sound start."""
        start = np.array([*self._given.values()], float)
        self.fit = regression.fit(start, self._asked, is_guess=not self.is_built_in)
        self.refit = self._result(grouping.only(self.fit.rows))

    def at(self, cases: Cases) -> Array:
        """The refit's value for any cases; NaN where it has none."""
        space, named = self._study.space, {x.name: x.value for x in self.refit.coefficients}
        values = np.full(len(cases), np.nan)
        if not (valid := [i for i, case in enumerate(cases) if space.admits(case)]):
            return values
        if self.form.source == _GENERAL:
            known = Known.of(self._study, [cases[i] for i in valid])
            values[valid] = known.through(*parsed_steps(self.form, named, known))
        else:
            values[valid] = attempted(self.form, stacked(space, [cases[i] for i in valid]), named)
        return values

    def _result(self, grouping: Grouping) -> Refit:
        form, limits = self.form, intervals(self.fit, grouping, self._study.settings.seed)
        ends = dict(zip(self.fit.free.tolist(), limits.tolist(), strict=True))
        printed = dict(zip(form.coefficients, self._rounded(), strict=True))
        coefficients = [
            Coefficient(
                name,
                None if name in form.unpublished else float(self._given[name]),
                value,
                ends[i][0] if i in ends else None,
                ends[i][1] if i in ends else None,
                "" if i in ends else _OPEN if i in self._asked else "not refitted",
            )
            for i, (name, value) in enumerate(printed.items())
        ]
        shown = {name: f"{value:.12g}" for name, value in printed.items()}
        kept = ", ".join(f"{x.name} = {shown[x.name]}" for x in coefficients if x.note == _OPEN)
        return Refit(
            form.name,
            form.source,
            self._method(),
            [line.format(**shown).replace("+ -", "- ") for line in form.equation],
            coefficients,
            [f"the samples do not determine every coefficient, so the refit keeps {kept} as given"]
            if kept and not self.is_built_in
            else [],
        )

    def _method(self) -> str:
        regression = self.fit.regression
        if regression.envelope:
            return f"{regression.envelope} envelope"
        return "least squares" if regression.evidence.is_plain else "maximum likelihood"

    def _predict(self, coefficients: Array) -> Array:
        named = dict(zip(self.form.coefficients, coefficients.tolist(), strict=True))
        return np.broadcast_to(attempted(self.form, self._case, named), self._count)

    def _rounded(self) -> list[float]:
        """To as many figures as the form needs: a quartic near its root needs many."""
        fit, best = self.fit, self.fit.coefficients
        for figures in range(4, 13):
            rounded = best.copy()
            rounded[fit.free] = [float(f"{x:.{figures}g}") for x in best[fit.free]]
            moved = np.abs(fit.errors(rounded) - fit.errors(best)).max()
            if moved <= _PRINTED and not fit.crossed(rounded):
                break
        return [*map(float, rounded)]


def refitting(study: Study, used: list[Sample], data: Data) -> tuple[Refitting | None, list[str]]:
    """For the source's own form if there is one, or else a plain one; and the warnings about it."""
    case = stacked(study.space, [sample.inputs for sample in used])
    own = (
        form
        for form in _own_forms(study, case, used, data)
        if form.coefficients and all(np.ndim(x) == 0 for x in form.published(case).values())
    )
    form = next(own, None)
    if form is None and data.sign:
        form = _rescaled(study, np.array(data.formula)) if data.formula else _power_law(study, data)
    if form is None:
        asked = [key for key in ("refit", "envelope") if getattr(study.settings, key)]
        return None, [
            f"{key} asks for a refit, but no form can be fitted to these values" for key in asked
        ]
    try:
        found = Refitting(study, form, case, data)
    except NoOptimumError as error:
        names = " and ".join([*form.coefficients][i] for i in error.culprits)
        remedy = f" {names}; name the others in refit = [...], add samples, or " if names else "; "
        return None, [f"no refit was found, since {error}{remedy}change the formula"]
    return found, found.refit.warnings


def _own_forms(study: Study, case: Inputs, used: list[Sample], data: Data) -> Iterator[Form]:
    """A user's form is the formula whatever its values, which a poor start may have spoilt."""
    formula = np.array([sample.formula for sample in used], float)
    for form in AuditedFormula(study.space, study.settings.target, study.form).forms():
        is_preferred = form.preferred_where in [*study.space.fixed.items()]
        if (data.formula and not is_preferred) or not registry.is_built_in(study.space.model):
            matches = agree(attempted(form, case), formula, equal_nan=True)
        else:
            matches = set(study.space.varied) == set(form.spans)
        if matches or study.form:
            yield form


def _rescaled(study: Study, formula: Array) -> Form:
    typical = _typical(formula)
    return _plain(
        study,
        "the formula, rescaled",
        lambda _, factor, power: factor * formula * (formula / typical) ** power,
        f"{{factor}} × F × (F / {typical:g})^{{power}}{_WHERE}",
        {"factor": 1.0, "power": 0.0},
    )


def _power_law(study: Study, data: Data) -> Form:
    """A power of each input that stays positive, and an exponential of any other or a choice."""
    columns: list[Array] = []
    terms: list[str] = []
    for axis, x in zip(study.space.box, np.array(data.points).T, strict=True):
        if axis.choices:
            columns += axis.columns(x)
            terms += [f"exp({{}} × ({axis.name} == '{word}'))" for word in axis.choices[1:]]
        elif axis.low > 0:
            columns.append(np.log(x / _typical(x)))
            terms.append(f"({axis.name} / {_typical(x):g})^{{}}")
        else:
            columns.append(x)
            terms.append(f"exp({{}} × {axis.name})")
    names = [f"b{i + 1}" for i in range(len(terms))]
    terms = [term.format(f"{{{name}}}") for term, name in zip(terms, names, strict=True)]
    form = _plain(
        study,
        "a power law",
        lambda _, a, **powers: a * np.exp(np.array([*powers.values()]) @ columns),
        " × ".join(["{a}", *terms]),
        {"a": _typical(np.array(data.values))} | dict.fromkeys(names, 0.0),
    )
    return replace(form, unpublished=tuple(form.coefficients))


def _plain(
    study: Study, name: str, evaluate: Callable[..., Any], text: str, start: dict[str, float]
) -> Form:
    """Its `evaluate` holds for the samples alone, and its `steps` for any case."""
    target = study.settings.target
    step = text.removesuffix(_WHERE).replace("×", "*").replace("^", "**")
    if text.endswith(_WHERE):
        step = step.replace("F", f"formula_{target}")
    equation, steps = ((f"{target} = {x}",) for x in (text, step))
    return Form(name, _GENERAL, evaluate, (target,), equation, start, steps=steps)


def _typical(values: Array) -> float:
    return float(f"{math.copysign(np.exp(np.log(np.abs(values)).mean()), values[0]):.2g}")
