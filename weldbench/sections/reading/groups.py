"""What a file of any format gives a section, and the parts that name its groups."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from weldbench.core.arrays import Array
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.sections.parts import LOADS
from weldbench.sections.reading.points import PLACES
from weldbench.sections.reading.unused_parts import Spare

STRAIGHT = 1e-8
"""A point within this share of the section's size of a straight line is no corner."""


class Group(NamedTuple):
    """A physical point or curve, or a DXF's layer."""

    number: int
    name: str
    """Empty if it has only a number."""
    is_curve: bool
    parts: list[Array]
    """The nodes of each line element, or each point."""

    @property
    def label(self) -> str:
        """Its name or else its number, as it is written in a case."""
        return repr(self.name) if self.name else str(self.number)


class Drawing(NamedTuple):
    """What a file gives a section, in mm."""

    outline: list[list[float]]
    holes: list[list[list[float]]]
    groups: list[Group]
    spares: list[Spare]
    size: float
    """Its width or its height, whichever is more."""
    unit: str
    """Of the file's own numbers."""
    seams: Array = np.empty((0, 2))
    """The places at which a mesh has several nodes."""


def with_points(drawing: Drawing, values: dict[str, Any], needs_crack: bool) -> dict[str, Any]:
    """The cracks, supports and loads of `values`, with points for their groups."""
    groups, near = drawing.groups, STRAIGHT * drawing.size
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
    _require_no_seam(drawing.seams, drawn, near)
    return {"cracks": [*typed, *drawn] or None} | placed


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


def _require_no_seam(seams: Array, cracks: list[list[Array]], near: float) -> None:
    is_crack = shapely.dwithin(shapely.MultiLineString(cracks), shapely.points(seams), 10 * near)
    for x, y in seams[~is_crack][:1]:
        raise InputError(
            f"the mesh has a seam at ({x:.6g}, {y:.6g}) that is in no crack group; name it, or "
            "merge its nodes"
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
    _require_elements(group)
    merged = shapely.line_merge(shapely.union_all([shapely.LineString(x) for x in group.parts]))
    return [np.array(line.simplify(near).coords).tolist() for line in shapely.get_parts(merged)]
