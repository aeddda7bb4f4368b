import copy
import json
import math
import random
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import curve_fit

import weldbench
from tests.messages import holds
from weldbench import InputError

BEAM = """
name = "strut"
[inputs]
L = { unit = "m", min = 0.1, max = 20, range = [1, 5] }
T = { unit = "mm", default = "1 in" }
t = { unit = "mm", default = 10 }
end = { choices = ["Fixed", "pinned"], default = "pinned" }
bolts = { integer = true, default = 2, min = 1 }
slope = { unit = "deg", default = 0 }
[ranges]
"T/t" = [1, 4]
[coefficients]
c = 3
[outputs.Ratio]
formula = "T / t"
[outputs.load]
unit = "kN"
role = "capacity"
formula = "c * Ratio * bolts * (4 if end == 'fixed' else 1) * cos(radians(slope)) / L**2"
"""


@pytest.fixture
def strut(write):
    return write("strut.toml", BEAM)


def test_values_are_in_the_declared_units(strut):
    found = weldbench.run(strut, L="2000 mm", T="2 cm", end="FIXED", bolts="3", slope=60)
    assert found.formula == pytest.approx({"Ratio": 2, "load": 3 * 2 * 3 * 4 * 0.5 / 4})
    assert found.inputs == {"L": 2, "T": 20, "t": 10, "end": "Fixed", "bolts": 3, "slope": 60}
    assert (type(found.inputs["bolts"]), found.model, found.warnings) == (int, "strut", [])
    assert weldbench.run(strut, L=1).inputs["T"] == 25.4


def test_a_table_keeps_names_that_differ_in_case_only(strut, write, tmp_path):
    table = write("cases.csv", "L [mm],t,T [cm],End,ref_Ratio\n2000,5,2,fixed,4\n")
    (found,) = weldbench.run_cases(strut, table, out=tmp_path / "out")
    assert (found.formula["Ratio"], found.reference) == (4, {"Ratio": 4})
    assert "formula_load [kN]" in (tmp_path / "out/results.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"bolts": 2.5}, "bolts 2.5.*whole"),
        ({"bolts": 0}, "bolts 0.*least 1"),
        ({"L": "21 m"}, "L 21 m.*most 20 m"),
        ({"L": "2 MPa"}, "cannot be converted to m"),
        ({"end": "free"}, "'Fixed' or 'pinned'"),
        ({"t": 0}, "no finite value"),
        ({"c": 4}, "strut.toml"),
    ],
)
def test_a_bad_case_is_refused(strut, inputs, message):
    with pytest.raises(InputError, match=message):
        weldbench.run(strut, **{"L": 2} | inputs)


def test_ranges_warn(strut):
    length, ratio = weldbench.run(strut, L=6, T=50).warnings
    assert holds(length, "L 6 m", "1 to 5 m")
    assert holds(ratio, "T/t 5", "1 to 4")


def model(x=None, formula="x", **more):
    return {"inputs": {"x": x or {}}, "outputs": {"y": {"formula": formula}}} | more


def test_the_ends_of_a_negative_range_are_inside_it():
    assert [weldbench.run(model({"range": [-4, -2]}), x=x).warnings for x in (-4, -2)] == [[], []]


def test_an_input_that_no_formula_uses_draws_a_warning():
    spare = model(inputs={"x": {}, "gap": {"default": 1}})
    assert weldbench.run(spare, x=1).warnings == []
    assert "the formula leaves out gap" in weldbench.run(spare, x=1, gap=2).warnings[0]


@pytest.mark.parametrize(
    ("unit", "given", "expected"),
    [
        ("s", "2 min", 120),
        ("kg", "1.5 t", 1500),
        ("%", "0.02 1/1", None),
        ("%", 2, 2),
        ("rad", "180 deg", math.pi),
        ("cycles", "5 cycles", 5),
        ("kJ/mm", "20 kJ/cm", 2),
        ("K", "293 K", 293),
        ("K", "20 degC", None),
        ("degF", "20 degC", None),
        ("degC", "20 °C", 20),
        ("degC", "293 K", None),
        ("-", "5 %", 0.05),
    ],
)
def test_a_unit_is_converted_or_refused(unit, given, expected):
    if expected is None:
        with pytest.raises(InputError):
            weldbench.run(model({"unit": unit}), x=given)
    else:
        assert weldbench.run(model({"unit": unit}), x=given).formula["y"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "name", ["mesh", "curve", "ground", "outline", "grade", "case", "β", "curve_strain"]
)
def test_a_name_that_a_built_in_model_treats_apart_is_a_plain_input(name):
    own = {"inputs": {name: {"unit": "mm"}}, "outputs": {"y": {"formula": f"2 * {name}"}}}
    assert weldbench.run(own, **{name: "1 in"}).formula == {"y": 50.8}


@pytest.mark.parametrize(
    ("old", "new", "key", "remedy"),
    [
        ("[inputs]", "[input]", "'input'", "did you mean inputs"),
        ('unit = "m",', 'units = "m",', "inputs.L", "did you mean unit"),
        ('unit = "m",', 'unit = "mtr",', "inputs.L.unit", "try one such as"),
        ('{ unit = "mm", default = 10 }', "10", "inputs.t", "write it as a table"),
        ('"1 in"', '"1 MPa"', "inputs.T.default", "cannot be converted to mm"),
        ("min = 0.1", "min = 30", "inputs.L.min", "swap them"),
        ("[1, 5]", "[5, 1]", "inputs.L.range", "lower end first"),
        ("[1, 5]", "5", "inputs.L.range", "[low, high]"),
        ("[1, 4]", "[4]", "ranges.T/t", "[low, high]"),
        ("default = 2,", "default = 0,", "inputs.bolts.default", "outside min and max"),
        ("default = 2,", "default = 2.5,", "inputs.bolts.default", "whole number"),
        ('default = "pinned"', 'default = "pined"', "inputs.end.default", "did you mean pinned"),
        (
            '"Fixed", "pinned"',
            '"Fixed", "pinned", "a\\n*STEP"',
            "inputs.end.choices",
            "use letters",
        ),
        ('"Fixed", "pinned"', '"Fixed", 2', "inputs.end.choices", "write choices"),
        ("slope = {", "lambda = {", "inputs.lambda", "choose one such as my_lambda"),
        ("slope = {", "level = {", "inputs.level", "choose one such as"),
        ("slope = {", "json = {", "inputs.json", "choose one such as"),
        ("slope = {", '"a b" = {', "inputs.a b", "use letters"),
        ("c = 3", 'c = "3"', "coefficients.c", "plain number"),
        ("c = 3", "c = nan", "coefficients.c", "plain number"),
        ("c = 3", "c = 3\nd = 1", "coefficients.d", "take it out"),
        ("c = 3", "c = 3\nL = 1", "coefficients.L", "rename one"),
        ("outputs.load", "outputs.bolts", "outputs.bolts", "rename one"),
        ('"capacity"', '"strength"', "outputs.load.role", 'role = "demand"'),
        ("L**2", "L^2", "outputs.load.formula", "x**2"),
        ("* bolts", "* bolt", "outputs.load.formula", "did you mean bolts"),
        ("radians(slope)", "slope", "outputs.load.formula", "cos(radians(slope))"),
        ('"T / t"', '"load"', "outputs.Ratio.formula", "unknown name 'load'"),
        ('"T / t"', '"mine.py"', "outputs.Ratio.formula", "file.py:function"),
        ('"T / t"', '"T / t"\nfe = "peak"', "outputs.Ratio.fe", "no [solver]"),
        ("[ranges]", "[solver]\n[ranges]", "solver", "give one of"),
        ("[ranges]", '[solver]\ncommand = "ccx job"\n[ranges]', "solver.command", "list of words"),
        (
            "[ranges]",
            '[solver]\ncommand = ["{{ end }}"]\n[ranges]',
            "solver.command",
            "write its name",
        ),
        (
            "[ranges]",
            '[solver]\ncommand = ["a"]\nfiles = ["b"]\n[ranges]',
            "solver.files",
            "check the path",
        ),
        (
            "[ranges]",
            '[solver]\ncommand = ["a"]\nrefinement = 1\n[ranges]',
            "solver.refinement",
            "= 2",
        ),
        (
            "[ranges]",
            '[solver]\ncommand = ["a"]\ntimeout = "1 h"\n[ranges]',
            "solver.timeout",
            "seconds",
        ),
        ('name = "strut"', "schema = 3", "schema 3", "upgrade"),
    ],
)
def test_a_mistake_gets_one_line_with_its_key_and_remedy(cli, write, old, new, key, remedy):
    assert BEAM.count(old) == 1
    status, out, error = cli("run", write("strut.toml", BEAM.replace(old, new)), L=2)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert all(part in error for part in ("strut.toml", key, remedy)), error


def test_seeded_damage_to_a_model_gives_a_result_or_an_input_error(examples):
    rng, refused = random.Random(3), 0
    whole = tomllib.loads(BEAM) | {"solver": {"command": ["a"], "files": [], "timeout": 5}}
    junk = [
        None,
        True,
        0,
        -1,
        1e308,
        10**400,
        "",
        " ",
        "x",
        "\0",
        "a:b",
        "{{",
        [],
        [1],
        ["a"],
        [[]],
        {},
        {"": 1},
        math.inf,
    ]

    def places(table):
        for key, value in table.items():
            yield table, key
            if isinstance(value, dict):
                yield from places(value)

    for _ in range(400):
        damaged = copy.deepcopy(whole)
        table, key = rng.choice([*places(damaged)])
        if rng.random() < 0.2:
            table[rng.choice(["", "x y", "pi", "\n", "t"])] = table.pop(key)
        else:
            table[key] = rng.choice(junk)
        try:
            weldbench.run(damaged, fe=False, L=2)
        except InputError as error:
            refused += 1
            assert "\n" not in str(error)  # noqa: PT017
    assert 200 < refused < 400


def test_a_model_of_expressions_runs_no_code(examples):
    """Python reports each exec and each new process to an audit hook."""
    script = """if True:
        import sys, weldbench
        def everything():
            weldbench.models("examples/tubular/tubular.toml")
            weldbench.run("examples/tubular/tubular.toml", beta=0.5, gamma=20, tau=0.5)
            weldbench.calibrate("examples/tubular/tubular-study.toml")
        everything()  # so that the libraries are imported
        seen = []
        watched = ("exec", "subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.fork")
        sys.addaudithook(lambda event, _: seen.append(event) if event in watched else None)
        everything()
        print(len(seen), eval("1") and len(seen))
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["0", "1"], done.stderr


def test_the_tubular_study_recovers_its_coefficients_in_its_own_names(cli, examples):
    status, out, _ = cli(
        "calibrate", examples / "tubular/tubular-study.toml", "--json", "--out", "fit"
    )
    c, p = json.loads(out)["refit"]["coefficients"]
    assert status == 0
    assert c["lower"] < 1.11 < c["upper"] < c["lower"] + 0.03
    assert p["lower"] < 1.1 < p["upper"] < p["lower"] + 0.05
    page = Path("fit/report.html").read_text("utf-8")
    assert all(word in page for word in ("scf of tubular-joint", "beta", "gamma", "tau"))
    assert "MPa" not in page


def test_a_surrogate_outlives_an_edit_to_its_model_and_a_move(examples):
    weldbench.calibrate(examples / "tubular/tubular-study.toml", out="fit")
    (examples / "tubular/tubular.toml").unlink()
    Path("fit/surrogate.json").rename("moved.json")
    found = weldbench.predict("moved.json", beta=0.52, gamma=20, tau=0.5).prediction
    assert found["lower"] < 20 * 0.5**1.1 * 1.11 < found["upper"]


def test_a_python_formula_takes_the_files_coefficients(examples):
    folder = examples / "tubular"
    (folder / "rule.py").write_text(
        "def scf(beta, gamma, tau, c, p=9):\n    return gamma * tau**p * (c - 3 * (beta - 0.52)**2)"
    )
    text = (folder / "tubular.toml").read_text().partition("formula = ")[0]
    (folder / "tubular.toml").write_text(text + 'formula = "rule.py:scf"')
    refit = weldbench.calibrate(folder / "tubular-study.toml", out="fit").refit
    assert [(x.published, round(x.value, 1)) for x in refit.coefficients] == [(1, 1.1), (1, 1.1)]
    case = {"beta": 0.52, "gamma": 20, "tau": 0.5}
    assert weldbench.predict("fit/surrogate.json", **case).formula == {"scf": 10}
    (folder / "rule.py").write_text("def scf(gamma, c, p):\n    return gamma")
    with pytest.raises(InputError, match="calibrate again"):
        weldbench.predict("fit/surrogate.json", **case)


def test_a_built_in_model_takes_an_expression_in_a_study_and_a_check(
    write, in_process, study, suite, tmp_path
):
    text = '"a * ground_displacement / thickness**b"'
    path = study(formula=text, coefficients="{ a = 1e-4, b = 1 }")
    found = weldbench.calibrate(path, out=tmp_path / "fit")
    first = found.samples[0].inputs
    assert found.samples[0].formula == pytest.approx(
        1e-4 * first["ground_displacement"] / first["thickness"]
    )
    design = [x for x in found.samples if x.purpose == "design"]
    cases = [[x.inputs[name] for x in design] for name in ("ground_displacement", "thickness")]
    logs = np.log([x.value for x in design])
    best, _ = curve_fit(lambda x, a, b: np.log(a * x[0] / x[1] ** b), cases, logs, (1e-4, 1))
    refit = [x.value for x in found.refit.coefficients]
    assert refit == pytest.approx(best, rel=1e-3)
    again = weldbench.predict(
        tmp_path / "fit/surrogate.json", thickness=12, ground_displacement=2400
    )
    assert again.formula["peak_tensile_strain"] == pytest.approx(0.02)
    for strain, status in ((0.02, "pass"), (0.015, "fail")):
        rule = {"formula": '"k * diameter / 610"', "coefficients": f"{{ k = {strain} }}"}
        path = suite(**rule, expected=None, relation='"conservative"')
        assert [x.status for x in weldbench.verify(path, accuracy="quick").checks] == [status]


def test_a_grade_in_an_expression_goes_by_any_of_its_names(suite):
    inputs = '{ diameter = 610, thickness = 13.6, grade = "L450M", ground_displacement = 3000 }'
    path = suite(formula="\"1 if grade == 'x65' else 2\"", inputs=inputs, expected=1)
    assert weldbench.verify(path).ok


@pytest.mark.parametrize(
    "lines", ["expected = 1\nrtol = 0.1", 'relation = "conservative"\nrtol = 0']
)
def test_a_check_on_an_fe_that_is_not_there_is_refused(strut, write, lines):
    check = f'[[check]]\nmodel = "strut.toml"\nquantity = "load"\ninputs = {{ L = 2 }}\n{lines}'
    with pytest.raises(InputError, match="has no FE side"):
        weldbench.verify(write("suite.toml", check))


def test_two_models_of_one_name_stay_apart(write, tmp_path):
    checks = ""
    for i, formula in enumerate(["x", "2 * x"], 1):
        write(
            f"{i}.toml", f'name = "pipeline"\ninputs.x = {{}}\noutputs.y{i}.formula = "{formula}"'
        )
        checks += f'[[check]]\nmodel = "{i}.toml"\nquantity = "y{i}"\nactual = "formula"\n'
        checks += f"inputs = {{ x = 1 }}\nexpected = {i}\nrtol = 0\n"
    assert weldbench.verify(write("suite.toml", checks), out=tmp_path / "out").ok
    assert "pipeline (2): cases" in (tmp_path / "out/report.html").read_text("utf-8")
    assert "diameter" in [x["name"] for x in weldbench.models("pipeline")[0]["inputs"]]


def test_a_models_text_stays_text(write, tmp_path):
    text = 'name = "<b>$a^$"\nsummary = "<script>"\nsource = "<i>"\n'
    text += 'inputs.x = {}\noutputs.y.formula = "x"'
    weldbench.run(write("m.toml", text), x=1, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script>", "<b>$", "<i>"))


def test_new_writes_files_that_run_as_they_are(cli, examples):
    status, out, _ = cli("new", "my bar")
    commands = [
        line.split(maxsplit=2)[1:] for line in out.splitlines() if line.startswith("  weld")
    ]
    assert (status, len(commands)) == (0, 3)
    for command, file in commands:
        assert cli(command, file.strip("'"))[0] == 0
    assert weldbench.models("my bar/model.toml")[0]["name"] == "my bar"
    Path("my bar/model.toml").unlink()
    assert "is there already" in cli("new", "my bar")[2]
    assert not Path("my bar/model.toml").exists()
