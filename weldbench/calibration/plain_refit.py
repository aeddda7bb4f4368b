"""A refit as plain arithmetic, which a spreadsheet or a short function can repeat."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import agree
from weldbench.calibration.refitting import Refitting
from weldbench.calibration.steps import Known, expression_of, form_steps, written
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.modelling.tracing import Step
from weldbench.modelling.working import needed


class Variable(NamedTuple):
    """A value that the user gives, or that the study held."""

    name: str
    unit: str
    description: str
    samples: list[Any]
    """Its number, or word, in each sample. None for an input that the cases leave out."""


class Limit(NamedTuple):
    """The range of an input or of a ratio of inputs, or the values that it may take."""

    name: str
    unit: str
    low: float = 0.0
    high: float = 0.0
    among: tuple[str | float, ...] = ()
    synonyms: tuple[tuple[str, str], ...] = ()
    """Another name for a word of `among`, and that word."""

    @property
    def in_words(self) -> str:
        """The values that it may take, under all their names."""
        return " or ".join(map(str, [*self.among, *dict(self.synonyms)]))


@dataclass(frozen=True)
class PlainRefit:
    """Its steps have been checked against the refit at every sample."""

    inputs: list[Variable]
    fixed: list[Variable]
    """Those that the steps use."""
    coefficients: dict[str, float]
    steps: list[Step]
    limits: list[Limit]
    samples: list[Sample]
    values: list[float]
    """The refit's, at each sample."""


def plain_refit(study: Study, form_fit: Refitting, samples: list[Sample]) -> PlainRefit | str:
    """Or the reason, if the form has no steps, or if they do not give the refit's values."""
    form = form_fit.form
    if form.equation and not form.expression:
        return "its form iterates" if form_fit.is_built_in else "its form is a Python function"
    values = form_fit.at([x.inputs for x in samples])
    answered = np.flatnonzero(np.isfinite(values))
    samples, values = [samples[i] for i in answered], values[answered]
    cases, coefficients = [x.inputs for x in samples], form_fit.coefficients
    known = Known.of(study, cases)
    *steps, last = form_steps(study.space, study.settings.target, form, cases)
    if opaque := [x.symbol.words for x in (*steps, last) if x.statement is None]:
        return f"one of its steps has no equation ({opaque[0]})"
    earlier = _without_given([*_by_choice(study, known), *_formula_steps(study)], study, known)
    steps = [*needed([*earlier, *steps], expression_of(last).names), last]
    used = {name for step in steps for name in expression_of(step).names}
    used = (used - {step.name for step in steps[:-1]}) | _in_ranges(study)
    variables = [_variable(study, name, x) for name, x in known.columns.items() if name in used]
    inputs = [
        x for x in variables if x.name in study.space.varied or _differs(known.columns[x.name])
    ]
    if not agree(known.through(steps, coefficients), values):
        return "its steps in cells do not give the same values"
    fixed = [x for x in variables if x not in inputs]
    limits = list(_limits(study, inputs))
    return PlainRefit(inputs, fixed, coefficients, steps, limits, samples, values.tolist())


def _differs(samples: Any) -> bool:
    return len(np.unique(samples)) > 1


def _by_choice(study: Study, known: Known) -> Iterator[Step]:
    """A step for each number that a word stands for, as a grade does for the strengths."""
    for choice in (axis.name for axis in study.space.box if axis.choices):
        for name in study.space.model.inputs.specs()[choice].replaces:
            column = known.columns[name]
            pairs = dict(zip(known.columns[choice].tolist(), column.tolist(), strict=True))
            if column.dtype.kind == "f" and np.isfinite(column).all():
                *first, (_, otherwise) = pairs.items()
                tests = "".join(f"{x!r} if {choice} == {word!r} else " for word, x in first)
                yield written(name, f"{tests}{otherwise!r}")


def _formula_steps(study: Study) -> Iterator[Step]:
    """The formula as it was given, for a refit that rescales it, where that is one expression."""
    for form in study.audited.forms():
        if form.expression and not form.coefficients:
            yield written(f"formula_{study.settings.target}", form.expression)


def _without_given(steps: list[Step], study: Study, known: Known) -> Iterator[Step]:
    """A step that gives an input stays only if that input is derived so in this study."""
    derived = set(study.space.varied)
    for step in steps:
        column = known.columns[step.name]
        is_open = step.name not in derived and _differs(column)
        if is_open and agree(known.through([step], {}), column):
            derived.add(step.name)
            yield step


def _in_ranges(study: Study) -> set[str]:
    return {name for axis in study.space.box for name in axis.name.split("/")}


def _variable(study: Study, name: str, column: Array) -> Variable:
    if spec := study.space.model.inputs.specs().get(name):
        samples = [None if isinstance(x, float) and math.isnan(x) else x for x in column.tolist()]
        return Variable(name, spec.unit or "", spec.description, samples)
    about = "the formula's value as given, which `weldbench run --no-fe` prints"
    return Variable(name, study.settings.quantity.unit or "", about, column.tolist())


def _limits(study: Study, inputs: list[Variable]) -> Iterator[Limit]:
    """The study's ranges; and for any other input, the span of its samples."""
    space = study.space
    for axis in space.box:
        limit = Limit(
            axis.name, space.unit(axis), axis.low, axis.high, axis.choices or axis.numbers
        )
        yield _with_synonyms(study, limit)
    for x in (x for x in inputs if x.name in study.space.unmodelled):
        if isinstance(x.samples[0], str):
            yield _with_synonyms(study, Limit(x.name, x.unit, among=(*dict.fromkeys(x.samples),)))
        else:
            yield Limit(x.name, x.unit, min(x.samples), max(x.samples))


def _with_synonyms(study: Study, limit: Limit) -> Limit:
    """A word may have other names, as a grade has."""
    spec = study.space.model.inputs.specs().get(limit.name)
    names = ((x, spec.alias(x)) for x in spec.synonyms) if spec and spec.alias else ()
    return limit._replace(synonyms=tuple((x, y) for x, y in names if y in limit.among and x != y))
