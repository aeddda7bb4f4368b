"""What `weldbench models` says, from the plain data that its JSON has."""

from collections.abc import Iterator
from typing import Any

from weldbench.core.wording import between, with_unit
from weldbench.modelling.validation import Validation
from weldbench.report import validation
from weldbench.report.blocks import Listing, Note, TextBlock

_SAFE_SIDE = {"demand": "high", "capacity": "low", None: ""}


def models_summary(models: list[dict[str, Any]]) -> Iterator[TextBlock]:
    """One line for each model."""
    for title, is_check in (("model", False), ("check problem", True)):
        rows = [[x["name"], x["summary"]] for x in models if x["verification_only"] == is_check]
        yield Listing([title, "problem"], rows)
    yield [Note("`weldbench models MODEL` shows a model's inputs and range.", "faint")]


def model_summary(model: dict[str, Any]) -> Iterator[TextBlock]:
    """Inputs, quantities, and each formula with its source and range."""
    yield [Note(model["summary"], lead=model["name"])]
    rows = [[x["name"], x["unit"] or "", _default(x), _meaning(x)] for x in model["inputs"]]
    yield Listing(["input", "unit", "default", "meaning"], rows)
    rows = [
        [x["name"], x["unit"] or "", _SAFE_SIDE[x["role"]], x["description"]]
        for x in model["quantities"]
    ]
    yield Listing(["quantity", "unit", "safe side", "meaning"], rows)
    for formula in model["formulas"]:
        yield f"Formula for {formula['name']}: {formula['source']}."
        rows = [[x["name"], between(x["low"], x["high"], x["unit"])] for x in formula["ranges"]]
        yield Listing(["input", "validity range"], rows)
    yield f"FE: {model['fe'] or 'none'}."
    yield from validation.notes(Validation(**x) for x in model["validation"])
    rows = [
        [", ".join(x["inputs"]), x["side"], "yes" if x["warns"] else "no", x["reason"]]
        for x in model["unused"]
    ]
    yield Listing(["input", "not used by", "warns", "because"], rows)


def _meaning(entry: dict[str, Any]) -> str:
    """The description, with the values that the input takes unless it names them already."""
    text, choices = entry["description"], [with_unit(x, "") for x in entry["choices"]]
    if choices and not any(choice in text for choice in choices):
        kind = f"one of {', '.join(choices)}"
    else:
        kind = "a whole number" if entry["integer"] else ""
    return "; ".join(filter(None, [text, kind]))


def _default(entry: dict[str, Any]) -> str:
    if entry["required"]:
        return "required"
    default = entry["default"]
    return f"{default:g}" if isinstance(default, float | int) else default or entry["derived"] or ""
