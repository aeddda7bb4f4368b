"""A solid FE analysis as plain data: what our solver solves, and what an export writes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from weldbench.core.arrays import Array, Indices, Values
from weldbench.fem.cells import Cell, cell_with
from weldbench.fem.views import Chart, Focus

Idealisation: TypeAlias = Literal["plane strain", "plane stress", "axisymmetric", "3D"]
"""With axial symmetry, x is the radius and y the axis. Plane models are 1 mm thick."""

SPLITS_2D = (1, 2, 3, 6, 12, 24)
"""At each level, the parts into which a plane or axisymmetric solid divides each side of a cell.

The third mesh sets the cost of an estimate. With four parts it would cost 2.5 times as much.
"""
REFINEMENT_3D = 2**0.5
"""From one level to the next. Halving a brick would cost some fifty times as much each time."""

_TABLE_POINTS = 4000
_LARGEST_PLASTIC_STRAIN = 3.0
_FIRST_YIELD = 1e-6  # plastic strain that stands for none, where a curve starts from zero stress


@dataclass(frozen=True)
class Mesh:
    """Quadrilaterals or bricks of one kind, with their nodes in the order of its `Cell`."""

    points: Array
    cells: Indices
    zones: dict[str, Indices]
    """The cells of each material."""
    boundaries: dict[str, Indices]
    """Pairs of (cell, side)."""
    spots: dict[str, Indices] = field(default_factory=dict)
    """Single nodes, which can be held as a boundary can."""

    @cached_property
    def size(self) -> float:
        """Its largest extent along an axis."""
        return float(max(map(np.ptp, self.points.T)))

    @cached_property
    def cell(self) -> Cell:
        """The kind of its cells."""
        return cell_with(self.points.shape[1], self.cells.shape[1])

    def edges(self, boundary: str) -> Indices:
        """The nodes of each side on a boundary. In a plane, the body is on its left."""
        cells, sides = self.boundaries[boundary].T
        return np.asarray(self.cells[cells[:, None], self.cell.faces[sides]])

    def nodes(self, boundary: str) -> Indices:
        """The nodes on a boundary, or at a spot."""
        return (
            self.spots[boundary]
            if boundary in self.spots
            else np.flatnonzero(np.bincount(self.edges(boundary).ravel()))
        )

    def nearest_node(self, place: ArrayLike) -> int:
        """The node that is nearest to `place`."""
        return int(np.argmin(np.linalg.norm(self.points - np.asarray(place), axis=1)))

    def marked(self, places: Mapping[str, Sequence[ArrayLike]]) -> Self:
        """The same mesh with spots at the nodes nearest to each list of places."""
        spots = {name: np.array([*map(self.nearest_node, rows)]) for name, rows in places.items()}
        return replace(self, spots=self.spots | spots)

    def zone_numbers(self) -> Indices:
        """For each cell, the place of its zone in `zones`."""
        numbers = np.empty(len(self.cells), dtype=np.int64)
        for number, cells in enumerate(self.zones.values()):
            numbers[cells] = number
        return numbers

    def mapped(self, mapping: Callable[..., tuple[Array, ...]]) -> Self:
        """The same mesh with every node moved to `mapping` of its coordinates."""
        return replace(self, points=np.column_stack(mapping(*self.points.T)))


@dataclass(frozen=True)
class Material:
    """Von Mises steel with isotropic hardening. Without a `flow_stress` it is elastic."""

    youngs_modulus: float
    poisson_ratio: float
    flow_stress: Callable[[Array], Values] | None = None
    """True stress in uniaxial tension, against true plastic strain. It must not fall."""

    @property
    def plane_modulus(self) -> float:
        """Young's modulus in plane strain."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)

    def hardening(self, points: int = _TABLE_POINTS) -> tuple[Array, Array]:
        """Plastic strains from 0, crowded towards it, and the flow stress at each."""
        strain = _LARGEST_PLASTIC_STRAIN * np.linspace(0.0, 1.0, points) ** 4
        stress = self.flow_stress(strain + _FIRST_YIELD) if self.flow_stress else np.inf
        return strain, np.broadcast_to(stress, strain.shape)


class Hold(NamedTuple):
    """A prescribed total displacement in mm: one for the boundary, or one for each of its nodes."""

    boundary: str
    axis: int
    value: Values = 0.0


class Tie(NamedTuple):
    """A boundary whose nodes all shift alike along an axis, which no support holds."""

    boundary: str
    axis: int


class Turn(NamedTuple):
    """A boundary that turns rigidly about z from its undeformed place, and about its centre.

    The centre stays where it is, unless the boundary has a `Tie`.
    """

    boundary: str
    angle: float
    """Anticlockwise, in radians."""

    def arms(self, mesh: Mesh) -> Array:
        """(node, axis): x and y of each of its nodes, from its centre."""
        places = mesh.points[mesh.nodes(self.boundary), :2]
        return np.asarray(places - places.mean(axis=0))

    def sine_and_cosine(self, body: "Body", share: float) -> tuple[float, float]:
        """Of that share of the angle. Small strain keeps only their linear terms."""
        angle = share * self.angle
        return (math.sin(angle), math.cos(angle)) if body.finite_strain else (angle, 1.0)

    def holds(self, body: "Body", share: float) -> tuple[Hold, Hold]:
        """How far its nodes have moved after that share of the angle."""
        arms = self.arms(body.mesh)
        sine, cosine = self.sine_and_cosine(body, share)
        motion = arms @ np.array([[cosine, sine], [-sine, cosine]]) - arms
        return Hold(self.boundary, 0, motion[:, 0]), Hold(self.boundary, 1, motion[:, 1])


@dataclass(frozen=True)
class Stage:
    """The supports and loads at the end of a stage. They ramp from those of the stage before."""

    holds: tuple[Hold, ...]
    pressures: Mapping[str, Values] = field(default_factory=dict)
    """In MPa, on each boundary, or at each Gauss point of a plane boundary's sides. In finite
    strain and in second order, they follow the surface."""
    increments: int = 1
    forces: Array = field(default_factory=lambda: np.zeros((1, 1)))
    """(node, axis), in N. They keep their direction. By default, all are 0."""
    turn: Turn | None = None


@dataclass(frozen=True)
class Body:
    """A meshed solid."""

    mesh: Mesh
    idealisation: Idealisation
    materials: dict[str, Material]
    """For each zone."""
    finite_strain: bool = False
    full_integration: bool = False
    """One more point each way than its order. That locks in plastic flow, but suits elasticity."""
    ties: tuple[Tie, ...] = ()
    touching: str | None = None
    """The boundary of the cracks, if their faces press on each other. It needs small strain."""
    second_order: bool = False
    """Small strain in a plane, with equilibrium in the deflected shape."""

    @property
    def deflects(self) -> bool:
        """Whether its loads act on the deformed shape."""
        return self.finite_strain or self.second_order


@dataclass(frozen=True)
class Analysis:
    """A solved analysis, with all that another program needs to repeat it."""

    body: Body
    stages: tuple[Stage, ...]
    fields: dict[str, Array]
    """Values at the nodes, in the state that the model reports."""
    reaction: str
    """The boundary whose total reaction gives the result."""
    notes: tuple[str, ...]
    """How to turn that reaction into the model's quantities."""
    gauges: dict[str, Indices]
    """Sets of nodes whose displacements those notes refer to."""
    focus: Focus
    response: Chart | None = None
