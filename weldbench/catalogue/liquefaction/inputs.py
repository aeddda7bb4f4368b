"""The inputs of the `liquefaction-check` model."""

from typing import Self

from pydantic import model_validator

from weldbench.catalogue.girth_weld.inputs import GirthWeld
from weldbench.catalogue.pipeline.inputs import VERTICAL_SPRINGS, Pipeline, StraightLine
from weldbench.modelling.inputs import number
from weldbench.modelling.quantity import METRES


class Liquefaction(GirthWeld, StraightLine):
    """A girth weld in a pipeline that must survive flow across it and flow along it."""

    axial_zone_width: float = number(
        "length of pipe in ground that flows along it",
        "mm",
        default=500000.0,
        gt=0,
        plausible=(2000, 5e6),
        display=METRES,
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

    def flows(self) -> tuple[Pipeline, Pipeline]:
        """The pipeline under flow across it, and under flow along it.

        It has no vertical springs, which only the FE reads.
        """
        across = self._line(90.0, **dict.fromkeys(VERTICAL_SPRINGS))
        return across, across.model_copy(update=self._flow(0.0))

    def beam(self, angle: float) -> Pipeline:
        """For the FE, at 90° or 0°. Given a uniform elongation, it has the weld's base metal."""
        line, curve = self._line(angle), self.base_curve
        if self.uniform_elongation is None or self.measured_curve or curve is None:
            return line
        points = {"curve_strain": curve.strain.tolist(), "curve_stress": curve.stress.tolist()}
        return line.model_copy(update=points | {"curve_measure": "nominal"})

    def _line(self, angle: float, **springs: None) -> Pipeline:
        inputs = {name: getattr(self, name) for name in StraightLine.specs()}
        return Pipeline.model_construct(None, **(inputs | self._flow(angle)), **springs)

    def _flow(self, angle: float) -> dict[str, float]:
        width = self.zone_width if angle else self.axial_zone_width
        return {"flow_angle": angle, "zone_width": width}
