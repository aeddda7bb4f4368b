"""The version of the code behind a result. No one has to remember to bump it.

The solver version covers what a solve can run, so a change to a report, or to a formula that no
solve imports, leaves the stored solves alone. It starts from each built-in model's inputs and FE
side, and follows every module that they name. A solve that is written in a model.py brings all of
that file in: keep it in fe.py, or in a solve.py if it needs a published formula.
"""

import hashlib
import inspect
import json
import platform
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from weldbench.modelling.model import InSteps, Model, deferred

_PACKAGE = Path(__file__).parents[1]
_LIBRARIES = ("gmsh", "numba", "numpy", "scipy", "shapely")
_NO_LONGER_USED = {"cvxopt": "not used"}  # programs may read this key of the JSON
_ALWAYS = "weldbench.solving.tasks weldbench.own_models.finding"
"""What runs every solve, and what turns the user's files into one."""
_NOT_IN_A_SOLVE = {
    *("method", "details", "assumptions", "experiments"),
    *("applies", "restate", "review"),
}
"""The fields of `FiniteElements` that act before or after the store. Any other field counts."""
_MODULE = re.compile(r"weldbench((?:\.\w+)*)(?: import (\([^)]*\)|.*))?")
_FILE = re.compile(r'"([\w-]+\.\w+)"')


def versions() -> dict[str, str]:
    """Of weldbench, its solver, Python and the numerical libraries."""
    own = {name: metadata.version(name) for name in ("weldbench", "scikit-learn")}
    own |= {"solver": solver_version(), "python": platform.python_version()}
    return own | _library_versions() | _NO_LONGER_USED


@cache
def solver_version() -> str:
    """A digest of the code, the settings and the libraries that a stored solve rests on."""
    return _digest(solver_files(), json.dumps([_declarations(), _library_versions()]))


@cache
def package_version() -> str:
    """A digest of all our code, for a solver of the user's own that may call any of it."""
    return _digest(_PACKAGE.rglob("*.py"))


def solver_files() -> set[Path]:
    """The files of the package that a solve can reach."""
    found: set[Path] = set()
    waiting = set(_modules_named(f"{_ALWAYS} {_declarations()}"))
    while waiting:
        found.add(path := waiting.pop())
        if path.suffix == ".py":
            source = path.read_text(encoding="utf-8")
            beside = (path.with_name(name) for name in _FILE.findall(source))  # a script, or data
            waiting |= {*_modules_named(source), *filter(Path.is_file, beside)} - found
    return found


def _modules_named(text: str) -> Iterator[Path]:
    """Those that `text` imports or defers, and the packages that hold them."""
    for dotted, imported in set(_MODULE.findall(text)):
        yield from _files_of(dotted)
        if imported and _is_package(dotted):
            for name in re.findall(r"\w+", imported):
                yield from _files_of(f"{dotted}.{name}")


@cache
def _files_of(dotted: str) -> tuple[Path, ...]:
    """Of a module such as ".fem.solid", and of each package above it. Most are named many times."""
    if not dotted:
        return ()
    place = _PACKAGE.joinpath(*dotted.split("."))
    own = filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py")))
    return *_files_of(dotted.rpartition(".")[0]), *own


@cache
def _is_package(dotted: str) -> bool:
    return _PACKAGE.joinpath(*dotted.split(".")).is_dir()


def _declarations() -> str:
    """What the built-in models declare of their solves."""
    folders = sorted(path.parent.name for path in _PACKAGE.glob("catalogue/*/model.py"))
    modules = (import_module(f"weldbench.catalogue.{folder}.model") for folder in folders)
    return repr([_declared(model, x.__name__) for x in modules for model in x.MODELS if model.fe])


def _declared(model: Model[Any], module: str) -> list[object]:
    """Its inputs, its FE side, and how its quantities converge. `module` declares it."""
    fe = {name: x for name, x in vars(model.fe).items() if name not in _NOT_IN_A_SOLVE}
    return [
        model.name,
        f"{model.inputs.__module__}:{model.inputs.__qualname__}",
        {name: _written_in(x) or module if callable(x) else x for name, x in fe.items()},
        [(x.name, x.role, x.convergence) for x in model.quantities],
    ]


def _written_in(function: object) -> str | None:
    """As "module:name". None if it carries its maker's values, as a closure or a partial does."""
    if isinstance(function, InSteps):
        return _written_in(function.solve)
    if not inspect.isfunction(function):
        return None
    if function.__code__ is deferred("").__code__:
        return str(inspect.getclosurevars(function).nonlocals["name"])
    name = function.__code__.co_qualname
    return None if "<locals>" in name else f"{function.__module__}:{name}"


def _digest(files: Iterable[Path], text: str = "") -> str:
    total = hashlib.sha256(text.encode())
    for path in sorted(files, key=Path.as_posix):
        total.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:16]


def _library_versions() -> dict[str, str]:
    def version(name: str) -> str:
        try:
            return metadata.version(name)
        except metadata.PackageNotFoundError:
            return "absent"

    return {name: version(name) for name in _LIBRARIES}
