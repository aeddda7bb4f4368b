"""Lives and strengths of a drawn section, against integrals of handbook K and IIW's rules."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import weldbench
from tests.sections.drawn import (
    BOTTOM,
    EDGE_CRACK,
    PARIS,
    STRIP,
    TOP,
    run,
    values,
    wide,
    without_value,
)

pytestmark = pytest.mark.usefixtures("gmsh")

LINEAR = {"kinematics": "linear"}


def pulled(stress, **keys):
    return STRIP | LINEAR | {"tractions": [{"along": TOP, "stress": [0, stress]}]} | keys


def cycles(k, first, last):
    return quad(lambda a: 1 / (5.21e-13 * k(a) ** 3), first, last)[0]


def edge_k(stress, a):
    """Tada's, in the strip."""
    x = math.pi * a / 80
    shape = (0.752 + 2.02 * a / 40 + 0.37 * (1 - math.sin(x)) ** 3) / math.cos(x)
    return stress * math.sqrt(80 * math.tan(x)) * shape


@pytest.mark.parametrize("seed", range(3))
def test_both_tips_of_a_central_crack_grow(seed):
    """Feddersen's K."""
    first, by = np.random.default_rng(seed).uniform([0.5, 3], [4, 10])
    section = pulled(100, cracks=[[[20 - first, 50], [20 + first, 50]]], growth=PARIS | {"by": by})
    exact = cycles(
        lambda a: 100 * math.sqrt(math.pi * a / math.cos(math.pi * a / 40)), first, first + by
    )
    assert values(section, "life") == pytest.approx([exact], rel=0.015)


def test_far_cracks_each_keep_to_paris_law_whichever_ends_the_life():
    """Alone, 1/sqrt(a) falls at one rate, so the short crack's length gives the long one's."""
    cracks = [[[-201, 0], [-199, 0]], [[196, 0], [204, 0]]]
    short_end = (1 - (4**-0.5 - 16**-0.5)) ** -2
    section = wide(1000, cracks=cracks, **LINEAR)
    exact = cycles(lambda a: math.sqrt(math.pi * a), 4, 16)
    for tip, by in ((1, short_end - 1), (4, 12)):
        found = values(section | {"growth": PARIS | {"tip": tip, "by": by}}, "life")
        assert found == pytest.approx([exact], rel=0.02)


def test_a_buried_flaw_that_breaks_the_surface_goes_on_as_an_edge_crack():
    flaw = pulled(100, cracks=[[[0.1, 50], [3, 50]]], growth=PARIS | {"tip": 2, "by": 9})
    (life,) = values(flaw, "life")
    assert 1 < life / cycles(lambda a: edge_k(100, a), 3, 12) < 1.05


def test_two_cracks_that_join_go_on_as_one():
    growth = {"growth": PARIS | {"tip": 1, "by": 8}}
    (apart,) = values(
        pulled(100, cracks=[[[16, 50], [19.9, 50]], [[20.1, 50], [24, 50]]], **growth), "life"
    )
    (joined,) = values(pulled(100, cracks=[[[16, 50], [24, 50]]], **growth), "life")
    assert 1 < apart / joined < 1.05


def test_life_ends_when_another_crack_parts_the_section():
    cracks = [[[-1, 15], [0.3, 15]], [[41, 70], [35, 70]]]
    result = run(pulled(100, cracks=cracks, growth=PARIS | {"tip": 1, "by": 10}), "life")
    assert result.fe["life"] == pytest.approx(cycles(lambda a: edge_k(100, a), 5, 39), rel=0.03)


GROWING = pulled(50, cracks=EDGE_CRACK["cracks"], growth=PARIS | {"by": 8})


@pytest.mark.parametrize(
    "load",
    [
        {"pressures": [{"crack": 1, "pressure": 355, "secondary": True}]},
        {"pressures": [{"crack": 1, "pressure": -355, "secondary": True}]},
        {"pressures": [{"crack": 1, "pressure": "300 - 20 * x", "secondary": True}]},
        {"pressures": [{"crack": 1, "pressure": "0 * x"}]},
        {"forces": [{"along": TOP, "force": [0, 2000], "secondary": True}], "nominal_stress": 50},
        {
            "tractions": [
                *GROWING["tractions"],
                {"along": TOP, "stress": [0, 90], "secondary": True},
            ]
        },
    ],
)
def test_a_secondary_load_is_in_neither_the_range_nor_the_limit_load(load):
    section = GROWING | {"materials": [{"yield_strength": 500}], "nominal_stress": 50}
    results = "life", "growth.strength", "fatigue_strength", "limit_factor"
    assert values(section | load, *results) == pytest.approx(values(section, *results), rel=0.002)


def test_a_secondary_load_counts_in_k_and_holds_a_crack_open_through_a_push():
    residual = {"pressures": [{"crack": 1, "pressure": 150, "secondary": True}]}
    k, life = values(GROWING, "tip1.k1", "life")
    assert values(GROWING | residual, "tip1.k1") == pytest.approx([4 * k], rel=0.003)
    pushed = GROWING | pulled(-50) | residual
    assert values(pushed, "tip1.k1", "life") == pytest.approx([2 * k, life], rel=0.003)


def test_a_fluid_in_the_crack_cycles():
    fluid = GROWING | {"pressures": [{"crack": 1, "pressure": 50, "secondary": False}]}
    assert values(fluid, "life")[0] == pytest.approx(values(GROWING, "life")[0] / 8, rel=0.01)


@pytest.mark.parametrize("result", ["life", "growth.strength", "limit_factor", "tip1.j"])
def test_a_pressure_on_a_crack_must_say_whether_it_is_secondary(result):
    section = GROWING | {"materials": [{"grade": "X65"}], "nominal_stress": 50}
    with pytest.raises(weldbench.InputError, match="secondary = false"):
        run(section | {"pressures": [{"crack": 1, "pressure": 100}]}, result)


def test_a_range_in_compression_must_say_whether_the_crack_stays_open():
    pushed = GROWING | pulled(-50)
    with pytest.raises(weldbench.InputError, match="give crack_faces"):
        run(pushed, "life")
    assert values(pushed | {"crack_faces": "free"}, "life") == pytest.approx(
        values(GROWING, "life")
    )
    assert without_value(pushed | {"crack_faces": "contact"}, "life") == ["life"]


@pytest.mark.parametrize("stress", [5, 50])
@pytest.mark.parametrize("threshold", [63, 170, 300])
def test_no_strength_is_under_the_threshold(stress, threshold):
    section = GROWING | pulled(stress, growth=PARIS | {"by": 8, "threshold": threshold})
    by_paris = (cycles(lambda a: edge_k(1, a), 8, 16) / 2e6) ** (1 / 3)
    exact = max(by_paris, threshold / edge_k(1, 8))
    assert values(section, "growth.strength") == pytest.approx([exact], rel=0.01)


def test_growth_ends_at_collapse():
    """In plane stress, a central crack's ligaments yield at the yield strength."""
    half = {
        "idealisation": "plane stress",
        "cracks": [[[-1, 0], [10, 0]]],
        "supports": [{"along": BOTTOM, "hold": "y"}, {"along": [[0, 0], [0, 100]], "hold": "x"}],
        "materials": [{"yield_strength": 300}],
        "growth": PARIS | {"by": 29},
    }
    exact = cycles(lambda a: 180 * math.sqrt(math.pi * a / math.cos(math.pi * a / 80)), 10, 16)
    assert values(pulled(180, **half), "life", accuracy="standard") == pytest.approx(
        [exact], rel=0.03
    )
    assert "collapses" in run(pulled(260, **half), "life").failure


@pytest.mark.parametrize(
    "law", [{"coefficient": 5.21e-16}, {"coefficient": 1.65e-11}, {"threshold": 2}]
)
def test_a_growth_law_that_seems_to_be_in_metres_is_refused(law):
    with pytest.raises(weldbench.InputError, match=r"m\^0.5"):
        run(GROWING | {"growth": PARIS | {"by": 8} | law}, "life")


@pytest.mark.parametrize(("unit", "share"), [("m", 1), ("mm", 5.21e-13 / 1.648e-11)])
def test_a_growth_law_may_state_its_unit(unit, share):
    law = PARIS | {"by": 8, "coefficient": 1.648e-11, "coefficient_unit": unit}
    (life,) = values(GROWING | {"growth": law}, "life")
    assert life == pytest.approx(share * values(GROWING, "life")[0], rel=1e-3)


@pytest.mark.parametrize("result", ["tip1.strength", "growth.strength"])
def test_a_range_of_k_that_closure_caps_sets_no_strength(result):
    capped = GROWING | pulled(-1, pressures=[{"crack": 1, "pressure": 3, "secondary": True}])
    assert without_value(capped | {"crack_faces": "contact"}, result) == [result]
    with pytest.raises(weldbench.InputError, match="give crack_faces"):
        run(capped, result)


def stiffener(t=25, stress=100, radius=1, **spot):
    foot, end = 0.7 * t, 4.7 * t
    return LINEAR | {
        "outline": [
            *([0, -t], [end, -t], [end, 0], [foot, 0, radius]),
            *([0.3 * t, 0.4 * t], [0.3 * t, 1.5 * t], [0, 1.5 * t]),
        ],
        "supports": [{"along": [[0, -t], [0, 1.5 * t]], "hold": "x"}, {"at": [0, -t], "hold": "y"}],
        "tractions": [{"along": [[end, -t], [end, 0]], "stress": [stress, 0]}],
        "notches": [{"name": "toe", "near": [foot, 0]}],
        "hot_spots": [
            {"name": "spot", "at": [foot, 0], "towards": [end, 0], "thickness": t} | spot
        ],
    }


def butt(t, cap, stress=1, flip=False):
    """A quarter, so that the plate is twice as thick as it is drawn."""
    way = (lambda x: [x[1], x[0], *x[2:]]) if flip else (lambda x: x)
    corners = [
        [0, 0],
        [8 * t, 0],
        [8 * t, t / 2],
        [6, t / 2, 1],
        [2, t / 2 + cap],
        [0, t / 2 + cap],
    ]
    corners = [way(x) for x in corners]
    along, across = "yx" if flip else "xy"
    return LINEAR | {
        "outline": corners,
        "supports": [
            {"along": corners[:2], "hold": across},
            {"along": [corners[0], corners[-1]], "hold": along},
        ],
        "tractions": [{"along": corners[1:3], "stress": way([stress, 0])}],
        "notches": [{"name": "toe", "near": corners[3][:2]}],
    }


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize(("t", "cap"), [(5, 0.2), (8, 0.3), (30, 0.5)])
def test_a_mild_notch_is_rated_at_no_less_than_iiws_share_of_the_structural_stress(t, cap, flip):
    stress, strength = values(butt(t, cap, flip=flip), "toe.stress", "toe.strength")
    assert stress < 1.5
    assert strength == pytest.approx(225 / 1.6, rel=0.02)


def test_no_toe_outlasts_its_plate():
    assert values(butt(8, 0.3, 320), "toe.life") == pytest.approx([2e6 / 2**5], rel=0.05)


def test_a_sharp_notch_is_rated_on_its_own_stress():
    stress, strength = values(stiffener(), "toe.stress", "toe.strength")
    assert strength == pytest.approx(225 * 100 / stress)


KEYHOLE = LINEAR | {
    "outline": [[0, -3], [30, -3], [30, 0], [60, 0], [60, 3], [0, 3]],
    "holes": [{"centre": [20, 0], "radius": 1}],
    "cracks": [[[-1, 0], [20, 0]]],
    "supports": [{"along": [[0, -3], [0, -1]], "hold": "xy"}],
    "tractions": [{"along": [[60, 0], [60, 3]], "stress": [10, 0]}],
    "notches": [{"name": "toe", "near": [21, 0]}],
}


@pytest.mark.parametrize("section", [stiffener(t=3), butt(4, 0.5), stiffener(radius=2), KEYHOLE])
def test_the_notch_method_rates_nothing_outside_its_range(section):
    result = run(section, "toe.stress", "toe.life", "toe.strength")
    assert [x for x in result.fe if x.startswith("toe")] == ["toe_stress"]
    assert sum("has no value" in text for text in result.warnings) == 2


@pytest.mark.parametrize(
    ("t", "spot", "exponent"), [(12, {}, 0), (80, {}, 0.3), (50, {"thickness_exponent": 0.2}, 0.2)]
)
def test_a_thick_plate_lowers_a_hot_spots_class(t, spot, exponent):
    stress, life, strength = values(
        stiffener(t, **spot), "spot.stress", "spot.life", "spot.strength"
    )
    fat = 90 * (25 / t) ** exponent
    assert [life, strength] == pytest.approx([2e6 * (fat / stress) ** 3, 100 * fat / stress])


def test_a_range_is_the_same_either_way_and_leaves_out_a_secondary_load():
    results = "toe.stress", "toe.life", "spot.life"
    usual, held = values(stiffener(), *results), stiffener()
    held["tractions"].append(held["tractions"][0] | {"stress": [-300, 0], "secondary": True})
    assert values(stiffener(stress=-100), *results) == pytest.approx(usual)
    assert values(held, *results) == pytest.approx(usual)


@pytest.mark.parametrize(
    ("stress", "steel", "has_life"), [(900, None, False), (420, 200, False), (420, 235, True)]
)
def test_low_cycle_fatigue_has_no_life(stress, steel, has_life):
    materials = {"materials": steel and [{"yield_strength": steel}]}
    lacking = without_value(stiffener(stress=stress) | materials, "toe.life", "spot.life")
    assert len(lacking) == (0 if has_life else 2)


@pytest.mark.parametrize("result", ["toe.life", "toe.strength", "spot.life"])
def test_a_root_that_is_pressed_shut_earns_a_toe_no_credit_unasked(result):
    joint = stiffener(t=12, stress=-100) | {"cracks": [[[3.6, -13], [3.6, 0]]]}
    joint["supports"][1] = {"along": [[0, -12], [56.4, -12]], "hold": "y"}
    with pytest.raises(weldbench.InputError, match="give crack_faces"):
        run(joint, result)


def test_steels_classes_rate_no_other_metal():
    light = {"youngs_modulus": 70000}
    assert without_value(stiffener() | light, "toe.life", "spot.life") == ["toe.life", "spot.life"]
    assert values(stiffener(fat=40) | light, "spot.strength") == pytest.approx([40], rel=0.02)


@pytest.mark.parametrize(
    ("key", "word"), [("coefficient_unit", "mm"), ("path", "straight"), ("kinematics", "linear")]
)
def test_an_input_may_choose_a_word(key, word):
    chosen = {key: "word"} if key in GROWING else {"growth": GROWING["growth"] | {key: "word"}}
    model = {"inputs": {"word": {"choices": [word, "other"], "default": word}}}
    model |= {"outputs": {"life": {}}, "section": GROWING | chosen}
    assert [weldbench.run(model, accuracy="quick").fe["life"]] == values(GROWING, "life")
