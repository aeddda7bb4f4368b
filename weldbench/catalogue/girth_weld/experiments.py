"""The physical tests that the welds' FE has been compared with.

Each deviation is measured by a check of the built-in suite, and a test holds the two together.
"""

from collections.abc import Mapping

from weldbench.modelling.outcome import Value
from weldbench.modelling.validation import Experiments


def _knows_its_elongation(inputs: Mapping[str, Value]) -> bool:
    return "uniform_elongation" in inputs or "curve_strain" in inputs


def _has_only_strengths(inputs: Mapping[str, Value]) -> bool:
    return not _knows_its_elongation(inputs)


GIRTH_WELD = (
    Experiments(
        specimens="a pressurised pipe and a wide plate, given the steel's uniform_elongation",
        source="Onuki 2025, section 3.5.3",
        tests=2,
        deviations={"joint_strength": (-0.022, 0.030), "strain_capacity": (-0.50, 0.25)},
        check="full-scale tests, with uniform elongation",
        applies=_knows_its_elongation,
    ),
    Experiments(
        specimens="a pressurised pipe and a wide plate, given only the steel's two strengths",
        source="Onuki 2025, section 3.5.3",
        tests=2,
        deviations={"joint_strength": (-0.038, 0.027), "strain_capacity": (-0.73, -0.29)},
        check="full-scale tests, from two strengths",
        applies=_has_only_strengths,
    ),
)
FLAT_BAR = (
    Experiments(
        specimens="two flat bars and a wide plate",
        source="Onuki 2025, table 2.3 and section 3.5.3",
        tests=3,
        deviations={"joint_strength": (-0.007, 0.025)},
        check="flat tensile tests",
    ),
)
