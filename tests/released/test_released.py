"""Files that users stored with a release keep opening, and give the values that they gave.

The release at 85318f8 made or read the files beside this one, and the next those in 2b8739b/.
route.csv has had its upgrade step: `default` stands in what were blank cells.
"""

import pickle
import shutil
from pathlib import Path

import pytest

import weldbench
from tests.solving.database import sql

HERE = Path(__file__).parent
SECOND = HERE / "2b8739b"
EACH_RELEASE = pytest.mark.parametrize("release", [HERE, SECOND], ids=["85318f8", "2b8739b"])
QUICK = 0.02  # its tolerance, within which a better solver may move a strain
CASE = {
    "diameter": 610,
    "thickness": 13.6,
    "ground_displacement": 2000,
    "lateral_soil_strength": 0.38,
    "lateral_soil_strength_moving": 0.1,
}


@pytest.mark.parametrize(
    ("file", "inputs", "as_released"),
    [
        (HERE / "crossing.toml", {"curve": str(HERE / "curve.csv")}, 0.01186),
        (SECOND / "fault.toml", {}, 0.02483),
    ],
)
def test_a_case_solves(file, inputs, as_released):
    (found,) = weldbench.run_cases("pipeline", file, inputs=inputs, accuracy="quick")
    assert found.fe["peak_tensile_strain"] == pytest.approx(as_released, rel=QUICK)


def test_a_drawn_section_solves(gmsh):
    (found,) = weldbench.run_cases("cracked-section", HERE / "root-defect.toml", accuracy="quick")
    assert found.fe["k1"] == pytest.approx(3.88, rel=0.01)  # Feddersen's centre crack


@EACH_RELEASE
def test_a_suite_and_its_table_hold_to_their_baseline(release, monkeypatch):
    monkeypatch.setattr("weldbench.benchmarks.baselines._FE_DRIFT", QUICK)
    found = weldbench.verify(release / "suite.toml", accuracy="quick", strict=True)
    assert found.ok
    assert found.counts["pass"] >= 5


@EACH_RELEASE
def test_a_store_keeps_its_solves_and_takes_more(release, pipe, tmp_path):
    store = shutil.copy(release / "results.sqlite", tmp_path)

    before = set(sql(store, "SELECT * FROM solves"))
    weldbench.run("pipeline", accuracy="quick", store=store, **pipe)
    assert set() < before < set(sql(store, "SELECT * FROM solves"))


def test_a_model_file_with_a_solver_runs():
    found = weldbench.run(SECOND / "taper.toml", accuracy="quick")
    assert (found.formula["stretch"], found.fe["stretch"]) == pytest.approx((0.6472492, 0.665742))


def test_a_model_file_with_a_section_runs(gmsh):
    found = weldbench.run(SECOND / "t-joint.toml", accuracy="quick")
    assert found.formula["kt"] == pytest.approx(2.3825556)
    assert found.fe == pytest.approx({"kt": 2.4068, "hot_spot": 1.0065}, rel=0.005)


@pytest.mark.parametrize(
    "study",
    [
        SECOND / "tubular-study.toml",
        {"model": SECOND / "tubular.toml", "target": "scf", "data": SECOND / "samples.csv"},
        {"model": SECOND / "tubular.toml", "target": "scf", "data": SECOND / "samples.xlsx"},
    ],
)
def test_a_study_of_a_model_file_and_the_samples_that_it_wrote_give_its_refit(study):
    found = [x.value for x in weldbench.calibrate(study).refit.coefficients]
    assert found == pytest.approx([1.11136, 1.09785], rel=1e-3)


def test_a_surrogate_of_a_model_file_predicts():
    found = weldbench.predict(SECOND / "tubular.json", beta=0.5, gamma=20, tau=0.5).prediction
    assert (found["value"], found["design"]) == pytest.approx((10.4490152, 10.9449457), rel=1e-7)


def test_a_surrogate_gives_the_numbers_that_it_gave():
    found = weldbench.predict(HERE / "surrogate.json", **CASE).prediction
    as_released = {"value": 0.0140728457, "lower": 0.0126595432, "upper": 0.0156439282}
    assert found == pytest.approx(as_released | {"design": as_released["upper"]}, rel=1e-7)


def test_samples_serve_as_a_record_and_as_data(write):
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
    found = weldbench.predict(SECOND / f"{name}.json", **case)
    assert found.prediction["value"] == pytest.approx(as_released, rel=1e-7)
