"""Bounds among correlated normal samples, as the plain observations that they amount to.

This is expectation propagation. Each bound in turn becomes the noisy observation that leaves its
sample with the same mean and variance as the bound would, given all the others.
"""

import math

import numpy as np

from weldbench.core.arrays import Array

_MOST_PASSES = 30
_SETTLED = 1e-6  # in standard deviations
_SLIGHTEST = 1e-8  # the share of its sample's variance that a bound removes, at the least


def stand_ins(covariance: Array, response: Array, bounds: Array) -> tuple[Array, Array]:
    """For each sample, a response and a further variance. An exact one keeps its own, with none.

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
