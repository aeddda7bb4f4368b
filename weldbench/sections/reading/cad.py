"""A STEP, DXF or .geo file: its unit, and its curves as an outline, holes and groups."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from weldbench.core.arrays import Array, as_complex, as_rows
from weldbench.core.errors import InputError, require
from weldbench.core.limits import LARGEST_NUMBER, MOST_POINTS
from weldbench.fem.meshing.arc_fitting import corners_of, fitted, offset_for, smoothed
from weldbench.fem.meshing.gmsh_process import read_curves
from weldbench.fem.meshing.grading import BEND
from weldbench.fem.meshing.outline import Edge, crossing_of
from weldbench.files.reading import note_file, read_bytes
from weldbench.sections.reading.curves import JOINED, Curve, loops_of
from weldbench.sections.reading.groups import Drawing, Group
from weldbench.sections.reading.unused_parts import Spare
from weldbench.tables.units import factor, is_same_unit

_CURVED_CRACK = 1e-4  # of its length: how far the straight legs that stand for one may stray
_LAST_LEG = 0.2  # of the one before it
_SHORT_OF_A_MOUTH = 1e-3  # of its length: how far a crack may stop from the surface that it opens
_IN_A_DXF = (
    'pick the layers of the outline and its holes, as in layers = ["steel"], and name any '
    'crack\'s layer "crack"'
)
_IN_OTHERS = (
    'keep only the closed outline and its holes, and name any physical curve of a crack "crack"'
)
# A unit that is defined by another comes first, since the file then names both.
_STEP_UNITS = {
    r"CONVERSION_BASED_UNIT\s*\(\s*'INCH": "in",
    r"CONVERSION_BASED_UNIT\s*\(\s*'F(OO|EE)T": "ft",
    r"CONVERSION_BASED_UNIT\s*\(\s*'(MILLIMET|MM')": "mm",
    r"CONVERSION_BASED_UNIT\s*\(\s*'(CENTIMET|CM')": "cm",
    r"CONVERSION_BASED_UNIT\s*\(\s*'MET(RE|ER)": "m",
    r"SI_UNIT\s*\(\s*\.MILLI\.\s*,\s*\.METRE\.": "mm",
    r"SI_UNIT\s*\(\s*\.CENTI\.\s*,\s*\.METRE\.": "cm",
    r"SI_UNIT\s*\(\s*\$\s*,\s*\.METRE\.": "m",
}
_NAMED_IN_GEO = re.compile(r'\b(?:Include|Merge|ShapeFromFile)\s*\(?\s*"([^"\x00]+)"')
_LARGEST_UNDOUBTED = 1000.0  # mm


class _File(NamedTuple):
    """What a geometry file holds."""

    curves: list[Curve]
    unit: str
    """Of the file's own numbers."""
    left_out: tuple[int, ...] = ()
    """The numbers of the surfaces that are in no physical group, where others are."""


class _Loop(NamedTuple):
    curves: list[Curve]
    area: shapely.Polygon

    @property
    def place(self) -> str:
        return self.curves[0].at(self.curves[0].points[0])


def read_geometry(
    path: Path, unit: str | None, crack_groups: set[str], layers: list[str] | None = None
) -> Drawing:
    """Curves in a group whose name starts with "crack", or is in `crack_groups`, are cracks."""
    drawn = _read_file(path, unit, layers)
    *extents, depth = np.ptp(np.vstack([x.points for x in drawn.curves]), axis=0)
    size = float(max(extents))
    require(
        depth <= JOINED * size,
        "it must be flat, and lie in the x-y plane; export one face or sketch, not a solid",
    )

    def is_crack(curve: Curve) -> bool:
        return any(
            name.lower().startswith("crack") or not crack_groups.isdisjoint([name, str(number)])
            for number, name in curve.groups
        )

    flat = [x._replace(points=x.points[:, :2]) for x in drawn.curves]
    lines = [x for x in flat if np.ptp(x.points, axis=0).max() > JOINED * size]
    cracks, others = [x for x in lines if is_crack(x)], [x for x in lines if not is_crack(x)]
    boundary = [x for x in lines if x.faces == 1 or (x.faces is None and not is_crack(x))]
    require(bool(boundary), "it has no outline; draw one, or give it a surface")
    remedy = _IN_A_DXF if path.suffix.lower() == ".dxf" else _IN_OTHERS
    loops = _nested(loops_of(boundary, cracks, size, remedy), size, remedy)
    offset = offset_for([x.area for x in loops])
    edges = [[e for x in loop.curves for e in _edges(x, offset, size)] for loop in loops]
    outline, *holes = _few_enough([corners_of(x, x[0].start) for x in edges], cracks, offset)
    body = loops[0].area.difference(shapely.union_all([x.area for x in loops[1:]]))
    joints = KDTree(as_rows([x.start for loop in edges for x in loop]))
    named = [(x, x.points) for x in flat if len(x.points) == 1]
    named += [(x, _legs(x, body, size)) for x in cracks]
    named += [(x, _joints_of(x, joints, offset, size)) for x in others if x.groups]
    spares = [*_spares(others, body, size), *map(Spare.surface, drawn.left_out)]
    return Drawing(outline, holes, _groups(named), spares, size, drawn.unit)


def _nested(found: list[list[Curve]], size: float, remedy: str) -> list[_Loop]:
    """The outline first, once every other loop is known to be a hole in it."""
    loops: list[_Loop] = []
    for loop in sorted(map(_loop, found), key=lambda x: -x.area.area):
        slip = max(x.slip(size) for x in loop.curves)
        met = [x for x in loops if x.area.intersects(loop.area)]
        if any(_is_doubled(x, loop, slip) for x in met):
            continue
        require(
            not any(x.is_dashed for x in loop.curves),
            f"the loop through {loop.place} is dashed, so it may be no edge; draw it solid, or "
            "give it a layer of its own and choose with layers",
        )
        if loops and loops[0].area.exterior.intersects(loop.area.exterior):
            raise InputError(
                f"the loop through {loop.place} meets the outline, so it could add steel or cut "
                f"it away; trim the two into one, or {remedy}"
            )
        if loops and (not met or any(x.area.contains(loop.area) for x in met[1:])):
            raise InputError(
                f"the loop through {loop.place} is a second piece; for one section with no frame "
                f"around it, {remedy}"
            )
        loops.append(loop)
    return loops


def _loop(curves: list[Curve]) -> _Loop:
    points = np.vstack([x.points[:-1] for x in curves])
    loop = _Loop(curves, shapely.Polygon(points if len(points) > 2 else None))
    require(not loop.area.is_empty, f"the curves at {loop.place} lie on each other; delete them")
    if not loop.area.is_valid:
        crossing = curves[0].at(np.array(crossing_of(loop.area) or points[0]))
        raise InputError(f"a loop crosses itself at {crossing}; trim its curves")
    return loop


def _is_doubled(one: _Loop, two: _Loop, slip: float) -> bool:
    """The two sides of a wall never meet, however thin it is."""
    rings = one.area.exterior, two.area.exterior
    return bool(shapely.intersects(*rings) and shapely.hausdorff_distance(*rings) <= slip)


def _edges(curve: Curve, offset: float, size: float) -> list[Edge]:
    """A spline may have corners."""
    z = as_complex(curve.points)
    z = z[np.r_[True, np.diff(z) != 0]]
    spans = np.diff(z)
    corners = 1 + np.flatnonzero(np.abs(np.angle(spans[1:] / spans[:-1])) > 2 * BEND)
    pieces = (z[start : end + 1] for start, end in pairwise([0, *corners, len(z) - 1]))
    long = (x for x in pieces if np.abs(x - x[0]).max() > JOINED * size / 2)
    return [edge for piece in long for edge in fitted(piece, offset)]


def _few_enough(loops: list[Any], cracks: list[Curve], offset: float) -> list[Any]:
    """Many programs export a curve as thousands of lines."""
    if sum(map(len, loops)) > MOST_POINTS:
        loops = [smoothed(loop, [x.line for x in cracks], offset, offset) for loop in loops]
    require(
        (count := sum(map(len, loops))) <= MOST_POINTS,
        f"as lines and arcs, its curves take {count} points, and a section may have {MOST_POINTS}; "
        "leave out detail that is far from the results",
    )
    return loops


def _joints_of(curve: Curve, joints: KDTree, offset: float, size: float) -> Array:
    """As few points as name a curve of the boundary, once its gaps are closed."""
    starts = as_rows([x.start for x in _edges(curve, offset, size)])
    points = np.vstack([starts, curve.points[-1]])
    distances, nearest = joints.query(points)
    return np.where(distances[:, None] <= curve.slip(size), joints.data[nearest], points)


def _legs(crack: Curve, body: shapely.Polygon, size: float) -> Array:
    """As few points as follow a crack. A mouth that stops a hair short is led to the surface."""
    line = crack.line
    points = np.array(line.simplify(_CURVED_CRACK * line.length).coords)
    if len(points) > 2:  # K is most sensitive to the direction of the last leg
        first, last = _LAST_LEG * np.hypot(*(points[[1, -2]] - points[[0, -1]]).T)
        added = shapely.get_coordinates(line.interpolate([first, line.length - last]))
        points = np.insert(points, [1, -1], added, axis=0)
    near = min(crack.slip(size), _SHORT_OF_A_MOUTH * line.length)
    for end, inner in ((0, 1), (-1, -2)):
        gap, behind = body.boundary.distance(shapely.points(points[[end, inner]]))
        if gap <= near < behind:
            points[end] += (points[end] - points[inner]) * 3 * near / behind
    return points


def _groups(curves: list[tuple[Curve, Array]]) -> list[Group]:
    parts: dict[tuple[int, str, bool], list[Array]] = defaultdict(list)
    for curve, points in curves:
        for number, name in curve.groups:
            parts[number, name, len(points) > 1].append(points)
    return [Group(*key, lines) for key, lines in parts.items()]


def _spares(curves: list[Curve], body: shapely.Polygon, size: float) -> Iterator[Spare]:
    """A curve between two surfaces only divides the drawing, unless it has a name."""
    for curve in (x for x in curves if x.faces is not None):
        places = curve.line.interpolate(np.linspace(0.1, 0.9, 9), normalized=True)
        is_inside = body.contains(places) & (body.boundary.distance(places) > curve.slip(size))
        if not curve.groups and not curve.faces:
            yield Spare.curve(curve.number, places[is_inside])
        for number, name in curve.groups:
            yield Spare.group(number, name, places, is_inside)


def _read_file(path: Path, unit: str | None, layers: list[str] | None) -> _File:
    """With lengths in `unit`, or else in the one that the file states. A .geo file is run."""
    suffix = path.suffix.lower()
    require(
        suffix in (".step", ".stp", ".dxf", ".geo"),
        "the name must end in .step, .stp, .dxf or .geo; give a .msh file as mesh",
    )
    data = read_bytes(path)
    if suffix == ".dxf":
        from weldbench.sections.reading.dxf import read_dxf  # slow to import

        return _in_mm(*read_dxf(path, data, layers), unit)
    found, left_out = read_curves(path, is_step=suffix != ".geo")
    curves = [Curve(*x) for x in found]
    if suffix == ".geo":
        _note_named_files(path, data, {path.resolve()})
        return _in_mm(curves, None, unit)._replace(left_out=left_out)
    _require_curves(curves)
    return _File(curves, _unit_of_step(data, unit))


def _require_curves(curves: list[Curve]) -> None:
    require(
        any(len(x.points) > 1 for x in curves),
        "it shows no curves; draw the section's outline, which in a DXF goes in model space",
    )
    require(
        all((np.abs(x.points) < LARGEST_NUMBER).all() for x in curves),
        "it has a coordinate that is no number, or is far too large; save it again",
    )


def _in_mm(curves: list[Curve], stated: str | None, given: str | None) -> _File:
    """Programs state inches or metres by default, so a large section in those is in doubt."""
    _require_curves(curves)
    width, height = np.ptp(np.vstack([x.points for x in curves])[:, :2], axis=0)
    unit = given or stated
    if unit is None:
        raise InputError(
            f"it states no unit, and is {width:.4g} by {height:.4g}; give one, as in "
            'geometry_unit = "mm"'
        )
    scale = factor(unit, "mm")
    require(
        bool(given) or unit not in ("in", "m") or scale * max(width, height) <= _LARGEST_UNDOUBTED,
        f"it states {unit}, as many programs do by default, which makes it {scale * width:.6g} by "
        f'{scale * height:.6g} mm; write geometry_unit = "{unit}" if so, or else "mm"',
    )
    return _File([x._replace(points=x.points * scale) for x in curves], unit)


def _unit_of_step(data: bytes, given: str | None) -> str:
    """It scales nothing, since gmsh gives mm. It is what the user may think of the file in."""
    text = data.decode("latin-1").upper()
    stated = next((x for pattern, x in _STEP_UNITS.items() if re.search(pattern, text)), "mm")
    require(
        given is None or is_same_unit(given, stated),
        f"it states {stated}, but geometry_unit is {given}; leave that out, or export the file "
        "again in its true unit",
    )
    return stated


def _note_named_files(script: Path, data: bytes, seen: set[Path]) -> None:
    """Note the files that a .geo script names in plain text, which gmsh reads for itself."""
    for name in _NAMED_IN_GEO.findall(re.sub(r"//.*", "", data.decode(errors="replace"))):
        path = script.parent / name
        if path.is_file() and path.resolve() not in seen:
            seen.add(path.resolve())
            if path.suffix.lower() == ".geo":
                _note_named_files(path, read_bytes(path), seen)
            else:
                note_file(path)
