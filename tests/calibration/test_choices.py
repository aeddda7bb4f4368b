"""Studies that vary choices and whole numbers. The truth is a formula that the fit never sees."""

import itertools

import numpy as np
import pytest

import weldbench
from weldbench import InputError

END = {"Fixed": 1.0, "pinned": 1.6, "free": 0.7}
MODEL = {
    "inputs": {
        "span": {"unit": "m"},
        "end": {"choices": [*END]},
        "bolts": {"integer": True, "min": 1},
        "size": {"choices": [12, 16, 24], "default": 16},
    },
    "coefficients": {"k": 1.0, "p": 1.0},
    "outputs": {
        "sag": {
            "role": "demand",
            "formula": "1.1 * (k if end == 'pinned' else 1) * span**2 / bolts**p",
        }
    },
}
SOLVER = f"""
def solve(span, end, bolts, size):
    assert type(bolts) is int
    return {{"sag": {END}[end] * span**2 / bolts**0.5 * (16 / size)**0.1}}
"""


def truth(span, end, bolts):
    return np.vectorize(END.get)(end) * span**2 / bolts**0.5


def campaign(seed, count=45, noise=0.02):
    rng = np.random.default_rng(seed)
    cases = {
        "span": rng.uniform(1, 4, count),
        "end": rng.choice([*END], count),
        "bolts": rng.integers(1, 7, count),
    }
    return cases | {"sag": truth(**cases) * np.exp(noise * rng.normal(size=count))}


def fitted(data, model=MODEL, **options):
    return weldbench.calibrate({"model": model, "target": "sag", "data": data}, **options)


@pytest.fixture
def sweep(examples, write, in_process):
    write("solver.py", SOLVER)
    study = {"model": MODEL | {"solver": {"python": "solver.py:solve"}}, "target": "sag"}
    return lambda **keys: weldbench.calibrate(study | keys, out="fit")


def test_a_sweep_varies_words_and_whole_numbers(sweep):
    found = sweep(
        samples=32,
        adaptive=4,
        vary={"span": [1, 4], "end": ["fixed", "pinned", "free"], "bolts": [1, 6]},
    )
    assert {x.inputs["end"] for x in found.samples} == END.keys()
    assert {x.inputs["bolts"] for x in found.samples} == set(range(1, 7))
    assert found.audit.worst_case["inputs"] | {"span": 0} == {
        "span": 0,
        "end": "pinned",
        "bolts": 6,
    }
    assert [x.trend for x in found.audit.drivers if x.input == "end"] == ["mixed"]
    fresh = campaign(9, noise=0)
    expected, surrogate = fresh.pop("sag"), weldbench.load_surrogate("fit/surrogate.json")
    inside = (fresh["span"] > 1) & (fresh["span"] < 4)
    assert surrogate.predict(**fresh).value[inside] == pytest.approx(expected[inside], rel=0.01)
    assert surrogate.ranges["end"] == ("Fixed", "pinned", "free")
    assert len(fitted("fit/samples.csv").samples) == len(found.samples)


def test_a_few_choices_are_each_solved_once(sweep):
    found = sweep(fixed={"span": 2, "bolts": 2}, vary={"end": [*END], "size": [12, 16, 24]})
    cases = [(x.inputs["end"], x.inputs["size"]) for x in found.samples]
    assert sorted(cases) == sorted(itertools.product(END, [12, 16, 24]))
    assert any("only 9 different cases" in text for text in found.warnings)


def test_a_grid_takes_every_choice_and_no_whole_number_twice(sweep):
    vary = {"end": [*END], "bolts": {"range": [1, 3], "points": 5}, "span": {"choices": [1, 2]}}
    design = [x for x in sweep(sampling="grid", vary=vary).samples if x.purpose == "design"]
    assert len(design) == 3 * 3 * 2
    with pytest.raises(InputError, match=r"span 1\.5.*outside.*1 or 2 m"):
        weldbench.predict("fit/surrogate.json", end="free", bolts=2, span=1.5)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"end": ["fixed"]}, "two values or more"),
        ({"end": ["fixed", "pined"]}, "did you mean pinned"),
        ({"end": {"range": [1, 2]}}, 'as in end = \\["Fixed", "pinned"\\]'),
        ({"bolts": [1, 2.5]}, "whole number"),
        ({"bolts": [1, 2, 4]}, "choices"),
        ({"size": [12, 20]}, "not one of the model's choices"),
        ({"span": [1, 2], "bolts/span": [1, 2]}, "vary that itself"),
        ({"span/end": [1, 2]}, "vary it alone"),
    ],
)
def test_a_bad_range_is_refused(sweep, vary, message):
    with pytest.raises(InputError, match=message):
        sweep(vary=vary)


def test_the_audit_names_the_unsafe_choice_and_the_refit_finds_its_factor():
    data = campaign(1)
    data |= {"sag": data["sag"] * data["bolts"] ** 0.5, "bolts": np.ones_like(data["bolts"])}
    found = fitted(data)
    assert "end is pinned" in found.audit.findings[1]
    assert found.refit.coefficients[0].value == pytest.approx(1.6 / 1.1, rel=0.03)


def test_with_no_formula_a_power_law_has_a_factor_for_each_choice():
    found = fitted(campaign(2), MODEL | {"coefficients": {}, "outputs": {"sag": {}}})
    powers = [x.value for x in found.refit.coefficients[1:]]
    assert powers == pytest.approx([2, np.log(0.7), np.log(1.6), -0.5], abs=0.03)


def test_intervals_cover_fresh_cases_of_each_choice():
    inside = []
    fresh = campaign(99, 600)
    expected = fresh.pop("sag")
    for seed in range(4):
        found = fitted(campaign(seed)).surrogate.predict(extrapolate=True, **fresh)
        inside.append((found.lower < expected) & (expected < found.upper))
    for end in END:
        assert np.mean(inside, axis=0)[fresh["end"] == end].mean() > 0.8


def test_a_choice_that_the_data_lacks_or_hardly_has_is_not_passed_off():
    data = campaign(3)
    data["end"][data["end"] == "free"] = "Fixed"
    surrogate = fitted(data).surrogate
    case = {"span": 2, "bolts": 2, "end": "free"}
    for call in (surrogate.predict, lambda **x: weldbench.predict(surrogate, **x)):
        with pytest.raises(InputError, match=r"end free.*study"):
            call(extrapolate=True, **case)
        with pytest.raises(InputError, match="whole number"):
            call(**case | {"end": "fixed", "bolts": 2.5})
    data["end"][0] = "free"
    assert any("under 4 distinct samples for free" in x for x in fitted(data).surrogate.warnings)


def lines(grades):
    """The published formula times 0.9, for each grade at five thicknesses."""
    fixed = {"diameter": 610, "ground_displacement": 2000}
    cases = [fixed | {"thickness": t} | x for x in grades for t in (10, 12, 14, 16, 18)]
    found = weldbench.run_cases("pipeline", cases, fe=False)
    data = [
        x | {"tensile_strain": 0.9 * y.formula["tensile_strain"]}
        for x, y in zip(cases, found, strict=True)
    ]
    return {"model": "pipeline", "target": "tensile_strain", "data": data}


def formula(**case):
    return weldbench.run(
        "pipeline", diameter=610, ground_displacement=2000, fe=False, **case
    ).formula["tensile_strain"]


def test_data_may_mix_grades_by_any_of_their_names(tmp_path):
    found = weldbench.calibrate(
        lines({"grade": x} for x in ("x52", "X60", "L415M", "X65")), out=tmp_path
    )
    assert (found.audit.bias, found.audit.scatter) == pytest.approx((1 / 0.9, 0), abs=1e-9)
    surrogate = weldbench.load_surrogate(tmp_path / "surrogate.json")
    assert surrogate.ranges["grade"] == ("X52", "X60", "X65")
    expected = [0.9 * formula(grade=x, thickness=13) for x in ("X52", "X65")]
    assert surrogate.predict(grade=["L360", "x65"], thickness=13).value == pytest.approx(
        expected, rel=1e-4
    )
    assert weldbench.predict(surrogate, grade="L450", thickness=13).prediction[
        "value"
    ] == pytest.approx(expected[1], rel=1e-4)


def test_grades_become_strengths_where_some_rows_give_those():
    steels = [{"grade": "X52"}, {"grade": "X65"}, {"yield_strength": 400, "tensile_strength": 520}]
    ranges = weldbench.calibrate(lines(steels)).surrogate.ranges
    assert (ranges["yield_strength"], ranges["tensile_strength"]) == ((360, 450), (460, 535))


def test_a_built_in_models_own_choices_can_vary(in_process):
    study = {
        "model": "elbow",
        "target": "max_moment",
        "values": "formula",
        "samples": 24,
        "fixed": {"diameter": 400, "bend_radius": 900, "grade": "X60"},
        "vary": {"thickness": [8, 20], "direction": ["closing", "opening"]},
    }
    surrogate = weldbench.calibrate(study).surrogate
    for direction in ("closing", "opening"):
        case = {"thickness": 13, "direction": direction}
        expected = weldbench.run("elbow", fe=False, **study["fixed"], **case).formula["max_moment"]
        assert surrogate.predict(**case).value == pytest.approx(expected, rel=0.01)
