"""Suites of checks, from TOML."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from weldbench.benchmarks import registry
from weldbench.benchmarks.checks import SIDES, Check
from weldbench.benchmarks.runner import Row
from weldbench.benchmarks.suites import Trial
from weldbench.core.errors import InputError, require, unknown_name
from weldbench.core.wording import explain
from weldbench.files.cases import read_cases
from weldbench.files.columns import to_quantity
from weldbench.files.samples import read_samples
from weldbench.files.text import read_toml

_TABLES = ("cases", "samples")
_KEYS: dict[str, str | None] = dict.fromkeys([*Check.model_fields, "inputs", *_TABLES, "rows"])


def read_suite(path: Path) -> list[Trial]:
    """Every check of a suite on each of its cases. A malformed check raises an InputError."""
    document = read_toml(path)
    entries = document.pop("check", None)
    if document:
        raise InputError(
            f"{path}: {unknown_name('key', next(iter(document)), ['check', 'schema'])}"
        )
    if (
        not entries
        or not isinstance(entries, list)
        or not all(isinstance(e, dict) for e in entries)
    ):
        raise InputError(f"{path}: no checks; start each with [[check]]")
    trials = []
    for number, entry in enumerate(entries, 1):
        try:
            trials += _trials(path, {"name": f"check {number}"} | entry)
        except InputError as error:
            label = f" ({entry['name']!r})" if "name" in entry else ""
            raise InputError(f"{path}, check {number}{label}: {error}") from None
    return trials


def _trials(path: Path, entry: dict[str, Any]) -> list[Trial]:
    inputs, chosen = entry.pop("inputs", {}), entry.pop("rows", None)
    cases, samples = (entry.pop(key, "") for key in _TABLES)
    if not (isinstance(inputs, dict) and isinstance(cases, str) and isinstance(samples, str)):
        raise InputError('write inputs = { name = value } and cases = "table.csv"')
    check = _check(entry)
    model = registry.find(check.model)
    if samples:
        require(not cases and not inputs, "samples hold their own inputs; drop cases and inputs")
        rows = [
            replace(row, reference={} if sample.value is None else {check.quantity: sample.value})
            for sample, row in read_samples(model, check.measured, path.parent / samples)
        ]
    else:
        rows = read_cases(model, path.parent / cases if cases else None, inputs, folder=path.parent)
    numbered = _chosen(rows, chosen)
    wanted = {check.quantity, check.measured.counterpart}
    if check.expected == "ref" and not any(
        row.error or wanted & row.reference.keys() for row in rows
    ):
        raise InputError(f'expected = "ref" needs a ref_{check.quantity} column in its cases')
    if not cases and not samples:
        model.inputs.parse(rows[0].values)
        return [Trial(path.stem, check, replace(rows[0], origin=str(path)), None)]
    return [Trial(path.stem, check, row, f"{row.name} (#{i})") for i, row in numbered]


def _chosen(rows: list[Row], numbers: object) -> list[tuple[int, Row]]:
    if numbers is None:
        return list(enumerate(rows, 1))
    if not (
        isinstance(numbers, list)
        and numbers
        and all(type(i) is int and 1 <= i <= len(rows) for i in numbers)
    ):
        raise InputError(f"rows must list the cases' numbers, from 1 to {len(rows)}, as in [1]")
    return [(i, rows[i - 1]) for i in dict.fromkeys(numbers)]


def _check(entry: dict[str, Any]) -> Check:
    if isinstance(entry.get("model"), str) and isinstance(entry.get("quantity"), str):
        quantity = registry.find(entry["model"]).quantity(entry["quantity"])
        for key in entry.keys() & {"expected", "atol", "pinned"}:
            if key != "expected" or entry[key] not in SIDES:
                entry[key] = to_quantity(key, entry[key], quantity)
    try:
        return Check.model_validate(entry)
    except ValidationError as error:
        raise InputError(explain(error, "key", _KEYS, {})) from None
