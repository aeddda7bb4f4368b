import csv
import json

import pytest

import weldbench


def test_results_are_written_with_units_and_text_stays_text(pipe, tmp_path):
    (result,) = weldbench.run_cases("pipeline", inputs=pipe | {"name": "=1+1"}, out=tmp_path / "a")
    with (tmp_path / "a/results.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["name"], row["diameter [mm]"]) == ("'=1+1", "610.0")
    assert float(row["fe_axial_force [N]"]) == result.fe["axial_force"]
    assert json.loads((tmp_path / "a/results.json").read_text())["results"] == [result.to_dict()]


def test_checks_are_written(suite, tmp_path):
    verification = weldbench.verify(suite(), out=tmp_path)
    assert json.loads((tmp_path / "checks.json").read_text()) == verification.to_dict()
    with (tmp_path / "checks.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["pass"]


@pytest.mark.parametrize("most_indented", [1, 1000])
def test_a_long_document_holds_the_same(pipe, tmp_path, monkeypatch, most_indented):
    monkeypatch.setattr("weldbench.benchmarks.results._MOST_INDENTED", most_indented)
    cases = [pipe | {"name": name} for name in ('管 "a",\n}', "NaN \udcff", "c")]
    results = weldbench.run_cases("pipeline", cases, fe=False, out=tmp_path)
    document = json.loads((tmp_path / "results.json").read_text())
    assert [*document] == ["schema", "units", "results"]
    assert document["units"]["diameter"] == "mm"
    assert document["results"] == [result.to_dict() for result in results]
    assert [bool(result.formula) for result in results] == [True] * 3
