"""Run cases of any model, so that one that fails costs only itself."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, cast

import numpy as np

from weldbench.benchmarks.comparison import compare, sign_warnings
from weldbench.benchmarks.results import Result
from weldbench.benchmarks.stacked_rows import FormulaSide, formula_sides
from weldbench.catalogue import registry
from weldbench.core.errors import (
    OUT_OF_RANGE,
    FormulaDomainError,
    InputError,
    SolveError,
    require,
)
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import SectionSketch
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Formula, Model, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.unused import left_out_warnings, without_formula
from weldbench.modelling.validation import validations
from weldbench.modelling.views import AlongPipe
from weldbench.solving.convergence import LEVELS, Accuracy, Solution
from weldbench.solving.solver import Solver
from weldbench.solving.store import Store
from weldbench.solving.tasks import Answer, Failure, Task, solving

_Solved = TypeVar("_Solved")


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


def run_jobs(jobs: Iterable[Job], solver: Solver) -> list[Result]:
    """The results, in order. Bad input and failed solves come back as a result's `error`."""
    results: list[Result] = []
    unsolved: list[tuple[int, Job, Task]] = []
    for job, side in _with_stacked_sides(jobs):
        if side:
            results.append(_noting_no_formula(_result(job, side), job.model))
            continue
        result, task = _begin(job)
        if task:
            unsolved.append((len(results), job, task))
        results.append(result)
    answers = solver.answer([task for _, _, task in unsolved])
    for (place, job, task), answer in zip(unsolved, answers, strict=True):
        result = replace(results[place], reused=solver.took_on_trust(task))
        results[place] = _finish(result, job, task, answer)
    return results


def stored_result(job: Job, store: Store | None) -> Result | None:
    """The result, if it takes no solve."""
    result, task = _begin(job)
    answer = store.get(task) if store and task else None
    return _finish(result, job, task, answer) if task and answer else None


def _with_stacked_sides(jobs: Iterable[Job]) -> Iterator[tuple[Job, FormulaSide | None]]:
    """Each job, with its formula's side if a stack gives it. Beside an FE solve, none does."""
    waiting = deque(jobs)
    if not waiting:
        return
    model = waiting[0].model

    def can_join(job: Job) -> bool:
        return job.model is model and not (job.accuracy or job.formula or job.row.error)

    for side in formula_sides(model, [x.row.values if can_join(x) else None for x in waiting]):
        yield waiting.popleft(), side  # so that the results can reuse the rows' memory


def _begin(job: Job) -> tuple[Result, Task | None]:
    """The inputs and the formula, and the solve that is still to do."""
    model, row = job.declared, job.row
    try:
        with np.errstate(all="raise", under="ignore"):
            given = _parsed(model, row)
            case, warnings = _derived(model, given)
            inputs, answer = case.resolved(), Outcome({})
            _require_finite(inputs)
            if formula := model.formula_for(case):
                answer = _formula_side(model, formula, case, given, bool(job.fe_accuracy))
    except (InputError, ArithmeticError) as error:
        empty = Result(
            model=model.name,
            name=row.name,
            accuracy=job.fe_accuracy,
            reference=row.reference,
            units=model.units,
        )
        return _refused(empty, row, error), None
    defaults = [name for name in inputs if name not in row.values]
    source = formula.source if formula else None
    side = FormulaSide(inputs, defaults, answer.values, source, [*warnings, *answer.warnings])
    result = _result(job, side)
    if result.accuracy:
        if job.model.fe and job.model.fe.applies(case):
            return result, Task(job.model, case, result.accuracy)
        result = replace(result, accuracy=None)
    return _noting_no_formula(result, model), None


def _result(job: Job, side: FormulaSide) -> Result:
    return Result(
        model=job.model.name,
        name=job.row.name,
        accuracy=job.fe_accuracy,
        inputs=side.inputs,
        defaults=side.defaults,
        formula=side.formula,
        source=side.source,
        reference=job.row.reference,
        warnings=[*job.row.warnings, *side.warnings] if job.row.warnings else side.warnings,
        units=job.model.units,
    )


def _finish(result: Result, job: Job, task: Task, answer: Answer) -> Result:
    model, row = job.declared, job.row
    if isinstance(answer, Failure):
        message = answer.message if answer.kind == "unavailable" else row.locate(answer.message)
        return replace(result, error=message, error_kind=answer.kind)
    try:
        solved = _with_fe(result, model, task.case, _parsed(model, row), answer)
        return _noting_no_formula(solved, model)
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


def _with_formula(result: Result, model: Model[Any], case: Inputs, given: Inputs) -> Result:
    formula = model.formula_for(case)
    if formula is None:
        return result
    answer = _formula_side(model, formula, case, given, has_fe=True)
    warnings = [*result.warnings, *answer.warnings]
    return replace(result, formula=answer.values, source=formula.source, warnings=warnings)


def _formula_side(
    model: Model[Any], formula: Formula[Any], case: Inputs, given: Inputs, has_fe: bool
) -> Outcome:
    """The formula's values and all its warnings. To have no answer is an error only with no FE."""
    try:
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


def _with_fe(
    result: Result, model: Model[Any], case: Inputs, given: Inputs, solution: Solution
) -> Result:
    assert model.fe is not None
    fe = solution.outcome
    if result.source is None:
        result = _with_formula(result, model, model.fe.restate(case, fe.values), given)
    ratio, verdict = compare(model, result.formula, solution)
    errors = {name: found.error for name, found in solution.estimates.items()}
    unsafe = tuple(name for name, found in verdict.items() if found == "unconservative")
    sides = Sides(result.formula, fe.values, errors, unsafe, result.defaults)
    review = model.fe.review(case, sides)
    first = filter(None, [review.alert, fe.failure])
    left_out = left_out_warnings(model.unused, "FE", given)
    warnings = [*first, *result.warnings, *left_out, *fe.warnings, *review.warnings]
    warnings += sign_warnings(model, result.formula, fe.values)
    return replace(
        result,
        fe={name: x for name, x in (review.values | fe.values).items() if x is not None},
        fe_error={
            **errors,
            **solution.list_errors,
            **_proportional_errors(model, review, solution),
        },
        ratio=ratio,
        verdict=verdict,
        convergence=solution.estimates,
        mesh_level=solution.level,
        validation=validations(model.fe.experiments, result.inputs, fe.values),
        failure=fe.failure,
        alert=review.alert,
        warnings=list(dict.fromkeys(warnings)),
    )


def _proportional_errors(model: Model[Any], review: Outcome, fe: Solution) -> dict[str, float]:
    errors = {}
    for name, value in review.values.items():
        source = model.quantity(name).convergence.proportional_to
        if source in fe.estimates and isinstance(value, float):
            strain = cast(float, fe.outcome.values[source])
            errors[name] = fe.estimates[source].error * value / strain if strain else 0.0
    return errors


def analyse(job: Job) -> tuple[Analysis, list[str]]:
    """A solid model's analysis on the finest mesh of the job's accuracy, and the input warnings."""
    return _export(job, lambda model: model.drawings.analysis, "solid FE model")


def along_pipe(job: Job, level: int | None = None) -> tuple[AlongPipe, list[str]]:
    """A beam model's values along the pipe, and the input warnings.

    They are at the mesh's `level`, or else at the finest of the job's accuracy.
    """
    return _export(job, lambda model: model.drawings.along_pipe, "table along the pipe", level)


def sketch(job: Job) -> tuple[SectionSketch, list[str]]:
    """The drawing of a section, and the input warnings."""

    def drawer(model: Model[Any]) -> Callable[[Any, int], SectionSketch] | None:
        draw = model.drawings.sketch
        return (lambda case, level: draw(case)) if draw else None

    return _export(job, drawer, "drawn section")


def _export(
    job: Job,
    solver_of: Callable[[Model[Any]], Callable[[Any, int], _Solved] | None],
    what: str,
    level: int | None = None,
) -> tuple[_Solved, list[str]]:
    model, row = job.model, job.row
    if (solver := solver_of(model)) is None:
        others = ", ".join(name for name, other in registry.MODELS.items() if solver_of(other))
        raise InputError(f"{model.name} has no {what} to export; choose from {others}")
    try:
        case, warnings = complete(model, row)
        warnings += left_out_warnings(model.unused, "FE", _parsed(model, row))
        require(bool(model.fe and model.fe.applies(case)), "this case has no geometry to export")
        finest = LEVELS[job.accuracy or "standard"][-1]
        with solving():
            return solver(case, finest if level is None else level), warnings
    except ArithmeticError:
        raise InputError(row.locate(OUT_OF_RANGE)) from None
    except (InputError, SolveError) as error:
        raise type(error)(row.locate(error)) from None
