"""A drawn section as a `Shape`, the tips of its cracks, and its likely slips. Nothing is meshed."""

from collections.abc import Iterator

import numpy as np
import shapely

from weldbench.core.arrays import Array, as_complex
from weldbench.core.errors import require
from weldbench.fem.meshing.places import Line, spell
from weldbench.fem.meshing.shape import SAME, Shape, Tip
from weldbench.sections.inputs import DrawnSection

_LEAST_CLEARANCE = 5e-7  # of the section's size
_THIN = 0.02  # of the length of crack behind the tip
_ROUNDING, _THIN_IF_ROUNDED = 0.05, 0.15  # mm, and the same share for a ligament under that
_SHARPEST_FACET = np.radians(65)
_FELT = 0.06  # a corner's angle times ln(1 + side/distance); K moves by about a sixth of that


def shape_of(section: DrawnSection, with_zones: bool = False) -> Shape:
    """The section's geometry, once its tips are known to make sense."""
    assert section.outline is not None
    placed = (*(section.supports or ()), *(section.forces or ()))
    spread = (*(section.tractions or ()), *(section.pressures or ()))
    marks = [point for part in placed for point in part.points]
    marks += [point for load in spread for point in load.along or ()]
    zones = [x.zone for x in section.materials or () if x.zone and with_zones]
    shape = Shape.of(section.outline, section.holes or (), section.cracks or (), marks, zones)
    leftmost = min(shape.points[shape.segments.ravel()], key=lambda point: point[0])
    require(
        not section.is_axisymmetric or leftmost[0] >= -SAME * shape.size,
        f"the section reaches {spell(leftmost)}, but x is the radius; draw the half from x = 0 on",
    )
    _require_tips(section, shape)
    return shape


def _require_tips(section: DrawnSection, shape: Shape) -> None:
    rounded = [edge.corner for edge in shape.edges if edge.corner is not None]
    for tip in shape.tips:
        require(
            tip.clearance >= _LEAST_CLEARANCE * shape.size,
            f"the tip at {spell(tip.position)} is within {tip.clearance:.2g} mm of a surface or "
            "corner; a crack that is meant to open there must reach or cross it",
        )
        require(
            all(abs(x - complex(*tip.position)) > SAME * shape.size for x in rounded),
            f"a crack ends at the corner {spell(tip.position)}, which its radius has buried in "
            "the material; start it outside the surface",
        )
    if not (section.notches or section.hot_spots):  # or else it may be a slit between keyholes
        require_a_tip(section, shape)


def require_a_tip(section: DrawnSection, shape: Shape) -> None:
    """Of a section that has cracks."""
    for crack in (section.cracks or ())[:1]:
        require(
            bool(shape.tips),
            f"no crack has a tip: the one from {spell(crack[0])} to {spell(crack[-1])} leaves the "
            "body, and one end must lie inside the material",
        )


def tip_numbered(shape: Shape, number: int) -> Tip:
    """Counted from 1."""
    places = ", ".join(spell(tip.position) for tip in shape.tips)
    require(
        number <= len(shape.tips),
        f"tip {number} must be at most {len(shape.tips)}, the number of tips: {places}",
    )
    return shape.tips[number - 1]


def end_of(section: DrawnSection, tip: Tip) -> tuple[int, int]:
    """The index of the tip's crack, and 0 or -1 for its first or last point."""
    cracks = section.cracks or []
    ends = [(i, end) for i in range(len(cracks)) for end in (0, -1)]
    return min(ends, key=lambda x: np.hypot(*(cracks[x[0]][x[1]] - tip.position)))


def crack_length(shape: Shape, tip: Tip) -> float:
    """Of the unbroken line of crack that ends at `tip`."""
    lines = [line for line, _ in shape.whole_cracks]
    return float(min(lines, key=shapely.Point(tip.position).distance).length)


def doubts(section: DrawnSection, shape: Shape) -> Iterator[str]:
    """Ways in which the section is probably not drawn as it was meant."""
    if cracks := section.cracks:
        yield from _thin_ligaments(shape)
        yield from _coarse_curves(shape, [*cracks])


def _thin_ligaments(shape: Shape) -> Iterator[str]:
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


def _coarse_curves(shape: Shape, cracks: list[Line]) -> Iterator[str]:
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
