"""A refit as plain arithmetic, which a spreadsheet or a short function can repeat."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula, agree
from weldbench.calibration.refitting import Refitting
from weldbench.calibration.steps import Known, Step, parsed_steps
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array
from weldbench.core.grades import US_NAMES

_OF_CURVES = ("uniform_elongation", "plateau_strain", "curve_stress")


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
    form, refit = form_fit.form, form_fit.refit
    if not form.steps:
        return "its form iterates" if form_fit.is_built_in else "its form is a Python function"
    values = form_fit.at([x.inputs for x in samples])
    answered = np.flatnonzero(np.isfinite(values))
    samples, values = [samples[i] for i in answered], values[answered]
    known = Known.of(study, [x.inputs for x in samples])
    steps, coefficients = parsed_steps(form, {x.name: x.value for x in refit.coefficients}, known)
    earlier = [*_by_choice(study, known), *_formula_steps(study, known)]
    *before, last = _without_given([*earlier, *steps], study, known)
    steps = _needed([*before, last._replace(name=study.settings.target)])
    used = {name for step in steps for name in step.expression.names}
    used = (used - {step.name for step in steps[:-1]}) | _in_ranges(study)
    variables = [_variable(study, name, x) for name, x in known.columns.items() if name in used]
    inputs = [
        x for x in variables if x.name in study.space.varied or _differs(known.columns[x.name])
    ]
    if not agree(known.through(steps, coefficients), values):
        return _left_out(samples[0])
    fixed = [x for x in variables if x not in inputs]
    limits = list(_limits(study, inputs))
    return PlainRefit(inputs, fixed, coefficients, steps, limits, samples, values.tolist())


def _left_out(sample: Sample) -> str:
    """Why a form's steps differ from the form."""
    curves = [x for x in sample.inputs if x in _OF_CURVES]
    if curves:
        return f"with {' and '.join(curves)}, it reads the steel's curve from a table of points"
    return "its steps in cells do not give the same values"


def _differs(samples: Any) -> bool:
    return len(np.unique(samples)) > 1


def _by_choice(study: Study, known: Known) -> Iterator[Step]:
    """A step for each number that follows from a word, as the strengths do from the grade."""
    for choice in (axis.name for axis in study.space.box if axis.choices):
        for name, column in known.columns.items():
            pairs = dict(zip(known.columns[choice].tolist(), column.tolist(), strict=True))
            if column.dtype.kind == "f" and np.isfinite(column).all():
                *first, (_, otherwise) = pairs.items()
                tests = "".join(f"{x!r} if {choice} == {word!r} else " for word, x in first)
                yield Step.of(f"{name} = {tests}{otherwise!r}")


def _formula_steps(study: Study, known: Known) -> Iterator[Step]:
    """The formula as it was given, for a refit that rescales it, where that is one expression."""
    target = study.settings.target
    for form in AuditedFormula(study.space, target, study.audited_form).forms():
        if len(form.steps) == 1 and not form.coefficients:
            yield Step.of(form.steps[0])._replace(name=f"formula_{target}")


def _without_given(steps: list[Step], study: Study, known: Known) -> Iterator[Step]:
    """A step that gives an input stays only if that input is derived so in this study."""
    derived = set(study.space.varied)
    for step in steps[:-1]:
        column = known.columns.get(step.name)
        is_open = column is not None and step.name not in derived and _differs(column)
        if column is None or (is_open and agree(known.through([step], {}), column)):
            derived.add(step.name)
            yield step
    yield steps[-1]


def _needed(steps: list[Step]) -> list[Step]:
    """The last step, and those that lead to it."""
    kept = steps[-1:]
    for step in reversed(steps[:-1]):
        if any(step.name in later.expression.names for later in kept):
            kept.insert(0, step)
    return kept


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
    """A grade has two names."""
    spec = study.space.model.inputs.specs().get(limit.name)
    names = US_NAMES.items() if spec and spec.alias else ()
    return limit._replace(synonyms=tuple((x, y) for x, y in names if y in limit.among and x != y))
