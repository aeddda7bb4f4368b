"""An elbow between straight tangents, pressurised and then under a pure in-plane moment."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from weldbench.catalogue.elbow.inputs import REFINEMENT_ELBOW, Elbow
from weldbench.catalogue.elbow.mesh import elbow_mesh, tangent_wall
from weldbench.core.arrays import Array, Values
from weldbench.fem.analysis import Analysis, Body, Hold, Material, Stage, Tie, Turn
from weldbench.fem.limit_point import Pace, Peak, past_peak
from weldbench.fem.solid import Loading, Solid, SolidState, pressurised
from weldbench.fem.solid_view import views_of
from weldbench.fem.views import Chart, View
from weldbench.modelling.outcome import Outcome

_FIRST_TURN = 1.0  # degrees between the ends
_GROWTH, _FLOW = 0.25, 0.01
_DROP = 0.05  # of the moment. After a lesser dip, a wrinkled bend may carry more again
_DECK_INCREMENTS = 40
_DECK_OVERSHOOT = 1.1


def solve(elbow: Elbow, level: int) -> Outcome:
    """Turn the ends until the moment falls."""
    solid, peak = _bend(elbow, level)

    def views() -> list[View]:
        return views_of(_analysis(elbow, solid, peak))

    if not peak.is_passed:
        warning = (
            f"the FE moment has no peak within max_rotation ({elbow.max_rotation:g} deg): "
            "its max_moment is the largest so far, and the true one may be higher"
        )
        return Outcome({"max_moment": peak.force, "peak_reached": False}, (warning,), views=views)
    return Outcome(
        {
            "max_moment": peak.force,
            "peak_reached": True,
            "peak_rotation": peak.value(lambda state: state.load) * elbow.max_rotation,
            "failure_zone": peak.flowing_zone(solid),
        },
        views=views,
    )


def analysis(elbow: Elbow, level: int) -> Analysis:
    """The same test for another solver, ending just past the peak, with the fields at the peak."""
    return _analysis(elbow, *_bend(elbow, level))


def _analysis(elbow: Elbow, solid: Solid, peak: Peak) -> Analysis:
    rotation = min(_DECK_OVERSHOOT * peak.state.load, 1.0) * elbow.max_rotation
    notes = (
        "The mesh is a quarter of the elbow. The moment is twice that of the nodal forces at END",
        "(RF in CalculiX, NFORC in Abaqus), about z through the mean of their displaced places,",
        "which RIM gives. max_moment is its largest.",
        f"weldbench finds {peak.force:.6g} N mm on this mesh.",
    )
    stages = [replace(turning(elbow, rotation), increments=_DECK_INCREMENTS)]
    if elbow.pressure:
        stages.insert(0, turning(elbow, 0.0))
    rim = {"rim": solid.body.mesh.nodes("end")}
    focus = peak.focus(solid, "the largest strain, at the peak", 0.6 * elbow.diameter)
    loads, moments = peak.path
    response = Chart.response(
        "rotation [deg]", loads * elbow.max_rotation, "moment [kN m]", moments / 1e6
    )
    return Analysis(
        solid.body, tuple(stages), solid.fields(peak.state), "end", notes, rim, focus, response
    )


def quarter(elbow: Elbow, level: int, steel: Material) -> Solid:
    """The rigid end is free to shift along y, so that no force acts but the pressure."""
    materials = dict.fromkeys(("bend", "tangent"), steel)
    finite = steel.flow_stress is not None
    return Solid(Body(elbow_mesh(elbow, level), "3D", materials, finite, ties=(Tie("end", 1),)))


def turning(elbow: Elbow, rotation: float) -> Stage:
    """Turn the two rigid, closed ends by `rotation` degrees against each other."""
    holds = Hold("start", 1), Hold("back", 2), Hold("front", 2), Hold("end", 2)
    stage = Stage(holds, turn=Turn("end", _sense(elbow) * math.radians(rotation / 2)))
    if not elbow.pressure:
        return stage
    return replace(stage, pressures={"inner": elbow.pressure, "end": -_end_tension(elbow)})


def moment(elbow: Elbow, solid: Solid, state: SolidState) -> float:
    """In the whole elbow, positive in its `direction`. The thrust acts at the end's centre."""
    mesh = solid.body.mesh
    places = mesh.points + solid.body.finite_strain * state.displacement.reshape(-1, 3)
    rim = places[mesh.nodes("end")]
    about_z = np.cross(rim - rim.mean(axis=0), solid.reaction(state, "end"))[:, 2].sum()
    return 2 * _sense(elbow) * float(about_z)


def _sense(elbow: Elbow) -> int:
    """Anticlockwise closes the bend."""
    return 1 if elbow.direction == "closing" else -1


def _end_tension(elbow: Elbow) -> float:
    """The axial stress with which a closed end pulls on the wall, in MPa."""
    bore = elbow.diameter - 2 * tangent_wall(elbow)
    return elbow.pressure * bore**2 / (elbow.diameter**2 - bore**2)


def _bend(elbow: Elbow, level: int) -> tuple[Solid, Peak]:
    steel = Material(elbow.youngs_modulus, elbow.poisson_ratio, partial(_flow_stress, elbow))
    solid = quarter(elbow, level, steel)
    bending = turning(elbow, elbow.max_rotation)
    if elbow.pressure:
        loading = pressurised(solid, turning(elbow, 0.0), bending)
    else:
        loading = Loading(solid, bending)
    pace = Pace(_FIRST_TURN / elbow.max_rotation, _GROWTH, _FLOW).refined(REFINEMENT_ELBOW**level)
    return solid, past_peak(loading, partial(moment, elbow, solid), pace, _DROP)


def _flow_stress(elbow: Elbow, plastic_strain: Array) -> Values:
    """The three lines are taken as true stress, which is the mean of a bend's two sides."""
    if elbow.measured_curve:
        return elbow.flow_stress(plastic_strain)
    strain, stress = elbow.curve.strain, elbow.curve.stress
    plastic = np.maximum.accumulate(strain - stress / elbow.youngs_modulus)
    return np.asarray(np.interp(plastic_strain, plastic, stress))
