"""Run a solver's program, and end all that it started: when it ends, times out, or we are gone.

It runs as a script, in a process of its own, so that it outlives a weldbench that is killed. Its
standard input is a pipe from weldbench, and it answers with one line of JSON.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

_ADOPT_ORPHANS = 36  # Linux's PR_SET_CHILD_SUBREAPER
_PATIENCE = 5  # seconds


def main(folder: str, timeout: float | None, command: list[str]) -> None:
    """Run `command` in `folder`, with its output on our standard error."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
    try:
        program = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=sys.stderr, start_new_session=True
        )
    except OSError as error:
        print(json.dumps({"not_started": error.strerror}))
        return
    ends: SimpleQueue[int | bytes] = SimpleQueue()
    signal.signal(signal.SIGTERM, lambda *_: ends.put(b""))
    for wait in (program.wait, lambda: os.read(0, 1)):
        threading.Thread(target=lambda x: ends.put(x()), args=[wait], daemon=True).start()
    try:
        status = ends.get(timeout=timeout)
    except Empty:
        status = None
    _end_with_children(program)
    if isinstance(status, bytes):  # the pipe has closed, so nobody waits for the answer
        shutil.rmtree(folder, ignore_errors=True)
    else:
        print(json.dumps({"status": status}))


def _end_with_children(program: "subprocess.Popen[bytes]") -> None:
    """Some launchers move their children out of the process group, so go by descent first."""
    while _has_children(program):
        import psutil  # slow to import, and most programs leave nothing behind

        children = psutil.Process().children(recursive=True)
        for child in children:
            with suppress(psutil.Error):
                child.kill()
        _, alive = psutil.wait_procs(children, timeout=_PATIENCE)
        if alive:  # they are not ours to end
            break
    if os.name == "posix":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(program.pid, signal.SIGKILL)


def _has_children(program: "subprocess.Popen[bytes]") -> bool:
    if sys.platform != "linux":
        return program.poll() is None
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]), sys.argv[3:])
