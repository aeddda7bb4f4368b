"""The inputs of the `fatigue-test` model."""

from weldbench.modelling.inputs import Inputs, number


class FatigueTest(Inputs):
    """A fatigue test, rated by the S-N line through it (Hayashi, section 3.3)."""

    stress_range: float = number("stress range of the test", "MPa", gt=0)
    cycles: float = number("cycles to failure", "", gt=0)
    reference_stress_range: float = number("stress range of the reference test", "MPa", gt=0)
    reference_cycles: float = number("its cycles to failure", "", gt=0)
