"""Answer tasks from the store where it can, and by solving where it cannot."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, Self, TypeAlias

from weldbench.fem.views import View
from weldbench.interrupts import stop_if_interrupted
from weldbench.solving.convergence import Solution
from weldbench.solving.drawing import unpacked
from weldbench.solving.store import Store
from weldbench.solving.tasks import Answer, Failure, Key, Task, has_own_solver, solve

Progress: TypeAlias = Callable[[int, int], None]
"""Told how many solves are done, and how many there are."""

MOST_DRAWN = 200
"""Solves at a time. A report shows one: past this, solving it again costs less than drawing all."""


class _Workers(Protocol):
    def stream(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Answer]]: ...

    def close(self) -> None: ...


@dataclass
class Solver:
    """Where solves happen, and a count of them. Use it in a `with` block."""

    jobs: int | None = 1
    """None for every core."""
    store: Store | None = None
    progress: Progress | None = None
    scheduler: str | None = None
    isolated: bool = False
    """Whether even one solve gets a worker process, so that its crash is survived."""
    for_report: bool = False
    """Whether `views` will be asked for, so that it keeps the answers that no store does."""
    solved: int = 0
    reused: int = 0
    _workers: _Workers | None = None
    _fresh: set[Key] = field(default_factory=set)
    _unstored: dict[Key, Answer] = field(default_factory=dict)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for resource in (self._workers, self.store):
            if resource:
                resource.close()
        self._workers = None

    def answer(self, tasks: Sequence[Task]) -> list[Answer]:
        """The answers, in order. Tasks that are alike are solved once."""
        keys = [task.key for task in tasks]
        distinct = dict(zip(keys, tasks, strict=True))
        total = self.reused + self.solved + len(distinct)
        again = self.store.to_solve_again(distinct.values()) if self.store else []
        answers = self._solve(again, total) if again else {}
        for key, task in distinct.items():
            if key not in answers and self.store and (stored := self.store.get(task)):
                answers[key] = stored
                self.reused += 1
        answers |= self._solve([x for key, x in distinct.items() if key not in answers], total)
        return [answers[key] for key in keys]

    def known(self, task: Task) -> Answer | None:
        """The answer, if it takes no solve."""
        return self._unstored.get(task.key) or (self.store.get(task) if self.store else None)

    def views(self, task: Task) -> Sequence[View]:
        """What a report draws of its solve. If that was not drawn, or is lost, it is solved."""
        if has_own_solver(task.model):
            return ()
        if self.store and (stored := self.store.views(task)) is not None:
            return stored
        answer = self._unstored.get(task.key)
        if answer is None or (isinstance(answer, Solution) and answer.drawing is None):
            answer = solve(replace(task, is_drawn=True))
            self._keep(task, answer)
        if isinstance(answer, Failure):
            return [f"The FE's curves and fields cannot be drawn: {answer.message}."]
        return unpacked(answer.drawing) if answer.drawing else ()

    def took_on_trust(self, task: Task) -> bool:
        """Whether its answer is an earlier one of the user's own solver, and was not solved now."""
        return has_own_solver(task.model) and task.key not in self._fresh

    def _solve(self, tasks: Sequence[Task], total: int) -> dict[Key, Answer]:
        answers = {}
        self._report(total)
        if len(tasks) <= MOST_DRAWN:
            tasks = [replace(x, is_drawn=self.for_report or self._is_stored(x)) for x in tasks]
        for task, answer in self._stream(tasks):
            self._keep(task, answer)
            stop_if_interrupted()
            answers[task.key] = answer
            self.solved += 1
            self._report(total)
        self._fresh.update(answers)
        return answers

    def _keep(self, task: Task, answer: Answer) -> None:
        if self.store:
            self.store.put(task, answer)
        if self.for_report and not self._is_stored(task):
            self._unstored[task.key] = answer

    def _is_stored(self, task: Task) -> bool:
        return bool(self.store and self.store.keeps(task))

    def _report(self, total: int) -> None:
        if self.progress and total:
            self.progress(self.reused + self.solved, total)

    def _stream(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Answer]]:
        origins = (task.model.origin for task in tasks)
        is_isolated = self.isolated or any(x and x.needs_worker for x in origins)
        if not tasks or (not is_isolated and (self.jobs == 1 or len(tasks) == 1)):
            return ((task, solve(task)) for task in tasks)
        self._workers = self._workers or self._start_workers()
        return self._workers.stream(tasks)

    def _start_workers(self) -> _Workers:
        """Each kind is slow to import, and most runs are one case."""
        if self.scheduler:
            from weldbench.solving.cluster import Cluster

            return Cluster(self.scheduler)
        from weldbench.solving.processes import Processes

        return Processes(self.jobs)
