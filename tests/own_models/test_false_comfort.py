"""Ways in which a user's model could call an unsafe formula safe."""

import math

import numpy as np
import pandas as pd
import pytest

import weldbench
from weldbench import InputError

MODEL = """
inputs.x = { unit = "mm" }
inputs.t = { unit = "mm", default = 10 }
outputs.y = { role = "demand", formula = "x / t" }
solver.python = "solver.py:solve"
"""
STUDY = {"model": "m.toml", "target": "y", "samples": 5, "vary": {"x": [10, 20]}}
CHECK = """
[[check]]
name = "safe"
model = "m.toml"
quantity = "y"
relation = "conservative"
rtol = 0
"""


@pytest.fixture
def model(examples, write, in_process):
    def write_model(parameters, result, text=MODEL):
        write("solver.py", f"def solve({parameters}): return {{'y': {result}}}")
        return write("m.toml", text)

    return write_model


def test_samples_keep_their_cases_when_a_default_is_edited(model, write):
    model("x, t", "1.3 * x / t")
    weldbench.calibrate(STUDY, out="fit")
    model("x, t", "1.3 * x / t", MODEL.replace("10", "5"))
    suite = write("s.toml", CHECK + 'samples = "fit/samples.csv"\nexpected = "ref"')
    assert {x.status for x in weldbench.verify(suite).checks} == {"fail"}


def test_a_record_does_not_outlive_an_edit(model):
    model("x, t", "0.9 * x / t")
    weldbench.calibrate(STUDY, out="fit")
    model("x, t", "1.3 * x / t")
    found = weldbench.calibrate(STUDY | {"recorded": "fit/samples.csv"})
    assert found.audit.unconservative == 5
    assert any("recorded has no effect" in text for text in found.warnings)


def test_opposite_signs_get_no_verdict(model, write):
    result = weldbench.run(model("x, t", "-2 * x / t"), x=10)
    assert result.verdict == {"y": "undetermined"}
    assert "put abs() around it" in result.warnings[0]
    assert "undetermined in 5 of 5" in weldbench.calibrate(STUDY).audit.findings[0]
    (check,) = weldbench.verify(write("s.toml", CHECK + "inputs.x = 10")).checks
    assert check.status == "inconclusive"


def test_a_study_and_a_run_agree_on_a_solver_that_diverges(model):
    path = model("x, t, level", "x / t * 1.4**level", MODEL + "solver.refinement = 2")
    assert weldbench.run(path, x=10).verdict == {"y": "unconservative"}
    assert weldbench.calibrate(STUDY).audit.unconservative == 5


def test_a_solver_that_is_not_refined_keeps_its_own_level(model):
    assert weldbench.run(model("x, t, level=4", "level"), x=1).fe == {"y": 4}


def test_scaling_by_an_input_does_not_hide_that_the_solver_lacks_it(model):
    text = MODEL.replace('"x / t"', '"x / t", fe = "y / t"')
    (warning,) = weldbench.run(model("x, wall=10", "x", text), x=1, t=5).warnings
    assert warning.startswith("the FE leaves out t")
    assert warning.endswith("keeps its own wall")
    assert weldbench.run(model("x", "x", text), x=1, t=5).warnings == []


def test_a_python_models_data_in_a_subfolder_is_in_the_stores_key(examples):
    path, data = examples / "taper/taper_model.py", examples / "taper/data"
    modulus = "float((Path(__file__).parent / 'data' / 'e.txt').read_text())"
    text = path.read_text().replace("206000 * x", f"{modulus} * x")
    path.write_text("from pathlib import Path\n" + text)
    data.mkdir()
    stretches = []
    for value in ("2", "4"):
        (data / "e.txt").write_text(value)
        stretches.append(weldbench.run(f"{path}:MODEL").fe["stretch"])
    assert stretches[0] == pytest.approx(2 * stretches[1])


def formula(text, **inputs):
    return {"inputs": inputs, "outputs": {"y": {"formula": text}}}


@pytest.mark.parametrize(
    ("text", "part"),
    [("pi / 4 + x / 2", "x / 2"), ("45 + radians(x) / 2", "45"), ("45 + x / 2", "45 + x / 2")],
)
def test_the_advice_on_an_angle_gives_the_right_number(text, part):
    with pytest.raises(InputError) as refusal:
        weldbench.run(formula(f"tan({text})", x={"unit": "deg"}), x=30)
    assert f"radians({part})" in str(refusal.value).partition("write")[2]
    mended = formula(f"tan({text.replace(part, f'radians({part})')})", x={"unit": "deg"})
    assert weldbench.run(mended, x=30).formula["y"] == pytest.approx(math.sqrt(3))


def test_a_dataframe_in_other_units_is_refused():
    frame = weldbench.run_cases(formula("L", L={"unit": "m"}), {"L": [2]}).to_dataframe()[["L"]]
    in_mm = formula("L", L={"unit": "mm"})
    with pytest.raises(InputError, match=r'as in "L \[m\]"'):
        weldbench.run_cases(in_mm, frame)
    assert weldbench.run_cases(in_mm, frame.rename(columns={"L": "L [m]"}))[0].formula["y"] == 2000


def test_nan_for_a_choice_is_its_row_s_error():
    model = formula("end == 'a'", end={"choices": ["a", "b"], "default": "a"})
    results = weldbench.run_cases(model, pd.DataFrame({"end": ["b", np.nan]}))
    assert [x.error_kind for x in results] == [None, "input"]


def test_a_symbol_in_another_letter_case_is_refused():
    with pytest.raises(weldbench.InputError, match="write D"):
        weldbench.run_cases(formula("D", D={"default": 500}), {"d": [200]})
