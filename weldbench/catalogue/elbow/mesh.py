"""A quarter of an elbow with its tangent, which bends in the plane z = 0.

The middle of the bend lies in the plane y = 0, about the origin, with its extrados towards +x.
"""

import math

import numpy as np

from weldbench.catalogue.elbow.inputs import EXTRADOS, INTRADOS, REFINEMENT_ELBOW, Elbow
from weldbench.core.arrays import Array
from weldbench.core.errors import require
from weldbench.fem.analysis import Mesh
from weldbench.fem.meshing.grading import graded
from weldbench.fem.meshing.structured import brick_mesh

_TAPER = 0.25  # diameters of tangent over which an induction bend's wall evens out

_LAYERS = 2  # at every level. Their four points carry the wall's plastic moment exactly
# At level 0, in lengths over which the wall bends: the root of radius times thickness.
_AROUND = 1.5
_ALONG = {"closing": 3.0, "opening": 1.5}  # an opening bend wrinkles
_FEWEST_AROUND = 6
_FEWEST_ALONG = 2
_GROWTH = 0.3


def elbow_mesh(elbow: Elbow, level: int) -> Mesh:
    """Zones "bend" and "tangent", from "start" to "end". "back" and "front" lie in z = 0."""
    wall, outer, split = tangent_wall(elbow), elbow.diameter / 2, REFINEMENT_ELBOW**level
    require(INTRADOS * wall < outer, "the wall is too thick to leave a bore in the FE mesh")
    bending = math.sqrt((outer - wall / 2) * wall)
    size, arc = (
        _ALONG[elbow.direction] * bending,
        elbow.bend_radius * math.radians(elbow.bend_angle / 2),
    )
    around = max(math.ceil(math.pi * (outer - wall / 2) / (_AROUND * bending)), _FEWEST_AROUND)
    bend = graded(
        arc, lambda s: np.full_like(s, min(size, arc / _FEWEST_ALONG)), level, REFINEMENT_ELBOW
    )
    tangent = graded(
        elbow.tangent_ratio * elbow.diameter, lambda s: size + _GROWTH * s, level, REFINEMENT_ELBOW
    )

    def place(share: Array, along: Array, angle: Array) -> tuple[Array, Array, Array]:
        beyond, outwards = np.maximum(along - arc, 0.0), np.cos(angle)
        radius = outer - (1 - share) * wall * _thickening(elbow, outwards, beyond)
        turn = np.exp(1j * np.minimum(along, arc) / elbow.bend_radius)
        plane = (elbow.bend_radius + radius * outwards + 1j * beyond) * turn - elbow.bend_radius
        return plane.real, plane.imag, radius * np.sin(angle)

    return brick_mesh(
        np.linspace(0, 1, _LAYERS + 1),
        np.concatenate([bend, arc + tangent[1:]]),
        np.linspace(0, math.pi, round(around * split) + 1),
        ["bend"] * (len(bend) - 1) + ["tangent"] * (len(tangent) - 1),
    ).mapped(place)


def tangent_wall(elbow: Elbow) -> float:
    """The wall of the pipe from which the bend was made, in mm."""
    return elbow.thickness / (EXTRADOS if elbow.process == "induction" else 1.0)


def _thickening(elbow: Elbow, outwards: Array, beyond: Array) -> Array:
    """A parabola through the extrados, the unchanged crown and the intrados."""
    if elbow.process == "mandrel":
        return np.ones_like(outwards)
    change = (EXTRADOS - INTRADOS + (EXTRADOS + INTRADOS - 2) * outwards) * outwards / 2
    left = np.cos(np.pi / 2 * np.minimum(beyond / (_TAPER * elbow.diameter), 1.0)) ** 2
    return np.asarray(1 + change * left)
