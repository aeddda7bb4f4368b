"""Integration along the three-node sides of a plane mesh, which may be curved."""

from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.fem.analysis import Mesh

GAUSS = np.polynomial.legendre.leggauss(3)
"""Places from -1 to 1, and their weights."""


def shapes_at(places: Array) -> Array:
    """(..., node): of the first end, the second end and the middle."""
    return np.stack([places * (places - 1) / 2, places * (places + 1) / 2, 1 - places**2], axis=-1)


def slopes_at(places: Array) -> Array:
    """Those of `shapes_at`."""
    return np.stack([places - 0.5, places + 0.5, -2 * places], axis=-1)


SLOPES = slopes_at(GAUSS[0])


class Sides(NamedTuple):
    """Arrays over (side, Gauss point, ...), with the body on each side's left."""

    nodes: Indices
    places: Array
    outward: Array
    """Unit normals."""
    lengths: Array
    """That each point stands for."""

    @classmethod
    def of(cls, mesh: Mesh, boundary: str) -> Self:
        """Those on a boundary."""
        nodes = mesh.edges(boundary)
        tangents = SLOPES @ mesh.points[nodes]
        sizes = np.linalg.norm(tangents, axis=-1)
        outward = tangents[..., ::-1] * [1, -1] / sizes[..., None]
        return cls(nodes, shapes_at(GAUSS[0]) @ mesh.points[nodes], outward, sizes * GAUSS[1])

    def add_load(self, forces: Array, stress: Array, is_axisymmetric: bool) -> None:
        """Add to the forces on the nodes those of a traction at each point."""
        areas = self.lengths * (2 * np.pi * self.places[..., 0] if is_axisymmetric else 1.0)
        np.add.at(forces, self.nodes, shapes_at(GAUSS[0]).T @ (stress * areas[..., None]))
