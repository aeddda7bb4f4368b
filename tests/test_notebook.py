"""The Python calls, on what a notebook holds."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pint
import pytest

import weldbench
from tests.messages import holds
from weldbench import InputError

AREA = {
    "name": "plate",
    "inputs": {"width": {"unit": "mm"}, "depth": {"unit": "mm", "default": 10}},
    "coefficients": {"c": np.float64(1)},
    "outputs": {"area": {"unit": "mm^2", "role": "capacity", "formula": "c * width * depth"}},
}


def areas(table):
    return [x.formula.get("area") for x in weldbench.run_cases(AREA, table)]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"width": [20, 0], "depth": [2.5, 3]}),
        pd.DataFrame({"Width [cm]": np.float32([2, 0]), "depth": ["2.5 mm", "3"]}, index=[7, 3]),
        pd.DataFrame({"width": [20, 0], "depth": [2.5, 3]}).set_index("width"),
        pd.DataFrame({"width": [20, 0], "depth": [2.5, 3]}).convert_dtypes(),
        [{"width": "2 cm", "depth": 2.5}, {"width": 0}],
        ({"width": pint.Quantity(x, "cm"), "depth": 2.5} for x in (2, 0)),
        {"width": np.array([20, 0]), "depth": (2.5, 3)},
        {"width": pint.Quantity(np.array([2.0, 0]), "cm"), "depth": pd.Series([2.5, 3])},
    ],
)
def test_each_kind_of_table_gives_the_same_cases(table):
    assert areas(table) == [50, 0]


def test_a_number_keeps_all_its_figures():
    assert areas([{"width": 1 / 3, "depth": 1}]) == [1 / 3]


@pytest.mark.parametrize("missing", [np.nan, pd.NA])
def test_a_nan_does_not_take_the_default(missing):
    frame = pd.DataFrame({"width": [1, 1], "depth": [2, missing]}, index=["a", "b"])
    given, blank = weldbench.run_cases(AREA, frame)
    assert (given.warnings, blank.name, blank.formula) == ([], "b", {})
    assert "row 2: depth is blank" in blank.error


def test_a_bad_row_costs_only_itself_and_a_bad_table_is_refused():
    found = weldbench.run_cases(AREA, [{"width": 1}, {"width": True}, {"width": [1, 2]}, {}])
    assert [x.error and x.error[:15] for x in found] == [
        None,
        *(f"the list, row {i}" for i in (2, 3, 4)),
    ]
    for table, message in [
        ([{"widht": 1}], "did you mean width"),
        (pd.DataFrame([[1, 2]], columns=["width", "width"]), "given twice"),
        (pd.DataFrame({"width": []}), "no rows"),
        ({"width": 1}, "not lists of one length"),
        ({"width": [1], "depth": [1, 2]}, "not lists of one length"),
        (np.ones((2, 2)), "no table of cases"),
    ]:
        with pytest.raises(InputError, match=message):
            weldbench.run_cases(AREA, table)


def test_a_list_in_a_cell_reaches_a_built_in_model():
    case = {"grade": "B", "charpy_energy": 200, "plastic_strain_history": np.array([0.004, -0.004])}
    (found,) = weldbench.run_cases("toughness", pd.DataFrame([case]), fe=False)
    assert found.formula["equivalent_plastic_strain"] == pytest.approx(0.012)


@pytest.fixture
def tests():
    frame = pd.DataFrame({"width": np.linspace(10, 50, 12), "depth": [3, 9, 5, 7] * 3})
    return frame.assign(area=0.8 * frame.width * frame.depth * (1 + 0.01 * np.cos(frame.index)))


def test_a_study_is_a_dict_and_everything_becomes_a_dataframe(tests, tmp_path):
    study = {"model": AREA, "target": "area", "data": tests, "vary": ("width", "depth")}
    found = weldbench.calibrate(study, out=tmp_path)
    assert study["data"] is tests
    assert found.refit.coefficients[0].value == pytest.approx(0.8, rel=0.01)
    samples = found.to_dataframe()
    assert samples["area"].tolist() == tests["area"].tolist()
    assert samples.attrs["units"]["area"] == "mm^2"
    assert weldbench.calibrate(study | {"data": samples}).refit == found.refit
    predicted = weldbench.predict_cases(
        tmp_path / "surrogate.json", tests.drop(columns="area")
    ).to_dataframe()
    assert predicted["value_area"].tolist() == pytest.approx(tests["area"].tolist(), rel=0.02)
    assert f"{found.refit.coefficients[0].value:.12g}" in found._repr_html_()
    assert holds(repr(found.surrogate), "area", "plate", "width 10 to 50 mm", "depth 3 to 9 mm")


def test_results_have_the_columns_of_their_csv(pipe, tmp_path):
    results = weldbench.run_cases("pipeline", [pipe, pipe | {"thickness": 0}], out=tmp_path)
    frame, saved = results.to_dataframe(), pd.read_csv(tmp_path / "results.csv")
    assert sorted(frame.columns) == sorted(x.partition(" [")[0] for x in saved.columns)
    assert frame["fe_tensile_strain"][0] == results[0].fe["tensile_strain"]
    assert frame["error"].isna().tolist() == [True, False]
    assert results[0].to_dataframe().shape[0] == 1


def test_what_is_displayed_is_text_and_has_the_warnings(suite):
    results = weldbench.run_cases(
        "pipeline",
        [
            {
                "name": "<i>",
                "diameter": 100,
                "thickness": 9,
                "grade": "B",
                "ground_displacement": 100,
            }
        ],
        accuracy="quick",
    )
    for html in (results._repr_html_(), results[0]._repr_html_()):
        assert "&lt;i&gt;" in html
        assert "<i>" not in html
        assert holds(html, "diameter 100 mm", "outside", "finer mesh")
    checks = weldbench.verify(suite(expected=1), accuracy="quick")
    assert "0 passed, 1 failed" in checks._repr_html_()
    assert checks.to_dataframe()["status"].tolist() == ["fail"]


def test_pandas_is_optional():
    script = f"""if True:
        import sys
        sys.modules["pandas"] = None
        import weldbench
        results = weldbench.run_cases({AREA | {"coefficients": {"c": 1}}}, [{{"width": 2}}])
        assert "20" in results._repr_html_()
        results.to_dataframe()
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert holds(done.stderr.splitlines()[-1], "InputError", "pip install pandas")
