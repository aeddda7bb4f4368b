import itertools

import numpy as np
import pytest

import weldbench
from scripts.random_cases import random_lap
from tests.messages import holding
from weldbench.catalogue.lap_joint import fe as lap_fe
from weldbench.catalogue.lap_joint.inputs import LapJoint, LapJointLife
from weldbench.fem.fracture import Ring
from weldbench.solving.load_steps import step_error

pytestmark = pytest.mark.usefixtures("gmsh")


def run(model="lap-joint", **inputs):
    return weldbench.run(model, accuracy="quick", **inputs)


def test_settlement_and_travel_are_two_ways_to_give_one_load():
    by_travel = run(crack_depth=1, load_travel=6)
    by_settlement = run(crack_depth=1, settlement=by_travel.fe["settlement"])
    for name in ("j_integral", "load_travel", "toe_strain", "cracked_deflection"):
        assert by_settlement.fe[name] == pytest.approx(by_travel.fe[name], rel=0.02)
    assert by_travel.formula == by_settlement.formula != {}
    assert not any("no published formula" in text for text in by_travel.warnings)


@pytest.mark.parametrize("seed", [3, 5, 11, 13])
def test_the_travel_that_is_found_sinks_the_root_by_the_settlement(seed):
    """In these joints the plates yield during the last step, so no curve through the steps does."""
    joint = LapJoint.parse(random_lap(seed))
    plain = lap_fe.Specimen(joint, 0.0, lap_fe.Fineness(level=0, split=1))
    settlements = [joint.settlement / 2, joint.settlement]
    finely = lap_fe.Specimen(joint, 0.0, lap_fe.Fineness(level=0, split=8))
    found = [finely.deflection(finely.bent(travel)) for travel, _ in plain.settle(settlements)]
    assert found == pytest.approx(settlements, rel=1e-3)


@pytest.mark.parametrize("seed", [7, 12, 13])
def test_the_error_of_the_load_steps_holds_a_solve_in_many_more(seed):
    joint = LapJoint.parse(random_lap(seed))

    usual, half, finer = (lap_fe.solve(joint, 0, x).values["j_integral"] for x in (0, 1, 3))
    assert 1 < step_error([usual, half], False).left / abs(usual - finer) < 6


def test_the_toe_strain_is_near_the_reports_at_a_moderate_settlement():
    # Table 3.4.1, step 4: -0.20 % at 13.70 mm. The suite has steps 3 and 10, which are further off.
    fe = run(crack_depth=1, settlement=13.7).fe
    assert fe["toe_strain"] == pytest.approx(-0.002, rel=0.1)


def test_elastic_j_follows_the_square_of_the_load_and_matches_k():
    joint = {"crack_depth": 2, "yield_strength": 1e5, "tensile_strength": 1e5}
    one, two = (run(**joint, load_travel=x).fe for x in (1, 2))
    assert two["j_integral"] == pytest.approx(4 * one["j_integral"], rel=1e-4)
    # The moment between the loads is half their total times 50 mm. Apply it as a bending stress.
    slope = one["load"] * 25 / (6**3 / 12)
    outline = [[-30, 0], [40, 0], [40, 6], [7, 6], [0, 13], [-40, 13], [-40, 7], [0, 7], [0, 6]]
    k = run(
        "cracked-section",
        outline=[*outline, [-30, 6]],
        cracks=[[[0, 7], [2**0.5, 7 + 2**0.5]]],
        supports=[{"along": outline[5:7], "hold": "xy"}],
        tractions=[{"along": outline[1:3], "stress": [3 * slope, 0], "stress_per_y": [-slope, 0]}],
    ).fe["k_equivalent"]
    assert one["j_integral"] == pytest.approx(k**2 * 0.91 / 2e5, rel=0.04)


def test_a_ring_that_meets_the_surface_agrees_with_one_that_does_not():
    assert run(crack_depth=0.6, load_travel=6).fe["ring_spread"] < 0.03


def test_a_short_crack_is_solved_at_its_own_depth():
    # At the root's corner of 270 degrees, Williams's exponent is 0.5445, and J goes as c^(2x - 1).
    elastic = {"yield_strength": 1e5, "tensile_strength": 1e5, "load_travel": 1}
    short, longer = (run(crack_depth=c, **elastic).fe["j_integral"] for c in (0.005, 0.02))
    assert short / longer == pytest.approx(0.25**0.089, rel=0.02)


@pytest.mark.parametrize("depth", [0, 0.001])
def test_a_bare_root_has_no_j(depth):
    with pytest.raises(weldbench.InputError, match=r"crack_depth of at least 0\.005 mm"):
        run(crack_depth=depth, load_travel=1)


@pytest.mark.parametrize("settlement", [2, 10])
def test_a_life_from_the_bare_root_follows_j_into_it(settlement):
    result = run("lap-joint-life", crack_depth=0, settlement=settlement, final_depth_ratio=0.2)
    joint = LapJointLife.parse(result.inputs)
    path = lap_fe.solve_path(joint, joint.curve_settlements, lap_fe.Fineness.at(0))
    depth = path.depths[0] / 2
    solved = run(crack_depth=depth, settlement=settlement).fe["j_integral"]
    assert path.j_integral(np.array([depth]))[0, -1] == pytest.approx(solved, rel=0.04)
    assert 0 < result.fe["life"] < np.inf


def test_no_load_gives_no_j():
    assert run(crack_depth=1, settlement=0).fe["j_integral"] == 0


def test_a_users_curve_replaces_asmes():
    curve = {"curve_strain": [0.003, 0.1], "curve_stress": [600, 700], "curve_measure": "nominal"}
    loads = [run(crack_depth=2, load_travel=9, **steel).fe["load"] for steel in (curve, {})]
    assert loads[0] > 1.7 * loads[1]


def test_loads_on_the_weld_are_refused():
    with pytest.raises(weldbench.InputError, match="inner_span must be at least 29 mm"):
        run(crack_depth=1, settlement=1, inner_span=20)


@pytest.mark.parametrize("seed", range(4))
def test_a_random_joint_solves_and_its_rings_agree(seed):
    fe = run(**random_lap(seed)).fe
    assert fe["j_integral"] > 0
    assert fe["ring_spread"] < 0.06


def test_life_is_the_integral_of_separately_solved_j():
    path = {"crack_depth": 1, "final_depth_ratio": 0.6, "settlement": 12}
    result = run("lap-joint-life", **path)
    points, weights = np.polynomial.legendre.leggauss(3)
    half = (0.6 * 6 / 2**0.5 - 1) / 2
    for place, settlement in ((-1, 12), (3, 6)):
        depths = 1 + half * (points + 1)
        j = np.array([run(crack_depth=c, settlement=settlement).fe["j_integral"] for c in depths])
        assert result.fe["curve_settlement"][place] == pytest.approx(settlement)
        expected = half * weights @ (1 / (1.014e-5 * j**1.75))
        assert result.fe["curve_life"][place] == pytest.approx(expected, rel=0.03)
    assert result.fe["life"] == result.fe["curve_life"][-1]


def test_the_formulas_life_is_called_unconservative_with_the_reason(cli):
    _, out, _ = cli("run", "lap-joint-life", "--accuracy", "quick", crack_depth=0.5, settlement=10)
    assert holding(out.split("\n\n"), "life", "unconservative", "J is too low")
    assert holding(out.splitlines(), "settlement [mm]", "formula", "FE")  # the curve's table


def test_a_crack_at_its_final_depth_has_no_life():
    inputs = {"crack_depth": 6 / 2**0.5 / 2, "final_depth_ratio": 0.5, "settlement": 5}
    assert run("lap-joint-life", **inputs).fe["life"] == 0


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("lap-joint", {"settlement": 5}),
        ("lap-joint", {"load_travel": 2}),
        ("lap-joint-life", {"settlement": 5, "final_depth_ratio": 0.9}),
    ],
)
def test_the_fe_answers_past_the_root_of_the_quartic(model, inputs):
    result = run(model, crack_depth=3.6, **inputs)
    assert result.formula == {}
    assert result.fe["life" if model == "lap-joint-life" else "j_integral"] > 0
    assert sum("formula" in text for text in result.warnings) == 1


@pytest.mark.parametrize("model", ["lap-joint", "lap-joint-life"])
def test_a_j_in_small_strain_that_differs_between_rings_is_an_error(monkeypatch, model):
    values = itertools.cycle([1.0, 1.15])
    monkeypatch.setattr(Ring, "j_integral", lambda *_: next(values))
    with pytest.raises(weldbench.SolveError, match=r"failed its check.*between its rings"):
        weldbench.run(model, accuracy="quick", crack_depth=3, settlement=1)
