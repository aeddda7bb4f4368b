"""Code for one case must give each case of a stack its own answer, or else none."""

import math

import numpy as np
import pytest

from weldbench.core.errors import require
from weldbench.modelling.per_case import for_each, per_case

NUMBERS = [0.0, -0.0, 0.5, 1.0, 2.0, 2.5, 1e7, -3.0]


@pytest.mark.parametrize(
    "function",
    [
        lambda x: "in" if 0 < x <= 2 else "out",
        lambda x: x in (0, 2),
        lambda x: (x, 1) == (2.5, 1),
        lambda x: x or 7.0,
        lambda x: max(x, 1.0, 2 - x),
        lambda x: 2.0 * math.ceil(x),
        lambda x: f"{x} or {x:.3g}{2 * x:g} {{mm}}",
        lambda x: "{:g}/{}".format(x, "a"),
        lambda x: {"x": x, "texts": (f"{x:g}",) if x > 1 else ()},
    ],
)
def test_each_case_has_its_own_answer(function):
    found = [*for_each(function, (per_case(NUMBERS),), len(NUMBERS))]
    assert repr(found) == repr([function(x) for x in NUMBERS])


def _doubled_in_place(x):
    x *= 2
    return x


@pytest.mark.parametrize("count", [1, len(NUMBERS)])
@pytest.mark.parametrize("function", [math.exp, float, int, str, hash, round, _doubled_in_place])
def test_code_that_needs_one_number_gives_no_answer(function, count):
    assert [*for_each(function, (per_case(NUMBERS[:count]),), count)] == [None] * count


@pytest.mark.parametrize("function", [lambda x: 1 / x, lambda x: require(x != 0, "no") or 1 / x])
def test_a_refused_case_has_no_answer_and_the_others_have(function):
    found = [*for_each(function, (per_case(np.arange(64.0)),), 64)]
    assert found == [None, *(1 / x for x in range(1, 64))]
