"""The charts and fields of one case, for a report.

The store keeps no fields, so the case is solved again on the mesh that is drawn.
"""

from typing import Any, TypeAlias

from weldbench.benchmarks.drawn_mesh import DrawnMesh, finest_mesh
from weldbench.benchmarks.results import Result
from weldbench.core.errors import WeldbenchError
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import COARSEST, Chart, LineView, SectionSketch
from weldbench.modelling.model import Model, Sides
from weldbench.modelling.sketch import CaseSketch
from weldbench.solving.tasks import solving

View: TypeAlias = LineView | CaseSketch | SectionSketch | Analysis | str
"""Text says why something could not be drawn."""


def illustrate(model: Model[Any], result: Result, mesh: DrawnMesh | None = None) -> list[View]:
    """The FE's curves and fields are from `mesh`: by default, the finest that was solved."""
    views: list[View] = []
    mesh = mesh or finest_mesh(model, result)
    try:
        with solving():
            case = model.inputs.parse(result.inputs)
            sides = Sides(result.formula, result.fe, result.fe_error, ())
            if model.drawings.case_sketch:
                views.append(model.drawings.case_sketch(case))
            if model.drawings.sketch and model.fe and model.fe.applies(case):
                views.append(model.drawings.sketch(case))
            views += model.drawings.charts(case, sides)
            if result.fe and model.drawings.views:
                views += (_naming(x, mesh) for x in model.drawings.views(case, mesh.level))
            if result.fe and model.drawings.analysis:
                analysis = model.drawings.analysis(case, mesh.level)
                if analysis.response:
                    views.append(_naming(analysis.response, mesh))
                views.append(analysis)
    except (WeldbenchError, ArithmeticError) as error:
        views.append(f"The rest of this case cannot be drawn: {error}.")
    return views


def _naming(view: LineView, mesh: DrawnMesh) -> LineView:
    """A model's caption holds COARSEST in the place where the mesh is to be named."""
    if isinstance(view, Chart):
        return view._replace(caption=view.caption.replace(COARSEST, mesh.sentence))
    return view
