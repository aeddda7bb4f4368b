"""A flat specimen across a soft-HAZ weld, pulled past its maximum load."""

import numpy as np

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.fe import AXIS, TOLERANCE, TensileTest, zone_materials
from weldbench.catalogue.girth_weld.mesh import capped, profile
from weldbench.core.arrays import Array
from weldbench.fem.analysis import REFINEMENT_3D, Analysis, Body, Hold, Mesh, Stage
from weldbench.fem.meshing.grading import graded
from weldbench.fem.meshing.structured import brick_mesh
from weldbench.fem.solid import Loading, Solid
from weldbench.modelling.outcome import Outcome

_THROUGH_WALL = 2
_EDGE_SIZE = 0.25  # of the thickness, at the edge of a bar
_EDGE_GROWTH = 0.9


def flat_bar_mesh(bar: FlatBar, level: int) -> Mesh:
    """The same zones, from the centre plane z = 0 to one edge.

    The root is at x = -thickness/2. A bar with faces alike is mirrored in x = 0 too.
    """
    split, wall, half = REFINEMENT_3D**level, bar.thickness, bar.width / 2
    along = profile(bar, split)
    through = np.linspace(0.5 if bar.has_faces_alike else 0, 1, round(_THROUGH_WALL * split) + 1)
    first = _EDGE_SIZE * min(wall, bar.width)
    across = (
        half
        - graded(half, lambda inwards: first + _EDGE_GROWTH * inwards, level, REFINEMENT_3D)[::-1]
    )

    def place(depth: Array, station: Array, z: Array) -> tuple[Array, Array, Array]:
        return (depth - 0.5) * wall, along.y(depth, station), z

    grid = brick_mesh(through, along.stations, across, along.zones)
    return capped(grid.mapped(place), bar, -wall / 2)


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
    pulling, area = Loading(solid, pull, tolerance=TOLERANCE), bar.width * bar.thickness / parts
    return TensileTest(solid, (pull,), pulling, area, 0.0, REFINEMENT_3D**level)
