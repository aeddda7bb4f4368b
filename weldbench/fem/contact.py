"""Frictionless contact between the faces of cracks in a plane body, in small strain.

The two faces have the same mesh, so each node has a partner. A stiff spring joins the two while
they overlap. A face with no partner lies on a mirror plane, and presses on that.
"""

from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.fem.analysis import Body
from weldbench.fem.cells import rule
from weldbench.fem.edges import Faces
from weldbench.fem.kinematics import node_dofs

# Over Young's modulus. Faces overlap by 1e-4 of what the cell beside them is squeezed by.
_STIFFNESS = 1e4
_NO_GAP = 1e-12  # of the largest displacement


class Contacts(NamedTuple):
    """One row for each pair of nodes, on each pair of sides."""

    dofs: Indices
    gauges: Array
    """Times the displacements at `dofs`, these give the gap."""
    stiffness: Array
    places: Array
    per_side: int
    """How many rows each pair of sides has."""

    @classmethod
    def of(cls, body: Body) -> Self:
        """Between the faces of `body.touching`."""
        assert body.touching is not None
        points, faces = body.mesh.points, Faces.of(body.mesh, body.touching)
        gauss, per_side = rule(body.mesh.cell.side), faces.own.shape[1]
        girth = np.ones(len(faces.own))
        if body.idealisation == "axisymmetric":
            girth = 2 * np.pi * points[faces.own[:, :2], 0].mean(axis=1)
        modulus = max(material.youngs_modulus for material in body.materials.values())
        gauges = np.hstack([faces.inward, -faces.inward * faces.is_paired[:, None]])
        return cls(
            dofs=node_dofs(np.column_stack([faces.own.ravel(), faces.other.ravel()])),
            gauges=np.repeat(gauges, per_side, axis=0),
            stiffness=_STIFFNESS * modulus * np.outer(girth, gauss.weights @ gauss.shapes).ravel(),
            places=points[faces.own.ravel()],
            per_side=per_side,
        )

    def elements(self, size: int) -> Indices:
        """The degrees of freedom of each pair of sides, repeated up to the `size` of a cell's."""
        dofs = self.dofs.reshape(-1, 4 * self.per_side)
        return dofs[:, np.arange(size) % dofs.shape[1]]

    def gaps(self, displacement: Array) -> Array:
        """Negative where the faces overlap."""
        return np.asarray(np.sum(self.gauges * displacement[self.dofs], axis=1))

    def touch_alike(self, before: Array, after: Array) -> bool:
        """Whether the same pairs touch at two displacements, but for those that only just do."""
        gaps = self.gaps(after)
        changed = (self.gaps(before) < 0) != (gaps < 0)
        return bool(np.all(np.abs(gaps[changed]) <= _NO_GAP * np.abs(after).max()))

    def doubt(self, displacement: Array) -> float:
        """The force that a pair which only just touches may leave unbalanced, in N."""
        return float(2 * self.stiffness.max() * _NO_GAP * np.abs(displacement).max())

    def forces(self, displacement: Array) -> Array:
        """With which each pair presses together, in N."""
        return np.asarray(-self.stiffness * np.minimum(self.gaps(displacement), 0.0))

    def on_nodes(self, displacement: Array) -> Array:
        """Those forces, as a load at each degree of freedom."""
        return self._spread(self.forces(displacement), len(displacement))

    def unbalanced(self, before: Array, after: Array) -> Array:
        """The residual at `after`, of a body that was solved with the springs at `before`."""
        added = self.springs(after) - self.springs(before)
        return self._spread(added * self.gaps(after), len(after))

    def _spread(self, on_pairs: Array, count: int) -> Array:
        parts = on_pairs[:, None] * self.gauges
        return np.bincount(self.dofs.ravel(), parts.ravel(), count).astype(float)

    def springs(self, displacement: Array) -> Array:
        """The stiffness of each pair, which is zero unless it touches."""
        return np.where(self.gaps(displacement) < 0, self.stiffness, 0.0)

    def matrices(self, displacement: Array) -> Array:
        """Those springs, as a matrix for each of `elements`."""
        count = self.per_side
        springs, gauges = self.springs(displacement).reshape(-1, count), self.gauges[::count]
        blocks = np.einsum("sa,ab,si,sj->saibj", springs, np.eye(count), gauges, gauges)
        return np.asarray(blocks.reshape(-1, 4 * count, 4 * count))
