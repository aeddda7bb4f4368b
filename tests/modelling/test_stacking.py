"""The rows of a table share their arithmetic. Each must still get what it would get alone."""

import random
from dataclasses import replace

import numpy as np
import pytest

import weldbench
from tests.modelling.mixed_tables import MODELS, mixed_table
from weldbench.catalogue import registry
from weldbench.modelling.equations import Equations

_PIPE = {"diameter": 610.0, "thickness": 13.6, "grade": "X65", "ground_displacement": 2000.0}
_SAND = {"cover": 1500.0, "unit_weight": 1.8e-5, "friction_angle": 33.0}
_JOINT = {"thickness": 11.0, "yield_strength": 415.0, "tensile_strength": 520.0}
_HAZ = {"haz_width_ratio": 0.36, "haz_strength_ratio": 0.85}
_USUAL = {
    "across": ("pipeline", _PIPE),
    "along": ("pipeline", _PIPE | {"flow_angle": 0.0, "pressure_factor": 0.5}),
    "fault": ("pipeline", _PIPE | _SAND | {"profile": "step", "flow_angle": 40.0}),
    "weld": ("girth-weld", _JOINT | _HAZ | {"diameter": 324.0, "pressure": 15.0}),
    "heat": ("girth-weld", _JOINT | {"diameter": 324.0, "heat_input": 2000.0}),
    "bar": ("flat-bar", _JOINT | _HAZ | {"width": 30.0}),
    "flow": ("liquefaction-check", _PIPE | {"heat_input": 2500.0, "pressure_factor": 0.4}),
    "elbow": ("elbow", _JOINT | {"diameter": 324.0, "bend_radius": 700.0, "direction": "opening"}),
    "bend": (
        "pipe-bend",
        _PIPE | {"bend_radius": 1800.0, "half_angle": 50.0, "flow_direction": 170.0},
    ),
    "toe": ("cruciform", {"crack_site": "toe", "crack_length": 0.1, "thickness": 12.0}),
    "root": ("cruciform", {"crack_site": "root", "crack_length": 0.1, "leg_across": 8.0}),
    "own K": ("cracked-section", {"k1": 1.5, "k2": 0.4, "nominal_stress": 1.0}),
    "J": ("lap-joint", {"crack_depth": 1.0, "settlement": 10.0}),
    "life": ("lap-joint-life", {"crack_depth": 1.0, "settlement": 10.0, "growth_exponent": 1.7}),
}


def _hold_to_rows_alone(model, cases, monkeypatch):
    """Returns how many rows were stacked, and how many are valid."""
    numbers, compute = [], Equations.compute_together

    def counting(self, cases):
        numbers.extend(found := compute(self, cases))
        return found

    with monkeypatch.context() as patch:
        patch.setattr(Equations, "compute_together", counting)
        together = weldbench.run_cases(model, cases, fe=False)
        patch.setattr(Equations, "compute_together", lambda self, cases: [None] * len(cases))
        expected = weldbench.run_cases(model, cases, fe=False)
    stacked = sum(x is not None for x in numbers)
    for found, wanted in zip(together, expected, strict=True):
        for side in ("inputs", "formula"):
            values, wanted_values = getattr(found, side), getattr(wanted, side)
            assert [(x, type(values[x])) for x in values] == [
                (name, type(x)) for name, x in wanted_values.items()
            ]
            assert values == {
                name: pytest.approx(x, rel=1e-11, abs=0) if type(x) is float else x
                for name, x in wanted_values.items()
            }
        assert replace(found, inputs={}, formula={}) == replace(wanted, inputs={}, formula={})
    return stacked, sum(not x.error for x in expected)


@pytest.mark.parametrize("model", MODELS)
def test_a_row_of_a_mixed_table_has_the_result_that_it_has_alone(model, monkeypatch):
    stacked, valid = _hold_to_rows_alone(model, mixed_table(model, 150), monkeypatch)
    assert 40 < stacked < valid < 145


def _about(name, usual, spec, draw):
    """Numbers on both sides of the input's limits and ranges, where it has any."""
    if usual.get(name):
        return usual[name] * draw.choice([1.0, draw.uniform(0.9, 1.1), 10 ** draw.uniform(-1, 1)])
    low, high = spec.plausible or (0.01, 100)
    return draw.choice([0.0, draw.uniform(low, high), draw.uniform(-high, 2 * high)])


@pytest.mark.parametrize("kind", _USUAL)
def test_it_has_whichever_input_varies(kind, monkeypatch):
    (model, case), draw = _USUAL[kind], random.Random(kind)
    usual, in_all = weldbench.run(model, fe=False, **case).inputs, 0
    for name, spec in registry.MODELS[model].inputs.specs().items():
        if spec.is_one_number:
            cases = [case | {name: _about(name, usual, spec, draw)} for _ in range(6)]
            stacked, _ = _hold_to_rows_alone(model, cases, monkeypatch)
            in_all += stacked
    assert in_all > 40


@pytest.mark.parametrize("kind", _USUAL)
def test_it_has_when_all_of_them_vary(kind, monkeypatch):
    (model, case), draw = _USUAL[kind], np.random.default_rng(len(kind))
    scales = np.exp(draw.normal(0, 0.3, (60, len(case)))).tolist()
    cases = [
        {
            name: x * scale if isinstance(x, float) else x
            for (name, x), scale in zip(case.items(), row, strict=True)
        }
        for row in scales
    ]
    stacked, valid = _hold_to_rows_alone(model, cases, monkeypatch)
    assert stacked > 0.8 * valid > 16


def test_every_model_that_is_stacked_is_tested_so():
    """A case with a list, as each of `toughness` has, is never stacked."""
    assert {
        x.name
        for x in registry.MODELS.values()
        if any(isinstance(y.evaluate, Equations) for y in x.formulas)
    } == {"toughness", *(name for name, _ in _USUAL.values())}


def test_good_rows_share_their_arithmetic_beside_bad_rows_and_other_grades(monkeypatch):
    fault, grades = _USUAL["fault"][1], ("X52", "X65", "X70")
    cases = [fault | {"ground_displacement": 50.0 + i, "grade": grades[i % 3]} for i in range(48)]
    cases[4] |= {"thickness": -1.0}
    cases[8] |= {"ground_displacement": 0.0}  # the formula refuses it
    assert _hold_to_rows_alone("pipeline", cases, monkeypatch) == (45, 46)


def test_results_share_nothing_that_can_be_changed():
    first, second, *_ = weldbench.run_cases("pipeline", [_PIPE] * 40, fe=False)
    assert first.formula == second.formula != {}
    held = {name: x for name, x in vars(first).items() if isinstance(x, dict | list)}
    assert len(held) > 8
    assert {name for name, x in held.items() if x is getattr(second, name)} <= {"units"}
