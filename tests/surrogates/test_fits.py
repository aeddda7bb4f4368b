import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from weldbench.surrogates import box, validation
from weldbench.surrogates.gaussian_process import (
    GaussianProcess,
    Hyperparameters,
    Observations,
    fit,
    least_sure,
)
from weldbench.surrogates.sensitivity import total_effects, worst_side


def test_a_longer_sobol_sequence_starts_with_the_shorter():
    assert np.array_equal(box.sobol(3, 100, seed=4)[:20], box.sobol(3, 20, seed=4))
    assert not np.array_equal(box.sobol(3, 20, seed=5), box.sobol(3, 20, seed=4))


def test_a_latin_hypercube_fills_every_slice():
    slices = np.sort((box.latin_hypercube(3, 17, seed=1) * 17).astype(int), axis=0)
    assert (np.arange(17) == slices.T).all()


@pytest.mark.parametrize("smoothness", [1.5, 2.5])
def test_predictions_match_scikit_learn(smoothness):
    points, new = box.sobol(2, 30, 1), box.sobol(2, 9000, 2)
    seen = Observations(points, np.sin(4 * points.sum(axis=1)), np.full(30, 0.03))
    known = Hyperparameters(
        smoothness=smoothness, lengths=(0.4, 0.9), mean=0, trend=3, signal=2, scatter=0.04
    )
    kernel = 4 * kernels.Matern((0.4, 0.9), nu=smoothness) + kernels.WhiteKernel(0.05**2)
    kernel += 9 * kernels.DotProduct(0.0, "fixed")
    theirs = GaussianProcessRegressor(kernel, optimizer=None).fit(points - 0.5, seen.response)
    assert np.allclose(
        GaussianProcess(known, seen).predict(new), theirs.predict(new - 0.5, True), atol=1e-6
    )


def test_a_sample_with_a_large_error_is_not_trusted():
    x = np.linspace(0, 1, 15)[:, None]
    is_off = np.arange(15) == 7
    mean, _ = fit(Observations(x, x[:, 0] ** 2 + 0.3 * is_off, 0.3 * is_off)).predict(x)
    assert np.abs(mean - x[:, 0] ** 2).max() < 1e-3


def test_the_least_sure_points_fill_the_gaps_and_spread_out():
    x = np.r_[0:0.2:5j, 0.48:0.52:3j, 0.8:1:5j][:, None]
    candidates = np.linspace(0, 1, 101)[:, None]
    process = fit(Observations(x, np.sin(9 * x[:, 0]), np.zeros(len(x))))
    assert np.sort(least_sure(process, candidates, 2)) == pytest.approx([34, 66], abs=3)


@pytest.mark.parametrize("count", [8, 19, 96])
def test_margins_hold_on_average_for_errors_that_are_not_normal(count):
    draws = np.random.default_rng(count).standard_t(4, (1500, count + 1)) * 7
    found = [(validation.margins(row[1:]), row[0]) for row in draws]
    assert 0.88 <= np.mean([abs(new) <= x.interval for x, new in found]) <= 0.95
    assert np.mean([new <= x.above for x, new in found]) >= 0.94
    assert np.mean([-new <= x.below for x, new in found]) >= 0.94


def test_a_grid_is_tested_on_levels_that_the_fit_has_not_seen():
    points = box.grid([4, 5])
    plan = validation.folds(points, np.ones(20, bool), seed=1)
    assert len(plan) == 2 + 3
    for kept, held in plan:
        assert any(not set(points[held, i]) & set(points[kept, i]) for i in (0, 1))


def test_only_typical_samples_are_held_out_and_each_once():
    plan = validation.folds(box.sobol(2, 30, 1), np.arange(30) < 24, seed=1)
    assert sorted(np.concatenate([fold.held for fold in plan])) == list(range(24))
    assert all(sorted([*kept, *held]) == list(range(30)) for kept, held in plan)


def test_total_effects_of_the_ishigami_function():
    def ishigami(shares):
        x, y, z = (np.pi * (2 * shares - 1)).T
        return np.sin(x) * (1 + 0.1 * z**4) + 7 * np.sin(y) ** 2

    assert total_effects(ishigami, 3) == pytest.approx([0.558, 0.442, 0.244], abs=0.02)


def test_the_worst_side_is_found_at_any_scale_and_not_in_noise():
    points = box.sobol(3, 128, 1) * [1e3, 1e-8, 1]
    split = worst_side(points, points[:, 1] < 3e-9)
    assert (split.axis, split.is_below, split.bad) == (1, True, split.cases)
    assert split.threshold == pytest.approx(3e-9, rel=0.03)
    assert worst_side(points, np.ones(128, bool)) is None
