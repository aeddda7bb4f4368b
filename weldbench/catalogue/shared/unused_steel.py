"""The inputs of a steel that a side does not use, as many models share them."""

from typing import Any

from weldbench.modelling.unused import Independent, LeftOut

CURVE = ("curve_strain", "curve_stress", "curve_measure")
_STRENGTHS = ("grade", "yield_strength", "tensile_strength")


def has_curve(steel: Any) -> bool:
    """Whether the steel is given by a measured curve."""
    return steel.measured_curve is not None


MEASURED_STEEL = (
    LeftOut("both", ("curve_measure",), "no curve is given", lambda steel: not has_curve(steel)),
    Independent(
        "FE", _STRENGTHS, "a curve replaces them, with a warning if they differ from it", has_curve
    ),
)
TRILINEAR_STEEL = (
    *MEASURED_STEEL,
    LeftOut(
        "FE",
        ("hardening_strain",),
        "it follows the curve",
        lambda steel: (
            has_curve(steel) and steel.hardening_strain != steel.measured_curve.hardening_strain
        ),
    ),
)
NO_POISSON = Independent("both", ("poisson_ratio",), "the stress is uniaxial")
FORMULA_ON_CURVE = Independent("formula", _STRENGTHS, "a curve replaces them", has_curve)
STRENGTHS_ONLY = LeftOut(
    "formula", ("curve_stress",), "it knows the steel by its strengths, not by a curve's shape"
)
NO_CURVE = Independent("formula", CURVE, "see curve_stress, which draws the warning")
