"""The program that `gmsh_process` runs: it does each job that arrives on its standard input.

It is the only code that loads gmsh, and it meshes without weldbench, so that it starts quickly.
Each reply is a pair: "done" and what the job returns, or "refused" or "unavailable" and the reason.
"""

import faulthandler
import math
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

_STEPS = {"Line": 1, "Circle": 16, "Ellipse": 16}
_MOST_STEPS, _ALL_STEPS = 2**15, 2**21  # along any other curve, and along all of them
_SECONDS, _SECONDS_PER_BYTE = 10, 2e-6  # to read a mesh: many times what a sound one takes
_MEMORY, _MEMORY_PER_BYTE = 2**30, 60


def serve() -> None:
    """Take the caller's import path, then do jobs until the caller closes the pipe."""
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever gmsh prints must stay out of the replies
    sys.path[:] = pickle.load(requests)
    with suppress(EOFError):
        while True:
            pickle.dump(_answer(*pickle.load(requests)), replies)
            replies.flush()


def _answer(job: str, arguments: dict[str, Any]) -> tuple[str, Any]:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        return "unavailable", str(error)
    gmsh.initialize(readConfigFiles=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        return "done", _JOBS[job](gmsh, **arguments)
    except MemoryError:
        raise
    except Exception as error:  # gmsh raises nothing narrower
        return "refused", str(error)
    finally:
        gmsh.finalize()


def _mesh(gmsh: Any, **request: Any) -> tuple[Any, ...]:
    for name, value in request["options"].items():
        gmsh.option.setNumber(name, value)
    _draw(gmsh.model, request)
    _set_sizes(gmsh.model, request["size_sources"], request["size_growth"])
    gmsh.model.mesh.generate(2)
    return _read(gmsh.model)


def _draw(model: Any, request: dict[str, Any]) -> None:
    geometry = model.geo
    for tag, (x, y) in enumerate(request["points"], 1):
        geometry.addPoint(x, y, 0, tag=tag)
    for tag, (start, end, is_whole) in enumerate(request["lines"], 1):
        geometry.addLine(start, end, tag)
        if is_whole:
            geometry.mesh.setTransfiniteCurve(tag, 2)
    surface = geometry.addPlaneSurface([geometry.addCurveLoop(loop) for loop in request["loops"]])
    geometry.synchronize()
    if request["embedded"]:
        model.mesh.embed(1, request["embedded"], 2, surface)


def _set_sizes(model: Any, sources: Any, growth: float) -> None:
    """The least size that any source asks for. Each is a ball of no radius, with a thick shell."""
    x, y, _, far_x, far_y, _ = model.getBoundingBox(-1, -1)
    field, reach, balls = model.mesh.field, 4 * math.hypot(far_x - x, far_y - y), []
    for x, y, size in sources.tolist():
        balls.append(field.add("Ball"))
        far = size + growth * reach
        settings = {"XCenter": x, "YCenter": y, "Thickness": reach, "VIn": size, "VOut": far}
        for name, value in settings.items():
            field.setNumber(balls[-1], name, value)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", balls)
    field.setAsBackgroundMesh(least)


def _read(model: Any) -> tuple[Any, ...]:
    import numpy as np  # only once the caller's import path is in place

    tags, coordinates, _ = model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 2))
    points[tags] = coordinates.reshape(-1, 3)[:, :2]
    _, cells, corners = model.mesh.getElements(2)
    blocks = zip(cells, corners, strict=True)
    return points, [nodes.astype(np.int64).reshape(len(x), -1) for x, nodes in blocks]


def _curves(gmsh: Any, path: str, is_step: bool) -> tuple[list[Any], tuple[int, ...]]:
    model = gmsh.model
    if is_step:
        model.occ.importShapes(path, highestDimOnly=False, format="step")
        if len(model.occ.getEntities(2)) > 1:
            model.occ.removeAllDuplicates()  # so that faces which meet share their curves
        model.occ.synchronize()
    else:
        gmsh.open(path)
    # As in a mesh that gmsh saves, a surface that is left out of the groups may fill a hole.
    surfaces = [x for x in model.getEntities(2) if len(model.getPhysicalGroupsForEntity(*x))]
    surfaces = surfaces or model.getEntities(2)
    sides = [tag for x in surfaces for _, tag in model.getBoundary([x], False, False)]
    curves, found = model.getEntities(1), []
    for dim, tag in [*curves, *model.getEntities(0)]:
        numbers = model.getPhysicalGroupsForEntity(dim, tag)
        groups = tuple((int(x), model.getPhysicalName(dim, x)) for x in numbers)
        if dim or groups:
            points = _points(model, dim, tag, _ALL_STEPS // max(len(curves), 1))
            found.append((points, groups, sides.count(tag) if surfaces else None, tag))
    return found, tuple(x[1] for x in model.getEntities(2) if x not in surfaces)


def _points(model: Any, dim: int, tag: int, share: int) -> Any:
    """A spline's knots are not told, so it is searched closely for small features."""
    import numpy as np

    from weldbench.fem.meshing.grading import sampled

    def places_at(steps: Any) -> Any:
        return np.reshape(model.getValue(dim, tag, steps), (-1, 3))

    if not dim:
        return places_at([])
    steps = _STEPS.get(model.getType(dim, tag), min(max(share, 64), _MOST_STEPS))
    (low,), (high,) = model.getParametrizationBounds(dim, tag)
    return sampled(places_at, np.linspace(low, high, steps + 1))


def _msh(gmsh: Any, path: str, is_version_2: bool) -> tuple[Any, ...]:
    """The fields of `MshContents`."""
    import numpy as np

    model = gmsh.model
    group_of = _group_of_each_element(gmsh, path) if is_version_2 else None
    with _bounded(path):
        gmsh.merge(path)
    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    order = np.argsort(tags)

    def rows(nodes: Any) -> Any:
        return order[np.searchsorted(tags, np.asarray(nodes, tags.dtype), sorter=order)]

    def groups_of(entity: tuple[int, int]) -> tuple[int, ...]:
        return tuple(abs(int(x)) for x in model.getPhysicalGroupsForEntity(*entity))

    blocks, nodes_on = [], {entity: list[int]() for entity in model.getEntities()}
    for entity in model.getEntities():
        whole = _whole(model, entity)
        nodes_on[whole].extend(model.mesh.getNodes(*entity, returnParametricCoord=False)[0])
        if whole[0] != entity[0]:  # a line between partitions is no part of the geometry
            continue
        partitions = tuple(model.getPartitions(*entity).tolist())
        for kind, elements, nodes in zip(*model.mesh.getElements(*entity), strict=True):
            cells = rows(nodes).reshape(len(elements), -1)
            if group_of is None:
                blocks.append((*whole, groups_of(whole), partitions, int(kind), cells))
                continue
            own = np.array([group_of[x] for x in elements.tolist()])
            for x in dict.fromkeys(own.tolist()):
                blocks.append((*whole, (x,) if x else (), partitions, int(kind), cells[own == x]))
    curves = []
    for curve in (x for x in model.getEntities(1) if _whole(model, x) == x and not is_version_2):
        ends = [node for end in model.getBoundary([curve], False, False) for node in nodes_on[end]]
        curves.append((curve[1], groups_of(curve), rows(nodes_on[curve]), rows(ends)))
    return coordinates.reshape(-1, 3), blocks, curves, model.getNumberOfPartitions()


def _group_of_each_element(gmsh: Any, path: str) -> dict[int, int]:
    """Version 2 gives each element its own group, but gmsh would give that to its whole entity.

    So the file is first read with its groups taken for entities.
    """
    gmsh.option.setNumber("Mesh.SwitchElementTags", 1)
    with _bounded(path):
        gmsh.merge(path)
    group_of: dict[int, int] = {}
    for entity in gmsh.model.getEntities():
        for tags in gmsh.model.mesh.getElements(*entity)[1]:
            group_of |= dict.fromkeys(tags.tolist(), _whole(gmsh.model, entity)[1])
    gmsh.clear()
    gmsh.option.setNumber("Mesh.SwitchElementTags", 0)
    return group_of


def _whole(model: Any, entity: tuple[int, int]) -> tuple[int, int]:
    """The entity of which this is the part in one partition, or else itself."""
    parent: tuple[int, int] = model.getParent(*entity)
    return parent if parent[0] >= 0 else entity


@contextmanager
def _bounded(path: str) -> Iterator[None]:
    """Gmsh trusts the counts in a file, so a damaged one could take hours, or all the memory."""
    size = Path(path).stat().st_size
    with ExitStack() as restore:
        faulthandler.dump_traceback_later(_SECONDS + _SECONDS_PER_BYTE * size, exit=True)
        restore.callback(faulthandler.cancel_dump_traceback_later)
        if sys.platform == "linux":
            import resource

            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY:
                resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY + _MEMORY_PER_BYTE * size, hard))
                restore.callback(resource.setrlimit, resource.RLIMIT_DATA, (soft, hard))
        yield


_JOBS: dict[str, Callable[..., Any]] = {"mesh": _mesh, "curves": _curves, "msh": _msh}

if __name__ == "__main__":
    serve()
