"""Run the checks of suites, solving each distinct case once."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from itertools import groupby
from pathlib import Path
from typing import Any, get_args

from weldbench.benchmarks.baselines import BaselineFault, Baselines
from weldbench.benchmarks.checks import (
    CheckResult,
    Evidence,
    Status,
    by_check,
    judge,
    judge_median,
    worst_status,
)
from weldbench.benchmarks.results import (
    BETWEEN_WARNINGS,
    SCHEMA,
    Column,
    Result,
    ShownInNotebook,
    dataframe,
    write_columns,
)
from weldbench.benchmarks.runner import run_jobs
from weldbench.benchmarks.suite_file import Trial
from weldbench.files.documents import json_text
from weldbench.files.writing import write_text
from weldbench.solving.convergence import Accuracy
from weldbench.solving.solver import Solver

CHECKS = ("checks.json", "checks.csv")
_TEXTS = ("warnings", "moved")  # lists, which share one cell of a file


@dataclass(frozen=True)
class Verification(ShownInNotebook):
    """The results of every check that was run."""

    checks: list[CheckResult]
    left_out: int = 0
    """How many more would have run with `full`."""
    not_run: list[CheckResult] = field(default_factory=list)
    """Built-in checks of models that this machine cannot run."""
    baselines: list[str] = field(default_factory=list)
    """The files that `accept` wrote."""
    baseline_faults: list[BaselineFault] = field(default_factory=list)
    """The pins that match nothing. In a strict run, the baselines that are missing too."""
    strict: bool = False
    """Whether a missing baseline, or a value with no pin, fails the run."""

    @property
    def counts(self) -> dict[Status, int]:
        """How many results ended in each status. A check has a result for each of its cases."""
        return _counted(result.status for result in self.checks)

    @property
    def check_counts(self) -> dict[Status, int]:
        """How many checks ended in each status, which is that of their worst result."""
        return _counted(map(worst_status, by_check(self.checks)))

    def by_evidence(self) -> dict[str, "Verification"]:
        """The results of each kind of evidence that there is, with "not stated" last."""
        kinds = {
            kind or "not stated": [x for x in self.checks if x.evidence == kind]
            for kind in (*get_args(Evidence), None)
        }
        return {kind: Verification(results) for kind, results in kinds.items() if results}

    @property
    def ok(self) -> bool:
        """Whether every check passed or is a known discrepancy, and no baseline fails the run."""
        if any(fault.fails for fault in self.baseline_faults):
            return False
        return all(check.status in ("pass", "known discrepancy") for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        """The document that `verify --json` prints."""
        return {
            "schema": SCHEMA,
            "ok": self.ok,
            "counts": self.counts,
            "check_counts": self.check_counts,
            "evidence": {
                kind: {"counts": part.counts, "check_counts": part.check_counts}
                for kind, part in self.by_evidence().items()
            },
            "left_out": self.left_out,
            "not_run": [asdict(check) for check in self.not_run],
            "baselines": self.baselines,
            "strict": self.strict,
            "baseline_faults": [asdict(fault) for fault in self.baseline_faults],
            "checks": [asdict(check) for check in self.checks],
        }

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the columns of checks.csv, and a row for each of `checks`."""
        return dataframe(_columns(self.checks))


def write_verification(verification: Verification, folder: Path, xlsx: bool) -> None:
    """Write checks.json, and checks.csv with one row for each check on each case."""
    write_text(folder / "checks.json", json_text(verification.to_dict()))
    table = [
        x._replace(cells=map(BETWEEN_WARNINGS.join, x.cells)) if x.name in _TEXTS else x
        for x in _columns(verification.checks)
    ]
    write_columns(folder / "checks.csv", table, xlsx)


def _columns(checks: list[CheckResult]) -> list[Column]:
    names = (column.name for column in fields(CheckResult))
    return [Column(name, None, [getattr(check, name) for check in checks]) for name in names]


def _counted(statuses: Iterable[Status]) -> dict[Status, int]:
    counted = Counter(statuses)
    return {status: counted[status] for status in get_args(Status)}


def run_trials(
    trials: Sequence[Trial], accuracy: Accuracy, solver: Solver, baselines: Baselines
) -> tuple[list[CheckResult], list[Result]]:
    """Run and judge `trials`, and hold each to its baseline. Also each one's result."""
    results = run_jobs([trial.job(accuracy) for trial in trials], solver)
    judged = [
        baselines.hold(trial, judge(trial.check, result, trial.suite, trial.case, trial.side))
        for trial, result in zip(trials, results, strict=True)
    ]
    return [baselines.enforce(found) for found in _pooled(trials, judged)], results


def _pooled(trials: Sequence[Trial], judged: list[CheckResult]) -> Iterator[CheckResult]:
    """The cases of a check on a median become one result."""
    for _, group in groupby(zip(trials, judged, strict=True), lambda pair: id(pair[0].check)):
        (first, *_), cases = zip(*group, strict=True)
        if first.check.statistic == "median":
            moved = [f"in {case.case}, {text}" for case in cases for text in case.moved]
            yield replace(judge_median(first.check, list(cases)), moved=moved)
        else:
            yield from cases
