"""The command line as a process: its streams, Ctrl-C and the exit status.

Only the standard library is imported at the top, so that Ctrl-C is caught from the start.
"""

import _thread
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, NoReturn

from weldbench.report.spelling import GuardedStream

_CANNOT_WRITE, _INTERRUPTED = 2, 130
_RETRY = 0.05  # seconds until a Ctrl-C that was lost is raised again
_OF_COMMANDS = ("app", "GOOD", "FAILED", "BAD_INPUT", "INTERRUPTED")


def __getattr__(name: str) -> Any:
    """The typer `app` and the exit statuses, for a program that embeds the commands."""
    if name not in _OF_COMMANDS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from weldbench import commands

    return getattr(commands, name)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, by default on the process's own arguments. Returns the exit status."""
    out, errors = GuardedStream(sys.stdout), GuardedStream(sys.stderr)
    if sys.stdout is None:
        print("error: stdout is closed; send it to a file or a terminal", file=errors)
        return _CANNOT_WRITE
    pressed = threading.Event()
    try:
        with _noting_ctrl_c(pressed), redirect_stdout(out), redirect_stderr(errors):
            from weldbench.commands import dispatch

            status = dispatch(arguments)
            out.flush()
    except BaseException as error:
        # An import or a compiled kernel may turn Ctrl-C into an error of its own.
        if pressed.is_set() or isinstance(error, KeyboardInterrupt):
            return _INTERRUPTED
        raise
    if pressed.is_set():
        return _INTERRUPTED
    # A reader that stops early, as `head` does, has all that it wants.
    if out.error and not isinstance(out.error, BrokenPipeError):
        cause = out.error.strerror or out.error
        print(f"error: cannot write to stdout ({cause}); send it elsewhere", file=errors)
        return _CANNOT_WRITE
    return status


def script() -> NoReturn:
    """Run the command line, and end the process. Ctrl-C during its shutdown ends it at once."""
    status = main()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    if status != _INTERRUPTED:
        _skip_destructors()
    sys.exit(status)


def _skip_destructors() -> None:
    """Taking the libraries' objects apart at exit is a third of the time of a short FE run.

    We close our own files. A user's code may leave one open, and then only that will write it out.
    """
    from weldbench.own_models.user_code import has_run

    if not has_run.is_set():
        gc.freeze()


@contextmanager
def _noting_ctrl_c(pressed: threading.Event) -> Iterator[None]:
    """Within the block, Ctrl-C sets `pressed` as well as raising KeyboardInterrupt."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not is_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # the caller ignores the signal, or has a use for it
        return
    report_unraisable, retries = sys.unraisablehook, []

    def interrupt(*_: object) -> None:
        pressed.set()
        raise KeyboardInterrupt

    def on_unraisable(lost: Any) -> None:
        """Python prints and drops what a destructor or a callback from C raises."""
        if not pressed.is_set():
            report_unraisable(lost)
        elif isinstance(lost.exc_value, KeyboardInterrupt):
            retries.append(threading.Timer(_RETRY, _thread.interrupt_main))
            retries[-1].start()

    try:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = on_unraisable
        yield
    finally:
        for retry in retries:
            retry.cancel()
        sys.unraisablehook = report_unraisable
        signal.signal(signal.SIGINT, signal.default_int_handler)
