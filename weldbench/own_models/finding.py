"""From what a user writes in a model's place, to the model."""

import json
import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from weldbench.catalogue import registry
from weldbench.core.errors import InputError, about, unknown_name
from weldbench.files.documents import parse_toml, plain_document
from weldbench.files.reading import read_text
from weldbench.modelling.model import Model
from weldbench.own_models import keys
from weldbench.own_models.model_files import read_model
from weldbench.own_models.python_models import (
    guarded,
    installed_names,
    read_installed_model,
    read_python_model,
)

AnyModel: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Model[Any]

_FILE_HINT = 'see `weldbench models`, or give a model file (.toml) or "file.py:MODEL"'


def find_model(model: object, folder: Path = Path()) -> Model[Any]:
    """The model for a name, a path from `folder`, a dict like a model file, or a Model."""
    if isinstance(model, Model):
        if registry.is_built_in(model) or model.origin:
            return model
        with about(f"model {model.name}"):
            return guarded(model)
    if isinstance(model, Mapping):
        with about("model"):
            contents = {"name": "model"} | plain_document(model, keys.SCHEMA)
            contents["schema"] = int(model.get("schema", 1))
            return read_model(contents, str(contents["name"]), folder, json.dumps(contents))
    if not isinstance(model, str | os.PathLike):
        raise InputError(f"model must be a name or a path, and not {model!r:.40}; {_FILE_HINT}")
    return _named(os.fspath(model), folder)


def every_model() -> list[Model[Any]]:
    """The built-in models, and those of installed packages. One that is broken draws a warning."""
    found = list(registry.MODELS.values())
    for name in (name for name in installed_names() if name not in registry.MODELS):
        try:
            found.append(read_installed_model(name))
        except InputError as error:
            logging.getLogger("weldbench").warning("warning: %s", error)
    return found


def _named(name: str, folder: Path) -> Model[Any]:
    if name in registry.MODELS:
        return registry.find(name)
    file, _, variable = name.rpartition(":")
    if file.endswith(".py"):
        return read_python_model(folder / file, variable, f"{folder / file}:{variable}")
    if name.endswith(".py"):
        raise InputError(f"{name}: say which of its models is meant, as in {name}:MODEL")
    if name.lower().endswith(".toml"):
        return _from_file(folder / name)
    if name in (installed := installed_names()):
        return read_installed_model(name)
    if os.path.isfile(folder / f"{name}.toml"):  # noqa: PTH113 (Path raises on a long name)
        raise InputError(f"unknown model {name!r}; did you mean the file {name}.toml?")
    raise InputError(unknown_name("model", name, [*registry.MODELS, *installed], _FILE_HINT))


def _from_file(path: Path) -> Model[Any]:
    text = read_text(path)
    contents = {"name": path.stem} | parse_toml(text, path, keys.SCHEMA)
    with about(str(path)):
        if contents.keys() & {"target", "check"}:
            command = "calibrate" if "target" in contents else "verify"
            raise InputError(f"it is not a model; give it to `weldbench {command}`")
        return read_model(contents, str(path), path.parent, text)
