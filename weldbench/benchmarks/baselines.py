"""The baseline of a suite, as JSON."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from weldbench.benchmarks.pins import Entries, Pins
from weldbench.benchmarks.suites import Trial, built_in_files, is_built_in, pin_keys
from weldbench.core.errors import InputError
from weldbench.files.text import json_text, read_json, write_text

BASELINE_VERSION = 1
SUFFIX = ".baseline.json"
_KIND = "baseline"
_REMEDY = "restore it, or delete it and run `weldbench verify --accept`"


class _Document(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)

    suites: Entries
    files: dict[str, str] = {}


def baseline_path(suite: Path, named: Path | None) -> Path:
    """The baseline that was `named` for all the suites, or else the one beside `suite`."""
    return named or suite.with_suffix(SUFFIX)


def read_baselines(
    suites: Iterable[Path], named: Path | None = None, accept: bool = False
) -> dict[Path, Pins]:
    """The pins of each suite that has any. To `accept`, every suite gets them."""
    files = {suite: baseline_path(suite, named) for suite in suites}
    if named and len({suite.stem for suite in files}) < len(files):
        raise InputError(f"{named}: two suites of one name cannot share it; rename one")
    pins = {
        path: Pins(path, accepting=True)
        if accept and not path.exists()
        else read_pins(path, accept)
        for path in dict.fromkeys(files.values())
        if accept or named or path.exists()
    }
    return {suite: pins[path] for suite, path in files.items() if path in pins}


def read_pins(path: Path, accept: bool = False) -> Pins:
    """One baseline file, or an InputError if it is missing or damaged."""
    try:
        document = _Document.model_validate(read_json(path, _KIND, BASELINE_VERSION, _REMEDY))
    except ValidationError:
        raise InputError(f"{path}: it is damaged; {_REMEDY}") from None
    return Pins(path, document.suites, document.files, accepting=accept)


def write_baselines(
    suites: Mapping[Path, list[Trial]], pins: Mapping[Path, Pins], named: Path | None
) -> list[str]:
    """Write the pins that still match something, and return the files' names."""
    for suite, trials in suites.items():
        pins[suite].keep(suite.stem, pin_keys(trials))
        if named and not is_built_in(suite):
            pins[suite].suite_files[suite.stem] = _relative(suite, named.parent)
    files = {pinned.path: pinned for pinned in pins.values()}
    for path, pinned in files.items():
        for name in lost_suites(pinned, pins):
            if is_known_to_be_gone(name, pinned, named):
                del pinned.entries[name]
                pinned.suite_files.pop(name, None)
        about = {"schema": BASELINE_VERSION, "kind": f"weldbench {_KIND}"}
        places = {"files": pinned.suite_files} if pinned.suite_files else {}
        write_text(path, json_text(about | places | {"suites": pinned.entries}))
    return [str(path) for path in files]


def lost_suites(pinned: Pins, in_use: Mapping[Path, Pins]) -> list[str]:
    """The suites that have pins in `pinned`, but are neither in this run nor to be found.

    A suite is looked for where it was accepted, beside the baseline, beside the suites that are
    using the baseline, and among the built-in ones.
    """
    users = [suite for suite, pins in in_use.items() if pins is pinned]
    folders = {pinned.path.parent, *(suite.parent for suite in users)}
    if not any(pinned.path == baseline_path(suite, None) for suite in users):
        folders.update(suite.parent for suite in built_in_files())

    def is_found(name: str) -> bool:
        places = [folder / f"{name}.toml" for folder in folders]
        if name in pinned.suite_files:
            places.append(pinned.path.parent / pinned.suite_files[name])
        return any(suite.stem == name for suite in users) or any(map(os.path.isfile, places))

    return [name for name, labels in pinned.entries.items() if labels and not is_found(name)]


def is_known_to_be_gone(lost: str, pinned: Pins, named: Path | None) -> bool:
    """False if a shared baseline does not say where the `lost` suite was: it may be elsewhere."""
    return named is None or lost in pinned.suite_files


def _relative(suite: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(suite.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return suite.resolve().as_posix()
