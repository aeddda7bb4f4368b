"""The formulas for a straight buried pipe: flow across it, flow along it, and a fault."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.catalogue.shared import soil, sources
from weldbench.catalogue.shared.operation import GUIDELINE_STEELS
from weldbench.closed_form import fault_crossing
from weldbench.closed_form.axial_flow import axial_flow_strain, friction_limited_strain
from weldbench.closed_form.fault_crossing import Crossing, FaultResponse
from weldbench.closed_form.lateral_flow import (
    LateralResponse,
    bearing_per_length,
    friction_per_length,
    lateral_flow,
)
from weldbench.core import pipe_section
from weldbench.core.arrays import Array, Values
from weldbench.core.symbols import found, named, untraced
from weldbench.modelling.equations import Computed, Equations, Numbers, part
from weldbench.modelling.form import Form
from weldbench.modelling.model import Formula, Range
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.working import untraced_case

SYMBOLS = sources.SYMBOLS | {
    "friction_load_factor": "gamma_k",
    "displacement_load_factor": "gamma_delta",
    "zone_width": "W",
    "flow_angle": "beta",
    "lateral_yield_displacement": "y_u",
    "thermal_expansion": "alpha_T",
    "temperature_change": "Delta_T",
    "tensile_strain_limit": "epsilon_L",
}
_KARAMITROS = "Karamitros, Bouckovalas and Kouretzis 2007"
_SHARES = np.arange(1, 40) / 40  # of the ground displacement
_FEW_SHARES = _SHARES[2::6]  # seven, from near the start to the last
_NOTABLY_MORE = 1.005
_STRAINS = ("peak_tensile_strain", "tensile_strain")
_ON_THE_WAY = ("largest_strain", "displacement_then")


def _bearing_ratio(line: Pipeline) -> float:
    ratio = line.lateral_soil_strength_moving / line.lateral_soil_strength
    return named(ratio, "alpha_q", "Bearing of the moving ground over that of the static ground")


def _across(
    line: Pipeline, bearing_power: float = 1.0, force_factor: float = 1.0, hinge_factor: float = 1.0
) -> LateralResponse:
    return lateral_flow(
        diameter=line.diameter,
        thickness=line.thickness,
        yield_strength=line.yield_strength,
        hardening_modulus=line.hardening_modulus,
        youngs_modulus=line.youngs_modulus,
        ground_displacement=line.ground_displacement,
        axial_soil_strength=line.axial_soil_strength,
        lateral_soil_strength=line.lateral_soil_strength,
        bearing_ratio=_bearing_ratio(line) ** bearing_power,
        factors=(force_factor, hinge_factor),
    )


def _pipe_in_zone(line: Pipeline) -> dict[str, Any]:
    """The arguments that the axial formula shares with its cap."""
    friction = friction_per_length(line.axial_soil_strength_moving, line.diameter)
    friction = named(friction, "f_m", "Friction per length of pipe, in the moving ground")
    return {
        "area": pipe_section.area(line.diameter, line.thickness),
        "yield_strength": line.yield_strength,
        "hardening_modulus": line.hardening_modulus,
        "youngs_modulus": line.youngs_modulus,
        "friction": named(line.friction_load_factor * friction, "F", "With its factor", "N/mm"),
        "zone_width": math.inf if line.profile == "step" else line.zone_width,
    }


def _along(line: Pipeline) -> Values:
    displacement = line.displacement_load_factor * line.ground_displacement
    return axial_flow_strain(**_pipe_in_zone(line), ground_displacement=displacement)


def _crossing(
    line: Pipeline, friction_factor: float = 1.0, bending_factor: float = 1.0
) -> Crossing:
    """Karamitros's formula has one soil, so it takes the stronger of each pair."""
    friction = np.maximum(line.axial_soil_strength, line.axial_soil_strength_moving)
    bearing = np.maximum(line.lateral_soil_strength, line.lateral_soil_strength_moving)
    friction = friction_factor * friction_per_length(friction, line.diameter)
    return fault_crossing.settled(
        diameter=line.diameter,
        thickness=line.thickness,
        yield_strength=line.yield_strength,
        hardening_modulus=line.hardening_modulus,
        youngs_modulus=line.youngs_modulus,
        offset=line.ground_displacement,
        angle=line.flow_angle,
        friction=named(
            friction, "f", "Friction per length, in the stronger soil", "N/mm", "Onuki, eq. 4.1"
        ),
        bearing=named(bearing_per_length(bearing, line.diameter), "q", number="Onuki, eq. 4.2"),
        bearing_yield_displacement=line.lateral_yield_displacement,
        bending_factor=bending_factor,
    )


def _at_fault(line: Pipeline, **factors: float) -> FaultResponse:
    return fault_crossing.response_of(_crossing(line, **factors))


def with_peak(formula: Callable[[Pipeline], Any], line: Pipeline) -> Computed:
    """The formula's response, with its largest strain on the way and the displacement there.

    A strain that rises from each of a few shares to the next is taken to be largest at the end.
    A test holds that to the full search, on random pipes.
    """
    response, bare = formula(line), untraced_case(line)
    final = response.tensile_strain
    peak, share = np.array(untraced(final)), np.ones_like(untraced(final))
    rises = np.diff([*_on_the_way(formula, bare, _FEW_SHARES), peak], axis=0) > 0
    falls = ~rises.all(axis=0)
    if falls.any():
        earlier = _on_the_way(formula, part(bare, np.flatnonzero(falls)), _SHARES)
        peak[falls], share[falls] = earlier.max(axis=0), _SHARES[earlier.argmax(axis=0)]
    words = "Largest strain at any displacement up to this one, by a search"
    largest = found(np.maximum(peak, untraced(final)), final, "epsilon_m", words)
    on_the_way = zip(_ON_THE_WAY, (largest, share * bare.ground_displacement), strict=True)
    others = {"curvature": response.curvature, "axial_force": response.axial_force}
    return {**_demand(line, final, largest), **others, **response._asdict(), **dict(on_the_way)}


def _on_the_way(formula: Callable[[Pipeline], Any], line: Pipeline, shares: Array) -> Array:
    """The strain at each of those `shares` of the ground displacement."""
    displacements = np.multiply.outer(shares, line.ground_displacement)
    earlier = line.model_copy(update={"ground_displacement": displacements})
    return np.asarray(formula(earlier).tensile_strain)


def _demand(line: Pipeline, strain: Values, largest: Values) -> Computed:
    """The sources take the strain at the final displacement as the largest. The limit does not."""
    computed = dict.fromkeys(_STRAINS, strain)
    if line.tensile_strain_limit is None:
        return computed
    used = line.steel_strain("tensile", largest) / line.tensile_strain_limit
    words = "Share of the allowed strain that is used, with the thermal strain"
    return computed | {"tensile_utilisation": named(used, "U", words)}


def _compute_along(line: Pipeline) -> Computed:
    strain, cap = _along(line), friction_limited_strain(**_pipe_in_zone(line))
    capped = np.minimum(strain, cap)
    if line.profile != "step":
        capped = named(capped, "epsilon_c", "The strain with that cap")
    return _demand(line, strain, strain) | {"capped_tensile_strain": capped}


def _conclude_across(line: Pipeline, numbers: Numbers) -> Outcome:
    warnings = _profile_warnings(line)
    stress = numbers["axial_force"] / line.area
    if stress >= line.yield_strength:
        warnings.append(
            f"the formula's axial stress, {stress:.0f} MPa, breaks its own limit of the "
            f"yield_strength, {line.yield_strength:g} MPa (Onuki eq. 4.33)"
        )
    if numbers["neutral_axis_angle"] >= math.pi / 2:
        warnings.append(
            "the formula's neutral axis leaves the section, so eq. 4.39 is held at pi/2"
        )
    return _with_peak_warning(numbers, "neutral_axis_angle", warnings)


def _conclude_at_fault(line: Pipeline, numbers: Numbers) -> Outcome:
    warnings = _past_hardening(line, numbers["tensile_strain"])
    if line.static_ground != line.moving_ground:
        warnings.append(
            "the formula has one soil on both sides of the fault, so it takes the stronger of "
            "each static and moving pair"
        )
    return _with_peak_warning(numbers, "compressive_strain", warnings)


def _with_peak_warning(numbers: Numbers, unreported: str, warnings: list[str]) -> Outcome:
    """The formula's strain falls as the pipe goes taut, but the ground has passed every value."""
    values: dict[str, Any] = dict(numbers)
    largest, displacement, _ = map(values.pop, (*_ON_THE_WAY, unreported))
    if largest > _NOTABLY_MORE * numbers["tensile_strain"]:
        warnings.append(
            f"the formula's strain is past its peak: it gives {largest:.3g} at a "
            f"ground_displacement of {displacement:.0f} mm, and its source takes the final one"
        )
    return Outcome(values, tuple(warnings))


def _conclude_along(line: Pipeline, numbers: Numbers) -> Outcome:
    if (strain := numbers["tensile_strain"]) == math.inf:
        return Outcome(
            {}, ("the formula's strain is unbounded: the pipe yields and cannot harden",)
        )
    return Outcome(dict(numbers), (*_profile_warnings(line), *_past_hardening(line, strain)))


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


ACROSS: Equations[Pipeline] = Equations(
    partial(with_peak, _across), _conclude_across, (f"{sources.ONUKI}: eqs. 4.1-4.41.",), SYMBOLS
)
ALONG = Equations(
    _compute_along,
    _conclude_along,
    (
        f"{sources.ONUKI}: the appendix to chapter 4, which quotes the Japan Gas Association's "
        "guideline and numbers no equation. Its factors for metres and centimetres vanish in these "
        "units.",
    ),
    SYMBOLS,
)
_AT_FAULT: Equations[Pipeline] = Equations(
    partial(with_peak, _at_fault),
    _conclude_at_fault,
    (
        sources.KARAMITROS,
        "Here flow_angle is that between the fault and the pipe. The method iterates on the secant "
        "modulus of the curved length of pipe. Its results and their checks are shown.",
    ),
    SYMBOLS,
    checks=lambda line: fault_crossing.checks_of(_crossing(line)),
)
_FRICTION, _BEARINGS = soil.USUAL["axial_soil_strength"], soil.TABLE_4_2["lateral_soil_strength"]
_GUIDELINE_DISPLACEMENT: Range[Pipeline] = Range("ground_displacement", 0, 3000, "mm")
TRANSVERSE: Formula[Pipeline] = Formula(
    "transverse flow (flow_angle 90) in the horizontal plane",
    "Onuki 2025, eqs. 4.1-4.41",
    ACROSS,
    applies=lambda line: line.is_transverse and line.profile != "table" and line.is_horizontal,
    ranges=(
        Range("diameter", min(soil.TABLE_DIAMETERS), max(soil.TABLE_DIAMETERS), "mm"),
        Range("diameter/thickness", 19.9, 80.3, "", lambda p: p.diameter / p.thickness),
        *GUIDELINE_STEELS,
        _GUIDELINE_DISPLACEMENT,
        Range("zone_width", 200000, 200000, "mm", lambda p: p.bounded_width or 200000),
        Range("axial_soil_strength", _FRICTION, _FRICTION, "MPa"),
        Range("lateral_soil_strength", min(_BEARINGS), max(_BEARINGS), "MPa"),
        Range(
            "lateral_soil_strength_moving/lateral_soil_strength",
            0.48,
            0.5,
            "",
            _bearing_ratio,
        ),
    ),
)
AXIAL: Formula[Pipeline] = Formula(
    "axial flow (flow_angle 0)",
    "Onuki 2025, appendix to chapter 4",
    ALONG,
    applies=lambda line: line.is_axial and line.profile != "table" and not line.is_shortened,
    ranges=(
        Range("diameter", 168.3, 762, "mm"),
        Range("diameter/thickness", 14.1, 80.3, "", lambda p: p.diameter / p.thickness),
        *GUIDELINE_STEELS,
        _GUIDELINE_DISPLACEMENT,
    ),
)
OBLIQUE: Formula[Pipeline] = Formula(
    "a horizontal step that stretches the pipe (flow_angle between 0 and 90)",
    _KARAMITROS,
    _AT_FAULT,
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
)


def _refitted_across(field: str, line: Pipeline, factor: float, **coefficients: float) -> Values:
    response = _across(line, **coefficients)
    return factor * response[response._fields.index(field)]


_OF_FORCE = ("bearing_power", "force_factor")
_OF_CURVATURE = (*_OF_FORCE, "hinge_factor")
FORMS = (
    *(
        Form(
            "transverse flow",
            "Onuki 2025, eqs. 4.8, 4.22, 4.32 and 4.35-4.41",
            partial(_refitted_across, quantity.removeprefix("peak_")),
            (quantity,),
            coefficients=dict.fromkeys((*coefficients, "factor"), 1.0),
        )
        for quantity, coefficients in {
            **dict.fromkeys((*_STRAINS, "curvature"), _OF_CURVATURE),
            "axial_force": _OF_FORCE,
            "boundary_displacement": ("bearing_power",),
        }.items()
    ),
    Form(
        "axial flow",
        "Onuki 2025, appendix to chapter 4",
        lambda line, **factors: _along(line.model_copy(update=factors)),
        _STRAINS,
        coefficients={name: name for name in ("displacement_load_factor", "friction_load_factor")},
    ),
    Form(
        "oblique step",
        _KARAMITROS,
        lambda line, factor, **factors: factor * _at_fault(line, **factors).tensile_strain,
        _STRAINS,
        (  # it iterates, so a trace would not show where its coefficients act
            "F = the axial force that takes up the stretch, under {friction_factor} × the friction",
            "εb = {bending_factor} / (1/εI + 1/εII), from the pipe as a beam and as a cable",
            "strain = {factor} × (εa + εb), where a ring under εa + εb cos θ carries F",
        ),
        {"friction_factor": 1.0, "bending_factor": 1.0, "factor": 1.0},
        applies=lambda x: (x.profile == "step") & (x.flow_angle > 0) & (x.flow_angle <= 90),
    ),
)
