import json
import math

import numpy as np
import pytest
from scipy import stats

import weldbench
from tests.messages import holds
from weldbench.surrogates.design_factors import design_factors
from weldbench.surrogates.scatter import Evidence

MODEL = """
name = "plate"
[inputs]
width = {{ unit = "mm" }}
thickness = {{ unit = "mm", default = 1 }}
strength = {{ unit = "MPa", default = 1 }}
finish = {{ default = 1 }}
[coefficients]
c = 1.0
[outputs.moment]
unit = "N*mm"
{role}
formula = "c * width * thickness**2 * strength"
"""
# Ten tests at five widths. Each pair is 1.1 times the formula, 5 % up and 5 % down.
TESTS = [
    {"width": width, "moment": 1.1 * width * math.exp(way * 0.05)}
    for width in (100, 150, 200, 250, 300)
    for way in (1, -1)
]
SCATTER = {"thickness": 0.03, "strength": "7 %"}
TABLE_D2 = 3.0902 / 0.8  # the index whose fractile is that table's 0.1 %


def normal(count):
    return stats.norm.ppf((np.arange(count) + 0.5) / count)


@pytest.fixture
def calibrate(write):
    def run(role="capacity", data=TESTS, out=None, **keys):
        model = write("plate.toml", MODEL.format(role=f'role = "{role}"' if role else ""))
        study = {"model": str(model), "target": "moment", "data": data} | keys
        return weldbench.calibrate(study, out=out)

    return run


@pytest.mark.parametrize(
    ("role", "scatter", "characteristic", "design"),
    [  # worked by hand in docs/design-values.md, with Student's t from a printed table
        ("capacity", {}, 0.9940, 0.8674),
        ("capacity", SCATTER, 0.9132, 0.7603),
        ("demand", SCATTER, 1.3139, 1.5781),
    ],
)
def test_the_factors_reproduce_a_hand_worked_example(
    calibrate, role, scatter, characteristic, design
):
    found = calibrate(role, scatter=scatter, reliability_index=TABLE_D2).to_dict()
    given, refit = found["design"], found["refit_design"]
    assert (given["mean_correction"], given["error_cov"]) == pytest.approx(
        (1.1015, 0.05274), rel=1e-4
    )
    assert given["least_squares_correction"] == pytest.approx(1.1 * math.cosh(0.05))
    assert given["input_cov"] == pytest.approx(math.hypot(2 * 0.03, 0.07) if scatter else 0)
    factors = given["characteristic_factor"], given["design_factor"]
    assert factors == pytest.approx((characteristic, design), rel=2e-4)
    assert given["partial_factor"] == pytest.approx(max(factors) / min(factors))
    # The refit only scales the formula, so its design values are the formula's.
    scale = found["refit"]["coefficients"][0]["value"]
    assert scale * refit["design_factor"] == pytest.approx(design, rel=2e-4)


@pytest.mark.parametrize(
    ("count", "table_d1", "table_d2"),
    [(5, 2.33, 7.85), (6, 2.18, 6.36), (8, 2.00, 5.07), (10, 1.92, 4.51), (30, 1.73, 3.44)],
)
def test_the_fractile_factors_are_those_of_the_annex(count, table_d1, table_d2):
    found = design_factors(np.exp(normal(count)), np.ones(count), True, 0.0, TABLE_D2)
    assert (found.characteristic_k, found.design_k) == pytest.approx(
        (table_d1, table_d2), abs=0.015
    )


@pytest.mark.parametrize("is_capacity", [True, False])
@pytest.mark.parametrize("input_cov", [0.0, 0.07])
def test_one_fresh_result_in_twenty_passes_the_characteristic_value(is_capacity, input_cov):
    draw, beyond = np.random.default_rng(1990), []
    for _ in range(2000):
        formula = draw.uniform(100, 300, 12)
        tests = 1.1 * formula * draw.lognormal(0, 0.1, 12)
        factor = design_factors(tests, formula, is_capacity, input_cov, 3.8).characteristic_factor
        inputs = draw.lognormal(-(input_cov**2) / 2, input_cov, 100)
        fresh = 1.1 * inputs * draw.lognormal(0, 0.1, 100)
        beyond.append(np.mean(fresh < factor if is_capacity else fresh > factor))
    assert 0.04 <= np.mean(beyond) <= 0.06


def test_a_formula_without_error_has_factors_of_one():
    found = design_factors(np.arange(1.0, 9), np.arange(1.0, 9), True, 0.0, 3.8)
    assert (found.characteristic_factor, found.design_factor, found.partial_factor) == (1, 1, 1)


@pytest.mark.parametrize(
    ("scatter", "message"),
    [
        ({"thicknes": 0.03}, "did you mean thickness"),
        ({"thickness": 7}, "scatter.thickness: 7 .*variation"),
        ({"thickness": "3 mm"}, "is no coefficient of variation"),
        ({"thickness": True}, "is no coefficient of variation"),
        (0.05, r"under \[scatter\]"),
    ],
)
def test_a_bad_scatter_is_refused(calibrate, scatter, message):
    with pytest.raises(weldbench.InputError, match=message):
        calibrate(scatter=scatter)


def test_a_scatter_that_cannot_count_is_warned_of(calibrate):
    assert "does not depend on finish" in " ".join(calibrate(scatter={"finish": 0.1}).warnings)
    no_role = calibrate(role=None, scatter=SCATTER)
    assert (no_role.design, no_role.refit_design) == (None, None)
    assert "scatter has no effect" in " ".join(no_role.warnings)


def test_values_of_both_signs_have_no_factors(calibrate):
    found = calibrate(data=[*TESTS, {"width": 120, "moment": -5.0}])
    assert found.design is None
    assert "no design factors" in " ".join(found.warnings)


def test_the_largest_sample_has_no_more_weight_than_another(calibrate):
    width, logs = np.geomspace(1, 1000, 18), 0.35 * normal(18)
    found = calibrate(data={"width": width, "moment": width * np.exp(logs)}).design
    spread = logs.std(ddof=1)
    assert found.mean_correction == pytest.approx(math.exp(spread**2 / 2))
    assert found.characteristic_factor == pytest.approx(math.exp(-1.7396 * 1.0274 * spread), 1e-4)
    assert found.least_squares_correction > 1.7


@pytest.mark.parametrize("kind", ["plain", "run-outs", "series"])
def test_one_fresh_life_in_twenty_falls_below_the_characteristic_line_of_a_refit(kind):
    draw, below = np.random.default_rng(7), []
    for _ in range(1500 if kind == "plain" else 300):
        count = draw.integers(12, 41)
        slopes = np.column_stack([np.ones(count), np.linspace(0, 7, count)])
        series, shared = draw.permutation(count) % draw.integers(3, 9), 0.4 * (kind == "series")
        logs = slopes[:, 1] + draw.normal(0, 0.3, count) + draw.normal(0, shared, 8)[series]
        stop = 5.25 if kind == "run-outs" else np.inf
        evidence, logs = (
            Evidence(1.0 * (logs > stop), series if shared else None),
            np.minimum(logs, stop),
        )
        line = slopes @ evidence.most_likely(logs, slopes)[0]
        found = design_factors(np.exp(logs), np.exp(line), True, 0, 3.8, evidence, slopes)
        room = line + math.log(found.characteristic_factor) - slopes[:, 1]
        below.append(stats.norm.cdf(room / math.hypot(0.3, shared)).mean())
    assert (0.03 if shared else 0.044) <= np.mean(below) <= 0.056


def test_input_scatter_never_makes_a_factor_bolder():
    values, evidence = np.exp(0.2 * normal(12)), Evidence(np.zeros(12), np.arange(12) // 4)
    found = [design_factors(values, values**0, True, x, 3.8, evidence) for x in (0, 0.05, 0.3)]
    assert np.all(np.diff([x.design_factor for x in found]) <= 0)


@pytest.mark.parametrize("role", ["capacity", "demand"])
@pytest.mark.parametrize(
    "logs",
    [
        np.r_[0.01 * normal(59), 0.3],
        np.r_[0.02 * normal(42), 0.5 + 0.02 * normal(6)],
        0.05 * np.exp(normal(100)),
    ],
    ids=["one far out", "two modes", "a long tail"],
)
def test_the_factors_hold_on_samples_that_are_not_lognormal(calibrate, role, logs):
    way, width = (
        1 if role == "demand" else -1,
        100 + np.random.default_rng(1).permutation(len(logs)),
    )
    found = calibrate(role, {"width": width, "moment": width * np.exp(way * logs)}).design
    reaches = way * np.log([found.characteristic_factor, found.design_factor])
    assert (np.mean(logs > reaches[0]) <= 0.05, logs.max() < reaches[1]) == (True, True)
    assert (found.widened, reaches[0] < logs.max() + 1e-3) == (True, True)


def test_a_screening_rule_holds_on_its_fe_samples_and_draws_no_warning_of_anothers(in_process):
    study = {"model": "pipeline", "target": "peak_tensile_strain", "accuracy": "quick"}
    study |= {"samples": 20, "formula": "10 * diameter * ground_displacement / zone_width**2"}
    fixed = {"diameter": 762, "thickness": 14, "grade": "X70", "pressure": 10, "profile": "cosine"}
    vary = {"zone_width": [20e3, 150e3], "ground_displacement": [200, 2500]}
    found = weldbench.calibrate(study | {"fixed": fixed, "vary": vary})
    needed = np.array([1 / x.ratio for x in found.samples])
    assert np.sum(needed[:20] > found.design.characteristic_factor) <= 1
    assert needed.max() < found.design.design_factor
    about_cases = [text for sample in found.samples for text in sample.warnings]
    assert not [text for text in found.warnings + about_cases if "the formula" in text]


def test_factors_against_fe_say_what_they_leave_out_and_skip_the_hard_samples(cli, tmp_path):
    status, printed, _ = cli("calibrate", "onuki-2.13", "--out", tmp_path)
    found = json.loads((tmp_path / "calibration.json").read_text("utf-8"))
    assert status == 0
    for text in (printed, (tmp_path / "report.html").read_text("utf-8")):
        assert holds(text, "distance from tests")
    typical = [x for x in found["samples"] if x["purpose"] == "design" and x["value"]]
    assert found["refit_design"]["samples"] == len(typical)


def test_a_strength_from_a_grade_can_scatter(in_process):
    """Table 3's moment of a closing bend is in proportion to the yield strength."""
    fixed = {"diameter": 300, "bend_radius": 450, "grade": "X60"}
    rows = [{"thickness": 8 + i, "max_moment": 1e8 * (2 + i + i % 2 / 5)} for i in range(8)]
    study = {"model": "elbow", "target": "max_moment", "fixed": fixed, "data": rows}
    found = weldbench.calibrate(study | {"scatter": {"yield_strength": 0.05}})
    assert (found.design.input_cov, found.refit_design.input_cov) == pytest.approx((0.05, 0.05))


def test_a_studys_report_has_the_method_the_working_and_one_validation(gmsh, in_process, tmp_path):
    weldbench.calibrate("onuki-3.12", out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(x in page for x in ("how it is solved", "doctoral thesis", "Validation: against"))
    assert "Validation: none" not in page
