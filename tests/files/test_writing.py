"""No command changes a file that it read or that is the user's, and no folder mixes two runs."""

import errno
import os
import random
import shutil
from pathlib import Path

import openpyxl
import pytest

import weldbench
from weldbench.files.writing import LEDGER, write_text

pytestmark = pytest.mark.usefixtures("in_process", "figures")

LINE = {"diameter": 610, "thickness": 13.6, "grade": "X65", "ground_displacement": 900}
SURROGATE = Path(__file__).parents[1] / "calibration/surrogate-2.json"
NAMES = [
    *("results.csv", "results.json", "results.xlsx", "report.html", "along_pipe.csv"),
    *("checks.csv", "samples.csv", "surrogate.json", "refit.py", "refit.xlsx", "junit.xml"),
]


def contents(folder):
    return {x.name: x.read_bytes() for x in folder.iterdir() if not x.name.startswith(".")}


@pytest.fixture
def commands(suite):
    """Each writes into a folder."""
    path = suite(actual='"formula"', rtol=0.9)
    data = [{"thickness": x, "peak_tensile_strain": 0.2 / x} for x in range(10, 16)]
    fixed = {name: x for name, x in LINE.items() if name != "thickness"}
    study = {"model": "pipeline", "target": "peak_tensile_strain", "fixed": fixed, "data": data}
    return {
        "run": lambda out: weldbench.run("pipeline", **LINE, fe=False, out=out),
        "workbook": lambda out: weldbench.run("pipeline", **LINE, fe=False, out=out, xlsx=True),
        "verify": lambda out: weldbench.verify(path, out=out, junit=out / "junit.xml"),
        "calibrate": lambda out: weldbench.calibrate(study, out=out),
        "predict": lambda out: weldbench.predict(
            SURROGATE, thickness=12, ground_displacement=2000, out=out
        ),
        "export": lambda out: weldbench.export(
            "pipeline", inputs=LINE, to=out / "along_pipe.csv", accuracy="quick"
        ),
    }


@pytest.mark.parametrize("seed", range(6))
def test_no_sequence_of_commands_changes_a_users_file(commands, tmp_path, seed):
    draw, out, theirs, outcomes = random.Random(seed), tmp_path / "out", {}, set()
    out.mkdir()
    for step in range(24):
        if step % 4 == 3:  # the user writes a file, or edits one of ours
            name = draw.choice([*contents(out)] if draw.random() < 0.5 else NAMES)
            theirs[name] = contents(out).get(name, b"") + b"mine"
            (out / name).write_bytes(theirs[name])
        before = contents(out)
        try:
            draw.choice([*commands.values()])(out)
            outcomes.add("written")
        except weldbench.InputError:
            outcomes.add("refused")
            assert contents(out) == before
        assert theirs.items() <= contents(out).items()
    assert outcomes == {"written", "refused"}


def test_a_run_removes_the_rest_of_the_run_that_it_replaces(commands, tmp_path):
    out = tmp_path / "out"
    for name in ("workbook", "export", "run"):
        commands[name](out)
    assert {*contents(out)} == {"results.csv", "results.json", "report.html", "along_pipe.csv"}
    commands["predict"](out)
    assert {*contents(out)} == {"results.csv", "results.json", "along_pipe.csv"}


def test_a_calibration_is_replaced_only_by_another(commands, tmp_path):
    for name in ("calibrate", "calibrate", "predict", "run", "verify"):
        commands[name](tmp_path / "out")
    assert {"surrogate.json", "samples.csv", "refit.py"} <= {*contents(tmp_path / "out")}


def test_a_file_of_ours_that_the_command_reads_is_kept(study, tmp_path, with_solver):
    weldbench.calibrate(study(), out=tmp_path / "fit")
    before = contents(tmp_path / "fit")
    with_solver(lambda *_: pytest.fail("it must refuse before any work"))
    with pytest.raises(weldbench.InputError, match=r"samples\.csv: it is an input"):
        weldbench.calibrate(study(recorded='"fit/samples.csv"', seed=2), out=tmp_path / "fit")
    assert contents(tmp_path / "fit") == before


def test_an_input_is_known_under_another_name(suite, write, tmp_path):
    ground = write("survey.csv", "position [m],lateral [m]\n0,0\n10,1\n")
    (tmp_path / "link.xml").symlink_to(path := suite())
    with pytest.raises(weldbench.InputError, match="it is an input"):
        weldbench.verify(path, junit=tmp_path / "link.xml")
    with pytest.raises(weldbench.InputError, match=r"survey\.csv"):
        weldbench.export("pipeline", inputs=LINE, to=tmp_path / "store" / ".." / ground.name)


class Killed(BaseException):
    pass


def test_a_kill_at_any_step_leaves_one_runs_files_and_the_next_run_goes_ahead(
    commands, tmp_path, monkeypatch
):
    """Once it strikes, nothing more reaches the disk, as no handler runs after a real one."""
    commands["workbook"](tmp_path / "first")
    old, steps, seen = contents(tmp_path / "first"), [], set()

    def mortal(act):
        def attempt(*arguments, **keywords):
            if not steps.pop():
                steps.append(False)
                raise Killed
            return act(*arguments, **keywords)

        return attempt

    for count in range(24):
        out = Path(shutil.copytree(tmp_path / "first", tmp_path / str(count)))
        steps[:] = [False, *[True] * count]
        with monkeypatch.context() as patch:
            for name in ("fsync", "replace", "unlink"):
                patch.setattr(os, name, mortal(getattr(os, name)))
            try:
                weldbench.run("pipeline", **LINE | {"thickness": 20}, fe=False, out=out)
            except Killed:
                seen.add(ages := frozenset(old[x] == data for x, data in contents(out).items()))
                assert len(ages) <= 1
        commands["run"](out)
    assert seen >= {frozenset([True]), frozenset([False])}


def test_only_a_draft_that_was_long_abandoned_is_removed(commands, write, tmp_path):
    old, new = (write(f".weldbench-{x}.tmp", "half") for x in "ab")
    folder = tmp_path / ".weldbench-c.tmp"
    folder.mkdir()
    (folder / "results.csv").touch()
    for draft in (old, folder):
        os.utime(draft, (0, 0))
    commands["run"](tmp_path)
    assert [*tmp_path.glob(".weldbench-*.tmp")] == [new]


def test_a_full_disk_is_told_by_the_files_own_name_and_changes_nothing(
    commands, tmp_path, monkeypatch
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    commands["workbook"](out := tmp_path / "out")
    before = contents(out)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(weldbench.InputError) as caught:
        commands["run"](out)
    assert str(caught.value).startswith(f"{out / 'results.json'}: ")
    assert (contents(out), [*out.glob(".weldbench-*.tmp")]) == (before, [])


@pytest.mark.parametrize("ledger", [b"", b"\xff\x00", b"[1]\n{}\n", b'{"schema": 2, "name": 1}'])
def test_a_damaged_ledger_vouches_for_no_file(commands, tmp_path, ledger):
    commands["run"](tmp_path)
    (tmp_path / LEDGER).write_bytes(ledger)
    with pytest.raises(weldbench.InputError, match="not known as weldbench's"):
        commands["run"](tmp_path)


def test_a_ledger_of_version_1_vouches_for_its_file(commands, write, tmp_path):
    write("results.csv", "abc")
    digest = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180's
    write(LEDGER, f'{{"schema": 1, "name": "results.csv", "set": "run", "sha256": "{digest}"}}\n')
    commands["run"](tmp_path)
    assert b"diameter" in (tmp_path / "results.csv").read_bytes()


@pytest.mark.parametrize("name", ["crossing [rev B]", "a" * 60, "'?*'"])
def test_any_name_makes_a_sheet_that_excel_takes(tmp_path, name):
    weldbench.export("pipeline", inputs=LINE, to=tmp_path / f"{name}.xlsx", accuracy="quick")
    (title,) = openpyxl.load_workbook(tmp_path / f"{name}.xlsx").sheetnames
    assert (0 < len(title) <= 31, {*title} & {*"[]:*?/\\'"}) == (True, set())


def test_a_nul_in_a_path_is_an_input_error(commands, tmp_path):
    bad = tmp_path / "a\0b.csv"
    for call in (
        lambda: weldbench.run_cases("pipeline", bad),
        lambda: weldbench.run(bad.with_suffix(".toml")),
        lambda: weldbench.run("pipeline", **LINE, curve=bad),
        lambda: weldbench.run("pipeline", **LINE, store=bad, accuracy="quick"),
        lambda: weldbench.export("pipeline", inputs=LINE, to=bad),
        lambda: weldbench.load_surrogate(bad),
        lambda: weldbench.verify(bad),
        lambda: weldbench.new(bad),
        *(lambda x=x: x(bad) for x in commands.values()),
    ):
        with pytest.raises(weldbench.InputError):
            call()


def test_a_failed_write_keeps_the_old_file(write, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = write("results.json", "old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(weldbench.InputError, match="No space left"):
        write_text(path, "new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
