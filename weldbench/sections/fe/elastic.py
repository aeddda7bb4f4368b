"""A section in equilibrium, with every material elastic."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from weldbench.core.arrays import Array
from weldbench.fem.analysis import Body, Material, Stage
from weldbench.fem.meshing.shape import Shape
from weldbench.fem.meshing.shape_mesh import Grading
from weldbench.fem.meshing.tiling import CRACK, ZONE
from weldbench.fem.solid import Loading, Solid, SolidState
from weldbench.sections.fe import sizes
from weldbench.sections.fe.geometry import doubts, shape_of
from weldbench.sections.fe.loads import Layout, Meshed, held_loads, meshed, zones_of
from weldbench.sections.fe.supports import reactions, require_spread_moves, support_doubts
from weldbench.sections.inputs import DrawnSection
from weldbench.sections.parts import Zone

_UNCRACKED = Grading(across_walls=4.0, at_corners=3.0, growth=0.8, notch_rings=2, order=2)
CRACKED = _UNCRACKED._replace(growth=0.7, rosette=0.35, sectors=8, tip_rings=2, order=3)
"""At the second order, K would be over 1 % too low."""


class Loaded(NamedTuple):
    """A solved section."""

    section: DrawnSection
    shape: Shape
    meshed: Meshed
    solid: Solid
    state: SolidState
    reactions: Array
    """(support, axis)."""

    def solved_again(self, solid: Solid, stage: Stage, state: SolidState) -> "Loaded":
        """The same section and mesh, in the `state` of another solve."""
        held = reactions(self.section, solid, stage, state)
        found = self.meshed._replace(stage=stage)
        return Loaded(self.section, self.shape, found, solid, state, held)

    def warnings(self) -> Iterator[str]:
        """Of a doubtful drawing, load or support."""
        yield from doubts(self.section, self.shape)
        yield from held_loads(self.meshed)
        yield from support_doubts(self.section, self.meshed.stage, self.reactions)


def linear(section: DrawnSection, level: int, grading: Grading | None = None) -> Loaded:
    """Mesh the section, and solve it on its drawn shape, whatever its kinematics."""
    solve = _kept if level == 0 else _linear
    plain = section.model_copy(update={"kinematics": None})
    return solve(plain, level, grading or grading_of(section))._replace(section=section)


def _linear(section: DrawnSection, level: int, grading: Grading) -> Loaded:
    layout, materials = _laid_out(_as_drawn(section), grading)
    found = meshed(section, layout, level)
    body = replace(body_of(section, layout.shape, found, materials), full_integration=True)
    return solved(section, layout.shape, found, body)


_kept = lru_cache(maxsize=4)(_linear)
"""The coarsest solve is also where the check of second order starts."""


def grading_of(section: DrawnSection) -> Grading:
    """Of the cells whose order rises."""
    return CRACKED if section.cracks else _UNCRACKED


def require_level(section: DrawnSection, level: int) -> None:
    """Refuse one whose mesh would be too large, before any is solved."""
    _laid_out(_as_drawn(section), grading_of(section))[0].tiling.require_size(level)


def _as_drawn(section: DrawnSection) -> DrawnSection:
    """Without what has no bearing on its mesh."""
    unset = dict.fromkeys(("kinematics", "crack_faces", "growth"))
    return section.with_loads(0.0, 0.0).model_copy(update=unset)


@lru_cache(maxsize=8)
def _laid_out(section: DrawnSection, grading: Grading) -> tuple[Layout, dict[str, Material]]:
    """Kept, since every level and every size of the loads starts from them."""
    materials = {name: elastic(section, zone) for name, zone in zones_by_name(section).items()}
    with_zones = len(set(materials.values())) > 1  # or else their borders only crowd the tips
    shape = shape_of(section, with_zones)
    rows = [*sizes.at_readings(section, shape), *sizes.under_pressures(section, shape)]
    if grading.order:
        rows += sizes.along_cracks(shape, grading.rosette)
    layout = Layout.of(section, shape, grading, rows)
    return layout, materials if with_zones else {ZONE: materials[ZONE]}


def solved(section: DrawnSection, shape: Shape, found: Meshed, body: Body) -> Loaded:
    """The elastic `body` in equilibrium."""
    solid = Solid(body)
    state = Loading(solid, found.stage).linear()
    held = reactions(section, solid, found.stage, state)
    require_spread_moves(section, found.stage, held)
    return Loaded(section, shape, found, solid, state, held)


def zones_by_name(section: DrawnSection) -> dict[str, Zone]:
    """By their names in the mesh."""
    given = enumerate(section.materials or (), 1)
    return {ZONE: Zone()} | {f"material_{i}" if x.zone else ZONE: x for i, x in given}


def elastic(section: DrawnSection, zone: Zone) -> Material:
    """A zone's own moduli; or else those of the material with no zone, or of the section."""
    base = zones_by_name(section)[ZONE]
    ratios = (zone.poisson_ratio, base.poisson_ratio, section.poisson_ratio)
    return Material(
        zone.youngs_modulus or base.youngs_modulus or section.youngs_modulus,
        next(x for x in ratios if x is not None),
    )


def body_of(
    section: DrawnSection, shape: Shape, found: Meshed, materials: dict[str, Material]
) -> Body:
    """With more than one material, the mesh must have the borders of their zones."""
    mesh = found.mesh
    if len(materials) > 1:
        mesh = replace(mesh, zones=zones_of(section, shape, mesh))
    touches = bool(section.cracks) and section.crack_faces != "free"
    used = {name: materials[name] for name in mesh.zones}
    return Body(mesh, section.idealisation, used, touching=CRACK if touches else None)
