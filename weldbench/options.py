"""The options that the calls share: what is refused, and what is reported as having no effect."""

import logging
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from weldbench.core.errors import InputError, unknown_name
from weldbench.files.outputs import Outputs
from weldbench.files.text import require_path
from weldbench.modelling.model import Model
from weldbench.solving.convergence import LEVELS
from weldbench.solving.store import Store
from weldbench.solving.tasks import has_own_solver

AnyPath: TypeAlias = str | PathLike[str]
AnyTable: TypeAlias = AnyPath | Iterable[Any]
"""A file, a DataFrame, a list of dicts, or a dict of columns."""


def optional_path(path: AnyPath | None) -> Path | None:
    """`path` as a Path, if one is given."""
    return None if path is None else Path(path)


def check_options(accuracy: str, jobs: int | None = None) -> None:
    """Raise an InputError for an unknown accuracy, or a count of processes under 1."""
    if accuracy not in LEVELS:
        raise InputError(unknown_name("accuracy", str(accuracy), LEVELS))
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs {jobs} must be at least 1")


def warn_of_no_effect(option: str, reason: str) -> None:
    """Say that an option was given, and that it changes nothing in this run."""
    logging.getLogger("weldbench").warning("warning: %s has no effect %s", option, reason)


def chosen_store(cache: bool, path: AnyPath | None, models: Iterable[Model[Any]]) -> Store:
    """The result store at `path`, or the user's own, for a run of those `models`."""
    require_path(Path(path or ""))
    if not cache and path is not None and not any(map(has_own_solver, models)):
        warn_of_no_effect("--store", "with --no-cache")
    return Store(optional_path(path), reuses=cache)


def claim_out(outputs: Outputs, out: AnyPath | None, xlsx: bool, names: Sequence[str]) -> None:
    """Claim the files of the folder `out`, with a workbook for each table if asked."""
    if out is not None:
        tables = [name for name in names if xlsx and name.endswith(".csv")]
        outputs.claim_set(Path(out), [*names, *(x.replace(".csv", ".xlsx") for x in tables)])
    elif xlsx:
        raise InputError("--xlsx needs a folder to write in; add --out DIR")
