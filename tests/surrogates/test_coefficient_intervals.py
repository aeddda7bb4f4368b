"""The confidence limits of refitted coefficients, with Student's t from tables."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import linregress

from weldbench.surrogates.coefficient_intervals import intervals
from weldbench.surrogates.designs import Grouping
from weldbench.surrogates.refit import Fit, Regression
from weldbench.surrogates.scatter import Evidence

T975 = {1: 12.7062, 2: 4.30265, 3: 3.18245, 4: 2.77645, 5: 2.57058}


def fitted(predict, values, start, envelope=None, bounds=None):
    evidence = Evidence.plain(len(values)) if bounds is None else Evidence(bounds)
    regression = Regression(predict, np.array(values), evidence, np.arange(len(values)), envelope)
    return regression.fit(np.array(start), np.arange(len(start)), is_guess=False)


def limits(fit, grouping=None):
    """For samples that are grouped so."""
    designs, series = grouping or (fit.regression.designs, None)
    evidence = replace(fit.regression.evidence, series=series)
    grouped = replace(fit.regression, designs=designs, evidence=evidence)
    return intervals(replace(fit, regression=grouped), seed=1)


def level(values, envelope=None):
    """The values are of both signs, so that they are not fitted in logarithms."""
    return fitted(lambda c: np.full(len(values), c[0]), np.array(values) - 2.0, [7.0], envelope)


def about(centre, reach):
    return pytest.approx(np.column_stack([centre - reach, centre + reach]), rel=1e-4)


def test_the_mean_of_five_values():
    # Leaving each out shifts the mean by 1, 1/2, 0, 1/2 and 1.
    assert limits(level([0, 2, 4, 6, 8])) == about(2, T975[4] * np.sqrt(2.5))


def test_copies_leave_the_limits_as_they_were():
    designs = np.tile(np.arange(5), 4)
    found = limits(level(2 * designs), Grouping(designs))
    assert found == about(2, T975[4] * np.sqrt(2.5))


def test_repeats_that_scatter_as_much_as_the_designs_count_one_by_one():
    fit = level([0, 8, 1, 6, 3, 6])
    assert limits(fit, Grouping(np.arange(6) // 2)) == pytest.approx(limits(fit))


def test_rows_outside_the_fit_have_no_part():
    fit = fitted(lambda c: np.r_[np.nan, [c[0]] * 5], [8.0, -2, 0, 2, 4, 6], [7.0])
    assert limits(fit) == about(2, T975[4] * np.sqrt(2.5))


def test_series_widen_the_limits_and_never_narrow_them():
    fit = level([0, 2, 3, 5, 6, 8])
    apart = Grouping(np.arange(6), np.array([0, 0, 1, 1, 2, 2]))
    assert limits(fit, apart) == about(2, T975[2] * np.sqrt(2 * 1.5**2))
    alike = Grouping(np.arange(6), np.array([0, 1, 2, 2, 1, 0]))
    assert limits(fit, alike) == about(2, T975[5] * np.sqrt(42 / 25))


def test_a_power_law_has_the_limits_of_its_line_in_logarithms():
    x = np.geomspace(50, 400, 6)
    y = 2e12 / x**3 * np.random.default_rng(1).lognormal(0, 0.5, 6)
    whole, usual = np.polyfit(np.log(x), np.log(y), 1, cov=True)
    without = [np.polyfit(*np.log(np.delete([x, y], i, axis=1)), 1) for i in range(6)]
    found = limits(fitted(lambda c: c[1] * x ** c[0], y, [-3.0, 1e12]))
    found[1] = np.log(found[1])
    deviations = np.maximum(np.linalg.norm(without - whole, axis=0), np.sqrt(usual.diagonal()))
    assert found == about(whole, T975[4] * deviations)


def test_an_exponent_that_the_samples_hardly_show_may_have_either_sign():
    random = np.random.default_rng(3)
    x, t = random.uniform(1, 2, (2, 12))
    y = random.lognormal(0, 0.3, 12) / x
    fit = fitted(lambda c: c[0] / (x * t ** c[2]) ** c[1], y, [1.0, 1.0, 0.3])
    lower, upper = limits(fit)[2]
    assert lower < 0 < upper


@pytest.mark.parametrize("share_stopped", [0, 0.25])
def test_the_limits_of_an_s_n_line_hold_19_times_in_20(share_stopped):
    x, covered = np.geomspace(40, 400, 24), []
    stop = np.quantile(2e12 / x**3, 1 - share_stopped) if share_stopped else np.inf
    for noise in np.random.default_rng(2).lognormal(0, 0.5, (150, len(x))):
        y = 2e12 / x**3 * noise
        fit = fitted(
            lambda c: c[0] / x ** c[1], np.minimum(y, stop), [1e12, 3.0], None, 1.0 * (y > stop)
        )
        low, high = limits(fit).T
        covered.append((low > 0) & (low < [2e12, 3]) & (high > [2e12, 3]))
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)


def test_the_limits_of_a_line_hold_though_its_scatter_is_uneven():
    x, covered = np.linspace(1, 3, 40), []
    for noise in np.random.default_rng(1).normal(0, 0.1, (200, len(x))):
        y = -5 + 3 * x + noise * x
        fit, reference = fitted(lambda c: c[0] + c[1] * x, y, [1.0, 1.0]), linregress(x, y)
        assert fit.coefficients == pytest.approx([reference.intercept, reference.slope])
        low, high = limits(fit).T
        covered.append((low < [-5, 3]) & (high > [-5, 3]))
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.035)


def test_an_envelope_is_drawn_from_whole_designs(monkeypatch):
    designs, draws = np.array([0, 1, 2, 0, 1, 2]), []
    fit = level(2 * designs, "upper")

    def again(_, rows):
        draws.append(rows)
        return Fit(fit.regression, np.array([len(draws) - 1.0]), fit.free, rows)

    monkeypatch.setattr(Fit, "again", again)
    assert limits(fit, Grouping(designs)) == pytest.approx(np.array([[0.025 * 199, 0.975 * 199]]))
    counts = np.array([np.bincount(rows, minlength=6) for rows in draws])
    assert (counts[:, :3] == counts[:, 3:]).all()
    assert (set(counts.sum(axis=1)), set(counts.ravel())) == ({6}, {0, 1, 2, 3})
