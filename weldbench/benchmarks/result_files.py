"""Results as JSON and CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from weldbench.benchmarks.checks import CheckResult
from weldbench.benchmarks.long_json import json_pieces
from weldbench.benchmarks.results import SCHEMA, Result, columns
from weldbench.benchmarks.suites import Verification
from weldbench.core.wording import titled
from weldbench.files.text import json_text, write_text
from weldbench.modelling.model import Model
from weldbench.tables.writing import write_table

RESULTS = ("results.json", "results.csv")
CHECKS = ("checks.json", "checks.csv")


def results_json(results: Sequence[Result]) -> Iterator[str]:
    """The document that `run --json` prints, in pieces."""
    head = {"schema": SCHEMA, "units": results[0].units}
    return json_pieces(head, "results", (result.to_dict() for result in results))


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
