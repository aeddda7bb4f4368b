"""Run a program without a shell, so that neither it nor its children outlive the solve."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from weldbench.core.errors import UnavailableError

LOG = "output.log"
_SUPERVISE = Path(__file__).with_name("supervise.py")
_TAIL_BYTES, _TAIL_LINES, _TAIL_CHARACTERS = 4000, 3, 300


def run_program(command: Sequence[str], folder: Path, timeout: float | None) -> str | None:
    """Run `command` in `folder`, with its output in LOG. Returns what went wrong, if anything."""
    program, *arguments = command
    if Path(program).name != program:  # Windows would look for ./solver in our own folder
        program = str(folder / program)
    with (
        (folder / LOG).open("wb") as log,
        subprocess.Popen(
            [sys.executable, "-P", _SUPERVISE, folder, json.dumps(timeout), program, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            start_new_session=True,
        ) as supervisor,
    ):
        assert supervisor.stdout is not None
        ending = json.loads(supervisor.stdout.read() or "{}")
    match ending:
        case {"not_started": reason}:
            raise UnavailableError(
                f"the solver {command[0]!r} cannot be started ({reason}); install it, or correct "
                "solver.command"
            )
        case {"status": None}:
            return f"was ended after its timeout of {timeout:g} s"
        case {"status": status} if status < 0:
            return f"was ended by a signal ({signal.strsignal(-status)})"
        case {"status": status}:
            return f"ended with exit status {status}" if status else None
    return "lost the process that watched over it"


def end_of_output(folder: Path) -> str:
    """The last lines that the program printed, on one line."""
    try:
        with (folder / LOG).open("rb") as log:
            log.seek(max(log.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            lines = log.read().decode(errors="replace").splitlines()
    except OSError:
        return ""
    # Python underlines the faulty part of a line, which says nothing without that line above it.
    last = [" ".join(line.split()) for line in lines if line.strip(" \t^~")][-_TAIL_LINES:]
    return " | ".join(last)[-_TAIL_CHARACTERS:]
