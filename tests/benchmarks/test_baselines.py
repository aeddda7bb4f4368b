import json

import pytest

import weldbench
from tests.messages import holding, holds
from tests.report.reading import Report

VERSION_1 = """{"schema": 1, "kind": "weldbench baseline", "suites": {"suite": {"case 9":
{"formula tensile_strain": 0.017, "fe tensile_strain at standard": 0.01654}}}}"""


@pytest.fixture
def own(suite, write):
    """A suite of the user's formula, which gives `value`."""

    def write_both(value, **changes):
        write("own.py", f"def strain(diameter):\n    return {value}\n")
        return suite(**{"formula": '"own.py:strain"', "expected": None, "rtol": 0.2} | changes)

    return write_both


def test_a_move_inside_the_tolerance_is_shown_until_it_is_accepted(cli, own, tmp_path):
    assert cli("verify", own(0.017), "--accept")[0] == 0
    assert cli("verify", own(0.017))[0] == 0
    status, out, _ = cli("verify", own(0.01717))
    assert (status, holds(out, "0.017", "0.01717", "+1.00%")) == (1, True)
    assert cli("verify", own(0.01717), "--accept")[0] == 0
    assert cli("verify", own(0.01717))[0] == 0
    assert (tmp_path / "suite.baseline.json").exists()


def test_accepting_never_makes_a_failing_check_pass(own):
    assert not weldbench.verify(own(0.03), accept=True).ok
    assert not weldbench.verify(own(0.03)).ok


def test_a_baseline_of_version_1_holds_both_sides(own, write):
    write("suite.baseline.json", VERSION_1)
    assert weldbench.verify(own(0.017)).ok
    write("suite.baseline.json", VERSION_1.replace("0.01654", "0.0164"))
    ((moved,),) = (check.moved for check in weldbench.verify(own(0.017)).checks)
    assert holds(moved, "fe tensile_strain at standard", "0.0164")
    (check,) = weldbench.verify(own(0.017), accuracy="quick").checks
    (warning,) = check.warnings
    assert holds(warning, "fe tensile_strain at quick", "baseline")


@pytest.mark.parametrize("statistic", ['"each"', '"median"'])
def test_pins_follow_rows_by_name_and_outlive_a_partial_accept(own, write, tmp_path, statistic):
    def verify(rows, **options):
        write("cases.csv", f"name,lateral_yield_displacement\n{rows}")
        path = own(0.017, cases='"cases.csv"', statistic=statistic)
        return weldbench.verify(path, accuracy="quick", **options)

    verify("a,30\nb,40\ngone,50\n", accept=True)
    verify("new,20\na,30\nb,40\n", accept=True, pattern="new" if "each" in statistic else None)
    pinned = json.loads((tmp_path / "suite.baseline.json").read_text())["suites"]["suite"]
    assert pinned.keys() == {f"case 9, {name}" for name in ("new", "a", "b")}
    assert verify("b,40\na,30\nnew,20\n").ok
    assert verify("b,400\na,30\n").counts["fail"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (VERSION_1[:60], "truncated"),
        (VERSION_1.replace('"schema": 1', '"schema": 2'), "newer"),
        (VERSION_1.replace("0.017", "NaN"), "damaged"),
        ("[]", "not a baseline"),
    ],
)
def test_a_bad_baseline_is_refused_and_left_alone(own, write, text, message):
    path = write("suite.baseline.json", text)
    with pytest.raises(weldbench.InputError, match=f"baseline.json: .*{message}"):
        weldbench.verify(own(0.017), accept=True)
    assert path.read_text() == text


def test_the_built_in_suite_needs_a_named_baseline(cli, tmp_path):
    arguments = "verify", "-k", "table 2.3, strength", "--accept"
    assert cli(*arguments)[0] == 2
    assert cli(*arguments, "--baseline", tmp_path / "new" / "pins.json")[0] == 0
    assert cli(*arguments[:-1], "--baseline", tmp_path / "absent.json")[0] == 2


@pytest.mark.parametrize(("value", "status"), [(0.018, "pass"), (0.016, "fail"), (None, "error")])
def test_the_users_formula_can_be_held_to_the_safe_side(own, value, status):
    (check,) = weldbench.verify(own(value, relation='"conservative"', rtol=0)).checks
    assert (check.status, check.relation) == (status, "at least")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"relation": '"conservative"', "quantity": '"boundary_displacement"'}, "no safe side"),
        ({"relation": '"conservative"', "expected": '"formula"'}, 'needs actual = "formula"'),
        ({"actual": '"fe"', "expected": 0.017}, "needs actual or expected"),
        ({"quantity": '"buckled"'}, "gives a number"),
    ],
)
def test_a_formula_that_would_not_be_checked_is_refused(own, changes, message):
    with pytest.raises(weldbench.InputError, match=message):
        weldbench.verify(own(0.017, **changes))


@pytest.mark.parametrize(
    "source",
    [
        "from rates import K\ndef strain(): return K",
        "def strain():\n from rates import K\n return K",
    ],
)
def test_each_formula_has_its_own_neighbours_and_its_own_findings(own, tmp_path, source):
    text = own(0, relation='"conservative"').read_text()
    for name, value in (("a", 0.05), ("b", 0.001)):
        (tmp_path / name).mkdir()
        for file, content in (("s.toml", text), ("own.py", source), ("rates.py", f"K = {value}")):
            (tmp_path / name / file).write_text(content)
    found = weldbench.verify(tmp_path / "a/s.toml", tmp_path / "b/s.toml", out=tmp_path)
    assert [check.actual for check in found.checks] == [0.05, 0.001]
    assert holding(Report(tmp_path).lines[:3], "formula", "unconservative")


def test_a_built_in_suite_is_one_whichever_models_folders_hold_its_checks(tmp_path):
    options = {"pattern": "table 2.2", "baseline": tmp_path / "pins.json"}
    found = weldbench.verify(accept=True, **options | {"pattern": "weld-formula"})
    assert {x.suite for x in found.checks} == {"weld-formula"}
    assert {x.model for x in found.checks} == {"girth-weld", "flat-bar", "liquefaction-check"}
    pinned = json.loads(options["baseline"].read_text())
    assert len(pinned["suites"]["weld-formula"]) == len(found.checks)
    assert weldbench.verify(strict=True, **options).ok
