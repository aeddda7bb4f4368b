"""The `liquefaction-check` model: does a girth weld survive lateral flow?"""

import math
from functools import partial
from typing import cast

import numpy as np

from weldbench.catalogue.girth_weld import experiments, forms, model
from weldbench.catalogue.girth_weld import formula as soft_joint_cases
from weldbench.catalogue.girth_weld.model import DETAILS, hardening
from weldbench.catalogue.liquefaction import working
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline import model as pipeline
from weldbench.catalogue.pipeline import unused
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.pipeline.model import DETAILS as PIPELINE
from weldbench.catalogue.shared import operation
from weldbench.closed_form import liquefaction
from weldbench.closed_form.lateral_flow import LateralResponse
from weldbench.core.arrays import Values
from weldbench.core.errors import InputError
from weldbench.fem.analysis import SPLITS_2D
from weldbench.fem.views import Chart, Series
from weldbench.modelling.display import (
    METRES,
    PERCENT,
    Display,
)
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    Formula,
    Method,
    Model,
    Sides,
    deferred,
)
from weldbench.modelling.outcome import Outcome, Value
from weldbench.modelling.quantity import Convergence, Quantity
from weldbench.modelling.stacking import Numbers, Stackable

_DETAILS: Method = {
    "Solves": (
        "The weld is solved once, for its strength and strain capacity. The pipeline is solved "
        "twice, under flow across it and along it. The demand is the larger of the two peak "
        "tensile strains, with the thermal strain, and the wall's stress at that strain."
    ),
    **{f"Weld: {topic.lower()}": text for topic, text in DETAILS.items()},
    **{f"Pipeline: {topic.lower()}": text for topic, text in PIPELINE.items()},
}

_WEIGHED = ("strain_demand", "strain_capacity"), ("wall_stress", "joint_strength")
_OF_WELD = "strain_capacity", "joint_strength", "failure_zone", model.BELOW_ELASTIC.name
_TOO_CLOSE = (
    "the FE's capacity and demand differ by less than their errors, so its decision is unsure"
)
_NO_PRESSURE = (
    "the formula's strain_demand has no pressure, which can raise it many times; only its "
    "strain_capacity has"
)
_NO_PLATEAU = "the formula's strain_demand has no yield plateau; only its strain_capacity has"
# Where both formulas bound one input of the steel, the pipeline's bounds are the narrower.
_RANGES = tuple({x.name: x for x in (*model.GIRTH_RANGES, *pipeline.GUIDELINE_STEELS)}.values())
_FE_FAILS = "The formula passes this weld but the FE fails it: the formula is unconservative."
_FE_PASSES = "The formula fails this weld but the FE passes it: the formula is conservative."


def _numbers(case: Liquefaction) -> tuple[Values, ...]:
    """The required ratio; then the numbers of the weld's formula, and of the two flows'."""
    across = pipeline.TRANSVERSE_STEPS.compute(case.flow(90.0))
    along = pipeline.AXIAL_STEPS.compute(case.flow(0.0))
    (*response, _, _), (axial, _) = across, along
    strain = np.maximum(LateralResponse(*response).tensile_strain, axial)
    demand = case.steel_strain("tensile", strain)
    required = liquefaction.required_overmatch(partial(_strain_capacity, case), demand)
    return required, *model.girth_formula.compute(case), *along, *across


def _check(case: Liquefaction, numbers: Numbers) -> Outcome:
    required, ratio, strength, capacity, narrowest, axial, cap, *of_transverse = numbers
    of_weld, of_axial = (ratio, strength, capacity, narrowest), (axial, cap)
    across, across_warnings = _demand(pipeline.TRANSVERSE, case.flow(90.0), of_transverse)
    along, along_warnings = _demand(pipeline.AXIAL, case.flow(0.0), of_axial)
    demand, weld = max(across, along), model.girth_formula.describe(case, of_weld)
    screening, screening_warnings = _screening(case, required)
    values: dict[str, Value] = {
        "passes": bool(capacity >= demand),
        "strain_demand": demand,
        "required_weld_strength_ratio": None if required == math.inf else required,
        "screening_weld_strength_ratio": screening,
        "transverse_strain_demand": across,
        "axial_strain_demand": along,
    }
    values |= {name: x for name, x in weld.values.items() if name in _OF_WELD}
    warnings = [*across_warnings, *along_warnings, *weld.warnings]
    if case.is_pressurised:
        warnings.append(_NO_PRESSURE)
    if case.yield_plateau is not None:
        warnings.append(_NO_PLATEAU)
    warnings += [*_overmatch_warnings(case, required), *screening_warnings]
    return Outcome(values, tuple(dict.fromkeys(warnings)))


def _demand(
    formula: Formula[Pipeline], line: Pipeline, numbers: Numbers
) -> tuple[float, tuple[str, ...]]:
    steps = cast(Stackable[Pipeline], formula.evaluate)
    outcome = formula.with_ranges(line, steps.describe(line, numbers))
    if (strain := outcome.values.get("peak_tensile_strain")) is None:
        raise InputError(
            f"{outcome.warnings[-1]}; give a tensile_strength above the yield_strength"
        )
    return float(line.steel_strain("tensile", cast(float, strain))), outcome.warnings


def _strain_capacity(case: Liquefaction, weld_strength_ratio: Values) -> Values:
    return soft_joint_cases.capacity(case, weld_strength_ratio).strain_capacity


def _overmatch_warnings(case: Liquefaction, required: float) -> list[str]:
    if required == math.inf:
        return [f"no weld_strength_ratio up to {liquefaction.LARGEST_OVERMATCH:g} is enough"]
    needing = case.model_copy(update={"weld_strength_ratio": required})
    outside = [f"the required {text}" for text in model.WELD_RANGE.warnings(needing)]
    return outside + model.on_upper_branch(case, required)


def _screening(case: Liquefaction, required: float) -> tuple[float | None, list[str]]:
    thinnest = liquefaction.SCREENING_THICKNESS
    if case.thickness < thinnest:
        return None, [
            f"the screening rule (eq. 5.1) does not cover a thickness under {thinnest:g} mm"
        ]
    ratio = float(liquefaction.screening_overmatch(case.pressure_factor or 0.0))
    if ratio >= required:
        return ratio, []
    return ratio, [
        "the screening rule (eq. 5.1) is unconservative here: the full check asks for more"
    ]


def _overmatch_chart(case: Liquefaction, sides: Sides) -> tuple[Chart, ...]:
    """The formula's demand does not depend on the pressure."""
    if "required_weld_strength_ratio" not in sides.formula or "strain_demand" not in sides.formula:
        return ()
    own = case.pressure_factor or 0.0
    factors = np.linspace(0, max(model.PRESSURE_RANGE.high, own), 73)
    swept = case.model_copy(update={"pressure_factor": factors})
    swept = swept.model_copy(update=soft_joint_cases.weld_inputs(swept))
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


def _derive(case: Liquefaction) -> Outcome:
    weld = model.derive_weld(case)
    return Outcome(weld.values | operation.derive_operation(case), weld.warnings)


def _decide(case: Liquefaction, sides: Sides) -> Outcome:
    """The FE's own decision, from its best values. A pipe that gives way fails."""
    rooms, errors = np.transpose([_room(sides, *pair) for pair in _WEIGHED])
    passes, limits = bool(np.all(rooms >= 0)), operation.review_limits(case, sides)
    is_unsure = np.all(rooms >= -errors) and np.any(rooms <= errors)
    warnings = (_TOO_CLOSE, *limits.warnings) if is_unsure else limits.warnings
    alerts = [limits.alert]
    if passes != sides.formula.get("passes", passes):
        alerts += [_FE_PASSES] if passes else [_FE_FAILS, _why_it_fails(case, sides)]
    if limits.alert and passes:
        alerts.append("The weld passes in tension alone.")
    alert = " ".join(filter(None, alerts)) or None
    return Outcome({"passes": passes} | limits.values, warnings, alert=alert)


def _room(sides: Sides, demand: str, capacity: str) -> tuple[float, float]:
    """By how much the FE's capacity exceeds its demand, and the error of that."""
    if demand not in sides.fe:
        return -math.inf, 0.0
    values = {name: cast(float, sides.fe[name]) for name in (demand, capacity)}
    error = sum(
        sides.fe_error.get(name, MODEL.tolerance_without_estimate(name) * abs(value))
        for name, value in values.items()
    )
    return values[capacity] - values[demand], error


def _why_it_fails(case: Liquefaction, sides: Sides) -> str | None:
    if "strain_demand" not in sides.fe:  # the pipe gave way, which the verdict says
        return None
    (demand, capacity), (stress, strength) = (
        [cast(float, sides.fe[name]) for name in pair] for pair in _WEIGHED
    )
    flow = "along" if sides.fe["strain_demand"] == sides.fe["axial_strain_demand"] else "across"
    why = (
        f"Flow {flow} the pipe strains it to {100 * demand:.3g} %, against the weld's capacity of "
        f"{100 * capacity:.3g} %."
        if demand > capacity
        else f"Flow {flow} the pipe stresses it to {stress:.0f} MPa, against the weld's strength "
        f"of {strength:.0f} MPa."
    )
    if case.is_pressurised:
        why += " Pressure makes the pipe yield sooner, and the formula's demand has none."
    return why


MODEL: Model[Liquefaction] = Model(
    name="liquefaction-check",
    summary="Whether a girth weld survives liquefied ground flowing across or along the pipe",
    inputs=Liquefaction,
    quantities=(
        Quantity(
            "passes",
            None,
            "the weld carries both the strain and the stress, in tension",
            display=Display("weld passes"),
        ),
        Quantity(
            "strain_demand",
            "",
            "the larger of the two flows' tensile strains, with the thermal strain",
            "demand",
            convergence=Convergence(at_least=("transverse_strain_demand", "axial_strain_demand")),
            display=PERCENT,
        ),
        model.MODEL.quantity("strain_capacity").converging(refinement=SPLITS_2D),
        Quantity("wall_stress", "MPa", "axial stress at that demand (FE only)", "demand"),
        model.MODEL.quantity("joint_strength").converging(refinement=SPLITS_2D),
        Quantity(
            "required_weld_strength_ratio",
            "",
            "the smallest from 1 up that passes, or null",
            "demand",
        ),
        Quantity("screening_weld_strength_ratio", "", "by eq. 5.1; null for a wall under 11.9 mm"),
        Quantity(
            "transverse_strain_demand", "", "under flow across the pipe", "demand", display=PERCENT
        ),
        Quantity("axial_strain_demand", "", "under flow along the pipe", "demand", display=PERCENT),
        Quantity(
            "peak_compressive_strain", "", "the larger of the two flows' (FE only)", display=PERCENT
        ),
        operation.COMPRESSIVE_UTILISATION,
        operation.WRINKLING,
        Quantity(
            "limit_displacement",
            "mm",
            "at which compression reaches its limit, if it does",
            "capacity",
            display=METRES,
        ),
        model.FAILURE_ZONE,
        model.BELOW_ELASTIC,
        *operation.GIVING_WAY,
    ),
    formulas=(
        Formula(
            "the check, within the pipeline formulas' ranges too",
            "Onuki 2025, chapter 5",
            Stackable(_numbers, _check),
            ranges=_RANGES,
            working=working.check,
        ),
    ),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.liquefaction.fe:solve"),
        method="the pipeline's beam for the demand, and the girth weld's solids for the capacity",
        details=lambda case: _DETAILS | hardening(case),
        refinement=2,
        quick_meshes=model.quick_meshes,
        review=_decide,
        experiments=experiments.GIRTH_WELD,
        assumptions=operation.BEAM_ASSUMPTIONS + model.ASSUMPTIONS,
    ),
    forms=(forms.SCREENING,),
    unused=unused.LIQUEFACTION,
    derived=Derived(_derive, for_arrays=soft_joint_cases.weld_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.liquefaction.sketch:liquefaction_sketch"),
        against=("weld_strength_ratio", "ground_displacement"),
        analysis=model.MODEL.drawings.analysis,
        views=deferred("weldbench.catalogue.liquefaction.fe:views"),
        charts=_overmatch_chart,
    ),
)

MODELS = (MODEL,)
