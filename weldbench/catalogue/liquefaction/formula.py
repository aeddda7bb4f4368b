"""Onuki's check of a girth weld against both flows, and the overmatch that it needs."""

import math
from collections import defaultdict
from functools import partial
from typing import Any, cast

import numpy as np

from weldbench.catalogue.girth_weld import formula as weld
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline import formula as pipeline
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared import sources
from weldbench.catalogue.shared.operation import GUIDELINE_STEELS
from weldbench.closed_form import liquefaction
from weldbench.core.arrays import Values
from weldbench.core.errors import InputError
from weldbench.core.symbols import found, named, untraced
from weldbench.fem.views import Chart, Series
from weldbench.modelling.equations import Computed, Equations, Numbers
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Sides
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.working import untraced_case

_FLOWS = {"transverse": pipeline.TRANSVERSE, "axial": pipeline.AXIAL}
_OF_WELD = "strain_capacity", "joint_strength", "failure_zone", weld.BELOW_ELASTIC
_REQUIRED = (
    "The least strength ratio of the weld metal at which the capacity meets that demand. It is "
    f"found by bisection, from 1 to {liquefaction.LARGEST_OVERMATCH:g}"
)
_NO_PRESSURE = (
    "the formula's strain_demand has no pressure, which can raise it many times; only its "
    "strain_capacity has"
)
_NO_PLATEAU = "the formula's strain_demand has no yield plateau; only its strain_capacity has"
# Where both formulas bound one input of the steel, the pipeline's bounds are the narrower.
_RANGES = tuple({x.name: x for x in (*weld.GIRTH_RANGES, *GUIDELINE_STEELS)}.values())


def _equations(flow: str) -> Equations[Any]:
    return cast(Equations[Any], _FLOWS[flow].evaluate)


def _lines(case: Liquefaction) -> dict[str, Pipeline]:
    return dict(zip(_FLOWS, case.flows(), strict=True))


def _compute(case: Liquefaction) -> Computed:
    """The numbers of the two flows and of the weld are kept too, each under its part's name."""
    parts = {flow: _equations(flow).compute(line) for flow, line in _lines(case).items()}
    parts["weld"] = weld.EQUATIONS.compute(case)
    demands: Computed = {
        f"{flow}_strain_demand": named(
            case.steel_strain("tensile", parts[flow]["tensile_strain"]),
            f"epsilon_D{flow[0]}",
            "That strain with the thermal strain, which the source omits",
        )
        for flow in _FLOWS
    }
    demand = named(np.maximum(*demands.values()), "epsilon_D", "The larger demand")
    passes = named(parts["weld"]["strain_capacity"] >= demand, "passes", "Whether the weld passes")
    bare = untraced_case(case)
    required = liquefaction.required_overmatch(partial(_strain_capacity, bare), untraced(demand))
    return {
        **demands,
        "strain_demand": demand,
        **{name: parts["weld"][name] for name in _OF_WELD},
        "passes": passes,
        "required_weld_strength_ratio": found(required, demand, "S_R", _REQUIRED),
        "screening_weld_strength_ratio": _screening_ratio(case),
        "critical_then": weld.critical_width(
            bare, np.minimum(required, liquefaction.LARGEST_OVERMATCH)
        ),
        **{f"{part}.{name}": x for part, own in parts.items() for name, x in own.items()},
    }


def _by_part(numbers: Numbers) -> dict[str, dict[str, float]]:
    parts: dict[str, dict[str, float]] = defaultdict(dict)
    for key, x in numbers.items():
        part, _, name = key.rpartition(".")
        parts[part][name] = x
    return parts


def _conclude(case: Liquefaction, numbers: Numbers) -> Outcome:
    parts, lines = _by_part(numbers), _lines(case)
    warnings = [text for x in _FLOWS for text in _flow_warnings(lines[x], x, parts[x])]
    joint = weld.EQUATIONS.conclude(case, parts["weld"])
    required = numbers["required_weld_strength_ratio"]
    screening, screening_warnings = _screening(case, numbers)
    values: dict[str, Value] = {
        "passes": bool(numbers["passes"]),
        "strain_demand": numbers["strain_demand"],
        "required_weld_strength_ratio": None if required == math.inf else required,
        "screening_weld_strength_ratio": screening,
        **{f"{flow}_strain_demand": numbers[f"{flow}_strain_demand"] for flow in _FLOWS},
        **{name: x for name, x in joint.values.items() if name in _OF_WELD},
    }
    warnings += joint.warnings
    if case.is_pressurised:
        warnings.append(_NO_PRESSURE)
    if case.yield_plateau is not None:
        warnings.append(_NO_PLATEAU)
    warnings += _overmatch_warnings(case, required, numbers["critical_then"]) + screening_warnings
    return Outcome(values, tuple(dict.fromkeys(warnings)))


def _flow_warnings(line: Pipeline, flow: str, numbers: Numbers) -> tuple[str, ...]:
    outcome = _FLOWS[flow].with_ranges(line, _equations(flow).conclude(line, numbers))
    if not outcome.values:
        raise InputError(
            f"{outcome.warnings[-1]}; give a tensile_strength above the yield_strength"
        )
    return outcome.warnings


def _strain_capacity(case: Liquefaction, weld_strength_ratio: Values) -> Values:
    return weld.capacity(case, weld_strength_ratio).strain_capacity


def _overmatch_warnings(case: Liquefaction, required: float, critical: float) -> list[str]:
    if required == math.inf:
        return [f"no weld_strength_ratio up to {liquefaction.LARGEST_OVERMATCH:g} is enough"]
    needing = case.model_copy(update={"weld_strength_ratio": required})
    outside = [f"the required {text}" for text in weld.WELD_RANGE.warnings(needing)]
    return outside + weld.on_upper_branch(case, required, critical)


def _screening_ratio(
    case: Liquefaction, fit: tuple[float, float] = liquefaction.SCREENING
) -> Values:
    assert case.pressure_factor is not None, "it is derived"
    return liquefaction.screening_overmatch(case.pressure_factor, fit)


def _screening(case: Liquefaction, numbers: Numbers) -> tuple[float | None, list[str]]:
    ratio, thinnest = numbers["screening_weld_strength_ratio"], liquefaction.SCREENING_THICKNESS
    if case.thickness < thinnest:
        return None, [
            f"the screening rule (eq. 5.1) does not cover a thickness under {thinnest:g} mm"
        ]
    if ratio >= numbers["required_weld_strength_ratio"]:
        return ratio, []
    return ratio, [
        "the screening rule (eq. 5.1) is unconservative here: the full check asks for more"
    ]


def overmatch_chart(case: Liquefaction, sides: Sides) -> tuple[Chart, ...]:
    """The formula's demand does not depend on the pressure."""
    if "required_weld_strength_ratio" not in sides.formula or "strain_demand" not in sides.formula:
        return ()
    own = case.pressure_factor or 0.0
    factors = np.linspace(0, max(weld.PRESSURE_RANGE.high, own), 73)
    swept = case.model_copy(update={"pressure_factor": factors})
    swept = swept.model_copy(update=weld.weld_inputs(swept))
    demand = np.full_like(factors, sides.formula["strain_demand"])
    required = liquefaction.required_overmatch(partial(_strain_capacity, swept), demand)
    series = [
        Series(
            "required by the full check", factors, np.where(np.isfinite(required), required, np.nan)
        )
    ]
    if case.thickness >= liquefaction.SCREENING_THICKNESS:
        screening = liquefaction.screening_overmatch(factors)
        series.append(Series("screening rule (eq. 5.1)", factors, screening, "dashed"))
    series.append(Series("this weld", own, case.weld_strength_ratio, "points"))
    caption = (
        "The least overmatch that passes by the formulas, against pressure. A level stretch above "
        "1 is the jump in eq. 3.12, and is no real limit."
    )
    return (
        Chart(
            caption,
            "pressure_factor (hoop stress / yield strength)",
            "weld_strength_ratio",
            tuple(series),
        ),
    )


FORMULA = Formula(
    "the check, within the pipeline formulas' ranges too",
    "Onuki 2025, chapter 5",
    Equations(
        _compute,
        _conclude,
        (
            f"{sources.ONUKI}: chapter 5. The demand is from eqs. 4.1-4.41 and the appendix to "
            "chapter 4, and the capacity from eqs. 2.2, 2.3 and 3.1-3.18.",
            weld.AS_PRINTED,
        ),
        pipeline.SYMBOLS | weld.SYMBOLS | {"axial_zone_width": "W"},
    ),
    ranges=_RANGES,
)
SCREENING = Form(
    "eq. 5.1",
    "Onuki 2025, eq. 5.1",
    lambda case, scale, power: _screening_ratio(case, (scale, power)),
    ("required_weld_strength_ratio",),
    coefficients=dict(zip(("scale", "power"), liquefaction.SCREENING, strict=True)),
)
