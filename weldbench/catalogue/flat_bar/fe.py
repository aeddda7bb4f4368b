"""A flat specimen across a soft-HAZ weld, pulled past its maximum load."""

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.fe import AXIS, TensileTest, zone_materials
from weldbench.catalogue.girth_weld.mesh import flat_bar_mesh
from weldbench.fem.analysis import REFINEMENT_3D, Analysis, Body, Hold, Stage
from weldbench.fem.solid import Loading, Solid
from weldbench.modelling.outcome import Outcome


def solve(bar: FlatBar, level: int) -> Outcome:
    """Pull the bar between grips that keep its ends square and in line, but let them contract."""
    return _test(bar, level).outcome()


def analysis(bar: FlatBar, level: int) -> Analysis:
    """The solved tensile test of the bar, for export."""
    part = "quarter" if bar.has_faces_alike else "half"
    return _test(bar, level).analysis(f"The mesh is a {part} of the bar.")


def _test(bar: FlatBar, level: int) -> TensileTest:
    end = bar.model_length / 2
    mesh = flat_bar_mesh(bar, level).marked({"grips": [(0, -end, 0), (0, end, 0)]})
    solid = Solid(Body(mesh, "3D", zone_materials(bar), finite_strain=True))
    in_line, parts = (Hold("inner", 0), 4) if bar.has_faces_alike else (Hold("grips", 0), 2)
    pull = Stage((in_line, Hold("back", 2), Hold("start", AXIS), Hold("end", AXIS, 2 * end)))
    area = bar.width * bar.thickness / parts
    return TensileTest(solid, (pull,), Loading(solid, pull), area, 0.0, REFINEMENT_3D**level)
