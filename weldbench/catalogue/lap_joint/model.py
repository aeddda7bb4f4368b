"""The `lap-joint` and `lap-joint-life` models: the tank report's fits for a root crack."""

from dataclasses import replace
from typing import cast

import numpy as np

from weldbench.catalogue.lap_joint import formula
from weldbench.catalogue.lap_joint import formula as charts
from weldbench.catalogue.lap_joint.inputs import CrackedLap, LapJoint, LapJointLife
from weldbench.catalogue.shared.method import QUADS, VON_MISES
from weldbench.catalogue.shared.unused import MEASURED_STEEL, NO_CURVE, STRENGTHS_ONLY
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import (
    Drawings,
    FiniteElements,
    InSteps,
    Method,
    Model,
    Sides,
    deferred,
)
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import (
    CYCLES,
    KILONEWTONS_PER_METRE,
    NO_ERROR,
    PERCENT,
    Convergence,
    Display,
    Quantity,
)
from weldbench.modelling.unused import Independent, Unused
from weldbench.sections.rating import RING_SPREAD

_J_INTEGRAL = (
    "J is the domain integral on a ring around the tip, whose outer radius is a sixth of the "
    "thickness, or 0.8 of the ligament if that is less. It is checked on two smaller rings."
)

_DETAILS: Method = {
    "Elements": f"{QUADS}, in plane strain, graded towards the crack's tip.",
    "Material": (
        f"{VON_MISES} The plates and the weld are of one steel. It follows the curve that was "
        "given, or else ASME's curve for its two strengths."
    ),
    "Kinematics": "Small or finite strain, as the input kinematics says.",
    "Supports and loading": (
        "Four-point bending: the joint is held vertically at the outer span, and is pushed down by "
        "displacement at the inner span. A solve with no crack relates the travel of the loads to "
        "the settlement at the root. The cracked joint is then bent to that travel, once, from "
        "rest."
    ),
    "Result": _J_INTEGRAL,
}

_LIFE_DETAILS: Method = _DETAILS | {
    "Result": (
        f"{_J_INTEGRAL} The joint is meshed and solved afresh at several depths of the crack, and "
        "log J follows a spline between them. That J is taken as the range in a cycle, and the "
        "life is the integral of the growth law from the first depth to the final one."
    )
}

_UNUSED: tuple[Unused, ...] = (
    *MEASURED_STEEL,
    STRENGTHS_ONLY,
    NO_CURVE,
    Independent("formula", ("kinematics",), "it is a choice of the FE's method"),
)

_METHOD = "quadratic solids in plane strain, von Mises, J by the domain integral"
_WIDE_SPREAD = 0.1
_J_TOLERANCE = 0.05
# The slowest error is that of the cells at the tip, which is in proportion to their size.
_FIRST_ORDER = Convergence(least_order=1.0, least_error=1e-4)
_CURVE, _PATH = "curve", "path"
_ASSUMPTIONS = (
    "The joint is in plane strain. Its shape was inferred from the tank report's tables.",
    "J of one loading from rest stands for its range in a cycle.",
)
_GROWTH_LAW = (
    "The growth law's default constants are the report's. Below about 1000 cycles, the report "
    "finds its own lives with them longer than its tests'."
)


def _review_rings(joint: CrackedLap, sides: Sides) -> Outcome:
    spread = cast(float, sides.fe.get("ring_spread", 0.0))
    if spread <= _WIDE_SPREAD:  # in small strain, a wider one fails the solve
        return Outcome({})
    warning = (
        f"J differs by {spread:.0%} between rings, since in finite strain the tip blunts over much "
        "of the ring; a wider ring gives a higher J"
    )
    return Outcome({}, (warning,))


def _review_life(joint: LapJointLife, sides: Sides) -> Outcome:
    """Say why the formula's life is too long, from the two sides' J along the path."""
    warnings = _review_rings(joint, sides).warnings
    if "life" not in sides.unconservative or "path_j_integral" not in sides.formula:
        return Outcome({}, warnings)
    fitted, found = (np.array(side["path_j_integral"])[1:] for side in (sides.formula, sides.fe))
    reason = (
        f"the formula's life is unconservative because its J is too low: a median "
        f"{np.median(fitted / found):.2f} times the FE's along the path, and {fitted[-1]:.3g} "
        f"against {found[-1]:.3g} N/mm at the final depth"
    )
    return Outcome({}, (*warnings, reason))


def _at_settlement(joint: LapJoint, fe: dict[str, Value]) -> LapJoint:
    return joint.model_copy(update={"settlement": fe["settlement"]})


def _tolerance(share: float) -> Convergence:
    return Convergence(quick_tolerance=share, large_error=share)


def _from_the_tip(share: float) -> Convergence:
    return replace(_FIRST_ORDER, quick_tolerance=share, large_error=share)


LAP_JOINT: Model[LapJoint] = Model(
    name="lap-joint",
    summary="J at the root crack of a tank bottom's lap weld, in four-point bending",
    inputs=LapJoint,
    quantities=(
        Quantity(
            "j_integral",
            "N/mm",
            "J at the crack tip",
            "demand",
            convergence=_from_the_tip(_J_TOLERANCE),
        ),
        Quantity("settlement", "mm", "deflection at the root of the uncracked joint"),
        Quantity("load_travel", "mm", "travel of the loads"),
        Quantity("cracked_deflection", "mm", "deflection at the root of the cracked joint"),
        Quantity(
            "toe_strain",
            "",
            "uncracked, on the surface t/2 beyond the toe",
            convergence=_tolerance(0.1),
            display=PERCENT,
        ),
        Quantity(
            "load",
            "N/mm",
            "both loads on the cracked joint, per width",
            convergence=_from_the_tip(0.1),
            display=KILONEWTONS_PER_METRE,
        ),
        RING_SPREAD,
    ),
    formulas=formula.OF_J,
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.lap_joint.fe:solve")),
        method=_METHOD,
        details=lambda case: _DETAILS,
        refinement=SPLITS_2D,
        refines_further=False,
        restate=_at_settlement,
        review=_review_rings,
        assumptions=_ASSUMPTIONS,
    ),
    forms=formula.FORMS,
    unused=_UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.lap_joint.sketch:lap_joint_sketch"),
        against=("crack_depth",),
        analysis=deferred("weldbench.catalogue.lap_joint.fe:analysis"),
        charts=charts.j_against_depth,
    ),
)

LIFE: Model[LapJointLife] = Model(
    name="lap-joint-life",
    summary="Cycles of settlement for that crack to grow through the throat",
    inputs=LapJointLife,
    quantities=(
        Quantity(
            "life",
            "",
            "cycles to the final depth",
            "capacity",
            convergence=_from_the_tip(0.1),
            display=CYCLES,
        ),
        Quantity(
            "extrapolated_share",
            "",
            "share of the life from depths that were not solved",
            display=PERCENT,
        ),
        RING_SPREAD,
        Quantity(
            "curve_settlement",
            "mm",
            "up to the one given",
            convergence=NO_ERROR,
            display=Display(table=_CURVE),
        ),
        Quantity(
            "curve_life",
            "",
            "at each of those settlements",
            convergence=_FIRST_ORDER,
            display=replace(CYCLES, table=_CURVE),
        ),
        Quantity(
            "path_depth",
            "mm",
            "from the first to the final",
            convergence=NO_ERROR,
            display=Display(table=_PATH),
        ),
        Quantity(
            "path_j_integral",
            "N/mm",
            "at each of those depths",
            convergence=_FIRST_ORDER,
            display=Display(table=_PATH),
        ),
    ),
    formulas=formula.OF_LIFE,
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.lap_joint.solve:life")),
        method=_METHOD,
        details=lambda case: _LIFE_DETAILS,
        refinement=SPLITS_2D,
        refines_further=False,
        review=_review_life,
        assumptions=(*_ASSUMPTIONS, _GROWTH_LAW),
    ),
    unused=_UNUSED,
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.lap_joint.sketch:lap_joint_life_sketch"),
        against=("settlement",),
        analysis=deferred("weldbench.catalogue.lap_joint.fe:analysis"),
        charts=charts.j_against_depth,
    ),
)

MODELS = (
    LAP_JOINT,
    LIFE,
)
