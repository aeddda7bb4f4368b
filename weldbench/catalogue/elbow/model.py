"""The `elbow` model: the peak in-plane moment of a pipe bend."""

from weldbench.catalogue.elbow import formula
from weldbench.catalogue.elbow.inputs import REFINEMENT_ELBOW, Elbow
from weldbench.catalogue.shared.method import BRICKS, FINITE, VON_MISES
from weldbench.catalogue.shared.operation import derive_pressure, pressure_inputs
from weldbench.catalogue.shared.unused import NO_CURVE, STRENGTHS_ONLY, TRILINEAR_STEEL
from weldbench.modelling.model import Derived, Drawings, FiniteElements, Method, Model, deferred
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Convergence, Display, Quantity
from weldbench.modelling.unused import Independent, LeftOut, Unused

_DETAILS: Method = {
    "Elements": (
        f"{BRICKS}, on a quarter of the bend and its two straight tangents. An induction bend's "
        "wall thickens from the extrados to the intrados."
    ),
    "Material": (
        f"{VON_MISES} The steel follows the curve that was given, or else three straight lines "
        "that are taken as true stress."
    ),
    "Kinematics": FINITE,
    "Supports and loading": (
        "The two planes of symmetry are held. The end is rigid, and is free to shift, so that it "
        "carries a pure moment. Any pressure acts first, on the bore and as the thrust of a closed "
        "end. The end is then turned in steps, until the moment has fallen by 5 % or the largest "
        "rotation is reached."
    ),
    "Result": "The maximum moment is the top of the curve of the end's moment against rotation.",
}


_UNUSED_BY_ELBOW: tuple[Unused, ...] = (
    *TRILINEAR_STEEL,
    STRENGTHS_ONLY,
    NO_CURVE,
    LeftOut(
        "formula",
        ("pressure", "pressure_factor"),
        "table 3 does not vary with the pressure, and the paper states none",
    ),
    LeftOut("formula", ("tangent_ratio",), "the paper does not print the length of its tangents"),
    Independent(
        "formula",
        ("tensile_strength", "hardening_strain", "poisson_ratio"),
        "table 3 is a multiple of the yield moment, for steels within its range",
    ),
    Independent(
        "formula",
        ("youngs_modulus",),
        "only the opening fits have the yield strain",
        lambda bend: bend.direction == "closing",
    ),
    Independent("formula", ("bend_angle",), "table 3 is one fit to bends of 45 and 90 degrees"),
    Independent("both", ("max_rotation",), "it only limits the FE's search for the peak"),
)

MODEL: Model[Elbow] = Model(
    name="elbow",
    summary="The peak in-plane moment of a pipe bend",
    inputs=Elbow,
    quantities=(
        Quantity(
            "max_moment",
            "N*mm",
            "the largest moment that the bend carries",
            "capacity",
            only_if="peak_reached",
            convergence=Convergence(quick_tolerance=0.05),
            display=Display("maximum moment"),
        ),
        Quantity("pipe_factor", "", "wall times bend radius, over the mean radius squared"),
        Quantity("peak_reached", None, "whether the moment falls within max_rotation"),
        Quantity(
            "peak_rotation",
            "deg",
            "between the tangents' ends, at the peak",
            convergence=Convergence(large_error=0.3),
        ),
        Quantity("failure_zone", None, "which part gives way", choices=("bend", "tangent")),
    ),
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.elbow.fe:solve"),
        method="3D quadratic solids in finite strain",
        details=lambda case: _DETAILS,
        refinement=REFINEMENT_ELBOW,
        refines_further=False,
        assumptions=(
            "The bend is under a pure moment between straight tangents with closed ends, and no "
            "soil.",
            "It is perfectly round, and deforms symmetrically. Folds in its wall do not touch.",
        ),
    ),
    forms=formula.FORMS,
    unused=_UNUSED_BY_ELBOW,
    derived=Derived(lambda bend: Outcome(derive_pressure(bend)), for_arrays=pressure_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.elbow.sketch:elbow_sketch"),
        against=("thickness",),
        analysis=deferred("weldbench.catalogue.elbow.fe:analysis"),
    ),
)

MODELS = (MODEL,)
