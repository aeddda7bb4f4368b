"""Each model's distance from experiment: that it is measured, and that the analyst is told."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import weldbench
from tests.catalogue.first_cases import built_in_trials
from weldbench.catalogue import registry
from weldbench.report import validation as validation_text

TESTED_PIPE = {
    "diameter": 323.9,
    "thickness": 9.3,
    "yield_strength": 461,
    "tensile_strength": 533,
    "haz_width_ratio": 0.55,
    "haz_strength_ratio": 0.82,
    "weld_strength_ratio": 1.06,
    "pressure": 14.8,
}
LINE = {"diameter": 610, "thickness": 13.6, "grade": "X65", "ground_displacement": "1 m"}
# How far quick accuracy may be from the declared figure, which was measured at standard.
MESH_EFFECT = {"joint_strength": 0.004, "strain_capacity": 0.05, "fatigue_strength": 0.01}
DECLARED = {
    x.check: x
    for name in ("girth-weld", "flat-bar", "cracked-section")
    for x in registry.find(name).fe.experiments
}


@pytest.mark.parametrize("name", DECLARED)
def test_a_declared_deviation_is_what_the_suite_measures(name, gmsh):
    found = weldbench.verify(pattern=name, full=True, accuracy="quick").checks
    assert {x.evidence for x in found} == {"experiment"}
    assert {x.quantity for x in found} - {"failure_zone"} == DECLARED[name].deviations.keys()
    for quantity, declared in DECLARED[name].deviations.items():
        gaps = [x.actual / x.expected - 1 for x in found if x.quantity == quantity]
        assert len(gaps) == DECLARED[name].tests
        assert (min(gaps), max(gaps)) == pytest.approx(declared, abs=MESH_EFFECT[quantity])


def test_every_comparison_of_an_fe_with_a_test_is_declared():
    checks = [x.check for x in built_in_trials() if x.check.evidence == "experiment"]
    of_fe = [check for check in checks if check.needs_fe]
    assert len(of_fe) >= 20
    for check in of_fe:
        assert any(check.name.startswith(x.check) for x in check.model.fe.experiments), check.name


def test_every_models_fe_is_in_the_default_suite():
    solved = {
        x.check.model.name for x in built_in_trials() if x.check.needs_fe and not x.check.full
    }
    documented = {page.stem for page in (Path(__file__).parents[2] / "docs/models").glob("*.md")}
    assert len(documented) >= 11
    assert documented <= solved


def test_the_validation_is_that_of_a_steel_described_alike():
    def strain_gap(**steel):
        result = weldbench.run("girth-weld", accuracy="quick", **TESTED_PIPE, **steel)
        return result.validation["strain_capacity"].low

    assert strain_gap() < strain_gap(uniform_elongation=0.1) < 0


def test_a_gap_inside_the_tests_is_said_in_words_and_keeps_its_json_verdict(cli):
    run = ("run", "girth-weld", "--accuracy", "quick")
    words = " ".join(cli(*run, **TESTED_PIPE)[1].split())
    assert "FE vs tests" in words
    assert validation_text.WITHIN in words
    (result,) = json.loads(cli(*run, "--json", **TESTED_PIPE)[1])["results"]
    assert result["verdict"]["joint_strength"] == "unconservative"
    assert result["validation"]["joint_strength"]["tests"] == 2


def test_a_model_with_no_experiment_says_so_only_when_its_fe_ran(cli):
    assert "Validation: none" in cli("run", "pipeline", "--accuracy", "quick", **LINE)[1]
    assert "Validation" not in cli("run", "pipeline", "--no-fe", **LINE)[1]


def test_a_gap_too_small_to_matter_is_no_finding():
    result = weldbench.run("girth-weld", accuracy="quick", **TESTED_PIPE)
    assert validation_text.is_finding(result, "joint_strength")
    close = replace(result, ratio={"joint_strength": 1.0001})
    assert not validation_text.is_finding(close, "joint_strength")
