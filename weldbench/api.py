"""The Python calls: their public signatures. The work of each is in `workflows`.

The package takes every public name from here, the classes too.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from weldbench.benchmarks.checks import CheckResult as CheckResult
from weldbench.benchmarks.results import Result, Results
from weldbench.benchmarks.verification import Verification
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.predictions import Predicted
from weldbench.calibration.surrogate import Prediction as Prediction
from weldbench.calibration.surrogate import Surrogate
from weldbench.core.errors import InputError, SolveError
from weldbench.core.errors import WeldbenchError as WeldbenchError
from weldbench.files.reading import require_path
from weldbench.modelling.description import describe
from weldbench.options import AnyPath, AnyTable, Options
from weldbench.own_models.finding import AnyModel, every_model, find_model
from weldbench.own_models.starter import write_starter
from weldbench.solving.convergence import Accuracy
from weldbench.solving.solver import Progress
from weldbench.workflows import cases, checks, studies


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

    `model` is a name from `models`, or your own: the path of a model file, a dict like that file,
    "file.py:MODEL", or a `weldbench.modelling.Model`. Each of the `inputs` is a number in its unit,
    or text with a unit. The built-in models are in N, mm, MPa and degrees.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The inputs as used, both sides, their ratio, the verdict and the warnings.

    Raises:
        InputError: An input is missing, misspelt or impossible.
        SolveError: The FE solve did not converge.

    >>> pipe = dict(diameter="24 in", thickness=13.6, grade="X65")
    >>> run("pipeline", **pipe, ground_displacement="3 m", fe=False).inputs["diameter"]
    609.6
    """
    _, (result,) = cases.run(model, None, inputs, Options.among(locals()))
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

    `file` is TOML with one case, or CSV, TSV or xlsx with one case a row. Or it is a DataFrame, a
    list of dicts, or a dict of columns. `model` and `inputs` are as in `run`, and the inputs are
    laid over every case.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        One result for each case, in order. A case that fails has its `error` set.

    Raises:
        InputError: Something spoils every case, such as a misspelt column.
    """
    _, results = cases.run(model, file, inputs or {}, Options.among(locals()))
    return results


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

    `suites` are TOML files of checks. With none, the built-in suite is run.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The result of each check on each case. Its `ok` says whether the run passed.

    Raises:
        InputError: A suite or baseline is malformed, or no check is selected.
    """
    return checks.verify(suites, Options.among(locals()))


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

    `study` is a TOML file, the name of a shipped study, or a dict like that file. In a dict,
    `model` is as `run` takes it, and `data` or `table` may be a DataFrame or a list.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The samples, the audit, the refit and the surrogate. A solve that failed is listed there.

    Raises:
        InputError: The study is malformed.
    """
    return studies.calibrate(study, Options.among(locals()))


def load_surrogate(surrogate: AnyPath, *, encoding: str | None = None) -> Surrogate:
    """Read a surrogate, to predict on arrays.

    `surrogate` is a surrogate.json from `calibrate`, or the name of a shipped surrogate.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The surrogate, whose `predict` takes the inputs that its study varied.

    Raises:
        InputError: The file is missing or damaged, or its formula has changed.
    """
    return studies.load_surrogate(surrogate, Options.among(locals()))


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

    `surrogate` is a loaded one, or what `load_surrogate` takes. `inputs` are as in `run`.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The value, its interval, the design value and the warnings.

    Raises:
        InputError: An input is bad, or it leaves the ranges and `extrapolate` is not set.
    """
    _, (result,) = studies.predict(surrogate, None, inputs, Options.among(locals()))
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

    `surrogate` is as in `predict`. `file` and `inputs` are as in `run_cases`.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        One prediction for each case, in order. A case that fails has its `error` set.

    Raises:
        InputError: Something spoils every case, such as a misspelt column.
    """
    _, results = studies.predict(surrogate, file, inputs or {}, Options.among(locals()))
    return results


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
    """Write one case's FE solution for another program, on the finest mesh of the accuracy.

    `model`, `file` and `inputs` are as in `run_cases`, and give one case. `to` is the file to
    write. For a solid it is a deck (.inp), the solved fields (.vtu) or the mesh (.msh). For a drawn
    section it may be its drawing (.svg, .png or .pdf), which needs no solve. For a buried pipe it
    is the table along the pipe (.csv or .xlsx). For your own solver it is a folder for all its
    files, or one filled template.
    `weldbench.options.Options` explains the other keywords.

    Returns:
        The warnings about the inputs.

    Raises:
        InputError: The case is bad, or the model has nothing to write in that format.
    """
    return cases.export(model, file, inputs or {}, Path(to), Options.among(locals()))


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
