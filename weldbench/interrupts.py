"""Make sure that Ctrl-C stops a solve.

Python raises KeyboardInterrupt wherever the signal finds it. In a callback from compiled code or in
a finaliser it is dropped, and on the way out of a kernel it becomes a SystemError.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_noted: list[BaseException] = []


@contextmanager
def interruptible() -> Iterator[None]:
    """A block that cannot end normally once Ctrl-C was pressed in it.

    The caller's own handler still decides what the signal means, and is put back afterwards.
    """
    theirs, their_hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if not callable(theirs) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def note(number: int, frame: FrameType | None) -> None:
        try:
            theirs(number, frame)
        except BaseException as interrupt:
            _noted.append(interrupt)
            raise

    def hide(dropped: Any) -> None:
        if dropped.exc_value not in _noted:
            their_hook(dropped)

    try:
        signal.signal(signal.SIGINT, note)
        sys.unraisablehook = hide
        yield
    finally:
        try:
            sys.unraisablehook = their_hook
        finally:
            signal.signal(signal.SIGINT, theirs)
        if _noted:
            interrupt = _noted[0]
            _noted.clear()
            raise interrupt from None


def stop_if_interrupted() -> None:
    """Raise an interrupt that was dropped. Call it often within `interruptible`."""
    if _noted and threading.current_thread() is threading.main_thread():
        raise _noted[0]
