import itertools
import math

import numpy as np
import pytest

import weldbench
from tests.sections.drawn import wide
from weldbench import SolveError
from weldbench.fem.fracture import Opening, Ring
from weldbench.fem.meshing.quads import Quads

pytestmark = pytest.mark.usefixtures("gmsh")


def plate(cracks, half=500.0, stress=(0, 1), **changes):
    return wide(half, stress, cracks=cracks, **changes)


def circle(radius, corners):
    turn = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    return radius * np.column_stack([np.cos(turn), np.sin(turn)])


def run(inputs, accuracy="quick"):
    return weldbench.run("cracked-section", accuracy=accuracy, **inputs)


@pytest.mark.parametrize("seed", range(5))
def test_a_crack_at_any_angle_and_place_has_the_exact_k(seed):
    draw = np.random.default_rng(seed)
    angle, half_length = draw.uniform(-1.3, 1.3), 10 ** draw.uniform(-2, 0.5)
    centre, arm = draw.uniform(-100, 100, 2), half_length * np.array([np.cos(angle), np.sin(angle)])
    fe = run(plate([[centre - arm, centre + arm]])).fe
    scale = math.sqrt(math.pi * half_length) * math.cos(angle)
    exact = [scale * math.cos(angle), scale * abs(math.sin(angle))]
    for found, share in (("tip_{}", 0.003), ("{}_extrapolated", 0.02)):
        for mode, k in zip(("k1", "k2"), exact, strict=True):
            assert np.array(fe[found.format(mode)]) == pytest.approx(k, abs=share * scale)


def test_a_crack_from_a_round_hole_feels_three_times_the_stress():
    result = run(plate([[[19, 0], [22, 0]]], holes=[circle(20, 72)]))
    fe = result.fe
    assert result.warnings == []
    # Bowie's one crack of a tenth of the radius has a factor of 2.73 to 2.79, by method.
    assert fe["k1"] / math.sqrt(2 * math.pi) == pytest.approx(2.76, rel=0.02)


def test_a_mirrored_half_matches_the_whole():
    both = plate([[[-10, 0], [10, 0]]], half=50)
    both["supports"] = [{"at": [-50, 0], "hold": "xy"}, {"at": [50, 0], "hold": "y"}]
    both["tractions"].append({"along": both["outline"][:2], "stress": [0, -1]})
    whole = run(both).fe["k1"]
    corners = [[-50, 0], [50, 0], [50, 50], [-50, 50]]
    half = plate([[[-10, 0], [10, 0]]], half=50, outline=corners)
    half["supports"] = [{"along": corners[:2], "hold": "y"}, {"at": corners[0], "hold": "x"}]
    assert run(half).fe["tip_k1"] == pytest.approx([whole, whole], rel=0.003)


def test_the_worst_tip_is_rated_unless_one_is_named():
    inputs = plate([[[-200, 0], [-198, 0]], [[200, 0], [208, 0]]])
    worst, named = run(inputs).fe, run(inputs | {"tip": 1}).fe
    assert (worst["tip"], worst["tip_x"]) == (3, [-200, -198, 200, 208])
    assert worst["k1"] / named["k1"] == pytest.approx(2, rel=0.003)
    assert worst["fatigue_strength"] == pytest.approx(155 * 1.12152 * 0.025**0.5, rel=0.003)


def test_the_rating_does_not_depend_on_the_size_of_the_load():
    low, high = (run(plate([[[-1, 0], [1, 0]]], stress=(0, s))).fe for s in (1, "0.2 GPa"))
    assert high["k1"] == pytest.approx(200 * low["k1"])
    assert high["fatigue_strength"] == pytest.approx(low["fatigue_strength"])


@pytest.mark.parametrize(
    ("parts", "nominal"),
    [
        ([(-500, 500, 2), (-500, 500, 3)], 5),
        ([(-500, 500, 5), (500, -500, -3)], 2),
        ([(-500, 0, 2), (0, 500, 3)], 3),
    ],
)
def test_the_nominal_stress_is_that_of_all_tractions_together(parts, nominal):
    loads = [{"along": [[a, 500], [b, 500]], "stress": [0, s]} for a, b, s in parts]
    inputs = plate([[[-1, 0], [1, 0]]], tractions=loads)
    assert weldbench.run("cracked-section", fe=False, **inputs).inputs["nominal_stress"] == nominal


@pytest.mark.parametrize(
    ("inputs", "warning"),
    [
        (
            plate([[[-1, 0], [1, 0]]], stress=(0, -1), crack_faces="contact"),
            "closes under the load",
        ),
        (plate([[[400, 0], [499, 0]]]), "1 mm short"),
        (plate([[[-0.01, 0], [0.01, 0]]], half=0.05), "only 0.1 mm across"),
        (plate([[[2, 0], [3.1, 0]]], holes=[circle(3, 7)]), "drawn with few points"),
        (plate([[[2, 0], [3.1, 0]]], holes=[circle(3, 30)]), "drawn with few points"),
        (plate([circle(9, 12)[1:6]]), "drawn with few points"),
        (
            plate(
                [[[2, 0], [3.1, 0]]],
                holes=[[*circle(3, 12)[:-4], (*circle(3, 12)[-4], 1), *circle(3, 12)[-3:]]],
            ),
            "drawn with few points",
        ),
        (plate([[[499.99, 0], [510, 0]]]), "there is no fatigue strength"),
        (plate([[[-1, 0], [1, 0]]], nominal_stress=2), "too high"),
        (plate([[[-1, 0], [1, 0]]], nominal_stress=0.3), "too low"),
        (plate([[[-0.01, -1], [0.01, 1]]], stress=(0.05, 1)), "rates above its reference"),
        (
            plate(
                [[[-1, 0], [1, 0]]],
                supports=[
                    {"along": [[500, 500], [-500, 500]], "hold": "x"},
                    {"along": [[-500, -500], [500, -500]], "hold": "y"},
                ],
                stress=(0.1, 1),
            ),
            "traction 1 acts on a support",
        ),
    ],
)
def test_a_section_warns(inputs, warning):
    assert any(warning in text for text in run(inputs).warnings)


def test_cracks_that_all_but_meet_are_one():
    result = run(plate([[[-4, 0], [0, 0]], [[2e-5, 0], [4, 0]]]))
    assert result.fe["tip_k1"] == pytest.approx([math.sqrt(4 * math.pi)] * 2, rel=0.002)
    assert result.warnings == []


def test_an_open_crack_draws_no_warning():
    assert run(plate([[[510, 0], [490, 0], [480, 5]]])).warnings == []


CRACK = [[[-1, 0], [1, 0]]]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (plate([[[600, 0], [700, 0]]]), "outside the material"),
        (plate([[[-600, 0], [600, 0]]]), "no crack has a tip"),
        (plate([[[400, 0], [499.99, 0]]]), "0.01 mm short"),
        (plate([[[499.9, 0], [499.99, 0]]]), "0.01 mm short"),
        (plate([[[510, 0], [490, 0]], [[489.99, 0], [480, 0]]]), "stops 0.01 mm short"),
        (plate([[[-600, 9], [600, 9]], *CRACK]), "cuts the section in two"),
        (plate(CRACK, outline=[[0, 0], [9, 9], [9, 0], [0, 9]]), "do not enclose one area"),
        (plate(CRACK, supports=[{"at": [500, 500], "hold": "xy"}]), "free to turn"),
        (plate(CRACK, supports=[{"at": [500, 500], "hold": "y"}]), "free to slide in x"),
        (plate(CRACK, supports=[{"at": [9, 9], "hold": "xy"}]), "not on the boundary"),
        (plate(CRACK, supports=[{"at": [9, 9], "hld": "x"}]), "entry 1, hld: unknown key"),
        (plate(CRACK, supports=[{"along": [[-500, 0], [500, 0]], "hold": "xy"}]), "must follow"),
        (plate(CRACK, tip=3), "at most 2"),
        (plate([[[-1, 0], [1]]]), "cracks, entry 1, entry 2"),
        (plate(CRACK, stress=(0, 0)), "every traction is 0"),
        (plate([[[0, -5], [0, 5]]]), "leaves the crack unstressed"),
        (plate(None), "give cracks"),
    ],
)
def test_a_section_is_refused(inputs, message):
    with pytest.raises(weldbench.InputError, match=message):
        run(inputs)


def test_faces_that_stay_tied_are_caught(monkeypatch):
    monkeypatch.setattr(Quads, "opened", lambda quads, is_cut: quads)
    with pytest.raises(SolveError, match="did not open"):
        run(plate([[[-1.25, 0], [1.25, 0]]]))  # of its own, since the faulty mesh stays cached


def test_a_crack_that_bending_half_closes_has_the_known_k():
    bent = plate([[[-5, 0], [5, 0]]], half=20)
    bent["tractions"] = [{"along": bent["outline"][2:], "stress_per_x": [0, 1]}]
    inputs = bent | {"nominal_stress": 1, "accuracy": "quick", "cache": False}
    usual = weldbench.run(
        "cracked-section", crack_faces="contact", kinematics="linear", **inputs
    ).fe
    # Bowie and Freese's K, from memory: (2/3)^1.5 s √(π a), for the stress s at the open tip.
    assert usual["k1"] == pytest.approx((2 / 3) ** 1.5 * 5 * math.sqrt(math.pi * 5), rel=0.02)


# A T-joint in three-point bending, under 20 N/mm on a patch of 0.2 mm. By statics, the plate's
# bending stress at the toe is 10 * 130 / (20**2 / 6) = 19.5 MPa.
HALF_TEE = [[150, 0], [150, 20], [20, 20], [10, 30], [10, 80]]
TEE = {
    "outline": [*HALF_TEE, *([-x, y] for x, y in reversed(HALF_TEE))],
    "cracks": [[[20, 20], [20, 19.9]]],
    "supports": [{"at": [-150, 0], "hold": "xy"}, {"at": [150, 0], "hold": "y"}],
    "tractions": [{"along": [[-0.1, 80], [0.1, 80]], "stress": [0, 100]}],
}


def test_the_pressure_under_a_load_patch_is_no_nominal_stress():
    with pytest.raises(weldbench.InputError, match=r"part of a side.*nominal_stress"):
        run(TEE)
    right = run(TEE | {"nominal_stress": 19.5})
    assert (right.fe["fatigue_strength"], right.warnings) == (pytest.approx(58, abs=0.5), [])


@pytest.mark.parametrize(("x", "is_warned"), [(20, True), (290, False)])
def test_the_pull_on_a_thin_stub_is_the_nominal_stress_of_that_stub_alone(x, is_warned):
    half = [[0, 6], [260, 6], [280, 2.5], [400, 2.5]]
    surface = 6 if is_warned else 2.5
    stepped = {
        "outline": [*half, *([x, -y] for x, y in reversed(half))],
        "cracks": [[[x, surface], [x, surface - 0.1]]],
        "supports": [{"along": [[0, -6], [0, 6]], "hold": "x"}, {"at": [0, 6], "hold": "y"}],
        "tractions": [{"along": [[400, -2.5], [400, 2.5]], "stress": [1, 0]}],
    }
    assert bool(run(stepped | {"nominal_stress": 1}).warnings) == is_warned
    if is_warned:
        with pytest.raises(weldbench.InputError, match="nominal_stress"):
            run(stepped)
    else:
        assert run(stepped).fe["fatigue_strength"] == pytest.approx(155, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"stress": (0, -1)}, "crack_faces"),
        ({"stress": (1, 0.2)}, "nominal_stress"),
        ({"reference_crack_length": 1}, "reference_strength"),
    ],
)
def test_a_rating_that_could_be_meant_in_two_ways_is_refused(changes, remedy):
    with pytest.raises(weldbench.InputError, match=remedy):
        run(plate([[[-1, 0], [1, 0]]], **changes))


@pytest.mark.parametrize(
    ("part", "fault", "message"),
    [
        (Ring, lambda k, calls: (k[0] * (1 + 0.2 * (calls % 3)), k[1]), "between its rings"),
        (Opening, lambda k, calls: (1.2 * k[0], k[1]), "the faces"),
    ],
)
def test_a_k_that_fails_its_own_check_is_an_error(monkeypatch, part, fault, message):
    sound, calls = part.intensities, itertools.count()
    monkeypatch.setattr(part, "intensities", lambda *args: fault(sound(*args), next(calls)))
    with pytest.raises(SolveError, match=f"failed its check.*{message}"):
        run(plate(CRACK))
