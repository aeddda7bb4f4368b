"""The `fatigue-test` model: a broken specimen, rated as Hayashi does."""

from weldbench.closed_form import fatigue_strength as fatigue
from weldbench.modelling.inputs import Inputs, number
from weldbench.modelling.model import Formula, Model
from weldbench.modelling.outcome import Outcome
from weldbench.modelling.quantity import Quantity
from weldbench.sections.rating import STRENGTH, with_class


class FatigueTest(Inputs):
    """A fatigue test, rated by the S-N line through it (Hayashi, section 3.3)."""

    stress_range: float = number("stress range of the test", "MPa", gt=0)
    cycles: float = number("cycles to failure", "", gt=0)
    reference_stress_range: float = number("stress range of the reference test", "MPa", gt=0)
    reference_cycles: float = number("its cycles to failure", "", gt=0)


def _test(test: FatigueTest) -> Outcome:
    point = test.stress_range, test.cycles
    ratio = fatigue.strength_ratio(*point, test.reference_stress_range, test.reference_cycles)
    strength = float(fatigue.stress_range_at(fatigue.RATED_CYCLES, *point))
    return Outcome(with_class(strength) | {"strength_ratio": float(ratio)})


FATIGUE_TEST = Model(
    name="fatigue-test",
    summary="A fatigue test, rated by the S-N line through it",
    inputs=FatigueTest,
    quantities=(*STRENGTH, Quantity("strength_ratio", "", "r: to the reference, at equal life")),
    formulas=(Formula("a broken specimen", "Hayashi 2008, eqs. 3-5", _test),),
    is_check_problem=True,
)

MODELS = (FATIGUE_TEST,)
