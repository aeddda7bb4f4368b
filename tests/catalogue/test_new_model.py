"""A built-in model is one folder. This adds the one in the docs to a copy of the package."""

import json
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import weldbench

PAGE = Path(__file__).parents[2] / "docs" / "development.md"


def test_a_new_folder_is_listed_run_reported_and_verified(tmp_path, monkeypatch):
    package = tmp_path / "weldbench"
    shutil.copytree(
        Path(weldbench.__file__).parent, package, ignore=shutil.ignore_patterns("*.nb?")
    )
    for name, text in re.findall(r'title="(.*?)"\n(.*?)```', PAGE.read_text("utf-8"), re.DOTALL):
        (path := package / "catalogue" / "tie" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))

    def command(*arguments):
        line = [sys.executable, "-m", "weldbench", *arguments, "--json"]
        return json.loads(
            subprocess.run(line, cwd=tmp_path, check=True, capture_output=True).stdout
        )

    (result,) = command("run", "tie", "force=3 kN", "area=10", "taper=3", "--out", "out")["results"]
    exact = 150 * math.log(3)
    assert result["formula"]["mean_stress"] == pytest.approx(exact)
    assert abs(result["fe"]["mean_stress"] - exact) < result["fe_error"]["mean_stress"] < 1
    assert f"<mn>{exact:.6g}</mn>" in (tmp_path / "out" / "report.html").read_text("utf-8")
    checks = command("verify", "-k", "a tie against")["checks"]
    assert [(x["model"], x["status"]) for x in checks] == [("tie", "pass")]
    shutil.copytree(package / "catalogue" / "tie", package / "catalogue" / "copy_of_tie")
    with pytest.raises(subprocess.CalledProcessError) as refused:
        command("models")
    assert b"'tie'" in refused.value.stderr
