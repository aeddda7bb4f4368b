"""A family of random cases passes only if enough of them give values."""

import joblib
import pytest

from scripts import convergence_speed, robustness
from weldbench.catalogue.registry import MODELS

TEARING = {"profile": "step", "flow_angle": 0, "ground_displacement": 9000}


@pytest.mark.parametrize(
    ("torn", "sample", "passes"), [(0, 2, True), (1, 0, True), (2, 0, False), (5, 0, False)]
)
def test_a_family_fails_if_too_many_of_its_cases_give_way(pipe, torn, passes, sample):
    def draw(seed):
        return pipe | (TEARING if seed < torn else {"ground_displacement": 300})

    family = robustness.Family("five pipes", "pipeline", draw, 5, sample, 3, short=(5, sample))
    with joblib.parallel_config(backend="sequential"):
        assert robustness.study(family, short=True) is passes


def test_every_model_is_timed_against_the_release():
    timed = {family.model for family in robustness.FAMILIES if family.timed[0]}
    assert {name for name, model in MODELS.items() if not model.is_check_problem} <= timed


def solved(trend="monotone", error=0.01, value=1.0, seconds=1.0):
    name = "peak_tensile_strain"
    found = {
        "convergence": {name: {"trend": trend}},
        "fe": {name: value},
        "fe_error": {name: error},
    }
    return found | {"seconds": seconds, "error": None}


@pytest.mark.parametrize(
    ("results", "held", "missed"),
    [
        ([solved(), solved("settled", seconds=1.5)], [True], None),
        ([solved(), solved("not monotone")], [True], "steady"),
        ([*[solved("settled", value=0.0)] * 20, solved("not converging")], [True], "steady"),
        ([solved()], [True] * 9 + [False], "inside"),
        ([solved()], [], "inside"),
        ([solved(error=0.011)], [True], "median"),
        ([solved(seconds=1.4)], [True], "time"),
        ([solved() | {"error": "no equilibrium"}], [True], "solves"),
    ],
)
def test_the_benchmark_of_convergence_misses_just_the_target_that_fails(results, held, missed):
    family = robustness.FAMILIES[0]
    cases = [convergence_speed.Compared(family, result, solved()) for result in results]
    targets = convergence_speed.judge(cases, {family.title: held})
    assert [missed in name for name, is_met in targets.items() if not is_met] == [True] * bool(
        missed
    )
