"""The sides of a plane mesh, which may be curved: integration along them, and a crack's pairs."""

from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.fem.analysis import Mesh
from weldbench.fem.cells import Rule, rule

_CLOSELY = 30
_SAME = 1e-3  # of a side


class Sides(NamedTuple):
    """Arrays over (side, Gauss point, ...), with the body on each side's left."""

    nodes: Indices
    places: Array
    outward: Array
    """Unit normals."""
    lengths: Array
    """That each point stands for."""
    rule: Rule

    @classmethod
    def of(cls, mesh: Mesh, boundary: str, points: int | None = None) -> Self:
        """Those on a boundary. See `rule` for the count of `points`."""
        nodes, gauss = mesh.edges(boundary), rule(mesh.cell.side, points)
        places = mesh.points[nodes]
        tangents = gauss.slopes[..., 0] @ places
        sizes = np.hypot(tangents[..., 0], tangents[..., 1])
        outward = tangents[..., ::-1] * [1, -1] / sizes[..., None]
        return cls(nodes, gauss.shapes @ places, outward, sizes * gauss.weights, gauss)

    @classmethod
    def closely(cls, mesh: Mesh, boundary: str) -> Self:
        """With enough points for a load that jumps. Each order has others, so their error shows."""
        return cls.of(mesh, boundary, _CLOSELY * mesh.cell.order)

    @property
    def tangents(self) -> Array:
        """Unit vectors, from each side's first end towards its second."""
        return np.asarray(self.outward[..., ::-1] * [-1, 1])

    def values(self, at_nodes: Array) -> Array:
        """At each point, of a field that has a row for each node of the mesh."""
        return np.asarray(self.rule.shapes @ at_nodes[self.nodes])

    def slopes(self, at_nodes: Array) -> Array:
        """Of such a field, along the sides."""
        per_length = self.rule.weights / self.lengths
        return np.asarray(self.rule.slopes[..., 0] @ at_nodes[self.nodes] * per_length[..., None])

    def add_load(self, forces: Array, stress: Array, is_axisymmetric: bool) -> None:
        """Add to the forces on the nodes those of a traction at each point."""
        areas = self.lengths * (2 * np.pi * self.places[..., 0] if is_axisymmetric else 1.0)
        np.add.at(forces, self.nodes, self.rule.shapes.T @ (stress * areas[..., None]))


class Faces(NamedTuple):
    """The two faces of straight cracks, which have the same mesh. A row for each pair of sides."""

    own: Indices
    other: Indices
    """The node that faces each of `own`."""
    is_paired: Mask
    """False on a mirror plane, where a side has no other."""
    inward: Array
    """The unit normal into the body behind `own`."""

    @classmethod
    def of(cls, mesh: Mesh, boundary: str) -> Self:
        """Those on a boundary."""
        edges = mesh.edges(boundary)
        ends = mesh.points[edges[:, :2]]
        middles, sizes = ends.mean(axis=1), np.abs(ends[:, 1] - ends[:, 0]).max(axis=1)
        pairs = [(x[0], x[-1]) for x in KDTree(middles).query_ball_point(middles, _SAME * sizes)]
        first, last = np.unique(pairs, axis=0).T
        spans = ends[first, 1] - ends[first, 0]
        inward = spans[:, ::-1] * [-1, 1] / np.hypot(*spans.T)[:, None]
        backwards = np.r_[1, 0, edges.shape[1] - 1 : 1 : -1]
        return cls(edges[first], edges[last][:, backwards], first != last, inward)
