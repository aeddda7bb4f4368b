"""The first release, at commit 85318f8, made or read every other file in this folder.

route.csv has had its upgrade step: `default` stands in what were blank cells.
"""

import pickle
from pathlib import Path

import pytest

import weldbench
from scripts.public_surface import surface

HERE = Path(__file__).parent
CASE = {
    "diameter": 610,
    "thickness": 13.6,
    "ground_displacement": 2000,
    "lateral_soil_strength": 0.38,
    "lateral_soil_strength_moving": 0.1,
}


def test_every_name_flag_key_and_column_is_still_there():
    released = (HERE / "surface.txt").read_text("utf-8").splitlines()
    assert len(released) > 2000
    assert sorted(set(released) - set(surface())) == []


def test_its_surrogate_gives_the_numbers_that_it_gave():
    found = weldbench.predict(HERE / "surrogate.json", **CASE).prediction
    as_released = {"value": 0.0140728457, "lower": 0.0126595432, "upper": 0.0156439282}
    assert found == pytest.approx(as_released | {"design": as_released["upper"]}, rel=1e-7)


def test_its_samples_serve_as_a_record_and_as_data(write):
    study = (HERE / "study.toml").read_text("utf-8")
    samples = (HERE / "samples.csv").as_posix()
    recorded = weldbench.calibrate(write("a.toml", f"recorded = '{samples}'\n{study}"), jobs=1)
    assert recorded.solves["recorded"] >= 16
    head = study.partition("samples")[0]
    assert len(weldbench.calibrate(write("b.toml", f"{head}data = '{samples}'")).samples) == 17


def test_results_and_a_surrogate_can_still_go_to_another_process():
    surrogate = weldbench.load_surrogate(HERE / "surrogate.json")
    results = weldbench.run_cases("pipeline", HERE / "route.csv", fe=False)
    again, listed = pickle.loads(pickle.dumps((surrogate, results)))
    assert again.predict(**CASE).value == surrogate.predict(**CASE).value
    assert listed == list(results)


@pytest.mark.parametrize(
    ("name", "case", "as_released"),
    [
        ("static-soil", {"axial_soil_strength": 0.015}, 0.000454110868),
        ("long-zone", {"ground_displacement": 1000}, 0.00164104615),
        ("reference-crack", {"thickness": 10}, 81.4233469),
    ],
)
def test_a_surrogate_whose_study_left_out_what_must_now_be_given_predicts(name, case, as_released):
    """The release at 2b8739b made these."""
    found = weldbench.predict(HERE / "2b8739b" / f"{name}.json", **case)
    assert found.prediction["value"] == pytest.approx(as_released, rel=1e-7)
