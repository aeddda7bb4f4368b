"""Every option reaches every call that it is documented for, and none is dropped unseen."""

import dataclasses
import inspect
import json

import pytest
import typer

import weldbench
from weldbench.commands import app
from weldbench.options import Options

CALLS = {
    "run": [weldbench.run, weldbench.run_cases],
    "verify": [weldbench.verify],
    "calibrate": [weldbench.calibrate],
    "predict": [weldbench.predict, weldbench.predict_cases],
    "export": [weldbench.export],
}
KEYWORDS = {"no_fe": "fe", "no_cache": "cache"}
OPTIONS = {field.name for field in dataclasses.fields(Options)}
SUBJECTS = {"model", "file", "inputs", "suites", "study", "surrogate", "to"}
KOREAN = "부산 배관"


@pytest.mark.parametrize("command", CALLS)
def test_each_flag_is_a_keyword_of_each_call_and_reaches_the_options(command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = {x.name for x in parameters if x.param_type_name == "option"} - {"json"}
    assert "encoding" in flags
    for call in CALLS[command]:
        keywords = inspect.signature(call).parameters.keys()
        assert {KEYWORDS.get(flag, flag) for flag in flags} <= keywords
        assert keywords - OPTIONS <= SUBJECTS


def test_each_option_is_explained():
    assert all(f"{option}: " in Options.__doc__ for option in OPTIONS)


def test_no_keyword_hides_an_input():
    inputs = {entry["name"] for model in weldbench.models() for entry in model["inputs"]}
    for call in (weldbench.run, weldbench.predict):
        assert not inputs & inspect.signature(call).parameters.keys()


def test_one_case_takes_a_store_and_a_folder(pipe, tmp_path, store):
    own = tmp_path / "own.sqlite"
    weldbench.run("pipeline", accuracy="quick", store=own, out=tmp_path, xlsx=True, **pipe)
    assert (own.exists(), store.exists()) == (True, False)
    assert (tmp_path / "results.xlsx").exists()


def test_run_and_verify_read_a_stated_encoding(cli, pipe, suite, write):
    table = write("cases.csv", f"name,flow_angle\n{KOREAN},90\n", "cp949")
    out = cli("run", "pipeline", table, "--no-fe", "--json", "--encoding", "cp949", **pipe)[1]
    assert json.loads(out)["results"][0]["name"] == KOREAN
    path = suite(cases='"cases.csv"', actual='"formula"')
    out = cli("verify", path, "--json", "--encoding", "cp949")[1]
    assert json.loads(out)["checks"][0]["case"] == f"{KOREAN} (#1)"


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "pipeline", "FILE"],
        ["verify", "FILE"],
        ["calibrate", "FILE"],
        ["predict", "lap-joint", "FILE"],
        ["export", "girth-weld", "FILE", "--to", "weld.inp"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_command_reads_in_the_stated_encoding(cli, write, arguments):
    path = write("file.toml", f'"{KOREAN}" = 1\n', "cp949")
    arguments = [path if x == "FILE" else x for x in arguments]
    assert "the text is not ascii" in cli(*arguments, "--encoding", "ascii")[2]
    status, _, error = cli(*arguments, "--encoding", "klingon")
    assert (status, "unknown encoding 'klingon'" in error) == (2, True)


@pytest.mark.parametrize(
    ("options", "flag"),
    [
        ({"accuracy": "fine"}, "--accuracy"),
        ({"cache": False, "store": "unused.sqlite"}, "--store"),
        ({"ignore_unknown": True}, "--ignore-unknown"),
    ],
)
def test_an_option_that_changes_nothing_is_reported(pipe, caplog, options, flag):
    weldbench.run("pipeline", fe=False, **pipe)
    assert not caplog.text
    weldbench.run("pipeline", fe=False, **options, **pipe)
    assert f"{flag} has no effect" in caplog.text


_KEYWORDS = {
    name
    for call in (weldbench.run, weldbench.predict, weldbench.Surrogate.predict)
    for name, x in inspect.signature(call).parameters.items()
    if x.kind in (x.KEYWORD_ONLY, x.POSITIONAL_OR_KEYWORD)
}


@pytest.mark.parametrize("name", sorted(_KEYWORDS))
def test_no_keyword_of_a_call_hides_an_input_of_a_model(name):
    model = {"schema": 2, "inputs": {name: {"default": 1}}, "outputs": {"y": {"formula": name}}}
    with pytest.raises(weldbench.InputError, match=name):
        weldbench.run_cases(model, [{}], fe=False)
