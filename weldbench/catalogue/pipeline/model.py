"""The `pipeline` model: the strain formulas beside a fibre beam on soil springs."""

import math
from functools import partial
from typing import Any

from weldbench.catalogue.pipeline import unused, working
from weldbench.catalogue.pipeline.formula import (
    FORMS,
    KARAMITROS,
    Response,
    across,
    along,
    at_fault,
    bearing_ratio,
    pipe_in_zone,
    with_peak,
)
from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared import operation
from weldbench.catalogue.shared.method import (
    BEAM,
    BEAM_MATERIAL,
    COROTATIONAL,
    IN_OPERATION,
)
from weldbench.catalogue.shared.pressure import pressure_inputs
from weldbench.closed_form.axial_flow import friction_limited_strain
from weldbench.closed_form.fault_crossing import FaultResponse
from weldbench.closed_form.lateral_flow import LateralResponse
from weldbench.core.arrays import Values
from weldbench.modelling.display import (
    METRES,
    PERCENT,
)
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

DETAILS: Method = {
    "Elements": BEAM,
    "Material": BEAM_MATERIAL,
    "Kinematics": COROTATIONAL,
    "Supports and loading": (
        "Both ends are clamped to the ground. Where the flow is straight across the pipe and is "
        f"symmetric, half of the line is solved. {IN_OPERATION} The springs' far ends then move "
        "with the ground, in steps, up to its full displacement or until the pipe gives way."
    ),
    "Result": (
        "Strain is read at the outer surface, as the axial strain plus or minus the curvature "
        "times the outer radius. A peak strain is the largest anywhere along the pipe, at any "
        "step."
    ),
}

_NOTABLY_MORE = 1.005


def _demand(line: Pipeline, strain: Values, peak: Values) -> dict[str, Any]:
    """The sources take the strain at the final displacement as the largest. The limit does not."""
    values: dict[str, Any] = {"peak_tensile_strain": strain, "tensile_strain": strain}
    if line.tensile_strain_limit:
        largest = float(line.steel_strain("tensile", peak))
        values["tensile_utilisation"] = largest / line.tensile_strain_limit
    return values


def _across(line: Pipeline, numbers: Numbers) -> Outcome:
    *final, peak, displacement = numbers
    response = LateralResponse(*final)
    values: dict[str, Any] = {
        **_demand(line, response.tensile_strain, peak),
        "curvature": response.curvature,
        "axial_force": response.axial_force,
        "boundary_displacement": response.boundary_displacement,
    }
    warnings = _profile_warnings(line)
    stress = response.axial_force / line.area
    if stress >= line.yield_strength:
        warnings.append(
            f"the formula's axial stress, {stress:.0f} MPa, breaks its own limit of the "
            f"yield_strength, {line.yield_strength:g} MPa (Onuki eq. 4.33)"
        )
    if response.neutral_axis_angle >= math.pi / 2:
        warnings.append(
            "the formula's neutral axis leaves the section, so eq. 4.39 is held at pi/2"
        )
    return Outcome(values, (*warnings, *_past_its_peak(response, peak, displacement)))


def _oblique(line: Pipeline, numbers: Numbers) -> Outcome:
    *final, peak, displacement = numbers
    response = FaultResponse(*final)
    values: dict[str, Any] = {
        **_demand(line, response.tensile_strain, peak),
        "curvature": response.curvature,
        "axial_force": response.axial_force,
    }
    warnings = _past_hardening(line, response.tensile_strain)
    if line.static_ground != line.moving_ground:
        warnings.append(
            "the formula has one soil on both sides of the fault, so it takes the stronger of "
            "each static and moving pair"
        )
    return Outcome(values, (*warnings, *_past_its_peak(response, peak, displacement)))


def _past_its_peak(final: Response, peak: float, displacement: float) -> list[str]:
    """The formula's strain falls as the pipe goes taut, but the ground has passed every value."""
    if peak <= _NOTABLY_MORE * final.tensile_strain:
        return []
    return [
        f"the formula's strain is past its peak: it gives {peak:.3g} at a "
        f"ground_displacement of {displacement:.0f} mm, and its source takes the final one"
    ]


def _strain_and_cap(line: Pipeline) -> tuple[Values, Values]:
    return along(line), friction_limited_strain(**pipe_in_zone(line))


def _along(line: Pipeline, numbers: Numbers) -> Outcome:
    strain, cap = numbers
    if strain == math.inf:
        return Outcome(
            {}, ("the formula's strain is unbounded: the pipe yields and cannot harden",)
        )
    values: dict[str, Any] = {
        **_demand(line, strain, strain),
        "capped_tensile_strain": min(strain, cap),
    }
    return Outcome(values, (*_profile_warnings(line), *_past_hardening(line, strain)))


def _past_hardening(line: Pipeline, strain: Values) -> list[str]:
    if strain <= line.yield_strength / line.youngs_modulus + line.hardening_strain:
        return []
    return [
        "the formula's strain lies past the end of hardening, so it implies a stress above "
        "the tensile_strength"
    ]


def _profile_warnings(line: Pipeline) -> list[str]:
    if line.profile in ("block", "step"):
        return []
    return [f"profile {line.profile} is outside the formula's range: it assumes an abrupt boundary"]


GUIDELINE_STEELS: tuple[Range[Any], ...] = (
    Range("yield_strength", 289, 450, "MPa"),
    Range("yield_strength/tensile_strength", 0.69, 0.85, "", lambda steel: steel.yield_ratio),
    Range("hardening_strain", 0.0445, 0.0455),  # printed as 4.5 %
)
"""X42 to X65, as three straight lines (Onuki 2025, table 4.1 and fig. 4.4)."""
_GUIDELINE_DISPLACEMENT: Range[Pipeline] = Range("ground_displacement", 0, 3000, "mm")

TRANSVERSE_STEPS = Stackable(partial(with_peak, across), _across)
AXIAL_STEPS = Stackable(_strain_and_cap, _along)
TRANSVERSE: Formula[Pipeline] = Formula(
    "transverse flow (flow_angle 90) in the horizontal plane",
    "Onuki 2025, eqs. 4.1-4.41",
    TRANSVERSE_STEPS,
    applies=lambda line: line.is_transverse and line.profile != "table" and line.is_horizontal,
    ranges=(
        Range("diameter", 323.9, 762, "mm"),
        Range("diameter/thickness", 19.9, 80.3, "", lambda p: p.diameter / p.thickness),
        *GUIDELINE_STEELS,
        _GUIDELINE_DISPLACEMENT,
        Range("zone_width", 200000, 200000, "mm", lambda p: p.bounded_width or 200000),
        Range("axial_soil_strength", 0.015, 0.015, "MPa"),
        Range("lateral_soil_strength", 0.32, 0.42, "MPa"),
        Range(
            "lateral_soil_strength_moving/lateral_soil_strength",
            0.48,
            0.5,
            "",
            bearing_ratio,
        ),
    ),
    working=working.transverse,
)
AXIAL: Formula[Pipeline] = Formula(
    "axial flow (flow_angle 0)",
    "Onuki 2025, appendix to chapter 4",
    AXIAL_STEPS,
    applies=lambda line: line.is_axial and line.profile != "table" and not line.is_shortened,
    ranges=(
        Range("diameter", 168.3, 762, "mm"),
        Range("diameter/thickness", 14.1, 80.3, "", lambda p: p.diameter / p.thickness),
        *GUIDELINE_STEELS,
        _GUIDELINE_DISPLACEMENT,
    ),
    working=working.axial,
)
OBLIQUE: Formula[Pipeline] = Formula(
    "a horizontal step that stretches the pipe (flow_angle between 0 and 90)",
    KARAMITROS,
    Stackable(partial(with_peak, at_fault), _oblique),
    applies=lambda line: line.is_strike_slip,
    # The paper checked one pipe, at the angles and offsets of its fig. 10.
    ranges=(
        Range("diameter/thickness", 76.8, 76.9, "", lambda p: p.diameter / p.thickness),
        Range("yield_strength", 490, 490, "MPa"),
        Range("flow_angle", 30, 60, "deg"),
        Range(
            "ground_displacement/diameter", 0, 2, "", lambda p: p.ground_displacement / p.diameter
        ),
    ),
    working=working.oblique,
)

MODEL: Model[Pipeline] = Model(
    name="pipeline",
    summary="A straight buried pipe under permanent ground displacement",
    inputs=Pipeline,
    quantities=(
        Quantity(
            "peak_tensile_strain",
            "",
            "largest tensile strain over the whole path",
            "demand",
            convergence=Convergence(at_least=("tensile_strain",)),
            display=PERCENT,
        ),
        Quantity(
            "tensile_strain",
            "",
            "largest tensile strain at the final displacement",
            "demand",
            display=PERCENT,
        ),
        Quantity(
            "capped_tensile_strain",
            "",
            "the axial formula, with its force capped at what the zone can apply",
            "demand",
            estimates="tensile_strain",
            display=PERCENT,
        ),
        Quantity(
            "peak_compressive_strain",
            "",
            "largest compressive strain over the path",
            "demand",
            convergence=Convergence(at_least=("compressive_strain",)),
            display=PERCENT,
        ),
        Quantity(
            "compressive_strain",
            "",
            "largest compressive strain at the end",
            "demand",
            display=PERCENT,
        ),
        Quantity("curvature", "1/mm", "largest curvature at the final displacement", "demand"),
        Quantity("axial_force", "N", "effective axial force at the zone's edge", "demand"),
        Quantity(
            "boundary_displacement",
            "mm",
            "movement of the pipe with the flow, at the edge",
            display=METRES,
        ),
        *operation.LIMITS,
        *operation.GIVING_WAY,
    ),
    formulas=(TRANSVERSE, AXIAL, OBLIQUE),
    fe=FiniteElements(
        solve=deferred("weldbench.catalogue.pipeline.fe:solve"),
        method="corotational fibre beam on nonlinear soil springs",
        details=lambda case: DETAILS,
        refinement=2,
        review=operation.review_limits,
        assumptions=operation.BEAM_ASSUMPTIONS,
    ),
    forms=FORMS,
    unused=unused.PIPELINE,
    derived=Derived(
        lambda line: Outcome(operation.derive_operation(line)), for_arrays=pressure_inputs
    ),
    drawings=Drawings(
        sketch=deferred("weldbench.catalogue.pipeline.sketch:pipeline_sketch"),
        against=("ground_displacement",),
        along_pipe=deferred("weldbench.catalogue.pipeline.fe:along_pipe"),
        views=deferred("weldbench.catalogue.pipeline.fe:views"),
    ),
)

MODELS = (MODEL,)
