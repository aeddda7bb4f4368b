"""From a mesh to the displacement gradient at each integration point.

This is all that the solver knows of elements and idealisations.
"""

from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from skfem import ElementHex1, ElementHexS2, ElementQuad1, ElementQuadS2
from skfem.quadrature import get_quadrature

from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import SolveError
from weldbench.fem.analysis import NODES, Idealisation, Mesh
from weldbench.fem.compiled import kernel

Terms: TypeAlias = tuple[tuple[int, ...], ...]
"""For each component of the gradient: the axis of the displacement, and which of its `slopes`."""

_CYCLES = (0, 1, 2), (1, 2, 0), (2, 0, 1)
_ELEMENTS = {2: (ElementQuadS2, ElementQuad1), 3: (ElementHexS2, ElementHex1)}


class Kinematics(NamedTuple):
    """Arrays over (cell, point, ...)."""

    dofs: Indices
    """(cell, local dof): the global degree of freedom."""
    slopes: Array
    """(cell, point, 3, node): the shape functions' derivatives by x, y and z.

    In a plane the third is 0. About an axis it is the function over the radius.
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
    shapes, reference, weights, to_nodes = _reference_cell(axes, 5 if full else 3)
    corners = mesh.points[mesh.cells]
    slopes, volumes = _mapped(corners, np.ascontiguousarray(reference), weights)
    if not np.all(volumes > 0):
        raise SolveError("the mesh has a folded or empty element")
    terms = tuple(np.ndindex(axes, axes))
    # In plane strain the last gradient stays zero, and is there for its stress.
    if idealisation in ("plane strain", "axisymmetric"):
        terms += ((0, 2),)
    if idealisation == "axisymmetric":
        radius = corners[..., 0] @ shapes.T
        slopes[:, :, 2] = shapes / radius[..., None]
        volumes = volumes * 2 * np.pi * radius
    return Kinematics(node_dofs(mesh.cells, axes), slopes, terms, volumes, shapes, to_nodes)


@kernel
def _mapped(corners: Array, reference: Array, weights: Array) -> tuple[Array, Array]:
    """The reference cell's slopes and weights, mapped onto each cell."""
    cells, nodes, axes = corners.shape
    slopes, volumes = np.zeros((cells, len(weights), 3, nodes)), np.empty((cells, len(weights)))
    jacobian, inverse = np.eye(3), np.empty((3, 3))
    for cell, point in np.ndindex(cells, len(weights)):
        for i, k in np.ndindex(axes, axes):
            total = 0.0
            for node in range(nodes):
                total += corners[cell, node, i] * reference[point, node, k]
            jacobian[i, k] = total
        volumes[cell, point] = _invert(jacobian, inverse) * weights[point]
        for i, k in np.ndindex(axes, axes):
            for node in range(nodes):
                slopes[cell, point, i, node] += reference[point, node, k] * inverse[k, i]
    return slopes, volumes


@kernel
def _invert(h: Array, inverse: Array) -> float:
    """Fill in the inverse of `h`, and return its determinant."""
    for i, a, b in _CYCLES:
        for j, c, d in _CYCLES:
            inverse[j, i] = h[a, c] * h[b, d] - h[a, d] * h[b, c]
    volume = h[0, 0] * inverse[0, 0] + h[0, 1] * inverse[1, 0] + h[0, 2] * inverse[2, 0]
    for i, j in np.ndindex(3, 3):
        inverse[i, j] /= volume
    return float(volume)


def node_dofs(nodes: Indices, axes: int = 2) -> Indices:
    """The degrees of freedom of each row of `nodes`: every axis of each node in turn."""
    return (axes * nodes[..., None] + np.arange(axes)).reshape(len(nodes), -1)


def face_rule() -> tuple[Array, Array, Array]:
    """On a brick's face: shape functions (point, node), their slopes (point, node, 2), weights."""
    return _reference_cell(2, 5)[:3]


@cache
def _reference_cell(axes: int, degree: int) -> tuple[Array, Array, Array, Array]:
    element, corners = (kind() for kind in _ELEMENTS[axes])
    points, weights = get_quadrature(element, degree)
    nodes = NODES[axes] / 2
    order = np.abs(nodes[:, None] - element.doflocs).sum(axis=2).argmin(axis=1)
    shapes, slopes = (
        np.array(x) for x in zip(*(element.lbasis(points, i) for i in order), strict=True)
    )
    at_points, at_nodes = (
        np.array([corners.lbasis(where, i)[0] for i in range(2**axes)]).T
        for where in (points, nodes.T)
    )
    return shapes.T, slopes.transpose(2, 0, 1), weights, at_nodes @ np.linalg.pinv(at_points)
