"""From a pipeline's inputs to its formulas, with open coefficients. Inputs may be arrays."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from weldbench.catalogue.pipeline.inputs import Pipeline
from weldbench.closed_form.axial_flow import axial_flow_strain
from weldbench.closed_form.fault_crossing import FaultResponse, fault_crossing
from weldbench.closed_form.lateral_flow import LateralResponse, friction_per_length, lateral_flow
from weldbench.core import pipe_section
from weldbench.core.arrays import Array, Values
from weldbench.modelling.form import Form
from weldbench.modelling.stacking import part

Response: TypeAlias = LateralResponse | FaultResponse

KARAMITROS = "Karamitros, Bouckovalas and Kouretzis 2007"
_SHARES = np.arange(1, 40) / 40  # of the ground displacement
_FEW_SHARES = _SHARES[2::6]  # seven, from near the start to the last
_STRAINS = ("peak_tensile_strain", "tensile_strain")
_STEPS = (
    "δ = ground_displacement × α^{bearing_power} / (1 + α^{bearing_power}), with α the bearing "
    "ratio",
    "T = {force_factor} × δ × √(E A f √(q / 2Mp))",
    "φ = 2 φb / (1 + φb T / q), with φb = {hinge_factor} × q δ / 2Mp",
    "ε = φ D/2 × (1 + sin θ), with θ from eq. 4.39",
)
_SYMBOLS = {
    **dict.fromkeys(_STRAINS, ("tensile_strain", "ε", 4)),
    "curvature": ("curvature", "φ", 3),
    "axial_force": ("axial_force", "T", 2),
    "boundary_displacement": ("boundary_displacement", "δ", 1),
}
_PIPE = (
    "area = pi * thickness * (diameter - thickness)",
    "hardening = (tensile_strength - yield_strength) / hardening_strain",
)
_ACROSS = (
    *_PIPE,
    "alpha = (lateral_soil_strength_moving / lateral_soil_strength)**{bearing_power}",
    "δ = ground_displacement * alpha / (1 + alpha)",
    "friction = axial_soil_strength * pi * diameter",
    "bearing = lateral_soil_strength * diameter",
    "moment = yield_strength * (diameter**4 - (diameter - 2 * thickness)**4) / (8 * diameter)",
    "T = {force_factor} * δ * sqrt(youngs_modulus * area * friction * sqrt(bearing / 2 / moment))",
    "φb = {hinge_factor} * bearing * δ / (2 * moment)",
    "φ = 2 * φb / (1 + φb * T / bearing)",
    "radius = (diameter - thickness) / 2",
    "θ = min(T / (2 * radius * thickness * (pi * hardening * φ * radius + 2 * yield_strength)), "
    "pi / 2)",
    "ε = φ * diameter / 2 * (1 + sin(θ))",
)
_ALONG = (
    *_PIPE,
    "drag = {friction_load_factor} * axial_soil_strength_moving * pi * diameter "
    "/ (youngs_modulus * area)",
    "dragged = drag * {displacement_load_factor} * ground_displacement",
    "elastic = sqrt(dragged) if profile == 'step' else min(sqrt(dragged), drag * zone_width / 2)",
    "at_yield = yield_strength / youngs_modulus",
    "strain = elastic if elastic <= at_yield "
    "else sqrt(at_yield**2 + (dragged - at_yield**2) * youngs_modulus / hardening)",
)


def bearing_ratio(line: Pipeline) -> float:
    """Lateral strength of the moving ground over that of the static ground."""
    return line.lateral_soil_strength_moving / line.lateral_soil_strength


def across(
    line: Pipeline, bearing_power: float = 1.0, force_factor: float = 1.0, hinge_factor: float = 1.0
) -> LateralResponse:
    """The transverse formula."""
    return lateral_flow(
        diameter=line.diameter,
        thickness=line.thickness,
        yield_strength=line.yield_strength,
        hardening_modulus=line.hardening_modulus,
        youngs_modulus=line.youngs_modulus,
        ground_displacement=line.ground_displacement,
        axial_soil_strength=line.axial_soil_strength,
        lateral_soil_strength=line.lateral_soil_strength,
        bearing_ratio=bearing_ratio(line) ** bearing_power,
        factors=(force_factor, hinge_factor),
    )


def pipe_in_zone(line: Pipeline) -> dict[str, Any]:
    """The arguments that the axial formula shares with its cap."""
    friction = friction_per_length(line.axial_soil_strength_moving, line.diameter)
    return {
        "area": pipe_section.area(line.diameter, line.thickness),
        "yield_strength": line.yield_strength,
        "hardening_modulus": line.hardening_modulus,
        "youngs_modulus": line.youngs_modulus,
        "friction": line.friction_load_factor * friction,
        "zone_width": math.inf if line.profile == "step" else line.zone_width,
    }


def along(line: Pipeline) -> Values:
    """The axial formula's strain."""
    displacement = line.displacement_load_factor * line.ground_displacement
    return axial_flow_strain(**pipe_in_zone(line), ground_displacement=displacement)


def at_fault(
    line: Pipeline, friction_factor: float = 1.0, bending_factor: float = 1.0
) -> FaultResponse:
    """Karamitros's formula. It has one soil, so it takes the stronger of each pair."""
    friction = np.maximum(line.axial_soil_strength, line.axial_soil_strength_moving)
    bearing = np.maximum(line.lateral_soil_strength, line.lateral_soil_strength_moving)
    return fault_crossing(
        diameter=line.diameter,
        thickness=line.thickness,
        yield_strength=line.yield_strength,
        hardening_modulus=line.hardening_modulus,
        youngs_modulus=line.youngs_modulus,
        offset=line.ground_displacement,
        angle=line.flow_angle,
        friction=friction_factor * friction_per_length(friction, line.diameter),
        bearing=bearing * line.diameter,
        bearing_yield_displacement=line.lateral_yield_displacement,
        bending_factor=bending_factor,
    )


def with_peak(formula: Callable[[Pipeline], Response], line: Pipeline) -> tuple[Values, ...]:
    """The formula's response, then its largest strain on the way and the displacement there.

    A strain that rises from each of a few shares to the next is taken to be largest at the end.
    A test holds that to the full search, on random pipes.
    """
    final = formula(line)
    peak, share = np.array(final.tensile_strain), np.ones_like(final.tensile_strain)
    rises = np.diff([*_on_the_way(formula, line, _FEW_SHARES), peak], axis=0) > 0
    falls = ~rises.all(axis=0)
    if falls.any():
        earlier = _on_the_way(formula, part(line, np.flatnonzero(falls)), _SHARES)
        peak[falls], share[falls] = earlier.max(axis=0), _SHARES[earlier.argmax(axis=0)]
    return *final, np.maximum(peak, final.tensile_strain), share * line.ground_displacement


def _on_the_way(formula: Callable[[Pipeline], Response], line: Pipeline, shares: Array) -> Array:
    """The strain at each of those `shares` of the ground displacement."""
    displacements = np.multiply.outer(shares, line.ground_displacement)
    earlier = line.model_copy(update={"ground_displacement": displacements})
    return np.asarray(formula(earlier).tensile_strain)


def _oblique(line: Pipeline, factor: float, **coefficients: float) -> Values:
    return factor * at_fault(line, **coefficients).tensile_strain


def _transverse(field: str, line: Pipeline, factor: float, **coefficients: float) -> Values:
    response = across(line, **coefficients)
    return factor * response[response._fields.index(field)]


def _axial(line: Pipeline, **factors: float) -> Values:
    return along(line.model_copy(update=factors))


FORMS = (
    *(
        Form(
            "transverse flow",
            "Onuki 2025, eqs. 4.8, 4.22, 4.32 and 4.35-4.41",
            partial(_transverse, field),
            (quantity,),
            (*_STEPS[:steps], f"{quantity} = {{factor}} × {symbol}"),
            {"bearing_power": 1.0}
            | dict.fromkeys(("force_factor", "hinge_factor")[: steps - 1], 1.0)
            | {"factor": 1.0},
            steps=(*_ACROSS, f"{quantity} = {{factor}} * {symbol}"),
        )
        for quantity, (field, symbol, steps) in _SYMBOLS.items()
    ),
    Form(
        "axial flow",
        "Onuki 2025, appendix to chapter 4",
        _axial,
        _STRAINS,
        (
            "strain = the appendix's four branches, at {displacement_load_factor} × "
            "ground_displacement and {friction_load_factor} × the friction",
        ),
        {name: name for name in ("displacement_load_factor", "friction_load_factor")},
        steps=_ALONG,
    ),
    Form(
        "oblique step",
        KARAMITROS,
        _oblique,
        _STRAINS,
        (
            "F = the axial force that takes up the stretch, under {friction_factor} × the friction",
            "εb = {bending_factor} / (1/εI + 1/εII), from the pipe as a beam and as a cable",
            "strain = {factor} × (εa + εb), where a ring under εa + εb cos θ carries F",
        ),
        {"friction_factor": 1.0, "bending_factor": 1.0, "factor": 1.0},
        applies=lambda x: (x.profile == "step") & (x.flow_angle > 0) & (x.flow_angle <= 90),
    ),
)
