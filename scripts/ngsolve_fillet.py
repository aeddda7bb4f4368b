"""The toe of a fillet weld in NGSolve, the fastest peer: three orders on one curved mesh."""

import math
from collections.abc import Sequence
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ

_E, _NU = 206000.0, 0.3
_MU, _LAMBDA = _E / 2 / (1 + _NU), _E * _NU / (1 + _NU) / (1 - 2 * _NU)


def solve(
    thickness: float,
    attachment: float,
    leg: float,
    radius: float,
    orders: Sequence[int] = (3, 4, 5),
    samples: int = 12,
) -> list[float]:
    """The stress concentration at each order, for the built-in suite's fillet.toml.

    It is the largest of `samples` on each side of the toe. Twelve can miss the peak by 0.01 %.
    """
    ng.SetNumThreads(1)
    mesh = _mesh(thickness / 2, attachment / 2, leg, radius)
    mesh.Curve(max(orders))
    places = ng.IntegrationRule([(x, 0, 0) for x in np.linspace(0, 1, samples)], [0] * samples)
    on_toe = mesh.MapToAllElements(places, mesh.Boundaries("toe"))
    found = []
    for order in orders:
        space = ng.VectorH1(mesh, order=order, dirichletx="axis", dirichlety="bottom")
        u, v = space.TnT()
        energy = ng.InnerProduct(_stress(u), ng.Sym(ng.Grad(v))).Compile()
        stiffness = ng.BilinearForm(energy * ng.dx, symmetric=True).Assemble()
        load = ng.LinearForm(v[0] * ng.ds("end")).Assemble()
        inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        moved = ng.GridFunction(space)
        moved.vec.data = inverse * load.vec
        # On a free surface, the trace is the stress along it.
        found.append(float(ng.BoundaryFromVolumeCF(ng.Trace(_stress(moved)))(on_toe).max()))
    return found


def _stress(u: Any) -> Any:
    return 2 * _MU * ng.Sym(ng.Grad(u)) + _LAMBDA * ng.div(u) * ng.Id(2)


def _mesh(t: float, a: float, leg: float, radius: float) -> Any:
    """Of a quarter, whose plate is `t` thick and whose attachment is `a` thick."""
    foot, head = complex(a + leg, t), complex(a, t + leg)
    toe, top = _rounded(200 + 1j * t, foot, head, radius), _rounded(foot, head, a + 100j, radius)
    edges = [
        *(_line(0, 200), _line(200, 200 + 1j * t), _line(200 + 1j * t, toe[0])),
        *(occ.ArcOfCircle(*map(_point, toe)), _line(toe[2], top[0])),
        *(occ.ArcOfCircle(*map(_point, top)), _line(top[2], a + 100j)),
        *(_line(a + 100j, 100j), _line(100j, 0)),
    ]
    face = occ.Face(occ.Wire(edges))
    for name, near in {"bottom": 100, "end": 200 + 0.5j * t, "axis": 50j, "toe": toe[1]}.items():
        face.edges.Nearest(_point(near)).name = name
    face.edges.Nearest(_point(toe[1])).maxh = radius * math.pi / 4 / 5
    geometry = occ.OCCGeometry(face, dim=2)
    return ng.Mesh(geometry.GenerateMesh(maxh=4 * t, grading=0.5, curvaturesafety=2))


def _rounded(before: complex, corner: complex, after: complex, radius: float) -> list[complex]:
    """The start, middle and end of the arc that rounds a corner."""
    u, v = ((x - corner) / abs(x - corner) for x in (before, after))
    half, inward = math.acos((u / v).real) / 2, (u + v) / abs(u + v)
    centre, reach = corner + inward * radius / math.sin(half), radius / math.tan(half)
    return [corner + reach * u, centre - radius * inward, corner + reach * v]


def _point(z: complex) -> Any:
    return occ.Pnt(z.real, z.imag, 0)


def _line(start: complex, end: complex) -> Any:
    return occ.Segment(_point(start), _point(end))
