"""The working of a model file's formulas, in the file's own names."""

from typing import Any

from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.working import Working
from weldbench.own_models.formulas import is_python
from weldbench.own_models.names import declared_unit


def write_working(contents: dict[str, Any], source: str, case: Inputs, sheet: Working) -> None:
    """Each output's expression, after the inputs, coefficients and derived values that it uses.

    Args:
        contents: Of a model file that has been read without error.
        source: The file's citation.
        case: The inputs.
        sheet: What to write on.
    """
    sheet.has_symbols = False
    sheet.cite(f"Source: {source}" if contents.get("source") else f"{source} cites no source.")
    outputs = {name: x for name, x in contents["outputs"].items() if "formula" in x}
    derived = {name: str(text) for name, text in contents.get("derived", {}).items()}
    texts = {name: x["formula"] for name, x in outputs.items() if not is_python(x["formula"])}
    coefficients = contents.get("coefficients", {})
    needed = _needed(case, coefficients, derived, texts)
    for name in (x for x in case.specs() if x in needed):
        sheet.input(name, name)
    for name in (x for x in coefficients if x in needed):
        sheet.given(name, "", "", float(coefficients[name]), "coefficient")
    if texts:
        sheet.note("The equations take each value as a plain number, in the unit that it has here.")
    for name in (x for x in derived if x in needed):
        sheet.step(name, "", "", derived[name])
    for name, entry in outputs.items():
        if name in texts:
            unit = declared_unit(entry.get("unit", ""))
            sheet.step(name, entry.get("description", ""), unit, texts[name])
            sheet.report(name, name)
        else:
            sheet.note(f"{name} is the Python function {entry['formula']}, which cannot be shown.")


def _needed(
    case: Inputs, coefficients: dict[str, float], derived: dict[str, str], formulas: dict[str, str]
) -> set[str]:
    """The names that the `formulas` use, themselves or through a derived value."""
    scope = Scope(case.specs(), dict.fromkeys([*coefficients, *derived, *formulas], 0.0))
    needed = set(formulas)
    for name, text in reversed((derived | formulas).items()):
        if name in needed:
            needed.update(parse(text, scope).names)
    return needed
