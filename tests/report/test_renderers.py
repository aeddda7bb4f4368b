"""The terminal, the page and a notebook show the same values, each in its own units."""

import pickle
import re
from html import unescape

import pytest

import weldbench
from tests.messages import holds
from tests.report.reading import Report

STRUT = {
    "name": "strut",
    "inputs": {"span": {"unit": "mm", "default": 400}, "push": {"unit": "N", "default": 2000}},
    "outputs": {"moment": {"unit": "N*mm", "role": "demand", "formula": "push * span / 4"}},
}


def cells(shown):
    """Of each row of what a notebook shows, without the machine names."""
    html = re.sub("<br><code>.*?</code>", "", shown._repr_html_())
    rows = re.findall("<tr>(.*?)</tr>", html)
    return [[*map(unescape, re.findall("<t[dh][^>]*>(.*?)</t", row))] for row in rows]


def test_a_force_is_in_newtons_in_the_terminal_and_in_kilonewtons_in_html(cli, pipe, tmp_path):
    result = weldbench.run("pipeline", **pipe)
    force, error = result.fe["axial_force"], result.fe_error["axial_force"]
    out = cli("run", "pipeline", "--out", tmp_path, **pipe)[1]
    value, share = re.search(r"\naxial_force \[N\] +\S+ +(\S+) +± (\S+) %", out).groups()
    assert float(value) == pytest.approx(force, rel=1e-3)
    assert 0 <= float(share) - 100 * error / force < 0.1
    on_page = Report(tmp_path).row("axial force [kN] | axial_force [N]")
    assert float(on_page[1]) == pytest.approx(force / 1000, rel=1e-3)
    assert f"({share} %" in on_page[2]
    assert ["axial force [kN]", *on_page] in cells(result)


def test_a_notebook_shows_an_own_model_in_its_own_units_even_after_pickling():
    result = pickle.loads(pickle.dumps(weldbench.run(STRUT, span=10)))
    assert ["moment [N*mm]", "5000"] in cells(result)
    assert ["span", "10 mm", "push", "2000 N"] in cells(result)


def test_a_notebook_cuts_a_long_table_and_shows_its_errors():
    results = weldbench.run_cases(STRUT, {"span": ["<wide>", *range(2, 41)]})
    names = {row[0] for row in cells(results)}
    assert "case 30" in names
    assert "case 31" not in names
    assert results[0].error in unescape(results._repr_html_())
    assert "<wide>" not in results._repr_html_()
    assert results[0].error in unescape(results[0]._repr_html_())


def test_a_notebook_shows_a_prediction_with_its_interval():
    case = {"thickness": 9, "gap": 1.5, "throat_ratio": 0.8, "crack_depth": 1, "settlement": 10}
    (found,) = results = weldbench.predict_cases("lap-joint", [case])
    _, value, interval, *_ = cells(results)[-1]
    shown = [float(x) for x in (value, *interval.split(" to "))]
    assert shown == pytest.approx([found.prediction[x] for x in ("value", "lower", "upper")], 1e-3)


def test_a_name_cannot_steer_the_terminal_or_shift_its_columns(cli, pipe, write):
    del pipe["thickness"]
    table = write("t.csv", 'name,thickness\n"a\x1b[2Jb\nc",12\n管路,13\nplain,14\n')
    out = cli("run", "pipeline", table, "--no-fe", **pipe)[1]
    assert "\x1b" not in out
    rows = re.findall(r"(?m)^(?:a \[2Jb c|管路|plain) +1[234]$", out)
    assert [len(row) + 2 * ("管" in row) for row in rows] == [len(rows[0])] * 3


def test_beside_its_files_a_long_table_lists_its_first_cases(cli, write, tmp_path):
    rows = "".join(f"row{i},12\n" for i in range(1, 1001))
    table = write("cases.csv", f"name,thickness\n{rows}thick,14\nthin,2\n")
    inputs = {"diameter": 610, "grade": "X65", "ground_displacement": 1000}
    _, whole, _ = cli("run", "pipeline", table, "--no-fe", **inputs)
    _, cut, _ = cli("run", "pipeline", table, "--no-fe", "--out", tmp_path / "out", **inputs)
    assert "\nthin " in whole
    assert "\nrow1000 " in cut
    assert "\nthin " not in cut
    assert "12 mm" not in cut  # as an input that every case shares
    assert holds(cut, "1 with warnings", "0 with an error")
    assert "thin" in (tmp_path / "out" / "results.csv").read_text("utf-8")
