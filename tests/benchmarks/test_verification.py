import pytest

import weldbench
from tests.catalogue.first_cases import built_in_trials
from tests.messages import holds
from weldbench import SolveError
from weldbench.modelling import Outcome

DISCREPANCY = {"expected": 0.03, "known_discrepancy": '"a misprint"'}
FLAG_DISCREPANCY = DISCREPANCY | {"quantity": '"buckled"', "expected": "true"}


def test_every_built_in_check_names_its_evidence():
    trials = built_in_trials()
    assert len(trials) > 1000
    assert all(trial.check.evidence and trial.check.source for trial in trials)


@pytest.mark.parametrize("name", ["plastic J against -dU/da", "K1 by displacement extrapolation"])
def test_a_built_in_check_that_one_mesh_cannot_meet_gets_three(name):
    trials = [x for x in built_in_trials() if x.matches(name)]
    assert {trial.job("quick").accuracy for trial in trials} == {"standard"}


def test_the_built_in_pipeline_checks_pass():
    verification = weldbench.verify(pattern="pipeline")  # `make verify` runs the rest
    assert verification.ok
    for accuracy in ("quick", "standard"):
        tables = [
            c
            for c in verification.checks
            if c.suite.startswith("pipeline") and c.accuracy == accuracy
        ]
        assert len(tables) == 48 * 5 + 12


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "pass"),
        ({"expected": '"1.658 %"', "rtol": None, "atol": '"0.03 %"'}, "pass"),
        ({"expected": 0.018}, "fail"),
        ({"rtol": 1e-6, "expected": 0.018}, "fail"),
        ({"expected": 0.0168, "within_estimate": "true"}, "fail"),
        ({"actual": '"formula"', "expected": '"fe"'}, "fail"),
        ({"actual": '"formula"', "expected": '"fe"', "rtol": 0.3}, "pass"),
        ({"actual": '"formula"', "quantity": '"compressive_strain"'}, "error"),
        ({"quantity": '"buckled"', "expected": "false", "rtol": None}, "pass"),
        ({"quantity": '"buckled"', "expected": "true", "rtol": None}, "fail"),
        ({"relation": '"at most"', "expected": 0.03, "rtol": 0}, "pass"),
        ({"relation": '"at least"', "expected": 0.03}, "fail"),
        ({"relation": '"at least"', "expected": 0.01, "rtol": 0}, "pass"),
        ({"min_order": 9}, "fail"),
        (FLAG_DISCREPANCY | {"pinned": "false"}, "known discrepancy"),
        (FLAG_DISCREPANCY | {"pinned": "true"}, "fail"),
        (DISCREPANCY | {"pinned": 0.0166}, "known discrepancy"),
        (DISCREPANCY | {"pinned": 0.0166, "expected": 0.0166}, "fail"),
        (DISCREPANCY | {"pinned": 0.0180}, "fail"),
        (DISCREPANCY | {"pinned": 0.0167, "pinned_rtol": 0.001}, "fail"),
    ],
)
def test_each_way_that_a_check_ends(suite, changes, status):
    verification = weldbench.verify(suite(**changes))
    assert [check.status for check in verification.checks] == [status]
    assert verification.ok == (status in ("pass", "known discrepancy"))
    assert verification.counts["pass"] == (status == "pass")


@pytest.mark.parametrize("keys", [{"rtol": 1e-6}, {"relation": '"at most"', "rtol": 0}])
def test_a_check_that_the_fe_error_leaves_open_is_inconclusive(suite, pipe, keys):
    found = weldbench.run("pipeline", **pipe)
    near = found.fe["tensile_strain"] + found.fe_error["tensile_strain"] / 2
    verification = weldbench.verify(suite(expected=near, **keys))
    assert ([x.status for x in verification.checks], verification.ok) == (["inconclusive"], False)


def test_a_solve_that_fails_is_an_error(suite, with_solver):
    def diverge(case, level):
        raise SolveError("lost")

    with_solver(diverge)
    (check,) = weldbench.verify(suite()).checks
    assert (check.status, check.error_kind) == ("error", "solve")


def test_a_pipe_that_gives_way_fails_a_check_on_its_strain(suite, with_solver):
    with_solver(lambda case, level: Outcome({}, failure="it tears"))
    (check,) = weldbench.verify(suite()).checks
    assert (check.status, check.message) == ("fail", "it tears")


def test_rows_that_share_a_solve_keep_their_own_reference_and_place(suite, write, with_solver):
    levels = []
    with_solver(lambda case, level: levels.append(level) or Outcome({"tensile_strain": 0.01}))
    write("t.csv", "flow_angle,ref_tensile_strain\n90,0.01\n90,0.02\n90,\n199,0.01\n199,0.01\n")
    checks = weldbench.verify(suite(cases='"t.csv"', expected='"ref"')).checks
    assert [check.status for check in checks] == ["pass", "fail", "error", "error", "error"]
    assert "row 5:" in checks[3].message
    assert "row 6:" in checks[4].message
    assert levels == [0, 1, 2]


def test_long_checks_run_only_when_asked_for(suite):
    path = suite(full="true")
    with pytest.raises(weldbench.InputError, match="--full"):
        weldbench.verify(path)
    assert weldbench.verify(path, full=True).counts["pass"] == 1


def test_a_pattern_selects_checks():
    assert len(weldbench.verify(pattern="TABLE 5.2*transverse").checks) == 6
    with pytest.raises(weldbench.InputError, match="no check matches"):
        weldbench.verify(pattern="nothing like it")


@pytest.mark.parametrize(
    ("rtol", "pinned", "status"),
    [
        (0.021, None, "pass"),
        (0.019, None, "fail"),
        (0.019, 0.02, "known discrepancy"),
        (0.019, 0.025, "fail"),
        (0.021, 0.02, "fail"),
    ],
)
def test_a_median_pools_the_cases_and_names_the_worst(write, rtol, pinned, status):
    write("k.csv", "name,k1,ref_k_ratio\na,1.01,1\nb,1.02,1\nc,1.5,1\n")
    lines = 'model = "cracked-section"\nquantity = "k_ratio"\nactual = "formula"\nexpected = "ref"'
    cases = 'cases = "k.csv"\ninputs = { reference_k = 1 }\nstatistic = "median"'
    pin = f'known_discrepancy = "why"\npinned = {pinned}\npinned_rtol = 0.1' if pinned else ""
    path = write("s.toml", f"[[check]]\n{lines}\n{cases}\nrtol = {rtol}\n{pin}\n")
    (check,) = weldbench.verify(path).checks
    assert (check.status, check.actual) == (status, pytest.approx(0.02))
    assert holds(check.message, "50.0%", "c (#3)")


@pytest.mark.parametrize(
    ("changes", "used"),
    [
        ({}, ["quick", "standard", "fine"]),
        ({"min_accuracy": '"standard"'}, ["standard", "standard", "fine"]),
        ({"within_estimate": "true"}, ["standard", "standard", "fine"]),
        ({"accuracy": '"quick"'}, ["quick", "quick", "quick"]),
    ],
)
def test_a_check_may_fix_its_accuracy_or_set_a_floor(suite, with_solver, changes, used):
    with_solver(lambda line, level: Outcome({"tensile_strain": 0.0166}))
    runs = (weldbench.verify(suite(**changes), accuracy=x) for x in ("quick", "standard", "fine"))
    assert [run.checks[0].accuracy for run in runs] == used


def test_checks_are_counted_beside_their_results_and_by_evidence():
    found = weldbench.verify(pattern="table 2.2").to_dict()
    # One table of widths and one of strengths pass, and four single widths are discrepancies.
    assert (found["check_counts"]["pass"], found["check_counts"]["known discrepancy"]) == (2, 4)
    assert found["counts"]["pass"] == 5 + 9
    assert found["evidence"] == {
        "experiment": {"counts": found["counts"], "check_counts": found["check_counts"]}
    }


def test_an_order_is_not_met_by_a_value_that_has_none(suite):
    place = {"quantity": '"peak_tensile_position"', "expected": 0, "rtol": None, "atol": 1e6}
    statuses = [weldbench.verify(suite(**place, min_order=x)).checks[0].status for x in (None, 1)]
    assert statuses == ["pass", "fail"]


@pytest.mark.parametrize(("rotation", "status"), [(2, "inconclusive"), (60, "pass")])
def test_a_median_is_not_met_by_moments_that_are_still_rising(suite, write, rotation, status):
    write("walls.csv", "thickness\n12\n")
    elbow = f'{{ diameter = 300, bend_radius = 450, grade = "X60", max_rotation = {rotation} }}'
    check = {"model": '"elbow"', "inputs": elbow, "cases": '"walls.csv"', "statistic": '"median"'}
    path = suite(**check, quantity='"max_moment"', relation='"at most"', expected=1e9)
    assert [x.status for x in weldbench.verify(path, accuracy="quick").checks] == [status]


def test_a_median_fails_if_one_of_its_pipes_gives_way(suite, write, with_solver):
    torn, intact = Outcome({}, failure="it tears"), Outcome({"tensile_strain": 0.0166})
    with_solver(lambda line, level: torn if line.flow_angle == 80 else intact)
    write("angles.csv", "flow_angle\n90\n80\n70\n")
    (check,) = weldbench.verify(suite(cases='"angles.csv"', statistic='"median"')).checks
    assert (check.status, check.case) == ("fail", "case 2 (#2)")
