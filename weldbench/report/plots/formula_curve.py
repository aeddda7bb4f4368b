"""The plot of a formula against one input of a case, with the rest as they were given."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, cast

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.benchmarks.runner import Job, Row, run_jobs
from weldbench.core.arrays import Array, Mask
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report.blocks import Plot
from weldbench.report.labels import Labels
from weldbench.report.plots.figures import (
    SAFE,
    UNSAFE,
    finished,
    make_logarithmic,
    panels,
    spans_decades,
)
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
    if (name := _chosen_input(model, result, quantity, own)) is None:
        return None
    curve = _along(model, result, quantity, name, _FACTORS.tolist())
    return curve if math.isclose(curve.y[len(_FACTORS) // 2], own, rel_tol=1e-6) else None


def _chosen_input(model: Model[Any], result: Result, quantity: Quantity, own: float) -> str | None:
    @cache
    def effect(name: str) -> float:
        moved = _along(model, result, quantity, name, _NUDGES).y
        return float(np.nan_to_num(np.abs(moved - own)).max())

    specs, noise = model.inputs.specs(), 1e-9 * abs(own)
    names = [
        name
        for name, value in result.inputs.items()
        if isinstance(value, float) and value and not specs[name].is_discrete
    ]
    for name in model.drawings.against:
        if name in names and effect(name) > noise:
            return name
    return max((name for name in names if effect(name) > noise), key=effect, default=None)


def _along(
    model: Model[Any], result: Result, quantity: Quantity, name: str, factors: Sequence[float]
) -> FormulaCurve:
    """Inputs that were filled in are filled in afresh, since they may follow from `name`."""
    given = {key: x for key, x in result.inputs.items() if key not in result.defaults}
    places = [factor * cast(float, result.inputs[name]) for factor in factors]
    jobs = (Job(model, Row(result.name, {**given, name: x}), None) for x in places)
    with Solver() as solver:
        found = run_jobs(jobs, solver)
    values = [x.formula.get(quantity.name) if x.source == result.source else None for x in found]
    return FormulaCurve(
        name,
        np.array(places),
        np.array([x if isinstance(x, float) else math.nan for x in values]),
        np.array([not any(_OUT_OF_RANGE in text for text in x.warnings) for x in found]),
    )


def on_formula_curve(
    curve: FormulaCurve, result: Result, quantity: Quantity, labels: Labels
) -> Plot:
    """Where one case lies on the formula's curve, with the FE value and its error."""
    across, up = labels[curve.input], labels[quantity.name]
    x, y, inside = across.factor * curve.x, up.factor * curve.y, curve.is_in_range
    (axes,) = panels(1)
    if np.isfinite(y[inside]).any():
        axes.plot(x, np.where(inside, y, np.nan), color=SAFE, label="formula")
    if np.isfinite(y[~inside]).any():
        joined = np.convolve(~inside, np.ones(3), "same") > 0  # so that it meets the full line
        outside = np.where(joined, y, np.nan)
        axes.plot(x, outside, "--", color=SAFE, label="formula, outside its range")
    place = across.factor * cast(float, result.inputs[curve.input])
    own = up.factor * cast(float, result.formula[quantity.name])
    axes.plot(place, own, "o", color=SAFE, markerfacecolor="white", label="formula, this case")
    caption = f"The formula against the {across.words}, with every other given input held."
    if isinstance(fe := result.fe.get(quantity.counterpart), float):
        error = result.fe_error.get(quantity.counterpart)
        is_unsafe = result.verdict.get(quantity.name) == "unconservative"
        style: dict[str, Any] = {"color": UNSAFE if is_unsafe else "black", "markersize": 4}
        bar = None if error is None else up.factor * error
        axes.errorbar(place, up.factor * fe, bar, fmt="s", capsize=6, label="FE", **style)
        caption += " The FE has no error estimate." if bar is None else " The bar is the FE error."
    axes.set(xlabel=across.title, ylabel=up.title)
    heights = np.concatenate([line.get_ydata() for line in axes.lines])
    make_logarithmic(axes, "y" * spans_decades(heights))
    axes.legend(frameon=False, fontsize="small")
    return finished(axes, caption)
