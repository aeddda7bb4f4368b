"""The meshes of a welded joint: x runs through the wall, y along the joint, and z across a bar."""

import math
from typing import NamedTuple

import numpy as np

from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld, SoftJoint
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError
from weldbench.fem.analysis import SPLITS_2D, Mesh
from weldbench.fem.meshing.grading import graded
from weldbench.fem.meshing.structured import grid_mesh

# At level 0. Together these meet the tolerances of the reference table.
_THROUGH_WALL = 3  # with two, the first mesh misses slip bands that the second finds
_WELD_SIZE, _HAZ_SIZE = 0.35, 0.3  # of the thickness
_FIRST_SIZE = 0.2  # of the thickness, in the base metal beside the HAZ
_FIRST_AT_CAP = 0.08  # the same, where a slip band starts from a cap's toe
_GROWTH = 0.8  # of the distance from there
_LONGEST = 2.0  # in lengths over which the wall bends, the root of radius times thickness
_FEWEST = 6  # cells along the model, which resolve a neck in the base metal
_CROWDING = 1.5
_WEAKEST_HAZ, _STRONGEST_WELD = 0.8, 1.21  # the strength ratios that those are tuned to
_WEAKEST_UNDER_PRESSURE = 0.84


class Profile(NamedTuple):
    """The slices of a joint, which cuts across its wall divide into blocks."""

    cuts: Array
    """The y of each, at the root and at the top."""
    stations: Array
    """The ends of the slices, counted in blocks."""
    zones: list[str]
    """Of each slice: "weld", or "haz" or "base" with "_weak" or "_strong"."""

    def y(self, depth: Array, station: Array) -> Array:
        """At a `depth` of 0 at the root, and of 1 at the top."""
        root, top = (np.interp(station, np.arange(len(side)), side) for side in self.cuts.T)
        return np.asarray(root + depth * (top - root))


def girth_weld_mesh(weld: GirthWeld, level: int) -> Mesh:
    """Each level divides every cell of level 0."""
    split, wall, bore = SPLITS_2D[level], weld.thickness, weld.diameter / 2 - weld.thickness
    along = profile(weld, split, _LONGEST * math.sqrt(weld.diameter / 2 * wall))
    grid = grid_mesh((_crowded(_THROUGH_WALL * split), along.stations), along.zones)
    return capped(grid.mapped(lambda x, y: (bore + x * wall, along.y(x, y))), weld, bore)


def capped(mesh: Mesh, weld: SoftJoint, root_x: float) -> Mesh:
    """Stretch the weld metal outwards, to a parabola from one edge of the groove to the other."""
    root, top = _half_widths(weld)
    if weld.cap_height > top:
        raise InputError(
            f"cap_height {weld.cap_height:g} mm must be at most half the width of the groove's "
            f"top ({top:.3g} mm); check it, root_gap and groove_angle"
        )

    def lifted(x: Array, y: Array, *z: Array) -> tuple[Array, ...]:
        depth = (x - root_x) / weld.thickness
        across = y / (root + depth * (top - root))
        return x + weld.cap_height * depth * np.maximum(1 - across**2, 0.0), y, *z

    return mesh.mapped(lifted)


def _half_widths(weld: SoftJoint) -> tuple[float, float]:
    """Half of the groove's width at its root, and at its top."""
    root = weld.root_gap / 2
    return root, root + weld.thickness * math.tan(math.radians(weld.groove_angle / 2))


def profile(weld: SoftJoint, split: float, longest: float = math.inf) -> Profile:
    """With slices `split` times shorter than at level 0, where none is longer than `longest`.

    A cut runs through each gauge, so that every mesh reads the strain in the same way.
    """
    wall, end = weld.thickness, weld.model_length / 2
    (root, top), haz = _half_widths(weld), (weld.haz_width_ratio or 0.0) * wall
    if not top + haz < GAUGE < end:
        raise InputError(
            f"the FE reads strain {GAUGE:g} mm from the weld, so model_length must be over "
            f"{2 * GAUGE:g} mm, and the weld and HAZ ({top + haz:.0f} mm a side) must end sooner"
        )
    middle, longest = (root + top) / 2, min(longest, weld.model_length / _FEWEST)
    beside_haz = wall * (_FIRST_AT_CAP if weld.cap_height else _FIRST_SIZE)

    def of_zone(width: float, size: float) -> Array:
        return _crowded(round(max(math.ceil(width / (size * wall)), 2) * split))

    def of_base(start: float, stop: float) -> Array:
        first = beside_haz + _GROWTH * (start - middle - haz)
        ends = graded(stop - start, lambda y: np.minimum(first + _GROWTH * y, longest), 1, split)
        return np.asarray(ends / (stop - start))

    # From the fusion line outwards: each block's zone, its slices, and the cut that ends it.
    side = [
        ("haz", of_zone(haz, _HAZ_SIZE), (root + haz, top + haz)),
        ("base", of_base(middle + haz, GAUGE), (GAUGE, GAUGE)),
        ("base", of_base(GAUGE, end), (end, end)),
    ][0 if haz > 1e-6 * wall else 1 :]
    blocks = [
        *((f"{zone}_weak", 1 - ends[::-1]) for zone, ends, _ in reversed(side)),
        ("weld", of_zone(2 * middle, _WELD_SIZE)),
        *((f"{zone}_strong", ends) for zone, ends, _ in side),
    ]
    cuts = np.array([(root, top), *(cut for *_, cut in side)])
    return Profile(
        np.vstack([-cuts[::-1], cuts]),
        np.concatenate([[0.0], *(i + ends[1:] for i, (_, ends) in enumerate(blocks))]),
        [zone for zone, ends in blocks for _ in ends[1:]],
    )


def _crowded(count: int) -> Array:
    """From 0 to 1, the ends of cells that shrink towards both.

    The strain is singular where two zones meet a surface. Even cells converge there at the first
    order, and these at the second.
    """
    even = np.linspace(0.0, 1.0, count + 1)
    from_end = (2 * np.minimum(even, 1 - even)) ** _CROWDING / 2
    return np.asarray(np.where(even < 0.5, from_end, 1 - from_end))


def quick_meshes(joint: SoftJoint) -> int:
    """One for a flush joint whose zones have the strengths that level 0 is tuned to.

    In any other, a slip band can start at a corner, and its error falls only as the cells do.
    Through a weak weld under a cap, the first two meshes can both miss the band, and agree.
    """
    (_, haz), weld = joint.haz_ratios, joint.weld_strength_ratio
    if joint.cap_height:
        return 3 if weld < 1 else 2
    is_pressurised = isinstance(joint, GirthWeld) and joint.pressure > 0
    weakest = _WEAKEST_UNDER_PRESSURE if is_pressurised else _WEAKEST_HAZ
    is_usual = haz >= weakest and 1 <= weld <= _STRONGEST_WELD
    return 1 if is_usual and not joint.zone_curves else 2
