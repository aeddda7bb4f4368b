"""Equilibrium in the deflected shape, against beam-column theory and CalculiX."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import brentq

import weldbench
from scripts import second_order
from tests.messages import holds
from tests.sections.drawn import EDGE_CRACK, NU, E, run, values
from weldbench.fem import corotation, plasticity
from weldbench.fem.analysis import Material

pytestmark = pytest.mark.usefixtures("gmsh")

SECOND = {"kinematics": "second order"}


def peaked(stress, t=8, half=400, peak=4):
    """Half of a butt joint with angular misalignment, and pinned ends."""
    end = [[half, -t / 2], [half, t / 2]]
    toe = [0, peak - t / 2]
    return {
        "outline": [toe, *end, [0, peak + t / 2]],
        "supports": [
            {"along": [toe, [0, peak + t / 2]], "hold": "x"},
            {"at": [half, 0], "hold": "y"},
        ],
        "tractions": [{"along": end, "stress": [stress, 0]}],
        "hot_spots": [{"name": "toe", "at": toe, "towards": end[0], "thickness": t}],
    }


def magnification(stress, t=8, half=400, peak=4):
    beta = 2 * half / t * math.sqrt(3 * abs(stress) * (1 - NU**2) / E)
    return 1 + 6 * peak / t * (math.tanh(beta) if stress > 0 else math.tan(beta)) / beta


def euler(t=8, half=400):
    return math.pi**2 * E / (1 - NU**2) * t**2 / 12 / (2 * half) ** 2


@pytest.mark.parametrize("seed", range(6))
def test_a_misaligned_plate_is_a_beam_column(seed):
    draw = np.random.default_rng(seed)
    t = draw.uniform(5, 30)
    shape = {"t": t, "half": t * draw.uniform(25, 60), "peak": t * draw.uniform(0.1, 0.6)}
    stress = euler(t, shape["half"]) * (draw.uniform(1, 6) if seed % 2 else -draw.uniform(0.3, 0.7))
    (found,) = values(peaked(stress, **shape) | SECOND, "toe.stress")
    assert found / stress == pytest.approx(magnification(stress, **shape), rel=0.01)
    with pytest.raises(weldbench.InputError, match=r'"linear".*"second order".*give kinematics'):
        run(peaked(stress, **shape), "toe.stress")


@pytest.mark.parametrize("accuracy", ["quick", "standard", "fine"])
def test_the_refusal_shows_both_values_at_any_accuracy(accuracy):
    with pytest.raises(weldbench.InputError, match=r"is 60\d with .* is 25\d with"):
        run(peaked(150 + len(accuracy) / 100), "toe.stress", accuracy=accuracy)


def test_a_stiff_section_needs_no_word_and_has_the_linear_result():
    plain, linear = (values(EDGE_CRACK | x, "tip1.k1") for x in ({}, {"kinematics": "linear"}))
    assert plain == linear


@pytest.mark.parametrize("peak", [0, 0.5])
def test_past_buckling_the_section_gives_way(peak):
    section = peaked(-1.25 * euler(), peak=peak)
    result = run(section | SECOND, "toe.stress")
    assert (result.fe, holds(result.failure, "buckles", "0.8")) == ({}, True)
    with pytest.raises(weldbench.InputError, match="buckles"):
        run(section, "toe.stress")


def test_a_ring_buckles_under_a_pressure_that_follows_it():
    """That is 3 E I / r³. A pressure that kept its direction would need 4."""
    critical = 3 * E / (1 - NU**2) * 2**3 / 12 / 100**3
    ring = {
        "outline": [[0, 0], [101, 0], [101, 101, 101], [0, 101]],
        "holes": [{"centre": [0, 0], "radius": 99}],
        "supports": [
            {"along": [[99, 0], [101, 0]], "hold": "y"},
            {"along": [[0, 99], [0, 101]], "hold": "x"},
        ],
        "pressures": [{"along": [[101, 0], [101, 101], [0, 101]], "pressure": 2 * critical}],
    }
    factor = float(re.search(r"\d\.\d+", run(ring | SECOND, "support1.y").failure)[0])
    assert factor == pytest.approx(0.5, rel=0.02)


def test_a_shallow_arch_gives_way_where_it_snaps_through():
    """Its far side is stable again, so a long step could land there unseen."""
    arch = {
        "outline": [[0, 10], [300, 0], [300, 2], [0, 12]],
        "supports": [{"along": [[0, 10], [0, 12]], "hold": "x"}, {"at": [300, 1], "hold": "xy"}],
        "forces": [{"along": [[0, 10], [0, 12]], "force": [0, -20]}],
    }
    assert "buckles" in run(arch | SECOND, "support2.y").failure


@pytest.mark.parametrize("stress", [1, 30, 200])
def test_a_strength_is_at_its_own_load_whatever_load_is_typed(stress):
    exact = brentq(lambda x: x * magnification(x) - 90, 1, 90)
    assert values(peaked(stress) | SECOND, "toe.strength") == pytest.approx([exact], rel=0.01)
    with pytest.raises(weldbench.InputError, match="give kinematics"):
        run(peaked(stress), "toe.strength")


def test_the_limit_load_of_a_slender_strut_is_under_eulers():
    strut = peaked(-10, half=200, peak=1) | {"materials": [{"yield_strength": 355}]}
    strut["supports"][1] = {"at": [200, 0], "hold": "y"}
    strut["materials"].append({"zone": [[190, -9], [201, -9], [201, 9], [190, 9]]})
    (found,) = values(strut | SECOND, "limit_factor")
    first_yield = brentq(lambda x: x * magnification(-x, half=200, peak=1) - 355, 1, 74)
    assert first_yield < 10 * found < euler(half=200)
    with pytest.raises(weldbench.InputError, match="give kinematics"):
        run(strut, "limit_factor")


def test_j_in_second_order_is_that_of_its_k():
    long = second_order.PROBLEMS["an edge crack"].keys | SECOND
    long["tractions"] = [long["tractions"][0] | {"stress": [80, 0]}]
    (elastic,) = values(long, "tip1.j")
    (plastic,) = values(long | {"materials": [{"yield_strength": 1e5}]}, "tip1.j")
    assert plastic == pytest.approx(elastic, rel=0.01)
    assert elastic < 0.9 * values(long | {"kinematics": "linear"}, "tip1.j")[0]


@pytest.mark.parametrize("name", list(second_order.PROBLEMS)[::2])
def test_calculix_agrees(name, ccx):
    factor = second_order.PROBLEMS[name].factors[len(name) % 2]
    linear, ours, theirs = second_order.compared(name, factor, level=1)
    assert ours == pytest.approx(theirs, rel=second_order.TOLERANCE)
    assert linear != pytest.approx(theirs, rel=second_order.TOLERANCE)


@pytest.mark.parametrize("size", [4, 5])
def test_the_tangent_is_the_slope_of_the_stress(size):
    steels = plasticity.Steels.of([Material(E, NU)], "plane strain", finite=False)
    history = np.zeros((20, 3, 3)), np.zeros(20), np.zeros(20, dtype=np.int64), steels

    def respond(gradient):
        return corotation.respond(gradient, lambda x: plasticity.respond(x, *history, False, True))

    gradient, change = np.random.default_rng(size).normal(0, [[[0.1]], [[1e-6]]], (2, 20, size))
    slope = (respond(gradient + change).piola - respond(gradient - change).piola) / 2
    assert np.einsum("pij,pj->pi", respond(gradient).tangent, change) == pytest.approx(
        slope, abs=1e-7
    )
