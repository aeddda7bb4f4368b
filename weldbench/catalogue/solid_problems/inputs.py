"""The inputs of the solid problems that have known answers."""

from typing import Literal

from weldbench.modelling.inputs import Inputs, choice, number


class ElasticSolid(Inputs):
    """A linear elastic solid."""

    youngs_modulus: float = number(
        "Young's modulus", "MPa", default=210000.0, gt=0, blank="allowed"
    )
    poisson_ratio: float = number("Poisson's ratio", "", default=0.3, ge=0, lt=0.5, blank="allowed")


class EllipticMembrane(ElasticSolid):
    """NAFEMS LE1: an elliptic membrane in plane stress, pulled outwards."""

    tension: float = number("on the outer edge", "MPa", default=10.0, gt=0)


class ManufacturedSquare(ElasticSolid):
    """A distorted square in plane strain, loaded so as to take a known displacement."""


class ThickCylinder(ElasticSolid):
    """A perfectly plastic thick cylinder in plane strain, expanded from its bore."""

    inner_radius: float = number("of the bore", "mm", gt=0)
    wall: float = number("thickness of the wall", "mm", gt=0)
    yield_strength: float = number("yield strength", "MPa", gt=0)
    expansion: float = number("radial displacement of the bore", "mm", gt=0)


class StretchedCylinder(ThickCylinder):
    """The same cylinder, expanded in finite strain."""


class CrackedStrip(ElasticSolid):
    """A long strip in plane strain with two opposite edge cracks, pulled by a dead load."""

    width: float = number("of the strip", "mm", default=40.0, gt=0)
    depth_ratio: float = number("both cracks over the width", "", default=0.5, ge=0.1, le=0.9)
    stress: float = number("at its ends", "MPa", gt=0)
    yield_strength: float | None = number(
        "after which it hardens by a fifth power; elastic without", "MPa", default=None, gt=0
    )
    kinematics: Literal["small", "finite"] = choice("small or finite strain", "small")


class ToeCorner(Inputs):
    """The power of its length by which a toe crack's K exceeds a plain crack's."""

    flank_angle: float = number("of the weld to the plate", "deg", default=45.0, ge=20, le=70)
    crack_length: float = number("from this to a third of it", "mm", default=0.003, ge=0.001, le=1)


class ManufacturedCube(ElasticSolid):
    """A distorted cube, loaded so as to take a known displacement."""


class LongBend(ElasticSolid):
    """An elastic pipe bend, far from its ends, under an in-plane moment."""

    pipe_factor: float = number("wall times bend radius, over the radius squared", "", ge=0.1, le=5)
    slenderness: float = number("bend radius over the pipe's", "", default=10.0, ge=5, le=30)
