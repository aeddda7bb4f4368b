"""Which pictures a page has of its cases, and which mesh they are from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from weldbench.benchmarks.results import Result
from weldbench.benchmarks.runner import fe_views
from weldbench.core.errors import WeldbenchError
from weldbench.fem.views import COARSEST, Chart, DeformedBeam, PipeView, SolidView, View
from weldbench.modelling.model import Model, Sides
from weldbench.modelling.sketch import Sketch
from weldbench.report.blocks import Block, Heading
from weldbench.report.labels import Labels
from weldbench.report.plots import along_pipe, fields
from weldbench.report.plots import results as result_plots
from weldbench.report.plots.formula_curve import formula_curve, on_formula_curve
from weldbench.report.plots.sketch import sketch_plot
from weldbench.report.results import tables
from weldbench.report.results.verdict import deciding, leading_number
from weldbench.solving.convergence import LEVELS
from weldbench.solving.solver import Solver


def _which_mesh(model: Model[Any], result: Result) -> str:
    """A sentence that names the finest mesh that the FE values of `result` rest on."""
    level = result.mesh_level
    if level is None or not result.accuracy:  # as for a sample whose value was recorded earlier
        return "It is from a solve of this case at quick accuracy."
    if not (level and model.has_estimate):
        return "It is from the only mesh that was solved."
    if not result.convergence:
        return f"It is from the mesh of the FE result (level {level})."
    usual = LEVELS["fine" if result.accuracy == "fine" else "standard"]
    further = ", which was added to the usual three" if level > usual[-1] else ""
    return f"It is from the finest mesh that was solved (level {level}{further})."


class Drawn(NamedTuple):
    """The pictures of one case."""

    sketches: list[Block]
    evidence: list[Block]


def pictures(model: Model[Any], results: Sequence[Result], shown: Result, solver: Solver) -> Drawn:
    """The formula against the FE in all the cases, and the meshes, curves and fields of `shown`."""
    views = illustrate(model, shown, solver)
    quantity = deciding(model, results)
    evidence: list[Block] = []
    if sum(quantity.name in result.ratio for result in results) > 1:
        evidence.append(result_plots.parity(results, quantity, Labels(model)))
        own: list[Block] = []
    else:
        own = _on_formula_curve(model, shown, views)
    own += _fe_evidence(model, shown, views)
    if own and len(results) > 1:
        evidence.append(Heading(f"Of {shown.name}"))
    return Drawn(_sketches(views), evidence + own)


def in_detail(model: Model[Any], result: Result, solver: Solver) -> list[Block]:
    """One sample's sketch, convergence, curves and fields, for a calibration."""
    views = illustrate(model, result, solver)
    return [*_sketches(views), *_fe_evidence(model, result, views)]


def illustrate(model: Model[Any], result: Result, solver: Solver) -> list[Sketch | View]:
    """Its sketch, the formula's charts, and what its solve handed over."""
    views: list[Sketch | View] = []
    try:
        with np.errstate(all="ignore"):
            case = model.inputs.parse(result.inputs)
            sides = Sides(result.formula, result.fe, result.fe_error, ())
            if model.drawings.sketch and model.fe and model.fe.applies(case):
                views.append(model.drawings.sketch(case))
            views += model.drawings.charts(case, sides)
        for view in fe_views(model, result, solver):
            views += along_pipe.charts(view) if isinstance(view, PipeView) else [view]
    except (WeldbenchError, ArithmeticError) as error:
        views.append(f"The rest of this case cannot be drawn: {error}.")
    return views


def _sketches(views: Sequence[Sketch | View]) -> list[Block]:
    return [sketch_plot(view) for view in views if isinstance(view, Sketch)]


def _fe_evidence(model: Model[Any], result: Result, views: Sequence[Sketch | View]) -> list[Block]:
    """The convergence, and each view that is not a sketch."""
    blocks: list[Block] = []
    which_mesh = _which_mesh(model, result)
    if result.convergence:
        blocks += [
            result_plots.convergence(model, result.convergence),
            tables.meshes(model, result),
        ]
    for view in views:
        if isinstance(view, Chart):
            # A model's caption holds COARSEST in the place where the mesh is to be named.
            named = view._replace(caption=view.caption.replace(COARSEST, which_mesh))
            blocks.append(result_plots.chart(named, Labels(model)))
        elif isinstance(view, DeformedBeam):
            blocks.append(fields.pipe(view, which_mesh))
        elif isinstance(view, SolidView):
            blocks.append(fields.solid(view, which_mesh))
        elif isinstance(view, str):
            blocks.append(view)
    return blocks


def _on_formula_curve(
    model: Model[Any], result: Result, views: Sequence[Sketch | View]
) -> list[Block]:
    """Nothing if one of the model's own charts has the formula against that input already."""
    quantity = leading_number(model, [result], "formula")
    if result.verdict:
        quantity = deciding(model, [result])
    if not (quantity and (curve := formula_curve(model, result, quantity))):
        return []
    # The FE's own curves name their mesh, and the rest are the formula's.
    charts = (x for x in views if isinstance(x, Chart) and COARSEST not in x.caption)
    if any(chart.x_label.split()[:1] == [curve.input] for chart in charts):
        return []
    return [on_formula_curve(curve, result, quantity, Labels(model))]
