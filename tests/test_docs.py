import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.catalogue.first_cases import CHECK_PROBLEMS
from weldbench.catalogue.registry import MODELS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
REFERENCE = [page for page in PAGES if page.parent.name != "walkthroughs"]
COMMANDS = [
    line
    for page in REFERENCE
    for line in page.read_text("utf-8").splitlines()
    if line.startswith(("weldbench run ", "weldbench export "))
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[2])
def test_a_documented_command_runs(cli, command, request, examples, gmsh_for):
    name = command.split()[2]
    if "calculix" in name:
        request.getfixturevalue("ccx")
    gmsh_for(name)
    if name.startswith("bracket/"):
        cli("new", "bracket")
    assert cli(*shlex.split(command)[1:], "--accuracy", "quick")[0] == 0


def test_the_readme_works_without_the_examples_and_prints_what_it_quotes(
    cli, tmp_path, monkeypatch
):
    opening = (ROOT / "README.md").read_text("utf-8").split("\n## ")[0]
    examples = re.findall(r"```sh\n(weldbench [^`]*)```\n\n```\n([^`]*)```", opening)
    assert len(examples) == 2
    monkeypatch.chdir(tmp_path)
    for commands, quoted in examples:
        for command in commands.splitlines():
            status, printed, _ = cli(*shlex.split(command)[1:])
            assert status == 0
        for line in quoted.splitlines():
            assert " ".join(line.split()) in " ".join(printed.split())


def test_the_python_examples_run(in_process, examples):
    snippets = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"))
    assert snippets
    exec("".join(snippets), {})


def test_the_calibration_commands_run(cli, in_process, examples):
    text = "\n".join(page.read_text("utf-8") for page in REFERENCE)
    commands = re.findall(r"^weldbench ((?:calibrate|predict) .*)", text, re.MULTILINE)
    assert commands
    for command in dict.fromkeys(commands):
        assert cli(*shlex.split(command))[0] == 0, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", x).replace(" ", "-") for x in headings]


def test_every_model_has_a_page():
    pages = {page.stem for page in ROOT.glob("docs/models/*.md")}
    assert pages == MODELS.keys() - CHECK_PROBLEMS


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/models/*.md")), ids=lambda x: x.stem)
def test_a_model_page_opens_with_a_sketch_a_question_and_an_example(page):
    opening, example, *_ = page.read_text("utf-8").split("\n## ")
    assert re.search(rf"!\[.{{20,}}\]\(\.\./images/{page.stem}\.svg\)", opening)
    assert "?**" in opening
    assert re.search(rf"```sh\nweldbench run {page.stem} .*\n```\n\n```\nquantity", example)


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/walkthroughs/*.md")), ids=lambda x: x.stem)
def test_a_walkthrough_works_as_written(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    script = "".join(re.findall(r"(?s)```sh\n(.*?)```", page.read_text("utf-8")))
    assert "weldbench " in script
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    # A line that is meant to fail says so, and is held to it.
    script = re.sub(r"(?m)^(.*?) +# fails.*", r"if \1; then exit 9; fi", script)
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    for quoted in re.findall(r"(?m)^> (.*)", page.read_text("utf-8")):
        assert quoted in " ".join(done.stdout.split())


def test_the_examples_run(cli):
    assert cli("verify", ROOT / "examples/suite.toml")[0] == 0
    curve = ROOT / "examples/curve.csv"
    assert cli("run", "pipeline", ROOT / "examples/crossing.toml", curve=curve)[0] == 0
