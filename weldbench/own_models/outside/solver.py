"""One solve by the user's solver, from its folder of files to the model's quantities."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from weldbench.core.errors import MachineError, UnavailableError
from weldbench.core.limits import MOST_BYTES
from weldbench.modelling.expressions.expression import Expression
from weldbench.modelling.expressions.parsing import Template
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.outcome import Outcome, Value
from weldbench.own_models.bundles import File, write_files

CASE, RESULT = "case.json", "result.json"
_CALL_FUNCTION = Path(__file__).with_name("call_function.py")
_LOG = "output.log"
_SUPERVISE = Path(__file__).with_name("supervise.py")
_TAIL_BYTES, _TAIL_LINES, _TAIL_CHARACTERS = 4000, 3, 300
_FOLDER, _FAILED, _MOST_KEPT = "weldbench-solve-", ".weldbench-failed", 5


class _NoAnswerError(Exception):
    """What the solver did wrong, in words that follow "the solver"."""


@dataclass(frozen=True)
class OutsideSolver:
    """It holds the contents of its files, so it runs on a worker that cannot see them."""

    command: tuple[Template, ...]
    """For a Python function, its file and its name, and "--level" if it is refined."""
    is_function: bool
    files: Mapping[str, File]
    templates: Mapping[str, Template]
    timeout: float | None
    outputs: Mapping[str, Expression]
    """Each quantity, from the inputs and the solver's results."""

    def __call__(self, case: Inputs, level: int) -> Outcome:
        """Solve in a fresh folder, which is kept only if the solve fails."""
        command = [part.filled(dict(case, level=level)) for part in self.command]
        if self.is_function:
            command = [sys.executable, "-P", str(_CALL_FUNCTION), *command]
        folder, is_kept = _fresh_folder(self.folder_for(case, level)), False
        try:
            if problem := _run_program(command, folder, self.timeout):
                raise _NoAnswerError(problem)
            return self._outcome(case, _results(folder / RESULT))
        except _NoAnswerError as error:
            is_kept, output = True, _end_of_output(folder)
            _keep_among_few(folder)
            ending = f"Its output ended {output!r}" if output else "It printed nothing"
            # A licence or a busy machine may be to blame, so no failure is taken as lasting.
            raise MachineError(
                f"at level {level}, the solver {error}. {ending}. Its files are in {folder} "
                f"(only the last {_MOST_KEPT} such folders are kept)"
            ) from None
        finally:
            if not is_kept:
                shutil.rmtree(folder, ignore_errors=True)

    @cached_property
    def names_weldbench(self) -> bool:
        """Whether any of its files does, as one that imports a formula of ours would."""
        return any(b"weldbench" in file.data for file in self.files.values())

    def folder_for(self, case: Inputs, level: int) -> dict[str, File]:
        """Every file that a solve starts with, by name."""
        values = dict(case, level=level)
        files = dict(self.files)
        for name, template in self.templates.items():
            data = template.filled(values).encode(errors="surrogateescape")
            files[name] = files[name]._replace(data=data)
        document = json.dumps({"inputs": case.resolved(), "level": level}, indent=1)
        return files | {CASE: File(document.encode())}

    def _outcome(self, case: Inputs, results: dict[str, Any]) -> Outcome:
        known = dict(case)
        values: dict[str, Value] = {}
        for name, expression in self.outputs.items():
            for result in (x for x in expression.names if x not in {*known, *results}):
                listed = ", ".join(results)[:200] or "none"
                raise _NoAnswerError(
                    f"gave no result named {result} (it gave {listed}); correct the name, or "
                    f"write fe = false under [outputs.{name}]"
                )
            operands = {x: _operand(x, known, results) for x in expression.names}
            if not math.isfinite(value := float(expression.evaluate(operands))):
                raise _NoAnswerError(f"gave results for which {expression.text()} is not finite")
            values[name] = value
        return Outcome(values)


def _fresh_folder(files: Mapping[str, File]) -> Path:
    try:
        folder = Path(tempfile.mkdtemp(prefix=_FOLDER))
        write_files(files, folder)
    except OSError as error:
        raise UnavailableError(
            f"the solver's folder cannot be written ({error.strerror}); set TMPDIR to a folder "
            "with room"
        ) from None
    return folder


def _keep_among_few(folder: Path) -> None:
    """Mark a failed solve's folder, and remove the oldest that any command has marked so."""
    with suppress(OSError):
        (folder / _FAILED).touch()
    failed = []
    for other in folder.parent.glob(f"{_FOLDER}*"):
        with suppress(OSError):  # it is in use, or is another user's, or has just gone
            failed.append(((other / _FAILED).stat().st_mtime_ns, other == folder, other))
    for *_, other in sorted(failed)[:-_MOST_KEPT]:
        shutil.rmtree(other, ignore_errors=True)


def _results(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise _NoAnswerError(f"wrote no {RESULT}")
    try:
        if path.stat().st_size > MOST_BYTES:
            raise ValueError("it is too large")
        results = json.loads(path.read_bytes(), parse_int=float)
    except (OSError, ValueError, RecursionError) as error:
        raise _NoAnswerError(f"wrote a {RESULT} that cannot be read ({error})") from None
    if not isinstance(results, dict):
        raise _NoAnswerError(f'wrote a {RESULT} that is not an object such as {{"stress": 1.5}}')
    return results


def _operand(name: str, known: Mapping[str, Any], results: Mapping[str, Any]) -> Any:
    """The value of a name in an output's expression: an input, or else a result."""
    found = results.get(name)
    if name in known:
        given = known[name]
        if (
            isinstance(found, float)
            and not isinstance(given, str)
            and not math.isclose(found, given, rel_tol=1e-6)
        ):
            raise _NoAnswerError(f"gave a result {name} that differs from the input; rename one")
        return given
    if not isinstance(found, float) or not math.isfinite(found):
        raise _NoAnswerError(f"gave {name} = {found!r:.40}, which is not a finite number")
    return found


def _run_program(command: Sequence[str], folder: Path, timeout: float | None) -> str | None:
    """Run `command` in `folder`, without a shell. Returns what went wrong, if anything.

    Neither it nor its children outlive the solve.
    """
    program, *arguments = command
    if Path(program).name != program:  # Windows would look for ./solver in our own folder
        program = str(folder / program)
    with (
        (folder / _LOG).open("wb") as log,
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


def _end_of_output(folder: Path) -> str:
    """The last lines that the program printed, on one line."""
    try:
        with (folder / _LOG).open("rb") as log:
            log.seek(max(log.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
            lines = log.read().decode(errors="replace").splitlines()
    except OSError:
        return ""
    # Python underlines the faulty part of a line, which says nothing without that line above it.
    last = [" ".join(line.split()) for line in lines if line.strip(" \t^~")][-_TAIL_LINES:]
    return " | ".join(last)[-_TAIL_CHARACTERS:]
