"""Fatigue tests with run-outs and series, from the table to the report."""

import base64
import re

import numpy as np
import pytest
from scipy import optimize, stats

import weldbench
from scripts.fit_campaigns import S_N, line_of

STRESS = np.geomspace(50, 400, 24)
TRUE = 2e12 / STRESS**3 * np.random.default_rng(5).lognormal(0, 0.5, 24)
STOPPED = TRUE > 2e6
LIVES = np.minimum(TRUE, 2e6).round()
TESTS = {"stress": STRESS, "cycles": LIVES, "runout": STOPPED}
MODEL = '[inputs]\nstress = { unit = "MPa" }\n[outputs.cycles]\nrole = "capacity"\n'


def calibrate(data, out=None, **keys):
    return weldbench.calibrate({**S_N, "data": data, **keys}, out=out)


def bounds(found):
    return [(x.value, x.bound) for x in found.samples]


@pytest.fixture(scope="module")
def found():
    return calibrate(TESTS)


def test_the_refit_is_the_censored_regression(found):
    def deviance(p):
        fit = stats.norm(p[0] - p[1] * np.log(STRESS / 140), p[2])
        return -np.where(STOPPED, fit.logsf(np.log(LIVES)), fit.logpdf(np.log(LIVES))).sum()

    life, slope, _ = optimize.minimize(deviance, [13, 3, 0.5], method="Nelder-Mead", tol=1e-8).x
    ours = line_of(found, 140), found.refit.coefficients[1].value
    assert ours == pytest.approx((np.exp(life), slope), rel=1e-3)


def test_the_audit_and_the_factors_take_the_censored_lognormal(found):
    logs = np.log(LIVES * STRESS**3 / 2e12)
    mean, deviation = stats.norm.fit(stats.CensoredData.right_censored(logs, STOPPED))
    failures = np.sum(~STOPPED)
    deviation *= np.sqrt(failures / (failures - 1))
    k = stats.t.ppf(0.95, failures - 1) * np.sqrt(1 + 1 / failures)
    assert found.design.characteristic_factor == pytest.approx(np.exp(mean - k * deviation), 1e-3)
    assert found.audit.bias == pytest.approx(np.exp(-mean + deviation**2 / 2), rel=1e-3)
    assert found.audit.unconservative == np.sum(~STOPPED & (logs < 0))
    assert found.audit.worst_case["ratio"] == pytest.approx(np.exp(-logs[~STOPPED].min()))
    verdicts = [x.verdict for x in found.samples if x.bound]
    assert verdicts == ["undetermined" if x < 0 else "conservative" for x in logs[STOPPED]]


def test_the_surrogate_runs_on_past_the_run_outs_and_reloads(found, tmp_path):
    predicted = found.surrogate.predict(stress=50)
    assert 2 * LIVES.max() < predicted.lower < 2e12 / 50**3 < predicted.upper
    calibrate(TESTS, tmp_path)
    again = weldbench.load_surrogate(tmp_path / "surrogate.json").predict(stress=50)
    assert again.value == pytest.approx(predicted.value)


def test_an_upper_bound_on_the_inverse_is_the_same_fit(found):
    model = S_N["model"] | {"outputs": {"rate": {"role": "demand", "formula": "stress**m / c"}}}
    rates = [f"{'<' * int(x)}{1 / life}" for x, life in zip(STOPPED, LIVES, strict=True)]
    inverse = calibrate({"stress": STRESS, "rate": rates}, model=model, target="rate")
    assert line_of(inverse, 100) == pytest.approx(line_of(found, 100), rel=1e-3)
    assert inverse.design.design_factor == pytest.approx(1 / found.design.design_factor, rel=1e-4)


def test_a_run_out_does_not_pull_down_a_lower_envelope():
    early = {
        key: [*column, {"stress": 60, "cycles": 10, "runout": 1}[key]]
        for key, column in TESTS.items()
    }
    envelope = calibrate(early, envelope="lower", refit=["c"])
    assert line_of(envelope, 1) == pytest.approx((LIVES * STRESS**3)[~STOPPED].min(), rel=1e-3)


@pytest.mark.parametrize(
    ("header", "failure", "run_out"),
    [
        ("", "{}", ">{}"),
        (" [cycles]", "{}", "> {}"),
        ("", "{}", "≥{}"),
        ("", "{}", ">={}"),
        ("", "{}", "\uff1e{}"),
        ("", "{},00", ">{},00"),
        (";runout", "{};0", "{};1"),
        (";Run-out", "{};", "{};Yes"),
        (";RunOut", "{};FALSE", ">{};TRUE"),
        (";bound", "{};", "{};lower"),
    ],
)
def test_every_way_to_mark_a_run_out_is_read(found, write, header, failure, run_out):
    rows = zip(STRESS, LIVES.astype(int), STOPPED, strict=True)
    lines = [f"{x:.6f};{(run_out if out else failure).format(life)}" for x, life, out in rows]
    path = write("tests.csv", "\n".join([f"stress;cycles{header}", *lines]))
    assert bounds(calibrate(path)) == bounds(found)


@pytest.mark.parametrize(
    "cells", ["5e6;maybe", ">5e6;no", "<5e6;yes", ";yes", ">;", ">5.000;", ">5,000;"]
)
def test_a_run_out_that_is_unclear_is_refused_by_its_row(write, cells):
    rows = "".join(f"{x};{10**12 // x**3};\n" for x in range(100, 200, 20))
    with pytest.raises(weldbench.InputError, match=r"tests\.csv, row 7: "):
        calibrate(write("tests.csv", f"stress;cycles;runout\n{rows}50;{cells}"))


def test_too_few_failures_are_refused():
    with pytest.raises(weldbench.InputError, match=r" 2 .*run-outs"):
        calibrate(TESTS | {"runout": np.arange(24) < 22})


def test_what_a_study_writes_keeps_its_run_outs(found, tmp_path):
    weldbench.calibrate({**S_N, "data": TESTS}, out=tmp_path, xlsx=True)
    for table in (tmp_path / "samples.csv", tmp_path / "samples.xlsx", found.to_dataframe()):
        assert bounds(calibrate(table)) == bounds(found)


@pytest.mark.parametrize("shown", ['"> "0', '0"+"', '0" →"'])
def test_a_sign_that_only_a_cells_format_shows_is_refused_by_its_row(workbook, shown):
    formats = {f"B{row + 2}": shown for row in np.flatnonzero(STOPPED)}

    with pytest.raises(weldbench.InputError, match=r"t\.xlsx, row 2: cycles"):
        calibrate(workbook(("stress", "cycles"), *zip(STRESS, LIVES, strict=True), formats=formats))


@pytest.mark.parametrize("key", ["data", "table"])
def test_hidden_rows_are_refused_by_number(workbook, key):
    def hide(book):
        sheet = book.active
        for row in (3, 4, 40):  # the last is empty
            sheet.row_dimensions[row].hidden = True
        sheet.row_dimensions[9].height = 0.1

    study = {
        "model": "pipeline",
        "target": "tensile_strain",
        key: workbook(("thickness", "diameter"), *zip(STRESS, LIVES, strict=True), edit=hide),
    }
    with pytest.raises(weldbench.InputError, match=r"t\.xlsx: rows 3, 4, 9 are hidden"):
        weldbench.calibrate(study)


def test_a_suite_lets_a_run_out_decide_only_what_it_can(write):
    write("m.toml", f'{MODEL}formula = "1e12 / stress**3"')
    write("t.csv", "stress,cycles\n100,>2e6\n100,>5e5\n100,<5e5\n100,<2e6\n100,5e5")
    keys = 'name = "safe"\nmodel = "m.toml"\nsamples = "t.csv"\nquantity = "cycles"\nrtol = 0\n'
    suite = write("s.toml", f'[[check]]\n{keys}expected = "ref"\nrelation = "conservative"')
    statuses = [x.status for x in weldbench.verify(suite).checks]
    assert statuses == ["pass", "inconclusive", "fail", "inconclusive", "fail"]


def test_tests_at_three_levels_have_the_usual_line_and_interval():
    stress = np.repeat([120.0, 180, 270], 5)
    lives = 2e12 / stress**3 * np.random.default_rng(1).lognormal(0, 0.4, 15)
    usual = stats.linregress(np.log(stress), -np.log(lives))
    slope = calibrate({"stress": stress, "cycles": lives}).refit.coefficients[1]
    assert slope.value == pytest.approx(usual.slope, rel=1e-4)
    assert slope.upper - slope.value == pytest.approx(2.16 * usual.stderr, rel=0.4)


def test_the_slope_is_that_within_the_series_though_strong_ones_are_tested_higher():
    strength, steps = np.repeat([1.0, 1.3, 1.7, 2.2, 2.9], 6), np.tile(np.geomspace(90, 160, 6), 5)
    lives = 2e12 / steps**3 * np.random.default_rng(1).lognormal(0, 0.04, 30)
    found = calibrate({"stress": strength * steps, "cycles": lives, "group": strength})
    assert found.refit.coefficients[1].value == pytest.approx(3, abs=0.2)
    assert found.design.between_series == pytest.approx(
        np.std(3 * np.log(strength[::6]), ddof=1), 0.05
    )


def test_the_report_draws_lives_on_logarithmic_axes_with_their_lines(tmp_path, figures):
    found = calibrate(TESTS, tmp_path)
    diagram, audit, parity = (x.axes[0] for x in figures)
    assert {x for axes in (diagram, parity) for x in (axes.get_xscale(), axes.get_yscale())} == {
        "log"
    }
    assert audit.get_yscale() == "log"
    drawn = {line.get_label(): line.get_xydata().T for line in diagram.lines}
    assert drawn["run-outs"] == pytest.approx(np.array([LIVES, STRESS])[:, STOPPED])
    factor = found.refit_design.characteristic_factor
    lives, stresses = drawn["characteristic line"]
    assert lives == pytest.approx(factor * line_of(found, stresses))
    strength = (factor * line_of(found, 1) / 2e6) ** (1 / found.refit.coefficients[1].value)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert f"characteristic line {strength:#.4g}" in " ".join(re.sub("<.*?>", " ", page).split())


def test_a_series_name_stays_text_in_the_diagram(tmp_path):
    calibrate(TESTS | {"group": [r"$\oops$", "_lab", "<b>"] * 8}, tmp_path)
    image = re.search('base64,([^"]*)', (tmp_path / "report.html").read_text("utf-8"))[1]
    assert b"series _lab" in base64.b64decode(image)


@pytest.mark.parametrize("guess", [0, 70, 300])
def test_run_outs_below_a_fatigue_limit_are_met_and_do_not_hold_it_down(guess):
    stress = np.array([60.0, 80, 95, 110, 120, 140, 170, 220, 300])
    lives = [f"{1e10 / (x - 100) ** 2}" if x > 100 else ">1e7" for x in stress]
    formula = {"formula": "c / (stress - limit)**m", "coefficients": {"limit": guess}}
    found = calibrate({"stress": stress, "cycles": lives}, **formula)
    assert [x.value for x in found.refit.coefficients] == [1e10, 2, 100]
    assert found.lines.is_life


def test_series_whose_names_nearly_match_are_refused():
    with pytest.raises(weldbench.InputError, match=r"row 3: group.*Lab A.*labA"):
        calibrate(TESTS | {"group": ["labA", "B", "Lab A"] * 8})
