"""From a mesh to the displacement gradient at each integration point.

This is all that the solver knows of elements and idealisations.
"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import SolveError
from weldbench.fem.analysis import Idealisation, Mesh
from weldbench.fem.cells import Cell, cell, rule

Terms: TypeAlias = tuple[tuple[int, ...], ...]
"""For each component of the gradient: the axis of the displacement, and which of its `slopes`.

In plane strain the last has no slope. It stays zero, and is there for its stress.
"""


class Kinematics(NamedTuple):
    """Arrays over (cell, point, ...)."""

    dofs: Indices
    """(cell, local dof): the global degree of freedom."""
    slopes: Array
    """(cell, point, way, node): the shape functions' derivatives by x, y and any z.

    About an axis, a third is the function over the radius.
    """
    terms: Terms
    volumes: Array
    shapes: Array
    """(point, node): the shape functions."""
    to_nodes: Array
    """(node, point): extrapolates from the points to a cell's nodes."""


def kinematics(mesh: Mesh, idealisation: Idealisation, full: bool = False) -> Kinematics:
    """The operators of `mesh`, after checking that no cell is folded."""
    axes = mesh.points.shape[1]
    points = mesh.cell.order + full
    gauss, to_nodes = rule(mesh.cell, points), _to_nodes(mesh.cell, points)
    shapes = gauss.shapes
    corners = mesh.points[mesh.cells]
    reference = np.ascontiguousarray(gauss.slopes.swapaxes(1, 2))
    jacobians = np.tensordot(corners, reference, (1, 2)).transpose(1, 3, 0, 2)
    cofactors = _cofactors(jacobians)
    sizes = np.sum(cofactors[0] * jacobians[0], axis=0)
    if not np.all(sizes > 0):
        raise SolveError("the mesh has a folded or empty element")
    inverses = np.ascontiguousarray((cofactors / sizes).transpose(2, 3, 0, 1))
    slopes, volumes = inverses @ reference, sizes * gauss.weights
    terms = tuple(np.ndindex(axes, axes))
    if idealisation in ("plane strain", "axisymmetric"):
        terms += ((0, 2),)
    if idealisation == "axisymmetric":
        radius = corners[..., 0] @ shapes.T
        slopes = np.concatenate([slopes, (shapes / radius[..., None])[:, :, None]], axis=2)
        volumes = volumes * 2 * np.pi * radius
    return Kinematics(node_dofs(mesh.cells, axes), slopes, terms, volumes, shapes, to_nodes)


def _cofactors(matrices: Array) -> Array:
    """Of matrices over (row, column, ...). LAPACK takes many times as long on such small ones."""
    if len(matrices) == 2:
        (a, b), (c, d) = matrices
        return np.array([[d, -c], [-b, a]])
    return np.cross(matrices[[1, 2, 0]], matrices[[2, 0, 1]], axis=1)


def node_dofs(nodes: Indices, axes: int = 2) -> Indices:
    """The degrees of freedom of each row of `nodes`: every axis of each node in turn."""
    return np.stack([axes * nodes + axis for axis in range(axes)], axis=-1).reshape(len(nodes), -1)


@cache
def _to_nodes(of: Cell, points: int) -> Array:
    """By the least squares. A serendipity cell's stress is good only to the first order."""
    fitted = cell(of.axes, 1) if of.is_serendipity else of
    return fitted.shapes(of.nodes) @ np.linalg.pinv(fitted.shapes(rule(of, points).places))
