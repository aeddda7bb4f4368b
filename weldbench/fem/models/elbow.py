"""An elbow between straight tangents, under a pure in-plane moment."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from weldbench.core.analysis import REFINEMENT_3D, Analysis, Body, Hold, Material, Stage, Tie, Turn
from weldbench.core.arrays import Array, Values
from weldbench.core.bend import Elbow
from weldbench.core.outcome import Outcome
from weldbench.core.views import Chart
from weldbench.fem.limit_point import Pace, Peak, past_peak
from weldbench.fem.models.elbow_mesh import elbow_mesh
from weldbench.fem.solid import Loading, Solid, SolidState

_FIRST_TURN = 1.0  # degrees between the ends
_GROWTH, _FLOW = 0.25, 0.01
_DROP = 0.05  # of the moment. After a lesser dip, a wrinkled bend may carry more again
_DECK_INCREMENTS = 40
_DECK_OVERSHOOT = 1.1


def solve(elbow: Elbow, level: int) -> Outcome:
    """Turn the ends until the moment falls."""
    solid, peak = _bend(elbow, level)
    if not peak.is_passed:
        warning = (
            f"the FE moment has no peak within max_rotation ({elbow.max_rotation:g} deg): "
            "its max_moment is the largest so far, and the true one may be higher"
        )
        return Outcome({"max_moment": peak.force, "peak_reached": False}, (warning,))
    return Outcome(
        {
            "max_moment": peak.force,
            "peak_reached": True,
            "peak_rotation": peak.value(lambda state: state.load) * elbow.max_rotation,
            "failure_zone": peak.flowing_zone(solid),
        }
    )


def analysis(elbow: Elbow, level: int) -> Analysis:
    """The same test for another solver, ending just past the peak, with the fields at the peak."""
    solid, peak = _bend(elbow, level)
    rotation = min(_DECK_OVERSHOOT * peak.state.load, 1.0) * elbow.max_rotation
    notes = (
        "The mesh is a quarter of the elbow. The moment is twice that of the reactions at END,",
        "about z and at their displaced places, which RIM gives. max_moment is its largest.",
        f"weldbench finds {peak.force:.6g} N mm on this mesh.",
    )
    stage = replace(turning(elbow, rotation), increments=_DECK_INCREMENTS)
    rim = {"rim": solid.body.mesh.nodes("end")}
    focus = peak.focus(solid, "the largest strain, at the peak", 0.6 * elbow.diameter)
    loads, moments = peak.path
    response = Chart.response(
        "rotation [deg]", loads * elbow.max_rotation, "moment [kN m]", moments / 1e6
    )
    return Analysis(
        solid.body, (stage,), solid.fields(peak.state), "end", notes, rim, focus, response
    )


def quarter(elbow: Elbow, level: int, steel: Material) -> Solid:
    """The middle of the bend stays plane and is free to shift, so that no force acts."""
    materials = dict.fromkeys(("bend", "tangent"), steel)
    finite = steel.flow_stress is not None
    return Solid(Body(elbow_mesh(elbow, level), "3D", materials, finite, ties=(Tie("start", 1),)))


def turning(elbow: Elbow, rotation: float) -> Stage:
    """Turn the two rigid ends by `rotation` degrees against each other."""
    angle = math.radians(rotation / 2) * (1 if elbow.direction == "closing" else -1)
    return Stage((Hold("back", 2), Hold("front", 2), Hold("end", 2)), turn=Turn("end", angle))


def moment(solid: Solid, state: SolidState) -> float:
    """Its size, in the whole elbow."""
    places = solid.body.mesh.points[solid.body.mesh.nodes("start"), 0]
    if solid.body.finite_strain:
        places = places + state.displacement[solid.dofs("start", 0)]
    return abs(2 * float(places @ solid.reaction(state, "start")[:, 1]))


def _bend(elbow: Elbow, level: int) -> tuple[Solid, Peak]:
    steel = Material(elbow.youngs_modulus, elbow.poisson_ratio, partial(_flow_stress, elbow))
    solid = quarter(elbow, level, steel)
    loading = Loading(solid, turning(elbow, elbow.max_rotation))
    pace = Pace(_FIRST_TURN / elbow.max_rotation, _GROWTH, _FLOW).refined(REFINEMENT_3D**level)
    return solid, past_peak(loading, partial(moment, solid), pace, _DROP)


def _flow_stress(elbow: Elbow, plastic_strain: Array) -> Values:
    """The three lines are taken as true stress, which is the mean of a bend's two sides."""
    if elbow.measured_curve:
        return elbow.flow_stress(plastic_strain)
    strain, stress = elbow.curve.strain, elbow.curve.stress
    plastic = np.maximum.accumulate(strain - stress / elbow.youngs_modulus)
    return np.asarray(np.interp(plastic_strain, plastic, stress))
