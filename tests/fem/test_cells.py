"""The reference cells, and solids on cells of rising order."""

from itertools import product

import numpy as np
import pytest

from weldbench.fem.analysis import Body, Hold, Material, Mesh, Stage
from weldbench.fem.cells import FACES, cell, cell_with, rule
from weldbench.fem.solid import Loading, Solid

KINDS = [cell(2, 2, True), cell(3, 2, True), *(cell(2, x) for x in (2, 5, 8)), cell(3, 3)]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=str)
NU = 0.3


@each_kind
def test_a_cell_holds_each_polynomial_of_its_order_and_its_slopes(kind):
    draw = np.random.default_rng(kind.order)
    way, places = draw.normal(size=kind.axes), draw.random((20, kind.axes))
    at_nodes, along = (1 + kind.nodes @ way) ** kind.order, 1 + places @ way
    assert kind.shapes(places) @ at_nodes == pytest.approx(along**kind.order)
    slopes = np.outer(kind.order * along ** (kind.order - 1), way)
    assert np.einsum("pna,n->pa", kind.slopes(places), at_nodes) == pytest.approx(slopes)
    assert cell_with(kind.axes, len(kind.nodes)) == kind


@each_kind
def test_the_sides_face_outward_and_close_the_cell(kind):
    """By the divergence theorem, the flux of x out of a unit cell is its count of axes."""
    gauss, places = rule(kind.side), kind.nodes[kind.faces]
    tangents = np.einsum("pnt,sna->spta", gauss.slopes, places)
    matrices = np.concatenate([(gauss.shapes @ places)[:, :, None], tangents], axis=2)
    assert np.sum(np.linalg.det(matrices) @ gauss.weights) == pytest.approx(kind.axes)


def test_the_sides_of_eight_nodes_are_those_of_abaqus():
    assert cell(2, 2, True).faces.tolist() == FACES.tolist()


def kelvin(points):
    """The displacement under a force along x at (-0.8, -0.7, -0.6), less a constant factor."""
    arms = points + np.array([0.8, 0.7, 0.6])
    distance = np.linalg.norm(arms, axis=1)[:, None]
    return ((3 - 4 * NU) * np.eye(3)[0] + arms * arms[:, :1] / distance**2) / distance


def error_in_a_block(order, is_wedge):
    """Of eight cells, whose surface moves as Kelvin found. A wedge has one face shut to a line."""
    kind = cell(3, order)
    places = (np.array([*product((0, 1), repeat=3)])[:, None] + kind.nodes).reshape(-1, 3) / 2
    on_surface = np.isin(places, (0, 1)).any(axis=1)
    if is_wedge:
        places[:, 1] *= places[:, 0]
    points, numbers = np.unique(places.round(12), axis=0, return_inverse=True)
    held = np.unique(numbers.ravel()[on_surface])
    mesh = Mesh(points, numbers.reshape(8, -1), {"steel": np.arange(8)}, {}, {"all": held})
    solid = Solid(Body(mesh, "3D", {"steel": Material(2e5, NU)}, full_integration=True))
    holds = tuple(Hold("all", axis, kelvin(points)[held, axis]) for axis in range(3))
    moved = Loading(solid, Stage(holds)).linear().displacement.reshape(-1, 3)
    return np.abs(moved - kelvin(points)).max()


@pytest.mark.parametrize("is_wedge", [False, True])
def test_in_3d_each_order_cuts_the_error_several_times(is_wedge):
    errors = np.array([error_in_a_block(order, is_wedge) for order in (2, 3, 4, 5)])
    assert np.all(errors[1:] < errors[:-1] / 3)
    assert errors[-1] < 1e-5
