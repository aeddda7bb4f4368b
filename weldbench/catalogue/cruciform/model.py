"""The `cruciform` model: Hayashi's non-propagating crack method, at three sites."""

from weldbench.catalogue.cruciform import formula
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.cruciform.solve import solve
from weldbench.closed_form.stress_intensity import LONG_ATTACHMENT
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import Drawings, FiniteElements, Method, Model, deferred
from weldbench.modelling.unused import Independent, LeftOut, Unused
from weldbench.sections import rating
from weldbench.sections.fe_side import ELASTIC_CELLS
from weldbench.sections.results import STRESS_INTENSITY

_ELASTIC_K = Independent("both", ("poisson_ratio",), "K under tractions does not depend on it")
_UNUSED: tuple[Unused, ...] = (
    _ELASTIC_K,
    LeftOut(
        "both",
        ("root_half_length",),
        "the plain site is the reference, whose root is closed",
        lambda joint: joint.crack_site == "plain" and joint.root_half_length > 0,
    ),
    Independent(
        "formula",
        ("cross_thickness", "leg_along", "leg_across", "length", "height"),
        "the plain site is clear of the weld",
        lambda joint: joint.crack_site == "plain",
    ),
    Independent(
        "FE",
        ("cross_thickness", "leg_along", "leg_across", "length", "height"),
        "the plain site is solved in the plate alone",
        lambda joint: joint.crack_site == "plain" and joint.has_plain_plate,
    ),
    Independent(
        "both",
        ("reference_crack_length",),
        "with no longer a crack, the plain site is the reference itself",
        lambda joint: joint.crack_site == "plain" and not joint.has_long_crack,
    ),
    LeftOut(
        "formula",
        ("cross_thickness", "height"),
        "Frank and Fisher's fit has only the plate's thickness, the leg and the root",
        lambda joint: joint.crack_site == "root",
    ),
    LeftOut(
        "formula",
        ("leg_across", "root_half_length", "height"),
        "Maddox's fit has only the plate's thickness and the length from toe to toe",
        lambda joint: joint.crack_site == "toe",
    ),
    Independent(
        "formula",
        ("cross_thickness", "leg_along"),
        "Maddox's factor stops rising once the toes are two thicknesses apart, or one in bending",
        lambda joint: (
            joint.crack_site == "toe"
            and 2 * joint.toe > LONG_ATTACHMENT[joint.load] * joint.thickness
        ),
    ),
    Independent("formula", ("length",), "it sets the size of the FE model"),
)

_DETAILS: Method = {
    "Elements": (
        f"{ELASTIC_CELLS} A quarter of the joint is solved in tension, and a half in bending, in "
        "plane strain."
    ),
    "Material": "Linear elastic. A crack's faces press on each other without friction.",
    "Kinematics": "Small strain.",
    "Supports and loading": (
        "The planes of symmetry are held. The nominal stress acts on the end of the loaded plate: "
        "uniformly in tension, and linearly through the thickness in bending."
    ),
    "Result": (
        f"{STRESS_INTENSITY} The joint is solved again with the reference crack in the plain "
        "plate. The fatigue strength is the reference strength times that crack's K over the "
        "joint's equivalent K."
    ),
}

_METHOD = "solids of rising order in plane strain, K by the interaction integral"
_ASSUMPTIONS = (
    "The section is elastic and in plane strain. Crack faces press together without friction.",
    "The crack does not grow, and residual and mean stress are left out.",
)


MODEL = Model(
    name="cruciform",
    summary="Fatigue strength of a cruciform joint, from K at a non-propagating crack",
    inputs=Cruciform,
    quantities=rating.QUANTITIES,
    formulas=formula.FORMULAS,
    fe=FiniteElements(
        solve=solve,
        method=_METHOD,
        details=lambda case: _DETAILS,
        refinement=SPLITS_2D,
        review=rating.review,
        assumptions=_ASSUMPTIONS,
    ),
    forms=(formula.POWER_OF_LENGTH,),
    unused=_UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.cruciform.sketch:cruciform_sketch"),
        against=("thickness",),
        analysis=deferred("weldbench.catalogue.cruciform.fe:analysis"),
    ),
)

MODELS = (MODEL,)
