"""Solve on worker processes of this machine.

Each worker is a pool of its own. In a shared pool, one crash would fail every case in flight.
"""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import nullcontext, suppress
from multiprocessing.connection import Connection, Pipe

from loky import ProcessPoolExecutor, cpu_count

from weldbench.fem.status import current_show, watching
from weldbench.solving.tasks import Answer, Task, crashed, solve

_ENVIRONMENT = {
    # One thread is as fast here, and makes a result the same on any number of workers.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # glibc would hand each large array back to the system, and spend a third of the time doing so.
    **dict.fromkeys(("MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"), str(2**28)),
    # loky would take the memory that is so kept for a leak, and start the worker again.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}
_WATCH = 0.2  # seconds between a worker's looks for its parent
_GLANCE = 0.2  # seconds between the parent's looks at what its workers have reached

_to_parent: Connection | None = None
"""In a worker whose solves someone watches."""


class _Worker:
    """One process. If it `is_watched`, it sends each level and step that it reaches."""

    def __init__(self, is_watched: bool) -> None:
        self._news: Connection | None
        self._news, sender = Pipe(duplex=False) if is_watched else (None, None)
        self._status = ""
        self.pool = ProcessPoolExecutor(
            1, initializer=_serve, initargs=(os.getpid(), sender), env=_ENVIRONMENT
        )

    def start(self, task: Task) -> Future[Answer]:
        self.status()
        self._status = ""
        future: Future[Answer] = self.pool.submit(_solve, task)
        return future

    def status(self) -> str:
        """The last that it sent of its present solve."""
        with suppress(EOFError, OSError):  # it has died, as its future will tell
            while self._news and self._news.poll():
                self._status = self._news.recv()
        return self._status


class Processes:
    """Up to `count` workers, which start when they are needed and last until `close`."""

    def __init__(self, count: int | None) -> None:
        """None is one for each core."""
        self._count, self._show = count or cpu_count(), current_show()
        self._idle: list[_Worker] = []
        self._busy: dict[Future[Answer], tuple[Task, _Worker]] = {}

    def stream(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Answer]]:
        """Each task with its answer, as they finish."""
        waiting = deque(tasks)
        finished: list[tuple[Task, Answer]] = []
        while waiting or self._busy or finished:
            while waiting and len(self._busy) < self._count:
                self._start(waiting.popleft())
            yield from finished
            done = wait(self._busy, _GLANCE if self._show else None, FIRST_COMPLETED).done
            if self._show and self._busy:
                statuses = [worker.status() for _, worker in self._busy.values()]
                self._show(statuses[0])  # of the solve that has run longest
            finished = [*map(self._collect, done)]

    def close(self) -> None:
        """Stop every worker."""
        for worker in [*self._idle, *(worker for _, worker in self._busy.values())]:
            worker.pool.shutdown(kill_workers=True)
        self._idle, self._busy = [], {}

    def _start(self, task: Task) -> None:
        worker = self._idle.pop() if self._idle else _Worker(is_watched=bool(self._show))
        try:
            self._busy[worker.start(task)] = task, worker
        except BrokenExecutor:  # it died while idle
            self._start(task)

    def _collect(self, future: Future[Answer]) -> tuple[Task, Answer]:
        task, worker = self._busy.pop(future)
        error = future.exception()
        if isinstance(error, BrokenExecutor):
            worker.pool.shutdown()
            return task, crashed()
        self._idle.append(worker)
        return task, crashed(error) if error else future.result()


def _solve(task: Task) -> Answer:
    with watching(_to_parent.send) if _to_parent else nullcontext():
        return solve(task)


def _serve(parent: int, to_parent: Connection | None) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    global _to_parent
    _to_parent = to_parent
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
