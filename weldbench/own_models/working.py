"""The working of a model file's formulas, in the file's own names."""

from collections.abc import Collection
from typing import Any

from weldbench.core.symbols import Symbol
from weldbench.modelling.expressions.parsing import Scope, parse
from weldbench.modelling.inputs import Inputs
from weldbench.modelling.tracing import Step
from weldbench.modelling.working import FILLED_IN, Working, needed
from weldbench.own_models.formulas import is_python
from weldbench.own_models.keys import declared_unit


def working(
    contents: dict[str, Any], source: str, case: Inputs, defaults: Collection[str]
) -> Working:
    """Each output's expression, after the inputs, coefficients and derived values that it uses.

    Args:
        contents: Of a model file that has been read without error.
        source: The file's citation.
        case: The inputs.
        defaults: The names of those that the user left out.
    """
    outputs = {name: x for name, x in contents["outputs"].items() if "formula" in x}
    derived = {name: str(text) for name, text in contents.get("derived", {}).items()}
    texts = {name: x["formula"] for name, x in outputs.items() if not is_python(x["formula"])}
    coefficients = contents.get("coefficients", {})
    scope = Scope(case.specs(), dict.fromkeys([*coefficients, *derived, *texts], 0.0))
    steps = [
        *(
            Step(
                Symbol(
                    name, x.description, x.unit or "", "", "input" + FILLED_IN * (name in defaults)
                ),
                getattr(case, name),
            )
            for name, x in case.specs().items()
        ),
        *(Step(Symbol(name, origin="coefficient"), float(x)) for name, x in coefficients.items()),
        *(Step(Symbol(name), None, parse(text, scope)) for name, text in derived.items()),
        *(Step(_symbol(name, outputs[name]), None, parse(x, scope)) for name, x in texts.items()),
    ]
    about = [f"Source: {source}" if contents.get("source") else f"{source} cites no source."]
    if texts:
        about.append(
            "The equations take each value as a plain number, in the unit that it has here."
        )
    about += (
        f"{name} is the Python function {x['formula']}, which cannot be shown."
        for name, x in outputs.items()
        if name not in texts
    )
    return Working(about, needed(steps, texts), {x: x for x in texts}, has_symbols=False)


def _symbol(name: str, output: dict[str, Any]) -> Symbol:
    return Symbol(name, output.get("description", ""), declared_unit(output.get("unit", "")))
