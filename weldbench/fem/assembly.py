"""Kernels that gather from the nodes, and give the cells' forces and stiffness.

The compiler knows the length of `terms`, and so unrolls the loops over those and over the axes.
"""

import math

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.fem.analysis import Mesh
from weldbench.fem.cells import Rule
from weldbench.fem.compiled import kernel
from weldbench.fem.kinematics import Terms

_BATCH = 2**15  # how many numbers stay in the processor's cache


def gradients_at_points(slopes: Array, terms: Terms, dofs: Indices, displacement: Array) -> Array:
    """The components of the displacement gradient, with one row for each integration point."""
    cells, points, _, nodes = slopes.shape
    result = np.empty((cells * points, len(terms)))
    _fill_gradients(result, slopes, terms, dofs, displacement, np.empty((3, nodes)))
    return result


@kernel
def _fill_gradients(
    result: Array, slopes: Array, terms: Terms, dofs: Indices, displacement: Array, moved: Array
) -> None:
    """`moved` is room for one cell's displacements."""
    cells, points, ways, nodes = slopes.shape
    axes = 3 if len(terms) == 9 else 2
    for cell in range(cells):
        for node in range(nodes):
            for axis in range(axes):
                moved[axis, node] = displacement[dofs[cell, axes * node + axis]]
        for point in range(points):
            for c in range(len(terms)):
                (axis, by), total = terms[c], 0.0
                for node in range(nodes if by < ways else 0):
                    total += slopes[cell, point, by, node] * moved[axis, node]
                result[cell * points + point, c] = total


def add_forces(
    force: Array, slopes: Array, terms: Terms, volumes: Array, dofs: Indices, stress: Array
) -> None:
    """Add each cell's internal force."""
    _add_forces(force, slopes, terms, volumes, dofs, stress, np.zeros((3, slopes.shape[3])))


@kernel
def _add_forces(
    force: Array,
    slopes: Array,
    terms: Terms,
    volumes: Array,
    dofs: Indices,
    stress: Array,
    own: Array,
) -> None:
    """`own` is room for one cell's forces. It is all zeros, before and after."""
    cells, points, ways, nodes = slopes.shape
    axes = 3 if len(terms) == 9 else 2
    for cell in range(cells):
        for point in range(points):
            for c in range(len(terms)):
                axis, by = terms[c]
                weight = volumes[cell, point] * stress[cell * points + point, c]
                for node in range(nodes if by < ways else 0):
                    own[axis, node] += weight * slopes[cell, point, by, node]
        for node in range(nodes):
            for axis in range(axes):
                force[dofs[cell, axes * node + axis]] += own[axis, node]
                own[axis, node] = 0.0


def fill_stiffness(
    matrices: Array, slopes: Array, terms: Terms, volumes: Array, tangent: Array
) -> None:
    """Give each cell's stiffness, with its rows and columns in the order of `by_axis`."""
    cells, points, ways, nodes = slopes.shape
    axes = matrices.shape[1] // nodes
    rows = slopes.reshape(cells, 1, -1, nodes).swapaxes(2, 3)
    blocks = matrices[:cells].reshape(cells, axes, nodes, -1)
    shape = axes, points, ways, axes, nodes
    room = np.empty((1 + _BATCH // math.prod(shape), *shape))
    for first in range(0, cells, len(room)):
        batch, weighted = slice(first, first + len(room)), room[: cells - first]
        weighted.fill(0.0)
        _add_weighted(weighted, first, slopes, terms, volumes, tangent)
        np.matmul(
            rows[batch], weighted.reshape(-1, axes, points * ways, axes * nodes), blocks[batch]
        )


@kernel
def _add_weighted(
    weighted: Array, first: int, slopes: Array, terms: Terms, volumes: Array, tangent: Array
) -> None:
    """Add the volume times the tangent times the slopes, for the cells from `first` on."""
    _, points, ways, nodes = slopes.shape
    for k in range(len(weighted)):
        cell = first + k
        for point in range(points):
            for c in range(len(terms)):
                for d in range(len(terms)):
                    (i, by_i), (j, by_j) = terms[c], terms[d]
                    if by_i < ways and by_j < ways:
                        size = volumes[cell, point] * tangent[cell * points + point, c, d]
                        for b in range(nodes):
                            weighted[k, i, point, by_i, j, b] += size * slopes[cell, point, by_j, b]


def by_axis(dofs: Indices, axes: int) -> Indices:
    """Each cell's degrees of freedom along the first axis, then those along the second."""
    return dofs.reshape(len(dofs), -1, axes).swapaxes(1, 2).reshape(dofs.shape)


def slots_of_sides(mesh: Mesh, boundary: str) -> Indices:
    """(side, row, column): where a side's stiffness goes in its cell's, as a flat index."""
    (cells, sides), axes = mesh.boundaries[boundary].T, mesh.points.shape[1]
    nodes = mesh.cells.shape[1]
    size = axes * nodes
    local = (mesh.cell.faces[sides, :, None] + nodes * np.arange(axes)).reshape(len(sides), -1)
    return np.asarray((cells[:, None, None] * size + local[:, :, None]) * size + local[:, None])


@kernel
def add_edge_pressure(
    force: Array,
    matrix: Array,
    position: Array,
    dofs: Indices,
    slots: Indices,
    pressure: Array,
    rule: Rule,
    about_axis: bool,
    follows: bool,
) -> None:
    """Subtract the load of a pressure on edges at `position`, and add its stiffness.

    `pressure` is at each edge's Gauss points. Only the symmetric part of the stiffness is
    kept. The rest acts where the pressure changes or ends, and leaving it out changes the rate of
    convergence but not the answer.
    """
    nodes = rule.shapes.shape[1]
    for edge in range(len(dofs)):
        for point in range(len(rule.weights)):
            shape, slope = rule.shapes[point], rule.slopes[point, :, 0]
            x = dx = dy = 0.0
            for a in range(nodes):
                x += shape[a] * position[dofs[edge, 2 * a]]
                dx += slope[a] * position[dofs[edge, 2 * a]]
                dy += slope[a] * position[dofs[edge, 2 * a + 1]]
            girth, widening = (2 * math.pi * x, 2 * math.pi) if about_axis else (1.0, 0.0)
            for a in range(nodes):
                load = pressure[edge, point] * rule.weights[point] * shape[a]
                force[dofs[edge, 2 * a]] += load * girth * dy
                force[dofs[edge, 2 * a + 1]] -= load * girth * dx
                for b in range(nodes if follows else 0):
                    for i, j, rate in (
                        (2 * a, 2 * b, widening * shape[b] * dy),
                        (2 * a, 2 * b + 1, girth * slope[b]),
                        (2 * a + 1, 2 * b, -girth * slope[b] - widening * shape[b] * dx),
                    ):
                        matrix[slots[edge, i, j]] += load * rate / 2
                        matrix[slots[edge, j, i]] += load * rate / 2


@kernel
def add_face_pressure(
    force: Array,
    matrix: Array,
    position: Array,
    dofs: Indices,
    slots: Indices,
    pressure: float,
    rule: Rule,
    follows: bool,
) -> None:
    """The same on the faces of bricks.

    With tangents u = dx/dξ and v = dx/dη, node a takes -p N_a (u × v). Moving node b by w changes
    u × v by (dN_b/dη u - dN_b/dξ v) × w.
    """
    _, weights, shapes, slopes = rule
    nodes = shapes.shape[1]
    tangents = np.empty((2, 3))
    u, v = tangents[0], tangents[1]
    for face in range(len(dofs)):
        for point in range(len(weights)):
            tangents[:] = 0.0
            for a in range(nodes):
                for i in range(3):
                    u[i] += slopes[point, a, 0] * position[dofs[face, 3 * a + i]]
                    v[i] += slopes[point, a, 1] * position[dofs[face, 3 * a + i]]
            for a in range(nodes):
                load = pressure * weights[point] * shapes[point, a]
                for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
                    force[dofs[face, 3 * a + i]] += load * (u[j] * v[k] - u[k] * v[j])
                    for b in range(nodes if follows else 0):
                        rate = load * (slopes[point, b, 1] * u[j] - slopes[point, b, 0] * v[j]) / 2
                        matrix[slots[face, 3 * a + i, 3 * b + k]] += rate
                        matrix[slots[face, 3 * b + k, 3 * a + i]] += rate
                        matrix[slots[face, 3 * a + k, 3 * b + i]] -= rate
                        matrix[slots[face, 3 * b + i, 3 * a + k]] -= rate
