"""The error of load steps is measured apart from the mesh's, on solves whose errors are known."""

import pytest

from weldbench.modelling import FiniteElements, Inputs, Model, Outcome, Quantity
from weldbench.modelling.model import InSteps
from weldbench.solving.convergence import converge


def solved(solve, accuracy="standard", **known):
    fe = FiniteElements(InSteps(lambda case, *levels: solve(*levels)), "", refinement=2)
    quantities = tuple(Quantity(name, "", "").converging(**known) for name in ("y", "list", "ends"))
    return converge(Model("m", "", Inputs, quantities, fe=fe), Inputs(), accuracy)


def erring(level, halvings, order=2):
    """Exactly 1, but for errors of opposite sign in the mesh and in the steps."""
    y = 1 + 0.01 / 4**level - 0.01 / 2 ** (order * halvings)
    return Outcome({"y": y, "list": [y, -30 * y]})


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("accuracy", ["standard", "fine"])
def test_the_meshes_show_their_trend_and_the_estimate_holds_both_errors(accuracy, order):
    found = solved(lambda *x: erring(*x, order), accuracy)
    y = found.estimates["y"]
    assert (y.trend, y.order) == ("monotone", pytest.approx(2))
    assert abs(y.value - 1) < y.error < 3 * abs(y.value - 1)
    assert found.list_errors["list"] == pytest.approx([y.error, 30 * y.error])


def test_an_error_of_the_first_order_is_taken_away():
    found = solved(lambda *x: erring(*x, order=1), is_first_order_in_steps=True).estimates["y"]
    assert found.value == pytest.approx(1, abs=1e-12)
    assert found.values == pytest.approx([1.01, 1.0025, 1.000625])
    assert found.error == pytest.approx(3 * 0.000625)


@pytest.mark.parametrize(("accuracy", "count"), [("quick", 1), ("standard", 4), ("fine", 5)])
def test_nothing_is_solved_twice(accuracy, count):
    asked = []
    solved(lambda *x: asked.append(x) or erring(*x), accuracy)
    assert len(asked) == len(set(asked)) == count


@pytest.mark.parametrize(("fails_on", "is_failure"), [({0}, False), ({0, 2}, True)])
def test_what_gives_way_only_in_shorter_steps_is_not_passed_as_intact(fails_on, is_failure):
    def solve(level, halvings):
        if halvings and level in fails_on:
            return Outcome({"ends": True}, failure="it folds")
        return erring(level, halvings)

    found = solved(solve)
    assert bool(found.outcome.failure) is is_failure
    assert is_failure or found.estimates["y"].error > 0.01
