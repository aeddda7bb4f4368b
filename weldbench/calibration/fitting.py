"""The samples as the fits see them, their Gaussian process, and each fit's held-out errors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, model_validator

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.study import FEWEST_SAMPLES, Study, evidence_of
from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import InputError, SolveError
from weldbench.surrogates import box, gaussian_process, validation
from weldbench.surrogates.box import Box, Record, features
from weldbench.surrogates.designs import FEWEST_LEVELS, Grouping, count, designs, positions
from weldbench.surrogates.gaussian_process import Observations
from weldbench.surrogates.refit import Fit, common_sign, errors_of
from weldbench.surrogates.scatter import Evidence, filled_in
from weldbench.surrogates.validation import Fold, HeldOut

PROCESS, FORMULA, REFIT, POLYNOMIAL = "gaussian process", "formula", "refitted form", "polynomial"
_FEWEST_EXACT = 3
_WIDEST_RATIO = 1e100


class Data(Record):
    """The samples that have a value, and how the process sees them."""

    points: list[tuple[float, ...]] = Field(min_length=1)
    values: list[float]
    errors: list[NonNegativeFloat]
    formula: list[float] | None = None
    """Given only if the process is on the ratio to it."""
    designs: list[NonNegativeInt] = Field(default_factory=list)
    """A number for each sample, which its copies share."""
    series: list[NonNegativeInt] | None = None
    """A number for each sample's test series, if there are two or more."""
    bounds: list[Literal[-1, 0, 1]] | None = None
    """1 for a value that is a lower bound, and -1 for an upper one."""

    @model_validator(mode="after")
    def _is_even(self) -> Self:
        optional = self.formula or None, self.designs or None, self.series, self.bounds
        columns = self.values, self.errors, *(x for x in optional if x is not None)
        if any(len(x) != len(self.points) for x in columns):
            raise ValueError("the columns of its data differ in length")
        if self.formula and not np.all(np.sign(self.values) * self.formula > 0):
            raise ValueError("its values and its formula's differ in sign")
        return self

    @property
    def sign(self) -> float:
        """1 or -1 if every value has that sign, so that the fits take logarithms. Otherwise 0."""
        return common_sign(np.array(self.values))

    def observations(self, box: Box) -> Observations:
        """The logarithm of the value, or of its ratio to the formula; or else the bare value."""
        values, errors = np.array(self.values), np.array(self.errors)
        if self.sign:
            values, errors = np.log(values / (self.formula or self.sign)), errors / np.abs(values)
        bounds, series = self.evidence.bounds * (self.sign or 1.0), self.evidence.series
        return Observations(features(box, np.array(self.points)), values, errors, series, bounds)

    @property
    def evidence(self) -> Evidence:
        """Which values are bounds, and their series."""
        bounds = np.array(self.bounds or [0] * len(self.values), float)
        return Evidence(bounds, np.array(self.series) if self.series else None)

    @property
    def grouping(self) -> Grouping:
        """The design and the series of each sample."""
        return Grouping(np.array(self.designs), self.evidence.series)

    @property
    def distinct(self) -> int:
        """How many designs the samples are copies of."""
        return len(set(self.designs))

    def value(self, response: Array, formula: Array | None) -> Array:
        """The target's values, from responses in the terms of `observations`."""
        if not self.sign:
            return response
        return np.asarray((self.sign if formula is None else formula) * np.exp(response))


class Gap(Record):
    """A sample with no value."""

    point: tuple[float, ...]
    status: str


@dataclass(frozen=True)
class Score:
    """Errors on held-out samples. A bound counts only if the prediction falls short of it.

    They are taken in logarithms, so that half a value and twice it are both 100 % off. If the
    values differ in sign, they are shares of the largest.
    """

    rms: float
    worst: float


class Fitting:
    """Made from the samples so far."""

    def __init__(self, study: Study, samples: list[Sample]) -> None:
        self._study, space = study, study.space
        self.used = [sample for sample in samples if sample.value is not None]
        lost = [sample for sample in samples if sample.value is None]
        typical = np.array([sample.purpose == "design" for sample in self.used], bool)
        if typical.sum() < FEWEST_SAMPLES:
            raise _too_few(self.used, lost)
        if (exact := sum(not sample.bound for sample in self.used)) < _FEWEST_EXACT:
            raise InputError(
                f"all but {exact} of its samples are run-outs or other bounds, and a fit needs "
                f"{_FEWEST_EXACT} that are not; add results"
            )
        self.data = data_of(study, self.used)
        self._grouping = self.data.grouping
        fewest = FEWEST_LEVELS if study.has_own_form and study.settings.data else FEWEST_SAMPLES
        if (distinct := count(self._grouping.designs[typical])) < fewest:
            raise InputError(
                f"its {typical.sum()} samples with a value are copies or near copies of {distinct} "
                f"distinct designs, and a fit needs {fewest}; add rows with other inputs"
            )
        self._gaps = gaps_of(study, samples)
        self._seen = self.data.observations(space.box)
        self.process = gaussian_process.fit(self._seen)
        self._plan = validation.folds(
            self._seen.features[:, self._is_sparse()], typical, study.settings.seed, self._grouping
        )
        self.held = np.concatenate([fold.held for fold in self._plan])
        self.designs_held = count(self._grouping.designs[self.held])

    def _is_sparse(self) -> list[bool]:
        """For each feature, whether a new case may fall between the values that were sampled."""
        ranges, points = self._study.space.box, np.array(self.data.points)
        sampled = {axis: len(set(x)) for axis, x in zip(ranges, points.T, strict=True)}
        return [
            not axis.choices and sampled[axis] != axis.levels for axis in box.feature_axes(ranges)
        ]

    def is_near_gap(self, points: Array) -> Mask:
        """Whether the sample nearest to each point has no value."""
        gaps = np.array([gap.point for gap in self._gaps])
        known = np.array(self.data.points)
        return box.near_gap(self._study.space.box, known, gaps, points, reach=1.0)

    def held_out_scores(self) -> HeldOut:
        """The errors that set the width of an interval, with a likely one for each bound."""
        (mean, deviation), held = self._held_out_process.T, self._seen.only(self.held)
        errors = filled_in((held.response - mean) / deviation, held.sides) * deviation
        scores = errors / validation.interval_scale(deviation)
        labels, series = self._grouping.only(self.held)
        return HeldOut(
            scores=scores.tolist(),
            designs=labels.tolist(),
            series=None if series is None else series.tolist(),
        )

    def held_out_predictions(self, refit: Fit | None) -> dict[str, Array]:
        """Each fit's predictions of the rows in `held`. The formula needs no fitting."""
        formula = np.array(self.data.formula)[self.held] if self.data.formula else None
        found = {} if formula is None else {FORMULA: formula}
        if refit:
            found[REFIT] = np.concatenate(
                [refit.again(x.kept).predictions[x.held] for x in self._plan]
            )
        found[POLYNOMIAL] = np.concatenate([self._polynomial(fold) for fold in self._plan])
        found[PROCESS] = self.data.value(self._held_out_process[:, 0], formula)
        return found

    def errors(self, predicted: Array) -> Array:
        """Of predictions of the rows in `held`: in logarithms, if the values have one sign."""
        values = np.array(self.data.values)[self.held]
        evidence = self.data.evidence.only(self.held)
        return evidence.shortfalls(errors_of(predicted, values, evidence.bounds, self.data.sign))

    def as_share(self, error: float) -> float:
        """The size of one of `errors`, in the terms of a Score."""
        return float(np.expm1(abs(error)) if self.data.sign else abs(error))

    def score(self, predicted: Array) -> Score | None:
        """None if the fit had no answer for some held-out sample."""
        errors = self.errors(predicted)
        counted = np.sum((self._seen.sides[self.held] == 0) | (errors != 0))
        with np.errstate(over="ignore"):
            rms = self.as_share(float(np.sqrt(errors @ errors / max(counted, 1))))
            worst = self.as_share(np.abs(errors).max())
        return Score(rms, worst) if np.isfinite(worst) else None

    @cached_property
    def _held_out_process(self) -> Array:
        process, labels = self.process, self._grouping.designs
        return np.concatenate([validation.held_out_process(process, x, labels) for x in self._plan])

    def _polynomial(self, fold: Fold) -> Array:
        bare = self.data.model_copy(update={"formula": None})
        seen = bare.observations(self._study.space.box)
        degree = validation.polynomial_degree(self.data.distinct, seen.features.shape[1])
        found = validation.polynomial(seen.only(fold.kept), degree, seen.features[fold.held])
        return bare.value(found, None)


def data_of(study: Study, used: list[Sample]) -> Data:
    """The formula is included if its ratio to the value is positive throughout."""
    has_ratio = common_sign(np.array([x.value for x in used])) and all(
        1 / _WIDEST_RATIO < (x.ratio or 0) < _WIDEST_RATIO for x in used
    )
    points = study.space.points_of([sample.inputs for sample in used])
    # Only a table can hold copies: the study's own sampling spreads its cases out.
    labels = designs(positions(study.space.box, points)) if study.rows else np.arange(len(used))
    series = evidence_of(used).series
    return Data.model_validate(
        {
            "points": points.tolist(),
            "values": [sample.value for sample in used],
            "errors": [sample.error or 0.0 for sample in used],
            "formula": [sample.formula for sample in used] if has_ratio else None,
            "designs": labels.tolist(),
            "series": None if series is None else series.tolist(),
            "bounds": [x.side for x in used] if any(x.bound for x in used) else None,
        }
    )


def gaps_of(study: Study, samples: list[Sample]) -> list[Gap]:
    """The samples that have no value."""
    return [
        Gap(point=tuple(study.space.points_of([sample.inputs])[0]), status=sample.status)
        for sample in samples
        if sample.value is None
    ]


def _too_few(used: list[Sample], lost: list[Sample]) -> Exception:
    problem = (
        f"{len(used)} of {len(used) + len(lost)} samples have a value, and a fit needs "
        f"{FEWEST_SAMPLES}"
    )
    if not lost:
        return InputError(f"{problem}; add rows")
    kind = SolveError if any(sample.status == "failed" for sample in lost) else InputError
    return kind(f"{problem}. In {lost[0].name}, {lost[0].message}")
