"""The options of a command or a call, as one record. A new option starts here."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

from weldbench.core.errors import InputError, require, unknown_name
from weldbench.solving.convergence import LEVELS, Accuracy
from weldbench.solving.solver import Progress

AnyPath: TypeAlias = str | PathLike[str]
AnyTable: TypeAlias = AnyPath | Iterable[Any]
"""A file, a DataFrame, a list of dicts, or a dict of columns."""


@dataclass(frozen=True)
class Options:
    """What the keywords of the calls mean. A call has only those that bear on it.

    Attributes:
        ignore_unknown: Pass over a table's unknown columns, with a warning. A misspelt keyword is
            refused all the same.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        fe: False evaluates the formula only.
        accuracy: "quick" is usually one mesh, with no error estimate. "standard" and "fine" take
            three. It overrides a study's own, but not that of a check.
        jobs: The most processes to solve on. None is one for each core.
        scheduler: The address of a Dask scheduler, whose workers then solve.
        cache: False solves every case afresh, and stores only what replaces a stale solve. A
            prediction or an export neither reuses nor keeps a solve, so either value does.
        store: The file of the result store, in place of the user's own.
        progress: Called with the count of finished solves, and their total.
        out: A folder for the results as JSON and CSV, and for the report.
        xlsx: With `out`, also write each table as a workbook.
        project: With `out`, the project's name for the report's title block.
        author: Who made the report, likewise.
        checker: Who checks it, likewise.
        full: Include the checks that are marked as long.
        pattern: Run only the checks with this in their suite, check, model or case name.
        junit: A file for the checks as JUnit XML.
        accept: Pin the values of this run as the baseline.
        strict: Fail on a missing baseline, or a value with no pin at this accuracy.
        baseline: One baseline file for all the suites, in place of the one beside each.
        extrapolate: Answer outside the ranges of the surrogate's study too, with a warning.
        confidence: The share of cases that a prediction's interval should hold, from 0.5 to 0.999.
            The design value leaves out half as many.
        command_line: As it was typed, for the title block. It is empty for a call from Python.
    """

    ignore_unknown: bool = False
    encoding: str | None = None
    fe: bool = True
    accuracy: Accuracy | None = None
    jobs: int | None = 1
    scheduler: str | None = None
    cache: bool = True
    store: AnyPath | None = None
    progress: Progress | None = None
    out: AnyPath | None = None
    xlsx: bool = False
    project: str | None = None
    author: str | None = None
    checker: str | None = None
    full: bool = False
    pattern: str | None = None
    junit: AnyPath | None = None
    accept: bool = False
    strict: bool = False
    baseline: AnyPath | None = None
    extrapolate: bool = False
    confidence: float = 0.9
    command_line: str = ""

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """Those of a call's `arguments` that are options.

        >>> Options.among({"model": "elbow", "jobs": 4}).jobs
        4
        """
        return cls(**{x.name: arguments[x.name] for x in fields(cls) if x.name in arguments})

    def __post_init__(self) -> None:
        if self.accuracy is not None and self.accuracy not in LEVELS:
            raise InputError(unknown_name("accuracy", str(self.accuracy), LEVELS))
        require(self.jobs is None or self.jobs >= 1, f"jobs {self.jobs} must be at least 1")
        names = {"project": self.project, "author": self.author, "checker": self.checker}
        for option, text in names.items():
            if text is not None and not isinstance(text, str):
                raise InputError(f"{option} {text!r:.40} must be text; it is for the report's head")
            if text is not None and self.out is None:
                warn_of_no_effect(f"--{option}", "without --out")
        if self.xlsx and self.out is None:
            raise InputError("--xlsx needs a folder to write in; add --out DIR")

    @property
    def accuracy_or_standard(self) -> Accuracy:
        """The accuracy of everything but a study, which has its own."""
        return self.accuracy or "standard"


def optional_path(path: AnyPath | None) -> Path | None:
    """`path` as a Path, if one is given."""
    return None if path is None else Path(path)


def warn_of_no_effect(option: str, reason: str) -> None:
    """Say that an option was given, and that it changes nothing in this run."""
    logging.getLogger("weldbench").warning("warning: %s has no effect %s", option, reason)
