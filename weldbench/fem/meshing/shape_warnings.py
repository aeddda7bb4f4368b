"""Ways in which a section is probably not drawn as it was meant."""

from collections.abc import Iterator

import numpy as np
import shapely

from weldbench.core.arrays import Array, as_complex
from weldbench.core.errors import require
from weldbench.fem.meshing.places import Line, spell
from weldbench.fem.meshing.shape import SAME, Shape, Tip

_THIN = 0.02  # of the length of crack behind the tip
_ROUNDING, _THIN_IF_ROUNDED = 0.05, 0.15  # mm, and the same share for a ligament under that
_SHARPEST_FACET = np.radians(65)
_FELT = 0.06  # a corner's angle times ln(1 + side/distance); K moves by about a sixth of that


def thin_ligaments(shape: Shape) -> Iterator[str]:
    """A mouth that was typed short of the surface becomes a tip.

    Raises:
        InputError: If it is so little short that rounding may be the cause.
    """
    surface = shape.points[shape.segments[shape.on_boundary, 0]].tolist()
    for crack, tips in shape.whole_cracks:
        if len(tips) == 1 and _far_end(crack, tips[0]) in surface:
            continue  # it has its mouth
        for tip in tips:
            meets = np.any(shape.segments == tip.point, axis=1)
            (behind,) = shape.lines[shape.cracked & meets]
            free = shape.lines[(shape.on_boundary | shape.cracked) & ~meets]
            gap = shapely.distance(shapely.Point(tip.position), free).min()
            fault = f"the crack stops {gap:.2g} mm short of a surface at {spell(tip.position)}"
            require(
                gap >= min(_ROUNDING, _THIN_IF_ROUNDED * behind.length),
                f"{fault}, which may be rounding; carry it past the surface, or leave a ligament "
                f"of {_ROUNDING:g} mm",
            )
            if gap < _THIN * behind.length:
                yield f"{fault}, so that end is a tip; a mouth must reach the surface"


def _far_end(crack: shapely.LineString, tip: Tip) -> list[float]:
    return list(crack.coords[-1 if crack.coords[0] == tuple(tip.position) else 0])


def coarse_curves(shape: Shape, cracks: list[Line]) -> Iterator[str]:
    """The corners of a polygon that stands for a curve raise K, and no refinement shows it."""
    straight = shapely.multilinestrings(shape.lines[shape.on_boundary & (shape.sweeps == 0)])
    chains = shapely.simplify(shapely.get_parts(shapely.line_merge(straight)), SAME * shape.size)
    lines = [([*x.coords, *(x.coords[1:4] if x.is_closed else ())], 3) for x in chains]
    lines += [([*crack], 2) for crack in cracks]
    places, turns, sides = np.hstack([_facets(line, run) for line, run in lines])
    for tip in shape.tips if len(places) else ():
        distance = np.maximum(np.abs(places - complex(*tip.position)), tip.clearance)
        if np.max(turns.real * np.log1p(sides.real / distance)) > _FELT:
            yield (
                f"near the tip at {spell(tip.position)}, a curve seems to be drawn with few "
                "points; its corners change K by more than the FE error shows, so give it more"
            )


def _facets(line: Line, run: int) -> Array:
    """Rows of place, turn and side length, where `run` corners in a row turn gently and evenly."""
    z = as_complex(line)
    z = z[np.r_[True, np.diff(z) != 0]]
    spans = np.diff(z)
    turns, sides = np.angle(spans[1:] / spans[:-1]), np.abs(spans)
    found = np.zeros(len(turns), dtype=bool)
    for i in range(len(turns) - run + 1):
        window, between = turns[i : i + run], sides[i + 1 : i + run]
        gentle = np.abs(window).max() < _SHARPEST_FACET and abs(np.sign(window).sum()) == run
        found[i : i + run] |= gentle and between.max() < 3 * between.min()
    return np.array([z[1:-1], np.abs(turns), np.minimum(sides[1:], sides[:-1])])[:, found]
