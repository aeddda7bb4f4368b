"""A formula's answer as one input of a case is varied, with the rest as they were given."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.benchmarks.runner import Job, Row, run_jobs
from weldbench.core.arrays import Array, Mask
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.solving.solver import Solver

_FACTORS = np.linspace(0.5, 1.5, 41)  # of the case's own value, which is the middle one
_NUDGES = (0.95, 1.05)
_OUT_OF_RANGE = "outside the formula's range"


class FormulaCurve(NamedTuple):
    """In the model's units."""

    input: str
    x: Array
    y: Array
    """NaN where the case's own formula has no answer."""
    is_in_range: Mask


def formula_curve(model: Model[Any], result: Result, quantity: Quantity) -> FormulaCurve | None:
    """Against the model's usual input, or else the one that moves `quantity` most.

    None if no input moves it, or if the model's formula does not give the case's own value, as
    when a check has a formula of its own.
    """
    own = result.formula.get(quantity.name)
    if not isinstance(own, float):
        return None
    sweep = _Sweep(model, result, quantity.name)
    if (name := sweep.chosen_input(own)) is None:
        return None
    curve = sweep.along(name, _FACTORS.tolist())
    return curve if math.isclose(curve.y[len(_FACTORS) // 2], own, rel_tol=1e-6) else None


class _Sweep(NamedTuple):
    model: Model[Any]
    result: Result
    quantity: str

    def chosen_input(self, own: float) -> str | None:
        def effect(name: str) -> float:
            return float(np.nan_to_num(np.abs(self.along(name, _NUDGES).y - own)).max())

        specs, inputs = self.model.inputs.specs(), self.result.inputs
        names = [
            name
            for name, value in inputs.items()
            if isinstance(value, float) and value and not specs[name].is_discrete
        ]
        usual = self.model.drawings.against
        noise = 1e-9 * abs(own)
        for name in usual:
            if name in names and effect(name) > noise:
                return name
        effects = {name: effect(name) for name in names}
        moving = [name for name in names if effects[name] > noise]
        return max(moving, key=effects.__getitem__, default=None)

    def along(self, name: str, factors: Sequence[float]) -> FormulaCurve:
        """Inputs that were filled in are filled in afresh, since they may follow from `name`."""
        result = self.result
        given = {key: x for key, x in result.inputs.items() if key not in result.defaults}
        places = [factor * cast(float, result.inputs[name]) for factor in factors]
        jobs = (Job(self.model, Row(result.name, {**given, name: x}), None) for x in places)
        with Solver() as solver:
            found = run_jobs(jobs, solver)
        values = [
            x.formula.get(self.quantity) if x.source == result.source else None for x in found
        ]
        return FormulaCurve(
            name,
            np.array(places),
            np.array([x if isinstance(x, float) else math.nan for x in values]),
            np.array([not any(_OUT_OF_RANGE in text for text in x.warnings) for x in found]),
        )
