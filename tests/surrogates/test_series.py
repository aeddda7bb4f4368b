"""The process's likelihood, and the offset that a test series shares."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal
from sklearn.gaussian_process.kernels import Matern

from weldbench.surrogates import box
from weldbench.surrogates.gaussian_process import (
    GaussianProcess,
    Hyperparameters,
    Likelihood,
    Observations,
    fit,
)

POINTS = box.sobol(2, 12, 1)
RESPONSE = np.sin(4 * POINTS.sum(axis=1))


@pytest.mark.parametrize("smoothness", [1.5, 2.5])
def test_the_cost_is_that_of_a_normal_distribution_and_the_gradient_is_its_own(smoothness):
    patterns = [np.eye(12), POINTS @ POINTS.T]
    likelihood = Likelihood(POINTS, RESPONSE, np.full(12, 0.3), smoothness, patterns)
    logs = np.log([2.0, 0.4, 0.9, 0.05, 3.0])
    covariance = 2 * Matern((0.4, 0.9), nu=smoothness)(POINTS) + 0.14 * np.eye(12) + 3 * patterns[1]
    cost, gradient = likelihood.cost(logs)
    expected = -multivariate_normal(cov=covariance).logpdf(RESPONSE) - 6 * np.log(2 * np.pi)
    assert cost == pytest.approx(expected)
    assert gradient == pytest.approx(approx_fprime(logs, lambda x: likelihood.cost(x)[0]), abs=1e-5)


def test_a_covariance_that_cannot_be_factored_is_infinitely_costly():
    cost, gradient = Likelihood(POINTS, RESPONSE, np.zeros(12), 1.5, [-np.eye(12)]).cost(
        np.zeros(4)
    )
    assert (cost, gradient.tolist()) == (np.inf, [0, 0, 0, 0])


def test_samples_of_one_series_leave_its_offset_unknown():
    known = Hyperparameters(
        smoothness=2.5, lengths=(1,), mean=0, trend=1, signal=2, scatter=2, between_series=3
    )
    seen = Observations(np.full((2, 1), 0.5), np.array([4.0, 6]), np.zeros(2), np.array([0, 0]))
    # Their mean has a variance of 4 + 9 + 4 / 2 = 15, of which 4 is the signal's.
    (mean,), (deviation,) = GaussianProcess(known, seen).predict(np.array([[0.5]]))
    assert (mean, deviation**2) == pytest.approx((5 * 4 / 15, 4 - 16 / 15 + 4 + 9))


def test_offsets_are_told_from_the_trend_and_from_the_scatter():
    random, series = np.random.default_rng(1), np.arange(48) % 8
    points, offsets = box.sobol(2, 48, 1), np.resize([0.2, -0.2], 8)
    response = points[:, 0] + offsets[series] + random.normal(0, 0.01, 48)
    found = fit(Observations(points, response, np.zeros(48), series)).hyperparameters
    assert (found.between_series, found.scatter) == pytest.approx((0.2, 0.01), rel=0.25)
    assert fit(Observations(POINTS, RESPONSE, np.zeros(12))).hyperparameters.between_series == 0


def test_samples_that_are_added_are_a_new_series():
    seen = Observations(POINTS[:3], RESPONSE[:3], np.zeros(3), np.array([0, 1, 0]))
    joined = seen.joined(Observations(POINTS[3:5], RESPONSE[3:5], np.zeros(2)))
    assert joined.series.tolist() == [0, 1, 0, 2, 2]
    assert joined.only(np.array([1, 3])).series.tolist() == [1, 2]
    assert joined.response.tolist() == RESPONSE[:5].tolist()
