"""Do the main results converge so that it shows, with an estimate that holds, and as fast as ever?

This tree and the release solve the same seeded cases at `standard`, side by side. The first few of
each family are then solved on a finer mesh, with finer load steps and fibres.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from scripts.random_cases import Case
from scripts.robustness import (
    COVERAGE,
    FAMILIES,
    MAIN_RESULTS,
    Family,
    Json,
    holds_finer_solve,
    is_steady,
    relative_error,
)
from scripts.timing import RELEASE, ROOT, released, report, show

LEAST_STEADY = 0.85
MOST_TIME = 1.3  # times the release's
_SINCE_RELEASE = {"ground_positive"}  # inputs that it lacks, and that the cases give as it assumes
_APART = 10_000  # seeds of the cases, from one --seed to the next; `robustness` has the first lot


class Compared(NamedTuple):
    """One case in both trees."""

    family: Family
    now: Json
    before: Json


def main() -> int:
    """Print the figures. The status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of models or families; without any, all")
    parser.add_argument("--seed", type=int, default=0, help="another gives fresh cases")
    parser.add_argument("--share", type=float, default=1.0, help="of the usual number of cases")
    parser.add_argument("--jobs", type=int, default=2, help="processes that solve at once")
    options = parser.parse_args()
    families = [x.with_timed(options.share) for x in FAMILIES if x.is_among(options.names)]
    if not (families := [family for family in families if family.timed[0]]):
        parser.error("no timed family has that name")
    cases = list(_side_by_side(families, _APART * (options.seed + 1), options.jobs))
    return report(judge(cases, _refined(families, cases, options.jobs)))


def judge(cases: Sequence[Compared], held: dict[str, list[bool]]) -> dict[str, bool]:
    """Print the tables, and return whether each target is met. `held` is by family."""
    return _convergence(cases, held) | _times(cases)


def _side_by_side(families: Sequence[Family], first_seed: int, jobs: int) -> Iterator[Compared]:
    with ExitStack() as stack:
        ours, theirs = (stack.enter_context(_solver(tree)) for tree in (ROOT, released()))
        threads = stack.enter_context(ThreadPoolExecutor(jobs))

        def solve(family: Family, case: Case, accuracy: str) -> Compared:
            known = {name: x for name, x in case.items() if name not in _SINCE_RELEASE}
            # Each tree reads its own copy of a model file.
            model = family.model.removeprefix(f"{ROOT}{os.sep}")
            questions = [model, case, accuracy], [model, known, accuracy]
            return Compared(family, *threads.map(_ask, (ours, theirs), questions))

        for family in families:
            cases = [family.draw(first_seed + i) for i in range(family.timed[0])]
            for case in cases:  # it loads and compiles whatever the case needs
                solve(family, case, "quick")
            yield from (solve(family, case, "standard") for case in cases)


def _solver(tree: Path) -> subprocess.Popen[str]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("timed_solves.py"))]
    pipe, environment = subprocess.PIPE, os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.Popen(command, cwd=tree, env=environment, stdin=pipe, stdout=pipe, text=True)


def _ask(solver: subprocess.Popen[str], question: object) -> Json:
    assert solver.stdout is not None
    print(json.dumps(question), file=solver.stdin, flush=True)
    return dict(json.loads(solver.stdout.readline() or sys.exit("a solver ended on an error")))


def _refined(
    families: Sequence[Family], cases: Sequence[Compared], jobs: int
) -> dict[str, list[bool]]:
    """For each family, whether each number of its sample has a finer solve within its estimate."""
    sample = [
        case
        for family in families
        for case in [x for x in cases if x.family == family][: family.timed[1]]
    ]
    found = Parallel(n_jobs=jobs)(delayed(holds_finer_solve)(x.family, x.now) for x in sample)
    held: dict[str, list[bool]] = {family.title: [] for family in families}
    for case, inside in zip(sample, found, strict=True):
        held[case.family.title] += inside.values()
    return held


class Figures(NamedTuple):
    """Of one main result in some cases."""

    steady: list[bool]
    held: list[bool]
    """For every number of the refined cases."""
    error: float
    """The median, over the cases that have one in both trees."""
    old_error: float

    @classmethod
    def of(cls, name: str, cases: Sequence[Compared], held: dict[str, list[bool]]) -> "Figures":
        """A case that gives way has no main result, and one of zero shows nothing."""
        cases = [x for x in cases if relative_error(x.now, name) is not None]
        pairs = [(relative_error(x.now, name), relative_error(x.before, name)) for x in cases]
        errors = np.median(np.array([x for x in pairs if None not in x] or [(np.nan,) * 2]), axis=0)
        titles = {x.family.title for x in cases}
        steady = [is_steady(x.now, name) for x in cases]
        return cls(steady, [x for title in titles for x in held[title]], *map(float, errors))

    def cells(self) -> list[str]:
        """For the table."""
        counts = (f"{sum(x)}/{len(x)}" for x in (self.steady, self.held))
        return [*counts, *(f"{100 * x:.2g} %" for x in (self.error, self.old_error))]

    def targets(self, subject: str) -> dict[str, bool]:
        """Whether each is met. One that no case measures is missed."""
        steady, held = (sum(x) / max(len(x), 1) for x in (self.steady, self.held))
        return {
            f"{subject}: {steady:.0%} steady, at least {LEAST_STEADY:.0%}": steady >= LEAST_STEADY,
            f"{subject}: {held:.0%} inside, at least {COVERAGE:.0%}": held >= COVERAGE,
            f"{subject}: a median error no larger": self.error <= self.old_error,
        }


def _convergence(cases: Sequence[Compared], held: dict[str, list[bool]]) -> dict[str, bool]:
    rows = []
    targets: dict[str, bool] = {}
    for model, names in MAIN_RESULTS.items():
        ours = [x for x in cases if x.family.model == model]
        for name in names if ours else ():
            figures = Figures.of(name, ours, held)
            rows.append([f"{model}: {name}", *figures.cells()])
            targets |= figures.targets(f"{model}, {name}")
            for title in dict.fromkeys(x.family.title for x in ours):
                some = [x for x in ours if x.family.title == title]
                rows.append([f"- {title}", *Figures.of(name, some, held).cells()])
    header = ["main result", "monotone or settled", "numbers inside", "median error", RELEASE]
    show(header, rows)
    return targets


def _times(cases: Sequence[Compared]) -> dict[str, bool]:
    """A case that the release cannot solve is left out. One that this tree cannot is a miss."""
    rows, targets = [], {}
    for model in dict.fromkeys(x.family.model for x in cases):
        solved = [x for x in cases if x.family.model == model and not x.before["error"]]
        now = sum(x.now["seconds"] for x in solved)
        before = sum(x.before["seconds"] for x in solved)
        name, ratio = Path(model).stem, now / before if solved else np.inf
        rows.append([name, str(len(solved)), f"{now:.2f}", f"{before:.2f}", f"{ratio:.2f}"])
        targets[f"{name}: at most {MOST_TIME:g} times the time"] = ratio <= MOST_TIME
    show(["model", "cases", "CPU s", RELEASE, "ratio"], rows)
    errors = [f"{x.family.title}: {x.now['error']}" for x in cases if x.now["error"]]
    return targets | {"; ".join(["every case solves", *errors]): not errors}


if __name__ == "__main__":
    sys.exit(main())
