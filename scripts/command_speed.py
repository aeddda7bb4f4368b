"""CPU time and peak memory of every command and model, at a usual size and at ten times that.

Each figure is of a whole process with an empty result store, and with BLAS's threads left as a user
has them. There is no target. Words on the command line choose the tasks whose titles hold one.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import typer

import weldbench
from scripts import random_cases
from scripts.fresh_cases import draw as surrogate_cases
from scripts.random_cases import Draw
from scripts.timing import MEASURE, ROOT, show
from weldbench.tables.writing import write_table

EXAMPLES = ROOT / "examples"
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SOME_ROWS_REFUSED = 2  # the exit status; a formula may refuse a few of the random rows

_STUDY = f"""schema = 1
model = '{EXAMPLES / "tubular" / "tubular.toml"}'
target = "scf"
data = "runs.csv"
"""
_SUITE = """schema = 1
[[check]]
name = "the strain is below 1"
model = "pipeline"
cases = "pipeline.csv"
inputs = { ground_displacement = "300 mm" }  # so that no pipe gives way
quantity = "peak_tensile_strain"
actual = "fe"
relation = "at most"
expected = 1
rtol = 0
accuracy = "quick"
"""


class Task(NamedTuple):
    """One row of the table."""

    title: str
    arguments: Callable[[int], list[str]]
    """From a size to Python's arguments. It writes the files that they name."""
    size: int | None = None
    """The usual one, or None if the task has but one."""


def _liquefaction(seed: int) -> dict[str, Any]:
    displacement = random_cases.random_case(seed)["ground_displacement"]
    return random_cases.random_weld(seed) | {"ground_displacement": displacement}


def _toughness(seed: int) -> dict[str, Any]:
    energy, strain = np.random.default_rng(seed).uniform([50, 0.001], [300, 0.005]).tolist()
    return {"grade": "B", "charpy_energy": energy, "plastic_strain_history": [0, strain, -strain]}


def _known_k(seed: int) -> dict[str, Any]:
    k1, k2 = np.random.default_rng(seed).uniform([50, 0], [300, 100]).tolist()
    return {"k1": k1, "k2": k2, "nominal_stress": 100}


def _reports_joint(draw: Draw, seed: int) -> dict[str, Any]:
    """The formulas are for no other."""
    return {"crack_depth": 0.5 + seed % 200 / 100, "settlement": draw(seed)["settlement"]}


def _tubular(seed: int) -> dict[str, Any]:
    generator = np.random.default_rng(seed)
    beta, gamma, tau = generator.uniform([0.2, 8, 0.2], [0.9, 32, 1]).tolist()
    scf = gamma * tau**1.1 * (1.11 - 3 * (beta - 0.52) ** 2) * generator.normal(1, 0.02)
    return {"beta": beta, "gamma": gamma, "tau": tau, "scf": scf}


MODELS: dict[str, Draw] = {
    "girth-weld": random_cases.random_weld,
    "flat-bar": random_cases.random_bar,
    "pipeline": random_cases.random_case,
    "pipe-bend": random_cases.random_bend,
    "elbow": partial(random_cases.random_elbow, thinnest=20),
    "liquefaction-check": _liquefaction,
    "toughness": _toughness,
    "cruciform": random_cases.random_cruciform,
    "cracked-section": _known_k,
    "lap-joint": partial(_reports_joint, random_cases.random_lap),
    "lap-joint-life": partial(_reports_joint, random_cases.random_life),
}


def _table(name: str, draw: Draw, rows: int) -> str:
    cases = [draw(seed) for seed in range(rows)]
    header = list(dict.fromkeys(key for case in cases for key in case))
    write_table(Path(f"{name}.csv"), header, ([*map(x.get, header)] for x in cases), xlsx=False)
    return f"{name}.csv"


def _file(name: str, text: str) -> str:
    Path(name).write_text(text, "utf-8")
    return name


def _command(*words: str | Path) -> list[str]:
    return ["-m", "weldbench", *map(str, words)]


def _call(code: str) -> list[str]:
    return ["-c", f"import weldbench; weldbench.{code}"]


def _run(model: str, flags: str, rows: int) -> list[str]:
    return _command("run", model, _table(model, MODELS[model], rows), *flags.split())


def _joints(rows: int) -> str:
    cases = surrogate_cases(weldbench.load_surrogate("lap-joint"), rows)
    return _table("joints", cases.__getitem__, rows)


def _study(rows: int) -> str:
    _table("runs", _tubular, rows)
    return _file("study.toml", _STUDY)


def _suite(rows: int) -> str:
    _table("pipeline", MODELS["pipeline"], rows)
    return _file("lines.weldbench.toml", _SUITE)


def _tasks(rows: int) -> Iterator[Task]:
    yield Task("models", lambda _: _command("models"))
    yield Task("new", lambda _: _command("new", "bracket"))
    for model in MODELS:
        yield Task(f"run {model} --no-fe --out", partial(_run, model, "--no-fe --out out"), rows)
    for model in (name for name in MODELS if name != "cracked-section"):
        yield Task(f"run {model}, quick", partial(_run, model, "--accuracy quick --jobs 1"), 1)
    section, joint = EXAMPLES / "root-defect.toml", EXAMPLES / "gallery" / "t-joint.toml"
    yield Task("run cracked-section", lambda _: _command("run", "cracked-section", section))
    yield Task("export a drawing", lambda _: _command("export", joint, "--to", "joint.svg"))
    yield Task("export a deck", lambda _: _command("export", joint, "--to", "joint.inp"))
    yield Task("predict", lambda n: _command("predict", "lap-joint", _joints(n)), 1)
    yield Task(
        "predict --out", lambda n: _command("predict", "lap-joint", _joints(n), "--out=out"), rows
    )
    yield Task("calibrate on data", lambda n: _command("calibrate", _study(n)), 40)
    yield Task("verify a suite", lambda n: _command("verify", _suite(n), "--jobs=1"), 20)
    yield Task("pytest on a suite", lambda n: ["-m", "pytest", _suite(n)], 20)
    weld = partial(_table, "girth-weld", MODELS["girth-weld"])
    yield Task(
        "run_cases, no FE", lambda n: _call(f"run_cases('girth-weld', '{weld(n)}', fe=False)"), rows
    )
    yield Task(
        "predict_cases", lambda n: _call(f"predict_cases('lap-joint', '{_joints(n)}')"), rows
    )


def _cost(task: Task, size: int) -> list[str]:
    """CPU seconds and peak MB, in a folder of its own."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        environment = {name: x for name, x in os.environ.items() if name not in _THREADS}
        environment |= {"PYTHONPATH": str(ROOT), "WELDBENCH_STORE": str(Path(folder, "store"))}
        command = [sys.executable, "-c", MEASURE, sys.executable, *task.arguments(size)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    _, seconds, megabytes, status = map(float, done.stdout.split())
    is_partly_refused = status == _SOME_ROWS_REFUSED and 0 < done.stderr.count(", row ") < size / 2
    if status and not is_partly_refused:
        sys.exit(f"{done.stderr[-2000:]}{task.title} ended with status {status:g}")
    return [f"{seconds:.1f}", f"{megabytes:.0f}"]


def main(
    words: Annotated[list[str] | None, typer.Argument()] = None,
    rows: Annotated[int, typer.Option(help="The usual length of a table with no FE.")] = 1000,
) -> None:
    """Print the table."""
    lines = []
    for task in _tasks(rows):
        if not words or any(word in task.title for word in words):
            larger = _cost(task, 10 * task.size) if task.size else ["", ""]
            lines.append([task.title, str(task.size or ""), *_cost(task, task.size or 1), *larger])
    show(["task", "cases", "CPU s", "MB", "ten times: CPU s", "MB"], lines)


if __name__ == "__main__":
    typer.run(main)
