"""A family of random cases passes only if enough of them give values."""

import joblib
import pytest

from scripts import robustness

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
