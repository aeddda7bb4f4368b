"""The program that `gmsh_process` runs: it meshes each sketch that arrives on its standard input.

It is the only code that loads gmsh, and it meshes without weldbench, so that it starts quickly.
It also reads geometry files. Each reply is a pair: "meshed", "read", "refused" or "unavailable",
then the mesh, the curves or the reason.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_FEW = 8  # sources, up to which plain Python is faster than NumPy
_STEPS = {"Line": 1, "Circle": 16, "Ellipse": 16}
_MOST_STEPS, _ALL_STEPS = 2**15, 2**21  # along any other curve, and along all of them


def serve() -> None:
    """Take the caller's import path, then answer sketches until the caller closes the pipe."""
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever gmsh prints must stay out of the replies
    sys.path[:] = pickle.load(requests)
    with suppress(EOFError):
        while True:
            pickle.dump(_answer(pickle.load(requests)), replies)
            replies.flush()


def _answer(sketch: dict[str, Any]) -> tuple[str, Any]:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        return "unavailable", str(error)
    gmsh.initialize(readConfigFiles=False)
    try:
        if "path" in sketch:
            return "read", _curves(gmsh, **sketch)
        for name, value in {"General.Terminal": 0, **sketch["options"]}.items():
            gmsh.option.setNumber(name, value)
        _draw(gmsh.model, sketch)
        if sketch["size_sources"] is not None:
            gmsh.model.mesh.setSizeCallback(_sizes(sketch["size_sources"], sketch["size_growth"]))
        gmsh.model.mesh.generate(2)
        return "meshed", _read(gmsh.model)
    except MemoryError:
        raise
    except Exception as error:  # gmsh raises nothing narrower
        return "refused", str(error)
    finally:
        gmsh.finalize()


def _draw(model: Any, sketch: dict[str, Any]) -> None:
    geometry = model.geo
    for tag, (x, y) in enumerate(sketch["points"], 1):
        geometry.addPoint(x, y, 0, tag=tag)
    for tag, (start, end, elements, growth) in enumerate(sketch["lines"], 1):
        geometry.addLine(start, end, tag)
        if elements:
            geometry.mesh.setTransfiniteCurve(tag, elements + 1, coef=growth)
    for tag, (loops, _, structured) in enumerate(sketch["surfaces"], 1):
        geometry.addPlaneSurface([geometry.addCurveLoop(loop) for loop in loops], tag)
        if structured:
            geometry.mesh.setTransfiniteSurface(tag)
            geometry.mesh.setRecombine(2, tag)
    geometry.synchronize()
    for tag, (_, embedded, _) in enumerate(sketch["surfaces"], 1):
        if embedded:
            model.mesh.embed(1, embedded, 2, tag)


def _sizes(sources: Any, growth: float) -> Callable[..., float]:
    """The least size that any source asks for, as the function that gmsh calls at each place."""
    places, sizes = sources[:, 0] + 1j * sources[:, 1], sources[:, 2]
    pairs = list(zip(sizes.tolist(), places.tolist(), strict=True))

    def size(dim: int, tag: int, x: float, y: float, z: float, default: float) -> float:
        here = complex(x, y)
        if len(pairs) <= _FEW:
            return float(min([size + growth * abs(place - here) for size, place in pairs]))
        asked = sizes + growth * abs(places - here)
        return float(asked[asked.argmin()])  # on so few numbers, `min` takes much longer

    return size


def _read(model: Any) -> tuple[Any, ...]:
    import numpy as np  # only once the caller's import path is in place

    tags, coordinates, _ = model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 2))
    points[tags] = coordinates.reshape(-1, 3)[:, :2]

    def blocks(dim: int, tag: int) -> list[Any]:
        _, elements, nodes = model.mesh.getElements(dim, tag)
        return [
            y.astype(np.int64).reshape(len(x), -1) for x, y in zip(elements, nodes, strict=True)
        ]

    lines = {tag: block for _, tag in model.getEntities(1) for block in blocks(1, tag)}
    return points, lines, {tag: blocks(2, tag) for _, tag in model.getEntities(2)}


def _curves(gmsh: Any, path: str, is_step: bool) -> tuple[list[Any], tuple[int, ...]]:
    model = gmsh.model
    gmsh.option.setNumber("General.Terminal", 0)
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


if __name__ == "__main__":
    # gmsh would carry on with a wrong size after an error in the function above.
    sys.unraisablehook = lambda _: os._exit(1)
    serve()
