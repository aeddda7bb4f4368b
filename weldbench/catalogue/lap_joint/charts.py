"""The published J of a lap joint, drawn beside the FE's."""

from typing import Any, cast

import numpy as np

from weldbench.catalogue.lap_joint.formula import fit_for
from weldbench.catalogue.lap_joint.inputs import CrackedLap, LapJoint, LapJointLife
from weldbench.closed_form import lap_joint
from weldbench.fem.views import Chart, Series
from weldbench.modelling.model import Sides

_SHALLOWEST = 0.05  # of the throat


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
    if isinstance(joint, LapJoint) and sides.fe:
        series.append(_solved(joint, settlement))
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


def _solved(joint: LapJoint, settlement: float) -> Series:
    inputs = joint.model_dump(include=set(CrackedLap.model_fields), exclude_none=True)
    whole = LapJointLife.parse(
        inputs | {"crack_depth": _SHALLOWEST * joint.throat, "settlement": settlement}
    )
    depths = np.linspace(whole.crack_depth, whole.final_depth, 40)
    from weldbench.catalogue.lap_joint.fe import solve_path  # slow to import

    path = solve_path(whole, 0)
    return Series("FE, coarsest mesh", depths, path.j_integral(depths)[:, -1])
