import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.messages import holds
from weldbench.solving.convergence import LEVELS


@pytest.fixture
def project(tmp_path):
    return Path(shutil.copytree(Path(__file__).parents[1] / "examples/project", tmp_path / "own"))


def run_pytest(folder, *arguments):
    command = [sys.executable, "-m", "pytest", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout


@pytest.mark.parametrize(
    ("factor", "words"), [(1.05, "expected 0.01"), (0.95, "is unconservative")]
)
def test_the_example_passes_until_its_formula_changes(project, factor, words):
    status, out = run_pytest(project)
    assert (status, "10 passed" in out) == (0, True)
    source = project / "formula.py"
    source.write_text(source.read_text().replace("return ", f"return {factor} * "))
    status, out = run_pytest(project)
    assert (status, "10 failed" in out, words in out) == (1, True, True)
    assert "formula.py:peak_strain gives" in out
    assert "Traceback" not in out


def test_each_ending_has_its_own_outcome(suite, tmp_path):
    checks = [
        {},
        {"full": "true"},
        {"expected": 0.03, "known_discrepancy": '"a misprint"', "pinned": 0.0166},
        {"expected": 0.03},
    ]
    text = "".join(suite(**changes).read_text() for changes in checks)
    (tmp_path / "a.weldbench.toml").write_text(text)
    assert "1 failed, 1 passed, 1 skipped, 1 xfailed" in run_pytest(tmp_path)[1]
    assert "1 failed, 2 passed, 1 xfailed" in run_pytest(tmp_path, "--weldbench-full")[1]


def test_a_malformed_suite_fails_collection_by_name(suite, tmp_path):
    suite(rtol=None).rename(tmp_path / "a.weldbench.toml")
    status, out = run_pytest(tmp_path)
    assert (status, holds(out, "check 1", "case 9", "tolerance")) == (2, True)


def test_the_example_fails_when_its_pins_lapse(project):
    table = project / "lines.csv"
    table.write_text(table.read_text().replace("quay", "wharf"))
    status, out = run_pytest(project)
    assert (status, "3 failed, 8 passed" in out, "no such check or row" in out) == (1, True, True)
    status, out = run_pytest(project, "--override-ini", "addopts=")
    assert (status, "1 failed, 10 passed" in out) == (1, True)
    assert all(words in out for words in ("is not in the baseline", "no such check or row"))


@pytest.mark.parametrize(
    ("name", "words"),
    [("rules.weldbench.toml", "has no baseline"), ("design.toml", "no design.weldbench.toml")],
)
def test_a_renamed_suite_fails_a_strict_run(project, name, words):
    (project / "design.weldbench.toml").rename(project / name)
    status, out = run_pytest(project)
    assert (status, "1 failed" in out, words in out) == (1, True, True)


def test_pytests_own_junit_has_distinct_names_and_bodies(suite, tmp_path):
    lines = {"actual": '"formula"', "cases": '"../rows.csv"', "statistic": '"median"'}
    text = suite(**lines).read_text()
    (tmp_path / "rows.csv").write_bytes("name,flow_angle\n부산,90\n배관,90\n".encode("cp949"))
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "s.weldbench.toml").write_text(text + text)
    run_pytest(tmp_path, "--junitxml=junit.xml", "--weldbench-encoding=cp949")
    cases = list(ElementTree.parse(tmp_path / "junit.xml").iter("testcase"))
    assert len({(case.get("classname"), case.get("name")) for case in cases}) == 4
    assert all("in 부산" in case.find("failure").text for case in cases)


def test_an_unrelated_project_loads_only_the_hooks(write, tmp_path):
    write(
        "test_own.py",
        "import sys\n"
        "def test_own():\n"
        "    loaded = {x for x in sys.modules if x.startswith(('weldbench', 'numpy'))}\n"
        "    assert loaded == {'weldbench', 'weldbench.pytest_plugin'}\n",
    )
    assert run_pytest(tmp_path)[0] == 0


def test_the_hooks_need_nothing_that_pytest_6_lacks():
    code = (
        "import inspect, sys, types\n"
        "sys.modules['pytest'] = types.ModuleType('pytest')\n"
        "from weldbench.pytest_plugin import pytest_collect_file as hook\n"
        "print(*inspect.signature(hook).parameters, hook('test_own.py', None))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "path parent None\n"


def test_every_accuracy_is_offered(tmp_path):
    assert f"{{{','.join(LEVELS)}}}" in run_pytest(tmp_path, "--help")[1]
