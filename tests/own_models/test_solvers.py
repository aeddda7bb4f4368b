import json
import math
import os
import re
import signal
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil
import pytest

import weldbench
from tests.messages import holds
from weldbench import InputError, SolveError

pytestmark = pytest.mark.usefixtures("examples")

READ = "import json, os, sys, time\ncase = json.load(open('case.json'))\nx = case['inputs']['x']\n"
ANSWER = "json.dump({'y': 2 * x}, open('result.json', 'w'))\n"
CASES = [{"x": 1}, {"x": 2}, {"x": 3}]


def model(script=READ + ANSWER, inputs="", output="", **solver):
    """Write a model whose solver is a program, or what `solver` says."""
    Path("solve.py").write_text(script)
    if "python" not in solver:
        solver = {"command": [sys.executable, "solve.py"]} | solver
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in solver.items())
    Path("m.toml").write_text(
        f'[inputs]\nx = {{}}\n{inputs}\n[outputs.y]\nrole = "demand"\nformula = "2 * x"\n{output}\n'
        f"[solver]\n{lines}"
    )
    return "m.toml"


def solved(path, **inputs):
    return weldbench.run(path, **{"x": 1} | inputs).fe["y"]


def kept_folders():
    return list(Path().glob("weldbench-solve-*"))


def is_gone(pid):
    for _ in range(600):
        try:
            if psutil.Process(pid).status() == "zombie":
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize("name", ["taper.toml", "taper_model.py:MODEL"])
def test_the_tapered_bar_has_its_exact_stretch_inside_the_estimate(name):
    found = weldbench.run(f"examples/taper/{name}", length="2 m")
    exact = 20000 * 2000 * math.log(2) / (206000 * 100)
    assert abs(found.fe["stretch"] - exact) < found.fe_error["stretch"] < 0.003 * exact
    assert (found.verdict, found.warnings, kept_folders()) == (
        {"stretch": "unconservative"},
        [],
        [],
    )


FAULTS = {
    "exit": ("print('no licence'); sys.exit(3)", "status 3.*no licence"),
    "raise": ("1 / 0", "ZeroDivisionError"),
    "crash": ("os.kill(os.getpid(), 9)", "ended by a signal"),
    "hang": ("time.sleep(600)", "timeout of 3 s"),
    "ask": ("input()", "EOFError"),
    "silent": ("sys.exit()", "no result.json.*nothing"),
    "nan": ("x = float('nan')", "y = nan"),
    "infinite": ("x = float('inf')", "not a finite number"),
    "text": ("x = '1'", "not a finite number"),
    "flag": ("json.dump({'y': True}, open('result.json', 'w')); sys.exit()", "not a finite"),
    "cut": ("open('result.json', 'w').write('{\"y\": 1'); sys.exit()", "cannot be read"),
    "list": ("open('result.json', 'w').write('[1]'); sys.exit()", "not an object"),
    "misnamed": ("json.dump({'z': 1}, open('result.json', 'w')); sys.exit()", "it gave z"),
    "late": (ANSWER.strip() + "; sys.exit(1)", "exit status 1"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_costs_only_its_own_case_and_says_where_to_look(fault):
    code, said = FAULTS[fault]
    path = model(f"{READ}if x == 2: {code}\n{ANSWER}", timeout=3 if fault == "hang" else 300)
    good, bad, other = weldbench.run_cases(path, CASES)
    assert (good.fe, bad.fe, other.fe, bad.error_kind) == ({"y": 2}, {}, {"y": 6}, "solve")
    assert re.search(said, bad.error)
    assert "\n" not in bad.error
    (folder,) = kept_folders()
    assert str(folder.absolute()) in bad.error
    assert json.loads((folder / "case.json").read_text()) == {"inputs": {"x": 2}, "level": 0}


@pytest.mark.parametrize(
    ("code", "said"),
    [("raise ValueError('singular')", "ValueError: singular"), ("os._exit(7)", "exit status 7"),
     ("return 4", "must return a dict"), ("return {'y': math.nan}", "not a finite"),
     ("time.sleep(600)", "timeout")],
)  # fmt: skip
def test_a_python_solvers_fault_costs_only_its_own_case(code, said):
    script = f"import math, os, time\ndef f(x):\n    if x == 2: {code}\n    return {{'y': x}}"
    path = model(script, python="solve.py:f", timeout=3 if said == "timeout" else 300)
    found = weldbench.run_cases(path, CASES)
    assert [x.fe.get("y") for x in found] == [1, None, 3]
    assert said in found[1].error


def test_a_failure_is_tried_again_by_the_next_run(monkeypatch):
    path = model(f"{READ}assert os.environ['LICENCE']\n{ANSWER}")
    with pytest.raises(SolveError):
        solved(path)
    monkeypatch.setenv("LICENCE", "1")
    assert solved(path) == 2


def test_only_the_latest_failed_folders_are_kept():
    path, cases = model(READ + "sys.exit(1)"), [{"x": x} for x in range(7)]
    for _ in range(2):
        found = weldbench.run_cases(path, cases)
    assert len(kept_folders()) == 5
    assert any(str(folder.absolute()) in found[-1].error for folder in kept_folders())


def test_a_program_beside_the_model_is_started_by_its_full_path():
    """Windows looks for ./solver in the folder of the process that starts it."""
    Path("solver").write_text("""#!/bin/sh\necho "$0"; exit 1\n""")
    Path("solver").chmod(0o755)
    with pytest.raises(SolveError):
        solved(model(command=["./solver"]))
    (folder,) = kept_folders()
    assert (folder / "output.log").read_text().strip() == str(folder.absolute() / "solver")


def test_a_study_lists_a_failed_solve_and_fits_the_rest(cli):
    model(f"{READ}assert x != 3\n{ANSWER}")
    Path("s.toml").write_text(
        'model = "m.toml"\ntarget = "y"\nsampling = "grid"\nsamples = 9\nvary.x = [1, 9]'
    )
    status, out, error = cli("calibrate", "s.toml", "--json")
    assert (status, json.loads(out)["counts"]["used"]) == (1, 8)
    assert holds(error, "case 3", "level 0", "AssertionError")


def test_a_missing_program_is_named():
    with pytest.raises(SolveError, match="'no-such-solver' cannot be started"):
        solved(model(command=["no-such-solver"]))
    assert not kept_folders()


CHILDREN = """import subprocess
sleep = [sys.executable, '-c', 'import time; time.sleep(600)']
children = [subprocess.Popen(sleep, start_new_session=new).pid for new in {sessions}]
if sys.platform == 'linux':  # and one whose parent has gone
    orphan = 'setsid sleep 600 > /dev/null & echo $!'
    children.append(int(subprocess.check_output(['sh', '-c', orphan])))
open({pids!r} + '.tmp', 'w').write(json.dumps([os.getpid(), *children]))
os.rename({pids!r} + '.tmp', {pids!r})
time.sleep(600)
"""


def test_a_timeout_ends_the_solvers_children_too(tmp_path):
    pids = tmp_path / "pids"
    with pytest.raises(SolveError, match="timeout"):
        solved(model(READ + CHILDREN.format(pids=str(pids), sessions=[False, True]), timeout=4))
    assert all(map(is_gone, json.loads(pids.read_text())))


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_solver_does_not_outlive_weldbench(tmp_path, stop, jobs):
    pids = tmp_path / "pids"
    first = "if x == 1:\n" + textwrap.indent(CHILDREN, " ")
    path = model(READ + first.format(pids=str(pids), sessions=[False, True]))
    Path("cases.csv").write_text("x\n1\n2\n")
    # A shell starts a job in the background with Ctrl-C ignored, and this process may be one.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    start += "from weldbench.cli import script; script()"
    command = [sys.executable, "-c", start, "run", path, "cases.csv", "--jobs", jobs]
    with subprocess.Popen(command) as ours:
        while not pids.exists():
            assert ours.poll() is None
            time.sleep(0.05)
        ours.send_signal(stop)
    assert all(map(is_gone, json.loads(pids.read_text())))


SUM = (
    READ
    + """def late():
    import helper
    from parts import more
    return helper.A + more.B
x = late() + sum(float(open(f).read()) for f in ('deck.txt', 'data/table.txt')) + 1000
json.dump({'y': x}, open('result.json', 'w'))
"""
)
FILES = {
    "helper.py": "A = 1",
    "parts/more.py": "B = 1",
    "deck.txt": "{{ x * 1 }}",
    "data/table.txt": "1",
}


@pytest.mark.parametrize("edited", [*FILES, "solve.py", "m.toml"])
def test_an_edit_is_never_answered_from_the_store(edited):
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    path = model(
        SUM,
        output='fe = "y * 1"',
        files=["data"],
        templates=["deck.txt"],
    )
    assert solved(path) == 1004
    # The edit keeps the file's size and its time.
    file, before = Path(edited), Path(edited).stat()
    old = {"solve.py": "1000", "m.toml": "y * 1"}.get(edited, "1")
    file.write_text(file.read_text().replace(old, old.replace("1", "2")))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert solved(path) == {"solve.py": 2004, "m.toml": 2008}.get(edited, 1005)


@pytest.mark.parametrize("where", ["beside", "above", "absolute", "on the path"])
def test_an_edit_to_a_program_anywhere_is_solved_again(where, tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    monkeypatch.chdir("job")
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    program = (tmp_path / "job" if where == "beside" else tmp_path) / "mine"
    word = {"beside": "./mine", "above": "../mine", "absolute": str(program)}.get(where, "mine")
    for answer in (1, 2):
        program.write_text(f"""#!/bin/sh\necho '{{"y": {answer}}}' > result.json\n""")
        program.chmod(0o755)
        assert solved(model(command=[word])) == answer


def test_a_file_that_is_not_listed_cannot_be_read():
    """So it cannot go stale. Nor is a result that was left beside the model ever taken."""
    Path("result.json").write_text('{"y": 5}')
    with pytest.raises(SolveError, match="wrote no result"):
        solved(model("", command=[sys.executable, "solve.py", "result.json"]))
    with pytest.raises(InputError, match="leave it out"):
        solved(model(files=["result.json"]))


@pytest.mark.parametrize(
    "text", ["a; touch hacked", "$(touch hacked)", "a\n*STEP", "{{ x }}", "-a", "a "]
)
def test_a_cases_text_reaches_no_command_and_no_deck(text):
    Path("deck.inp").write_text("*X, {{ kind }}, {{ x }}")
    check = "assert (open('deck.inp').read(), sys.argv[1]) == ('*X, a, 1', 'a')\n"
    check += "assert case == {'inputs': {'x': 1, 'kind': 'a'}, 'level': 0}\n"
    path = model(
        READ + check + ANSWER,
        inputs='kind = { choices = ["a", "b"] }',
        command=[sys.executable, "solve.py", "{{ kind }}"],
        templates=["deck.inp"],
    )
    cases = [{"x": 1, "kind": "a", "name": text}, {"x": text, "kind": "a"}, {"x": 1, "kind": text}]
    kinds = [x.error_kind for x in weldbench.run_cases(path, cases)]
    assert kinds == [None, "input", None if text.strip() == "a" else "input"]
    assert not list(Path().rglob("hacked"))


def test_without_refinement_there_is_one_solve_and_no_claim_of_an_error(cli, write):
    path = model(READ + "assert case['level'] == 0\nx *= 1.01\n" + ANSWER)
    found = weldbench.run(path, x=1, accuracy="fine")
    assert (found.fe_error, found.verdict) == ({}, {"y": "unconservative"})
    assert "no error estimate" in " ".join(cli("run", path, x=1)[1].split())
    check = '[[check]]\nmodel = "m.toml"\nquantity = "y"\ninputs.x = 1\nexpected = 2\nrtol = 0.1\n'
    with pytest.raises(InputError, match="give the solver a refinement"):
        weldbench.verify(write("suite.toml", check + "min_order = 2"))


def test_a_solver_that_ignores_its_level_is_found_out():
    assert "check that it refines" in weldbench.run(model(refinement=2), x=1).warnings[0]
    with pytest.raises(InputError, match="takes no level"):
        solved(model("def f(x): return {'y': x}", python="solve.py:f", refinement=2))


def test_the_estimate_uses_the_declared_refinement():
    script = "def f(level, **inputs): return {'y': inputs['x'] + 1.5 ** (-2 * level)}"
    found = weldbench.run(model(script, python="solve.py:f", refinement=1.5), x=7)
    assert (found.fe["y"], found.convergence["y"].order) == pytest.approx((7, 2))


def test_an_input_that_cannot_reach_the_solver_draws_a_warning():
    inputs = "depth = { default = 1 }"
    path = model("def f(x): return {'y': x}", inputs, python="solve.py:f")
    assert any("the FE leaves out depth" in x for x in weldbench.run(path, x=1, depth=2).warnings)
    with pytest.raises(InputError, match="did you mean depth"):
        solved(model("def f(x, dept=1): return {'y': x}", inputs, python="solve.py:f"))
    Path("result.txt").write_text('{"y": {{ x }}}')
    path = model("", inputs, command=["cp", "result.txt", "result.json"], templates=["result.txt"])
    assert any("the FE leaves out depth" in x for x in weldbench.run(path, x=1, depth=2).warnings)


def test_an_output_is_an_expression_of_inputs_and_results():
    script = (
        "import numpy\ndef f(x): return {'tip1.k': numpy.float32(6), 'n': 2, 'x': x, 'note': 'a'}"
    )
    assert solved(model(script, output='fe = "tip1.k / n + x"', python="solve.py:f"), x=4) == 7
    with pytest.raises(SolveError, match="differs from the input"):
        solved(model("def f(x): return {'x': 9}", output='fe = "x"', python="solve.py:f"))


@pytest.mark.parametrize("others", ["", "'Stress': 2.0", "'sigma': 2", "'Stress': '2'", "'x': x"])
def test_an_output_with_no_result_is_an_error_unless_it_is_meant(others):
    script, output = f"def f(x): return {{'y': 1.0, {others}}}", '[outputs.stress]\nformula = "x"\n'
    with pytest.raises(SolveError, match=r"no result named stress .*fe = false"):
        weldbench.run(model(script, output=output, python="solve.py:f"), x=1)
    meant = weldbench.run(model(script, output=output + "fe = false", python="solve.py:f"), x=1)
    assert (meant.fe, meant.warnings) == ({"y": 1}, [])


def test_export_writes_the_deck_or_the_folder_and_spares_the_template():
    path = "examples/calculix/model.toml"
    weldbench.export(path, to="deck.inp", inputs={"stress": "1 GPa"})
    assert "END, P2, -1000\n" in Path("deck.inp").read_text()
    weldbench.export(path, to="job", accuracy="fine")
    assert {x.name for x in Path("job").glob("[!.]*")} == {"case.json", "plate.inp", "solve.py"}
    assert json.loads(Path("job/case.json").read_text())["level"] == 3
    for place in ("examples/calculix", "examples/calculix/plate.inp"):
        with pytest.raises(InputError, match="it is an input"):
            weldbench.export(path, to=place)


def test_calculix_finds_howlands_stress_concentration(ccx):
    """For a hole of half the width it is 4.32 on the gross section, from memory, to about 1 %."""
    found = weldbench.run("examples/calculix/model.toml", diameter=50)
    assert found.fe["peak_stress"] == pytest.approx(432, rel=0.01)
    assert found.convergence["peak_stress"].trend == "monotone"
