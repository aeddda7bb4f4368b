"""The geometry of a section that is drawn in a file: a gmsh mesh, or STEP, DXF or .geo.

A mesh only supplies the outline, cracks and named lines. It is meshed afresh, since an error
estimate needs cells that crowd at each tip and can be halved.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, about, require, unknown_name
from weldbench.modelling.outcome import Value
from weldbench.sections.parts import LOADS
from weldbench.sections.reading.msh import Drawing, Group, read_drawing
from weldbench.sections.reading.points import PLACES, Points
from weldbench.tables.units import converts, factor

DRAWING_KEYS = {"mesh": "mesh_unit", "geometry": "geometry_unit"}
"""Each key that names a file in the outline's place, and the key of that file's unit."""
NAME_KEYS = ("layers", "leave_out")
"""The keys that list parts of such a file."""
FILE_KEYS = (*DRAWING_KEYS, *DRAWING_KEYS.values(), *NAME_KEYS)

_STRAIGHT = 1e-8  # of the section's size; a node this near to a straight line is no corner


def listed_names(key: str, value: object) -> list[str]:
    """From a list, or from text with commas, which no layer's name may have."""
    if isinstance(value, str):
        value = [name.strip("\"' ") for name in value.strip("[] ").split(",")]
    names = [str(name) for name in value] if isinstance(value, list | tuple) else []
    require(bool(names) and all(names), f'{key} must be a list of names, as in ["a", "b"]')
    return names


def with_drawing(values: dict[str, Value], needs_crack: bool = True) -> dict[str, Value]:
    """`values`, with a file and its groups replaced by the points they stand for."""
    for key, unit_key in DRAWING_KEYS.items():
        require(
            key in values or unit_key not in values,
            f"{unit_key} is the unit of a {key} file, and there is none; give {key}, or "
            'give each point its unit, as in "2 in"',
        )
    require(
        "layers" not in values or str(values.get("geometry")).lower().endswith(".dxf"),
        "layers picks from a DXF file, and geometry names none; leave it out",
    )
    given = [key for key in DRAWING_KEYS if key in values]
    if not given:
        require(
            "leave_out" not in values, "leave_out names parts of a mesh or a geometry; give one"
        )
        return values
    key, unit_key = given[0], DRAWING_KEYS[given[0]]
    require(len(given) == 1, "give either a mesh or a geometry, not both")
    require("outline" not in values, f"give either a {key} or an outline, not both")
    require(
        key == "geometry" or "holes" not in values, "give either a mesh or an outline, not both"
    )
    path, unit = Path(str(values[key])), str(values[unit_key]) if unit_key in values else None
    inputs = {name: x for name, x in values.items() if name not in (key, unit_key)}
    _require_length(key, "mm" if unit is None else unit, values)
    with about(str(path)):
        read = _with_mesh if key == "mesh" else _with_geometry
        return read(path, unit, inputs, needs_crack)


def _require_length(key: str, unit: str, values: dict[str, Value]) -> None:
    require(
        converts(unit, "mm") if unit != "mm" else True,
        f"{DRAWING_KEYS[key]} {unit!r} is not a unit of length; try mm, m or in",
    )
    for name, value in values.items():
        if factor(unit, "mm") != 1 and isinstance(value, Points) and value.assumes_mm:
            raise InputError(
                f"{name} has a bare number, which could go by mm or by the {key}'s {unit}; give "
                f'each its unit, as in "2 {unit}" or "5 MPa/{unit}"'
            )


def _with_mesh(
    path: Path, unit: str | None, values: dict[str, Any], needs_crack: bool
) -> dict[str, Value]:
    import shapely  # slow to import

    from weldbench.sections.reading.mesh_outline import corners_around
    from weldbench.sections.reading.unused_parts import require_used, spares_of_mesh

    drawing = read_drawing(path, factor(unit or "mm", "mm"))
    width, height = np.ptp(drawing.nodes, axis=0)
    require(
        unit is not None,
        f'it states no unit, and is {width:.4g} by {height:.4g}; give one, as in mesh_unit = "mm"',
    )
    near, left_out = _STRAIGHT * drawing.size, _left_out(values)
    surfaces = [_joined(blocks) for blocks in drawing.surfaces]
    body = shapely.union_all(surfaces).simplify(near)
    require(body.geom_type == "Polygon", "the mesh is in several pieces; join them")
    named, drawn = _named(drawing.groups, near, values, needs_crack)
    _require_no_seam(drawing, drawn, near)
    require_used(spares_of_mesh(drawing, body, surfaces), named, left_out, drawing.size)
    rings = (np.array(x.coords)[:-1] for x in (body.exterior, *body.interiors))
    outline, *holes = (corners_around(ring, drawing.curves) for ring in rings)
    return values | named | {"outline": outline, "holes": holes or None}


def _with_geometry(
    path: Path, unit: str | None, values: dict[str, Any], needs_crack: bool
) -> dict[str, Value]:
    from weldbench.sections.reading.cad import read_geometry  # slow to import
    from weldbench.sections.reading.unused_parts import require_no_frame, require_used

    layers, left_out = values.pop("layers", None), _left_out(values)
    entries = (x for x in values.get("cracks", []) if isinstance(x, dict))
    found = read_geometry(path, unit, {x["group"] for x in entries if "group" in x}, layers)
    _require_length("geometry", found.unit, values)
    named, _ = _named(found.groups, _STRAIGHT * found.size, values, needs_crack)
    require_used(found.spares, named, left_out, found.size)
    if path.suffix.lower() == ".dxf" and not layers:
        require_no_frame(named, found.outline, found.holes)
    # Holes that are typed keep their numbers, whatever the file has.
    holes = [*values.get("holes", []), *found.holes]
    return values | named | {"outline": found.outline, "holes": holes or None}


def _left_out(values: dict[str, Any]) -> list[str]:
    """Take out the names of what is no crack. A group that is held or loaded is none."""
    entries = [x for key in LOADS for x in values.get(key, []) if isinstance(x, dict)]
    return [*values.pop("leave_out", []), *(x["group"] for x in entries if "group" in x)]


def _named(
    groups: list[Group], near: float, values: dict[str, Any], needs_crack: bool
) -> tuple[dict[str, Any], list[list[Array]]]:
    """The cracks, supports and loads, with points for their groups; and the drawn cracks."""
    typed, cracks = _cracks(groups, values.get("cracks", []))
    drawn = [line for group in cracks for line in _lines(group, near)]
    require(
        bool(typed or drawn) or not needs_crack,
        'no layer or physical curve has a name that starts with "crack"; add one, or choose one by '
        "its name or number, as in cracks = [{ group = 3 }]",
    )
    placed = {}
    for key in values.keys() & LOADS:
        entries = [list(_placed(groups, key, entry, near)) for entry in values[key]]
        if key == "supports" and any(len(pieces) > 1 for pieces in entries):
            entries = [[x | {"number": i} for x in pieces] for i, pieces in enumerate(entries, 1)]
        placed[key] = [piece for pieces in entries for piece in pieces]
    return {"cracks": [*typed, *drawn] or None} | placed, drawn


def _joined(blocks: list[Array]) -> Any:
    """The cells of a surface, as one shape."""
    import shapely

    cells = np.concatenate([shapely.polygons(block) for block in blocks])
    require(shapely.is_valid(cells).all(), "it has a folded element; mesh it again")
    return shapely.union_all(cells)


def _cracks(groups: list[Group], entries: list[Any]) -> tuple[list[Any], list[Group]]:
    """The cracks that are given as points, and the groups that are cracks."""
    cracks = [x for x in groups if x.is_curve and x.name.lower().startswith("crack")]
    typed = []
    for entry in entries:
        if isinstance(entry, dict) and entry.keys() == {"group"}:
            cracks += _find(groups, entry["group"], curves_only=True)
        else:
            typed.append(entry)
    return typed, list({group.number: group for group in cracks}.values())


def _require_no_seam(drawing: Drawing, cracks: list[list[Array]], near: float) -> None:
    import shapely

    places, counts = np.unique(drawing.nodes, axis=0, return_counts=True)
    if cracks and counts.max() > 1:
        lines = shapely.MultiLineString(cracks)
        counts[shapely.dwithin(lines, shapely.points(places), 10 * near)] = 1
    require(
        counts.max() == 1,
        "the mesh has a seam at ({:.6g}, {:.6g}) that is in no crack group; name it, or merge its "
        "nodes".format(*places[counts.argmax()]),
    )


def _find(groups: list[Group], wanted: str, curves_only: bool) -> list[Group]:
    """The groups of that name, or else the one of that number."""
    named = [group for group in groups if group.name and group.name == wanted]
    found = named or [group for group in groups if str(group.number) == wanted]
    if not found:
        names = [group.name or str(group.number) for group in groups]
        listed = ", ".join(f"{x.number} {x.name}".strip() for x in groups) or "none"
        hint = f"its groups are: {listed}"
        raise InputError(unknown_name("group", wanted, [] if wanted.isdigit() else names, hint))
    if curves_only:
        found = [group for group in found if group.is_curve]
        require(bool(found), f"group {wanted!r} has no lines; choose a physical curve")
    require(
        bool(named) or len(found) == 1,
        f"a physical point and a physical curve both have the number {wanted}; name them",
    )
    for group in found:
        _require_elements(group)
    return found


def _require_elements(group: Group) -> None:
    require(
        bool(group.parts),
        f"group {group.label} has no elements; save the mesh as version 4.1, since 2.2 loses its "
        "groups with Mesh.SaveAll on or Mesh.PartitionOldStyleMsh2 off",
    )


def _placed(groups: list[Group], key: str, entry: Any, near: float) -> Iterator[Any]:
    """A support or traction, once for each point or unbroken line of the group that it names."""
    if not isinstance(entry, dict) or "group" not in entry:
        yield entry
        return
    name, rest = entry["group"], {part: entry[part] for part in entry if part != "group"}
    require(not rest.keys() & PLACES, f"give group {name!r} or its points, not both")
    for group in _find(groups, name, curves_only=key in ("tractions", "pressures")):
        require(
            key != "pressures" or not group.name.lower().startswith("crack"),
            f"group {name!r} is a crack; load its faces with crack = N, typed cracks first",
        )
        places = len(_lines(group, near) if group.is_curve else group.parts)
        require(
            key != "forces" or places == 1,
            f"group {name!r} is in {places} pieces, so it is not clear how they share the force; "
            "name each",
        )
        if group.is_curve:
            yield from (rest | {"along": line} for line in _lines(group, near))
        else:
            yield from (rest | {"at": point[0].tolist()} for point in group.parts)


def _lines(group: Group, near: float) -> list[list[Array]]:
    import shapely

    _require_elements(group)
    merged = shapely.line_merge(shapely.union_all([shapely.LineString(x) for x in group.parts]))
    return [np.array(line.simplify(near).coords).tolist() for line in shapely.get_parts(merged)]
