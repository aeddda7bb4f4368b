"""A Gaussian process with a linear trend, and a Matern kernel with one length for each input.

scikit-learn finds the hyperparameters. Prediction is done here from those numbers alone, so that
a saved surrogate answers the same under any version of that library.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import PositiveFloat

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.box import Record

_CHUNK = 2**17  # kernel entries at a time, to stay in the processor's cache
_MOST_TUNED = 300  # samples that the hyperparameters are found from
_FIRST_LENGTHS = (1.0, 4.0)
_SMOOTHNESS = (1.5, 2.5)  # a kink, such as a change of failure zone, favours the first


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


class Observations(NamedTuple):
    """What a fit is made from."""

    features: Array
    """One row for each sample, scaled to about 0 to 1."""
    response: Array
    noise: Array
    """The standard deviation of each response."""

    def only(self, rows: Indices) -> Self:
        """The samples in `rows`."""
        return type(self)(*(column[rows] for column in self))

    def joined(self, other: "Observations") -> Self:
        """With the samples of `other` too."""
        return type(self)(*map(np.concatenate, zip(self, other, strict=True)))


class GaussianProcess:
    """The process, given its observations."""

    def __init__(self, hyperparameters: Hyperparameters, seen: Observations) -> None:
        self.hyperparameters, self.seen = hyperparameters, seen
        noise = np.diag(seen.noise**2 + hyperparameters.scatter**2)
        self._whiten = np.linalg.inv(np.linalg.cholesky(self._covariance(seen.features) + noise))
        self._weights = self._whiten @ (seen.response - hyperparameters.mean)
        self._floor = hyperparameters.scatter**2 + float(np.median(seen.noise)) ** 2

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
        return GaussianProcess(self.hyperparameters, self.seen.joined(more))

    def _covariance(self, features: Array) -> Array:
        from scipy.spatial.distance import cdist  # slow to import

        found = self.hyperparameters
        scale = math.sqrt(2 * found.smoothness) / np.array(found.lengths)
        distance = cdist(features * scale, self.seen.features * scale)
        factor = 1 + distance * (1 + distance / 3) if found.smoothness == 2.5 else 1 + distance
        trend = (features - 0.5) @ (found.trend**2 * (self.seen.features - 0.5)).T
        return np.asarray(found.signal**2 * factor * np.exp(-distance) + trend)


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
            )
            for smoothness in _SMOOTHNESS
            for length in _FIRST_LENGTHS
        ]
    )
    tuned = (_tune(some, start, mean, scale) for start in starts)
    return GaussianProcess(max(tuned, key=lambda pair: pair[0])[1], seen)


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
    from sklearn.exceptions import ConvergenceWarning  # slow to import, and predictions need none
    from sklearn.gaussian_process import GaussianProcessRegressor, kernels

    smooth = kernels.ConstantKernel((start.signal / scale) ** 2, (1e-8, 1e4))
    kernel = smooth * kernels.Matern(start.lengths, (0.05, 300.0), start.smoothness)
    kernel += kernels.WhiteKernel((start.scatter / scale) ** 2, (1e-8, 4.0))
    slopes = kernels.ConstantKernel((start.trend / scale) ** 2, (1e-4, 1e3))
    kernel += slopes * kernels.DotProduct(0.0, "fixed")
    kernel.theta = np.clip(kernel.theta, *kernel.bounds.T)
    regressor: Any = GaussianProcessRegressor(
        kernel, alpha=(seen.noise / scale) ** 2, optimizer=_descend
    )
    with warnings.catch_warnings():
        # An input with no effect sends its length to the bound, which is the right answer.
        warnings.simplefilter("ignore", ConvergenceWarning)
        regressor.fit(seen.features - 0.5, (seen.response - mean) / scale)
    signal, *lengths, scatter, trend = np.exp(regressor.kernel_.theta).tolist()
    return regressor.log_marginal_likelihood_value_, Hyperparameters(
        smoothness=start.smoothness,
        lengths=tuple(lengths),
        mean=mean,
        trend=scale * math.sqrt(trend),
        signal=scale * math.sqrt(signal),
        scatter=scale * math.sqrt(scatter),
    )


def _descend(
    misfit: Callable[[Array], tuple[float, Array]], start: Array, bounds: Array
) -> tuple[Array, float]:
    """Minimise over the logarithms of the signal, the lengths, the scatter and the trend."""
    from scipy.optimize import minimize

    def cost(logs: Array, scale: float) -> tuple[float, Array]:
        # A handful of samples is as likely under a tiny length, which predicts nothing between.
        shortness = np.r_[0.0, np.minimum(logs[1:-2], 0.0), 0.0, 0.0]
        value, slope = misfit(logs)
        return (value + shortness @ shortness / 2) / scale, (slope + shortness) / scale

    # The first step is the whole gradient. Unscaled, it would land on a bound and stay there.
    scale = max(float(np.abs(cost(start, 1.0)[1]).max()), 1.0)
    limits = {"gtol": 1e-3 / scale, "ftol": 1e-6 / scale}
    found = minimize(cost, start, (scale,), "L-BFGS-B", jac=True, bounds=bounds, options=limits)
    return found.x, found.fun * scale
