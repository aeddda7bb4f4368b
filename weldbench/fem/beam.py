"""A chain of fibre beam elements on soil springs, as a problem for the Newton driver."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Mask
from weldbench.core.soil import Ground
from weldbench.core.views import DeformedBeam
from weldbench.fem import beam_element as element
from weldbench.fem.beam_element import GAUSS, STRIDE
from weldbench.fem.linear import Banded
from weldbench.fem.newton import Response, State
from weldbench.fem.uniaxial import FibreSection, section_response, spring_response

_COMPONENTS = {"x": 0, "y": 1, "rotation": 2}


class BeamHistory(NamedTuple):
    """What a beam remembers, and the fields that go with it."""

    plastic_strain: Array
    slip: Array
    strains: Array
    """(Axial strain, curvature) at each Gauss point."""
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
        self._sections = np.array([section])
        self._kinds = np.zeros(2 * len(spans), dtype=np.int64)
        self._chords = np.column_stack([spans, self.lengths])
        self._held = np.zeros(STRIDE * len(spans) + 3, dtype=bool)
        self._motion = np.zeros(len(self._held))
        self._ground = np.zeros((len(spans), 2, 2))
        self._spring_stiffness = np.zeros(4 * len(spans))
        self._spring_limit = np.ones(4 * len(spans))

    @classmethod
    def straight(cls, x: Array, section: FibreSection) -> Self:
        """A beam along the x axis."""
        return cls(np.column_stack([x, np.zeros_like(x)]), section)

    @cached_property
    def stations(self) -> Array:
        """Distance of each Gauss point along the undeformed beam, in mm."""
        middles = np.cumsum(self.lengths) - self.lengths / 2
        return (middles[:, None] + np.outer(self.lengths / 2, [-GAUSS, GAUSS])).ravel()

    def hold(self, nodes: int | slice, **motion: float) -> None:
        """Prescribe `x`, `y` (mm) or `rotation` (rad) of `nodes`, at a load factor of 1."""
        for name, value in motion.items():
            self._held[_COMPONENTS[name] :: STRIDE][nodes] = True
            self._motion[_COMPONENTS[name] :: STRIDE][nodes] = value

    def assign(self, elements: Mask, section: FibreSection) -> None:
        """Give `elements` another section, of no more fibres than the first."""
        padded = np.zeros_like(self._sections[:1])
        padded[0, :, : len(section.height)] = section
        self._kinds[np.repeat(elements, 2)] = len(self._sections)
        self._sections = np.concatenate([self._sections, padded])

    def bury(self, elements: Mask, ground: Ground, motion: Array | None = None) -> None:
        """Put `elements` on springs, in ground that moves by `motion` (x, y) at each node."""
        stiffness = np.outer(
            self.lengths[elements] / 2, [ground.axial_stiffness, ground.lateral_stiffness]
        )
        limit = (ground.axial_yield_displacement, ground.lateral_yield_displacement)
        self._spring_stiffness.reshape(-1, 2, 2)[elements] = stiffness[:, None]
        self._spring_limit.reshape(-1, 2, 2)[elements] = limit
        if motion is not None:
            self._ground[elements] = np.stack([motion[:-1], motion[1:]], axis=1)[elements]

    def at_rest(self) -> BeamState:
        """The state before any load."""
        count = len(self.lengths)
        history = BeamHistory(
            plastic_strain=np.zeros((2 * count, self._sections.shape[2])),
            slip=np.zeros(4 * count),
            strains=np.zeros((2 * count, 2)),
            resultants=np.zeros((2 * count, 2)),
            end_forces=np.zeros((count, STRIDE + 3)),
        )
        return State(0.0, np.zeros(len(self._held)), history)

    def prescribe(self, displacement: Array, load: float) -> Array:
        """See `Problem`."""
        return np.where(self._held, load * self._motion, displacement)

    def respond(
        self, displacement: Array, load: float, history: BeamHistory
    ) -> Response[BeamHistory]:
        """See `Problem`."""
        strains, stretch = element.deformations(self._chords, displacement, self._ground, load)
        resultants, tangents, plastic = section_response(
            strains, history.plastic_strain, self._sections, self._kinds
        )
        pull, stiffness, slip = spring_response(
            stretch, history.slip, self._spring_stiffness, self._spring_limit
        )
        end_forces, band = element.pipe_forces(self._chords, displacement, resultants, tangents)
        element.add_springs(end_forces, band, self._chords, pull, stiffness)
        residual = element.constrain(end_forces, band, self._held)
        work = element.section_work(self._chords, strains, resultants)
        updated = BeamHistory(plastic, slip, strains, resultants, end_forces)
        return Response(residual, Banded(band), work, updated)

    def motion(self, state: BeamState, node: int) -> Array:
        """(x, y, rotation) of a node."""
        first = STRIDE * (node % len(self.nodes))
        return state.displacement[first : first + 3]

    def deformed(self, state: BeamState, radius: float) -> DeformedBeam:
        """For a report, with the strain at `radius` from the axis."""
        axial, curvature = state.history.strains.T
        strain = np.maximum(axial + radius * np.abs(curvature), 0.0).reshape(-1, 2).max(axis=1)
        moved = np.array([self.motion(state, node)[:2] for node in range(len(self.nodes))])
        return DeformedBeam(self.nodes, self.nodes + moved, strain)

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
