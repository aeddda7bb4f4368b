"""Which functional form a study refits: its source's, the formula rescaled, or a power law."""

import math
from collections.abc import Iterator

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula, agree, attempted
from weldbench.calibration.fitting import Data
from weldbench.calibration.steps import in_print
from weldbench.calibration.study import Study
from weldbench.catalogue import registry
from weldbench.core.arrays import Array
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import Inputs

GENERAL = "a general form, from no source"
"""The source of a form whose `evaluate` holds for the samples alone, and its expression for any."""


def chosen_form(study: Study, case: Inputs, used: list[Sample], data: Data) -> Form | None:
    """The source's own form if there is one, or else a general one. `case` is `used`, as arrays."""
    for form in _own_forms(study, case, used, data):
        if form.coefficients and all(np.ndim(x) == 0 for x in form.published(case).values()):
            return form
    if not data.sign:
        return None
    return _rescaled(study, np.array(data.formula)) if data.formula else _power_law(study, data)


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
    typical, target = _typical(formula), study.settings.target

    def text(name: str) -> str:
        return f"{{factor}} * {name} * ({name} / {typical:g})**{{power}}"

    return Form(
        "the formula, rescaled",
        GENERAL,
        lambda _, factor, power: factor * formula * (formula / typical) ** power,
        (target,),
        (f"{target} = {in_print(text('F'))}, where F is the formula's value",),
        {"factor": 1.0, "power": 0.0},
        expression=text(f"formula_{target}"),
    )


def _power_law(study: Study, data: Data) -> Form:
    """A power of each input that stays positive, and an exponential of any other or a choice."""
    columns: list[Array] = []
    terms: list[str] = []
    for axis, x in zip(study.space.box, np.array(data.points).T, strict=True):
        if axis.choices:
            columns += axis.columns(x)
            terms += [f"exp({{}} * ({axis.name} == '{word}'))" for word in axis.choices[1:]]
        elif axis.low > 0:
            columns.append(np.log(x / _typical(x)))
            terms.append(f"({axis.name} / {_typical(x):g})**{{}}")
        else:
            columns.append(x)
            terms.append(f"exp({{}} * {axis.name})")
    names = [f"b{i + 1}" for i in range(len(terms))]
    terms = [term.format(f"{{{name}}}") for term, name in zip(terms, names, strict=True)]
    text, target = " * ".join(["{a}", *terms]), study.settings.target
    return Form(
        "a power law",
        GENERAL,
        lambda _, a, **powers: a * np.exp(np.array([*powers.values()]) @ columns),
        (target,),
        (f"{target} = {in_print(text)}",),
        {"a": _typical(np.array(data.values))} | dict.fromkeys(names, 0.0),
        unpublished=("a", *names),
        expression=text,
    )


def _typical(values: Array) -> float:
    return float(f"{math.copysign(np.exp(np.log(np.abs(values)).mean()), values[0]):.2g}")
