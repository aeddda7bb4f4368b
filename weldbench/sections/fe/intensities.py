"""Stress intensities at the tips of an elastic section."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import FailedCheckError, require
from weldbench.fem.analysis import Mesh
from weldbench.fem.fracture import Opening, Ring, spread
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import Tip
from weldbench.fem.meshing.shape_mesh import CORE_RATIO
from weldbench.sections.fe.elastic import CRACKED, Loaded
from weldbench.sections.fe.geometry import end_of, require_a_tip
from weldbench.sections.fe.stresses import StressLevel, stress_level

_RING_LIMIT, _FACES_LIMIT = 0.02, 0.05  # of K; many times what a sound coarse mesh gives
_UNLOADED = 0.25  # of the K that the stress around a tip could give; less is judged against this
_NOISE = 4e-3  # of that, on the coarsest mesh
_AROUND = 4.0  # mean wall thicknesses
_CLOSED = 0.02  # of the largest K, or of the stress around
_FIT_REACH = 0.3  # of the clearance; faces that touch within it spoil the K of their movement


class Intensity(NamedTuple):
    """At one tip, in MPa sqrt(mm)."""

    tip: Tip
    k1: float
    k2: float
    """Positive if the face on the left, looking towards the tip, slides forward."""
    ring_spread: float
    extrapolated: tuple[float, float]
    """K1 and the size of K2, from the displacement of the faces."""
    around: StressLevel
    """Within a few wall thicknesses of the tip."""
    stress: float
    """In MPa: the higher of that level, and the median within its clearance."""
    plane_modulus: float
    is_closed: bool
    """Whether its faces press together right up to it."""

    @property
    def size(self) -> float:
        """The K1 that would release the same energy."""
        return math.hypot(self.k1, self.k2)

    @property
    def scale(self) -> float:
        """What an error in K is judged against, since K itself may vanish."""
        possible = self.stress * math.sqrt(math.pi * self.tip.clearance)
        return max(self.size, _UNLOADED * possible)

    @property
    def angle(self) -> float:
        """By how much the crack turns anticlockwise as it grows, in radians.

        It grows across the largest tangential stress (Erdogan and Sih 1963).
        """
        if self.size <= _NOISE * self.scale:
            return 0.0
        # Free faces that overlap stand for a range, which opens them when it is reversed.
        is_reversed = self.k1 < -_CLOSED * self.size
        k1, k2 = (-self.k1, -self.k2) if is_reversed else (max(self.k1, 0.0), self.k2)
        return 2 * math.atan2(-2 * k2, k1 + math.sqrt(k1**2 + 8 * k2**2))


def intensities(loaded: Loaded, count: int | None = None) -> list[Intensity]:
    """At each tip, or at the first `count` of them."""
    shape, solid, state = loaded.shape, loaded.solid, loaded.state
    require_a_tip(loaded.section, shape)
    mesh = solid.body.mesh
    sides = np.diff(mesh.points[mesh.cells[:, [0, 2, 1, 3]]], axis=1)[:, ::2]  # the diagonals
    area = np.abs(np.linalg.det(sides)).sum() / 2
    reach = _AROUND * 2 * area / shape.lengths[shape.on_boundary].sum()
    opening = Opening.of(solid, state)
    return [_at_tip(loaded, tip, opening, reach) for tip in shape.tips[:count]]


def face_pressure(loaded: Loaded, tip: Tip) -> Callable[[Array, Array], Array] | None:
    """On the faces behind `tip`, as a function of x and y."""
    crack = end_of(loaded.section, tip)[0] + 1
    loads = [load for load in loaded.section.pressures or () if load.crack == crack]
    return (lambda x, y: np.sum([load.at(x, y) for load in loads], axis=0)) if loads else None


def _at_tip(loaded: Loaded, tip: Tip, opening: Opening, reach: float) -> Intensity:
    solid, state, pressure = loaded.solid, loaded.state, face_pressure(loaded, tip)
    near = _within_fan(solid.body.mesh, tip)
    # Each weight falls between two rings of corners: across a ring of cells, or across the core.
    radii = CRACKED.rosette * near.clearance * CORE_RATIO ** np.arange(CRACKED.tip_rings + 1)
    rings = [Ring(solid, tip, 0.7 * x, 0.9 * x, pressure) for x in radii]
    _require_one_stiffness(loaded, tip)
    k, around = (
        np.array([x.intensities(state) for x in rings]),
        stress_level(solid, state, tip.position, reach),
    )
    stress = max(around.high, stress_level(solid, state, tip.position, tip.clearance).median)
    nearest, pressing = _touch(loaded, tip)
    is_touching = nearest < _FIT_REACH
    if is_touching:  # the forces on the nodes are too rough for the small rings
        k[:, 0] = 0.0 if nearest == 0 else k[0, 0]
    if solid.contacts:
        k[:, 0] = np.maximum(k[:, 0], 0.0)
    on_faces = opening.intensities(near._replace(clearance=near.clearance / 2), rings[0].material)
    found = Intensity(
        tip=tip,
        k1=float(k[0, 0]),
        k2=float(k[0, 1]),
        ring_spread=spread(np.hypot(*k.T)),
        extrapolated=on_faces,
        around=around,
        stress=stress,
        plane_modulus=rings[0].material.plane_modulus,
        is_closed=nearest == 0 and pressing > _CLOSED * stress,
    )
    _check(found, math.hypot(found.k1 if is_touching else on_faces[0], on_faces[1]))
    return found


def _within_fan(mesh: Mesh, tip: Tip) -> Tip:
    """With the clearance that would give its fan, which finer cells nearby may have shrunk."""
    core = mesh.cells[mesh.cells[:, 0] == mesh.nearest_node(tip.position)][0]
    fan = np.hypot(*(mesh.points[core[1]] - tip.position)) / CORE_RATIO**CRACKED.tip_rings
    return tip._replace(clearance=float(fan / CRACKED.rosette))


def _require_one_stiffness(loaded: Loaded, tip: Tip) -> None:
    body = loaded.solid.body
    at_tip = np.any(body.mesh.cells == body.mesh.nearest_node(tip.position), axis=1)
    materials = {
        body.materials[name] for name, cells in body.mesh.zones.items() if at_tip[cells].any()
    }
    require(
        len(materials) == 1,
        f"the tip at {spell(tip.position)} is between materials of different stiffness, where K "
        "has no meaning; move it into one of them",
    )


def _touch(loaded: Loaded, tip: Tip) -> tuple[float, float]:
    """How near to the tip the faces touch, over its clearance; and their mean pressure near it.

    They touch right up to it if they do at the first node behind it.
    """
    if not (contacts := loaded.solid.contacts):
        return math.inf, 0.0
    distance = np.hypot(*(contacts.places - tip.position).T) / tip.clearance
    forces = contacts.forces(loaded.state.displacement)
    area = _FIT_REACH * tip.clearance
    if loaded.section.is_axisymmetric:
        area *= 2 * math.pi * tip.position[0]
    nearest = distance[(forces > 0) & (distance > 0)].min(initial=np.inf)
    is_at_tip = nearest == distance[distance > 0].min()
    return 0.0 if is_at_tip else float(nearest), float(forces[distance < _FIT_REACH].sum() / area)


def _check(k: Intensity, on_faces: float) -> None:
    """K must be the same on every ring, and in the movement of the faces."""
    if not k.ring_spread * k.size <= _RING_LIMIT * k.scale:
        fault = f"differs by {k.ring_spread:.0%} between its rings"
    elif not abs(on_faces - k.size) <= _FACES_LIMIT * k.scale:
        fault = f"is {k.size:.3g} on its rings, but {on_faces:.3g} by the movement of the faces"
    else:
        return
    raise FailedCheckError(f"K at the tip at {spell(k.tip.position)} {fault}")


def closing(loaded: Loaded, found: list[Intensity], used: list[Intensity]) -> Iterator[str]:
    """Of faces that pass through each other, or of a `used` tip that is pressed shut."""
    if loaded.solid.contacts:
        for k in (k for k in used if k.is_closed):
            yield (f"the crack closes under the load at {spell(k.tip.position)}, so K1 is 0 there")
        return
    largest = max(k.size for k in found)
    closed = (k.tip.position for k in found if k.k1 < -_CLOSED * largest)
    if (place := next(closed, Opening.of(loaded.solid, loaded.state).overlap())) is not None:
        yield (
            f"a crack closes under the load near {spell(place)}; its faces are free to pass "
            "through each other, so K, and any life from its size, hold only while it is held open"
        )
