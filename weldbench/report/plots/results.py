"""The plots of results: the formula against the FE, the FE against its mesh, and charts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.core.wording import titled
from weldbench.fem.views import Chart
from weldbench.modelling.model import Model
from weldbench.modelling.quantity import Quantity
from weldbench.report.blocks import Plot
from weldbench.report.labels import Labels
from weldbench.report.plots.figures import (
    NEUTRAL,
    SAFE,
    UNSAFE,
    draw_points,
    finished,
    make_logarithmic,
    panels,
    spans_decades,
)
from weldbench.solving.estimates import Estimate

_MOST_PANELS = 6
_LINES = (SAFE, UNSAFE, NEUTRAL, "black")


def parity(results: Sequence[Result], quantity: Quantity, labels: Labels) -> Plot:
    """Formula against FE, and their ratio case by case."""
    name, solved = quantity.name, quantity.counterpart
    rows = [
        (
            i,
            x.fe[solved],
            x.fe_error.get(solved, 0.0),
            x.formula[name],
            x.verdict.get(name) == "unconservative",
        )
        for i, x in enumerate(results, 1)
        if name in x.ratio
    ]
    numbers, fe, errors, formula, unsafe = np.array(rows, float).T
    label = labels[name]
    fe, errors, formula = (label.factor * x for x in (fe, errors, formula))
    left, right = panels(2)
    ends = [min(0.9 * fe.min(), formula.min()), max(1.1 * fe.max(), formula.max())]
    left.plot(ends, ends, color=NEUTRAL, linewidth=1)
    draw_points(left, fe, formula, unsafe > 0, "cases", across=errors)
    left.set(xlabel=f"FE: {labels[solved].title}", ylabel=titled("formula", label.unit))
    right.axhline(1.0, color=NEUTRAL, linewidth=1)
    draw_points(
        right, numbers, formula / fe, unsafe > 0, "cases", up=np.abs(formula * errors / fe**2)
    )
    right.set(xlabel="case", ylabel="formula / FE", xlim=(0.5, len(results) + 0.5))
    right.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    make_logarithmic(left, "xy" * spans_decades(fe, formula))
    make_logarithmic(right, "y" * spans_decades(formula / fe, 1.0))
    left.legend(frameon=False)
    bars = "The bars are the FE error" if errors.any() else "There is no error estimate"
    return finished(
        left, f"The formula against the FE, for {label.words}. The lines mark agreement. {bars}."
    )


def convergence(model: Model[Any], estimates: dict[str, Estimate]) -> Plot:
    """The last three meshes of each quantity, and what was made of them."""
    shown = [q for q in model.quantities if q.name in estimates][:_MOST_PANELS]
    every = panels(len(shown))
    for axes, quantity in zip(every, shown, strict=True):
        found, label = estimates[quantity.name], Labels(model)[quantity.name]
        value, error, *values = (
            label.factor * x for x in (found.value, found.error, *found.values)
        )
        axes.axhspan(value - error, value + error, color=SAFE, alpha=0.15)
        axes.axhline(value, color=SAFE, linewidth=1)
        steps = found.orders or found.sizes
        axes.plot(steps, values, "o-", color="black", markersize=4, linewidth=1)
        order = f", order {found.order:.1f}" if found.order and not found.orders else ""
        axes.set_title(f"{label.title}\n{found.trend}{order}", fontsize="medium")
        axes.locator_params(nbins=5)
        if found.orders:
            axes.set(xlabel="order of the elements", xticks=steps)
        else:
            axes.set(xlabel="element size / finest", xlim=(0, 1.1 * steps[0]))
        axes.yaxis.set_major_formatter("{x:.7g}")
    return finished(every[0], "Mesh convergence. The band is the reported value with its error.")


def chart(view: Chart, labels: Labels) -> Plot:
    """Any chart that a model describes."""
    (axes,) = panels(1)
    across, up = labels.axis(view.x_label), labels.axis(view.y_label)
    for series, colour in zip(view.series, _LINES, strict=False):
        style = {"line": "-", "dashed": "--", "points": "o"}[series.style]
        axes.errorbar(
            across.factor * np.asarray(series.x, float),
            up.factor * np.asarray(series.y, float),
            None if series.error is None else up.factor * np.asarray(series.error, float),
            fmt=style,
            color=colour,
            markersize=4,
            label=series.label,
        )
    axes.set(xlabel=across.title, ylabel=up.title)
    if len(view.series) > 1:
        axes.legend(frameon=False, fontsize="small")
    return finished(axes, view.caption)
