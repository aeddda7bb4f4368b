"""What the command line does, as one Python call each."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from weldbench.benchmarks import registry
from weldbench.benchmarks.calibration import calibration
from weldbench.benchmarks.calibration.calibration import Calibration
from weldbench.benchmarks.calibration.predictions import Predicted, predict_rows
from weldbench.benchmarks.calibration.surrogate import Surrogate
from weldbench.benchmarks.comparison import Result
from weldbench.benchmarks.convergence import LEVELS, Accuracy
from weldbench.benchmarks.description import describe
from weldbench.benchmarks.runner import Job, analyse, run_jobs
from weldbench.benchmarks.solving.solver import Progress, Solver
from weldbench.benchmarks.solving.store import Store
from weldbench.benchmarks.suites import BUILT_IN, Verification, run_trials
from weldbench.core.errors import InputError, SolveError, WeldbenchError, unknown_name
from weldbench.files.baselines import read_baselines, write_baselines
from weldbench.files.calibrations import read_surrogate, write_calibration
from weldbench.files.cases import read_cases
from weldbench.files.exports import writer_for
from weldbench.files.results import write_results, write_verification
from weldbench.files.studies import find_shipped, read_study
from weldbench.files.suites import read_suite
from weldbench.files.text import make_folder, spare, write_text
from weldbench.report.junit import junit_xml

_Path: TypeAlias = str | PathLike[str]

REPORT = "report.html"


def models(name: str | None = None) -> list[dict[str, Any]]:
    """The inputs, quantities, formulas and ranges of every model, or of the one named."""
    chosen = registry.MODELS.values() if name is None else [registry.find(name)]
    return [describe(model) for model in chosen]


def run(
    model: str,
    /,
    *,
    accuracy: Accuracy = "standard",
    fe: bool = True,
    cache: bool = True,
    **inputs: object,
) -> Result:
    """Run one case. An input is a number in N, mm, MPa or degrees, or text with a unit.

    Raises InputError for bad input, and SolveError if the FE solve does not converge.

    >>> pipe = dict(diameter="24 in", thickness=13.6, grade="X65")
    >>> run("pipeline", **pipe, ground_displacement="3 m", fe=False).inputs["diameter"]
    609.6
    """
    (result,) = run_cases(model, inputs=inputs, accuracy=accuracy, fe=fe, cache=cache)
    if result.error:
        raise (InputError if result.error_kind == "input" else SolveError)(result.error)
    return result


def run_cases(
    model: str,
    file: _Path | None = None,
    *,
    inputs: dict[str, object] | None = None,
    accuracy: Accuracy = "standard",
    fe: bool = True,
    ignore_unknown: bool = False,
    jobs: int = 1,
    out: _Path | None = None,
    xlsx: bool = False,
    cache: bool = True,
    store: _Path | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """Run each case of a TOML, CSV, TSV or xlsx file, with `inputs` laid over it.

    A case that fails has its `error` set, and the others still run. What spoils them all, such
    as a misspelt column, raises InputError.
    """
    _check_options(accuracy, jobs)
    path = None if file is None else Path(file)
    rows = read_cases(registry.find(model), path, inputs or {}, ignore_unknown)
    _prepare_out(out, xlsx, "results", [path])
    with Solver(jobs, _store(cache, store), progress) as solver:
        results = run_jobs([Job(model, row, accuracy if fe else None) for row in rows], solver)
    if out is not None:
        from weldbench.report.results_page import results_page  # plotting is slow to import

        write_results(results, Path(out), xlsx)
        write_text(Path(out, REPORT), results_page(results).html())
    return results


def verify(
    *suites: _Path,
    full: bool = False,
    pattern: str | None = None,
    accuracy: Accuracy = "standard",
    jobs: int = 1,
    out: _Path | None = None,
    xlsx: bool = False,
    junit: _Path | None = None,
    accept: bool = False,
    baseline: _Path | None = None,
    cache: bool = True,
    store: _Path | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Run the checks of `suites`, or of the built-in suite if none is named.

    With `accept`, their values become the baseline. Raises InputError if a suite is malformed, or
    if no check is selected.
    """
    _check_options(accuracy, jobs)
    paths = [Path(suite) for suite in suites] or sorted(BUILT_IN.glob("*.toml"))
    named = None if baseline is None else Path(baseline)
    if accept and not suites and not named:
        raise InputError("to accept the built-in suite's values, name a file with --baseline")
    read, pins = {path: read_suite(path) for path in paths}, read_baselines(paths, named, accept)
    matching = [trial for path in read for trial in read[path] if trial.matches(pattern or "")]
    trials = [trial for trial in matching if full or not trial.check.full]
    if not trials:
        reason = f"matches {pattern!r}; change the pattern or" if pattern else "is selected;"
        raise InputError(f"no check {reason} add --full")
    _prepare_out(out, xlsx, "checks", {trial.table for trial in trials})
    _prepare(
        None if junit is None else Path(junit).parent, named.parent if named and accept else None
    )
    with Solver(jobs, _store(cache, store), progress) as solver:
        checks, results = run_trials(trials, accuracy, solver, pins)
    # The built-in suite vouches for what this machine can run. A user's own check must never lapse.
    not_run = [check for check in checks if check.error_kind == "unavailable" and not suites]
    if len(not_run) < len(checks):
        checks = [check for check in checks if check not in not_run]
    written = write_baselines(read, pins, named) if accept else []
    verification = Verification(checks, len(matching) - len(trials), not_run, written)
    if out is not None:
        from weldbench.report.checks_page import checks_page

        write_verification(verification, Path(out), xlsx)
        write_text(Path(out, REPORT), checks_page(verification, trials, results).html())
    if junit is not None:
        write_text(Path(junit), junit_xml(verification))
    return verification


def calibrate(
    study: _Path,
    *,
    out: _Path | None = None,
    xlsx: bool = False,
    accuracy: Accuracy | None = None,
    ignore_unknown: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    store: _Path | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Run a study file, or the shipped study of that name: sweep, fit, validate and audit.

    It uses every core unless `jobs` is given, and the study's own accuracy unless `accuracy` is.
    A solve that fails is listed in the result. Raises InputError if the study is malformed.
    """
    _check_options(accuracy or "standard", 1 if jobs is None else jobs)
    path = find_shipped(Path(study), "study", ".toml")
    read = read_study(path, accuracy, ignore_unknown)
    rows = read.settings.data or read.settings.table
    _prepare_out(out, xlsx, "samples", [path.parent / rows if rows else None])
    with Solver(jobs, _store(cache, store), progress, scheduler, isolated=True) as solver:
        try:
            found = calibration.calibrate(read if cache else replace(read, recorded=[]), solver)
        except WeldbenchError as error:
            raise type(error)(f"{study}: {error}") from None
    if out is not None:
        from weldbench.report.calibration_page import calibration_page

        write_calibration(found, path.parent, Path(out), xlsx)
        write_text(Path(out, REPORT), calibration_page(found).html())
    return found


def load_surrogate(surrogate: _Path) -> Surrogate:
    """Read a surrogate.json, or the shipped surrogate of that name, to predict on arrays."""
    return read_surrogate(find_shipped(Path(surrogate), "surrogate", ".json"))


def predict(
    surrogate: _Path | Surrogate, /, *, extrapolate: bool = False, **inputs: object
) -> Predicted:
    """Predict one case. Raises InputError outside the surrogate's ranges, unless `extrapolate`."""
    (result,) = predict_cases(surrogate, inputs=inputs, extrapolate=extrapolate)
    if result.error:
        raise InputError(result.error)
    return result


def predict_cases(
    surrogate: _Path | Surrogate,
    file: _Path | None = None,
    *,
    inputs: dict[str, object] | None = None,
    extrapolate: bool = False,
    ignore_unknown: bool = False,
    out: _Path | None = None,
    xlsx: bool = False,
) -> list[Predicted]:
    """Predict each case of a file, as `run_cases` runs them."""
    loaded = surrogate if isinstance(surrogate, Surrogate) else load_surrogate(surrogate)
    path = None if file is None else Path(file)
    rows = read_cases(loaded.space.model, path, inputs or {}, ignore_unknown)
    _prepare_out(out, xlsx, "results", [path])
    results = predict_rows(loaded, rows, extrapolate)
    if out is not None:
        write_results(results, Path(out), xlsx)
    return results


def export(
    model: str,
    file: _Path | None = None,
    *,
    to: _Path,
    inputs: dict[str, object] | None = None,
    accuracy: Accuracy = "standard",
    ignore_unknown: bool = False,
) -> list[str]:
    """Write one case of a solid model as a deck (.inp), fields (.vtu) or a mesh (.msh).

    The mesh is the finest of `accuracy`. Returns the warnings about the inputs.
    """
    _check_options(accuracy, jobs=1)
    write = writer_for(Path(to))
    rows = read_cases(
        registry.find(model), None if file is None else Path(file), inputs or {}, ignore_unknown
    )
    if len(rows) > 1:
        raise InputError(f"{file}: it has {len(rows)} cases, and an export takes one")
    _prepare(Path(to).parent)
    analysis, warnings = analyse(Job(model, rows[0], accuracy))
    write(analysis, f"weldbench {model}: {rows[0].name}", Path(to))
    return warnings


def _store(cache: bool, path: _Path | None) -> Store | None:
    return Store(None if path is None else Path(path)) if cache else None


def _prepare_out(out: _Path | None, xlsx: bool, table: str, inputs: Iterable[Path | None]) -> None:
    if xlsx and out is None:
        raise InputError("--xlsx needs a folder to write in; add --out DIR")
    _prepare(out)
    if out is not None:
        suffixes = [".csv"] + [".xlsx"] * xlsx
        spare(filter(None, inputs), [Path(out, table + suffix) for suffix in suffixes])


def _prepare(*folders: _Path | None) -> None:
    """Find out about a bad output path before the solves, not after them."""
    for folder in folders:
        if folder is not None:
            make_folder(Path(folder))


def _check_options(accuracy: str, jobs: int) -> None:
    if accuracy not in LEVELS:
        raise InputError(unknown_name("accuracy", str(accuracy), LEVELS))
    if jobs < 1:
        raise InputError(f"jobs {jobs} must be at least 1")
