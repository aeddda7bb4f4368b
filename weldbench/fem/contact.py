"""Frictionless contact between the faces of cracks in a plane body, in small strain.

The two faces have the same mesh, so each node has a partner. A stiff spring joins the two while
they overlap. A face with no partner lies on a mirror plane, and presses on that.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.fem.analysis import Body
from weldbench.fem.kinematics import node_dofs

# Over Young's modulus. Faces overlap by a thousandth of what the cell beside them is squeezed by.
_STIFFNESS = 1e3
_MOST_CHANGES = 30  # so many solves cost about as much as three factorisations
_NO_GAP = 1e-12  # of the largest displacement
_SHARES = np.array([1 / 6, 1 / 6, 2 / 3])  # of a side, for each of its nodes


class Contacts(NamedTuple):
    """One row for each pair of nodes, on each pair of sides."""

    dofs: Indices
    gauges: Array
    """Times the displacements at `dofs`, these give the gap."""
    stiffness: Array
    places: Array

    @classmethod
    def of(cls, body: Body) -> Self:
        """Between the faces of `body.touching`."""
        assert body.touching is not None
        points, edges = body.mesh.points, body.mesh.edges(body.touching)
        _, first, pair = np.unique(
            points[edges[:, 2]], axis=0, return_index=True, return_inverse=True
        )
        last = np.empty_like(first)
        last[pair.ravel()] = np.arange(len(edges))
        own, has_partner = edges[first], np.repeat(first != last, 3)[:, None]
        spans = points[own[:, 1]] - points[own[:, 0]]
        inward = np.repeat(spans[:, ::-1] * [-1, 1] / np.hypot(*spans.T)[:, None], 3, axis=0)
        girth = np.ones(len(own))
        if body.idealisation == "axisymmetric":
            girth = 2 * np.pi * points[own[:, 2], 0]
        modulus = max(material.youngs_modulus for material in body.materials.values())
        nodes = np.column_stack([own.ravel(), edges[last][:, [1, 0, 2]].ravel()])
        return cls(
            dofs=node_dofs(nodes),
            gauges=np.hstack([inward, np.where(has_partner, -inward, 0.0)]),
            stiffness=_STIFFNESS * modulus * np.outer(girth, _SHARES).ravel(),
            places=points[own.ravel()],
        )

    def gaps(self, displacement: Array) -> Array:
        """Negative where the faces overlap."""
        return np.asarray(np.sum(self.gauges * displacement[self.dofs], axis=1))

    def touch_alike(self, before: Array, after: Array) -> bool:
        """Whether the same pairs touch at two displacements, but for those that only just do."""
        gaps = self.gaps(after)
        changed = (self.gaps(before) < 0) != (gaps < 0)
        return bool(np.all(np.abs(gaps[changed]) <= _NO_GAP * np.abs(after).max()))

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
        """Those springs, as a matrix for each pair."""
        springs = self.springs(displacement)
        return np.asarray(np.einsum("c,ci,cj->cij", springs, self.gauges, self.gauges))


class WithOtherSprings:
    """A factorised stiffness, for when a few pairs have since parted or met.

    By Woodbury's formula, each of those pairs costs one solve with the old factor.
    """

    def __init__(
        self, contacts: Contacts, factorised_at: Array, solve: Callable[[Array], Array]
    ) -> None:
        self._contacts, self._solve = contacts, solve
        self._springs = contacts.springs(factorised_at)
        self._modes: dict[int, Array] = {}

    def solve(self, displacement: Array, force: Array) -> Array | None:
        """With the springs at `displacement`. None if a new factor would be cheaper."""
        dofs, gauges, _, _ = contacts = self._contacts
        added = contacts.springs(displacement) - self._springs
        changed = np.flatnonzero(added).tolist()
        if not 0 < len(changed) <= _MOST_CHANGES:
            return None
        for pair in set(changed) - self._modes.keys():
            apart = np.bincount(dofs[pair], gauges[pair], len(force)).astype(float)
            self._modes[pair] = self._solve(apart)
        plain, modes = self._solve(force), np.array([self._modes[pair] for pair in changed])
        flexibility = np.array([contacts.gaps(mode)[changed] for mode in modes])
        flexibility += np.diag(1 / added[changed])
        return np.asarray(
            plain - np.linalg.solve(flexibility, contacts.gaps(plain)[changed]) @ modes
        )
