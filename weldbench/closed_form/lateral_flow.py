"""A buried pipe under ground that flows across it (Onuki 2025, chapter 4).

The formula describes the static side of one boundary of a block of moving ground. It was compared
with FE for D 323.9-762 mm, D/t 20-80, yield strengths of 289-448 MPa, a bearing ratio near 0.49
and displacements up to 3 m, and holds while the axial force is below yield (eq. 4.33).
"""

from typing import NamedTuple

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require_non_negative, require_positive
from weldbench.core.pipe_section import area
from weldbench.core.symbols import equation, named


class LateralResponse(NamedTuple):
    """The steps of section 4.4.1, in N, mm and radians."""

    boundary_displacement: Values
    axial_force: Values
    curvature: Values
    neutral_axis_angle: Values
    tensile_strain: Values


@equation("f", "Friction per length of pipe", "N/mm", "eq. 4.1")
def friction_per_length(axial_soil_strength: Values, diameter: Values) -> Values:
    """Axial soil force in N/mm, from a stress in MPa (eq. 4.1).

    >>> round(friction_per_length(0.015, 610.0), 2)
    28.75
    """
    return axial_soil_strength * np.pi * diameter


@equation("q", "Bearing per length of pipe", "N/mm", "eq. 4.2")
def bearing_per_length(lateral_soil_strength: Values, diameter: Values) -> Values:
    """Lateral soil force in N/mm, from a stress in MPa (eq. 4.2).

    >>> round(bearing_per_length(0.34, 610.0), 1)
    207.4
    """
    return lateral_soil_strength * diameter


@equation("M_p", "Plastic moment of the straight pipe", "N·mm", "eq. 4.3")
def plastic_moment(diameter: Values, thickness: Values, yield_strength: Values) -> Values:
    """Thin-wall plastic moment in N mm: 4/pi of the yield moment (eq. 4.3).

    >>> plastic_moment(100.0, 10.0, 400.0)
    29520000.0
    """
    require_positive(diameter=diameter)
    return yield_strength * (diameter**4 - (diameter - 2 * thickness) ** 4) / (8 * diameter)


@equation("delta_n", "Displacement of the pipe at the edge of the moving ground", "mm", "eq. 4.8")
def boundary_displacement(ground_displacement: Values, bearing_ratio: Values) -> Values:
    """Displacement of the pipe at the boundary, in mm (eq. 4.8).

    `bearing_ratio` is the lateral strength of the moving ground over that of the static ground.

    >>> boundary_displacement(3000.0, 0.5)
    1000.0
    """
    return ground_displacement * bearing_ratio / (bearing_ratio + 1)


def hinge_curvature(displacement: Values, bearing: Values, moment: Values) -> Values:
    """Curvature in 1/mm from bending alone, at a boundary `displacement` (eq. 4.22).

    >>> hinge_curvature(1000.0, 200.0, 2e9)
    5e-05
    """
    return bearing * displacement / (2 * moment)


def axial_force(
    displacement: Values, axial_rigidity: Values, friction: Values, bearing: Values, moment: Values
) -> Values:
    """Tension in N that a boundary `displacement` draws into the pipe (eq. 4.32).

    >>> round(axial_force(1000.0, 4e9, 25.0, 200.0, 1e10))
    3162278
    """
    require_positive(moment=moment)
    require_non_negative(axial_rigidity=axial_rigidity, friction=friction, bearing=bearing)
    force: Values = displacement * np.sqrt(
        axial_rigidity * friction * np.sqrt(bearing / (2 * moment))
    )
    return force


@equation("kappa", "Curvature", "mm⁻¹", "eqs. 4.35 and 4.36")
def curvature(bending_curvature: Values, bearing: Values, tension: Values) -> Values:
    """Harmonic mean, in 1/mm, of the curvature as a beam and as a cable (eqs. 4.35 and 4.36).

    >>> round(curvature(6e-5, 200.0, 1e7), 9)
    3e-05
    """
    return 2 * bending_curvature / (1 + bending_curvature * tension / bearing)


def neutral_axis_angle(
    diameter: Values,
    thickness: Values,
    yield_strength: Values,
    hardening_modulus: Values,
    tension: Values,
    bend: Values,
) -> Values:
    """Shift of the neutral axis in radians, at a curvature `bend` (eq. 4.39).

    It is held at pi/2, where the whole section is in tension. Beyond that eq. 4.40 would fold
    back, and the strain would fall as the load rose.

    >>> float(neutral_axis_angle(110.0, 10.0, 400.0, 0.0, 4e5, 1e-4))
    0.5
    """
    radius = named((diameter - thickness) / 2, "R_m", "Mean radius", "mm")
    stress = np.pi * hardening_modulus * bend * radius + 2 * yield_strength
    words = "Angle by which the neutral axis shifts"
    angle = named(tension / (2 * radius * thickness * stress), "phi_0", words, "rad", "eq. 4.39")
    words = "That angle, held where the whole section is in tension. This limit is not the source's"
    return named(np.minimum(angle, np.pi / 2), "phi_n", words, "rad")


def lateral_flow(
    *,
    diameter: Values,
    thickness: Values,
    yield_strength: Values,
    hardening_modulus: Values,
    youngs_modulus: Values,
    ground_displacement: Values,
    axial_soil_strength: Values,
    lateral_soil_strength: Values,
    bearing_ratio: Values,
    factors: tuple[float, float] = (1.0, 1.0),
) -> LateralResponse:
    """The largest tensile strain (eqs. 4.40 and 4.41), with the steps that lead to it.

    Soil strengths are those of the static ground, in MPa. A refit's `factors` scale eqs. 4.32 and
    4.22. Case 5 of table 5.2 is 0.017:

    >>> response = lateral_flow(
    ...     diameter=610, thickness=17.6, yield_strength=448, hardening_modulus=1822,
    ...     youngs_modulus=206000, ground_displacement=3000, axial_soil_strength=0.015,
    ...     lateral_soil_strength=0.34, bearing_ratio=0.494)
    >>> round(float(response.tensile_strain), 3)
    0.017
    """
    require_positive(
        yield_strength=yield_strength,
        youngs_modulus=youngs_modulus,
        lateral_soil_strength=lateral_soil_strength,
    )
    require_non_negative(
        hardening_modulus=hardening_modulus,
        ground_displacement=ground_displacement,
        axial_soil_strength=axial_soil_strength,
        bearing_ratio=bearing_ratio,
    )
    friction = friction_per_length(axial_soil_strength, diameter)
    bearing = bearing_per_length(lateral_soil_strength, diameter)
    moment = plastic_moment(diameter, thickness, yield_strength)
    rigidity = youngs_modulus * area(diameter, thickness)
    displacement = boundary_displacement(ground_displacement, bearing_ratio)
    tension = factors[0] * axial_force(displacement, rigidity, friction, bearing, moment)
    tension = named(tension, "F_a", "Axial force", "N", "eq. 4.32")
    as_beam = factors[1] * hinge_curvature(displacement, bearing, moment)
    as_beam = named(as_beam, "kappa_p", "Curvature as a beam", "mm⁻¹", "eq. 4.22")
    bend = curvature(as_beam, bearing, tension)
    angle = neutral_axis_angle(
        diameter, thickness, yield_strength, hardening_modulus, tension, bend
    )
    strain = bend * diameter / 2 * (1 + np.sin(angle))
    words = "Largest tensile strain under flow across the pipe"
    strain = named(strain, "epsilon_t", words, "", "eqs. 4.40 and 4.41")
    return LateralResponse(displacement, tension, bend, angle, strain)
