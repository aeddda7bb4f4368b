"""The `girth-weld` and `flat-bar` models: Onuki's strength of a weld with a softened HAZ."""

from operator import truediv
from typing import Any

import numpy as np

from weldbench.catalogue.flat_bar.inputs import FlatBar
from weldbench.catalogue.girth_weld import experiments, forms, unused, working
from weldbench.catalogue.girth_weld.formula import (
    capacity,
    haz_inputs,
    haz_ratios,
    is_below_elastic,
    weld_inputs,
)
from weldbench.catalogue.girth_weld.inputs import GAUGE, GirthWeld
from weldbench.catalogue.girth_weld.steels import JointSteels
from weldbench.catalogue.shared.method import (
    FINITE,
    QUADS,
    VON_MISES,
)
from weldbench.catalogue.shared.pressure import derive_pressure
from weldbench.closed_form import soft_joint
from weldbench.closed_form.girth_weld import JointCapacity
from weldbench.core.arrays import Values
from weldbench.core.curves import ramberg_osgood_constants
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.display import PERCENT
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Range,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Convergence, Quantity
from weldbench.modelling.stacking import Numbers, Stackable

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
        "until the force has passed its maximum."
    ),
    "Result": f"{JOINT_RESULT} The force includes the pressure's thrust.",
}

_WELDS_MEASURED: tuple[Range[Any], ...] = (
    Range("heat_input", 1390, 2640, "J/mm"),
    Range("thickness", 9.3, 17.6, "mm"),
)

WELD_RANGE: Range[Any] = Range("weld_strength_ratio", 1, 1.21)
JOINT_RANGES: tuple[Range[Any], ...] = (
    Range("haz_width_ratio", 0, 0.551),
    Range("haz_strength_ratio", 0.8, 1),
    WELD_RANGE,
    Range("groove_angle", 0, 60, "deg"),
    # The thesis fitted 415/520 MPa, tested 461/533 and 443/549, and applied it down to 289/413.
    Range("yield_strength", 289, 461, "MPa", lambda joint: joint.curve_strengths[0]),
    Range(
        "yield_strength/tensile_strength", 0.69, 0.865, "", lambda j: truediv(*j.curve_strengths)
    ),
)
PRESSURE_RANGE: Range[Any] = Range("pressure_factor", 0, 0.72)
GIRTH_RANGES: tuple[Range[Any], ...] = (
    *JOINT_RANGES,
    Range("diameter/thickness", 14.1, 60, "", lambda weld: weld.diameter / weld.thickness),
    PRESSURE_RANGE,
)


def derive_haz(joint: GirthWeld | FlatBar) -> Outcome:
    """`haz_inputs`, with the range of the welds behind them."""
    ranges = _WELDS_MEASURED if joint.haz_width_ratio is None else ()
    return Outcome(haz_inputs(joint), tuple(x for bounds in ranges for x in bounds.warnings(joint)))


def derive_weld(weld: GirthWeld) -> Outcome:
    """`weld_inputs`, for a pressure that is given once."""
    haz = derive_haz(weld)
    return Outcome(haz.values | derive_pressure(weld), haz.warnings)


def quick_meshes(joint: GirthWeld | FlatBar) -> int:
    """One for a flush joint whose zones have the strengths that level 0 is tuned to.

    In any other, a slip band can start at a corner, and its error falls only as the cells do.
    Through a weak weld under a cap, the first two meshes can both miss the band, and agree.
    """
    (_, haz), weld = haz_ratios(joint), joint.weld_strength_ratio
    if joint.cap_height:
        return 3 if weld < 1 else 2
    is_usual = haz >= 0.8 and WELD_RANGE.low <= weld <= WELD_RANGE.high
    return 1 if is_usual and not joint.zone_curves else 2


def on_upper_branch(weld: GirthWeld, weld_strength_ratio: float) -> list[str]:
    """A warning where eq. 3.12 drops its pressure term."""
    narrowest = float(_critical_width(weld, weld_strength_ratio))
    return _branch_warnings(weld, weld_strength_ratio, narrowest)


def _critical_width(weld: GirthWeld, weld_strength_ratio: Values) -> Values:
    """That of the HAZ beside the stronger of the base metal and the weld metal."""
    _, strength = haz_ratios(weld)
    return soft_joint.critical_width(
        soft_joint.WIDE, strength / np.maximum(weld_strength_ratio, 1.0)
    )


def _branch_warnings(weld: GirthWeld, weld_strength_ratio: float, narrowest: float) -> list[str]:
    width, _ = haz_ratios(weld)
    if weld.pressure == 0 or width <= 2 * narrowest:
        return []
    return [
        f"a haz_width_ratio above {2 * narrowest:.3g} is on the upper branch of eq. 3.12 at a weld "
        f"ratio of {weld_strength_ratio:.3g}, where the formula jumps up: it is "
        "stronger than for a narrower HAZ"
    ]


def _girth_numbers(weld: GirthWeld) -> tuple[Values, ...]:
    ratio = weld.weld_strength_ratio
    return *capacity(weld, ratio), _critical_width(weld, ratio)


def _girth_outcome(weld: GirthWeld, numbers: Numbers) -> Outcome:
    *found, narrowest = numbers
    joint = JointCapacity(*found)
    outcome = outcome_of(weld, joint)
    on_branch = _branch_warnings(weld, weld.weld_strength_ratio, narrowest)
    is_below = is_below_elastic(weld, joint.joint_strength, joint.strain_capacity)
    flag = {BELOW_ELASTIC.name: True} if is_below else {}
    return Outcome(outcome.values | flag, (*outcome.warnings, *on_branch))


girth_formula = Stackable(_girth_numbers, _girth_outcome)
"""The girth-weld formula's quantities and warnings."""


def outcome_of(joint: GirthWeld | FlatBar, found: JointCapacity) -> Outcome:
    """The formula's quantities, from what it `found`."""
    width, strength = haz_ratios(joint)
    values: dict[str, Any] = {
        "joint_strength": found.joint_strength,
        "strain_capacity": found.strain_capacity,
        "failure_zone": "haz" if found.strength_ratio < 1 else "base",
        "strength_ratio": found.strength_ratio,
    }
    if joint.heat_input is not None:
        values |= {
            "haz_width": width * joint.thickness,
            "haz_width_ratio": width,
            "haz_strength_ratio": strength,
        }
    if joint.weld_strength_ratio >= 1:
        return Outcome(values)
    return Outcome(
        values,
        ("the formula cannot fail in the weld metal, so it may overrate an undermatched weld",),
    )


ASSUMPTIONS = (
    "The weld has no defect, misalignment or residual stress. Its cap ends at the groove's edges.",
    "The HAZ and the weld metal are uniform. Without curves of their own, they scale the base's.",
    "The steel is isotropic, and failure is necking.",
)
FAILURE_ZONE = Quantity(
    "failure_zone", None, "where the neck forms", choices=("base", "haz", "weld")
)
BELOW_ELASTIC = Quantity(
    "below_elastic_strain", None, "the formula's strain is under the elastic one, so is not judged"
)
STRAIN_CAPACITY = Quantity(
    "strain_capacity",
    "",
    "strain far from the weld, at maximum load",
    "capacity",
    unjudged_if=BELOW_ELASTIC.name,
    convergence=Convergence(large_error=0.1, quick_tolerance=0.1),
    display=PERCENT,
)
QUANTITIES = (
    Quantity(
        "joint_strength",
        "MPa",
        "nominal axial stress at maximum load",
        "capacity",
        convergence=Convergence(quick_tolerance=0.005),
    ),
    STRAIN_CAPACITY,
    FAILURE_ZONE,
    Quantity(
        "haz_strain",
        "",
        "equivalent plastic strain in the middle of the weaker HAZ, at maximum load (FE only)",
        convergence=Convergence(large_error=0.5, scale="strain_capacity"),
        display=PERCENT,
    ),
    Quantity(
        "haz_triaxiality",
        "",
        "mean stress over von Mises stress there (FE only)",
        convergence=Convergence(large_error=0.5),
    ),
    Quantity("strength_ratio", "", "to the base metal under the same pressure", "capacity"),
    Quantity("haz_width", "mm", "width of one HAZ, when there is a heat input"),
    Quantity("haz_width_ratio", "", "that width over the thickness"),
    Quantity("haz_strength_ratio", "", "strength of the HAZ, when there is a heat input"),
)
# On a girth weld's three close meshes, errors that cancel can look like a slower order.
_GIRTH_QUANTITIES = (
    *(x.converging(least_order=1.0) for x in QUANTITIES[:2]),
    *QUANTITIES[2:],
    BELOW_ELASTIC,
)

MODEL: Model[GirthWeld] = Model(
    name="girth-weld",
    summary="A pressurised pipe with a softened HAZ, pulled to maximum load",
    inputs=GirthWeld,
    quantities=_GIRTH_QUANTITIES,
    formulas=(
        Formula(
            "a girth weld",
            "Onuki 2025, eqs. 3.1-3.18",
            girth_formula,
            ranges=GIRTH_RANGES,
            working=working.girth_weld,
        ),
    ),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.girth_weld.fe:solve"),
        method="axisymmetric quadratic solids in finite strain",
        details=lambda case: DETAILS | hardening(case),
        refinement=SPLITS_2D,
        quick_meshes=quick_meshes,
        experiments=experiments.GIRTH_WELD,
        assumptions=ASSUMPTIONS,
    ),
    forms=(*forms.GIRTH_WELD, forms.HAZ_STRENGTH),
    unused=unused.GIRTH_WELD,
    derived=Derived(derive_weld, for_arrays=weld_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.girth_weld.sketch:girth_weld_sketch"),
        against=("heat_input", "haz_width_ratio"),
        analysis=deferred("weldbench.catalogue.girth_weld.fe:analysis"),
    ),
)

MODELS = (MODEL,)
