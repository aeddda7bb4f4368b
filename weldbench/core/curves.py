"""Stress-strain curves of steel, as plain functions on arrays. Stresses are in MPa."""

from dataclasses import dataclass

import numpy as np

from weldbench.core.arrays import Array, Values, polynomial
from weldbench.core.errors import require, require_positive
from weldbench.core.symbols import equation, iterate, named

_NEWTON_STEPS = 7
_INVERSE_POINTS = 2000


@dataclass(frozen=True)
class Polyline:
    """A stress-strain curve: straight from the origin through each knee, and flat after."""

    strain: Array
    stress: Array


def trilinear(
    youngs_modulus: float, yield_strength: float, tensile_strength: float, hardening_strain: float
) -> Polyline:
    """Elastic to yield, hardening over `hardening_strain`, then flat (Onuki 2025, fig. 4.4).

    >>> trilinear(200000, 400, 500, 0.045).strain.round(3).tolist()
    [0.002, 0.047]
    """
    yield_strain = yield_strength / youngs_modulus
    return Polyline(
        np.array([yield_strain, yield_strain + hardening_strain]),
        np.array([yield_strength, tensile_strength], dtype=float),
    )


def true_stress(nominal_stress: Values, nominal_strain: Values) -> Values:
    """True stress, up to necking (toughness chapter, eqs. 3.5.1 and 3.5.2).

    >>> true_stress(500.0, 0.25)
    625.0
    """
    return nominal_stress * (1 + nominal_strain)


@equation("epsilon_t", "That as a true strain", "", "eq. 3.6.2")
def true_strain(nominal_strain: Values) -> Values:
    """Logarithmic strain (toughness chapter, eq. 3.6.2).

    >>> round(float(true_strain(0.1)), 5)
    0.09531
    """
    require(nominal_strain > -1, "a nominal strain must be more than -1")
    return np.log1p(nominal_strain)


def ramberg_osgood_constants(
    yield_strength: Values, tensile_strength: Values
) -> tuple[Values, Values]:
    """The exponent n, and the coefficient H in MPa (Onuki 2025, eqs. 2.5, 2.6, 3.6 and 3.7).

    The curve necks at a true plastic strain of n, where it gives the tensile strength.

    >>> exponent, coefficient = ramberg_osgood_constants(415.0, 520.0)
    >>> round(exponent, 3), round(coefficient)
    (0.083, 694)
    """
    require_positive(tensile_strength=tensile_strength)
    ratio = named(yield_strength / tensile_strength, "r", "Yield ratio")
    require(
        (ratio > 0) & (ratio <= 1), "yield_strength must be above 0 and at most tensile_strength"
    )
    exponent = named(
        polynomial((1, 1.3495, -5.3117, 2.9643), ratio)
        / polynomial((1.1249, 11.0097, -11.7464), ratio),
        "n_RO",
        "Hardening exponent of the steel's Ramberg-Osgood curve",
        number="Onuki, eq. 3.6",
    )
    coefficient = tensile_strength * np.exp(exponent) / exponent**exponent
    words = "Strength coefficient of the Ramberg-Osgood curve"
    return exponent, named(coefficient, "H_RO", words, "MPa", "Onuki, eq. 3.7")


def power_law_stress(plastic_strain: Values, exponent: Values, coefficient: Values) -> Values:
    """True stress at a true plastic strain, on the curve of those constants.

    >>> power_law_stress(0.25, 0.5, 700.0)
    350.0
    """
    return coefficient * plastic_strain**exponent


def as_nominal(stress: Values, strain: Values) -> tuple[Values, Values]:
    """The nominal stress and strain at a true `stress` and `strain`, up to necking.

    >>> [round(float(x), 9) for x in as_nominal(625.0, np.log(1.25))]
    [500.0, 0.25]
    """
    return stress * np.exp(-strain), np.expm1(strain)


def ramberg_osgood_strain(
    stress: Values, yield_strength: Values, tensile_strength: Values, youngs_modulus: Values
) -> Values:
    """True strain at a true `stress` (Onuki 2025, eqs. 2.4 and 3.5).

    >>> round(float(ramberg_osgood_strain(415.0, 415.0, 520.0, 206000.0)), 4)
    0.004
    """
    constants = ramberg_osgood_constants(yield_strength, tensile_strength)
    return np.sign(stress) * _in_tension(np.abs(stress), youngs_modulus, *constants)


@equation("e", "True strain at that true stress", "", "Onuki, eq. 3.5")
def _in_tension(stress: Values, modulus: Values, exponent: Values, coefficient: Values) -> Values:
    return stress / modulus + (stress / coefficient) ** (1 / exponent)


@equation("epsilon_0", "Nominal strain")
def ramberg_osgood_nominal_strain(
    stress: Values, yield_strength: Values, tensile_strength: Values, youngs_modulus: Values
) -> Values:
    """Nominal strain at a nominal `stress` on that curve; the uniform elongation at its peak.

    Elastic strain puts that peak about 0.3 % under the tensile strength.

    >>> round(float(ramberg_osgood_nominal_strain(520.0, 415.0, 520.0, 206000.0)), 3)
    0.089
    """
    require_positive(youngs_modulus=youngs_modulus)
    exponent, coefficient = ramberg_osgood_constants(yield_strength, tensile_strength)
    words = "True stress at a plastic strain of that exponent"
    at_n = named(tensile_strength * np.exp(exponent), "s_n", words, "MPa")

    def point(y: Values) -> tuple[Values, Values]:
        """The log of nominal stress over strength, and its slope, at plastic strain n exp(y)."""
        plastic = iterate(exponent * np.exp(y), "e_p")
        elastic = iterate(at_n / youngs_modulus * np.exp(exponent * y), "e_e")
        return exponent * (1 + y) - plastic - elastic, exponent * (1 - elastic) - plastic

    at_peak = np.maximum(1 - at_n / youngs_modulus, 1e-3)
    y_peak = iterate(np.log(at_peak), "y_peak")
    peak = iterate(point(y_peak)[0], "peak")
    target = np.minimum(np.log(np.maximum(stress / tensile_strength, 1e-30)), peak)
    target = iterate(target, "target")
    depth = iterate((peak - target) / exponent, "depth")
    y = iterate(y_peak - np.sqrt(2 * depth) - depth, "y")  # short of a concave function's root
    for _ in range(_NEWTON_STEPS):
        level, slope = point(y)
        y = iterate(np.minimum(y + (target - level) / np.maximum(slope, 1e-9), y_peak), "y")
    necking = power_law_stress(exponent * at_peak, exponent, coefficient)
    necking = named(necking, "s_u", "True stress at which the curve necks", "MPa")
    strain = named(_in_tension(necking, youngs_modulus, exponent, coefficient), "e_u")
    top = named(as_nominal(necking, strain)[0], "sigma_u", "Nominal stress there, the peak", "MPa")
    words = "True stress s whose nominal stress, s exp(-e), is the uniaxial one. By Newton's method"
    below = named(at_n * np.exp(exponent * y), "s_1", words, "MPa")
    words = "True stress of the base metal, which stops at the peak"
    true = named(np.where(stress < top, below, necking)[()], "s", words, "MPa")
    return as_nominal(true, _in_tension(true, youngs_modulus, exponent, coefficient))[1]


def asme_plastic_strain(stress: Values, yield_strength: Values, tensile_strength: Values) -> Values:
    """True plastic strain of a ferritic steel at a true `stress` (ASME VIII-2, Annex 3-D).

    It holds up to the true tensile strength, and needs the two strengths to differ.

    >>> round(float(asme_plastic_strain(450.0, 450.0, 535.0)), 3)
    0.002
    """
    require_positive(tensile_strength=tensile_strength)
    ratio = yield_strength / tensile_strength
    require(
        (ratio > 0.003) & (ratio < 1), "the ASME curve needs yield_strength below tensile_strength"
    )
    offset, limit = np.log(1.002), np.log(1.00002)
    micro_exponent = (np.log(ratio) + 2e-5 - 0.002) / np.log(limit / offset)
    macro_exponent = 0.6 * (1 - ratio)
    micro_coefficient = 1.002 * yield_strength / offset**micro_exponent
    macro_coefficient = tensile_strength * np.exp(macro_exponent) / macro_exponent**macro_exponent
    knee = (1.5 * ratio**1.5 - 0.5 * ratio**2.5 - ratio**3.5) * (tensile_strength - yield_strength)
    size = np.abs(stress)
    blend = np.tanh(2 * (size - yield_strength - knee) / knee)
    # Far past the knee the first term is an overflow times zero.
    micro = np.where(blend < 1, size / micro_coefficient, 0.0) ** (1 / micro_exponent)
    macro = (size / macro_coefficient) ** (1 / macro_exponent)
    return np.sign(stress) * (micro * (1 - blend) + macro * (1 + blend)) / 2


def asme_flow_stress(
    plastic_strain: Values, yield_strength: float, tensile_strength: float
) -> Values:
    """True stress on that curve, made elastic up to yield and level past the true tensile strength.

    With equal strengths, the steel is perfectly plastic.

    >>> asme_flow_stress(np.array([0.0, 0.015439, 9.0]), 450.0, 535.0).round().tolist()
    [450.0, 500.0, 589.0]
    """
    if yield_strength == tensile_strength:
        return yield_strength + 0 * plastic_strain
    top = tensile_strength * np.exp(0.6 * (1 - yield_strength / tensile_strength))
    stress = np.linspace(yield_strength, top, _INVERSE_POINTS)
    strain = np.maximum.accumulate(asme_plastic_strain(stress, yield_strength, tensile_strength))
    return np.interp(plastic_strain, strain - strain[0], stress)


def asme_strain(
    stress: Values, yield_strength: Values, tensile_strength: Values, youngs_modulus: Values
) -> Values:
    """True total strain on that curve.

    >>> round(float(asme_strain(500.0, 450.0, 535.0, 207000.0)), 6)
    0.019854
    """
    require_positive(youngs_modulus=youngs_modulus)
    return stress / youngs_modulus + asme_plastic_strain(stress, yield_strength, tensile_strength)
