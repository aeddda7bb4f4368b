"""The inputs of a steel or of a buried pipe that a side does not use, as models share them."""

from typing import Any

from weldbench.catalogue.shared.soil import SOIL_REPORT, resistance_name
from weldbench.modelling.unused import Independent, LeftOut

CURVE = ("curve_strain", "curve_stress", "curve_measure")
_STRENGTHS = ("grade", "yield_strength", "tensile_strength")


def has_curve(steel: Any) -> bool:
    """Whether the steel is given by a measured curve."""
    return steel.measured_curve is not None


MEASURED_STEEL = (
    LeftOut("both", ("curve_measure",), "no curve is given", lambda steel: not has_curve(steel)),
    Independent(
        "FE", _STRENGTHS, "a curve replaces them, with a warning if they differ from it", has_curve
    ),
)
TRILINEAR_STEEL = (
    *MEASURED_STEEL,
    LeftOut(
        "FE",
        ("hardening_strain",),
        "it follows the curve",
        lambda steel: (
            has_curve(steel) and steel.hardening_strain != steel.measured_curve.hardening_strain
        ),
    ),
)
NO_POISSON = Independent("both", ("poisson_ratio",), "the stress is uniaxial")
FORMULA_ON_CURVE = Independent("formula", _STRENGTHS, "a curve replaces them", has_curve)
STRENGTHS_ONLY = LeftOut(
    "formula", ("curve_stress",), "it knows the steel by its strengths, not by a curve's shape"
)
NO_CURVE = Independent("formula", CURVE, "see curve_stress, which draws the warning")


def either_way(*strengths: str) -> tuple[str, ...]:
    """Soil strengths, as stresses and per length."""
    return (*strengths, *map(resistance_name, strengths))


_PRESSURE = ("pressure", "pressure_factor")
MOVING_FRICTION = either_way("axial_soil_strength_moving")
VERTICAL = (
    *either_way("uplift_soil_strength", "bearing_soil_strength"),
    "uplift_yield_displacement",
    "bearing_yield_displacement",
)
RIGID_SOIL = "its soil is rigid until it slips"


def _gives_every_spring(pipe: Any) -> bool:
    """Whether the springs along the pipe are given, and those across it that the case needs."""
    springs = [name for name in pipe.specs() if "soil_strength" in name or "yield_disp" in name]
    if getattr(pipe, "plane", "horizontal") == "horizontal":
        springs = [name for name in springs if name not in VERTICAL]
    return not any(map(pipe.uses_default, springs))


OPERATED = (
    *TRILINEAR_STEEL,
    LeftOut(
        "both",
        ("curve_shape", "plateau_strain"),
        "the curve that is given has its own shape",
        lambda steel: steel.measured_curve is not None,
    ),
    LeftOut(
        "both",
        ("plateau_strain",),
        "it is for curve_shape plateau",
        lambda steel: steel.curve_shape != "plateau",
    ),
    LeftOut(
        "FE",
        ("hardening_strain",),
        "the two strengths fix Ramberg-Osgood's curve",
        lambda steel: steel.has_shape("ramberg-osgood"),
    ),
    LeftOut(
        "formula",
        ("temperature_change",),
        "its pipe has no stress before the ground moves",
    ),
    LeftOut(
        "both",
        ("thermal_expansion",),
        "there is no temperature_change",
        lambda pipe: not pipe.temperature_change,
    ),
    Independent(
        "formula", ("thermal_expansion",), "see temperature_change, which draws the warning"
    ),
    Independent("formula", ("poisson_ratio",), "the stress is uniaxial"),
    Independent(
        "FE", ("poisson_ratio",), "the stress is uniaxial", lambda pipe: not pipe.is_pressurised
    ),
    Independent("formula", ("limit_state", "compressive_strain_limit"), "it has no compression"),
    LeftOut(
        "both",
        SOIL_REPORT,
        "every spring is given, and comes before the soil's description",
        _gives_every_spring,
    ),
    Independent(
        "both",
        ("coating_factor",),
        "it scales the friction_angle, and a clay has none",
        lambda pipe: not pipe.friction_angle,
    ),
)
NO_SHAPE = (
    LeftOut(
        "formula",
        ("curve_shape",),
        "it knows the steel by its strengths, not by a curve's shape",
        lambda steel: steel.measured_curve is None,
    ),
    Independent("formula", ("plateau_strain",), "see curve_shape, which draws the warning"),
)
NO_BEARING = LeftOut("both", ("total_unit_weight",), "only bearing in the vertical plane uses it")
NO_PRESSURE = LeftOut(
    "formula",
    _PRESSURE,
    "its demand has no pressure, which can raise the strain many times",
    lambda pipe: pipe.is_pressurised,
)
