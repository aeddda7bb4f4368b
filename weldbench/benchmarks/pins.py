"""A baseline: the values that a suite gave when it was accepted."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, TypeAlias

from weldbench.benchmarks.checks import Check, CheckResult
from weldbench.modelling.outcome import Value
from weldbench.solving.convergence import Accuracy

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


def pin_key(side: object, quantity: str, accuracy: Accuracy | None) -> str:
    """The name of a pinned value. Only the FE side depends on the accuracy.

    >>> pin_key("fe", "k1", "quick"), pin_key("formula", "k1", "quick")
    ('fe k1 at quick', 'formula k1')
    """
    return f"fe {quantity} at {accuracy}" if side == "fe" else f"{side} {quantity}"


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
