"""The meshes of a welded joint: x runs through the wall, y along the joint, and z across a bar."""

import math

import numpy as np

from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld, SoftJoint
from weldbench.core.arrays import Array
from weldbench.core.errors import InputError
from weldbench.fem.analysis import SPLITS_2D, Mesh
from weldbench.fem.meshing.structured import Block, strip_mesh

_Cuts = list[tuple[float, float]]

# At level 0. Together these meet the tolerances of the reference table.
THROUGH_WALL = 2
_IN_WELD = 2
_HAZ_SIZE = 0.3  # of the thickness
_FIRST_SIZE = 0.3  # of the thickness, in the base metal beside the HAZ
_GROWTH = 2.2
_SQUARE_AFTER = 4.0  # thicknesses beyond the HAZ, by which the mesh has lost the groove's slant
_LONGEST = 2.0  # in lengths over which the wall bends, the root of radius times thickness
_WEAKEST_HAZ, _STRONGEST_WELD = 0.8, 1.21  # the strength ratios that those are tuned to


def girth_weld_mesh(weld: GirthWeld, level: int) -> Mesh:
    """Zones "weld", and "haz" and "base" each with "_weak" and "_strong"."""
    cuts, blocks = profile(weld, _LONGEST * math.sqrt(weld.diameter / 2 * weld.thickness))
    radii = weld.diameter / 2 - weld.thickness, weld.diameter / 2
    mesh = strip_mesh(radii, cuts, blocks, THROUGH_WALL, SPLITS_2D[level])
    return capped(mesh, weld, radii[0])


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


def profile(weld: SoftJoint, longest: float) -> tuple[_Cuts, list[Block]]:
    """The cuts along the whole joint, and the blocks between them."""
    cuts, blocks = _one_side(weld, longest)
    weak = [Block(f"{b.zone}_weak", b.elements, 1 / b.growth) for b in reversed(blocks)]
    strong = [b._replace(zone=f"{b.zone}_strong") for b in blocks]
    mirrored = [(-inner, -outer) for inner, outer in reversed(cuts)]
    return mirrored + cuts, [*weak, Block("weld", _IN_WELD), *strong]


def _one_side(weld: SoftJoint, longest: float) -> tuple[_Cuts, list[Block]]:
    """The cuts from the fusion line to the end of the joint, and the blocks between them."""
    wall, end = weld.thickness, weld.model_length / 2
    (root, cap), haz = _half_widths(weld), (weld.haz_width_ratio or 0.0) * wall
    if not cap + haz < GAUGE < end:
        raise InputError(
            f"the FE reads strain {GAUGE:g} mm from the weld, so model_length must be over "
            f"{2 * GAUGE:g} mm, and the weld and HAZ ({cap + haz:.0f} mm a side) must end sooner"
        )
    cuts, blocks = [(root, cap)], []
    if haz > 1e-6 * wall:
        cuts.append((root + haz, cap + haz))
        blocks.append(Block("haz", max(math.ceil(haz / (_HAZ_SIZE * wall)), 2)))
    square = min(cap + haz + _SQUARE_AFTER * wall, (cap + haz + end) / 2)
    reach = (square - cap - haz) / (_FIRST_SIZE * wall)
    count = math.ceil(math.log1p(reach * (_GROWTH - 1)) / math.log(_GROWTH))
    blocks += [
        Block("base", count, _GROWTH),
        Block("base", max(math.ceil((end - square) / longest), 3)),
    ]
    return [*cuts, (square, square), (end, end)], blocks


def quick_meshes(joint: SoftJoint) -> int:
    """One for a flush joint whose zones have the strengths that level 0 is tuned to.

    In any other, a slip band can start at a corner, and its error falls only as the cells do.
    Through a weak weld under a cap, the first two meshes can both miss the band, and agree.
    """
    (_, haz), weld = joint.haz_ratios, joint.weld_strength_ratio
    if joint.cap_height:
        return 3 if weld < 1 else 2
    is_usual = haz >= _WEAKEST_HAZ and 1 <= weld <= _STRONGEST_WELD
    return 1 if is_usual and not joint.zone_curves else 2
