"""A soft-HAZ joint, pulled past its maximum load: the girth weld's FE, and the flat bar's test."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld, SoftJoint
from weldbench.catalogue.girth_weld.mesh import girth_weld_mesh
from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import SolveError
from weldbench.fem.analysis import Analysis, Body, Hold, Material, Stage
from weldbench.fem.cells import NODES
from weldbench.fem.limit_point import Pace, Peak, past_peak
from weldbench.fem.solid import Loading, Solid, SolidState, pressurised
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import Chart
from weldbench.modelling.outcome import Outcome, Value

AXIS = 1
TOLERANCE = 1e-10
"""Of Newton's iterations. It can be loose, since the force is corrected for what they leave."""
# The load factor is the mean strain.
_PACE = Pace(first=0.002, growth=0.6, plastic_strain=0.02, at_top=0.004)
_DROP = 0.002  # of the force, by which the neck has shown itself
_BASE_NECK = (
    "with a neck in the base metal, the FE strain_capacity depends on model_length and imperfection"
)
_COSTLY = 26_000  # cells times steps; twice that of a usual girth weld's third mesh
_DECK_INCREMENTS = 40
_DECK_OVERSHOOT = 1.05


@dataclass
class TensileTest:
    """A joint whose "start" is held, and whose "end" is pulled by the last stage's last hold."""

    solid: Solid
    stages: tuple[Stage, ...]
    pulling: Loading
    area: float
    """Of the section that is meshed."""
    middle: float
    """The x of mid-wall."""
    split: float
    """How many times shorter the steps are than at level 0."""

    @cached_property
    def numbers(self) -> dict[str, float]:
        """The strength, and the strains at that load."""
        found = {
            "joint_strength": self._peak.force / self.area,
            "strain_capacity": self._peak.value(self._far_strain),
        }
        if "haz_weak" in self.solid.body.mesh.zones:
            found["haz_strain"] = self._peak.value(self._haz_strain)
            found["haz_triaxiality"] = self._peak.value(self._haz_triaxiality)
        return found

    def outcome(self) -> Outcome:
        """Those numbers, and where the neck forms."""
        zone = self._peak.flowing_zone(self.solid).split("_")[0]
        values: dict[str, Value] = {**self.numbers, "failure_zone": zone}
        is_costly = self._peak.path.shape[1] * len(self.solid.body.mesh.cells) > _COSTLY
        warnings = (_BASE_NECK,) if zone == "base" else ()
        return Outcome(
            values, warnings, is_costly=is_costly, views=lambda: views_of(self.analysis(""))
        )

    def analysis(self, about_reaction: str) -> Analysis:
        """The same test for another solver, ending just past the peak, with the fields there."""
        solid, peak, (*earlier, pull) = self.solid, self._peak, self.stages
        extension = _DECK_OVERSHOOT * peak.state.displacement[self._pulled].mean()
        holds = (*pull.holds[:-1], Hold("end", AXIS, float(extension)))
        y = solid.body.mesh.points[self._mid_wall, AXIS]
        pairs = np.abs(y - [[-GAUGE], [GAUGE]]).argmin(axis=1)[:, None] + np.array([-1, 1])
        weak, strong = np.diff(y[pairs]).ravel()
        strain = peak.value(self._far_strain)
        notes = (
            f"joint_strength is the largest axial reaction at START over {self.area:.8g} mm2.",
            about_reaction,
            "strain_capacity is the mean strain of two gauges at that load. Each is a pair of "
            "nodes:",
            f"GAUGE_WEAK is {weak:.8g} mm long, and GAUGE_STRONG {strong:.8g} mm.",
            f"weldbench finds {peak.force / self.area:.6g} MPa and {strain:.4g} on this mesh.",
        )
        stages = *earlier, replace(pull, holds=holds, increments=_DECK_INCREMENTS)
        gauges = dict(zip(("gauge_weak", "gauge_strong"), self._mid_wall[pairs], strict=True))
        section = np.delete(np.ptp(solid.body.mesh.points, axis=0), AXIS).max()
        focus = peak.focus(solid, "the neck, at maximum load", 1.5 * section)
        response = Chart.response(
            "mean strain of the model",
            peak.path[0],
            "nominal stress [MPa]",
            peak.path[1] / self.area,
        )
        return Analysis(
            solid.body, stages, solid.fields(peak.state), "start", notes, gauges, focus, response
        )

    @cached_property
    def _peak(self) -> Peak:
        zones, volumes = self.solid.zone_at_point, self.solid.kinematics.volumes.ravel()
        shares = volumes / np.bincount(zones, volumes)[zones]

        def in_neck(flow: Array) -> float:
            """The largest mean of a zone. Unlike that of a point, it is alike on every mesh."""
            return float(np.bincount(zones, shares * flow).max())

        peak = past_peak(self.pulling, self._force, _PACE.refined(self.split), _DROP, in_neck)
        if not peak.is_passed:
            raise SolveError("the load never reached a maximum")
        return peak

    def _force(self, state: SolidState) -> float:
        """The axial force at "start", by virtual work along the path.

        The reaction alone is out by what Newton's iterations leave unbalanced, which is enough to
        move a flat top. The work of that residual takes the error away.
        """
        motion = np.zeros_like(self.solid.body.mesh.points)
        if state.trend:
            rate = state.trend.slope
            motion += rate.reshape(motion.shape) / rate[self._pulled].mean()
        motion[:, AXIS] -= 1
        return float(state.history.reaction @ motion.ravel())

    @cached_property
    def _pulled(self) -> Indices:
        return self.solid.dofs("end", AXIS)

    @cached_property
    def _mid_wall(self) -> Indices:
        """The nodes on the centre line that lie between two slices of cells, in order."""
        mesh = self.solid.body.mesh
        nodes = np.unique(mesh.cells[:, NODES[mesh.points.shape[1]][:, AXIS] != 1])
        x, y, *z = mesh.points[nodes].T
        is_on_line = np.abs(x - self.middle) + np.abs(sum(z)) < 1e-6 * np.ptp(x)
        return np.asarray(nodes[is_on_line][np.argsort(y[is_on_line])])

    def _haz_strain(self, state: SolidState) -> float:
        """Equivalent and plastic, between the integration points about the weaker HAZ's middle.

        The largest strain is of no use: it is at a corner of the HAZ, and rises with every mesh.
        """
        solid = self.solid
        points = np.flatnonzero(solid.zone_at_point == [*solid.body.mesh.zones].index("haz_weak"))
        x, y, *z = solid.places[points].T
        off_line = np.abs(x - self.middle) + np.abs(sum(z))
        is_beside = off_line < 1.001 * off_line.min()
        rows = (is_beside & side for side in (x < self.middle, x > self.middle))
        strain = state.history.plastic_strain[points]
        return float(np.mean([_halfway(y[row], strain[row]) for row in rows if row.any()]))

    def _haz_triaxiality(self, state: SolidState) -> float:
        """The mean stress over the von Mises stress there."""
        mesh, fields = self.solid.body.mesh, self.solid.fields(state)
        line = self._mid_wall[np.isin(self._mid_wall, mesh.cells[mesh.zones["haz_weak"]])]
        mean_stress = np.trace(fields["stress"][line].reshape(-1, 3, 3), axis1=1, axis2=2) / 3
        return _halfway(mesh.points[line, AXIS], mean_stress / fields["von_mises_stress"][line])

    def _far_strain(self, state: SolidState) -> float:
        """The mean of the nominal strains at mid-wall, at the gauges on either side."""
        points = self.solid.body.mesh.points
        y, moved = (
            x[self._mid_wall, AXIS] for x in (points, state.displacement.reshape(points.shape))
        )
        return float(np.interp([-GAUGE, GAUGE], y, np.gradient(moved, y)).mean())


def _halfway(places: Array, values: Array) -> float:
    order = np.argsort(places)
    return float(np.interp((places.min() + places.max()) / 2, places[order], values[order]))


def zone_materials(weld: SoftJoint) -> dict[str, Material]:
    """A zone without a curve of its own scales the base metal's."""
    assert weld.haz_strength_ratio is not None, "the registry derives it"
    ratios = {"base": 1.0, "haz": weld.haz_strength_ratio, "weld": weld.weld_strength_ratio}

    def material(zone: str, factor: float) -> Material:
        own = weld.zone_curves.get(zone)
        steel, scale = (own, factor) if own else (weld, factor * ratios[zone])
        return Material(
            weld.youngs_modulus, weld.poisson_ratio, lambda x: scale * steel.flow_stress(x)
        )

    materials = {"weld": material("weld", 1.0)}
    for side, factor in (("weak", 1 - weld.imperfection), ("strong", 1 + weld.imperfection)):
        materials |= {f"{zone}_{side}": material(zone, factor) for zone in ("base", "haz")}
    return materials


def solve(weld: GirthWeld, level: int, halvings: int = 0) -> Outcome:
    """Pressurise the pipe, then pull it past maximum load."""
    return _test(weld, level, 2**halvings).outcome()


def analysis(weld: GirthWeld, level: int) -> Analysis:
    """The solved tensile test of the pipe, for export."""
    wedge = "CalculiX prints the reaction of a 2 degree wedge: multiply it by 180."
    return _test(weld, level).analysis(wedge)


def _test(weld: GirthWeld, level: int, split: int = 1) -> TensileTest:
    mesh = girth_weld_mesh(weld, level)
    solid = Solid(Body(mesh, "axisymmetric", zone_materials(weld), finite_strain=True))
    thrust = weld.pressure * math.pi * (weld.diameter / 2 - weld.thickness) ** 2 / weld.area
    held = Hold("start", AXIS)
    pressurise = Stage((held,), {"inner": weld.pressure, "end": -thrust})
    pull = Stage((held, Hold("end", AXIS, weld.model_length)), pressurise.pressures)
    pulling = pressurised(solid, pressurise, pull, TOLERANCE)
    middle = (weld.diameter - weld.thickness) / 2
    return TensileTest(solid, (pressurise, pull), pulling, weld.area, middle, split)
