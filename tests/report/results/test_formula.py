"""A working ends in the formula's own values, on every branch, or is not shown."""

import ast
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import weldbench
from tests.catalogue.first_cases import CHECK_PROBLEMS
from tests.messages import holding, holds
from tests.modelling.mixed_tables import MODELS as MIXED
from tests.modelling.mixed_tables import mixed_table
from weldbench.catalogue import registry
from weldbench.modelling.equations import Equations
from weldbench.modelling.expressions.expression import Expression
from weldbench.own_models.finding import find_model
from weldbench.report.blocks import Listing, Math
from weldbench.report.html import Page
from weldbench.report.results.formula import formula_blocks, working_of

EXAMPLES = Path(__file__).parents[3] / "examples"
CASES = 60
CURVE = {"strain": [0.002, 0.02, 0.1], "stress": [410.0, 470.0, 540.0], "measure": "nominal"}
WELD = {"diameter": 406.4, "thickness": 9.3, "grade": "X65", "heat_input": 2380, "pressure": 8}


def one_of(draw, *options):
    return options[draw.integers(len(options))]


def curve(name, scale=1.0):
    scaled = CURVE | {"stress": [scale * x for x in CURVE["stress"]]}
    return {f"{name}_{key}": value for key, value in scaled.items()}


def steel(draw):
    return {"grade": one_of(draw, "B", "X52", "X65", "X80")} | one_of(
        draw, {}, {}, {"youngs_modulus": 2e5}, curve("curve")
    )


def pipe(draw):
    diameter = draw.uniform(200, 1000)
    return steel(draw) | {"diameter": diameter, "thickness": diameter / draw.uniform(15, 70)}


def joint(draw):
    width = {"haz_width_ratio": one_of(draw, 0.0, *draw.uniform(0.05, 1.2, 9))}
    heat = {"heat_input": draw.uniform(500, 2500)}
    strength = {"haz_strength_ratio": draw.uniform(0.55, 1.05)}
    return (
        one_of(draw, heat, heat | width, heat | strength, *[width | strength] * 4)
        | one_of(draw, {"weld_strength_ratio": draw.uniform(0.7, 1.5)}, {})
        | one_of(draw, {}, {}, {}, {"uniform_elongation": 0.12}, {"plateau_strain": 0.01})
        | one_of(draw, {}, {}, {}, curve("haz_curve", 0.8), curve("weld_curve", 1.2))
    )


def girth_weld(draw):
    pressure = one_of(
        draw, {}, {"pressure": draw.uniform(0, 9)}, {"pressure_factor": draw.random()}
    )
    return pipe(draw) | joint(draw) | pressure | {"pressure_exponent": one_of(draw, 1.0, 1.5)}


def flat_bar(draw):
    return steel(draw) | joint(draw) | {"thickness": 12.0, "width": draw.uniform(6, 150)}


def ground(draw):
    return {
        "ground_displacement": 10 ** draw.uniform(1.3, 4.2),
        "profile": one_of(draw, "block", "step"),
        "friction_load_factor": draw.uniform(1, 1.3),
        "displacement_load_factor": draw.uniform(1, 1.8),
    } | one_of(draw, {}, {"axial_soil_strength": 0.1, "lateral_soil_strength_moving": 0.5})


def pipeline(draw):
    flow = one_of(
        draw,
        {"flow_angle": 90.0},
        {"flow_angle": 0.0, "zone_width": 10 ** draw.uniform(4.5, 6.3)},
        {"flow_angle": draw.uniform(5, 85), "profile": "step"},
    )
    return pipe(draw) | ground(draw) | flow


def liquefaction(draw):
    return girth_weld(draw) | ground(draw) | {"axial_zone_width": 10 ** draw.uniform(4.5, 6.3)}


def bent(draw):
    case = pipe(draw) | {"process": one_of(draw, "induction", "mandrel")}
    return case | {"bend_radius": case["diameter"] * draw.uniform(1.5, 5)}


def elbow(draw):
    return bent(draw) | {"direction": one_of(draw, "closing", "opening")}


def pipe_bend(draw):
    return (
        bent(draw)
        | one_of(draw, {}, {"bend_moment": 10 ** draw.uniform(7, 9)})
        | {"half_angle": draw.uniform(20, 85), "flow_direction": draw.uniform(-180, 360)}
        | {"ground_displacement": 10 ** draw.uniform(2, 4.7)}
    )


def cruciform(draw):
    return {
        "crack_site": one_of(draw, "plain", "toe", "toe", "toe", "root"),
        "load": one_of(draw, "tension", "tension", "bending"),
        "crack_length": one_of(draw, 0.1, draw.uniform(0.02, 0.1), *draw.uniform(0.1, 4, 2)),
        "thickness": one_of(draw, 9.0, draw.uniform(15, 40)),
        "leg_along": draw.uniform(5, 12),
        "leg_across": draw.uniform(5, 12),
        "nominal_stress": draw.uniform(1, 100),
    }


def cracked_section(draw):
    return (
        {"k1": draw.uniform(0.5, 3)}
        | one_of(draw, {}, {"k2": draw.normal()}, {"k2": draw.normal(), "k3": draw.normal()})
        | one_of(draw, {"reference_k": draw.uniform(0.5, 1)}, {"nominal_stress": 1.5})
    )


def lap_joint(draw):
    throat = one_of(draw, 1.0, 0.5)
    depth = throat * draw.uniform(0, 3)
    return {"throat_ratio": throat, "crack_depth": depth, "settlement": draw.uniform(1, 30)}


def lap_joint_life(draw):
    ratio = one_of(draw, 0.8, draw.uniform(0.5, 0.8))
    return lap_joint(draw) | {"final_depth_ratio": ratio, "growth_exponent": draw.uniform(1, 3)}


def toughness(draw):
    history = draw.normal(0, 10 ** draw.uniform(-4, -1.5), draw.integers(1, 12)).tolist()
    return (
        steel(draw)
        | {"charpy_energy": draw.uniform(50, 300), "plastic_strain_history": history}
        | one_of(draw, {}, {"ageing": "aged"}, {"exponent": 2.0}, {"lowest_temperature": -5.0})
    )


DRAWS = {
    "girth-weld": girth_weld,
    "flat-bar": flat_bar,
    "pipeline": pipeline,
    "liquefaction-check": liquefaction,
    "elbow": elbow,
    "pipe-bend": pipe_bend,
    "cruciform": cruciform,
    "cracked-section": cracked_section,
    "lap-joint": lap_joint,
    "lap-joint-life": lap_joint_life,
    "toughness": toughness,
}
NOT_WORKED = {
    *("fatigue_class", "iiw_class", "k2", "required_charpy_energy", "meets_required"),
    *("curve_settlement", "curve_life", "path_depth", "path_j_integral"),
}
BURSTING = {"haz_width_ratio": 1.0, "haz_strength_ratio": 0.4, "pressure_factor": 1.2}
UNHARDENING = {"yield_strength": 450.0, "tensile_strength": 450.0, "flow_angle": 0.0}
SIZE = {"diameter": 600.0, "thickness": 12.0, "grade": "X65"}
EDGES = {
    "girth-weld": [SIZE | BURSTING],
    "pipeline": [
        SIZE | {"ground_displacement": 0.0},
        SIZE | {"ground_displacement": 3000.0, "flow_angle": 0.0, "zone_width": 8e5},
        SIZE | UNHARDENING | {"ground_displacement": 50.0},
    ],
    "lap-joint": [{"crack_depth": 0.0, "settlement": 0.0}],
    "toughness": [{"grade": "B", "charpy_energy": 99.0, "plastic_strain_history": [0.0]}],
}


def answered(name, count):
    """The results of the edge cases, and of those random ones that the formula answers."""
    model, draw = registry.find(name), np.random.default_rng(1)
    edges = EDGES.get(name, [])
    cases = [*edges, *(DRAWS[name](draw) for _ in range(count))]
    results = weldbench.run_cases(name, cases, fe=False)
    assert all(result.formula for result in results[: len(edges)])
    return model, [result for result in results if result.formula]


def branches(sheet):
    """Each equation that has branches, how many, and which of them this case takes."""
    values = sheet.values()
    for step in sheet.steps:
        if isinstance(step.statement, Expression):
            node, holds = step.statement.tree, []
            while isinstance(node, ast.IfExp):
                holds.append(bool(Expression(node.test).evaluate(values)))
                node = node.orelse
            if holds:
                yield step.name, len(holds) + 1, [*holds, True].index(True)


def givens(blocks):
    return next(x.rows for x in blocks if isinstance(x, Listing))


def text_of(blocks):
    return Page("", [], False, {"Equations": blocks}).html()


def test_every_built_in_formula_has_a_working():
    models = {x.name for x in registry.MODELS.values() if x.formulas} - CHECK_PROBLEMS
    assert models == set(DRAWS)
    formulas = (formula for name in DRAWS for formula in registry.find(name).formulas)
    assert all(isinstance(formula.evaluate, Equations) for formula in formulas)


@pytest.mark.parametrize("name", DRAWS)
def test_the_working_ends_in_the_formulas_values(name):
    model, results = answered(name, CASES)
    assert len(results) > CASES / 2
    iterated = 0
    for result in results:
        _, sheet = working_of(model, result)
        assert sheet.disagreements(result.formula) == [], result.inputs
        valued = {key for key, x in result.formula.items() if x not in (None, 0)}
        assert valued - NOT_WORKED <= {*sheet.reported}
        values = sheet.values()
        assert len(values) == len(sheet.steps), "a symbol has two meanings"
        if "M_max" in values:  # what Karamitros's iteration found must pass each check
            iterated += 1
            found = [values[x] for x in ("sigma_r", "M_max", "r_L", "epsilon_r")]
            expected = [values["sigma_a"], values["M_r"], 1, values["epsilon_b"]]
            assert found == pytest.approx(expected, rel=1e-6)
    assert iterated >= 10 * (name == "pipeline")
    equations = [x for x in formula_blocks(model, results[-1]) if isinstance(x, Math)]
    assert {ElementTree.fromstring(x.mathml).tag for x in equations} == {"math"}


@pytest.mark.parametrize(
    ("name", "symbols"),
    [
        ("girth-weld", {"X_eq_BM", "X_eq_WM", "S_J", "sigma_0"}),
        ("flat-bar", {"X_eq_sq", "X_eq_WM", "X_eq_wide", "S_J"}),
        ("pipeline", {"epsilon_a", "sigma_a"}),
        ("cruciform", {"M", "M_s", "M_l"}),
    ],
)
def test_those_cases_take_every_branch(name, symbols):
    model, results = answered(name, CASES)
    taken = {x for result in results for x in branches(working_of(model, result)[1])}
    assert symbols <= {symbol for symbol, _, _ in taken}
    every = {(symbol, count, i) for symbol, count, _ in taken for i in range(count)}
    assert {x for x in every - taken if x[0] in symbols} == set()


def test_a_girth_weld_shows_its_source_its_haz_and_its_branch():
    result = weldbench.run("girth-weld", fe=False, **WELD)
    blocks = formula_blocks(registry.find("girth-weld"), result)
    assert "Osaka University, 2025, doi:10.18910/101659" in blocks[0]
    assert ["Q", "heat input of the weld", "2380", "J/mm", "heat_input"] in givens(blocks)
    equations = {x.number: x.mathml for x in blocks if isinstance(x, Math)}
    assert "<mn>0.550353</mn>" in equations["eq. 2.2"]
    assert f"<mn>{result.formula['joint_strength']:.6g}</mn>" in equations["eq. 3.13"]
    assert "(this case)" in equations["eq. 3.12"].partition("otherwise")[2]


def test_a_working_that_ends_in_another_number_is_not_shown():
    result = weldbench.run("girth-weld", fe=False, **WELD)
    changed = result.formula | {"joint_strength": 1.0001 * result.formula["joint_strength"]}
    blocks = formula_blocks(registry.find("girth-weld"), replace(result, formula=changed))
    assert not any(isinstance(block, Math) for block in blocks)
    assert holds(blocks[-1], "joint_strength")


def test_a_formula_that_stands_in_for_the_models_does_not_get_its_working():
    result = replace(weldbench.run("girth-weld", fe=False, **WELD), source="mine.py:strength")
    (block,) = formula_blocks(registry.find("girth-weld"), result)
    assert "mine.py:strength" in block


def test_a_lap_joint_is_worked_at_the_settlement_that_the_fe_found():
    result = weldbench.run("lap-joint", fe=False, crack_depth=1, settlement=10)
    inputs = {key: x for key, x in result.inputs.items() if key != "settlement"}
    result = replace(result, inputs=inputs | {"load_travel": 8.0}, fe={"settlement": 10.0})
    text = text_of(formula_blocks(registry.find("lap-joint"), result))
    assert "the FE&#39;s settlement" in text
    assert f"<mn>{result.formula['j_integral']:.6g}</mn>" in text


def test_a_model_in_python_says_that_it_cannot_be_shown():
    model = find_model(f"{EXAMPLES / 'taper' / 'taper_model.py'}:MODEL")
    (block,) = formula_blocks(model, weldbench.run(model, fe=False))
    assert "cannot be shown" in block


def test_a_model_file_keeps_its_own_names_and_its_text_stays_text(tmp_path):
    (tmp_path / "own.py").write_text("def twice(width):\n    return 2 * width\n")
    (tmp_path / "own.toml").write_text("""
        schema = 1
        source = "Smith <i>1990</i>"
        [inputs]
        width = { unit = "mm", default = 8, description = "a <b> c" }
        sigma_y = { unit = "MPa", default = 3 }
        end = { choices = ["pinned", "fixed"], default = "fixed" }
        unused = { default = 1 }
        [coefficients]
        c = 1.23456789
        [derived]
        half = "width / 2"
        quarter = "half / 2"
        other = "unused"
        [outputs.first]
        unit = "N/mm"
        description = "x < y"
        formula = "sigma_y * quarter"
        [outputs.second]
        formula = "first if end == 'pinned' else c * first"
        [outputs.third]
        formula = "own.py:twice"
        [outputs.fourth]
        formula = "sqrt(-width)"
    """)
    model = find_model(str(tmp_path / "own.toml"))
    blocks = formula_blocks(model, weldbench.run(model, fe=False))
    assert [row[0] for row in givens(blocks)] == ["width", "sigma_y", "end", "c"]
    assert givens(blocks)[-1][2] == "1.23456789"
    shown = [
        "".join(ElementTree.fromstring(x.mathml).itertext()) for x in blocks if type(x) is Math
    ]
    assert shown[:3] == ["half=width2=4", "quarter=half2=2", "first=sigma_y×quarter=6N/mm"]
    assert shown[3] == 'second={firstifend="pinned"c×firstotherwise(this case)=7.40741'
    assert shown[4].endswith("no value")
    text = text_of(blocks)
    assert holding(text.splitlines(), "third", "own.py:twice")
    assert ("<i>" in text, "<b>" in text) == (False, False)


def _with_every_input():
    """The mixed tables, which give the rarer inputs, and some of their cases in other ground."""
    cases = defaultdict(list)
    for name in MIXED:
        cases[name] += mixed_table(name, 90)
    soil = {"cover": 1200.0, "unit_weight": 1.8e-5, "friction_angle": 35.0}
    cold = {"temperature_change": -30.0, "curve_shape": "ramberg-osgood"}
    for name in ("pipeline", "pipe-bend", "liquefaction-check"):
        cases[name] += [x | y for x in cases[name][:8] for y in (soil, cold)]
    return cases


@pytest.mark.parametrize("name", MIXED)
def test_no_input_stops_a_formula_from_being_traced(name):
    results = [
        x for x in weldbench.run_cases(name, _with_every_input()[name], fe=False) if x.formula
    ]
    assert len(results) > 40
    for result in results:
        _, sheet = working_of(registry.find(name), result)
        assert sheet.disagreements(result.formula) == []
