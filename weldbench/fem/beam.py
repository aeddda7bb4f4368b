"""A chain of fibre beam elements on soil springs, as a problem for the Newton driver."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Mask
from weldbench.core.ground import Ground
from weldbench.fem import beam_element as element
from weldbench.fem.beam_element import DOFS, GAUSS, SOIL_POINTS, SOIL_SHARES, STRIDE
from weldbench.fem.linear import Banded
from weldbench.fem.newton import Response, State, last_state
from weldbench.fem.uniaxial import (
    FibreSection,
    Sections,
    Yielding,
    section_response,
    spring_response,
)
from weldbench.fem.views import DeformedBeam

_COSTLY = 8e7  # evaluations of the beam, times its elements, times their fibres
_COMPONENTS = {"x": 0, "y": 1, "rotation": 2}


class BeamHistory(NamedTuple):
    """What a beam remembers, and the fields that go with it."""

    yielding: Yielding
    slip: Array
    strains: Array
    """(Axial strain, curvature) at each Gauss point, without the strain that is locked in."""
    resultants: Array
    """(Axial force, moment) at each Gauss point."""
    end_forces: Array
    """The forces that hold each element, with its springs, in equilibrium."""


class SectionForces(NamedTuple):
    """What a cross-section carries, in its own turned axes."""

    tension: float
    shear: float
    moment: float


BeamState = State[BeamHistory]


class Beam:
    """A plane beam through `nodes`, shape (n, 2). Every action grows with one load factor."""

    def __init__(self, nodes: Array, section: FibreSection) -> None:
        spans = np.diff(nodes, axis=0)
        self.nodes = nodes
        self.lengths: Array = np.hypot(spans[:, 0], spans[:, 1])
        self._listed = [section]
        self._sections = Sections.of(self._listed)
        self._locked_in = 0.0
        self._evaluations = 0
        self._kinds = np.zeros(2 * len(spans), dtype=np.int64)
        self._chords = np.column_stack([spans, self.lengths])
        self._held = np.zeros(STRIDE * len(spans) + 3, dtype=bool)
        self._motion = np.zeros(len(self._held))
        self._ground = np.zeros((len(spans), 2, 2))
        self._spring_stiffness = np.zeros((2 * SOIL_POINTS * len(spans), 2))
        self._spring_limit = np.ones_like(self._spring_stiffness)

    @classmethod
    def straight(cls, x: Array, section: FibreSection) -> Self:
        """A beam along the x axis."""
        return cls(np.column_stack([x, np.zeros_like(x)]), section)

    @cached_property
    def stations(self) -> Array:
        """Distance of each Gauss point along the undeformed beam, in mm."""
        middles = np.cumsum(self.lengths) - self.lengths / 2
        return (middles[:, None] + np.outer(self.lengths / 2, [-GAUSS, GAUSS])).ravel()

    @property
    def is_costly(self) -> bool:
        """Whether its solves so far have taken seconds, by a count that no machine changes."""
        fibres = len(self._listed[0].height)
        return self._evaluations * len(self.lengths) * fibres > _COSTLY

    def hold(self, nodes: int | slice, **motion: float) -> None:
        """Prescribe `x`, `y` (mm) or `rotation` (rad) of `nodes`, at a load factor of 1."""
        for name, value in motion.items():
            self._held[_COMPONENTS[name] :: STRIDE][nodes] = True
            self._motion[_COMPONENTS[name] :: STRIDE][nodes] = value

    def assign(self, elements: Mask, section: FibreSection, points: slice = slice(2)) -> None:
        """Give `elements` another section, at those of their two Gauss `points`."""
        self._kinds.reshape(-1, 2)[elements, points] = len(self._listed)
        self._listed.append(section)
        self._sections = Sections.of(self._listed)

    def bury(self, elements: Mask, ground: Ground, motion: Array | None = None) -> None:
        """Put `elements` on springs, in ground that moves by `motion` (x, y) at each node."""
        ways = ground, ground.mirrored()
        stiffness = np.transpose([(x.axial_stiffness, x.lateral_stiffness) for x in ways])
        limit = [(x.axial_yield_displacement, x.lateral_yield_displacement) for x in ways]
        axes = -1, 2, SOIL_POINTS, 2  # the element, along or across it, the point, a pull or a push
        lengths = self.lengths[elements, None, None, None] * SOIL_SHARES[:, None]
        self._spring_stiffness.reshape(axes)[elements] = lengths * stiffness[:, None]
        self._spring_limit.reshape(axes)[elements] = np.transpose(limit)[:, None]
        if motion is not None:
            self._ground[elements] = np.stack([motion[:-1], motion[1:]], axis=1)[elements]

    def move_ground(self, elements: Mask, motion: Array) -> None:
        """Move the ground of `elements` by `motion` (x, y), which is given at each Gauss point.

        It is taken as linear along each element, so it may jump at a node.
        """
        first, second = motion[::2], motion[1::2]
        middle, rise = (first + second) / 2, (second - first) / (2 * GAUSS)
        self._ground[elements] = np.stack([middle - rise, middle + rise], axis=1)[elements]

    def in_operation(self, locked_in_strain: float, steps: int) -> BeamState:
        """The state once an axial strain is locked into the wall, with the ground at rest."""
        self._locked_in = locked_in_strain
        if not locked_in_strain:
            return self.at_rest()
        shares = np.linspace(0.0, 1.0, steps + 1)[1:].tolist()
        state = last_state(_Commissioning(self), self.at_rest(), shares)
        return State(0.0, state.displacement, state.history)

    def at_rest(self) -> BeamState:
        """The state before any load."""
        count = len(self.lengths)
        history = BeamHistory(
            yielding=Yielding.none(2 * count),
            slip=np.zeros(len(self._spring_limit)),
            strains=np.zeros((2 * count, 2)),
            resultants=np.zeros((2 * count, 2)),
            end_forces=np.zeros((count, DOFS)),
        )
        return State(0.0, np.zeros(len(self._held)), history)

    def prescribe(self, displacement: Array, load: float) -> Array:
        """See `Problem`."""
        return np.where(self._held, load * self._motion, displacement)

    def respond(
        self, displacement: Array, load: float, history: BeamHistory, locked_share: float = 1.0
    ) -> Response[BeamHistory]:
        """See `Problem`. `locked_share` is how much of the locked-in strain acts."""
        self._evaluations += 1
        strains, stretch = element.deformations(self._chords, displacement, self._ground, load)
        in_wall = strains
        if self._locked_in:
            in_wall = strains.copy()
            in_wall[:, 0] += locked_share * self._locked_in
        resultants, tangents, yielding = section_response(
            in_wall, history.yielding, self._sections, self._kinds
        )
        pull, stiffness, slip = spring_response(
            stretch, history.slip, self._spring_stiffness, self._spring_limit
        )
        end_forces, residual = np.zeros((len(self.lengths), DOFS)), np.zeros(len(displacement))
        band = np.zeros((len(displacement), DOFS))
        element.add_pipe(end_forces, band, self._chords, displacement, resultants, tangents)
        element.add_springs(end_forces, band, self._chords, displacement, pull, stiffness)
        element.constrain(residual, end_forces, band, self._held)
        work = element.section_work(self._chords, in_wall, resultants)
        updated = BeamHistory(yielding, slip, strains, resultants, end_forces)
        return Response(residual, Banded(band), work, updated)

    def motion(self, state: BeamState, node: int) -> Array:
        """(x, y, rotation) of a node."""
        first = STRIDE * (node % len(self.nodes))
        return state.displacement[first : first + 3]

    def displacements(self, state: BeamState) -> Array:
        """(x, y) of every node."""
        return np.column_stack([state.displacement[::STRIDE], state.displacement[1::STRIDE]])

    def deformed(self, state: BeamState, radius: float) -> DeformedBeam:
        """For a report, with the strain at `radius` from the axis."""
        axial, curvature = state.history.strains.T
        strain = np.maximum(axial + radius * np.abs(curvature), 0.0).reshape(-1, 2).max(axis=1)
        return DeformedBeam(self.nodes, self.nodes + self.displacements(state), strain)

    def section_forces(self, state: BeamState, node: int) -> SectionForces:
        """The forces just past a node; or just before it, for the last."""
        node %= len(self.nodes)
        beside = min(node, len(self.lengths) - 1)
        ends = state.history.end_forces[beside]
        x, y, moment = -ends[:3] if beside == node else ends[STRIDE:]
        angle = math.atan2(self._chords[beside, 1], self._chords[beside, 0])
        angle += self.motion(state, node)[2]
        cos, sin = math.cos(angle), math.sin(angle)
        return SectionForces(float(cos * x + sin * y), float(cos * y - sin * x), float(moment))


class _Commissioning(NamedTuple):
    """A beam whose load factor locks in its strain, while the ground stays at rest."""

    beam: Beam

    def prescribe(self, displacement: Array, load: float) -> Array:
        return self.beam.prescribe(displacement, 0.0)

    def respond(
        self, displacement: Array, load: float, history: BeamHistory
    ) -> Response[BeamHistory]:
        return self.beam.respond(displacement, 0.0, history, locked_share=load)
