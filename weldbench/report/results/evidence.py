"""The charts and fields of one case, for a report.

The store keeps no fields, so the case is solved again on the mesh that is drawn.
"""

from typing import Any, NamedTuple, TypeAlias

from weldbench.benchmarks.results import Result
from weldbench.core.errors import WeldbenchError
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import COARSEST, Chart, SectionSketch
from weldbench.modelling.model import Model, Sides
from weldbench.modelling.sketch import Sketch
from weldbench.modelling.views import LineView
from weldbench.solving.convergence import LEVELS
from weldbench.solving.tasks import solving


class DrawnMesh(NamedTuple):
    """A level of refinement, and the sentence that names it in a caption."""

    level: int
    sentence: str


COARSEST_MESH = DrawnMesh(0, "It is from the coarsest mesh (level 0).")


def finest_mesh(model: Model[Any], result: Result) -> DrawnMesh:
    """The finest mesh that the FE values of `result` rest on."""
    level = result.mesh_level
    if level is None or not result.accuracy:  # as for a sample whose value was recorded earlier
        return COARSEST_MESH
    if not (level and model.has_estimate):
        return DrawnMesh(0, "It is from the only mesh that was solved.")
    if not result.convergence:
        return DrawnMesh(level, f"It is from the mesh of the FE result (level {level}).")
    usual = LEVELS["fine" if result.accuracy == "fine" else "standard"]
    further = ", which was added to the usual three" if level > usual[-1] else ""
    return DrawnMesh(level, f"It is from the finest mesh that was solved (level {level}{further}).")


View: TypeAlias = LineView | Sketch | SectionSketch | Analysis | str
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
