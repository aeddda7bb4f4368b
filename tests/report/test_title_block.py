import hashlib
import shlex
from pathlib import Path

import pytest

import weldbench
from tests.messages import holds
from tests.report.reading import Report
from weldbench.files.reading import Reading, read_bytes

SIGNED = {"project": "<b>Line 4</b> & {{ 7 }}", "author": "A. Author", "checker": "B. Checker"}


def digests(*names):
    return {name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in names}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", ["run", "verify", "calibrate"])
def test_each_report_has_its_names_command_and_files(
    cli, command, in_process, study, suite, write, tmp_path
):
    write("case.toml", 'diameter = 610\r\nthickness = 13\r\ngrade = "X65"\r\n', "utf-16")
    study(), suite(actual='"formula"')
    file, arguments = {
        "run": ("case.toml", ["pipeline", "case.toml", "ground_displacement=3 m", "--no-fe"]),
        "verify": ("suite.toml", ["suite.toml"]),
        "calibrate": ("study.toml", ["study.toml"]),
    }[command]
    flags = [x for name, text in SIGNED.items() for x in (f"--{name}", text)]
    arguments = [command, *arguments, "--out", "out", *flags]
    cli(*arguments)
    report = Report(tmp_path / "out")
    assert {name: report.row(name.title())[0] for name in SIGNED} == SIGNED
    assert "b" not in report.tags
    assert shlex.split(report.row("Command")[0]) == ["weldbench", *arguments]
    assert report.files == digests(file)
    assert report.html.index("Checker") < report.html.index('class="verdict')


def test_a_python_call_is_in_words_and_can_be_made_again(pipe, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    for out in "ab":
        weldbench.run("pipeline", fe=False, out=out, **pipe)
    report = Report(tmp_path / "a")
    assert report.html == Report(tmp_path / "b").html
    assert report.row("Project") == ["", "Date", "1970-01-02"]
    assert report.row("Checker") == ["", "Signature", "", "Date", ""]
    assert holds(report.row("Command")[0], "Python", "pipeline", "diameter=610", "thickness=13.6")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(weldbench.InputError, match="SOURCE_DATE_EPOCH 'yesterday' is no date"):
        weldbench.run("pipeline", fe=False, out="a", **pipe)


@pytest.mark.parametrize("option", SIGNED)
def test_a_name_needs_a_report_and_must_be_text(pipe, caplog, option):
    weldbench.run("pipeline", fe=False, **{option: "A"}, **pipe)
    assert f"--{option} has no effect without --out" in caplog.text
    with pytest.raises(weldbench.InputError, match=f"{option} 3 must be text"):
        weldbench.run("pipeline", fe=False, **{option: 3}, **pipe)


@pytest.mark.parametrize(
    ("arguments", "files"),
    [
        (["examples/taper/taper.toml"], ["taper/taper.toml", "taper/taper.py"]),
        (["examples/taper/taper_model.py:MODEL"], ["taper/taper_model.py"]),
        (["cracked-section", "examples/delta-zone.toml"], ["delta-zone.toml", "delta-zone.msh"]),
    ],
    ids=["model file", "Python model", "mesh"],
)
def test_the_files_that_a_file_names_are_listed(cli, examples, tmp_path, arguments, files):
    assert cli("run", *arguments, "--no-fe", "--out", "out")[0] == 0
    named = digests(*(str(examples / name) for name in files))
    assert named.items() <= Report(tmp_path / "out").files.items()


def test_a_geometry_script_brings_the_files_that_it_includes(gmsh, write):
    from weldbench.sections.reading.cad import read_geometry

    corners = "".join(f"Point({i}) = {{{x}, 0}};\n" for i, x in enumerate(["0,0", "w,0", "0,w"], 1))
    sides = "".join(f"Line({i}) = {{{i}, {i % 3 + 1}}};\n" for i in (1, 2, 3))
    write("sizes.geo", "w = 10;\n")
    write("plate.geo", f'Include "sizes.geo";\n{corners}{sides}')
    with Reading() as files:
        read_geometry(Path("plate.geo"), "mm", set())
    assert dict(files.listed()) == digests("plate.geo", "sizes.geo")


def test_a_suite_lists_its_table_formula_and_the_baseline_as_it_was_read(suite, write, tmp_path):
    write("cases.csv", "name,flow_angle\na,90\n")
    write("factors.py", "STRAIN = 0.02\n")
    write("mine.py", "import factors\ndef strain(diameter):\n    return factors.STRAIN\n")
    suite(cases='"cases.csv"', formula='"mine.py:strain"', actual='"formula"', expected=0.02)
    weldbench.verify("suite.toml", accept=True)
    (baseline,) = (path.name for path in tmp_path.glob("*.json"))
    before = digests("suite.toml", "cases.csv", "mine.py", "factors.py", baseline)
    weldbench.verify("suite.toml", accept=True, out="out")
    assert Report(tmp_path / "out").files == before


def test_a_file_that_changes_between_two_readings_is_listed_twice(write):
    with Reading() as files:
        for text in "aab":
            read_bytes(write("curve.csv", text))
    assert [digest for _, digest in files.listed()] == [
        hashlib.sha256(x).hexdigest() for x in (b"a", b"b")
    ]


def test_the_built_in_suites_files_are_at_the_end_and_named_from_the_package(tmp_path):
    weldbench.verify(pattern="toughness", out="out")
    report = Report(tmp_path / "out")
    assert report.sections[-1] == "Input files"
    assert {name.partition("/")[0] for name in report.files} == {"weldbench"}
    assert any("the finest mesh that was solved" in line for line in report.lines)
