"""What a surrogate keeps of the user's model, so that it can be loaded again."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from weldbench.catalogue import registry
from weldbench.core.errors import InputError, require
from weldbench.modelling.model import Model
from weldbench.own_models import keys
from weldbench.own_models.finding import find_model
from weldbench.own_models.formulas import is_python
from weldbench.own_models.model_files import Document, without_solver
from weldbench.own_models.python_models import Installed, PythonFile, read_installed_model
from weldbench.own_models.user_code import split_reference


def record_of(model: Model[Any], folder: Path) -> dict[str, Any] | None:
    """For a surrogate in `folder`. A model file is copied in, so a later edit changes nothing."""
    origin = model.origin
    if isinstance(origin, Document):
        contents = _with_python(
            without_solver(origin.contents), lambda x: moved(x, origin.folder, folder)
        )
        return {"contents": contents}
    if isinstance(origin, PythonFile):
        return {"python": moved(f"{origin.path}:{origin.variable}", Path(), folder)}
    if isinstance(origin, Installed):
        return {"installed": origin.reference}
    return None if registry.is_built_in(model) else {}


def recorded_models(record: dict[str, Any], folder: Path) -> Iterator[Callable[[], Model[Any]]]:
    """The ways to load the model: with Python files beside the surrogate, or where they were."""
    require(
        bool(record),
        "its model was a Python object, which no file holds; declare it in a file, and calibrate "
        'again with model = "file.py:MODEL"',
    )
    match record:
        case {"installed": str(name)}:
            yield partial(read_installed_model, name)
        case {"python": str(reference)}:
            yield from (partial(find_model, x, folder) for x in places(reference, folder))
        case {"contents": {"outputs": dict(outputs)} as contents}:
            for name, entry in outputs.items():
                keys.checked(entry, keys.OUTPUT, f"own_model.outputs.{name}")
            for place in (lambda x: places(x, folder)[0], lambda x: places(x, folder)[-1]):
                yield partial(find_model, _with_python(without_solver(contents), place), folder)
        case _:
            raise InputError("it is damaged (own_model); run `weldbench calibrate` again")


def moved(reference: str, old: Path, new: Path) -> str:
    """A "file.py:name" that is written from the folder `old`, as it is written from `new`."""
    file, name = split_reference(reference)
    path = (old / file).resolve()
    try:
        return f"{Path(os.path.relpath(path, new.resolve())).as_posix()}:{name}"
    except ValueError:  # another drive
        return f"{path.as_posix()}:{name}"


def places(reference: str, folder: Path) -> list[str]:
    """Where the file of a "file.py:name" is: in `folder` itself, or where it says, or both."""
    file, name = split_reference(reference)
    found = [x for x in dict.fromkeys([Path(file).name, file]) if (folder / x).is_file()]
    require(
        bool(found),
        f"its formula is not at {folder / file}; put {Path(file).name} beside the surrogate",
    )
    return [f"{place}:{name}" for place in found]


def _with_python(contents: dict[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    for entry in contents["outputs"].values():
        if is_python(entry.get("formula", "")):
            entry["formula"] = change(entry["formula"])
    return contents
