import csv
import os
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import weldbench
from tests.messages import holding, holds
from tests.report.reading import Report
from weldbench.catalogue.registry import MODELS
from weldbench.report.results.evidence import illustrate
from weldbench.solving.solver import Solver
from weldbench.solving.store import Store

NAMES = ["<script>document.title='run'</script>", "=1+1", r"$\oops{$ & </table>"]


@pytest.fixture
def cases(write):
    strengths = (0.2, 0.03, 0.19)
    rows = "".join(f"{name},{x}\n" for name, x in zip(NAMES, strengths, strict=True))
    return write("cases.csv", f"name,lateral_soil_strength_moving\n{rows}")


def test_a_report_opens_with_its_findings_in_chromium(chromium, cli, cases, pipe, tmp_path):
    out = cli("run", "pipeline", cases, "--out", tmp_path, **pipe)[1]
    assert out.endswith(f"{tmp_path / 'report.html'}\n")
    flags = ["--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    flags += ["--disable-component-update", f"--user-data-dir={tmp_path / 'profile'}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    # A page of the test's own frames the report, and counts the images that were decoded.
    (tmp_path / "frame.html").write_text(
        '<iframe src="report.html" onload="document.body.textContent = [...contentDocument.images]'
        '.filter(x => x.naturalWidth).length + contentDocument.title"></iframe>'
    )

    def load(name):
        page = (tmp_path / name).as_uri()
        command = [shutil.which("chromium"), *flags, "--allow-file-access-from-files"]
        done = subprocess.run([*command, "--dump-dom", page], capture_output=True, timeout=120)
        return Report(html=done.stdout.decode())

    page = load("report.html")
    first = page.text.index(
        holding(page.text, "peak tensile strain", "unconservative", "1 of 3")[0]
    )
    assert first < page.text.index("Unconservative findings") < page.text.index("The cases")
    assert "script" not in page.tags
    assert set(NAMES) <= set(page.text)
    assert {link.partition(":")[0] for link in page.links} == {"data"}
    assert load("frame.html").text[0].startswith("8pipeline: ")


@pytest.mark.parametrize("command", ["run", "verify"])
def test_a_name_stays_text_in_every_format(cases, suite, pipe, tmp_path, command):
    options = {"out": tmp_path, "xlsx": True, "accuracy": "quick"}
    if command == "run":
        weldbench.run_cases("pipeline", cases, inputs=pipe, **options)
    else:
        weldbench.verify(suite(cases='"cases.csv"'), junit=tmp_path / "junit.xml", **options)
        names = [x.get("name") for x in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")]
        assert all(name in found for name, found in zip(NAMES, names, strict=True))
    assert "script" not in Report(tmp_path).tags
    assert set(NAMES) <= set(Report(tmp_path).text)
    table = tmp_path / ("results" if command == "run" else "checks")
    with table.with_suffix(".csv").open(encoding="utf-8-sig") as file:
        assert not [x for row in csv.reader(file) for x in row if x.startswith("=")]
    cells = [x for row in openpyxl.load_workbook(table.with_suffix(".xlsx")).active for x in row]
    assert [x.data_type for x in cells if str(x.value).startswith("=1+1")] == ["s"]
    assert any(isinstance(x.value, float) for x in cells)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("thickness\n-1\n", {}, ["1 of 1", "no result"]),
        ("thickness\n-1\n12\n", {"fe": False}, ["formula", "peak tensile strain", "%"]),
        ("thickness,ground_displacement\n12,0\n", {}, ["Versions"]),
        (
            "thickness,flow_angle,zone_width\n3,0,2000000\n",
            {},
            ["FE", "ground displacement of about"],
        ),
        ("thickness\n" + "12\n" * 300, {"fe": False}, ["200 of 300"]),
    ],
    ids=["bad", "no FE", "no load", "tears", "long"],
)
def test_an_unusual_run_has_a_report(write, tmp_path, table, options, words):
    inputs = {"diameter": 610, "grade": "X65"} | (
        {} if "ground" in table else {"ground_displacement": 30000}
    )
    weldbench.run_cases("pipeline", write("t.csv", table), inputs=inputs, out=tmp_path, **options)
    assert holding(Report(tmp_path).text, *words)


def test_the_overmatch_chart_passes_through_each_cases_own_answer():
    inputs = {"diameter": 323.9, "thickness": 11.9, "grade": "X52", "heat_input": 2500}
    inputs |= {"ground_displacement": 3000, "fe": False}
    result = weldbench.run("liquefaction-check", pressure=5, **inputs)
    _, chart = illustrate(MODELS[result.model], result, Solver())
    assert len(chart.series[0].x) > 18
    for factor, required in list(zip(*chart.series[0][1:3], strict=True))[::18]:
        alone = weldbench.run("liquefaction-check", pressure_factor=float(factor), **inputs)
        assert required == pytest.approx(alone.formula["required_weld_strength_ratio"], abs=1e-4)


def test_the_lap_joints_chart_has_the_quartic_over_the_fe(gmsh):
    result = weldbench.run("lap-joint", crack_depth=1, settlement=10, accuracy="quick")
    _, chart, *_ = illustrate(MODELS[result.model], result, Solver(store=Store()))
    curves = {x.label: x for x in chart.series}
    quartic, fe = curves["published quartic"], curves["FE"]
    assert np.interp(1, quartic.x, quartic.y) == pytest.approx(61.0, rel=0.03)
    assert (fe.x, fe.y) == (1, result.fe["j_integral"])


def test_a_long_list_of_warnings_is_cut_and_counted(pipe, tmp_path):
    cases = [pipe | {"ground_displacement": 3001.0 + i % 230} for i in range(240)]
    weldbench.run_cases("pipeline", cases, fe=False, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert holds(page, "case 1, case 231: ground_displacement 3001 mm")
    assert "case 200: ground_displacement 3200 mm" in page
    assert "case 201: " not in page
    assert holds(page, "200 of 230")


@pytest.mark.parametrize(("highest", "scale"), [(110, "linear"), (900, "log")])
def test_lives_that_span_decades_are_on_logarithmic_axes(write, figures, highest, scale):
    write("solver.py", "def solve(stress):\n    return {'life': 1e12 / stress**3}\n")
    model = '[inputs]\nstress = {}\n[solver]\npython = "solver.py:solve"\n[outputs.life]\n'
    path = write("m.toml", f'{model}role = "capacity"\nformula = "2e12 / stress**3"\nfe = "life"')
    weldbench.run_cases(path, {"stress": [100, highest]}, out=path.parent / "out")
    parity = next(x.axes[0] for x in figures if x.axes[0].get_xlabel().startswith("FE"))
    assert (parity.get_xscale(), parity.get_yscale()) == (scale, scale)


@pytest.mark.parametrize("name", ["KP 12.4", NAMES[0]])
def test_a_report_of_one_case_is_headed_by_its_name(cli, pipe, tmp_path, name):
    cli("run", "pipeline", "--no-fe", "--out", tmp_path, name=name, **pipe)
    assert Report(tmp_path).text[0].startswith(name)
