"""Solid problems with known answers, which take the place of the formula."""

from weldbench.catalogue.elbow.inputs import REFINEMENT_ELBOW
from weldbench.catalogue.shared.check_problem import solid_problem
from weldbench.catalogue.solid_problems.inputs import (
    CrackedStrip,
    EllipticMembrane,
    LongBend,
    ManufacturedCube,
    ManufacturedSquare,
    StretchedCylinder,
    ThickCylinder,
    ToeCorner,
)
from weldbench.closed_form.cylinders import bend_flexibility, limit_pressure, outer_radius_after
from weldbench.closed_form.stress_intensity import corner_exponent, double_edge_crack
from weldbench.core.arrays import Values
from weldbench.fem.analysis import SPLITS_2D
from weldbench.modelling.model import deferred
from weldbench.modelling.quantity import Quantity
from weldbench.modelling.unused import Independent
from weldbench.sections.rating import RING_SPREAD

_LE1_CONCENTRATION = 9.27  # the published 92.7 MPa, over the 10 MPa that it is for


def _membrane(plate: EllipticMembrane) -> dict[str, Values]:
    return {"hoop_stress": _LE1_CONCENTRATION * plate.tension}


def _no_error(body: ManufacturedSquare | ManufacturedCube) -> dict[str, Values]:
    return {"displacement_error": 0.0}


def _limit(tube: ThickCylinder) -> dict[str, Values]:
    inner = tube.inner_radius
    return {"pressure": limit_pressure(inner, inner + tube.wall, tube.yield_strength)}


def _stretched(tube: StretchedCylinder) -> dict[str, Values]:
    inner = tube.inner_radius
    outer = outer_radius_after(tube.expansion, inner, inner + tube.wall)
    return {"pressure": limit_pressure(inner + tube.expansion, outer, tube.yield_strength)}


def _flexibility(bend: LongBend) -> dict[str, Values]:
    return {"flexibility": bend_flexibility(bend.pipe_factor, bend.poisson_ratio)}


def _strip(strip: CrackedStrip) -> dict[str, Values]:
    ratios: dict[str, Values] = {"j_over_energy_release": 1.0, "quarter_over_whole": 1.0}
    if strip.yield_strength:
        return ratios
    k = double_edge_crack(strip.stress, strip.depth_ratio * strip.width / 2, strip.width)
    j = k**2 * (1 - strip.poisson_ratio**2) / strip.youngs_modulus
    return ratios | {"j_integral": j, "j_over_k_squared": 1.0}


def _corner(toe: ToeCorner) -> dict[str, Values]:
    return {"exponent": corner_exponent(180 - toe.flank_angle)}


_J = (
    Quantity("j_integral", "N/mm", "at each tip"),
    Quantity("j_over_k_squared", "", "over K^2 (1 - nu^2)/E, with K by the interaction integral"),
    Quantity("j_over_energy_release", "", "over -dU/da, from the load paths of two crack lengths"),
    Quantity("quarter_over_whole", "", "J of a mirrored quarter, over that of the whole strip"),
    RING_SPREAD,
)
_POWER = (Quantity("exponent", "", "slope of log k1_ratio against log crack_length"),)
_STRESS = (Quantity("hoop_stress", "MPa", "at the end of the hole's long axis"),)
_ERROR = (Quantity("displacement_error", "", "root mean square, for a unit amplitude"),)
_PRESSURE = (Quantity("pressure", "MPa", "on the bore"),)
_FLEXIBILITY = (Quantity("flexibility", "", "over that of straight pipe"),)
_EXACT = "exact solution"
_ELASTIC = ("youngs_modulus", "poisson_ratio")
_NO_ERROR = (Independent("both", _ELASTIC, "the displacement is prescribed"),)

MODELS = (
    solid_problem(
        "solid-membrane",
        EllipticMembrane,
        _STRESS,
        _membrane,
        "NAFEMS LE1",
        deferred("weldbench.catalogue.solid_problems.fe:membrane"),
        unused=(Independent("both", _ELASTIC, "the load is a traction"),),
    ),
    solid_problem(
        "solid-manufactured",
        ManufacturedSquare,
        _ERROR,
        _no_error,
        _EXACT,
        deferred("weldbench.catalogue.solid_problems.fe:manufactured"),
        unused=_NO_ERROR,
    ),
    solid_problem(
        "solid-cube",
        ManufacturedCube,
        _ERROR,
        _no_error,
        _EXACT,
        deferred("weldbench.catalogue.solid_problems.fe:manufactured_cube"),
        unused=_NO_ERROR,
    ),
    solid_problem(
        "solid-bend",
        LongBend,
        _FLEXIBILITY,
        _flexibility,
        "von Karman 1911",
        deferred("weldbench.catalogue.solid_problems.fe:long_bend"),
        refinement=REFINEMENT_ELBOW,
        unused=(
            Independent("both", ("youngs_modulus",), "the answer is a ratio of stiffnesses"),
            Independent("formula", ("slenderness",), "the series is for a slender bend"),
        ),
    ),
    solid_problem(
        "solid-cylinder",
        ThickCylinder,
        _PRESSURE,
        _limit,
        _EXACT,
        deferred("weldbench.catalogue.solid_problems.fe:collapse"),
        unused=(Independent("both", (*_ELASTIC, "expansion"), "it is at its limit load"),),
    ),
    solid_problem(
        "solid-expansion",
        StretchedCylinder,
        _PRESSURE,
        _stretched,
        _EXACT,
        deferred("weldbench.catalogue.solid_problems.fe:expand"),
        unused=(Independent("formula", _ELASTIC, "the solution is rigid-plastic"),),
    ),
    solid_problem(
        "solid-crack",
        CrackedStrip,
        _J,
        _strip,
        "Tada; Rice 1968",
        deferred("weldbench.catalogue.solid_problems.fe:strip"),
        refinement=SPLITS_2D,
        unused=(Independent("formula", ("kinematics",), "it is a choice of the FE's method"),),
    ),
    solid_problem(
        "solid-corner",
        ToeCorner,
        _POWER,
        _corner,
        "Williams 1952",
        deferred("weldbench.catalogue.solid_problems.fe:corner"),
        refinement=SPLITS_2D,
        unused=(Independent("formula", ("crack_length",), "the power is that of the corner"),),
    ),
)
