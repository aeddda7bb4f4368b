"""A surrogate, ready to predict on arrays."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from weldbench.benchmarks.calibration.baseline import Baseline
from weldbench.benchmarks.calibration.space import Space
from weldbench.benchmarks.form import Form
from weldbench.core.arrays import Array, Indices, Mask
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.core.wording import between, with_unit
from weldbench.surrogates.box import features, nearest_gap
from weldbench.surrogates.gaussian_process import GaussianProcess
from weldbench.surrogates.saved import Saved
from weldbench.surrogates.validation import yardstick


class Prediction(NamedTuple):
    """Arrays with one entry for each case, in the target's unit."""

    value: Array
    lower: Array
    upper: Array
    """With `lower`, the 90 % prediction interval."""
    design: Array | None
    """The one-sided 95 % limit on the conservative side. None if the target has no such side."""
    doubtful: Mask
    """Where the nearest sample had no value, as when the structure gave way."""


class Surrogate:
    """A Gaussian process from `calibrate` or `load_surrogate`.

    Its public parts are `predict`, `model`, `target`, `unit`, `inputs` and `ranges`.
    """

    def __init__(self, saved: Saved, form: Form | None = None) -> None:
        self.saved, self.space = saved, Space(saved.model, saved.fixed, saved.ranges)
        self.model, self.target, self.unit = saved.model, saved.target, saved.unit
        self.inputs = tuple(self.space.varied)
        self.ranges = {axis.name: (axis.low, axis.high) for axis in saved.ranges}
        self._process = GaussianProcess(
            saved.hyperparameters, saved.data.observations(saved.ranges)
        )
        self._formula = None
        if saved.data.formula:
            self._formula = Baseline(self.space, saved.target, form).evaluator(
                np.array(saved.data.points), np.array(saved.data.formula)
            )
            hidden = f"it needs {' or '.join(saved.unmodelled)} in [vary], or " * bool(
                saved.unmodelled
            )
            require(
                self._formula is not None,
                f"the formula does not give the values that were fitted: {hidden}it has changed "
                "since; calibrate again",
            )

    def predict(self, *, extrapolate: bool = False, **inputs: ArrayLike) -> Prediction:
        """Predict for the varied inputs, as numbers or arrays in N, mm, MPa and degrees.

        Raises InputError if a case leaves the ranges and `extrapolate` is not set.
        """
        self.require_inputs(inputs.keys())
        for name in inputs.keys() - self.inputs:
            raise InputError(unknown_name("varied input", name, self.inputs))
        try:
            columns = np.broadcast_arrays(*(np.asarray(x, float) for x in inputs.values()))
        except (TypeError, ValueError):
            raise InputError("the inputs must be bare numbers, or arrays of one shape") from None
        with np.errstate(all="ignore"):
            points = self.space.points(
                {name: x.ravel() for name, x in zip(inputs, columns, strict=True)}
            )
        require(np.isfinite(points).all(axis=1), "the inputs must be finite")
        if not extrapolate and (outside := self.outside(points)):
            index, (problem, *_) = min(outside.items())
            raise InputError(f"{problem} (first at index {index}); pass extrapolate=True to go on")
        found = self.at(points)
        require(np.isfinite(found.value), "the surrogate has no answer so far from its samples")
        return Prediction(*(x if x is None else x.reshape(columns[0].shape) for x in found))  # type: ignore[arg-type]

    def require_inputs(self, names: Collection[str]) -> None:
        """Raise an InputError unless `names` has every varied input."""
        missing = [name for name in self.inputs if name not in names]
        require(not missing, f"missing input{'s' * (len(missing) > 1)}: give {', '.join(missing)}")

    def outside(self, points: Array) -> dict[int, list[str]]:
        """For each point that leaves the ranges, how it does."""
        problems: dict[int, list[str]] = {}
        for axis, values in zip(self.space.box, points.T, strict=True):
            unit = self.space.unit(axis)
            for i in np.flatnonzero(axis.outside(values)).tolist():
                problems.setdefault(i, []).append(
                    f"{axis.name} {with_unit(values[i], unit)} is outside the surrogate's range "
                    f"({between(axis.low, axis.high, unit)})"
                )
        return problems

    def formula_at(self, points: Array) -> Array | None:
        """The formula that the process corrects, if there is one. NaN past a change of sign."""
        if self._formula is None:
            return None
        found = self._formula(points) if len(points) else np.empty(0)
        return np.where(found * self.saved.data.sign >= 0, found, np.nan)

    def at(self, points: Array) -> Prediction:
        """Predict at points of the space, with NaN where there is no answer."""
        saved, formula = self.saved, self.formula_at(points)
        with np.errstate(all="ignore"):
            scaled = features(saved.ranges, points)
            mean, deviation = self._process.predict(scaled)
            # For a negative quantity, a larger logarithm is a lower value.
            way = saved.data.sign or 1.0

            def limit(margin: float) -> Array:
                return saved.data.value(mean + way * margin * yardstick(deviation), formula)

            margins = saved.margins
            down, up = (margins.below, margins.above)[:: int(way)]
            design = limit(up if saved.role == "demand" else -down) if saved.role else None
            value, lower, upper = (limit(x * margins.interval) for x in (0.0, -1.0, 1.0))
        return Prediction(value, lower, upper, design, self.nearest_gap(points) >= 0)

    def nearest_gap(self, points: Array) -> Indices:
        """For each point, the index in `saved.gaps` of its nearest sample. Negative for a value."""
        gaps = np.array([gap.point for gap in self.saved.gaps]).reshape(-1, len(self.space.box))
        return nearest_gap(self.space.box, np.array(self.saved.data.points), gaps, points)
