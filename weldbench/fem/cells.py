"""The reference cells: a unit segment, square or cube, with its nodes and shape functions.

Steel that yields has serendipity cells, of 8 or 20 nodes. An elastic body has Lagrange's cells, of
any order, with their nodes on a grid of Lobatto's points. Corners that coincide make either kind a
triangle, a wedge or a pyramid.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Array, Indices

FACES = np.array([[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]])
"""The two corners and the middle node of each side of an eight-node cell, anticlockwise."""

_SQUARE = np.array([[0, 0], [2, 0], [2, 2], [0, 2], [1, 0], [2, 1], [1, 2], [0, 1]])
_RINGS = ((_SQUARE[:4], 0), (_SQUARE[:4], 2), (_SQUARE[4:], 0), (_SQUARE[4:], 2), (_SQUARE[:4], 1))
NODES = {
    1: np.array([[0], [2], [1]]),
    2: _SQUARE,
    3: np.array([[*node, z] for ring, z in _RINGS for node in ring]),
}
"""Where the nodes lie in a serendipity cell of side 2, in the order of Abaqus and VTK."""

_FACE_CORNERS = {
    2: FACES[:, :2],
    3: np.array(
        [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
    ),
}


@dataclass(frozen=True)
class Cell:
    """Its corners are its first nodes."""

    axes: int
    order: int
    """Of the polynomials along each edge."""
    is_serendipity: bool = False

    @cached_property
    def grid(self) -> Indices:
        """(node, axis): where each lies among the `lobatto` places of its order."""
        if self.is_serendipity:
            return NODES[self.axes]
        corners = [*map(tuple, NODES[self.axes][: 2**self.axes] // 2 * self.order)]
        others = (x for x in product(range(self.order + 1), repeat=self.axes) if x not in corners)
        return np.array([*corners, *others])

    @cached_property
    def nodes(self) -> Array:
        """(node, axis), from 0 to 1."""
        return np.asarray(lobatto(self.order)[self.grid])

    @property
    def side(self) -> "Cell":
        """The cell that each of its sides is."""
        return cell(self.axes - 1, self.order, self.is_serendipity)

    @cached_property
    def faces(self) -> Indices:
        """(side, node of that side): its own nodes. They run anticlockwise, seen from outside."""
        spread = cell(self.axes - 1, 1).shapes(self.side.nodes)
        places = spread @ self.nodes[_FACE_CORNERS[self.axes]]
        return np.asarray(np.abs(places[:, :, None] - self.nodes).sum(axis=-1).argmin(axis=-1))

    def shapes(self, places: Array) -> Array:
        """(place, node): the shape functions."""
        return self._terms(places) @ self._coefficients

    def slopes(self, places: Array) -> Array:
        """(place, node, axis): their derivatives."""
        by_axis = [self._terms(places, axis) @ self._coefficients for axis in range(self.axes)]
        return np.stack(by_axis, axis=-1)

    @cached_property
    def _coefficients(self) -> Array:
        return np.asarray(np.linalg.inv(self._terms(self.nodes)), float)

    def _terms(self, places: Array, by: int | None = None) -> Array:
        """(place, term): products of Legendre's polynomials, or their slopes along axis `by`."""
        legendre = np.polynomial.legendre
        degrees = np.array([*product(range(self.order + 1), repeat=self.axes)])
        if self.is_serendipity:
            degrees = degrees[(degrees == 2).sum(axis=1) <= 1]
        terms = np.ones((len(places), len(degrees)))
        for axis in range(self.axes):
            series = legendre.legder(np.eye(self.order + 1), int(axis == by), scl=2)
            terms *= legendre.legval(2 * places[:, axis] - 1, series).T[:, degrees[:, axis]]
        return terms


class Rule(NamedTuple):
    """Gauss's points in a cell, with its shape functions there."""

    places: Array
    weights: Array
    shapes: Array
    slopes: Array


@cache
def cell(axes: int, order: int, is_serendipity: bool = False) -> Cell:
    """The one of its kind, so that its tables are made once."""
    return Cell(axes, order, is_serendipity)


def cell_with(axes: int, nodes: int) -> Cell:
    """The one that has so many nodes."""
    if nodes == len(NODES[axes]):
        return cell(axes, 2, True)
    return cell(axes, round(nodes ** (1 / axes)) - 1)


@cache
def rule(of: Cell, points: int | None = None) -> Rule:
    """With that many `points` each way. By default, enough for the product of two shapes."""
    along, weights = np.polynomial.legendre.leggauss(points or of.order + 1)
    places = np.array([*product((along + 1) / 2, repeat=of.axes)])
    each = np.prod([*product(weights / 2, repeat=of.axes)], axis=1)
    return Rule(places, each, of.shapes(places), of.slopes(places))


@cache
def lobatto(order: int) -> Array:
    """Lobatto's places from 0 to 1, which crowd at the ends and so keep a high order stable."""
    inner = np.polynomial.legendre.Legendre.basis(order).deriv().roots()
    places = np.r_[-1.0, inner, 1.0]
    return np.asarray((places - places[::-1]) / 4 + 0.5)
