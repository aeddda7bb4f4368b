"""Stress in an elastic section: at a notch, at a hot spot, and the usual level around a place.

The strain along a side is most accurate at its two Gauss points. With the traction there, which
is known, Hooke's law gives every stress on the surface. That is a range, if there is a `rest` to
start from.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.core.errors import require
from weldbench.fem.edges import shapes_at, slopes_at
from weldbench.fem.meshing.places import Point, spell
from weldbench.fem.meshing.shape_mesh import SURFACE
from weldbench.fem.solid import Solid, SolidState
from weldbench.sections.fe.elastic import Loaded
from weldbench.sections.fe.notches import Plate
from weldbench.sections.parts import HotSpot

_GAUSS = np.array([-1.0, 1.0]) / np.sqrt(3)
_OFF_SURFACE = 0.1  # of the thickness
_FITTED = 4  # points
_HIGH_SHARE = 0.02


class Surface(NamedTuple):
    """One row for each Gauss point of each side of a boundary. Stresses are in MPa."""

    sides: Indices
    places: Array
    tangents: Array
    stresses: Array
    """Rows: along the surface, normal to it, the shear between those, and across the plane."""
    is_held: Mask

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
    surface, points = _range(loaded, rest, f"notch_{number}"), loaded.solid.body.mesh.points
    require(not surface.is_held.any(), "its arc is on a support; read the stress on a free surface")

    def peak(values: Array) -> float:
        best = int(values.argmax())
        ends = (points[surface.sides[best, :2]] - surface.places[best]) @ surface.tangents[best]
        return float(_fit(surface, values, best)(np.linspace(ends[0], ends[1], 41)).max())

    place = surface.places[surface.principal.argmax()]
    return NotchStress(
        across=peak(surface.principal),
        hoop=peak(np.abs(surface.stresses[3])) if loaded.section.is_axisymmetric else 0.0,
        place=place,
        radius=float(loaded.shape.circles[1][loaded.shape.nearest(place[None])[0][0]]),
    )


def hot_spot_stress(loaded: Loaded, spot: HotSpot, rest: Loaded | None = None) -> float:
    """The stress along the surface, carried in a straight line to the toe from its two readings."""
    surface, readings = _range(loaded, rest, SURFACE), []
    places = spot.places
    for place, gap in zip(places, loaded.shape.nearest(places)[1], strict=True):
        require(
            gap <= _OFF_SURFACE * spot.thickness,
            f"{spell(place)} is not on the surface; the plate must run a thickness from at, "
            "straight towards the other point",
        )
    for place in places[1:]:
        nearest = int(np.hypot(*(surface.places - place).T).argmin())
        require(not surface.is_held[nearest], f"{spell(place)} is on a support; use a free surface")
        offset = (place - surface.places[nearest]) @ surface.tangents[nearest]
        readings.append(float(_fit(surface, surface.stresses[0], nearest)(offset)))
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


def _range(loaded: Loaded, rest: Loaded | None, boundary: str) -> Surface:
    found = _surface(loaded, boundary)
    return (
        found._replace(stresses=found.stresses - _surface(rest, boundary).stresses)
        if rest
        else found
    )


def _fit(surface: Surface, values: Array, point: int) -> Polynomial:
    """A parabola through the values near a point, against the distance along its tangent."""
    offsets, tangent = surface.places - surface.places[point], surface.tangents[point]
    distance = np.where(surface.tangents @ tangent > 0.8, np.hypot(*offsets.T), np.inf)
    near = np.argsort(distance)[: min(_FITTED, np.isfinite(distance).sum())]
    return Polynomial.fit(offsets[near] @ tangent, values[near], min(len(near) - 1, 2))


def _surface(loaded: Loaded, boundary: str) -> Surface:
    body, (_, stage, tractions) = loaded.solid.body, loaded.meshed
    mesh, nodes = body.mesh, body.mesh.edges(boundary)
    moved = loaded.state.displacement.reshape(-1, 2)[nodes]
    places, shifts, spans, stretches = (
        (weights @ values).reshape(-1, 2)
        for weights in (shapes_at(_GAUSS), slopes_at(_GAUSS))
        for values in (mesh.points[nodes], moved)
    )
    tangents = spans / np.hypot(*spans.T)[:, None]
    strain = np.sum(stretches * spans, axis=1) / np.sum(spans**2, axis=1)
    if body.second_order:
        strain = np.hypot(*(spans + stretches).T) / np.hypot(*spans.T) - 1
    outward, sides = tangents[:, ::-1] * [1, -1], np.repeat(nodes, 2, axis=0)

    def lies_on(name: str) -> Mask:
        return np.isin(sides[:, 2], mesh.nodes(name))

    traction = np.zeros_like(places)
    for name, stress in tractions.items():
        traction[lies_on(name)] += stress(places[lies_on(name)], outward[lies_on(name)])
    normal, shear = np.sum(traction * outward, axis=1), np.sum(traction * tangents, axis=1)
    moduli = np.array([(x.youngs_modulus, x.poisson_ratio) for x in body.materials.values()])
    modulus, ratio = np.repeat(moduli[mesh.zone_numbers()[mesh.boundaries[boundary][:, 0]]], 2, 0).T
    if body.idealisation == "plane stress":
        along, hoop = modulus * strain + ratio * normal, np.zeros_like(strain)
    else:
        across = np.zeros_like(strain)
        if body.idealisation == "axisymmetric":
            np.divide(shifts[:, 0], places[:, 0], out=across, where=places[:, 0] > 0)
        along = (modulus * (strain + ratio * across) / (1 + ratio) + ratio * normal) / (1 - ratio)
        hoop = modulus * across + ratio * (along + normal)
    is_held = np.any([lies_on(hold.boundary) for hold in stage.holds], axis=0)
    return Surface(sides, places, tangents, np.array([along, normal, shear, hoop]), is_held)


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
    areas = solid.kinematics.volumes.ravel()[near]
    median, high = np.quantile(
        principal, [0.5, 1 - _HIGH_SHARE], method="inverted_cdf", weights=areas
    )
    return StressLevel(float(median), float(high))
