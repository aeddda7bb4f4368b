"""The supports of a meshed section: what they hold, whether that is enough, and their reactions."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from weldbench.core.arrays import Array, Indices, Mask
from weldbench.core.errors import FailedCheckError, InputError, require
from weldbench.fem.analysis import Hold, Mesh, Stage
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.quads import Quads
from weldbench.fem.meshing.shape import Shape, Tip
from weldbench.fem.meshing.tiling import SURFACE
from weldbench.sections.inputs import DrawnSection

if TYPE_CHECKING:  # a sketch needs the supports, and no solver
    from weldbench.fem.solid import Solid, SolidState

AXIS = "axis"
"""The name in the mesh of the nodes on the axis of symmetry, which cannot leave it."""

_SQUARE = np.radians(89)
_IMBALANCE = 1e-4  # of all the loads and reactions together
_NEGLIGIBLE = 1e-3  # of the same
_NEARLY_BALANCED = 0.2  # the share of the loads that is left over


def holds_of(section: DrawnSection, shape: Shape, mesh: Mesh) -> tuple[Hold, ...]:
    """Of a mesh in which support 1 is "support_1", once they are known to hold it."""
    holds = tuple(
        Hold(f"support_{i}", axis, distance)
        for i, support in enumerate(section.supports or (), 1)
        for axis, distance in support.displacements.items()
    )
    holds += (Hold(AXIS, 0),) if AXIS in mesh.spots else ()
    _require_agreement(mesh, holds)
    _require_held(mesh, holds, section.is_axisymmetric)
    for tip in (tip for tip in shape.tips if tip.mirrored):
        _require_mirror(mesh, holds, tip)
    return holds


def gripped_points(section: DrawnSection, shape: Shape, lines: Mapping[str, Mask]) -> Indices:
    """Where stress is infinite: the ends of supports' `lines`, but for a slider's at a corner."""
    corners = shape.segments[shape.on_boundary, 0][shape.turns > _SQUARE]
    found = [np.empty(0, np.int64)]
    for i, support in enumerate(section.supports or (), 1):
        if support.along:
            ends = np.flatnonzero(np.bincount(shape.segments[lines[f"support_{i}"]].ravel()) == 1)
            found.append(ends if len(support.displacements) > 1 else np.setdiff1d(ends, corners))
    return np.concatenate(found)


def _require_agreement(mesh: Mesh, holds: tuple[Hold, ...]) -> None:
    for one, other in combinations(holds, 2):
        if one.axis == other.axis and one.value != other.value:
            for node in np.intersect1d(mesh.nodes(one.boundary), mesh.nodes(other.boundary)):
                raise InputError(
                    f"{_called(one)} and {_called(other)} move {spell(mesh.points[node])} "
                    f"by different amounts in {'xy'[one.axis]}; leave a gap between them"
                )


def _called(hold: Hold) -> str:
    return "the axis" if hold.boundary == AXIS else hold.boundary.replace("_", " ")


def require_one_piece(quads: Quads) -> None:
    """Of a section's cells, with its cracks opened."""
    links = np.repeat(quads.cells[:, 0], 4), quads.cells.ravel()
    graph = coo_array((np.ones(quads.cells.size), links), shape=(len(quads.points),) * 2)
    count, pieces = connected_components(graph, directed=False)
    loose = quads.points[pieces == np.bincount(pieces).argmin()].mean(axis=0)
    require(
        count == 1,
        f"a crack cuts the section in two, and parts the piece about {spell(loose.round(2))}; "
        "leave a ligament",
    )


def _require_held(mesh: Mesh, holds: tuple[Hold, ...], is_axisymmetric: bool) -> None:
    """The solver would find some answer for a body that is free to move, so refuse one."""
    # A ring resists a radial shift, and turning inside out, by its own stiffness.
    for axis in (1,) if is_axisymmetric else (0, 1):
        require(
            any(hold.axis == axis for hold in holds),
            f"the section is free to slide in {'xy'[axis]}; add a support that holds it so",
        )
    if not is_axisymmetric:
        # It can turn if all that is held in x is at one height, and all held in y at one x.
        y, x = (
            np.concatenate(
                [mesh.points[mesh.nodes(h.boundary), 1 - i] for h in holds if h.axis == i]
            )
            for i in (0, 1)
        )
        require(
            max(np.ptp(x), np.ptp(y)) > 1e-6 * mesh.size,
            f"the section is free to turn about {spell((x[0], y[0]))}; add a support elsewhere",
        )


def _require_mirror(mesh: Mesh, holds: tuple[Hold, ...], tip: Tip) -> None:
    across = int(np.argmin(np.abs(tip.direction)))
    place, free = tip.position + tip.direction * tip.clearance / 3, mesh.nodes(SURFACE)
    ahead = free[np.hypot(*(mesh.points[free] - place).T).argmin()]
    held = {(hold.axis, hold.value) for hold in holds if ahead in mesh.nodes(hold.boundary)}
    if held != {(across, 0)} or abs(tip.direction[across]) > 1e-6:
        raise InputError(
            f"the crack at {spell(tip.position)} lies along the boundary, so that must be a mirror "
            "plane along x or y: hold the line ahead of it still, in the normal direction alone"
        )


def reactions(section: DrawnSection, solid: "Solid", stage: Stage, state: "SolidState") -> Array:
    """(support, axis): the force on the section, once all are known to balance the loads.

    A node that two supports hold counts for the first.
    """
    mesh = solid.body.mesh
    left, at_nodes = state.history.reaction.reshape(-1, 2).copy(), stage.forces.copy()
    found = np.zeros((len(section.supports or ()), 2))
    for hold in (hold for hold in stage.holds if hold.boundary != AXIS):
        nodes = mesh.nodes(hold.boundary)
        at_nodes[nodes, hold.axis] += left[nodes, hold.axis]
        found[int(hold.boundary.split("_")[1]) - 1, hold.axis] += left[nodes, hold.axis].sum()
        left[nodes, hold.axis] = 0.0
    scale = np.abs(stage.forces).sum() + np.abs(at_nodes - stage.forces).sum()
    if solid.contacts:  # faces that press on a mirror plane are supported by it
        at_nodes += solid.contacts.on_nodes(state.displacement).reshape(-1, 2)
    places = mesh.points + solid.body.deflects * state.displacement.reshape(-1, 2)
    x, y = ((x - x.mean()) / mesh.size for x in places.T)
    totals = [*map(np.sum, at_nodes.T), x @ at_nodes[:, 1] - y @ at_nodes[:, 0]]
    imbalance = abs(totals[1]) if section.is_axisymmetric else np.abs(totals).max()
    if not imbalance <= _IMBALANCE * scale:
        raise FailedCheckError(f"the reactions differ from the loads by {imbalance / scale:.2%}")
    return found


def point_reactions(section: DrawnSection, stage: Stage, found: Array) -> list[int]:
    """The indices of the supports at a point that take a load."""
    least = _NEGLIGIBLE * (np.abs(stage.forces).sum() + np.abs(found).sum())
    return [
        i for i, x in enumerate(section.supports or ()) if x.at and np.abs(found[i]).max() > least
    ]


def require_spread_moves(section: DrawnSection, stage: Stage, found: Array) -> None:
    """A point that is moved gives way more on each finer mesh, so the load tends to 0."""
    for i in point_reactions(section, stage, found):
        require(
            (section.supports or [])[i].is_zero,
            f"support {i + 1} moves one point, which can pass no load; move a line, with along",
        )


def support_doubts(section: DrawnSection, stage: Stage, found: Array) -> Iterator[str]:
    """A support that is only there to steady the section should take no load."""
    supports = section.supports or []
    for i in point_reactions(section, stage, found):
        at, force = supports[i].points[0], found[i]
        axis = int(np.abs(force).argmax())
        holding = [x for x in supports if axis in x.displacements]
        is_left_over = abs(force[axis]) < _NEARLY_BALANCED * np.abs(stage.forces[:, axis]).sum()
        if len(holding) == 1 or (is_left_over and all(x.at for x in holding)):
            yield (
                f"the loads do not balance in {'xy'[axis]}, so support {i + 1} takes "
                f"{force[axis]:.4g} {'N' if section.is_axisymmetric else 'N/mm'} at the one point "
                f"{spell(at)}; check for a missing load"
            )
