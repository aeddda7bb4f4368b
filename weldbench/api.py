"""What the command line does, as one Python call each.

Each call tries its output paths before it solves, so that a bad one costs no time.
"""

import logging
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from weldbench.benchmarks.baselines import Baselines
from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.result_files import CHECKS, RESULTS, write_results, write_verification
from weldbench.benchmarks.results import Result, Results
from weldbench.benchmarks.runner import Job, Row, along_pipe, analyse, complete, run_jobs, sketch
from weldbench.benchmarks.suite_file import built_in_files, read_suites
from weldbench.benchmarks.verification import Verification, run_trials
from weldbench.calibration import calibration
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.files.outputs import CALIBRATION, read_surrogate, write_calibration
from weldbench.calibration.files.studies import UNNAMED, find_shipped, read_study
from weldbench.calibration.predictions import Predicted, predict_rows
from weldbench.calibration.surrogate import Surrogate
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, SolveError, WeldbenchError
from weldbench.files.digests import recording_reads
from weldbench.files.outputs import Outputs
from weldbench.files.text import make_folder, reading_as, replacing, require_path, write_text
from weldbench.modelling.description import describe
from weldbench.modelling.model import Model
from weldbench.options import (
    AnyPath,
    AnyTable,
    check_options,
    chosen_store,
    claim_out,
    optional_path,
    warn_of_no_effect,
)
from weldbench.own_models.exports import has_outside_solver, write_solver_files
from weldbench.own_models.finding import AnyModel, every_model, find_model
from weldbench.own_models.starter import write_starter
from weldbench.report.checks.junit import junit_xml
from weldbench.report.exports.formats import is_image, is_table, write_along_pipe, writer_for
from weldbench.signing import call_in_words, running, signed, title_block
from weldbench.solving.convergence import LEVELS, Accuracy
from weldbench.solving.solver import Progress, Solver
from weldbench.tables.records import Source, as_source

REPORT = "report.html"
ALONG_PIPE = "along_pipe.csv"


def models(name: AnyModel | None = None) -> list[dict[str, Any]]:
    """Describe the models: their inputs, quantities, formulas and validity ranges.

    Args:
        name: The one model to describe, as `run` takes it. By default, all that are installed.

    Returns:
        One entry for each model, as `weldbench models --json` prints it.

    >>> models("pipeline")[0]["name"]
    'pipeline'
    """
    chosen = every_model() if name is None else [find_model(name)]
    return [describe(model) for model in chosen]


def run(
    model: AnyModel,
    /,
    *,
    accuracy: Accuracy = "standard",
    fe: bool = True,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    jobs: int = 1,
    out: AnyPath | None = None,
    xlsx: bool = False,
    project: str | None = None,
    author: str | None = None,
    checker: str | None = None,
    cache: bool = True,
    store: AnyPath | None = None,
    progress: Progress | None = None,
    **inputs: object,
) -> Result:
    """Put the formula and the FE solution of one case side by side.

    Args:
        model: A name from `models`, or your own: the path of a model file, a dict like that file,
            "file.py:MODEL", or a `weldbench.modelling.Model`.
        accuracy: "quick" is usually one mesh, with no error estimate. The others take three.
        fe: False evaluates the formula only.
        ignore_unknown: As in `run_cases`. A misspelt keyword is refused all the same.
        encoding: The code page of a curve or mesh file that is not Unicode, such as "cp949".
        jobs: The most processes to solve on. One case needs only one.
        out: A folder for the report, and for the results as JSON and CSV.
        xlsx: With `out`, also write the results as a workbook.
        project: With `out`, the project's name for the report's title block.
        author: Who made the report, likewise.
        checker: Who checks it, likewise.
        cache: False solves every case afresh, and stores only what replaces a stale solve.
        store: The file of the result store, in place of the user's own.
        progress: Called with the count of finished solves, and their total.
        **inputs: Each is a number in the input's unit, or text with a unit. The built-in models
            are in N, mm, MPa and degrees.

    Returns:
        The inputs as used, both sides, their ratio, the verdict and the warnings.

    Raises:
        InputError: An input is missing, misspelt or impossible.
        SolveError: The FE solve did not converge.

    >>> pipe = dict(diameter="24 in", thickness=13.6, grade="X65")
    >>> run("pipeline", **pipe, ground_displacement="3 m", fe=False).inputs["diameter"]
    609.6
    """
    (result,) = run_cases(
        model,
        inputs=inputs,
        accuracy=accuracy,
        fe=fe,
        ignore_unknown=ignore_unknown,
        encoding=encoding,
        jobs=jobs,
        out=out,
        xlsx=xlsx,
        project=project,
        author=author,
        checker=checker,
        cache=cache,
        store=store,
        progress=progress,
    )
    if result.error:
        raise (InputError if result.error_kind == "input" else SolveError)(result.error)
    return result


def run_cases(
    model: AnyModel,
    file: AnyTable | None = None,
    *,
    inputs: dict[str, object] | None = None,
    accuracy: Accuracy = "standard",
    fe: bool = True,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    jobs: int = 1,
    out: AnyPath | None = None,
    xlsx: bool = False,
    project: str | None = None,
    author: str | None = None,
    checker: str | None = None,
    cache: bool = True,
    store: AnyPath | None = None,
    progress: Progress | None = None,
) -> Results[Result]:
    """Put the formula and the FE solution side by side, for each case of a file.

    Args:
        model: A name from `models`, or your own: the path of a model file, a dict like that file,
            "file.py:MODEL", or a `weldbench.modelling.Model`.
        file: TOML with one case, or CSV, TSV or xlsx with one case a row. Or a DataFrame, a list
            of dicts, or a dict of columns.
        inputs: Laid over every case. A number is in the input's unit, and text may have one.
        accuracy: "quick" is usually one mesh, with no error estimate. The others take three.
        fe: False evaluates the formula only.
        ignore_unknown: Pass over the file's unknown columns, with a warning.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        jobs: The most processes to solve on.
        out: A folder for the report, and for the results as JSON and CSV.
        xlsx: With `out`, also write the results as a workbook.
        project: With `out`, the project's name for the report's title block.
        author: Who made the report, likewise.
        checker: Who checks it, likewise.
        cache: False solves every case afresh, and stores only what replaces a stale solve.
        store: The file of the result store, in place of the user's own.
        progress: Called with the count of finished solves, and their total.

    Returns:
        One result for each case, in order. A case that fails has its `error` set.

    Raises:
        InputError: Something spoils every case, such as a misspelt column.
    """
    check_options(accuracy, jobs)
    head = title_block(out, project, author, checker)
    with reading_as(encoding), recording_reads() as files:
        found = find_model(model)
    path = None if file is None else as_source(file)
    with files.resumed():
        rows = _read_cases(found, path, inputs, ignore_unknown, encoding)
    if not fe and accuracy != "standard":
        warn_of_no_effect("--accuracy", "with --no-fe")
    elif found.fe and not found.has_estimate and accuracy != "standard":
        warn_of_no_effect("--accuracy", "on a solver with no refinement")
    outputs, has_table = Outputs("run", files), fe and len(rows) == 1 and found.drawings.along_pipe
    claim_out(outputs, out, xlsx, [*RESULTS, REPORT, *([ALONG_PIPE] if has_table else [])])
    with Solver(jobs, chosen_store(cache, store, [found]), progress) as solver, files.resumed():
        first_row = rows[0]
        cases = (Job(found, row, accuracy if fe else None) for row in _drained(rows))
        results = run_jobs(cases, solver)
    if out is not None:
        from weldbench.report.results.page import results_page  # plotting is slow to import

        settings: dict[str, object] = {"accuracy": accuracy} if fe else {"fe": False}
        reading = {"ignore_unknown": ignore_unknown or None, "encoding": encoding}
        call = call_in_words(running(found, path), {**(inputs or {}), **settings, **reading})
        with outputs.written():
            write_results(found, results, Path(out), xlsx)
            if has_table and results[0].fe:
                table, _ = along_pipe(Job(found, first_row, accuracy), results[0].mesh_level)
                write_along_pipe(table, Path(out, ALONG_PIPE), xlsx)
            write_text(Path(out, REPORT), signed(results_page(found, results), head, call, files))
    return Results(results)


def verify(
    *suites: AnyPath,
    full: bool = False,
    pattern: str | None = None,
    accuracy: Accuracy = "standard",
    encoding: str | None = None,
    jobs: int = 1,
    out: AnyPath | None = None,
    xlsx: bool = False,
    project: str | None = None,
    author: str | None = None,
    checker: str | None = None,
    junit: AnyPath | None = None,
    accept: bool = False,
    strict: bool = False,
    baseline: AnyPath | None = None,
    cache: bool = True,
    store: AnyPath | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Run the checks of suites, and hold their values to their baselines.

    Args:
        *suites: TOML files of checks. By default, the built-in suite.
        full: Include the checks that are marked as long.
        pattern: Run only the checks with this in their suite, check, model or case name.
        accuracy: "quick", "standard" or "fine", for the checks that do not fix their own.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        jobs: The most processes to solve on.
        out: A folder for the report, and for the checks as JSON and CSV.
        xlsx: With `out`, also write the checks as a workbook.
        project: With `out`, the project's name for the report's title block.
        author: Who made the report, likewise.
        checker: Who checks it, likewise.
        junit: A file for the checks as JUnit XML.
        accept: Pin the values of this run as the baseline.
        strict: Fail on a missing baseline, or a value with no pin at this accuracy.
        baseline: One baseline file for all the suites, in place of the one beside each.
        cache: False solves every case afresh, and stores only what replaces a stale solve.
        store: The file of the result store, in place of the user's own.
        progress: Called with the count of finished solves, and their total.

    Returns:
        The result of each check on each case. Its `ok` says whether the run passed.

    Raises:
        InputError: A suite or baseline is malformed, or no check is selected.
    """
    check_options(accuracy, jobs)
    for suite in suites:
        require_path(Path(suite))
    paths = [Path(suite) for suite in suites] or built_in_files()
    named = optional_path(baseline)
    if (accept or strict) and not suites and not named:
        raise InputError("the built-in suite has no baseline beside it; name one with --baseline")
    head = title_block(out, project, author, checker)
    with reading_as(encoding), recording_reads() as files:
        read = read_suites(paths)
        baselines = Baselines(read, named, accept, strict)
    matching = [trial for path in read for trial in read[path] if trial.matches(pattern or "")]
    trials = [trial for trial in matching if full or not trial.check.full]
    if not trials:
        reason = f"matches {pattern!r}; change the pattern or" if pattern else "is selected;"
        raise InputError(f"no check {reason} add --full")
    outputs = Outputs("verify", files)
    claim_out(outputs, out, xlsx, [*CHECKS, REPORT])
    outputs.claim([] if junit is None else [Path(junit)])
    if named and accept:
        make_folder(named.parent)
    models = (trial.check.model for trial in trials)
    with Solver(jobs, chosen_store(cache, store, models), progress) as solver, files.resumed():
        checks, results = run_trials(trials, accuracy, solver, baselines)
    # The built-in suite vouches for what this machine can run. A user's own check must never lapse.
    not_run = [check for check in checks if check.error_kind == "unavailable" and not suites]
    if len(not_run) < len(checks):
        checks = [check for check in checks if check not in not_run]
    written = baselines.write() if accept else []
    faults = [*baselines.faults(), *baselines.at_other_accuracy(trials, accuracy)]
    left_out = len(matching) - len(trials)
    verification = Verification(checks, left_out, not_run, written, faults, strict)
    flags = {"full": full, "accept": accept, "strict": strict}
    call = call_in_words(
        f"verify {', '.join(map(str, paths)) if suites else 'the built-in suite'}",
        {"accuracy": accuracy, "pattern": pattern, "baseline": named, "encoding": encoding}
        | {name: True for name, is_set in flags.items() if is_set},
    )
    with outputs.written():
        if out is not None:
            from weldbench.report.checks.page import checks_page

            write_verification(verification, Path(out), xlsx)
            page = checks_page(verification, trials, results)
            write_text(Path(out, REPORT), signed(page, head, call, files))
        if junit is not None:
            write_text(Path(junit), junit_xml(verification))
    return verification


def calibrate(
    study: AnyPath | Mapping[str, Any],
    *,
    out: AnyPath | None = None,
    xlsx: bool = False,
    project: str | None = None,
    author: str | None = None,
    checker: str | None = None,
    accuracy: Accuracy | None = None,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = True,
    store: AnyPath | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Run a study: sweep the FE, audit and refit the formula, and make a surrogate.

    Args:
        study: A TOML file, the name of a shipped study, or a dict like that file. In a dict,
            `model` is as `run` takes it, and `data` or `table` may be a DataFrame or a list.
        out: A folder for the surrogate, the samples and the report.
        xlsx: With `out`, also write the samples as a workbook.
        project: With `out`, the project's name for the report's title block.
        author: Who made the report, likewise.
        checker: Who checks it, likewise.
        accuracy: "quick", "standard" or "fine", in place of the study's own.
        ignore_unknown: Pass over the unknown columns of the study's table, with a warning.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        jobs: The most processes to solve on. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers then solve.
        cache: False solves every case afresh, and stores only what replaces a stale solve.
        store: The file of the result store, in place of the user's own.
        progress: Called with the count of finished solves, and their total.

    Returns:
        The samples, the audit, the refit and the surrogate. A solve that failed is listed there.

    Raises:
        InputError: The study is malformed.
    """
    check_options(accuracy or "standard", jobs)
    is_file = not isinstance(study, Mapping)
    path = (
        Path(UNNAMED) if isinstance(study, Mapping) else find_shipped(Path(study), "study", ".toml")
    )
    head = title_block(out, project, author, checker)
    with reading_as(encoding), recording_reads() as files:
        read = read_study(study if isinstance(study, Mapping) else path, accuracy, ignore_unknown)
    rows = read.settings.data or read.settings.table
    if ignore_unknown and not rows:
        warn_of_no_effect("--ignore-unknown", "on a study with no table or data")
    if accuracy and not read.settings.solves:
        warn_of_no_effect("--accuracy", "on a study that runs no FE")
    if jobs and scheduler:
        warn_of_no_effect("--jobs", "with --scheduler")
    outputs = Outputs("calibrate", files)
    claim_out(outputs, out, xlsx, [*CALIBRATION, REPORT])
    chosen = chosen_store(cache, store, [read.space.model])
    with Solver(jobs, chosen, progress, scheduler, isolated=True) as solver, files.resumed():
        try:
            found = calibration.calibrate(read if cache else replace(read, recorded=None), solver)
        except WeldbenchError as error:
            raise type(error)(f"{study if is_file else UNNAMED}: {error}") from None
    if out is not None:
        from weldbench.report.calibration.page import calibration_page

        if not (registry.is_built_in(read.space.model) or read.space.model.origin):
            logging.getLogger("weldbench").warning(
                "warning: surrogate.json cannot be loaded again, since no file holds its model; "
                'name it as "file.py:MODEL"'
            )
        call = call_in_words(
            f"calibrate by the study {study if is_file else 'in a dict'}",
            {"accuracy": accuracy, "ignore_unknown": ignore_unknown or None, "encoding": encoding},
        )
        with outputs.written():
            write_calibration(found, path.parent, Path(out), xlsx)
            write_text(Path(out, REPORT), signed(calibration_page(found), head, call, files))
    return found


def load_surrogate(surrogate: AnyPath, *, encoding: str | None = None) -> Surrogate:
    """Read a surrogate, to predict on arrays.

    Args:
        surrogate: A surrogate.json from `calibrate`, or the name of a shipped surrogate.
        encoding: The code page of the files that are not Unicode, such as "cp949".

    Returns:
        The surrogate, whose `predict` takes the inputs that its study varied.

    Raises:
        InputError: The file is missing or damaged, or its formula has changed.
    """
    with reading_as(encoding):
        return read_surrogate(find_shipped(Path(surrogate), "surrogate", ".json"))


def predict(
    surrogate: AnyPath | Surrogate,
    /,
    *,
    extrapolate: bool = False,
    confidence: float = 0.9,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    out: AnyPath | None = None,
    xlsx: bool = False,
    cache: bool = True,
    **inputs: object,
) -> Predicted:
    """Predict one case from a surrogate.

    Args:
        surrogate: A loaded surrogate, a surrogate.json, or the name of a shipped surrogate.
        extrapolate: Answer outside the ranges of the surrogate's study too, with a warning.
        confidence: The share of cases that the interval should hold, from 0.5 to 0.999. The
            design value leaves out half as many.
        ignore_unknown: As in `predict_cases`. A misspelt keyword is refused all the same.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        out: A folder for the results as JSON and CSV.
        xlsx: With `out`, also write the results as a workbook.
        cache: Either value does, since a prediction neither reuses nor keeps a solve.
        **inputs: Each is a number in the input's unit, or text with a unit. The built-in models
            are in N, mm, MPa and degrees.

    Returns:
        The value, its interval, the design value and the warnings.

    Raises:
        InputError: An input is bad, or it leaves the ranges and `extrapolate` is not set.
    """
    (result,) = predict_cases(
        surrogate,
        inputs=inputs,
        extrapolate=extrapolate,
        confidence=confidence,
        ignore_unknown=ignore_unknown,
        encoding=encoding,
        out=out,
        xlsx=xlsx,
    )
    if result.error:
        raise InputError(result.error)
    return result


def predict_cases(
    surrogate: AnyPath | Surrogate,
    file: AnyTable | None = None,
    *,
    inputs: dict[str, object] | None = None,
    extrapolate: bool = False,
    confidence: float = 0.9,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    out: AnyPath | None = None,
    xlsx: bool = False,
    cache: bool = True,
) -> Results[Predicted]:
    """Predict each case of a file from a surrogate.

    Args:
        surrogate: A loaded surrogate, a surrogate.json, or the name of a shipped surrogate.
        file: TOML with one case, or CSV, TSV or xlsx with one case a row. Or a DataFrame, a list
            of dicts, or a dict of columns.
        inputs: Laid over every case. A number is in the input's unit, and text may have one.
        extrapolate: Answer outside the ranges of the surrogate's study too, with a warning.
        confidence: The share of cases that the interval should hold, from 0.5 to 0.999. The
            design value leaves out half as many.
        ignore_unknown: Pass over the file's unknown columns, with a warning.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        out: A folder for the results as JSON and CSV.
        xlsx: With `out`, also write the results as a workbook.
        cache: Either value does, since a prediction neither reuses nor keeps a solve.

    Returns:
        One prediction for each case, in order. A case that fails has its `error` set.

    Raises:
        InputError: Something spoils every case, such as a misspelt column.
    """
    with recording_reads() as files:
        if not isinstance(surrogate, Surrogate):
            surrogate = load_surrogate(surrogate, encoding=encoding)
        path = None if file is None else as_source(file)
        rows = _read_cases(surrogate.space.model, path, inputs, ignore_unknown, encoding)
    outputs = Outputs("predict", files)
    claim_out(outputs, out, xlsx, RESULTS)
    results = predict_rows(surrogate, rows, extrapolate, confidence)
    if out is not None:
        with outputs.written():
            write_results(surrogate.space.model, results, Path(out), xlsx)
    return Results(results)


def export(
    model: AnyModel,
    file: AnyTable | None = None,
    *,
    to: AnyPath,
    inputs: dict[str, object] | None = None,
    accuracy: Accuracy = "standard",
    ignore_unknown: bool = False,
    encoding: str | None = None,
    cache: bool = True,
) -> list[str]:
    """Write one case's FE solution for another program.

    Args:
        model: A model with a solid FE side, a buried pipe, or your own with a solver.
        file: TOML, CSV, TSV or xlsx, with one case.
        to: The file to write. For a solid it is a deck (.inp), the solved fields (.vtu) or the
            mesh (.msh). For a drawn section it may be its drawing (.svg, .png or .pdf), which
            needs no solve. For a buried pipe it is the table along the pipe (.csv or .xlsx). For
            your own solver it is a folder for all its files, or one filled template.
        inputs: Laid over the case. A number is in the input's unit, and text may have one.
        accuracy: "quick", "standard" or "fine". The finest of its meshes is written.
        ignore_unknown: Pass over the file's unknown columns, with a warning.
        encoding: The code page of the files that are not Unicode, such as "cp949".
        cache: Either value does, since an export neither reuses nor keeps a solve.

    Returns:
        The warnings about the inputs.

    Raises:
        InputError: The case is bad, or the model has nothing to write in that format.
    """
    check_options(accuracy)
    with reading_as(encoding), recording_reads() as files:
        found = find_model(model)
        path = None if file is None else as_source(file)
        rows = _read_cases(found, path, inputs, ignore_unknown, encoding)
    if len(rows) > 1:
        raise InputError(f"{path}: it has {len(rows)} cases, and an export takes one")
    outputs = Outputs("export", files)
    with files.resumed(), outputs.written():
        warnings, fault = _export(Job(found, rows[0], accuracy), Path(to), outputs)
    if fault:
        raise InputError(f"{fault} ({to} shows the section as it is)")
    return warnings


def _export(job: Job, to: Path, outputs: Outputs) -> tuple[list[str], str | None]:
    """The warnings about the inputs, and the fault of a section that was drawn all the same."""
    model = job.model
    if has_outside_solver(model):
        case, warnings = complete(model, job.row)
        level = LEVELS[job.accuracy or "standard"][-1] if model.has_estimate else 0
        write_solver_files(model, case, level, to, outputs)
        return warnings, None
    write = None if is_image(to) or is_table(to) else writer_for(to)
    outputs.claim([to])
    if is_image(to):
        from weldbench.report.plots.sketch import write_sketch  # slow to import

        drawing, warnings = sketch(job)
        with replacing(to) as draft:
            write_sketch(drawing, draft, to.suffix.lower())
        return warnings, drawing.fault
    if write is None:
        table, warnings = along_pipe(job)
        write_along_pipe(table, to)
    else:
        analysis, warnings = analyse(job)
        write(analysis, f"weldbench {model.name}: {job.row.name}", to)
    return warnings, None


def new(name: AnyPath) -> list[Path]:
    """Write a small model, its solver, a study and a suite, which run as they are.

    Args:
        name: The folder to write them in. The model takes its name.

    Returns:
        The paths of the model, the solver, the study and the suite.

    Raises:
        InputError: One of those files is there already.
    """
    require_path(Path(name))
    return write_starter(Path(name))


def _drained(rows: list[Row]) -> Iterator[Row]:
    """Each row in turn, taken off the list so that the results can reuse its memory."""
    rows.reverse()
    while rows:
        yield rows.pop()


def _read_cases(
    model: Model[Any],
    path: Source | None,
    inputs: dict[str, object] | None,
    ignore_unknown: bool,
    encoding: str | None,
) -> list[Row]:
    if ignore_unknown and path is None:
        warn_of_no_effect("--ignore-unknown", "without a file of cases")
    with reading_as(encoding):
        return read_cases(model, path, inputs or {}, ignore_unknown)
