"""A refit is the optimum, from any start and in any unit, or there is none."""

import numpy as np
import pytest

import weldbench
from scripts import fit_campaigns

X = np.linspace(1, 3, 40)


def calibrate(formula, start, x, y, out=None, **keys):
    model = {
        "inputs": {"x": {}},
        "coefficients": start,
        "outputs": {"y": {"role": "capacity", "formula": formula}},
    }
    study = {"model": model, "target": "y", "data": {"x": x, "y": y}} | keys
    return weldbench.calibrate(study, out=out)


def values(found):
    return [x.value for x in found.refit.coefficients]


@pytest.mark.parametrize("seed", range(2 * len(fit_campaigns.FORMS)))
def test_a_start_that_is_wrong_by_orders_of_magnitude_reaches_the_optimum(seed):
    assert fit_campaigns.fate_of_fit(seed) == "reached the optimum"


def test_a_steep_line_is_followed_to_its_end():
    x = np.arange(200.0, 340, 10)
    found = calibrate("c / x**m", {"c": 2e12, "m": 3}, x, 2e6 * (200 / x) ** 12)
    assert values(found) == [8.192e33, 12]


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize("start", [(1, 3), (1e30, -2), (-5, 0), (0, 1e6)])
def test_an_s_n_line_is_the_regression_of_the_logarithms(start, unit):
    x = unit * np.geomspace(80, 250, 15)
    y = 2e12 / (x / unit) ** 3 * np.random.default_rng(1).lognormal(0, 0.5, 15)
    slope, intercept = np.polyfit(np.log(x), np.log(y), 1)
    found = calibrate("c / x**m", dict(zip("cm", start, strict=True)), x, y)
    assert values(found) == pytest.approx([np.exp(intercept), -slope], rel=2e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_refit_is_the_median_however_wide_the_scatter(sign):
    y = sign * 2 * X * np.exp(np.tile([-1.0, 1.0], 20))
    assert values(calibrate("a * x", {"a": 1}, X, y)) == [sign * 2]


def test_a_start_that_overflows_for_some_rows_or_all_loses_none():
    for rate in (300, 1e6):
        found = calibrate("a * exp(k * x)", {"a": 1, "k": rate}, X, 2 * np.exp(X / 2))
        assert (values(found), found.refit_design.samples) == ([2, 0.5], 40)


def test_a_python_formula_that_fails_at_wild_coefficients_is_refitted(write):
    path = write("f.py", "import math\ndef y(x, a=1e9, k=1e-9):\n    return a * math.exp(k * x)")
    model = {"inputs": {"x": {}}, "outputs": {"y": {"role": "demand"}}}
    data = {"x": X, "y": 2 * np.exp(X / 2)}
    found = weldbench.calibrate(
        {"model": model, "target": "y", "data": data, "formula": f"{path}:y"}
    )
    assert values(found) == [2, 0.5]


def test_of_two_coefficients_that_trade_off_the_later_keeps_its_value():
    found = calibrate("a * b * x + c", {"a": 1, "b": 4, "c": 1}, X, 2 * X + 3)
    assert values(found) == [0.5, 4, 3]
    assert [x.note for x in found.refit.coefficients] == ["", "not determined", ""]


@pytest.mark.parametrize(
    ("formula", "start", "y", "keys"),
    [
        ("a * (1 - exp(-k * x))", {"a": 1, "k": 1}, 2 * X, {}),  # best at an infinite a
        ("a * (x - 2)", {"a": 1}, X, {}),  # never of one sign
        ("min(a * x, 2)", {"a": 1}, X, {"envelope": "upper"}),
    ],
)
def test_with_no_optimum_nothing_is_printed_or_exported(formula, start, y, keys, tmp_path):
    found = calibrate(formula, start, X, y, tmp_path, **keys)
    assert (found.refit, found.refit_design, list(tmp_path.glob("refit.*"))) == (None, None, [])
    assert any(x.startswith("no refit was found") for x in found.warnings)


def test_the_upper_envelope_of_a_parabola_is_its_chord_and_the_lower_a_tangent():
    upper, lower = (
        calibrate("a + b * x", {"a": 1e6, "b": -1e-6}, X, X**2 - 4, envelope=side)
        for side in ("upper", "lower")
    )
    assert values(upper) == pytest.approx([-7, 4], abs=1e-4)
    assert values(lower) == pytest.approx([-8, 4], abs=1e-3)


def test_a_fit_that_is_half_the_samples_scores_no_better_than_one_that_is_twice():
    low, high = (calibrate("a * x", {"a": a}, X, X).cross_validation["formula"] for a in (0.5, 2))
    assert (low.rms, high.rms, low.worst) == pytest.approx((1, 1, 1))


@pytest.mark.parametrize("guess", [-0.6, -1, 5])
def test_inputs_over_decades_are_distinct_designs_that_set_every_coefficient(guess):
    x = np.geomspace(100, 2e6, 20)
    start = {"a": 1, "p": -0.1, "b": 1, "q": guess}
    found = calibrate("a * x**p + b * x**q", start, x, 0.004 * x**-0.09 + 0.5 * x**-0.56)
    assert (found.designs, sorted(values(found))) == (20, [-0.56, -0.09, 0.004, 0.5])


def test_a_guess_is_never_kept_for_want_of_samples():
    x, start = np.arange(1.0, 6), dict.fromkeys("abcde", 1)
    assert calibrate("a + b*x + c*x**2 + d*x**3 + e*x**4", start, x, np.exp(x)).refit is None


def test_a_slope_that_two_levels_alone_set_is_no_surer_for_that():
    x = np.repeat([60.0, 80, 100, 120, 250, 300], 3)
    y = np.where(x > 200, 1e12 / x**3, 1e16 / x**5) * np.tile([0.7, 1, 1.4], 6)
    y[:3] *= 9  # so that the designs, and not the samples, are the units
    start = {"a": 1e12, "m": 3, "b": 1e16, "n": 5}
    slope = calibrate("a / x**m if x > 200 else b / x**n", start, x, y).refit.coefficients[1]
    assert slope.upper - slope.lower > 4


def test_a_capacity_of_0_is_refused_by_its_row():
    with pytest.raises(weldbench.InputError, match="row 3: y is 0"):
        calibrate("a * x", {"a": 1}, X, np.where(np.arange(40) == 2, 0, X))
