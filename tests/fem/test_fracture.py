"""The fracture integrals, on exact elastic fields that are laid onto a coarse mesh, not solved."""

import numpy as np
import pytest

from weldbench.catalogue.lap_joint.fe import Fineness, Specimen
from weldbench.catalogue.lap_joint.inputs import LapJoint
from weldbench.fem.analysis import Body, Material, Mesh, Stage
from weldbench.fem.cells import NODES
from weldbench.fem.fracture import Opening, Ring, spread
from weldbench.fem.meshing.shape import Tip
from weldbench.fem.meshing.tiling import CRACK, SURFACE, ZONE
from weldbench.fem.newton import State
from weldbench.fem.solid import Loading, Solid

E, NU = 193000.0, 0.28
SHEAR, KAPPA = E / (2 + 2 * NU), 3 - 4 * NU
STEEL = Material(E, NU)
K1, K2 = 830.0, 470.0
# Places are complex numbers. Each field is moved and turned, so that no axis is special.
ORIGIN, TURN, CLEARANCE = 3.7 - 1.9j, np.exp(0.65j), 2.6


def pairs(z):
    return np.stack([np.real(z), np.imag(z)], axis=-1)


def grid(columns, rows):
    """A unit square of eight-node cells: its nodes' two coordinates, its cells, and its sides."""
    corners = 2 * np.array(list(np.ndindex(columns, rows)))
    nodes, cells = np.unique(
        (corners[:, None] + NODES[2]).reshape(-1, 2), axis=0, return_inverse=True
    )
    numbers = np.arange(columns * rows).reshape(columns, rows)
    borders = {"bottom": numbers[:, 0], "right": numbers[-1], "top": numbers[:, -1]}
    sides = {
        name: np.column_stack([border, np.full_like(border, side)])
        for side, (name, border) in enumerate(borders.items())
    }
    return (nodes / [2 * columns, 2 * rows]).T, cells.reshape(-1, 8), sides


def displaced(places, cells, boundaries, movement):
    """The solid with its nodes at `places`, and its state once they have made that `movement`."""
    points = pairs(ORIGIN + TURN * places).round(12)  # so that a crack's two faces coincide
    mesh = Mesh(points, cells, {ZONE: np.arange(len(cells))}, boundaries)
    solid = Solid(Body(mesh, "plane strain", {ZONE: STEEL}, full_integration=True))
    loading, displacement = Loading(solid, Stage(())), pairs(TURN * movement).ravel()
    history = loading.respond(displacement, 1.0, loading.start.history).history
    return solid, State(1.0, displacement, history)


def williams(radius, angle, k1, k2):
    """Displacement near a crack along the negative x axis, in plane strain (Williams 1957).

    To the two singular terms it adds the next two of mode I, which must not show in J or K.
    """
    sine, cosine = np.sin(angle / 2), np.cos(angle / 2)
    along = k1 * cosine * (KAPPA - 1 + 2 * sine**2) + k2 * sine * (KAPPA + 1 + 2 * cosine**2)
    across = k1 * sine * (KAPPA + 1 - 2 * cosine**2) - k2 * cosine * (KAPPA - 1 - 2 * sine**2)
    movement = np.sqrt(radius / (2 * np.pi)) * (along + 1j * across)
    for n, size in ((2, -0.05 * k1), (3, 0.04 * k1)):
        power, shift = n / 2, n / 2 + (-1) ** n
        along = (KAPPA + shift) * np.cos(power * angle) - power * np.cos((power - 2) * angle)
        across = (KAPPA - shift) * np.sin(power * angle) + power * np.sin((power - 2) * angle)
        movement += size * radius**power * (along + 1j * across)
    return movement / (2 * SHEAR)


def cracked_disc(k1, k2, mirrored=False):
    """A disc about a tip, or its upper half, under Williams's field. A pinhole hides the tip."""
    (outwards, around), cells, sides = grid(24, 10 if mirrored else 20)
    radius = CLEARANCE * 0.01 ** (1 - outwards)
    angle = np.pi * (around if mirrored else 2 * around - 1)
    faces = sides["top"] if mirrored else np.vstack([sides["bottom"], sides["top"]])
    solid, state = displaced(
        radius * np.exp(1j * angle),
        cells,
        {CRACK: faces, SURFACE: sides["right"]},
        williams(radius, angle, k1, k2),
    )
    return solid, state, Tip(0, pairs(ORIGIN), pairs(TURN), CLEARANCE, mirrored)


each_mix = pytest.mark.parametrize(
    ("k1", "k2", "mirrored"),
    [(K1, K2, False), (K1, -K2, False), (-K1, K2, False), (K1, 0.0, True)],
    ids=["mixed", "sliding back", "closing", "mirrored"],
)


@each_mix
@pytest.mark.parametrize("radii", [(0.9, 2.1), (0.23, 0.7)])
def test_a_ring_recovers_the_k_of_williams_field_and_irwins_j(k1, k2, mirrored, radii):
    solid, state, tip = cracked_disc(k1, k2, mirrored)
    ring = Ring(solid, tip, *radii)
    assert ring.intensities(state) == pytest.approx((k1, k2), rel=3e-4)
    assert ring.j_integral(state) == pytest.approx((k1**2 + k2**2) * (1 - NU**2) / E, rel=3e-4)


@each_mix
def test_the_faces_part_as_in_williams_field(k1, k2, mirrored):
    solid, state, tip = cracked_disc(k1, k2, mirrored)
    opening = Opening.of(solid, state)
    radius = np.hypot(*(opening.places - tip.position).T)
    jump = williams(radius, np.pi, k1, k2) - williams(radius, -np.pi, k1, k2)
    assert opening.gap == pytest.approx(jump.imag)
    assert np.abs(opening.slip) == pytest.approx(np.abs(jump.real))
    assert opening.intensities(tip, STEEL) == pytest.approx((k1, abs(k2)))


def test_k_from_the_faces_is_a_straight_line_between_2_and_25_per_cent_of_the_clearance():
    shares = np.array([0.004, 0.019, 0.021, 0.135, 0.249, 0.251, 0.9])
    # The three in range are evenly spaced, so errors of (1, -2, 1) leave their line where it is.
    implied = K1 * (1 + 0.7 * shares + np.array([5, 5, 0.1, -0.2, 0.1, 5, 5]))
    radius = shares * CLEARANCE
    gap = implied * (KAPPA + 1) / SHEAR * np.sqrt(radius / (2 * np.pi))
    opening = Opening(pairs(ORIGIN - TURN * radius), gap, -0.4 * gap)
    tip = Tip(0, pairs(ORIGIN), pairs(TURN), CLEARANCE, False)
    assert opening.intensities(tip, STEEL) == pytest.approx((K1, 0.4 * K1))


@pytest.mark.parametrize(("gap", "overlaps"), [(0.03, False), (-0.0099, False), (-0.0101, True)])
def test_faces_overlap_beyond_2_per_cent_of_their_largest_movement(gap, overlaps):
    places = np.array([[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]])
    found = Opening(places, np.array([0.3, gap, 0.1]), np.array([0.4, 0.1, 0.2])).overlap()
    if overlaps:
        assert found.tolist() == [3.5, 4.5]
    else:
        assert found is None


def test_faces_that_have_not_moved_do_not_overlap():
    assert Opening(np.ones((2, 2)), np.zeros(2), np.zeros(2)).overlap() is None


def stretched(x, y):
    """Uniform tension along x, with a strain of 0.001."""
    return 1e-3 * (x - 1j * NU / (1 - NU) * y)


def cantilever(x, y):
    """A beam between y = -1 and 1 with a load at x = 0 (Timoshenko and Goodier), in plane strain.

    The strain along its top is 0.001 at x = 3.
    """
    ratio = NU / (1 - NU)
    along = x**2 * y / 2 - (2 + ratio) * y**3 / 6 + (1 + ratio) * y
    return 1e-3 / 3 * (along - 1j * (ratio * x * y**2 / 2 + x**3 / 6))


def j_without_a_crack(field, split):
    """J on a ring that meets the beam's top, over the energy density at a strain of 0.001.

    Eshelby's flux has no source in sound metal, so the surface's term must cancel the area's. Each
    is about 1.3 mm on this scale.
    """
    (along, across), cells, sides = grid(17 * split, 13 * split)
    x, y = 1 + 4 * along, 2 * across - 1
    free = {SURFACE: np.vstack([sides["bottom"], sides["top"]])}
    solid, state = displaced(x + 1j * y, cells, free, field(x, y))
    tip = Tip(0, pairs(ORIGIN + TURN * (3.1 + 0.8j)), pairs(TURN * np.exp(1.1j)), 0.2, False)
    return Ring(solid, tip, 0.4, 0.9).j_integral(state) / (E * 1e-3**2 / 2)


def test_j_vanishes_in_uniform_tension_though_the_ring_meets_a_free_surface():
    assert j_without_a_crack(stretched, 1) == pytest.approx(0, abs=1e-9)


def test_j_vanishes_at_second_order_where_the_energy_varies_along_that_surface():
    coarse, fine = (j_without_a_crack(cantilever, split) for split in (1, 2))
    assert fine == pytest.approx(0, abs=0.002)
    assert coarse / fine == pytest.approx(4, rel=0.05)


@pytest.mark.usefixtures("gmsh")
def test_j_of_a_lap_joints_shortest_crack_is_that_of_a_ring_clear_of_every_surface():
    """The model's own rings are far wider than this crack, and take in the gap's two walls."""
    elastic = {"yield_strength": 1e5, "tensile_strength": 1e5}
    joint = LapJoint.parse(elastic | {"crack_depth": 0.05, "load_travel": 1})
    specimen = Specimen(joint, 0.05, Fineness(level=1, split=1))
    state, (tip,) = specimen.bent(1.0), specimen.tips
    clear = Ring(specimen.solid, tip, 0.4 * tip.clearance, 0.9 * tip.clearance).j_integral(state)
    found = [ring.j_integral(state) for ring in specimen.rings()]
    assert found == pytest.approx([clear] * len(found), rel=0.01)


@pytest.mark.parametrize(
    ("values", "expected"),
    [([2.5, 2.7, 2.4], 0.12), ([-2.5, 0.0, -2.9], 1.16), ([0.0, 0.0, 0.0], 0.0)],
)
def test_the_spread_is_the_range_over_the_first_ring(values, expected):
    assert spread(np.array(values)) == pytest.approx(expected)
