"""The keys by which a file takes the place of a section's outline.

`msh` reads a gmsh mesh, and `cad` a STEP, DXF or .geo file. Each gives a `groups.Drawing`.
"""

from pathlib import Path
from typing import Any

from weldbench.core.errors import InputError, about, require
from weldbench.modelling.outcome import Value
from weldbench.sections.parts import LOADS
from weldbench.sections.reading.points import Points
from weldbench.tables.units import converts, factor

DRAWING_KEYS = {"mesh": "mesh_unit", "geometry": "geometry_unit"}
"""Each key that names a file in the outline's place, and the key of that file's unit."""
NAME_KEYS = ("layers", "leave_out")
"""The keys that list parts of such a file."""
FILE_KEYS = (*DRAWING_KEYS, *DRAWING_KEYS.values(), *NAME_KEYS)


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
        return _with_file(key, path, unit, inputs, needs_crack)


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


def _with_file(
    key: str, path: Path, unit: str | None, values: dict[str, Any], needs_crack: bool
) -> dict[str, Value]:
    from weldbench.sections.reading import cad, groups, msh, unused_parts  # slow to import

    layers, left_out = values.pop("layers", None), _left_out(values)
    if key == "mesh":
        drawing = msh.read_mesh(path, unit)
    else:
        entries = (x for x in values.get("cracks", []) if isinstance(x, dict))
        cracks = {x["group"] for x in entries if "group" in x}
        drawing = cad.read_geometry(path, unit, cracks, layers)
    _require_length(key, drawing.unit, values)
    placed = groups.with_points(drawing, values, needs_crack)
    unused_parts.require_used(drawing.spares, placed, left_out, drawing.size)
    if key == "geometry" and path.suffix.lower() == ".dxf" and not layers:
        unused_parts.require_no_frame(placed, drawing.outline, drawing.holes)
    # Holes that are typed keep their numbers, whatever the file has.
    holes = [*values.get("holes", []), *drawing.holes]
    return values | placed | {"outline": drawing.outline, "holes": holes or None}


def _left_out(values: dict[str, Any]) -> list[str]:
    """Take out the names of what is no crack. A group that is held or loaded is none."""
    entries = [x for key in LOADS for x in values.get(key, []) if isinstance(x, dict)]
    return [*values.pop("leave_out", []), *(x["group"] for x in entries if "group" in x)]
