"""A drawn section against answers that are known without it. More are in section-exact.toml."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import weldbench
from scripts.random_sections import ending
from tests.messages import holds
from tests.sections.drawn import EDGE_CRACK, LEFT, NU, PARIS, SIDE, STRIP, TOP, E, run, values, wide

pytestmark = pytest.mark.usefixtures("gmsh")
THIN_WEDGES = 1, 17, 20, 107  # seeds of random sections


@pytest.mark.parametrize(
    "load",
    [
        {"tractions": None, "forces": [{"along": TOP, "force": [0, 400]}]},
        {"tractions": None, "forces": [{"along": TOP, "force": [0, "400 kN/m"]}]},
        {"tractions": None, "pressures": [{"along": TOP, "pressure": -10}]},
        {"tractions": None, "pressures": [{"along": TOP, "pressure": "-y / 10"}]},
        {
            "tractions": None,
            "supports": [
                *STRIP["supports"],
                {"along": TOP, "hold": "y", "move": 1000 * (1 - NU**2) / E},
            ],
        },
    ],
)
def test_each_kind_of_load_gives_the_same_pull(load):
    assert values(STRIP | SIDE | load, "side.stress", "support1.y") == pytest.approx([10, -400])


def test_with_axial_symmetry_a_force_is_per_length_of_circumference():
    tube = {
        "idealisation": "axisymmetric",
        "outline": [[50, 0], [52, 0], [52, 100], [50, 100]],
        "supports": [{"along": [[50, 0], [52, 0]], "hold": "y"}],
    }
    for place in ({"at": [51, 100]}, {"along": [[50, 100], [52, 100]]}):
        (total,) = values(tube | {"forces": [place | {"force": [0, 3]}]}, "support1.y")
        assert total == pytest.approx(-3 * 2 * math.pi * 51)


def test_a_hot_spot_is_the_beams_stress_at_its_toe():
    """A cantilever's surface stress is linear, so the extrapolation is exact."""
    beam = {
        "outline": [[0, -5], [200, -5], [200, 5], [0, 5]],
        "supports": [{"along": [[0, -5], [0, 5]], "hold": "xy"}],
        "forces": [{"along": [[200, -5], [200, 5]], "force": [0, -10]}],
        "hot_spots": [{"name": "a", "at": [50, 5], "towards": [60, 5], "thickness": 10}],
        "nominal_stress": 45,
    }
    found = values(beam, "a.stress", "a.life", "a.strength", accuracy="standard")
    assert found == pytest.approx([90, 2e6, 45], rel=0.003)  # on FAT 90


def test_a_notch_is_rated_on_fat_225():
    hole = {"holes": [{"centre": [0, 0], "radius": 1}], "notches": [{"name": "n", "near": [1, 0]}]}
    section = wide(**hole)
    section["tractions"][0]["stress"] = [0, 75]
    result = run(section, "n.life", "n.strength")
    assert [result.fe["n_life"], result.fe["n_strength"]] == pytest.approx([2e6, 75], rel=0.01)
    assert (result.fe["n_strength_jssc_class"], result.fe["n_strength_iiw_class"]) == (
        "F",
        "FAT 71",
    )


def test_materials_side_by_side_share_a_stretch_by_their_stiffness():
    section = STRIP | {
        "idealisation": "plane stress",
        "tractions": None,
        "supports": [*STRIP["supports"], {"along": TOP, "hold": "y", "move": 0.1}],
        "materials": [
            {"zone": [[30, -9], [99, -9], [99, 200], [30, 200]], "youngs_modulus": "70 GPa"}
        ],
    }
    found = values(section | SIDE, "support3.y", "side.stress")
    assert found == pytest.approx([(30 * E + 10 * 70000) / 1000, 70])


def test_the_weakest_zone_in_series_sets_the_limit_load():
    soft = {"zone": [[-1, 10], [41, 10], [41, 90], [-1, 90]], "yield_strength": 300}
    section = STRIP | {"idealisation": "plane stress", "materials": [{"grade": "X80"}, soft]}
    assert values(section, "limit_factor") == pytest.approx([30], rel=0.01)


@pytest.mark.parametrize("idealisation", ["plane strain", "plane stress", "axisymmetric"])
@pytest.mark.parametrize("pressure", [0, 5])
def test_j_of_a_steel_that_barely_yields_is_that_of_k(idealisation, pressure):
    section = STRIP | {
        "idealisation": idealisation,
        "cracks": [[[41, 45], [25, 55]]],
        "pressures": [{"crack": 1, "pressure": f"{pressure} * x / 40", "secondary": False}],
    }
    elastic, k = values(section, "tip1.j", "tip1.k_equivalent")
    (plastic,) = values(section | {"materials": [{"yield_strength": 1e5}]}, "tip1.j")
    assert elastic == pytest.approx(k**2 / E * (1 if "stress" in idealisation else 1 - NU**2))
    assert plastic == pytest.approx(elastic, rel=0.005)


def test_j_in_plane_stress_is_near_dugdales():
    """His strip of yield is not von Mises's zone, so the two agree only to a few per cent."""
    section = wide(100, idealisation="plane stress", cracks=[[[-2, 0], [2, 0]]])
    section["tractions"][0]["stress"] = [0, 200]
    section["materials"] = {"yield_strength": 400}
    dugdale = 8 * 400**2 * 2 / (math.pi * E) * -math.log(math.cos(math.pi / 4))
    assert values(section, "tip1.j") == pytest.approx([dugdale], rel=0.04)


def test_a_load_past_collapse_is_a_failure_and_no_j():
    result = run(EDGE_CRACK | {"materials": [{"yield_strength": 5}]}, "tip1.j")
    assert (result.fe, holds(result.failure, "collapses")) == ({}, True)


def test_a_crack_along_the_border_of_two_steels_has_its_k():
    zone = {"zone": [[-1, 50], [41, 50], [41, 101], [-1, 101]], "yield_strength": 1e5}
    (plain,) = values(EDGE_CRACK, "tip1.j")
    assert values(EDGE_CRACK | {"materials": [zone]}, "tip1.j") == pytest.approx([plain], rel=0.005)


def test_residual_stress_on_the_faces_gives_the_weight_functions_k():
    section = wide(cracks=[[[3, 0], [-3, 0]]], tractions=None, crack_faces="free")
    section["pressures"] = [{"crack": 1, "pressure": "100 * cos(x) - 80"}]
    exact = quad(lambda t: 100 * math.cos(3 * math.sin(t)) - 80, -math.pi / 2, math.pi / 2)[0]
    assert values(section, "tip1.k1") == pytest.approx([exact * math.sqrt(3 / math.pi)], rel=0.003)


def test_a_crack_on_a_mirror_plane_shuts_against_it():
    section = STRIP | SIDE | {"cracks": [[[0, 0], [30, 0]]]}
    section |= {"tractions": [{"along": TOP, "stress": [0, -10]}]}
    section["supports"] = [STRIP["supports"][0], {"at": [40, 0], "hold": "x"}]
    assert values(section, "tip1.k1", "side.stress") == pytest.approx([0, -10], rel=1e-3)


def test_a_small_crack_grows_as_pariss_law_integrates():
    """Half of a wide plate, so that K is that of Griffith's crack at every length."""
    section = {
        "outline": [[0, 0], [500, 0], [500, 500], [0, 500]],
        "cracks": [[[0, 0], [0.5, 0]]],
        "supports": [
            {"along": [[0, 0], [500, 0]], "hold": "y"},
            {"along": [[0, 0], [0, 500]], "hold": "x"},
        ],
        "tractions": [{"along": [[0, 500], [500, 500]], "stress": [0, 100]}],
        "growth": PARIS | {"by": 7.5},
    }
    life = 2 * (0.5**-0.5 - 8**-0.5) / (5.21e-13 * (100 * math.sqrt(math.pi)) ** 3)
    strength = 100 * (life / 2e6) ** (1 / 3)
    assert values(section, "life", "growth.strength") == pytest.approx([life, strength], rel=0.003)


def test_a_free_crack_turns_across_the_load():
    """Once it has, it grows as a straight one of the same depth does."""
    section = EDGE_CRACK | {"cracks": [[[-1, 49], [0.2, 50.2]]]}
    growth = PARIS | {"by": 10, "path": "free"}
    free = run(section | {"growth": growth}, "life")
    straight = run(section | {"growth": growth | {"path": "straight"}}, "life")
    (square,) = values(EDGE_CRACK | {"cracks": [[[-1, 50], [0.2, 50]]], "growth": growth}, "life")
    assert free.fe["life"] == pytest.approx(square, rel=0.06)
    assert straight.fe["life"] > 1.5 * square
    assert free.warnings == straight.warnings == []
    with pytest.raises(weldbench.InputError, match="give path"):
        run(section | {"growth": PARIS | {"by": 10}}, "life")


@pytest.mark.parametrize(
    ("changes", "result", "warning"),
    [
        ({"growth": PARIS | {"by": 5, "threshold": 200}}, "life", "stops growing by (8, 50)"),
        ({"tractions": [{"along": TOP, "stress": [1, 10]}]}, "tip1.k1", "do not balance in x"),
        ({"tractions": [{"along": TOP, "stress": [0, -10]}]}, "tip1.k1", "so K1 is 0 there"),
        ({"forces": [{"at": [20, 0], "force": [0, 1]}]}, "tip1.k1", "force 1 acts on a support"),
        (
            {
                "tractions": [{"along": TOP, "stress": [0, -10]}],
                "crack_faces": "free",
                "growth": PARIS | {"by": 2, "path": "free"},
            },
            "life",
            "held open",
        ),
        ({"materials": [{"youngs_modulus": 2e4 - 1}]}, "tip1.k1", "check its unit"),
    ],
)
def test_a_doubtful_section_warns(changes, result, warning):
    assert any(warning in text for text in run(EDGE_CRACK | changes, result).warnings)


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"supports": [*STRIP["supports"], {"at": [20, 100], "hold": "y", "move": 1}]}, "along"),
        ({"pressures": [{"along": LEFT, "pressure": 1}]}, "crack = 1"),
        ({"materials": [{"youngs_modulus": 206}]}, "check its unit"),
    ],
)
def test_a_section_whose_k_would_be_wrong_is_refused(changes, remedy):
    with pytest.raises(weldbench.InputError, match=remedy):
        run(EDGE_CRACK | changes, "tip1.k1")


@pytest.mark.parametrize("seed", range(6))
def test_a_short_crack_anywhere_on_a_true_hole_has_the_stress_there(seed):
    """K is 1.1215 times Kirsch's stress times sqrt(pi a), as the crack shrinks."""
    draw = np.random.default_rng(seed)
    angle, depth = draw.uniform(-0.6, 0.6), 10 ** draw.uniform(-2.3, -1.7)
    way = np.array([math.cos(angle), math.sin(angle)])
    section = wide(1000, holes=[{"centre": [0, 0], "radius": 20}])
    section["cracks"] = [[(19 * way).tolist(), ((20 + depth) * way).tolist()]]
    exact = 1.1215 * (1 + 2 * math.cos(2 * angle)) * math.sqrt(math.pi * depth)
    assert values(section, "tip1.k1") == pytest.approx([exact], rel=0.005)


def test_a_vanishing_result_has_no_large_error():
    result = run(EDGE_CRACK, "tip1.k2", "tip1.angle", "support2.x", accuracy="standard")
    assert (len(result.fe_error), result.warnings) == (3, [])


@pytest.mark.parametrize("seed", [*THIN_WEDGES, 2, 3, 4, 5, 6, 8, 9, 11])  # 7 and 10 are refused
def test_a_ragged_section_solves(seed):
    assert ending(seed) == "solved"


@pytest.mark.parametrize("radius", [0.3, 1, 4])
@pytest.mark.parametrize(
    "zone", [[[20, 20], [40, 20], [20, 40]], [[20, -9], [50, -9], [50, 120], [20, 120]]]
)
def test_a_welds_zone_may_run_into_the_arc_of_its_toe(radius, zone):
    """With one steel in both, the zone's border must change nothing."""
    section = STRIP | {
        "outline": [[0, 0], [40, 0], [40, 20], [20, 40, radius], [20, 100], [0, 100]],
        "tractions": [{"along": [[0, 100], [20, 100]], "stress": [0, 100]}],
        "materials": [{"grade": "X52"}],
    }
    (plain,) = values(section, "limit_factor")
    section["materials"].append({"zone": zone, "grade": "X52"})
    assert values(section, "limit_factor") == pytest.approx([plain], rel=0.02)


def test_a_notch_reports_a_hoop_stress_but_is_not_rated_on_it():
    section = {
        "idealisation": "axisymmetric",
        "outline": [[100, 0], [110, 0], [110, 50], [100, 50]],
        "holes": [{"centre": [110, 25], "radius": 1}],
        "supports": [{"along": [[100, 0], [110, 0]], "hold": "y"}],
        "pressures": [{"along": [[100, 0], [100, 50]], "pressure": 20}],
        "notches": [{"name": "n", "near": [109, 25]}],
    }
    (stress,), rated = values(section, "n.stress"), run(section, "n.life")
    assert stress == pytest.approx(20 * 2 * 100**2 / (110**2 - 100**2), rel=0.05)  # Lame
    assert rated.fe == {}
    assert "hoop stress" in rated.warnings[0]


def test_a_slit_between_keyholes_needs_no_tip():
    """Inglis's ellipse of the same length and radius has 1 + 2 sqrt(10)."""
    holes = [{"centre": [x, 0], "radius": 1} for x in (-9, 9)]
    section = wide(
        holes=holes, cracks=[[[-9, 0], [9, 0]]], notches=[{"name": "n", "near": [10, 0]}]
    )
    assert values(section, "n.stress") == pytest.approx([1 + 2 * math.sqrt(10)], rel=0.06)


def test_the_tip_that_grows_is_the_one_that_is_rated():
    section = EDGE_CRACK | {"cracks": [[[-1, 20], [2, 20]], [[-1, 70], [8, 70]]]}
    lives = [
        values(section | keys | {"growth": PARIS | {"by": 1} | own}, "life")
        for keys, own in (({}, {}), ({}, {"tip": 2}), ({"tip": 1}, {}), ({}, {"tip": 1}))
    ]
    assert lives[0] == lives[1] < lives[2] == lives[3]


def test_a_support_that_moves_meets_no_more_than_the_steel_carries():
    section = STRIP | {"idealisation": "plane stress", "materials": {"yield_strength": 300}}
    section |= {"tractions": None}
    section["supports"] = [*STRIP["supports"], {"along": TOP, "hold": "y", "move": 1}]
    assert values(section, "support3.y") == pytest.approx([300 * 40])
