"""A suite as pytest's tests: one for each check on each case."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import pytest

from weldbench.benchmarks.baselines import BaselineFault, Baselines, left_behind, unpinned
from weldbench.benchmarks.suite_file import Trial, numbered, read_suite
from weldbench.benchmarks.verification import run_trials
from weldbench.core.errors import WeldbenchError
from weldbench.files.reading import Reading
from weldbench.report.blocks import printable
from weldbench.solving.solver import Solver
from weldbench.solving.store import Store


class _File(pytest.File):
    """A collector that keeps its own path, since pytest 6 and 7 name theirs differently."""

    def __init__(self, *, file: Path, **options: Any) -> None:
        super().__init__(**options)
        self.file = file

    def _baseline_items(self, faults: list[BaselineFault]) -> Iterator[pytest.Item]:
        if faults:
            yield BaselineItem.from_parent(self, name="baseline", file=self.file, faults=faults)


class SuiteFile(_File):
    """One suite."""

    def collect(self) -> Iterator[pytest.Item]:
        """A test for each trial or median, and one more if the baseline has faults."""
        option = self.config.getoption
        try:
            with Reading(option("--weldbench-encoding")):
                trials = read_suite(self.file)
                baselines = Baselines({self.file: trials}, strict=option("--weldbench-strict"))
            faults = list(baselines.faults())
        except WeldbenchError as error:
            raise self.CollectError(str(error)) from None
        tests = [
            list(group)
            for _, group in groupby(
                trials, lambda x: id(x.check if x.check.statistic == "median" else x)
            )
        ]
        names = [printable(x[0].label if len(x) == 1 else x[0].check.name) for x in tests]
        for name, cases in zip(numbered(names), tests, strict=True):
            item = CheckItem.from_parent(
                self, name=name, file=self.file, trials=cases, baselines=baselines
            )
            if cases[0].check.full and not option("--weldbench-full"):
                item.add_marker(pytest.mark.skip(reason="runs with --weldbench-full"))
            yield item
        yield from self._baseline_items(faults)


class LoneBaseline(_File):
    """A baseline in a folder that has no suite."""

    def collect(self) -> Iterator[pytest.Item]:
        """One test, which says that its pins match nothing."""
        return self._baseline_items(list(left_behind([self.file])))


class _Item(pytest.Item):
    def __init__(self, *, file: Path, **options: Any) -> None:
        super().__init__(**options)
        self._file = file

    def reportinfo(self) -> tuple[Path, int, str]:
        """Where the test is from, and its heading."""
        return self._file, 0, self.name


class CheckItem(_Item):
    """One check. A known discrepancy is an expected failure, and never a pass."""

    def __init__(self, *, trials: list[Trial], baselines: Baselines, **options: Any) -> None:
        super().__init__(**options)
        self._trials, self._baselines = trials, baselines

    def runtest(self) -> None:
        """Fail with the check's own message, and no traceback."""
        option = self.config.getoption
        accuracy, strict = option("--weldbench-accuracy"), option("--weldbench-strict")
        try:
            with Solver(store=Store(reuses=not option("--weldbench-no-cache"))) as solver:
                (found,), _ = run_trials(self._trials, accuracy, solver, self._baselines)
        except WeldbenchError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if not strict:
            for text in unpinned(found):
                self.warn(pytest.PytestWarning(f"{text}; run `weldbench verify --accept`"))
        if found.status == "known discrepancy":
            pytest.xfail(printable(found.message))
        if found.status != "pass":
            lines = [f"{found.status}: {found.quantity} of {found.model}: {found.message}"]
            lines += [f"warning: {text}" for text in found.warnings]
            pytest.fail("\n".join(map(printable, lines)), pytrace=False)


class BaselineItem(_Item):
    """The faults of a baseline."""

    def __init__(self, *, faults: list[BaselineFault], **options: Any) -> None:
        super().__init__(**options)
        self._messages = [printable(fault.message) for fault in faults]

    def runtest(self) -> None:
        """It never passes."""
        pytest.fail("\n".join(self._messages), pytrace=False)
