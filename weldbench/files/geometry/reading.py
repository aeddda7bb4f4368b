"""A geometry file as an outline, holes and named curves, in mm."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require
from weldbench.core.section_parts import spell
from weldbench.fem.gmsh_process import read_curves
from weldbench.files.digests import note_file
from weldbench.files.drawings import Drawing, Group
from weldbench.files.geometry.curves import JOINED, SAMPLES, Curve, edges_of, loops_of
from weldbench.files.geometry.dxf import read_dxf
from weldbench.files.text import read_bytes
from weldbench.files.units import factor, is_same_unit

_STEP = (".step", ".stp")
_STEP_UNITS = {
    r"CONVERSION_BASED_UNIT\s*\(\s*'INCH": "in",
    r"CONVERSION_BASED_UNIT\s*\(\s*'F(OO|EE)T": "ft",
    r"SI_UNIT\s*\(\s*\.MILLI\.\s*,\s*\.METRE\.": "mm",
    r"SI_UNIT\s*\(\s*\.CENTI\.\s*,\s*\.METRE\.": "cm",
    r"SI_UNIT\s*\(\s*\$\s*,\s*\.METRE\.": "m",
}
_NAMED_IN_GEO = re.compile(r'\b(?:Include|Merge|ShapeFromFile)\s*\(?\s*"([^"\x00]+)"')
_CURVED_CRACK = 1e-3  # of its length: how far the straight legs that stand for one may stray


class Geometry(NamedTuple):
    """What a geometry file gives a section."""

    outline: list[list[float]]
    holes: list[list[list[float]]]
    drawing: Drawing
    """Its groups."""
    unit: str
    warnings: list[str]


def read_geometry(
    path: Path, unit: str | None, crack_groups: set[str], layers: list[str] | None
) -> Geometry:
    """With lengths in `unit`, or else in the one that the file states. A .geo file is run.

    Curves in a group whose name starts with "crack", or is in `crack_groups`, bound nothing.
    """
    curves, stated = _curves(path, layers)
    used = unit or stated or "mm"
    curves = [x._replace(points=x.points * factor(used, "mm")) for x in curves]
    require(any(len(x.points) > 1 for x in curves), "it has no curves; draw the section's outline")
    nodes = np.vstack([x.points for x in curves])
    size = float(np.ptp(nodes[:, :2], axis=0).max())
    require(
        np.isfinite(nodes).all() and np.ptp(nodes[:, 2]) <= JOINED * size,
        "it must be flat, and lie in the x-y plane; export one face or sketch, not a solid",
    )

    def is_crack(curve: Curve) -> bool:
        return any(
            name.lower().startswith("crack") or not crack_groups.isdisjoint([name, str(number)])
            for number, name in curve.groups
        )

    lines = [x for x in curves if np.ptp(x.points, axis=0).max() > JOINED * size]
    lines = [x._replace(is_inside=is_crack(x)) if x.is_inside is None else x for x in lines]
    boundary = [x.points for x in lines if not x.is_inside]
    require(bool(boundary), "it has no outline; draw one, or give it a surface")
    outline, *holes = _nested(loops_of(boundary, size))
    warnings = [
        f"the curve through {spell(x.points[len(x.points) // 2])} mm is not a crack, so the "
        'material is whole there; if it is one, put it in a physical curve called "crack"'
        for x in lines
        if x.is_inside and not is_crack(x)
    ]
    # Many programs write a DXF's unit by default, so it is not trusted as a STEP file's is.
    is_trusted = path.suffix.lower() in _STEP
    if (stated and not is_same_unit(stated, used)) or not (unit or is_trusted):
        width, height = np.ptp(nodes[:, :2], axis=0)
        says = f"states {stated}" if stated else "states no unit"
        warnings.append(
            f"it {says} and was read in {used}, so the section is {width:.4g} by {height:.4g} mm; "
            "check that against geometry_unit"
        )
    groups = _groups([(x, is_crack(x)) for x in curves])
    return Geometry(outline, holes, Drawing([], groups, {}, nodes[:, :2], []), used, warnings)


def _curves(path: Path, layers: list[str] | None) -> tuple[list[Curve], str | None]:
    """In the file's own numbers, with the unit that it states."""
    suffix = path.suffix.lower()
    require(
        suffix in (*_STEP, ".dxf", ".geo"),
        "the name must end in .step, .stp, .dxf or .geo; give a .msh file as mesh",
    )
    data = read_bytes(path)
    if suffix == ".dxf":
        return read_dxf(path, layers)
    stated, scale = None, 1.0
    if suffix in _STEP:
        text = data.decode("latin-1").upper()
        stated = next((x for pattern, x in _STEP_UNITS.items() if re.search(pattern, text)), "mm")
        scale = factor("mm", stated)  # gmsh gives mm
    found = read_curves(path, suffix in _STEP, SAMPLES)
    if suffix == ".geo":
        _note_named_files(path, data, {path.resolve()})
    return [Curve(np.array(points) * scale, *rest) for points, *rest in found], stated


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


def _nested(loops: list[list[list[float]]]) -> list[list[list[float]]]:
    """The outline first, once every other loop is known to be a hole in it."""
    for loop in loops:
        require(len(loop) > 2, f"the curves at {spell(loop[0])} mm lie on each other; delete one")
    areas = [shapely.Polygon([x[:2] for x in loop]).buffer(0) for loop in loops]
    order = sorted(range(len(loops)), key=lambda i: -areas[i].area)
    for place, i in enumerate(order[1:], 1):
        around = [j for j in order[:place] if shapely.contains_xy(areas[j], *loops[i][0][:2])]
        if order[0] not in around or any(areas[j].contains(areas[i]) for j in around[1:]):
            raise InputError(
                f"the loop through {spell(loops[i][0])} mm is a second piece; keep one section, "
                "with no frame around it"
            )
    return [loops[i] for i in order]


def _groups(curves: list[tuple[Curve, bool]]) -> list[Group]:
    parts: dict[tuple[int, str, bool], list[Array]] = defaultdict(list)
    for curve, is_crack in curves:
        for number, name in curve.groups:
            parts[number, name, len(curve.points) > 1].append(_along(curve.points, is_crack))
    return [Group(*key, lines) for key, lines in parts.items()]


def _along(points: Array, is_crack: bool) -> Any:
    """As few points as name a curve of the boundary, or as follow a crack."""
    if len(points) == 1:
        return points[:, :2]
    if is_crack:
        line = shapely.LineString(points[:, :2])
        return np.array(line.simplify(_CURVED_CRACK * line.length).coords)
    ends = [edge.start for edge in edges_of(points)]
    return np.array([*((z.real, z.imag) for z in ends), points[-1, :2]])
