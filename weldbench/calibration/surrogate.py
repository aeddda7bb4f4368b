"""A surrogate: the record that surrogate.json holds, and its predictions on arrays."""

import pickle
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.audited_formula import AuditedFormula
from weldbench.calibration.fitting import Data, Fitting, Gap, Score, gaps_of
from weldbench.calibration.refitting import Refit
from weldbench.calibration.space import Space
from weldbench.calibration.study import Study
from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.core.wording import with_unit
from weldbench.modelling.form import Form
from weldbench.modelling.inputs import has_unit
from weldbench.solving.versions import versions
from weldbench.surrogates.box import Box, Record, feature_axes, features, near_gap
from weldbench.surrogates.designs import Cloud, positions
from weldbench.surrogates.gaussian_process import GaussianProcess, Hyperparameters
from weldbench.surrogates.validation import (
    COVERAGE,
    HeldOut,
    Margins,
    fewest_conformal,
    interval_scale,
)
from weldbench.tables.units import in_unit

SURROGATE_VERSION = 3
ESTIMATES = ("value", "lower", "upper", "design")
NO_ANSWER = "the surrogate has no answer so far from its samples, or where its formula has none"
OUTSIDE = "an input is outside the surrogate's range, where the limits were not calibrated"
_LEAST_CONFIDENCE, _MOST_CONFIDENCE = 0.5, 0.999
_UNLIKE = (
    "the inputs are within the ranges, but far from every sample or unlike them in combination, "
    "so the limits may not hold; confirm the case with `run`"
)


class Saved(Record):
    """Everything that a prediction needs, and a record of where it came from."""

    study: str
    model: str
    target: str
    unit: str
    role: Literal["demand", "capacity"] | None
    evidence: str
    accuracy: str | None
    fixed: dict[str, Any]
    unmodelled: tuple[str, ...]
    ranges: Box = Field(min_length=1)
    form: str | None
    """The form that stands in for the model's formula, if the study named one."""
    formula: str | None
    """Or the user's: an expression, or "file.py:function" from the folder of the surrogate."""
    coefficients: dict[str, float] = Field(default_factory=dict)
    """The values that the study gave to that formula's coefficients."""
    own_model: dict[str, Any] | None = None
    """For a model that is not built in, its declaration or where to find it."""
    data: Data
    gaps: list[Gap]
    hyperparameters: Hyperparameters
    margins: Margins
    """At the default confidence."""
    held_out: HeldOut | None = None
    """For any other confidence. Version 1 has none."""
    cross_validation: dict[str, Any]
    refit: dict[str, Any] | None
    """For the record. Predictions do not use it."""
    versions: dict[str, str]
    warnings: tuple[str, ...] = ()
    """The study's doubts, which every prediction carries."""

    @classmethod
    def of(
        cls,
        study: Study,
        samples: list[Sample],
        fitting: Fitting,
        scores: dict[str, Score],
        refit: Refit | None,
    ) -> Self:
        """The record of a study, as yet without its doubts."""
        settings = study.settings
        needs_form = study.audited.form is not None and fitting.data.formula is not None
        held_out = fitting.held_out_scores()
        return cls(
            study=study.name,
            model=settings.model.name,
            target=settings.target,
            unit=settings.quantity.unit or "",
            role=settings.role,
            evidence=settings.evidence,
            accuracy=settings.accuracy if settings.solves else None,
            fixed=study.space.fixed,
            unmodelled=study.space.unmodelled,
            ranges=study.space.box,
            form=settings.form if needs_form else None,
            formula=settings.formula if needs_form else None,
            coefficients=settings.coefficients if needs_form else {},
            data=fitting.data,
            gaps=gaps_of(study, samples),
            hyperparameters=fitting.process.hyperparameters,
            margins=held_out.margins(),
            held_out=held_out,
            cross_validation={name: asdict(score) for name, score in scores.items()},
            refit=asdict(refit) if refit else None,
            versions=versions(),
        )

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        rows = [*self.data.points, *(gap.point for gap in self.gaps)]
        if {len(row) for row in rows} != {len(self.ranges)} or len(
            self.hyperparameters.lengths
        ) != len(feature_axes(self.ranges)):
            raise ValueError("its points do not match its ranges")
        return self


class _Arrays(NamedTuple):
    value: Array
    lower: Array
    upper: Array
    design: Array | None
    doubtful: Mask


class Prediction(_Arrays):
    """A named tuple of five arrays, with one entry for each case, in the target's unit.

    Attributes:
        value: The best estimate.
        lower: With `upper`, the prediction interval: 90 % unless another confidence was asked for.
        upper: See `lower`.
        design: The one-sided limit on the conservative side, which is at 95 % beside a 90 %
            interval; None if there is no such side.
        doubtful: True for a case that is near a sample with no value, as when the structure gave
            way, or is unlike the samples, or is outside their ranges.
        warnings: Why cases are doubtful, and then the study's doubts, which bear on every case.
            It is no item of the tuple, so it is not unpacked.
    """

    warnings: Sequence[str] = ()


class Surrogate:
    """A Gaussian process from `calibrate` or `load_surrogate`.

    Its public parts are `predict`, `model`, `target`, `unit`, `inputs`, `ranges` and `warnings`,
    which are the study's doubts. `ranges` has the two ends of a number, or the words of a choice.
    """

    def __init__(self, saved: Saved, space: Space, form: Form | None = None) -> None:
        self.saved, self.space = saved, space
        self.model, self.target, self.unit = saved.model, saved.target, saved.unit
        self.inputs = tuple(self.space.varied)
        self.ranges = {axis.name: axis.choices or (axis.low, axis.high) for axis in saved.ranges}
        self.warnings = list(saved.warnings)
        self._process = GaussianProcess(
            saved.hyperparameters, saved.data.observations(saved.ranges)
        )
        sampled = np.array([*saved.data.points, *(gap.point for gap in saved.gaps)])
        self._cloud = Cloud(positions(saved.ranges, sampled))
        self._formula = None
        if saved.data.formula:
            self._formula = AuditedFormula(self.space, saved.target, form).evaluator(
                np.array(saved.data.points), np.array(saved.data.formula)
            )
            hidden = ""
            if saved.unmodelled:
                hidden = f"it needs {' or '.join(saved.unmodelled)} in [vary], or "
            require(
                self._formula is not None,
                f"the formula does not give the values that were fitted: {hidden}it has changed "
                "since; calibrate again",
            )

    def __getstate__(self) -> bytes:
        """It may hold a form, whose functions plain pickle cannot send to another process."""
        import cloudpickle

        return bytes(cloudpickle.dumps(vars(self)))

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    def __repr__(self) -> str:
        ranges = ", ".join(f"{x.name} {x.in_words(self.space.unit(x))}" for x in self.space.box)
        return f"<Surrogate for {self.target} of {self.model}: {ranges}>"

    def predict(
        self, /, *, extrapolate: bool = False, confidence: float = COVERAGE, **inputs: ArrayLike
    ) -> Prediction:
        """Predict many cases at once.

        Args:
            extrapolate: Whether to answer for cases outside the study's ranges.
            confidence: The share of cases that the interval should hold, from 0.5 to 0.999.
            **inputs: Each input that the study varied, as a number or an array in the input's
                unit, as a pint quantity, or as words for a choice. The arrays are broadcast.

        Returns:
            Arrays of the inputs' shape. Read their `doubtful` and `warnings` too.

        Raises:
            InputError: If a case leaves the ranges and `extrapolate` is not set.
        """
        self.require_inputs(inputs.keys())
        for name in inputs.keys() - self.inputs:
            raise InputError(unknown_name("varied input", name, self.inputs))
        columns = self._columns(inputs)
        with np.errstate(all="ignore"):
            points = self.space.points(
                {name: x.ravel() for name, x in zip(inputs, columns, strict=True)}
            )
        require(np.isfinite(points).all(axis=1), "the inputs must be finite")
        if not extrapolate and (outside := self.outside(points)):
            index, (problem, *_) = min(outside.items())
            raise InputError(f"{problem} (first at index {index}); pass extrapolate=True to go on")
        found = self.at(points, confidence)
        require(np.isfinite([x for x in found[:4] if x is not None]).all(axis=0), NO_ANSWER)
        shaped = Prediction._make(x if x is None else x.reshape(columns[0].shape) for x in found)
        shaped.warnings = found.warnings
        return shaped

    def _columns(self, inputs: Mapping[str, ArrayLike]) -> Sequence[Array]:
        """The inputs as bare arrays of one shape, each in its own unit."""
        specs = self.space.model.inputs.specs()
        for name, value in inputs.items():
            require(not np.ma.is_masked(value), f"{name} has masked entries; leave those cases out")
        bare = {name: in_unit(name, x, specs[name].unit or "") for name, x in inputs.items()}
        try:
            arrays = {
                name: np.asarray(x, str if specs[name].unit is None else float)
                for name, x in bare.items()
            }
            columns = np.broadcast_arrays(*arrays.values())
        except (TypeError, ValueError):
            raise InputError("the inputs must be bare numbers, or arrays of one shape") from None
        for name, x in arrays.items():
            if specs[name].is_whole:
                require(x == x.round(), f"{name} must be a whole number")
            if specs[name].is_temperature and has_unit(inputs[name]):
                raise InputError(f"{name} is a temperature; give it bare, in {specs[name].unit}")
        return columns

    def require_inputs(self, names: Collection[str]) -> None:
        """Raise an InputError unless `names` has every varied input."""
        missing = [name for name in self.inputs if name not in names]
        require(
            not missing,
            f"missing input{'s' if len(missing) > 1 else ''}: give {', '.join(missing)}",
        )

    def outside(self, points: Array) -> dict[int, list[str]]:
        """For each point that leaves the ranges, how it does."""
        problems: dict[int, list[str]] = {}
        for axis, values in zip(self.space.box, points.T, strict=True):
            unit = self.space.unit(axis)
            for i in np.flatnonzero(axis.outside(values)).tolist():
                problems.setdefault(i, []).append(
                    f"{axis.name} {with_unit(values[i], unit)} is outside the surrogate's range "
                    f"({axis.in_words(unit)})"
                )
        return problems

    def formula_at(self, points: Array) -> Array | None:
        """The formula that the process corrects, if there is one. NaN past a change of sign."""
        if self._formula is None:
            return None
        found = self._formula(points) if len(points) else np.empty(0)
        return np.where(found * self.saved.data.sign >= 0, found, np.nan)

    def margins(self, confidence: float) -> Margins:
        """The width of the limits at that confidence, or an InputError."""
        require(
            isinstance(confidence, float) and _LEAST_CONFIDENCE <= confidence <= _MOST_CONFIDENCE,
            f"confidence {confidence!r} must be a share from {_LEAST_CONFIDENCE} to "
            f"{_MOST_CONFIDENCE}, such as 0.95",
        )
        if confidence == COVERAGE:
            return self.saved.margins
        if self.saved.held_out is None:
            raise InputError(
                f"this surrogate was saved with limits at a confidence of {COVERAGE} alone; leave "
                "confidence out, or run `weldbench calibrate` again"
            )
        return self.saved.held_out.margins(confidence)

    def doubts(self, confidence: float) -> list[str]:
        """The study's, after any of its having too few samples for that confidence."""
        held_out, fewest = self.saved.held_out, fewest_conformal(confidence)
        if confidence <= COVERAGE or not held_out or len(set(held_out.designs)) >= fewest:
            return self.warnings
        too_few = (
            f"a confidence of {confidence:g} needs {fewest} distinct samples, and it has "
            f"{len(set(held_out.designs))}; so these limits take its errors to be normal, and a "
            "fit's largest errors are often larger than that"
        )
        return [too_few, *self.warnings]

    def limits(
        self, points: Array, formula: Array | None, confidence: float
    ) -> tuple[Array, Array, Array, Array | None]:
        """The `ESTIMATES` at points where the formula has those values, or NaN for no answer."""
        saved, margins = self.saved, self.margins(confidence)
        with np.errstate(all="ignore"):
            mean, deviation = self._process.predict(features(saved.ranges, points))
            # For a negative quantity, a larger logarithm is a lower value.
            way = saved.data.sign or 1.0

            def limit(margin: float) -> Array:
                return saved.data.value(mean + way * margin * interval_scale(deviation), formula)

            down, up = (margins.below, margins.above)[:: int(way)]
            design = limit(up if saved.role == "demand" else -down) if saved.role else None
            return limit(0.0), limit(-margins.interval), limit(margins.interval), design

    def at(self, points: Array, confidence: float = COVERAGE) -> Prediction:
        """Predict at points of the space, with NaN where there is no answer."""
        limits = self.limits(points, self.formula_at(points), confidence)
        marked = self.marked(points)
        found = Prediction(*limits, np.any([*marked.values()], axis=0))
        found.warnings = [
            f"in {mask.sum()} of {len(mask)} cases (first at index {mask.argmax()}), {text}"
            for text, mask in marked.items()
            if mask.any()
        ] + self.doubts(confidence)
        return found

    def marked(self, points: Array) -> dict[str, Mask]:
        """Each doubt that a single case may draw, with the points that draw it."""
        saved = self.saved
        leaves = np.any([x.outside(points[:, i]) for i, x in enumerate(saved.ranges)], axis=0)
        with np.errstate(all="ignore"):
            unlike = self._cloud.lacks(positions(saved.ranges, points))
        marked = {OUTSIDE: leaves, _UNLIKE: unlike & ~leaves}
        for status in dict.fromkeys(gap.status for gap in saved.gaps):
            gaps = np.array([gap.point for gap in saved.gaps if gap.status == status])
            text = (
                f"one of the study's nearest samples has no value ({status}); confirm the case "
                "with `run`"
            )
            marked[text] = near_gap(saved.ranges, np.array(saved.data.points), gaps, points)
        return marked
