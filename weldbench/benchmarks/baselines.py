"""The baseline of a suite, as JSON."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, ValidationError

from weldbench.benchmarks.checks import Check, CheckResult
from weldbench.benchmarks.suite_file import Trial, built_in_files, is_built_in, pin_key, pin_keys
from weldbench.core.errors import InputError
from weldbench.files.text import json_text, read_json, write_text
from weldbench.modelling.outcome import Value
from weldbench.solving.convergence import Accuracy

BASELINE_VERSION = 1
SUFFIX = ".baseline.json"
_KIND = "baseline"
_REMEDY = "restore it, or delete it and run `weldbench verify --accept`"


Entries: TypeAlias = dict[str, dict[str, dict[str, float | bool | str]]]
"""By the stem of the suite's file, then by a trial's label, then by `pin_key`."""

_UNPINNED = "is not in the baseline"
_FORMULA_DRIFT = 1e-6
_FE_DRIFT = 1e-3  # another release of gmsh moves a mesh's nodes
_LISTED = 3


@dataclass(frozen=True)
class BaselineFault:
    """A part of a baseline that guards nothing. The fields are keys of `verify --json`."""

    kind: Literal["unmatched pin", "missing baseline"]
    baseline: str
    """The file."""
    suite: str
    label: str | None
    """The check and row that were pinned, or None if the fault is the whole suite's."""
    message: str
    fails: bool = True
    """False for a value that is pinned at another accuracy, in a run that is not strict."""


@dataclass
class Pins:
    """The contents of the baseline file at `path`."""

    path: Path
    entries: Entries = field(default_factory=dict)
    suite_files: dict[str, str] = field(default_factory=dict)
    """Where each suite that shares the file was when it was accepted, relative to the file."""
    accepting: bool = False
    """Whether `hold` takes each value as the new pin, in place of comparing it."""

    def hold(self, suite: str, label: str, check: Check, found: CheckResult) -> CheckResult:
        """`found`, with the values that have moved, and a warning for each that has no pin."""
        sides = {check.actual: found.actual, check.expected: found.expected}
        values = {
            pin_key(side, check.quantity, found.accuracy): value
            for side, value in sides.items()
            if side in ("fe", "formula") and isinstance(value, float | bool | str)
        }
        if self.accepting:
            self.entries.setdefault(suite, {}).setdefault(label, {}).update(values)
            return found
        pinned = self.of(suite, label)
        new = [f"the {key} {_UNPINNED}" for key in values if key not in pinned]
        moved = [
            _move(key, pinned[key], value)
            for key, value in values.items()
            if key in pinned and _has_moved(check, key, pinned[key], value, found.fe_error)
        ]
        return replace(found, moved=moved, warnings=[*found.warnings, *new])

    def of(self, suite: str, label: str) -> Mapping[str, Value]:
        """The pins of one trial, by key."""
        return self.entries.get(suite, {}).get(label, {})

    def unmatched(self, suite: str, keys: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
        """By label, the suite's pins that are not among the `keys` that its trials can give."""
        left = {
            label: [key for key in pinned if key not in keys.get(label, ())]
            for label, pinned in self.entries.get(suite, {}).items()
        }
        return {label: stale for label, stale in left.items() if stale}

    def keep(self, suite: str, keys: Mapping[str, Collection[str]]) -> None:
        """Forget the pins of the suite that are `unmatched`."""
        self.entries[suite] = {
            label: {key: value for key, value in pinned.items() if key in keys[label]}
            for label, pinned in self.entries.get(suite, {}).items()
            if label in keys
        }


def unpinned(found: CheckResult) -> list[str]:
    """Those warnings of `found` that say a value has no pin."""
    return [text for text in found.warnings if text.endswith(_UNPINNED)]


def with_moves(found: CheckResult, moved: list[str]) -> CheckResult:
    """A value that has moved fails its check, until it is accepted."""
    if not moved:
        return found
    return _failed(replace(found, moved=moved), f"Since the baseline, {_listed(moved)}")


def held_strictly(found: CheckResult) -> CheckResult:
    """A value with no pin fails its check, until it is accepted."""
    lacking = unpinned(found)
    return _failed(found, f"In a strict run, {_listed(lacking)}") if lacking else found


def _failed(found: CheckResult, reason: str) -> CheckResult:
    return replace(
        found,
        status="error" if found.status == "error" else "fail",
        message=f"{found.message}. {reason}; if that is right, run verify --accept",
    )


def _listed(texts: list[str]) -> str:
    return "; ".join(texts if len(texts) <= _LISTED else [*texts[:_LISTED], "and more"])


def _has_moved(check: Check, key: str, old: Value, new: Value, fe_error: float | None) -> bool:
    if not isinstance(old, float) or not isinstance(new, float):
        return old != new
    if check.pinned_rtol is not None:
        return abs(new - old) > check.pinned_rtol * abs(old)
    if key.startswith("fe "):
        return abs(new - old) > max(_FE_DRIFT * abs(old), fe_error or 0.0)
    return abs(new - old) > _FORMULA_DRIFT * abs(old)


def _move(key: str, old: Value, new: Value) -> str:
    if isinstance(old, float) and isinstance(new, float) and old:
        return f"the {key} moved from {old:.7g} to {new:.7g} ({(new - old) / abs(old):+.2%})"
    return f"the {key} moved from {old} to {new}"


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


_ACCEPT = "if that is right, run verify --accept"


def baseline_faults(
    suites: Mapping[Path, list[Trial]], pins: Mapping[Path, Pins], named: Path | None, strict: bool
) -> list[BaselineFault]:
    """The faults of the suites' baselines. To have none at all is a fault only if `strict`."""
    faults: list[BaselineFault] = []
    for suite, trials in suites.items():
        if suite in pins:
            faults += _of_trials(trials, pins[suite])
        elif strict:
            path = baseline_path(suite, named)
            message = f"{path}: {suite.name} has no baseline; run verify --accept, and commit it"
            faults.append(
                BaselineFault("missing baseline", str(path), trials[0].suite, None, message)
            )
    for pinned in {pinned.path: pinned for pinned in pins.values()}.values():
        faults += _of_lost_suites(pinned, pins, named)
    if named is None:
        in_use = [pinned.path.resolve() for pinned in pins.values()]
        for folder in {suite.parent.resolve(): suite.parent for suite in suites}.values():
            beside = sorted(folder.glob(f"*{SUFFIX}"))
            faults += left_behind(path for path in beside if path.resolve() not in in_use)
    return faults


def left_behind(baselines: Iterable[Path]) -> Iterator[BaselineFault]:
    """A fault for each of `baselines` that was written beside a suite that is no longer there."""
    for path in baselines:
        name = path.name.removesuffix(SUFFIX)
        if path.with_name(f"{name}.toml").exists():
            continue
        try:
            pinned = read_pins(path)
        except InputError:
            continue  # some other program's file
        if pinned.entries.get(name) and name not in pinned.suite_files:
            yield _unmatched(
                pinned,
                name,
                None,
                f"its pins match nothing, since there is no {name}.toml beside it; "
                "restore the suite's name, or delete this file",
            )


def at_other_accuracy(
    trials: Iterable[Trial], pins: Mapping[Path, Pins], accuracy: Accuracy, strict: bool
) -> Iterator[BaselineFault]:
    """A fault for each of the `trials` that ran whose FE value is pinned, but not at `accuracy`."""
    for trial in trials:
        if trial.path not in pins:
            continue
        pinned = pins[trial.path].of(trial.path.stem, trial.label)
        wanted = trial.pin_keys([accuracy])
        others = sorted(trial.pin_keys().intersection(pinned) - wanted)
        if others and not wanted <= pinned.keys():
            fault = _unmatched(
                pins[trial.path],
                trial.suite,
                trial.label,
                f"{_pins_of(trial.label, others)} nothing at {accuracy}; "
                "run at the pinned accuracy, or accept at this one too",
            )
            yield replace(fault, fails=strict)


def _of_trials(trials: list[Trial], pinned: Pins) -> Iterator[BaselineFault]:
    keys, suite = pin_keys(trials), trials[0]
    for label, stale in pinned.unmatched(suite.path.stem, keys).items():
        cause = (
            "the check's quantity, sides or accuracy have changed"
            if label in keys
            else f"{suite.path.name} has no such check or row"
        )
        problem = f"{_pins_of(label, stale)} nothing, since {cause}; {_ACCEPT}"
        yield _unmatched(pinned, suite.suite, label, problem)


def _of_lost_suites(
    pinned: Pins, in_use: Mapping[Path, Pins], named: Path | None
) -> Iterator[BaselineFault]:
    for name in lost_suites(pinned, in_use):
        remedy = (
            _ACCEPT
            if is_known_to_be_gone(name, pinned, named)
            else "accept that suite once more if it is elsewhere, or delete its entry in this file"
        )
        problem = f"the pins of the suite {name!r} match nothing, since it was not found; {remedy}"
        yield _unmatched(pinned, name, None, problem)


def _pins_of(label: str, keys: Collection[str]) -> str:
    if len(keys) == 1:
        return f"the pin of {label!r} ({', '.join(keys)}) matches"
    return f"the pins of {label!r} ({', '.join(keys)}) match"


def _unmatched(pinned: Pins, suite: str, label: str | None, problem: str) -> BaselineFault:
    return BaselineFault(
        "unmatched pin", str(pinned.path), suite, label, f"{pinned.path}: {problem}"
    )
