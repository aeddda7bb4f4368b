"""A study from its TOML file or from a dict, and the studies that ship with the built-in models."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from weldbench.benchmarks.cases import read_cases
from weldbench.benchmarks.samples import read_samples
from weldbench.calibration.files.ranges import with_ranges, with_rows
from weldbench.calibration.space import Space, named_form
from weldbench.calibration.study import FEWEST_SAMPLES, Recorded, Settings, Study
from weldbench.catalogue import registry
from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.core.limits import MOST_SAMPLES
from weldbench.core.wording import explain
from weldbench.files.documents import plain_document, read_toml
from weldbench.modelling.form import Form
from weldbench.modelling.model import Model
from weldbench.own_models.finding import find_model
from weldbench.own_models.formulas import read_formula
from weldbench.own_models.model_files import read_coefficients, solving_only
from weldbench.solving.convergence import Accuracy
from weldbench.tables.records import Source, as_source

_CATALOGUE = Path(registry.__file__).resolve().parent
UNNAMED = "study"
"""The name of a study that is given as a dict."""
_PERCENT = re.compile(r"\d+(\.\d+)? ?%", re.ASCII)
_KEYS: dict[str, str | None] = dict.fromkeys([*Settings.model_fields, "fixed", "vary"])


def shipped(suffix: str) -> dict[str, Path]:
    """The files of that kind in the built-in models' `studies` folders, by name."""
    found = sorted(_CATALOGUE.glob(f"*/studies/*{suffix}"), key=lambda path: path.name)
    return {path.stem: path for path in found}


def find_shipped(name: Path, kind: str, suffix: str) -> Path:
    """`name` if it is a file, or else the study or surrogate that ships under that name."""
    ours = shipped(suffix)
    if str(name) in ours and not name.is_file():
        return ours[str(name)]
    if name.suffix[1:].isalpha() or len(name.parts) != 1 or name.exists():
        return name
    raise InputError(
        unknown_name(kind, str(name), ours, f"give a {suffix} file, or one of {', '.join(ours)}")
    )


def read_study(
    study: Path | Mapping[str, Any], accuracy: Accuracy | None = None, ignore_unknown: bool = False
) -> Study:
    """The study, with `accuracy` in place of its own.

    A file's other files are found beside it, and those of a dict in the current folder.
    """
    document = read_toml(study) if isinstance(study, Path) else dict(study)
    if accuracy:
        document["accuracy"] = accuracy
    path = study if isinstance(study, Path) else Path(UNNAMED)
    with about(str(path)):
        return _study(path, document, ignore_unknown)


def _study(path: Path, document: dict[str, Any], ignore_unknown: bool) -> Study:
    fixed, folder = document.pop("fixed", {}), path.parent
    if "outputs" in document:
        raise InputError(f'it is a model, and not a study; write one with model = "{path.name}"')
    found = {"model": find_model(document.pop("model"), folder)} if "model" in document else {}
    if found and isinstance(target := document.get("target"), str):
        found["model"] = solving_only(found["model"], target)
    source = _take_rows(document, folder)
    document = plain_document(document) | found
    vary = document.pop("vary", {})
    if found and "coefficients" in document:
        inputs = found["model"].inputs.specs()
        document["coefficients"] = read_coefficients(document["coefficients"], inputs)
    if found and "scatter" in document:
        document["scatter"] = _scatter(found["model"], document["scatter"])
    try:
        settings = Settings.model_validate(document)
    except ValidationError as error:
        raise InputError(explain(error.errors(), "key", _KEYS, {})) from None
    model = settings.model
    require(isinstance(fixed, dict), "write the fixed inputs under [fixed]")
    space = Space(model, read_cases(model, None, fixed, folder=folder)[0].values, ())
    study = Study(path.stem, settings, space, form=_form(settings, folder))
    if settings.recorded and registry.is_built_in(model):
        recorded = read_samples(model, settings.quantity, folder / settings.recorded)
        is_shipped = (folder / settings.recorded).resolve() in shipped(".csv").values()
        study = replace(study, recorded=Recorded([x for x, _ in recorded], is_shipped))
    study = with_rows(study, vary, source, ignore_unknown) if source else with_ranges(study, vary)
    for name in study.space.varied:
        require(name not in space.fixed, f"{name} is in both [fixed] and [vary]; keep one")
    total = len(study.rows) or (math.prod(study.levels) if study.levels else settings.samples)
    require(
        total >= FEWEST_SAMPLES and total + settings.adaptive <= MOST_SAMPLES,
        f"it has {total + settings.adaptive} samples; give it {FEWEST_SAMPLES} to {MOST_SAMPLES}",
    )
    return replace(study, unused=tuple(_unused(study, vary)))


def _scatter(model: Model[Any], table: object) -> dict[str, float]:
    """Each input's coefficient of variation."""
    if not isinstance(table, dict):
        raise InputError("write each input's scatter under [scatter], as in thickness = 0.03")
    specs, found = model.inputs.specs(), {}
    for name, given in table.items():
        with about(f"scatter.{name}"):
            require(name in specs, unknown_name("input", name, specs))
            require(
                specs[name].is_one_number and not specs[name].is_discrete,
                "only a number that can take any value has a scatter; take it out",
            )
            is_percent = isinstance(given, str) and _PERCENT.fullmatch(given)
            found[name] = float(given.rstrip("% ")) / 100 if is_percent else given
            require(
                type(found[name]) in (int, float) and 0 < found[name] < 1,
                f'{given!r} is no coefficient of variation; give a share, such as 0.07 or "7 %"',
            )
    return found


def _take_rows(document: dict[str, Any], folder: Path) -> Source | None:
    """The study's `data` or `table`. One that Python holds is left in `document` by its title."""
    source = None
    for key in (key for key in ("table", "data") if key in document):
        with about(key):
            source = as_source(document[key])
        document[key] = str(source)
    return folder / source if isinstance(source, Path) else source


def _unused(study: Study, vary: object) -> Iterator[str]:
    """Warnings of keys that are valid, and that the rest of the study leaves with no effect."""
    settings, given = study.settings, study.settings.model_fields_set
    entries = list(vary.values()) if isinstance(vary, dict) else []
    has_points = [isinstance(entry, dict) and "points" in entry for entry in entries]
    if study.rows:
        if "samples" in given:
            yield "samples has no effect, since the rows are the samples"
        if any(has_points):
            yield "points has no effect, since the rows are the samples"
    elif "samples" in given and all(has_points):
        yield "samples has no effect, since every range of the grid has its points"
    elif settings.sampling != "grid" and study.levels:
        yield f"there are only {math.prod(study.levels)} different cases, so each is a sample"
    if settings.recorded and not registry.is_built_in(settings.model):
        yield (
            "recorded has no effect, since that file cannot show an edit to your model; the "
            "result store reuses solves, and data fits a table as it is"
        )
    if "accuracy" in given and not settings.solves:
        yield "accuracy has no effect, since this study solves nothing"
    elif "accuracy" in given and not settings.model.has_estimate:
        yield "accuracy has no effect, since the solver has no refinement"


def _form(settings: Settings, folder: Path) -> Form | None:
    model = settings.model
    if settings.formula:
        return read_formula(settings.formula, folder, model, settings.target, settings.coefficients)
    return named_form(model, settings.form, settings.target) if settings.form else None
