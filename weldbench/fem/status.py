"""What a solve is doing, for whoever waits on it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class _Watcher:
    show: Callable[[str], None]
    level: str = ""
    steps: int = 0


_WATCHER: ContextVar[_Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(show: Callable[[str], None]) -> Iterator[None]:
    """Call `show` with a few words, whenever a solve starts a level or ends a step."""
    token = _WATCHER.set(_Watcher(show))
    try:
        yield
    finally:
        _WATCHER.reset(token)


def current_show() -> Callable[[str], None] | None:
    """The `show` of whoever is watching, for the words of a solve in another process."""
    watcher = _WATCHER.get()
    return watcher.show if watcher else None


def start_level(number: int, count: int) -> None:
    """Both count from 1."""
    if watcher := _WATCHER.get():
        watcher.level, watcher.steps = f"level {number} of {count}", 0
        watcher.show(watcher.level)


def end_step() -> None:
    """One more step of the load has converged."""
    if (watcher := _WATCHER.get()) and watcher.level:
        watcher.steps += 1
        watcher.show(f"{watcher.level}, step {watcher.steps}")
