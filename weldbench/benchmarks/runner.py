"""Run cases of any model: check each, evaluate its formula, and have it solved.

A case that fails costs only itself.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from weldbench.benchmarks.comparison import with_fe
from weldbench.benchmarks.results import Result
from weldbench.core.errors import OUT_OF_RANGE, FormulaDomainError, InputError
from weldbench.fem.views import View
from weldbench.modelling.equations import Equations, Numbers, grouped
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.unused import left_out_warnings, without_formula
from weldbench.solving.convergence import Accuracy, Solution
from weldbench.solving.solver import Solver
from weldbench.solving.tasks import Answer, Failure, Task

_BATCH = 10_000  # rows held as cases at a time: more take memory, and fewer share less arithmetic


@dataclass(frozen=True, slots=True)
class Row:
    """A case as it was read: in base units, but not yet validated."""

    name: str
    values: dict[str, object]
    reference: dict[str, Value] = field(default_factory=dict)
    origin: str = ""
    """The file and row, for messages."""
    warnings: tuple[str, ...] = ()
    error: str | None = None
    """Why the row could not be read."""

    def locate(self, message: object) -> str:
        """`message`, after the file and row that it is about."""
        return f"{self.origin}: {message}" if self.origin else str(message)


@dataclass(frozen=True, slots=True)
class Job:
    """A row to run. With no accuracy, only the formula is evaluated."""

    model: Model[Any]
    row: Row
    accuracy: Accuracy | None
    formula: Formula[Any] | None = None
    """In place of the published ones."""

    @property
    def declared(self) -> Model[Any]:
        """The model, with the job's own formula."""
        model = self.model
        if self.formula is None:
            return model
        return replace(model, formulas=(self.formula,), unused=without_formula(model.unused))

    @property
    def fe_accuracy(self) -> Accuracy | None:
        """None if no FE solve is asked for, or the model has none."""
        return self.accuracy if self.model.fe else None


class _Case(NamedTuple):
    """A job's row, once it is known to be valid."""

    model: Model[Any]
    given: Inputs
    case: Inputs
    """With its derived inputs."""
    warnings: list[str]
    formula: Formula[Any] | None


def run_jobs(jobs: Iterable[Job], solver: Solver) -> list[Result]:
    """The results, in order. Bad input and failed solves come back as a result's `error`."""
    results: list[Result] = []
    unsolved: list[tuple[int, Job, Task]] = []
    waiting = iter(jobs)
    while batch := list(islice(waiting, _BATCH)):
        for job, (result, task) in zip(batch, _formula_sides(batch), strict=True):
            if task:
                unsolved.append((len(results), job, task))
            results.append(result)
    answers = solver.answer([task for _, _, task in unsolved])
    for (place, job, task), answer in zip(unsolved, answers, strict=True):
        result = replace(results[place], reused=solver.took_on_trust(task))
        results[place] = _finish(result, job, task, answer)
    return results


def stored_result(job: Job, solver: Solver) -> Result | None:
    """The result, if it takes no solve."""
    ((result, task),) = _formula_sides([job])
    answer = solver.known(task) if task else None
    return _finish(result, job, task, answer) if task and answer else None


def fe_views(model: Model[Any], result: Result, solver: Solver) -> Sequence[View]:
    """The curves and fields of its solve. A value that was only recorded gets those of `quick`."""
    if not result.fe:
        return ()
    return solver.views(Task(model, model.inputs.parse(result.inputs), result.accuracy or "quick"))


def _formula_sides(jobs: Sequence[Job]) -> list[tuple[Result, Task | None]]:
    """Each job's inputs and formula, and the solve that is still to do.

    Rows are checked and described one by one. They share only their formula's arithmetic.
    """
    sides: dict[int, tuple[Result, Task | None]] = {}
    valid: dict[int, _Case] = {}
    with np.errstate(all="raise", under="ignore"):
        for place, job in enumerate(jobs):
            try:
                valid[place] = _checked(job.declared, job.row)
            except (InputError, ArithmeticError) as error:
                sides[place] = _refused(_blank(job), job.row, error), None
        for (place, case), numbers in zip(valid.items(), _computed([*valid.values()]), strict=True):
            job = jobs[place]
            try:
                sides[place] = _described(job, case, numbers)
            except (InputError, ArithmeticError) as error:
                sides[place] = _refused(_blank(job), job.row, error), None
    return [sides[place] for place in range(len(jobs))]


def _checked(model: Model[Any], row: Row) -> _Case:
    given = _parsed(model, row)
    case, warnings = _derived(model, given)
    return _Case(model, given, case, [*row.warnings, *warnings], model.formula_for(case))


def _computed(cases: list[_Case]) -> list[Numbers | None]:
    """The numbers of each case's formula, where it shares their arithmetic with others."""
    found: dict[int, Numbers | None] = {}
    for places in grouped(id(case.formula) for case in cases):
        formula = cases[places[0]].formula
        if formula and isinstance(formula.evaluate, Equations):
            numbers = formula.evaluate.compute_together([cases[place].case for place in places])
            found.update(zip(places, numbers, strict=True))
    return [found.get(place) for place in range(len(cases))]


def _described(job: Job, checked: _Case, numbers: Numbers | None) -> tuple[Result, Task | None]:
    model, given, case, warnings, formula = checked
    inputs, answer, accuracy = case.resolved(), Outcome({}), job.fe_accuracy
    _require_finite(inputs)
    if formula:
        answer = _formula_side(model, formula, case, given, bool(accuracy), numbers)
    if not (accuracy and model.fe and model.fe.applies(case)):
        accuracy = None
    result = Result(
        model=model.name,
        name=job.row.name,
        accuracy=accuracy,
        inputs=inputs,
        defaults=[name for name in inputs if name not in job.row.values],
        formula=answer.values,
        source=formula.source if formula else None,
        reference=job.row.reference,
        warnings=[*warnings, *answer.warnings],
        units=job.model.units,
    )
    if accuracy:
        return result, Task(job.model, case, accuracy)
    return _noting_no_formula(result, model), None


def _blank(job: Job) -> Result:
    return Result(
        model=job.model.name,
        name=job.row.name,
        accuracy=job.fe_accuracy,
        reference=job.row.reference,
        units=job.model.units,
    )


def _finish(result: Result, job: Job, task: Task, answer: Answer) -> Result:
    model, row = job.declared, job.row
    if isinstance(answer, Failure):
        message = answer.message if answer.kind == "unavailable" else row.locate(answer.message)
        return replace(result, error=message, error_kind=answer.kind)
    try:
        given = _parsed(model, row)
        known = _with_restated_formula(result, model, task.case, given, answer)
        return _noting_no_formula(with_fe(known, model, task.case, given, answer), model)
    except (InputError, ArithmeticError) as error:
        return _refused(result, row, error)


def _refused(result: Result, row: Row, error: Exception) -> Result:
    message = error if isinstance(error, InputError) else OUT_OF_RANGE
    return replace(result, error=row.locate(message), error_kind="input")


def complete(model: Model[Any], row: Row) -> tuple[Inputs, list[str]]:
    """The row as a valid case with its derived inputs, and the warnings about its inputs."""
    case, warnings = _derived(model, _parsed(model, row))
    return case, [*row.warnings, *warnings]


def _parsed(model: Model[Any], row: Row) -> Inputs:
    if row.error:
        raise InputError(row.error)
    given: Inputs = model.inputs.parse(row.values)
    return given


def _derived(model: Model[Any], given: Inputs) -> tuple[Inputs, list[str]]:
    derived, unused = model.derived.for_case(given), left_out_warnings(model.unused, "both", given)
    warnings = [*given.warnings(), *unused, *derived.warnings]
    return given.model_copy(update=derived.values), warnings


def _require_finite(values: dict[str, Value]) -> None:
    if not all(map(math.isfinite, [x for x in values.values() if isinstance(x, float)])):
        raise InputError(OUT_OF_RANGE)


def _with_restated_formula(
    result: Result, model: Model[Any], case: Inputs, given: Inputs, solution: Solution
) -> Result:
    """Where no formula covered the case, one may now that the FE has found an input for it."""
    if result.source is not None or model.fe is None:
        return result
    case = model.fe.restate(case, solution.outcome.values)
    formula = model.formula_for(case)
    if formula is None:
        return result
    answer = _formula_side(model, formula, case, given, has_fe=True)
    warnings = [*result.warnings, *answer.warnings]
    return replace(result, formula=answer.values, source=formula.source, warnings=warnings)


def _formula_side(
    model: Model[Any],
    formula: Formula[Any],
    case: Inputs,
    given: Inputs,
    has_fe: bool,
    numbers: Numbers | None = None,
) -> Outcome:
    """The formula's values and all its warnings. To have no answer is an error only with no FE."""
    try:
        if numbers and isinstance(formula.evaluate, Equations):
            answer = formula.with_ranges(case, formula.evaluate.conclude(case, numbers))
        else:
            answer = formula.answer(case)
    except FormulaDomainError as error:
        if not has_fe:
            raise
        answer = Outcome({}, (f"the formula has no answer: {error}",))
    _require_finite(answer.values)
    left_out = left_out_warnings(model.unused, "formula", given) if answer.values else []
    return Outcome(answer.values, (*answer.warnings, *left_out))


def _noting_no_formula(result: Result, model: Model[Any]) -> Result:
    if (
        result.source
        or (result.accuracy and not model.formulas)
        or (result.fe and all(x.is_optional for x in model.formulas))
    ):
        return result
    known = "; ".join(formula.name for formula in model.formulas)
    warning = f"no published formula covers this case; there is one for: {known}"
    if not known:
        warning = "the model has no formula, and no FE was run, so there is nothing to show"
    return replace(result, warnings=[*result.warnings, warning])
