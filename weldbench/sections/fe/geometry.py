"""A drawn section as a `Shape`, and the tips of its cracks. Nothing is meshed."""

from collections.abc import Iterator

import numpy as np
import shapely

from weldbench.core.errors import require
from weldbench.fem.meshing import shape_warnings
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape import SAME, Shape, Tip
from weldbench.sections.inputs import DrawnSection

_LEAST_CLEARANCE = 5e-7  # of the section's size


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
        yield from shape_warnings.thin_ligaments(shape)
        yield from shape_warnings.coarse_curves(shape, [*cracks])
