"""The output of `weldbench models`."""

from typing import Any

from weldbench.core.wording import between, with_unit
from weldbench.modelling.validation import Validation
from weldbench.report import validation
from weldbench.report.blocks import printable
from weldbench.report.terminal import bold, dim, grid, paragraph

_SAFE_SIDE = {"demand": "high", "capacity": "low", None: ""}


def index(models: list[dict[str, Any]]) -> str:
    """One line for each model."""
    blocks = []
    for title, verification_only in (("model", False), ("check problem", True)):
        rows = [
            [m["name"], m["summary"]] for m in models if m["verification_only"] == verification_only
        ]
        blocks.append(grid([title, "problem"], rows))
    return "\n\n".join([*blocks, dim("`weldbench models MODEL` shows a model's inputs and range.")])


def detail(model: dict[str, Any]) -> str:
    """Inputs, quantities, and each formula with its source and range."""
    inputs = [[i["name"], i["unit"] or "", _default(i), _meaning(i)] for i in model["inputs"]]
    quantities = [
        [q["name"], q["unit"] or "", _SAFE_SIDE[q["role"]], printable(q["description"])]
        for q in model["quantities"]
    ]
    return "\n\n".join(
        [
            f"{bold(model['name'])}: {model['summary']}",
            grid(["input", "unit", "default", "meaning"], inputs),
            grid(["quantity", "unit", "safe side", "meaning"], quantities),
            *map(_formula, model["formulas"]),
            paragraph(f"FE: {model['fe'] or 'none'}."),
            *map(paragraph, validation.notes(Validation(**x) for x in model["validation"])),
            _unused(model["unused"]),
        ]
    ).rstrip()


def _unused(entries: list[dict[str, Any]]) -> str:
    rows = [
        [", ".join(x["inputs"]), x["side"], "yes" if x["warns"] else "no", x["reason"]]
        for x in entries
    ]
    return grid(["input", "not used by", "warns", "because"], rows)


def _meaning(entry: dict[str, Any]) -> str:
    """The description, with the values that the input takes unless it names them already."""
    text, choices = entry["description"], [with_unit(x, "") for x in entry["choices"]]
    if choices and not any(choice in text for choice in choices):
        kind = f"one of {', '.join(choices)}"
    else:
        kind = "a whole number" if entry["integer"] else ""
    return printable("; ".join(filter(None, [text, kind])))


def _default(entry: dict[str, Any]) -> str:
    if entry["required"]:
        return "required"
    default = entry["default"]
    return f"{default:g}" if isinstance(default, float | int) else default or entry["derived"] or ""


def _formula(formula: dict[str, Any]) -> str:
    ranges = [[r["name"], between(r["low"], r["high"], r["unit"])] for r in formula["ranges"]]
    title = printable(f"Formula for {formula['name']}: {formula['source']}.")
    return "\n".join(filter(None, [title, grid(["input", "validity range"], ranges)]))
