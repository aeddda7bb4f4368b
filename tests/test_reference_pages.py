"""The reference pages name every public call, argument, field and model-file key."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import weldbench
from weldbench import modelling
from weldbench.fem.meshing.places import Circle
from weldbench.own_models import keys
from weldbench.sections import parts as section_parts
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.reading.drawings import DRAWING_KEYS

DOCS = Path(__file__).parents[1] / "docs"
CALLS = [name for name in weldbench.__all__ if name.islower()]
PRIVATE_FIELDS = {"Calibration": {"study", "held_out", "worst", "plain", "lines"}}
SECTION_PARTS = [
    Circle,
    section_parts.Force,
    section_parts.Growth,
    section_parts.HotSpot,
    section_parts.Notch,
    section_parts.Pressure,
    section_parts.Support,
    section_parts.Traction,
    section_parts.Zone,
]


def text_under(page, heading):
    """The text from `heading` to the next heading of the same or a higher rank."""
    text = (DOCS / page).read_text("utf-8")
    rank = heading.count("#")
    assert f"\n{heading}\n" in text, f"{page} has no heading {heading!r}"
    return re.split(rf"\n#{{1,{rank}}} ", text.split(f"\n{heading}\n")[1])[0]


def words_in_code(text):
    """The words between backticks, leaving out fenced examples."""
    prose = re.sub(r"(?s)```.*?```", "", text)
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose))))


def written_signature(function):
    """The parameters and their defaults, as the page writes them."""
    signature = inspect.signature(function)
    bare = [x.replace(annotation=x.empty) for x in signature.parameters.values()]
    text = str(inspect.Signature([x for x in bare if x.name != "self"]))
    return function.__name__ + text.replace(" /,", "").replace("'", '"')


@pytest.mark.parametrize("name", CALLS)
def test_a_call_has_its_signature_and_each_argument_is_explained(name):
    call, text = getattr(weldbench, name), text_under("python.md", f"### {name}")
    assert written_signature(call) in " ".join(text.split())
    shared = text_under("python.md", "## Arguments that the calls share")
    assert set(inspect.signature(call).parameters) <= words_in_code(text + shared)


def test_a_surrogate_has_the_signature_of_predict():
    text = " ".join(text_under("python.md", "### Surrogate").split())
    assert written_signature(weldbench.Surrogate.predict) in text


@pytest.mark.parametrize("name", sorted({*weldbench.__all__} - {*CALLS}))
def test_a_class_is_described_with_its_fields(name):
    described = getattr(weldbench, name)
    if issubclass(described, Exception):
        assert name in words_in_code(text_under("python.md", "## Errors"))
        return
    words = words_in_code(text_under("python.md", f"### {name}"))
    if name == "Predicted":
        words |= words_in_code(text_under("python.md", "### Result"))
    fields = set(getattr(described, "_fields", ()))
    if dataclasses.is_dataclass(described):
        fields = {field.name for field in dataclasses.fields(described)}
    assert fields - PRIVATE_FIELDS.get(name, set()) <= words


@pytest.mark.parametrize("name", modelling.__all__)
def test_a_modelling_name_is_listed_with_real_arguments_and_all_the_required_ones(name):
    row = re.search(
        rf"\| `{name}(?:\((.*?)\))?` \|", text_under("python.md", "## Declaring a model")
    )
    assert row
    if name != "Inputs":
        listed = re.findall(r"\w+", row[1])
        parameters = inspect.signature(getattr(modelling, name)).parameters
        assert set(listed) <= set(parameters)
        assert {x.name for x in parameters.values() if x.default is x.empty} <= set(listed)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("Top level", set(keys.MODEL)),
        ("Inputs", keys.INPUT),
        ("Outputs", keys.OUTPUT),
        ("Solver", keys.SOLVER),
        ("Section", {*DrawnSection.specs(), *DRAWING_KEYS, *DRAWING_KEYS.values()}),
        # A support's `number` is set by the reader of a geometry file, and not by the user.
        ("Section", {key for part in SECTION_PARTS for key in part.model_fields} - {"number"}),
    ],
)
def test_every_key_of_a_model_file_is_listed(heading, names):
    assert set(names) <= words_in_code(text_under("model-file.md", f"## {heading}"))
