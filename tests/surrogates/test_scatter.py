"""Bounds and series, against SciPy's censored fit, the analysis of variance, and sampling."""

import numpy as np
import pytest
from scipy import optimize, stats

from weldbench.surrogates.gaussian_process import stand_ins
from weldbench.surrogates.scatter import Evidence, filled_in


@pytest.mark.parametrize("seed", range(5))
def test_bounds_on_both_sides_give_scipys_censored_fit(seed):
    true = np.random.default_rng(seed).normal(3, 0.4, 30)
    seen, bounds = np.clip(true, 2.5, 3.2), 1.0 * (true > 3.2) - (true < 2.5)
    (mean,), scatter = Evidence(bounds).most_likely(seen, np.ones((30, 1)))
    data = stats.CensoredData(seen[bounds == 0], left=seen[bounds < 0], right=seen[bounds > 0])
    assert (mean, scatter.total) == pytest.approx(stats.norm.fit(data), rel=1e-3)


def test_equal_series_give_the_analysis_of_variance():
    random = np.random.default_rng(0)
    table = random.normal(0, 0.5, (6, 1)) + random.normal(0, 0.2, (6, 5))
    evidence = Evidence(np.zeros(30), np.arange(30) // 5)
    (mean,), scatter = evidence.most_likely(table.ravel(), np.ones((30, 1)))
    within = table.var(axis=1, ddof=1).mean()
    expected = table.mean(), within, table.mean(axis=1).var() - within / 5
    assert (mean, scatter.within**2, scatter.between**2) == pytest.approx(expected, rel=1e-4)


def test_unequal_series_with_bounds_give_the_likelihood_that_is_summed_on_a_grid():
    random = np.random.default_rng(4)
    series, x = random.integers(5, size=30), random.uniform(-1, 1, 30)
    true = x + random.normal(0, 0.6, 5)[series] + random.normal(0, 0.3, 30)
    seen, bounds, grid = np.minimum(true, 0.6), 1.0 * (true > 0.6), np.linspace(-6, 6, 601)

    def deviance(p):
        means = (p[0] + p[1] * x)[:, None] + p[3] * grid
        exact, stopped = (f(seen[:, None], means, p[2]) for f in (stats.norm.pdf, stats.norm.sf))
        each = np.where(bounds[:, None], stopped, exact)
        return -sum(np.log(each[series == i].prod(axis=0) @ stats.norm.pdf(grid)) for i in range(5))

    best = optimize.minimize(deviance, [0, 1, 0.3, 0.6], method="Nelder-Mead", tol=1e-6).x
    line, scatter = Evidence(bounds, series).most_likely(seen, np.column_stack([x**0, x]))
    assert [*line, *scatter] == pytest.approx(best, abs=1e-3)


def test_filled_in_bounds_spread_as_the_true_deviates_do():
    true = stats.norm.ppf((np.arange(400) + 0.5) / 400)
    found = filled_in(np.clip(true, -1, 0.3), 1.0 * (true > 0.3) - (true < -1))
    assert np.sort(found)[4:-4] == pytest.approx(true[4:-4], abs=0.1)


def test_stand_ins_leave_the_mean_and_the_spread_that_sampling_finds():
    x = np.linspace(0, 1, 5)
    covariance = np.exp(-(np.subtract.outer(x, x) ** 2)) + 0.3 * np.eye(5)
    limits, bounds = np.array([0.5, 0.2, 0.8, 0.0, -9.0]), np.array([1.0, 1, 1, -1, 1])
    drawn = np.random.default_rng(0).multivariate_normal(np.zeros(5), covariance, 2_000_000)
    kept = drawn[(bounds * (drawn - limits) > 0).all(axis=1)]
    values, variances = stand_ins(covariance, limits, bounds)
    gain = covariance @ np.linalg.inv(covariance + np.diag(variances))
    assert gain @ values == pytest.approx(kept.mean(axis=0), abs=0.02)
    spread = np.sqrt(np.diag(covariance - gain @ covariance))
    assert spread == pytest.approx(kept.std(axis=0), rel=0.05)
