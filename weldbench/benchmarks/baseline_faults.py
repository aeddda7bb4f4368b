"""Find the pins that guard nothing, such as those of a check that was renamed.

Pins are matched against every trial of a suite, and not only those that run. So a pattern, or a
long check that is left out, raises no alarm.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from weldbench.benchmarks.baselines import (
    SUFFIX,
    baseline_path,
    is_known_to_be_gone,
    lost_suites,
    read_pins,
)
from weldbench.benchmarks.pins import BaselineFault, Pins
from weldbench.benchmarks.suites import Trial, pin_keys
from weldbench.core.errors import InputError
from weldbench.solving.convergence import Accuracy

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
