"""Baselines: the values that suites gave when they were accepted, and the pins that have lapsed."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, ValidationError

from weldbench.benchmarks.checks import Check, CheckResult
from weldbench.benchmarks.suite_file import Trial, built_in_files, is_built_in
from weldbench.core.errors import InputError
from weldbench.files.documents import json_text, read_json
from weldbench.files.writing import write_text
from weldbench.modelling.outcome import Value
from weldbench.solving.convergence import LEVELS, Accuracy

_Pins: TypeAlias = dict[str, dict[str, float | bool | str]]
"""Those of one suite: by a trial's label, then by `_key`."""

BASELINE_VERSION = 1
SUFFIX = ".baseline.json"
_KIND = "baseline"
_REMEDY = "restore it, or delete it and run `weldbench verify --accept`"
_ACCEPT = "if that is right, run verify --accept"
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


class _Document(BaseModel):
    """A baseline's file. Both tables are by the stem of a suite's file."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, defer_build=True)

    files: dict[str, str] = {}
    """Where each suite that shares the baseline was when it was accepted, relative to it."""
    suites: dict[str, _Pins]


def _read(path: Path) -> _Document:
    try:
        return _Document.model_validate(read_json(path, _KIND, BASELINE_VERSION, _REMEDY))
    except ValidationError:
        raise InputError(f"{path}: it is damaged; {_REMEDY}") from None


@dataclass
class Baselines:
    """The baselines of the suites in a run. One that is damaged is an InputError."""

    suites: Mapping[Path, list[Trial]]
    """With all their trials, so that a pattern, or a long check left out, raises no alarm."""
    named: Path | None = None
    """One baseline for all the suites, in place of the one beside each."""
    accept: bool = False
    """Whether each value becomes the new pin, in place of being compared with it."""
    strict: bool = False
    """Whether a missing baseline, or a value with no pin, fails."""
    _documents: dict[Path, _Document] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        if self.named and len({suite.stem for suite in self.suites}) < len(self.suites):
            raise InputError(f"{self.named}: two suites of one name cannot share it; rename one")
        for path in dict.fromkeys(map(self._path, self.suites)):
            if self.accept and not path.exists():
                self._documents[path] = _Document(suites={})
            elif self.named or path.exists():
                self._documents[path] = _read(path)

    def hold(self, trial: Trial, found: CheckResult) -> CheckResult:
        """`found`, with the values that have moved, and a warning for each that has no pin."""
        check, document = trial.check, self._documents.get(self._path(trial.path))
        if document is None:
            return found
        values = {
            _key(side, check.quantity, found.accuracy): value
            for side, value in {check.actual: found.actual, check.expected: found.expected}.items()
            if side in ("fe", "formula") and isinstance(value, float | bool | str)
        }
        if self.accept:
            pins = document.suites.setdefault(trial.path.stem, {})
            pins.setdefault(trial.label, {}).update(values)
            return found
        pinned = self._pins(trial.path).get(trial.label, {})
        new = [f"the {key} {_UNPINNED}" for key in values if key not in pinned]
        moved = [
            _move(key, pinned[key], value)
            for key, value in values.items()
            if key in pinned and _has_moved(check, key, pinned[key], value, found.fe_error)
        ]
        return replace(found, moved=moved, warnings=[*found.warnings, *new])

    def enforce(self, found: CheckResult) -> CheckResult:
        """A value that has moved fails its check. In a strict run, so does one with no pin."""
        if found.moved:
            found = _failed(found, "Since the baseline", found.moved)
        if self.strict and (lacking := unpinned(found)):
            found = _failed(found, "In a strict run", lacking)
        return found

    def write(self) -> list[str]:
        """Write the pins that still match something, and return the files' names."""
        for suite, trials in self.suites.items():
            document, keys = self._documents[self._path(suite)], _keys_by_label(trials)
            document.suites[suite.stem] = {
                label: {key: value for key, value in pinned.items() if key in keys[label]}
                for label, pinned in self._pins(suite).items()
                if label in keys
            }
            if self.named and not is_built_in(suite):
                document.files[suite.stem] = _relative(suite, self.named.parent)
        for path, document in self._documents.items():
            for name in self._lost_suites(path):
                if self._is_known_to_be_gone(name, path):
                    del document.suites[name]
                    document.files.pop(name, None)
            about = {"schema": BASELINE_VERSION, "kind": f"weldbench {_KIND}"}
            write_text(path, json_text(about | document.model_dump(exclude_defaults=True)))
        return [str(path) for path in self._documents]

    def faults(self) -> Iterator[BaselineFault]:
        """The pins that match no trial. If `strict`, also each suite that has no baseline."""
        for suite, trials in self.suites.items():
            path = self._path(suite)
            yield from self._lapsed_pins(suite, trials)
            if self.strict and path not in self._documents:
                text = f"{path}: {suite.name} has no baseline; run verify --accept, and commit it"
                yield BaselineFault("missing baseline", str(path), trials[0].suite, None, text)
        for path in self._documents:
            yield from self._pins_of_lost_suites(path)
        if self.named is None:
            in_use = [path.resolve() for path in self._documents]
            for folder in {suite.parent.resolve(): suite.parent for suite in self.suites}.values():
                beside = sorted(folder.glob(f"*{SUFFIX}"))
                yield from left_behind(path for path in beside if path.resolve() not in in_use)

    def at_other_accuracy(
        self, ran: Iterable[Trial], accuracy: Accuracy
    ) -> Iterator[BaselineFault]:
        """A fault for each trial that `ran` whose FE value is pinned, but not at `accuracy`."""
        for trial in ran:
            pinned = self._pins(trial.path).get(trial.label, {}).keys()
            wanted = _keys(trial.check, [accuracy])
            others = sorted((_keys(trial.check) & pinned) - wanted)
            if others and not wanted <= pinned:
                problem = (
                    f"{_pins_match(trial.label, others)} nothing at {accuracy}; "
                    "run at the pinned accuracy, or accept at this one too"
                )
                fault = _unmatched(self._path(trial.path), trial.suite, trial.label, problem)
                yield replace(fault, fails=self.strict)

    def _path(self, suite: Path) -> Path:
        return self.named or suite.with_suffix(SUFFIX)

    def _pins(self, suite: Path) -> _Pins:
        document = self._documents.get(self._path(suite))
        return document.suites.get(suite.stem, {}) if document else {}

    def _lapsed_pins(self, suite: Path, trials: list[Trial]) -> Iterator[BaselineFault]:
        keys = _keys_by_label(trials)
        for label, pinned in self._pins(suite).items():
            if lapsed := [key for key in pinned if key not in keys.get(label, ())]:
                cause = (
                    "the check's quantity, sides or accuracy have changed"
                    if label in keys
                    else f"{suite.name} has no such check or row"
                )
                problem = f"{_pins_match(label, lapsed)} nothing, since {cause}; {_ACCEPT}"
                yield _unmatched(self._path(suite), trials[0].suite, label, problem)

    def _pins_of_lost_suites(self, path: Path) -> Iterator[BaselineFault]:
        for name in self._lost_suites(path):
            remedy = (
                _ACCEPT
                if self._is_known_to_be_gone(name, path)
                else "accept that suite once more if it is elsewhere, or delete its entry in this "
                "file"
            )
            problem = f"the pins of the suite {name!r} match nothing, since it was not found"
            yield _unmatched(path, name, None, f"{problem}; {remedy}")

    def _lost_suites(self, path: Path) -> list[str]:
        """The suites that have pins in that baseline, but are neither in this run nor to be found.

        A suite is looked for where it was accepted, beside the baseline, beside the suites that
        are using the baseline, and among the built-in ones.
        """
        document = self._documents[path]
        users = [suite for suite in self.suites if self._path(suite) == path]
        folders = {path.parent, *(suite.parent for suite in users)}
        is_shared = all(path != suite.with_suffix(SUFFIX) for suite in users)
        known = {suite.stem for suite in [*users, *(built_in_files() if is_shared else ())]}

        def is_found(name: str) -> bool:
            places = [folder / f"{name}.toml" for folder in folders]
            if name in document.files:
                places.append(path.parent / document.files[name])
            return name in known or any(map(os.path.isfile, places))

        return [name for name, pins in document.suites.items() if pins and not is_found(name)]

    def _is_known_to_be_gone(self, lost: str, path: Path) -> bool:
        """False if a shared baseline does not say where the suite was: it may be elsewhere."""
        return self.named is None or lost in self._documents[path].files


def left_behind(baselines: Iterable[Path]) -> Iterator[BaselineFault]:
    """A fault for each of `baselines` that was written beside a suite that is no longer there."""
    for path in baselines:
        name = path.name.removesuffix(SUFFIX)
        if path.with_name(f"{name}.toml").exists():
            continue
        try:
            document = _read(path)
        except InputError:
            continue  # some other program's file
        if document.suites.get(name) and name not in document.files:
            problem = (
                f"its pins match nothing, since there is no {name}.toml beside it; "
                "restore the suite's name, or delete this file"
            )
            yield _unmatched(path, name, None, problem)


def unpinned(found: CheckResult) -> list[str]:
    """Those warnings of `found` that say a value has no pin."""
    return [text for text in found.warnings if text.endswith(_UNPINNED)]


def _key(side: object, quantity: str, accuracy: Accuracy | None) -> str:
    """The name of a pinned value. Only the FE side depends on the accuracy.

    >>> _key("fe", "k1", "quick"), _key("formula", "k1", "quick")
    ('fe k1 at quick', 'formula k1')
    """
    return f"fe {quantity} at {accuracy}" if side == "fe" else f"{side} {quantity}"


def _keys(check: Check, accuracies: Iterable[Accuracy] = LEVELS) -> set[str]:
    """Of the values that runs at `accuracies` hold to a baseline."""
    return {
        _key(side, check.quantity, check.accuracy_in(accuracy))
        for side in {check.actual, check.expected} & {"fe", "formula"}
        for accuracy in accuracies
    }


def _keys_by_label(trials: Iterable[Trial]) -> dict[str, set[str]]:
    return {trial.label: _keys(trial.check) for trial in trials}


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


def _failed(found: CheckResult, when: str, reasons: list[str]) -> CheckResult:
    listed = "; ".join(reasons if len(reasons) <= _LISTED else [*reasons[:_LISTED], "and more"])
    return replace(
        found,
        status="error" if found.status == "error" else "fail",
        message=f"{found.message}. {when}, {listed}; {_ACCEPT}",
    )


def _pins_match(label: str, keys: Collection[str]) -> str:
    if len(keys) == 1:
        return f"the pin of {label!r} ({', '.join(keys)}) matches"
    return f"the pins of {label!r} ({', '.join(keys)}) match"


def _unmatched(path: Path, suite: str, label: str | None, problem: str) -> BaselineFault:
    return BaselineFault("unmatched pin", str(path), suite, label, f"{path}: {problem}")


def _relative(suite: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(suite.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return suite.resolve().as_posix()
