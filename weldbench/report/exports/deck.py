"""An analysis as an input deck that both Abaqus and CalculiX read.

meshio cannot write these element types, so the deck is written here.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from weldbench.core.arrays import Indices
from weldbench.fem.analysis import Analysis, Body, Mesh, Stage, Tie, Turn

_ELEMENTS = {"axisymmetric": "CAX8", "plane strain": "CPE8", "plane stress": "CPS8", "3D": "C3D20"}
_HARDENING_POINTS = 190  # CalculiX resamples a table of over 200
_PER_LINE = 16
_NO_ARM = 1e-9  # mm
_THINNEST = 1e-4  # of the largest cell; a thinner layer is lost in round-off


def deck_text(analysis: Analysis, title: str) -> str:
    """The whole deck, in N, mm and MPa. `title` is only ever a comment."""
    body = analysis.body
    comments, thickness = [title, "Units: N, mm, MPa.", *analysis.notes], _thickness(body)
    if thickness != 1:
        comments += [
            f"It is {thickness:g} mm thick, as CalculiX solves plane stress with bricks.",
            f"Its forces are for that thickness. Divide a reaction by {thickness:g} for N/mm.",
        ]
    lines = [
        *(f"** {re.sub(r'[^ -~]', '?', comment)[:120]}" for comment in comments),
        *_mesh(body, analysis.gauges),
        *_materials(body),
        *_ties(body, analysis.stages[-1].turn),
        *(line for stage in analysis.stages for line in _step(analysis, stage)),
    ]
    return "\n".join(lines) + "\n"


def _thickness(body: Body) -> float:
    """A layer is in plane stress only where it is thinner than its features, and so its cells."""
    if body.idealisation != "plane stress":
        return 1.0
    corners = body.mesh.points[body.mesh.cells[:, :4]]
    sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
    return float(10 ** np.floor(np.log10(max(sides.min(), _THINNEST * sides.max()))))


def _mesh(body: Body, gauges: dict[str, Indices]) -> Iterator[str]:
    mesh = body.mesh
    element = _ELEMENTS[body.idealisation] + ("" if body.full_integration else "R")
    yield "*NODE"
    yield from (_row(number, *point) for number, point in enumerate(mesh.points, 1))
    for zone, cells in mesh.zones.items():
        yield f"*ELEMENT, TYPE={element}, ELSET={zone.upper()}"
        yield from (",\n".join(_rows(np.r_[cell, mesh.cells[cell]] + 1)) for cell in cells)
    named = mesh.boundaries | mesh.spots
    for name, nodes in ({name: mesh.nodes(name) for name in named} | gauges).items():
        yield f"*NSET, NSET={name.upper()}"
        yield from _rows(nodes + 1)


def _materials(body: Body) -> Iterator[str]:
    for zone in body.mesh.zones:
        material, name = body.materials[zone], zone.upper()
        yield from (f"*MATERIAL, NAME={name}", "*ELASTIC")
        yield _row(material.youngs_modulus, material.poisson_ratio)
        if material.flow_stress:
            yield "*PLASTIC"
            strain, stress = material.hardening(_HARDENING_POINTS)
            yield from map(_row, stress, strain)
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
        if body.idealisation == "plane stress":
            yield _row(_thickness(body))


def _ties(body: Body, turn: Turn | None) -> Iterator[str]:
    """A boundary that turns follows a spare node, whose x, y and z are sine, cosine - 1 and 0."""
    spare = len(body.mesh.points) + 1
    ties = set(body.ties)
    if turn:
        yield from ("*NODE, NSET=TURN", _row(spare, 0, 0, 0))
        ties |= {Tie(turn.boundary, 0), Tie(turn.boundary, 1)}
    for boundary, axis in sorted(ties):
        nodes = body.mesh.nodes(boundary) + 1
        arms = np.zeros((len(nodes), 2))
        if turn and turn.boundary == boundary:
            arms = turn.arms(body.mesh)
        leader = spare, 3
        if (boundary, axis) in body.ties:
            leader, nodes, arms = (nodes[0], axis + 1), nodes[1:], arms[1:] - arms[0]
        yield "*EQUATION"
        for node, (x, y) in zip(nodes, arms, strict=True):
            by_turn = enumerate((-y, x) if axis == 0 else (x, y), 1)
            terms = [(node, axis + 1, 1), (*leader, -1)]
            terms += [(spare, dof, -arm) for dof, arm in by_turn if abs(arm) > _NO_ARM]
            yield from (str(len(terms)), _row(*chain(*terms)))


def _turning(body: Body, turn: Turn, increments: int) -> Iterator[str]:
    """Move the spare node of `_ties` along its circle, after a first increment at rest.

    CalculiX 2.20 counts the loads of earlier steps twice, in the first iteration of a step whose
    first increment moves a support. A pressurised elbow does not recover from that.
    """
    if not turn.angle:
        yield "TURN, 1, 3, 0"
        return
    yield "TURN, 3, 3, 0"
    times = np.linspace(0, 1, increments + 1)
    shares = np.r_[0, np.linspace(0, 1, increments)]
    path = np.array([turn.sine_and_cosine(body, share) for share in shares]) - (0, 1)
    for dof, name in enumerate(("SINE", "COSINE_LESS_1"), 1):
        yield f"*AMPLITUDE, NAME={name}"
        yield from map(_row, times, path[:, dof - 1])
        yield from (f"*BOUNDARY, AMPLITUDE={name}", f"TURN, {dof}, {dof}, 1")


def _step(analysis: Analysis, stage: Stage) -> Iterator[str]:
    mesh, size = analysis.body.mesh, 1 / stage.increments
    yield f"*STEP, INC=1000{', NLGEOM' if analysis.body.finite_strain else ''}"
    yield from ("*STATIC", _row(size, 1.0, 1e-5 * size, size), "*BOUNDARY")
    for hold in stage.holds:
        if np.ndim(hold.value) == 0:
            yield (
                f"{hold.boundary.upper()}, {_row(hold.axis + 1, hold.axis + 1, float(hold.value))}"
            )
            continue
        for node, value in zip(mesh.nodes(hold.boundary) + 1, np.asarray(hold.value), strict=True):
            yield _row(node, hold.axis + 1, hold.axis + 1, value)
    if stage.turn:
        yield from _turning(analysis.body, stage.turn, stage.increments)
    if stage.forces.any():
        yield "*CLOAD"
        forces = stage.forces * _thickness(analysis.body)
        for node, axis in np.argwhere(forces):
            yield _row(node + 1, axis + 1, forces[node, axis])
    if pressures := list(_pressures(mesh, stage)):
        yield from ("*DLOAD", *pressures)
    yield from (f"*NODE PRINT, NSET={analysis.reaction.upper()}, TOTALS=YES", "RF")
    for gauge in analysis.gauges:
        yield from (f"*NODE PRINT, NSET={gauge.upper()}", "U")
    yield from ("*NODE FILE", "U", "*EL FILE", "S, PEEQ", "*END STEP")


def _pressures(mesh: Mesh, stage: Stage) -> Iterable[str]:
    for boundary, pressure in stage.pressures.items():
        for cell, side in mesh.boundaries[boundary] if pressure else ():
            yield f"{cell + 1}, P{side + 1}, {pressure:.12g}"


def _rows(numbers: Indices) -> Iterator[str]:
    return (_row(*numbers[i : i + _PER_LINE]) for i in range(0, len(numbers), _PER_LINE))


def _row(*numbers: float) -> str:
    """CalculiX reads at most 20 characters of a number."""
    return ", ".join(f"{number:.12g}" for number in numbers)
