"""Suzuki's mechanisms for the rotation of a bend in moving ground."""

from typing import Any

import numpy as np

from weldbench.catalogue.elbow import formula as elbow
from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.shared import sources
from weldbench.closed_form.bend_rotation import one_hinge_rotation, three_hinge_rotation
from weldbench.closed_form.hinges import hinge_spacing
from weldbench.closed_form.lateral_flow import bearing_per_length, plastic_moment
from weldbench.core.pipe_section import second_moment
from weldbench.core.symbols import named
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.model import Formula, Range
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.working import untraced_case

_ROUNDED_ANGLE = 0.1  # deg; table 5 gives its angles in radians, to three decimals
_OPENING = ("corrected_bend_rotation", "one_hinge_bend_rotation")


def moment_input(bend: PipeBend) -> dict[str, Any]:
    """Table 3's moment, if none is given."""
    return {"bend_moment": elbow.moment_of(_alone(bend))} if bend.bend_moment is None else {}


def derive_moment(bend: PipeBend) -> Outcome:
    """`moment_input`, with the doubts about table 3."""
    if not (values := moment_input(bend)):
        return Outcome({})
    alone = _alone(bend)
    doubts = [text for bounds in elbow.BENDS for text in bounds.warnings(alone)]
    if elbow.has_little_pressure(bend):
        doubts.append(f"{elbow.NEEDS_PRESSURE}; give the elbow FE's moment")
    return Outcome(values, tuple(f"for bend_moment, {text}" for text in doubts))


def _alone(bend: PipeBend) -> Elbow:
    shared = {name: getattr(bend, name) for name in Elbow.specs().keys() & bend.specs().keys()}
    direction = "opening" if untraced_case(bend).opens else "closing"
    return Elbow.model_construct(
        **shared, bend_angle=180 - 2 * bend.half_angle, direction=direction
    )


def _compute(bend: PipeBend) -> Computed:
    assert bend.bend_moment is not None, "it is derived"
    displacement, moment = bend.ground_displacement, bend.bend_moment
    bearing = bearing_per_length(bend.lateral_soil_strength_moving, bend.diameter)
    bearing = named(bearing, "p", number="Onuki, eq. 4.2")
    straight = plastic_moment(bend.diameter, bend.thickness, bend.yield_strength)
    spacing = hinge_spacing(moment, named(straight, "M_ps", number="eqs. 1 and 2"), bearing)
    layout = bend.half_angle, bend.flow_direction, spacing
    mechanism = three_hinge_rotation(displacement, *layout)
    words = "For an opening bend, the same again with a reduced displacement"
    reduced = named(displacement * np.cos(np.radians(bend.half_angle)), "delta_e", words, "mm")
    inertia = second_moment(bend.diameter, bend.thickness)
    rigidity = bend.youngs_modulus * named(inertia, "I_s", "Second moment of the straight pipe")
    opening = (
        three_hinge_rotation(reduced, *layout).rotation,
        one_hinge_rotation(displacement, bend.half_angle, moment, rigidity, bearing),
    )
    return {
        "bend_rotation": mechanism.rotation,
        "hinge_spacing": spacing,
        **dict(zip(_OPENING, opening, strict=True)),
        "at_limit": mechanism.at_limit,
    }


def _conclude(bend: PipeBend, numbers: Numbers) -> Outcome:
    reported = ("bend_rotation", "hinge_spacing", *(_OPENING if bend.opens else ()))
    warnings = _direction_warnings(bend)
    if numbers["at_limit"]:
        warnings.append(
            "the three-hinge formula has run out: the bend is straight, or its legs have met"
        )
    if (spacing := numbers["hinge_spacing"]) >= bend.anchor_distance:
        warnings.append(
            f"the formula's hinges, {spacing:.0f} mm from the bend, lie past the anchors"
        )
    return Outcome({name: numbers[name] for name in reported}, tuple(warnings))


def _direction_warnings(bend: PipeBend) -> list[str]:
    """The paper's flows run along the line of symmetry, or at right angles to a leg (table 5)."""
    warnings = []
    skew, widest = 90 - abs(bend.flow_direction % 180 - 90), 90 - bend.half_angle
    if skew > widest + _ROUNDED_ANGLE:
        warnings.append(
            f"flow_direction {bend.flow_direction:g} deg is outside the formula's range (within "
            f"{widest:g} deg of 0 or 180)"
        )
    if bend.opens and skew > _ROUNDED_ANGLE:
        warnings.append(
            "the formula's one_hinge_bend_rotation leaves out flow_direction: eq. 39 takes the "
            "flow as 180 deg, along the line of symmetry"
        )
    return warnings


FORMULA = Formula(
    "three hinges",
    "Suzuki et al. 2002, eqs. 31 and 33-39",
    Equations(
        _compute,
        _conclude,
        (f"{sources.SUZUKI}: eqs. 1, 2, 12, 31 and 33-39, and table 3.",),
        elbow.SYMBOLS
        | {"bend_moment": "M_pb", "half_angle": "alpha_deg", "flow_direction": "beta_deg"},
    ),
    ranges=(Range("half_angle", 44.9, 67.5, "deg"), *elbow.PIPES),
)
