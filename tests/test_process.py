"""The command line as a process: awkward streams, Ctrl-C, and what it imports."""

import io
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import weldbench
from weldbench import commands
from weldbench.cli import main
from weldbench.report.spelling import legible

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and signals")

WELDBENCH = [sys.executable, "-m", "weldbench"]


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


@pytest.mark.parametrize(
    "command",
    ["models >/dev/full", "models --json >/dev/full", "--help >/dev/full", "--version >&-"],
)
def test_a_stdout_that_cannot_be_written_is_one_line_and_exit_2(command):
    done = subprocess.run(["sh", "-c", f'"$@" {command}', "sh", *WELDBENCH], capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n"), b"stdout" in done.stderr) == (2, 1, True)


def test_a_formula_loads_no_other_commands_code(pipe):
    arguments = ["run", "pipeline", "--no-fe", *(f"{name}={x}" for name, x in pipe.items())]
    done = python(f"import sys, weldbench.cli as c; c.main({arguments}); print(*sys.modules)")
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "weldbench.workflows.cases" in loaded
    heavy = {"jinja2", "loky", "matplotlib", "numba", "pint", "scipy", "sklearn"}
    assert not loaded & {"weldbench.calibration", *heavy}


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_stderr_that_cannot_be_written_leaves_the_status(redirection):
    command = ["sh", "-c", f'"$@" run pipeline {redirection}', "sh", *WELDBENCH]
    done = subprocess.run(command, capture_output=True)
    assert (done.returncode, done.stdout) == (2, b"")


@pytest.mark.parametrize(("expected", "status"), [(0.021, 0), (0.03, 1)])
def test_a_reader_that_has_gone_leaves_the_status(suite, expected, status):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*WELDBENCH, "verify", suite(actual='"formula"', expected=expected)]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (status, b"")


def test_a_file_that_a_users_formula_leaves_open_is_written_out(suite, write, tmp_path):
    write("mine.py", 'log = open("log", "w")\ndef rule():\n    log.write("run")\n    return 0.02')
    check = suite(formula='"mine.py:rule"', actual='"formula"', expected=0.02)
    done = subprocess.run([*WELDBENCH, "verify", check], cwd=tmp_path, capture_output=True)
    assert (done.returncode, (tmp_path / "log").read_text()) == (0, "run")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "ascii"])
def test_equations_and_tables_are_readable_in_any_encoding(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["calibrate", "onuki-3.12"]) == 0
    out = stream.buffer.getvalue().decode(encoding)
    assert ("?" in out, "\\u" in out) == (False, False)
    assert re.search(r"[×x*] \(sigma_h / tensile_strength\)", out)


def test_every_sign_that_a_model_or_a_report_prints_has_a_spelling():
    package = Path(weldbench.__file__).parent
    folders = "benchmarks", "calibration", "catalogue", "core", "fem", "modelling", "report"
    paths = [x for name in folders for x in (package / name).rglob("*.py") if x.stem != "spelling"]
    signs = {x for path in paths for x in path.read_text("utf-8") if not x.isascii()}
    assert "±" in signs
    assert [sign for sign in signs if "\\" in legible(sign, "ascii")] == []


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


def disguised():
    try:
        press_ctrl_c()
    except KeyboardInterrupt as error:
        raise SystemError("a kernel returned with an exception set") from error


def swallowed():
    with pytest.raises(KeyboardInterrupt):
        press_ctrl_c()
    return 0


def dropped_by_a_destructor():
    class Resource:
        def __del__(self):
            press_ctrl_c()

    Resource()
    return 0


@pytest.mark.parametrize("command", [press_ctrl_c, disguised, swallowed, dropped_by_a_destructor])
def test_ctrl_c_exits_130_whatever_becomes_of_it(cli, monkeypatch, command):
    monkeypatch.setattr(commands, "dispatch", lambda _: command())
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    assert cli() == (130, "", "")
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize(
    "moment",
    [
        "sys.addaudithook(lambda e, a: e == 'import' and a[0] == 'numpy' and press())",
        "sys.addaudithook(lambda e, a: e == 'import' and a[0] == 'typer' and press())",
        "atexit.register(press)",
    ],
)
def test_ctrl_c_at_start_up_or_shutdown_exits_130(moment):
    done = python(
        "import atexit, runpy, signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "press = lambda: signal.raise_signal(signal.SIGINT)\n"
        f"{moment}\n"
        "runpy.run_module('weldbench', run_name='__main__')"
    )
    assert (done.returncode, done.stderr) == (130, "")


@pytest.mark.parametrize(
    "code",
    [
        "from weldbench import *; run, Result, InputError, Surrogate",
        "import weldbench; weldbench.core.curves, weldbench.closed_form.girth_weld",
        "import weldbench; weldbench.InputError, weldbench.core.curves, weldbench.modelling.Model",
        "import weldbench; assert 'run' in dir(weldbench) and not hasattr(weldbench, 'rn')",
    ],
)
def test_the_package_offers_its_names_though_it_imports_them_late(code):
    assert python(code).stderr == ""


def test_a_script_can_hand_the_package_to_joblibs_workers(pipe):
    script = f"""
import joblib, weldbench
def strain(thickness):
    return weldbench.run("pipeline", **{pipe} | dict(thickness=thickness), fe=False).formula
print(len(joblib.Parallel(2)(map(joblib.delayed(strain), [10, 12]))))
"""
    done = python(script)
    assert done.stdout == "2\n", done.stderr
