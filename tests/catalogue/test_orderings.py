"""What mechanics says of two cases that differ in one input, on seeded random cases."""

from collections import Counter
from itertools import pairwise

import pytest

import weldbench
from scripts import robustness as draw
from tests.messages import holds

RISES, FALLS = 1, -1


def toughness(seed):
    return {"grade": "B", "charpy_energy": 150, "plastic_strain_history": [2e-3 * (seed + 1), 0]}


def thick_elbow(seed):
    return draw.random_elbow(2 * seed, thinnest=18) | {"bend_angle": 45, "tangent_ratio": 1}


def axial(seed):
    return draw.random_case(seed, (("block", 0),))


def transverse(seed):
    return draw.random_case(seed, (("block", 90),))


def liquefaction(seed):
    return draw.random_weld(seed) | {"ground_displacement": 500, "pressure_factor": 0.3}


def short_life(seed):
    return {"crack_depth": 1.5 + seed / 5, "settlement": 4, "final_depth_ratio": 0.55}


def edge_crack(seed):
    corners = [[0, 0], [40, 0], [40, 200], [0, 200]]
    return {
        "outline": corners,
        "cracks": [[[0, 100], [1 + 5 * seed, 100]]],
        "supports": [{"along": corners[:2], "hold": "y"}, {"at": corners[0], "hold": "x"}],
        "tractions": [{"along": corners[2:], "stress": [0, 1]}],
    }


def scaled(name, factor=1.15):
    """A change of one input. A weld keeps its HAZ's ratios."""
    return lambda case: {name: factor * case[name]}


def fixed_pressure(seed):
    weld = draw.random_weld(seed)
    return weld | {"pressure_factor": None, "pressure": 250 * weld["thickness"] / weld["diameter"]}


def load(section):
    """The force at maximum load, in N."""
    return lambda case, side: side["joint_strength"] * section(case)


# Model, its cases, how many, the change, the quantity, and which way that must go.
ORDERINGS = {
    "a longer crack is never stronger": [
        (
            "cruciform",
            draw.random_cruciform,
            6,
            scaled("crack_length", 1.4),
            "fatigue_strength",
            FALLS,
        ),
        (
            "cracked-section",
            edge_crack,
            2,
            lambda case: {"cracks": [[[0, 100], [1.2 * case["cracks"][0][1][0], 100]]]},
            "fatigue_strength",
            FALLS,
        ),
        ("lap-joint-life", short_life, 1, scaled("crack_depth"), "life", FALLS),
        ("lap-joint", short_life, 2, scaled("crack_depth"), "load", FALLS),
    ],
    "a thicker wall never takes less load": [
        ("elbow", thick_elbow, 1, scaled("thickness"), "max_moment", RISES),
        (
            "girth-weld",
            fixed_pressure,
            4,
            scaled("thickness"),
            load(lambda x: x["thickness"] * (x["diameter"] - x["thickness"])),
            RISES,
        ),
        (
            "flat-bar",
            draw.random_bar,
            1,
            scaled("thickness"),
            load(lambda x: x["thickness"] * x["width"]),
            RISES,
        ),
        ("pipeline", axial, 6, scaled("thickness"), "peak_tensile_strain", FALLS),
    ],
    "a softer or wider HAZ is never stronger": [
        (
            "girth-weld",
            draw.random_weld,
            8,
            scaled("haz_width_ratio", 1.5),
            "joint_strength",
            FALLS,
        ),
        (
            "girth-weld",
            draw.random_weld,
            4,
            scaled("haz_strength_ratio", 0.9),
            "joint_strength",
            FALLS,
        ),
        (
            "flat-bar",
            draw.random_bar,
            1,
            scaled("haz_strength_ratio", 0.9),
            "joint_strength",
            FALLS,
        ),
    ],
    "more load never does less harm": [
        ("pipeline", axial, 6, scaled("ground_displacement"), "peak_tensile_strain", RISES),
        ("pipeline", transverse, 4, scaled("ground_displacement"), "peak_tensile_strain", RISES),
        ("pipeline", axial, 6, scaled("axial_soil_strength_moving"), "peak_tensile_strain", RISES),
        (
            "liquefaction-check",
            liquefaction,
            2,
            scaled("ground_displacement"),
            "strain_demand",
            RISES,
        ),
        (
            "pipeline",
            axial,
            4,
            lambda case: {"pressure_factor": 0.4},
            "peak_compressive_strain",
            RISES,
        ),
        ("lap-joint", short_life, 2, scaled("settlement"), "j_integral", RISES),
        ("lap-joint-life", short_life, 1, scaled("settlement"), "life", FALLS),
        (
            "toughness",
            toughness,
            3,
            lambda case: {"plastic_strain_history": [*case["plastic_strain_history"], 0.003]},
            "equivalent_plastic_strain",
            RISES,
        ),
    ],
}
MESH_NOISE = 0.003
NO_FORMULA = {
    ("cracked-section", "fatigue_strength"),
    ("lap-joint", "load"),
    ("pipeline", "peak_compressive_strain"),
}


def admits_it(result):
    """Two published formulas break an ordering, and must say so where they do."""
    return any("past its peak" in text or "upper branch" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("model", "cases", "count", "change", "quantity", "way"),
    [pytest.param(*row, id=f"{law}: {row[0]}") for law, rows in ORDERINGS.items() for row in rows],
)
def test_an_ordering_holds_on_both_sides(gmsh, model, cases, count, change, quantity, way):
    known = {entry["name"] for entry in weldbench.models(model)[0]["inputs"]}
    # A taut pipe's peak strain hardly changes, and by less than the 2 % that quick may be out.
    accuracy, compared = "standard" if cases is transverse else "quick", Counter()
    for seed in range(count):
        case = {name: x for name, x in cases(seed).items() if name in known}
        first = weldbench.run(model, accuracy=accuracy, **case)
        second = weldbench.run(model, accuracy=accuracy, **case | change(first.inputs))
        for side in ("formula", "fe"):
            before, after = (
                quantity(x.inputs, getattr(x, side))
                if callable(quantity)
                else getattr(x, side).get(quantity)
                for x in (first, second)
            )
            if before and after and not (side == "formula" and admits_it(second)):
                compared[side] += 1
                assert way * (after / before - 1) >= -MESH_NOISE, (seed, side)
    assert compared["fe"] >= 0.8 * count
    assert compared["formula"] >= 0.5 * count or (model, quantity) in NO_FORMULA


@pytest.mark.parametrize("site", ["plain", "toe", "root"])
def test_no_crack_rates_above_the_methods(gmsh, site):
    runs = [
        weldbench.run("cruciform", accuracy="quick", crack_site=site, crack_length=length)
        for length in (0.01, 0.1, 0.3, 3)
    ]
    for side in ("fe", "formula")[: 1 + (site != "toe")]:
        short, *rest = (getattr(result, side)["fatigue_strength"] for result in runs)
        assert short == rest[0]
        assert all(longer < shorter for shorter, longer in pairwise(rest))
    assert holds(runs[0].warnings[0], "fatigue_strength", "0.1 mm")
