import csv
import json
import re

import numpy as np
import pandas as pd
import pytest

import weldbench
from weldbench import SolveError
from weldbench.modelling import Outcome

pytestmark = pytest.mark.usefixtures("in_process")

FIVE = {
    "diameter": [324, 762],
    "thickness": [10, 18],
    "ground_displacement": [1000, 3000],
    "lateral_soil_strength": [0.32, 0.42],
    "lateral_soil_strength_moving": [0.03, 0.2],
}


def power_law(line, level):
    return Outcome(
        {"peak_compressive_strain": 0.3 * line.thickness**-1.5, "peak_tensile_strain": 0.01}
    )


def test_a_pipeline_study_predicts_fresh_cases_and_finds_weak_ground(study, write):
    found = weldbench.calibrate(study(samples=96, fixed={"diameter": None}, vary=FIVE))
    fresh = np.random.default_rng(2).uniform(*np.transpose([*FIVE.values()]), (200, 5))
    table = write("fresh.csv", "\n".join(",".join(map(str, x)) for x in [FIVE, *fresh]))
    results = weldbench.run_cases(
        "pipeline", table, inputs={"grade": "X65"}, accuracy="quick", cache=False
    )
    fe, ratio = np.array(
        [(x.fe["peak_tensile_strain"], x.ratio["peak_tensile_strain"]) for x in results]
    ).T
    predicted = found.surrogate.predict(**dict(zip(FIVE, fresh.T, strict=True)))
    error = np.sqrt(np.mean((predicted.value / fe - 1) ** 2))
    assert error < min(0.03, np.sqrt(np.mean((ratio - 1) ** 2)) / 3)
    assert 0.85 <= np.mean((predicted.lower <= fe) & (fe <= predicted.upper)) <= 0.97
    assert np.mean(predicted.design >= fe) >= 0.92

    audit = found.audit
    assert "lateral_soil_strength_moving is below" in audit.findings[1]
    assert (audit.drivers[0].input, audit.drivers[0].trend) == (
        "lateral_soil_strength_moving",
        "rises",
    )
    assert audit.bias == pytest.approx(ratio.mean(), rel=0.03)
    assert audit.unconservative_share == pytest.approx(np.mean(ratio < 0.98), abs=0.06)
    again = weldbench.run("pipeline", accuracy="quick", cache=False, **audit.worst_case["inputs"])
    assert again.ratio["peak_tensile_strain"] == audit.worst_case["ratio"] < ratio.min()
    scores = [
        found.cross_validation[x].rms for x in ("gaussian process", "refitted form", "formula")
    ]
    assert scores == sorted(scores)


def test_a_larger_sweep_reuses_a_smaller_one(study):
    target = '"peak_compressive_strain"'
    weldbench.calibrate(study(target=target))
    assert weldbench.calibrate(study(target=target, samples=20)).solves == {
        "solved": 8,
        "reused": 12,
        "recorded": 0,
    }


@pytest.mark.parametrize(
    ("keys", "count"),
    [({"sampling": '"lhs"'}, 12), ({"sampling": '"grid"'}, 9), ({"adaptive": 10}, 22),
     ({"sampling": '"grid"', "vary": {"thickness": "{ range = [10, 18], points = 6 }"}}, 12)],
)  # fmt: skip
def test_with_no_formula_a_power_law_is_recovered(study, with_solver, keys, count):
    with_solver(power_law)
    found = weldbench.calibrate(study(target='"peak_compressive_strain"', **keys))
    assert (len({str(x.inputs) for x in found.samples}), found.audit) == (count, None)
    assert [x.value for x in found.refit.coefficients[1:]] == pytest.approx([-1.5, 0], abs=1e-6)
    value = found.surrogate.predict(thickness=13, ground_displacement=2000).value
    assert value == pytest.approx(0.3 * 13**-1.5, rel=0.01)


@pytest.mark.parametrize("offset", [-20, 0, 20], ids=["negative", "both signs", "positive"])
def test_limits_lie_on_their_own_sides_whatever_the_sign(study, with_solver, offset):
    def noisy(line, level):
        return Outcome(
            {
                "peak_compressive_strain": offset
                + line.thickness
                - 14
                + float(np.sin(line.ground_displacement)) / 3
            }
        )

    with_solver(noisy)
    surrogate = weldbench.calibrate(study(target='"peak_compressive_strain"', samples=32)).surrogate
    value, lower, upper, design, _ = surrogate.predict(thickness=15, ground_displacement=2000)
    assert lower < value < upper <= design
    assert value == pytest.approx(offset + 1, abs=0.5)


def test_samples_with_no_value_are_reported_and_mark_predictions(cli, study, with_solver, tmp_path):
    def patchy(line, level):
        if line.thickness < 11:
            return Outcome({"tensile_capacity_exceeded": True}, failure="the pipe tears")
        if line.thickness > 17:
            raise SolveError("stuck")
        return power_law(line, level)

    with_solver(patchy)
    status, out, error = cli("calibrate", study(samples=32), "--out", tmp_path)
    with (tmp_path / "samples.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["purpose"] == "design"]
    fates = [(row["status"], row["verdict_peak_tensile_strain"]) for row in rows]
    assert (status, fates.count(("gave way", "unconservative")), fates.count(("failed", ""))) == (
        1,
        4,
        4,
    )
    for text in (" ".join(out.split()), (tmp_path / "report.html").read_text("utf-8")):
        assert all(
            x in text for x in ("did not solve", "gave way", "the pipe tears", "formula misses")
        )
    assert "stuck" in error
    found = json.loads((tmp_path / "calibration.json").read_text("utf-8"))
    assert (found["design"], found["refit_design"]) == (None, None)  # an eighth of them tear
    near, far = (
        weldbench.predict(tmp_path / "surrogate.json", thickness=x, ground_displacement=2000)
        for x in (10, 14)
    )
    assert "gave way" in near.warnings[0]
    assert "nearest" in near.warnings[0]
    assert all(x.startswith("from the study: ") for x in far.warnings)
    assert any(re.search(r"\d of 3\d samples gave way", x) for x in far.warnings)


def test_impossible_corners_are_listed_and_the_search_avoids_them(study):
    vary = {"yield_strength": [400, 500], "tensile_strength": [460, 560], "thickness": None}
    found = weldbench.calibrate(
        study(samples=32, fixed={"grade": None, "thickness": 14}, vary=vary)
    )
    impossible = [
        x for x in found.samples if x.inputs["yield_strength"] > x.inputs["tensile_strength"]
    ]
    assert {(x.purpose, x.status) for x in impossible} == {("design", "impossible")}
    assert f"{len(impossible)} of {len(found.samples)} samples are impossible" in found.warnings[0]


def test_a_ratio_sets_its_unknown_input(study, with_solver):
    with_solver(power_law)
    vary = {"thickness": None, '"diameter/thickness"': [30, 60], "diameter": [400, 700]}
    found = weldbench.calibrate(study(fixed={"diameter": None}, vary=vary))
    slenderness = [x.inputs["diameter"] / x.inputs["thickness"] for x in found.samples]
    assert (min(slenderness), max(slenderness)) == pytest.approx((31, 59), abs=2.5)
    with pytest.raises(weldbench.InputError, match=r"diameter/thickness 70 is outside .*30 to 60"):
        weldbench.predict(found.surrogate, diameter=700, thickness=10, ground_displacement=2000)


def test_a_record_that_no_longer_holds_is_not_used(study, tmp_path):
    first = weldbench.calibrate(study(), out=tmp_path / "first")
    table = pd.read_csv(tmp_path / "first/samples.csv")
    table[next(x for x in table if x.startswith(first.surrogate.target))] *= 0.99
    table.to_csv(tmp_path / "old.csv", index=False)
    again = weldbench.calibrate(study(recorded='"old.csv"'))
    assert (again.samples, again.solves["recorded"]) == (first.samples, 0)


def test_a_record_stands_in_for_solves_of_the_same_case_only(study, tmp_path):
    first = weldbench.calibrate(study(), out=tmp_path / "first")
    recorded = '"first/samples.csv"'
    again = weldbench.calibrate(study(recorded=recorded))
    assert (again.samples, again.solves["recorded"]) == (first.samples, len(first.samples))
    for changes, options in (
        ({"fixed": {"diameter": 600}}, {}),
        ({}, {"cache": False}),
        ({}, {"accuracy": "standard"}),
    ):
        other = weldbench.calibrate(study(recorded=recorded, **changes), **options)
        assert (other.solves["recorded"], other.counts["used"] >= 12) == (0, True)


def test_json_is_the_python_result(cli, study):
    weldbench.calibrate(study())
    printed = json.loads(cli("calibrate", study(), "--json")[1])
    assert printed == json.loads(json.dumps(weldbench.calibrate(study()).to_dict()))
    assert printed["counts"]["used"] == len(printed["samples"])


def test_a_lone_large_miss_is_located(study, with_solver):
    def spiked(line, level):
        value = line.thickness * (2 if 14 <= line.thickness < 14.25 else 1)
        return Outcome({"peak_compressive_strain": value})

    with_solver(spiked)
    found = weldbench.calibrate(study(target='"peak_compressive_strain"', samples=32))
    assert any("far more than the rest" in x and "thickness 14." in x for x in found.warnings)


def test_a_suite_solves_chosen_samples_again(study, suite, with_solver, tmp_path):
    weldbench.calibrate(study(), out=tmp_path)
    check = {"inputs": None, "samples": '"samples.csv"', "rows": [2, 5], "expected": '"ref"'}
    path = suite(**check, quantity='"peak_tensile_strain"', rtol=1e-9)
    checks = weldbench.verify(path, accuracy="quick", cache=False).checks
    assert [(x.case, x.status) for x in checks] == [
        ("case 2 (#2)", "pass"),
        ("case 5 (#5)", "pass"),
    ]
    with_solver(power_law)
    assert weldbench.verify(path, accuracy="quick", cache=False).counts["fail"] == 2


def test_what_the_audit_and_the_surrogate_leave_out_is_said(write):
    write("own.py", "def strain(thickness):\n    return 1.0 if thickness < 14 else None\n")
    rows = "".join(f"{x},{610 + x % 2},{0.2 / x}\n" for x in range(10, 22))
    write("runs.csv", f"thickness,diameter,peak_tensile_strain\n{rows}")
    keys = 'model = "pipeline"\ntarget = "peak_tensile_strain"\ndata = "runs.csv"\n'
    keys += 'formula = "own.py:strain"\nvary = ["thickness"]\n'
    found = weldbench.calibrate(
        write("s.toml", f'{keys}[fixed]\ngrade = "X65"\nground_displacement = 2000')
    )
    assert (found.audit.cases, re.findall(r"\d+", found.audit.findings[0])) == (4, ["4", "8"])
    warning, *_ = weldbench.predict(found.surrogate, thickness=12, diameter=1420).warnings
    assert warning.startswith("diameter has no effect")


def test_a_sample_whose_formula_is_under_the_elastic_strain_has_no_verdict(gmsh, in_process):
    weld = {"diameter": 762, "thickness": 11.9, "grade": "X80", "haz_width_ratio": 0.5}
    weld |= {"uniform_elongation": 0.07}
    study = {"schema": 1, "model": "girth-weld", "target": "strain_capacity", "samples": 8}
    study |= {"accuracy": "quick", "fixed": weld | {"haz_strength_ratio": 0.75}}
    samples = weldbench.calibrate(study | {"vary": {"pressure_factor": [0, 0.7]}}).samples
    flags = [
        "below_elastic_strain" in weldbench.run("girth-weld", **x.inputs, fe=False).formula
        for x in samples
    ]
    assert [x.verdict is None for x in samples] == flags
    assert len(set(flags)) == 2


def test_a_value_that_runs_away_keeps_its_verdict_when_read_back(study, with_solver, tmp_path):
    def runs_away(line, level):
        case = {"thickness": line.thickness, "ground_displacement": line.ground_displacement}
        formula = weldbench.run("pipeline", fe=False, diameter=610, grade="X65", **case).formula
        factor = 0.9 + 0.04 * level * 1.3**level
        return Outcome({"peak_tensile_strain": factor * formula["peak_tensile_strain"]})

    with_solver(runs_away)
    keys = {"accuracy": '"standard"', "samples": 6}
    solved = weldbench.calibrate(study(**keys), out=tmp_path)
    recorded = weldbench.calibrate(study(**keys, recorded='"samples.csv"'))
    as_data = weldbench.calibrate(study(**keys, data='"samples.csv"'))
    cases = [x.inputs for x in solved.samples if x.purpose == "design"]
    weldbench.run_cases("pipeline", cases, cache=False, out=tmp_path / "run")
    from_run = weldbench.calibrate(study(**keys, data='"run/results.csv"'))
    assert [x.audit.unconservative for x in (solved, recorded, as_data, from_run)] == [6] * 4


def test_a_case_of_a_run_that_gave_way_counts_against_the_formula(study, with_solver, tmp_path):
    def tears_if_thin(line, level):
        if line.thickness < 12:
            return Outcome({}, failure="the pipe tears")
        return Outcome({"peak_tensile_strain": 1e-3 / line.thickness})

    with_solver(tears_if_thin)
    cases = [{"thickness": x, "ground_displacement": 2000} for x in range(10, 19)]
    fixed = {"diameter": 610, "grade": "X65"}
    weldbench.run_cases("pipeline", cases, inputs=fixed, cache=False, out=tmp_path)
    found = weldbench.calibrate(
        study(data='"results.csv"', vary={"ground_displacement": None}, samples=None)
    )
    assert (found.counts["gave way"], found.audit.unconservative, found.design) == (2, 2, None)
