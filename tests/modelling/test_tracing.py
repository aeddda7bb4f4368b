"""A trace gives expressions that are the formula, on every branch and for other numbers too."""

import numpy as np
import pytest

from weldbench.core.symbols import Symbol, found, iterate, named, untraced
from weldbench.modelling.tracing import given, steps_to


def _over(a, b):
    return a / ((1 + b**2) / (2 + np.sin(b)))


_UNARY = (np.negative, np.abs, np.sin, np.tanh, np.arctan, np.expm1, np.sign, np.radians)
_BINARY = (np.add, np.subtract, np.multiply, _over, np.minimum, np.maximum, np.hypot)
_CONSTANTS = (0.0, 1.0, -1.0, -0.175, 2 / 3, np.pi / 2, 1 / 1.3, 2**0.5, 0.123456789012345)


def start(name, value):
    return given(value, Symbol(name, origin="input"))


def at(steps, **values):
    for step in steps:
        if not step.symbol.origin:
            values[step.name] = float(step.statement.evaluate(values))
    return values[steps[-1].name]


def random_formula(seed, x, y):
    """Its steps share three names, and its branches depend on the numbers."""
    draw, known = np.random.default_rng(seed), [x, y]

    def pick(options):
        return options[draw.integers(len(options))]

    for _ in range(12):
        a, b, c = pick(known), pick(known), pick([*known, *_CONSTANTS])
        value = pick(
            [
                pick(_UNARY)(np.clip(a, -3, 3)),
                pick(_BINARY)(*pick([(a, c), (c, a)])),
                np.where((a < 0.21) | ~(b >= np.float64(0.53)), b, c * a)[()],
            ]
        )
        known.append(named(value, pick(["x", "s", "lambda"])) if draw.random() < 0.6 else value)
    return known[-1] + known[-2]


@pytest.mark.parametrize("seed", range(100))
def test_the_steps_from_one_case_give_the_formula_in_others(seed):
    steps, _ = steps_to({"result": random_formula(seed, start("x", 0.3), start("y", -1.7))})
    assert len({step.name for step in steps}) == len(steps)
    for x, y in np.random.default_rng(seed).normal(size=(5, 2)):
        expected = random_formula(seed, x, y)
        assert at(steps, x=x, y=y) == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("branch", [bool, float, lambda x: max(x, 1.0), lambda x: x > 0 or 2])
def test_what_would_freeze_a_branch_is_refused(branch):
    with pytest.raises(TypeError):
        branch(start("x", 2.0))


def test_named_iterates_keep_a_loop_small():
    square = root = start("x", 2.0)
    for _ in range(40):
        root = iterate((root + square / root) / 2, "root")
    steps, _ = steps_to({"root": root})
    assert len(steps) == 41
    assert at(steps, x=49.0) == pytest.approx(7)


def test_a_search_is_a_step_with_no_equation():
    x = start("x", 2.0)
    steps, _ = steps_to({"y": 2 * found(np.interp(untraced(x), [0, 4], [0, 1]), x, "s", "read")})
    assert [(step.name, step.statement is None, step.value) for step in steps] == [
        ("x", True, 2),
        ("s", True, 0.5),
        ("y", False, 1),
    ]


def test_a_constant_is_printed_as_a_paper_has_it():
    x = start("x", 2.0)
    steps, _ = steps_to({"y": 0.905 + -0.175 * x ** (1 / 1.3) + np.pi / 2 * 1.0 * x ** (2 / 3)})
    assert steps[-1].statement.text() == "0.905 - 0.175 * x**(1 / 1.3) + pi / 2 * x**(2 / 3)"
