"""The `pipe-bend` model: Suzuki's rotation of a bend in moving ground."""

import numpy as np

from weldbench.catalogue.elbow import working
from weldbench.catalogue.elbow.inputs import Elbow
from weldbench.catalogue.elbow.model import (
    BENDS,
    NEEDS_PRESSURE,
    PIPES,
    has_little_pressure,
    moment_of,
)
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.pipeline import unused
from weldbench.catalogue.shared import operation
from weldbench.catalogue.shared.method import (
    BEAM,
    BEAM_MATERIAL,
    COROTATIONAL,
    IN_OPERATION,
)
from weldbench.closed_form.bend_rotation import one_hinge_rotation, three_hinge_rotation
from weldbench.closed_form.hinges import hinge_spacing
from weldbench.closed_form.lateral_flow import plastic_moment
from weldbench.core.arrays import Values
from weldbench.modelling.display import METRES, PERCENT
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Range,
    Sides,
    deferred,
)
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Convergence, Quantity
from weldbench.modelling.stacking import Numbers, Stackable

_DETAILS: Method = {
    "Elements": (
        f"{BEAM} The bend is a sharp corner with a rigid-plastic hinge, which turns at the bend "
        "moment. The pipe is elastic from there to the two tangent points."
    ),
    "Material": BEAM_MATERIAL,
    "Kinematics": COROTATIONAL,
    "Supports and loading": (
        "At the anchor distance, each leg is held along its axis and against rotation, and is "
        f"free to move sideways. {IN_OPERATION} The springs' far ends then move with the ground, "
        "in steps."
    ),
    "Result": (
        "The bend's rotation is the turn of one tangent point against the other, at the full "
        "displacement. Strains are the largest at the outer surface of the legs, at any step."
    ),
}

_ROUNDED_ANGLE = 0.1  # deg; table 5 gives its angles in radians, to three decimals


def _derive_moment(bend: PipeBend) -> Outcome:
    if bend.bend_moment is not None:
        return Outcome({})
    shared = {name: getattr(bend, name) for name in Elbow.specs().keys() & bend.specs().keys()}
    direction = "opening" if bend.opens else "closing"
    alone = Elbow.model_construct(
        **shared, bend_angle=180 - 2 * bend.half_angle, direction=direction
    )
    warnings = tuple(f"for bend_moment, {x}" for bounds in BENDS for x in bounds.warnings(alone))
    if has_little_pressure(bend):
        warnings += (f"for bend_moment, {NEEDS_PRESSURE}; give the elbow FE's moment",)
    return Outcome({"bend_moment": float(moment_of(alone))}, warnings)


def _derive(bend: PipeBend) -> Outcome:
    moment = _derive_moment(bend)
    return Outcome(moment.values | operation.derive_operation(bend), moment.warnings)


def _review(bend: PipeBend, sides: Sides) -> Outcome:
    """The anchors are asked for here, since the formulas need none."""
    bend.require_its_anchors()
    return operation.review_limits(bend, sides)


def _rotations(bend: PipeBend) -> tuple[Values, ...]:
    """The hinges' spacing, whether they have run out, and the three rotations."""
    assert bend.bend_moment is not None
    bearing, displacement = bend.ground.lateral_strength, bend.ground_displacement
    straight = plastic_moment(bend.diameter, bend.thickness, bend.yield_strength)
    spacing = hinge_spacing(bend.bend_moment, straight, bearing)
    layout = bend.half_angle, bend.flow_direction, spacing
    mechanism = three_hinge_rotation(displacement, *layout)
    effective = displacement * np.cos(np.radians(bend.half_angle))
    rigidity = bend.youngs_modulus * bend.second_moment
    return (
        spacing,
        mechanism.at_limit,
        mechanism.rotation,
        three_hinge_rotation(effective, *layout).rotation,
        one_hinge_rotation(displacement, bend.half_angle, bend.bend_moment, rigidity, bearing),
    )


def _rotation(bend: PipeBend, numbers: Numbers) -> Outcome:
    spacing, at_limit, rotation, corrected, on_one_hinge = numbers
    values: dict[str, Value] = {"bend_rotation": rotation, "hinge_spacing": spacing}
    if bend.opens:
        values |= {"corrected_bend_rotation": corrected, "one_hinge_bend_rotation": on_one_hinge}
    warnings = _direction_warnings(bend)
    if at_limit:
        warnings.append(
            "the three-hinge formula has run out: the bend is straight, or its legs have met"
        )
    if spacing >= bend.anchor_distance:
        warnings.append(
            f"the formula's hinges, {spacing:.0f} mm from the bend, lie past the anchors"
        )
    return Outcome(values, tuple(warnings))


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


MODEL: Model[PipeBend] = Model(
    name="pipe-bend",
    summary="A bend between two straight legs in moving ground",
    inputs=PipeBend,
    quantities=(
        Quantity(
            "bend_rotation",
            "deg",
            "turn between the two tangent points, at the start or the end, whichever is more",
            "demand",
            convergence=Convergence(quick_tolerance=0.05),
        ),
        Quantity(
            "corrected_bend_rotation",
            "deg",
            "opening: at cos(half_angle) of the displacement",
            "demand",
            estimates="bend_rotation",
        ),
        Quantity(
            "one_hinge_bend_rotation",
            "deg",
            "opening: with elastic legs (eqs. 38 and 39)",
            "demand",
            estimates="bend_rotation",
        ),
        Quantity(
            "hinge_spacing", "mm", "from the bend to each leg's hinge (eq. 31)", display=METRES
        ),
        *(
            Quantity(
                f"peak_{kind}_strain",
                "",
                f"largest {kind} strain in the straight legs, over the whole path",
                "demand",
                convergence=Convergence(quick_tolerance=0.05),
                display=PERCENT,
            )
            for kind in ("tensile", "compressive")
        ),
        *operation.LIMITS,
        *operation.GIVING_WAY,
    ),
    formulas=(
        Formula(
            "three hinges",
            "Suzuki et al. 2002, eqs. 31 and 33-39",
            Stackable(_rotations, _rotation),
            ranges=(Range("half_angle", 44.9, 67.5, "deg"), *PIPES),
            working=working.pipe_bend,
        ),
    ),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.pipe_bend.fe:solve"),
        method="corotational fibre beam on soil springs, with a rigid-plastic hinge at the corner",
        details=lambda case: _DETAILS,
        refinement=2,
        review=_review,
        assumptions=(
            *operation.BEAM_ASSUMPTIONS,
            "The bend itself is a hinge, so strains and their limits are its legs' alone.",
        ),
    ),
    unused=unused.PIPE_BEND,
    derived=Derived(_derive),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.pipe_bend.sketch:pipe_bend_sketch"),
        against=("ground_displacement",),
        along_pipe=deferred("weldbench.catalogue.pipe_bend.fe:along_pipe"),
        views=deferred("weldbench.catalogue.pipe_bend.fe:views"),
    ),
)

MODELS = (MODEL,)
