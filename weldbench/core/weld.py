"""The inputs of the models of a weld with a softened heat-affected zone (HAZ)."""

from typing import Self

from pydantic import model_validator

from weldbench.core.inputs import Inputs, number
from weldbench.core.joint_steels import JointSteels
from weldbench.core.operation import PressurisedPipe
from weldbench.core.pipeline import Pipeline, StraightLine

GAUGE = 150.0
"""Distance from the weld, in mm, at which the FE reads the strain."""
_FROM_HEAT = ("haz_width_ratio", "haz_strength_ratio")


class SoftJoint(JointSteels):
    """A butt weld between two pieces of one base metal."""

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
        "of eq. 2.2; table 5.3 needs 0.024", "mm^3/J", default=0.02, gt=0, plausible=(0.005, 0.1)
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
    )

    @model_validator(mode="after")
    def _has_a_haz(self) -> Self:
        missing = [name for name in _FROM_HEAT if getattr(self, name) is None]
        if "haz" in self.zone_curves and "haz_strength_ratio" in missing:
            missing.remove("haz_strength_ratio")
        if missing and self.heat_input is None:
            raise ValueError(f"missing input: give {' and '.join(missing)}, or heat_input")
        return self


class Plate(Inputs):
    """A flat specimen."""

    thickness: float = number("thickness", "mm", gt=0, plausible=(1, 100))
    width: float = number("width", "mm", gt=0, plausible=(2, 5000))


class FlatBar(SoftJoint, Plate):
    """A flat tensile specimen across the weld."""

    groove_angle: float = number("included angle of the groove", "deg", default=0.0, ge=0, le=120)
    model_length: float = number("length of the model (FE only)", "mm", default=400.0, gt=0)

    @property
    def has_faces_alike(self) -> bool:
        """Whether the groove is square and the cap flush, so that mid-thickness is a mirror."""
        return not (self.groove_angle or self.cap_height)


class GirthWeld(SoftJoint, PressurisedPipe):
    """A pressurised pipe with a girth weld, pulled to maximum load."""

    pressure_exponent: float = number(
        "power of the hoop stress in eq. 3.12; see the errata",
        "",
        default=1.0,
        gt=0,
        plausible=(1, 2),
    )
    groove_angle: float = number("included angle of the groove", "deg", default=60.0, ge=0, le=120)
    model_length: float = number("length of the model (FE only)", "mm", default=600.0, gt=0)


class Liquefaction(GirthWeld, StraightLine):
    """A girth weld in a pipeline that must survive flow across it and flow along it."""

    axial_zone_width: float = number(
        "length of pipe in ground that flows along it",
        "mm",
        default=500000.0,
        gt=0,
        plausible=(2000, 5e6),
    )

    @model_validator(mode="after")
    def _has_its_axial_zone(self) -> Self:
        """A zone that is longer than the usual axial one may be meant for both flows."""
        is_unsaid = "axial_zone_width" not in self.model_fields_set and self.profile != "step"
        if is_unsaid and self.zone_width > self.axial_zone_width:
            raise ValueError(
                "zone_width is for flow across the pipe, and is longer than the usual 500 m for "
                "flow along it; give axial_zone_width too"
            )
        return self

    def flow(self, angle: float) -> Pipeline:
        """The pipeline under one of the two flows: `angle` is 90 or 0."""
        inputs = {name: getattr(self, name) for name in StraightLine.model_fields}
        width = self.zone_width if angle else self.axial_zone_width
        return Pipeline.model_construct(None, **inputs | {"flow_angle": angle, "zone_width": width})

    def beam(self, angle: float) -> Pipeline:
        """That pipeline for the FE. Given a uniform elongation, it has the weld's base metal."""
        curve = self.base_curve
        if self.uniform_elongation is None or self.measured_curve or curve is None:
            return self.flow(angle)
        points = {"curve_strain": curve.strain.tolist(), "curve_stress": curve.stress.tolist()}
        return self.flow(angle).model_copy(update=points | {"curve_measure": "nominal"})
