"""The `pipe-bend` model: Suzuki's rotation of a bend in moving ground."""

from typing import Any

from weldbench.catalogue.pipe_bend import formula
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.shared import operation
from weldbench.catalogue.shared.method import BEAM, BEAM_MATERIAL, COROTATIONAL, IN_OPERATION
from weldbench.catalogue.shared.unused import (
    MOVING_FRICTION,
    NO_BEARING,
    NO_CURVE,
    NO_PRESSURE,
    NO_SHAPE,
    OPERATED,
    RIGID_SOIL,
    STRENGTHS_ONLY,
)
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    InSteps,
    Method,
    Model,
    Sides,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import METRES, PERCENT, Convergence, Quantity
from weldbench.modelling.unused import Independent, LeftOut, Unused


def _is_triangle(bend: Any) -> bool:
    return bool(bend.profile == "triangle")


_UNUSED: tuple[Unused, ...] = (
    *OPERATED,
    *NO_SHAPE,
    STRENGTHS_ONLY,
    NO_CURVE,
    NO_PRESSURE,
    NO_BEARING,
    LeftOut(
        "both", ("process",), "bend_moment is given", lambda bend: bend.bend_moment is not None
    ),
    LeftOut(
        "formula", ("anchor_distance",), "its hinges follow the ground, wherever the anchors are"
    ),
    LeftOut(
        "formula",
        ("profile", "zone_width"),
        "it takes the corner's displacement everywhere",
        _is_triangle,
    ),
    Independent(
        "formula", ("profile",), "it moves all the ground", lambda bend: not _is_triangle(bend)
    ),
    LeftOut(
        "both", ("zone_width",), "a block moves all the ground", lambda bend: not _is_triangle(bend)
    ),
    LeftOut("formula", (*MOVING_FRICTION, "coating_factor"), "it has no axial force"),
    LeftOut("formula", ("axial_yield_displacement", "lateral_yield_displacement"), RIGID_SOIL),
    Independent(
        "formula",
        ("tensile_strength", "hardening_strain", "youngs_modulus"),
        "its links are rigid, and its hinges perfectly plastic",
    ),
    Independent("formula", ("tensile_strain_limit",), "it gives a rotation, and no strain"),
    Independent("formula", ("bend_radius",), "it enters through bend_moment alone"),
)

_DETAILS: Method = {
    "Elements": (
        f"{BEAM} The bend is a sharp corner with a plastic hinge, which turns at the bend "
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


def _derive(bend: PipeBend) -> Outcome:
    moment = formula.derive_moment(bend)
    return Outcome(moment.values | operation.derive_operation(bend), moment.warnings)


def _review(bend: PipeBend, sides: Sides) -> Outcome:
    """The anchors are asked for here, since the formulas need none."""
    bend.require_its_anchors()
    return operation.review_limits(bend, sides)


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
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.pipe_bend.fe:solve")),
        method="corotational fibre beam on soil springs, with a plastic hinge at the corner",
        details=lambda case: _DETAILS,
        refinement=2,
        review=_review,
        assumptions=(
            *operation.BEAM_ASSUMPTIONS,
            "The bend itself is a hinge, so strains and their limits are its legs' alone.",
        ),
    ),
    unused=_UNUSED,
    derived=Derived(_derive, for_report=formula.moment_input),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.pipe_bend.sketch:pipe_bend_sketch"),
        against=("ground_displacement",),
        along_pipe=True,
    ),
)

MODELS = (MODEL,)
