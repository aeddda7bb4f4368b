"""A Gaussian process with a linear trend, and a Matern kernel with one length for each input.

Samples of one test series also share an offset. A prediction is for a new series, whose offset is
unknown. It is made from the hyperparameters and the samples alone, which a saved surrogate holds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.box import Record

_CHUNK = 2**17  # kernel entries at a time, to stay in the processor's cache
_MOST_TUNED = 300  # samples that the hyperparameters are found from
_RETUNINGS = 4  # for bounds, whose stand-ins depend on the hyperparameters
_FIRST_LENGTHS = (1.0, 4.0)
_SMOOTHNESS = (1.5, 2.5)  # a kink, such as a change of failure zone, favours the first
# Bounds of the tuning. The variances are in multiples of the response's own.
_SIGNAL, _SCATTER, _TREND = (1e-8, 1e4), (1e-8, 4.0), (1e-4, 1e3)
_LENGTH = (0.05, 300.0)

# Of the stand-ins for bounds.
_MOST_PASSES = 30
_SETTLED = 1e-6  # in standard deviations
_SLIGHTEST = 1e-8  # the share of its sample's variance that a bound removes, at the least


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


def matern(distance: Array, smoothness: float) -> Array:
    """The correlation of a Matern kernel, at distances in lengths times sqrt(2 smoothness)."""
    return np.asarray(_polynomial(distance, smoothness) * np.exp(-distance))


def _polynomial(distance: Array, smoothness: float) -> Array:
    return 1 + distance * (1 + distance / 3) if smoothness == 2.5 else 1 + distance


@dataclass(frozen=True)
class Likelihood:
    """How probable the samples are under a process, as its tuning needs to know.

    The covariance K of the responses y is a sum of parts, each with a variance to be found. Then

        cost = y' K^-1 y / 2 + ln|K| / 2        d cost / d p = tr((K^-1 - a a') dK/dp) / 2

    with a = K^-1 y, for any hyperparameter p.
    """

    features: Array
    response: Array
    noise: Array
    """The known standard deviation of each response."""
    smoothness: float
    patterns: list[Array]
    """The covariance of each part but the Matern kernel, for a variance of 1."""

    def cost(self, logs: Array) -> tuple[float, Array]:
        """The negative logarithm of the likelihood, less a constant, and its gradient.

        Args:
            logs: The logarithms of the kernel's variance, of its length along each feature, and
                of the variance of each pattern.
        """
        from scipy.linalg.lapack import dpotrf, dpotri, dpotrs  # slow to import

        values, count = np.exp(logs), self.features.shape[1]
        signal, lengths, variances = values[0], values[1 : 1 + count], values[1 + count :]
        scales, size = 2 * self.smoothness / lengths**2, len(self.response)
        distance = np.sqrt(scales @ self._squared_differences)
        decay = signal * np.exp(-distance)
        smooth = decay * _polynomial(distance, self.smoothness)
        covariance = (smooth + variances @ self._flat_patterns).reshape(size, size)
        covariance.flat[:: size + 1] += self.noise**2
        root, failed = dpotrf(covariance.T, overwrite_a=True)
        if failed:
            return math.inf, np.zeros(len(logs))
        weights, _ = dpotrs(root, self.response)
        cost = self.response @ weights / 2 + np.log(root.diagonal()).sum()
        # Every part is symmetric, so one triangle of the inverse, taken twice, can stand for both.
        triangle = dpotri(root, overwrite_c=True)[0].T
        triangle.flat[:: size + 1] /= 2
        slope = (triangle - np.outer(weights / 2, weights)).ravel()
        # The kernel's derivative by the logarithm of a length is this, times that length's square.
        rate = decay * (1 + distance) / 3 if self.smoothness == 2.5 else decay
        gradient = [
            slope @ smooth,
            *scales * (self._squared_differences @ (slope * rate)),
            *variances * (self._flat_patterns @ slope),
        ]
        return float(cost), np.array(gradient)

    @cached_property
    def _squared_differences(self) -> Array:
        """(feature, pair of samples)."""
        columns = self.features.T
        return np.reshape(
            (columns[:, None] - columns[..., None]) ** 2, (len(columns), len(self.response) ** 2)
        )

    @cached_property
    def _flat_patterns(self) -> Array:
        return np.reshape(self.patterns, (len(self.patterns), -1))


def stand_ins(covariance: Array, response: Array, bounds: Array) -> tuple[Array, Array]:
    """For each sample, a response and a further variance. An exact one keeps its own, with none.

    This is expectation propagation. Each bound in turn becomes the noisy observation that leaves
    its sample with the same mean and variance as the bound would, given all the others.

    Args:
        covariance: Of the samples, whose mean is 0.
        response: Each sample's value, or its bound.
        bounds: 1 where the value is above `response`, -1 where it is below, and otherwise 0.
    """
    found, variances = response.copy(), np.zeros(len(response))
    rows, exact = np.flatnonzero(bounds), np.flatnonzero(bounds == 0)
    if len(rows):
        across = covariance[np.ix_(exact, rows)]
        gain = np.linalg.solve(covariance[np.ix_(exact, exact)], across).T
        mean, spread = gain @ response[exact], covariance[np.ix_(rows, rows)] - gain @ across
        found[rows], variances[rows] = _propagated(mean, spread, response[rows], bounds[rows])
    return found, variances


def _propagated(mean: Array, spread: Array, limits: Array, sides: Array) -> tuple[Array, Array]:
    from scipy.special import erfcx  # slow to import

    values, precisions = np.zeros((2, len(limits)))
    for _ in range(_MOST_PASSES):
        before = mean
        for i, (limit, side) in enumerate(zip(limits, sides, strict=True)):
            # This sample, as all but its own bound leave it.
            variance = 1 / max(1 / spread[i, i] - precisions[i], _SLIGHTEST / spread[i, i])
            centre = mean[i] + variance * precisions[i] * (mean[i] - values[i])
            room = side * (centre - limit) / math.sqrt(variance)
            pull = math.sqrt(2 / math.pi) / erfcx(-room / math.sqrt(2))
            removed = min(max(pull * (pull + room), _SLIGHTEST), 1 - math.sqrt(_SLIGHTEST))
            shift = side * math.sqrt(variance) * pull
            values[i], precisions[i] = centre + shift / removed, removed / (1 - removed) / variance
            along = spread[i] / spread[i, i]
            mean = mean + along * (centre + shift - mean[i])
            spread = spread + np.outer(along, along * (variance * (1 - removed) - spread[i, i]))
        if np.all(np.abs(mean - before) < _SETTLED * np.sqrt(spread.diagonal())):
            break
    return values, 1 / precisions
