"""Solve on the workers of a Dask scheduler."""

import pickle
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import cloudpickle

from weldbench.core.errors import InputError
from weldbench.solving.tasks import Answer, Task, crashed, solve
from weldbench.solving.versions import solver_version

_PATIENCE = 10  # seconds to wait for the scheduler
_ONE_AT_A_TIME = threading.Lock()  # gmsh keeps global state


class Cluster:
    """A connection to the scheduler at `address`."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: in a clone of weldbench, run pip install '.[cluster]'"
            ) from None
        self._dask: Any = distributed
        self._address = address
        try:
            self._client = self._dask.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address!r} ({error}); write it as tcp://HOST:PORT"
            ) from None

    def stream(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Answer]]:
        """Each task with its answer, as they finish."""
        suspects = []
        for task, future in self._finishing(tasks):
            if future.status == "error" and isinstance(future.exception(), self._dask.KilledWorker):
                suspects.append(task)
            else:
                yield task, self._answer(future)
        # Dask blames a death on every task that the worker held, so each gets a try alone.
        for suspect in suspects:
            for task, future in self._finishing([suspect]):
                yield task, self._answer(future)

    def close(self) -> None:
        """Disconnect, and leave the cluster running."""
        self._client.close()

    def _finishing(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Any]]:
        version = solver_version()
        # As bytes, so that a user's model is loaded by a worker, and never by the scheduler.
        futures = {
            self._client.submit(_solve, cloudpickle.dumps(task), version, pure=False): task
            for task in tasks
        }
        for future in self._dask.as_completed(futures, loop=self._client.loop):
            yield futures[future], future

    def _answer(self, future: Any) -> Answer:
        if future.status == "cancelled":
            raise InputError(f"the scheduler at {self._address!r} was lost; run again to resume")
        error = future.exception()
        if error:
            return crashed(None if isinstance(error, self._dask.KilledWorker) else error)
        answer: Answer | None = future.result()
        if answer is None:
            raise InputError(
                "a Dask worker has another solver version; give it the same weldbench and libraries"
            )
        return answer


def _solve(task: bytes, version: str) -> Answer | None:
    with _ONE_AT_A_TIME:
        return solve(pickle.loads(task)) if version == solver_version() else None
