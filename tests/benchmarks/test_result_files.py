import csv
import json
import math
import os

import numpy as np
import pytest

import weldbench
from weldbench.files.writing import write_text
from weldbench.tables.writing import write_table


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


def test_a_failed_write_keeps_the_old_file(write, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = write("results.json", "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(weldbench.InputError, match="No space left"):
        write_text(path, "new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_a_table_reads_back_cell_for_cell(tmp_path):
    draw = np.random.default_rng(0)
    floats = draw.integers(0, 0x7FF0 << 48, 300).view(float).tolist()
    texts = ["".join(draw.choice(list('a,"\n\r ;管'), 4)) for _ in floats]
    mixed = [None, True, 3, 1.5, math.inf, math.nan] * 50
    blanks = [None if i % 3 else -x for i, x in enumerate(floats)]
    rows = [*zip(floats, texts, mixed, blanks, strict=True)]
    write_table(tmp_path / "t.csv", ["a", "b,c", "d", "e"], rows, xlsx=False)
    with (tmp_path / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *found = csv.reader(file)
    assert header == ["a", "b,c", "d", "e"]
    assert [(float(a), b, d, float(e) if e else None) for a, b, d, e in found] == [
        (a, b, "" if d is None else str(d), e) for a, b, d, e in rows
    ]


def test_a_blank_cell_alone_keeps_its_row(tmp_path):
    write_table(tmp_path / "t.csv", ["a"], [[None], [math.nan]], xlsx=False)
    assert (tmp_path / "t.csv").read_bytes().decode() == '\ufeffa\r\n""\r\nnan\r\n'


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
