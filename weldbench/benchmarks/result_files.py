"""Results as JSON and CSV."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic_core import PydanticSerializationError, to_json

from weldbench.benchmarks.checks import CheckResult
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


_ENTRIES_IN_A_PIECE = 10
_END = "\n ]\n}"


def json_pieces(head: dict[str, Any], key: str, entries: Iterable[Any]) -> Iterator[str]:
    """The document `head`, with the list of `entries` under a last `key`. There is at least one."""
    lead, waiting = _indented(head | {key: []}).removesuffix("]\n}"), iter(entries)
    while batch := list(islice(waiting, _ENTRIES_IN_A_PIECE)):
        text = _indented({"": batch})  # so that the entries are as deep as in the document
        yield lead + text[text.index("[") + 1 : -len(_END)]
        lead = ","
    yield _END + "\n"


def _indented(value: Any) -> str:
    """Pydantic is much the faster. `json` takes whatever may hold NaN, since it refuses that."""
    try:
        text = to_json(value, indent=1).decode()
        if not text.isascii():
            text = to_json(value, indent=1, ensure_ascii=True).decode()
        if "NaN" not in text and "Infinity" not in text:
            return text
    except PydanticSerializationError:  # such as half of a surrogate pair
        pass
    return json.dumps(value, indent=1, allow_nan=False)
