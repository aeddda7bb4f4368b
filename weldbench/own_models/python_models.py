"""Models that are declared in Python: in a file, by a package's entry point, or as an object.

Each is held to what the built-in ones are tested for.
"""

import atexit
import inspect
import shutil
import tempfile
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cache, partial
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.core.errors import (
    InputError,
    MachineError,
    WeldbenchError,
    about,
    require,
    unknown_name,
)
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Quantity
from weldbench.own_models.bundles import Bundle, File, write_files
from weldbench.own_models.keys import declared_unit, require_free
from weldbench.own_models.user_code import Neighbours, blaming, is_real, run_file

ENTRY_POINTS = "weldbench.models"


@dataclass(frozen=True)
class PythonFile:
    """The origin of a model that is written as "file.py:MODEL"."""

    reference: str
    digest: str
    path: Path
    variable: str
    files: dict[str, File] = field(compare=False, repr=False)
    # A new process survives a crash, and has imported no older copy of the file's neighbours.
    needs_worker = True

    def load(self) -> Model[Any]:
        """From the file itself if it is here and unchanged, or else from a copy of its contents."""
        return _loaded(self)


@cache
def _loaded(origin: PythonFile) -> Model[Any]:
    path = origin.path
    if not path.is_file() or _bundle(path).digest(origin.variable) != origin.digest:
        folder = Path(tempfile.mkdtemp(prefix="weldbench-model-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        write_files(origin.files, folder)
        path = folder / path.name
    return _from_file(path, origin.variable).read_from(origin)


def read_python_model(path: Path, variable: str, reference: str) -> Model[Any]:
    """The Model called `variable` in a Python file. That file is run."""
    require(path.is_file(), f"{path}: there is no such file; check the path")
    bundle = _bundle(path)
    origin = PythonFile(reference, bundle.digest(variable), path.absolute(), variable, bundle.files)
    return _from_file(path, variable).read_from(origin)


def _bundle(path: Path) -> Bundle:
    bundle = Bundle(path.parent)
    bundle.add(path.name)
    bundle.add_named_data()
    return bundle


def _from_file(path: Path, variable: str) -> Model[Any]:
    names, neighbours = run_file(path, "model")
    models = {name: value for name, value in names.items() if isinstance(value, Model)}
    with about(str(path)):
        remedy = f"define {variable} there as a weldbench.modelling.Model"
        require(variable in models, unknown_name("model", variable, models, remedy))
        return guarded(models[variable], neighbours)


@dataclass(frozen=True)
class Installed:
    """The origin of a model that an installed package offers."""

    reference: str
    digest: str
    needs_worker = True

    def load(self) -> Model[Any]:
        """From this machine's copy of the package, which must be the same."""
        return _installed_again(self)


@cache
def _installed_again(origin: Installed) -> Model[Any]:
    model = read_installed_model(origin.reference)
    require(
        model.origin == origin,
        f"a worker has another version of {origin.reference}; install the same package there",
    )
    return model


def installed_names() -> list[str]:
    """The models that installed packages offer. Nothing is imported."""
    return sorted(metadata.entry_points(group=ENTRY_POINTS).names)


def read_installed_model(name: str) -> Model[Any]:
    """The model of the entry point `name`. Its package is imported."""
    require(name in installed_names(), f"no installed package offers the model {name}; install it")
    entry = metadata.entry_points(group=ENTRY_POINTS)[name]
    with blaming(Path(entry.value), lambda: "loading it", "package"):
        model = entry.load()
    with about(entry.value):
        if not isinstance(model, Model):
            raise InputError("it is not a weldbench.modelling.Model; correct the entry point")
        return guarded(model).read_from(Installed(name, _package_digest(entry)))


def _package_digest(entry: metadata.EntryPoint) -> str:
    """Of every file of the package, since an editable install keeps its version through edits."""
    spec = find_spec(entry.module.partition(".")[0])
    assert spec is not None, "it has been imported"
    if not spec.submodule_search_locations:
        return _bundle(Path(str(spec.origin))).digest(entry.value)
    bundle = Bundle(Path())
    for folder in spec.submodule_search_locations:
        for path in Path(folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                bundle.watch(path)
    return bundle.digest(entry.value)


def guarded(model: Model[Any], neighbours: Neighbours | None = None) -> Model[Any]:
    """A copy whose functions may return dicts, and whose faults cost one case and one line."""
    require(
        isinstance(model.inputs, type) and issubclass(model.inputs, Inputs),
        "its inputs must be a subclass of weldbench.modelling.Inputs",
    )
    require(bool(model.quantities), "it has no quantities; give it a tuple of Quantity")
    outputs = [quantity.name for quantity in model.quantities]
    for name, spec in model.inputs.specs().items():
        with about(f"input {name}"):
            require_free(name, (), outputs)
            declared_unit(spec.unit or "")
    for quantity in model.quantities:
        with about(f"quantity {quantity.name}"):
            declared_unit(quantity.unit or "")
            require(
                quantity.role in ("demand", "capacity", None),
                'its role must be "demand" or "capacity"',
            )
    call = partial(_call, model, neighbours)
    formulas = tuple(
        replace(x, evaluate=partial(call, "formula", InputError, x.evaluate))
        for x in model.formulas
    )
    forms = tuple(replace(x, evaluate=partial(_call_form, model, x.evaluate)) for x in model.forms)
    fe = model.fe
    if fe is not None:
        first = model.quantities[0].name
        require(
            fe.refinement is None or model.split(first, 1) > model.split(first, 0),
            "its refinement must be over 1, or None",
        )
        fe = replace(fe, solve=partial(call, "solver", MachineError, fe.solve))
    return replace(model, formulas=formulas, fe=fe, forms=forms)


def _call(
    model: Model[Any],
    neighbours: Neighbours | None,
    what: str,
    kind: type[WeldbenchError],
    function: Callable[..., Any],
    *arguments: Any,
) -> Outcome:
    path = _file_of(model, function)
    with (
        neighbours.importable() if neighbours else nullcontext(),
        blaming(path, lambda: f"in the {what}", what, kind, passed=WeldbenchError),
        np.errstate(all="ignore"),
    ):
        found = function(*arguments)
        outcome = found if isinstance(found, Outcome) else Outcome(found)
        if not isinstance(outcome.values, Mapping):
            raise TypeError(f"it must return a dict or an Outcome, not {found!r:.40}")
        values = {name: _plain(model.quantity(name), x) for name, x in outcome.values.items()}
    return replace(outcome, values=values)


def _call_form(
    model: Model[Any], function: Callable[..., Any], case: Inputs, /, **coefficients: Any
) -> Any:
    path = _file_of(model, function)
    with blaming(path, lambda: "in the form", "formula", InputError, passed=WeldbenchError):
        return function(case, **coefficients)


def _file_of(model: Model[Any], function: Callable[..., Any]) -> Path:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return Path(code.co_filename if code else model.name)


def _plain(quantity: Quantity, value: Any) -> Value:
    """Only a float is compared and extrapolated, so an int or NumPy's number becomes one."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if quantity.unit is None or quantity.display.table or value is None:
        return value  # type: ignore[no-any-return]
    if not is_real(value):
        raise TypeError(f"{quantity.name} must be a number, not {value!r:.40}")
    return float(value)
