"""Refit a form to a study's samples, and state it with its coefficients' intervals."""

from dataclasses import dataclass

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import Cases, attempted, stacked, where_admitted
from weldbench.calibration.fitting import Data
from weldbench.calibration.forms import GENERAL, chosen_form
from weldbench.calibration.steps import Known, coefficient_names, form_steps, printed_equation
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, unknown_name
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs
from weldbench.surrogates.coefficient_intervals import intervals
from weldbench.surrogates.refit import NoOptimumError, Regression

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

    def __init__(self, study: Study, form: Form, cases: Cases, case: Inputs, data: Data) -> None:
        """`case` is the `cases` of the samples, as arrays."""
        self.form, self._study, self._cases, self._case = form, study, cases, case
        self._given, names = form.published(case), study.settings.refit or form.coefficients
        for name in set(names) - self._given.keys():
            raise InputError(f"refit: {unknown_name('coefficient', name, self._given)}")
        self._asked = np.flatnonzero([name in names for name in self._given])
        regression = Regression(
            self._predict,
            np.array(data.values),
            data.evidence,
            data.grouping.designs,
            study.settings.envelope,
        )
        self.is_built_in = form.source == GENERAL or not study.has_own_form
        """Whether weldbench has the form, and so a sound start."""
        start = np.array([*self._given.values()], float)
        self.fit = regression.fit(start, self._asked, is_guess=not self.is_built_in)
        self.refit = self._result()

    @property
    def coefficients(self) -> dict[str, float]:
        """As they are printed, by their names among the form's steps."""
        names = coefficient_names(self._study.space, self.form)
        return {names[x.name]: x.value for x in self.refit.coefficients}

    def at(self, cases: Cases) -> Array:
        """The refit's value for any cases; NaN where it has none."""
        return where_admitted(self._study.space, cases, self._at_valid)

    def _at_valid(self, cases: Cases) -> Array:
        study = self._study
        if self.form.source == GENERAL:
            steps = form_steps(study.space, study.settings.target, self.form, cases)
            return Known.of(study, cases).through(steps, self.coefficients)
        named = {x.name: x.value for x in self.refit.coefficients}
        return attempted(self.form, stacked(study.space, cases), named)

    def _result(self) -> Refit:
        form, study = self.form, self._study
        limits = intervals(self.fit, study.settings.seed)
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
        equation = printed_equation(study.space, study.settings.target, form, self._cases)
        return Refit(
            form.name,
            form.source,
            self._method(),
            [line.format(**shown).replace("+ -", "- ") for line in equation],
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
        return np.broadcast_to(attempted(self.form, self._case, named), len(self._cases))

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
    """The refit of the study's form, if there can be one; and the warnings about it."""
    case = stacked(study.space, [sample.inputs for sample in used])
    form = chosen_form(study, case, used, data)
    if form is None:
        asked = [key for key in ("refit", "envelope") if getattr(study.settings, key)]
        return None, [
            f"{key} asks for a refit, but no form can be fitted to these values" for key in asked
        ]
    try:
        found = Refitting(study, form, [x.inputs for x in used], case, data)
    except NoOptimumError as error:
        names = " and ".join([*form.coefficients][i] for i in error.culprits)
        remedy = f" {names}; name the others in refit = [...], add samples, or " if names else "; "
        return None, [f"no refit was found, since {error}{remedy}change the formula"]
    return found, found.refit.warnings
