"""Parts of a drawing that may be meant to count, and would not. The user must say which."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple, Self

import shapely

from weldbench.core.arrays import Mask
from weldbench.core.errors import InputError, require
from weldbench.fem.meshing.places import spell
from weldbench.sections.parts import LOADS

ON_A_LINE = 1e-6
"""A point within this share of the section's size of a crack or an edge is on it."""


class Spare(NamedTuple):
    """A curve that may be a crack, or a surface that may be steel."""

    names: tuple[str, ...]
    """What `leave_out` may call it, the best first."""
    places: Any = None
    """A curve's doubtful points, for shapely."""
    is_group: bool = False

    @classmethod
    def surface(cls, number: int) -> Self:
        """One that is in no physical group, where others are."""
        return cls((f"surface {number}",))

    @classmethod
    def curve(cls, number: int, inside: Any) -> Self:
        """One that is in no physical group, with those of its points that are in the material."""
        return cls((f"curve {number}",), inside)

    @classmethod
    def group(cls, number: int, name: str, places: Any, is_inside: Mask) -> Self:
        """A physical curve. A crack may lie on the boundary too, where that is a mirror plane."""
        is_doubtful = is_inside | ("crack" in name.lower())
        return cls((name or str(number), str(number)), places[is_doubtful], is_group=True)


def require_used(
    spares: Iterable[Spare], section: dict[str, Any], left_out: list[str], size: float
) -> None:
    """Each must be under a crack of the `section`, or be among those that are `left_out`."""
    cracks = _shapes(section["cracks"] or [])
    for spare in (x for x in spares if set(x.names).isdisjoint(left_out)):
        name = spare.names[0]
        otherwise = f'if not, write leave_out = ["{name}"]'
        require(
            spare.places is not None,
            f"{name} is in no physical group; if it is steel, put it in one, and {otherwise}",
        )
        unused = spare.places[~shapely.dwithin(cracks, spare.places, ON_A_LINE * size)]
        if len(unused):
            label = f"physical curve {name!r}" if spare.is_group else name
            remedy = (
                f'write cracks = [{{ group = "{name}" }}]' if spare.is_group else "add it to cracks"
            )
            raise InputError(
                f"{label}, through {spell(unused[0].coords[0])} mm, may be a crack; if it is, "
                f"{remedy}, and {otherwise}"
            )


def require_no_frame(section: dict[str, Any], outline: list[Any], holes: list[Any]) -> None:
    """A box with one hole, on which alone it is held and loaded, may be a frame and its section."""
    entries = [x for key in LOADS for x in section.get(key, []) if isinstance(x, dict)]
    places = _shapes([x.get("along", [x.get("at")]) for x in entries])
    if len(outline) == 4 and len(holes) == 1 and not places.is_empty:
        box, hole = (shapely.LinearRing([x[:2] for x in loop]) for loop in (outline, *holes))
        points = shapely.points(shapely.get_coordinates(places))
        require(
            any(box.distance(points) <= hole.distance(points)),
            f"nothing holds or loads the box through {spell(outline[0])} mm, so it may be a frame; "
            'name the layers of the section, as in layers = ["steel"]',
        )


def _shapes(lines: list[Any]) -> Any:
    """Those lines and points that are plain numbers. Validation names a bad one."""
    shapes = []
    for line in lines:
        with suppress(ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
            shapes.append(shapely.LineString([*line, line[-1]]))
    return shapely.GeometryCollection(shapes)
