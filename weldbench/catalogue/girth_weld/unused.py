"""The inputs of a weld that a side does not use, and why."""

from weldbench.catalogue.shared.unused import CURVE, FORMULA_ON_CURVE, MEASURED_STEEL, has_curve
from weldbench.modelling.unused import Independent, LeftOut, Unused

_CERTIFICATE = ("uniform_elongation", "plateau_strain")


def _zone_curve(zone: str) -> tuple[Unused, ...]:
    """What holds of the curve of "haz" or "weld"."""
    strain, stress, measure = (f"{zone}_{name}" for name in CURVE)
    ratio = f"{zone}_strength_ratio"
    return (
        LeftOut("both", (measure,), "no curve is given", lambda x: zone not in x.zone_curves),
        LeftOut(
            "both",
            (ratio,),
            f"{zone}_curve gives that strength",
            lambda x: zone in x.zone_curves and getattr(x, ratio) != x.curve_ratio(zone),
        ),
        LeftOut("formula", (stress,), "it takes that curve's tensile strength, and not its shape"),
        Independent("formula", (strain, measure), f"see {stress}, which draws the warning"),
    )


JOINT = (
    LeftOut("both", _CERTIFICATE, "the curve that is given has its own shape", has_curve),
    *_zone_curve("haz"),
    *_zone_curve("weld"),
    LeftOut("formula", ("cap_height",), "it was made for welds whose cap is ground flush"),
    LeftOut(
        "both",
        ("heat_input", "haz_width_coefficient"),
        "haz_width_ratio is given, and the HAZ's strength follows from that or is given too",
        lambda joint: None not in (joint.heat_input, joint.haz_width_ratio),
    ),
    LeftOut(
        "both",
        ("haz_width_coefficient",),
        "no heat_input is given",
        lambda joint: joint.heat_input is None,
    ),
    LeftOut("formula", ("root_gap",), "it takes the weld metal as wide"),
    LeftOut("formula", ("imperfection",), "it takes the two sides of the weld as alike"),
    Independent(
        "formula", ("groove_angle",), "the thesis found no effect up to 60 degrees (fig. 2.15)"
    ),
    Independent("formula", ("model_length",), "it sets the size of the FE model"),
    Independent("formula", ("poisson_ratio",), "plastic flow sets the maximum load"),
)
PRESSURE_EXPONENT = (
    Independent("FE", ("pressure_exponent",), "it is a coefficient of the formula"),
    LeftOut(
        "both", ("pressure_exponent",), "there is no pressure", lambda weld: not weld.is_pressurised
    ),
)
_RATIOS_ONLY = "it takes the HAZ's width and the hoop stress as ratios"

UNUSED: tuple[Unused, ...] = (
    *MEASURED_STEEL,
    *JOINT,
    *PRESSURE_EXPONENT,
    FORMULA_ON_CURVE,
    Independent("formula", ("diameter", "thickness"), _RATIOS_ONLY),
)
