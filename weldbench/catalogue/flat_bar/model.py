"""The `flat-bar` model: a flat specimen across a weld with a softened HAZ."""

from weldbench.catalogue.flat_bar import formula
from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld.formula import derive_haz, haz_inputs
from weldbench.catalogue.girth_weld.model import (
    ASSUMPTIONS,
    JOINT_MATERIAL,
    JOINT_RESULT,
    QUANTITIES,
    hardening,
    quick_meshes,
)
from weldbench.catalogue.girth_weld.unused import JOINT
from weldbench.catalogue.shared.method import BRICKS, FINITE
from weldbench.catalogue.shared.unused import FORMULA_ON_CURVE, MEASURED_STEEL
from weldbench.fem.analysis import REFINEMENT_3D
from weldbench.modelling.model import Derived, Drawings, FiniteElements, Method, Model, deferred
from weldbench.modelling.unused import Unused
from weldbench.modelling.validation import Experiments

_EXPERIMENTS = (
    Experiments(
        specimens="two flat bars and a wide plate",
        source="Onuki 2025, table 2.3 and section 3.5.3",
        tests=3,
        deviations={"joint_strength": (-0.007, 0.025)},
        check="flat tensile tests",
    ),
)

_UNUSED: tuple[Unused, ...] = (*MEASURED_STEEL, *JOINT, FORMULA_ON_CURVE)

_DETAILS: Method = {
    "Elements": (
        f"{BRICKS}, on half of the bar's width; and on half of its thickness too, if the groove "
        "is square and the cap flush. The weld metal, each HAZ and the base metal are zones of "
        "the mesh."
    ),
    "Material": JOINT_MATERIAL,
    "Kinematics": FINITE,
    "Supports and loading": (
        "The grips keep the ends square and in line, and let them contract. One end is held, and "
        "the other is pulled by displacement, in steps, until the force has passed its maximum."
    ),
    "Result": JOINT_RESULT,
}

MODEL: Model[FlatBar] = Model(
    name="flat-bar",
    summary="A flat tensile specimen across a weld with a softened HAZ",
    inputs=FlatBar,
    quantities=QUANTITIES,
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.flat_bar.fe:solve"),
        method="3D quadratic solids in finite strain",
        details=lambda case: _DETAILS | hardening(case),
        refinement=REFINEMENT_3D,
        refines_further=False,
        quick_meshes=quick_meshes,
        experiments=_EXPERIMENTS,
        assumptions=ASSUMPTIONS,
    ),
    forms=formula.FORMS,
    unused=_UNUSED,
    derived=Derived(derive_haz, for_arrays=haz_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.flat_bar.sketch:flat_bar_sketch"),
        against=("heat_input", "haz_width_ratio"),
        analysis=deferred("weldbench.catalogue.flat_bar.fe:analysis"),
    ),
)

MODELS = (MODEL,)
