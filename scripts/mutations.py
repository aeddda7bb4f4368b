"""How many seeded random mutations of the numerical code the tests catch.

cosmic-ray lists and makes the mutations, in a temporary copy of the tree. It is no dependency of
ours: install it in an environment of its own, and name its program with `--cosmic-ray`.
"""

import ast
import difflib
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Literal, NamedTuple

import typer

ROOT = Path(__file__).parents[1]
TESTS = {
    "weldbench/closed_form": "tests/closed_form",
    "weldbench/solving/estimates.py": "tests/solving/test_convergence.py",
    "weldbench/solving/convergence.py": "tests/solving/test_convergence.py",
    "weldbench/fem/fracture.py": "tests/fem/test_fracture.py",
    "weldbench/surrogates/validation.py": "tests/surrogates",
    "weldbench/surrogates/designs.py": "tests/surrogates",
    "weldbench/surrogates/gaussian_process.py": "tests/surrogates",
    "weldbench/surrogates/refit.py": "tests/surrogates",
    "weldbench/calibration/surrogate.py": "tests/calibration",
    "weldbench/calibration/doubts.py": "tests/calibration",
}
"""The code that is mutated, and the tests that are run for it besides its own doctests."""

# Nobody writes these by mistake, and most crash on any float, which would flatter the tests.
_UNLIKELY = ("_LShift", "_RShift", "_BitAnd", "_BitOr", "_BitXor", "_Is", "_IsNot")
_MEMORY = 4 * 2**30  # bytes, since a mutant may ask for an enormous array

Result = Literal["passed", "failed", "timed out"]


class Mutation(NamedTuple):
    """One change to one file, in the terms of `cosmic-ray apply`."""

    path: str
    operator: str
    occurrence: int


def main(
    count: int = 100, seed: int = 0, cosmic_ray: str = "cosmic-ray", timeout: int = 90
) -> None:
    """Print the diff of each mutation that the tests let through, and then the totals."""
    program = shutil.which(cosmic_ray)
    if program is None:
        raise typer.BadParameter(f"{cosmic_ray} is not installed", param_hint="--cosmic-ray")
    program = str(Path(program).absolute())
    with tempfile.TemporaryDirectory() as folder:
        tree = copy_tree(Path(folder))
        for code in TESTS:
            if run_tests(tree, code, timeout=10 * timeout) != "passed":
                sys.exit(f"the tests of {code} fail without any mutation")
        results: Counter[tuple[str, Result]] = Counter()
        for mutation in draw(places(tree, program), count, seed):
            code = next(code for code in TESTS if mutation.path.startswith(code))
            file = tree / mutation.path
            original = file.read_text("utf-8")
            subprocess.run([program, "apply", *map(str, mutation)], cwd=tree, check=True)
            result = run_tests(tree, code, timeout)
            if result != "failed":
                typer.echo(f"{mutation.path}: the tests {result}\n{diff(original, file)}\n")
            file.write_text(original, "utf-8")
            results[code, result] += 1
    for (code, result), number in sorted(results.items()):
        typer.echo(f"{number:4} {result:9} {code}")
    survivors = sum(results[code, "passed"] for code in TESTS)
    typer.echo(f"Seed {seed}: {results.total() - survivors} of {results.total()} caught.")


def copy_tree(tree: Path) -> Path:
    """Copy what the tests need into the folder `tree`, with any kernels that are compiled."""
    for name in ("weldbench", "tests", "scripts", "examples"):
        shutil.copytree(ROOT / name, tree / name, ignore=shutil.ignore_patterns("*.pyc"))
    shutil.copy(ROOT / "pyproject.toml", tree)
    return tree


def places(tree: Path, program: str) -> list[list[Mutation]]:
    """The mutations of each operator, number or condition that is not in a type annotation."""
    (tree / "session.toml").write_text(f"[cosmic-ray]\nmodule-path = {json.dumps(list(TESTS))}\n")
    subprocess.run([program, "init", "session.toml", "session.sqlite"], cwd=tree, check=True)
    listing = subprocess.check_output([program, "dump", "session.sqlite"], cwd=tree)
    found = defaultdict(list)
    for line in listing.splitlines():
        (item,) = json.loads(line)[0]["mutations"]
        path, operator = item["module_path"], item["operator_name"]
        if not operator.endswith(_UNLIKELY):
            place = path, tuple(item["start_pos"]), tuple(item["end_pos"])
            found[place].append(Mutation(path, operator, item["occurrence"]))
    skipped = {path: annotations(tree / path) for path in {path for path, _, _ in found}}
    return [
        sorted(mutations)
        for (path, start, _), mutations in sorted(found.items())
        if not any(first <= start < last for first, last in skipped[path])
    ]


def annotations(file: Path) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """The line and column at which each type annotation in `file` starts, and ends."""
    nodes = ast.walk(ast.parse(file.read_text("utf-8")))
    hints = (getattr(node, "annotation", None) or getattr(node, "returns", None) for node in nodes)
    return [((x.lineno, x.col_offset), (x.end_lineno, x.end_col_offset)) for x in hints if x]


def draw(choices: list[list[Mutation]], count: int, seed: int) -> list[Mutation]:
    """One mutation at each of `count` places, so that a constant is as likely as an operator."""
    generator = random.Random(seed)
    return [generator.choice(x) for x in generator.sample(choices, min(count, len(choices)))]


def run_tests(tree: Path, code: str, timeout: float) -> Result:
    """Run the tests of one entry of `TESTS` on the copy, up to the first failure."""
    environment = {
        "PYTHONPATH": str(tree),  # ahead of any installed weldbench
        "PYTHONDONTWRITEBYTECODE": "1",  # two mutants can have the same size and time stamp
        "WELDBENCH_STORE": str(tree / "store.sqlite"),
        "WELDBENCH_REQUIRE_SOLIDS": "1",  # a skipped test would pass every mutant
    }
    try:
        done = subprocess.run(
            [sys.executable, "-m", "pytest", "--exitfirst", "--tb=no", code, TESTS[code]],
            cwd=tree,
            env=os.environ | environment,
            capture_output=True,
            timeout=timeout,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY)),
        )
    except subprocess.TimeoutExpired:
        return "timed out"
    return "failed" if done.returncode else "passed"


def diff(original: str, file: Path) -> str:
    """The lines of `file` that differ from `original`, with their numbers."""
    lines = difflib.unified_diff(original.splitlines(), file.read_text("utf-8").splitlines(), n=0)
    return "\n".join(line.rstrip() for line in list(lines)[2:])


if __name__ == "__main__":
    typer.run(main)
