"""A soft-HAZ joint, pulled past its maximum load: the girth weld's FE, and the flat bar's test."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld, SoftJoint
from weldbench.catalogue.girth_weld.mesh import girth_weld_mesh
from weldbench.core.arrays import Array, Indices
from weldbench.core.errors import SolveError
from weldbench.fem.analysis import SPLITS_2D, Analysis, Body, Hold, Material, Stage
from weldbench.fem.limit_point import Pace, Peak, past_peak
from weldbench.fem.solid import Loading, Solid, SolidState, pressurised
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import Chart
from weldbench.modelling.outcome import Outcome, Value

AXIS = 1
_PACE = Pace(first=0.002, growth=0.6, plastic_strain=0.02)  # the load factor is the mean strain
_DROP = 0.002  # of the force, by which the neck has shown itself
_BASE_NECK = (
    "with a neck in the base metal, the FE strain_capacity depends on model_length and imperfection"
)
_COSTLY = 50_000  # cells times steps; twice that of a usual girth weld's third mesh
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

    def outcome(self) -> Outcome:
        """The strength, the strain far from the weld at that load, and where the neck forms."""
        zone = self._peak.flowing_zone(self.solid).split("_")[0]
        values: dict[str, Value] = {
            "joint_strength": self._peak.force / self.area,
            "strain_capacity": self._peak.value(self._far_strain),
            "failure_zone": zone,
        }
        if "haz_weak" in self.solid.body.mesh.zones:
            first, second = map(self._middle_of_haz, self._peak.around)
            strain, triaxiality = (first + self._peak.share * (second - first)).tolist()
            values |= {"haz_strain": strain, "haz_triaxiality": triaxiality}
        is_costly = self._peak.path.shape[1] * len(self.solid.body.mesh.cells) > _COSTLY
        warnings = (_BASE_NECK,) if zone == "base" else ()
        return Outcome(
            values, warnings, is_costly=is_costly, views=lambda: views_of(self.analysis(""))
        )

    def analysis(self, about_reaction: str) -> Analysis:
        """The same test for another solver, ending just past the peak, with the fields there."""
        solid, peak, (*earlier, pull) = self.solid, self._peak, self.stages
        extension = _DECK_OVERSHOOT * peak.state.displacement[solid.dofs("end", AXIS)].mean()
        holds = (*pull.holds[:-1], Hold("end", AXIS, float(extension)))
        y = solid.body.mesh.points[self._mid_wall, AXIS]
        pairs = np.searchsorted(y, [-GAUGE, GAUGE])[:, None] - np.array([1, 0])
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
        def force(state: SolidState) -> float:
            return -float(self.solid.reaction(state, "start")[:, AXIS].sum())

        peak = past_peak(self.pulling, force, _PACE.refined(self.split), _DROP)
        if not peak.is_passed:
            raise SolveError("the load never reached a maximum")
        return peak

    @cached_property
    def _mid_wall(self) -> Indices:
        """The nodes on the centre line, in order along the joint."""
        x, y, *z = self.solid.body.mesh.points.T
        line = np.flatnonzero(np.abs(x - self.middle) + np.abs(sum(z)) < 1e-6 * np.ptp(x))
        return line[np.argsort(y[line])]

    def _middle_of_haz(self, state: SolidState) -> Array:
        """Equivalent plastic strain and triaxiality at mid-wall, halfway across the weaker HAZ.

        The largest strain is of no use: it is at a corner of the HAZ, and rises with every mesh.
        """
        mesh, fields = self.solid.body.mesh, self.solid.fields(state)
        line = self._mid_wall[np.isin(self._mid_wall, mesh.cells[mesh.zones["haz_weak"]])]
        mean_stress = np.trace(fields["stress"][line].reshape(-1, 3, 3), axis1=1, axis2=2) / 3
        triaxiality = mean_stress / fields["von_mises_stress"][line]
        y = mesh.points[line, AXIS]
        along = fields["equivalent_plastic_strain"][line], triaxiality
        return np.array([np.interp((y[0] + y[-1]) / 2, y, values) for values in along])

    def _far_strain(self, state: SolidState) -> float:
        """The mean of the nominal strains at mid-wall, at the gauges on either side."""
        points = self.solid.body.mesh.points
        y, moved = (
            x[self._mid_wall, AXIS] for x in (points, state.displacement.reshape(points.shape))
        )
        strain = np.diff(moved) / np.diff(y)
        return float(np.interp([-GAUGE, GAUGE], (y[1:] + y[:-1]) / 2, strain).mean())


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


def solve(weld: GirthWeld, level: int) -> Outcome:
    """Pressurise the pipe, then pull it past maximum load."""
    return _test(weld, level).outcome()


def analysis(weld: GirthWeld, level: int) -> Analysis:
    """The solved tensile test of the pipe, for export."""
    wedge = "CalculiX prints the reaction of a 2 degree wedge: multiply it by 180."
    return _test(weld, level).analysis(wedge)


def _test(weld: GirthWeld, level: int) -> TensileTest:
    mesh, split = girth_weld_mesh(weld, level), SPLITS_2D[level]
    solid = Solid(Body(mesh, "axisymmetric", zone_materials(weld), finite_strain=True))
    thrust = weld.pressure * math.pi * (weld.diameter / 2 - weld.thickness) ** 2 / weld.area
    held = Hold("start", AXIS)
    pressurise = Stage((held,), {"inner": weld.pressure, "end": -thrust}, increments=split)
    pull = Stage((held, Hold("end", AXIS, weld.model_length)), pressurise.pressures)
    pulling = pressurised(solid, pressurise, pull)
    middle = (weld.diameter - weld.thickness) / 2
    return TensileTest(solid, (pressurise, pull), pulling, weld.area, middle, split)
