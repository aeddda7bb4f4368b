"""For the models of a buried pipe, the inputs that a side does not use, and why."""

from typing import Any

from weldbench.catalogue.girth_weld.unused import JOINT, PRESSURE_EXPONENT
from weldbench.catalogue.pipeline.ground_table import GROUND_INPUTS
from weldbench.catalogue.shared.soil import SOIL_REPORT, resistance_name
from weldbench.catalogue.shared.unused_steel import NO_CURVE, STRENGTHS_ONLY, TRILINEAR_STEEL
from weldbench.modelling.unused import Independent, LeftOut, Unused


def _either_way(*strengths: str) -> tuple[str, ...]:
    """Soil strengths, as stresses and per length."""
    return (*strengths, *map(resistance_name, strengths))


_PRESSURE = ("pressure", "pressure_factor")
_LOAD_FACTORS = ("displacement_load_factor", "friction_load_factor")
_STATIC_FRICTION = _either_way("axial_soil_strength")
_MOVING_FRICTION = _either_way("axial_soil_strength_moving")
_MOVING_BEARING = _either_way("lateral_soil_strength_moving")
_LATERAL = (*_either_way("lateral_soil_strength"), *_MOVING_BEARING, "lateral_yield_displacement")
_VERTICAL = (
    *_either_way("uplift_soil_strength", "bearing_soil_strength"),
    "uplift_yield_displacement",
    "bearing_yield_displacement",
)
_RIGID_SOIL = "its soil is rigid until it slips"


def _is_axial(line: Any) -> bool:
    return bool(line.is_axial)


def _is_table(line: Any) -> bool:
    return bool(line.profile == "table")


def _is_step(line: Any) -> bool:
    return bool(line.profile == "step")


def _is_triangle(bend: Any) -> bool:
    return bool(bend.profile == "triangle")


def _frictions_differ(line: Any) -> bool:
    return bool(line.axial_soil_strength != line.axial_soil_strength_moving)


def _gives_every_spring(pipe: Any) -> bool:
    """Whether the springs along the pipe are given, and those across it that the case needs."""
    springs = [name for name in pipe.specs() if "soil_strength" in name or "yield_disp" in name]
    if getattr(pipe, "plane", "horizontal") == "horizontal":
        springs = [name for name in springs if name not in _VERTICAL]
    return not any(map(pipe.uses_default, springs))


_OPERATED = (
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
_NO_SHAPE = (
    LeftOut(
        "formula",
        ("curve_shape",),
        "it knows the steel by its strengths, not by a curve's shape",
        lambda steel: steel.measured_curve is None,
    ),
    Independent("formula", ("plateau_strain",), "see curve_shape, which draws the warning"),
)
_NO_BEARING = LeftOut("both", ("total_unit_weight",), "only bearing in the vertical plane uses it")
_NO_PRESSURE = LeftOut(
    "formula",
    _PRESSURE,
    "its demand has no pressure, which can raise the strain many times",
    lambda pipe: pipe.is_pressurised,
)
_FLOW = (
    *_OPERATED,
    LeftOut(
        "formula", ("curve_stress",), "its strain demand takes the steel as two straight lines"
    ),
    Independent(
        "formula",
        ("profile",),
        "it looks at one abrupt boundary, which a block and a step both have",
        lambda line: line.profile in ("block", "step"),
    ),
    LeftOut(
        "formula",
        ("line_length",),
        "it has no anchors, and ends that are clamped this near can raise the strain many times",
        lambda line: line.length < line.unfelt_length,
    ),
    Independent(
        "both",
        ("line_length",),
        "the ends are out of reach",
        lambda line: line.length >= line.unfelt_length,
    ),
    LeftOut("formula", ("axial_yield_displacement",), _RIGID_SOIL),
)

PIPELINE: tuple[Unused, ...] = (
    *_FLOW,
    *_NO_SHAPE,
    NO_CURVE,
    _NO_PRESSURE,
    LeftOut(
        "formula",
        ("lateral_yield_displacement",),
        _RIGID_SOIL,
        lambda line: not line.is_strike_slip,
    ),
    LeftOut("both", ("zone_width",), "a step has one boundary, and no zone", _is_step),
    LeftOut("FE", _LOAD_FACTORS, "load factors act on the formula alone", _is_axial),
    LeftOut(
        "both",
        _LOAD_FACTORS,
        "only the formula at flow_angle 0 has load factors",
        lambda line: not line.is_axial,
    ),
    LeftOut(
        "formula",
        _STATIC_FRICTION,
        "it takes axial_soil_strength_moving for both grounds",
        lambda line: line.is_axial and _frictions_differ(line),
    ),
    LeftOut(
        "formula",
        _MOVING_FRICTION,
        "it takes axial_soil_strength for both grounds",
        lambda line: line.is_transverse and _frictions_differ(line),
    ),
    Independent(
        "formula",
        (*_STATIC_FRICTION, *_MOVING_FRICTION, *_LATERAL),
        "Karamitros's takes the stronger of each pair, with a warning if they differ",
        lambda line: line.is_strike_slip,
    ),
    Independent(
        "both",
        (*_LATERAL, *_VERTICAL, "plane"),
        "ground that moves along the pipe does not move it sideways",
        _is_axial,
    ),
    LeftOut(
        "both",
        _LATERAL,
        "the vertical plane has the uplift and bearing springs",
        lambda line: not line.is_horizontal,
    ),
    LeftOut(
        "both",
        (*_VERTICAL, "total_unit_weight"),
        "the ground moves horizontally, so they serve only to warn of upheaval; give "
        "plane=vertical for settlement",
        lambda line: line.is_horizontal,
    ),
    LeftOut(
        "both",
        ("flow_angle", "zone_width"),
        "the table gives the ground's displacement",
        _is_table,
    ),
    LeftOut(
        "both",
        ("ground_positive",),
        "it is for a table in the vertical plane",
        lambda line: line.is_horizontal or not _is_table(line),
    ),
    LeftOut(
        "both",
        (*_MOVING_FRICTION, *_MOVING_BEARING),
        "a table has no boundary, so the static soil is everywhere",
        _is_table,
    ),
    Independent("formula", (*GROUND_INPUTS, "ground_positive"), "no formula covers a table"),
)

LIQUEFACTION: tuple[Unused, ...] = (
    *_FLOW,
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
    _NO_BEARING,
    LeftOut("formula", ("lateral_yield_displacement",), _RIGID_SOIL),
    LeftOut("both", ("flow_angle",), "the check takes the worse of 90 and 0 degrees"),
    LeftOut("both", ("zone_width", "axial_zone_width"), "a step has no zone", _is_step),
    LeftOut("FE", _LOAD_FACTORS, "load factors act on the axial formula alone"),
    Independent(
        "formula", ("axial_zone_width",), "its plastic branch has no cap from the zone's width"
    ),
)

PIPE_BEND: tuple[Unused, ...] = (
    *_OPERATED,
    *_NO_SHAPE,
    STRENGTHS_ONLY,
    NO_CURVE,
    _NO_PRESSURE,
    _NO_BEARING,
    LeftOut(
        "both", ("process",), "bend_moment is given", lambda bend: bend.bend_moment is not None
    ),
    LeftOut(
        "formula", ("anchor_distance",), "its hinges follow the ground, wherever the anchors are"
    ),
    LeftOut(
        "formula",
        ("profile", "zone_width"),
        "it takes the corner's displacement everywhere",
        _is_triangle,
    ),
    Independent(
        "formula", ("profile",), "it moves all the ground", lambda bend: not _is_triangle(bend)
    ),
    LeftOut(
        "both", ("zone_width",), "a block moves all the ground", lambda bend: not _is_triangle(bend)
    ),
    LeftOut("formula", (*_MOVING_FRICTION, "coating_factor"), "it has no axial force"),
    LeftOut("formula", ("axial_yield_displacement", "lateral_yield_displacement"), _RIGID_SOIL),
    Independent(
        "formula",
        ("tensile_strength", "hardening_strain", "youngs_modulus"),
        "its links are rigid, and its hinges perfectly plastic",
    ),
    Independent("formula", ("tensile_strain_limit",), "it gives a rotation, and no strain"),
    Independent("formula", ("bend_radius",), "it enters through bend_moment alone"),
)
