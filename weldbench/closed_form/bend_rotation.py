"""Rotation of a pipe bend in moving ground (Suzuki et al. 2002, section 6).

Angles are in degrees and lengths in mm. `half_angle` is half the angle between the legs. A
`flow_direction` of 0 closes the bend along its line of symmetry, and 180 opens it. The paper
compares them with shell FE for a 600A pipe with half-angles of 45 and 67.5 degrees.
"""

from typing import NamedTuple

import numpy as np

from weldbench.closed_form.hinges import hinged_length
from weldbench.core.arrays import Values
from weldbench.core.errors import require_non_negative, require_positive
from weldbench.core.symbols import equation, named


class Mechanism(NamedTuple):
    """The triangle of three hinges, after the ground has moved."""

    rotation: Values
    tilt: Values
    """Of the line between the two outer hinges (eq. 35)."""
    at_limit: Values
    """1 where the bend has been pulled straight or its legs have met; else 0."""


def three_hinge_rotation(
    displacement: Values, half_angle: Values, flow_direction: Values, spacing: Values
) -> Mechanism:
    """Rotation of the bend between two rigid links of length `spacing` (eqs. 33-37).

    It stops once the bend is straight, or once its legs meet.

    >>> round(float(three_hinge_rotation(1000.0, 60.0, 180.0, 1000.0).rotation), 6)
    60.0
    """
    require_positive(half_angle=half_angle, spacing=spacing)
    require_non_negative(displacement=displacement)
    alpha, beta = _in_radians(half_angle), np.radians(flow_direction)
    beta = named(beta, "beta", "Direction of the flow", "rad")
    words = "Movement of one hinge, across its leg"
    first = named(displacement * np.sin(alpha + beta), "delta_A", words, "mm", "eq. 33")
    words = "Movement of the other hinge"
    second = named(displacement * np.sin(alpha - beta), "delta_B", words, "mm", "eq. 33")
    words = "Distance between those two hinges, at rest"
    width = named(2 * spacing * np.sin(alpha), "w", words, "mm")
    closure = named((first + second) * np.cos(alpha), "u", "By how much they close up", "mm")
    words = "Share of the movement before the legs meet, a limit that is not the source's"
    share = named(width / np.maximum(closure, width), "s", words)
    across = np.maximum(width - closure, 0.0)
    skew = share * (first - second) * np.sin(alpha)
    words = "Distance between the hinges after the movement"
    sine = named(np.hypot(skew, across), "d", words, "mm", "eq. 34") / (2 * spacing)
    rotation = np.degrees(2 * np.abs(np.arcsin(np.minimum(sine, 1.0)) - alpha))
    words = "Rotation of the bend, which stops once it is straight"
    return Mechanism(
        named(rotation, "theta_C", words, "deg", "eqs. 36 and 37"),
        np.degrees(np.arctan2(skew, across)),
        np.where((sine > 1) | (closure > width), 1.0, 0.0)[()],
    )


@equation("alpha", "Half the angle between the legs", "rad")
def _in_radians(half_angle: Values) -> Values:
    return np.radians(half_angle)


@equation("theta_1", "Rotation of the bend then, which stops once it is straight", "deg", "eq. 39")
def one_hinge_rotation(
    displacement: Values, half_angle: Values, bend_moment: Values, rigidity: Values, bearing: Values
) -> Values:
    """Rotation of an opening bend whose legs stay elastic (eqs. 38 and 39), until it is straight.

    `bend_moment` is in N mm, `rigidity` in N mm2 and `bearing` in N/mm.

    >>> round(float(one_hinge_rotation(3000.0, 45.0, 3.24e9, 2.58e14, 102.0)), 1)
    13.4
    """
    alpha = _in_radians(half_angle)
    spread = displacement * np.sin(alpha) * np.cos(alpha)
    rotation = 3 * spread / hinged_length(spread, bend_moment, rigidity, bearing)
    return np.minimum(np.degrees(rotation), 180 - 2 * half_angle)
