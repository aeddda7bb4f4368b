"""`calibrate` and `predict`: a study, and the surrogate that it makes."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from weldbench.benchmarks.results import RESULTS, Results, write_results
from weldbench.calibration import calibration
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.files.outputs import CALIBRATION, read_surrogate, write_calibration
from weldbench.calibration.files.studies import UNNAMED, find_shipped, read_study
from weldbench.calibration.predictions import Predicted, predict_rows
from weldbench.calibration.study import Study
from weldbench.calibration.surrogate import Surrogate
from weldbench.catalogue import registry
from weldbench.core.errors import WeldbenchError
from weldbench.files.reading import Reading
from weldbench.modelling.model import Model
from weldbench.options import AnyPath, AnyTable, Options, warn_of_no_effect
from weldbench.tables.records import as_source
from weldbench.workflows.shared import (
    REPORT,
    cases_of,
    claimed,
    solver_for,
    title_block,
    write_report,
)


def calibrate(study: AnyPath | Mapping[str, Any], options: Options) -> Calibration:
    """Run the study of a file, a shipped name or a dict."""
    is_dict = isinstance(study, Mapping)
    source = study if isinstance(study, Mapping) else find_shipped(Path(study), "study", ".toml")
    action = f"calibrate by the study {'in a dict' if is_dict else study}"
    head = title_block(action, {"accuracy": options.accuracy}, options)
    with Reading(options.encoding) as reading:
        read = read_study(source, options.accuracy, options.ignore_unknown)
        _warn_of_idle_options(read, options)
        outputs = claimed("calibrate", [*CALIBRATION, REPORT], reading, options)
        with solver_for([read.space.model], options, isolated=True) as solver:
            try:
                found = calibration.calibrate(
                    read if options.cache else replace(read, recorded=None), solver
                )
            except WeldbenchError as error:
                raise type(error)(f"{UNNAMED if is_dict else study}: {error}") from None
    if options.out is not None:
        from weldbench.report.calibration.page import calibration_page  # plotting is slow to import

        _warn_if_unloadable(read.space.model)
        out, folder = Path(options.out), source.parent if isinstance(source, Path) else Path()
        with solver, outputs.written():
            write_calibration(found, folder, out, outputs.drafts(out), options.xlsx)
            write_report(calibration_page(found, solver), head, reading, outputs.drafts(out))
    return found


def _warn_of_idle_options(study: Study, options: Options) -> None:
    if options.ignore_unknown and not (study.settings.data or study.settings.table):
        warn_of_no_effect("--ignore-unknown", "on a study with no table or data")
    if options.accuracy and not study.settings.solves:
        warn_of_no_effect("--accuracy", "on a study that runs no FE")
    if options.jobs and options.scheduler:
        warn_of_no_effect("--jobs", "with --scheduler")


def _warn_if_unloadable(model: Model[Any]) -> None:
    if not (registry.is_built_in(model) or model.origin):
        logging.getLogger("weldbench").warning(
            "warning: surrogate.json cannot be loaded again, since no file holds its model; "
            'name it as "file.py:MODEL"'
        )


def load_surrogate(name: AnyPath, options: Options) -> Surrogate:
    """The surrogate of a file or a shipped name."""
    with Reading(options.encoding):
        return read_surrogate(find_shipped(Path(name), "surrogate", ".json"))


def predict(
    name: AnyPath | Surrogate, file: AnyTable | None, inputs: dict[str, object], options: Options
) -> tuple[Model[Any], Results[Predicted]]:
    """The surrogate's model, and the prediction for each case."""
    with Reading(options.encoding) as reading:
        surrogate = name if isinstance(name, Surrogate) else load_surrogate(name, options)
        model = surrogate.space.model
        rows = cases_of(model, None if file is None else as_source(file), inputs, options)
        outputs = claimed("predict", RESULTS, reading, options)
        results = predict_rows(surrogate, rows, options.extrapolate, options.confidence)
    if options.out is not None:
        with outputs.written():
            write_results(model, results, outputs.drafts(Path(options.out)), options.xlsx)
    return model, Results(results)
