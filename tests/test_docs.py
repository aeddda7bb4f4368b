import re
import shlex
import shutil
from pathlib import Path

import pytest

from weldbench.benchmarks.registry import MODELS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = [
    line
    for page in PAGES
    for line in page.read_text("utf-8").splitlines()
    if line.startswith(("weldbench run ", "weldbench export "))
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[2])
def test_a_documented_command_runs(cli, command, request, tmp_path, monkeypatch):
    if "solid" in (MODELS[command.split()[2]].fe_method or ""):
        request.getfixturevalue("gmsh")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    assert cli(*shlex.split(command)[1:], "--accuracy", "quick")[0] == 0


def test_the_calibration_commands_run(cli, in_process, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(page.read_text("utf-8") for page in PAGES)
    commands = re.findall(r"^weldbench ((?:calibrate|predict) .*)", text, re.MULTILINE)
    assert commands
    for command in dict.fromkeys(commands):
        assert cli(*shlex.split(command))[0] == 0, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_examples_run(cli):
    assert cli("verify", ROOT / "examples/suite.toml")[0] == 0
    curve = ROOT / "examples/curve.csv"
    assert cli("run", "pipeline", ROOT / "examples/crossing.toml", curve=curve)[0] == 0
