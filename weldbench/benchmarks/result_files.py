"""Results as JSON and CSV."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from weldbench.benchmarks.checks import CheckResult
from weldbench.benchmarks.results import SCHEMA, Result, columns
from weldbench.benchmarks.verification import Verification
from weldbench.core.wording import titled
from weldbench.files.documents import json_text
from weldbench.files.writing import write_text
from weldbench.modelling.model import Model
from weldbench.tables.writing import write_table

RESULTS = ("results.json", "results.csv")
CHECKS = ("checks.json", "checks.csv")
_MOST_INDENTED = 1000
"""Indenting takes `json` several times as long, and nobody reads more results than these."""


def results_json(results: Sequence[Result]) -> Iterator[str]:
    """The document that `run --json` prints, in pieces. A long one has a line for each result."""
    head = {"schema": SCHEMA, "units": results[0].units}
    if len(results) <= _MOST_INDENTED:
        yield json_text(head | {"results": [result.to_dict() for result in results]})
        return
    yield json.dumps(head).removesuffix("}") + ', "results": ['
    for i, result in enumerate(results):
        yield (",\n" if i else "\n") + json.dumps(result.to_dict(), allow_nan=False)
    yield "\n]}\n"


def write_results(model: Model[Any], results: Sequence[Result], folder: Path, xlsx: bool) -> None:
    """Write results.json, and results.csv with one row for each case."""
    write_text(folder / "results.json", results_json(results))
    table = columns(results, [quantity.name for quantity in model.quantities])
    header = [titled(column.name, column.unit) for column in table]
    write_table(folder / "results.csv", header, zip(*(x.cells for x in table), strict=True), xlsx)


def write_verification(verification: Verification, folder: Path, xlsx: bool) -> None:
    """Write checks.json, and checks.csv with one row for each check on each case."""
    write_text(folder / "checks.json", json_text(verification.to_dict()))
    header = [column.name for column in fields(CheckResult)]
    rows = (
        (
            vars(check) | {key: " | ".join(vars(check)[key]) for key in ("warnings", "moved")}
        ).values()
        for check in verification.checks
    )
    write_table(folder / "checks.csv", header, map(list, rows), xlsx)
