"""What a call puts in the title block of its report."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from weldbench.core.errors import InputError
from weldbench.files.digests import FilesRead
from weldbench.modelling.model import Model
from weldbench.options import AnyPath, warn_of_no_effect
from weldbench.report.title_block import TitleBlock, report_date
from weldbench.tables.records import Records

if TYPE_CHECKING:
    from weldbench.report.html import Page

_LONGEST_VALUE = 60  # characters; the report's own tables give a longer input in full
_COMMAND_LINE: ContextVar[str | None] = ContextVar("command_line", default=None)


@contextmanager
def typed_as(arguments: Sequence[str]) -> Iterator[None]:
    """Within the block, a report gives this command line in place of the Python call."""
    token = _COMMAND_LINE.set(shlex.join(["weldbench", *arguments]))
    try:
        yield
    finally:
        _COMMAND_LINE.reset(token)


def title_block(
    out: AnyPath | None, project: str | None, author: str | None, checker: str | None
) -> TitleBlock:
    """The names and the date. It is made before any solve, so that a fault costs no time."""
    for option, text in {"project": project, "author": author, "checker": checker}.items():
        if text is not None and not isinstance(text, str):
            raise InputError(f"{option} {text!r:.40} must be text; it is for the report's head")
        if text is not None and out is None:
            warn_of_no_effect(f"--{option}", "without --out")
    date = "" if out is None else report_date()
    return TitleBlock(project or "", author or "", checker or "", date, _COMMAND_LINE.get() or "")


def signed(page: "Page", block: TitleBlock, call: str, files: FilesRead) -> str:
    """The HTML of `page` under its title block. `call` is as `call_in_words` gives it."""
    whole = block._replace(command=block.command or call, files=files.listed())
    return page._replace(title_block=whole).html()


def call_in_words(action: str, settings: Mapping[str, object]) -> str:
    """A Python call, with those of its `settings` that were given.

    >>> call_in_words("run the model elbow", {"diameter": "12 in", "encoding": None})
    "A call from Python to run the model elbow, with diameter='12 in'."
    """
    given = ", ".join(f"{name}={_brief(x)}" for name, x in settings.items() if x is not None)
    return f"A call from Python to {action}{', with ' if given else ''}{given}."


def running(model: Model[Any], cases: os.PathLike[str] | Records | None) -> str:
    """The action of `run` and `run_cases`."""
    if isinstance(cases, Records):
        return f"run the model {model.reference} on the {len(cases.rows)} cases of {cases}"
    return f"run the model {model.reference}" + (f" on the cases of {cases}" if cases else "")


def _brief(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return repr(os.fspath(value))
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST_VALUE else f"(a long {type(value).__name__})"
