import json
from pathlib import Path

import numpy as np
import pytest

import weldbench
from tests.messages import holds

OLD = Path(__file__).with_name("surrogate-1.json")
NEW = OLD.with_name("surrogate-2.json")
INSIDE = {"thickness": 13.6142, "ground_displacement": 2547.97}
CASE = {"thickness": 13.6, "ground_displacement": "3 m"}


def test_a_surrogate_reloads_with_identical_predictions(study, in_process, tmp_path):
    made = weldbench.calibrate(study(), out=tmp_path).surrogate
    loaded = weldbench.load_surrogate(tmp_path / "surrogate.json")
    cases = {"thickness": np.linspace(10, 18, 50)[:, None], "ground_displacement": [1000, 2222]}
    for ours, theirs in zip(made.predict(**cases), loaded.predict(**cases), strict=True):
        assert ours.shape == (50, 2)
        assert np.array_equal(ours, theirs)


def test_a_surrogate_of_version_1_still_predicts(cli):
    (entry,) = json.loads(cli("predict", OLD, "--json", **CASE)[1])["results"]
    assert entry["prediction"]["value"] == pytest.approx(0.0165801, rel=0.02)  # OpenSees
    pinned = {
        "value": 0.016417353,
        "lower": 0.016193338,
        "upper": 0.016644466,
        "design": 0.016644466,
    }  # regression pin
    assert entry["prediction"] == pytest.approx(pinned, rel=1e-6)
    assert (entry["fe"], entry["error"]) == ({}, None)


def test_a_surrogate_of_version_2_still_predicts_with_its_series_and_doubts():
    found = weldbench.predict(NEW, **INSIDE)
    assert found.prediction["lower"] < 0.0163486 < found.prediction["upper"]  # the FE
    pinned = {
        "value": 0.016111829,
        "lower": 0.014238549,
        "upper": 0.018231565,
        "design": 0.018231565,
    }  # regression pin
    assert found.prediction == pytest.approx(pinned, rel=1e-6)
    assert holds(found.warnings[0], "from the study", "4 groups")


def test_no_value_comes_from_a_formula_that_has_changed_sign():
    surrogate = weldbench.calibrate("tank-full-throat").surrogate
    with pytest.raises(weldbench.InputError, match="no answer"):
        surrogate.predict(crack_depth=[1, 3.6], settlement=10, extrapolate=True)


def test_a_truncated_file_is_refused(write):
    text = OLD.read_text("utf-8").rstrip()
    for length in range(0, len(text), 97):
        with pytest.raises(weldbench.InputError, match=r"cut\.json: it is truncated.*calibrate"):
            weldbench.load_surrogate(write("cut.json", text[:length]))


def test_a_newer_file_is_refused(cli, write):
    path = write(
        "new.json", json.dumps(json.loads(OLD.read_text("utf-8")) | {"schema": 4, "more": 1})
    )
    status, _, error = cli("predict", path, **CASE)
    assert (status, "schema 4 is newer" in error) == (2, True)


def places(node):
    items = node.items() if isinstance(node, dict) else list(enumerate(node))[:1]
    for key, value in items:
        yield node, key, value
        if isinstance(value, dict | list) and key not in ("refit", "cross_validation", "versions"):
            yield from places(value)


@pytest.mark.parametrize("junk", [None, "x", -1, 0, [], float("nan"), 1e300])
@pytest.mark.parametrize("file", [OLD, NEW], ids=["version 1", "version 2"])
def test_damage_anywhere_is_an_input_error_or_harmless(write, file, junk):
    document, refused = json.loads(file.read_text("utf-8")), 0
    for node, key, value in list(places(document)):
        node[key] = junk
        try:
            weldbench.predict(write("bad.json", json.dumps(document)), **INSIDE)
        except weldbench.InputError:
            refused += 1
        node[key] = value
    assert refused > 25


def test_predict_refuses_to_extrapolate_unasked(cli, write):
    table = write("cases.csv", "thickness,ground_displacement\n12,2000\n19,2000\n")
    status, out, error = cli("predict", OLD, table, "--json")
    assert (status, [bool(x["prediction"]) for x in json.loads(out)["results"]]) == (
        2,
        [True, False],
    )
    assert all(x in error for x in ("row 3: thickness 19", "10 to 18", "--extrapolate"))
    status, out, _ = cli("predict", OLD, table, "--extrapolate", "--out", table.parent)
    assert (status, "case 2: thickness 19 mm is outside" in out) == (0, True)
    assert "design_peak_tensile_strain" in (table.parent / "results.csv").read_text("utf-8")
    surrogate, arrays = (
        weldbench.load_surrogate(OLD),
        {"thickness": [12, 19], "ground_displacement": 2000},
    )
    with pytest.raises(weldbench.InputError, match="first at index 1"):
        surrogate.predict(**arrays)
    assert np.isfinite(surrogate.predict(extrapolate=True, **arrays).value).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": 600}, "diameter.*610 mm"),
        ({"grade": "X70"}, "grade.*X65"),
        ({"flow_angle": 0}, "flow_angle.*90 deg"),
        ({"thickness": None}, "missing.*thickness"),
        ({"thickness": -1}, "thickness -1"),
        ({"ground_displacement": 0}, "no answer"),
    ],
)
def test_a_case_that_the_study_did_not_cover_is_refused(change, message):
    assert weldbench.predict(OLD, **CASE, diameter="0.61 m", grade="X65").prediction
    with pytest.raises(weldbench.InputError, match=message):
        weldbench.predict(OLD, extrapolate=True, **CASE | change)


@pytest.mark.parametrize("grade", ["X65", "x65m", "API 5L X65Q PSL2", "L450M"])
def test_the_fixed_grade_may_be_given_by_any_of_its_names(grade):
    found = weldbench.predict(OLD, **CASE, grade=grade)
    assert found.prediction == weldbench.predict(OLD, **CASE).prediction


@pytest.mark.parametrize(("grade", "message"), [("X70M", "X65"), ("X66", "x66")])
def test_another_grade_is_refused(grade, message):
    with pytest.raises(weldbench.InputError, match=message):
        weldbench.predict(OLD, **CASE, grade=grade)
