"""No edit to a suite lets its baseline lapse unseen, and no selection raises a false alarm."""

import json
from xml.etree import ElementTree

import pytest

import weldbench
from tests.messages import holds
from weldbench.modelling import Outcome

INPUTS = 'inputs = { diameter = 610, grade = "X65", ground_displacement = "3 m" }'
SUITE = f"""
[[check]]
name = "short"
model = "pipeline"
{INPUTS}
cases = "rows.csv"
quantity = "tensile_strain"
expected = "formula"
atol = 1

[[check]]
name = "long"
model = "pipeline"
{INPUTS}
cases = "rows.csv"
quantity = "curvature"
expected = 0
atol = 1
full = true
"""


@pytest.fixture(autouse=True)
def accepted(write, tmp_path, monkeypatch, with_solver):
    with_solver(lambda case, level: Outcome({"tensile_strain": 0.01, "curvature": 1e-5}))
    monkeypatch.chdir(tmp_path)
    write("rows.csv", "name,thickness\nthin,13\nthick,17\n")
    write("lines.toml", SUITE)
    weldbench.verify("lines.toml", full=True, accept=True)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def labels(verification):
    return [fault.label for fault in verification.baseline_faults]


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("lines.toml", '"short"', '"brief"', ["short, thin", "short, thick"]),
        ("lines.toml", '"long"', '"slow"', ["long, thin", "long, thick"]),
        ("rows.csv", "thick,17\n", "", ["short, thick", "long, thick"]),
        ("rows.csv", "thin,", "slim,", ["short, thin", "long, thin"]),
        ("lines.toml", '"short"', '"short"\nrows = [2]', ["short, thin"]),
        ("lines.toml", '"tensile_strain"', '"curvature"', ["short, thin", "short, thick"]),
        ("lines.toml", '"formula"', "0.02", ["short, thin", "short, thick"]),
        ("lines.toml", '"short"', '"short"\naccuracy = "quick"', ["short, thin", "short, thick"]),
    ],
)
def test_an_edit_that_strands_pins_fails_until_accepted(tmp_path, file, old, new, stale):
    edit(tmp_path / file, old, new)
    lenient = weldbench.verify("lines.toml")
    assert (lenient.ok, labels(lenient)) == (False, stale)
    weldbench.verify("lines.toml", accept=True)
    again = weldbench.verify("lines.toml", strict=True)
    assert (again.ok, labels(again)) == (True, [])


@pytest.mark.parametrize(
    "options", [{}, {"full": True}, {"pattern": "thin"}, {"pattern": "long", "full": True}]
)
def test_no_selection_raises_an_alarm(options):
    weldbench.verify("lines.toml", accuracy="fine", pattern="thick", full=True, accept=True)
    found = weldbench.verify("lines.toml", strict=True, **options)
    assert (found.ok, found.baseline_faults) == (True, [])


def test_a_run_at_another_accuracy_is_reported_and_can_be_pinned_too():
    found = weldbench.verify("lines.toml", accuracy="quick", strict=True)
    assert (found.ok, labels(found)) == (False, ["short, thin", "short, thick"])
    assert weldbench.verify("lines.toml", accuracy="quick").ok
    weldbench.verify("lines.toml", accuracy="quick", accept=True)
    assert all(
        weldbench.verify("lines.toml", accuracy=x, strict=True).ok for x in ("quick", "standard")
    )


@pytest.mark.parametrize("is_median", [False, True])
def test_a_new_row_fails_a_strict_run(tmp_path, is_median):
    if is_median:
        median = 'expected = 0.01\nrtol = 0.1\nstatistic = "median"'
        edit(tmp_path / "lines.toml", 'expected = "formula"\natol = 1', median)
        weldbench.verify("lines.toml", accept=True)
    edit(tmp_path / "rows.csv", "thin,", "new,15\nthin,")
    assert weldbench.verify("lines.toml").ok
    found = weldbench.verify("lines.toml", strict=True)
    assert (found.counts["fail"], found.baseline_faults) == (1, [])


def test_a_baseline_that_a_renamed_suite_leaves_behind_is_reported(tmp_path):
    (tmp_path / "lines.toml").rename("pipes.toml")
    (fault,) = weldbench.verify("pipes.toml").baseline_faults
    assert (fault.kind, fault.baseline) == ("unmatched pin", "lines.baseline.json")
    assert not weldbench.verify("pipes.toml", accept=True, strict=True).ok
    (tmp_path / "lines.baseline.json").unlink()
    assert weldbench.verify("pipes.toml", strict=True).ok


def test_a_baseline_that_is_renamed_with_its_suite_is_reported(tmp_path):
    for suffix in (".toml", ".baseline.json"):
        (tmp_path / f"lines{suffix}").rename(f"pipes{suffix}")
    assert [x.suite for x in weldbench.verify("pipes.toml").baseline_faults] == ["lines"]
    assert weldbench.verify("pipes.toml", accept=True, strict=True).ok


def test_a_shared_baseline_tells_a_renamed_suite_from_one_that_is_not_run(tmp_path, write):
    (tmp_path / "far").mkdir()
    other = write("far/other.toml", SUITE.replace("rows.csv", "../rows.csv"))
    shared = {"baseline": "team.baseline.json", "strict": True}
    weldbench.verify("lines.toml", other, accept=True, **shared)
    assert weldbench.verify("lines.toml", **shared).ok
    assert weldbench.verify("lines.toml", strict=True).ok
    renamed = other.rename(other.with_name("renamed.toml"))
    found = weldbench.verify("lines.toml", **shared)
    assert (found.ok, [fault.suite for fault in found.baseline_faults]) == (False, ["other"])
    assert weldbench.verify("lines.toml", renamed, accept=True, **shared).ok


def test_accepting_keeps_the_pins_of_a_suite_whose_place_is_unknown(tmp_path):
    path = tmp_path / "lines.baseline.json"
    document = json.loads(path.read_text())
    document["suites"]["elsewhere"] = {"a check": {"formula k1": 1.5}}
    path.write_text(json.dumps(document))
    (fault,) = weldbench.verify("lines.toml", baseline=path, accept=True).baseline_faults
    assert (fault.suite, "elsewhere" in json.loads(path.read_text())["suites"]) == (
        "elsewhere",
        True,
    )


def test_a_missing_baseline_fails_only_a_strict_run(cli, tmp_path):
    (tmp_path / "lines.baseline.json").unlink()
    assert weldbench.verify("lines.toml").baseline_faults == []
    status, out, _ = cli("verify", "lines.toml", "--strict")
    assert (status, "lines.toml has no baseline" in out) == (1, True)
    assert holds(out.splitlines()[-1], "baseline")
    assert cli("verify", "--strict")[0] == 2


def test_a_fault_shows_in_every_output(cli, tmp_path):
    edit(tmp_path / "rows.csv", "thick,17\n", "")
    found, out, _ = cli("verify", "lines.toml", "--out", ".", "--junit", "junit.xml")
    document = json.loads((tmp_path / "checks.json").read_text())
    assert (found, document["ok"], len(document["baseline_faults"])) == (1, False, 2)
    page = (tmp_path / "report.html").read_text("utf-8")
    for text in (out, page, ElementTree.parse("junit.xml").find(".//failure").text):
        assert holds(text, "lines.toml", "short, thick", "no such check")
