"""A surrogate as plain data. This is the format of surrogate.json."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, NonNegativeInt, model_validator

from weldbench.core.arrays import Array
from weldbench.surrogates.box import Box, Record, feature_axes, features
from weldbench.surrogates.designs import Grouping, designs, positions
from weldbench.surrogates.gaussian_process import Hyperparameters, Observations
from weldbench.surrogates.scatter import Evidence
from weldbench.surrogates.validation import HeldOut, Margins

SURROGATE_VERSION = 3


class Data(Record):
    """The samples that have a value, and how the process sees them."""

    points: list[tuple[float, ...]] = Field(min_length=1)
    values: list[float]
    errors: list[NonNegativeFloat]
    formula: list[float] | None = None
    """Given only if the process is on the ratio to it."""
    designs: list[NonNegativeInt] | None = None
    """A number for each sample, which its copies share. Version 1 has none."""
    series: list[NonNegativeInt] | None = None
    """A number for each sample's test series, if there are two or more."""
    bounds: list[Literal[-1, 0, 1]] | None = None
    """1 for a value that is a lower bound, and -1 for an upper one. New in version 3."""

    @model_validator(mode="after")
    def _is_even(self) -> Self:
        columns = self.values, self.errors, self.formula or None, self.designs, self.series
        if any(len(x) != len(self.points) for x in (*columns, self.bounds) if x is not None):
            raise ValueError("the columns of its data differ in length")
        if self.formula and not np.all(np.sign(self.values) * self.formula > 0):
            raise ValueError("its values and its formula's differ in sign")
        return self

    @property
    def sign(self) -> float:
        """1 or -1 if every value has that sign, so that the fits take logarithms. Otherwise 0."""
        signs = np.unique(np.sign(self.values))
        return float(signs[0]) if len(signs) == 1 else 0.0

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

    def grouping(self, box: Box) -> Grouping:
        """The design and the series of each sample."""
        labels = self.designs or designs(positions(box, np.array(self.points)))
        return Grouping(np.array(labels), self.evidence.series)

    def value(self, response: Array, formula: Array | None) -> Array:
        """The target's values, from responses in the terms of `observations`."""
        if not self.sign:
            return response
        return np.asarray((self.sign if formula is None else formula) * np.exp(response))


class Gap(Record):
    """A sample with no value."""

    point: tuple[float, ...]
    status: str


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
    warnings: tuple[str, ...] | None = None
    """The study's doubts, which every prediction carries. Version 1 records none."""

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        rows = [*self.data.points, *(gap.point for gap in self.gaps)]
        if {len(row) for row in rows} != {len(self.ranges)} or len(
            self.hyperparameters.lengths
        ) != len(feature_axes(self.ranges)):
            raise ValueError("its points do not match its ranges")
        return self
