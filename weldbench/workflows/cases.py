"""`run` and `export`: cases, solved beside their formula or written for another program."""

from pathlib import Path
from typing import Any

from weldbench.benchmarks.result_files import RESULTS, write_results
from weldbench.benchmarks.results import Result, Results
from weldbench.benchmarks.runner import Job, along_pipe, analyse, complete, run_jobs, sketch
from weldbench.core.errors import InputError
from weldbench.files.reading import Reading
from weldbench.files.writing import Outputs, replacing
from weldbench.modelling.model import Model
from weldbench.options import AnyTable, Options, warn_of_no_effect
from weldbench.own_models.exports import has_outside_solver, write_solver_files
from weldbench.own_models.finding import AnyModel, find_model
from weldbench.report.exports.formats import is_image, is_table, write_along_pipe, writer_for
from weldbench.report.title_block import TitleBlock
from weldbench.solving.convergence import LEVELS
from weldbench.tables.records import Records, Source, as_source
from weldbench.workflows.shared import (
    REPORT,
    cases_of,
    claimed,
    solver_for,
    title_block,
    write_report,
)

ALONG_PIPE = "along_pipe.csv"


def run(
    name: AnyModel, file: AnyTable | None, inputs: dict[str, object], options: Options
) -> tuple[Model[Any], Results[Result]]:
    """The model, and the result of each case."""
    accuracy = options.accuracy_or_standard if options.fe else None
    with Reading(options.encoding) as reading:
        model = find_model(name)
        source = None if file is None else as_source(file)
        jobs = [Job(model, row, accuracy) for row in cases_of(model, source, inputs, options)]
        _warn_of_idle_accuracy(model, options)
        head = _title_block(model, source, inputs, options)
        has_table = options.fe and len(jobs) == 1 and model.drawings.along_pipe
        names = [*RESULTS, REPORT, *([ALONG_PIPE] if has_table else [])]
        outputs = claimed("run", names, reading, options)
        with solver_for([model], options) as solver:
            results = run_jobs(jobs, solver)
    if options.out is not None:
        from weldbench.report.results.page import results_page  # plotting is slow to import

        with outputs.written():
            out = outputs.drafts(Path(options.out))
            write_results(model, results, out, options.xlsx)
            if has_table and results[0].fe:
                table, _ = along_pipe(jobs[0], results[0].mesh_level)
                write_along_pipe(table, out / ALONG_PIPE, options.xlsx)
            write_report(results_page(model, results), head, reading, out)
    return model, Results(results)


def _warn_of_idle_accuracy(model: Model[Any], options: Options) -> None:
    if options.accuracy_or_standard == "standard":
        return
    if not options.fe:
        warn_of_no_effect("--accuracy", "with --no-fe")
    elif model.fe and not model.has_estimate:
        warn_of_no_effect("--accuracy", "on a solver with no refinement")


def _title_block(
    model: Model[Any], source: Source | None, inputs: dict[str, object], options: Options
) -> TitleBlock:
    count = f"{len(source.rows)} " if isinstance(source, Records) else ""
    cases = "" if source is None else f" on the {count}cases of {source}"
    how: dict[str, object] = {"accuracy": options.accuracy} if options.fe else {"fe": False}
    return title_block(f"run the model {model.reference}{cases}", {**inputs, **how}, options)


def export(
    name: AnyModel, file: AnyTable | None, inputs: dict[str, object], to: Path, options: Options
) -> list[str]:
    """Write one case at `to`, and return the warnings about its inputs."""
    with Reading(options.encoding) as reading:
        model = find_model(name)
        source = None if file is None else as_source(file)
        rows = cases_of(model, source, inputs, options)
        if len(rows) > 1:
            raise InputError(f"{source}: it has {len(rows)} cases, and an export takes one")
        outputs = Outputs("export", reading)
        with outputs.written():
            warnings, fault = _write(Job(model, rows[0], options.accuracy_or_standard), to, outputs)
    if fault:
        raise InputError(f"{fault} ({to} shows the section as it is)")
    return warnings


def _write(job: Job, to: Path, outputs: Outputs) -> tuple[list[str], str | None]:
    """The warnings about the inputs, and the fault of a section that was drawn all the same."""
    model = job.model
    if has_outside_solver(model):
        case, warnings = complete(model, job.row)
        level = LEVELS[job.accuracy or "standard"][-1] if model.has_estimate else 0
        write_solver_files(model, case, level, to, outputs)
        return warnings, None
    write = None if is_image(to) or is_table(to) else writer_for(to)
    outputs.claim([to])
    path = outputs.draft(to)
    if is_image(to):
        from weldbench.report.plots.sketch import write_sketch  # slow to import

        drawing, warnings = sketch(job)
        with replacing(path) as draft:
            write_sketch(drawing, draft, to.suffix.lower())
        return warnings, drawing.fault
    if write is None:
        table, warnings = along_pipe(job)
        write_along_pipe(table, path)
    else:
        analysis, warnings = analyse(job)
        write(analysis, f"weldbench {model.name}: {job.row.name}", path)
    return warnings, None
