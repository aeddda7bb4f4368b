"""The commands and their flags. Each hands its options to a workflow, and prints the answer.

A command imports its own workflow and summary, so that a formula does not wait for the others'.
"""

import os
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Annotated, TypeVar

import typer

import weldbench
from weldbench.benchmarks.checks import CheckResult
from weldbench.benchmarks.results import SCHEMA, Result, results_json
from weldbench.core.errors import InputError, SolveError
from weldbench.files.documents import json_text
from weldbench.options import Options
from weldbench.report import terminal
from weldbench.report.blocks import TextBlock, notes, printable
from weldbench.report.terminal import progress_bar
from weldbench.solving.convergence import Accuracy
from weldbench.solving.solver import Progress
from weldbench.workflows.shared import REPORT

GOOD, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_PIECES_IN_A_WRITE = 500

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

_Entry = TypeVar("_Entry", bound=Result)
_Case = Annotated[list[str] | None, typer.Argument(metavar="FILE or name=value")]
_IgnoreUnknown = Annotated[
    bool, typer.Option("--ignore-unknown", help="Pass over unknown columns of FILE.")
]
_Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of files that are not Unicode, as in cp949."),
]
_Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
_Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Also write the results as files here.")
]
_Xlsx = Annotated[bool, typer.Option("--xlsx", help="With --out, also write a workbook.")]
_Project = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="With --out, the project in the report's title block."),
]
_Author = Annotated[
    str | None, typer.Option(metavar="NAME", help="With --out, who made the report.")
]
_Checker = Annotated[
    str | None, typer.Option(metavar="NAME", help="With --out, who checks the report.")
]
_Jobs = Annotated[int, typer.Option(metavar="N", help="Solve on this many processes.")]
_Accuracy = Annotated[
    Accuracy, typer.Option(help="quick: usually one mesh, and no error estimate. Else three.")
]
_NoCache = Annotated[bool, typer.Option("--no-cache", help="Solve every case afresh.")]
_NeverCached = Annotated[
    bool, typer.Option("--no-cache", help="Always so: this command uses no stored solve.")
]
_Store = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The result store, in place of the user's own.")
]


@app.callback(invoke_without_command=True)
def _top(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> int:
    """Published design formulas for welded steel, beside open FE solutions.

    Exit status: 0 good; 1 a check failed or a solve did not converge; 2 bad input.
    """
    if version:
        _say(f"weldbench {weldbench.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        _say(context.get_help())
    return GOOD


@app.command()
def models(model: Annotated[str | None, typer.Argument()] = None, json: _Json = False) -> int:
    """List the models, or show one's inputs, units, defaults, range and source."""
    from weldbench.report.models import model_summary, models_summary

    described = weldbench.models(model)
    if json:
        _say(json_text({"schema": SCHEMA, "models": described}), end="")
    else:
        _say(terminal.text(model_summary(described[0]) if model else models_summary(described)))
    return GOOD


@app.command()
def run(
    context: typer.Context,
    model: str,
    arguments: _Case = None,
    no_fe: Annotated[bool, typer.Option("--no-fe", help="Evaluate the formula only.")] = False,
    ignore_unknown: _IgnoreUnknown = False,
    encoding: _Encoding = None,
    accuracy: _Accuracy = "standard",
    json: _Json = False,
    out: _Out = None,
    xlsx: _Xlsx = False,
    project: _Project = None,
    author: _Author = None,
    checker: _Checker = None,
    jobs: _Jobs = 1,
    no_cache: _NoCache = False,
    store: _Store = None,
) -> int:
    """Show the formula and the FE solution side by side.

    MODEL is a name from `weldbench models`, a model file (.toml) or file.py:MODEL. FILE is TOML
    (one case), or CSV or xlsx (one case a row), and name=value overrides it. Bare numbers are in N,
    mm, MPa and degrees, or in your model's units. Any value may carry a unit, as in "3 m".
    """
    from weldbench.report.results.summary import results_summary
    from weldbench.workflows import cases

    with progress_bar() as progress:
        found, results = cases.run(model, *_split(arguments), _options(context, progress))
    status = _show(
        results, json, partial(results_summary, found, whole="results.csv" if out else "")
    )
    _announce(out, json)
    return status


@app.command()
def verify(
    context: typer.Context,
    suites: Annotated[list[Path] | None, typer.Argument(metavar="SUITE.toml")] = None,
    full: Annotated[bool, typer.Option("--full", help="Include the long checks.")] = False,
    pattern: Annotated[
        str | None, typer.Option("-k", metavar="PATTERN", help="Only checks with this in a name.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    accept: Annotated[
        bool, typer.Option("--accept", help="Pin today's values as the baseline.")
    ] = False,
    strict: Annotated[
        bool,
        typer.Option(
            "--strict",
            help="Fail on a missing baseline, or a value with no pin at this accuracy.",
        ),
    ] = False,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="In place of the one beside each suite.")
    ] = None,
    accuracy: _Accuracy = "standard",
    encoding: _Encoding = None,
    json: _Json = False,
    out: _Out = None,
    xlsx: _Xlsx = False,
    project: _Project = None,
    author: _Author = None,
    checker: _Checker = None,
    jobs: _Jobs = 1,
    no_cache: _NoCache = False,
    store: _Store = None,
) -> int:
    """Run the checks of suites, or the built-in suite when none is named."""
    from weldbench.report.checks.summary import checks_summary
    from weldbench.workflows import checks

    with progress_bar() as progress:
        verification = checks.verify(suites or [], _options(context, progress))
    if json:
        _say(json_text(verification.to_dict()), end="")
    else:
        # The built-in suite leaves the formulas' ranges on purpose.
        _say(terminal.text(checks_summary(verification, with_warnings=bool(suites))))
    _announce(out, json)
    return _status(verification.checks, verification.ok)


@app.command()
def calibrate(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the surrogate, samples and report here."),
    ] = None,
    xlsx: _Xlsx = False,
    project: _Project = None,
    author: _Author = None,
    checker: _Checker = None,
    accuracy: Annotated[Accuracy | None, typer.Option(help="In place of the study's own.")] = None,
    ignore_unknown: _IgnoreUnknown = False,
    encoding: _Encoding = None,
    json: _Json = False,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Solve on N processes, not on every core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask scheduler's workers.")
    ] = None,
    no_cache: _NoCache = False,
    store: _Store = None,
) -> int:
    """Sweep the FE, audit and refit the formula, and make a surrogate.

    In place of a file, name a shipped study, such as onuki-3.12. Run again to resume.
    """
    from weldbench.report.calibration.summary import calibration_summary
    from weldbench.workflows import studies

    with progress_bar() as progress:
        calibration = studies.calibrate(study, _options(context, progress))
    if json:
        _say(json_text(calibration.to_dict()), end="")
    else:
        _say(terminal.text(calibration_summary(calibration)))
    _announce(out, json)
    for sample in calibration.samples:
        if sample.status == "failed":
            _complain(f"{study}, {sample.name}: {sample.message}")
    return GOOD if calibration.ok else FAILED


@app.command()
def predict(
    context: typer.Context,
    surrogate: Annotated[Path, typer.Argument(metavar="SURROGATE.json")],
    arguments: _Case = None,
    extrapolate: Annotated[
        bool, typer.Option("--extrapolate", help="Answer outside the study's ranges too.")
    ] = False,
    confidence: Annotated[
        float, typer.Option(metavar="SHARE", help="Of the cases that the interval should hold.")
    ] = 0.9,
    ignore_unknown: _IgnoreUnknown = False,
    encoding: _Encoding = None,
    json: _Json = False,
    out: _Out = None,
    xlsx: _Xlsx = False,
    no_cache: _NeverCached = False,
) -> int:
    """Predict from a surrogate, with an interval and a design value.

    Give the inputs that its study varied. In place of a file, name lap-joint or cruciform-toe.
    """
    from weldbench.report.predictions import predictions_summary
    from weldbench.workflows import studies

    model, results = studies.predict(surrogate, *_split(arguments), _options(context))
    return _show(results, json, partial(predictions_summary, model))


@app.command()
def export(
    context: typer.Context,
    model: str,
    to: Annotated[
        Path,
        typer.Option(
            metavar="PATH", help="It ends in .inp, .vtu, .msh, .csv, .xlsx, .svg, .png or .pdf."
        ),
    ],
    arguments: _Case = None,
    ignore_unknown: _IgnoreUnknown = False,
    encoding: _Encoding = None,
    accuracy: _Accuracy = "standard",
    json: _Json = False,
    no_cache: _NeverCached = False,
) -> int:
    """Write an FE solution for another program, on the finest mesh of the accuracy.

    .inp is a deck for Abaqus or CalculiX, .vtu has the fields for ParaView, and .msh is for gmsh.
    For a drawn section, .svg, .png and .pdf are its drawing, which needs no solve.
    For a buried pipe, .csv and .xlsx have the strain, force and displacement along it.
    For a model file with a solver, name a folder for all its files, or one filled template.
    """
    from weldbench.workflows import cases

    warnings = cases.export(model, *_split(arguments), to, _options(context))
    if json:
        _say(json_text({"schema": SCHEMA, "path": str(to), "warnings": warnings}), end="")
    else:
        _say("\n".join([*terminal.lines([notes(warnings, lead="warning")]), f"wrote {to}"]))
    return GOOD


@app.command()
def new(name: Annotated[Path, typer.Argument(metavar="NAME")], json: _Json = False) -> int:
    """Write a small model of your own, with its study and its checks, in the folder NAME."""
    paths = weldbench.new(name)
    if json:
        _say(json_text({"schema": SCHEMA, "paths": [*map(str, paths)]}), end="")
        return GOOD
    model, _, study, suite = (shlex.quote(str(path)) for path in paths)
    lines = [f"wrote {path}" for path in paths]
    lines += [
        "",
        "Try:",
        f"  weldbench run {model}",
        f"  weldbench calibrate {study}",
        f"  weldbench verify {suite}",
    ]
    _say("\n".join(map(printable, lines)))
    return GOOD


def dispatch(arguments: Sequence[str]) -> int:
    """Run the command that `arguments` name, and return its exit status."""
    typed = shlex.join(["weldbench", *arguments])
    try:
        if sys.stdout is None:
            raise InputError("stdout is closed; send it to a file or a terminal")
        with _printing() if "--help" in arguments else nullcontext():  # typer prints that itself
            return int(app(arguments, prog_name="weldbench", standalone_mode=False, obj=typed))
    except SolveError as error:
        _complain(str(error))
        return FAILED
    except InputError as error:
        _complain(str(error))
    except typer.TyperException as error:
        _complain(f"{error.format_message().rstrip('.')} (see --help)")
    except typer.Abort:
        return INTERRUPTED
    return BAD_INPUT


def _options(context: typer.Context, progress: Progress | None = None) -> Options:
    """A command's flags are the options of the same names, but for the two that say no."""
    flags = context.params
    negated = {"fe": not flags.get("no_fe"), "cache": not flags.get("no_cache")}
    return Options.among(flags | negated | {"progress": progress, "command_line": context.obj})


def _split(arguments: list[str] | None) -> tuple[Path | None, dict[str, object]]:
    """Tell the file from the name=value pairs."""
    file = None
    inputs: dict[str, object] = {}
    for argument in arguments or []:
        name, equals, value = argument.partition("=")
        if equals and name and not os.path.isfile(argument):  # noqa: PTH113 (Path raises on a long name)
            if name in inputs:
                raise InputError(f"{name} is given twice; keep one")
            inputs[name] = value
        elif file is None and (not inputs or Path(argument).suffix[1:].isalpha()):
            file = Path(argument)
        else:
            raise InputError(
                f'{argument!r} is not name=value; quote a value with a unit: diameter="24 in"'
            )
    return file, inputs


def _show(
    results: Sequence[_Entry], json: bool, render: Callable[[Sequence[_Entry]], Iterable[TextBlock]]
) -> int:
    if json:
        _say_pieces(results_json(results))
    else:
        _say_pieces(f"{line}\n" for line in terminal.lines(render(results)))
    for result in results:
        if result.error:
            _complain(result.error)
    return _status(results, ok=not any(result.error for result in results))


def _announce(out: Path | None, json: bool) -> None:
    if out is not None and not json:
        _say(f"\nreport: {printable(str(out.absolute() / REPORT))}")


def _status(entries: Sequence[Result | CheckResult], ok: bool) -> int:
    if any(entry.error_kind == "input" for entry in entries):
        return BAD_INPUT
    return GOOD if ok else FAILED


@contextmanager
def _printing() -> Iterator[None]:
    """Turn a failure of stdout within the block into an InputError."""
    try:
        yield
    except BrokenPipeError:
        pass  # a reader that stops early, as `head` does, has all that it wants
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write to stdout ({cause}); send it elsewhere") from None


def _say(text: str, end: str = "\n") -> None:
    # Left to find the stream itself, typer would write UTF-8 beneath one that asks for ASCII.
    with _printing():
        typer.echo(text + end, file=sys.stdout, nl=False)


def _say_pieces(pieces: Iterable[str]) -> None:
    """Print a text that may be too long to hold whole."""
    waiting = iter(pieces)
    while batch := list(islice(waiting, _PIECES_IN_A_WRITE)):
        _say("".join(batch), end="")


def _complain(message: str) -> None:
    with suppress(OSError):  # the exit status still tells of it
        typer.echo(f"error: {printable(message)}", file=sys.stderr)
