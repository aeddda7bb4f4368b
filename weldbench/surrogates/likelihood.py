"""How probable the samples are under a Gaussian process, as its tuning needs to know.

The covariance K of the responses y is a sum of parts, each with a variance to be found. Then

    cost = y' K^-1 y / 2 + ln|K| / 2        d cost / d p = tr((K^-1 - a a') dK/dp) / 2

with a = K^-1 y, for any hyperparameter p.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from weldbench.core.arrays import Array


def matern(distance: Array, smoothness: float) -> Array:
    """The correlation of a Matern kernel, at distances in lengths times sqrt(2 smoothness)."""
    return np.asarray(_polynomial(distance, smoothness) * np.exp(-distance))


def _polynomial(distance: Array, smoothness: float) -> Array:
    return 1 + distance * (1 + distance / 3) if smoothness == 2.5 else 1 + distance


@dataclass(frozen=True)
class Likelihood:
    """Samples, and the parts that their covariance is made of."""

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
