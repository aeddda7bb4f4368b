"""The inputs of a straight buried pipe that a side does not use, and why."""

from typing import Any

from weldbench.catalogue.pipeline.ground_table import GROUND_INPUTS
from weldbench.catalogue.shared.unused import (
    MOVING_FRICTION,
    NO_CURVE,
    NO_PRESSURE,
    NO_SHAPE,
    OPERATED,
    RIGID_SOIL,
    VERTICAL,
    either_way,
)
from weldbench.modelling.unused import Independent, LeftOut, Unused

LOAD_FACTORS = ("displacement_load_factor", "friction_load_factor")
_STATIC_FRICTION = either_way("axial_soil_strength")
_MOVING_BEARING = either_way("lateral_soil_strength_moving")
_LATERAL = (*either_way("lateral_soil_strength"), *_MOVING_BEARING, "lateral_yield_displacement")


def _is_axial(line: Any) -> bool:
    return bool(line.is_axial)


def _is_table(line: Any) -> bool:
    return bool(line.profile == "table")


def is_step(line: Any) -> bool:
    """Whether the ground moves at one boundary."""
    return bool(line.profile == "step")


def _frictions_differ(line: Any) -> bool:
    return bool(line.axial_soil_strength != line.axial_soil_strength_moving)


FLOW = (
    *OPERATED,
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
    LeftOut("formula", ("axial_yield_displacement",), RIGID_SOIL),
)

UNUSED: tuple[Unused, ...] = (
    *FLOW,
    *NO_SHAPE,
    NO_CURVE,
    NO_PRESSURE,
    LeftOut(
        "formula",
        ("lateral_yield_displacement",),
        RIGID_SOIL,
        lambda line: not line.is_strike_slip,
    ),
    LeftOut("both", ("zone_width",), "a step has one boundary, and no zone", is_step),
    LeftOut("FE", LOAD_FACTORS, "load factors act on the formula alone", _is_axial),
    LeftOut(
        "both",
        LOAD_FACTORS,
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
        MOVING_FRICTION,
        "it takes axial_soil_strength for both grounds",
        lambda line: line.is_transverse and _frictions_differ(line),
    ),
    Independent(
        "formula",
        (*_STATIC_FRICTION, *MOVING_FRICTION, *_LATERAL),
        "Karamitros's takes the stronger of each pair, with a warning if they differ",
        lambda line: line.is_strike_slip,
    ),
    Independent(
        "both",
        (*_LATERAL, *VERTICAL, "plane"),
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
        (*VERTICAL, "total_unit_weight"),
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
        (*MOVING_FRICTION, *_MOVING_BEARING),
        "a table has no boundary, so the static soil is everywhere",
        _is_table,
    ),
    Independent("formula", (*GROUND_INPUTS, "ground_positive"), "no formula covers a table"),
)
