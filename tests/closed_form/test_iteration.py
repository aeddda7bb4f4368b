from typing import NamedTuple

import numpy as np

from weldbench.closed_form.iteration import iterate


class Halving(NamedTuple):
    value: object
    steps: object = 0.0


def halve(state):
    return Halving(state.value / 2, state.steps + 1), state.value / 2 < 1


def test_each_case_stops_when_it_has_settled():
    last, is_settled = iterate(halve, Halving(np.array([[8.0, 1.0], [3.0, 20.0]])), 10)
    assert (last.steps.tolist(), is_settled) == ([[4, 1], [2, 5]], True)


def test_one_case_that_does_not_settle_is_reported():
    last, is_settled = iterate(halve, Halving(np.array([1.0, 64.0, 4.0])), 3)
    assert (last.value.tolist(), is_settled) == ([0.5, 8.0, 0.5], False)


def test_a_number_stays_a_number():
    assert isinstance(iterate(halve, Halving(3.0), 10)[0].value, float)
