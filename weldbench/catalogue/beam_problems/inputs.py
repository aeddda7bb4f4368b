"""The inputs of the beam problems that have exact solutions."""

from typing import Literal

from weldbench.catalogue.shared.pipe import OperatedPipe, Pipe
from weldbench.catalogue.shared.steel import TrilinearSteel
from weldbench.core.grades import YOUNGS_MODULUS
from weldbench.modelling.inputs import choice, number
from weldbench.modelling.quantity import PERCENT


class ElasticPipe(Pipe):
    """A pipe that never yields."""

    youngs_modulus: float = number(
        "Young's modulus", "MPa", default=YOUNGS_MODULUS, gt=0, blank="allowed"
    )

    @property
    def rigidity(self) -> float:
        """EI, in N mm2."""
        return self.youngs_modulus * self.second_moment


class StretchedBar(TrilinearSteel, Pipe):
    """A pipe pulled along its axis."""

    strain: float = number("extension over length", "", gt=0, display=PERCENT)


class RolledCantilever(ElasticPipe):
    """A cantilever whose free end is turned."""

    length: float = number("length", "mm", gt=0)
    end_rotation: float = number("rotation of the free end", "deg", gt=0, le=720)


class BeamOnSprings(ElasticPipe):
    """An endless pipe on elastic springs, pushed sideways at one point."""

    foundation_modulus: float = number("force per length per deflection", "MPa", gt=0)
    deflection: float = number("deflection under the load", "mm", gt=0)


class PlasticBending(ElasticPipe):
    """A perfectly plastic pipe in pure bending."""

    yield_strength: float = number("yield strength", "MPa", gt=0)
    surface_strain: float = number(
        "bending strain at the outer surface", "", gt=0, le=1, display=PERCENT
    )


class PressurisedTube(TrilinearSteel, Pipe):
    """A pressurised pipe, stretched or bent as a beam and as a 3D solid."""

    pressure_factor: float = number("hoop stress over yield strength", "", ge=0, le=1)
    load: Literal["tension", "bending"] = choice("tension, or bending at a fixed length")
    strain: float = number(
        "at the outer surface, from the pressurised state", "", gt=0, le=0.1, display=PERCENT
    )

    @property
    def strain_and_curvature(self) -> tuple[float, float]:
        """Of the pipe's axis."""
        return (
            (self.strain, 0.0) if self.load == "tension" else (0.0, 2 * self.strain / self.diameter)
        )

    def operated(self) -> OperatedPipe:
        """The pipe as the models of a buried line take it."""
        return OperatedPipe.parse(self.model_dump(exclude={"load", "strain"}, exclude_none=True))
