"""The inputs of the idealised beams behind Suzuki's hinge solutions."""

from weldbench.catalogue.beam_problems.inputs import ElasticPipe
from weldbench.modelling.inputs import number
from weldbench.modelling.quantity import METRES


class HingedPipe(ElasticPipe):
    """A pipe that is elastic until a hinge forms."""

    plastic_moment: float = number("moment of a hinge in straight pipe", "N*mm", gt=0)
    bearing: float = number("lateral soil force per length", "N/mm", gt=0)


class Subsidence(HingedPipe):
    """A clamped pipe under a subsiding zone (Suzuki, section 2)."""

    half_width: float = number("half the width of the zone", "mm", gt=0)
    load_ratio: float = number("load in the zone over the bearing beside it", "", gt=0, lt=1)


class ShearedPipe(HingedPipe):
    """A straight pipe across a step in stiff ground (Suzuki, section 4)."""

    ground_displacement: float = number("displacement of the ground", "mm", gt=0, display=METRES)


class AnchoredLeg(ShearedPipe):
    """A leg held at a bend, in stiff moving ground (Suzuki, section 5)."""

    bend_moment: float = number("moment of the hinge at the bend", "N*mm", gt=0)
