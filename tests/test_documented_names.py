"""Every name, command, flag and JSON key that the user's pages show exists, as read from them.

test_docs.py runs the pages' examples, and test_reference_pages.py holds the signatures.
"""

import importlib
import json
import re
from pathlib import Path

import pytest
import typer

import weldbench
from weldbench.commands import app

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FOR_DEVELOPERS = ("architecture", "development", "references")
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES if page.stem not in FOR_DEVELOPERS)
GROUP = typer.main.get_command(app)
FLAGS = {
    name: {"--help", *(flag for x in command.params for flag in x.opts)}
    for name, command in GROUP.commands.items()
}
JOINT = {"thickness": 9, "gap": 1.5, "throat_ratio": 0.8, "crack_depth": 1, "settlement": 10}


def section(page, heading):
    return re.split(r"\n#+ ", (DOCS / page).read_text("utf-8").split(f"# {heading}\n")[1])[0]


def first_column(text):
    cells = " ".join(re.findall(r"(?m)^\| (`.*?) \|", text))
    names = set(re.findall(r"`(\w+)`", cells))
    assert names
    return names


def test_each_command_has_the_flags_that_it_is_shown_with():
    shown = re.findall(
        r"(?m)(?:^|`)weldbench ([a-z]+)\b([^`\n]*)(?=`)|^weldbench ([a-z]+)(.*)", TEXT
    )
    commands = [(a or c, b or d) for a, b, c, d in shown if a or c in FLAGS]
    assert {name for name, _ in commands} == FLAGS.keys()
    for name, rest in commands:
        assert set(re.findall(r"(?<!\S)--?[a-z][\w-]*", rest)) <= FLAGS[name], rest


def test_each_flag_that_is_shown_alone_is_a_commands_or_the_plugins():
    flags = set(re.findall(r"`(--[a-z][\w-]*|-[a-z])(?:[ =][^`]*)?`", TEXT))
    hooks = (ROOT / "weldbench/pytest_plugin.py").read_text("utf-8")
    assert {"--no-fe", "-k", "--weldbench-full"} <= flags
    ours = set(re.findall(r'"(--weldbench[\w-]*)"', hooks)).union(*FLAGS.values())
    assert flags <= ours


def test_the_python_reference_has_just_the_public_names():
    page = (DOCS / "python.md").read_text("utf-8")
    names = {*re.findall(r"(?m)^### (\w+)$", page), *first_column(section("python.md", "Errors"))}
    assert names == set(weldbench.__all__)
    assert all(getattr(weldbench, name) for name in [*names, "__version__"])
    declaring = re.findall(r"(?m)^\| `(\w+)", section("python.md", "Declaring a model"))
    assert set(declaring) == set(weldbench.modelling.__all__)


def test_each_function_of_the_index_is_at_its_import_path_with_an_example():
    index = (DOCS / "equations.md").read_text("utf-8")
    functions = re.findall(r"`(?!weldbench)([a-z_]+)\.(?!py|toml)(\w+)`", index)
    assert len(functions) > 50
    for module, name in functions:
        package = "core" if module == "curves" else "closed_form"
        function = getattr(importlib.import_module(f"weldbench.{package}.{module}"), name)
        assert ">>>" in function.__doc__, name


@pytest.mark.parametrize("page", sorted(DOCS.glob("models/*.md")), ids=lambda page: page.stem)
def test_each_name_on_a_models_page_is_an_input_or_a_quantity(page):
    known = {
        x["name"] for model in weldbench.models() for x in model["inputs"] + model["quantities"]
    }
    known |= {"haz_curve", "weld_curve"}  # files, which are read into other inputs
    shown = re.findall(r"`([a-z][a-z\d]*_\w+)(?:=[^`]*)?`", page.read_text("utf-8"))
    assert set() < set(shown) <= known


def assert_has(answer, heading, keys=None):
    """The page's fields are attributes of `answer`, and are among the `keys` of its JSON."""
    text = section("python.md", heading)
    fields = first_column(text)
    for name in fields | set(re.findall(r"`(\w+)\(\)`", text)):
        assert hasattr(answer, name), name
    assert keys is None or fields <= set(keys)


def test_a_result_has_its_fields(cli):
    weld = {"diameter": 323.9, "thickness": 11, "grade": "X60", "heat_input": 2000}
    document = json.loads(cli("run", "girth-weld", "--no-fe", "--json", **weld)[1])
    assert document.keys() == {"schema", "units", "results"}
    result = weldbench.run("girth-weld", fe=False, **weld)
    assert_has(result, "Result", [*document["results"][0], "units"])


def test_a_verification_and_its_checks_have_their_fields(cli, suite):
    path = suite(actual='"formula"', expected=0.021)
    document, found = json.loads(cli("verify", path, "--json")[1]), weldbench.verify(path)
    assert {"schema", "evidence"} <= document.keys()
    assert_has(found, "Verification", document)
    assert_has(found.checks[0], "CheckResult", [*document["checks"][0], "title"])


def test_a_calibration_has_its_fields_and_its_design_factors(cli):
    study = ROOT / "examples/tubular/tubular-study.toml"
    assert_has(weldbench.calibrate(study), "Calibration")
    document = json.loads(cli("calibrate", study, "--json")[1])
    table = (DOCS / "design-values.md").read_text("utf-8").split("| in JSON")[1].split("\n\n")[0]
    assert first_column(table) <= document["design"].keys() & document["refit_design"].keys()


def test_a_surrogate_and_its_predictions_have_their_fields(cli):
    surrogate = weldbench.load_surrogate("lap-joint")
    assert_has(surrogate, "Surrogate")
    fields = set(re.findall(r"`(\w+)`", section("python.md", "Prediction")))
    assert {"value"} < fields < set(dir(surrogate.predict(**JOINT)))
    (entry,) = json.loads(cli("predict", "lap-joint", "--json", **JOINT)[1])["results"]
    shown = set(re.findall(r"`([a-z]+)`", section("python.md", "Predicted")))
    assert set() < shown <= {*entry, *entry["prediction"]}
