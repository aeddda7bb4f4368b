"""Answer tasks from the store where it can, and by solving where it cannot."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol, Self, TypeAlias

from weldbench.interrupts import stop_if_interrupted
from weldbench.solving.store import Store
from weldbench.solving.tasks import Answer, Key, Task, has_own_solver, solve

Progress: TypeAlias = Callable[[int, int], None]
"""Told how many solves are done, and how many there are."""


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
    solved: int = 0
    reused: int = 0
    _workers: _Workers | None = None
    _fresh: set[Key] = field(default_factory=set)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for resource in (self._workers, self.store):
            if resource:
                resource.close()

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

    def took_on_trust(self, task: Task) -> bool:
        """Whether its answer is an earlier one of the user's own solver, and was not solved now."""
        return has_own_solver(task.model) and task.key not in self._fresh

    def _solve(self, tasks: Sequence[Task], total: int) -> dict[Key, Answer]:
        answers = {}
        self._report(total)
        for task, answer in self._stream(tasks):
            if self.store:
                self.store.put(task, answer)
            stop_if_interrupted()
            answers[task.key] = answer
            self.solved += 1
            self._report(total)
        self._fresh.update(answers)
        return answers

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
