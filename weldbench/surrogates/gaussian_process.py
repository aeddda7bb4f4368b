"""A Gaussian process with a linear trend, and a Matern kernel with one length for each input.

Samples of one test series also share an offset. A prediction is for a new series, whose offset is
unknown. It is made from the hyperparameters and the samples alone, which a saved surrogate holds.
"""

import math
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.box import Record
from weldbench.surrogates.likelihood import Likelihood, matern
from weldbench.surrogates.truncation import stand_ins

_CHUNK = 2**17  # kernel entries at a time, to stay in the processor's cache
_MOST_TUNED = 300  # samples that the hyperparameters are found from
_RETUNINGS = 4  # for bounds, whose stand-ins depend on the hyperparameters
_FIRST_LENGTHS = (1.0, 4.0)
_SMOOTHNESS = (1.5, 2.5)  # a kink, such as a change of failure zone, favours the first
# Bounds of the tuning. The variances are in multiples of the response's own.
_SIGNAL, _SCATTER, _TREND = (1e-8, 1e4), (1e-8, 4.0), (1e-4, 1e3)
_LENGTH = (0.05, 300.0)


class Hyperparameters(Record):
    """In the units of the features and of the response."""

    smoothness: Literal[1.5, 2.5]  # type: ignore[valid-type]
    lengths: tuple[PositiveFloat, ...]
    mean: float
    trend: PositiveFloat
    """Standard deviation of each slope."""
    signal: PositiveFloat
    """Standard deviation of the smooth part about that trend."""
    scatter: PositiveFloat
    """Standard deviation of what those and the samples' own errors leave unexplained."""
    between_series: NonNegativeFloat = 0.0
    """Standard deviation of the offset that the samples of one series share."""


class Observations(NamedTuple):
    """What a fit is made from."""

    features: Array
    """One row for each sample, scaled to about 0 to 1."""
    response: Array
    noise: Array
    """The standard deviation of each response."""
    series: Indices | None = None
    """A number from 0 up for each sample's test series, if there are series."""
    bounds: Array | None = None
    """1 where the true response is above the given one, -1 where it is below, and otherwise 0."""

    @property
    def sides(self) -> Array:
        """`bounds`, or else 0 for each sample."""
        return np.zeros(len(self.response)) if self.bounds is None else self.bounds

    def only(self, rows: Indices) -> Self:
        """The samples in `rows`."""
        columns: list[Any] = [None if column is None else column[rows] for column in self]
        return type(self)(*columns)

    def joined(self, other: "Observations") -> Self:
        """With the samples of `other` too, which count as one new series. None is a bound."""
        features, response, noise = map(np.concatenate, zip(self[:3], other[:3], strict=True))
        if self.series is None:
            return type(self)(features, response, noise)
        new = np.full(len(other.response), self.series.max() + 1)
        return type(self)(features, response, noise, np.concatenate([self.series, new]))

    def same_series(self) -> Array:
        """1 for each pair of samples that share a series, and 0 for any other."""
        if self.series is None:
            return np.zeros((len(self.response), len(self.response)))
        return np.asarray(self.series[:, None] == self.series, float)


class GaussianProcess:
    """The process, given its observations."""

    def __init__(self, hyperparameters: Hyperparameters, seen: Observations) -> None:
        self.hyperparameters, self.seen = hyperparameters, seen
        covariance = self._covariance(seen.features)
        covariance += np.diag(seen.noise**2 + hyperparameters.scatter**2)
        covariance += hyperparameters.between_series**2 * seen.same_series()
        response, vague = stand_ins(covariance, seen.response - hyperparameters.mean, seen.sides)
        self.plain = seen._replace(
            response=hyperparameters.mean + response,
            noise=np.sqrt(seen.noise**2 + vague),
            bounds=None,
        )
        """The observations, with a stand-in for each bound."""
        self._whiten = np.linalg.inv(np.linalg.cholesky(covariance + np.diag(vague)))
        self._weights = self._whiten @ response
        self._floor = hyperparameters.scatter**2 + float(np.median(seen.noise)) ** 2
        self._floor += hyperparameters.between_series**2

    def predict(self, features: Array) -> tuple[Array, Array]:
        """The mean of a new sample at each row, and its standard deviation."""
        mean, explained = np.empty((2, len(features)))
        step = max(_CHUNK // len(self._weights), 1)
        for start in range(0, len(features), step):
            rows = slice(start, start + step)
            white = self._covariance(features[rows]) @ self._whiten.T
            mean[rows], explained[rows] = white @ self._weights, np.einsum("ij,ij->i", white, white)
        found = self.hyperparameters
        prior = found.signal**2 + found.trend**2 * np.sum((features - 0.5) ** 2, axis=1)
        left = np.maximum(prior - explained, 0.0)
        return found.mean + mean, np.sqrt(left + self._floor)

    def knowing(self, more: Observations) -> "GaussianProcess":
        """With further observations, and the same hyperparameters."""
        return GaussianProcess(self.hyperparameters, self.plain.joined(more))

    def _covariance(self, features: Array) -> Array:
        from scipy.spatial.distance import cdist  # slow to import

        found = self.hyperparameters
        scale = math.sqrt(2 * found.smoothness) / np.array(found.lengths)
        distance = cdist(features * scale, self.seen.features * scale)
        trend = (features - 0.5) @ (found.trend**2 * (self.seen.features - 0.5)).T
        return np.asarray(found.signal**2 * matern(distance, found.smoothness) + trend)


def fit(seen: Observations, like: Hyperparameters | None = None) -> GaussianProcess:
    """The most probable process. `like` is a place to start from, which saves a search."""
    some = seen.only(np.random.default_rng(0).permutation(len(seen.response))[:_MOST_TUNED])
    mean = float(some.response.mean())
    scale = max(float(some.response.std()), 1e-12 * abs(mean), 1e-100)
    starts = (
        [like]
        if like
        else [
            Hyperparameters(
                smoothness=smoothness,
                lengths=(length,) * seen.features.shape[1],
                mean=mean,
                trend=scale,
                signal=scale * length,
                scatter=scale / 30,
                between_series=scale / 3,
            )
            for smoothness in _SMOOTHNESS
            for length in _FIRST_LENGTHS
        ]
    )
    plain = some
    if has_bounds := some.sides.any():
        plain = GaussianProcess(starts[0].model_copy(update={"scatter": scale}), some).plain
    tuned = (_tune(plain, start, mean, scale) for start in starts)
    best = max(tuned, key=lambda pair: pair[0])[1]
    for _ in range(_RETUNINGS if has_bounds else 0):
        best = _tune(GaussianProcess(best, some).plain, best, mean, scale)[1]
    return GaussianProcess(best, seen)


def least_sure(process: GaussianProcess, candidates: Array, count: int) -> list[int]:
    """The candidates that would teach the most, each chosen as if those before it were solved."""
    chosen: list[int] = []
    for _ in range(count):
        deviation = process.predict(candidates)[1]
        deviation[chosen] = 0.0
        chosen.append(int(np.argmax(deviation)))
        process = process.knowing(Observations(candidates[chosen[-1:]], np.zeros(1), np.zeros(1)))
    return chosen


def _tune(
    seen: Observations, start: Hyperparameters, mean: float, scale: float
) -> tuple[float, Hyperparameters]:
    """The logarithm of the best likelihood near `start`, less a constant, and where it is."""
    centred, dimensions = seen.features - 0.5, seen.features.shape[1]
    patterns = [np.eye(len(centred)), centred @ centred.T]
    deviations, bounds = [start.scatter, start.trend], [_SCATTER, _TREND]
    if seen.series is not None:
        patterns.append(seen.same_series())
        deviations.append(start.between_series)
        bounds.append(_SCATTER)
    likelihood = Likelihood(
        centred, (seen.response - mean) / scale, seen.noise / scale, start.smoothness, patterns
    )
    first = [(start.signal / scale) ** 2, *start.lengths, *((x / scale) ** 2 for x in deviations)]
    limits = np.array([_SIGNAL, *[_LENGTH] * dimensions, *bounds])
    lengths = slice(1, 1 + dimensions)
    logs, cost = _descend(
        likelihood.cost, np.log(np.clip(first, *limits.T)), np.log(limits), lengths
    )
    signal, scatter, trend, *between = (scale * np.exp(np.delete(logs, lengths) / 2)).tolist()
    return -cost, Hyperparameters(
        smoothness=start.smoothness,
        lengths=tuple(np.exp(logs[lengths]).tolist()),
        mean=mean,
        trend=trend,
        signal=signal,
        scatter=scatter,
        between_series=between[0] if between else 0.0,
    )


def _descend(
    misfit: Callable[[Array], tuple[float, Array]], start: Array, bounds: Array, lengths: slice
) -> tuple[Array, float]:
    """Minimise over the logarithms of the hyperparameters, of which `lengths` are the lengths."""
    from scipy.optimize import minimize  # slow to import, and predictions need none

    def cost(logs: Array, scale: float) -> tuple[float, Array]:
        # A handful of samples is as likely under a tiny length, which predicts nothing between.
        shortness = np.zeros(len(logs))
        shortness[lengths] = np.minimum(logs[lengths], 0.0)
        value, slope = misfit(logs)
        return float(value + shortness @ shortness / 2) / scale, (slope + shortness) / scale

    # The first step is the whole gradient. Unscaled, it would land on a bound and stay there.
    scale = max(float(np.abs(cost(start, 1.0)[1]).max()), 1.0)
    limits = {"gtol": 1e-3 / scale, "ftol": 1e-6 / scale}
    found = minimize(cost, start, (scale,), "L-BFGS-B", jac=True, bounds=bounds, options=limits)
    return found.x, found.fun * scale
