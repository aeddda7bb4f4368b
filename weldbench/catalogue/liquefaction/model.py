"""The `liquefaction-check` model: does a girth weld survive lateral flow?"""

import math
from typing import cast

import numpy as np

from weldbench.catalogue.girth_weld import model as weld
from weldbench.catalogue.girth_weld.formula import derive_weld, weld_inputs
from weldbench.catalogue.girth_weld.model import EXPERIMENTS
from weldbench.catalogue.girth_weld.unused import JOINT, PRESSURE_EXPONENT
from weldbench.catalogue.liquefaction import formula
from weldbench.catalogue.liquefaction.inputs import Liquefaction
from weldbench.catalogue.pipeline import model as pipeline
from weldbench.catalogue.pipeline.unused import FLOW, LOAD_FACTORS, is_step
from weldbench.catalogue.shared import operation
from weldbench.catalogue.shared.unused import NO_BEARING, RIGID_SOIL
from weldbench.closed_form import liquefaction
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import (
    Derived,
    Drawings,
    FiniteElements,
    InSteps,
    Method,
    Model,
    Sides,
    deferred,
)
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import METRES, PERCENT, Convergence, Display, Quantity
from weldbench.modelling.unused import Independent, LeftOut, Unused

_UNUSED: tuple[Unused, ...] = (
    *FLOW,
    *JOINT,
    *PRESSURE_EXPONENT,
    LeftOut(
        "formula",
        ("curve_shape",),
        "its strain demand takes the steel as two straight lines",
        lambda steel: steel.has_shape("ramberg-osgood"),
    ),
    LeftOut(
        "FE",
        ("hardening_strain", "curve_shape"),
        "uniform_elongation gives the pipe the curve that the weld has",
        lambda case: (
            case.uniform_elongation is not None
            and (case.is_changed("hardening_strain") or case.has_shape("ramberg-osgood"))
        ),
    ),
    NO_BEARING,
    LeftOut("formula", ("lateral_yield_displacement",), RIGID_SOIL),
    LeftOut("both", ("flow_angle",), "the check takes the worse of 90 and 0 degrees"),
    LeftOut("both", ("zone_width", "axial_zone_width"), "a step has no zone", is_step),
    LeftOut("FE", LOAD_FACTORS, "load factors act on the axial formula alone"),
    Independent(
        "formula", ("axial_zone_width",), "its plastic branch has no cap from the zone's width"
    ),
)

_DETAILS: Method = {
    "Solves": (
        "The weld is solved once, for its strength and strain capacity. The pipeline is solved "
        "twice, under flow across it and along it. The demand is the larger of the two peak "
        "tensile strains, with the thermal strain, and the wall's stress at that strain."
    ),
    **{f"Weld: {topic.lower()}": text for topic, text in weld.DETAILS.items()},
    **{f"Pipeline: {topic.lower()}": text for topic, text in pipeline.DETAILS.items()},
}

_WEIGHED = ("strain_demand", "strain_capacity"), ("wall_stress", "joint_strength")
_TOO_CLOSE = (
    "the FE's capacity and demand differ by less than their errors, so its decision is unsure"
)
_FE_FAILS = "The formula passes this weld but the FE fails it: the formula is unconservative."
_FE_PASSES = "The formula fails this weld but the FE passes it: the formula is conservative."


def _derive(case: Liquefaction) -> Outcome:
    joint = derive_weld(case)
    return Outcome(joint.values | operation.derive_operation(case), joint.warnings)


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
        weld.MODEL.quantity("strain_capacity").converging(refinement=SPLITS_2D),
        Quantity("wall_stress", "MPa", "axial stress at that demand (FE only)", "demand"),
        weld.MODEL.quantity("joint_strength").converging(refinement=SPLITS_2D),
        Quantity(
            "required_weld_strength_ratio",
            "",
            "the smallest from 1 up that passes, or null",
            "demand",
        ),
        Quantity(
            "screening_weld_strength_ratio",
            "",
            f"by eq. 5.1; null for a wall under {liquefaction.SCREENING_THICKNESS:g} mm",
        ),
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
        weld.FAILURE_ZONE,
        weld.BELOW_ELASTIC,
        *operation.GIVING_WAY,
    ),
    formulas=(formula.FORMULA,),
    fe=FiniteElements(
        solve=InSteps(deferred("weldbench.catalogue.liquefaction.fe:solve")),
        method="the pipeline's beam for the demand, and the girth weld's solids for the capacity",
        details=lambda case: _DETAILS | weld.hardening(case),
        refinement=2,
        quick_meshes=weld.quick_meshes,
        review=_decide,
        experiments=EXPERIMENTS,
        assumptions=operation.BEAM_ASSUMPTIONS + weld.ASSUMPTIONS,
    ),
    forms=(formula.SCREENING,),
    unused=_UNUSED,
    derived=Derived(_derive, for_arrays=weld_inputs),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.liquefaction.sketch:liquefaction_sketch"),
        against=("weld_strength_ratio", "ground_displacement"),
        analysis=weld.MODEL.drawings.analysis,
        charts=formula.overmatch_chart,
    ),
)

MODELS = (MODEL,)
