"""Stress in an elastic section: at a notch, at a hot spot, and the usual level around a place.

From the strain along the surface and the traction there, which is known, Hooke's law gives every
stress on it. That is a range, if there is a `rest` to start from.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from numpy.polynomial import Polynomial

from weldbench.core.arrays import Array, Mask
from weldbench.core.errors import require
from weldbench.fem.edges import Sides
from weldbench.fem.meshing.places import Point, spell
from weldbench.fem.meshing.tiling import SURFACE
from weldbench.fem.solid import Solid, SolidState
from weldbench.sections.fe.elastic import Loaded
from weldbench.sections.fe.notches import Plate
from weldbench.sections.parts import HotSpot

_OFF_SURFACE = 0.1  # of the thickness
_ON_NOTCH = 96  # points on each side; the largest is then within 1e-5 of the peak between them
_HIGH_SHARE = 0.02


class Surface(NamedTuple):
    """Arrays over (side, point) of a boundary. Stresses are in MPa."""

    places: Array
    stresses: Array
    """Rows: along the surface, normal to it, the shear between those, and across the plane."""
    is_held: Mask
    """For each side."""

    @property
    def principal(self) -> Array:
        """The size of the larger principal stress in the plane."""
        along, normal, shear, _ = self.stresses
        return np.asarray(np.abs(along + normal) / 2 + np.hypot((along - normal) / 2, shear))


class NotchStress(NamedTuple):
    """The greatest sizes of principal stress on an arc, in MPa."""

    across: float
    """In the plane."""
    hoop: float
    """It is 0 without axial symmetry."""
    place: Array
    """Where the first is."""
    radius: float

    @property
    def size(self) -> float:
        """The greater of the two."""
        return max(self.across, self.hoop)


def notch_stress(loaded: Loaded, number: int, rest: Loaded | None = None) -> NotchStress:
    """At the section's notch of that number, counted from 1."""
    surface = _range(loaded, rest, f"notch_{number}", _ON_NOTCH)
    require(not surface.is_held.any(), "its arc is on a support; read the stress on a free surface")
    principal = surface.principal
    place = surface.places.reshape(-1, 2)[principal.argmax()]
    return NotchStress(
        across=float(principal.max()),
        hoop=float(np.abs(surface.stresses[3]).max()) if loaded.section.is_axisymmetric else 0.0,
        place=place,
        radius=float(loaded.shape.circles[1][loaded.shape.nearest(place[None])[0][0]]),
    )


def hot_spot_stress(loaded: Loaded, spot: HotSpot, rest: Loaded | None = None) -> float:
    """The stress along the surface, carried in a straight line to the toe from its two readings."""
    surface, readings = _range(loaded, rest, SURFACE), []
    places, mesh = spot.places, loaded.solid.body.mesh
    for place, gap in zip(places, loaded.shape.nearest(places)[1], strict=True):
        require(
            gap <= _OFF_SURFACE * spot.thickness,
            f"{spell(place)} is not on the surface; the plate must run a thickness from at, "
            "straight towards the other point",
        )
    ends = mesh.points[mesh.edges(SURFACE)[:, :2]]
    for place in places[1:]:
        side = shapely.distance(shapely.Point(place), shapely.linestrings(ends)).argmin()
        require(not surface.is_held[side], f"{spell(place)} is on a support; use a free surface")
        offsets = (surface.places[side] - place) @ (ends[side, 1] - ends[side, 0])
        along = Polynomial.fit(offsets, surface.stresses[0, side], len(offsets) - 1)
        readings.append(float(along(0.0)))
    (near, far), (first, second) = spot.READINGS, readings
    return (far * first - near * second) / (far - near)


def structural_stress(loaded: Loaded, plate: Plate, rest: Loaded | None = None) -> float:
    """The hot-spot stress at the end of a plate. One that is short is read nearer to that end."""
    toe, reach = tuple(plate.place), plate.thickness
    while True:
        spot = HotSpot(name="toe", at=toe, towards=tuple(plate.place + plate.way), thickness=reach)
        if loaded.shape.nearest(spot.places)[1].max() <= _OFF_SURFACE * reach:
            return hot_spot_stress(loaded, spot, rest)
        reach /= 2


def modulus_at(loaded: Loaded, place: Point | Array) -> float:
    """Young's modulus of the material there."""
    body = loaded.solid.body
    cell = np.any(body.mesh.cells == body.mesh.nearest_node(place), axis=1).argmax()
    return list(body.materials.values())[int(body.mesh.zone_numbers()[cell])].youngs_modulus


def _range(
    loaded: Loaded, rest: Loaded | None, boundary: str, points: int | None = None
) -> Surface:
    found = _surface(loaded, boundary, points)
    if rest is None:
        return found
    return found._replace(stresses=found.stresses - _surface(rest, boundary, points).stresses)


def _surface(loaded: Loaded, boundary: str, points: int | None) -> Surface:
    body, (_, stage, tractions) = loaded.solid.body, loaded.meshed
    mesh, moved = body.mesh, loaded.state.displacement.reshape(-1, 2)
    sides = Sides.of(mesh, boundary, points)
    places, tangents, outward = sides.places, sides.tangents, sides.outward
    stretches = sides.slopes(moved)
    strain = np.sum(stretches * tangents, axis=-1)
    if body.second_order:
        strain = np.linalg.norm(tangents + stretches, axis=-1) - 1

    def lies_on(names: Iterable[str]) -> Mask:
        is_on = np.zeros(len(mesh.points), dtype=bool)
        for name in names:
            is_on[mesh.nodes(name)] = True
        return is_on[sides.nodes[:, 2]]

    traction = np.zeros_like(places)
    for name, stress in tractions.items():
        on = lies_on([name])
        traction[on] += stress(places[on], outward[on])
    normal, shear = np.sum(traction * outward, axis=-1), np.sum(traction * tangents, axis=-1)
    moduli = np.array([(x.youngs_modulus, x.poisson_ratio) for x in body.materials.values()])
    modulus, ratio = moduli[mesh.zone_numbers()[mesh.boundaries[boundary][:, 0]]].T[..., None]
    if body.idealisation == "plane stress":
        along, hoop = modulus * strain + ratio * normal, np.zeros_like(strain)
    else:
        across = np.zeros_like(strain)
        if body.idealisation == "axisymmetric":
            radius = places[..., 0]
            np.divide(sides.values(moved)[..., 0], radius, out=across, where=radius > 0)
        along = (modulus * (strain + ratio * across) / (1 + ratio) + ratio * normal) / (1 - ratio)
        hoop = modulus * across + ratio * (along + normal)
    is_held = lies_on(hold.boundary for hold in stage.holds)
    return Surface(places, np.array([along, normal, shear, hoop]), is_held)


class StressLevel(NamedTuple):
    """Sizes of the larger principal stress in the plane, in MPa, less the peaks at notches."""

    median: float
    """Half of the area has more."""
    high: float
    """A fiftieth of the area has more."""

    def nearest(self, stress: float) -> float:
        """The stress between those two that is nearest to `stress`."""
        return min(max(stress, self.median), self.high)


def stress_level(solid: Solid, state: SolidState, centre: Array, radius: float) -> StressLevel:
    """Of a plane body in small strain, within `radius` of `centre`."""
    x, y = solid.places.T
    near = (x - centre[0]) ** 2 + (y - centre[1]) ** 2 <= radius**2
    xx, xy, _, yy = state.history.piola[near, :4].T
    principal = np.abs(xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    rising = principal.argsort()
    below = np.cumsum(solid.kinematics.volumes.ravel()[near][rising])
    median, high = principal[rising[below.searchsorted(below[-1] * np.r_[0.5, 1 - _HIGH_SHARE])]]
    return StressLevel(float(median), float(high))
