"""A solid body, and one stage of its loading as a problem for the Newton driver."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import SolveError
from weldbench.fem import assembly, corotation, plasticity
from weldbench.fem.analysis import Body, Hold, Stage, Tie
from weldbench.fem.cells import rule
from weldbench.fem.contact import Contacts
from weldbench.fem.kinematics import kinematics, node_dofs
from weldbench.fem.linear import Assembled, Pattern
from weldbench.fem.newton import TOLERANCE, Response, State, last_state

_THINNING_ITERATIONS = 30
_THINNING_TOLERANCE = 1e-10  # of the largest stress

_BALANCE, _ROUND_OFF = 1e-5, 1e-2  # of the largest load, and of the largest displacement
_FACTOR_COST = {2: 6.0, 3: 16.0}  # by the number of axes: see `Assembled.cost`
_CONTACT_TRIES = 100


class SolidHistory(NamedTuple):
    """What a solid remembers at each integration point, and the fields that go with it."""

    flow: Array
    """The plastic strain tensor; in finite strain, the inverse plastic metric less the identity."""
    plastic_strain: Array
    """Equivalent."""
    piola: Array
    reaction: Array
    """Internal less external force, at every degree of freedom."""


SolidState = State[SolidHistory]


class Solid:
    """The operators of a body, built once for all its stages."""

    def __init__(self, body: Body) -> None:
        self.body = body
        self.kinematics = kinematics(body.mesh, body.idealisation, body.full_integration)
        self._materials = [body.materials[zone] for zone in body.mesh.zones]
        self.zone_at_point = np.repeat(body.mesh.zone_numbers(), self.kinematics.volumes.shape[1])
        self.contacts = Contacts.of(body) if body.touching else None

    @cached_property
    def steels(self) -> plasticity.Steels:
        """The material of each zone, as the kernels take it."""
        body = self.body
        return plasticity.Steels.of(self._materials, body.idealisation, body.finite_strain)

    @cached_property
    def _hooke(self) -> Array:
        """(cell, component, component): the stress of a unit gradient, while it is elastic."""
        rows, columns = plasticity.components(len(self.kinematics.terms)).T
        on_diagonal = np.outer(rows == columns, rows == columns)
        mirrored = (rows == columns[:, None]) & (columns == rows[:, None])
        bulk, shear = self.steels.moduli.T[..., None, None]
        moduli = (bulk - 2 * shear / 3) * on_diagonal + shear * (np.eye(len(rows)) + mirrored)
        return np.asarray(moduli[self.body.mesh.zone_numbers()])

    @cached_property
    def places(self) -> Array:
        """Of the integration points, before any load."""
        mesh = self.body.mesh
        places: Array = self.kinematics.shapes @ mesh.points[mesh.cells]
        return places.reshape(-1, mesh.points.shape[1])

    def respond(
        self, gradients: Array, history: SolidHistory, with_tangent: bool = False
    ) -> plasticity.Stressed:
        """The materials' response at each integration point: see `plasticity.respond`."""
        body = self.body
        old = history.flow, history.plastic_strain, self.zone_at_point, self.steels
        yields = any(material.flow_stress for material in body.materials.values())

        def of_material(gradients: Array) -> plasticity.Stressed:
            if not (yields or body.finite_strain):
                return self._elastic(gradients, history, with_tangent)
            if body.idealisation == "plane stress":
                return _in_plane_stress(gradients, *old)
            return plasticity.respond(gradients, *old, body.finite_strain, with_tangent)

        if body.second_order:
            return corotation.respond(gradients, of_material)
        return of_material(gradients)

    def _elastic(
        self, gradients: Array, history: SolidHistory, with_tangent: bool
    ) -> plasticity.Stressed:
        """By Hooke's law, for which nothing has to be compiled."""
        in_cells = gradients.reshape(*self.kinematics.volumes.shape, -1)
        stress = (in_cells @ self._hooke).reshape(gradients.shape)
        tangent = np.repeat(self._hooke, in_cells.shape[1] if with_tangent else 0, axis=0)
        work = np.einsum("pc,pc->p", stress, gradients)
        return plasticity.Stressed(stress, tangent, history.flow, history.plastic_strain, work)

    def at_rest(self) -> SolidState:
        """The state before any load."""
        points, dofs = len(self.zone_at_point), self.body.mesh.points.size
        piola = np.zeros((points, len(self.kinematics.terms)))
        history = SolidHistory(np.zeros((points, 3, 3)), np.zeros(points), piola, np.zeros(dofs))
        return State(0.0, np.zeros(dofs), history)

    def dofs(self, boundary: str, axis: int) -> Indices:
        """The degrees of freedom of a boundary's nodes along an axis."""
        mesh = self.body.mesh
        return np.asarray(mesh.points.shape[1] * mesh.nodes(boundary) + axis)

    def reaction(self, state: SolidState, boundary: str) -> Array:
        """The force with which supports hold each node of a boundary, in N."""
        return state.history.reaction.reshape(self.body.mesh.points.shape)[
            self.body.mesh.nodes(boundary)
        ]

    def fields(self, state: SolidState) -> dict[str, Array]:
        """Displacement, Cauchy stress, von Mises stress and plastic strain at the nodes."""
        stress, volume = self._kirchhoff(state, np.arange(len(self.zone_at_point)))
        stress = stress / volume[:, None, None]
        return {
            "displacement": state.displacement.reshape(self.body.mesh.points.shape),
            "stress": self._at_nodes(stress.reshape(-1, 9)),
            "von_mises_stress": self._at_nodes(_von_mises(stress)),
            "equivalent_plastic_strain": np.maximum(
                self._at_nodes(state.history.plastic_strain), 0.0
            ),
        }

    def energy_density(self, state: SolidState, points: Indices) -> Array:
        """The work done on a unit of undeformed volume, elastic and plastic, at those points."""
        stress, _ = self._kirchhoff(state, points)
        zones = self.zone_at_point[points]
        bulk, shear = self.steels.moduli[zones].T
        mean = np.trace(stress, axis1=1, axis2=2) / 3
        elastic = mean**2 / (2 * bulk) + _von_mises(stress) ** 2 / (6 * shear)
        return np.asarray(elastic + self.steels.work(zones, state.history.plastic_strain[points]))

    def _kirchhoff(self, state: SolidState, points: Indices) -> tuple[Array, Array]:
        """Kirchhoff stress, and the ratio of volumes that turns it into Cauchy's."""
        rows, columns = plasticity.components(len(self.kinematics.terms)).T
        stress, stretch = np.zeros((2, len(points), 3, 3))
        stress[:, rows, columns] = state.history.piola[points]
        if self.body.second_order:
            polar = corotation.Polar.of(self.gradients(state.displacement)[points])
            stress[:, :2, :2] = stress[:, :2, :2] @ polar.rotation.swapaxes(1, 2)
        if not self.body.finite_strain:
            return stress, np.ones(len(points))
        stretch[:, rows, columns] = self.gradients(state.displacement)[points]
        stretch += np.eye(3)
        return stress @ stretch.transpose(0, 2, 1), np.linalg.det(stretch)

    def gradients(self, displacement: Array) -> Array:
        """The displacement gradient at each integration point."""
        operators = self.kinematics
        return assembly.gradients_at_points(
            operators.slopes, operators.terms, operators.dofs, displacement
        )

    def _at_nodes(self, values: Array) -> Array:
        """Extrapolate from each cell's points, and average over the cells that share a node."""
        cells = self.body.mesh.cells
        extrapolated = self.kinematics.to_nodes @ values.reshape(*self.kinematics.volumes.shape, -1)
        totals = np.zeros((len(self.body.mesh.points), extrapolated.shape[-1]))
        np.add.at(totals, cells, extrapolated)
        return (totals / np.bincount(cells.ravel())[:, None]).reshape(-1, *values.shape[1:])


def _von_mises(stress: Array) -> Array:
    deviator = stress - np.eye(3) * np.trace(stress, axis1=1, axis2=2)[:, None, None] / 3
    return np.asarray(np.sqrt(1.5 * np.sum(deviator**2, axis=(1, 2))))


class Loading:
    """One stage. At a load factor of 0 it is where `after` ended, and at 1 it is `stage`."""

    def __init__(
        self,
        solid: Solid,
        stage: Stage,
        after: tuple[Stage, SolidState] | None = None,
        seeks_stability: bool = True,
        tolerance: float = TOLERANCE,
    ) -> None:
        self._tolerance = tolerance
        mesh = solid.body.mesh
        earlier, state = after or (Stage(()), solid.at_rest())
        self.start: SolidState = State(0.0, state.displacement, state.history)
        self._first_forces, self._forces = (
            np.broadcast_to(x.forces, mesh.points.shape) for x in (earlier, stage)
        )
        self._solid, self._increments, self._turn = solid, stage.increments, stage.turn
        self._held, self._motion = (
            np.zeros(mesh.points.size, dtype=bool),
            np.zeros(mesh.points.size),
        )
        for hold in (*stage.holds, *(x for x in self._turned(1.0) if not self._is_tied(x))):
            dofs = solid.dofs(hold.boundary, hold.axis)
            self._held[dofs], self._motion[dofs] = True, hold.value - state.displacement[dofs]
        self._leaders = np.arange(mesh.points.size)
        for dofs in (solid.dofs(*tie) for tie in solid.body.ties):
            self._leaders[dofs] = dofs[0]
        elements = assembly.by_axis(solid.kinematics.dofs, mesh.points.shape[1])
        if solid.contacts:
            elements = np.vstack([elements, solid.contacts.elements(elements.shape[1])])
        self._pattern = Pattern(elements, self._held, self._leaders, seeks_stability)
        self._pressures = []
        for name in {**earlier.pressures, **stage.pressures}:
            dofs = node_dofs(mesh.edges(name), mesh.points.shape[1])
            ramp = earlier.pressures.get(name, 0.0), stage.pressures.get(name, 0.0)
            self._pressures.append((dofs, assembly.slots_of_sides(mesh, name), *ramp))

    def finish(self) -> SolidState:
        """Solve the whole stage, in its increments."""
        loads = np.linspace(0, 1, self._increments + 1)[1:].tolist()
        return last_state(self, self.start, loads, may_snap=False)

    def linear(self) -> SolidState:
        """Solve the stage of an elastic body in small strain.

        That takes one factorisation, and a few more if the faces of a crack come to touch.
        """
        start = self.prescribe(self.start.displacement, 1.0)
        first = self.respond(start, 1.0, self.start.history)
        displacement = start - first.tangent.solve(first.residual)
        allowed = _BALANCE * np.abs(first.residual).max()
        if contacts := self._solid.contacts:
            displacement = self._settled(contacts, start, displacement)
            allowed += contacts.doubt(displacement)
        found = self.respond(displacement, 1.0, self.start.history)
        if not np.abs(found.residual).max() <= allowed:  # as round-off leaves in slender bending
            correction = self._pattern.solve_again(found.residual)
            if not np.abs(correction).max() <= _ROUND_OFF * np.abs(displacement).max():
                raise SolveError(
                    "the forces do not balance; the body is nearly a mechanism, or too slender"
                )
            displacement = displacement - correction
            found = self.respond(displacement, 1.0, self.start.history)
        return State(1.0, displacement, found.history)

    def _settled(self, contacts: Contacts, before: Array, displacement: Array) -> Array:
        """Solve again until the same faces touch. The stiffness was factorised at `before`."""
        for _ in range(_CONTACT_TRIES):
            if contacts.touch_alike(before, displacement):
                return displacement
            self._fill_contacts(displacement)  # the cells' stiffness stays as it is
            step = self._pattern.solve(contacts.unbalanced(before, displacement))
            before, displacement = displacement, displacement - step
        raise SolveError("the contact between the crack's faces does not settle")

    def prescribe(self, displacement: Array, load: float) -> Array:
        """See `Problem`."""
        moved = np.where(self._held, self.start.displacement + load * self._motion, displacement)
        for hold in self._turned(load):
            dofs = self._solid.dofs(hold.boundary, hold.axis)
            shift = displacement[dofs].mean() if self._is_tied(hold) else 0.0
            moved[dofs] = hold.value + shift
        return moved

    def _is_tied(self, hold: Hold) -> bool:
        return Tie(hold.boundary, hold.axis) in self._solid.body.ties

    def _turned(self, load: float) -> tuple[Hold, ...]:
        return self._turn.holds(self._solid.body, load) if self._turn else ()

    def respond(
        self, displacement: Array, load: float, history: SolidHistory
    ) -> Response[SolidHistory]:
        """See `Problem`."""
        solid, operators = self._solid, self._solid.kinematics
        gradients = solid.gradients(displacement)
        new = solid.respond(gradients, history)
        force = -self._applied(displacement, load)
        cells = operators.slopes, operators.terms, operators.volumes
        assembly.add_forces(force, *cells, operators.dofs, new.piola)

        def assemble() -> None:
            found = new if len(new.tangent) else solid.respond(gradients, history, True)
            self._fill(found.tangent, displacement, load)

        if solid.contacts:
            force -= solid.contacts.on_nodes(displacement)
        return Response(
            np.asarray(
                np.bincount(self._leaders, np.where(self._held, 0.0, force), len(force)), float
            ),
            Assembled(self._pattern, assemble, _FACTOR_COST[solid.body.mesh.points.shape[1]]),
            float(new.work @ operators.volumes.ravel()),
            SolidHistory(new.flow, new.plastic_strain, new.piola, force),
            self._tolerance,
        )

    def applied(self, state: SolidState) -> Array:
        """(node, axis): the forces of the loads, with those of the pressures."""
        return self._applied(state.displacement, state.load).reshape(self._forces.shape)

    def is_stable(self, tangent: Array, displacement: Array, load: float) -> bool:
        """Whether the stiffness is positive definite, with that `tangent` at each point."""
        self._fill(tangent, displacement, load)
        return self._pattern.factorise() and self._pattern.is_definite

    def is_stable_at(self, state: SolidState, before: SolidState) -> bool:
        """The same of a state, which was reached in one step from `before`."""
        found = self._solid.respond(self._solid.gradients(state.displacement), before.history, True)
        return self.is_stable(found.tangent, state.displacement, state.load)

    def _applied(self, displacement: Array, load: float) -> Array:
        against = -((1 - load) * self._first_forces + load * self._forces).ravel()
        self._add_pressures(against, np.empty(0), displacement, load)
        return -against

    def _fill(self, tangent: Array, displacement: Array, load: float) -> None:
        matrices, cells = self._pattern.matrices, self._solid.kinematics
        assembly.fill_stiffness(matrices, cells.slopes, cells.terms, cells.volumes, tangent)
        self._add_pressures(np.zeros_like(displacement), matrices.ravel(), displacement, load)
        self._fill_contacts(displacement)

    def _fill_contacts(self, displacement: Array) -> None:
        if contacts := self._solid.contacts:
            own = contacts.matrices(displacement)
            self._pattern.matrices[-len(own) :, : own.shape[1], : own.shape[1]] = own

    def _add_pressures(self, force: Array, matrix: Array, displacement: Array, load: float) -> None:
        """An empty `matrix` takes no stiffness."""
        body = self._solid.body
        follows = body.deflects and len(matrix) > 0
        position = body.mesh.points.ravel() + body.deflects * displacement
        about_axis, gauss = body.idealisation == "axisymmetric", rule(body.mesh.cell.side)
        for dofs, slots, first, last in self._pressures:
            loaded, size = (force, matrix, position, dofs, slots), first + load * (last - first)
            if body.idealisation == "3D":
                assembly.add_face_pressure(*loaded, float(size), gauss, follows)
            else:
                at_points = np.full((len(dofs), len(gauss.weights)), size, dtype=float)
                assembly.add_edge_pressure(*loaded, at_points, gauss, about_axis, follows)


def pressurised(
    solid: Solid, pressurise: Stage, then: Stage, tolerance: float = TOLERANCE
) -> Loading:
    """The loading `then`, from the end of a stage that raises the pressure."""
    try:
        after = pressurise, Loading(solid, pressurise, tolerance=tolerance).finish()
        return Loading(solid, then, after, tolerance=tolerance)
    except SolveError as error:
        raise SolveError(f"while pressurising, {error}; the pressure alone may burst it") from None


def _in_plane_stress(
    gradient: Array, flow: Array, plastic: Array, steel: Indices, steels: plasticity.Steels
) -> plasticity.Stressed:
    """As `plasticity.respond` in small strain, with its tangent, for the components in the plane.

    Each point thins until it carries nothing across.
    """
    bulk, shear = steels.moduli[steel].T
    in_plane = gradient[:, 0] + gradient[:, 3] - flow[:, 0, 0] - flow[:, 1, 1]
    across = flow[:, 2, 2] - (3 * bulk - 2 * shear) / (3 * bulk + 4 * shear) * in_plane
    for _ in range(_THINNING_ITERATIONS):
        whole = np.column_stack([gradient, across])
        found = plasticity.respond(
            whole, flow, plastic, steel, steels, finite=False, with_tangent=True
        )
        stress, tangent = found.piola, found.tangent
        if np.abs(stress[:, 4]).max() <= _THINNING_TOLERANCE * np.abs(stress).max():
            break
        across = across - stress[:, 4] / tangent[:, 4, 4]
    else:
        found.work[:] = np.nan  # which makes the driver cut the step
    condensed = tangent[:, :4, :4] - tangent[:, :4, 4:] * tangent[:, 4:, :4] / tangent[:, 4:, 4:]
    return found._replace(piola=np.ascontiguousarray(stress[:, :4]), tangent=condensed)
