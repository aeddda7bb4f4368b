import math

import pytest

import weldbench
from scripts.random_cases import random_bend
from weldbench.catalogue.pipe_bend.fe import _in_operation
from weldbench.catalogue.pipe_bend.inputs import PipeBend
from weldbench.catalogue.shared.resolution import Resolution

BEND = {
    "diameter": 609.6,
    "thickness": 15.2,
    "grade": "X60",
    "bend_radius": 1828.8,
    "half_angle": 60,
}


def rotation(**inputs):
    return weldbench.run("pipe-bend", **BEND | inputs).fe["bend_rotation"]


def test_random_bends_solve_and_few_give_way():
    bends = map(random_bend, range(1000, 1060))
    results = [weldbench.run("pipe-bend", accuracy="quick", **bend) for bend in bends]
    turns = [result.fe["bend_rotation"] for result in results if not result.failure]
    assert len(turns) >= 50
    assert 0 < min(turns) < max(turns) < 180


def test_mirrored_flows_turn_the_bend_alike():
    left, right = (rotation(flow_direction=x, ground_displacement=1500) for x in (30, -30))
    assert left == pytest.approx(right, rel=1e-4)


def test_a_weaker_bend_turns_further():
    flow = {"flow_direction": 0, "ground_displacement": 300}
    assert rotation(**flow, bend_moment=1e9) > 1.2 * rotation(**flow, bend_moment=3e9)


def test_longer_legs_turn_the_bend_less_until_the_ground_carries_it_along():
    flow = {"half_angle": 45, "flow_direction": 180, "ground_displacement": 2000}
    turns = [rotation(**flow, anchor_distance=x) for x in (30e3, 200e3, 400e3)]
    assert turns == pytest.approx([15.3, 13.7, 0.0], abs=0.15)


def test_three_hinges_overrate_a_small_opening_bend_and_one_hinge_underrates_it():
    pipe = {"diameter": 114.3, "thickness": 7.62, "grade": "X42", "bend_radius": 342.9}
    flow = {"half_angle": 45, "flow_direction": 180, "ground_displacement": 1000}
    verdict = weldbench.run("pipe-bend", **pipe, **flow).verdict
    assert verdict["bend_rotation"] == "conservative"
    assert verdict["one_hinge_bend_rotation"] == "unconservative"


def test_ground_at_rest_turns_nothing():
    assert rotation(flow_direction=0, ground_displacement=0) == 0


@pytest.mark.parametrize(("half_angle", "direction"), [(45, 0), (60, 180), (80, 0), (85, 180)])
def test_an_elastic_bend_turns_by_the_curvature_between_its_tangent_points(half_angle, direction):
    """No length at the corner is rigid, however short the bend."""
    flow = {"half_angle": half_angle, "flow_direction": direction, "ground_displacement": 5}
    bend = PipeBend.parse(BEND | flow | {"bend_moment": 1e10})
    buried, path = _in_operation(bend, bend.curve, Resolution(0))
    path.follow([1.0])
    between = slice(*buried.tangents)
    moments = path.state.history.resultants[:, 1].reshape(-1, 2).mean(axis=1)[between]
    turn = moments @ buried.beam.lengths[between] / (bend.youngs_modulus * bend.second_moment)
    assert abs(buried.turn(path.state)) == pytest.approx(abs(math.degrees(turn)), rel=1e-6)
