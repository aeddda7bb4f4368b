"""A model's declaration as plain data, for `weldbench models`."""

from dataclasses import asdict
from typing import Any

from weldbench.modelling.model import Model
from weldbench.modelling.unused import LeftOut


def describe(model: Model[Any]) -> dict[str, Any]:
    """Inputs, quantities, formulas and FE method of `model`."""
    inputs = []
    for name, spec in model.inputs.specs().items():
        field = model.inputs.model_fields[name]
        fixed = not field.is_required() and field.default_factory is None
        inputs.append(
            {
                "name": name,
                "unit": spec.unit,
                "description": spec.description,
                "required": field.is_required() and not spec.derived,
                "default": field.default if fixed else spec.usual,
                "derived": spec.derived,
                "choices": list(spec.choices),
                "integer": spec.is_whole,
            }
        )
    quantities = [
        {"name": q.name, "unit": q.unit, "description": q.description, "role": q.role}
        for q in model.quantities
    ]
    formulas = [
        {
            "name": formula.name,
            "source": formula.source,
            "ranges": [
                {"name": r.name, "low": r.low, "high": r.high, "unit": r.unit}
                for r in formula.ranges
            ],
        }
        for formula in model.formulas
    ]
    experiments = model.fe.experiments if model.fe else ()
    return {
        "name": model.name,
        "summary": model.summary,
        "verification_only": model.is_check_problem,
        "inputs": inputs,
        "quantities": quantities,
        "formulas": formulas,
        "fe": model.fe and model.fe.method,
        "validation": [asdict(x) for entry in experiments for x in entry.validations()],
        "unused": [
            {
                "side": entry.side,
                "inputs": list(entry.inputs),
                "reason": entry.reason,
                "warns": isinstance(entry, LeftOut),
            }
            for entry in model.unused
        ],
    }
