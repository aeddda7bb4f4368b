"""Sections with far more points than they need, and with features far smaller than they are."""

import numpy as np
import pytest
import shapely

import weldbench
from tests.sections.drawn import model_of
from weldbench import InputError
from weldbench.fem.meshing import tiling
from weldbench.fem.meshing.shape import Shape
from weldbench.sections.fe import elastic

pytestmark = pytest.mark.usefixtures("gmsh")

BOX = [[0, 0], [60, 0], [60, 20], [0, 20]]
PULLED = {
    "supports": [{"along": BOX[::3], "hold": "x"}, {"at": BOX[0], "hold": "y"}],
    "tractions": [{"along": BOX[1:3], "stress": [1, 0]}],
    "hot_spots": [{"name": "spot", "at": [10, 0], "towards": [60, 0], "thickness": 10}],
}


def solved(result, **section):
    section = PULLED | {"outline": BOX, "kinematics": "linear"} | section
    return weldbench.run(model_of(section, result), accuracy="quick").fe["y"]


def topped(*points):
    return {"outline": [*BOX[:3], *points, BOX[3]]}


def circle(count, radius=3):
    turn = np.arange(count) * 2 * np.pi / count
    return np.column_stack([30 + radius * np.cos(turn), 10 + radius * np.sin(turn)])


@pytest.mark.parametrize("decimals", [15, 6, 4, 3])
@pytest.mark.parametrize("seed", range(3))
def test_many_points_on_lines_and_curves_become_a_few_edges_that_pass_them(seed, decimals):
    draw = np.random.default_rng(seed)
    width, height = draw.uniform(10, 25), draw.uniform(-2, 2)
    x = np.linspace(width, -width, 1300)
    cap = np.column_stack([30 + x, 20 + height * np.cos(x / width * np.pi / 2) ** (1 + seed % 2)])
    outline = np.vstack([np.linspace(*BOX[:2], 600), BOX[2], cap, BOX[3]]).round(decimals)
    shape = Shape.of(outline.tolist())
    assert len(shape.segments) < 100
    gaps = [min(abs(edge.nearest(z) - z) for edge in shape.edges) for z in outline @ [1, 1j]]
    body = shapely.Polygon(outline)
    assert max(gaps) < 1e-4 * 2 * body.area / body.length + 2 * 10.0**-decimals


def test_a_hole_of_many_points_gives_the_results_of_its_circle():
    true = {"holes": [{"centre": [30, 10], "radius": 3}]}
    many = {"holes": [circle(1900).tolist()]}
    for result, keys in (
        ("n.stress", {"notches": [{"name": "n", "near": [30, 13]}]}),
        ("tip1.k1", {"cracks": [[circle(1900)[400].tolist(), [31, 14]]]}),
    ):
        assert solved(result, **many, **keys) == pytest.approx(
            solved(result, **true, **keys), 0.005
        )


def test_the_limit_on_points_is_that_of_the_geometry():
    assert solved("spot.stress", holes=[circle(1996).tolist()])
    with pytest.raises(InputError, match="have 2001 points"):
        solved("spot.stress", holes=[circle(1997).tolist()])


def test_too_fine_a_mesh_is_refused_before_any_is_solved(monkeypatch):
    monkeypatch.setattr(tiling, "MOST_UNKNOWNS", 3000)
    inputs = PULLED | {"outline": BOX, "cracks": [[[30, 9], [30, 11]]]}
    assert weldbench.run("cracked-section", accuracy="quick", **inputs).fe["k1"]
    monkeypatch.delattr(elastic, "solved")
    for name, given in (("cracked-section", inputs), (model_of(inputs, "tip1.k1"), {})):
        with pytest.raises(InputError, match="over 3000 unknowns"):
            weldbench.run(name, accuracy="fine", **given)


def test_corners_and_a_slight_dent_among_many_points_stay():
    x = np.linspace(59.96, 0.04, 1499)
    dent = 20 - 0.004 * np.exp(-(((x - 30) / 0.3) ** 2))
    shape = Shape.of(topped(*np.column_stack([x, dent]).tolist())["outline"], [circle(24).tolist()])
    assert len(shape.loops[1]) == 24
    assert shapely.distance(shapely.Point(30, 19.996), shape.lines).min() < 1e-4


def test_the_facets_of_a_thin_shell_stay():
    shape = Shape.of(circle(180, 3000).tolist(), [circle(180, 2992).tolist()])
    assert (len(shape.segments), shape.sweeps.any()) == (360, False)


FEATURES = {
    "round hole": lambda x: {"holes": [{"centre": [30, 10], "radius": x}]},
    "hole in the edge": lambda x: {"holes": [{"centre": [30, 20], "radius": x}]},
    "three-cornered hole": lambda x: {"holes": [[[30, 10], [30 + x, 10], [30, 10 + x]]]},
    "slit": lambda x: topped([30 + x, 20], [30 + x, 15], [30, 15], [30, 20]),
    "fin": lambda x: topped([30 + x, 20], [30 + x, 25], [30, 25], [30, 20]),
    "wall": lambda x: {"holes": [{"centre": [30, 17 - x], "radius": 3}]},
}


@pytest.mark.parametrize("feature", FEATURES.values(), ids=FEATURES)
def test_a_feature_is_solved_down_to_a_size_and_refused_below_it(feature):
    assert solved("spot.stress", **feature(1e-4)) == pytest.approx(1.05, abs=0.1)
    for size in (5e-6, 1e-9):
        with pytest.raises(InputError, match=r"\(30, .0\).* too (small|thin) to mesh"):
            solved("spot.stress", **feature(size))


@pytest.mark.parametrize("radius", [1e-4, 2e-5, 1e-5, 1e-9])
def test_a_corner_with_a_tiny_radius_is_as_good_as_sharp(radius):
    sharp, rounded = (topped([35, 20], [30, 15, x], [25, 20]) for x in (0, radius))
    assert solved("spot.stress", **rounded) == pytest.approx(solved("spot.stress", **sharp), 0.005)


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from numbers_in(value[key], (*path, key))
    elif not isinstance(value, str):
        yield path


def with_number(value, path, number):
    if not path:
        return number
    changed = value.copy()
    changed[path[0]] = with_number(value[path[0]], path[1:], number)
    return changed


EVERY_PART = PULLED | {
    "outline": [*BOX[:2], [60, 20, 1], BOX[3]],
    "holes": [{"centre": [15, 10], "radius": 2}, [[25, 8], [28, 8], [25, 12]]],
    "cracks": [[[50, 21], [50, 17]]],
    "forces": [{"along": BOX[1:3], "force": [1, 0]}],
    "pressures": [{"along": BOX[1:3], "pressure": 1}],
    "materials": [{"zone": BOX, "youngs_modulus": 1e5}],
    "notches": [{"name": "n", "near": [15, 12]}],
    "growth": {"by": 1, "coefficient": 5e-13},
    "nominal_stress": 1,
}


def test_a_huge_number_anywhere_is_refused_by_its_key():
    for path in numbers_in(EVERY_PART):
        section = with_number(EVERY_PART, path, 1e200)
        section["growth"] = section["growth"] | {"exponent": 3}
        with pytest.raises(InputError, match=rf"^{path[0]}\b.*1e\+200"):
            weldbench.run("cracked-section", **section)


@pytest.mark.parametrize(
    "keys",
    [
        {"outline": [[0, 0], [1e200, 0], [0, 1e200]]},
        {"outline": [[0, 0], [1e-200, 0], [0, 1e-200]]},
        {"outline": [[1, 1]] * 3},
        {"hot_spots": '[{name="a", at=[10, 0], towards=[60, 0], thickness=1e-200}]'},
        {"holes": "[{centre=[9e14, 9e14], radius=1e-3}]"},
        {"growth": "{by=1e-200, coefficient=5e-13, exponent=3}"},
    ],
)
def test_an_absurd_size_or_place_is_one_line_in_run_and_export(cli, tmp_path, keys):
    section = {
        "outline": BOX,
        "cracks": [[[50, 21], [50, 17]]],
        "supports": f'[{{along={BOX[::3]}, hold="xy"}}]',
        "tractions": f"[{{along={BOX[1:3]}, stress=[1, 0]}}]",
    }
    export = "export", "cracked-section", "--to", tmp_path / "a.svg"
    assert cli(*export, **section)[0] == 0
    for command in (export, ("run", "cracked-section")):
        status, _, error = cli(*command, **section | keys)
        assert (status, error.count("\n")) == (2, 1)
