"""One FE solve as a unit of work: its key in the store, and its answer."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from weldbench.catalogue import registry
from weldbench.core.errors import (
    OUT_OF_RANGE,
    ErrorKind,
    InputError,
    MachineError,
    SolveError,
    UnavailableError,
    WeldbenchError,
)
from weldbench.core.threads import one_blas_thread
from weldbench.interrupts import interruptible
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Outcome
from weldbench.own_models.outside.solver import OutsideSolver
from weldbench.solving.convergence import Accuracy, Solution, converge
from weldbench.solving.drawing import packed
from weldbench.solving.versions import package_version

_LARGE_BLOCK = 31 * 2**20  # bytes; glibc takes no notice of one over 32 MiB

Key: TypeAlias = tuple[str, str, str]
"""The model, the inputs and the accuracy."""


@dataclass(frozen=True)
class Task:
    """A complete case to solve."""

    model: Model[Any]
    case: Inputs
    accuracy: Accuracy
    is_drawn: bool = False
    """Whether its solution is to have a drawing."""

    @property
    def key(self) -> Key:
        """Equal for tasks with the same answer, however their inputs were written."""
        name = self.model.name
        if not registry.is_built_in(self.model):
            name += f" {self.model.origin.digest if self.model.origin else id(self.model)}"
        if _may_call_us(self.model):
            name += f" {package_version()}"
        accuracy = self.accuracy if self.model.has_estimate else "quick"
        return name, json.dumps(self.case.resolved(), sort_keys=True), accuracy

    @property
    def can_be_stored(self) -> bool:
        """False for a model that is only a Python object, since an edit to it leaves no trace."""
        return registry.is_built_in(self.model) or self.model.origin is not None

    def __reduce__(self) -> tuple[Any, ...]:
        """A user's class of inputs exists only once their model is loaded, so send the values."""
        how = self.accuracy, self.is_drawn
        if self.model.origin is None:
            return Task, (self.model, self.case, *how)
        return _rebuilt, (self.model, dict(self.case), self.case.model_fields_set, *how)


def has_own_solver(model: Model[Any]) -> bool:
    """Whether the user's code solves it. That may read files which no digest of ours covers."""
    if not (model.origin and model.fe):
        return False
    return model.origin.needs_worker or isinstance(model.fe.solve, OutsideSolver)


def _may_call_us(model: Model[Any]) -> bool:
    """Whether the user's solver may use code of ours that the solver version leaves out."""
    solver = model.fe and model.fe.solve
    return solver.names_weldbench if isinstance(solver, OutsideSolver) else has_own_solver(model)


def _rebuilt(model: Model[Any], values: dict[str, Any], given: set[str], *how: Any) -> Task:
    return Task(model, model.inputs.model_construct(given, **values), *how)


@dataclass(frozen=True)
class Failure:
    """Why a task has no solution."""

    kind: ErrorKind
    message: str
    lasting: bool = True
    """False if the machine is to blame and not the case, so that it is worth another try."""


Answer: TypeAlias = Solution | Failure


def solve(task: Task) -> Answer:
    """Solve `task` in this process."""
    try:
        with solving():
            solution = converge(task.model, task.case, task.accuracy)
            drawing = _drawing(solution.outcome, task.is_drawn)
        return replace(solution, outcome=replace(solution.outcome, views=None), drawing=drawing)
    except InputError as error:
        return Failure("input", str(error))
    except ArithmeticError:
        return Failure("input", OUT_OF_RANGE)
    except UnavailableError as error:
        return Failure("unavailable", str(error), lasting=False)
    except MachineError as error:
        return Failure("solve", f"{error}; the next run tries again", lasting=False)
    except SolveError as error:
        return Failure("solve", str(error))


def _drawing(outcome: Outcome, is_wanted: bool) -> bytes | None:
    """A picture that cannot be made does not cost the result."""
    if not (outcome.views and outcome.values):
        return b""
    try:
        return packed(outcome.views()) if is_wanted else None
    except MachineError:
        raise
    except (WeldbenchError, ArithmeticError) as error:
        return packed([f"The FE's curves and fields cannot be drawn: {error}."])


@contextmanager
def solving() -> Iterator[None]:
    """The conditions that all FE code runs under, whatever those of the caller are."""
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Until then it hands
    # each array back to the system, and a solve spends a third of its time getting them again.
    np.empty(_LARGE_BLOCK, dtype=np.uint8)
    try:
        # A trial step may overflow; the driver then rejects it.
        with interruptible(), np.errstate(all="ignore"), one_blas_thread():
            yield
    except MemoryError:
        raise MachineError("the solve ran out of memory") from None


def crashed(error: BaseException | None = None) -> Failure:
    """The answer for a worker that raised `error`, or else died."""
    cause = f"raised {error!r}" if error else "died, perhaps for want of memory"
    return Failure("solve", f"the worker process {cause}; the next run tries again", lasting=False)
