"""`run` and `export`: cases, solved beside their formula or written for another program."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from weldbench.benchmarks.results import RESULTS, Result, Results, write_results
from weldbench.benchmarks.runner import Job, complete, fe_views, run_jobs
from weldbench.catalogue import registry
from weldbench.core.errors import OUT_OF_RANGE, InputError, SolveError, require
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import AlongPipe, PipeView, View
from weldbench.files.reading import Reading
from weldbench.files.writing import Outputs, replacing
from weldbench.modelling.model import Model
from weldbench.modelling.sketch import Sketch
from weldbench.modelling.unused import left_out_warnings
from weldbench.options import AnyTable, Options, warn_of_no_effect
from weldbench.own_models.finding import AnyModel, find_model
from weldbench.own_models.solvers import has_outside_solver, write_solver_files
from weldbench.report.exports.formats import (
    IMAGES,
    TABLES,
    format_of,
    write_along_pipe,
    write_analysis,
)
from weldbench.report.html import TitleBlock
from weldbench.sections.parametric import is_drawn_section
from weldbench.solving.convergence import LEVELS
from weldbench.solving.tasks import solving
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

_Solved = TypeVar("_Solved")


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

        with solver, outputs.written():
            out = outputs.drafts(Path(options.out))
            write_results(model, results, out, options.xlsx)
            if has_table and (table := _table_among(fe_views(model, results[0], solver))):
                write_along_pipe(table, out / ALONG_PIPE, options.xlsx)
            write_report(results_page(model, results, solver), head, reading, out)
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
    suffix = format_of(to)
    outputs.claim([to])
    path = outputs.draft(to)
    if suffix in IMAGES:
        from weldbench.report.plots.sketch import write_sketch  # slow to import

        drawing, warnings = sketch(job)
        with replacing(path) as draft:
            write_sketch(drawing, draft, suffix)
        return warnings, drawing.fault
    if suffix in TABLES:
        table, warnings = along_pipe(job)
        write_along_pipe(table, path)
    else:
        analysis, warnings = analyse(job)
        write_analysis(analysis, f"weldbench {model.name}: {job.row.name}", path)
    return warnings, None


def analyse(job: Job) -> tuple[Analysis, list[str]]:
    """A solid model's analysis on the finest mesh of the job's accuracy, and the input warnings."""
    return _export(job, lambda model: model.drawings.analysis, "solid FE model")


def along_pipe(job: Job) -> tuple[AlongPipe, list[str]]:
    """A beam model's values on the finest mesh of the job's accuracy, and the input warnings."""

    def solved(case: Any, level: int) -> AlongPipe:
        assert job.model.fe, "it has a table"
        views = job.model.fe.solve(case, level).views
        table = _table_among(views() if views else ())
        assert table, "its model says so"
        return table

    what = "table along the pipe"
    return _export(job, lambda model: solved if model.drawings.along_pipe else None, what)


def _table_among(views: Sequence[View]) -> AlongPipe | None:
    return next((view.table for view in views if isinstance(view, PipeView)), None)


def sketch(job: Job) -> tuple[Sketch, list[str]]:
    """The drawing of a section, and the input warnings."""

    def drawer(model: Model[Any]) -> Callable[[Any, int], Sketch] | None:
        draw = model.drawings.sketch
        return (lambda case, level: draw(case)) if draw and is_drawn_section(model) else None

    return _export(job, drawer, "drawn section")


def _export(
    job: Job,
    solver_of: Callable[[Model[Any]], Callable[[Any, int], _Solved] | None],
    what: str,
) -> tuple[_Solved, list[str]]:
    model, row = job.model, job.row
    if (solver := solver_of(model)) is None:
        others = ", ".join(name for name, other in registry.MODELS.items() if solver_of(other))
        raise InputError(f"{model.name} has no {what} to export; choose from {others}")
    try:
        case, warnings = complete(model, row)
        warnings += left_out_warnings(model.unused, "FE", model.inputs.parse(row.values))
        require(bool(model.fe and model.fe.applies(case)), "this case has no geometry to export")
        finest = LEVELS[job.accuracy or "standard"][-1]
        with solving():
            return solver(case, finest), warnings
    except ArithmeticError:
        raise InputError(row.locate(OUT_OF_RANGE)) from None
    except (InputError, SolveError) as error:
        raise type(error)(row.locate(error)) from None
