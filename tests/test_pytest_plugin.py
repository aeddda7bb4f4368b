import shutil
import subprocess
import sys
from pathlib import Path

import pytest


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
    assert (status, "5 failed" in out, words in out) == (1, True, True)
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
    assert (status, "check 1 ('case 9'): a check needs a tolerance" in out) == (2, True)


def test_a_baseline_holds_and_never_lapses_unseen(cli, project):
    suite, source = project / "design.weldbench.toml", project / "formula.py"
    cli("verify", suite, "--accept")
    source.write_text(source.read_text().replace("0.0137", "0.01371"))
    assert "10 failed" in run_pytest(project)[1]
    suite.write_text(suite.read_text().replace("our rule", "the rule"))
    assert "is not in the baseline" in run_pytest(project)[1]
