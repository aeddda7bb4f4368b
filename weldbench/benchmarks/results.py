"""The result of a case: as JSON, and as a row of a table or a DataFrame."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import repeat
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from weldbench.core.errors import ErrorKind, InputError
from weldbench.core.wording import titled
from weldbench.files.documents import json_text
from weldbench.files.writing import write_text
from weldbench.modelling.model import Model
from weldbench.modelling.outcome import Value
from weldbench.modelling.validation import Validation
from weldbench.solving.convergence import Accuracy
from weldbench.solving.estimates import Estimate
from weldbench.tables.writing import write_table

Verdict: TypeAlias = Literal["conservative", "unconservative", "within FE error", "undetermined"]

SCHEMA = 1
"""The version of every JSON document that weldbench writes."""
RESULTS = ("results.json", "results.csv")
_MOST_INDENTED = 1000
"""Indenting takes `json` several times as long, and nobody reads more results than these."""

_SIDES = {
    "formula": "formula",
    "fe": "fe",
    "fe_error": "fe_error",
    "heading": "heading",
    "ratio": "ratio",
    "verdict": "verdict",
    "reference": "ref",
}
"""Each field of a result that has a value for each quantity, and its prefix in a table."""
BETWEEN_WARNINGS = " | "
"""What joins a case's warnings in one cell."""
_UNITLESS = ("ratio", "verdict")


class Cell(NamedTuple):
    """One value of a row."""

    name: str
    unit: str | None
    value: Any


class Column(NamedTuple):
    """One value for each case."""

    name: str
    unit: str | None
    cells: Iterable[Any]
    """To be read once: those of a long table are found only then, which spares it a copy."""


class ShownInNotebook:
    """What a notebook shows as tables."""

    def _repr_html_(self) -> str:
        # The one import of a higher layer: a notebook asks the result itself, and not the report.
        from weldbench.report.notebook import notebook_html

        return notebook_html(self)


@dataclass(frozen=True, kw_only=True)
class Result(ShownInNotebook):
    """One case of one model. The fields are the keys of `run --json`, in the model's units."""

    model: str
    name: str
    accuracy: Accuracy | None = None
    """None if no FE solve was asked for."""
    inputs: dict[str, Value] = field(default_factory=dict)
    defaults: list[str] = field(default_factory=list)
    """The inputs that were left out and filled in."""
    formula: dict[str, Value] = field(default_factory=dict)
    source: str | None = None
    """Where the formula is published."""
    fe: dict[str, Value] = field(default_factory=dict)
    fe_error: dict[str, Any] = field(default_factory=dict)
    """Absolute. A list has a list of them."""
    ratio: dict[str, float] = field(default_factory=dict)
    """Formula over FE."""
    verdict: dict[str, Verdict] = field(default_factory=dict)
    convergence: dict[str, Estimate] = field(default_factory=dict)
    reference: dict[str, Value] = field(default_factory=dict)
    failure: str | None = None
    """How the structure gave way in the FE solve. That is a result, not an error."""
    alert: str | None = None
    """What must be read first, such as the two sides reaching different decisions."""
    mesh_level: int | None = None
    """Of the finest mesh that the FE values rest on."""
    reused: bool = field(default=False, compare=False)
    """Whether your own solver's values are from the store, since another case came out the same."""
    warnings: list[str] = field(default_factory=list)
    error: str | None = None
    error_kind: ErrorKind | None = None
    validation: dict[str, Validation] = field(default_factory=dict)
    """For each FE quantity that has been compared with physical tests, how far off it was."""
    units: dict[str, str | None] = field(default_factory=dict, repr=False, compare=False)
    """Of each input and quantity. JSON has them once for all its results."""

    @property
    def heading(self) -> dict[str, float]:
        """How far each FE value that does not converge has moved, which decides its verdict."""
        return {name: x.heading for name, x in self.convergence.items() if x.heading}

    def to_dict(self) -> dict[str, Any]:
        """This result's entry in `run --json`."""
        convergence = {
            name: {"trend": found.trend, "order": found.order, "values": list(found.values)}
            for name, found in self.convergence.items()
        }
        validation = {name: asdict(found) for name, found in self.validation.items()}
        entry = vars(self) | {"convergence": convergence, "validation": validation}
        del entry["units"]
        return entry

    def to_dataframe(self) -> Any:
        """A pandas DataFrame of one row, as `Results.to_dataframe` gives."""
        return Results([self]).to_dataframe()

    def own_columns(self) -> list[Cell]:
        """What a kind of result adds to a table."""
        return []


_Entry = TypeVar("_Entry", bound=Result)


class Results(list[_Entry], ShownInNotebook):
    """A list with the result of each case, which a notebook shows as a table."""

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the columns of results.csv, and their units in `attrs`."""
        return dataframe(_columns(self, self[0].units) if self else [])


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
    table = _columns(results, [quantity.name for quantity in model.quantities])
    write_columns(folder / "results.csv", table, xlsx)


def write_columns(path: Path, columns: Sequence[Column], xlsx: bool) -> None:
    """Write a CSV file with the units in its header and, if asked, a workbook beside it."""
    header = [titled(column.name, column.unit) for column in columns]
    write_table(path, header, zip(*(column.cells for column in columns), strict=True), xlsx)


def dataframe(columns: Sequence[Column]) -> Any:
    """A pandas DataFrame, with the unit of each column that has one in `attrs["units"]`."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_dataframe needs pandas; run pip install pandas") from None
    frame = pandas.DataFrame({column.name: list(column.cells) for column in columns})
    frame.attrs["units"] = {column.name: column.unit for column in columns if column.unit}
    return frame


def reuse_note(reused: Sequence[bool]) -> list[str]:
    """What to say if any of some results is `reused`."""
    note = (
        f"Reused from the result store: {sum(reused)} of {len(reused)} results, since another case "
        "of your solver came out as before. --no-cache solves them all."
    )
    return [note] if any(reused) else []


def _columns(results: Sequence[Result], quantities: Iterable[str]) -> list[Column]:
    """The name, the inputs, the sides of each quantity, and the warnings. None is wholly blank."""
    units = results[0].units
    sides = {side: [*map(attrgetter(side), results)] for side in ("inputs", *_SIDES)}
    filled = {side: set().union(*filter(None, values)) for side, values in sides.items()}
    wanted = [(name, "inputs", name) for name in units]
    wanted += [(f"{lead}_{x}", side, x) for x in quantities for side, lead in _SIDES.items()]

    def cells(side: str, name: str) -> Iterator[Any]:
        return map(dict.get, sides[side], repeat(name))

    found = [
        Column(title, None if side in _UNITLESS else units[name], cells(side, name))
        for title, side, name in wanted
        if name in filled[side] and any(cell is not None for cell in cells(side, name))
    ]
    for own in zip(*(result.own_columns() for result in results), strict=True):
        if any(cell.value is not None for cell in own):
            found.append(Column(own[0].name, own[0].unit, [cell.value for cell in own]))
    if any(result.failure for result in results):
        found.append(Column("gave_way", None, (result.failure for result in results)))
    return [
        Column("name", None, (result.name for result in results)),
        *found,
        Column("warnings", None, (BETWEEN_WARNINGS.join(result.warnings) for result in results)),
        Column("error", None, (result.error for result in results)),
    ]
