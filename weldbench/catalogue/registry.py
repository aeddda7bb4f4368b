"""Every built-in model, by name.

To be found, it need only be in the `MODELS` of a model.py.
"""

import copyreg
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from weldbench.core.errors import InputError, unknown_name
from weldbench.modelling.model import Model

_LISTED_FIRST = (
    *("pipeline", "pipe-bend", "elbow", "girth-weld", "flat-bar", "liquefaction-check"),
    *("cruciform", "cracked-section", "lap-joint", "lap-joint-life", "toughness"),
)


def _declared() -> Iterator[Model[Any]]:
    """The `MODELS` of each folder's model.py."""
    for path in sorted(Path(__file__).parent.glob("*/model.py")):
        yield from import_module(f"{__package__}.{path.parent.name}.model").MODELS


def _by_name(models: Iterable[Model[Any]]) -> dict[str, Model[Any]]:
    found: dict[str, Model[Any]] = {}
    for model in models:
        if found.setdefault(model.name, model) is not model:
            raise ValueError(f"two folders of the catalogue declare the model {model.name!r}")
    return {name: found[name] for name in _LISTED_FIRST if name in found} | found


MODELS = _by_name(_declared())


def find(name: str) -> Model[Any]:
    """The model called `name`, or an InputError that suggests the nearest."""
    if name not in MODELS:
        raise InputError(unknown_name("model", name, MODELS))
    return MODELS[name]


def is_built_in(model: Model[Any]) -> bool:
    """False for a user's model, even one that has the name of ours."""
    return MODELS.get(model.name) is model


def _pickled(model: Model[Any]) -> Any:
    """A model is full of functions, so another process is told where to find it."""
    if is_built_in(model):
        return find, (model.name,)
    return (model.origin.load, ()) if model.origin else object.__reduce_ex__(model, 2)


copyreg.pickle(Model, _pickled)
