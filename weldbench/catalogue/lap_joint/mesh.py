"""The mesh of a lap joint. The root is at (0, thickness + gap), and the lower plate runs right."""

import math
from dataclasses import replace

import numpy as np

from weldbench.catalogue.lap_joint.inputs import OVERHANG, CrackedLap
from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.fem.analysis import Mesh
from weldbench.fem.meshing.grading import graded
from weldbench.fem.meshing.places import Point
from weldbench.fem.meshing.quads import Quads
from weldbench.fem.meshing.shape import Shape, Tip
from weldbench.fem.meshing.shape_mesh import RING_RATIO, Grading, graded_quads
from weldbench.fem.meshing.tiling import Tiling

_FULL = 1e-3  # a throat this near to full has no step above it
_TIP_CELL = 1 / 130
"""About the largest at level 0, over the thickness.

In finite strain J converges only once the cells are smaller than the blunted tip. Much smaller ones
would crumple.
"""


def lap_joint_mesh(joint: CrackedLap, depth: float, level: int) -> tuple[Mesh, list[Tip]]:
    """With a crack of `depth`, or none. gmsh meshes the weld, and the plates are extruded."""
    t, root = joint.thickness, joint.thickness + joint.gap
    load, support = joint.inner_span / 2, joint.outer_span / 2
    end, right = support + OVERHANG, joint.toe + t
    require(
        load >= right + t / 4,
        f"inner_span must be at least {2 * right + t / 2:.6g} mm, for the loads to clear the weld",
    )
    tail = t if joint.overlap > 1.5 * t else joint.overlap
    reach = depth / math.sqrt(2)
    cracks = [[(0.0, root), (reach, root + reach)]] if depth else []
    weld = Shape.of(_outline(joint, t, tail, right), (), cracks)
    quads = _weld_quads(joint, weld)
    quads = quads.extruded((root, root + t), -_stations(joint, t))
    quads = quads.extruded((0, t), _stations(joint, right))
    if tail < joint.overlap:
        quads = quads.extruded((0, t), -np.array([tail, joint.overlap]))
    whole = Shape.of(_outline(joint, end, joint.overlap, end), (), cracks)
    mesh = Tiling(whole, quads, {"beyond_toe": whole.along([(joint.toe, t), (end, t)])}).mesh(level)
    spots = {
        "anchor": [(0.0, 0.0)],
        "loads": [(-load, root + t), (load, t)],
        "supports": [(-support, root), (support, 0.0)],
    }
    at_root = np.flatnonzero(np.hypot(*(mesh.points - [0, root]).T) < 1e-9 * t)
    return replace(mesh, spots={"root": at_root}).marked(spots), weld.tips


def _weld_quads(joint: CrackedLap, weld: Shape) -> Quads:
    """Graded from the root and the toe, and with a crack from its tip and the face ahead of it."""
    t, root, throat = joint.thickness, joint.thickness + joint.gap, joint.throat
    sizes = [(0, root, throat), (joint.toe, t, t)]
    grading = Grading(across_walls=None, growth=1.0, rosette=0.65, tip_rings=0, notch_rings=1)
    if weld.tips:
        # The ligament bends as a hinge. Coarse cells there lower J, and at the tip they raise it.
        sizes.append((throat / math.sqrt(2), root + throat / math.sqrt(2), 0.35 * throat))
        cell = grading.rosette * weld.tips[0].clearance / 2
        rings = math.log(_TIP_CELL * t / cell, RING_RATIO)
        grading = grading._replace(growth=0.7, tip_rings=max(round(rings), 0))
    return graded_quads(weld, grading, sizes)


def _outline(joint: CrackedLap, left: float, tail: float, right: float) -> list[Point]:
    """With the upper plate cut at x = -`left`, and the lower at -`tail` and `right`."""
    t, root = joint.thickness, joint.thickness + joint.gap
    lower = [
        (0.0, t),
        (-tail, t),
        (-tail, 0.0),
        (0.0, 0.0),
        (right, 0.0),
        (right, t / 2),
        (right, t),
    ]
    step = [(0.0, root + t * joint.throat_ratio)] if joint.throat_ratio < 1 - _FULL else []
    upper = [(0.0, root + t), (-left, root + t), (-left, root + t / 2), (-left, root), (0.0, root)]
    return [*lower, (joint.toe, t), *step, *upper]


def _stations(joint: CrackedLap, start: float) -> Array:
    """Distances from the root of the cross-sections of a plate. They crowd at the weld and load."""
    t, load, support = joint.thickness, joint.inner_span / 2, joint.outer_span / 2
    inner = graded(
        load - start, lambda d: 1.6 * t + 1.3 * np.minimum(d, load - start - d + 2 * t), 0
    )
    outer = graded(support - load, lambda d: 3 * t + 1.2 * d, 0)
    return np.concatenate([start + inner, load + outer[1:], [support + OVERHANG]])
