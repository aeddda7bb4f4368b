"""The `lap-joint` and `lap-joint-life` models: the tank report's fits for a root crack."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from weldbench.catalogue.lap_joint import charts
from weldbench.catalogue.lap_joint import working as lap_joint_working
from weldbench.catalogue.lap_joint.inputs import CrackedLap, LapJoint, LapJointLife
from weldbench.catalogue.shared.method import (
    QUADS,
    VON_MISES,
)
from weldbench.catalogue.shared.unused_steel import MEASURED_STEEL, NO_CURVE, STRENGTHS_ONLY
from weldbench.closed_form import lap_joint
from weldbench.closed_form.lap_joint import Fit
from weldbench.core.arrays import Values
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.display import (
    CYCLES,
    KILONEWTONS_PER_METRE,
    PERCENT,
    Display,
)
from weldbench.modelling.form import Form
from weldbench.modelling.model import (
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
from weldbench.modelling.quantity import NO_ERROR, Convergence, Quantity
from weldbench.modelling.unused import Independent, Unused
from weldbench.modelling.working import Working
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
_GAUSS_POINTS = 200
_CURVE, _PATH = "curve", "path"
_ASSUMPTIONS = (
    "The joint is in plane strain. Its shape was inferred from the tank report's tables.",
    "J of one loading from rest stands for its range in a cycle.",
)
_GROWTH_LAW = (
    "The growth law's default constants are the report's. Below about 1000 cycles, the report "
    "finds its own lives with them longer than its tests'."
)
_REPORTS_TEST: tuple[Range[Any], ...] = (
    Range("inner_span", 200, 200, "mm"),
    Range("outer_span", 300, 300, "mm"),
    Range("yield_strength", 245, 245, "MPa"),
    Range("tensile_strength", 415, 415, "MPa"),
    Range("youngs_modulus", 200000, 200000, "MPa"),
    Range("poisson_ratio", 0.3, 0.3),
    Range("overlap", 30, 30, "mm"),
)


def _j_integral(fit: Fit, joint: LapJoint) -> Outcome:
    assert joint.settlement is not None
    return Outcome(
        {"j_integral": float(lap_joint.j_range(fit, joint.crack_depth, joint.settlement))}
    )


def _life(fit: Fit, joint: LapJointLife) -> Outcome:
    depths, exponent = (joint.crack_depth, joint.final_depth), joint.growth_exponent
    share = float(lap_joint.extrapolated_share(fit, *depths, exponent))
    root = lap_joint.vanishing_depth(fit)
    warning = (
        f"{share:.0%} of the life comes from depths beyond {fit.deepest:g} mm, the deepest that "
        f"the report solved; there its quartic falls towards J = 0 at {root:.4g} mm, so the life "
        "is likely to be unconservative"
    )
    lives = np.asarray(
        lap_joint.life(fit, *depths, joint.curve_settlements, joint.growth_coefficient, exponent)
    ).tolist()
    values: dict[str, Value] = {
        "life": lives[-1],
        "extrapolated_share": share,
        "curve_settlement": joint.curve_settlements.tolist(),
        "curve_life": lives,
        "path_depth": joint.path_depths.tolist(),
        "path_j_integral": np.asarray(
            lap_joint.j_range(fit, joint.path_depths, joint.settlement)
        ).tolist(),
    }
    return Outcome(values, (warning,) if share > 0 else ())


def _solve_life(joint: LapJointLife, level: int) -> Outcome:
    """Grow the crack by eq. 3.1.1, on J that the FE has solved along the whole path."""
    from weldbench.catalogue.lap_joint.fe import solve_path  # slow to import

    path = solve_path(joint, level)
    points, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    half = (joint.final_depth - joint.crack_depth) / 2
    j = path.j_integral(joint.crack_depth + half * (points + 1))
    rates = lap_joint.growth_rate(j, joint.growth_coefficient, joint.growth_exponent)
    lives = (half * weights @ (1 / np.asarray(rates))).tolist()
    values = {
        "life": lives[-1],
        "ring_spread": path.ring_spread,
        "curve_settlement": joint.curve_settlements.tolist(),
        "curve_life": lives,
        "path_depth": joint.path_depths.tolist(),
        "path_j_integral": path.j_integral(joint.path_depths)[:, -1].tolist(),
    }
    return Outcome(values)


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


def _formulas(
    source: str,
    evaluate: Callable[[Fit, Any], Outcome],
    working: Callable[[Fit, Any, Working], None],
) -> tuple[Formula[Any], ...]:
    """One for each throat. The fits are in millimetres, so they say nothing of other joints."""

    def formula(throat_ratio: float, fit: Fit) -> Formula[Any]:
        return Formula(
            f"thickness 6 mm, gap 1 mm and throat_ratio {throat_ratio:g} at a given settlement",
            source,
            partial(evaluate, fit),
            applies=lambda joint: charts.fit_for(joint) is fit,
            ranges=(
                Range("crack_depth", 0, fit.deepest, "mm"),
                Range("settlement", *fit.settlements, "mm"),
                *_REPORTS_TEST,
            ),
            working=partial(working, fit),
        )

    return tuple(formula(*entry) for entry in charts.FITS.items())


def _product(joint: LapJoint, p1: float, p2: float, **quartic: float) -> Values:
    """Unlike the published formula, a trial fit may answer at any depth."""
    assert joint.settlement is not None
    fit = lap_joint.FULL_THROAT._replace(scale=p1, knee=p2)
    depth_function: Values = sum(x * joint.crack_depth**i for i, x in enumerate(quartic.values()))
    return depth_function * lap_joint.settlement_function(fit, joint.settlement)


def _form(name: str, fit: Fit) -> Form:
    return Form(
        name,
        "tank report, eqs. 3.3.1-3.3.3",
        _product,
        ("j_integral",),
        (
            "j_integral = M(c) × f(δ), with c = crack_depth and δ = settlement",
            "M(c) = {x0} + {x1} c + {x2} c² + {x3} c³ + {x4} c⁴",
            "f(δ) = {p1} δ / (1 + {p2} / δ²)",
        ),
        {f"x{i}": x for i, x in enumerate(fit.depth_coefficients)}
        | {"p2": fit.knee, "p1": fit.scale},
        spans=("crack_depth", "settlement"),
        applies=lambda joint: joint.settlement is not None,
        steps=(
            "of_depth = {x0} + {x1} * crack_depth + {x2} * crack_depth**2 + {x3} * crack_depth**3 "
            "+ {x4} * crack_depth**4",
            "j_integral = of_depth * {p1} * settlement**3 / (settlement**2 + {p2})",
        ),
    )


def _tolerance(share: float) -> Convergence:
    return Convergence(quick_tolerance=share, large_error=share)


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
            convergence=_tolerance(_J_TOLERANCE),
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
            convergence=_tolerance(0.1),
            display=KILONEWTONS_PER_METRE,
        ),
        RING_SPREAD,
    ),
    formulas=_formulas("tank report, eqs. 3.3.1-3.3.3", _j_integral, lap_joint_working.j_integral),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.lap_joint.fe:solve"),
        method=_METHOD,
        details=lambda case: _DETAILS,
        refinement=SPLITS_2D,
        refines_further=False,
        restate=_at_settlement,
        review=_review_rings,
        assumptions=_ASSUMPTIONS,
    ),
    forms=(
        _form("full throat", lap_joint.FULL_THROAT),
        _form("half throat", lap_joint.HALF_THROAT),
    ),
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
            convergence=_tolerance(0.1),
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
            "curve_life", "", "at each of those settlements", display=replace(CYCLES, table=_CURVE)
        ),
        Quantity(
            "path_depth",
            "mm",
            "from the first to the final",
            convergence=NO_ERROR,
            display=Display(table=_PATH),
        ),
        Quantity(
            "path_j_integral", "N/mm", "at each of those depths", display=Display(table=_PATH)
        ),
    ),
    formulas=_formulas("tank report, eq. 3.3.4", _life, lap_joint_working.life),
    fe=FiniteElements(
        solve=_solve_life,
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
