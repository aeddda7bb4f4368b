"""Domain integrals around a crack tip in a plane: J, and K by the interaction integral.

Each weighs Eshelby's energy flux by the slope of a weight q, which falls from 1 to 0 across a ring
(Shih, Moran and Nakamura 1986). In finite strain, everything refers to the undeformed body.

With x1 along the crack, the stress σ, the displacement u and the work per volume W,

    J = integral of (σij dui/dx1 - W δ1j) dq/dxj over the ring

A pressure on the faces adds its own work, and axial symmetry adds that of the hoop stress.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array, Places, as_complex
from weldbench.fem.analysis import Material
from weldbench.fem.assembly import gradients_at_points
from weldbench.fem.cells import cell
from weldbench.fem.corotation import Polar
from weldbench.fem.edges import Faces, Sides
from weldbench.fem.meshing.shape import Tip
from weldbench.fem.meshing.tiling import CRACK, SURFACE
from weldbench.fem.solid import Solid, SolidState

_FIT_RANGE = 0.02, 0.25  # of the clearance
_OVERLAP = 0.02  # of the largest movement between the faces


class Ring:
    """The cells in which q is not zero, for a ring between two radii."""

    def __init__(
        self,
        solid: Solid,
        tip: Tip,
        inner: float,
        outer: float,
        pressure: Callable[[Array, Array], Array] | None = None,
    ) -> None:
        """`pressure` acts on the crack's faces, and is a function of x and y."""
        mesh, operators = solid.body.mesh, solid.kinematics
        self._solid, self._tip, self._pressure = solid, tip, pressure
        self._distance = np.hypot(*(mesh.points - tip.position).T)
        depth = np.clip((outer - self._distance) / (outer - inner), 0, 1)
        self._q = depth**2 * (3 - 2 * depth)  # smooth, since the ring may not follow the cells
        if not mesh.cell.is_serendipity:  # a high order is of use only if q is smooth in each cell
            self._q[mesh.cells] = self._q[mesh.cells[:, :4]] @ cell(2, 1).shapes(mesh.cell.nodes).T
            self._q = self._q.round(12)
        self._cells = np.flatnonzero(self._q[mesh.cells].any(axis=1))
        per_cell, nodes = operators.volumes.shape[1], mesh.cells[self._cells]
        self._is_sloping = self._q[nodes].min(axis=1) < 1
        self._points = (per_cell * self._cells[:, None] + np.arange(per_cell)).ravel()
        self._slopes = operators.slopes[self._cells]
        self._places = solid.places[self._points]
        self._is_axisymmetric = solid.body.idealisation == "axisymmetric"
        areas = operators.volumes[self._cells].ravel() / self._girth(self._places)
        slopes = np.einsum("cpkn,cn->cpk", self._slopes[:, :, :2], self._q[nodes])
        self._weights = slopes.reshape(-1, 2) * areas[:, None]
        self._areas = (self._q[nodes] @ operators.shapes.T).ravel() * areas  # times q
        self._halves = 2 if tip.mirrored else 1

    @property
    def material(self) -> Material:
        """The one that has, in plane strain, the stiffness of that at the tip."""
        body = self._solid.body
        zone = list(body.mesh.zones)[self._solid.zone_at_point[self._points[0]]]
        steel = body.materials[zone]
        if body.idealisation != "plane stress":
            return steel
        ratio = steel.poisson_ratio / (1 + steel.poisson_ratio)
        modulus = steel.youngs_modulus * (1 - ratio**2)
        return replace(steel, youngs_modulus=modulus, poisson_ratio=ratio)

    def j_integral(self, state: SolidState) -> float:
        """J in N/mm. Where the ring meets a free surface, that surface's term is included."""
        gradient, stress = self._fields(state)
        energy = self._solid.energy_density(state, self._points)
        flux = np.einsum("pij,pi->pj", stress, gradient @ self._tip.direction)
        flux -= energy[:, None] * self._tip.direction
        parts = np.sum(flux * self._weights, axis=1)
        if self._is_axisymmetric:
            hoop_strain, hoop_stress = self._hoop(state)
            outward = self._tip.direction[0] * self._areas / self._places[:, 0]
            parts += (hoop_stress * hoop_strain - energy) * outward
        inside = parts @ self._girth(self._places) / self._girth(self._tip.position)
        return self._halves * float(inside + self._surface_term(energy) + self._face_work(state))

    def intensities(self, state: SolidState) -> tuple[float, float]:
        """K1 and K2 of an elastic body. The ring must lie within the tip's clearance.

        K2 is positive if the face on the left, looking towards the tip, slides forward.
        """
        steel = self.material
        axes = np.array([self._tip.direction, self._tip.direction[::-1] * [-1, 1]])
        # In a plane, the cells inside the ring add nothing, and they are the most.
        used = np.repeat(
            self._is_sloping | self._is_axisymmetric, len(self._points) // len(self._cells)
        )
        turn = np.kron(axes, axes).T  # of a tensor's four components at once
        gradient, stress = (x.reshape(-1, 4)[used].dot(turn).T for x in self._linear(state))
        z = as_complex((self._places[used] - self._tip.position) @ axes.T)
        along, across = (self._weights[used] @ axes.T).T
        found = [0.0, 0.0]
        for i, mode in enumerate((1,) if self._tip.mirrored else (1, -1j)):
            unit_stress, unit_slope = _tip_field(z, mode, steel)
            # The components run xx, xy, yx, yy. Two terms of the flux cancel two of the energy.
            forward = stress[0] * unit_slope[0] + stress[2] * unit_slope[1]
            forward -= unit_stress[1] * gradient[1] + unit_stress[3] * gradient[3]
            sideways = stress[1] * unit_slope[0] + stress[3] * unit_slope[1]
            sideways += unit_stress[1] * gradient[0] + unit_stress[3] * gradient[2]
            total = float(forward @ along + sideways @ across)
            if self._is_axisymmetric:
                trace = unit_stress[0] + unit_stress[3]
                total += self._hoop_terms(state, trace, unit_slope.T @ axes)
            found[i] = total * steel.plane_modulus / 2
        k1 = self._halves * found[0] + self._k_of_pressure() + self._k_of_contact(state)
        return k1, found[1]

    def _hoop_terms(self, state: SolidState, unit_trace: Array, unit_slope: Array) -> float:
        """What the tip field of plane strain leaves out of an axisymmetric body.

        That is plane strain with a body force b, and the hoop strain e across the plane. For the
        tip field's displacement v and stress s, and Poisson's ratio n, they add

            -(q b dv/dx1 + n tr(s) d(q e)/dx1),  where  r b = (σrr - hoop stress, σrz)
        """
        (gradient, stress), (hoop_strain, hoop_stress) = self._linear(state), self._hoop(state)
        radius, ahead = self._places[:, 0], self._tip.direction
        body_force = (stress[:, 0] - hoop_stress[:, None] * [1, 0]) / radius[:, None]
        hoop_slope = (gradient[:, 0] @ ahead - hoop_strain * ahead[0]) / radius
        slope = self._weights @ ahead * hoop_strain + self._areas * hoop_slope
        across = self.material.poisson_ratio * unit_trace
        return -float(np.sum(body_force * unit_slope, axis=1) @ self._areas + across @ slope)

    def _k_of_pressure(self) -> float:
        """The integral of p q sqrt(2/(π r)) along a face. In a tip's core, that is smooth."""
        if self._pressure is None:
            return 0.0
        sides = Sides.closely(self._solid.body.mesh, CRACK)
        distance = np.linalg.norm(sides.places - self._tip.position, axis=-1)
        weights = self._face_load(sides) * np.sqrt(2 / (np.pi * distance))
        return float(weights.sum() * self._halves / 2)

    def _k_of_contact(self, state: SolidState) -> float:
        if not (contacts := self._solid.contacts):
            return 0.0
        nodes = contacts.dofs[:, 0] // 2
        behind = (self._q[nodes] > 0) & (self._distance[nodes] > 0)
        nodes, forces = nodes[behind], contacts.forces(state.displacement)[behind]
        weights = self._q[nodes] * np.sqrt(2 / (np.pi * self._distance[nodes]))
        return float(forces / self._girth(contacts.places[behind]) @ weights)

    def _face_work(self, state: SolidState) -> float:
        """The part of J that a pressure on the faces gives."""
        if self._pressure is None:
            return 0.0
        sides = Sides.closely(self._solid.body.mesh, CRACK)
        moving = sides.slopes(state.displacement.reshape(-1, 2))
        closing = np.sum(moving * sides.outward, axis=-1) * (sides.tangents @ self._tip.direction)
        work = np.sum(self._face_load(sides) * closing * self._girth(sides.places))
        return float(work / self._girth(self._tip.position))

    def _face_load(self, sides: Sides) -> Array:
        """At each point of the faces, the pressure times q and the length that it stands for."""
        assert self._pressure is not None
        q = sides.values(self._q[:, None])[..., 0]
        return self._pressure(sides.places[..., 0], sides.places[..., 1]) * q * sides.lengths

    def _girth(self, places: Array) -> Array:
        return 2 * np.pi * places[..., 0] if self._is_axisymmetric else np.ones(places.shape[:-1])

    def _hoop(self, state: SolidState) -> tuple[Array, Array]:
        """The hoop strain and stress."""
        return self._gradient(state)[:, 4], state.history.piola[self._points, 4]

    def _fields(self, state: SolidState) -> tuple[Array, Array]:
        """The displacement gradient and first Piola stress in the plane."""
        gradient, stress = self._gradient(state), state.history.piola[self._points]
        return gradient[:, :4].reshape(-1, 2, 2), stress[:, :4].reshape(-1, 2, 2)

    def _linear(self, state: SolidState) -> tuple[Array, Array]:
        """The same as the linear theory would have them, since the tip's field is of that."""
        if not self._solid.body.second_order:
            return self._fields(state)
        return Polar.of(self._gradient(state)).linearised(state.history.piola[self._points])

    def _gradient(self, state: SolidState) -> Array:
        operators = self._solid.kinematics
        dofs = operators.dofs[self._cells]
        return gradients_at_points(self._slopes, operators.terms, dofs, state.displacement)

    def _surface_term(self, energy: Array) -> float:
        mesh = self._solid.body.mesh
        cells, sides = mesh.boundaries[SURFACE].T
        met = np.isin(cells, self._cells)
        at_nodes = energy.reshape(len(self._cells), -1) @ self._solid.kinematics.to_nodes.T
        own = np.searchsorted(self._cells, cells[met])[:, None], mesh.cell.faces[sides[met]]
        surface = self._surface
        facing = surface.outward @ self._tip.direction * surface.lengths
        weights = facing * surface.values(self._q[:, None])[..., 0]
        return float(np.sum(at_nodes[own] @ surface.rule.shapes.T * weights[met]))

    @cached_property
    def _surface(self) -> Sides:
        return Sides.of(self._solid.body.mesh, SURFACE)


class Opening(NamedTuple):
    """How the faces of the cracks have moved apart, at the inner nodes of each pair of sides."""

    places: Array
    gap: Array
    """Negative where they overlap."""
    slip: Array

    @classmethod
    def of(cls, solid: Solid, state: SolidState) -> "Opening":
        """In small strain. A crack on a mirror plane counts its other half."""
        mesh, moved = solid.body.mesh, as_complex(state.displacement.reshape(-1, 2))
        faces = Faces.of(mesh, CRACK)
        own, other = (moved[x[:, 2:]] / as_complex(faces.inward)[:, None] for x in faces[:2])
        apart = np.where(faces.is_paired[:, None], own - other, 2 * own.real).ravel()
        return cls(mesh.points[faces.own[:, 2:].ravel()], apart.real, apart.imag)

    def overlap(self) -> Array | None:
        """Where the faces pass furthest through each other, if they do."""
        worst = np.argmin(self.gap)
        closed = self.gap[worst] < -_OVERLAP * np.hypot(self.gap, self.slip).max()
        return self.places[worst] if closed else None

    def intensities(self, tip: Tip, steel: Material) -> tuple[float, float]:
        """K1 and the size of K2, by extrapolating those that the faces' movement implies."""
        distance = np.hypot(*(self.places - tip.position).T)
        near = (distance > _FIT_RANGE[0] * tip.clearance) & (
            distance < _FIT_RANGE[1] * tip.clearance
        )
        scale = steel.plane_modulus / 8 * np.sqrt(2 * np.pi / distance[near])
        implied = np.column_stack([self.gap[near], self.slip[near]]) * scale[:, None]
        k1, k2 = np.polynomial.polynomial.polyfit(distance[near], implied, 1)[0]
        return float(k1), abs(float(k2))


def spread(values: Array) -> float:
    """The range of an integral over its rings, as a share of the first ring's value."""
    return float(np.ptp(values) / abs(values[0])) if values[0] else 0.0


def _tip_field(z: Places, mode: complex, steel: Material) -> tuple[Array, Array]:
    """Stress, and the displacement's slope along the crack, for K1 - i K2 = `mode`.

    Each has a row for each component. From Muskhelishvili's two potentials, which
    are both multiples of 1/sqrt(z) here.
    """
    singular = 1 / np.sqrt(8 * np.pi * z)
    phi, omega = mode * singular, np.conj(mode) * singular
    turning = (z - np.conj(z)) * np.conj(-phi / (2 * z))
    traction = phi + np.conj(omega) + turning  # yy - i xy
    stress = [4 * phi.real - traction.real, -traction.imag, -traction.imag, traction.real]
    ratio = steel.poisson_ratio
    slope = ((3 - 4 * ratio) * phi - np.conj(omega) - turning) * (1 + ratio) / steel.youngs_modulus
    return np.array(stress), np.array([slope.real, slope.imag])
