"""Beam problems with exact solutions. The exact solution takes the place of the formula."""

import math

from weldbench.catalogue.beam_problems.inputs import (
    BeamOnSprings,
    PlasticBending,
    PressurisedTube,
    RolledCantilever,
    StretchedBar,
)
from weldbench.catalogue.shared.check_problem import beam_problem
from weldbench.catalogue.shared.unused import NO_POISSON, STRENGTHS_ONLY, TRILINEAR_STEEL
from weldbench.closed_form import beams
from weldbench.core.arrays import Values
from weldbench.modelling.model import deferred
from weldbench.modelling.quantity import Quantity
from weldbench.modelling.unused import Independent


def _stretched(bar: StretchedBar) -> dict[str, Values]:
    strengths = bar.yield_strength, bar.tensile_strength
    stress = beams.bar_stress(bar.strain, bar.youngs_modulus, *strengths, bar.hardening_modulus)
    return {"axial_force": stress * bar.area}


def _rolled(pipe: RolledCantilever) -> dict[str, Values]:
    angle = math.radians(pipe.end_rotation)
    x, y = beams.arc_end(pipe.length, angle)
    moment = pipe.rigidity * angle / pipe.length
    return {"end_x": x, "end_y": y, "moment": moment}


def _pushed(pipe: BeamOnSprings) -> dict[str, Values]:
    load, moment = beams.point_load_on_springs(
        pipe.deflection, pipe.rigidity, pipe.foundation_modulus
    )
    return {"load": load, "moment": moment}


def _bent(pipe: PlasticBending) -> dict[str, Values]:
    height = pipe.diameter / 2 * pipe.yield_strength / pipe.youngs_modulus / pipe.surface_strain
    return {
        "moment": beams.annulus_moment(pipe.diameter, pipe.thickness, pipe.yield_strength, height)
    }


_MOMENT = Quantity("moment", "N*mm", "largest bending moment")
_TENSION = Quantity("axial_force", "N", "tension")
_END_X = Quantity("end_x", "mm", "position of the free end, along the axis")
_END_Y = Quantity("end_y", "mm", "position of the free end, across the axis")
_LOAD = Quantity("load", "N", "point load")

_EXACT = "exact solution"

MODELS = (
    beam_problem(
        "beam-tension",
        StretchedBar,
        (_TENSION,),
        _stretched,
        _EXACT,
        deferred("weldbench.catalogue.beam_problems.fe:stretch"),
        unused=(*TRILINEAR_STEEL, STRENGTHS_ONLY, NO_POISSON),
    ),
    beam_problem(
        "beam-circle",
        RolledCantilever,
        (_END_X, _END_Y, _MOMENT),
        _rolled,
        _EXACT,
        deferred("weldbench.catalogue.beam_problems.fe:roll"),
    ),
    beam_problem(
        "beam-on-springs",
        BeamOnSprings,
        (_LOAD, _MOMENT),
        _pushed,
        _EXACT,
        deferred("weldbench.catalogue.beam_problems.fe:push"),
    ),
    beam_problem(
        "beam-plastic-bending",
        PlasticBending,
        (_MOMENT,),
        _bent,
        _EXACT,
        deferred("weldbench.catalogue.beam_problems.fe:bend"),
    ),
    beam_problem(
        "beam-pressure",
        PressurisedTube,
        (Quantity("beam_over_solid", "", "effective force in tension, or moment in bending"),),
        lambda tube: {"beam_over_solid": 1.0},
        "agreement with our own 3D solid",
        deferred("weldbench.catalogue.beam_problems.fe:pressurise"),
        unused=(
            *TRILINEAR_STEEL,
            Independent(
                "formula", tuple(PressurisedTube.model_fields), "the two should always agree"
            ),
        ),
    ),
)
