"""The formula that a study tests, evaluated on many cases at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.benchmarks.runner import Job, Row, run_jobs
from weldbench.calibration.space import Space
from weldbench.core.arrays import Array, Values
from weldbench.core.errors import InputError
from weldbench.modelling.equations import grouped, part, stack
from weldbench.modelling.form import Form, evaluated
from weldbench.modelling.inputs import Inputs
from weldbench.solving.solver import Solver

Cases: TypeAlias = Sequence[dict[str, Any]]
Evaluate: TypeAlias = Callable[[Cases], Array]
"""A formula's value for each case, or NaN."""
Evaluator: TypeAlias = Callable[[Array], Array]
"""From points of a space to the formula's values, with NaN where it has none."""

_SAME = 1e-6


@dataclass(frozen=True)
class AuditedFormula:
    """The model's published formula, unless a `form` stands in for it."""

    space: Space
    target: str
    form: Form | None = None

    def of(self, cases: Cases) -> Array:
        """Its value for each case, or NaN. The form's own complaints are raised."""
        if self.form is None:
            found = (result.formula.get(self.target) for result in self._published(cases))
            return np.array([value if isinstance(value, float) else np.nan for value in found])
        return where_admitted(self.space, cases, partial(self._of_valid, self.form))

    def flagged(self, cases: Cases, flag: str | None) -> list[bool]:
        """Whether the published formula raises `flag` in each case. A form has no flags."""
        if self.form or not flag:
            return [False] * len(cases)
        return [bool(result.formula.get(flag)) for result in self._published(cases)]

    def source(self, cases: Cases) -> str:
        """Where it is published."""
        if self.form:
            return self.form.source
        return "; ".join(dict.fromkeys(x.source for x in self._published(cases) if x.source))

    def forms(self) -> list[Form]:
        """The forms that the audited formula may be an instance of."""
        known = [self.form] if self.form else self.space.model.forms
        return [_by_choice(form) for form in known if self.target in form.quantities]

    def evaluator(self, points: Array, expected: Array) -> Evaluator | None:
        """The fastest way to evaluate it that gives `expected` at `points`, if any does."""
        ways: list[Evaluator] = [partial(_on_arrays, form, self.space) for form in self.forms()]
        ways.append(lambda points: self.of(self.space.cases(points)))
        guarded = (partial(_isolating, way) for way in ways)
        return next((way for way in guarded if agree(way(points), expected)), None)

    def _of_valid(self, form: Form, cases: Cases) -> Array:
        """If `form` is for other cases, the error names the forms that take these."""
        case = stacked(self.space, cases)
        if np.all(form.applies(case)):
            return evaluated(_by_choice(form), case)
        others = replace(self, form=None).forms()
        fitting = [repr(x.name) for x in others if np.isfinite(attempted(x, case)).any()]
        remedy = f"choose {' or '.join(fitting)}, or " if fitting else ""
        raise InputError(
            f"form {form.name!r} is for another kind of case than this study's; {remedy}leave "
            "form out"
        )

    def _published(self, cases: Cases) -> list[Result]:
        return run_jobs([Job(self.space.model, Row("", x), None) for x in cases], Solver())


def agree(found: Array, expected: Array, equal_nan: bool = False) -> bool:
    """Whether two evaluations are of the same formula."""
    return bool(np.allclose(found, expected, rtol=_SAME, atol=0.0, equal_nan=equal_nan))


def where_admitted(space: Space, cases: Cases, evaluate: Evaluate) -> Array:
    """What `evaluate` gives for the valid cases, and NaN for the others."""
    values = np.full(len(cases), np.nan)
    if valid := [i for i, case in enumerate(cases) if space.admits(case)]:
        values[valid] = evaluate([cases[i] for i in valid])
    return values


def stacked(space: Space, cases: Cases) -> Inputs:
    """Valid cases, each completed, as one case whose inputs are arrays where they differ."""
    each = [space.completed(case) for case in cases]
    first = each[0]
    differing = [x for x in first.specs() if any(getattr(y, x) != getattr(first, x) for y in each)]
    return stack(each, differing)


def attempted(form: Form, case: Inputs, coefficients: dict[str, Any] | None = None) -> Array:
    """The form's values as `evaluated` gives them, or one NaN if it refuses the case."""
    if not np.all(form.applies(case)):
        return np.array(np.nan)
    try:
        return evaluated(form, case, coefficients)
    except (InputError, ArithmeticError):
        return np.array(np.nan)


def _by_choice(form: Form) -> Form:
    """A form takes arrays of numbers, but one word at a time. This one takes arrays of both."""
    return replace(form, evaluate=partial(_each_choice, form.evaluate))


def _each_choice(evaluate: Callable[..., Values], case: Inputs, /, **coefficients: Any) -> Values:
    words = {name: x for name, x in case if isinstance(x, np.ndarray) and x.dtype.kind == "U"}
    if not words:
        return evaluate(case, **coefficients)
    choices = [*zip(*(x.tolist() for x in words.values()), strict=True)]
    values = np.empty(len(choices))
    for rows in map(np.array, grouped(choices)):
        alike = part(case, rows).model_copy(update=dict(zip(words, choices[rows[0]], strict=True)))
        own = {name: x[rows] if np.ndim(x) else x for name, x in coefficients.items()}
        values[rows] = evaluate(alike, **own)
    return values


def _on_arrays(form: Form, space: Space, points: Array) -> Array:
    """The form's values. A choice such as a grade sets other inputs, so each is taken apart."""
    is_word = [bool(axis.choices) for axis in space.box]
    if not any(is_word):
        return _on_one_choice(form, space, points)
    values = np.empty(len(points))
    for rows in grouped(map(tuple, points[:, is_word].tolist())):
        values[rows] = _on_one_choice(form, space, points[rows])
    return values


def _on_one_choice(form: Form, space: Space, points: Array) -> Array:
    """Validate one case, and lay the columns over it."""
    model = space.model
    first = model.inputs.parse(space.cases(points[:1])[0])
    numbers = {name: x for name, x in space.columns(points).items() if x.dtype.kind != "U"}
    values = dict(first) | numbers
    for name, field in model.inputs.model_fields.items():
        if field.default_factory and name not in first.model_fields_set:
            values[name] = field.get_default(call_default_factory=True, validated_data=values)
    case = first.model_copy(update=values)
    case = case.model_copy(update=model.derived.for_arrays(case))
    found = evaluated(form, case) if np.all(form.applies(case)) else np.nan
    return np.broadcast_to(found, len(points))


def _isolating(way: Evaluator, points: Array) -> Array:
    """One case that a formula refuses must not cost the others."""
    try:
        return way(points)
    except (InputError, ArithmeticError):
        if len(points) == 1:
            return np.array([np.nan])
        return np.concatenate([_isolating(way, half) for half in np.array_split(points, 2)])
