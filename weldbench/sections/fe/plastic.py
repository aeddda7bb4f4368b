"""A section that yields, in small strain: J under its loads, and the load at which it collapses."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from weldbench.core.arrays import Array
from weldbench.core.curves import ramberg_osgood_constants
from weldbench.core.errors import FailedCheckError, require
from weldbench.fem.analysis import SPLITS_2D, Body, Material
from weldbench.fem.fracture import Ring, spread
from weldbench.fem.linear import Tangent
from weldbench.fem.meshing.grading import growing_steps
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape_mesh import Grading
from weldbench.fem.newton import Response, last_state, minimum
from weldbench.fem.solid import Loading, Solid, SolidHistory
from weldbench.sections.fe.elastic import Loaded, body_of, elastic, solved, zones_by_name
from weldbench.sections.fe.geometry import shape_of
from weldbench.sections.fe.intensities import face_pressure
from weldbench.sections.fe.loads import Layout, meshed
from weldbench.sections.fe.second_order import GivesWayError, deflected, last_stable
from weldbench.sections.fe.sizes import under_pressures
from weldbench.sections.fe.supports import point_reactions
from weldbench.sections.inputs import LEVELLED_OFF, DrawnSection

_RINGS = (0.8, 0.5, 0.3)  # outer radii over the clearance; the first gives J
_RING_LIMIT = 0.2  # of J
_SMALL_J = 0.01  # of the largest J, or of the energy in the ring; less is judged against this
_YIELDED = 0.02  # the share of the volume that has yielded when the response starts to bend
_KNEE = 0.002  # the plastic strain over which a steel rounds off to its yield strength
_AT_COLLAPSE = 1e-8  # Newton's tolerance
_DOUBLINGS = 24
_WORSENED = 0.99  # of the load at first yield; a deflection that costs less barely moves the limit
_PEAK_STEP = 0.2  # of the limit load
_BLUNTED = 0.1  # of the clearance: an opening, J over the yield strength, that is no longer small
FOR_J = Grading(tip_rings=5, notch_rings=2)
# A limit load takes many more solves, so its cells are larger.
FOR_COLLAPSE = Grading(across_walls=1.0, growth=1.0, rosette=0.4, tip_rings=3, notch_rings=1)

_Curve: TypeAlias = Callable[[Array], Array]


class CollapseError(GivesWayError):
    """Its steel flows at that load."""

    _HOW = "collapses"


def yielded(section: DrawnSection, level: int) -> Loaded:
    """Under its loads, with each steel hardening to its tensile strength."""
    start = _elastic_start(section, level, FOR_J)
    body, stage = _with_steels(start, _hardening), start.meshed.stage
    steps = growing_steps(1 / _first_yield(start), 1)
    # The load is proportional, so the steps matter less than the mesh, and need less refinement.
    count = round(len(steps) * math.sqrt(SPLITS_2D[level]))
    if section.kinematics == "second order":
        return deflected(start, body, 1 / count)
    solid = Solid(body)
    loading = Loading(solid, stage)
    loads = np.interp(
        np.arange(1, count + 1) / count, np.linspace(0, 1, len(steps) + 1), [0, *steps]
    )
    state = last_state(loading, loading.start, loads.tolist(), may_snap=False)
    return start.solved_again(solid, stage, state)


def j_integrals(loaded: Loaded) -> tuple[list[float], tuple[str, ...]]:
    """J at each tip in N/mm, and warnings."""
    found = []
    for tip in loaded.shape.tips:
        radii, pressure = (x * tip.clearance for x in _RINGS), face_pressure(loaded, tip)
        rings = [Ring(loaded.solid, tip, radius / 2, radius, pressure) for radius in radii]
        found.append(np.array([ring.j_integral(loaded.state) for ring in rings]))
    largest = max(abs(j[0]) for j in found)
    everywhere = np.arange(len(loaded.solid.zone_at_point))
    density = np.median(loaded.solid.energy_density(loaded.state, everywhere))
    for tip, j in zip(loaded.shape.tips, found, strict=True):
        scale = max(abs(j[0]), _SMALL_J * largest, density * tip.clearance)
        if not np.ptp(j) <= _RING_LIMIT * scale:
            raise FailedCheckError(
                f"J at {spell(tip.position)} differs by {spread(j):.0%} between its rings"
            )
    values = [max(float(j[0]), 0.0) for j in found]
    return values, tuple(_blunting(loaded, values))


def _blunting(loaded: Loaded, values: list[float]) -> Iterator[str]:
    weakest = loaded.section.least_yield_strength
    for tip, j in zip(loaded.shape.tips, values, strict=True):
        if j / weakest > _BLUNTED * tip.clearance:
            yield (
                f"the tip at {spell(tip.position)} opens by about {j / weakest:.2g} mm, which is "
                "not small beside its crack or its ligament, so J is past its range; check "
                "limit_factor"
            )


def collapse(section: DrawnSection, level: int) -> tuple[float, Loaded]:
    """The multiple of the loads at collapse, with no steel hardening; and the section then.

    It is infinite if an elastic zone or the supports carry any load. Secondary loads are left out,
    and supports that move are held still. A deflection may lower it, but earns no credit.
    """
    still = [
        x.model_copy(update={"move": None, "hold": x.hold or "xy"}) for x in section.supports or ()
    ]
    require(
        section.can_collapse,
        "limit_factor is a multiple of the primary loads, and there are none; give a force, not a "
        "move",
    )
    primary = section.model_copy(update={"supports": still}).with_loads(1.0, 0.0)
    start = _elastic_start(primary, level, FOR_COLLAPSE)
    factor, loaded = _as_drawn(start)
    if section.kinematics == "second order" and math.isfinite(factor):
        return _with_deflection(start, factor) or (factor, loaded)
    return factor, loaded


def _with_deflection(start: Loaded, factor: float) -> tuple[float, Loaded] | None:
    """The peak of the load, if the deflection brings it under the `factor` of the drawn shape."""
    stage = start.meshed.stage
    found = start.meshed._replace(stage=replace(stage, forces=factor * stage.forces))
    linear = solved(start.section.with_loads(factor), start.shape, found, start.solid.body)
    share, bent = last_stable(linear, linear.solid.body, step=1.0)
    if share == 1 and _first_yield(bent) > _WORSENED * _first_yield(linear):
        return None
    share, peak = last_stable(linear, _with_steels(linear, _flat), _PEAK_STEP)
    return factor * share, peak


def _as_drawn(start: Loaded) -> tuple[float, Loaded]:
    """The limit load depends on neither the path to it nor the curve below the yield strength.

    So each step starts from virgin steel, and the curve is smooth.
    """
    solid, stage = Solid(_with_steels(start, _rounded)), start.meshed.stage
    loading, forces = Loading(solid, stage, tolerance=_AT_COLLAPSE), stage.forces.copy()
    for hold in stage.holds:
        forces[solid.body.mesh.nodes(hold.boundary), hold.axis] = 0.0
    compliance = float(forces.ravel() @ start.state.displacement)
    driven = _ThroughSpring(loading, forces.ravel(), 1 / compliance)
    travels = compliance * _first_yield(start) * 2.0 ** np.arange(_DOUBLINGS)
    state, factors = loading.start, [0.0]
    for travel in travels.tolist():
        state = minimum(driven, state, travel)
        factors.append(driven.factor(state.displacement, travel))
        if factors[-1] - factors[-2] < LEVELLED_OFF * factors[-1]:
            stage = replace(stage, forces=factors[-1] * stage.forces)
            return _limit_of(*factors[-3:]), start.solved_again(solid, stage, state)
    return math.inf, start


def _limit_of(first: float, second: float, third: float) -> float:
    """The end of a geometric series. A slower rise is the mesh's own, and is not followed."""
    ratio = min(max((third - second) / (second - first), 0.0), 0.5)
    return third + (third - second) * ratio / (1 - ratio)


class _ThroughSpring(NamedTuple):
    """The loads, applied through a spring whose far end travels, so that they can level off."""

    loading: Loading
    forces: Array
    stiffness: float

    def factor(self, displacement: Array, travel: float) -> float:
        return float(self.stiffness * (travel - self.forces @ displacement))

    def prescribe(self, displacement: Array, load: float) -> Array:
        return self.loading.prescribe(displacement, 0.0)

    def respond(
        self, displacement: Array, load: float, history: SolidHistory
    ) -> Response[SolidHistory]:
        factor, virgin = self.factor(displacement, load), self.loading.start.history
        found = self.loading.respond(displacement, factor, virgin)
        tangent = _WithSpring(found.tangent, self.forces, self.stiffness)
        return replace(found, tangent=tangent)


class _WithSpring(NamedTuple):
    """K + k f f', solved by Sherman and Morrison's formula."""

    tangent: Tangent
    forces: Array
    stiffness: float

    def solve(self, force: Array) -> Array:
        plain, mode = self.tangent.solve(np.column_stack([force, self.forces])).T
        share = self.forces @ plain / (1 / self.stiffness + self.forces @ mode)
        return np.asarray(plain - share * mode)


def layout(section: DrawnSection, grading: Grading) -> Layout:
    """With the borders of its zones."""
    shape = shape_of(section, with_zones=True)
    return Layout.of(section, shape, grading, [*under_pressures(section, shape)])


def _elastic_start(section: DrawnSection, level: int, grading: Grading) -> Loaded:
    """The elastic solve on the mesh that suits plastic flow, which sets the size of the steps."""
    zones = zones_by_name(section)
    cells = layout(section, grading)
    shape, found = cells.shape, meshed(section, cells, level)
    materials = {name: elastic(section, zone) for name, zone in zones.items()}
    loaded = solved(section, shape, found, body_of(section, shape, found, materials))
    _require_spread_loads(loaded)
    return loaded


def _require_spread_loads(loaded: Loaded) -> None:
    """Steel gives way under a force at one point, however small that is."""
    section, mesh = loaded.section, loaded.solid.body.mesh
    taking = point_reactions(section, loaded.meshed.stage, loaded.reactions)
    names = [x for x in mesh.spots if "force" in x] + [f"support_{i + 1}" for i in taking]
    zones = zones_by_name(section)
    for name in names:
        (node,) = mesh.spots[name]
        require(
            not any(
                zones[x].strengths and node in mesh.cells[own] for x, own in mesh.zones.items()
            ),
            f"{name.replace('_', ' ')} takes a load at the one point {spell(mesh.points[node])}, "
            "where a steel would give way; spread it with along, or put an elastic zone there",
        )


def _first_yield(start: Loaded) -> float:
    """The multiple of the loads at which the steel yields widely enough to matter."""
    solid, zones = start.solid, zones_by_name(start.section)
    strengths = [(zones[name].strengths or (np.inf,))[0] for name in solid.body.mesh.zones]
    mesh, stress = solid.body.mesh, solid.fields(start.state)["von_mises_stress"]
    used = stress[mesh.cells].mean(axis=1) / np.array(strengths)[mesh.zone_numbers()]
    require(used.any(), "no load reaches a steel; check the materials' zones")
    volumes = solid.kinematics.volumes.sum(axis=1) * (used > 0)
    return 1 / float(np.quantile(used, 1 - _YIELDED, method="inverted_cdf", weights=volumes))


def _with_steels(start: Loaded, curve: Callable[[float, float], _Curve]) -> Body:
    """`curve` gives the flow stress of a steel from its yield and tensile strengths."""
    body, zones = start.solid.body, zones_by_name(start.section)
    materials: dict[str, Material] = {
        name: replace(x, flow_stress=curve(*steel)) if (steel := zones[name].strengths) else x
        for name, x in body.materials.items()
    }
    return replace(body, materials=materials)


def _rounded(yield_strength: float, tensile_strength: float) -> _Curve:
    return lambda strain: yield_strength * (1 - 0.5 / (1 + strain / _KNEE) ** 2)


def _flat(yield_strength: float, tensile_strength: float) -> _Curve:
    return lambda strain: np.full_like(strain, yield_strength)


def _hardening(yield_strength: float, tensile_strength: float) -> _Curve:
    if tensile_strength == yield_strength:
        return _flat(yield_strength, tensile_strength)
    exponent, coefficient = ramberg_osgood_constants(yield_strength, tensile_strength)
    return lambda strain: np.asarray(coefficient * strain**exponent)
