"""A buried pipe under ground that flows along it (Onuki 2025, appendix to chapter 4).

The appendix quotes the Japan Gas Association's guideline, which covers displacements up to 3 m.
Its factors of 10, 25, 50 and 100 convert metres to centimetres, and vanish in consistent units.
Here `friction` is in N/mm, `area` in mm2, lengths are in mm, and stresses in MPa.
"""

import numpy as np

from weldbench.core.arrays import Values
from weldbench.core.errors import require_non_negative, require_positive
from weldbench.core.symbols import equation, named


@equation("epsilon_a", "Largest tensile strain under flow along the pipe")
def axial_flow_strain(
    *,
    area: Values,
    yield_strength: Values,
    hardening_modulus: Values,
    youngs_modulus: Values,
    friction: Values,
    ground_displacement: Values,
    zone_width: Values,
) -> Values:
    """Strain at the edge of the zone, by the four branches of the appendix.

    It is infinite where a steel that does not harden yields.

    >>> pipe = dict(area=1e4, yield_strength=400, hardening_modulus=2000, youngs_modulus=2e5)
    >>> float(axial_flow_strain(**pipe, friction=20, ground_displacement=100, zone_width=1e6))
    0.001
    """
    require_positive(area=area, yield_strength=yield_strength, youngs_modulus=youngs_modulus)
    require_non_negative(
        hardening_modulus=hardening_modulus,
        friction=friction,
        ground_displacement=ground_displacement,
        zone_width=zone_width,
    )
    yield_strain = named(yield_strength / youngs_modulus, "epsilon_Y", "Yield strain")
    dragged = named(
        np.sqrt(friction * ground_displacement / (youngs_modulus * area)),
        "epsilon_d",
        "Strain of an elastic pipe that the ground drags with it",
    )
    slipping = named(
        friction * zone_width / (2 * youngs_modulus * area),
        "epsilon_s",
        "Strain of an elastic pipe past which the whole zone slips",
    )
    elastic = np.minimum(dragged, slipping)
    words = "What yielding adds to the square of the strain, per unit of Young's modulus"
    excess = named(_over(dragged**2 - yield_strain**2, hardening_modulus), "u", words, "MPa⁻¹")
    plastic = np.sqrt(yield_strain**2 + youngs_modulus * excess)
    strain: Values = np.where(elastic <= yield_strain, elastic, plastic)[()]
    return strain


@equation("epsilon_f", "Strain under the zone's largest force, a cap that is not the source's")
def friction_limited_strain(
    *,
    area: Values,
    yield_strength: Values,
    hardening_modulus: Values,
    youngs_modulus: Values,
    friction: Values,
    zone_width: Values,
) -> Values:
    """Strain under the largest force that the zone can apply: friction over half its width.

    The appendix has this cap on its elastic branch, but not on its plastic one.

    >>> pipe = dict(area=1e4, yield_strength=400, hardening_modulus=2000, youngs_modulus=2e5)
    >>> round(float(friction_limited_strain(**pipe, friction=20, zone_width=4.2e5)), 6)
    0.012
    """
    words = "Stress under the largest force that the zone can apply"
    stress = named(friction * zone_width / (2 * area), "sigma_f", words, "MPa")
    elastic = np.minimum(stress, yield_strength)
    strain: Values = elastic / youngs_modulus + _over(stress - elastic, hardening_modulus)
    return strain


def _over(excess: Values, hardening_modulus: Values) -> Values:
    """`excess` over the modulus, where no excess gives zero even without hardening."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(excess > 0, np.divide(excess, hardening_modulus), 0.0)[()]
