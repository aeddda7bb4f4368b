"""The hooks by which pytest finds `*.weldbench.toml` suites.

pytest loads this module in every project of an environment that has weldbench, whatever its own
version. So nothing more is imported until a suite is met, and pytest 6 is served too.
"""

from __future__ import annotations  # pytest 6 lacks the types that are named here

from pathlib import Path
from typing import Any

import pytest

_SUITE, _BASELINE = ".weldbench.toml", ".weldbench.baseline.json"


def pytest_addoption(parser: pytest.Parser) -> None:
    """The options of `weldbench verify` that pytest has no word for."""
    add = parser.getgroup("weldbench").addoption
    add("--weldbench-full", action="store_true", help="Include the long checks.")
    add(
        "--weldbench-accuracy",
        choices=["quick", "standard", "fine"],
        default="standard",
        help="quick: usually one mesh, and no error estimate. Else three.",
    )
    add(
        "--weldbench-strict",
        action="store_true",
        help="Fail on a missing baseline, a value with no pin, or a pin that matches nothing.",
    )
    add("--weldbench-no-cache", action="store_true", help="Reuse no stored solve.")
    add("--weldbench-encoding", help="The code page of files that are not Unicode.")


def _collect(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    """The hook of pytest 7 and later."""
    return _collector(file_path, parent, path=file_path)


def _collect_in_pytest_6(path: Any, parent: pytest.Collector) -> pytest.Collector | None:
    return _collector(Path(path), parent, fspath=path)


def _collector(file: Path, parent: pytest.Collector, **place: Any) -> pytest.Collector | None:
    is_suite = file.name.endswith(_SUITE)
    # A suite reports the baselines that are left beside it. One that is alone must report itself.
    is_lone_baseline = file.name.endswith(_BASELINE) and not any(file.parent.glob(f"*{_SUITE}"))
    if not is_suite and not is_lone_baseline:
        return None
    from weldbench.pytest_items import LoneBaseline, SuiteFile

    return (SuiteFile if is_suite else LoneBaseline).from_parent(parent, file=file, **place)


pytest_collect_file = _collect if hasattr(pytest, "version_tuple") else _collect_in_pytest_6
