"""The tank report's fits for J at a lap joint's root crack, and the life that they give."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np

from weldbench.catalogue.lap_joint.inputs import LapJoint, LapJointLife
from weldbench.catalogue.shared import sources
from weldbench.closed_form import lap_joint
from weldbench.closed_form.lap_joint import Fit
from weldbench.core.arrays import Values
from weldbench.core.symbols import found, named, untraced
from weldbench.fem.views import Chart, Series
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.tracing import integral

_SYMBOLS = {
    "crack_depth": "c_0",
    "settlement": "delta",
    "thickness": "t",
    "throat_ratio": "r_t",
    "final_depth_ratio": "r_f",
    "growth_coefficient": "C",
    "growth_exponent": "m",
}
_SPECIMEN = LapJoint.model_construct()
"""The inputs' defaults are the report's own specimen."""
_REPORTS_TEST: tuple[Range[Any], ...] = tuple(
    Range(
        name, getattr(_SPECIMEN, name), getattr(_SPECIMEN, name), LapJoint.specs()[name].unit or ""
    )
    for name in (
        *("inner_span", "outer_span", "yield_strength", "tensile_strength"),
        *("youngs_modulus", "poisson_ratio", "overlap"),
    )
)

FITS = {1.0: lap_joint.FULL_THROAT, 0.5: lap_joint.HALF_THROAT}
"""By throat ratio."""


def fit_for(joint: LapJoint | LapJointLife) -> lap_joint.Fit | None:
    """The report has fits for its own plates and gap, at a given settlement."""
    is_alike = (joint.thickness, joint.gap) == (_SPECIMEN.thickness, _SPECIMEN.gap)
    return FITS.get(joint.throat_ratio) if is_alike and joint.settlement is not None else None


def _compute_j(fit: Fit, joint: LapJoint) -> Computed:
    assert joint.settlement is not None
    return {"j_integral": lap_joint.j_range(fit, joint.crack_depth, joint.settlement)}


def _compute_life(fit: Fit, joint: LapJointLife) -> Computed:
    depths = joint.crack_depth, joint.final_depth
    law = joint.growth_coefficient, joint.growth_exponent
    share = lap_joint.extrapolated_share(fit, *map(untraced, (*depths, joint.growth_exponent)))
    cycles = lap_joint.life(fit, *map(untraced, (*depths, joint.settlement, *law)))
    depth = named(
        joint.crack_depth, "c", "Depth of the crack. The next values are at its first", "mm"
    )
    rate = lap_joint.growth_rate(lap_joint.j_range(fit, depth, joint.settlement), *law)
    words = "Cycles to the final depth. The integral is found numerically"
    life = named(integral(cycles, 1 / rate, depth, *depths), "N", words, "", "eq. 3.3.4")
    words = f"Share of that integral beyond {fit.deepest:g} mm, the deepest that the report solved"
    return {"life": life, "extrapolated_share": found(share, life, "s", words)}


def _conclude_life(fit: Fit, joint: LapJointLife, numbers: Numbers) -> Outcome:
    """With the life at smaller settlements, and J along the path."""
    depths, settlements = (joint.crack_depth, joint.final_depth), joint.curve_settlements
    lives = lap_joint.life(
        fit, *depths, settlements, joint.growth_coefficient, joint.growth_exponent
    )
    along_path = lap_joint.j_range(fit, joint.path_depths, joint.settlement)
    values: dict[str, Value] = {
        **numbers,
        "curve_settlement": settlements.tolist(),
        "curve_life": np.asarray(lives).tolist(),
        "path_depth": joint.path_depths.tolist(),
        "path_j_integral": np.asarray(along_path).tolist(),
    }
    if not (share := numbers["extrapolated_share"]) > 0:
        return Outcome(values)
    warning = (
        f"{share:.0%} of the life comes from depths beyond {fit.deepest:g} mm, the deepest that "
        "the report solved; there its quartic falls towards J = 0 at "
        f"{lap_joint.vanishing_depth(fit):.4g} mm, so the life is likely to be unconservative"
    )
    return Outcome(values, (warning,))


def _formula(throat_ratio: float, numbers: str, *steps: Callable[..., Any]) -> Formula[Any]:
    """The fits are in millimetres, so they say nothing of other joints."""
    fit = FITS[throat_ratio]
    compute, conclude = (partial(x, fit) for x in steps)
    return Formula(
        f"thickness {_SPECIMEN.thickness:g} mm, gap {_SPECIMEN.gap:g} mm and throat_ratio "
        f"{throat_ratio:g} at a given settlement",
        f"tank report, {numbers}",
        Equations(compute, conclude, (f"{sources.TANK_REPORT}: section 3.",), _SYMBOLS),
        applies=lambda joint: fit_for(joint) is fit,
        ranges=(
            Range("crack_depth", 0, fit.deepest, "mm"),
            Range("settlement", *fit.settlements, "mm"),
            *_REPORTS_TEST,
        ),
    )


def _refitted(joint: LapJoint, p1: float, p2: float, **quartic: float) -> Values:
    assert joint.settlement is not None
    fit = lap_joint.FULL_THROAT._replace(depth_coefficients=(*quartic.values(),), scale=p1, knee=p2)
    return lap_joint.fitted_j(fit, joint.crack_depth, joint.settlement)


OF_J = tuple(
    _formula(x, "eqs. 3.3.1-3.3.3", _compute_j, lambda fit, joint, numbers: Outcome(dict(numbers)))
    for x in FITS
)
OF_LIFE = tuple(_formula(x, "eq. 3.3.4", _compute_life, _conclude_life) for x in FITS)
FORMS = tuple(
    Form(
        name,
        "tank report, eqs. 3.3.1-3.3.3",
        _refitted,
        ("j_integral",),
        coefficients={f"x{i}": x for i, x in enumerate(fit.depth_coefficients)}
        | {"p2": fit.knee, "p1": fit.scale},
        spans=("crack_depth", "settlement"),
        applies=lambda joint: joint.settlement is not None,
    )
    for name, fit in zip(("full throat", "half throat"), FITS.values(), strict=True)
)


def j_against_depth(joint: LapJoint | LapJointLife, sides: Sides) -> tuple[Chart, ...]:
    """At the case's settlement, with the quartic carried on to where it vanishes."""
    settlement = cast(float, joint.settlement or sides.fe.get("settlement", 0.0))
    if not settlement:
        return ()
    series = []
    if fit := fit_for(joint.model_copy(update={"settlement": settlement})):
        for label, (low, high), style in (
            ("published quartic", (0, fit.deepest), "line"),
            (
                "the same, beyond its data",
                (fit.deepest, 0.9999 * lap_joint.vanishing_depth(fit)),
                "dashed",
            ),
        ):
            depths = np.linspace(low, high, 40)
            series.append(
                Series(label, depths, lap_joint.j_range(fit, depths, settlement), cast(Any, style))
            )
    for x, y in (
        (joint.crack_depth, "j_integral"),
        (sides.fe.get("path_depth"), "path_j_integral"),
    ):
        if y in sides.fe:
            series.append(
                Series("FE", cast(Any, x), cast(Any, sides.fe[y]), "points", sides.fe_error.get(y))
            )
    caption = f"J against the crack's depth, at a settlement of {settlement:.4g} mm."
    return (Chart(caption, "crack_depth [mm]", "J [N/mm]", tuple(series)),) if series else ()
