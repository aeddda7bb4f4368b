import numpy as np
import pytest
from scipy.optimize import curve_fit

import weldbench
from weldbench.calibration.files.studies import shipped

# Regression pins: a thick, pressurised bend is still hardening when it has opened by 120 degrees.
WITHOUT_A_PEAK = {"suzuki-opening-induction-pressure": 4, "suzuki-opening-mandrel-pressure": 4}


@pytest.fixture(autouse=True)
def no_search(monkeypatch, in_process):
    """Where the search for the worst case goes depends on the optimiser's release."""
    monkeypatch.setattr("weldbench.calibration.sampling.add_worst_cases", lambda *_: None)


@pytest.mark.parametrize("name", shipped(".toml"))
def test_a_shipped_study_needs_no_solve_of_its_design(name):
    found = weldbench.calibrate(name)
    peakless = WITHOUT_A_PEAK.get(name, 0)
    assert (found.solves["solved"], found.counts["used"]) == (0, len(found.samples))
    assert sum(sample.bound == "lower" for sample in found.samples) == peakless
    if name in shipped(".json"):
        saved, points = (
            weldbench.load_surrogate(name),
            np.array(found.surrogate.saved.data.points),
        )
        between = (points[1:] + points[:-1]) / 2
        assert saved.at(between).value == pytest.approx(found.surrogate.at(between).value, rel=0.01)
        assert len(saved.warnings) == len(found.surrogate.warnings)
    else:
        assert any(x.published is not None for x in found.refit.coefficients)


def test_a_surrogate_warns_of_its_own_targets_errors_only():
    (warning,) = weldbench.load_surrogate("lap-joint").warnings  # toe_strain has large errors too
    assert "is missed by" in warning
    elbows = weldbench.calibrate("suzuki-closing-induction").surrogate
    assert any("max_moment has a large FE error" in x for x in elbows.warnings)


def test_the_envelope_of_table_2_2_is_the_published_one():
    values = [x.value for x in weldbench.calibrate("onuki-2.3").refit.coefficients]
    assert values == pytest.approx([0.905, -0.175], abs=0.002)


def test_the_shipped_surrogates_match_cases_they_have_not_seen(gmsh):
    toe = {"thickness": 9, "cross_thickness": 9, "leg_along": 9, "leg_across": 9}
    found = weldbench.predict("cruciform-toe", **toe, root_half_length=2, crack_length=0.1)
    assert 2.21 < found.prediction["value"] < 2.68  # between a closed root and an open one
    lap = {"thickness": 6, "gap": 1, "throat_ratio": 1, "crack_depth": 1, "settlement": 10}
    solved = weldbench.run("lap-joint", accuracy="quick", **lap).fe["j_integral"]
    assert weldbench.predict("lap-joint", **lap).prediction["value"] == pytest.approx(
        solved, rel=0.05
    )


@pytest.mark.parametrize("haz_width_ratio", [0.25, 0.4, 0.55])
def test_between_its_own_two_limits_the_fe_has_the_published_base(haz_width_ratio):
    aspects = np.array([1, 2, 3, 4, 5, 7, 10.0])
    surrogate = weldbench.calibrate("onuki-2.13").surrogate
    strength = surrogate.predict(
        width=11 * aspects, haz_width_ratio=haz_width_ratio, haz_strength_ratio=0.85
    ).value
    gain = (strength - strength[0]) / (strength[-1] - strength[0])
    (base,), _ = curve_fit(lambda x, base: 1 - base ** (x - 1), aspects, gain, [0.5])
    assert base == pytest.approx(0.725, abs=0.05)


def test_the_toes_power_of_the_length_is_refitted_though_maddox_is_the_formula(gmsh):
    ratio, power = weldbench.calibrate("hayashi-toe").refit.coefficients
    assert (ratio.published, power.value) == (2.21, pytest.approx(-0.326, rel=0.1))  # Williams
