"""The first guess at a step."""

import numpy as np
import pytest

from weldbench.fem.acceleration import Trend

LOADS = np.array([0.0, 0.1, 0.3, 0.4, 0.7, 0.8])


def guess_at_the_last(path, loads=LOADS):
    steps, places = np.diff(loads), np.array([[path(x), -2 * path(x)] for x in loads])
    slopes = np.diff(places, axis=0) / steps[:, None]
    trend = Trend(steps[0], slopes[0])
    for step, slope in zip(steps[1:-1], slopes[1:-1], strict=True):
        trend = trend.after(step, slope)
    return (places[-2] + trend.movement(steps[-1]))[0]


@pytest.mark.parametrize(
    "path",
    [lambda x: 3 * x, lambda x: x - 4 * x**2, lambda x: abs(x - 0.3), lambda x: 0.0],
    ids=["a line", "a parabola", "a line after a kink", "at rest"],
)
def test_the_guess_is_exact(path):
    assert guess_at_the_last(path) == pytest.approx(path(LOADS[-1]))


def test_steps_that_double_are_guessed_along_a_line():
    """A limit load is approached so, and a parabola there costs more iterations than it saves."""
    assert guess_at_the_last(np.square, [1, 2, 4, 8, 16]) == pytest.approx(64 + 12 * 8)
