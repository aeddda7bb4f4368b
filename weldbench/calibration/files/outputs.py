"""The folder that a study writes, and its surrogate.json read back."""

from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from weldbench.benchmarks.results import write_columns
from weldbench.benchmarks.samples import sample_columns
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.files.migrations import as_released, upgraded
from weldbench.calibration.files.ranges import axis_name
from weldbench.calibration.files.refit_function import function_text
from weldbench.calibration.plain_refit import PlainRefit
from weldbench.calibration.space import Space, named_form
from weldbench.calibration.surrogate import SURROGATE_VERSION, Saved, Surrogate
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, require
from weldbench.files.documents import json_text, read_json
from weldbench.files.writing import write_text
from weldbench.modelling.model import Model
from weldbench.own_models.formulas import is_python, read_formula
from weldbench.own_models.saved import moved, places, record_of, recorded_models

CALIBRATION = ("samples.csv", "surrogate.json", "calibration.json", "refit.py", "refit.xlsx")
_KIND = "surrogate"
_REMEDY = "run `weldbench calibrate` again"


def write_calibration(
    calibration: Calibration, study_folder: Path, home: Path, folder: Path, xlsx: bool
) -> None:
    """Write surrogate.json, samples.csv and calibration.json; and the refit to take away.

    They are written in `folder`, and name other files from `home`, where they will be kept.
    """
    saved, study = calibration.surrogate.saved, calibration.study
    update: dict[str, Any] = {"own_model": record_of(study.space.model, home)}
    if saved.formula and is_python(saved.formula):
        update["formula"] = moved(saved.formula, study_folder, home)
    saved = saved.model_copy(update=update)
    head = {"schema": SURROGATE_VERSION, "kind": f"weldbench {_KIND}"}
    table = sample_columns(study.space.model, study.settings.quantity, calibration.samples)
    write_columns(folder / "samples.csv", table, xlsx)
    write_text(folder / "surrogate.json", json_text(head | saved.model_dump(mode="json")))
    write_text(folder / "calibration.json", json_text(calibration.to_dict()))
    if isinstance(calibration.plain, PlainRefit):
        from weldbench.calibration.files.refit_workbook import write_refit_workbook  # slow to load

        write_text(folder / "refit.py", function_text(calibration, calibration.plain))
        write_refit_workbook(folder / "refit.xlsx", calibration, calibration.plain)


def read_surrogate(path: Path) -> Surrogate:
    """The surrogate in a file. If it names a Python formula, that code is run."""
    document = read_json(path, _KIND, SURROGATE_VERSION, _REMEDY)
    try:
        with np.errstate(all="raise", under="ignore"):
            return _surrogate(upgraded(Saved.model_validate(document)), path.parent)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "file"
        raise InputError(f"{path}: it is damaged ({place}: {first['msg']}); {_REMEDY}") from None
    except (np.linalg.LinAlgError, ArithmeticError):
        raise InputError(f"{path}: it is damaged (its data cannot be fitted); {_REMEDY}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _surrogate(saved: Saved, folder: Path) -> Surrogate:
    """A Python file is looked for beside the surrogate, and then where the study had it.

    Either serves only if it gives the values that were fitted.
    """
    models = (
        [partial(registry.find, saved.model)]
        if saved.own_model is None
        else recorded_models(saved.own_model, folder)
    )
    formulas = [saved.formula]
    if saved.formula and is_python(saved.formula):
        formulas = [*places(saved.formula, folder)]
    *first, last = product(models, formulas)
    for model, formula in first:
        with suppress(InputError):
            return _with_model(saved, model(), formula, folder)
    return _with_model(saved, last[0](), last[1], folder)


def _with_model(saved: Saved, model: Model[Any], formula: str | None, folder: Path) -> Surrogate:
    require(
        model.quantity(saved.target).unit == saved.unit or saved.own_model is None,
        f"the unit of {saved.target} has changed since; {_REMEDY}",
    )
    for axis in saved.ranges:
        require(axis_name(model, axis.name) == axis.name, f"it is damaged (ranges); {_REMEDY}")
    form = named_form(model, saved.form, saved.target) if saved.form else None
    if formula:
        form = read_formula(formula, folder, model, saved.target, saved.coefficients)
    space = Space(model, saved.fixed, saved.ranges, saved.unmodelled)
    return Surrogate(saved, as_released(space, saved), form)
