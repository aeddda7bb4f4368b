"""The `cruciform` model: Hayashi's non-propagating crack method, at three sites."""

from weldbench.catalogue.cruciform import formula
from weldbench.catalogue.cruciform.inputs import Cruciform
from weldbench.catalogue.cruciform.solve import solve
from weldbench.catalogue.cruciform.unused import UNUSED
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import (
    Drawings,
    FiniteElements,
    Method,
    Model,
    deferred,
)
from weldbench.sections import rating
from weldbench.sections.results import STRESS_INTENSITY

_DETAILS: Method = {
    "Elements": (
        "Eight-node quadrilaterals with 3 × 3 integration, in plane strain, graded towards the "
        "crack's tip. A quarter of the joint is solved in tension, and a half in bending."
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

_METHOD = "quadratic solids in plane strain, K by the interaction integral"
_MOST_ORDER = 3.0  # an elastic K converges as the energy does, at up to 4, but for the tip's cells
_ASSUMPTIONS = (
    "The section is elastic and in plane strain. Crack faces press together without friction.",
    "The crack does not grow, and residual and mean stress are left out.",
)


MODEL = Model(
    name="cruciform",
    summary="Fatigue strength of a cruciform joint, from K at a non-propagating crack",
    inputs=Cruciform,
    quantities=tuple(x.converging(most_order=_MOST_ORDER) for x in rating.QUANTITIES),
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
    unused=UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.cruciform.sketch:cruciform_sketch"),
        against=("thickness",),
        analysis=deferred("weldbench.catalogue.cruciform.fe:analysis"),
    ),
)

MODELS = (MODEL,)
