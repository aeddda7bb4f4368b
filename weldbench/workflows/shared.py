"""The steps that several commands take: the cases, the solver, the folder and its report."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.runner import Row
from weldbench.core.errors import InputError
from weldbench.files.reading import Reading, require_path
from weldbench.files.writing import Outputs, write_text
from weldbench.modelling.model import Model
from weldbench.options import Options, optional_path, warn_of_no_effect
from weldbench.report.html import Page, TitleBlock
from weldbench.solving.solver import Solver
from weldbench.solving.store import Store
from weldbench.solving.tasks import has_own_solver
from weldbench.tables.records import Source

REPORT = "report.html"
_LONGEST_VALUE = 60  # characters; the report's own tables give a longer input in full


def cases_of(
    model: Model[Any], source: Source | None, inputs: dict[str, object], options: Options
) -> list[Row]:
    """The cases of `source` with `inputs` laid over them, or else the one case of `inputs`."""
    if options.ignore_unknown and source is None:
        warn_of_no_effect("--ignore-unknown", "without a file of cases")
    return read_cases(model, source, inputs, options.ignore_unknown)


def solver_for(models: Iterable[Model[Any]], options: Options, isolated: bool = False) -> Solver:
    """The workers and the result store that `options` ask for."""
    require_path(Path(options.store or ""))
    if not options.cache and options.store is not None and not any(map(has_own_solver, models)):
        warn_of_no_effect("--store", "with --no-cache")
    store = Store(optional_path(options.store), reuses=options.cache)
    for_report = options.out is not None
    return Solver(options.jobs, store, options.progress, options.scheduler, isolated, for_report)


def claimed(command: str, names: Sequence[str], reading: Reading, options: Options) -> Outputs:
    """The files of the folder `out`, if there is one, with a workbook for each table if asked."""
    outputs = Outputs(command, reading)
    if options.out is not None:
        tables = [name for name in names if options.xlsx and name.endswith(".csv")]
        workbooks = [name.replace(".csv", ".xlsx") for name in tables]
        outputs.claim_set(Path(options.out), [*names, *workbooks])
    return outputs


def title_block(action: str, settings: Mapping[str, object], options: Options) -> TitleBlock:
    """The head of the report. It is made before any solve, so that a bad date costs no time.

    A call from Python is told by its `action`, and by those of its `settings` that were given.

    >>> title_block("run the model elbow", {"diameter": "12 in"}, Options()).command
    "A call from Python to run the model elbow, with diameter='12 in'."
    """
    reading = {"ignore_unknown": options.ignore_unknown or None, "encoding": options.encoding}
    given = [f"{name}={_brief(x)}" for name, x in {**settings, **reading}.items() if x is not None]
    call = f"A call from Python to {action}{', with ' if given else ''}{', '.join(given)}."
    names = options.project or "", options.author or "", options.checker or ""
    day = "" if options.out is None else _report_date()
    return TitleBlock(*names, day, options.command_line or call)


def _report_date() -> str:
    """Today's date; or that of SOURCE_DATE_EPOCH in UTC, so that a report can be made again."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return date.today().isoformat()
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date().isoformat()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"SOURCE_DATE_EPOCH {epoch!r} is no date; give whole seconds since 1970, or unset it"
        ) from None


def _brief(value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return repr(os.fspath(value))
    text = " ".join(str(value).split())
    return text if len(text) <= _LONGEST_VALUE else f"(a long {type(value).__name__})"


def write_report(page: Page, head: TitleBlock, reading: Reading, out: Path) -> None:
    """Write `page` under its title block, which lists the files that were read."""
    signed = page._replace(title_block=head._replace(files=reading.listed()))
    write_text(out / REPORT, signed.html())
