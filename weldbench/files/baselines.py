"""The baseline of a suite, as JSON."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import ConfigDict, TypeAdapter, ValidationError

from weldbench.benchmarks.pins import Entries, Pins
from weldbench.benchmarks.suites import Trial
from weldbench.core.errors import InputError
from weldbench.files.text import json_text, read_json, write_text

BASELINE_VERSION = 1
_KIND = "baseline"
_REMEDY = "restore it, or delete it and run `weldbench verify --accept`"


def read_baselines(
    suites: Iterable[Path], named: Path | None = None, accept: bool = False
) -> dict[Path, Pins]:
    """The pins of each suite that has any. To `accept`, every suite gets them."""
    files = {suite: _beside(suite, named) for suite in suites}
    if named and len({suite.stem for suite in files}) < len(files):
        raise InputError(f"{named}: two suites of one name cannot share it; rename one")
    pins = {
        path: Pins({} if accept and not path.exists() else _read(path), accept)
        for path in dict.fromkeys(files.values())
        if accept or named or path.exists()
    }
    return {suite: pins[path] for suite, path in files.items() if path in pins}


def write_baselines(
    suites: Mapping[Path, list[Trial]], pins: Mapping[Path, Pins], named: Path | None
) -> list[str]:
    """Write the pins of the trials that the suites still have, and return the files' names."""
    for suite, trials in suites.items():
        pins[suite].keep(suite.stem, {trial.label for trial in trials})
    files = {_beside(suite, named): pins[suite] for suite in suites}
    for path, pinned in files.items():
        about = {"schema": BASELINE_VERSION, "kind": f"weldbench {_KIND}"}
        write_text(path, json_text(about | {"suites": pinned.entries}))
    return [str(path) for path in files]


def _beside(suite: Path, named: Path | None) -> Path:
    return named or suite.with_suffix(".baseline.json")


def _read(path: Path) -> Entries:
    document = read_json(path, _KIND, BASELINE_VERSION, _REMEDY)
    strictly = ConfigDict(strict=True, allow_inf_nan=False)
    try:
        return TypeAdapter[Entries](Entries, config=strictly).validate_python(
            document.get("suites")
        )
    except ValidationError:
        raise InputError(f"{path}: it is damaged; {_REMEDY}") from None
