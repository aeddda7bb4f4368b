"""Suzuki's hinge solutions, each beside the beam that it idealises."""

import math

from weldbench.catalogue.hinge_problems.inputs import AnchoredLeg, ShearedPipe, Subsidence
from weldbench.catalogue.shared.check_problem import beam_problem
from weldbench.closed_form import hinges
from weldbench.core.arrays import Values
from weldbench.modelling.model import deferred
from weldbench.modelling.quantity import Quantity
from weldbench.modelling.unused import Independent


def _subsidence(pipe: Subsidence) -> dict[str, Values]:
    zone = pipe.half_width, pipe.load_ratio
    first, collapse = hinges.subsidence_loads(*zone, pipe.plastic_moment)
    clamp, middle = (
        hinges.subsidence_moment(x, *zone, pipe.bearing, pipe.plastic_moment)
        for x in (0.0, (1 + pipe.load_ratio) * pipe.half_width)
    )
    return {
        "collapse_load": collapse,
        "first_hinge_load": first,
        "clamp_moment": -clamp,
        "middle_moment": middle,
    }


def _sheared(pipe: ShearedPipe) -> dict[str, Values]:
    beam = pipe.rigidity, pipe.bearing
    displacement, length = hinges.sheared_hinge(pipe.plastic_moment, *beam)
    values = {"hinge_displacement": displacement, "hinge_distance": length / 2}
    if pipe.ground_displacement <= displacement:
        step, middle = (hinges.sheared_span(x, pipe.ground_displacement, *beam) for x in (0.0, 0.5))
        values |= {"span_moment": middle.moment, "rotation": math.degrees(step.slope)}
    return values


def _anchored(leg: AnchoredLeg) -> dict[str, Values]:
    beam, moments = (leg.rigidity, leg.bearing), (leg.bend_moment, leg.plastic_moment)
    displacement, _ = hinges.second_hinge(*moments, *beam)
    spacing = hinges.hinge_spacing(*moments, leg.bearing)
    values = {
        "first_hinge_displacement": hinges.first_hinge_displacement(leg.bend_moment, *beam),
        "hinge_displacement": displacement,
        "hinge_distance": spacing,
    }
    if leg.ground_displacement > displacement:
        return values | {"rotation": hinges.two_hinge_rotation(leg.ground_displacement, spacing)}
    end = hinges.anchored_span(1.0, leg.ground_displacement, leg.bend_moment, *beam)
    top = 0.5 + end.moment / (leg.bearing * end.length**2)  # where the shear vanishes
    span = hinges.anchored_span(top, leg.ground_displacement, leg.bend_moment, *beam)
    return values | {
        "span_moment": span.moment,
        "end_moment": -end.moment,
        "rotation": -math.degrees(end.slope),
    }


_SPAN = (
    Quantity("span_moment", "N*mm", "largest moment in the straight pipe"),
    Quantity("rotation", "deg", "of the pipe at the step, or at the bend"),
    Quantity("hinge_displacement", "mm", "ground displacement at which the straight pipe hinges"),
    Quantity("hinge_distance", "mm", "from the step, or the bend, to that hinge"),
)
_AT_BEND = (
    Quantity("end_moment", "N*mm", "moment at the bend"),
    Quantity("first_hinge_displacement", "mm", "ground displacement at which the bend hinges"),
)
_SUBSIDING = (
    Quantity("collapse_load", "N/mm", "load in the zone at the third hinge"),
    Quantity("first_hinge_load", "N/mm", "load in the zone at which the clamps hinge"),
    Quantity("clamp_moment", "N*mm", "moment at the clamps"),
    Quantity("middle_moment", "N*mm", "moment at mid-span"),
)
_PAPER = "Suzuki et al. 2002, eqs."

MODELS = (
    beam_problem(
        "hinge-subsidence",
        Subsidence,
        _SUBSIDING,
        _subsidence,
        f"{_PAPER} 3-11",
        deferred("weldbench.catalogue.hinge_problems.fe:subside"),
        unused=(
            Independent(
                "formula", ("diameter", "thickness", "youngs_modulus"), "statics gives the moments"
            ),
        ),
    ),
    beam_problem(
        "hinge-straight",
        ShearedPipe,
        _SPAN,
        _sheared,
        f"{_PAPER} 13-21",
        deferred("weldbench.catalogue.hinge_problems.fe:shear"),
    ),
    beam_problem(
        "hinge-anchored",
        AnchoredLeg,
        _SPAN + _AT_BEND,
        _anchored,
        f"{_PAPER} 22-32",
        deferred("weldbench.catalogue.hinge_problems.fe:anchor"),
    ),
)
