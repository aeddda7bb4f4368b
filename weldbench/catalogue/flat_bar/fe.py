"""A flat specimen across a soft-HAZ weld, pulled past its maximum load."""

import math

import numpy as np

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.fe import AXIS, TensileTest, zone_materials
from weldbench.catalogue.girth_weld.mesh import THROUGH_WALL, capped, profile
from weldbench.core.arrays import Array
from weldbench.fem.analysis import REFINEMENT_3D, Analysis, Body, Hold, Mesh, Stage
from weldbench.fem.meshing.grading import graded
from weldbench.fem.meshing.structured import brick_mesh
from weldbench.fem.solid import Loading, Solid
from weldbench.modelling.outcome import Outcome

_EDGE_SIZE = 0.25  # of the thickness, at the edge of a bar
_EDGE_GROWTH = 0.9


def flat_bar_mesh(bar: FlatBar, level: int) -> Mesh:
    """The same zones, from the centre plane z = 0 to one edge.

    The root is at x = -thickness/2. A bar with faces alike is mirrored in x = 0 too.
    """
    split, wall, half = REFINEMENT_3D**level, bar.thickness, bar.width / 2
    cuts, blocks = profile(bar, math.inf)
    shares = [block.shares(split) for block in blocks]
    along = np.concatenate([[0], *(i + x[1:] for i, x in enumerate(shares))])
    through = np.linspace(0.5 if bar.has_faces_alike else 0, 1, round(THROUGH_WALL * split) + 1)
    first = _EDGE_SIZE * min(wall, bar.width)
    across = (
        half
        - graded(half, lambda inwards: first + _EDGE_GROWTH * inwards, level, REFINEMENT_3D)[::-1]
    )
    zones = [block.zone for block, x in zip(blocks, shares, strict=True) for _ in x[1:]]

    def place(share: Array, cut: Array, z: Array) -> tuple[Array, Array, Array]:
        root, cap = (np.interp(cut, np.arange(len(cuts)), side) for side in np.transpose(cuts))
        return (share - 0.5) * wall, root + share * (cap - root), z

    return capped(brick_mesh(through, along, across, zones).mapped(place), bar, -wall / 2)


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
