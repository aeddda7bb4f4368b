"""The boundary of a user's mesh as corners, with the arcs that its nodes were placed on."""

import math
from itertools import pairwise

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.meshing.arc_fitting import arc, corners_of
from weldbench.fem.meshing.outline import Edge

_ON_A_CIRCLE = 1e-7  # of its radius
_WIDEST_SIDE = math.radians(61)  # gmsh gives a circle at least seven nodes
_XY = np.array([1, 1j])


def corners_around(ring: Array, curves: list[Array]) -> list[list[float]]:
    """`curves` has the inner nodes of each curve that was meshed. Any other point is a corner."""
    curve_at = {z: i for i, nodes in enumerate(curves) for z in (nodes @ _XY).tolist()}
    z = ring @ _XY
    stops = [i for i, place in enumerate(z.tolist()) if place not in curve_at] or [0]
    edges = []
    for start, end in pairwise([*stops, stops[0] + len(z)]):
        run = z[np.arange(start, end + 1) % len(z)]
        is_one_curve = len(run) > 3 and len(run) - 2 == len(curves[curve_at[run[1]]])
        edges += (is_one_curve and _arcs(run)) or [Edge(a, b) for a, b in pairwise(run)]
    return corners_of(edges, edges[0].start)


def _arcs(z: np.ndarray) -> list[Edge]:
    """None, unless the points lie on one circle."""
    offsets = z - z[0]
    (x, y), *_ = np.linalg.lstsq(np.c_[offsets.real, offsets.imag], np.abs(offsets) ** 2 / 2)
    centre = z[0] + complex(x, y)
    arms = z - centre
    turns = np.angle(arms[1:] * arms[:-1].conj())
    if np.ptp(np.abs(arms)) > _ON_A_CIRCLE * abs(arms[0]) or np.abs(turns).max() > _WIDEST_SIDE:
        return []
    count = math.ceil(abs(turns.sum()) / (math.pi / 2) - _ON_A_CIRCLE)
    turn = float(turns.sum()) / count
    ends = [z[0], *(centre + arms[0] * np.exp(1j * turn * np.arange(1, count))), z[-1]]
    return [arc(a, b, turn) for a, b in pairwise(ends)]
