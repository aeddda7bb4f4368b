"""The error of load steps is measured apart from the mesh's, on solves whose errors are known."""

import pytest

import weldbench
from tests.messages import holding
from weldbench.modelling import FiniteElements, Inputs, Model, Outcome, Quantity
from weldbench.modelling.model import InSteps
from weldbench.solving.convergence import converge


def solved(solve, accuracy="standard", **known):
    fe = FiniteElements(InSteps(lambda case, *levels: solve(*levels)), "", refinement=2)
    quantities = tuple(Quantity(name, "", "").converging(**known) for name in ("y", "list", "ends"))
    return converge(Model("m", "", Inputs, quantities, fe=fe), Inputs(), accuracy)


def erring(level, halvings, order=2):
    """Exactly 1, but for errors of opposite sign in the mesh and in the steps."""
    y = 1 + 0.01 / 4**level - 0.004 / 2 ** (order * halvings)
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
    assert is_failure or found.estimates["y"].error > 1e-4


@pytest.mark.parametrize(("size", "halvings"), [(0.003, 0), (0.01, 1), (0.2, 3), (5.0, 3)])
def test_steps_are_halved_for_every_mesh_while_their_error_is_large(size, halvings):
    asked = []

    def solve(level, x):
        asked.append((level, x))
        return Outcome({"y": 1 + 0.001 / 4**level + size / 4**x})

    found = solved(solve)
    assert {x for level, x in asked if level} == {halvings}
    assert abs(found.estimates["y"].value - 1) < found.estimates["y"].error
    assert holding(found.outcome.warnings, "load steps") if size > 1 else not found.outcome.warnings


def test_a_strain_that_runs_away_under_thrust_gets_shorter_steps():
    """The usual steps put it a third too high. 0.0697 is from 16 times as many, at level 3."""
    inputs = {"diameter": 508, "thickness": 9.5, "grade": "X52", "curve_shape": "ramberg-osgood"}
    inputs |= {"pressure_factor": 0.4, "temperature_change": 80, "cover": 900}
    inputs |= {"unit_weight": "18 kN/m3", "friction_angle": 38, "profile": "step"}
    found = weldbench.run("pipeline", flow_angle=150, ground_displacement=350, **inputs)
    assert found.fe["peak_compressive_strain"] == pytest.approx(0.0697, rel=0.01)
