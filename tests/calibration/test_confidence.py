import json
from pathlib import Path

import numpy as np
import pytest

import weldbench

MODEL = 'name = "noisy"\n[inputs]\nx = {}\n[outputs.y]\nrole = "capacity"\nformula = "1 + x"\n'


def drawn(seed, count):
    draw = np.random.default_rng(seed)
    x = np.r_[1.0, 2.0, draw.uniform(1, 2, count - 2)]
    return x, (1 + x) * draw.lognormal(0.1, 0.05, count)


@pytest.fixture
def calibrated(write):
    def run(seed, count, out=None):
        data = dict(zip("xy", drawn(seed, count), strict=True))
        study = {"model": str(write("model.toml", MODEL)), "target": "y", "data": data}
        return weldbench.calibrate(study, out=out).surrogate

    return run


def test_the_limits_hold_the_share_that_is_asked_for(calibrated):
    surrogates, (x, y) = [calibrated(seed, 100) for seed in range(3, 7)], drawn(2, 5000)
    for confidence in (0.5, 0.8, 0.9, 0.95, 0.99):
        found = [surrogate.predict(x=x, confidence=confidence) for surrogate in surrogates]
        # 400 samples fix a share to within this, at three standard deviations.
        slack = 3 * np.sqrt(confidence * (1 - confidence) / 400)
        inside = np.mean([(each.lower <= y) & (y <= each.upper) for each in found])
        assert inside == pytest.approx(confidence, abs=slack)
        assert np.mean([y >= each.design for each in found]) >= (1 + confidence) / 2 - slack
        assert any("needs 199" in text for text in found[0].warnings) == (confidence == 0.99)


def test_the_command_says_which_confidence_it_used(calibrated, cli, tmp_path):
    calibrated(1, 12, out=tmp_path)
    saved = tmp_path / "surrogate.json"
    _, printed, _ = cli("predict", saved, "--confidence", 0.95, x=1.5)
    assert "95 % interval" in printed
    assert "one-sided 97.5 % limit" in printed
    _, document, _ = cli("predict", saved, "--json", x=1.5)
    assert json.loads(document)["results"][0]["confidence"] == 0.9
    for bad in (95, 1, 0.2, "nan"):
        status, _, complaint = cli("predict", saved, "--confidence", bad, x=1.5)
        assert (status, "such as 0.95" in complaint) == (2, True)


def test_a_released_surrogate_has_only_its_own_confidence():
    released = next((Path(__file__).parents[1] / "released").rglob("surrogate.json"))
    with pytest.raises(weldbench.InputError, match="calibrate` again"):
        weldbench.predict_cases(released, inputs={}, confidence=0.95)


@pytest.mark.parametrize("seed", range(3))
def test_a_refit_that_stops_at_a_jump_is_not_taken_to_be_exact(seed):
    """The data are 12 % under the form, but the first sample would fall off a cliff."""
    draw, x = np.random.default_rng(seed), np.linspace(1, 2, 12)
    inputs, output = {"x": {}}, {"formula": "c * x if c * x > 0.999 else c * x / 20"}
    model = {"schema": 2, "inputs": inputs, "coefficients": {"c": 1.0}, "outputs": {"y": output}}
    data = {"x": x, "y": 0.88 * x * draw.lognormal(0, 0.02, len(x))}
    (c,) = weldbench.calibrate({"model": model, "target": "y", "data": data}).refit.coefficients
    assert c.value == pytest.approx(0.999, abs=1e-3)
    assert c.upper - c.lower > 0.02
