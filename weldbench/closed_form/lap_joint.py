"""J and fatigue life of a root crack in a tank bottom's lap weld (the tank report, section 3).

The two fits are for 6 mm plates of SS400 with a 1 mm gap, in four-point bending over 200 and
300 mm. They are dimensional: depth and settlement are in mm, and J is in N/mm.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.polynomial.polynomial import polyroots

from weldbench.core.arrays import Array, Values, polynomial
from weldbench.core.errors import (
    FormulaDomainError,
    require,
    require_non_negative,
    require_positive,
)
from weldbench.core.published import GROWTH_COEFFICIENT, GROWTH_EXPONENT
from weldbench.core.symbols import equation


class Fit(NamedTuple):
    """The coefficients of eqs. 3.3.2 and 3.3.3 for one throat, and the FE runs behind them."""

    depth_coefficients: tuple[float, ...]
    """In rising powers of the depth."""
    scale: float
    knee: float
    deepest: float
    """The deepest crack that the report solved (tables 3.2.2 and 3.2.3)."""
    settlements: tuple[float, float]


FULL_THROAT = Fit((1.943, 10.590, -8.693, 3.255, -0.489), 1.203, 30.299, 2.5, (2.85, 32.56))
HALF_THROAT = Fit((3.091, 12.521, -23.397, 15.295, -3.696), 1.244, 42.967, 1.59, (2.85, 36.71))


@cache
def vanishing_depth(fit: Fit) -> float:
    """The depth at which the quartic reaches zero. That is an artefact of the fit, not physics.

    >>> round(vanishing_depth(FULL_THROAT), 3)
    3.404
    """
    roots = polyroots(fit.depth_coefficients)
    return float(roots[np.isreal(roots)].real.max())


def depth_function(fit: Fit, depth: Values) -> Values:
    """M(c): J per mm of settlement (eq. 3.3.2, with its constant term).

    >>> round(float(depth_function(FULL_THROAT, 1.0)), 3)
    6.606
    """
    _require_depth(fit, depth)
    return _quartic(fit, depth)


@equation("M", "J per mm of settlement, by a fit in which lengths are in mm", "N/mm²", "eq. 3.3.2")
def _quartic(fit: Fit, depth: Values) -> Values:
    return polynomial(fit.depth_coefficients, depth)


@equation("f", "The settlement, corrected for the elastic start", "mm", "eq. 3.3.3")
def settlement_function(fit: Fit, settlement: Values) -> Values:
    """f: the settlement, corrected for the elastic start (eq. 3.3.3).

    >>> round(settlement_function(FULL_THROAT, 10.0), 3)
    9.233
    """
    require_non_negative(settlement=settlement)
    return fit.scale * settlement**3 / (settlement**2 + fit.knee)


def j_range(fit: Fit, depth: Values, settlement: Values) -> Values:
    """Range of J in a cycle from rest to `settlement` (eq. 3.3.1).

    >>> round(float(j_range(FULL_THROAT, 1.0, 10.0)), 1)
    61.0
    """
    _require_depth(fit, depth)
    return fitted_j(fit, depth, settlement)


@equation("J", "Range of J in a cycle", "N/mm", "eq. 3.3.1")
def fitted_j(fit: Fit, depth: Values, settlement: Values) -> Values:
    """The same at any depth, as a trial fit needs.

    >>> fitted_j(FULL_THROAT, 4.0, 10.0) < 0
    True
    """
    return _quartic(fit, depth) * settlement_function(fit, settlement)


@equation("v", "Growth of the crack in a cycle", "mm", "eq. 3.1.1")
def growth_rate(
    j_range: Values, coefficient: Values = GROWTH_COEFFICIENT, exponent: Values = GROWTH_EXPONENT
) -> Values:
    """Crack growth in mm a cycle (Dowling's law, eq. 3.1.1).

    >>> round(growth_rate(16.0) / 1.014e-5, 9)
    128.0
    """
    require_positive(coefficient=coefficient)
    require_non_negative(j_range=j_range)
    return coefficient * j_range**exponent


def life(
    fit: Fit,
    depth: Values,
    final_depth: Values,
    settlement: Values,
    coefficient: Values = GROWTH_COEFFICIENT,
    exponent: Values = GROWTH_EXPONENT,
) -> Values:
    """Cycles for a crack to grow from `depth` to `final_depth` (eq. 3.3.4).

    Table 3.5.1 has 451752 - 432633 cycles between depths of 0.5 and 1 mm:

    >>> round(float(life(FULL_THROAT, 0.5, 1.0, 2.0)), -2)
    19100.0
    """
    _require_depth(fit, depth)
    _require_depth(fit, final_depth)
    require(final_depth >= depth, "final_depth must be at least the starting depth")
    require(settlement > 0, "settlement must be more than 0, or the crack never grows")
    # The integrand soars towards the quartic's root, but is smooth in the log of the distance.
    root = vanishing_depth(fit)
    near, far, power = (
        x[..., None]
        for x in np.broadcast_arrays(np.log(root - final_depth), np.log(root - depth), exponent)
    )
    points, weights = _quadrature()
    distance = np.exp(near + (far - near) * points)
    slowness = _quartic(fit, root - distance) ** -power
    integral: Values = ((far - near) * distance * slowness) @ weights
    return integral / growth_rate(settlement_function(fit, settlement), coefficient, exponent)


def extrapolated_share(
    fit: Fit, depth: Values, final_depth: Values, exponent: Values = GROWTH_EXPONENT
) -> Values:
    """The share of that life that comes from depths beyond the deepest that was solved.

    >>> round(float(extrapolated_share(FULL_THROAT, 0.5, 2.5)), 9)
    0.0
    """
    start = np.clip(fit.deepest, depth, final_depth)
    beyond, whole = (life(fit, c, final_depth, 1.0, 1.0, exponent) for c in (start, depth))
    return beyond / np.where(whole > 0, whole, 1.0)


def _require_depth(fit: Fit, depth: Values) -> None:
    root = vanishing_depth(fit)
    require(
        (depth >= 0) & (depth < root),
        f"the report's quartic gives a positive J only for crack depths from 0 to {root:.4g} mm",
        FormulaDomainError,
    )


@cache
def _quadrature() -> tuple[Array, Array]:
    points, weights = legendre.leggauss(128)
    return (points + 1) / 2, weights / 2
