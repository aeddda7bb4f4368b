"""A baseline: the values that a suite gave when it was accepted."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from weldbench.benchmarks.checks import Check, CheckResult
from weldbench.core.outcome import Value

Entries: TypeAlias = dict[str, dict[str, dict[str, float | bool | str]]]
"""By suite, then by a trial's label, then by what was measured."""

UNPINNED = "is not in the baseline"
_FORMULA_DRIFT = 1e-6
_FE_DRIFT = 1e-3  # another release of gmsh moves a mesh's nodes
_LISTED = 3


@dataclass
class Pins:
    """When `accepting`, it takes each value in place of comparing it."""

    entries: Entries = field(default_factory=dict)
    accepting: bool = False

    def hold(self, suite: str, label: str, check: Check, found: CheckResult) -> CheckResult:
        """`found`, with what has moved."""
        sides = {check.actual: found.actual, check.expected: found.expected}
        values = {
            f"{side} {check.quantity}" + f" at {found.accuracy}" * (side == "fe"): value
            for side, value in sides.items()
            if side in ("fe", "formula") and isinstance(value, float | bool | str)
        }
        if self.accepting:
            self.entries.setdefault(suite, {}).setdefault(label, {}).update(values)
            return found
        pinned = self.entries.get(suite, {}).get(label, {})
        new = [f"the {key} {UNPINNED}" for key in values if key not in pinned]
        moved = [
            _move(key, pinned[key], value)
            for key, value in values.items()
            if key in pinned and _has_moved(check, key, pinned[key], value, found.fe_error)
        ]
        return replace(found, moved=moved, warnings=[*found.warnings, *new])

    def keep(self, suite: str, labels: Collection[str]) -> None:
        """Forget the trials that a suite no longer has."""
        self.entries[suite] = {x: y for x, y in self.entries.get(suite, {}).items() if x in labels}


def with_moves(found: CheckResult, moved: list[str]) -> CheckResult:
    """A value that has moved fails its check, until it is accepted."""
    if not moved:
        return found
    listed = "; ".join(moved[:_LISTED]) + "; and more" * (len(moved) > _LISTED)
    remedy = "if that is right, run verify --accept"
    return replace(
        found,
        moved=moved,
        status="error" if found.status == "error" else "fail",
        message=f"{found.message}. Since the baseline, {listed}; {remedy}",
    )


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
