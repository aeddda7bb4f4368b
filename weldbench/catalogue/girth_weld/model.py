"""The `girth-weld` model: its quantities, its FE, and the tests behind that."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from weldbench.catalogue.girth_weld import formula, unused
from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld
from weldbench.catalogue.girth_weld.steels import JointSteels
from weldbench.catalogue.shared.method import FINITE, QUADS, VON_MISES
from weldbench.core.curves import ramberg_osgood_constants
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    InSteps,
    Method,
    Model,
    deferred,
)
from weldbench.modelling.outcome import Value
from weldbench.modelling.quantity import PERCENT, Convergence, Quantity
from weldbench.modelling.validation import Experiments


def _knows_its_elongation(inputs: Mapping[str, Value]) -> bool:
    return "uniform_elongation" in inputs or "curve_strain" in inputs


def _has_only_strengths(inputs: Mapping[str, Value]) -> bool:
    return not _knows_its_elongation(inputs)


EXPERIMENTS = (
    Experiments(
        specimens="a pressurised pipe and a wide plate, given the steel's uniform_elongation",
        source="Onuki 2025, section 3.5.3",
        tests=2,
        deviations={"joint_strength": (-0.022, 0.030), "strain_capacity": (-0.50, 0.25)},
        check="full-scale tests, with uniform elongation",
        applies=_knows_its_elongation,
    ),
    Experiments(
        specimens="a pressurised pipe and a wide plate, given only the steel's two strengths",
        source="Onuki 2025, section 3.5.3",
        tests=2,
        deviations={"joint_strength": (-0.038, 0.027), "strain_capacity": (-0.73, -0.29)},
        check="full-scale tests, from two strengths",
        applies=_has_only_strengths,
    ),
)

_PLACE_OF_PEAK = 0.001  # the relative tolerance of the strain at which the load is largest
_PLASTIC_STRAINS = (0.05, 0.2, 0.5, 1, 2, 3, 5, 10, 20, 50)  # in percent


def hardening(case: JointSteels) -> Method:
    """Which curve a joint's base metal has in this case, with enough points to rebuild it."""
    source = "The base metal's is made from its strengths, uniform elongation and plateau."
    if case.is_ramberg_osgood:
        exponent, coefficient = ramberg_osgood_constants(case.yield_strength, case.tensile_strength)
        source = (
            f"The base metal's is the formula's Ramberg-Osgood curve: true stress = "
            f"{coefficient:.5g} MPa × (plastic strain)^{exponent:.5g}, with no elastic limit."
        )
    elif case.measured_curve:
        source = "The base metal's is the curve that was given."
    stresses = np.asarray(case.flow_stress(np.array(_PLASTIC_STRAINS) / 100))
    points = ", ".join(
        f"{y:.1f} at {x:g} %" for x, y in zip(_PLASTIC_STRAINS, stresses, strict=True)
    )
    return {"Hardening curve": f"{source} In MPa, against true plastic strain: {points}."}


JOINT_MATERIAL = (
    f"{VON_MISES} The base metal follows the curve that was given, or else one made from its "
    "strengths: a power law, unless a uniform elongation or another shape is given. The HAZ and "
    "the weld metal follow curves of their own, or else the base metal's times their strength "
    "ratios. The base metal and the HAZ are weaker by the imperfection on one side of the weld, "
    "and stronger by it on the other."
)
JOINT_RESULT = (
    "The joint strength is the largest axial force over the original area. The strain capacity "
    "is the nominal axial strain at that force: the mean of two gauges at mid-thickness, "
    f"{GAUGE:g} mm to either side of the weld's centre. The failure zone is the one where "
    "plastic flow is fastest just past that force."
)

DETAILS: Method = {
    "Elements": (
        f"{QUADS}, axisymmetric, through the wall on both sides of the weld. The weld metal, "
        "each HAZ and the base metal are zones of the mesh."
    ),
    "Material": JOINT_MATERIAL,
    "Kinematics": FINITE,
    "Supports and loading": (
        "One end is held axially. Any pressure acts first, on the bore and as the thrust of a "
        "closed end, and then stays constant. The other end is pulled by displacement, in steps, "
        "until the force has passed its maximum. The steps shorten as they come to it."
    ),
    "Result": f"{JOINT_RESULT} The force includes the pressure's thrust.",
}


quick_meshes = deferred("weldbench.catalogue.girth_weld.mesh:quick_meshes")
ASSUMPTIONS = (
    "The weld has no defect, misalignment or residual stress. Its cap ends at the groove's edges.",
    "The HAZ and the weld metal are uniform. Without curves of their own, they scale the base's.",
    "The steel is isotropic, and failure is necking.",
)
FAILURE_ZONE = Quantity(
    "failure_zone", None, "where the neck forms", choices=("base", "haz", "weld")
)
BELOW_ELASTIC = Quantity(
    formula.BELOW_ELASTIC, None, "the formula's strain is under the elastic one, so is not judged"
)
_in_steps = partial(Convergence, is_first_order_in_steps=True)
STRAIN_CAPACITY = Quantity(
    "strain_capacity",
    "",
    "strain far from the weld, at maximum load",
    "capacity",
    unjudged_if=BELOW_ELASTIC.name,
    convergence=_in_steps(large_error=0.1, quick_tolerance=0.1, least_error=_PLACE_OF_PEAK),
    display=PERCENT,
)
QUANTITIES = (
    Quantity(
        "joint_strength",
        "MPa",
        "nominal axial stress at maximum load",
        "capacity",
        convergence=_in_steps(quick_tolerance=0.005),
    ),
    STRAIN_CAPACITY,
    FAILURE_ZONE,
    Quantity(
        "haz_strain",
        "",
        "equivalent plastic strain in the middle of the weaker HAZ, at maximum load (FE only)",
        convergence=_in_steps(large_error=0.5, scale="strain_capacity"),
        display=PERCENT,
    ),
    Quantity(
        "haz_triaxiality",
        "",
        "mean stress over von Mises stress there (FE only)",
        convergence=_in_steps(large_error=0.5),
    ),
    Quantity("strength_ratio", "", "to the base metal under the same pressure", "capacity"),
    Quantity("haz_width", "mm", "width of one HAZ, when there is a heat input"),
    Quantity("haz_width_ratio", "", "that width over the thickness"),
    Quantity("haz_strength_ratio", "", "strength of the HAZ, when there is a heat input"),
)

MODEL: Model[GirthWeld] = Model(
    name="girth-weld",
    summary="A pressurised pipe with a softened HAZ, pulled to maximum load",
    inputs=GirthWeld,
    quantities=(*QUANTITIES, BELOW_ELASTIC),
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.girth_weld.fe:solve")),
        method="axisymmetric quadratic solids in finite strain",
        details=lambda case: DETAILS | hardening(case),
        refinement=SPLITS_2D,
        quick_meshes=quick_meshes,
        experiments=EXPERIMENTS,
        assumptions=ASSUMPTIONS,
    ),
    forms=formula.FORMS,
    unused=unused.UNUSED,
    derived=Derived(formula.derive_weld, for_arrays=formula.weld_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.girth_weld.sketch:girth_weld_sketch"),
        against=("heat_input", "haz_width_ratio"),
        analysis=deferred("weldbench.catalogue.girth_weld.fe:analysis"),
    ),
)

MODELS = (MODEL,)
