"""Handbook stress intensity factors, in MPa sqrt(mm), from stresses in MPa and lengths in mm."""

import numpy as np

from weldbench.core.arrays import Values, polynomial
from weldbench.core.errors import require, require_positive
from weldbench.core.symbols import equation, named

_K = "MPa·√mm"
LONG_ATTACHMENT = {"tension": 2.0, "bending": 1.0}
"""In thicknesses from toe to toe. Beyond it, Maddox's factor rises no further."""
_FRANK_FISHER = (
    (0.528, 3.287, -4.361, 3.696, -1.875, 0.415),
    (0.218, 2.717, -10.171, 13.122, -7.755, 1.783),
)


@equation("K_0", "K of the reference, which is an edge crack in a half plane", _K)
def surface_crack(stress: Values, depth: Values) -> Values:
    """An edge crack in a half plane under tension (Koiter's exact factor).

    >>> round(float(surface_crack(1.0, 0.1)), 4)
    0.6286
    """
    require_positive(depth=depth)
    return 1.12152 * stress * np.sqrt(np.pi * depth)


def corner_exponent(opening_angle: float) -> float:
    """The power of distance that stress follows at a re-entrant corner in mode I (Williams 1952).

    `opening_angle` is that of the empty wedge, in degrees: 0 is a crack, and 135 a weld's toe.

    >>> round(corner_exponent(135.0), 3), round(corner_exponent(0.0), 3)
    (-0.326, -0.5)
    """
    from scipy.optimize import brentq  # slow to import

    require(0 <= opening_angle < 180, "opening_angle must be from 0 to under 180 degrees")
    solid = np.radians(360 - opening_angle)
    return float(brentq(lambda x: np.sin(x * solid) + x * np.sin(solid), 0.4, 1.0)) - 1


def edge_crack_tension(stress: Values, depth: Values, width: Values) -> Values:
    """One edge crack in a strip that is free to bend, at any depth (Tada).

    >>> round(float(edge_crack_tension(1.0, 1 / np.pi, 1e6)), 3)
    1.122
    """
    x, base = _strip(stress, depth, width)
    return base * (0.752 + 2.02 * depth / width + 0.37 * (1 - np.sin(x)) ** 3) / np.cos(x)


@equation("K_p", "K of a plain plate with one edge crack, in bending", _K, "Tada")
def edge_crack_bending(stress: Values, depth: Values, width: Values) -> Values:
    """One edge crack in a strip under a bending `stress` at its surface, at any depth (Tada).

    >>> round(float(edge_crack_bending(1.0, 1 / np.pi, 2 / np.pi)), 2)
    1.48
    """
    x, base = _strip(stress, depth, width)
    return base * (0.923 + 0.199 * (1 - np.sin(x)) ** 4) / np.cos(x)


@equation("K_p", "K of a plain plate with two opposite edge cracks, in tension", _K, "Tada")
def double_edge_crack(stress: Values, depth: Values, width: Values) -> Values:
    """Two opposite edge cracks, each of `depth`, in a strip under tension (Tada).

    >>> round(float(double_edge_crack(1.0, 0.1, 9.0)), 3)
    0.629
    """
    x, base = _strip(stress, depth, width / 2)
    return base * (1 + 0.122 * np.cos(x) ** 4)


@equation("K_j", "Stress intensity at the root", _K, "Frank and Fisher")
def cruciform_root(stress: Values, half_length: Values, leg: Values, thickness: Values) -> Values:
    """The root of a load-carrying cruciform joint in tension (Frank and Fisher 1979).

    `half_length` reaches the tip. The fit is for legs of 0.2-1.2 thicknesses, and tips up to 0.7
    of the way to the weld's toe. Hayashi's joint has 0.0708 MPa sqrt(m):

    >>> round(float(cruciform_root(1.0, 4.5, 9.0, 9.0) / 1000**0.5), 4)
    0.0708
    """
    require_positive(leg=leg, thickness=thickness)
    size = named(leg / thickness, "h", "Leg over thickness")
    words = "Distance of the tip from the mid-plane, over that of the weld's toe"
    reach = named(half_length / (leg + thickness / 2), "rho", words)
    require((reach >= 0) & (reach < 1), "the root crack must end inside the weld")
    constant, slope = (
        named(polynomial(fit, size), f"A_{i}", "A coefficient of the fit", "", "Frank and Fisher")
        for i, fit in enumerate(_FRANK_FISHER, 1)
    )
    finite_width = np.sqrt(np.pi * half_length / np.cos(np.pi * reach / 2))
    return stress * (constant + slope * reach) * finite_width / (1 + 2 * size)


def _strip(stress: Values, depth: Values, ligament_and_depth: Values) -> tuple[Values, Values]:
    """Tada's angle, and the part of K that all his strips share."""
    require((depth >= 0) & (depth < ligament_and_depth), "the crack must leave a ligament")
    words = "The crack's depth in a plain plate, as an angle"
    x = named(np.pi * depth / (2 * ligament_and_depth), "x", words, "rad")
    return x, stress * np.sqrt(2 * ligament_and_depth * np.tan(x))


def toe_factor_tension(depth: Values, attachment: Values, thickness: Values) -> Values:
    """Mk: K of an edge crack at a sharp 45 degree toe, over K of that crack in the plain plate.

    `attachment` is the length from toe to toe, in mm. The fit is Maddox et al.'s (1986), as printed
    in the JCSS Probabilistic Model Code, "Fatigue models for metallic structures", annex A.2.

    >>> round(float(toe_factor_tension(0.1, 27.0, 9.0)), 2)
    2.48
    """
    a, length = _over_thickness(depth, attachment, thickness)
    short = np.where(
        a <= 0.05 * length**0.55,
        0.51 * length**0.27 * a**-0.31,
        0.83 * a ** (-0.15 * length**0.46),
    )
    long = np.where(a <= 0.073, 0.615 * a**-0.31, 0.83 * a**-0.20)
    short = named(short, "M_s", "Fit for toes up to two thicknesses apart", "", "Maddox")
    long = named(long, "M_l", "Fit for toes that are further apart", "", "Maddox")
    return _at_least_one(np.where(length <= LONG_ATTACHMENT["tension"], short, long))


def toe_factor_bending(depth: Values, attachment: Values, thickness: Values) -> Values:
    """The same in bending.

    >>> round(float(toe_factor_bending(0.1, 27.0, 9.0)), 2)
    1.82
    """
    a, length = _over_thickness(depth, attachment, thickness)
    length = named(
        np.minimum(length, LONG_ATTACHMENT["bending"]), "L_b", "That, as far as it counts"
    )
    shallow, deep = 0.45 * length**0.21 * a**-0.31, 0.68 * a ** (-0.19 * length**0.21)
    return _at_least_one(np.where(a <= 0.03 * length**0.55, shallow, deep))


def _over_thickness(depth: Values, attachment: Values, thickness: Values) -> tuple[Values, Values]:
    require_positive(depth=depth, attachment=attachment, thickness=thickness)
    return (
        named(depth / thickness, "d", "Depth of the crack over the thickness"),
        named(attachment / thickness, "L", "Length from toe to toe, over the thickness"),
    )


@equation("M_k", "The toe's factor, which is at least 1")
def _at_least_one(fit: Values) -> Values:
    return np.maximum(named(fit, "M", "Fit for the toe's effect on K", "", "Maddox"), 1.0)
