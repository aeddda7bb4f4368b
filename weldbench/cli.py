"""The command line as a process: its streams, Ctrl-C and the exit status.

Nothing slow is imported at the top, so that Ctrl-C is caught from the start.
"""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from weldbench.interrupts import interruptible, stop_if_interrupted
from weldbench.report.spelling import SPELT

_INTERRUPTED = 130
# At Python's own 700, searching the libraries' objects for garbage is a tenth of a command's time.
_OBJECTS_PER_COLLECTION = 20_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, by default on the process's own arguments. Returns the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELT)
    try:
        with interruptible():
            from weldbench.commands import dispatch

            stop_if_interrupted()
            return dispatch(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED


def script() -> NoReturn:
    """Run the command line, and end the process. Ctrl-C during its shutdown ends it at once."""
    sys.stderr = sys.stderr or io.StringIO()  # it is None if the shell closed it
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    status = main()
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python's own last flush would report it, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if status != _INTERRUPTED:
        _skip_destructors()
    sys.exit(status)


def _skip_destructors() -> None:
    """Taking the libraries' objects apart at exit is a fifth of the time of a formula's command.

    We close our own files. A user's code may leave one open, and then only that will write it out.
    """
    from weldbench.own_models.user_code import has_run

    if not has_run.is_set():
        gc.freeze()
