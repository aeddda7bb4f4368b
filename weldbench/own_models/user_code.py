"""The user's Python files. Loading one runs it."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from numbers import Real
from pathlib import Path
from threading import Event
from types import ModuleType
from typing import Any
from uuid import uuid4

from weldbench.core.errors import InputError, WeldbenchError
from weldbench.files.reading import note_file, read_text

has_run = Event()
"""Set once any of the user's code has run in this process."""


def split_reference(reference: str, what: str = "formula") -> tuple[str, str]:
    """The file and the name in "file.py:name".

    >>> split_reference("C:/work/mine.py:strength")
    ('C:/work/mine.py', 'strength')
    """
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py") or not name.isidentifier():
        raise InputError(f'write {what} as "file.py:function", and not as {reference!r}')
    return file, name


class Neighbours:
    """The modules beside a user's file. Another file may have others of the same names."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._modules: dict[str, ModuleType] = {}

    @contextmanager
    def importable(self) -> Iterator[None]:
        """Within the block, `import` finds them."""
        # Python's cache of compiled modules misses an edit within the same second.
        wrote_cache, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        before, known = set(sys.modules), set(self._modules)
        sys.modules.update({name: x for name, x in self._modules.items() if name not in before})
        sys.path.insert(0, str(self._folder))
        try:
            yield
        finally:
            sys.dont_write_bytecode = wrote_cache
            sys.path.remove(str(self._folder))
            for name in sys.modules.keys() - before:
                top = self._folder / name.partition(".")[0]
                if top.name not in before and (top.is_dir() or top.with_suffix(".py").is_file()):
                    self._modules[name] = sys.modules.pop(name)
                    if name not in known and (file := vars(self._modules[name]).get("__file__")):
                        note_file(_from_here(Path(file)))


def _from_here(path: Path) -> Path:
    """`path` as a user would write it: from the current folder, if it is in that."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def run_file(path: Path, what: str = "formula") -> tuple[dict[str, Any], Neighbours]:
    """The names that a Python file defines, and the modules that they need beside it.

    `what` it holds is for a message.
    """
    module = ModuleType(f"weldbench_formula_{uuid4().hex}")
    module.__file__, source = str(path), read_text(path)
    sys.modules[module.__name__] = module
    neighbours = Neighbours(path.parent.resolve())
    with neighbours.importable(), blaming(path, lambda: "loading it", what):
        exec(compile(source, path, "exec"), vars(module))
    return vars(module), neighbours


def is_real(value: object) -> bool:
    """Whether a value of the user's code is a number: Python's or NumPy's, and no flag."""
    return isinstance(value, Real) and not isinstance(value, bool)


@contextmanager
def blaming(
    path: Path,
    doing: Callable[[], str],
    what: str = "formula",
    kind: type[WeldbenchError] = InputError,
    passed: type[Exception] | tuple[()] = (),
) -> Iterator[None]:
    """Turn what the user's code raises into one line, and keep what it prints off the results.

    The line is raised as `kind`. An error of the type `passed` is left as it is.
    """
    has_run.set()
    try:
        with redirect_stdout(sys.stderr):
            yield
    except passed:
        raise
    except (Exception, SystemExit) as error:
        lines = [
            x.lineno for x in traceback.extract_tb(error.__traceback__) if x.filename == str(path)
        ]
        place = f"{path}, line {lines[-1]}" if lines else path
        said = " ".join(str(error).split())
        raise kind(
            f"{place}: {doing()}, {type(error).__name__}: {said}; correct the {what}"
        ) from None
