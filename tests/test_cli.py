import json
import re
from pathlib import Path

import pytest

import weldbench
from weldbench import SolveError
from weldbench.modelling import Outcome

TABLE = "name,thickness\nfirst,13.6\nsolid,400\nlast,17.6\n"


def test_a_run_shows_formula_fe_error_ratio_and_verdict(cli, pipe):
    status, out, err = cli("run", "pipeline", **pipe | {"ground_displacement": "3 m"})
    assert (status, err) == (0, "")
    assert re.search(r"ground_displacement +3000 mm", out)
    assert re.search(
        r"\ntensile_strain +0\.021\d+ +0\.016\d+ +± [\d.]+ %[ *]+1\.2\d+ +conservative", out
    )
    assert "\x1b" not in out


def test_json_has_the_documented_keys_and_matches_python(cli, pipe):
    document = json.loads(cli("run", "pipeline", "--json", "--no-cache", **pipe)[1])
    (entry,) = document["results"]
    assert document["schema"] == 1
    assert entry == weldbench.run("pipeline", **pipe).to_dict()
    assert (entry["model"], entry["name"], entry["warnings"], entry["error"]) == (
        "pipeline",
        "case 1",
        [],
        None,
    )
    numbers = {k for k, v in entry["fe"].items() if isinstance(v, float)}
    assert entry["fe_error"].keys() == {k for k in numbers if not k.endswith("_position")}
    assert entry["ratio"]["curvature"] == entry["formula"]["curvature"] / entry["fe"]["curvature"]


def test_a_side_that_was_not_run_is_empty(cli, pipe):
    (entry,) = json.loads(cli("run", "pipeline", "--json", "--no-fe", **pipe)[1])["results"]
    assert entry["formula"]["tensile_strain"] == pytest.approx(0.021, rel=0.02)
    assert entry["fe"] == entry["fe_error"] == entry["ratio"] == {}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["thickness=400"], "less than half the diameter"),
        (["thicknes=9"], "did you mean thickness?"),
        (["thickness=9 MPa"], "cannot be converted to mm"),
        (["thickness=9", "mm"], "quote"),
        (["thickness="], "is not a number"),
        (["thickness=9", "thickness=10"], "given twice"),
        (["thickness=9", "absent.csv"], "absent.csv: cannot read it"),
        (["thickness=9", "--accuracy", "best"], "--accuracy"),
        (["thickness=9", "--jobs", "0"], "at least 1"),
        (["thickness=9", "--jsno"], "--jsno"),
        (["thickness=9", "profile=a\nb"], "profile"),
        (["thickness=1e-320"], "check their units"),
        ([], "missing input: give thickness"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, arguments, message):
    case = ["diameter=610", "grade=X65", "ground_displacement=3m"]
    status, out, err = cli("run", "pipeline", *case, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("value", "option"),
    [
        (1e-300, "--accuracy=quick"),
        (1e-9, "--no-fe"),
        (1e12, "--no-fe"),
        (1e300, "--accuracy=quick"),
    ],
)
def test_no_extreme_number_gives_a_traceback_or_a_nan(cli, pipe, value, option):
    names = [x["name"] for x in weldbench.models("pipeline")[0]["inputs"] if x["unit"] is not None]
    runs = [cli("run", "pipeline", "--json", option, **pipe | {name: value}) for name in names]
    assert sum(status == 0 for status, _, _ in runs) >= 5
    for status, out, err in runs:
        assert "NaN" not in out
        assert err.count("\n") == (status != 0)


def test_a_bad_row_does_not_cost_the_others(cli, pipe, write):
    del pipe["thickness"]
    path = write("cases.csv", TABLE)
    status, out, err = cli("run", "pipeline", path, "--json", **pipe)
    results = json.loads(out)["results"]
    assert [(r["name"], bool(r["fe"])) for r in results] == [
        ("first", True),
        ("solid", False),
        ("last", True),
    ]
    assert (status, err) == (2, f"error: {results[1]['error']}\n")
    assert results[1]["error"].startswith(f"{path}, row 3: thickness 400 mm")
    assert re.search(r"solid +peak_tensile_strain +error", cli("run", "pipeline", path, **pipe)[1])


def test_many_differing_inputs_fit_the_terminal(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    out = cli("run", "pipeline", Path(__file__).parents[1] / "examples/route.csv", "--no-fe")[1]
    assert max(map(len, out.splitlines())) <= 80
    assert "lateral_soil_strength_moving [MPa]" in out


def test_a_solve_that_fails_exits_1_and_keeps_the_formula(cli, pipe, write, with_solver):
    def fail_when_thick(case, level):
        if case.thickness > 15:
            raise SolveError("lost")
        return Outcome({"tensile_strain": 0.01})

    with_solver(fail_when_thick)
    del pipe["thickness"]
    status, out, _ = cli("run", "pipeline", write("t.csv", "thickness\n17\n9\n"), "--json", **pipe)
    failed, good = json.loads(out)["results"]
    assert (status, failed["fe"], good["error"]) == (1, {}, None)
    assert "did not converge" in failed["error"]
    assert failed["formula"]


def test_two_processes_give_the_same_results(cli, pipe, write):
    del pipe["thickness"]
    arguments = ("run", "pipeline", write("cases.csv", TABLE), "--json")
    shared, alone = (cli(*arguments, "--no-cache", "--jobs", jobs, **pipe) for jobs in (2, 1))
    assert shared == alone
    assert sum("tensile_strain" in x["fe"] for x in json.loads(alone[1])["results"]) == 2


@pytest.mark.parametrize(
    ("changes", "status"), [({}, 0), ({"expected": 0.02}, 1), ({"rtol": None}, 2)]
)
def test_verify_exit_status(cli, suite, changes, status):
    assert cli("verify", suite(**changes))[0] == status


def test_verify_says_what_failed(cli, suite):
    out = cli("verify", suite(expected=0.02))[1]
    assert re.search(r"fail: case 9: .* 0\.016\d+.* 0\.02 ", out)
    assert out.endswith("0 passed, 1 failed\n")


def test_verify_shows_a_suites_warnings(cli, suite):
    inputs = '{ diameter = 610, thickness = 13.6, grade = "X65", ground_displacement = "3 mm" }'
    out = cli("verify", suite(inputs=inputs, quantity='"buckled"', expected="false"))[1]
    assert "ground_displacement 3 mm is implausible" in out


def test_a_bad_output_path_is_found_before_any_solve(cli, pipe, suite, write, with_solver):
    with_solver(lambda case, level: pytest.fail("solved"))
    file = write("a-file", "")
    assert cli("run", "pipeline", "--out", file, **pipe)[0] == 2
    assert cli("verify", suite(), "--junit", file / "junit.xml")[0] == 2


def test_every_model_describes_itself(cli):
    models = json.loads(cli("models", "--json")[1])["models"]
    assert models == weldbench.models()
    for model in models:
        out = cli("models", model["name"])[1]
        assert model["name"] in cli("models")[1]
        assert all(entry["name"] in out for entry in model["inputs"] + model["quantities"])
