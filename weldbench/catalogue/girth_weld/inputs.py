"""The inputs of the models of a weld with a softened heat-affected zone (HAZ)."""

from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from weldbench.catalogue.girth_weld.steels import JointSteels
from weldbench.catalogue.shared.pipe import PressurisedPipe
from weldbench.core.published import HAZ_WIDENING
from weldbench.modelling.inputs import number

GAUGE = 150.0
"""Distance from the weld, in mm, at which the FE reads the strain."""
_FROM_HEAT = ("haz_width_ratio", "haz_strength_ratio")


class SoftJoint(JointSteels):
    """A butt weld between two pieces of one base metal."""

    if TYPE_CHECKING:  # the pipe or the plate declares these
        thickness: float
        groove_angle: float
        model_length: float

    haz_width_ratio: float | None = number(
        "width of one HAZ over the thickness",
        "",
        default=None,
        ge=0,
        plausible=(0, 1.5),
        derived="from heat_input",
    )
    haz_strength_ratio: float | None = number(
        "strength of the HAZ over the base metal's",
        "",
        default=None,
        gt=0,
        plausible=(0.5, 1.3),
        derived="from haz_curve, or heat_input",
    )
    heat_input: float | None = number(
        "heat input of the weld",
        "J/mm",
        default=None,
        gt=0,
        plausible=(200, 10000),
        replaces=_FROM_HEAT,
    )
    haz_width_coefficient: float = number(
        "of eq. 2.2; table 5.3 needs 0.024",
        "mm^3/J",
        default=HAZ_WIDENING,
        gt=0,
        plausible=(0.005, 0.1),
        blank="allowed",
    )
    weld_strength_ratio: float = number(
        "strength of the weld metal over the base metal's",
        "",
        default=1.0,
        gt=0,
        plausible=(0.5, 2),
    )
    root_gap: float = number("gap at the root (FE only)", "mm", default=5.0, gt=0)
    cap_height: float = number(
        "of the weld's cap, which spans the groove (FE only)",
        "mm",
        default=0.0,
        ge=0,
        plausible=(0, 6),
    )
    imperfection: float = number(
        "one side is weaker by this share, the other stronger (FE only)",
        "",
        default=0.005,
        ge=0,
        lt=0.5,
        blank="allowed",
    )

    @model_validator(mode="after")
    def _has_a_haz(self) -> Self:
        missing = [name for name in _FROM_HEAT if getattr(self, name) is None]
        if "haz" in self.zone_curves and "haz_strength_ratio" in missing:
            missing.remove("haz_strength_ratio")
        if missing and self.heat_input is None:
            raise ValueError(f"missing input: give {' and '.join(missing)}, or heat_input")
        return self

    @property
    def haz_ratios(self) -> tuple[float, float]:
        """Width and strength of the HAZ, once they have been derived."""
        assert self.haz_width_ratio is not None
        assert self.haz_strength_ratio is not None
        return self.haz_width_ratio, self.haz_strength_ratio


class GirthWeld(SoftJoint, PressurisedPipe):
    """A pressurised pipe with a girth weld, pulled to maximum load."""

    pressure_exponent: float = number(
        "power of the hoop stress in eq. 3.12; see the errata",
        "",
        default=1.0,
        gt=0,
        plausible=(1, 2),
        blank="allowed",
    )
    groove_angle: float = number("included angle of the groove", "deg", default=60.0, ge=0, le=120)
    model_length: float = number(
        "length of the model (FE only)", "mm", default=600.0, gt=0, blank="allowed"
    )
